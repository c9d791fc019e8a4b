"""The solid that is cut out of a file, its symmetry, and the case's say in it."""

import math

import pytest

from fescf.errors import InputError
from fescf.solid.cad.doubts import case_reservations, case_warnings

pytestmark = pytest.mark.slow

SECTION = math.pi * 115**2


@pytest.fixture(scope="module")
def volume(bench):
    """Of the parametric solid."""
    return bench.solid(bench.throw())[1]


@pytest.fixture(scope="module")
def shaft(bench):
    """Three throws, two with coaxial pins, between a nose and a flange. Only the last has an oil bore."""
    ends = ("add_bar", -65, 0, 65, 115), ("add_bar", -300, 0, 235, 80), ("add_bar", 1260, 0, 65, 115)
    bore = ("drill", (1050, -160, -200), (0, 0, 400), 9)
    flange = ("add_bar", 1325, 0, 50, 280)
    return bench.make(bench.throw(), ("repeat", 420, (180, 180)), *ends, flange, bore, ("turn",))


@pytest.mark.parametrize("number", [1, 3])
def test_a_throw_is_cut_out_of_a_shaft_at_its_centre_lines(bench, shaft, volume, number):
    throw, warnings = bench.read(shaft, throw=number)
    assert (throw.crank.D, throw.crank.D_G, throw.crank.L1, throw.crank.L3) == (200, 230, 105, 420)
    assert (throw.oil_bore is not None) == (number == 3)
    assert not warnings  # the first journal is as long as the others, so its bearing is not in doubt
    solids, cut, ends, areas = bench.solid(throw)
    assert (solids, *ends, *areas) == pytest.approx((1, 0, 420, SECTION, SECTION), abs=1e-4)
    assert cut == pytest.approx(volume - (number == 3) * math.pi * 81 * 200, rel=1e-4)


def test_giving_the_bearings_ends_the_doubt_about_them(bench):
    path = bench.make(bench.throw(), ("add_bar", -40, 0, 40, 115))
    found = bench.survey(path)
    (warning,) = case_warnings(found, bench.read(path)[0])
    assert "L1 = 145 mm at the first web and 105 mm at the second" in warning
    assert case_warnings(found, bench.read(path, {"L1": 105})[0]) == []


def test_choosing_among_throws(bench):
    path = bench.make(bench.throw(), ("repeat", 420, (120,)))
    throw, _ = bench.read(path)
    assert (throw.crank.L1, throw.crank.L3) == (105, 420)
    assert "from [420, 0, 0]" in bench.survey(path, pin=(640, -80, 238))["notes"][0]
    with pytest.raises(InputError, match=r"step.throw = 3, but the shaft has 2: .*\[630, -80, 138.6\]"):
        bench.survey(path, throw=3)
    with pytest.raises(InputError, match=r"step.pin = \[420, 0, 0\] is in no crankpin"):
        bench.survey(path, pin=(420, 0, 0))


@pytest.mark.parametrize(
    ("given", "lengths"),
    [({"L1": 130}, (130, 130, 470)), ({"L3": 380}, (85, 85, 380)), ({"L1": 80, "L3": 440}, (80, 150, 440))],
)
def test_journals_are_cut_or_extended_to_the_given_bearings(bench, plain, volume, given, lengths):
    throw, _ = bench.read(plain, given)
    assert (*(web.L1 for web in throw.crank.webs), throw.crank.L3) == lengths
    assert throw.crank.rod_x == lengths[0] + 105
    solids, cut, ends, areas = bench.solid(throw)
    assert (solids, *ends, *areas) == pytest.approx((1, 0, lengths[2], SECTION, SECTION), abs=1e-4)
    assert cut == pytest.approx(volume + SECTION * (lengths[2] - 420), rel=1e-6)


def test_bearings_that_do_not_fit_the_solid_are_refused(bench, plain):
    with pytest.raises(InputError, match=r"in the journal fillet .* more than 54 mm"):
        bench.solid(bench.read(plain, {"L1": 50})[0])
    throw, _ = bench.read(plain)
    with pytest.raises(InputError, match="give L3 = 420"):
        bench.solid(throw.model_copy(update={"crank": throw.crank.model_copy(update={"L3": 450})}))


def test_a_chamfered_end_becomes_the_full_section(bench):
    chamfers = [("turn_off", 0, [(-1, a), (5, b), (-1, b)]) for a, b in ((110, 116), (30, 24))]
    throw, _ = bench.read(bench.make(bench.throw(D_BG=50), *chamfers, ("turn",)))
    solids, _, ends, areas = bench.solid(throw)
    assert (solids, *ends, *areas) == pytest.approx((1, 0, 420, *[SECTION - math.pi * 25**2] * 2), abs=1e-4)
    assert bench.mirrors(throw) == "xz"


@pytest.mark.parametrize(
    ("step", "mirrors"),
    [
        (("split_faces", 190.0), "xz"),
        (("drill", (100, -170, 0), (0, 14, 0), 1.5), "z"),
        (("drill", (210, 200, 80), (0, 0, 20), 1.5), "x"),
        (("turn_off", 160, [(64, 159), (66, 161), (64, 161)]), "z"),
    ],
    ids=["split faces", "pinhole in one web", "pinhole on one side", "one chamfer"],
)
def test_a_mirror_is_claimed_only_where_the_solid_has_it(bench, step, mirrors):
    assert bench.mirrors(bench.read(bench.make(bench.throw(), step, ("turn",)))[0]) == mirrors


def test_webs_that_the_case_calls_unlike_are_both_modelled(bench, plain):
    assert bench.mirrors(bench.read(plain, {"web_2": {"W": 78}})[0]) == "z"


def test_overrides_that_disagree_with_the_file_are_told(bench, plain):
    found = bench.survey(plain)
    assert case_reservations(found, bench.read(plain, {"W": 80.1, "L1": 120})[0]) == []
    (warning,) = case_reservations(found, bench.read(plain, {"R_H": 14})[0])
    assert warning.startswith("crank.R_H = 14, but the CAD file has 12 mm")


def test_a_bore_or_rounding_that_the_file_lacks_is_drilled(bench, plain):
    bore = {"D_o": 20, "R_o": 4, "psi": 90}
    sharp = bench.make(bench.throw({"oil_bore": bore | {"R_o": None}}), ("turn",))
    for path, given in ((plain, bore), (sharp, {"R_o": 4})):
        throw, _ = bench.read(path, oil_bore=given)
        bench.solid(throw)
        drilled = next(bench.paths)
        bench.child.call("gmsh:write", str(drilled))
        assert bench.survey(drilled)["tables"]["oil_bore"] == pytest.approx(bore, rel=3e-3)
        (warning,) = case_warnings(bench.survey(path), throw)
        assert ("it is drilled" if path == plain else "are finished as the case says") in warning
        assert not case_reservations(bench.survey(path), throw)
    with pytest.raises(InputError, match="cannot be moved"):
        bench.solid(bench.read(sharp, oil_bore={"psi": 45})[0])


def test_a_chamfered_outlet_is_not_taken_for_a_rounded_one(bench):
    path = bench.make(bench.throw({"oil_bore": {"D_o": 20, "depth": 60}}), ("countersink", (210, 160, 95), 10))
    bore = bench.read(path)[0].oil_bore
    assert (bore.R_o, bore.C_o, bore.chamfer_angle) == (None, 5, 45)


def test_a_mirror_along_which_the_cut_fails_is_not_used(bench, plain):
    mirrors = bench.child.call("step_makers:mirrors_where_the_parting_line_cannot_be_cut", bench.read(plain)[0])
    assert (mirrors.x, mirrors.z) == (True, False)
