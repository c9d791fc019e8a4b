"""Whole-process times on `medium-speed`, each beside a peer in the same run. Run it on an idle machine.

python -m validation.speed [calculix] [scaling] [startup] [stock]
"""

import statistics
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from pathlib import Path

import psutil

from validation.ccx import run_ccx
from validation.study import CASES

CASE = str(CASES / "medium-speed.toml")
FESCF = [sys.executable, "-m", "fescf"]
SCF = [*FESCF, "scf", CASE, "--no-cache", "--json"]


def measure(command: list[str]) -> tuple[float, int, str]:
    """Seconds, peak bytes of the process and its children together, and what it printed on standard error."""
    start, peak = time.perf_counter(), 0
    with tempfile.TemporaryFile("w+") as errors:
        process = psutil.Popen(command, stdout=subprocess.DEVNULL, stderr=errors)
        family, polls = [process], 0
        while process.poll() is None:
            with suppress(psutil.Error):
                if polls % 50 == 0:
                    family = [process, *process.children()]
                peak = max(peak, sum(member.memory_info().rss for member in family))
            polls += 1
            time.sleep(0.005)
        seconds = time.perf_counter() - start
        errors.seek(0)
        printed = errors.read()
    if process.returncode > 1:
        raise RuntimeError(printed)
    return seconds, peak, printed


def median_of(command: list[str], runs: int) -> tuple[float, int, str]:
    """The run of median time."""
    return statistics.median_low([measure(command) for _ in range(runs)])


def unknowns_in(progress: str) -> int:
    """Of the last mesh that was solved."""
    return int(progress.rpartition("solving ")[2].split()[0].replace(",", ""))


def calculix() -> None:
    """The whole `fescf scf` against CalculiX's solve alone, both on two threads."""
    with tempfile.TemporaryDirectory() as folder:
        measure([*SCF, "--out", folder, "--export", "inp"])  # this also fills numba's cache
        seconds, peak, printed = median_of(SCF, 5)
        theirs = sum(run_ccx(deck) for deck in Path(folder).glob("*.inp"))
    print(f"{unknowns_in(printed):,} unknowns: fescf {seconds:.1f} s and {peak / 1e9:.2f} GB, CalculiX {theirs:.0f} s,")
    print(f"a ratio of {theirs / seconds:.1f}")


def scaling() -> None:
    """The same throw on ever finer meshes."""
    print("| Unknowns | Seconds | µs an unknown | kB an unknown |\n|--:|--:|--:|--:|")
    for size in (1.22, 1.0, 0.7, 0.495):
        seconds, peak, printed = measure([*SCF, "--set", f"fem.size_factor={size}", "--set", "fem.max_refinements=0"])
        count = unknowns_in(printed)
        print(f"| {count:,} | {seconds:.1f} | {1e6 * seconds / count:.0f} | {peak / count / 1e3:.1f} |", flush=True)


def startup() -> None:
    """Runs that solve nothing, against importing NumPy."""
    loads = str(CASES.parent / "engines" / "given-loads.toml")
    numpy = median_of([sys.executable, "-c", "import numpy"], 9)[0]
    print(f"import numpy: {numpy:.2f} s")
    measure([*FESCF, "scf", CASE])
    for name, arguments in {
        "--help": ["--help"],
        "assess --source formula": ["assess", CASE, loads, "--source", "formula"],
        "assess, FE factors from the cache": ["assess", CASE, loads],
    }.items():
        seconds = median_of([*FESCF, *arguments], 9)[0]
        print(f"{name}: {seconds:.2f} s, {seconds / numpy:.1f} times as long")


def stock() -> None:
    """scikit-fem's stock form and SciPy's direct solver on the same mesh, for the torsion case alone."""
    import numpy as np
    from scipy.sparse.linalg import splu

    from fescf import load_case
    from fescf.fem.analysis import analyse
    from validation.stock import stock_stiffness

    seconds = median_of(SCF, 3)[0]
    case = load_case(CASE)
    model = analyse(case.throw, case.fem).models[0]
    solution, start = model.solutions["torsion"], time.perf_counter()
    matrix = stock_stiffness(model.mesh, model.E, model.nu)
    assembled = time.perf_counter() - start
    free = ~solution.supports.fixed
    free[model.mesh.faces["end_1"]] = False
    free, u = free.ravel(), solution.displacement.ravel()
    # The end face moves as fescf found, which spares the peer its rigid body.
    factors = splu(matrix[free][:, free].tocsc(), "MMD_AT_PLUS_A", 0.0, options={"SymmetricMode": True})
    miss = np.abs(factors.solve(-matrix[free][:, ~free] @ u[~free]) - u[free]).max() / np.abs(u).max()
    total = time.perf_counter() - start
    print(f"stock: {assembled:.0f} s to assemble, {total - assembled:.0f} s for one load case (agrees to {miss:.0e});")
    print(f"fescf: {seconds:.1f} s for everything, a ratio of {total / seconds:.0f}")


if __name__ == "__main__":
    parts = {part.__name__: part for part in (calculix, scaling, startup, stock)}
    for name in sys.argv[1:] or parts:
        parts[name]()
