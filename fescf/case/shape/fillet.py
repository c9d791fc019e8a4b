"""The profile of a fillet, as points (h, r): h in front of the web's face, r from the axis of its pin or journal."""

import math
from dataclasses import dataclass
from functools import cached_property

from fescf.case.shape.plane import Edge, Pair, polygon

# A recess wall lower than this share of the radius would be a sliver: the arc runs on in its place.
_LOWEST_WALL = 0.05


@dataclass(frozen=True)
class Fillet:
    """Tangent arcs from a cylinder to a web's face.

    The heading of the profile is 0 along the cylinder, and 90° where it is deepest in the web.
    """

    diameter: float  # of the cylinder
    radii: tuple[float, ...]  # from the cylinder to the web
    angles: tuple[float, ...] = ()  # through which each arc but the last turns, degrees
    recess: float = 0.0  # axial, into the web
    undercut: float = 0.0  # radial, into the cylinder

    @cached_property
    def arcs(self) -> tuple[Edge, ...]:
        """From the cylinder on. The last ends on the face, or on the wall of a deep recess."""
        headings = [0.0]
        for angle in self.angles:
            headings.append(headings[-1] + math.radians(angle))
        centres = [(0.0, self.diameter / 2 - self.undercut + self.radii[0])]
        for heading, before, after in zip(headings[1:], self.radii, self.radii[1:], strict=False):
            centres.append(_on_arc(centres[-1], before - after, heading))
        deepest = sum(heading <= math.pi / 2 for heading in headings) - 1
        shift = self.radii[deepest] - self.recess - centres[deepest][0]
        centres = [(h + shift, r) for h, r in centres]

        headings[0] = -math.acos(max(1 - self.undercut / self.radii[0], 0.0))
        ahead = centres[-1][0] / self.radii[-1]
        headings.append(math.pi if ahead < -_LOWEST_WALL else math.pi - math.asin(min(ahead, 1.0)))
        return tuple(
            Edge(_on_arc(centre, radius, start), _on_arc(centre, radius, end), start - end)
            for centre, radius, start, end in zip(centres, self.radii, headings, headings[1:], strict=False)
        )

    @property
    def edges(self) -> tuple[Edge, ...]:
        """The arcs, and the wall that follows them in a deep recess."""
        h, r = self.arcs[-1].end
        wall = h < -_LOWEST_WALL * self.radii[-1] / 2
        return (*self.arcs, Edge((h, r), (0.0, r))) if wall else self.arcs

    @cached_property
    def points(self) -> list[Pair]:
        """The whole profile, finely divided."""
        return polygon(self.edges, math.radians(3))

    @property
    def length(self) -> float:
        """How far in front of the face it leaves the cylinder; negative inside a deep recess."""
        return self.arcs[0].start[0]

    @property
    def outer_radius(self) -> float:
        """Where it meets the face."""
        return self.arcs[-1].end[1]

    @property
    def root_radius(self) -> float:
        """The least distance from its axis."""
        return self.diameter / 2 - self.undercut


def _on_arc(centre: Pair, radius: float, heading: float) -> Pair:
    return centre[0] - radius * math.sin(heading), centre[1] - radius * math.cos(heading)
