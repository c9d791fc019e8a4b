"""The search of the whole skin for notches that the rule does not assess."""

import math
from types import SimpleNamespace

import gmsh
import numpy as np
import pytest

from fescf import load_case
from fescf.case.fem import FemSettings
from fescf.case.throw import Throw
from fescf.errors import MeshError
from fescf.fem import other_notches
from fescf.fem.analysis import analyse
from fescf.fem.post.skin import find_creases, hollow_curvature
from fescf.solid.export import export_step

pytestmark = pytest.mark.slow
# A long journal, and wide fillets that are quick to solve.
CRANK = {"D": 54, "D_G": 66, "E": 45, "W": 30, "B": 96, "R_H": 7, "R_G": 7, "L1": 100, "L3": 270}
SETTINGS = FemSettings(max_refinements=0)


@pytest.fixture(scope="module")
def grooved(tmp_path_factory):
    """grooved(tool) is the throw with that ring cut out of both journals, 40 mm from their centre lines."""
    folder = tmp_path_factory.mktemp("grooved")
    export_step(Throw(crank=CRANK), folder / "plain.step")

    def make(name, tool):
        gmsh.initialize(readConfigFiles=False, interruptible=False)
        try:
            gmsh.option.setNumber("General.Terminal", 0)
            occ = gmsh.model.occ
            solid = occ.importShapes(str(folder / "plain.step"))
            occ.cut(solid, [*tool(occ, 40), *tool(occ, 230)])
            occ.synchronize()
            gmsh.write(str(folder / f"{name}.step"))
        finally:
            gmsh.finalize()
        (folder / f"{name}.toml").write_text(f'[crank]\nstep = "{name}.step"\nL1 = 100\nL3 = 270\n')
        return load_case(folder / f"{name}.toml").throw

    return make


def half_round(radius):
    return lambda occ, x: [(3, occ.addTorus(x, 0, 0, 33, radius, zAxis=[1, 0, 0]))]


def square(occ, x):
    return occ.cut([(3, occ.addCylinder(x - 3, 0, 0, 6, 0, 0, 40))], [(3, occ.addCylinder(x - 4, 0, 0, 8, 0, 0, 29))])[
        0
    ]


@pytest.fixture(scope="module")
def deep_groove(grooved):
    return grooved("deep", half_round(6))


def test_a_groove_that_rivals_the_fillets_is_resolved_and_reported(deep_groove):
    """Roark's table 17.1 gives K for a U-notch in a shaft under torsion; here h/r = 1."""
    fe = analyse(deep_groove, SETTINGS, ["fillets"])
    (notch,) = fe.other_notches
    assert notch.resolved and notch.radius == pytest.approx(6, rel=0.05) and notch.diameter == 66
    assert notch.position[0] == pytest.approx(40, abs=1.5)
    share = 12 / 66
    K = 2.0 - 3.394 * share + 4.231 * share**2 - 1.837 * share**3
    assert notch.torsion == pytest.approx(K * 1e3 / (math.pi * 54**3 / 16), rel=0.04)
    (reservation,) = fe.reservations
    assert f"a notch of about {notch.radius:g} mm radius on journal 1" in reservation and "torsion" in reservation


def test_a_suspect_that_cannot_be_resolved_is_still_reported(deep_groove, monkeypatch):
    def failing(*arguments):
        raise MeshError("Two facets intersect.")

    monkeypatch.setattr("fescf.fem.resolve_sites.order_single_mesh", failing)
    fe = analyse(deep_groove, FemSettings(size_factor=2, max_refinements=0), ["fillets"])
    assert not fe.other_notches[0].resolved
    assert "roughly" in fe.reservations[0] and "Two facets intersect." in fe.reservations[0]


def test_a_sharp_inner_corner_is_a_reservation_without_a_further_solve(grooved):
    stages = []
    settings = FemSettings(size_factor=1.5, max_refinements=0)
    fe = analyse(grooved("square", square), settings, ["fillets"], progress=stages.append)
    corners = [notch for notch in fe.other_notches if notch.radius is None]
    assert sorted(round(notch.position[0]) for notch in corners) == [37, 43]
    assert any("a sharp inner corner on journal 1" in each and "1 more" in each for each in fe.reservations)
    assert not any("Other notches" in stage for stage in stages)


@pytest.mark.parametrize("name", ["medium-speed", "recessed-bored", "two-stroke"])
def test_an_ordinary_throw_has_no_suspect(solved, case_file, child, name):
    throw, model = load_case(case_file(name)).throw, solved(name).models[0]
    part = child.call("fescf.fem.mesh.throw:prepare", throw, "fillets", True, {})
    searched = other_notches.SearchedModel(model, part, mesher_for=None)  # a second solve would fail on it
    assert other_notches.find_rivals(throw, SETTINGS, [searched], treated=False, progress=pytest.fail) == []


def test_the_skin_gives_a_fillets_radius_and_no_inner_corner(solved):
    mesh = solved("medium-speed").models[0].mesh
    in_fillet = np.isin(mesh.faces["skin"], mesh.notches[0].triangles).all(axis=1)
    assert np.median(1 / hollow_curvature(mesh)[in_fillet]) == pytest.approx(12, rel=0.02)
    assert find_creases(mesh).turn == pytest.approx(-90, abs=3)  # the rims of the webs


@pytest.mark.parametrize(("y", "resolved", "merged"), [(31, False, True), (31, True, False), (40, False, False)])
def test_only_an_unresolved_peak_beside_a_sharp_corner_counts_as_that_corner(y, resolved, merged):
    notch = SimpleNamespace(position=(20, y, 0), resolved=resolved)
    assert other_notches._is_part_of(notch, np.array([[20.0, 30, 0], [20, 30, 5]]), D=54) == merged
