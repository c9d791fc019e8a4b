"""The throws of geometry/, and throws whose faces touch or coincide, at default settings."""

import tomllib

from validation.study import ROOT, Tables, run

CRANK = {"D": 200, "D_G": 230, "E": 160, "W": 80, "B": 320, "R_H": 16, "R_G": 18, "L1": 105, "L3": 420}
TOUCHING = {
    "B = D + 2 R_H": {"B": 232},
    "B = D_G + 2 R_G": {"B": 266},
    "B = D_G": {"B": 230},
    "S = 0": {"E": 215},
    "T = R": {"T_H": 16, "T_G": 18},
    "D = D_G": {"D_G": 200},
    "all at once": {"D_G": 200, "R_G": 16, "B": 232, "E": 200, "T_H": 16, "T_G": 16},
}
CLEAR = {"B": 1.005, "E": 0.997, "D_G": 1.003, "T_H": 0.99, "T_G": 0.99}


def example(name: str) -> Tables:
    """A file of geometry/."""
    return tomllib.loads((ROOT / "geometry" / f"{name}.toml").read_text(encoding="utf-8"))


if __name__ == "__main__":
    jobs = {}
    for name, keys in TOUCHING.items():
        # Beside each, a throw whose faces are just clear of each other: the factors must not jump.
        beside = {key: round(value * CLEAR.get(key, 1), 2) for key, value in keys.items()}
        jobs |= {name: {"crank": CRANK | keys}, f"{name}, beside": {"crank": CRANK | beside}}
    for path in sorted((ROOT / "geometry").glob("*.toml")):
        if "step" not in (tables := example(path.stem))["crank"]:
            jobs[path.stem] = tables
    rows = run("shapes", jobs)
    print("| Throw | Unknowns | Principal | Jump | Met | Off the throw beside it |\n|---|--:|--:|--:|---|--:|")
    for label, row in rows.items():
        if label.endswith("beside"):
            continue
        unknowns = " + ".join(f"{meshes[-1]:,}" for meshes in row.get("unknowns", ()))
        criteria = " | ".join(f"{value:.1%}" for value in row.get("criteria", ()))
        near = rows.get(f"{label}, beside", {}).get("factors", {})
        gaps = [abs(row["factors"][name][0] / value - 1) for name, (value, _) in near.items() if name != "beta_Q"]
        met = "yes" if row["converged"] else " ".join(row["messages"])
        print(f"| {label} | {unknowns} | {criteria} | {met} | {f'{max(gaps):.1%}' if gaps else ''} |")
