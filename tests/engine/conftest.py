import numpy as np
import pytest

from fescf.case.model import Case

CRANK = {"D": 200, "D_G": 230, "E": 160, "W": 80, "B": 320, "R_H": 12, "R_G": 14, "L1": 105, "L3": 420}
ENGINE = {"strokes": 4, "bore": 250, "rod_length": 640, "reciprocating_mass": 75, "speed": 900}


@pytest.fixture(scope="session")
def bell():
    """A smooth pressure curve in bar with its peak of 152 at 10° after firing top dead centre."""
    return lambda angle, cycle=720: 2 + 150 * np.exp(-((((angle - 10 + cycle / 2) % cycle - cycle / 2) / 28) ** 2))


@pytest.fixture(scope="session")
def make_case(tmp_path_factory, bell):
    """A case on the bell curve. Each keyword adds to a table, or removes it with None."""
    folder = tmp_path_factory.mktemp("curves")
    for cycle in (360, 720):
        angle = np.arange(0, cycle, 0.5)
        np.savetxt(folder / f"{cycle}.csv", np.c_[angle, bell(angle, cycle)], delimiter=",")

    def make(**changes):
        cycle = 180 * (changes.get("engine") or {}).get("strokes", 4)
        pressure = {"file": folder / f"{cycle}.csv", "unit": "bar", "firing_tdc": 0}
        tables = {"crank": CRANK, "engine": ENGINE, "pressure": pressure}
        for name, table in changes.items():
            tables[name] = tables.get(name, {}) | table if isinstance(table, dict) else table
        return Case.model_validate(tables)

    return make
