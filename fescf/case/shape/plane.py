"""Closed curves of lines and circular arcs in a plane."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

Pair = tuple[float, float]


@dataclass(frozen=True)
class Edge:
    """A straight line, or an arc that turns by `turn` radians on its way (anticlockwise is positive)."""

    start: Pair
    end: Pair
    turn: float = 0.0

    @property
    def radius(self) -> float:
        """Of an arc."""
        return math.dist(self.start, self.end) / (2 * abs(math.sin(self.turn / 2)))

    def at(self, share: float) -> Pair:
        """The point `share` of the way along."""
        u, v = self.end[0] - self.start[0], self.end[1] - self.start[1]
        length = math.sin(share * self.turn / 2) / math.sin(self.turn / 2) if self.turn else share
        angle = (share - 1) * self.turn / 2
        cos, sin = length * math.cos(angle), length * math.sin(angle)
        return self.start[0] + u * cos - v * sin, self.start[1] + u * sin + v * cos


def polygon(edges: Sequence[Edge], step: float = math.radians(4)) -> list[Pair]:
    """Points along the edges, from the first one's start to the last one's end. Arcs are cut every `step`."""
    points = [edges[0].start]
    for edge in edges:
        count = max(math.ceil(abs(edge.turn) / step - 1e-9), 1)
        points += [*(edge.at(i / count) for i in range(1, count)), edge.end]
    return points


def sides(points: Sequence[Pair]) -> Iterator[tuple[Pair, Pair]]:
    """The sides of a polygon, the closing one included."""
    return zip(points, [*points[1:], points[0]], strict=True)


def area(points: Sequence[Pair]) -> float:
    """Positive for an anticlockwise polygon."""
    return sum(a[0] * b[1] - a[1] * b[0] for a, b in sides(points)) / 2


def crossings(points: Sequence[Pair], u: float) -> list[float]:
    """Where a polygon crosses the line on which the first coordinate is `u`, in rising order."""
    return sorted(
        a[1] + (b[1] - a[1]) * (u - a[0]) / (b[0] - a[0]) for a, b in sides(points) if (a[0] <= u) != (b[0] <= u)
    )


def contains(points: Sequence[Pair], point: Pair) -> bool:
    """Whether the point lies inside the polygon."""
    return sum(v > point[1] for v in crossings(points, point[0])) % 2 == 1


def distance_to_rim(points: Sequence[Pair], point: Pair) -> float:
    """From a point to the nearest side of a polygon."""
    least = math.inf
    for a, b in sides(points):
        u, v = b[0] - a[0], b[1] - a[1]
        share = min(max(((point[0] - a[0]) * u + (point[1] - a[1]) * v) / (u * u + v * v or 1.0), 0.0), 1.0)
        least = min(least, math.hypot(a[0] + share * u - point[0], a[1] + share * v - point[1]))
    return least


def self_crossing(points: Sequence[Pair]) -> Pair | None:
    """A corner near which the polygon crosses itself, if it does."""

    def left(a: Pair, b: Pair, c: Pair) -> float:
        return (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0])

    lines = list(sides(points))
    noise = 1e-12 * max(abs(value) for point in points for value in point) ** 4
    for i, (a, b) in enumerate(lines):
        for c, d in lines[i + 2 :]:
            if left(a, b, c) * left(a, b, d) < -noise and left(c, d, a) * left(c, d, b) < -noise:
                return a
    return None
