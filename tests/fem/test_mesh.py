"""The mesher: valid elements, true geometry, and checks that can fail."""

import math
from dataclasses import replace

import gmsh
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from fescf import load_case
from fescf.errors import ComputationError
from fescf.fem.mesh.checks import check_layers, check_size, check_web
from fescf.fem.mesh.ears import without_ears
from fescf.fem.mesh.jacobian import LEAST_RATIO, jacobian_ratios, mesh_volume, untangle
from fescf.fem.mesh.layer import insert_layer
from fescf.fem.mesh.mesher import GENERATE, Mesher
from fescf.fem.mesh.part import Sizing, WebZone
from fescf.fem.mesh.split import LinearMesh, split_edges
from fescf.fem.mesh.surface import run_mesher
from fescf.fem.mesh.topology import TET_EDGES, TET_FACES, TRIANGLE_EDGES, area_vectors, unit, volumes
from fescf.fem.results import Mesh, NotchSurface
from fescf.fem.solver.element import QUADRATIC, gradients
from fescf.fem.solver.supports import nodal_areas
from fescf.solid.gmsh_process import GmshProcess
from fescf.solid.mirrors import Mirrors

REFERENCE_TET = QUADRATIC.doflocs
ONE_TET = np.arange(10, dtype=np.int32)[None]


def slab(depths, step):
    """A block of 6 × 6 columns of side `step` under the plane x = 0, cut into layers at `depths`."""
    grid = np.stack(np.meshgrid(depths, np.arange(7) * step, np.arange(7) * step, indexing="ij"), axis=-1)
    number = np.arange(grid.size // 3, dtype=np.int32).reshape(grid.shape[:3])
    tets = []
    for corner in np.ndindex(len(depths) - 1, 6, 6):
        for axes in ((0, 1, 2), (0, 2, 1), (1, 0, 2), (1, 2, 0), (2, 0, 1), (2, 1, 0)):
            path = np.cumsum([corner, *np.eye(3, dtype=int)[list(axes)]], axis=0)
            tets.append(number[tuple(path.T)])
    points, tets = grid.reshape(-1, 3).astype(float), np.array(tets)
    tets[volumes(points, tets) < 0] = tets[volumes(points, tets) < 0][:, [0, 2, 1, 3]]
    sides = tets[:, TET_FACES[:, :3]].reshape(-1, 3)
    top = sides[(points[sides, 0] == 0).all(axis=1)]
    notch = NotchSurface("top", "pin_fillet", 0, top, np.full(len(top), 10.0), (0, 0, 0), (1, 0, 0), (0, 1, 0), None)
    return Mesh(points, tets, 1.0, (0, 0, 0), Mirrors(), {}, (notch,))


@pytest.mark.parametrize(
    ("depths", "met"), [([0, 2, 6, 13, 30], [True] * 3), ([0, 3, 6, 15, 30], [False, True, False])]
)
def test_the_layer_check_measures_layers_of_known_thickness(depths, met):
    mesh = slab(depths, 1.0)
    findings = check_layers(mesh.points, mesh.tets, mesh.notches[0], np.ones(72, dtype=bool))
    assert [finding.check.value for finding in findings] == pytest.approx(np.diff(depths)[:3] / 10)
    assert [finding.check.met for finding in findings] == met


@pytest.mark.parametrize(("step", "met"), [(1.7, True), (1.8, False)])
def test_the_size_check_takes_the_longest_edge(step, met):
    mesh = slab([0, 1], step)
    check = check_size(mesh.points, mesh.notches[0], np.ones(72, dtype=bool)).check
    assert (check.value, check.met) == (pytest.approx(step * math.sqrt(2) / 10), met)


@pytest.mark.parametrize("count", [5, 7])
def test_the_web_check_counts_layers_of_elements(count):
    check = check_web(slab(np.linspace(0, 6, count + 1), 1.0), WebZone((0, 0, 0), (6, 6, 6)), "web")
    assert (check.value, check.met) == (pytest.approx(count), count >= 6)


@settings(max_examples=8)
@given(st.integers(0, 10_000))
def test_splitting_edges_keeps_the_volume_and_leaves_no_hanging_node(seed):
    mesh = slab([0, 1, 2], 1.0)
    top = mesh.notches[0].triangles
    before = LinearMesh(mesh.points, mesh.tets, top, mesh.points[top[:, TRIANGLE_EDGES]].mean(axis=2), np.ones(72, int))
    after = split_edges(before, np.random.default_rng(seed).choice(mesh.tets[:, TET_EDGES].reshape(-1, 2), 150))
    assert volumes(after.points, after.tets).min() > 0
    assert volumes(after.points, after.tets).sum() == pytest.approx(72)
    sides, uses = np.unique(np.sort(after.tets[:, TET_FACES[:, :3]].reshape(-1, 3)), axis=0, return_counts=True)
    assert np.linalg.norm(area_vectors(after.points, sides[uses == 1]), axis=1).sum() == pytest.approx(2 * 36 + 4 * 12)
    assert area_vectors(after.points, after.triangles).sum(axis=0) == pytest.approx([-36, 0, 0])
    assert after.middles == pytest.approx(after.points[after.triangles[:, TRIANGLE_EDGES]].mean(axis=2))


@given(st.integers(0, 10_000))
def test_the_jacobian_bound_never_flatters_an_element(seed):
    """Against the Jacobian sampled with scikit-fem's shape functions."""
    rng = np.random.default_rng(seed)
    points = REFERENCE_TET + np.vstack([np.zeros((4, 3)), rng.normal(scale=0.08, size=(6, 3))])
    places = np.vstack([rng.dirichlet([0.3] * 4, 300)[:, :3], REFERENCE_TET])
    sampled = np.linalg.det(np.einsum("qad,ai->qid", gradients(QUADRATIC, places.T), points))
    assert max(jacobian_ratios(points, ONE_TET)[0], 0) <= max(sampled.min() / sampled.max(), 0) + 1e-12


def test_an_inverted_element_is_mended_or_refused():
    points = REFERENCE_TET.copy()
    points[4] += [0, 0.4, 0.4]
    assert jacobian_ratios(points, ONE_TET)[0] < 0
    assert jacobian_ratios(untangle(points, ONE_TET), ONE_TET)[0] >= LEAST_RATIO
    with pytest.raises(ComputationError, match="inverted"):
        untangle(REFERENCE_TET * [1, 1, -1], ONE_TET)


def test_coarse_elements_keep_the_shape_of_a_bore(coarse):
    """They are mended from inside, so the volume stays that of a quarter tube."""
    assert mesh_volume(coarse.points, coarse.tets) == pytest.approx(math.pi * (50**2 - 30**2) * 250 / 2, rel=0.002)
    assert jacobian_ratios(coarse.points, coarse.tets).min() >= LEAST_RATIO


@pytest.mark.parametrize(("sag", "count"), [(0.01, 2), (0.2, 1)])
def test_an_edge_is_not_split_where_that_would_invert_a_flat_element(sag, count):
    points = np.array([[0, 0, 0], [1, 0, 0], [0, 1, 0], [0.3, 0.3, 0.05]])
    top = np.array([[0, 2, 1]], dtype=np.int32)
    middles = points[top[:, TRIANGLE_EDGES]].mean(axis=2) + np.array([0, 0, sag])
    after = split_edges(LinearMesh(points, ONE_TET[:, :4], top, middles, np.ones(1, int)), np.array([[0, 1]]))
    assert len(after.tets) == count and volumes(after.points, after.tets).min() > 0


def test_no_layer_is_sought_under_an_element_that_is_inside_out():
    mesh = slab([0, 1, 2], 1.0)
    mesh.tets[-1] = mesh.tets[-1, [0, 2, 1, 3]]
    with pytest.raises(ComputationError, match="inside out"):
        insert_layer(mesh.points, mesh.tets, mesh.notches[0].triangles, mesh.points[:, 0] == 0, mesh.points > -1)


def test_an_ear_in_the_plane_of_a_rim_is_turned_onto_the_cylinder():
    angles = np.radians([-20, 0, 20, 0])
    points = np.column_stack([[0, 0, 0, 0.5], np.cos(angles), np.sin(angles)])
    mended = without_ears(points, np.array([[0, 1, 2], [0, 2, 3]], dtype=np.int32))
    assert sorted(map(sorted, mended.tolist())) == [[0, 1, 3], [1, 2, 3]]
    assert (unit(area_vectors(points, mended))[:, 1] > 0.98).all()
    assert (without_ears(points, mended) == mended).all()


def test_an_ear_without_area_on_a_straight_rim_is_turned():
    points = np.array([[0, 0, 0], [1, -1e-12, 0], [2, 0, 0], [1, 1, 0]])
    mended = without_ears(points, np.array([[0, 1, 2], [0, 2, 3]], dtype=np.int32))
    assert area_vectors(points, mended)[:, 2] == pytest.approx([0.5, 0.5])


def test_a_crash_of_the_fast_mesher_leads_to_the_next(monkeypatch):
    start = GmshProcess.start

    def crashing(child, function, *arguments, **options):
        fast = function.endswith("mesh_built_part") and arguments[1]
        return start(child, "os:abort") if fast else start(child, function, *arguments, **options)

    monkeypatch.setattr(GmshProcess, "start", crashing)
    with Mesher("fescf.fem.verify.shapes:block", 100.0) as mesher:
        mesh = mesher.order(Sizing())()
    assert mesh_volume(mesh.points, mesh.tets) == pytest.approx(1e6)


def test_a_large_mesh_is_the_same_beside_another_as_after_it(monkeypatch):
    monkeypatch.setattr("fescf.fem.mesh.mesher._LARGE", 0)
    monkeypatch.setattr("fescf.fem.mesh.mesher.cores", lambda: 2)
    with Mesher("fescf.fem.verify.shapes:shaft", 100.0, 60.0) as mesher:
        mesher.order(Sizing(2.5))
        beside = mesher.order(Sizing())()
    with Mesher("fescf.fem.verify.shapes:shaft", 100.0, 60.0) as mesher:
        monkeypatch.setattr("fescf.fem.mesh.mesher.cores", lambda: 1)
        mesher.order(Sizing(2.5))
        after = mesher.order(Sizing())()
    assert np.array_equal(beside.points, after.points) and np.array_equal(beside.tets, after.tets)


@pytest.mark.slow
def test_a_short_recess_wall_is_meshed_on_its_cylinder(child, case_file):
    """gmsh leaves a fan of chords there unless it is caught. The wall's area is a closed form."""
    part = child.call("fescf.fem.mesh.throw:prepare", load_case(case_file("two-stroke")).throw, "fillets", True, {})
    mesh = child.call(GENERATE, part, Sizing())
    skin = mesh.faces["skin"]
    radius = np.hypot(mesh.points[skin, 1] - 1200, mesh.points[skin, 2])
    wall = skin[(np.abs(radius - 456) < 0.5).all(axis=1) & (mesh.points[skin, 0] > 550.9).all(axis=1)]
    assert nodal_areas(mesh.points, wall).sum() == pytest.approx(math.pi * 456 * 14, 0.005)


def test_a_mesh_of_the_wrong_volume_is_refused(child):
    part = child.call("fescf.fem.verify.shapes:block", 100.0)
    with pytest.raises(ComputationError, match="volume differs"):
        child.call(GENERATE, replace(part, volume=1.05 * part.volume), Sizing())


@pytest.mark.slow
def test_the_fillet_nodes_lie_on_the_true_torus(solved):
    mesh = solved("medium-speed").models[0].mesh
    x, y, z = mesh.points[np.unique(mesh.notches[0].triangles)].T
    assert np.hypot(x - (105 + 40 + 12), np.hypot(y - 160, z) - 112) == pytest.approx(12, abs=0.002)
    assert jacobian_ratios(mesh.points, mesh.tets).min() >= LEAST_RATIO


def test_gmsh_meshes_again_after_an_error():
    gmsh.initialize(readConfigFiles=False, interruptible=False)
    try:
        model = gmsh.model
        model.occ.addBox(0, 0, 0, 1, 1, 1)
        model.occ.addBox(0.5, 0.4, 0.3, 1, 1, 1)
        model.occ.synchronize()
        model.removeEntities(model.getEntities(3))
        model.geo.addVolume([model.geo.addSurfaceLoop([tag for _, tag in model.getEntities(2)])])
        model.geo.synchronize()
        with pytest.raises(ComputationError, match=r"intersect|No elements"):  # by the version of gmsh
            run_mesher(3)
        model.add("box")
        model.occ.addBox(0, 0, 0, 1, 1, 1)
        model.occ.synchronize()
        run_mesher(3)
        tets = model.mesh.getElements(3)[1][0]
        assert model.mesh.getElementQualities(tets, "volume").sum() == pytest.approx(1)
    finally:
        gmsh.finalize()
