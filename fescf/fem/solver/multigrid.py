"""The preconditioner: quadratic elements → their corners → aggregates of corners → a direct solve.

Every level keeps the matrix of the unsupported body. Supports enter as unknowns that the smoother leaves alone, and the
free motions of rigid ends as a few more columns on the coarsest level, so each correction obeys all constraints.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import scipy.sparse as sp
from pyamg.aggregation import fit_candidates, standard_aggregation
from scipy.sparse.linalg import splu

from fescf.fem.results import Floats, Ints, Mask
from fescf.fem.solver import sweeps
from fescf.fem.solver.element import LINEAR
from fescf.fem.solver.stiffness import BlockMatrix, assemble, block_diagonal
from fescf.fem.topology import TET_EDGES

Operator = Callable[[Floats], Floats]

_DAMPING = 0.45  # 4 / (3 ρ), where the spectral radius ρ of block Jacobi on linear tetrahedra is about 3


def rigid_motions(offsets: Floats) -> Floats:
    """(n, 3, 6) displacements under unit translations and rotations, at points given relative to the centre."""
    motions = np.empty((len(offsets), 3, 6))
    motions[:, :, :3] = np.eye(3)
    for axis in range(3):
        motions[:, :, 3 + axis] = np.cross(np.eye(3)[axis], offsets)
    return motions


@dataclass(frozen=True)
class Hierarchy:
    """What all load cases on one mesh share."""

    fine: BlockMatrix
    coarse: BlockMatrix
    coarse_scipy: sp.bsr_array
    interpolation: sp.csr_array  # corner values to all nodes
    tentative: sp.bsr_array  # the rigid motions of each aggregate


def build_hierarchy(points: Floats, tets: Ints, rigid_faces: list[Ints], E: float, nu: float) -> Hierarchy:
    """Assemble both levels, and group the corners into aggregates."""
    coarse = assemble(points, tets, E, nu, LINEAR)
    matrix = coarse.to_scipy()
    corners = points[: len(coarse.diagonal)]
    graph = sp.csr_array((np.ones(len(matrix.indices)), matrix.indices, matrix.indptr))
    motions = rigid_motions((corners - corners.mean(axis=0)) / np.ptp(corners)).reshape(-1, 6)
    tentative, _ = fit_candidates(standard_aggregation(graph)[0], motions)
    interpolation = _interpolation(points, tets, len(corners), rigid_faces)
    return Hierarchy(assemble(points, tets, E, nu), coarse, matrix, interpolation, tentative)


def _interpolation(points: Floats, tets: Ints, corners: int, rigid_faces: list[Ints]) -> sp.csr_array:
    parents = np.repeat(np.arange(len(points), dtype=np.int32)[:, None], 3, axis=1)
    weights = np.tile([0.5, 0.5, 0.0], (len(points), 1))
    parents[tets[:, 4:]] = tets[:, TET_EDGES[:, [0, 1, 1]]]
    for face in rigid_faces:
        # A curved edge's middle is not the mean of its ends: three corners are needed to carry a rotation exactly.
        spans = (points[face[:, 1:3]] - points[face[:, :1]]).transpose(0, 2, 1)
        along = (points[face[:, 3:]] - points[face[:, :1]]) @ np.linalg.pinv(spans).transpose(0, 2, 1)
        parents[face[:, 3:]] = face[:, None, :3]
        weights[face[:, 3:]] = np.concatenate([1 - along.sum(axis=2, keepdims=True), along], axis=2)
    starts = np.arange(0, parents.size + 1, 3, dtype=np.int32)
    matrix = sp.csr_array((weights.ravel(), parents.ravel(), starts), shape=(len(points), corners))
    matrix.sum_duplicates()
    return matrix


def preconditioner(hierarchy: Hierarchy, free: Mask, end_motions: sp.csr_array) -> Operator:
    """One multigrid cycle. `free` is (n, 3); the columns of `end_motions` are the rigid ends' free motions."""
    corners = len(hierarchy.coarse.diagonal)
    inverse = _masked_inverse(hierarchy.coarse.diagonal, free[:corners])
    bottom = _aggregate_solver(hierarchy, inverse, free[:corners], end_motions[: 3 * corners])
    once = _cycle(hierarchy.coarse, inverse, bottom)
    up, down = hierarchy.interpolation, hierarchy.interpolation.T.tocsr()

    def correction(rest: Floats) -> Floats:
        # The coarse level is cheap, so two cycles there save more on the fine level than they cost.
        b = (down @ rest.reshape(-1, 3)).ravel()
        x = once(b)
        x += once(b - hierarchy.coarse @ x)
        return (up @ x.reshape(-1, 3)).ravel()

    return _cycle(hierarchy.fine, _masked_inverse(hierarchy.fine.diagonal, free), correction)


def _masked_inverse(diagonal: Floats, free: Mask) -> Floats:
    keep = free[:, :, None] & free[:, None, :]
    return np.linalg.inv(np.where(keep, diagonal, np.eye(3))) * keep


def _cycle(matrix: BlockMatrix, inverse: Floats, correction: Operator) -> Operator:
    def apply(b: Floats) -> Floats:
        x, rest = np.empty_like(b), np.empty_like(b)
        sweeps.sweep_forward(*matrix.arrays, inverse, b, x, rest)
        x += correction(rest)
        sweeps.sweep_backward(*matrix.arrays, inverse, b.copy(), x)
        return x

    return apply


def _aggregate_solver(hierarchy: Hierarchy, inverse: Floats, free: Mask, end_motions: sp.csr_array) -> Operator:
    """Smoothed aggregation, solved directly."""
    matrix = hierarchy.coarse_scipy
    ends = sp.csr_array(end_motions, copy=True)
    ends.resize(ends.shape[0], 6 * (ends.shape[1] // 6 + 1))  # whole blocks
    rough = block_diagonal(free[:, :, None] * np.eye(3)) @ hierarchy.tentative
    rough = sp.hstack([rough.tocsr(), ends], format="csr").tobsr((3, 6))
    up = rough - block_diagonal(_DAMPING * inverse) @ (matrix @ rough)
    small = (up.T @ (matrix @ up)).tocsc()
    # Columns that supports have emptied, or made dependent, get a diagonal that keeps the factorisation whole.
    diagonal = small.diagonal()
    small = small + sp.diags_array(np.where(diagonal > 0, 1e-10 * diagonal, 1.0))
    factors = splu(small.tocsc(), "MMD_AT_PLUS_A", diag_pivot_thresh=0.0, options={"SymmetricMode": True})
    up = up.tocsr()
    down = up.T
    return lambda rest: up @ factors.solve(down @ rest)
