"""The mesh recommendations of Appendices III and VI 2.1, measured on the finished mesh."""

from dataclasses import dataclass

import numpy as np
from scipy.spatial import KDTree

from fescf.fem.mesh.part import WebZone
from fescf.fem.results import Floats, Ints, Mesh, MeshCheck, Notch
from fescf.fem.topology import TET_EDGES, area_vectors, edge_lengths, unit, volumes

SIZE_LIMIT = 0.25  # a = r / 4
LEAST_ACROSS_WEB = 6


@dataclass(frozen=True)
class Finding:
    """A check, with the places where the mesh is too coarse for it and the notch radius at each."""

    check: MeshCheck
    places: Floats
    radii: Floats


def _finding(what: str, notch: Notch, sizes: Floats, limit: float, places: Floats, radii: Floats) -> Finding:
    over = sizes > limit
    check = MeshCheck(what, notch.name, float(sizes.max(initial=0.0)), limit, "r", not over.any())
    return Finding(check, places[over], radii[over])


def _ruled_triangles(mesh: Mesh, notch: Notch) -> np.ndarray:
    """Which of a notch's triangles the rule sizes: ±90° of a fillet, or an outlet and the top of its bore."""
    offsets = mesh.points[notch.triangles[:, :3]] - notch.origin
    if notch.toward:
        return (offsets @ np.array(notch.toward)).max(axis=1) >= 0
    return offsets.mean(axis=1) @ np.array(notch.axis) < notch.depth


def check_notch(mesh: Mesh, notch: Notch, hot: Ints) -> list[Finding]:
    """The largest element on the surface (the mean of its edges), and the greatest thickness of three layers.

    They are measured where the rule asks, and also at the `hot` nodes, wherever those lie.
    """
    ruled = _ruled_triangles(mesh, notch) | np.isin(notch.triangles, hot).any(axis=1)
    triangles, radii = notch.triangles[ruled, :3], notch.radius[ruled]
    centres = mesh.points[notch.triangles[:, :3]].mean(axis=1)
    sizes = edge_lengths(mesh.points, triangles).mean(axis=1) / radii
    findings = [_finding("element size", notch, sizes, SIZE_LIMIT, centres[ruled], radii)]

    tree, normals = KDTree(centres), unit(area_vectors(mesh.points, notch.triangles))
    edges = mesh.tets[:, TET_EDGES].reshape(-1, 2)
    edges = np.vstack([edges, edges[:, ::-1]])
    reached, depth = np.zeros(len(mesh.points), dtype=bool), np.full(len(mesh.points), np.nan)
    reached[notch.triangles], depth[triangles] = True, 0.0
    for number in (1, 2, 3):
        # The floor of a layer is made of the corners one edge further from the surface than its ceiling.
        edges = edges[~reached[edges[:, 1]]]
        ceiling, floor = edges[reached[edges[:, 0]]].T
        reached[floor] = True
        known = ~np.isnan(depth[ceiling])
        nodes, each = np.unique(floor[known], return_inverse=True)
        distance, above = tree.query(mesh.points[nodes])
        below = np.einsum("ki,ki->k", centres[above] - mesh.points[nodes], normals[above])
        radii = notch.radius[above]
        thickness = (below - np.bincount(each, depth[ceiling[known]]) / np.bincount(each)) / radii
        # Corners beside the notch, rather than under it, bound no layer of it.
        under = ruled[above] & (np.sqrt(np.abs(distance**2 - below**2)) < 0.6 * SIZE_LIMIT * radii)
        depth[nodes[under]] = below[under]
        places, limit = mesh.points[nodes[under]], number * SIZE_LIMIT
        findings.append(_finding(f"layer {number}", notch, thickness[under], limit, places, radii[under]))
    return findings


def check_web(mesh: Mesh, zone: WebZone, name: str) -> MeshCheck:
    """Web thickness over the mean axial extent of the elements, in the worst column through the loaded part."""
    corners = mesh.points[mesh.tets[:, :4]]
    centres = corners.mean(axis=1)
    inside = ((centres > zone.low) & (centres < zone.high)).all(axis=1)
    thickness = zone.high[0] - zone.low[0]
    span = np.subtract(zone.high, zone.low)[1:]
    cells = ((centres[inside] - zone.low)[:, 1:] / span * 2 * np.ceil(span / thickness)).astype(int)
    column = np.unique(cells[:, 0] * 100_000 + cells[:, 1], return_inverse=True)[1]
    volume = volumes(mesh.points, mesh.tets[inside])
    counts = np.bincount(column, volume * thickness / np.ptp(corners[inside, :, 0], axis=1)) / np.bincount(
        column, volume
    )
    least = float(counts.min()) if len(counts) else 0.0
    return MeshCheck("elements across the web", name, least, LEAST_ACROSS_WEB, "", least >= LEAST_ACROSS_WEB)
