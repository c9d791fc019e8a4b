"""What the shape does to the factors."""

import pytest

from fescf.case.fem import FemSettings
from fescf.fem.analysis import analyse

pytestmark = pytest.mark.slow


def alpha_B(throw):
    """Twice the rule's element size is enough to compare like with like."""
    return analyse(throw, FemSettings(size_factor=2.0, max_refinements=0), ("fillets",)).factors.alpha_B.value


def test_two_equal_radii_are_one_radius(make, solved):
    assert alpha_B(make(arcs_H=[{"angle": 40}, {}])) == pytest.approx(
        solved("medium-speed").factors.alpha_B.value, rel=0.02
    )


def test_a_throw_whose_faces_touch_has_the_factors_of_one_whose_faces_are_just_clear(make):
    """B = D + 2R, D = D_G and S = 0 at once, and T = R at the pin."""
    touching = {"D_G": 200, "R_H": 24, "R_G": 24, "B": 248, "E": 200, "T_H": 24}
    clear = touching | {"D_G": 200.6, "B": 249.3, "E": 199.8, "T_H": 23.8}
    assert alpha_B(make(**touching)) == pytest.approx(alpha_B(make(**clear)), rel=0.02)


def test_a_drilling_moved_toward_the_fillet_raises_the_factor(make):
    def drilled(y):
        ends = {"start": {"x": 100, "y": y}, "end": {"x": 320, "y": y}}
        return make(drilling=[{"purpose": "weight", "D_o": 40} | ends])

    assert alpha_B(drilled(85)) > 1.03 * alpha_B(drilled(160))
