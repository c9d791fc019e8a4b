"""Meshing the part that gmsh holds."""

from collections.abc import Sequence
from itertools import count

import gmsh
import numpy as np

from fescf.errors import ComputationError, MeshError
from fescf.fem.mesh.finish import finish
from fescf.fem.mesh.middles import edge_middles
from fescf.fem.mesh.part import FAR_GROWTH, Part, Sizing
from fescf.fem.mesh.split import LinearMesh
from fescf.fem.mesh.surface import DELAUNAY, FRONTAL, MESH_ADAPT, add_marker, mesh_surface, run_mesher
from fescf.fem.results import Mesh

_TRIANGLE, _TETRAHEDRON = 2, 4
_OPTIONS = {
    "Mesh.MeshSizeFromPoints": 0,
    "Mesh.MeshSizeFromCurvature": 0,
    "Mesh.MeshSizeExtendFromBoundary": 0,
    "Mesh.MinimumCirclePoints": 10,
    "Mesh.LcIntegrationPrecision": 1e-4,
}
# Surface algorithm, volume algorithm and a nudge of all sizes. Each is tried when the one before has failed.
_RECIPES = ((FRONTAL, 1, 1.0), (FRONTAL, 10, 0.97), (DELAUNAY, 1, 0.93), (MESH_ADAPT, 1, 0.85))


def generate(part: Part, sizing: Sizing) -> Mesh:
    """A valid mesh of curved tetrahedra, or a ComputationError."""
    for option, value in _OPTIONS.items():
        gmsh.option.setNumber(option, value)
    vertices = set(gmsh.model.getEntities(0))
    _set_size_field(part, sizing)
    failures = []
    try:
        for surface, volume, nudge in _RECIPES:
            gmsh.option.setNumber("Mesh.Algorithm3D", volume)
            gmsh.option.setNumber("Mesh.MeshSizeFactor", nudge)
            gmsh.model.mesh.clear()
            try:
                return finish(_raw_mesh(surface), part, sizing)
            except Exception as error:
                if type(error) not in (Exception, ComputationError):  # gmsh raises bare Exceptions
                    raise
                failures.append(error)
        raise MeshError(f"The solid could not be meshed ({failures[0]}). Look for slivers or thin walls in it.")
    finally:
        gmsh.model.mesh.clear()
        gmsh.model.mesh.removeEmbedded(gmsh.model.getEntities(2), 0)
        gmsh.model.removeEntities(sorted(set(gmsh.model.getEntities(0)) - vertices))


def _set_size_field(part: Part, sizing: Sizing) -> None:
    field = gmsh.model.mesh.field
    for tag in field.list():
        field.remove(tag)
    largest = part.largest * sizing.scale
    gmsh.option.setNumber("Mesh.MeshSizeMax", largest)

    def add(kind: str, **options: float | Sequence[int]) -> int:
        tag = field.add(kind)
        for name, value in options.items():
            (field.setNumbers if isinstance(value, Sequence) else field.setNumber)(tag, name, value)
        return int(tag)

    groups: dict[tuple[float, float, float], list[int]] = {}
    scaled = [(seeds, sizing.scale) for seeds in part.seeds] + [(seeds, 1.0) for seeds in sizing.seeds]
    tags_left = count(max(tag for _, tag in gmsh.model.getEntities(0)) + 1)
    for seeds, scale in scaled:
        key = (float(f"{seeds.size * scale:.5g}"), float(f"{seeds.reach + seeds.depth:.5g}"), seeds.growth * scale)
        groups.setdefault(key, []).extend(add_marker(point, next(tags_left)) for point in seeds.points.tolist())
    fields = []
    for (size, reach, growth), tags in groups.items():
        if size < largest:
            distance, far = add("Distance", PointsList=tags), reach + (largest - size) / growth
            fields.append(add("Threshold", InField=distance, SizeMin=size, SizeMax=largest, DistMin=reach, DistMax=far))
    for zone in part.webs:
        size = min(sizing.in_web(zone), largest)
        box = dict(zip(("XMin", "YMin", "ZMin", "XMax", "YMax", "ZMax"), zone.low + zone.high, strict=True))
        fields.append(add("Box", VIn=size, VOut=largest, Thickness=(largest - size) / FAR_GROWTH / sizing.scale, **box))
    field.setAsBackgroundMesh(add("Min", FieldsList=fields) if fields else 0)


def _raw_mesh(surface_algorithm: int) -> LinearMesh:
    mesh = gmsh.model.mesh
    mesh_surface(surface_algorithm)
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
