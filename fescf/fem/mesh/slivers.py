"""Closing the slivers of a mesh, as a step of a few thousandths of a millimetre leaves them.

Their elements are needles, on which the solver takes ten times as many iterations and the stresses scatter.
"""

import numpy as np

from fescf.arrays import Ints
from fescf.errors import ComputationError
from fescf.fem.mesh.part import Part
from fescf.fem.mesh.split import LinearMesh
from fescf.fem.mesh.topology import TRIANGLE_EDGES, edge_lengths, volumes

_SHORT = 0.03  # of the longest edge of the same triangle
_TINY = 1 / 250  # of the part's largest element size, which makes it a thousandth of D
_FLAT = 1e-9  # an element's volume, over the cube of its size
_ROUNDS = 3


def without_slivers(mesh: LinearMesh, part: Part) -> LinearMesh:
    """Join the ends of each tiny edge of the skin, unless that turns an element inside out."""
    for _ in range(_ROUNDS):
        if not len(pairs := _tiny_edges(mesh, part)):
            break
        mesh = _joined(mesh, pairs)
    sizes = np.linalg.norm(mesh.points[mesh.tets[:, 0]] - mesh.points[mesh.tets[:, 1]], axis=1)
    if len(flat := mesh.tets[np.abs(volumes(mesh.points, mesh.tets)) < _FLAT * sizes**3]):
        raise ComputationError(f"an element at {mesh.points[flat[0, 0]].round(1).tolist()} mm has no volume")
    return mesh


def _tiny_edges(mesh: LinearMesh, part: Part) -> Ints:
    """(k, 2): the node that goes, and the one that stays. No node is in two pairs."""
    lengths = edge_lengths(mesh.points, mesh.triangles)
    tiny = lengths < np.minimum(_SHORT * lengths.max(axis=1, keepdims=True), _TINY * part.largest)
    in_notch = np.zeros(len(mesh.points), dtype=bool)
    in_notch[mesh.triangles[np.isin(mesh.tags, [tag for notch in part.notches for tag in notch.radii])]] = True
    pairs, taken = [], set[int]()
    for edge in np.unique(np.sort(mesh.triangles[:, TRIANGLE_EDGES][tiny], axis=1), axis=0).tolist():
        for goes, stays in sorted([edge, edge[::-1]], key=lambda pair: bool(in_notch[pair[0]])):
            leaves_cut = any(
                mesh.points[goes, axis] == place != mesh.points[stays, axis] for axis, place in part.cuts.values()
            )
            if not leaves_cut and taken.isdisjoint(edge):
                pairs.append((goes, stays))
                taken.update(edge)
    return np.array(pairs, dtype=np.int32).reshape(-1, 2)


def _joined(mesh: LinearMesh, pairs: Ints) -> LinearMesh:
    while True:
        number = np.arange(len(mesh.points), dtype=np.int32)
        number[pairs[:, 0]] = pairs[:, 1]
        tets = number[mesh.tets]
        left = _has_distinct_nodes(tets)
        spoilt = left & (volumes(mesh.points, tets) < 0.1 * volumes(mesh.points, mesh.tets))
        blamed = np.isin(pairs[:, 0], mesh.tets[spoilt])
        if not blamed.any():
            break
        pairs = pairs[~blamed]
    triangles, moves = number[mesh.triangles], mesh.points[number] - mesh.points
    middles = mesh.middles + moves[mesh.triangles[:, TRIANGLE_EDGES]].mean(axis=2)
    kept = _has_distinct_nodes(triangles)
    return LinearMesh(mesh.points, tets[left], triangles[kept], middles[kept], mesh.tags[kept])


def _has_distinct_nodes(cells: Ints) -> np.ndarray:
    return np.asarray(np.diff(np.sort(cells, axis=1), axis=1).all(axis=1))
