"""Cutting a solid down to the part that is modelled."""

import gmsh

from fescf.errors import ComputationError
from fescf.fem.mesh.part import Cuts
from fescf.solid.mirrors import Mirrors
from fescf.solid.sketch import modelled_box, reach_of


def cut_to_part(length: float, rod_x: float, mirrors: Mirrors) -> Cuts:
    """Keep what the mirrors leave of gmsh's one volume. Without an x mirror, split it at the rod's section."""
    occ = gmsh.model.occ
    solid = occ.getEntities(3)
    far = reach_of(solid)
    if mirrors.x or mirrors.z:
        solid, _ = occ.intersect(solid, modelled_box(solid, length, mirrors))
    if len(solid) != 1:
        raise ComputationError(
            f"The solid falls into {len(solid)} pieces; look for a bore or recess that cuts it through."
        )
    if not mirrors.x:
        plane = [(2, occ.addDisk(rod_x, 0, 0, far, far, zAxis=[1, 0, 0]))]
        occ.fragment(solid, plane)
        occ.remove(occ.getEntities(2), recursive=True)  # only what bounds no volume goes
    occ.synchronize()
    cuts = {"end_1": (0, 0.0), "rod": (0, rod_x)}
    cuts |= {"mirror_x": (0, length / 2)} if mirrors.x else {"end_2": (0, length)}
    return cuts | ({"mirror_z": (2, 0.0)} if mirrors.z else {})


def solid_volume() -> float:
    """Of all that gmsh holds, mm³."""
    return float(sum(gmsh.model.occ.getMass(*volume) for volume in gmsh.model.getEntities(3)))
