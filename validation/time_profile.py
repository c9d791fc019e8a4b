"""Where the processor's time goes in one analysis. Run it on an idle machine.

    python -m validation.time_profile [CASE]

Every step runs alone and on one thread. No order of the steps can take less than their sum divided by the cores.
"""

import os
import sys
import time
from collections.abc import Callable
from functools import partial
from typing import Any, TypeVar

from validation.speed import median_of

Value = TypeVar("Value")
COLUMNS = ("Solid", "Comparison mesh", "Its solve", "Mesh", "Its solve")


def timed(seconds: list[float], work: Callable[..., Value], *arguments: Any) -> Value:
    """The work's value. Its time is appended to `seconds`."""
    start = time.perf_counter()
    value = work(*arguments)
    seconds.append(time.perf_counter() - start)
    return value


def profile(path: str) -> float:
    """Print a row for each model, and return the sum of all."""
    import fescf
    from fescf.case.shape.journal import drawn_out_journals
    from fescf.fem import analysis
    from fescf.fem.factor_definitions import factor_definitions
    from fescf.fem.journal_outlets import journal_outlets
    from fescf.fem.mesh.mesher import Mesher
    from fescf.fem.mesh.part import Sizing
    from fescf.fem.post.error_estimate import COARSER
    from fescf.fem.refinement import solve_mesh
    from fescf.fem.single_mesh import SingleMesh
    from fescf.fem.warm_up import compile_kernels

    case, total = fescf.load_case(path), 0.0
    compile_kernels()
    print(f"| Model | Unknowns | {' | '.join(COLUMNS)} | Sum |\n|---|" + "--:|" * (len(COLUMNS) + 2))

    def print_row(name: str, unknowns: int, seconds: list[float]) -> float:
        cells = " | ".join(f"{each:.1f}" if each else "" for each in (*seconds, sum(seconds)))
        print(f"| {name} | {unknowns:,} | {cells} |", flush=True)
        return sum(seconds)

    for purpose in ("fillets", "oil_bores")[: 2 if case.outlets else 1]:
        seconds: list[float] = []
        with Mesher(analysis.PREPARE, case.throw, purpose, True, {}) as mesher:
            timed(seconds, getattr, mesher, "part")
            for sizing in (Sizing(COARSER), Sizing()):
                mesh = timed(seconds, mesher.order(sizing))
                timed(seconds, solve_mesh, sizing, mesh, partial(factor_definitions, case.throw), case.fem)
        total += print_row(purpose.replace("_", " ").capitalize(), mesh.points.size, seconds)
    for journal in drawn_out_journals(case.throw):
        seconds = []
        with Mesher(analysis.PREPARE_JOURNAL, journal) as mesher:
            timed(seconds, getattr, mesher, "part")
            seconds += [0.0, 0.0]
            mesh = timed(seconds, mesher.order(Sizing()))
            timed(seconds, list, journal_outlets([journal], SingleMesh(mesher, case.fem, lambda made=mesh: made)))
        total += print_row("Journal outlets", mesh.points.size, seconds)
    return total


if __name__ == "__main__":
    path = sys.argv[1] if len(sys.argv) > 1 else "geometry/slanted-drilling.toml"
    os.environ["FESCF_THREADS"] = "1"
    total = profile(path)
    imports = median_of([sys.executable, "-c", "import fescf.cli.app, fescf.fem.refinement"], 3).seconds
    print(f"\nWith {imports:.1f} s of imports, the sum is {total + imports:.1f} s.")
