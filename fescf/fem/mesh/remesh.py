"""Meshing a face on which gmsh has failed, by laying it flat in a way of our own.

gmsh fails where a face's edges do not close in its parameters, as on slivers and at the seams of free-form faces. Here
the border is closed by its nodes, which the neighbours share, and the new nodes are put on the true surface.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import gmsh
import numpy as np

from fescf.arrays import Floats, Ints
from fescf.fem.mesh.flat_triangles import fill_border
from fescf.solid.cad.skin import curve_uses

_LINE, _TRIANGLE = 1, 2


@dataclass(frozen=True)
class _Flat:
    """A face laid flat."""

    chains: list[tuple[Ints, Floats]]  # for each edge, its node tags and their places in the plane
    parameters: Callable[[Floats], Floats]  # on the face, of places in the plane


@dataclass(frozen=True)
class _Triangles:
    border: Ints  # node tags
    parameters: Floats  # (n, 2) of the new nodes
    triangles: Ints  # indices of the border's nodes, and after them of the new ones


def remesh_face(face: int) -> bool:
    """Give the face triangles that match its meshed edges. False if no way works."""
    for way in (_zipped, partial(_laid_flat, _by_parameters), partial(_laid_flat, _projected)):
        try:
            found = way(face)
        except Exception as error:
            if type(error) is not Exception:  # gmsh raises bare Exceptions
                raise
            continue
        if found is None:
            continue
        mesh, parameters = gmsh.model.mesh, found.parameters.ravel()
        mesh.clear([(2, face)])
        inner = mesh.getMaxNodeTag() + 1 + np.arange(len(found.parameters))
        if len(inner):
            mesh.addNodes(2, face, inner, gmsh.model.getValue(2, face, parameters), parameters)
        mesh.addElementsByType(face, _TRIANGLE, [], np.append(found.border, inner)[found.triangles].ravel())
        return True
    return False


def _zipped(face: int) -> _Triangles | None:
    """A sliver needs no nodes of its own: its border is closed like a zip, from the sharpest corner on."""
    uses = curve_uses([face])
    chains = [chain for chain in map(_chain, uses) if len(chain)]
    if not chains or max(uses.values()) > 1 or (border := _single_loop(chains)) is None:
        return None
    points = _places(border)
    sides = np.linalg.norm(points - np.roll(points, 1, axis=0), axis=1)
    if abs(gmsh.model.occ.getMass(2, face)) > 0.5 * sides.sum() * sides.max():
        return None
    left, triangles = list(range(len(border))), []
    while len(left) > 2:
        back, ahead = (points[np.roll(left, step)] - points[left] for step in (1, -1))
        cosines = (back * ahead).sum(axis=1) / (np.linalg.norm(back, axis=1) * np.linalg.norm(ahead, axis=1) + 1e-300)
        corner = int(np.argmax(cosines))
        triangles.append([left[corner - 1], left[corner], left[(corner + 1) % len(left)]])
        del left[corner]
    return _Triangles(border, np.empty((0, 2)), np.array(triangles))


def _laid_flat(flatten: Callable[[int], _Flat | None], face: int) -> _Triangles | None:
    flat = flatten(face)
    if flat is None:
        return None
    tags, places = np.concatenate([tags for tags, _ in flat.chains]), np.vstack([each for _, each in flat.chains])
    # Edges are joined at their common node, whatever the gap between their ends; only a seam's two sides stay apart.
    apart = np.abs(places[:, None] - places) > 0.2 * np.ptp(places, axis=0)
    first = ((tags[:, None] == tags) & ~apart.any(axis=2)).argmax(axis=1)
    kept, index = np.unique(first, return_inverse=True)
    starts = np.setdiff1d(np.arange(len(tags)), np.cumsum([len(tags) for tags, _ in flat.chains]) - 1)
    sides = index[np.c_[starts, starts + 1]].astype(np.int32)
    if (np.bincount(sides.ravel()) % 2).any() or not (filled := fill_border(places[kept], sides)):
        return None
    points, triangles = filled
    return _Triangles(tags[kept], flat.parameters(points[len(kept) :]).reshape(-1, 2), triangles)


def has_gaps(face: int) -> bool:
    """Whether a face's triangles fail to reach its whole border, or leave holes."""
    mesh = gmsh.model.mesh
    triangles = mesh.getElementsByType(_TRIANGLE, face)[1].astype(np.int64).reshape(-1, 3)
    lines = [mesh.getElementsByType(_LINE, curve)[1].astype(np.int64) for curve in curve_uses([face]).elements()]
    sides = np.sort(np.concatenate([triangles[:, [0, 1, 1, 2, 2, 0]].ravel(), *lines]).reshape(-1, 2), axis=1)
    sides = sides[sides[:, 0] != sides[:, 1]]
    return not len(triangles) or bool((np.unique(sides[:, 0] * 2**32 + sides[:, 1], return_counts=True)[1] % 2).any())


def _chain(curve: int) -> Ints:
    """The nodes along a curve, in order; none on a pole."""
    lines = gmsh.model.mesh.getElementsByType(_LINE, curve)[1].astype(np.int64).reshape(-1, 2)
    lines = lines[lines[:, 0] != lines[:, 1]]
    return np.append(lines[:, 0], lines[-1:, 1])


def _places(tags: Ints) -> Floats:
    return np.array([gmsh.model.mesh.getNode(tag)[0] for tag in tags.tolist()])


def _projected(face: int) -> _Flat | None:
    """Seen along the normal of the plane that fits its border, if no part of it is hidden so."""
    uses = curve_uses([face])
    chains = [chain for chain in map(_chain, uses) if len(chain)]
    if not chains or max(uses.values()) > 1:
        return None
    cloud = _places(np.concatenate(chains))
    centre = cloud.mean(axis=0)
    axes = np.linalg.svd(cloud - centre, full_matrices=False)[2]
    if np.ptp(cloud @ axes[2]) > 0.3 * np.ptp(cloud @ axes[1]):
        return None

    def parameters(places: Floats) -> Floats:
        if not len(places):
            return places
        return np.asarray(gmsh.model.getClosestPoint(2, face, (centre + places @ axes[:2]).ravel())[1])

    return _Flat([(chain, (_places(chain) - centre) @ axes[:2].T) for chain in chains], parameters)


def _by_parameters(face: int) -> _Flat | None:
    """In its own parameters, stretched to their true lengths. A seam lies on both sides."""
    low, high = np.array(gmsh.model.getParametrizationBounds(2, face))
    stretch = np.linalg.norm(np.reshape(gmsh.model.getDerivative(2, face, (low + high) / 2), (2, 3)), axis=1)
    pieces = []
    for curve, count in curve_uses([face]).items():
        if len(chain := _chain(curve)):
            (start,), (end,) = gmsh.model.getParametrizationBounds(1, curve)
            along = [start, *(gmsh.model.mesh.getNode(tag)[1][0] for tag in chain[1:-1].tolist()), end]
            for side in (1, -1)[:count]:
                places = np.reshape(gmsh.model.reparametrizeOnSurface(1, curve, along, face, side), (-1, 2))
                pieces.append((chain, places * stretch))
    return _Flat(pieces, lambda places: places / stretch) if pieces else None


def _single_loop(chains: list[Ints]) -> Ints | None:
    """The nodes of chains that join end to end in one loop."""
    loop, left = chains[0], chains[1:]
    while left:
        ways = [(index, step) for index, chain in enumerate(left) for step in (1, -1) if chain[::step][0] == loop[-1]]
        if not ways:
            return None
        index, step = ways[0]
        loop = np.append(loop, left.pop(index)[::step][1:])
    return loop[:-1] if loop[0] == loop[-1] and len(set(loop.tolist())) == len(loop) - 1 > 2 else None
