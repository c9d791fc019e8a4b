"""Refusing a crank that cannot exist. Each fault is a line that names the key, its value and the way out."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING

from fescf.case.shape.outline import contour_points, through_corners, whole_corners
from fescf.case.shape.plane import contains, distance_to_rim, self_crossing
from fescf.case.shape.web import Web

if TYPE_CHECKING:
    from fescf.case.throw import Crank

SHORTEST = 0.001  # mm
_OUTLINE_KEYS = {"stadium": (), "ellipse": ("top", "bottom"), "tapered": ("angle",), "points": ("points",)}


@dataclass(frozen=True)
class _Keys:
    """Names the keys of one web as the user wrote them."""

    crank: "Crank"
    index: int

    @property
    def web(self) -> Web:
        return self.crank.webs[self.index]

    def __call__(self, name: str) -> str:
        own = self.index and getattr(self.crank.web_2, name, None) is not None
        return f"crank.web_2.{name}" if own else f"crank.{name}"

    def value(self, name: str) -> str:
        return f"{self(name)} = {getattr(self.web, name):g}"


def crank_faults(crank: "Crank") -> list[str]:
    """Every fault that can be told. With a STEP file, only those that would spoil the nominal stresses."""
    webs = [_Keys(crank, index) for index in range(2 if crank.web_2 else 1)]
    faults = [fault for keys in webs for fault in _too_small(keys)]
    if faults:
        return list(dict.fromkeys(faults))
    faults = [*_layout_faults(crank, webs), *_wall_faults(crank)]
    for keys in webs:
        faults += _recess_faults(keys)
        malformed = [*_arc_faults(keys, "H"), *_arc_faults(keys, "G")]
        if not crank.step:
            malformed += _outline_faults(keys)
        faults += malformed
        if not (malformed or crank.step):
            faults += [*_journal_fillet_faults(keys), *_through_faults(keys), *_shoulder_faults(keys)]
    if not (crank.step or any("arcs_" in fault or ".U_" in fault for fault in faults)):
        faults += _pin_fillet_faults(crank, webs[-1])
    return list(dict.fromkeys(faults))


def _too_small(keys: _Keys) -> Iterator[str]:
    for name in ("D", "D_G", "E", "W", "B", "R_H", "R_G"):
        if getattr(keys.web, name) < SHORTEST:
            yield f"{keys.value(name)} is below {SHORTEST:g} mm; lengths are in millimetres."


def _layout_faults(crank: "Crank", webs: list[_Keys]) -> Iterator[str]:
    for keys in webs:
        if keys.web.outer_face <= 0:
            yield (
                f"{keys.value('L1')} puts a web of W = {keys.web.W:g} across the bearing centre line; "
                f"give more than {keys.web.W / 2:g} mm."
            )
    first, second = crank.webs
    low, high = first.inner_face, crank.L3 - second.inner_face
    if low >= high:
        yield (
            f"crank.L3 = {crank.L3:g} leaves no crankpin between the webs; "
            f"give more than {first.inner_face + second.inner_face:g} mm, or a smaller L1 or W."
        )
    elif not low < crank.rod_x < high:
        given = (
            f"crank.L2 = {crank.rod_x:g}" if crank.L2 else f"crank.L2, which is L3 / 2 = {crank.rod_x:g} by default,"
        )
        yield f"{given} puts the rod beside the crankpin; give a value between {low:g} and {high:g} mm."


def _wall_faults(crank: "Crank") -> Iterator[str]:
    faults = 0
    for name, bore, part, size, undercut in (
        ("D_BH", crank.D_BH, f"crankpin of D = {crank.D:g}", crank.D, max(web.U_H for web in crank.webs)),
        ("D_BG", crank.D_BG, f"journal of D_G = {crank.D_G:g}", crank.D_G, max(web.U_G for web in crank.webs)),
    ):
        if bore and bore >= size - 2 * undercut:
            faults += 1
            part += f" with an undercut of {undercut:g}" if undercut else ""
            yield f"crank.{name} = {bore:g} leaves no wall in a {part}; give a bore below {size - 2 * undercut:g} mm."
    if not (faults or crank.step) and crank.D_BH and crank.D_BG and crank.D_BH + crank.D_BG >= 2 * crank.E:
        yield (
            f"crank.D_BH = {crank.D_BH:g} and D_BG = {crank.D_BG:g} run into each other and cut the web through; "
            f"keep their sum below 2 E = {2 * crank.E:g} mm, or give blind holes as [[drilling]]."
        )


def _recess_faults(keys: _Keys) -> Iterator[str]:
    for name in ("T_H", "T_G"):
        if getattr(keys.web, name) >= keys.web.W:
            yield f"{keys.value(name)} cuts through a web of W = {keys.web.W:g}; give a recess below {keys.web.W:g} mm."


def _arc_faults(keys: _Keys, side: str) -> Iterator[str]:
    web, name = keys.web, keys(f"arcs_{side}")
    arcs, least = getattr(web, f"arcs_{side}"), getattr(web, f"R_{side}")
    fillet = web.pin if side == "H" else web.journal
    deepest = min(fillet.radii[0], fillet.diameter / 4)
    if fillet.undercut > deepest:
        yield (
            f"{keys.value(f'U_{side}')} is deeper than the fillet's radius or a quarter of the diameter; "
            f"give at most {deepest:g} mm."
        )
    if min(fillet.radii) != least:
        yield (
            f"{name} has a least radius of {min(fillet.radii):g}, but {keys.value(f'R_{side}')}; make R_{side} the "
            "least radius, and leave R out of the arc that has it."
        )
    elif arcs and (arcs[-1].angle or not all(arc.angle for arc in arcs[:-1])):
        yield f"{name} needs an angle for each arc but the last, which runs on until it meets the web."
    elif sum(fillet.angles) > 177 or fillet.arcs[-1].turn > -math.radians(2):
        yield (
            f"{name} turns through {sum(fillet.angles):g}° and meets the web before its last arc; "
            "give smaller angles or a deeper recess."
        )


def _outline_faults(keys: _Keys) -> Iterator[str]:
    web, name = keys.web, keys("outline")
    if (outline := web.outline) is None:
        return
    wanted = _OUTLINE_KEYS[outline.shape]
    for shape, names in _OUTLINE_KEYS.items():
        for unused in (each for each in names if each not in wanted and getattr(outline, each) not in (None, ())):
            yield f'{name}.{unused} has no meaning for shape = "{outline.shape}"; remove it, or give shape = "{shape}".'
    if outline.shape == "points":
        yield from _corner_faults(keys)
    elif outline.shape == "ellipse":
        low, high = web.reach
        if high <= max(web.E, web.reference_y) or low >= web.reference_y:
            yield f"{name}.top = {high:g} does not reach past the pin's axis; give more than {web.E + web.D / 2:g} mm."
    elif outline.shape == "tapered":
        if outline.angle is None:
            yield f'{name}.angle is missing; give the slope of the flanks for shape = "tapered".'
        elif min(web.end_radii) < web.B / 20:
            yield f"{name}.angle = {outline.angle:g} makes the flanks meet before the web ends; give a smaller angle."


def _corner_faults(keys: _Keys) -> Iterator[str]:
    web, name = keys.web, keys("outline") + ".points"
    assert web.outline
    if len(web.outline.points) < 3 or len(corners := whole_corners(web.outline.points)) < 3:
        yield f"{name} has {len(web.outline.points)} corners; give at least three different ones."
        return
    faults = []
    for (start, _), (end, radius) in zip([corners[-1], *corners], corners, strict=False):
        gap, where = math.dist(start, end), f"y = {end[0]:g}, z = {end[1]:g}"
        if gap < 1e-3 * web.B:
            faults.append(f"{name} has two corners within {1e-3 * web.B:g} mm at {where}; remove one.")
        elif radius is not None and 2 * abs(radius) < 0.9999 * gap:
            faults.append(f"{name}: R = {radius:g} cannot reach the corner at {where}; give at least {gap / 2:.6g} mm.")
    if faults:
        yield from faults
        return
    points = contour_points(through_corners(web.outline.points))
    if corner := self_crossing(points):
        yield f"{name} crosses itself near y = {corner[0]:.4g}, z = {corner[1]:.4g}; list the corners in their order."
    elif not (contains(points, (0.0, 0.0)) and contains(points, (web.E, 0.0))):
        yield f"{name} must enclose the shaft axis (y = 0) and the pin's (y = {web.E:g}); y counts from the shaft axis."
    elif abs((width := web.width(web.reference_y)) - web.B) > 0.02 * web.B:
        yield (
            f"{keys.value('B')} is not the width of {name} at the reference section (y = {web.reference_y:g}); "
            f"give B = {width:.4g}."
        )


def _journal_fillet_faults(keys: _Keys) -> Iterator[str]:
    web = keys.web
    if web.outer_face > 0 and (excess := web.journal.length - web.outer_face) > -1e-4 * web.D_G:
        yield (
            f"{keys.value('R_G')} takes the journal fillet {'past' if excess > 0 else 'up to'} the bearing centre "
            f"line: it is {web.journal.length:g} mm long, and L1 - W/2 = {web.outer_face:g}; give a smaller radius, "
            f"a recess T_G, or L1 above {web.L1 + excess:g} mm."
        )


def _pin_fillet_faults(crank: "Crank", keys: _Keys) -> Iterator[str]:
    room = crank.L3 - sum(web.inner_face for web in crank.webs)
    needed = sum(web.pin.length for web in crank.webs)
    if room > 0 and needed > room - 1e-4 * crank.D:
        yield (
            f"{keys.value('R_H')} makes the two crankpin fillets meet: they need {needed:g} mm of the {room:g} mm "
            f"between the webs; give a smaller radius, a recess T_H, or L3 above {crank.L3 + needed - room:g} mm."
        )


def _through_faults(keys: _Keys) -> Iterator[str]:
    crank, web = keys.crank, keys.web
    for name, bore, y, size in (("D_BH", crank.D_BH, web.E, web.D), ("D_BG", crank.D_BG, 0.0, web.D_G)):
        if 0 < bore < size and bore >= (room := 2 * distance_to_rim(web.polygons[0], (y, 0.0))):
            yield f"crank.{name} = {bore:g} breaks out of the web's outline; give a bore below {room:.4g} mm."
    if max(web.T_H, web.T_G) >= web.W or web.T_H + web.T_G < web.W:
        return
    # Two rings about the two axes cross where their radii and E form a triangle.
    left = web.W
    for (h, pin), (g, journal) in ((a, b) for a in web.pin.points for b in web.journal.points):
        if web.W + h + g < min(left, 1e-3 * web.W) and abs(pin - journal) <= web.E <= pin + journal:
            y = (journal**2 - pin**2 + web.E**2) / (2 * web.E)
            z = math.sqrt(max(journal**2 - y**2, 0.0))
            left = web.W + h + g if web.covers(y, z) or web.covers(y, -z) else left
    if left < web.W:
        yield (
            f"{keys.value('T_H')} and T_G = {web.T_G:g} meet and cut through a web of W = {web.W:g}; "
            f"keep their sum below {web.W:g} mm."
        )


def _shoulder_faults(keys: _Keys) -> Iterator[str]:
    web = keys.web
    low, high = web.y_range
    for name, side, toward, end, beside, behind, axis in (
        ("pin_shoulder", 0, 1, high, web.journal.outer_radius, web.pin, web.E),
        ("journal_shoulder", 1, -1, low, web.E - web.pin.outer_radius, web.journal, 0.0),
    ):
        if (shoulder := getattr(web, name)) is None:
            continue
        rim = min(max(axis + toward * behind.outer_radius, low), high)
        if toward * (shoulder.start - beside) < 0.002 * web.D:
            yield (
                f"{keys(name)}.start = {shoulder.start:g} cuts into the {'pin' if side else 'journal'} fillet; "
                f"give {'less' if side else 'more'} than {beside + toward * 0.002 * web.D:.5g} mm."
            )
        elif toward * (end - shoulder.start) < 0.01 * web.B:
            yield f"{keys(name)}.start = {shoulder.start:g} lies past the web's end at y = {end:.4g}; move it inward."
        elif max(web.thinning(end)[side], web.thinning(rim)[side] + behind.recess) > 0.98 * web.W:
            yield (
                f"{keys(name)}.angle = {shoulder.angle:g} cuts through a web of W = {web.W:g}; "
                "give a smaller angle, a start further out, or a depth at which the slope ends."
            )
