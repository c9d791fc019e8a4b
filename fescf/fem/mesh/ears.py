"""Mending the triangles that gmsh sometimes spans between three successive nodes of a face's rim.

On a cylinder such an "ear" lies in the plane of the rim, across the surface and on top of the triangles of the flat
face there. No volume can then be meshed. Along a straight rim it has no area, and the element on it no volume.
"""

import gmsh
import numpy as np

from fescf.arrays import Floats, Ints
from fescf.fem.mesh.topology import TRIANGLE_EDGES, area_vectors, edge_keys, unit

_TRIANGLE = 2
_ALIGNED = 0.5  # the cosine between the normals of neighbouring triangles
_NO_AREA = 1e-4  # of the neighbour's


def flip_ears() -> None:
    """In gmsh's surface mesh."""
    mesh = gmsh.model.mesh
    tags, coordinates, _ = mesh.getNodes(returnParametricCoord=False)
    points = np.zeros((int(tags.max()) + 1, 3))
    points[tags] = coordinates.reshape(-1, 3)
    for _, face in gmsh.model.getEntities(2):
        elements, nodes = mesh.getElementsByType(_TRIANGLE, face)
        before = nodes.reshape(-1, 3).astype(np.int32)
        after = without_ears(points, before)
        if (changed := (after != before).any(axis=1)).any():
            mesh.removeElements(2, face, elements[changed])
            mesh.addElementsByType(face, _TRIANGLE, [], after[changed].ravel())


def without_ears(points: Floats, triangles: Ints) -> Ints:
    """The triangles of one face, with the edge between each faulty ear and its neighbour turned the other way."""
    keys = edge_keys(triangles[:, TRIANGLE_EDGES], len(points))
    _, edge, uses = np.unique(keys.ravel(), return_inverse=True, return_counts=True)
    inner = uses[edge].reshape(-1, 3) > 1
    triangles, untouched = triangles.copy(), np.ones(len(triangles), dtype=bool)
    for ear in np.flatnonzero(inner.sum(axis=1) == 1):
        side = inner[ear].argmax()
        pair = np.flatnonzero((keys == keys[ear, side]).any(axis=1))
        if len(pair) != 2 or not untouched[pair].all():
            continue
        [neighbour] = pair[pair != ear]
        a, b, tip = np.roll(triangles[ear], -side)
        [far] = set(triangles[neighbour].tolist()) - {a, b} or {tip}
        flipped = np.array([[tip, a, far], [tip, far, b]], dtype=np.int32)
        areas = area_vectors(points, np.vstack([triangles[[neighbour, ear]], flipped]))
        of_ear, *of_flipped = unit(areas[1:]) @ unit(areas[0])
        faulty = of_ear < _ALIGNED or np.linalg.norm(areas[1]) < _NO_AREA * np.linalg.norm(areas[0])
        if faulty and min(of_flipped) > _ALIGNED and edge_keys(np.array([tip, far]), len(points)) not in keys:
            triangles[pair], untouched[pair] = flipped, False
    return triangles
