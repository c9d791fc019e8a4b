"""One web with its two fillets, placed in the throw."""

import math
from dataclasses import dataclass
from functools import cached_property

from fescf.case.shape.fillet import Fillet
from fescf.case.shape.outline import Contour, Ellipse, contour_points, sector, through_corners, two_circles
from fescf.case.shape.plane import Pair, contains, crossings
from fescf.case.webs import Arc, Counterweight, Outline, Shoulder


@dataclass(frozen=True)
class Web:
    """One web in the rule's symbols (mm). Two webs are equal if they are each other's mirror image."""

    W: float
    B: float
    L1: float  # from this web's own journal centre line
    R_H: float  # of several radii, the least
    R_G: float
    T_H: float
    T_G: float
    U_H: float
    U_G: float
    arcs_H: tuple[Arc, ...]
    arcs_G: tuple[Arc, ...]
    outline: Outline | None
    counterweight: Counterweight | None
    pin_shoulder: Shoulder | None
    journal_shoulder: Shoulder | None
    D: float
    D_G: float
    E: float
    semi_built: bool

    @property
    def W_eff(self) -> float:
        """The thickness in nominal stresses and formulae: W_red where 3.1 asks for it, else W."""
        return self.W - max(self.T_H - self.R_H, 0.0) if self.semi_built else self.W

    @property
    def outer_face(self) -> float:
        """From this web's journal centre line to the face toward the bearing."""
        return self.L1 - self.W / 2

    @property
    def inner_face(self) -> float:
        """The same, to the face toward the rod."""
        return self.L1 + self.W / 2

    @cached_property
    def pin(self) -> Fillet:
        """The crankpin fillet."""
        return _fillet(self.D, self.R_H, self.arcs_H, self.T_H, self.U_H)

    @cached_property
    def journal(self) -> Fillet:
        """The journal fillet."""
        return _fillet(self.D_G, self.R_G, self.arcs_G, self.T_G, self.U_G)

    @property
    def reference_y(self) -> float:
        """Where B is taken: midway between pin and journal, or at the pin fillet's centre if semi-built (3.1)."""
        return self.E - self.D / 2 - self.R_H if self.semi_built else (self.E - self.D / 2 + self.D_G / 2) / 2

    @property
    def end_radii(self) -> Pair:
        """Of a stadium or tapered outline, about the journal's axis and the pin's."""
        slope = math.radians((self.outline.angle or 0.0) if self.outline else 0.0)
        journal = self.B / 2 * math.cos(slope) + self.reference_y * math.sin(slope)
        return journal, journal - self.E * math.sin(slope)

    @property
    def reach(self) -> Pair:
        """The least and greatest y of an elliptic outline."""
        assert self.outline
        return -(self.outline.bottom or self.B / 2), self.outline.top or self.E + self.B / 2

    @cached_property
    def contours(self) -> tuple[Contour, ...]:
        """The outline, and the counterweight if there is one. The web is their union."""
        body: Contour
        if self.outline and self.outline.shape == "points":
            body = through_corners(self.outline.points)
        elif self.outline and self.outline.shape == "ellipse":
            low, high = self.reach
            centre, along = (high + low) / 2, (high - low) / 2
            body = Ellipse(centre, along, self.B / 2 / math.sqrt(1 - ((self.reference_y - centre) / along) ** 2))
        else:
            journal, pin = self.end_radii
            if journal == pin:
                journal = pin = _without_sliver(pin, self.pin, self.journal)
            else:
                journal, pin = _without_sliver(journal, self.journal), _without_sliver(pin, self.pin)
            body = two_circles(self.E, journal, pin)
        return (body, sector(self.counterweight)) if self.counterweight else (body,)

    @cached_property
    def polygons(self) -> tuple[list[Pair], ...]:
        """The contours, finely divided."""
        return tuple(contour_points(contour) for contour in self.contours)

    @property
    def y_range(self) -> Pair:
        """From the lowest point to the highest."""
        heights = [y for points in self.polygons for y, _ in points]
        return min(heights), max(heights)

    def covers(self, y: float, z: float) -> bool:
        """Whether a point lies within the outline."""
        return any(contains(points, (y, z)) for points in self.polygons)

    def width(self, y: float) -> float:
        """The length of steel across the web at this height."""
        cuts = [crossings(points, y) for points in self.polygons]
        total, reached = 0.0, -math.inf
        for low, high in sorted(span for cut in cuts for span in zip(cut[::2], cut[1::2], strict=True)):
            total += max(high - max(low, reached), 0.0)
            reached = max(reached, high)
        return total

    def thinning(self, y: float) -> Pair:
        """What the shoulders take off the outer and the inner face at this height."""
        return _slope_depth(self.pin_shoulder, y, 1), _slope_depth(self.journal_shoulder, y, -1)


def _fillet(diameter: float, least: float, arcs: tuple[Arc, ...], recess: float, undercut: float) -> Fillet:
    radii = tuple(arc.R or least for arc in arcs) or (least,)
    return Fillet(diameter, radii, tuple(arc.angle or 0.0 for arc in arcs[:-1]), recess, undercut)


def _slope_depth(shoulder: Shoulder | None, y: float, toward: int) -> float:
    if shoulder is None:
        return 0.0
    depth = max(toward * (y - shoulder.start), 0.0) * math.tan(math.radians(shoulder.angle))
    return min(depth, shoulder.depth or math.inf)


def _without_sliver(radius: float, *fillets: Fillet) -> float:
    """Move an outline's radius by at most 0.4 % where it would leave a hair's breadth of face or fillet."""
    hair = min(0.05 * min(fillet.radii[-1] for fillet in fillets), 0.002 * radius)
    for fillet in fillets:
        if abs(radius - fillet.diameter / 2) < hair:
            radius = fillet.diameter / 2 + hair
    rims = [fillet.outer_radius for fillet in fillets if abs(radius - fillet.outer_radius) < hair]
    return min(rims, default=radius)
