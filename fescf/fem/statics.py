"""Solving load cases on a finished mesh, and checking each solution."""

import threading
from collections.abc import Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from typing import cast

import numpy as np
import scipy.sparse as sp

from fescf.errors import ComputationError
from fescf.fem.results import Floats, LoadCase, Mesh, RigidEnd, Six, Solution, Supports
from fescf.fem.solver.cg import conjugate_gradients
from fescf.fem.solver.multigrid import Hierarchy, Operator, build_hierarchy, preconditioner, rigid_motions
from fescf.fem.solver.stiffness import averaged_stress, thread_count
from fescf.fem.supports import applied_load, supports_of
from fescf.fem.whole import stress_signs

TOLERANCE = 5e-6  # in the energy norm; factors are then right to four digits
LARGEST_RESIDUAL = 1e-3
LARGEST_IMBALANCE = 1e-3


def solve_load_cases(mesh: Mesh, loads: Sequence[LoadCase], E: float, nu: float) -> dict[str, Solution]:
    """Solve load cases of the throw, side by side. An unconverged or unbalanced one raises a ComputationError."""
    solutions = solve_supported(mesh, [(load, supports_of(mesh, load)) for load in loads], E, nu)
    return {solution.load.name: solution for solution in solutions}


def solve_supported(mesh: Mesh, cases: Sequence[tuple[LoadCase, Supports]], E: float, nu: float) -> list[Solution]:
    """Solve with the supports and nodal forces as given."""
    rigid_faces = [mesh.faces[name] for name in sorted({end.face for _, each in cases for end in each.ends})]
    hierarchy = build_hierarchy(mesh.points, mesh.tets, rigid_faces, E, nu)
    cancelled = threading.Event()

    def prepare(supports: Supports) -> Operator:
        return preconditioner(hierarchy, _free(mesh, supports), _end_motions(mesh, supports.ends))

    def solve(load: LoadCase, supports: Supports, cycle: "Future[Operator]") -> Solution:
        forces = supports.forces.ravel() + _end_forces(mesh, supports.ends)
        u, iterations = conjugate_gradients(hierarchy.fine, cycle.result(), forces, TOLERANCE, cancelled)
        residual, imbalance = _check(mesh, hierarchy, load, supports, forces, u)
        u = u.reshape(-1, 3)
        stress = averaged_stress(mesh.points, mesh.tets, u, E, nu)
        for axis, face in enumerate(("mirror_x", "mirror_z")):
            if supports.parity[axis]:  # the elements beyond the plane belong to the average too
                stress[np.unique(mesh.faces[face])] *= stress_signs(2 * axis, supports.parity[axis]) > 0
        motion = tuple(_end_motion(mesh, end, u) for end in supports.ends)
        return Solution(load, supports, u, motion, stress, iterations, residual, imbalance)

    pool = ThreadPoolExecutor(thread_count())
    try:
        keys = [(each.fixed.tobytes(), *((end.face, end.held) for end in each.ends)) for _, each in cases]
        cycles = {key: pool.submit(prepare, case[1]) for key, case in dict(zip(keys, cases, strict=True)).items()}
        solving = [pool.submit(solve, *case, cycles[key]) for key, case in zip(keys, cases, strict=True)]
        return [future.result() for future in solving]
    finally:
        cancelled.set()  # so that Ctrl-C or a failure stops the other threads at their next iteration
        pool.shutdown(cancel_futures=True)


def _free(mesh: Mesh, supports: Supports) -> np.ndarray:
    free = ~supports.fixed
    for end in supports.ends:
        free[mesh.faces[end.face]] = False
    return free


def _motions(mesh: Mesh, end: RigidEnd) -> tuple[np.ndarray, Floats]:
    """An end's unknowns, and their values under each of its six rigid motions."""
    nodes = np.unique(mesh.faces[end.face])
    return (3 * nodes[:, None] + np.arange(3)).ravel(), rigid_motions(mesh.points[nodes] - end.centre).reshape(-1, 6)


def _end_motions(mesh: Mesh, ends: Sequence[RigidEnd]) -> sp.csr_array:
    """An orthonormal basis of all that the rigid ends can do."""
    columns = [sp.csr_array((mesh.points.size, 0))]
    for end in ends:
        unknowns, values = _motions(mesh, end)
        basis = np.linalg.qr(np.delete(values, end.held, axis=1))[0]
        rows, cols = np.meshgrid(unknowns, np.arange(basis.shape[1]), indexing="ij")
        columns.append(sp.csr_array((basis.ravel(), (rows.ravel(), cols.ravel())), (mesh.points.size, basis.shape[1])))
    return sp.hstack(columns, format="csr")


def _end_forces(mesh: Mesh, ends: Sequence[RigidEnd]) -> Floats:
    """Nodal forces whose resultant on each rigid end is the load at its centre."""
    forces = np.zeros(mesh.points.size)
    for end in ends:
        unknowns, values = _motions(mesh, end)
        forces[unknowns] = np.linalg.pinv(values).T @ end.load
    return forces


def _end_motion(mesh: Mesh, end: RigidEnd, u: Floats) -> Six:
    unknowns, values = _motions(mesh, end)
    return cast(Six, tuple((np.linalg.pinv(values) @ u.ravel()[unknowns]).tolist()))


def _check(
    mesh: Mesh, hierarchy: Hierarchy, load: LoadCase, supports: Supports, forces: Floats, u: Floats
) -> tuple[float, float]:
    """The true relative residual, and how far the reactions are from balancing the load that was asked for."""
    excess = hierarchy.fine @ u - forces
    ends = _end_motions(mesh, supports.ends)
    residual = np.where(_free(mesh, supports).ravel(), excess, 0.0) + ends @ (ends.T @ excess)
    relative = float(np.linalg.norm(residual) / np.linalg.norm(forces))

    reactions = (excess - residual).reshape(-1, 3)
    applied = applied_load(mesh, load, supports.ends)
    if not applied.any():  # a test problem with nodal forces of its own
        applied = np.einsum("nik,ni->k", rigid_motions(mesh.points), supports.forces)
    total = applied + np.einsum("nik,ni->k", rigid_motions(mesh.points), reactions)
    scale = np.repeat([mesh.length, 1.0], 3)
    # Across the plane z = 0, the mirror image balances the other three components.
    compared = {0: [0, 1, 2, 3, 4, 5], 1: [0, 1, 5], -1: [2, 3, 4]}[supports.parity[1]]
    imbalance = float(np.abs(total * scale)[compared].max() / np.abs(applied * scale)[compared].max())
    if not (relative < LARGEST_RESIDUAL and imbalance < LARGEST_IMBALANCE):
        raise ComputationError(
            f"The {load.name} solution cannot be trusted: its residual is {relative:.1e} and its reactions miss "
            f"equilibrium by {imbalance:.1e} (limits {LARGEST_RESIDUAL:.0e} and {LARGEST_IMBALANCE:.0e})."
        )
    return relative, imbalance
