"""The points of a sweep: a grid or a Latin hypercube."""

import math
import random
import re
from collections.abc import Mapping, Sequence
from itertools import product
from typing import Any

from fescf.design.variables import full_key, is_numeric, kinds_of, number
from fescf.errors import InputError

MAX_POINTS = 10_000
LABEL = "name"  # not a case key: what the user calls a variant

Variant = dict[str, Any]


def check_size(points: int) -> None:
    """Refuse an empty sweep, or one past the limit."""
    if not 1 <= points <= MAX_POINTS:
        raise InputError(f"The sweep has {points:,} points; it may have 1 to {MAX_POINTS:,}.")


def grid(axes: Mapping[str, Sequence[Any]]) -> list[Variant]:
    """Every combination of the values of each key; the last key changes fastest."""
    check_size(math.prod(len(values) for values in axes.values()))
    keys = [full_key(name) for name in axes]
    return [dict(zip(keys, values, strict=True)) for values in product(*axes.values())]


def latin_hypercube(bounds: Mapping[str, tuple[float, float]], points: int, seed: int = 0) -> list[Variant]:
    """Each key takes the middle of each of `points` equal slices of its range once. A seed fixes the pairing."""
    check_size(points)
    generator, columns = random.Random(seed), {}
    for name, (low, high) in bounds.items():
        # Only `random()` is promised to repeat across Python versions, and a resumed sweep relies on that.
        slices = sorted(range(points), key=lambda _: generator.random())
        key = full_key(name)
        columns[key] = [_tidy(key, low + (high - low) * (each + 0.5) / points) for each in slices]
    return [{key: values[row] for key, values in columns.items()} for row in range(points)]


def crossed(variants: Sequence[Variant], points: Sequence[Variant]) -> list[Variant]:
    """Each variant of a table with each point of a grid or hypercube."""
    check_size(len(variants) * len(points))
    if both := sorted({key for variant in variants for key in variant} & set(points[0])):
        raise InputError(f"{both[0]} is set by both --table and --vary; leave it out of one.")
    return [variant | point for variant, point in product(variants, points)]


def parse_axes(texts: Sequence[str]) -> dict[str, list[Any]]:
    """Options of the form KEY=FROM:TO:COUNT or KEY=A,B,C."""
    axes: dict[str, list[Any]] = {}
    for key, text in _assignments(texts).items():
        if not is_numeric(key) or ":" not in text:
            axes[key] = [typed_value(key, each.strip()) for each in text.split(";" if ";" in text else ",")]
            continue
        match = re.fullmatch(r"([^:]+):([^:]+):\s*([0-9]{1,9})\s*", text)
        if not match or (count := int(match[3])) < 2:
            raise InputError(f"--vary {key}={text}: give FROM:TO:COUNT with a count of 2 or more, as in 10:16:4.")
        check_size(count)
        low, high = number(key, match[1]), number(key, match[2])
        axes[key] = [_tidy(key, low + (high - low) * step / (count - 1)) for step in range(count)]
    return axes


def parse_bounds(texts: Sequence[str]) -> dict[str, tuple[float, float]]:
    """Options of the form KEY=LOW:HIGH."""
    bounds = {}
    for key, text in _assignments(texts).items():
        ends = [number(key, end) for end in text.split(":")] if is_numeric(key) else []
        if len(ends) != 2 or ends[0] >= ends[1]:
            raise InputError(f"--vary {key}={text}: give the bounds of a number as LOW:HIGH, as in crank.R_H=10:16.")
        bounds[key] = (ends[0], ends[1])
    return bounds


def _assignments(texts: Sequence[str]) -> dict[str, str]:
    found = {}
    for text in texts:
        name, _, values = text.partition("=")
        if not values.strip():
            raise InputError(f'--vary "{text}" gives no values; write KEY=VALUES, as in crank.R_H=10:16.')
        if (key := full_key(name.strip())) in found:
            raise InputError(f"--vary names {key} twice; give each key once.")
        found[key] = values.strip()
    return found


def typed_value(key: str, text: str) -> Any:
    """What was typed for a key: a number, or text for the case to check."""
    return _whole(number(key, text)) if is_numeric(key) else text


def _tidy(key: str, value: float) -> float:
    return _whole(float(f"{value:.6g}")) if float in kinds_of(key) else round(value)


def _whole(value: float) -> float:
    return int(value) if value.is_integer() and abs(value) < 1e15 else value
