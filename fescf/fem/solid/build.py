"""Building the solid of a throw."""

import math

import gmsh

from fescf.case.shape.fillet import Fillet
from fescf.case.shape.plane import Edge
from fescf.case.throw import Throw
from fescf.fem.results import Mirrors, Purpose

occ = gmsh.model.occ


def solid_mirrors(throw: Throw, purpose: Purpose) -> Mirrors:
    """The symmetry of the solid alone."""
    if throw.crank.step:
        from fescf.fem.step.solid import step_mirrors
        return step_mirrors(throw, purpose)
    return Mirrors(True, purpose == "fillets" or throw.oil_bore is None or throw.oil_bore.psi % 90 == 0)


def _face(edges, place):
    corners = [occ.addPoint(*place(edge.start)) for edge in edges]
    curves = []
    for edge, a, b in zip(edges, corners, corners[1:] + corners[:1]):
        if edge.turn:
            middle = occ.addPoint(*place(edge.at(0.5)))
            curves.append(occ.addCircleArc(a, middle, b, center=False))
            occ.remove([(0, middle)])
        else:
            curves.append(occ.addLine(a, b))
    return [(2, occ.addPlaneSurface([occ.addCurveLoop(curves)]))]


def build_solid(throw: Throw, purpose: Purpose, mirrors: Mirrors) -> None:
    """Leave one volume in gmsh."""
    c = throw.crank
    if c.step:
        from fescf.fem.step.solid import build_step_solid
        return build_step_solid(throw, purpose, mirrors)
    b, far = c.B / 2, 2 * (c.E + c.B)
    outline = [Edge((c.E, -b), (c.E, b), math.pi), Edge((c.E, b), (0, b)), Edge((0, b), (0, -b), math.pi), Edge((0, -b), (c.E, -b))]
    bore = throw.oil_bore if purpose == "oil_bores" else None
    solid = [e for e in occ.extrude(_face(outline, lambda p: (0, *p)), c.L3 / 2 if mirrors.x and not bore else c.L3, 0, 0) if e[0] == 3]
    pin, journal = Fillet(c.D, (c.R_H,), recess=c.T_H), Fillet(c.D_G, (c.R_G,), recess=c.T_G)

    def side(f):
        return [*f.edges, Edge((0, f.outer_radius), (0, far))]

    def closed(edges):
        out = []
        for e, n in zip(edges, edges[1:] + edges[:1]):
            out += [e] + ([Edge(e.end, n.start)] if math.dist(e.end, n.start) > 1e-6 else [])
        return out

    def ring(edges, place, y):
        return [e for e in occ.revolve(_face(closed(edges), place), 0, y, 0, 1, 0, 0, 2 * math.pi) if e[0] == 3]

    x = c.L1 + c.W / 2
    span = c.L3 - 2 * x
    back = [Edge((span - e.end[0], e.end[1]), (span - e.start[0], e.start[1]), e.turn) for e in side(pin)[::-1]]
    tools = [ring(side(pin) + back, lambda p: (x + p[0], c.E + p[1], 0), c.E)]
    x = c.L1 - c.W / 2
    edges = [*side(journal), Edge((2 * x, far), (2 * x, c.D_G / 2))]
    tools.append(ring(edges, lambda p: (x - p[0], -p[1], 0), 0))
    tools.append(ring(edges, lambda p: (c.L3 - x + p[0], -p[1], 0), 0))
    tools += [[(3, occ.addCylinder(-1, y, 0, c.L3 + 2, 0, 0, d / 2))] for y, d in ((c.E, c.D_BH), (0, c.D_BG)) if d]
    if bore:
        o = throw.outlets[0]
        tools.append([(3, occ.addCylinder(*(p - d for p, d in zip(o.point, o.inward)), *(d * (c.D + 2) for d in o.inward), o.D_o / 2))])
    for tool in tools:
        solid, _ = occ.cut(solid, tool)
    if bore and bore.R_o:
        rims = [t for _, t in occ.getEntities(1) if any(math.dist(occ.getCenterOfMass(1, t), o.point) < 0.6 * o.D_o for o in throw.outlets)]
        occ.fillet([solid[0][1]], rims, [bore.R_o])
    for dim in (2, 1, 0):
        occ.remove(occ.getEntities(dim))
