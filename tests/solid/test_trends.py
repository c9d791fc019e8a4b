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


def test_a_drilling_moved_toward_the_fillet_raises_the_factor(make):
    def drilled(y):
        ends = {"start": {"x": 100, "y": y}, "end": {"x": 320, "y": y}}
        return make(drilling=[{"purpose": "weight", "D_o": 40} | ends])

    assert alpha_B(drilled(85)) > 1.03 * alpha_B(drilled(160))
