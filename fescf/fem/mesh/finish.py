"""From gmsh's linear mesh to the solver's: layered, quadratic, numbered for the cache, with named faces."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from fescf.arrays import Floats, Ints, Mask
from fescf.errors import ComputationError
from fescf.fem.mesh.checks import MeshFinding, check_layers, check_size, ruled_triangles
from fescf.fem.mesh.jacobian import mesh_volume, untangle
from fescf.fem.mesh.layer import insert_layer
from fescf.fem.mesh.part import SPOT, NotchFaces, Part, Sizing
from fescf.fem.mesh.slivers import without_slivers
from fescf.fem.mesh.split import LinearMesh, split_edges
from fescf.fem.mesh.surface import MesherFault
from fescf.fem.mesh.topology import TET_FACES, TRIANGLE_EDGES, among, edge_keys, edge_lengths, unique_edges
from fescf.fem.results import Mesh, NotchSurface

_LAYERED_BELOW = 0.42  # element size over notch radius
_RULED_BELOW = 0.23  # the same: elements this small are meant to meet the rule, wherever on the notch they lie
_SPLITTING_ROUNDS = 6


def finish(mesh: LinearMesh, part: Part, sizing: Sizing) -> Mesh:
    """The finished mesh. Unless a coarse one is asked for, the edges that the rule finds too long are split."""
    by_the_rule = sizing.scale <= 1
    mesh = without_slivers(_skin_only(mesh, part), part)
    if by_the_rule:
        mesh = _split_until_met(mesh, part, sizing, _check_sizes)
    wanted = np.zeros(len(mesh.points), dtype=bool)
    for notch in (_notch(faces, part, mesh) for faces in part.notches):
        fine = edge_lengths(mesh.points, notch.triangles).mean(axis=1) < _LAYERED_BELOW * notch.radius
        wanted[notch.triangles[fine]] = True
    wanted[mesh.triangles[wanted[mesh.triangles].any(axis=1)]] = True  # so that the layer ends outside the notch
    movable = np.ones(mesh.points.shape, dtype=bool)
    for axis, place in part.cuts.values():
        movable[:, axis] &= mesh.points[:, axis] != place
    points, tets = insert_layer(mesh.points, mesh.tets, mesh.triangles, wanted, movable)
    mesh = replace(mesh, points=points, tets=tets)
    if by_the_rule:
        mesh = _split_until_met(
            mesh, part, sizing, lambda m, notch, ruled: check_layers(m.points, m.tets, notch, ruled)
        )
    finished = _quadratic(mesh, part)
    # OpenCASCADE's own volume can be 0.5 % off on B-spline faces.
    if abs(excess := mesh_volume(finished.points, finished.tets) / part.volume - 1) > (0.015 if by_the_rule else 0.03):
        raise ComputationError(f"the mesh's volume differs from the solid's by {excess:+.1%}")
    return finished


def _skin_only(mesh: LinearMesh, part: Part) -> LinearMesh:
    """Put the cuts exactly in their planes and drop their triangles; turn the others outward."""
    points, on_skin = mesh.points.copy(), np.ones(len(mesh.triangles), dtype=bool)
    for axis, place in part.cuts.values():
        off = np.abs(points[mesh.triangles, axis] - place).max(axis=1) > 1e-5 * part.length
        flat = ~np.isin(mesh.tags, mesh.tags[off])
        points[mesh.triangles[flat], axis] = place
        on_skin &= ~flat
    skin, middles = mesh.triangles[on_skin], mesh.middles[on_skin]
    inward = _facing_inward(skin, mesh.tags[on_skin], mesh.tets, len(points))
    skin[inward], middles[inward] = skin[inward][:, [0, 2, 1]], middles[inward][:, ::-1]
    for axis, place in part.cuts.values():
        middles[(points[skin[:, TRIANGLE_EDGES], axis] == place).all(axis=2), axis] = place
    return LinearMesh(points, mesh.tets, skin, middles, mesh.tags[on_skin])


def _split_until_met(
    mesh: LinearMesh, part: Part, sizing: Sizing, check: Callable[[LinearMesh, NotchSurface, Mask], list[MeshFinding]]
) -> LinearMesh:
    for faces in part.notches:
        for _ in range(_SPLITTING_ROUNDS):
            notch = _notch(faces, part, mesh)
            ruled = ruled_triangles(mesh.points, notch)
            ruled[~ruled] = _near_seeds(mesh.points[notch.triangles[~ruled]].mean(axis=1), sizing)
            edges = np.vstack([found.edges for found in check(mesh, notch, ruled)])
            if not len(edges):
                break
            mesh = split_edges(mesh, edges)
            for axis, place in part.cuts.values():  # against round-off in the new nodes
                mesh.points[np.abs(mesh.points[:, axis] - place) < 1e-12 * part.length, axis] = place
    return mesh


def _check_sizes(mesh: LinearMesh, notch: NotchSurface, ruled: Mask) -> list[MeshFinding]:
    fine = edge_lengths(mesh.points, notch.triangles).mean(axis=1) < _RULED_BELOW * notch.radius
    return [check_size(mesh.points, notch, ruled | fine)]


def _near_seeds(places: Floats, sizing: Sizing) -> Mask:
    """Where a hot zone has been refined, the rule's sizes hold too."""
    near = np.zeros(len(places), dtype=bool)
    for seeds in sizing.seeds:
        for points in np.array_split(seeds.points, len(seeds.points) // 64 + 1):
            low, high = points.min(axis=0) - seeds.reach, points.max(axis=0) + seeds.reach
            boxed = np.flatnonzero(((places > low) & (places < high)).all(axis=1))
            near[boxed] |= (((places[boxed, None] - points) ** 2).sum(axis=2) < seeds.reach**2).any(axis=1)
    return near


def _quadratic(mesh: LinearMesh, part: Part) -> Mesh:
    points, tets, number = _renumbered(mesh.points, mesh.tets)
    corners, skin = len(points), number[mesh.triangles]
    edges, of_tet = unique_edges(tets, corners)
    places = np.searchsorted(edge_keys(edges, corners), edge_keys(skin[:, TRIANGLE_EDGES], corners))
    skin, tets = np.hstack([skin, corners + places.astype(np.int32)]), np.hstack([tets, corners + of_tet])
    points = np.vstack([points, points[edges].mean(axis=1)])
    points[skin[:, 3:]] = mesh.middles
    faces, movable = {"skin": skin}, np.ones(points.shape, dtype=bool)
    movable[skin] = False
    for name, (axis, place) in part.cuts.items():
        faces[name] = _triangles_on(points, tets, axis, place, one_side=name == "rod")
        points[faces[name], axis] = place
        movable[faces[name], axis] = False
    notches = tuple(_notch(each, part, replace(mesh, points=points, triangles=skin)) for each in part.notches)
    return Mesh(
        points=untangle(points, tets, movable),
        tets=tets,
        length=part.length,
        rod=part.rod,
        mirrors=part.mirrors,
        faces=faces,
        notches=notches,
        skin_tags=mesh.tags.astype(np.int32),
    )


def _notch(faces: NotchFaces, part: Part, mesh: LinearMesh) -> NotchSurface:
    chosen = np.isin(mesh.tags, list(faces.radii))
    triangles, radius = mesh.triangles[chosen], np.array([faces.radii[tag] for tag in mesh.tags[chosen].tolist()])
    if faces.depth and faces.bore_radius:
        bottom = _outlet_bottom(faces, part, mesh, chosen)
        depth = (mesh.points[triangles[:, :3]].mean(axis=1) - faces.origin) @ np.array(faces.axis)
        radius = np.where(depth < faces.depth, radius, faces.bore_radius)
        triangles, radius = triangles[depth < bottom], radius[depth < bottom]
    for tip in faces.tips:
        clear = np.linalg.norm(mesh.points[triangles[:, :3]] - tip, axis=2).min(axis=1) > SPOT * radius
        triangles, radius = triangles[clear], radius[clear]
    if not len(triangles):
        raise ComputationError(f"nothing of {faces.name.replace('_', ' ')} is left on the solid; another hole cuts it")
    return NotchSurface(
        name=faces.name,
        location=faces.location,
        index=faces.index,
        triangles=triangles,
        radius=radius,
        origin=faces.origin,
        axis=faces.axis,
        toward=faces.toward,
        depth=faces.depth,
        tips=faces.tips,
    )


def _outlet_bottom(faces: NotchFaces, part: Part, mesh: LinearMesh, wall: Mask) -> float:
    """How far down its bore an outlet is searched: to the pin's axis, but short of a deep junction with another hole.

    The knife edges of such a junction carry peaks that no mesh converges on, and that are not the outlet's.
    """
    assert faces.depth and faces.bore_radius
    axis = np.array(faces.axis)
    centre = (np.array(part.rod) - faces.origin)[1:] @ axis[1:] / (axis[1:] @ axis[1:])
    rims = (mesh.points[np.intersect1d(mesh.triangles[wall, :3], mesh.triangles[~wall, :3])] - faces.origin) @ axis
    mouth = faces.depth + 2 * faces.bore_radius
    junction = rims[rims > mouth].min(initial=np.inf)
    return float(min(centre, max(junction - 2 * faces.bore_radius, mouth)))


def _facing_inward(skin: Ints, tags: NDArray[np.int64], tets: Ints, count: int) -> Mask:
    """Which triangles run the other way round than the face of the tetrahedron under them."""

    def keys(triangles: Ints) -> NDArray[np.int64]:
        """The same for the same nodes in the same sense."""
        turned = (triangles.argmin(axis=1)[:, None] + np.arange(3)) % 3
        a, b, c = np.take_along_axis(triangles, turned, axis=1).astype(np.int64).T
        return (a * count + b) * count + c

    on_skin = np.zeros(count, dtype=bool)
    on_skin[skin] = True
    sides = tets[on_skin.take(tets.T).sum(axis=0) >= 3][:, TET_FACES[:, :3]].reshape(-1, 3)
    outward = keys(sides[on_skin[sides].all(axis=1)])
    inward = among(keys(skin[:, ::-1]), outward)
    if (astray := inward == among(keys(skin), outward)).any():
        raise MesherFault("the volume mesh does not match the surface", tags[astray].tolist())
    return inward


def _renumbered(points: Floats, tets: Ints) -> tuple[Floats, Ints, Ints]:
    """Drop unused points, and order the rest along a Z-curve, so that neighbours are near in memory."""
    used = np.flatnonzero(np.bincount(tets.ravel()))
    cells = ((points[used] - points[used].min(axis=0)) / np.ptp(points[used], axis=0).max() * 4095).astype(np.int64)
    code = sum(((cells[:, axis] >> bit) & 1) << (3 * bit + axis) for bit in range(12) for axis in range(3))
    used = used[np.argsort(code, kind="stable")]
    number = np.full(len(points), -1, dtype=np.int32)
    number[used] = np.arange(len(used))
    tets = number[tets]
    return points[used], tets[np.argsort(tets.min(axis=1), kind="stable")], number


def _triangles_on(points: Floats, tets: Ints, axis: int, place: float, one_side: bool) -> Ints:
    offsets = (points[:, axis] - place).take(tets[:, :4].T)
    touching = ((offsets == 0).sum(axis=0) == 3) & ((offsets.sum(axis=0) < 0) | (not one_side))
    sides = tets[touching][:, TET_FACES].reshape(-1, 6)
    sides = sides[(points[sides[:, :3], axis] == place).all(axis=1)]
    if not len(sides):
        raise ComputationError(f"the solid has no flat face at {'xyz'[axis]} = {place:g} mm")
    return sides
