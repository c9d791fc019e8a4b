"""From a throw to its FE factors."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, field, replace
from functools import partial

from fescf.case.fem import FemSettings
from fescf.case.shape.bore_checks import grooved_outlet_faults
from fescf.case.shape.journal import DrawnOutJournal, drawn_out_journals
from fescf.case.throw import Throw
from fescf.errors import ComputationError, FescfError, InputError
from fescf.factors import Factor, Factors, Location, Purpose
from fescf.fem.adaptive import MeshJob, RefinedModel, begin, solve_comparison
from fescf.fem.factor_definitions import factor_definitions
from fescf.fem.journal_outlets import journal_outlets
from fescf.fem.mesh.budget import MemoryShortage
from fescf.fem.mesh.mesher import Mesher
from fescf.fem.mesh.part import NotchFaces, Sizing
from fescf.fem.mesh.throw_part import ThrowPart
from fescf.fem.post.peak_notes import corner_reservations, outlet_reservations, peak_notes
from fescf.fem.results import FeResult, JournalOutlet, Mesh, NotchSurface, Reading
from fescf.fem.single_mesh import order_single_mesh
from fescf.progress import Progress, quiet

PREPARE = "fescf.fem.mesh.throw:prepare"
PREPARE_JOURNAL = "fescf.fem.mesh.throw:prepare_journal"
PREPARE_NOTCHES = "fescf.fem.mesh.throw:prepare_notches"
_OUT_OF_MEMORY = "The solver ran out of memory; close other programs, or raise the limit."


@dataclass
class _Setbacks:
    """The failures of a part of the analysis that the rest can do without."""

    errors: list[FescfError] = field(default_factory=list)

    @contextmanager
    def noted(self) -> Iterator[None]:
        try:
            yield
        except FescfError as error:
            self.errors.append(error)
        except MemoryError:
            self.errors.append(MemoryShortage(_OUT_OF_MEMORY))


@contextmanager
def _vital() -> Iterator[None]:
    """Around a part that the rest cannot do without."""
    try:
        yield
    except MemoryError:
        raise ComputationError(_OUT_OF_MEMORY) from None


def analyse(
    throw: Throw,
    settings: FemSettings,
    purposes: Sequence[Purpose] = ("fillets", "oil_bores"),
    *,
    fine_depth: Mapping[Location, float] | None = None,
    progress: Progress = quiet,
) -> FeResult:
    """Mesh, solve and refine, then search the solved models for other notches.

    Args:
        throw: The solid.
        settings: The `[fem]` table.
        purposes: The models to make: "fillets" gives α and β, and "oil_bores" gives γ.
        fine_depth: By treated location, how far down the surface's element size is kept (Appendix V 3), mm.
        progress: Is called with a few words at each stage.

    Returns:
        The factors and their models. Where the outlets' model fails, `gamma_missing` says why, and the rest is whole.

    Raises:
        InputError: The model of the fillets would be too large.
        ComputationError: The model of the fillets could not be built, meshed or solved.
    """
    with_outlets = "oil_bores" in purposes and bool(throw.outlets)
    # The journals' outlets go with the crankpin's, so that asking for the fillets alone stays quick.
    journals = _alike_journals(throw) if with_outlets or (purposes and not throw.outlets) else []
    recipe = settings.symmetry == "auto", dict(fine_depth or {})
    at_outlets, at_journals = _Setbacks(), _Setbacks()
    guards = {"fillets": _vital, "oil_bores": at_outlets.noted}
    jobs: list[MeshJob] = []
    in_journals: list[JournalOutlet] = []

    progress("Building the solid")
    with ExitStack() as stack:
        # A gmsh for each model, so that one is meshed while another is solved.
        def start(builder: str, *arguments: object) -> Mesher:
            return stack.enter_context(Mesher(builder, *arguments))

        fillet_mesher = start(PREPARE, throw, "fillets", *recipe) if "fillets" in purposes else None
        start_outlets = partial(start, PREPARE, throw, "oil_bores", *recipe)
        outlet_mesher = start_outlets() if with_outlets else None
        journal_meshers = [start(PREPARE_JOURNAL, alike[0]) for alike in journals]
        if fillet_mesher:
            jobs.append(begin(fillet_mesher, "fillets", settings))
        if outlet_mesher:
            with at_outlets.noted():
                jobs.append(_begin_outlets(throw, settings, outlet_mesher, start_outlets))
        ordered = []
        for alike, mesher in zip(journals, journal_meshers, strict=True):
            with at_journals.noted():
                ordered.append((alike, order_single_mesh(mesher, Sizing(settings.size_factor), settings)))
        # From the smallest mesh to the largest, which is the order in which they get ready.
        compared, outcomes = [], {}
        for job in jobs:
            with guards[job.purpose]():
                compared.append((job, solve_comparison(job, partial(factor_definitions, throw), progress)))
        for alike, single in ordered:
            progress("Journal outlets: solving")
            with at_journals.noted():
                in_journals += journal_outlets(alike, single)
        for job, model in sorted(compared, key=lambda pair: pair[1].unknowns):
            with guards[job.purpose]():
                outcomes[job.purpose] = model.finish()

    solved = [(job, outcomes[job.purpose]) for job in jobs if job.purpose in outcomes]
    result = _result(throw, [outcome for _, outcome in solved])
    result = _with_other_notches(result, throw, settings, solved, bool(fine_depth), progress)
    lacking = [f"An outlet in a journal has no γ. {error}" for error in at_journals.errors]
    shortage = any(isinstance(error, MemoryShortage) for error in at_outlets.errors + at_journals.errors)
    return replace(
        result,
        warnings=(*result.warnings, *lacking),
        passing=result.passing or shortage,
        journal_outlets=tuple(in_journals),
        gamma_missing=" ".join(map(str, at_outlets.errors)) or None,
    )


def _alike_journals(throw: Throw) -> list[list[DrawnOutJournal]]:
    journals = drawn_out_journals(throw)
    return [journals] if len(journals) == 2 and journals[0] == journals[1] else [[each] for each in journals]


def _begin_outlets(throw: Throw, settings: FemSettings, mesher: Mesher, restart: Callable[[bool], Mesher]) -> MeshJob:
    """By the rule's sizes. Where a mere edge break makes that too large a model, by the size of the hole."""
    if faults := grooved_outlet_faults(throw):
        raise InputError(" ".join(faults))
    try:
        return begin(mesher, "oil_bores", settings)
    except MemoryShortage:
        raise  # the factors must not depend on what else the machine is doing
    except InputError:
        if not any(outlet.R_o and outlet.R_o < outlet.D_o / 10 for outlet in throw.outlets):
            raise
    mesher.rest()
    return begin(restart(True), "oil_bores", settings)


def _result(throw: Throw, outcomes: Sequence[RefinedModel]) -> FeResult:
    factors = {name: factor for outcome in outcomes for name, factor in _factors(throw, outcome).items()}
    models = tuple(outcome.model for outcome in outcomes)
    faults = [fault for outcome in outcomes for fault in outcome.faults]
    return FeResult(
        factors=Factors(**factors),
        models=models,
        warnings=(*faults, *(note for model in models for note in peak_notes(throw, model))),
        converged=not faults,
        reservations=tuple(
            sentence
            for model in models
            for sentence in (*corner_reservations(model), *outlet_reservations(throw, model))
        ),
        passing=any(outcome.passing for outcome in outcomes),
    )


def _with_other_notches(
    result: FeResult,
    throw: Throw,
    settings: FemSettings,
    solved: Sequence[tuple[MeshJob, RefinedModel]],
    treated: bool,
    progress: Progress,
) -> FeResult:
    from fescf.fem.other_notches import SearchedModel, find_rivals, rival_reservations

    def mesher_for(purpose: Purpose, notches: tuple[NotchFaces, ...]) -> Mesher:
        return Mesher(PREPARE_NOTCHES, throw, purpose, settings.symmetry == "auto", notches)

    searched = []
    for job, outcome in solved:
        part = job.mesher.part
        assert isinstance(part, ThrowPart)
        searched.append(SearchedModel(outcome.model, part, partial(mesher_for, job.purpose)))
    rivals = find_rivals(throw, settings, searched, treated, progress)
    return replace(
        result,
        reservations=(*result.reservations, *rival_reservations(rivals)),
        passing=result.passing or any(isinstance(rival.failure, MemoryShortage) for rival in rivals),
        other_notches=tuple(rival.notch for rival in rivals),
    )


def _factors(throw: Throw, outcome: RefinedModel) -> dict[str, Factor]:
    mesh = outcome.model.mesh
    notches = {notch.name: notch for notch in mesh.notches}
    found: dict[str, dict[int, Factor]] = {}
    evidence = {}
    for reading, proof in zip(outcome.model.readings, outcome.evidence, strict=True):
        index = notches[reading.notch].index
        found.setdefault(reading.factor, {})[index] = _factor(mesh, reading)
        evidence[reading.factor, index] = proof
    for index, three_point in found.get("beta_BQ", {}).items():
        # Appendix III 3.3.1, solved for β_Q; σ_N3P / σ_Q3P = 6 L1 / W.
        web, bending = throw.crank.webs[index], found["beta_B"][index]
        beta_Q = evidence["beta_BQ", index].minus(evidence["beta_B", index], 6 * web.L1 / web.W_eff)
        both = _worst([three_point, bending])
        found.setdefault("beta_Q", {})[index] = replace(
            both, value=beta_Q.value, position=three_point.position, error=beta_Q.error
        )
    images = _outlet_images(throw, mesh) if outcome.model.purpose == "oil_bores" else [0, 0 if mesh.mirrors.x else 1]
    factors = {}
    for name, by_index in found.items():
        factors[name] = _worst(list(by_index.values()))
        if len(by_index) > 1:
            values, errors = zip(*((by_index[index].value, by_index[index].error) for index in images), strict=True)
            factors[name] = replace(factors[name], each=values, each_error=errors)
    return factors


def _factor(mesh: Mesh, reading: Reading) -> Factor:
    x, y, z = mesh.points[reading.node].tolist()
    return Factor(
        reading.value, "fem", position=(x, y, z), principal=reading.principal, jump=reading.jump, error=reading.error
    )


def _worst(factors: list[Factor]) -> Factor:
    """The largest, with the worst criteria of any, and an error bar that reaches as high as any."""
    largest = max(factors, key=lambda factor: factor.value)
    return replace(
        largest,
        principal=max(factor.principal or 0.0 for factor in factors),
        jump=max(factor.jump or 0.0 for factor in factors),
        error=max(factor.value - largest.value + (factor.error or 0.0) for factor in factors),
    )


def _outlet_images(throw: Throw, mesh: Mesh) -> list[int]:
    """For each outlet, the modelled one that it is, or is the mirror image of."""

    def distance(notch: NotchSurface, point: tuple[float, float, float]) -> float:
        x, y, z = point
        folded = (min(x, mesh.length - x) if mesh.mirrors.x else x, y, abs(z) if mesh.mirrors.z else z)
        return sum((a - b) ** 2 for a, b in zip(folded, notch.origin, strict=True))

    return [min(mesh.notches, key=partial(distance, point=outlet.point)).index for outlet in throw.outlets]
