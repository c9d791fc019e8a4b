"""Which source gives which factor: given ones first, then the chosen source, then the formulae."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

from fescf.case.model import Case
from fescf.errors import InputError
from fescf.factors import FACTORS_AT, PURPOSE_OF, Factor, Factors, Location
from fescf.m53.sheet import greek
from fescf.progress import Progress
from fescf.providers.formula import Formulae, formulae
from fescf.providers.plugins import BUILT_IN, Provider, ask, installed

if TYPE_CHECKING:
    from fescf.fem.results import FeResult

_NOTABLE = 1.05  # FE over formula, from which an unused FE factor is worth a warning


@dataclass(frozen=True)
class Provided:
    """The factors, with what stands behind them."""

    source: str
    factors: Factors
    formulae: Formulae
    fe: "FeResult | None"
    fine_depth: dict[Location, float]  # as far as a model was solved with it
    warnings: tuple[str, ...]


def provide(
    case: Case, source: str | Provider, fine_depth: Mapping[Location, float], cache: bool, progress: Progress
) -> Provided:
    """Solve only what the source needs."""
    name = source if isinstance(source, str) else getattr(source, "__name__", "provider")
    applicable = [key for location in case.locations for key in FACTORS_AT[location]]
    given = {key: Factor(value, "given") for key, value in case.factors.values.items()}
    rule = formulae(case.throw)
    needed = [key for key in case.needed_factors if key not in given]
    depths: dict[Location, float] = {}
    fe, found, warnings = None, {}, []
    if source in ("fem", "auto"):
        wanted = applicable if source == "fem" else _beyond_the_formulae(rule, needed)
        fe, depths = _analysis(case, [key for key in needed if key in wanted], fine_depth, cache, progress)
        solved = dict(fe.factors.items()) if fe else {}
        found = {key: factor for key, factor in solved.items() if key in wanted}
        warnings = [*(fe.warnings if fe else ()), *_unsafe_formulae(solved, rule, set(needed) - set(wanted))]
    elif source == "given" and needed:
        raise InputError(f"[factors] lacks {', '.join(needed)}; give them, or choose a source for the rest.")
    elif source not in BUILT_IN:
        found = ask(installed(source) if isinstance(source, str) else source, name, case.throw)
        if left := [key for key in needed if key not in found and key in rule.factors]:
            warnings.append(f'The provider "{name}" gave no {_listed(left)}, so the formula is used.')

    chosen = ({} if source == "given" else rule.factors) | found | given
    for key in needed:
        if key not in chosen and key in rule.objections:
            raise InputError(f"The formula gives no {greek(key)}: {'; '.join(rule.objections[key])}. Use --source fem.")
    factors = {key: _beside_formula(chosen[key], key, rule) for key in applicable if key in chosen}
    warnings += _out_of_range(factors, rule)
    warnings += _about_given(case, factors, applicable)
    return Provided(name, Factors(**factors), rule, fe, depths, tuple(warnings))


def _beyond_the_formulae(rule: Formulae, needed: list[str]) -> list[str]:
    wanted = [key for key in needed if rule.objections.get(key, ("there is no formula",))]
    # β_Q is what 3-point bending adds to β_B, so the two must be of one kind.
    together = ["beta_B", "beta_Q", "beta_BQ"]
    return wanted + together if set(wanted) & set(together) else wanted


def _analysis(
    case: Case, names: list[str], fine_depth: Mapping[Location, float], cache: bool, progress: Progress
) -> tuple["FeResult | None", dict[Location, float]]:
    used = [location for location, own in FACTORS_AT.items() if set(own) & set(names)]
    if not used:
        return None, {}
    if cache:
        from fescf.store.cache import cached_analysis as analyse
    else:
        from fescf.fem.analysis import analyse
    purposes = tuple(dict.fromkeys(PURPOSE_OF[location] for location in used))
    depths = {location: depth for location, depth in fine_depth.items() if location in used}
    return analyse(case.throw, case.fem, purposes, fine_depth=depths, progress=progress), depths


def _beside_formula(factor: Factor, name: str, rule: Formulae) -> Factor:
    if name not in rule.objections:
        return factor
    by_formula = rule.factors.get(name)
    return replace(factor, formula=by_formula.value if by_formula else None, in_range=not rule.objections[name])


def _listed(names: list[str]) -> str:
    return greek(", ".join(names))


def _unsafe_formulae(solved: dict[str, Factor], rule: Formulae, by_formula: set[str]) -> Iterator[str]:
    for name, factor in solved.items():
        if name in by_formula and name != "beta_Q" and factor.value > _NOTABLE * rule.factors[name].value:
            yield (
                f"{greek(name)} = {rule.factors[name].value:.3f} is by formula, being in range, but the FE model that "
                f"was solved for other factors gives {factor.value:.3f}; consider --source fem."
            )


def _out_of_range(factors: dict[str, Factor], rule: Formulae) -> Iterator[str]:
    by_reason: dict[str, list[str]] = {}
    for name, factor in factors.items():
        if factor.source == "formula":
            for reason in rule.objections[name]:
                by_reason.setdefault(reason, []).append(name)
    for reason, names in by_reason.items():
        yield f"FORMULA OUT OF RANGE for {_listed(names)}: {reason} (M53 3.1). Use --source fem or auto."


def _about_given(case: Case, factors: dict[str, Factor], applicable: list[str]) -> Iterator[str]:
    given = list(case.factors.values)
    if idle := [name for name in given if name not in applicable]:
        yield f"[factors] gives {', '.join(idle)} for a location that this throw does not have; not used."
    if used := [name for name in given if name in applicable]:
        yield f"Given in the case, not computed: {_listed(used)}. M53 3.1 asks for the documents behind them."
    if case.method.journal == 1 and "beta_BQ" in used:
        yield "The given β_BQ enters the verdict only with method.journal = 2."
    if "beta_B" in used and "beta_Q" in factors and factors["beta_Q"].source == "fem":
        yield "β_Q by FE belongs with the FE model's own β_B, not with the given one; give both, or neither."
