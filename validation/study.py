"""What the long studies share: solving many throws, with each result saved at once so that a study can resume."""

import argparse
import json
import time
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from fescf.case.fem import FemSettings
from fescf.case.throw import Throw
from fescf.errors import FescfError
from fescf.fem.analysis import analyse
from fescf.files import write_text

ROOT = Path(__file__).parents[1]
RESULTS = ROOT / "validation" / "results"
IMAGES = ROOT / "docs" / "images"
CASES = ROOT / "tests" / "reference" / "cases"
Tables = dict[str, Any]
Row = dict[str, Any]


def solve(tables: Tables) -> Row:
    """One analysis. Besides the throw's tables there may be `fem` and `purposes`. A crash ends the study."""
    throw = Throw.model_validate({name: table for name, table in tables.items() if name in Throw.model_fields})
    start = time.perf_counter()
    try:
        fe = analyse(throw, FemSettings(**tables.get("fem", {})), tables.get("purposes", ("fillets", "oil_bores")))
    except FescfError as error:
        return {"converged": False, "messages": [str(error)]}
    return {
        "converged": fe.converged,
        "messages": fe.warnings,
        "factors": {name: [round(f.value, 5), round(f.error or 0.0, 5)] for name, f in fe.factors.items()},
        "criteria": [round(max(getattr(m.passes[-1], c) for m in fe.models), 4) for c in ("principal", "jump")],
        "unknowns": [[each.unknowns for each in model.passes[1:]] for model in fe.models],
        "iterations": max(solution.iterations for model in fe.models for solution in model.solutions.values()),
        "seconds": round(time.perf_counter() - start, 1),
    }


def run(name: str, jobs: Mapping[str, Tables]) -> dict[str, Row]:
    """The rows of results/NAME.jsonl by label, after solving those jobs that it lacks."""
    parser = argparse.ArgumentParser(description=f"Solve what results/{name}.jsonl lacks, then print the figures.")
    parser.add_argument("--fresh", action="store_true", help="forget the stored rows first")
    parser.add_argument("--share", default="1/1", metavar="K/N", help="solve only every Nth job, as one of N processes")
    options = parser.parse_args()
    path = RESULTS / f"{name}.jsonl"
    RESULTS.mkdir(exist_ok=True)
    if options.fresh:
        path.unlink(missing_ok=True)
    path.touch()

    def stored() -> dict[str, Row]:
        rows = map(json.loads, path.read_text(encoding="utf-8").splitlines())
        return {row["label"]: row for row in rows if row["tables"] == json.loads(json.dumps(jobs.get(row["label"])))}

    first, step = map(int, options.share.split("/"))
    done = stored()
    for label in list(jobs)[first - 1 :: step]:
        if label not in done:
            row = {"label": label, "tables": jobs[label]} | solve(jobs[label])
            with path.open("a", encoding="utf-8") as file:
                file.write(_line(row))
            print(
                label,
                *(row.get(key) for key in ("converged", "unknowns", "iterations", "seconds", "messages")),
                flush=True,
            )
    rows = stored()
    if step == 1:  # drop the rows of throws that the study no longer has
        write_text(path, "".join(_line(rows[label]) for label in jobs))
    return rows


def _line(row: Row) -> str:
    return json.dumps(row, separators=(",", ":")) + "\n"
