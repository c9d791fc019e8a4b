"""Writing a random shaft as a CAD file. Runs in a gmsh child.

It is built as a designer would: extruded webs, to which turned pins and journals are joined with their fillets on.
"""

import gzip
import math
import re
from collections.abc import Iterator, Sequence
from pathlib import Path

import gmsh
import numpy as np

from validation.random_shafts import Shaft

Shapes = list[tuple[int, int]]
Corners = Sequence[Sequence[float]]  # a tuple is a corner, and a list is the middle of an arc
occ = gmsh.model.occ
UNITS = {
    "metre": (1000.0, "( LENGTH_UNIT() NAMED_UNIT(*) SI_UNIT($,.METRE.) );"),
    "inch": (
        25.4,
        "( CONVERSION_BASED_UNIT('INCH',#9000001) LENGTH_UNIT() NAMED_UNIT(#9000002) );\n"
        "#9000001 = LENGTH_MEASURE_WITH_UNIT(LENGTH_MEASURE(25.4),#9000003);\n"
        "#9000002 = DIMENSIONAL_EXPONENTS(1.,0.,0.,0.,0.,0.,0.);\n"
        "#9000003 = ( LENGTH_UNIT() NAMED_UNIT(*) SI_UNIT(.MILLI.,.METRE.) );",
    ),
}


def write_shaft(shaft: Shaft, path: Path) -> bool:
    """Returns whether the shaft's x runs against the nearest axis of the file."""
    gmsh.clear()
    bodies = _ends(shaft)
    for index in range(len(shaft.angles)):
        bodies += _in_place(shaft, index, [*_web(shaft, 1), *_web(shaft, -1), *_pin(shaft, index)])
    for index in range(1, len(shaft.angles)):
        bodies += _journal(shaft, index * shaft.L3, True, True)
    if shaft.form != "bodies" or shaft.hole or shaft.D_BH:
        bodies = _united_and_drilled(shaft, bodies)
        if shaft.hole and shaft.outlet == "blended":
            bodies = _blended(shaft, bodies)
    *axis, angle = shaft.turn
    occ.rotate(bodies, 0, 0, 0, *axis, angle)
    occ.translate(bodies, *shaft.shift)
    if shaft.form == "splines":
        occ.dilate(bodies, 0, 0, 0, 1, 1, 1)  # gmsh's general transformation converts every face
    _save(shaft, path)
    axis = np.array(axis) / np.linalg.norm(axis)
    x = np.array([1.0, 0, 0]) * math.cos(angle) + np.cross(axis, [1, 0, 0]) * math.sin(angle)
    x += axis * axis[0] * (1 - math.cos(angle))
    return bool(x[np.argmax(np.abs(x))] < 0)


def _united_and_drilled(shaft: Shaft, bodies: Shapes) -> Shapes:
    """OpenCASCADE can lose a body or skip a cut and report success, and the file would then not be the shaft."""
    apart = sum(occ.getMass(*body) for body in bodies)
    bodies, _ = occ.fuse(bodies[:1], bodies[1:])
    sound = len(bodies) == 1 and 0.62 * apart < occ.getMass(*bodies[0]) < apart
    for index in range(len(shaft.angles)):
        whole = occ.getMass(*bodies[0])
        for tool in _drills(shaft):
            faces = len(occ.getSurfaceLoops(bodies[0][1])[1][0])
            bodies, _ = occ.cut(bodies, _in_place(shaft, index, tool))
            sound &= len(bodies) == 1 and len(occ.getSurfaceLoops(bodies[0][1])[1][0]) > faces
        sound &= whole - occ.getMass(*bodies[0]) >= 0.1 * shaft.D_o**2 * shaft.D
    if not sound:
        raise ValueError("OpenCASCADE spoilt the shaft")
    return bodies


def _save(shaft: Shaft, path: Path) -> None:
    exact = path.with_suffix(".brep")
    occ.synchronize()
    gmsh.write(str(exact))
    gmsh.clear()
    gmsh.option.setNumber("Geometry.OCCScaling", 1 / UNITS.get(shaft.unit, [1.0])[0])
    occ.importShapes(str(exact))
    gmsh.option.setNumber("Geometry.OCCScaling", 1)
    if shaft.form == "surfaces":
        occ.remove(occ.getEntities(3))
    occ.synchronize()
    if shaft.suffix in (".brep", ".igs"):
        gmsh.write(str(path))
        return
    gmsh.write(str(step := path.with_suffix(".step")))
    text = step.read_text()
    if shaft.unit in UNITS:
        text = re.sub(r"\( LENGTH_UNIT\(\)[^;]*;", UNITS[shaft.unit][1].partition("\n")[0], text)
        text = text.replace("ENDSEC;\nEND-ISO", UNITS[shaft.unit][1].partition("\n")[2] + "\nENDSEC;\nEND-ISO")
    path.write_bytes(gzip.compress(text.encode()) if shaft.suffix == ".stpz" else text.encode())


def _in_place(shaft: Shaft, index: int, shapes: Shapes) -> Shapes:
    occ.rotate(shapes, 0, 0, 0, 1, 0, 0, math.radians(shaft.angles[index]))
    occ.translate(shapes, index * shaft.L3, 0, 0)
    return shapes


def _face(path: Corners) -> Shapes:
    """The flat face within a closed path."""
    corners = [(index, occ.addPoint(*point)) for index, point in enumerate(path) if isinstance(point, tuple)]
    curves = []
    for (index, start), (_, end) in zip(corners, corners[1:] + corners[:1], strict=True):
        following = path[(index + 1) % len(path)]
        if isinstance(following, list):
            curves.append(occ.addCircleArc(start, occ.addPoint(*following), end, center=False))
        else:
            curves.append(occ.addLine(start, end))
    return [(2, occ.addPlaneSurface([occ.addCurveLoop(curves)]))]


def _solids(shapes: Shapes) -> Shapes:
    return [shape for shape in shapes if shape[0] == 3]


def _turned(profile: Corners, y: float) -> Shapes:
    """Revolve points (x, r) about the line along x at this height."""
    path = [type(point)((point[0], y + point[1], 0.0)) for point in profile]
    return _solids(occ.revolve(_face(path), 0, y, 0, 1, 0, 0, 2 * math.pi))


def _boss(shaft: Shaft, radius: float, R: float) -> float:
    """The radius of the collar, or of the plug that takes its place in the web."""
    if shaft.fillets == "sharp" and not shaft.collar:
        return radius
    # A deep recess leaves only a thin lip.
    return max(radius + 1.55 * R, _rim(shaft, radius, R) + 0.005 * R)


def _rim(shaft: Shaft, radius: float, R: float) -> float:
    """The radius at which the fillet ends in the web's face."""
    return radius - shaft.U + R + math.sqrt(R**2 - (R - shaft.T) ** 2)


def _corner(shaft: Shaft, radius: float, R: float, face: float, toward: int) -> Corners:
    """The profile from the axis inside a web to the plain bar, which lies in the direction `toward`."""
    inside, boss = face - toward * 0.35 * shaft.W, _boss(shaft, radius, R)
    profile = [(inside, 0.0), (inside, boss)]
    if boss == radius:
        return [*profile, (face + toward * R, radius)]
    profile.append((face, boss))
    if shaft.fillets in ("sharp", "chamfer"):
        size = 0.0 if shaft.fillets == "sharp" else R * (0.6, 1.0, 1.3)[shaft.seed % 3]
        return [*profile, *dict.fromkeys([(face, radius + size), (face + toward * size, radius)])]
    h, r = R - shaft.T, radius - shaft.U + R
    return [
        *profile,
        (face, _rim(shaft, radius, R)),
        [face + toward * (h - R * math.sqrt(0.5)), r - R * math.sqrt(0.5)],
        (face + toward * (h + math.sqrt(R**2 - (R - shaft.U) ** 2)), radius),
    ]


def _pin(shaft: Shaft, index: int) -> Shapes:
    face, R, radius = shaft.L1 + shaft.W / 2, shaft.R_H[index], shaft.D / 2
    first, second = _corner(shaft, radius, R, face, 1), _corner(shaft, radius, R, shaft.L3 - face, -1)
    crown = [[shaft.L3 / 2, radius + shaft.crown]] if shaft.crown else []
    return _turned([*first, *crown, *second[::-1]], shaft.E)


def _journal(shaft: Shaft, x: float, web_before: bool, web_after: bool, end: Corners = ()) -> Shapes:
    half, radius = shaft.journal_length / 2, shaft.D_G / 2
    before = _corner(shaft, radius, shaft.R_G, x - half, 1) if web_before else end
    after = _corner(shaft, radius, shaft.R_G, x + half, -1) if web_after else end
    return _turned([*before, *after[::-1]], 0.0)


def _ends(shaft: Shaft) -> Shapes:
    bodies, half, radius = [], shaft.journal_length / 2, shaft.D_G / 2
    for kind, x, outward in zip(shaft.ends, (0.0, len(shaft.angles) * shaft.L3), (-1, 1), strict=True):
        size, length = {"cut": (0, 0), "nose": (0.6 * radius, 1.5 * radius), "flange": (1.5 * radius, 0.4 * radius)}[
            kind
        ]
        steps = [(half + length, 0.0), (half + length, size), (half, size), (half, radius)]
        profile = [(x + outward * along, r) for along, r in (steps if size else [(0.0, 0.0), (0.0, radius)])]
        bodies += _journal(shaft, x, outward > 0, outward < 0, profile)
    return bodies


def _web(shaft: Shaft, inward: int) -> Shapes:
    """The web at the first journal (`inward` = 1) or at the second."""
    half, reach = shaft.B / 2, shaft.counterweight
    centre = shaft.L1 if inward > 0 else shaft.L3 - shaft.L1
    thickness = shaft.W - 2 * shaft.collar
    x = centre - thickness / 2
    outline = [(x, shaft.E, half), [x, shaft.E + half, 0.0], (x, shaft.E, -half)]
    if reach:
        corner = (-0.6 * reach, max(0.8 * reach, 1.05 * half))
        outline += [(x, -0.3 * half, -half), (x, corner[0], -corner[1]), [x, -math.hypot(*corner), 0.0]]
        outline += [(x, *corner), (x, -0.3 * half, half)]
    else:
        outline += [(x, 0.0, -half), [x, -half, 0.0], (x, 0.0, half)]
    web = _solids(occ.extrude(_face(outline), thickness, 0, 0))

    far, tools = 4 * shaft.B, []
    if shaft.draft:  # from the parting plane z = 0 to both sides
        for side in (-1, 1):
            face, drop = centre + side * thickness / 2, side * far * math.tan(math.radians(shaft.draft))
            wedge = [
                (face, -far, 0.0),
                (face - drop, -far, far),
                (face + side * far, -far, 0.0),
                (face - drop, -far, -far),
            ]
            tools.append(_solids(occ.extrude(_face(wedge), 0, 2 * far, 0)))
    if shaft.bevel:
        start, face = max(shaft.E, shaft.D_G / 2 + 2 * shaft.R_G), centre - inward * thickness / 2
        rise = inward * math.tan(math.radians(shaft.bevel))
        wedge = [
            (face - 0.05 * half * rise, start - 0.05 * half, -far),
            (face + 1.2 * half * rise, start + 1.2 * half, -far),
        ]
        tools.append(
            _solids(occ.extrude(_face([*wedge, (face - inward * half, start + 1.2 * half, -far)]), 0, 0, 2 * far))
        )
    if shaft.fillets == "undercut":  # a pocket, so that the web does not fill the recess
        for y, radius, side in (
            (shaft.E, shaft.D / 2 + 1.5 * min(shaft.R_H), inward),
            (0.0, shaft.D_G / 2 + 1.5 * shaft.R_G, -inward),
        ):
            tools.append([(3, occ.addCylinder(centre + side * 0.35 * shaft.W, y, 0, side * shaft.W, 0, 0, radius))])
    for tool in tools:
        web, _ = occ.cut(web, tool)
    return web


def _drills(shaft: Shaft) -> Iterator[Shapes]:
    if shaft.D_BH:
        start = shaft.L1 - 0.6 * shaft.W
        yield [(3, occ.addCylinder(start, shaft.E, 0, shaft.L3 - 2 * start, 0, 0, shaft.D_BH / 2))]
    if not shaft.hole:
        return
    start, end = np.array(shaft.hole_axis)
    along, radius = (end - start) / np.linalg.norm(end - start), shaft.D_o / 2
    yield [(3, occ.addCylinder(*start - 2 * radius * along, *end - start + 4 * radius * along, radius))]
    if shaft.outlet == "countersunk":
        slope = math.tan(math.radians(countersink_angle(shaft)))
        for point, outward in ((start, -along), (end, along)):
            depth, above = (shaft.edge + 0.2 * radius) / slope, 2 * radius
            cone = occ.addCone(
                *point - depth * outward, *(depth + above) * outward, 0.8 * radius, radius + shaft.edge + above * slope
            )
            occ.rotate([(3, cone)], *point, *along, 0.7)  # its seam must miss the hole's
            yield [(3, cone)]


def countersink_angle(shaft: Shaft) -> float:
    """Between the cone and the hole's axis, degrees. A slanted hole needs a slim one to be chamfered all round."""
    return 45.0 if shaft.hole == "radial" else 15.0


def _blended(shaft: Shaft, bodies: Shapes) -> Shapes:
    """Round the rims in the pins."""
    occ.synchronize()
    rims = []
    for index, angle in enumerate(np.radians(shaft.angles)):
        back = np.array([[1, 0, 0], [0, math.cos(angle), math.sin(angle)], [0, -math.sin(angle), math.cos(angle)]])
        start, end = np.array(shaft.hole_axis)
        along = (end - start) / np.linalg.norm(end - start)
        for _, curve in gmsh.model.getEntities(1):
            (low,), (high,) = gmsh.model.getParametrizationBounds(1, curve)
            point = back @ (
                gmsh.model.getValue(1, curve, [0.6 * low + 0.4 * high]) - np.array([index * shaft.L3, 0, 0])
            )
            on_wall = abs(np.linalg.norm(np.cross(point - start, along)) - shaft.D_o / 2)
            if max(on_wall, abs(math.hypot(point[1] - shaft.E, point[2]) - shaft.D / 2)) < 1e-4 * shaft.D_o:
                rims.append(curve)
    faces = len(gmsh.model.getAdjacencies(*bodies[0])[1])
    bodies = occ.fillet([bodies[0][1]], rims, [shaft.edge])
    occ.synchronize()
    if len(gmsh.model.getAdjacencies(*bodies[0])[1]) < faces + len(rims):
        raise ValueError("OpenCASCADE left a rim sharp")
    return bodies
