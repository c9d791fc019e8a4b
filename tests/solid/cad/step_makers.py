"""STEP files as CAD systems write them, made in the gmsh child from the parametric solid."""

import math
import re
from pathlib import Path

import gmsh

from fescf.solid.cad.skin import sample_skin
from fescf.solid.parametric.build import build_parametric

occ = gmsh.model.occ

INCH = (
    "( CONVERSION_BASED_UNIT('INCH',#900001) LENGTH_UNIT() NAMED_UNIT(#900002) );\n"
    "#900001 = LENGTH_MEASURE_WITH_UNIT(LENGTH_MEASURE(25.4),#900003);\n"
    "#900002 = DIMENSIONAL_EXPONENTS(1.,0.,0.,0.,0.,0.,0.);\n"
    "#900003 = ( LENGTH_UNIT() NAMED_UNIT(*) SI_UNIT(.MILLI.,.METRE.) );"
)
UNITS = {"inch": (25.4, INCH), "metre": (1000.0, "( LENGTH_UNIT() NAMED_UNIT(*) SI_UNIT($,.METRE.) );")}


def make(path, throw, *steps):
    """Build the throw, apply each (function name, *arguments) in turn, and write it."""
    gmsh.clear()
    if throw:
        build_parametric(throw, throw.bores, "swept")
    for name, *arguments in steps:
        globals()[name](*arguments)
    occ.synchronize()
    gmsh.write(str(path))


def rewrite(path, unit, declared=True):
    """Give a file's numbers in another unit."""
    size, entity = UNITS[unit]
    gmsh.clear()
    gmsh.option.setNumber("Geometry.OCCScaling", 1 / size)
    occ.importShapes(str(path))
    occ.synchronize()
    gmsh.write(str(path))
    text, count = re.subn(r"\( LENGTH_UNIT\(\)[^;]*;", entity, Path(path).read_text())
    assert count == 1
    if declared:
        Path(path).write_text(text)


def turn(about_x=2.0, tilt=0.5):
    solids = occ.getEntities(3)
    occ.rotate(solids, 0, 0, 0, 1, 0, 0, about_x)
    occ.rotate(solids, 0, 0, 0, 0, 0.6, 0.8, tilt)
    occ.translate(solids, 1234.5, -300, 77)


def to_splines():
    occ.dilate(occ.getEntities(3), 0, 0, 0, 1, 1, 1)  # gmsh's general transformation converts every face


def split_faces(x):
    """Cut the faces along the crank plane and across the shaft, and leave them so."""
    (solid,) = occ.getEntities(3)
    knives = [(3, occ.addBox(-1e4, -1e4, 0, 1e4 + x, 2e4, 1e4))]
    inside, _ = occ.intersect([solid], knives, removeObject=False, removeTool=False)
    outside, _ = occ.cut([solid], knives)
    gmsh.option.setNumber("Geometry.OCCUnionUnify", 0)
    occ.fuse(inside, outside)
    gmsh.option.setNumber("Geometry.OCCUnionUnify", 1)


def repeat(pitch, angles):
    """A shaft with further throws at these angles."""
    first, copies = occ.getEntities(3), []
    for index, angle in enumerate(angles, 1):
        copy = occ.copy(first)
        occ.rotate(copy, 0, 0, 0, 1, 0, 0, math.radians(angle))
        occ.translate(copy, index * pitch, 0, 0)
        copies += copy
    occ.fuse(first, copies)


def add_bar(x, y, length, radius, united=True):
    solids, bar = occ.getEntities(3), [(3, occ.addCylinder(x, y, 0, length, 0, 0, radius))]
    if solids and united:
        occ.fuse(solids, bar)


def add_twin(offset):
    occ.translate(occ.copy(occ.getEntities(3)), 0, 0, offset)


def drill(start, vector, radius):
    occ.cut(occ.getEntities(3), [(3, occ.addCylinder(*start, *vector, radius))])


def countersink(start, radius):
    occ.cut(occ.getEntities(3), [(3, occ.addCone(*start, 0, 0, 10, radius, radius + 10))])


def turn_off(y, corners, add=False):
    """Remove (or add) the ring with this (x, r) profile about the line along x at height y."""
    solids = occ.getEntities(3)
    points = [occ.addPoint(x, y + r, 0) for x, r in corners]
    lines = [occ.addLine(a, b) for a, b in zip(points, [*points[1:], points[0]], strict=True)]
    face = (2, occ.addPlaneSurface([occ.addCurveLoop(lines)]))
    ring = [shape for shape in occ.revolve([face], 0, y, 0, 1, 0, 0, 2 * math.pi) if shape[0] == 3]
    (occ.fuse if add else occ.cut)(solids, ring)
    occ.remove(occ.getEntities(2), recursive=True)


def groove(x, y, radius, width):
    """A round oil groove."""
    occ.cut(occ.getEntities(3), [(3, occ.addTorus(x, y, 0, radius, width / 2, zAxis=[1, 0, 0]))])


def keep_surfaces(open_at=None):
    """Leave the skin alone, perhaps without its flat face at this x."""
    occ.remove(occ.getEntities(3))
    occ.remove([face for face in occ.getEntities(2) if round(occ.getCenterOfMass(*face)[0], 6) == open_at])


def solid_facts():
    """The number of volumes, the volume, the range of x, and the area of the flat faces at its two ends."""
    solids = gmsh.model.getEntities(3)
    skin = sample_skin(solids[0][1])
    ends = min(p.span[0] for p in skin), max(p.span[1] for p in skin)
    areas = [sum(occ.getMass(2, p.tag) for p in skin if max(abs(x - end) for x in p.span) < 1e-6) for end in ends]
    return len(solids), occ.getMass(*solids[0]), ends, areas


def sharp_throw(width=88.0, slope=0.0):
    """D = 54, D_G = 66, E = 45, W = 22 and L3 = 104, with no fillets. `slope` tilts the outer faces, in degrees."""
    webs = [(3, occ.addBox(x, -45, -width / 2, 22, 130, width)) for x in (15, 67)]
    for side, face in ((-1, 15), (1, 89)) if slope else ():
        air = [(3, occ.addBox(face, -200, -200, 50 * side, 400, 400))]
        occ.rotate(air, face, 0, 0, 0, 0, 1, side * math.radians(slope))
        webs, _ = occ.cut(webs, air)
    bars = [(3, occ.addCylinder(x, y, 0, length, 0, 0, r)) for x, y, length, r in SHARP_BARS]
    occ.fuse(webs, bars)


SHARP_BARS = (0, 0, 26, 33), (26, 45, 52, 27), (78, 0, 26, 33)


def cut_box(*corner_and_size):
    occ.cut(occ.getEntities(3), [(3, occ.addBox(*corner_and_size))])


def flat_faces():
    """The x of each face that is square to the shaft."""
    skin = sample_skin(gmsh.model.getEntities(3)[0][1])
    return sorted({round(patch.span[0], 3) for patch in skin if patch.span[1] - patch.span[0] < 1e-6})


def width():
    """Of the model in z, by points on its edges."""
    return max(float(abs(patch.rim[:, 2]).max()) for patch in sample_skin(gmsh.model.getEntities(3)[0][1])) * 2


def mirrors_where_the_parting_line_cannot_be_cut(throw):
    from unittest.mock import patch

    from fescf.solid.cad.solid import step_mirrors

    intersect = occ.intersect

    def failing(shapes, tools):
        at_parting_line = abs(occ.getBoundingBox(*tools[0])[2]) < 1e-3
        return ([], []) if at_parting_line else intersect(shapes, tools)

    with patch.object(occ, "intersect", failing):
        return step_mirrors(throw, "fillets")


def build_where_cuts_return_swarf(throw):
    """As OpenCASCADE does on some files."""
    from unittest.mock import patch

    from fescf.solid.whole_throw import build_whole

    cut = occ.cut

    def with_swarf(shapes, tools):
        swarf = [(3, occ.addBox(500, 0, 0, 1, 1, 1))] if shapes[0][0] == 3 else []
        return [*swarf, *cut(shapes, tools)[0]], []

    with patch.object(occ, "cut", with_swarf):
        build_whole(throw)
    return solid_facts()


def is_steel(*point):
    return bool(gmsh.model.isInside(*gmsh.model.getEntities(3)[0], point))
