"""The throw of a CAD file as the mesher wants it: finished, cut at its bearing centre lines, and with its mirrors."""

import math

import gmsh
import numpy as np

from fescf.arrays import Floats
from fescf.case.throw import Crank, Throw
from fescf.errors import InputError
from fescf.factors import Purpose
from fescf.solid.cad.ends import end_at
from fescf.solid.cad.fillets import FilletJob, fillet_jobs, turn_fillet
from fescf.solid.cad.likeness import all_lie_on, face_samples
from fescf.solid.cad.place import Placed, place_throw
from fescf.solid.cad.redrill import drill_hole, drill_jobs, fill_outlets
from fescf.solid.cad.skin import X, sample_skin
from fescf.solid.cad.webs import MeasuredWeb, measure_webs
from fescf.solid.mirrors import Mirrors
from fescf.solid.sketch import modelled_box, occ, sweep_up

# Marks gmsh's model as what `step_mirrors` built, which saves the build that follows from reading the file again.
_LEFT_BEHIND = "fescf step solid"


def build_step_solid(throw: Throw, purpose: Purpose, mirrors: Mirrors) -> None:
    """Leave the throw in gmsh as its one volume, from x = 0 to L3. It is whole, and has every hole of the file."""
    left_behind = gmsh.model.getAttribute(_LEFT_BEHIND) == [repr((throw, purpose))]
    gmsh.model.removeAttribute(_LEFT_BEHIND)
    if left_behind:
        return
    crank = throw.crank
    assert crank.step
    placed = place_throw(crank.step, throw.step)
    webs = measure_webs(crank.step, placed)
    start = _first_bearing(crank, webs)
    fillets, holes = fillet_jobs(throw, placed, webs), drill_jobs(throw, purpose, placed, start)
    _refuse_crowded_fillets(crank, placed, webs, fillets, start)

    volume = placed.solid
    for hole in holes:
        volume = fill_outlets(volume, hole)
    for journal, web, x in zip(placed.journals, webs, (start, start + crank.L3), strict=True):
        volume = end_at(volume, placed, journal, x, -web.inward)
    for fillet in fillets:
        volume = turn_fillet(volume, fillet)
    occ.translate([(3, volume)], -start, 0, 0)
    for hole in holes:
        volume = drill_hole(volume, hole, crank.L3)
    sweep_up()
    occ.synchronize()


def _first_bearing(crank: Crank, webs: tuple[MeasuredWeb, MeasuredWeb]) -> float:
    """The x of its centre line on the placed solid."""
    first, second = webs
    between, wanted = second.centre - first.centre, crank.L3 - crank.L1 - crank.webs[1].L1
    if abs(wanted - between) > 2e-3 * between:
        raise InputError(
            f"crank.L3 = {crank.L3:g}, less L1 = {crank.L1:g} and {crank.webs[1].L1:g}, leaves {wanted:g} mm between "
            f"the webs' centres, but {crank.step} has {between:.6g}; give L3 = {crank.L3 + between - wanted:.6g}."
        )
    return (first.centre + second.centre - wanted) / 2 - crank.L1


def _refuse_crowded_fillets(
    crank: Crank, placed: Placed, webs: tuple[MeasuredWeb, MeasuredWeb], fillets: list[FilletJob], start: float
) -> None:
    """A journal fillet must end before the bearing centre line, and the pin's two must not meet."""
    for journal, web, x in zip(placed.journals, webs, (start, start + crank.L3), strict=True):
        lengths = [web.journal.reach, *(job.fillet.length for job in fillets if job.bar is journal)]
        short = max(lengths) - web.inward * (web.journal_face - x)
        if short > -1e-4 * journal.radius:
            L1 = web.inward * (web.centre - x)
            raise InputError(
                f"L1 = {L1:g} (from crank.L1 or crank.L3) puts a bearing centre line in the journal fillet of "
                f"{crank.step}; give more than {L1 + short:.5g} mm. If the bearing runs on a step nearer the web, "
                "point at it with step.journal."
            )
    new = [job for job in fillets if job.bar is placed.pin]
    room = webs[1].inner_face - webs[0].inner_face
    if new and (needed := sum(web.pin.length for web in crank.webs)) > 0.98 * room:
        raise InputError(
            f"The fillet {new[0].label} would meet the other: they need {needed:g} mm of the {room:g} mm between the "
            "webs. Give a smaller radius, or a recess T_H."
        )


def step_mirrors(throw: Throw, purpose: Purpose) -> Mirrors:
    """The planes about which the cut solid is its own image, and the case's description of it too."""
    build_step_solid(throw, purpose, Mirrors())
    gmsh.model.setAttribute(_LEFT_BEHIND, [repr((throw, purpose))])
    crank, (first, second) = throw.crank, throw.crank.webs
    skin = sample_skin(gmsh.model.getEntities(3)[0][1])
    # A fillet radius that differs by 0.3 % moves its surface by more than this.
    tolerance = 1e-3 * min(first.R_H, first.R_G, *(outlet.R_o for outlet in throw.outlets if outlet.R_o))
    points = np.vstack([face_samples(patch) for patch in sorted(skin, key=lambda p: np.ptp(p.box, axis=0).max())])

    def is_mirror(signs: list[int], shift: Floats) -> bool:
        return all_lie_on(points * signs + shift, skin, tolerance)

    outlets, slack = throw.outlets if purpose == "oil_bores" else (), 1e-4 * crank.D
    # An outlet is bent by a moment of its own direction, so it must not stand in for another bore's.
    z = all(
        any(b.key == a.key and math.dist(b.point, np.multiply(a.point, [1, 1, -1])) < slack for b in outlets)
        for a in outlets
    )
    x = first == second and all(
        any(math.dist(b.point, (crank.L3 - a.point[0], *a.point[1:])) < slack for b in outlets) for a in outlets
    )
    x, z = x and is_mirror([-1, 1, 1], crank.L3 * X), z and is_mirror([1, 1, -1], 0 * X)
    choices = dict.fromkeys([Mirrors(x, z), Mirrors(x, False)])
    return next((each for each in choices if (each.x or each.z) and _can_be_halved(crank.L3, each)), Mirrors())


def _can_be_halved(length: float, mirrors: Mirrors) -> bool:
    """OpenCASCADE can fail to cut along a plane in which edges lie, such as a forging's parting line."""
    solid = occ.getEntities(3)
    box = modelled_box(solid, length, mirrors)
    try:
        pieces, _ = occ.intersect(occ.copy(solid), box)
        share = sum(occ.getMass(*piece) for piece in pieces) / occ.getMass(*solid[0])
    except Exception:  # gmsh raises bare Exceptions
        pieces, share = [], 0.0
    occ.remove([each for each in occ.getEntities(3) if each not in solid], recursive=True)
    occ.synchronize()
    return len(pieces) == 1 and abs(share * (2 if mirrors.x else 1) * (2 if mirrors.z else 1) - 1) < 0.02
