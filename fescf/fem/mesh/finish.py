"""From gmsh's linear mesh to the solver's: layered, quadratic, numbered for the cache, with named faces."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from fescf.errors import ComputationError
from fescf.fem.mesh.jacobian import untangle
from fescf.fem.mesh.layer import insert_layer
from fescf.fem.mesh.part import NotchFaces, Part
from fescf.fem.results import Floats, Ints, Mesh, Notch
from fescf.fem.topology import TET_FACES, TRIANGLE_EDGES, edge_keys, edge_lengths, unique_edges

_LAYERED_BELOW = 0.42  # element size over notch radius


@dataclass(frozen=True)
class RawMesh:
    """Straight tetrahedra, and the triangles of all CAD faces. Some points may be unused."""

    points: Floats
    tets: Ints
    triangles: Ints
    middles: Floats  # (k, 3, 3) the middle of each triangle's edges, on the true surface
    tags: NDArray[np.int64]  # each triangle's CAD face


def finish(raw: RawMesh, part: Part) -> Mesh:
    """The finished mesh."""
    planes = _planes(part)
    points, movable = raw.points.copy(), np.ones(raw.points.shape, dtype=bool)
    on_skin = np.ones(len(raw.triangles), dtype=bool)
    for axis, place in planes.values():
        off = np.abs(points[raw.triangles, axis] - place).max(axis=1) > 1e-5 * part.length
        flat = ~np.isin(raw.tags, raw.tags[off])
        points[raw.triangles[flat], axis] = place
        movable[raw.triangles[flat], axis] = False
        on_skin &= ~flat
    skin, middles, tags = raw.triangles[on_skin], raw.middles[on_skin], raw.tags[on_skin]
    outward = _turned_outward(skin, raw.tets, len(points))

    members = [_members(notch, part, points[skin].mean(axis=1), tags) for notch in part.notches]
    sizes = edge_lengths(points, skin).mean(axis=1)
    wanted = np.zeros(len(points), dtype=bool)
    for index, radius in members:
        wanted[skin[index[sizes[index] < _LAYERED_BELOW * radius]]] = True
    wanted[skin[wanted[skin].any(axis=1)]] = True  # one ring more, so that the layer ends outside the notch
    points, tets = insert_layer(points, raw.tets, outward, wanted, movable)

    points, tets, number = _renumbered(points, tets)
    edges, of_tet = unique_edges(tets, len(points))
    keys, corners = edge_keys(edges, len(points)), len(points)

    def middle_nodes(triangles: Ints) -> Ints:
        return corners + np.searchsorted(keys, edge_keys(triangles[:, TRIANGLE_EDGES], corners)).astype(np.int32)

    points, tets = np.vstack([points, points[edges].mean(axis=1)]), np.hstack([tets, corners + of_tet])
    points[middle_nodes(number[skin])] = middles
    faces = {"skin": np.hstack([number[outward], middle_nodes(number[outward])])}
    for name, (axis, place) in planes.items():
        faces[name] = _triangles_on(points, tets, axis, place, one_side=name == "rod")
        points[faces[name], axis] = place
    notches = tuple(
        Notch(n.name, n.location, n.index, faces["skin"][index], radius, n.origin, n.axis, n.toward, n.depth)
        for n, (index, radius) in zip(part.notches, members, strict=True)
    )
    return Mesh(untangle(points, tets), tets, part.length, part.rod, part.mirrors, faces, notches)


def _planes(part: Part) -> dict[str, tuple[int, float]]:
    """Each cut through the solid: the axis normal to it, and its place."""
    planes = {"end_1": (0, 0.0), "rod": (0, part.rod[0])}
    planes |= {"mirror_x": (0, part.length / 2)} if part.mirrors.x else {"end_2": (0, part.length)}
    return planes | ({"mirror_z": (2, 0.0)} if part.mirrors.z else {})


def _members(notch: NotchFaces, part: Part, centres: Floats, tags: NDArray[np.int64]) -> tuple[np.ndarray, Floats]:
    """Which skin triangles belong to the notch, and the notch radius at each."""
    index = np.flatnonzero(np.isin(tags, list(notch.radii)))
    radius = np.array([notch.radii[tag] for tag in tags[index].tolist()])
    if notch.depth is None:
        return index, radius
    # An outlet reaches down its bore as far as that comes nearest to the pin's axis.
    axis = np.array(notch.axis)
    bottom = (np.array(part.rod) - notch.origin)[1:] @ axis[1:] / (axis[1:] @ axis[1:])
    depth = (centres[index] - notch.origin) @ axis
    return index[depth < bottom], np.where(depth < notch.depth, radius, notch.bore_radius)[depth < bottom]


def _turned_outward(skin: Ints, tets: Ints, count: int) -> Ints:
    """The triangles, each ordered like the face of the tetrahedron under it."""

    def keys(triangles: Ints) -> NDArray[np.int64]:
        a, b, c = np.sort(triangles, axis=1).astype(np.int64).T
        return (a * count + b) * count + c

    on_skin = np.zeros(count, dtype=bool)
    on_skin[skin] = True
    sides = tets[:, TET_FACES[:, :3]].reshape(-1, 3)
    sides = sides[on_skin[sides].all(axis=1)]
    sides = sides[np.argsort(keys(sides))]
    found = sides[np.minimum(np.searchsorted(keys(sides), keys(skin)), len(sides) - 1)]
    if (keys(found) != keys(skin)).any():
        raise ComputationError("the volume mesh does not match the surface")
    return found


def _renumbered(points: Floats, tets: Ints) -> tuple[Floats, Ints, Ints]:
    """Drop unused points, and order the rest along a Z-curve, so that neighbours are near in memory."""
    used = np.unique(tets)
    cells = ((points[used] - points[used].min(axis=0)) / np.ptp(points[used], axis=0).max() * 4095).astype(np.int64)
    code = sum(((cells[:, axis] >> bit) & 1) << (3 * bit + axis) for bit in range(12) for axis in range(3))
    used = used[np.argsort(code, kind="stable")]
    number = np.full(len(points), -1, dtype=np.int32)
    number[used] = np.arange(len(used))
    tets = number[tets]
    return points[used], tets[np.argsort(tets.min(axis=1), kind="stable")], number


def _triangles_on(points: Floats, tets: Ints, axis: int, place: float, one_side: bool) -> Ints:
    offsets = points[tets[:, :4], axis] - place
    touching = ((offsets == 0).sum(axis=1) == 3) & ((offsets.sum(axis=1) < 0) | (not one_side))
    sides = tets[touching][:, TET_FACES].reshape(-1, 6)
    sides = sides[(points[sides[:, :3], axis] == place).all(axis=1)]
    if not len(sides):
        raise ComputationError(f"the solid has no flat face at {'xyz'[axis]} = {place:g} mm")
    return sides
