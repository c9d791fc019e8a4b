"""The stages that a user calls: the factors of a case, its loads, and its assessment."""

from fescf.assessment.grounds import gather, loads_with_fe
from fescf.assessment.judge import judge
from fescf.assessment.results import Assessment, BoreClearance, ScfResult
from fescf.case.model import Case
from fescf.case.shape.clearance import clearances
from fescf.case.shape.notes import geometry_warnings
from fescf.engine.results import EngineLoads
from fescf.factors import LOCATION_NAMES, Location
from fescf.loading import step_warnings
from fescf.m53.surface import REACH
from fescf.progress import Progress, quiet
from fescf.providers import Provider, provide


def scf(case: Case, source: str | Provider = "fem", cache: bool = True, progress: Progress = quiet) -> ScfResult:
    """The factors from "fem", "formula", "auto", "given", an installed provider's name, or a provider itself."""
    throw = case.throw
    provided = provide(case, source, _fine_depth(case), cache, progress)
    return ScfResult(
        case,
        provided.factors,
        provided.fe,
        (*provided.warnings, *geometry_warnings(throw), *step_warnings(case, cache)),
        provided.source,
        provided.formulae.ranges,
        tuple(BoreClearance(c.bore.name, c.fillet, c.distance, 2 * c.radius, c.near) for c in clearances(throw)),
        provided.formulae.calculation,
        provided.fine_depth,
    )


def loads_of(case: Case, cache: bool = True, progress: Progress = quiet) -> EngineLoads:
    """The loads alone, after an FE analysis only where the mass-elastic system takes its throw from one."""
    from fescf.engine.loads import engine_loads

    if case.torsion and case.torsion.from_fe:
        return loads_with_fe(case, scf(case, cache=cache, progress=progress))
    return engine_loads(case, need_torque=False)


def assess(case: Case, source: str | Provider = "fem", cache: bool = True, progress: Progress = quiet) -> Assessment:
    """Factors, stresses, strengths, each Q and the verdict."""
    grounds = gather(case)
    return judge(case, scf(case, source, cache, progress), grounds)


def verdict(case: Case, scf_result: ScfResult) -> Assessment:
    """Judge a case with factors already at hand. Nothing is solved."""
    return judge(case, scf_result, gather(case))


def _fine_depth(case: Case) -> dict[Location, float]:
    """How far below each hardened surface the FE mesh must stay fine (Appendix V 3)."""
    if case.method.local_stresses == "equations":
        return {}
    treatments = {location: getattr(case.treatment, location) for location in LOCATION_NAMES}
    return {location: REACH * each.deepest for location, each in treatments.items() if each and each.hardened}
