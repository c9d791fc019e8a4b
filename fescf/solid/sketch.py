"""Small steps in OpenCASCADE that the solid is made of."""

import math
from collections.abc import Callable, Sequence

import gmsh

from fescf.case.shape.plane import Edge, Pair
from fescf.factors import Point
from fescf.solid.mirrors import Mirrors

Shapes = list[tuple[int, int]]  # gmsh's (dimension, tag)
occ = gmsh.model.occ


def volumes(shapes: Shapes) -> Shapes:
    """Only the solids."""
    return [shape for shape in shapes if shape[0] == 3]


def joined(pieces: Sequence[Edge | Pair]) -> list[Edge]:
    """A closed curve through edges and corners, with straight lines across the gaps."""
    edges = [piece if isinstance(piece, Edge) else Edge(piece, piece) for piece in pieces]
    closed = []
    for edge, following in zip(edges, edges[1:] + edges[:1], strict=True):
        closed += [each for each in (edge, Edge(edge.end, following.start)) if math.dist(each.start, each.end) > 1e-6]
    return closed


def flat_face(edges: Sequence[Edge], place: Callable[[float, float], Point]) -> Shapes:
    """The face within a closed curve, whose points `place` puts in space."""
    corners = [occ.addPoint(*place(*edge.start)) for edge in edges]
    curves = []
    for edge, start, end in zip(edges, corners, corners[1:] + corners[:1], strict=True):
        if edge.turn:
            curves.append(occ.addCircleArc(start, occ.addPoint(*place(*edge.at(0.5))), end, center=False))
        else:
            curves.append(occ.addLine(start, end))
    return [(2, occ.addPlaneSurface([occ.addCurveLoop(curves)]))]


def sweep_up() -> None:
    """Remove every face, curve and point that bounds no volume."""
    for dimension in (2, 1, 0):
        occ.remove(occ.getEntities(dimension))


def modelled_box(solid: Shapes, length: float, mirrors: Mirrors) -> Shapes:
    """A box around what the mirrors leave of a throw of this length."""
    far = reach_of(solid)
    z = 0.0 if mirrors.z else -far
    return [(3, occ.addBox(-far, -far, z, far + (length / 2 if mirrors.x else far), 2 * far, far - z))]


def reach_of(solid: Shapes) -> float:
    """A distance from the origin that lies well beyond the solid."""
    return float(2 * max(abs(bound) for bound in occ.getBoundingBox(*solid[0])))
