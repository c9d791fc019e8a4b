"""The outline of a web, as points (y, z)."""

import math
from dataclasses import dataclass

from fescf.case.shape.plane import Edge, Pair, area, polygon
from fescf.case.webs import Corner, Counterweight


@dataclass(frozen=True)
class Ellipse:
    """Symmetric about the crank plane."""

    y: float  # of its centre
    along: float  # half axes
    across: float


Contour = Ellipse | tuple[Edge, ...]


def contour_points(contour: Contour) -> list[Pair]:
    """A polygon close inside the contour."""
    if not isinstance(contour, Ellipse):
        return polygon(contour, math.radians(3))[:-1]
    angles = [math.radians(degrees) for degrees in range(0, 360, 3)]
    return [(contour.y + contour.along * math.cos(a), contour.across * math.sin(a)) for a in angles]


def two_circles(E: float, journal: float, pin: float) -> Contour:
    """Circles of these radii about the two axes, joined by their common tangents."""
    slope = math.asin((journal - pin) / E)
    y, z = math.sin(slope), math.cos(slope)
    corners = [(E + pin * y, -pin * z), (E + pin * y, pin * z), (journal * y, journal * z), (journal * y, -journal * z)]
    turns = (math.pi - 2 * slope, 0.0, math.pi + 2 * slope, 0.0)
    return tuple(Edge(corners[i], corners[(i + 1) % 4], turn) for i, turn in enumerate(turns))


def sector(weight: Counterweight) -> Contour:
    """A counterweight."""
    half = math.radians(weight.angle) / 2
    y, z = -weight.radius * math.cos(half), weight.radius * math.sin(half)
    arc = Edge((y, z), (y, -z), 2 * half)
    if weight.angle == 180:
        return arc, Edge(arc.end, arc.start)
    return Edge((0.0, 0.0), arc.start), arc, Edge(arc.end, (0.0, 0.0))


def whole_corners(corners: tuple[Corner, ...]) -> list[tuple[Pair, float | None]]:
    """Each corner of the closed outline, with the radius of the arc that leads to it."""
    listed = [((corner.y, corner.z), corner.R) for corner in corners]
    if listed[0][0] == listed[-1][0]:  # closed by hand
        return listed[1:]
    if corners[0].z == corners[-1].z == 0 and min(c.z for c in corners) * max(c.z for c in corners) == 0:
        back = zip(corners[-2::-1], corners[:0:-1], strict=True)
        return listed[1:] + [((corner.y, -corner.z), after.R) for corner, after in back]
    return listed


def through_corners(corners: tuple[Corner, ...]) -> Contour:
    """Lines, and arcs of at most a half circle."""
    listed = whole_corners(corners)
    sense = math.copysign(1.0, area([point for point, _ in listed]))
    edges = []
    for (start, _), (end, radius) in zip([listed[-1], *listed], listed, strict=False):
        sine = max(-1.0, min(math.dist(start, end) / (2 * radius), 1.0)) if radius else 0.0
        edges.append(Edge(start, end, 2 * sense * math.asin(sine)))
    return tuple(edges)
