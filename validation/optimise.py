"""The optimiser turns a failing throw into a passing one in at most 15 FE solves; a fresh `assess` confirms it.

python -m validation.optimise
"""

import json
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

ROOT = Path(__file__).parents[1]
CASE = ["geometry/medium-speed.toml", "loadcases/given-loads.toml"]
OVERLOAD = ["--set", "loads.M_BRFN=37800", "--set", "loads.Q_RFN=360000"]
FREE = ["R_H=10:20", "R_G=10:22", "W=70:110", "B=280:380"]
MOST_SOLVES = 15


def fescf(*arguments: str) -> dict[str, Any]:
    """The JSON of a command, run in a process of its own and without the cache."""
    command = [sys.executable, "-m", "fescf", *arguments, "--no-cache", "--json"]
    done = subprocess.run(command, cwd=ROOT, capture_output=True, text=True)
    if done.returncode > 1:
        sys.exit(done.stderr)
    return json.loads(done.stdout)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        found = fescf("optimise", *CASE, *OVERLOAD, *(f"--vary={each}" for each in FREE), "--out", folder)
        fresh = fescf("assess", str(Path(folder, "optimum.toml")))
    print(f"| Solve | {' | '.join(found['values'])} | Mass, kg | Q expected | Q by FE |\n|{'--:|' * (len(FREE) + 4)}")
    for number, trial in enumerate(found["trials"], 1):
        values = " | ".join(f"{value:g}" for value in trial["values"].values())
        Qs = " | ".join(f"{Q:.3f}" if Q else "–" for Q in (trial["predicted"], trial["Q_min"]))
        print(f"| {number} | {values} | {trial['mass']:.1f} | {Qs} |")
    print(f"\n{found['solves']} solves. Q = {found['Q_min']:.4f}; a fresh assessment gives {fresh['Q_min']:.4f}.")
    failed_at_first = found["trials"][0]["Q_min"] < found["target"]
    sys.exit(0 if failed_at_first and fresh["acceptable"] and found["solves"] <= MOST_SOLVES else 1)
