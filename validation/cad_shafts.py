"""Over 150 seeded crankshafts as CAD files: every throw is measured against the truth, and one throw of each is solved.

Each row is saved at once, so the study resumes where it stopped.
"""

import argparse
import json
import math
import tempfile
from collections import Counter
from collections.abc import Iterator
from pathlib import Path

import fescf
from fescf.case.model import Case
from fescf.errors import FescfError
from fescf.fem.analysis import analyse
from fescf.open_case import MissingDimensions, shaft_throws, step_reservations
from fescf.solid.gmsh_process import GmshProcess
from validation.random_shafts import Shaft, random_shaft
from validation.study import RESULTS, Row

SEEDS = 154  # OpenCASCADE cannot build two of the shafts that are drawn
HOLES = ("none", "radial", "slanted")


def open_shaft(shaft: Shaft, folder: Path) -> Case | None:
    """Write the file and load it as a user would, giving only what is asked for. None if it cannot be built."""
    path = folder / f"{shaft.seed}{shaft.suffix}"
    direction = path.with_suffix(".json")
    if not direction.exists():
        try:
            with GmshProcess() as child:
                backward = child.call("validation.shaft_files:write_shaft", shaft, path, timeout=900)
        except FescfError:
            return None
        direction.write_text(json.dumps(backward))
    given = {"crank.step": path, "step.reverse": json.loads(direction.read_text())}
    try:
        return fescf.load_case(overrides=given)
    except MissingDimensions as error:
        drawing = {"crank.R_H": shaft.R_H[0], "crank.R_G": shaft.R_G}
        return fescf.load_case(overrides=given | {key: drawing.get(key) for key in error.missing})


def differences(shaft: Shaft, index: int, case: Case) -> Iterator[tuple[str, float, float]]:
    """Each dimension of a throw that is off by more than 0.2 % and 0.025 mm: its name, as measured, and true."""
    crank = case.crank
    pairs = [(name, getattr(crank, name), getattr(shaft, name)) for name in ("D", "D_G", "E", "D_BH", "L3")]
    pairs.append(("D_BG", crank.D_BG, 0.0))
    for web in crank.webs:
        pairs += [(name, getattr(web, name), getattr(shaft, name)) for name in ("W", "B", "L1", "R_G")]
        pairs += [("R_H", web.R_H, shaft.R_H[index]), ("T_H", web.T_H, shaft.T), ("T_G", web.T_G, shaft.T)]
        pairs += [("U_H", web.U_H, shaft.U), ("U_G", web.U_G, shaft.U)]
    true = {"": [], "radial": shaft.hole_axis, "slanted": shaft.hole_axis[1:]}[shaft.hole]
    pairs += [("holes", len(case.bores), int(bool(true))), ("outlets", len(case.outlets), len(true))]
    for outlet in case.outlets if true else ():
        x, y, z = outlet.point
        pairs += [
            ("outlet's place", min(math.dist((x - crank.L1 + shaft.L1, y, z), point) for point in true), 0.0),
            ("D_o", outlet.D_o, shaft.D_o),
            ("R_o", outlet.R_o or 0.0, shaft.edge if shaft.outlet == "blended" else 0.0),
            ("C_o", outlet.C_o or 0.0, shaft.edge if shaft.outlet == "countersunk" else 0.0),
        ]
    return (pair for pair in pairs if abs(pair[1] - pair[2]) > max(0.002 * pair[2], 0.025))


def measure(shaft: Shaft, case: Case) -> Row:
    """The wrong dimensions, apart from the bearings' places where a reservation asks for them."""
    throws = shaft_throws(case)
    cases = [throw.case for throw in throws] or [case]
    if len(cases) != len(shaft.angles):
        return {"wrong": [["throws", len(cases), len(shaft.angles)]], "asked": []}
    wrong, asked = [], []
    for index, each in enumerate(cases):
        doubted = any("main bearings" in sentence for sentence in step_reservations(each))
        for found in differences(shaft, index, each):
            (asked if doubted and found[0] in ("L1", "L3") else wrong).append(found)
    for throw, angle, R_H in zip(throws, shaft.angles, shaft.R_H, strict=False):
        if abs((throw.angle - angle + 180) % 360 - 180) > 0.05:
            wrong.append(("angle", throw.angle, angle))
        if shaft.R_H[throw.like - 1] != R_H:
            wrong.append(("like", throw.like, throw.number))
    return {"wrong": sorted(set(wrong)), "asked": sorted(set(asked)), "like": [throw.like for throw in throws]}


def solve(shaft: Shaft, case: Case) -> Row:
    """One throw, at default settings."""
    throws = shaft_throws(case)
    fe = analyse((throws[shaft.seed % len(throws)].case if throws else case).throw, case.fem)
    complete = all(getattr(fe.factors, name) for name in case.needed_factors)
    return {
        "converged": fe.converged and complete,
        "messages": [] if fe.converged and complete else fe.warnings,
        "factors": {name: round(factor.value, 4) for name, factor in fe.factors.items()},
        "unknowns": [model.passes[-1].unknowns for model in fe.models],
    }


def rows_of(name: str) -> dict[int, Row]:
    """The stored rows by seed."""
    path = RESULTS / f"{name}.jsonl"
    lines = path.read_text(encoding="utf-8").splitlines() if path.exists() else []
    return {row["seed"]: row for row in map(json.loads, lines)}


def add_rows(seed: int, folder: Path, solving: bool) -> None:
    """Measure one shaft and solve it, as far as that is not done yet. A crash ends the study."""
    shaft, measured = random_shaft(seed), rows_of("cad-measured").get(seed)
    if measured and (not solving or "wrong" not in measured or seed in rows_of("cad-solved")):
        return
    name = "cad-measured"
    try:
        case = open_shaft(shaft, folder)
        if not measured:
            save(name, shaft, measure(shaft, case) if case else {"unbuilt": True})
        if case and solving:
            name = "cad-solved"
            save(name, shaft, solve(shaft, case))
    except FescfError as error:
        save(name, shaft, {"error": str(error).replace(f"{folder}/", "")})


def save(name: str, shaft: Shaft, outcome: Row) -> None:
    """Append a row."""
    row = {"seed": shaft.seed, "throws": len(shaft.angles), "features": shaft.features} | outcome
    with (RESULTS / f"{name}.jsonl").open("a", encoding="utf-8") as file:
        file.write(json.dumps(row, separators=(",", ":")) + "\n")
    print(row, flush=True)


def built_rows() -> list[Row]:
    """The measured shafts, in the order of their seeds."""
    return [row for _, row in sorted(rows_of("cad-measured").items()) if "unbuilt" not in row]


def print_figures() -> None:
    """Those that the manual gives."""
    measured, solved = built_rows(), list(rows_of("cad-solved").values())
    right = [row for row in measured if row.get("wrong") == []]
    print(f"{len(right)} of {len(measured)} shafts, with {sum(row['throws'] for row in right)} throws, measured right.")
    print(f"{sum(bool(row['asked']) for row in right)} of them asked for the bearings, where the guess was off.")
    print(f"{sum(bool(row.get('converged')) for row in solved)} of {len(solved)} solved met the criteria.")
    for title, rows in (("Measured", measured), ("Solved", solved)):
        print(f"{title}:", dict(Counter(name for row in rows for name in row["features"])))
    for row in [*(row for row in measured if row not in right), *(row for row in solved if not row.get("converged"))]:
        print(row)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--no-solve", action="store_true", help="only measure")
    parser.add_argument(
        "--holes", nargs="+", choices=HOLES, default=HOLES, help="take only shafts with these oil holes"
    )
    parser.add_argument("--files", type=Path, metavar="DIR", help="keep the CAD files there")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        folder = (options.files or Path(scratch)).resolve()
        folder.mkdir(exist_ok=True)
        for seed in range(SEEDS):
            if (random_shaft(seed).hole or "none") in options.holes:
                add_rows(seed, folder, not options.no_solve)
    print_figures()
