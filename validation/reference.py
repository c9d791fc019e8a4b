"""The reference throws beside NGSolve's factors, at default settings and with a tolerance of 0.5 %."""

import json
import tomllib

from validation.study import CASES, run

NGSOLVE = json.loads((CASES.parent / "factors.json").read_text())
SETTINGS = {"default": {}, "tolerance": {"tolerance": 0.005}}

if __name__ == "__main__":
    jobs = {}
    for path in sorted(CASES.glob("*.toml")):
        tables = tomllib.loads(path.read_text())
        purposes = ["oil_bores" if "oil_bore" in tables else "fillets"]
        jobs |= {f"{path.stem} {name}": tables | {"purposes": purposes, "fem": fem} for name, fem in SETTINGS.items()}
    print(
        "| Case | Settings | Unknowns | Worst factor | β_Q | Principal | Jump | Met |"
        "\n|---|---|--:|--:|--:|--:|--:|---|"
    )
    for label, row in sorted(run("reference", jobs).items()):
        case, settings = label.split()
        ours, theirs = {name: value for name, (value, _) in row["factors"].items()}, NGSOLVE[case]
        worst = max((ours[name] / theirs[name] - 1 for name in theirs if name != "beta_Q"), key=abs)
        beta_Q = f"{ours['beta_Q'] - theirs['beta_Q']:+.2f}" if "beta_Q" in ours else "–"
        criteria = " | ".join(f"{value:.1%}" for value in row["criteria"])
        met = "yes" if row["converged"] else "no"
        print(f"| {case} | {settings} | {row['unknowns'][0][-1]:,} | {worst:+.2%} | {beta_Q} | {criteria} | {met} |")
