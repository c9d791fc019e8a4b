"""Fillets and outlets that the case builds into a CAD solid. Expected volumes: Pappus, or the parametric solid."""

import math

import numpy as np
import pytest

from fescf.case.fem import FemSettings
from fescf.errors import InputError
from fescf.fem.analysis import PREPARE, analyse
from fescf.fem.mesh.mesher import Mesher
from fescf.fem.mesh.part import Sizing
from fescf.fem.mesh.topology import edge_lengths
from fescf.solid.cad.doubts import case_reservations, case_warnings

pytestmark = pytest.mark.slow

RADII = {"R_H": 3, "R_G": 3.5}
SHARP = 2 * 22 * 130 * 88 + math.pi * (27**2 * 30 + 33**2 * 30)


def ring(radius, R):
    """The volume of a quarter-circle fillet."""
    return (1 - math.pi / 4) * R**2 * 2 * math.pi * (radius + R * (10 - 3 * math.pi) / (12 - 3 * math.pi))


FILLETS = 2 * (ring(27, 3) + ring(33, 3.5))


def chamfer(y, radius, face, size):
    return "turn_off", y, [(face, radius + abs(size)), (face + size, radius), (face - size, radius - 3)], True


@pytest.mark.parametrize(
    "steps",
    [[], [chamfer(45, 27, 37, 5), chamfer(0, 33, 89, 2)]],
    ids=["sharp", "chamfers larger and smaller than the fillet"],
)
def test_missing_fillets_are_built(bench, steps):
    throw, _ = bench.read(bench.make(None, ("sharp_throw",), *steps, ("turn",)), RADII)
    assert bench.solid(throw)[1] - SHARP == pytest.approx(FILLETS, rel=0.03)
    crank = bench.measured_again()["crank"]
    assert [crank[name] for name in ("R_H", "R_G", "T_H", "W", "D")] == pytest.approx([3, 3.5, 0, 22, 54], abs=0.01)


def test_swarf_that_a_cut_returns_is_dropped(bench):
    throw, _ = bench.read(bench.make(None, ("sharp_throw",)), RADII)
    count, volume, *_ = bench.child.call("step_makers:build_where_cuts_return_swarf", throw)
    assert count == 1 and volume - SHARP == pytest.approx(FILLETS, rel=0.03)


def test_a_recess_and_an_undercut_are_built(bench):
    given = RADII | {"T_H": 4, "U_G": 0.5, "T_G": 1}
    bench.solid(bench.read(bench.make(None, ("sharp_throw",)), given)[0])
    crank = bench.measured_again()["crank"]
    assert {name: crank[name] for name in given} == pytest.approx(given, abs=0.01)


def test_the_web_trims_a_fillet(bench):
    throw, _ = bench.read(bench.make(None, ("sharp_throw", 68)), RADII)
    added = bench.solid(throw)[1] - (SHARP - 2 * 22 * 130 * 20)
    assert 0.85 * FILLETS < added < 0.98 * FILLETS
    assert bench.child.call("step_makers:width") == pytest.approx(68, abs=1e-4)


def test_a_fillet_is_trimmed_by_a_low_shoulder(bench):
    shoulders = [("add_bar", x, 0, 6, 35) for x in (10, 88)]
    throw, _ = bench.read(bench.make(None, ("sharp_throw",), *shoulders), RADII, journal=(2, 0, 0))
    added = bench.solid(throw)[1] - SHARP - 2 * 5 * math.pi * (35**2 - 33**2) - 2 * ring(27, 3)
    assert 0.8 * ring(33, 3.5) < added / 2 < 0.98 * ring(33, 3.5)


def test_a_sloped_web_is_faced_for_its_fillet(bench):
    throw, warnings = bench.read(bench.make(None, ("sharp_throw", 88, 3)), RADII)
    assert pytest.approx(22 - 33 * math.tan(math.radians(3)), abs=0.02) == throw.crank.W
    assert any("at a slope" in warning for warning in warnings)
    assert bench.solid(throw)[0] == 1


def test_fillets_without_room_are_refused(bench):
    path = bench.make(None, ("sharp_throw",), ("drill", (40, 45, -40), (0, 0, 80), 2))
    with pytest.raises(InputError, match=r"R_H = 3 at .* would close a hole or keyway"):
        bench.solid(bench.read(path, RADII)[0])
    path = bench.make(None, ("sharp_throw",))
    with pytest.raises(InputError, match="would meet the other"):
        bench.solid(bench.read(path, RADII | {"R_H": 15})[0])
    with pytest.raises(InputError, match="bearing centre line in the journal fillet"):
        bench.solid(bench.read(path, RADII | {"R_G": 16})[0])


def test_fillets_are_cut_again_only_on_request(bench):
    old, new = {"T_H": 4, "U_H": 2}, {"R_H": 8, "T_H": 0, "U_H": 0, "R_G": 18}
    path = bench.make(bench.throw(**old))
    found, volumes = bench.survey(path), [bench.solid(bench.throw(**each))[1] for each in (old, new)]

    kept, _ = bench.read(path, new)
    assert "step.recut = true" in case_reservations(found, kept)[0]
    assert bench.solid(kept)[1] == pytest.approx(volumes[0], rel=1e-6)

    recut, _ = bench.read(path, new, recut=True)
    assert not case_reservations(found, recut) and "cut to the case's value" in case_warnings(found, recut)[0]
    assert bench.solid(recut)[1] - volumes[0] == pytest.approx(volumes[1] - volumes[0], rel=0.02)


def test_an_outlet_is_cut_again_to_a_smaller_radius(bench):
    path = bench.make(bench.throw({"oil_bore": {"D_o": 20, "R_o": 6}}))
    bench.solid(bench.read(path, oil_bore={"R_o": 3}, recut=True)[0])
    assert bench.measured_again()["oil_bore"] == pytest.approx({"D_o": 20, "R_o": 3, "psi": 0}, rel=5e-3)


def test_a_sharp_corner_at_a_fillets_rim_is_left_out_and_is_a_reservation(bench):
    ledges = [("cut_box", 0, 160, z, 420, 300, 300) for z in (112.2, -412.2)]  # the rim's radius is 112
    throw, _ = bench.read(bench.make(bench.throw(), *ledges))
    result = analyse(throw, FemSettings(size_factor=3, max_refinements=0), ["fillets"])
    assert any("runs into pin fillet 1 at (145.0, 160.0, 112.2) mm" in each for each in result.reservations)
    (model,) = result.models
    pin, journal = model.mesh.notches
    assert 6 < np.linalg.norm(model.mesh.points[pin.triangles[:, :3]] - pin.tips[0], axis=2).min() < 16
    assert not journal.tips


def test_an_axial_bore_stays_open_through_a_new_fillet(bench):
    path = bench.make(None, ("sharp_throw",), ("drill", (13, 45, 0), (78, 0, 0), 13))
    bench.solid(bench.read(path, RADII)[0])
    assert [bench.child.call("step_makers:is_steel", 14.8, y, 0.1) for y in (33.5, -33.5)] == [False, True]


def test_a_sharp_corner_within_a_fillet_is_named_as_the_reason_for_missed_criteria(bench):
    throw, _ = bench.read(bench.make(bench.throw(), ("drill", (148, 52.5, 0), (20, 0, 0), 5)))
    result = analyse(throw, FemSettings(max_refinements=0), ["fillets"])
    assert not result.converged
    assert any("A sharp inner corner cuts pin fillet 1" in each for each in result.warnings)


def test_a_step_of_microns_leaves_no_needles_in_the_mesh(bench):
    groove = ("turn_off", 160, [(200, 99.995), (220, 99.995), (220, 101), (200, 101)])
    throw, _ = bench.read(bench.make(bench.throw(), groove))
    with Mesher(PREPARE, throw, "fillets", True, {}) as mesher:
        mesh = mesher.order(Sizing(2.0))()
    assert edge_lengths(mesh.points, mesh.faces["skin"]).min() > 1
