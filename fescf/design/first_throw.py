"""A first throw from bore and stroke, by the proportions of the cranktrain chapter's Table 16.1."""

import math
from typing import Any

from fescf.errors import InputError

# Bearing width over diameter, and pin fillet over pin diameter: the table's side conditions.
_LEAST_WIDTH, _LEAST_FILLET = 0.3, 0.05


def first_throw(bore: float, stroke: float) -> dict[str, dict[str, Any]]:
    """Case tables `crank`, `oil_bore` and `engine` for an in-line engine; bore and stroke in mm.

    The table's two webs and two bearings take 1.25 bores, so its cylinder spacing of 1.20 is treated as a least value.
    It has no web width and no oil bore; these are set in the middle of the ranges of M53. On a long stroke, pin and
    journal grow until the overlap s is no less than −0.5. A stroke below about 0.8 bores gives more overlap than
    the formulae cover, so that throw needs FE.
    """
    if not 10 <= bore <= 3000:
        raise InputError(f"--bore {bore:g} is not a cylinder bore in mm; give one from 10 to 3000.")
    if not 0.4 * bore <= stroke <= 5 * bore:
        raise InputError(f"--stroke {stroke:g} does not suit the bore; give {0.4 * bore:g} to {5 * bore:g} mm.")

    def up(length: float) -> float:
        grid = 10.0 ** (math.floor(math.log10(bore / 4)) - 1) / 2
        return round(math.ceil(length / grid - 1e-9) * grid, 6)

    E = stroke / 2
    D = up(max(0.65 * bore, E / 1.55))
    D_G = up(max(0.75 * bore, D * 0.75 / 0.65))
    W = up(max(0.25 * bore, 0.35 * D))
    R_H, R_G = up(max(0.04 * bore, 1.02 * _LEAST_FILLET * D)), up(max(0.04 * bore, _LEAST_FILLET * D))
    pin_width = up(max(0.35 * bore, 1.05 * _LEAST_WIDTH * D))
    journal_width = up(max(0.40 * bore, 1.05 * _LEAST_WIDTH * D_G))
    L1, L3 = round((journal_width + W) / 2, 6), round(journal_width + 2 * W + pin_width, 6)
    return {
        "crank": {"D": D, "D_G": D_G, "E": E, "W": W, "B": up(1.6 * D), "R_H": R_H, "R_G": R_G, "L1": L1, "L3": L3},
        "oil_bore": {"D_o": up(0.1 * D), "R_o": up(0.02 * D), "psi": 0},
        "engine": {"bore": bore, "stroke": stroke},
    }
