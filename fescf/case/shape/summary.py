"""A throw's dimensions and bores as plain data, for printing and for JSON."""

from typing import Any

from fescf.case.shape.clearance import bores_near_fillets, clearances
from fescf.case.shape.notes import beyond_formulae, geometry_warnings
from fescf.case.shape.web import Web
from fescf.case.throw import Throw


def summary(throw: Throw, volume: float, density: float) -> dict[str, Any]:
    """Lengths in mm, angles in degrees, `volume` in mm³, `density` in kg/m³ and the mass in kg."""
    crank, modelled, distances = throw.crank, bores_near_fillets(throw), clearances(throw)
    dimensions = {name: getattr(crank, name) for name in ("D", "D_G", "E", "S", "D_BH", "D_BG", "L3")}
    bores = [
        {
            "name": bore.name,
            "D_o": bore.D_o,
            "R_o": bore.R_o,
            "start": bore.start,
            "end": bore.end,
            "outlets": [{"on": m.on.name, "x": m.point[0], "psi": m.psi} for m in bore.mouths if m],
            "clearances": {
                each.fillet: {"distance": each.distance, "r": each.radius} for each in distances if each.bore == bore
            },
            "modelled_with_fillets": "part of the STEP solid" if crank.step else modelled.get(bore),
        }
        for bore in throw.bores
    ]
    return {
        "construction": crank.construction,
        "dimensions": dimensions | {"L2": crank.rod_x},
        "webs": [_web(web) for web in crank.webs],
        "bores": bores,
        "volume": volume,
        "density": density,
        "mass": volume * density * 1e-9,
        "beyond_formulae": beyond_formulae(throw),
        "warnings": geometry_warnings(throw),
    }


def _web(web: Web) -> dict[str, Any]:
    values = {name: getattr(web, name) for name in ("W", "B", "L1", "R_H", "R_G", "T_H", "T_G", "U_H", "U_G")}
    values |= {"W_red": web.W_eff, "radii_H": web.pin.radii, "radii_G": web.journal.radii}
    tables = {name: getattr(web, name) for name in ("outline", "counterweight", "pin_shoulder", "journal_shoulder")}
    return values | {"shape": {name: each.model_dump(exclude_defaults=True) for name, each in tables.items() if each}}
