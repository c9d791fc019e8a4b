"""Making a CAD solid end at a bearing centre line, in a flat face on which the support can act."""

from functools import partial
from itertools import pairwise

import numpy as np

from fescf.errors import ComputationError
from fescf.solid.cad.attempts import first_success, geometry_option, largest_piece
from fescf.solid.cad.cylinders import Round
from fescf.solid.cad.layout import spot
from fescf.solid.cad.place import Placed
from fescf.solid.cad.skin import Patch, X, is_closed, sample_skin
from fescf.solid.cad.webs import shaft_end
from fescf.solid.sketch import Shapes, occ

_PLAIN = 0.02  # radians by which a face may slope, and still run along the shaft


def end_at(volume: int, placed: Placed, journal: Round, x: float, outward: int) -> int:
    """Cut the solid at x. Where it stops short of x or has its end chamfer there, draw its last plain section out."""
    radius, size = journal.radius, max(float(np.abs(patch.box).max()) for patch in placed.skin)
    far = 2 * size + abs(x)
    left = outward * (shaft_end(placed, outward) - x)
    beyond = outward * (x - float(journal.centre[0])) - journal.length / 2
    if max(abs(beyond), abs(left)) < 2e-9 * far:
        return volume
    on_journal = beyond < -0.01 * radius
    cut = x if on_journal or left > 0.3 * radius else _last_section(placed.skin, journal, x, outward, left)
    before = occ.getMass(3, volume)

    def attempt(solid: Shapes, place: float, fuzz: float) -> Shapes:
        box = occ.addBox(place if outward < 0 else place - 2 * far, -far, -far, 2 * far, 2 * far, 2 * far)
        with geometry_option("ToleranceBoolean", fuzz):
            pieces, _ = occ.intersect(solid, [(3, box)])
            # The tip of the next throw's counterweight can reach past the centre line, and falls off.
            pieces = largest_piece(pieces)
            return _drawn_out(pieces, place, x, outward, radius) if pieces and abs(place - x) > hair else pieces

    def is_right(solid: int) -> bool:
        skin = sample_skin(solid)
        spans = [outward * (end - x) for patch in skin for end in patch.span]
        whole = min(spans) < outward * (float(placed.pin.centre[0]) - x) - placed.pin.length / 2
        closed = any(patch.faces(outward * X) and abs(patch.span[0] - x) < 2 * hair for patch in skin)
        added = np.pi * (2 * radius) ** 2 * abs(cut - x) + 0.01 * before
        return bool(
            whole
            and closed
            and max(spans) < 0.01 * radius
            and 0 < occ.getMass(3, solid) < before + added
            and is_closed(solid)
        )

    hair = 5e-6 * abs(x - float(placed.pin.centre[0]))  # the mesher puts a face this near into the plane
    ways = [(cut, 0.0), (cut + 0.9 * hair, 0.0), (cut - 0.9 * hair, 1e-5 * radius)]
    ways += [(cut - outward * share * radius, fuzz) for share in (0.02, 0.05, 0.11) for fuzz in (0.0, 1e-4 * radius)]
    result = first_success(volume, [partial(attempt, place=place, fuzz=fuzz) for place, fuzz in ways], is_right)
    if result is None:
        raise ComputationError(
            "OpenCASCADE could not cut the CAD solid at the bearing centre line, at "
            f"{spot(placed.origin + x * placed.frame[0])} in the file. Cut the shaft there in CAD, or give another L1."
        )
    return result


def _drawn_out(solid: Shapes, start: float, end: float, outward: int, radius: float) -> Shapes:
    occ.synchronize()
    skin = sample_skin(solid[0][1])
    faces = [(2, p.tag) for p in skin if p.faces(outward * X) and abs(p.span[0] - start) < 1e-3 * radius]
    stubs = [shape for shape in occ.extrude(occ.copy(faces), end - start, 0, 0) if shape[0] == 3]
    return list(occ.fuse(solid, stubs)[0])


def _last_section(skin: list[Patch], journal: Round, x: float, outward: int, left: float) -> float:
    """Where to take the section that is drawn out to x, beyond which the solid has the length `left`.

    That is as far out as no chamfer, groove or cross hole disturbs it. A hole halved by the file's own end is kept.
    """
    radius = journal.radius
    disturbing = [patch.span for patch in skin if np.abs(patch.normals[:, 0]).max() > _PLAIN]
    near = x - outward * 0.03 * radius
    at_its_end = abs(outward * (x - float(journal.centre[0])) - journal.length / 2) < 0.01 * radius
    if at_its_end and any(a < near < b for a, b in disturbing):
        return near
    end = x + outward * min(left, 0.0)
    low, high = sorted((float(journal.centre[0]) - outward * journal.length / 2, end))
    edges = sorted({low, high, *(edge for span in disturbing for edge in span if low < edge < high)})[::-outward]
    for outer, inner in pairwise(edges):
        middle = (outer + inner) / 2
        plain = abs(outer - inner) > 0.01 * radius and not any(a < middle < b for a, b in disturbing)
        if plain and outward * (end - outer) < 0.3 * radius:
            return outer - outward * min(abs(outer - inner) / 2, 0.2 * radius)
    return end - outward * 0.03 * radius
