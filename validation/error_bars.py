"""Does the error bar cover the converged value? Each throw is solved by default, and with elements 0.6 as large.

The converged value is extrapolated from the two, for an error that falls with the square of the element size.
"""

import numpy as np

from validation.formula_throws import spread
from validation.shapes import CRANK, TOUCHING, example
from validation.study import run

THROWS, FINE = 24, 0.6
EXAMPLES = ("two-radii", "drawn-web", "elliptic-web", "weight-holes", "recessed-bored", "two-stroke", "truck")

if __name__ == "__main__":
    throws = spread(THROWS, seed=3) | {name: example(name) for name in EXAMPLES}
    throws["peak on an edge"] = {"crank": CRANK | TOUCHING["all at once"]}
    jobs = {}
    for label, tables in throws.items():
        jobs |= {label: tables, f"{label} fine": tables | {"fem": {"size_factor": FINE}}}
    rows = run("error_bars", jobs)
    samples: dict[str, list[tuple[float, float]]] = {"α, β_B, β_T, β_BQ": [], "γ": [], "β_Q, absolute": []}
    fillets, outlets, differences = samples.values()
    for label, row in rows.items():
        for name, (fine, _) in rows.get(f"{label} fine", {}).get("factors", {}).items():
            value, bar = row["factors"][name]
            converged = value + (fine - value) / (1 - FINE**2)
            scale, group = (
                (1.0, differences) if name == "beta_Q" else (converged, outlets if "gam" in name else fillets)
            )
            group.append((abs(value - converged) / scale, bar / scale))
    print("| Factors | Count | Covered | Median bar | Median error | Largest error |\n|---|--:|--:|--:|--:|--:|")
    for name, pairs in samples.items():
        errors, bars = np.transpose(pairs)
        form = "{:.3f}" if "absolute" in name else "{:.2%}"
        figures = " | ".join(form.format(x) for x in (np.median(bars), np.median(errors), errors.max()))
        print(f"| {name} | {len(pairs)} | {(errors <= bars).sum()} | {figures} |")
