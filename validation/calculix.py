"""fescf beside CalculiX on the exported decks, with CalculiX's own rigid bodies and nodal stresses."""

import tempfile
from pathlib import Path

from fescf import load_case
from fescf.factors import Purpose
from fescf.fem.analysis import analyse
from validation.ccx import compare
from validation.study import CASES

STOUT = ["crank.R_H=28", "crank.R_G=28", "crank.B=160"]  # keeps a whole throw within reach of a direct solver
RUNS: list[tuple[str, list[str], Purpose]] = [
    ("medium-speed", [], "fillets"),
    ("oil-bore-90", [], "oil_bores"),
    ("narrow-web", [*STOUT, "crank.L2=155", "fem.symmetry=none"], "fillets"),
]

if __name__ == "__main__":
    print("| Case | Unknowns | Largest difference in displacement | in a factor |\n|---|--:|--:|--:|")
    for name, overrides, purpose in RUNS:
        case = load_case(CASES / f"{name}.toml", overrides=overrides)
        fe = analyse(case.throw, case.fem, [purpose])
        with tempfile.TemporaryDirectory() as folder:
            found = compare(fe, Path(folder))
        displacement, factor = max(found.displacements.values()), max(map(abs, found.factors.values()))
        unknowns = fe.models[0].mesh.points.size
        print(f"| {name} {' '.join(overrides)} | {unknowns:,} | {displacement:.4%} | {factor:.2%} |", flush=True)
