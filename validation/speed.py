"""Whole-process times on `medium-speed`. Run it on an idle machine.

python -m validation.speed [scaling] [startup] [stock]
"""

import json
import statistics
import sys
import tempfile
import time
from contextlib import suppress
from typing import Any, NamedTuple

import psutil

from validation.study import CASES

CASE = str(CASES / "medium-speed.toml")
FESCF = [sys.executable, "-m", "fescf"]
SCF = [*FESCF, "scf", CASE, "--no-cache", "--json"]


class Run(NamedTuple):
    """One process."""

    seconds: float
    peak: int  # bytes, of the process and its children together
    output: str
    progress: str  # what it printed on standard error
    processor: float  # seconds, on all cores together; zero where the system does not tell


def measure(command: list[str], **options: Any) -> Run:
    """`options` go to Popen."""
    start, used, peak = time.perf_counter(), _processor_time_of_children(), 0
    with tempfile.TemporaryFile() as output, tempfile.TemporaryFile() as errors:
        process = psutil.Popen(command, stdout=output, stderr=errors, **options)
        family, polls = [process], 0
        while process.poll() is None:
            with suppress(psutil.Error):
                if polls % 15 == 0:
                    family = [process, *process.children(recursive=True)]
                if polls % 3 == 0:  # looking takes time from a command that uses every core
                    peak = max(peak, sum(member.memory_info().rss for member in family if member.is_running()))
            polls += 1
            time.sleep(0.02)
        seconds = time.perf_counter() - start
        output.seek(0)
        errors.seek(0)
        printed = (file.read().decode(errors="replace") for file in (output, errors))
        run = Run(seconds, peak, *printed, _processor_time_of_children() - used)
    if process.returncode not in (0, 1):
        raise RuntimeError(run.progress)
    return run


def _processor_time_of_children() -> float:
    times = psutil.Process().cpu_times()
    return times.children_user + times.children_system


def median_of(command: list[str], runs: int) -> Run:
    """The run of median time."""
    return statistics.median_low([measure(command) for _ in range(runs)])


def unknowns_in(progress: str) -> int:
    """Of the last mesh that was solved."""
    return int(progress.rpartition("solving ")[2].split()[0].replace(",", ""))


def scaling() -> None:
    """The same throw on ever finer meshes."""
    print("| Unknowns | Seconds | µs an unknown | kB an unknown |\n|--:|--:|--:|--:|")
    for size in (1.22, 1.0, 0.7, 0.495):
        seconds, peak, _, printed, _ = measure(
            [*SCF, "--set", f"fem.size_factor={size}", "--set", "fem.max_refinements=0"]
        )
        count = unknowns_in(printed)
        print(f"| {count:,} | {seconds:.1f} | {1e6 * seconds / count:.0f} | {peak / count / 1e3:.1f} |", flush=True)


def startup() -> None:
    """Runs that solve nothing, against importing NumPy."""
    loads = str(CASES.parent / "engines" / "given-loads.toml")
    numpy = median_of([sys.executable, "-c", "import numpy"], 9).seconds
    print(f"import numpy: {numpy:.2f} s")
    measure([*FESCF, "scf", CASE])
    for name, arguments in {
        "--help": ["--help"],
        "assess --source formula": ["assess", CASE, loads, "--source", "formula"],
        "assess, FE factors from the cache": ["assess", CASE, loads],
    }.items():
        seconds = median_of([*FESCF, *arguments], 9).seconds
        print(f"{name}: {seconds:.2f} s, {seconds / numpy:.1f} times as long")


def stock() -> None:
    """The whole process with either solver, and how far their factors differ."""
    fast, second = (measure([*SCF, "--set", f"fem.solver={solver}"]) for solver in ("fescf", "scikit-fem"))
    ours, theirs = (json.loads(run.output)["factors"] for run in (fast, second))
    apart = max(abs(ours[name]["value"] / theirs[name]["value"] - 1) for name in ours)
    for name, run in (("fescf", fast), ("scikit-fem", second)):
        print(f"{name}: {run.seconds:.1f} s and {run.peak / 1e9:.2f} GB")
    print(f"The factors differ by {apart:.4%} at most.")


if __name__ == "__main__":
    parts = {part.__name__: part for part in (scaling, startup, stock)}
    for name in sys.argv[1:] or parts:
        parts[name]()
