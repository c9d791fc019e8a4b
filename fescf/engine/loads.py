"""The alternating loads of every operating mode: given ones, or those of M53 2.1 and 2.2.2."""

import math
from typing import TYPE_CHECKING

from fescf.case.engine import Arrangement, Engine
from fescf.case.model import Case
from fescf.engine.modes import OperatingPoint, engine_of, operating_points
from fescf.engine.results import Cycle, EngineLoads, ModeLoads, Vibration
from fescf.errors import InputError

if TYPE_CHECKING:
    from fescf.engine.system import Properties

POWER_TOLERANCE = 0.10
PEAK_TOLERANCE = 0.03

_WAYS_OUT = {
    "M_BRFN": "give it under [loads], add a [pressure] curve, or give engine.P_max for an estimate",
    "M_BON": "the oil bore needs it, so give it under [loads] or add a [pressure] curve",
    "M_TN": "give it under [loads], or describe the mass-elastic system under [torsion]",
}


def engine_loads(case: Case, properties: "Properties | None" = None, *, need_torque: bool = True) -> EngineLoads:
    """The loads of each mode and firing arrangement. `properties` is needed where torsion.from_fe is set.

    Without `need_torque`, a case that neither gives nor computes M_TN is no error, and its M_TN is NaN.
    """
    engine, points = engine_of(case), operating_points(case)
    modes, warnings = [], []
    if engine.stroke and not math.isclose(engine.stroke, 2 * case.crank.E, rel_tol=0.002):
        warnings.append(f"engine.stroke = {engine.stroke:g} is not twice crank.E = {case.crank.E:g}, which is used.")
    for point in points:
        arrangements = engine.arrangements if point.curve else engine.arrangements[:1]
        for arrangement in arrangements:
            name = point.name + (", astern" if arrangement.astern else "")
            if sum(not each.astern for each in arrangements) > 1:
                name += f", B fires {arrangement.interval:g}° after A"
            cycle, vibration, notes = _computed(case, point, points[0], arrangement, properties)
            mode = _mode_loads(case, point, name, cycle, vibration)
            _require_loads(case, mode, need_torque)
            modes.append(mode)
            warnings += [*(point.curve.warnings if point.curve else ()), *notes]
            warnings += [f"Mode {point.name}: {note}" for note in _doubts(engine, point, mode)]
    return EngineLoads(tuple(modes), tuple(dict.fromkeys(warnings)))


def _computed(
    case: Case, point: OperatingPoint, rated: OperatingPoint, arrangement: Arrangement, properties: "Properties | None"
) -> tuple[Cycle | None, Vibration | None, list[str]]:
    if point.curve is None:
        if case.torsion and "M_TN" not in point.given:
            raise InputError(f"Mode {point.name}: [torsion] has nothing to excite it; add a [pressure] curve.")
        return None, None, []
    from fescf.engine.bending import working_cycle
    from fescf.engine.mechanism import mechanism, needed

    engine = engine_of(case)
    keys = ("speed", "bore", "rod_length", "reciprocating_mass")
    speed = needed(engine.model_copy(update={"speed": point.speed}), "with a pressure curve", *keys)[0]
    gear = mechanism(engine, case.crank.E, arrangement)
    cycle = working_cycle(case, engine, gear, point.curve, speed)
    if case.torsion is None:
        return cycle, None, []
    from fescf.engine.excitation import excitation
    from fescf.engine.system import mass_elastic_system
    from fescf.engine.vibration import torsional_vibration

    drive = excitation(case.torsion, engine, gear, point.curve, speed, (rated.curve or point.curve).unscaled_peak)
    system = mass_elastic_system(case.torsion, gear, properties)
    return cycle, *torsional_vibration(case.torsion, system, drive, engine.speed or speed, speed)


def _mode_loads(
    case: Case, point: OperatingPoint, name: str, cycle: Cycle | None, vibration: Vibration | None
) -> ModeLoads:
    counts = {"M_BRFN": 2, "Q_RFN": 2, "M_BON": len(case.outlets), "M_TN": 1, "M_Tmax": 1}
    values: dict[str, list[float]] = {}
    sources = {}
    if cycle:
        from fescf.engine.bending import X_N

        values = {
            "M_BRFN": X_N(cycle.M_BRF).tolist(),
            "Q_RFN": X_N(cycle.Q_RF).tolist(),
            "M_BON": X_N(cycle.M_BO).tolist(),
        }
        sources = dict.fromkeys(values, "estimate" if cycle.estimated else "pressure")
    if vibration:
        values |= {"M_TN": [vibration.M_TN], "M_Tmax": [vibration.M_Tmax]}
        sources |= {"M_TN": "vibration", "M_Tmax": "vibration"}
    for load, value in point.given.items():
        values[load], sources[load] = [value] * counts[load], "given"
    if vibration and sources["M_Tmax"] != "given":
        # A given M_TN above the computed one raises the largest torque with it.
        values["M_Tmax"] = [vibration.M_Tmax + max(values["M_TN"][0] - vibration.M_TN, 0)]
    arms = [web.L1 / 1e3 for web in case.crank.webs]
    if "Q_RFN" in values and "M_BRFN" not in values:
        values["M_BRFN"], sources["M_BRFN"] = [values["Q_RFN"][0] * arm for arm in arms], "derived"
    if "M_BRFN" in values and "Q_RFN" not in values:
        values["Q_RFN"], sources["Q_RFN"] = [values["M_BRFN"][0] / arm for arm in arms], "derived"
    M_BRFN, Q_RFN = (values.get(load, [math.nan] * 2) for load in ("M_BRFN", "Q_RFN"))
    return ModeLoads(
        name,
        point.speed,
        (M_BRFN[0], M_BRFN[1]),
        (Q_RFN[0], Q_RFN[1]),
        tuple(values.get("M_BON", ())),
        values.get("M_TN", [math.nan])[0],
        values["M_Tmax"][0] if "M_Tmax" in values else None,
        {load: source for load, source in sources.items() if values[load]},
        cycle,
        vibration,
    )


def _require_loads(case: Case, mode: ModeLoads, need_torque: bool) -> None:
    wanted = {"M_BRFN": True, "M_BON": bool(case.outlets), "M_TN": need_torque}
    where = f' in mode "{mode.name}"' if case.modes else ""
    if missing := [load for load in wanted if wanted[load] and load not in mode.sources]:
        raise InputError("\n".join(f"loads.{load} is missing{where}; {_WAYS_OUT[load]}." for load in missing))


def _doubts(engine: Engine, point: OperatingPoint, mode: ModeLoads) -> list[str]:
    notes = [
        f"{load} is not given, and is taken from M_BRFN = Q_RFN · L1."
        for load, source in mode.sources.items()
        if source == "derived"
    ]
    if mode.M_Tmax is not None and mode.M_Tmax < mode.M_TN:
        notes.append(f"M_Tmax = {mode.M_Tmax:.0f} N·m is below M_TN = {mode.M_TN:.0f} N·m, which no torque can be.")
    if mode.vibration and mode.vibration.M_TN > mode.M_TN:
        notes.append(
            f"the given M_TN = {mode.M_TN:.0f} N·m is used, but this installation reaches "
            f"{mode.vibration.M_TN:.0f} N·m, and M53 2.2.2 does not let it exceed the approved value."
        )
    cycle = mode.cycle
    if cycle is None:
        return notes
    if cycle.estimated:
        notes.append("the pressure curve is an estimate from P_max and the power; an approval needs the engine's own.")
    if point.P_max and abs(cycle.P_max / point.P_max - 1) > PEAK_TOLERANCE:
        notes.append(
            f"the curve peaks at {cycle.P_max:.4g} bar, but engine.P_max = {point.P_max:g}. "
            "The curve is used as it is; pressure.P_max would scale it."
        )
    if cycle.mean_pressure < 0:
        notes.append("the cycle takes work in, where it should give it; check firing_tdc and the angle's direction.")
    if point.power and not engine.cylinder_count:
        notes.append("the cycle's work cannot be checked against the power without engine.cylinders.")
    elif point.power and engine.cylinder_count:
        brake = cycle.indicated_power * engine.cylinder_count / engine.banks * engine.mechanical_efficiency
        if abs(brake / point.power - 1) > POWER_TOLERANCE:
            notes.append(
                f"the curve gives {brake:.0f} kW at a mechanical efficiency of {engine.mechanical_efficiency:g}, "
                f"against the stated {point.power:g} kW; check the curve, its firing_tdc, the bore and the speed."
            )
    return notes
