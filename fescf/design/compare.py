"""FE against the formulae around one throw: a sweep that moves one dimension at a time."""

import os
import statistics
from collections.abc import Sequence
from dataclasses import asdict, dataclass
from typing import Any

from fescf.case.model import Case
from fescf.design.sweep import Sweep, sweep
from fescf.design.sweep.plan import Variant
from fescf.design.variables import full_key, is_numeric, shapes_solid, value_at
from fescf.errors import InputError
from fescf.factors import FACTOR_NAMES

# Between them they move every ratio in the formulae: s, w, b, r, d_H, d_G, the recess and d_o.
DIMENSIONS = ("E", "W", "B", "R_H", "R_G", "D_BH", "D_BG", "T_H", "T_G", "D_o")


@dataclass(frozen=True)
class Gap:
    """How one factor's formula differs from FE, as (formula − FE) / |FE|: below zero the formula is unsafe."""

    factor: str
    fem: float | None  # these three at the throw itself
    formula: float | None
    here: float | None
    bias: float
    scatter: float  # standard deviation
    worst: float
    worst_at: Variant
    worst_in_range: bool
    points: int


@dataclass(frozen=True)
class Comparison:
    """The gaps, over the points whose mesh meets the criteria. The sweep's first point is the throw itself."""

    gaps: tuple[Gap, ...]
    centre: dict[str, float]  # the throw's own value of each key that was moved
    sweep: Sweep

    def to_json(self) -> dict[str, Any]:
        """The gaps by factor, and every point."""
        return {"factors": {gap.factor: asdict(gap) for gap in self.gaps}, **self.sweep.to_json()}


def compare(
    case: Case,
    folder: str | os.PathLike[str],
    keys: Sequence[str] = (),
    spread: float = 0.2,
    steps: int = 1,
    **how: Any,
) -> Comparison:
    """Move each key by up to ± `spread` of its value, in `steps` steps each way. `how` is passed to `sweep`."""
    centre = _centre(case, keys)
    shares = [spread * step / steps for step in range(-steps, steps + 1) if step]
    moved = [{key: float(f"{value * (1 + share):.4g}")} for key, value in centre.items() for share in shares]
    bare = case.with_values({"factors": None}) if value_at(case, "factors") else case
    result = sweep(bare, [{}, *moved], folder, source="fem", judge=False, **how)
    gaps = (_gap(result, name) for name in FACTOR_NAMES)
    return Comparison(tuple(gap for gap in gaps if gap), centre, result)


def _centre(case: Case, names: Sequence[str]) -> dict[str, float]:
    keys = [full_key(name) for name in names]
    for key in keys:
        if not (shapes_solid(key) and is_numeric(key) and value_at(case, key)):
            raise InputError(f"--vary {key}: give a dimension of the throw that is not zero, or use `fescf sweep`.")
    if not keys and not case.crank.step:
        keys = [full_key(name) for name in DIMENSIONS]
    return {key: value for key in keys if (value := value_at(case, key))}


def _gap(result: Sweep, name: str) -> Gap | None:
    found = {
        index: (each.numbers[f"{name}_formula"] - each.numbers[name]) / abs(each.numbers[name])
        for index, each in enumerate(result.outcomes)
        if each.criteria_met and each.numbers.get(name) and f"{name}_formula" in each.numbers
    }
    if not found:
        return None
    own, worst = result.outcomes[0].numbers, min(found, key=found.__getitem__)
    return Gap(
        name,
        own.get(name),
        own.get(f"{name}_formula"),
        found.get(0),
        statistics.fmean(found.values()),
        statistics.pstdev(found.values()),
        found[worst],
        result.variants[worst],
        name not in result.outcomes[worst].out_of_range,
        len(found),
    )
