"""Outlets that are sharp, chamfered or in a journal, against NGSolve and Peterson."""

import pytest

from fescf.case.fem import FemSettings
from fescf.case.throw import Throw
from fescf.errors import MeshError
from fescf.fem import analysis
from fescf.fem.analysis import analyse
from fescf.fem.mesh import budget

pytestmark = pytest.mark.slow
CAR = {"D": 54, "D_G": 66, "E": 45, "W": 22, "B": 88, "R_H": 3, "R_G": 3.5, "L1": 26, "L3": 104}
QUICK = FemSettings(size_factor=2, max_refinements=0)


@pytest.mark.parametrize(
    ("keys", "word", "gamma_B", "gamma_T"),
    [({}, "sharp", 3.004, 4.007), ({"C_o": 1.4}, "chamfered", 3.204, 4.170)],
    ids=["sharp", "countersunk"],
)
def test_an_outlet_with_edges_matches_ngsolve_and_is_a_reservation(keys, word, gamma_B, gamma_T):
    """NGSolve of order 3, on the same pin and hole between webs of the same width."""
    fe = analyse(Throw(crank=CAR, oil_bore={"D_o": 5} | keys), FemSettings(), ["oil_bores"])
    assert fe.converged and not fe.warnings
    assert (fe.factors.gamma_B.value, fe.factors.gamma_T.value) == pytest.approx((gamma_B, gamma_T), rel=0.03)
    assert fe.models[0].mesh.notches[0].radius.max() == 2.5
    (reservation,) = fe.reservations
    assert f"oil_bore has a {word} outlet" in reservation and "Appendix VI" in reservation


def test_a_countersink_with_rounded_edges_is_no_reservation():
    fe = analyse(Throw(crank=CAR, oil_bore={"D_o": 5, "C_o": 1.4, "R_o": 1}), QUICK, ["oil_bores"])
    assert not fe.reservations and set(fe.models[0].mesh.notches[0].radius) == {1.0, 2.5}


def test_an_edge_break_too_small_for_the_rule_is_meshed_by_the_hole():
    """It is all but a sharp outlet, for which NGSolve gives γ_B = 3.004."""
    throw = Throw(crank=CAR, oil_bore={"D_o": 5, "R_o": 0.05})
    fe = analyse(throw, FemSettings(max_unknowns=150_000, max_refinements=0), ["oil_bores"])
    assert fe.factors.gamma_B.value == pytest.approx(3.004, rel=0.03)
    assert "R_o = 0.05 mm is too small" in fe.reservations[0]


def test_a_journals_outlet_has_the_factors_of_a_hole_in_a_bar():
    """Far from the web it is a plain bar: for d/D = 0.1, NGSolve gives 3.92 in torsion."""
    ends = {"start": {"on": "journal", "x": 0, "psi": 0}, "end": {"on": "journal", "x": 0, "psi": 180}}
    throw = Throw(crank=CAR | {"L1": 100, "L3": 252}, drilling=[{"D_o": 6.6, "mirror": True} | ends])
    (alike,) = analysis._alike_journals(throw)
    with analysis.Mesher(analysis.PREPARE_JOURNAL, alike[0]) as mesher:
        outlets = list(
            analysis.journal_outlets(alike, analysis.order_single_mesh(mesher, analysis.Sizing(), FemSettings()))
        )
    assert [(round(each.point[0]), each.psi) for each in outlets] == [(0, 0), (0, 180), (252, 0), (252, 180)]
    for outlet in outlets:
        assert outlet.gamma_T.value == pytest.approx(3.92, rel=0.03) and outlet.gamma_T.criteria_met
        assert outlet.gamma_T.position == pytest.approx(outlet.point, abs=5)


def test_a_failure_at_the_outlets_leaves_alpha_and_beta(monkeypatch):
    solve = analysis.solve_comparison

    def failing(job, *arguments):
        if job.purpose == "oil_bores":
            raise MeshError("Two facets intersect.")
        return solve(job, *arguments)

    def short_of_memory(*arguments):
        raise budget.MemoryShortage("Only 0.1 GB is free.")

    monkeypatch.setattr(analysis, "solve_comparison", failing)
    monkeypatch.setattr(analysis, "order_single_mesh", short_of_memory)
    ends = {"start": {"on": "journal", "x": 0, "psi": 0}, "end": {"on": "journal", "x": 0, "psi": 180}}
    fe = analyse(Throw(crank=CAR, oil_bore={"D_o": 5}, drilling=[{"D_o": 4} | ends]), QUICK)
    assert fe.gamma_missing == "Two facets intersect." and fe.factors.gamma_T is None
    assert fe.factors.alpha_B.value == pytest.approx(2.411, rel=0.04)  # NGSolve
    assert fe.passing and "An outlet in a journal has no γ. Only 0.1 GB is free." in fe.warnings
