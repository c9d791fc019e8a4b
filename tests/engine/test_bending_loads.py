import json
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from click.testing import CliRunner
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from pytest import approx

import fescf
from fescf.cli.commands import loads as loads_command
from fescf.cli.commands import torsion as torsion_command
from fescf.engine.estimate import compression_only, estimated_curve
from fescf.engine.loads import engine_loads
from fescf.engine.mechanism import mechanism
from fescf.engine.modes import peak_pressure, with_peak_pressure
from fescf.errors import InputError

ROOT = Path(__file__).parents[2]
SHARED = ROOT.parent / "shared"
AREA, OMEGA = np.pi / 4 * 0.25**2, 30 * np.pi
FORKED = {"rods": "forked", "v_angle": 50, "firing_interval": 410}
ESTIMATE = {"P_max": 170, "charge_pressure": 3.4, "compression_ratio": 14.5, "power": 1500, "cylinders": 6}


def modes(case):
    return engine_loads(case, need_torque=False).modes


def textbook_forces(angle, bar):
    """F_R and F_T of a plain slider-crank, in closed form."""
    t, ratio = np.radians(angle), 0.25
    beta = np.arcsin(ratio * np.sin(t))
    acceleration = 0.16 * OMEGA**2 * (np.cos(t + beta) / np.cos(beta) + ratio * np.cos(t) ** 2 / np.cos(beta) ** 3)
    rod = (bar * 1e5 * AREA - 75 * acceleration) / np.cos(beta)
    return rod * np.cos(t + beta), rod * np.sin(t + beta)


def test_forces_and_moments_follow_the_closed_form(make_case, bell):
    (mode,) = modes(make_case(crank={"L2": 190}, oil_bore={"D_o": 20, "R_o": 4, "psi": 30}))
    angle = mode.cycle.angle
    F_R, F_T = textbook_forces(angle, bell(angle))
    assert_allclose(mode.cycle.F_R[0], F_R, atol=100)
    assert_allclose(mode.cycle.F_T[0], F_T, atol=100)
    assert approx(np.ptp(F_R) / 2 * np.array([230, 190]) / 420, rel=1e-4) == mode.Q_RFN
    assert approx(np.array(mode.Q_RFN) * 0.105) == mode.M_BRFN
    M_BO = (F_T * np.cos(np.pi / 6) + F_R / 2) * 190 / 420 * 0.210  # the outlet lies beyond the rod
    assert_allclose(np.abs(mode.cycle.M_BO), np.abs([M_BO, M_BO]), atol=10)
    assert approx([np.ptp(M_BO) / 2] * 2, rel=1e-4) == mode.M_BON


def test_amplitude_is_half_the_range_and_blind_to_the_mean(make_case):
    plain, heavy = (modes(make_case(engine={"rotating_mass": mass}))[0] for mass in (0, 100))
    Q = plain.cycle.Q_RF[0]
    assert plain.Q_RFN[0] == approx((Q.max() - Q.min()) / 2)
    assert_allclose(heavy.cycle.Q_RF[0], Q - 100 * 0.16 * OMEGA**2 / 2, atol=1e-3)
    assert approx(plain.Q_RFN) == heavy.Q_RFN


def test_adjacent_rods_superpose_by_phase(make_case, bell):
    (mode,) = modes(make_case(crank={"L2": 180}, engine=FORKED | {"rods": "adjacent"}))
    angle = mode.cycle.angle
    A, B = (textbook_forces(each, bell(each))[0] for each in (angle, angle - 410))
    assert_allclose(mode.cycle.Q_RF, np.array([A * 240 + B * 180, A * 180 + B * 240]) / 420, atol=100)


def test_a_link_point_that_nears_the_pin_gives_the_forked_result(make_case):
    forked = modes(make_case(engine=FORKED))[0].cycle
    errors = []
    for L_A in (10, 0.1):
        link = FORKED | {"rods": "articulated", "L_A": L_A, "alpha_N": 65, "L_N": 640}
        cycle = modes(make_case(engine=link))[0].cycle
        errors.append(np.abs(cycle.M_BRF - forked.M_BRF).max() / forked.M_BRF.max())
    assert errors[1] < 2e-4
    assert errors[0] / errors[1] == approx(100, rel=0.2)


@settings(max_examples=25, deadline=None, derandomize=True)
@given(
    rods=st.sampled_from(["adjacent", "forked", "articulated"]),
    v=st.floats(30, 120),
    tilt=st.floats(-12, 12),
    L_A=st.floats(0, 190),
    rotation=st.sampled_from(["clockwise", "counter-clockwise"]),
)
def test_virtual_work_holds_for_every_rod_type(make_case, bell, rods, v, tilt, L_A, rotation):
    link = {"L_A": L_A, "alpha_N": v + tilt, "L_N": 640 - L_A} if rods == "articulated" else {}
    engine = make_case(engine={"rods": rods, "v_angle": v, "rotation": rotation, **link}).engine
    gear = mechanism(engine, 160, engine.arrangements[0])
    bar = bell(gear.own_angle)
    by_equilibrium = gear.pin_forces(bar, 900)[1].sum(axis=0) * 0.16
    assert_allclose(by_equilibrium, gear.torques(bar, 900).sum(axis=0), atol=1e-2)
    top = np.interp(0, (gear.own_angle[1] + 360) % 720 - 360, gear.travel[1], period=720)
    assert top == approx(gear.travel[1].max(), abs=1e-6)  # B's curve is timed by its own dead centre


def test_every_arrangement_is_covered_and_named(make_case):
    names = [mode.name for mode in modes(make_case(engine={"rods": "forked", "v_angle": 50}))]
    assert names == ["rated, B fires 50° after A", "rated, B fires 410° after A"]
    with pytest.raises(ValueError, match="give 310 or 670"):
        make_case(engine=FORKED | {"rotation": "counter-clockwise"})


def test_running_astern_swaps_the_leading_side(make_case):
    bore = {"D_o": 20, "R_o": 4}
    ahead, astern = modes(make_case(engine={"rotation": "reversible"}, oil_bore=bore | {"psi": 30}))
    assert approx(modes(make_case(oil_bore=bore | {"psi": 150}))[0].M_BON) == astern.M_BON
    assert approx(ahead.M_BON, rel=0.02) != astern.M_BON


def test_given_loads_win_and_the_worst_mode_is_named(make_case):
    extra = [{"name": "slow", "speed": 450}, {"name": "trial", "P_max": 100, "loads": {"M_TN": 9e4}}]
    result = engine_loads(make_case(loads={"M_TN": 48000, "Q_RFN": 1e5}, modes=extra))
    assert [mode.Q_RFN for mode in result.modes] == [(1e5, 1e5)] * 3
    assert result.modes[2].cycle.P_max == approx(100)
    assert result.to_json()["governing"]["M_TN"] == "trial"
    assert result.to_json()["loads"]["M_BRFN"] == max(mode.M_BRFN[0] for mode in result.modes)


def test_a_missing_load_is_named(make_case):
    with pytest.raises(InputError, match=r"(?s)loads.M_BON is missing.*loads.M_TN is missing"):
        engine_loads(make_case(pressure=None, loads={"M_BRFN": 3e4}, oil_bore={"D_o": 20}))


def test_power_is_checked_against_the_work_of_the_cycle(make_case, bell):
    t = np.radians(np.linspace(0, 720, 20001))
    volume = AREA * (-0.16 * np.cos(t) - np.sqrt(0.64**2 - (0.16 * np.sin(t)) ** 2))
    power = np.trapezoid(bell(np.degrees(t)) * 1e5, volume) * 7.5 / 1e3  # ∮ p dV
    for stated, warned in ((power * 5.4, False), (power * 7, True)):
        result = engine_loads(make_case(engine={"power": stated, "cylinders": 6}), need_torque=False)
        assert result.modes[0].cycle.indicated_power == approx(power, rel=1e-3)
        assert any("against the stated" in warning for warning in result.warnings) == warned


@pytest.mark.parametrize("engine", [{}, {"strokes": 2, "type": "trunk", "power": 2200}])
def test_an_estimate_meets_peak_and_power_and_says_so(make_case, engine):
    case = make_case(pressure=None, engine=ESTIMATE | engine)
    result = engine_loads(case, need_torque=False)
    assert result.modes[0].cycle.P_max == approx(170, rel=1e-4)
    assert result.modes[0].cycle.indicated_power * 6 * 0.9 == approx(case.engine.power, rel=2e-3)
    assert result.modes[0].sources["M_BRFN"] == "estimate"
    assert "estimate" in result.warnings[0]


def test_misfiring_keeps_the_polytropic_compression():
    curve = compression_only(estimated_curve(170, 3, 14, 20, 0.25, 720), 0.25)
    assert curve.peak == approx(3 * 14**1.35 - 1, rel=1e-3)
    angle = np.linspace(0, 360, 50)
    assert curve.at(angle) == approx(curve.at(-angle))


@pytest.mark.parametrize("tables", [{"modes": [{"name": "low", "P_max": 76}]}, {"pressure": None, "engine": ESTIMATE}])
def test_scaling_to_a_peak_pressure(make_case, tables):
    case = make_case(**tables)
    scaled = with_peak_pressure(case, 200)
    assert peak_pressure(scaled) == approx(200, rel=1e-4)
    assert modes(scaled)[-1].cycle.P_max == approx(modes(case)[-1].cycle.P_max * 200 / peak_pressure(case), rel=1e-4)


@pytest.mark.skipif(not (SHARED / "data").is_dir(), reason="needs the public Mendes curve")
def test_truck_meets_the_reference_arithmetic():
    expected = json.loads((ROOT / "tests/reference/formula.json").read_text())["engines/truck.toml"]["loads"]
    result = engine_loads(fescf.load_case(SHARED / "reference/engines/truck.toml"))
    assert result.to_json()["loads"] == approx(expected, rel=0.005)
    assert "5° or less" in result.warnings[0]


@pytest.mark.parametrize("name", ["medium-speed", "v-engine", "two-stroke", "truck"])
def test_each_example_is_acceptable(name):
    case = fescf.load_case(ROOT / f"geometry/{name}.toml", ROOT / f"loadcases/{name}.toml")
    assert fescf.assess(case, source="formula").to_json()["acceptable"]


def test_commands_print_text_as_text_and_write_files(tmp_path):
    files = [str(ROOT / f"{folder}/truck.toml") for folder in ("geometry", "loadcases")]
    quick = [*files, "--set", "torsion.min_speed=2300", "--out", str(tmp_path)]
    shown = CliRunner().invoke(loads_command.command, [*quick, "--set", "modes[0].name=x[red]"])
    assert (shown.exit_code, "x[red]" in shown.stdout) == (0, True)
    barred = CliRunner().invoke(torsion_command.command, [*quick, "--json", "--set", "torsion.barred=[[2310, 2350]]"])
    assert (barred.exit_code, json.loads(barred.stdout)["vibration"]["barred_ok"]) == (1, False)
    assert {"loads.json", "cycle-2.csv", "torsion-1.csv"} <= {path.name for path in tmp_path.iterdir()}


def test_given_loads_need_no_numpy():
    code = (
        "import sys, fescf; from fescf.engine.loads import engine_loads;"
        "engine_loads(fescf.load_case('geometry/medium-speed.toml', 'loadcases/given-loads.toml'));"
        "sys.exit('numpy' in sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", code], cwd=ROOT).returncode == 0
