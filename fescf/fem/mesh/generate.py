"""Meshing the part that gmsh holds."""

import pkgutil
import re
from typing import Any, NamedTuple

import gmsh
import numpy as np

from fescf.errors import ComputationError, MeshError
from fescf.fem.mesh.ears import flip_ears
from fescf.fem.mesh.face_picture import whereabouts
from fescf.fem.mesh.finish import finish
from fescf.fem.mesh.middles import edge_middles
from fescf.fem.mesh.part import Part, Sizing
from fescf.fem.mesh.size_field import set_size_field
from fescf.fem.mesh.split import LinearMesh
from fescf.fem.mesh.surface import DELAUNAY, FRONTAL, MESH_ADAPT, MesherFault, mesh_surface, run_mesher
from fescf.fem.results import Mesh

_TRIANGLE, _TETRAHEDRON = 2, 4
_DELAUNAY_3D, _HXT = 1, 10
_HXT_SIZE = 0.85  # HXT leaves its elements this much larger than the other algorithm does
_OPTIONS = {
    "Mesh.MeshSizeFromPoints": 0,
    "Mesh.MeshSizeFromCurvature": 0,
    "Mesh.MeshSizeExtendFromBoundary": 0,
    "Mesh.MinimumCirclePoints": 10,
    "Mesh.LcIntegrationPrecision": 1e-4,
}


class _Algorithms(NamedTuple):
    surface: int  # gmsh's algorithms
    volume: int
    nudge: float  # of all sizes


# Each is tried when the one before has failed.
_RECIPES = (
    _Algorithms(FRONTAL, _HXT, 1.0),
    _Algorithms(FRONTAL, _HXT, 0.98),
    _Algorithms(FRONTAL, _DELAUNAY_3D, 0.97),
    _Algorithms(DELAUNAY, _DELAUNAY_3D, 0.93),
    _Algorithms(MESH_ADAPT, _DELAUNAY_3D, 0.85),
)


_built: list[Part] = []  # the part that gmsh holds


def build_part(builder: str, *arguments: Any) -> Part:
    """Run `module:name(*arguments)`, and keep its part, so that meshes can be ordered before it is known."""
    _built[:] = [pkgutil.resolve_name(builder)(*arguments)]
    return _built[0]


def mesh_built_part(sizing: Sizing, hxt: bool) -> Mesh:
    """As `generate`."""
    return generate(_built[0], sizing, hxt)


def generate(part: Part, sizing: Sizing, hxt: bool = True) -> Mesh:
    """A valid mesh of curved tetrahedra, or a MeshError. Without `hxt`, only by the slower algorithm."""
    for option, value in _OPTIONS.items():
        gmsh.option.setNumber(option, value)
    # HXT spends long on poor elements that it cannot improve, and a coarse mesh has many.
    gmsh.option.setNumber("Mesh.OptimizeThreshold", 0.3 if sizing.scale <= 1 else 0.22)
    vertices = set(gmsh.model.getEntities(0))
    failures = []
    try:
        set_size_field(part, sizing)
        for recipe in (each for each in _RECIPES if hxt or each.volume != _HXT):
            gmsh.model.mesh.clear()
            try:
                return finish(_raw_mesh(recipe), part, sizing)
            except Exception as error:
                if type(error) not in (Exception, ComputationError, MesherFault):  # gmsh raises bare Exceptions
                    raise
                failures.append(error)
        raise MeshError(_explained(failures))
    finally:
        gmsh.model.mesh.clear()
        gmsh.model.mesh.removeEmbedded(gmsh.model.getEntities(2), 0)
        gmsh.model.removeEntities(sorted(set(gmsh.model.getEntities(0)) - vertices))


def _explained(failures: list[Exception]) -> str:
    """HXT names no place, so a later algorithm's failure may say more."""
    for failure in failures:
        if isinstance(failure, MesherFault) and failure.faces:
            found = re.search(r"intersection (\(.*\))", str(failure))
            place = f" at {found[1].replace(',', ', ')} mm" if found else ""
            return (
                f"The solid could not be meshed, as a face crosses or touches another{place}: "
                f"{whereabouts(failure.faces[0])}. Look there for a sliver or a thin wall, and mend it in CAD."
            )
    return f"The solid could not be meshed ({failures[0]}). Look for slivers or thin walls in it."


def _raw_mesh(recipe: _Algorithms) -> LinearMesh:
    mesh = gmsh.model.mesh
    gmsh.option.setNumber("Mesh.MeshSizeFactor", recipe.nudge)
    mesh_surface(recipe.surface)
    flip_ears()
    gmsh.option.setNumber("Mesh.Algorithm3D", recipe.volume)
    gmsh.option.setNumber("Mesh.MeshSizeFactor", recipe.nudge * (_HXT_SIZE if recipe.volume == _HXT else 1.0))
    run_mesher(3)
    volumes = gmsh.model.getEntities(3)
    tets = [mesh.getElementsByType(_TETRAHEDRON, tag)[1] for _, tag in volumes]
    if not all(len(each) for each in tets):
        raise ComputationError("a volume was left empty")
    tags, coordinates, _ = mesh.getNodes(returnParametricCoord=False)
    points = np.zeros((int(tags.max()) + 1, 3))
    points[tags] = coordinates.reshape(-1, 3)
    faces = [tag for _, tag in gmsh.model.getEntities(2)]
    triangles = {face: mesh.getElementsByType(_TRIANGLE, face)[1].reshape(-1, 3).astype(np.int32) for face in faces}
    return LinearMesh(
        points,
        np.concatenate(tets).reshape(-1, 4).astype(np.int32),
        np.vstack([*triangles.values()]),
        edge_middles(points, triangles),
        np.repeat(faces, [len(each) for each in triangles.values()]),
    )
