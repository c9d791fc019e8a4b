"""Meshing and solving one part until it meets the rule, or the budget is spent."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

from fescf.case.fem import FemSettings
from fescf.errors import InputError, MeshError
from fescf.fem.budget import estimate_unknowns, too_large
from fescf.fem.child import GmshProcess
from fescf.fem.error import COARSER, Evidence
from fescf.fem.mesh.part import Part, Sizing
from fescf.fem.questions import Question
from fescf.fem.results import Mesh, Model, Pass, Purpose, Reading
from fescf.progress import Progress

if TYPE_CHECKING:
    from fescf.fem.refinement import Review, Trial

GENERATE = "fescf.fem.mesh.generate:generate"


@dataclass(frozen=True)
class Outcome:
    """The last mesh, with the evidence behind each reading's error bar, and all that it still misses."""

    model: Model
    evidence: tuple[Evidence, ...]
    faults: tuple[str, ...]


def solve_adaptively(
    child: GmshProcess,
    part: Part,
    purpose: Purpose,
    ask: Callable[[Mesh], list[Question]],
    settings: FemSettings,
    progress: Progress,
) -> Outcome:
    """`child` holds the part's solid. A coarse mesh comes first, as the evidence for the error bars."""
    sizing = Sizing(settings.size_factor)
    coarse = Sizing(COARSER * sizing.scale)
    label = purpose.replace("_", " ").capitalize()
    if reason := too_large(estimate_unknowns(part, sizing), settings.max_unknowns):
        raise InputError(
            f"The model of the {label.lower()} would need {reason}. The smallest of R_H, R_G and R_o sets the element "
            "size: check that they are right and in mm, or raise the limit on a larger machine."
        )
    progress(f"{label}: meshing")
    child.send(GENERATE, part, coarse)
    child.send(GENERATE, part, sizing)
    # The solver takes a second to import, and the coarse mesh a moment to solve: both pass while gmsh works.
    from fescf.fem.refinement import next_sizing, review, solve_trial, stray_heat

    coarser = solve_trial(coarse, child.receive(), ask, settings)
    passes = [coarser.summary]
    if sizing.scale <= 1 and (seeds := stray_heat(coarser)):
        sizing = replace(sizing, seeds=seeds)
        child.receive()  # that mesh would fail, and is not worth a solve
        child.send(GENERATE, part, sizing)
    mesh, faults = child.receive(), []
    while True:
        progress(f"{label}: solving {mesh.points.size:,} unknowns")
        trial = solve_trial(sizing, mesh, ask, settings)
        passes.append(trial.summary)
        verdict = review(trial, coarser, part, settings.tolerance)
        if not verdict.faults:
            break
        sizing = next_sizing(trial, verdict, settings.tolerance)
        if len(passes) - 2 >= settings.max_refinements:
            stop = f"Refinement stopped at fem.max_refinements = {settings.max_refinements}."
        elif reason := too_large(max(estimate_unknowns(part, sizing), mesh.points.size), settings.max_unknowns):
            stop = f"A finer mesh would need {reason}."
        else:
            progress(f"{label}: refining, as {verdict.faults[0]}")
            if trial.sizing.scale > 1.3 * sizing.scale:
                coarser = replace(trial, solutions={})
            try:
                mesh = child.call(GENERATE, part, sizing)
                continue
            except MeshError as error:  # the last result still shows the user where the trouble is
                stop = f"Refinement failed. {error}"
        faults = [f"Mesh: {fault}. {stop}" for fault in verdict.faults]
        break
    model = _model(purpose, trial, verdict, settings, tuple(passes))
    return Outcome(model, tuple(verdict.evidence), tuple(faults))


def _model(
    purpose: Purpose, trial: "Trial", verdict: "Review", settings: FemSettings, passes: tuple[Pass, ...]
) -> Model:
    from fescf.fem.mesh.jacobian import jacobian_ratios

    readings = []
    for peak, evidence in zip(trial.peaks, verdict.evidence, strict=True):
        q, node = peak.question, int(peak.nodes[peak.local.argmax()])
        asked = (q.factor, q.notch.name, q.weights, q.measure, q.nominal)
        readings.append(Reading(*asked, peak.value, node, *peak.criteria, evidence.error, peak.nodes, peak.jumps))
    checks = (*(finding.check for finding in verdict.findings), *verdict.webs)
    least = float(jacobian_ratios(trial.mesh.points, trial.mesh.tets).min())
    return Model(purpose, trial.mesh, settings.E, settings.nu, trial.solutions, tuple(readings), checks, least, passes)
