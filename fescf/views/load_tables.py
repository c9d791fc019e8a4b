"""The loads as CSV. Modes and shafts go by their place in loads.json, so no cell holds a user's text."""

from collections.abc import Iterable, Mapping
from pathlib import Path

from fescf.engine.results import EngineLoads
from fescf.files import write_text
from fescf.store.json_text import json_text


def write_cycles(loads: EngineLoads, folder: Path) -> None:
    """loads.json, and cycle-N.csv for each mode that has curves."""
    write_text(folder / "loads.json", json_text(loads.to_json()))
    for number, mode in enumerate(loads.modes, 1):
        if (cycle := mode.cycle) is None:
            continue
        columns = {"angle [deg]": cycle.angle}
        for name, unit in (("pressure", "bar"), ("F_R", "N"), ("F_T", "N")):
            columns |= {f"{name} {bank} [{unit}]": row for bank, row in zip("AB", getattr(cycle, name), strict=False)}
        for name, unit in (("Q_RF", "N"), ("M_BRF", "Nm")):
            columns |= {f"{name} web {i} [{unit}]": row for i, row in enumerate(getattr(cycle, name), 1)}
        for name in ("M_BRO", "M_BTO", "M_BO"):
            columns |= {f"{name} outlet {i} [Nm]": row for i, row in enumerate(getattr(cycle, name), 1)}
        _write_csv(folder / f"cycle-{number}.csv", columns | {"torque [Nm]": cycle.torque})


def write_vibrations(loads: EngineLoads, folder: Path) -> None:
    """loads.json, and torsion-N.csv with the alternating torque of every shaft over speed."""
    write_text(folder / "loads.json", json_text(loads.to_json()))
    for number, mode in enumerate(loads.modes, 1):
        if (vibration := mode.vibration) is None:
            continue
        columns = {"speed [r/min]": vibration.speeds}
        for firing, torques in (("normal", vibration.normal), ("misfiring", vibration.misfiring)):
            if torques is not None:
                columns |= {f"shaft {i} {firing} [Nm]": column for i, column in enumerate(torques.T, 1)}
        _write_csv(folder / f"torsion-{number}.csv", columns)


def _write_csv(path: Path, columns: Mapping[str, Iterable[float]]) -> None:
    rows = (",".join(f"{value:.9g}" for value in row) for row in zip(*columns.values(), strict=True))
    write_text(path, "\n".join([",".join(columns), *rows, ""]))
