"""The test problems, solved with the product's own mesher, solver and stress recovery."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import asdict, dataclass, replace
from functools import partial
from typing import Any, get_args

import numpy as np

from fescf import __version__
from fescf.arrays import Floats, Ints
from fescf.case.fem import FemSettings, Solver
from fescf.errors import ComputationError, InputError
from fescf.fem.adaptive import begin, solve_comparison
from fescf.fem.factor_definitions import BENDING, MOMENT, TORSION, FactorDefinition
from fescf.fem.mesh.mesher import Mesher
from fescf.fem.mesh.part import Sizing
from fescf.fem.mesh.topology import sum_at
from fescf.fem.results import LoadCase, Measure, Mesh, Solution, Supports
from fescf.fem.solver.element import surface_quadrature
from fescf.fem.solver.rigid import resultant
from fescf.fem.solver.statics import StaticProblem, solve_problems
from fescf.m53.stresses import W_e
from fescf.notebook import shown_by
from fescf.progress import Progress, quiet

STEEL = FemSettings()
_SHAPES = "fescf.fem.verify.shapes:"


@dataclass(frozen=True)
class VerifiedValue:
    """One computed value beside its known one. `value` is None where the computation itself failed."""

    name: str
    source: str
    value: float | None
    expected: float
    tolerance: float  # relative
    unit: str = ""
    solver: Solver = "fescf"

    @property
    def deviation(self) -> float | None:
        """Relative."""
        return None if self.value is None else self.value / self.expected - 1

    @property
    def passed(self) -> bool:
        """Within the tolerance."""
        return self.deviation is not None and abs(self.deviation) <= self.tolerance


@dataclass(frozen=True)
class Verification:
    """All checks of one run."""

    checks: tuple[VerifiedValue, ...]

    _repr_html_ = shown_by("verification.print_verification")

    @property
    def ok(self) -> bool:
        """The same as `passed`."""
        return self.passed

    @property
    def passed(self) -> bool:
        """Every check has."""
        return all(check.passed for check in self.checks)

    def to_json(self) -> dict[str, Any]:
        """As `fescf verify --json` prints it."""
        checks = [asdict(check) | {"deviation": check.deviation, "passed": check.passed} for check in self.checks]
        return {"passed": self.passed, "version": __version__, "checks": checks}


def _factors(
    solver: Solver, shape: str, sizes: Sequence[float], modulus: float, asked: Sequence[tuple[LoadCase, Measure]]
) -> list[float]:
    """Factors of a shaft, by the whole procedure that a throw goes through."""

    def ask(mesh: Mesh) -> list[FactorDefinition]:
        nominal = {BENDING: MOMENT / modulus, TORSION: MOMENT / (2 * modulus)}
        return [
            FactorDefinition(load.name, mesh.notches[0], {load.name: 1.0}, measure, nominal[load])
            for load, measure in asked
        ]

    with Mesher(_SHAPES + shape, *sizes) as mesher:
        outcome = solve_comparison(begin(mesher, "fillets", FemSettings(solver=solver)), ask, quiet).finish()
    if outcome.faults:
        raise ComputationError(outcome.faults[0])
    return [reading.value for reading in outcome.model.readings]


def _shaft(solver: Solver, bore: float) -> Iterator[VerifiedValue]:
    asked: list[tuple[LoadCase, Measure]] = [(BENDING, "von_mises"), (TORSION, "shear")]
    values = _factors(solver, "shaft", (100.0, bore), W_e(100.0, bore), asked)
    for (load, _), value in zip(asked, values, strict=True):
        yield VerifiedValue(f"{'Hollow' if bore else 'Plain'} shaft, {load.name}", "closed form", value, 1.0, 0.005)


def _shoulder(solver: Solver) -> Iterator[VerifiedValue]:
    asked: list[tuple[LoadCase, Measure]] = [(BENDING, "principal"), (BENDING, "von_mises"), (TORSION, "shear")]
    values = _factors(solver, "shoulder", (100.0, 150.0, 10.0), W_e(100.0, 0.0), asked)
    # These are curve fits; Peterson's charts differ from them by up to 4 %.
    published = {"bending, principal": 1.82, "bending, von Mises": 1.66, "torsion": 1.39}
    for (name, expected), value in zip(published.items(), values, strict=True):
        yield VerifiedValue(f"Shoulder fillet, {name}", "Tipton's fits, D/d = 1.5, r/d = 0.1", value, expected, 0.03)


def _cross_hole(solver: Solver) -> Iterator[VerifiedValue]:
    # Peterson's chart, from measurements, lies 4 to 6 % below the elastic peak, which is inside the hole. So the check
    # is against another solver (validation/cross_hole_ngsolve.py), and the chart is quoted beside it.
    for d, expected, chart in ((10.0, 3.917, 3.68), (20.0, 3.941, 3.79)):
        [value] = _factors(solver, "cross_hole", (100.0, d), W_e(100.0, 0.0), [(TORSION, "principal")])
        source = f"NGSolve, order 5 (Peterson's chart: {chart})"
        yield VerifiedValue(f"Cross hole in torsion, d/D = {d / 100:g}", source, value, expected, 0.01)


def _mesh(shape: str, *sizes: float) -> Mesh:
    with Mesher(_SHAPES + shape, *sizes) as mesher:
        return mesher.order(Sizing())()


def _solve(
    solver: Solver, mesh: Mesh, held: Sequence[tuple[Ints, int]], forces: Floats, E: float = STEEL.E
) -> Solution:
    """`held` pairs nodes with the axis along which they cannot move."""
    fixed = np.zeros(mesh.points.shape, dtype=bool)
    for nodes, axis in held:
        fixed[nodes, axis] = True
    problem = StaticProblem(LoadCase("test"), Supports((0, 0), (), fixed, forces), resultant(mesh.points, forces))
    return solve_problems(mesh, [problem], E, STEEL.nu, solver)[0]


def _traction(mesh: Mesh, triangles: Ints, stress: Callable[[Floats], Floats]) -> Floats:
    """Nodal forces of a stress field, (…, 3) → (…, 3, 3), on outward triangles."""
    shapes, areas = surface_quadrature(mesh.points, triangles)
    pulls = (stress(shapes @ mesh.points[triangles]) @ areas[..., None])[..., 0]
    return sum_at(triangles.reshape(-1, 1), (shapes.T @ pulls).reshape(-1, 3), len(mesh.points))


def _patch(solver: Solver) -> Iterator[VerifiedValue]:
    mesh = _mesh("block", 100.0)
    faces = mesh.faces
    forces = _traction(mesh, faces["end_2"], lambda _: np.diag([100.0, 0.0, 0.0]))
    solution = _solve(solver, mesh, [(faces["end_1"], 0), (faces["base"], 1), (faces["side"], 2)], forces)
    worst = 100 + float(np.abs(solution.stress - [100, 0, 0, 0, 0, 0]).max())
    yield VerifiedValue("Patch test, stress at the worst node", "closed form", worst, 100.0, 1e-4, "N/mm²")
    narrowing = float(solution.displacement[:, 1].min())
    yield VerifiedValue(
        "Patch test, lateral contraction", "closed form", narrowing, -STEEL.nu * 1e4 / STEEL.E, 1e-4, "mm"
    )


def _kirsch(solver: Solver) -> Iterator[VerifiedValue]:
    hole, rim = 10.0, 50.0

    def exact(points: Floats) -> Floats:
        """Kirsch's field for unit tension along z. Its hoop stress does not act on the rim, and is left out."""
        r = np.linalg.norm(points[..., 1:], axis=-1)
        out = points * [0, 1, 1] / r[..., None]
        around = np.cross(out, [1.0, 0.0, 0.0])
        q, angle = (hole / r) ** 2, 2 * np.arctan2(points[..., 1], points[..., 2])
        radial = (1 - q + (1 - 4 * q + 3 * q * q) * np.cos(angle)) / 2
        shear = -(1 + 2 * q - 3 * q * q) * np.sin(angle) / 2
        return (radial[..., None] * out + shear[..., None] * around)[..., :, None] * out[..., None, :]

    mesh = _mesh("ring", hole, rim)
    faces = mesh.faces
    outer = faces["skin"][np.linalg.norm(mesh.points[faces["skin"][:, 0], 1:], axis=1) > 2 * hole]
    held = [(faces["end_1"], 0), (faces["mirror_x"], 0), (faces["mirror_z"], 2), (outer[0, :1], 1)]
    peak = float(_solve(solver, mesh, held, _traction(mesh, outer, exact)).stress[mesh.notches[0].triangles, 2].max())
    yield VerifiedValue("Hole in a plate in tension", "Kirsch's closed form", peak, 3.0, 0.01)


def _le10(solver: Solver) -> Iterator[VerifiedValue]:
    mesh = _mesh("elliptic_plate")
    faces = mesh.faces
    x, y, z = mesh.points.T
    top = faces["skin"][(y[faces["skin"]] > 299.9).all(axis=1)]
    outer = np.flatnonzero((x / 3250) ** 2 + (z / 2750) ** 2 > 1 - 1e-6).astype(np.int32)
    held = [(faces["end_1"], 0), (faces["side"], 2), (outer, 0), (outer, 2), (outer[y[outer] == 0], 1)]
    solution = _solve(solver, mesh, held, _traction(mesh, top, lambda _: -np.eye(3)), 210_000.0)
    corner = np.linalg.norm(mesh.points - [2000, 300, 0], axis=1).argmin()
    yield VerifiedValue(
        "Thick plate under pressure", "NAFEMS LE10", float(solution.stress[corner, 2]), -5.38, 0.01, "N/mm²"
    )


PROBLEMS: dict[str, Callable[[Solver], Iterator[VerifiedValue]]] = {
    "patch": _patch,
    "plain-shaft": partial(_shaft, bore=0.0),
    "hollow-shaft": partial(_shaft, bore=60.0),
    "hole": _kirsch,
    "shoulder": _shoulder,
    "cross-hole": _cross_hole,
    "le10": _le10,
}


def verify(only: str | Sequence[str] = (), progress: Progress = quiet, *, solver: Solver | None = None) -> Verification:
    """Check the installed solvers against known solutions, as Appendices III and VI advise.

    Args:
        only: The names of the problems to solve: "patch", "plain-shaft", "hollow-shaft", "hole", "shoulder",
            "cross-hole" or "le10". By default, all of them.
        progress: Is called with a line of text at each problem.
        solver: "fescf" or "scikit-fem", to check only that value of `fem.solver`. By default, both.

    Returns:
        Each computed value beside its known one. A problem that cannot be solved is a failed check, with the reason.

    Raises:
        InputError: A problem or the solver is unknown.
    """
    names = [only] if isinstance(only, str) else list(only or PROBLEMS)
    solvers = [solver] if solver else get_args(Solver)
    for argument, given, known in (("only", names, list(PROBLEMS)), ("solver", solvers, get_args(Solver))):
        if unknown := [name for name in given if name not in known]:
            raise InputError(f"{argument} = {unknown[0]!r} is unknown; choose from {', '.join(known)}.")
    return Verification(tuple(check for each in solvers for name in names for check in _run(name, each, progress)))


def _run(name: str, solver: Solver, progress: Progress) -> list[VerifiedValue]:
    suffix = "" if solver == "fescf" else f" ({solver})"
    progress(f"Verifying: {name}{suffix}")
    try:
        checks = list(PROBLEMS[name](solver))
    except ComputationError as error:
        checks = [VerifiedValue(name, str(error), None, 1.0, 0.0)]
    return [replace(check, name=check.name + suffix, solver=solver) for check in checks]
