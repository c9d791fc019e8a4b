"""Meshing and solving one part until it meets the rule, or the budget is spent."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from typing import TYPE_CHECKING, NamedTuple

from fescf.case.fem import FemSettings
from fescf.errors import InputError, MeshError
from fescf.factors import Purpose
from fescf.fem.factor_definitions import FactorDefinition
from fescf.fem.mesh.budget import MemoryShortage, estimate_unknowns, too_large
from fescf.fem.mesh.mesher import Mesher
from fescf.fem.mesh.part import Sizing
from fescf.fem.post.error_estimate import CLOSER, COARSER, FINER, LESS_COARSE, WIDE_BAR, Evidence
from fescf.fem.results import Mesh, Model, Pass, Reading
from fescf.fem.solver.threads import one_core_spared
from fescf.fem.warm_up import kernels_made_ready
from fescf.progress import Progress

if TYPE_CHECKING:
    from fescf.fem.refinement import MeshReview, SolvedMesh

LARGEST_REFINED_FOR_A_BAR = 750_000  # unknowns; twice as many take minutes, which only fem.tolerance should ask for


@dataclass(frozen=True)
class RefinedModel:
    """The last mesh, with the evidence behind each reading's error bar, and all that it still misses."""

    model: Model
    evidence: tuple[Evidence, ...]
    faults: tuple[str, ...]
    passing: bool = False  # refinement was stopped by a shortage of free memory, so another run may get further


@dataclass(frozen=True)
class MeshJob:
    """A part whose first two meshes are under way. The coarse one is the evidence for the error bars."""

    mesher: Mesher
    purpose: Purpose
    settings: FemSettings
    coarse: Callable[[], Mesh]
    first: Callable[[], Mesh]


def begin(mesher: Mesher, purpose: Purpose, settings: FemSettings) -> MeshJob:
    """Order the meshes, unless the model would be too large."""
    sizing = Sizing(settings.size_factor)
    coarse = mesher.order(Sizing(COARSER * sizing.scale))
    with kernels_made_ready():
        if reason := too_large(estimate_unknowns(mesher.part, sizing), settings.max_unknowns, settings.solver):
            refusal = MemoryShortage if reason.passing else InputError
            raise refusal(
                f"The model of the {purpose.replace('_', ' ')} would need {reason}. The smallest of R_H, R_G and R_o "
                "sets the element size: check that they are right and in mm, or raise the limit on a larger machine."
            )
        return MeshJob(mesher, purpose, settings, coarse, mesher.order(sizing))


@dataclass(frozen=True)
class _Stage:
    """The finest mesh so far, beside the one that its error bars come from."""

    solved: "SolvedMesh"
    coarser: "SolvedMesh"
    verdict: "MeshReview"
    passes: tuple[Pass, ...]  # the comparison mesh, the first mesh, and each refinement


class _Stop(Exception):
    """Why no further mesh is solved."""

    def __init__(self, reason: str, passing: bool = False) -> None:
        super().__init__(reason)
        self.passing = passing


class ComparedModel(NamedTuple):
    """A model whose comparison mesh is solved."""

    unknowns: int  # of that mesh
    finish: Callable[[], RefinedModel]


def solve_comparison(job: MeshJob, ask: Callable[[Mesh], list[FactorDefinition]], progress: Progress) -> ComparedModel:
    """The first step alone, so that the caller can do other work while gmsh makes the next mesh."""
    steps = _Steps(job, ask, progress)
    coarser, first = steps.compared()
    return ComparedModel(coarser.mesh.points.size, partial(_refine, job, steps, first))


def _refine(job: MeshJob, steps: "_Steps", first: Callable[[], _Stage]) -> RefinedModel:
    """Solve the first mesh, and further ones while something is missed or an error bar is very wide."""
    stage, faults, passing = first(), [], False
    try:
        while stage.verdict.faults:
            stage = steps.mended(stage)
        # From here on the result stands, and is only replaced by a better one.
        if stage.solved.sizing.scale <= 1 and job.settings.max_refinements:
            if any(bar.mesh_error > bar.reading_error for bar in stage.verdict.wide_bars):
                stage = steps.compared_closer(stage)
            if stage.verdict.wide_bars and stage.solved.mesh.points.size <= LARGEST_REFINED_FOR_A_BAR:
                finer = steps.finer_everywhere(stage)
                while finer.verdict.faults:
                    finer = steps.mended(finer)
                stage = finer
    except _Stop as stop:
        from fescf.fem.refinement import endless_peak

        reason = (stage.verdict.faults and endless_peak(stage.solved)) or stop
        faults, passing = [f"Mesh: {fault}. {reason}" for fault in stage.verdict.faults], stop.passing
    model = _model(job.purpose, stage.solved, stage.verdict, job.settings, stage.passes)
    return RefinedModel(model, tuple(stage.verdict.evidence), tuple(faults), passing)


class _Steps:
    """The ways from one stage to the next. Each raises `_Stop` where the budget or the mesher does not allow it."""

    def __init__(self, job: MeshJob, ask: Callable[[Mesh], list[FactorDefinition]], progress: Progress) -> None:
        from fescf.fem import refinement

        self._job, self._refinement = job, refinement
        self._solve = partial(refinement.solve_mesh, ask=ask, settings=job.settings)
        self._say = lambda words: progress(f"{job.purpose.replace('_', ' ').capitalize()}: {words}")

    def compared(self) -> tuple["SolvedMesh", Callable[[], _Stage]]:
        """Of the two meshes that are under way: the coarser one solved, and a function that solves the other."""
        job, sizing = self._job, Sizing(self._job.settings.size_factor)
        self._say("meshing")
        with one_core_spared():
            coarser, ordered = self._solve(*_comparison_mesh(job)), job.first
        if sizing.scale <= 1 and (seeds := self._refinement.hot_zone_seeds(coarser)):
            sizing = replace(sizing, seeds=seeds)  # the first mesh would fail, and is not worth a solve
            if job.mesher.is_large(sizing):
                job.mesher.rest()
            ordered = job.mesher.order(sizing)
        coarser = replace(coarser, solutions={})

        def first() -> _Stage:
            mesh = ordered()
            job.mesher.rest()
            return self._solved(sizing, mesh, coarser, (coarser.summary,))

        return coarser, first

    def mended(self, stage: _Stage) -> _Stage:
        """Finer where something is missed."""
        sizing = self._refinement.next_sizing(stage.solved, stage.verdict, self._job.settings.tolerance)
        return self._refined(stage, sizing, stage.verdict.faults[0])

    def finer_everywhere(self, stage: _Stage) -> _Stage:
        """The mesh so far becomes the comparison."""
        return self._refined(stage, stage.solved.sizing.scaled(FINER), f"an error bar is above {WIDE_BAR:.0%}")

    def compared_closer(self, stage: _Stage) -> _Stage:
        """With a comparison mesh that is less coarse, and is refined in the same places, so it can follow the peak."""
        self._say(f"solving a closer comparison mesh, as an error bar is above {WIDE_BAR:.0%}")
        sizing = stage.solved.sizing.scaled(CLOSER)
        try:
            coarser = self._solve(sizing, self._job.mesher.order(sizing)())
        except MeshError:
            return stage
        return self._reviewed(stage.solved, coarser, (coarser.summary, *stage.passes[1:]), stage.verdict)

    def _refined(self, stage: _Stage, sizing: Sizing, cause: str) -> _Stage:
        mesher, settings = self._job.mesher, self._job.settings
        if len(stage.passes) - 2 >= settings.max_refinements:
            raise _Stop(f"Refinement stopped at fem.max_refinements = {settings.max_refinements}.")
        unknowns = max(estimate_unknowns(mesher.part, sizing), stage.solved.mesh.points.size)
        if excess := too_large(unknowns, settings.max_unknowns, settings.solver):
            raise _Stop(f"A finer mesh would need {excess}.", excess.passing)
        self._say(f"refining, as {cause}")
        try:
            mesh = mesher.order(sizing)()
        except MeshError as error:  # the last result still shows the user where the trouble is
            raise _Stop(f"Refinement failed. {error}") from None
        coarser = stage.solved if stage.solved.sizing.scale > 1.3 * sizing.scale else stage.coarser
        return self._solved(sizing, mesh, coarser, stage.passes)

    def _solved(self, sizing: Sizing, mesh: Mesh, coarser: "SolvedMesh", passes: tuple[Pass, ...]) -> _Stage:
        self._say(f"solving {mesh.points.size:,} unknowns")
        solved = self._solve(sizing, mesh)
        return self._reviewed(solved, coarser, (*passes, solved.summary))

    def _reviewed(
        self, solved: "SolvedMesh", coarser: "SolvedMesh", passes: tuple[Pass, ...], earlier: "MeshReview | None" = None
    ) -> _Stage:
        verdict = self._refinement.review(solved, coarser, self._job.mesher.part, self._job.settings.tolerance, earlier)
        return _Stage(solved, replace(coarser, solutions={}), verdict, passes)


def _comparison_mesh(job: MeshJob) -> tuple[Sizing, Mesh]:
    try:
        return Sizing(COARSER * job.settings.size_factor), job.coarse()
    except MeshError:
        sizing = Sizing(LESS_COARSE * job.settings.size_factor)
        return sizing, job.mesher.order(sizing)()


def _model(
    purpose: Purpose, solved: "SolvedMesh", verdict: "MeshReview", settings: FemSettings, passes: tuple[Pass, ...]
) -> Model:
    from fescf.fem.mesh.jacobian import jacobian_ratios

    readings = []
    for peak, evidence in zip(solved.peaks, verdict.evidence, strict=True):
        definition, (principal, jump) = peak.definition, peak.criteria
        reading = Reading(
            factor=definition.factor,
            notch=definition.notch.name,
            weights=definition.weights,
            measure=definition.measure,
            nominal=definition.nominal,
            value=peak.value,
            node=int(peak.nodes[peak.local.argmax()]),
            principal=principal,
            jump=jump,
            error=evidence.error,
            nodes=peak.nodes,
            jumps=peak.jumps,
        )
        readings.append(reading)
    checks = (*(finding.check for finding in verdict.findings), *verdict.webs)
    return Model(
        purpose=purpose,
        mesh=solved.mesh,
        E=settings.E,
        nu=settings.nu,
        solutions=solved.solutions,
        readings=tuple(readings),
        checks=checks,
        least_jacobian=float(jacobian_ratios(solved.mesh.points, solved.mesh.tets).min()),
        passes=passes,
        solver=settings.solver,
    )
