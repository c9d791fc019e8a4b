"""Does the error bar cover the converged value? Each throw is solved by default, and with elements 0.6 as large."""

import numpy as np

from validation.formula_throws import spread
from validation.study import run

THROWS, FINE = 7, 0.6

if __name__ == "__main__":
    jobs = {}
    for label, tables in spread(THROWS, seed=2).items():
        jobs |= {label: tables, f"{label} fine": tables | {"fem": {"size_factor": FINE}}}
    rows = run("error_bars", jobs)
    samples: dict[str, list[tuple[float, float]]] = {"all but β_Q": [], "β_Q, absolute": []}
    for label, row in rows.items():
        for name, (converged, _) in rows.get(f"{label} fine", {}).get("factors", {}).items():
            value, bar = row["factors"][name]
            scale, group = (1.0, "β_Q, absolute") if name == "beta_Q" else (converged, "all but β_Q")
            samples[group].append((abs(value - converged) / scale, bar / scale))
    print("| Factors | Count | Covered | Median bar | Median error | Largest error |\n|---|--:|--:|--:|--:|--:|")
    for group, pairs in samples.items():
        errors, bars = np.transpose(pairs)
        form = "{:.3f}" if "absolute" in group else "{:.2%}"
        figures = " | ".join(form.format(x) for x in (np.median(bars), np.median(errors), errors.max()))
        print(f"| {group} | {len(pairs)} | {(errors <= bars).mean():.1%} | {figures} |")
