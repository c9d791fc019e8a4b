"""The tables of `fescf geometry`."""

from typing import Any

from rich import box
from rich.console import Console
from rich.table import Table

from fescf.case.throw import Crank

_DERIVED = {
    "S": "Pin overlap",
    "L2": "Journal centre line to rod centre",
    "D_G": "Journal diameter",
    "R_G": "Journal fillet radius",
    "W_red": "Web thickness less the recess beyond R_H",
    "radii_H": "Radii of the crankpin fillet",
    "radii_G": "Radii of the journal fillet",
}


def print_geometry(data: dict[str, Any], console: Console) -> None:
    """Print what `case.shape.summary.summary` returns."""
    console.print(_dimensions(data))
    if data["bores"]:
        console.print(_bores(data["bores"]))
    console.print(
        f"Between the bearing centre lines: {data['volume'] / 1e6:.5g} dm³, "
        f"{data['mass']:.5g} kg at {data['density']:g} kg/m³"
    )
    for location, reasons in data["beyond_formulae"].items():
        console.print(f"The {location.replace('_', ' ')} formulae do not cover {' or '.join(reasons)}; use FE.")
    for warning in data["warnings"]:
        console.print(f"Warning: {warning}", style="yellow")


def _dimensions(data: dict[str, Any]) -> Table:
    first, second = data["webs"]
    webs = [first] if first == second else [first, second]
    table = Table("Key", "Dimension", title=f"Throw ({data['construction']})", box=box.SIMPLE_HEAD)
    for heading in ("mm",) if len(webs) == 1 else ("mm", "Web 2, mm"):
        table.add_column(heading, justify="right")
    rows = {name: [value] for name, value in data["dimensions"].items()}
    rows |= {name: [web[name] for web in webs] for name in first}
    for name, values in rows.items():
        if name.startswith("radii"):
            shown = max(map(len, values)) > 1
        else:
            shown = values != rows["W"] if name == "W_red" else name == "S" or any(values)
        if shown:
            cells = [", ".join(f"{v:.6g}" for v in (each if isinstance(each, tuple) else [each])) for each in values]
            table.add_row(name, _DERIVED.get(name) or Crank.model_fields[name].description, *cells)
    return table


def _bores(bores: list[dict[str, Any]]) -> Table:
    fillets = list(bores[0]["clearances"])
    title = "Bores, and their least distance to each fillet in mm"
    table = Table("Bore", "D_o, mm", "Outlets (x mm, ψ)", title=title, box=box.SIMPLE_HEAD)
    for fillet in fillets:
        table.add_column(fillet.replace("_fillet_", " ").capitalize(), justify="right")
    table.add_column("In the fillet model")
    for bore in bores:
        outlets = "\n".join(f"{each['on']} {each['x']:.1f}, {each['psi']:.0f}°" for each in bore["outlets"])
        distances = (f"{c['distance']:.1f} ({c['distance'] / c['r']:.1f}r)" for c in bore["clearances"].values())
        table.add_row(
            bore["name"], f"{bore['D_o']:g}", outlets or "none", *distances, bore["modelled_with_fillets"] or "no"
        )
    return table
