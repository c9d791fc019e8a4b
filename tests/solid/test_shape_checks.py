"""Impossible geometry is refused by name, and distances agree with plane geometry."""

import re
from math import asin, cos, degrees, hypot, radians, sqrt, tan

import pytest
from hypothesis import given
from hypothesis import strategies as st
from pydantic import ValidationError

from fescf.case.drillings import OilBore
from fescf.case.shape.bores import Cylinder, place_oil_bore
from fescf.case.shape.clearance import bores_near_fillets, clearances
from fescf.case.shape.notes import beyond_formulae, geometry_warnings


def axial(y, D_o=40, **more):
    return {"D_o": D_o, "start": {"x": 40, "y": y}, "end": {"x": 200, "y": y}} | more


def corners(*points):
    return {"outline": {"shape": "points", "points": [dict(zip("yzR", point, strict=False)) for point in points]}}


BORE = {"D_o": 20, "R_o": 4}
REFUSED = [
    ({"D_BH": 210}, "crank.D_BH = 210 leaves no wall"),
    ({"D_BG": 226, "U_G": 2}, "crank.D_BG = 226 leaves no wall"),
    ({"D_BH": 150, "D_BG": 180}, "run into each other"),
    ({"D_BG": 200, "B": 190}, "crank.D_BG = 200 breaks out"),
    ({"T_H": 80}, "crank.T_H = 80 cuts through"),
    ({"T_H": 45, "T_G": 40}, "meet and cut through"),
    ({"R_H": 65}, "crank.R_H = 65 makes the two crankpin fillets meet"),
    ({"R_G": 66}, "crank.R_G = 66 takes the journal fillet past"),
    ({"R_H": 1e-9}, "crank.R_H = 1e-09 is below"),
    ({"L1": 40}, "crank.L1 = 40 puts a web"),
    ({"L3": 290}, "crank.L3 = 290 leaves no crankpin"),
    ({"L2": 140}, "between 145 and 275"),
    ({"U_H": 13}, "crank.U_H = 13 is deeper"),
    ({"arcs_H": [{"R": 10, "angle": 30}, {}]}, "least radius of 10"),
    ({"arcs_H": [{"R": 20}, {}]}, "needs an angle"),
    ({"arcs_G": [{"R": 20, "angle": 95}, {}]}, "meets the web before its last arc"),
    ({"web_2": {"R_G": 70}}, "crank.web_2.R_G = 70"),
    ({"outline": {"angle": 5}}, 'give shape = "tapered"'),
    ({"outline": {"shape": "tapered"}}, "angle is missing"),
    ({"outline": {"shape": "tapered", "angle": 45}, "E": 400}, "flanks meet"),
    ({"outline": {"shape": "ellipse", "top": 130}}, "does not reach past"),
    (corners((300, 0), (0, 160)), "at least three"),
    (corners((300, 160), (-150, -160), (-150, 160), (300, -160)), "crosses itself"),
    (corners((300, 0), (300, 160), (50, 160), (50, 0)), "must enclose"),
    (corners((300, 0), (300, 170), (-150, 170), (-150, 0)), "give B = 340"),
    (corners((300, 0), (300, 160, 70), (-150, 160), (-150, 0)), "give at least 80 mm"),
    ({"pin_shoulder": {"start": 120, "angle": 10}}, "cuts into the journal fillet"),
    ({"pin_shoulder": {"start": 330, "angle": 10}}, "past the web's end"),
    ({"journal_shoulder": {"start": 0, "angle": 30}}, "angle = 30 cuts through"),
    ({"oil_bore": {"D_o": 200}}, "oil_bore.D_o = 200 cuts through"),
    ({"oil_bore": {"D_o": 110}}, "leaves the plain part of the pin"),
    ({"oil_bore": BORE | {"offset": 90}}, "oil_bore.offset = 90"),
    ({"oil_bore": BORE | {"offset": 85}}, "oil_bore.R_o = 4: .* runs out of the pin's side"),
    ({"oil_bore": BORE | {"x": 170}}, "oil_bore.R_o = 4: .* leaves the plain part"),
    ({"oil_bore": BORE | {"depth": 3}}, "as deep as the hole"),
    ({"oil_bore": BORE, "D_BH": 194}, "right through the wall"),
    ({"drilling": [axial(245)]}, "breaks through the pin's running surface"),
    ({"drilling": [axial(125, D_o=10)]}, "breaks into journal fillet 1"),
    ({"drilling": [axial(900)]}, "meets no steel"),
    ({"drilling": [axial(200, end={"x": 40, "y": 200})]}, "same point"),
    ({"drilling": [axial(200, end={"x": 200, "psi": 0})]}, "one of the two forms"),
    ({"drilling": [axial(200, end={"on": "pin", "x": 100, "psi": 0})]}, r"drilling\[0\].end.x = 100 is not on the pin"),
    (
        {"oil_bore": BORE, "drilling": [axial(160, D_o=10, end={"on": "pin", "x": 215, "psi": 0})]},
        "runs into one of oil_bore",
    ),
]


@pytest.mark.parametrize(("keys", "message"), REFUSED, ids=[message for _, message in REFUSED])
def test_refused(make, keys, message):
    with pytest.raises(ValidationError, match=message):
        make(**keys)


def test_all_faults_come_at_once(make):
    with pytest.raises(ValidationError) as caught:
        make(D_BH=210, R_G=66, L2=10)
    assert all(f"crank.{name} = " in str(caught.value) for name in ("D_BH", "R_G", "L2"))


def test_deep_recesses_that_do_not_cross_are_valid(make):
    assert make(T_H=45, T_G=40, E=400).crank.S < 0


def test_a_step_file_is_not_held_to_the_parametric_shape(make):
    assert make(step="throw.step", R_G=66, T_H=45, T_G=40).crank.R_G == 66


def test_semi_built_needs_no_journal(make):
    crank = make(construction="semi-built", D_G=None, R_G=None, E=400, T_H=20).crank
    assert (crank.D_G, crank.R_G, crank.webs[0].W_eff) == (200, 12, 72)
    assert not {"D_G", "R_G"} & crank.model_fields_set
    with pytest.raises(ValidationError, match="D_G"):
        make(D_G=None)


SIZES = st.floats(0, 500) | st.sampled_from([0, 1e-300, 12, 80, 100, 200, 230, 1e5])
NAMES = st.sampled_from(["D", "D_G", "E", "W", "B", "R_H", "R_G", "T_H", "T_G", "D_BH", "D_BG", "L1", "L3", "U_H"])
SHAPES = st.sampled_from([None, {"shape": "ellipse"}, {"shape": "tapered", "angle": 10}])


@given(
    st.dictionaries(NAMES, SIZES, max_size=3), SHAPES, st.dictionaries(st.sampled_from(["R_o", "x", "depth"]), SIZES)
)
def test_any_numbers_are_accepted_or_refused_by_key(make, crank, outline, bore):
    try:
        assert make(oil_bore=BORE | bore, outline=outline, **crank).outlets
    except ValidationError as error:
        for each in error.errors():
            assert each["type"] != "value_error" or str(each["ctx"]["error"]).startswith(("crank.", "oil_bore."))


def test_outlets_of_an_inclined_off_centre_bore(make):
    first, second = make(oil_bore=BORE | {"tilt": 20, "offset": 30}).outlets
    half = sqrt(100**2 - 30**2)
    assert first.point == pytest.approx((210 + half * tan(radians(20)), 130, half))
    assert (first.psi, second.psi) == pytest.approx((degrees(asin(0.3)), 180 - degrees(asin(0.3))))
    assert not first.radial


def test_a_drilling_may_start_in_the_air_and_journal_outlets_are_only_noted(make):
    hole = BORE | {"start": {"on": "journal", "x": 10, "psi": 90}, "end": {"on": "pin", "x": 210, "psi": 270}}
    throw = make(drilling=[hole])
    longer = make(drilling=[hole | {"end": {"x": 230, "y": 297.5}}])
    assert [outlet.point for outlet in longer.outlets] == [pytest.approx((210, 260, 0))] == [throw.outlets[0].point]
    assert any("M53 1.3" in warning for warning in geometry_warnings(throw))


@given(st.floats(0, 360))
def test_a_radial_bore_is_nearest_to_where_the_fillet_begins(make, psi):
    assert clearances(make(oil_bore=BORE | {"psi": psi}))[0].distance == pytest.approx(210 - 10 - 157, abs=1e-3)


@given(st.floats(0, 75), st.floats(1, 12))
def test_the_tightest_turn_of_a_rounding_is_that_of_an_ellipse(tilt, R_o):
    """Under a flat surface the ball's centre runs on an ellipse, whose least radius is (D_o / 2 + R_o) · cos(tilt)."""
    flat = Cylinder("pin", 0.0, 1e6, 0.0, (-1e3, 1e3), (-1e3, 1e3))
    bore = place_oil_bore(OilBore(D_o=20, R_o=R_o, tilt=0, depth=500).model_copy(update={"tilt": tilt}), flat)
    assert bore.tightest_turn(bore.mouths[0], R_o) + R_o == pytest.approx((10 + R_o) * cos(radians(tilt)), rel=0.02)


def test_a_rounding_that_folds_over_is_refused_with_one_that_fits(make):
    def drilled(R_o):
        ends = {"start": {"on": "journal", "x": 23, "psi": 138}, "end": {"on": "pin", "x": 272, "psi": 227}}
        crank = {"D": 252, "D_G": 274, "E": 237, "W": 109, "B": 590, "R_H": 11, "R_G": 21, "L1": 162, "L3": 594}
        return make(drilling=[{"D_o": 27.7, "R_o": R_o} | ends], **crank)

    with pytest.raises(ValidationError, match=r"drilling\[0\].R_o = 7.8: .* folds into a crease") as refusal:
        drilled(7.8)
    assert drilled(float(re.search(r"give ([\d.]+) mm or less", str(refusal.value))[1])).outlets


def test_distances_of_a_blind_hole(make):
    hole = {"D_o": 40, "start": {"x": 40, "y": 180, "z": 15}, "end": {"x": 127, "y": 180, "z": 15}}
    pin, journal = clearances(make(drilling=[hole]))[:2]
    assert pin.distance == pytest.approx(hypot(157 - 127, 112 - 45) - 12, abs=1e-3)  # its rim to the arc's centre
    assert journal.distance == pytest.approx(hypot(180, 15) - 20 - 129, abs=1e-3)


def test_which_bores_the_fillet_model_holds(make):
    def reasons(**keys):
        return list(bores_near_fillets(make(**keys)).values())

    assert reasons(oil_bore=BORE | {"x": 191.1}) == []  # 24.1 mm, and 2r = 24
    assert reasons(oil_bore=BORE | {"x": 190.9}) == ["within 2r of a fillet"]
    assert reasons(drilling=[axial(190, purpose="weight")]) == ["weight reduction"]


@pytest.mark.parametrize(
    ("keys", "locations"),
    [
        ({"oil_bore": BORE, "arcs_H": [{"R": 20, "angle": 30}, {}]}, set()),
        ({"oil_bore": BORE | {"depth": 100}, "D_BH": 50}, set()),
        ({"oil_bore": BORE | {"depth": 100}}, {"oil_bore"}),
        ({"oil_bore": BORE | {"tilt": 2}}, {"oil_bore"}),
        ({"web_2": {"U_G": 1}}, {"journal_fillet"}),
        ({"drilling": [axial(190, purpose="weight")]}, {"pin_fillet", "journal_fillet"}),
    ],
)
def test_what_the_formulae_do_not_cover(make, keys, locations):
    assert set(beyond_formulae(make(**keys))) == locations
