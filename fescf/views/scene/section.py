"""A plane section through curved elements, with their true boundaries."""

from typing import Any

import numpy as np
import pyvista as pv

from fescf.fem.results import Floats
from fescf.views.scene.spots import Spot, flat_triangles
from fescf.views.scene.studio import triangle_mesh

_FACES = [[0, 1, 3, 4, 8, 7], [1, 2, 3, 5, 9, 8], [2, 0, 3, 6, 7, 9], [0, 2, 1, 6, 5, 4]]


def section(spot: Spot, field: str, points: Floats, origin: Floats, normal: Floats) -> tuple[Any, Any] | None:
    """The cut face with `field` as "values", and the lines in which it meets the elements' faces."""
    tets = spot.whole.mesh.tets
    above = ((points - origin) @ normal > 0)[tets]
    nodes, cut = np.unique(tets[above.any(axis=1) & ~above.all(axis=1)], return_inverse=True)
    if not len(nodes):
        return None
    cut = cut.reshape(-1, 10)
    solid: Any = pv.UnstructuredGrid({pv.CellType.QUADRATIC_TETRA: cut}, points[nodes])
    solid["values"] = spot.values(field, nodes)
    faces = triangle_mesh(points[nodes], flat_triangles(cut[:, _FACES].reshape(-1, 6).astype(np.int32)))
    face, lines = (each.slice(normal=normal, origin=origin) for each in (solid, faces))
    return (face, lines) if face.n_points and lines.n_points else None
