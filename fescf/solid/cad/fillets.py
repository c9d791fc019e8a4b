"""Building the case's fillets into a CAD solid that has none, or cutting its fillets again."""

import math
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import gmsh
import numpy as np

from fescf.arrays import Floats
from fescf.case.shape.fillet import Fillet
from fescf.case.shape.plane import Pair
from fescf.case.shape.web import Web
from fescf.case.throw import Throw
from fescf.errors import ComputationError, InputError
from fescf.factors import Point
from fescf.solid.cad.attempts import first_success, geometry_option, largest_piece
from fescf.solid.cad.cylinders import Round
from fescf.solid.cad.holes import hole_walls
from fescf.solid.cad.junctions import Junction
from fescf.solid.cad.place import Placed
from fescf.solid.cad.skin import EXACT_SURFACES, X, is_closed, neighbours, unevenness, volume_noise
from fescf.solid.cad.survey import fillet_keys
from fescf.solid.cad.turning import Turning, plan_turning
from fescf.solid.cad.webs import MeasuredWeb, in_file
from fescf.solid.faces import curve_points, curved_faces, entity_type, fillet_faces
from fescf.solid.sketch import Shapes, flat_face, joined, occ, volumes


@dataclass(frozen=True)
class _Recipe:
    sink: float  # how deep the tool sinks, as a share of the fillet's radius
    margin: float = 0.0  # how far a trimmed fillet stays within the web's outline, as a share of the bar's radius
    seam: float = 0.0  # radians; off the crank plane, the tool's seam misses those of the file


# Each is tried when the one before has failed. The first suits exact surfaces only.
_RECIPES = (
    _Recipe(0.002),
    _Recipe(0.004, 0.005, -0.5),
    _Recipe(0.003, 0.003, 0.3),
    _Recipe(0.008, 0.008, 0.7),
    _Recipe(0.016, 0.012, -0.2),
)


@dataclass(frozen=True)
class FilletJob:
    """One fillet that is to be made."""

    label: str  # for messages: its key, its value and its place
    bar: Round
    toward: int  # the direction along x from the bar to the web
    old: Junction
    fillet: Fillet
    exact: bool  # the faces around it are planes, cylinders and the like

    @property
    def face(self) -> float:
        """The x of the web's face."""
        assert self.old.face is not None
        return self.old.face

    def plan(self, share: float) -> Turning:
        """With the tool sunk by this share of the radius."""
        return plan_turning(self.fillet, self.old, share * min(self.fillet.radii))

    def ring(self, point: Pair) -> Floats:
        """(72, 3) points around the bar, from the side that faces the other axis."""
        angles, side = np.radians(np.arange(72) * 5 + 0.7), -1 if self.bar.centre[1] > 0.01 * self.bar.radius else 1
        y = self.bar.centre[1] + side * point[1] * np.cos(angles)
        return np.c_[np.full(72, self.face - self.toward * point[0]), y, point[1] * np.sin(angles)]

    def place(self, h: float, r: float, seam: float) -> Point:
        """A point of the profile, at the angle `seam` from the side away from the other axis."""
        y = float(self.bar.centre[1])
        side = 1 if y > 0.01 * self.bar.radius else -1
        return self.face - self.toward * h, y + side * r * math.cos(seam), r * math.sin(seam)


def fillet_jobs(throw: Throw, placed: Placed, webs: tuple[MeasuredWeb, MeasuredWeb]) -> list[FilletJob]:
    """The corners that have no fillet, and with `step.recut` those whose fillet is not the case's.

    A fillet with a ledge beside it is cut again as it is, since the ledge's sharp root would govern its stress.
    """
    jobs = []
    for web, own, journal in zip(webs, throw.crank.webs, placed.journals, strict=True):
        corners = [("H", placed.pin, -web.inward, web.pin, own.pin)]
        if not own.semi_built:
            corners.append(("G", journal, web.inward, web.journal, own.journal))
        for side, bar, toward, old, fillet in corners:
            keys, ledge = fillet_keys(old, bar, side, []), _ledge(placed, bar, toward, old)
            if old.bends and not (throw.step.recut and _differs(keys, own, side)):
                if ledge is None or old.sloped or (len(old.bends) > 1 and not keys[f"arcs_{side}"]):
                    continue
                fillet = _as_measured(keys, side)
            label = f"R_{side} = {min(fillet.radii):g} at {in_file(placed, bar, toward)} in {throw.crank.step}"
            if not (old.bends or throw.step.recut) and max(old.recess, old.undercut) > unevenness(bar.radius):
                raise InputError(
                    f"The corner for {label} has a relief groove with sharp corners, which the fillet would fill. "
                    "Round the groove in CAD, or give its size as U and T with step.recut = true."
                )
            face = old.face
            assert face is not None
            near = [patch for patch in placed.skin if patch.span[0] - 1e-3 < face < patch.span[1] + 1e-3]
            radius = _radius_at_end(bar, toward, face - toward * (ledge or 0.0))
            if ledge is not None:
                old = replace(old, reach=max(old.reach, ledge), undercut=old.undercut + unevenness(bar.radius))
            if old.slope:  # the web falls away behind the fillet, which would stand on a ledge
                back = min(old.slope, 0.4) * 1.1 * (fillet.outer_radius - fillet.diameter / 2)
                old = replace(old, face=face + toward * back, reach=old.reach + back)
            job = FilletJob(
                label=label,
                bar=bar,
                toward=toward,
                old=old,
                fillet=replace(fillet, diameter=2 * radius),
                exact=all(entity_type(2, patch.tag) in EXACT_SURFACES for patch in near),
            )
            _refuse_obstacles(job, placed)
            jobs.append(job)
    return jobs


def _differs(measured: dict[str, Any], web: Web, side: str) -> bool:
    arcs = [arc.model_dump(exclude_none=True) for arc in getattr(web, f"arcs_{side}")]
    lengths = [(measured[name], getattr(web, name)) for name in (f"R_{side}", f"T_{side}", f"U_{side}")]
    return arcs != measured[f"arcs_{side}"] or any(abs(one - other) > 2.5e-3 for one, other in lengths)


def _as_measured(keys: dict[str, Any], side: str) -> Fillet:
    """Its diameter is still to be set."""
    least, arcs = keys[f"R_{side}"], keys[f"arcs_{side}"]
    radii = tuple(arc.get("R", least) for arc in arcs) or (least,)
    return Fillet(0.0, radii, tuple(arc["angle"] for arc in arcs[:-1]), keys[f"T_{side}"], keys[f"U_{side}"])


def _ledge(placed: Placed, bar: Round, toward: int, old: Junction) -> float | None:
    """How far in front of the face the bar has a step of a few hundredths, if it has one at or near the fillet."""
    assert old.face is not None
    slack, ledges = unevenness(bar.radius), []
    for patch in placed.skin:
        h, r = toward * (old.face - patch.rim[:, 0]), bar.distances(patch.rim)
        small = np.ptp(h) < 2 * slack and 0.05 * slack < np.ptp(r) and np.abs(r - bar.radius).max() < 1.5 * slack
        if small and 0 < h.max() < 2 * old.reach and np.ptp(patch.rim[:, 1:], axis=0).max() > bar.radius:
            ledges.append(float(h.max()))
    return max(ledges, default=None)


def _radius_at_end(bar: Round, toward: int, x: float) -> float:
    """That of the bar's last face before x. A crowned or stepped bar is not the same there as on average."""
    patches = [patch for patch in bar.patches if toward * (sum(patch.span) / 2 - x) < 0] or bar.patches
    rim = np.vstack([patch.rim for patch in patches])
    along = toward * rim[:, 0]
    return float(np.median(bar.distances(rim[along > along.max() - 0.01 * bar.radius])))


def _refuse_obstacles(job: FilletJob, placed: Placed) -> None:
    """The blank would close a hole or a keyway that reaches into the corner."""
    if not (blank := job.plan(_RECIPES[0].sink).blank):
        return
    (back, inner), (front, _) = blank
    radius = job.fillet.diameter / 2
    points = np.vstack([job.ring((h, inner)) for h in np.linspace(back, front, 4)])
    walls = hole_walls(placed, job.face - job.bar.radius, job.face + job.bar.radius)
    # The blank is drawn out of the web's section, so it keeps the holes that run along the shaft.
    axial = [patch for wall in walls if wall.is_parallel(X) for patch in wall.patches]
    found = [
        point
        for wall in walls
        if not wall.is_parallel(X)
        for point in points[wall.distances(points) < wall.radius]
        if abs((point - wall.centre) @ wall.axis) < wall.length / 2
    ]
    kept = {*axial, *neighbours(axial, placed.skin)}
    for patch in (each for each in placed.skin if each not in kept):
        h, r = job.toward * (job.face - patch.rim[:, 0]), job.bar.distances(patch.rim)
        on_bar = (h > job.old.reach + 0.02 * radius) & (h < front) & (np.abs(r - radius) < 0.01 * radius)
        if on_bar.any() and not patch.is_revolved(float(job.bar.centre[1])):
            found.append(patch.rim[on_bar][0])
    if found:
        x, y, z = placed.origin + found[0] @ placed.frame
        raise InputError(
            f"The fillet {job.label} would close a hole or keyway at [{x:.1f}, {y:.1f}, {z:.1f}]. Give a smaller "
            "radius, or model the fillet in CAD; if the bearing runs on another step, point at it with step.journal."
        )


def turn_fillet(volume: int, job: FilletJob) -> int:
    """The solid with this fillet, trimmed by the web's own outline."""
    before = occ.getMass(3, volume)
    for recipe in _RECIPES if job.exact else (*_RECIPES[1:], _RECIPES[0]):
        plan = job.plan(recipe.sink)
        ways = [partial(_turned, job=job, plan=plan, recipe=recipe)]
        if (result := first_success(volume, ways, partial(_is_right, job, plan, before))) is not None:
            return result
    raise ComputationError(f"OpenCASCADE could not make the fillet {job.label}; model it in CAD.")


def _turned(solid: Shapes, job: FilletJob, plan: Turning, recipe: _Recipe) -> Shapes:
    # Merged halves of a free-form face make one that closes on itself, which gmsh meshes worst.
    with geometry_option("OCCUnionUnify", job.exact):
        if plan.blank:
            solid, _ = occ.fuse(solid, _blank(solid, job, plan.blank, recipe))
        profile = flat_face(joined(plan.tool), partial(job.place, seam=recipe.seam))
        tool = volumes(occ.revolve(profile, 0, job.bar.centre[1], 0, 1, 0, 0, math.tau))
        # OpenCASCADE can hand back the swarf as a second solid.
        return largest_piece(occ.cut(solid, tool)[0])


def _blank(solid: Shapes, job: FilletJob, box: tuple[Pair, Pair], recipe: _Recipe) -> Shapes:
    """A ring in the corner, as far as the web has steel behind it."""
    (back, inner), (front, outer) = box
    centre = job.place(back, 0.0, 0.0)
    seam = np.subtract(job.place(back, 1.0, recipe.seam), centre)

    def ring(radius: float) -> Shapes:
        disks = [[(2, occ.addDisk(*centre, r, r, zAxis=X, xAxis=seam))] for r in (radius, inner)]
        return list(occ.cut(*disks)[0])

    section, _ = occ.intersect(ring(outer), occ.copy(solid))
    occ.synchronize()
    outline = np.vstack([curve_points(tag, 9) for _, tag in gmsh.model.getBoundary(section, oriented=False)])
    widest = float(job.bar.distances(outline).max())
    if sum(occ.getMass(*face) for face in section) > 0.999 * math.pi * (widest**2 - inner**2):
        section = ring(outer if widest > 0.9999 * outer else widest * (1 - recipe.margin))  # it may be a collar's
    elif recipe.margin:
        occ.dilate(section, *centre, 1, 1 - recipe.margin, 1 - recipe.margin)
    return volumes(occ.extrude(section, -job.toward * (front - back), 0, 0))


def _is_right(job: FilletJob, plan: Turning, before: float, solid: int) -> bool:
    """By its volume, by the radius that the mesher will find, and by points on either side of the fillet."""
    R, radius = min(job.fillet.radii), job.bar.radius
    extent = 2 * max(plan.length, job.fillet.outer_radius - radius, job.old.rim - radius, job.fillet.recess, R)
    if abs(occ.getMass(3, solid) - before) > math.tau * radius * extent**2 + volume_noise(solid):
        return False
    if not is_closed(solid) or _has_front_of_blank(job, plan, solid):
        return False
    span = (job.face + job.toward * (job.fillet.recess + R), job.face - job.toward * plan.length)
    own = set(gmsh.model.getAdjacencies(3, solid)[1].tolist())
    found = fillet_faces(
        [face for face in curved_faces() if face.tag in own], job.bar.centre * [0, 1, 0], 2 * radius, span
    )
    if not found or abs(min(found.values()) - R) > 0.02 * R:
        return False
    (h, r), (dh, dr) = plan.middle, plan.normal
    air = job.ring((h + 0.03 * R * dh, r + 0.03 * R * dr))[::18]
    (foot_h, foot_r) = job.fillet.arcs[0].at(0.25)
    steel = job.ring((foot_h, foot_r - 0.04 * R))[::18].ravel()  # a bore or the outline may take some of it
    return not gmsh.model.isInside(3, solid, air.ravel()) and bool(gmsh.model.isInside(3, solid, steel))


def _has_front_of_blank(job: FilletJob, plan: Turning, solid: int) -> bool:
    """OpenCASCADE can leave the blank uncut, and still tell points in the fillet's air from those in its steel."""
    if not plan.blank:
        return False
    x = job.place(*plan.blank[1], 0.0)[0]
    boxes = (occ.getBoundingBox(2, int(face)) for face in gmsh.model.getAdjacencies(3, solid)[1])
    return any(max(abs(box[0] - x), abs(box[3] - x)) < 1e-4 * job.bar.radius for box in boxes)
