"""Textbook throws, described by the related dimensions of section 3.1."""

import numpy as np
from pydantic import ValidationError
from scipy.stats import qmc

from fescf.case.throw import Throw
from validation.study import Tables

D = 100.0
CENTRE = {"s": 0.2, "w": 0.4, "b": 1.6, "r": 0.07, "d_H": 0.0, "d_G": 0.0, "t": 0.0}
SWEEPS = {
    "s": (-0.9, -0.5, -0.25, 0.0, 0.2, 0.35, 0.5, 0.6, 0.7),
    "w": (0.14, 0.2, 0.3, 0.4, 0.6, 0.8, 0.9, 1.0),
    "b": (1.03, 1.1, 1.3, 1.6, 1.9, 2.2, 2.6),
    "r": (0.02, 0.03, 0.05, 0.07, 0.1, 0.13, 0.18),
    "d_H": (0.0, 0.2, 0.4, 0.6, 0.7, 0.8, 0.86),
    "d_G": (0.0, 0.2, 0.4, 0.6, 0.7, 0.8, 0.86),
    "t": (0.0, 0.02, 0.04, 0.07, 0.1),
    "d_o": (0.04, 0.08, 0.12, 0.16, 0.2, 0.25, 0.3),
}


def throw_tables(
    s: float, w: float, b: float, r: float, d_H: float, d_G: float, t: float, journal: float = 1.0, r_G: float = 0.0
) -> Tables:
    """`journal` is D_G / D. The journal is 0.7 D long and the pin 0.65 D."""
    sizes = {"D": 1, "D_G": journal, "E": (1 + journal) / 2 - s, "W": w, "B": b, "R_H": r, "R_G": r_G or r}
    sizes |= {"T_H": t, "T_G": t, "D_BH": d_H, "D_BG": d_G, "L1": 0.35 + w / 2, "L3": 1.35 + 2 * w}
    return {"crank": {key: round(float(D * size), 2) for key, size in sizes.items()}}


def with_oil_bore(tables: Tables, d_o: float, psi: float) -> Tables:
    """Rounded with R_o = 0.3 D_o."""
    return tables | {"oil_bore": {"D_o": round(D * d_o, 2), "R_o": round(0.3 * D * d_o, 2), "psi": psi}}


def is_valid(tables: Tables) -> bool:
    """Whether such a solid can exist."""
    try:
        Throw.model_validate({name: table for name, table in tables.items() if name in Throw.model_fields})
    except ValidationError:
        return False
    return True


def is_grooved(tables: Tables) -> bool:
    """Whether an axial bore, going straight through, would cut into the other running surface, as on no real shaft."""
    c = tables["crank"]
    return any(bore and bore + other > 2 * c["E"] for bore, other in ((c["D_BH"], c["D_G"]), (c["D_BG"], c["D"])))


def spread(count: int, seed: int) -> dict[str, Tables]:
    """Evenly over the validity ranges, from s = −0.5. Half have each bore, 40 % recesses, a third an oil bore."""
    throws: dict[str, Tables] = {}
    for u in qmc.Halton(12, seed=seed).random(4 * count).tolist():
        b, r = 1.1 + 1.1 * u[2], 0.03 + 0.1 * u[3]
        d_H, d_G = (max(1.6 * share - 0.8, 0.0) for share in u[4:6])
        d_H, d_G = (d if d > 0.05 else 0.0 for d in (d_H, d_G))
        t = 1.2 * r * max(u[6] - 0.6, 0.0) / 0.4
        journal, r_G = min(1 + 0.25 * u[7], b - 0.05), float(np.clip(r * (0.9 + 0.4 * u[8]), 0.03, 0.13))
        tables = throw_tables(u[0] - 0.5, 0.2 + 0.6 * u[1], b, r, d_H, d_G, t, journal, r_G)
        if u[10] < 1 / 3:  # not every third throw: that is in step with the sequence, and picks thick webs alone
            tables = with_oil_bore(tables, 0.04 + 0.16 * u[9], 90.0 * (u[11] < 0.5))
        if len(throws) < count and is_valid(tables) and not is_grooved(tables):
            throws[f"spread {len(throws)}"] = tables
    return throws


def sweeps() -> dict[str, Tables]:
    """One dimension at a time from CENTRE. Axial bores are swept at s = −0.1, where the widest still leave a wall."""
    throws = {}
    for name, values in SWEEPS.items():
        for value in values:
            if name == "d_o":
                for psi in (0.0, 90.0):
                    bored = with_oil_bore(throw_tables(**CENTRE), value, psi)
                    throws[f"d_o {value} {psi:g}"] = bored | {"purposes": ["oil_bores"]}
            else:
                shift = {"s": -0.1} if name in ("d_H", "d_G") else {}
                throws[f"{name} {value}"] = throw_tables(**CENTRE | shift | {name: value})
    return {label: tables for label, tables in throws.items() if is_valid(tables)}
