"""The operating modes of a case, each with its speed, pressure curve and given loads."""

import math
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

from fescf.case.engine import Engine, Loads, Mode
from fescf.case.model import Case
from fescf.errors import InputError

if TYPE_CHECKING:
    from fescf.engine.pressure import Curve

RATED = "rated"


@dataclass(frozen=True)
class OperatingPoint:
    """One mode, with all that it leaves out filled in."""

    name: str
    speed: float | None
    power: float | None  # against which the cycle's work is checked
    P_max: float | None  # against which the curve's peak is checked
    curve: "Curve | None"
    given: dict[str, float]


def engine_of(case: Case) -> Engine:
    """The [engine] table. InputError if there is none."""
    if case.engine is None:
        raise InputError(
            '[engine] is missing; add it, with at least strokes = 4 or 2 and type = "trunk" or "crosshead".'
        )
    return case.engine


def operating_points(case: Case) -> list[OperatingPoint]:
    """The rated point, then [[modes]]. It is left out where the modes replace it or it has no bending load."""
    engine = engine_of(case)
    rated = _point(case, engine, Mode(name=RATED), "", None)
    points = [_point(case, engine, mode, f"modes[{i}].", rated) for i, mode in enumerate(case.modes)]
    loaded = rated.curve or rated.given.keys() & {"M_BRFN", "Q_RFN"}
    if points and (not loaded or any(point.name == RATED for point in points)):
        return points
    return [rated, *points]


def peak_pressure(case: Case) -> float:
    """The highest cylinder pressure of any mode, bar."""
    peaks = [point.curve.peak for point in operating_points(case) if point.curve]
    if not peaks:
        raise InputError("The case has no cylinder pressure; add [pressure], or the particulars for an estimate.")
    return max(peaks)


def with_peak_pressure(case: Case, P_max: float) -> Case:
    """The case with the pressure and power of every mode scaled alike, so that the highest peak is P_max."""
    factor, engine = P_max / peak_pressure(case), engine_of(case)
    values = {}
    tables = [("engine", engine), *((f"modes[{i}]", mode) for i, mode in enumerate(case.modes))]
    for prefix, table in tables:
        for name in ("P_max", "power", "charge_pressure"):
            if (value := getattr(table, name)) is not None:
                values[f"{prefix}.{name}"] = value * factor
    sources = [("pressure", case.pressure), *((f"modes[{i}].pressure", m.pressure) for i, m in enumerate(case.modes))]
    for prefix, source in sources:
        if source:
            from fescf.engine.pressure import read_curve

            values[f"{prefix}.P_max"] = read_curve(source, engine.cycle, prefix).peak * factor
    return case.with_values(values)


def _point(case: Case, engine: Engine, mode: Mode, prefix: str, rated: OperatingPoint | None) -> OperatingPoint:
    given = (case.loads or Loads()).model_dump(exclude_none=True) | (mode.loads or Loads()).model_dump(
        exclude_none=True
    )
    speed, curve = mode.speed or engine.speed, None
    if source := mode.pressure if rated else case.pressure:
        from fescf.engine.pressure import read_curve

        curve = read_curve(
            source.model_copy(update={"P_max": mode.P_max or source.P_max}), engine.cycle, f"{prefix}pressure"
        )
    elif rated and rated.curve and not rated.curve.estimated:
        curve = replace(rated.curve, bar=rated.curve.bar * (mode.P_max or rated.curve.peak) / rated.curve.peak)
    elif (mode.P_max or engine.P_max) and _needs_estimate(case, given, is_rated=rated is None):
        curve = _estimate(case, engine, mode)
    if rated:
        return OperatingPoint(mode.name, speed, mode.power, None, curve, given)
    return OperatingPoint(mode.name, speed, engine.power, engine.P_max, curve, given)


def _needs_estimate(case: Case, given: dict[str, float], is_rated: bool) -> bool:
    """P_max is only a particular for the report where the loads are given, or the modes bring the curves."""
    if is_rated and case.modes and all(mode.pressure for mode in case.modes):
        return False
    return not given.keys() & {"M_BRFN", "Q_RFN"} or bool(case.torsion and "M_TN" not in given)


def _estimate(case: Case, engine: Engine, mode: Mode) -> "Curve":
    from fescf.engine.estimate import estimated_curve
    from fescf.engine.mechanism import mechanism, needed

    own = {name: value for name in ("P_max", "charge_pressure", "power", "speed") if (value := getattr(mode, name))}
    names = ("P_max", "charge_pressure", "compression_ratio", "power", "speed", "cylinders", "rod_length")
    P_max, charge, ratio, power, speed, cylinders, length = needed(
        engine.model_copy(update=own | {"cylinders": engine.cylinder_count}),
        "to estimate a pressure curve where there is no [pressure]",
        *names,
    )
    if mode.speed and engine.speed and not mode.power:
        power *= mode.speed / engine.speed  # the rated torque
    gear = mechanism(engine, case.crank.E, engine.arrangements[0])
    torque = power * 1e3 / engine.mechanical_efficiency / cylinders / (speed * math.pi / 30)
    mean_pressure = torque * math.radians(engine.cycle) / (gear.area * 2 * gear.E) / 1e5
    return estimated_curve(P_max, charge, ratio, mean_pressure, case.crank.E / length, engine.cycle)
