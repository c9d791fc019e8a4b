"""A solid's faces as sampled points and normals, so that nothing depends on how a CAD system stored them."""

import math
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

import gmsh
import numpy as np

from fescf.arrays import Floats
from fescf.solid.faces import entity_type

X = np.array([1.0, 0.0, 0.0])
ASKEW = 5e-3  # radians by which the normals of an approximated surface may stray
EXACT_SURFACES = ("Plane", "Cylinder", "Cone", "Torus", "Sphere")  # gmsh's names; all others are free-form
_RIM_SAMPLES = 25


@dataclass(frozen=True, eq=False)
class Patch:
    """One face."""

    tag: int
    points: Floats  # (n, 3) over the box of its parameters; some may lie on parts that are trimmed away
    normals: Floats  # outward, at those points
    rim: Floats  # (m, 3) along its edges
    curves: frozenset[int]

    @cached_property
    def span(self) -> tuple[float, float]:
        """Its least and greatest x."""
        return float(self.rim[:, 0].min()), float(self.rim[:, 0].max())

    @cached_property
    def box(self) -> Floats:
        """(2, 3) corners that enclose it, with room for what bulges between the samples."""
        cloud = np.vstack([self.points, self.rim])
        slack = 0.05 * np.ptp(cloud, axis=0).max()
        return np.array([cloud.min(axis=0) - slack, cloud.max(axis=0) + slack])

    def along(self, curves: Iterable[int]) -> Floats:
        """The points of its rim that lie on these curves."""
        return np.asarray(self.rim[np.repeat(np.isin(sorted(self.curves), list(curves)), _RIM_SAMPLES)])

    def faces(self, direction: Floats) -> bool:
        """Whether it is flat, with this outward normal."""
        return bool(np.abs(self.normals - direction).max() < ASKEW)

    def is_revolved(self, y: float, slack: float = 4 * ASKEW) -> bool:
        """Whether it is part of a surface of revolution about the line along x at this height."""
        offset = self.points[:, 1:] - [y, 0.0]
        turning = offset[:, 0] * self.normals[:, 2] - offset[:, 1] * self.normals[:, 1]
        return bool((np.abs(turning) <= slack * np.linalg.norm(offset, axis=1)).all())

    def inner_points(self) -> Floats:
        """Up to a dozen points that do lie on the face."""
        for count in (4, 9, 25):
            inside = [uv for uv in parameter_grid(self.tag, count) if gmsh.model.isInside(2, self.tag, uv, True)]
            if len(inside) >= 6:
                break
        chosen = np.ravel(inside[:: len(inside) // 12 + 1])
        return np.reshape(gmsh.model.getValue(2, self.tag, chosen), (-1, 3))


def parameter_grid(tag: int, count: int) -> Floats:
    """(count², 2) parameters of a face. They are off centre, so as to miss seams, poles and planes of symmetry."""
    low, high = np.array(gmsh.model.getParametrizationBounds(2, tag))
    shares = (np.arange(count) + 0.447) / count
    return np.asarray(low + (high - low) * np.stack(np.meshgrid(shares, shares), axis=-1).reshape(-1, 2))


def sample_face(tag: int, count: int) -> tuple[Floats, Floats]:
    """Points and outward normals on a grid."""
    grid = parameter_grid(tag, count).ravel()
    return np.reshape(gmsh.model.getValue(2, tag, grid), (-1, 3)), np.reshape(gmsh.model.getNormal(tag, grid), (-1, 3))


def sample_skin(solid: int) -> list[Patch]:
    """Every face of a solid."""
    along: dict[int, Floats] = {}
    skin = []
    for tag in dict.fromkeys(gmsh.model.getAdjacencies(3, solid)[1].tolist()):
        curves = frozenset(gmsh.model.getAdjacencies(2, tag)[1].tolist())
        for curve in curves - along.keys():
            (low,), (high,) = gmsh.model.getParametrizationBounds(1, curve)
            along[curve] = np.reshape(gmsh.model.getValue(1, curve, np.linspace(low, high, _RIM_SAMPLES)), (-1, 3))
        points, normals = sample_face(tag, 7)
        skin.append(Patch(tag, points, normals, np.vstack([along[c] for c in sorted(curves)] or [points]), curves))
    return skin


def is_closed(solid: int) -> bool:
    """Whether its skin has no gap."""
    return not open_curves(gmsh.model.getAdjacencies(3, solid)[1].tolist())


def branching_curves(solid: int) -> int:
    """How many edges have more than two faces. A tool that was not taken away leaves such an edge."""
    return sum(count > 2 for count in curve_uses(gmsh.model.getAdjacencies(3, solid)[1].tolist()).values())


def volume_noise(solid: int) -> float:
    """By how much OpenCASCADE's volume of a solid may be off, mm³."""
    exact = all(entity_type(2, face) in EXACT_SURFACES for face in gmsh.model.getAdjacencies(3, solid)[1])
    return float(gmsh.model.occ.getMass(3, solid)) * (5e-4 if exact else 5e-3)


def open_curves(tags: list[int]) -> list[int]:
    """The curves at which these faces leave a gap. A pole has next to no length."""
    return [tag for tag, count in curve_uses(tags).items() if count == 1 and gmsh.model.occ.getMass(1, tag) > 0.02]


def curve_uses(tags: list[int]) -> Counter[int]:
    """How often these faces use each curve. A seam counts twice."""
    faces = [(2, tag) for tag in tags]
    return Counter(abs(tag) for _, tag in gmsh.model.getBoundary(faces, combined=False, oriented=True))


def unevenness(radius: float) -> float:
    """The crown or step that is overlooked on a bar: a few hundredths of a millimetre, and less on a toy."""
    return max(min(0.06, 4e-3 * radius), 2e-4 * radius)


def neighbours(patches: Iterable[Patch], skin: list[Patch]) -> list[Patch]:
    """The other faces that share an edge with any of these."""
    own = set(patches)
    curves = frozenset().union(*(patch.curves for patch in own))
    return [patch for patch in skin if patch.curves & curves and patch not in own]


def lies_on(point: Floats, patches: Iterable[Patch], tolerance: float) -> bool:
    """Whether a point is on one of these faces, as they are trimmed."""
    for patch in patches:
        if (patch.box[0] <= point).all() and (point <= patch.box[1]).all():
            try:
                nearest, uv = gmsh.model.getClosestPoint(2, patch.tag, point)
            except Exception:  # no perpendicular meets the face
                continue
            if len(uv) and np.linalg.norm(nearest - point) < tolerance and _is_inside(patch.tag, uv):
                return True
    return False


def _is_inside(tag: int, uv: Floats) -> bool:
    """A face whose seam has a step spans more than a full turn, so a point on it has two angles."""
    if gmsh.model.isInside(2, tag, uv, True):
        return True
    (low, _), (high, _) = gmsh.model.getParametrizationBounds(2, tag)
    others = [u for u in (uv[0] - math.tau, uv[0] + math.tau) if low <= u <= high]
    return entity_type(2, tag) in EXACT_SURFACES[1:] and any(
        gmsh.model.isInside(2, tag, (u, uv[1]), True) for u in others
    )


def fit_circle(points: Floats) -> tuple[Floats, float, float]:
    """Centre and radius of the circle through (n, 2) points, and the distance of the one furthest from it."""
    mean = points.mean(axis=0)
    local = points - mean
    centre = np.linalg.lstsq(np.c_[2 * local, np.ones(len(local))], (local**2).sum(axis=1), rcond=None)[0][:2]
    distances = np.linalg.norm(local - centre, axis=1)
    return mean + centre, float(distances.mean()), float(np.abs(distances - distances.mean()).max())
