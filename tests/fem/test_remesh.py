"""The remedies for a face that gmsh cannot mesh. Expected values: the shoelace formula and the exact volume."""

import os
import re
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from fescf.errors import ComputationError
from fescf.fem.mesh.flat_triangles import fill_border
from fescf.solid.gmsh_process import GmshProcess


def area(corners):
    """Of polygons whose corners lie along the last axis but one."""
    u, v = corners[..., 0], corners[..., 1]
    return (u * np.roll(v, -1, axis=-1) - v * np.roll(u, -1, axis=-1)).sum(axis=-1) / 2


def closed(count, first=0):
    return first + np.c_[np.arange(count), np.roll(np.arange(count), -1)]


@settings(max_examples=30, derandomize=True, deadline=None)
@given(st.lists(st.floats(1, 10), min_size=7, max_size=40))
def test_a_jagged_border_with_a_hole_is_filled_exactly(radii):
    angles = np.linspace(0, 2 * np.pi, len(radii), endpoint=False) + 0.1
    star, hole = np.c_[np.cos(angles), np.sin(angles)] * np.c_[radii], np.array([[0.3, 0], [0, 0.4], [-0.3, -0.2]])
    points, triangles = fill_border(np.vstack([star, hole]), np.vstack([closed(len(star)), closed(3, len(star))]))
    assert np.abs(area(points[triangles])).sum() == pytest.approx(area(star) - area(hole))


def test_a_border_that_crosses_itself_is_not_filled():
    assert fill_border(np.array([[0.0, 0], [2, 1.1], [2, 0], [0, 1]]), closed(4)) is None


def drilled_bar():
    import gmsh

    gmsh.clear()
    occ = gmsh.model.occ
    occ.cut([(3, occ.addCylinder(0, 0, 0, 30, 0, 0, 10))], [(3, occ.addCylinder(15, -20, 3, 0, 40, 0, 2))])
    occ.synchronize()
    gmsh.option.setNumber("Mesh.MeshSizeMax", 1.5)
    return gmsh


def mesh_every_face_again():
    from fescf.fem.mesh import remesh, surface

    gmsh = drilled_bar()
    surface.mesh_surface(surface.FRONTAL)
    done = [remesh.remesh_face(face) and not remesh.has_gaps(face) for _, face in gmsh.model.getEntities(2)]
    surface.run_mesher(3)
    volumes = gmsh.model.mesh.getElementQualities(gmsh.model.mesh.getElementsByType(4)[0], "volume")
    return done, volumes.sum() / gmsh.model.occ.getMass(3, 1)


def mesh_with_a_hopeless_face():
    from unittest.mock import patch

    from fescf.fem.mesh import surface

    gmsh = drilled_bar()
    end = next(tag for _, tag in gmsh.model.getEntities(2) if gmsh.model.occ.getCenterOfMass(2, tag)[0] > 29)
    with patch.object(surface, "_stalled", lambda face: face == end):
        surface.mesh_surface(surface.FRONTAL)


def mesh_a_skin_that_crosses_itself():
    import gmsh

    from fescf.fem.mesh.generate import generate
    from fescf.fem.mesh.part import Part, Sizing
    from fescf.solid.mirrors import Mirrors
    from fescf.solid.sketch import flat_face, joined, sweep_up

    gmsh.clear()
    profile = joined([(0, 0), (0, 10), (20, 10), (20, 8), (18, 8), (18, 10.5), (25, 10.5), (25, 0)])
    gmsh.model.occ.revolve(flat_face(profile, lambda x, r: (x, r, 0)), 0, 0, 0, 1, 0, 0, 2 * np.pi)
    sweep_up()
    gmsh.model.occ.synchronize()
    generate(Part(25, (12, 0, 0), Mirrors(), {}, 8000, 4, (), (), ()), Sizing(), hxt=False)


@pytest.fixture(scope="module")
def child(tmp_path_factory):
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("PYTHONPATH", str(Path(__file__).parent), prepend=os.pathsep)
        patch.setenv("TMPDIR", str(tmp_path_factory.mktemp("pictures")))
        process = GmshProcess()
    with process:
        yield process


def test_faces_with_seams_and_holes_are_meshed_without_gmsh(child):
    done, volume = child.call("test_remesh:mesh_every_face_again")
    assert done == [True] * 4
    assert volume == pytest.approx(1, abs=0.005)


def test_a_face_that_defeats_every_remedy_is_located_and_drawn(child):
    with pytest.raises(ComputationError, match=r"20 mm wide, about x = 30\.0") as error:
        child.call("test_remesh:mesh_with_a_hopeless_face")
    picture = ElementTree.parse(re.search(r"marked in (.*)", str(error.value))[1])
    assert sum(each.get("stroke") == "red" for each in picture.findall("{*}polyline")) == 3


def test_faces_that_cross_are_located_and_drawn(child):
    with pytest.raises(ComputationError, match=r"crosses or touches another at \(18, .*marked in .*face\.svg"):
        child.call("test_remesh:mesh_a_skin_that_crosses_itself")
