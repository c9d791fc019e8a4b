"""Whole processes of this checkout against those of release 8440257, without the cache. Run it on an idle machine.

    python -m validation.benchmark [ROW...]

Both versions are installed in a temporary folder, and run with this Python's libraries on the release's case files.
All rows take about ten minutes on two cores. The exit status is 1 if a target is missed.
"""

import argparse
import compileall
import io
import os
import shutil
import statistics
import subprocess
import sys
import tempfile
import zipfile
from dataclasses import dataclass
from pathlib import Path

from validation.ccx import run_ccx
from validation.speed import Run, measure
from validation.study import ROOT

RELEASE = "8440257"
PLAIN = "scf geometry/medium-speed.toml"


@dataclass(frozen=True)
class Row:
    """A command line and its targets."""

    command: str
    faster_by: float
    runs: int = 1  # of each version; the median counts
    most_gb: float = float("inf")


ROWS = {
    "plain": Row(PLAIN, 1.0, runs=3),
    "slanted": Row("scf geometry/slanted-drilling.toml", 2.0, runs=3),
    "small-fillets": Row(f"{PLAIN} --set crank.R_H=4 --set crank.R_G=4 --set fem.symmetry=none", 3.0, most_gb=2.7),
    "report": Row("report geometry/oil-bore.toml loadcases/medium-speed.toml --out report", 2.5, runs=3),
}
NAMES = ("first-run", *ROWS, "calculix")


@dataclass(frozen=True)
class Installation:
    """One version of the package, with byte code as pip leaves it, and no kernels compiled yet."""

    folder: Path
    cases: Path

    def run(self, command: str) -> Run:
        """One process."""
        own = {"PYTHONPATH": self.folder, "NUMBA_CACHE_DIR": self.folder / "kernels", "FESCF_CACHE_DIR": self.folder}
        environment = os.environ | {name: str(path) for name, path in own.items()}
        arguments = [sys.executable, "-P", "-m", "fescf", *command.split(), "--no-cache"]
        return measure(arguments, cwd=self.cases, env=environment)


def install(folder: Path) -> tuple[Installation, Installation]:
    """The release, and the checkout as it stands."""
    archive = subprocess.run(["git", "archive", "--format=zip", RELEASE], cwd=ROOT, capture_output=True, check=True)
    zipfile.ZipFile(io.BytesIO(archive.stdout)).extractall(folder / "release")
    shutil.copytree(ROOT / "fescf", folder / "checkout" / "fescf", ignore=shutil.ignore_patterns("__pycache__"))
    for name in ("release", "checkout"):
        compileall.compile_dir(folder / name / "fescf", quiet=1)
    return Installation(folder / "release", folder / "release"), Installation(folder / "checkout", folder / "release")


def compare(row: Row, old: Installation, new: Installation) -> bool:
    """Print a line of the table. The versions take turns, so that a drift of the machine's speed hits both."""
    pairs = [(old.run(row.command), new.run(row.command)) for _ in range(row.runs)]
    before, now = (statistics.median_low(runs) for runs in zip(*pairs, strict=True))
    ratio = before.seconds / now.seconds
    met = ratio >= row.faster_by and now.peak < row.most_gb * 1e9
    seconds, memory = f"{before.seconds:.1f} | {now.seconds:.1f}", f"{before.peak / 1e9:.2f} | {now.peak / 1e9:.2f}"
    target, processor = f"{row.faster_by:g}{_note(met)}", f"{before.processor:.1f} | {now.processor:.1f}"
    print(f"| `{row.command}` | {seconds} | {ratio:.1f} | {target} | {memory} | {processor} |", flush=True)
    return met


def first_run(first: Run, new: Installation) -> bool:
    """The run that compiled the kernels, against the next."""
    second = new.run(PLAIN)
    ratio = first.seconds / second.seconds
    times = f"The first run took {first.seconds:.1f} s and the second {second.seconds:.1f} s"
    print(f"{times}: {ratio:.2f} times as long (target: at most 2{_note(ratio <= 2)}).\n", flush=True)
    return ratio <= 2


def calculix(new: Installation) -> bool:
    """The whole process against CalculiX's solve alone, on two threads."""
    new.run(f"{PLAIN} --out decks --export inp")
    ours = statistics.median(new.run(PLAIN).seconds for _ in range(3))
    theirs = sum(run_ccx(deck) for deck in (new.cases / "decks").glob("*.inp"))
    met = theirs / ours >= 10
    times = f"CalculiX took {theirs:.0f} s and fescf {ours:.1f} s"
    print(f"\n{times}: a ratio of {theirs / ours:.0f} (target: 10{_note(met)}).")
    return met


def _note(met: bool) -> str:
    return "" if met else ", MISSED"


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("rows", nargs="*", metavar="ROW", help=f"any of {', '.join(NAMES)}; by default all")
    names = parser.parse_args().rows or NAMES
    if unknown := set(names) - set(NAMES):
        parser.error(f"no row is named {', '.join(sorted(unknown))}; choose from {', '.join(NAMES)}")
    outcomes = []
    with tempfile.TemporaryDirectory() as temporary:
        old, new = install(Path(temporary))
        rows = [row for name, row in ROWS.items() if name in names]
        if rows:
            old.run(PLAIN)  # compiles its kernels
        first = new.run(PLAIN)
        if "first-run" in names:
            outcomes.append(first_run(first, new))
        if rows:
            seconds, memory, processor = (f"{RELEASE}, {unit} | Now, {unit}" for unit in ("s", "GB", "processor s"))
            print(f"| Run | {seconds} | Faster by | Target | {memory} | {processor} |\n|---|" + "--:|" * 8)
        outcomes += [compare(row, old, new) for row in rows]
        if "calculix" in names:
            outcomes.append(calculix(new))
    sys.exit(0 if all(outcomes) else 1)
