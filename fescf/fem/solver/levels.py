"""The parts of a multigrid cycle. What they add to the stiffness is in single precision, to save memory."""

from collections.abc import Callable

import numpy as np
import scipy.sparse as sp
from scipy.linalg import cho_solve_banded, cholesky_banded
from scipy.sparse.csgraph import reverse_cuthill_mckee

from fescf.arrays import Floats, Mask
from fescf.errors import ComputationError
from fescf.fem.solver import sweeps
from fescf.fem.solver.compiler import Singles
from fescf.fem.solver.lanes import LANES, new_vector
from fescf.fem.solver.stiffness import BlockMatrix
from fescf.fem.solver.threads import ALONE, Team

# Writes its approximate solution for the first vector into the second. Both have the shape (nodes, 3, LANES).
Operator = Callable[[Floats, Floats], None]


class Transfer:
    """Any matrix of 3 × 3 blocks."""

    def __init__(self, matrix: sp.sparray, team: Team = ALONE) -> None:
        blocks = matrix.tobsr((3, 3))
        self._arrays = (
            blocks.indptr.astype(np.int32),
            blocks.indices.astype(np.int32),
            np.ascontiguousarray(blocks.data, np.float32),
        )
        self._team = team

    def __call__(self, x: Floats, out: Floats, add: bool = False) -> None:
        self._team.on_rows(len(out), sweeps.transfer, *self._arrays, x, out, add)


def through(up: sp.sparray, solve: Operator, team: Team = ALONE) -> Operator:
    """A solution from the coarser level, whose values `up` brings to this one."""
    up = up.tobsr((3, 3))
    to_fine, to_coarse = Transfer(up, team), Transfer(up.T, team)
    coarse_b, coarse_x = (new_vector(up.shape[1] // 3) for _ in range(2))

    def apply(b: Floats, x: Floats) -> None:
        to_coarse(b, coarse_b)
        solve(coarse_b, coarse_x)
        to_fine(coarse_x, x)

    return apply


def cycle(matrix: BlockMatrix, inverse: Singles, correction: Operator, team: Team = ALONE) -> Operator:
    """A forward sweep, a correction, and a backward sweep. `inverse` is that of the diagonal, for each lane."""
    smoother, stages = (*matrix.arrays, inverse), matrix.stages
    rest, step = new_vector(len(inverse)), new_vector(len(inverse))

    def apply(b: Floats, x: Floats) -> None:
        team.in_stages(stages, sweeps.sweep_forward, *smoother, b, x, rest)
        correction(rest, step)
        team.in_stages(stages[::-1], sweeps.sweep_backward, *smoother, rest, step, x)

    return apply


def twice(matrix: BlockMatrix, once: Operator, team: Team = ALONE) -> Operator:
    """A second cycle on what the first has left."""
    rest, step = (new_vector(len(matrix.diagonal)) for _ in range(2))

    def apply(b: Floats, x: Floats) -> None:
        once(b, x)
        matrix.multiply(x, rest, team)
        once(np.subtract(b, rest, out=rest), step)
        x += step

    return apply


def direct(matrix: sp.sparray, lanes: list[int]) -> Operator:
    """Banded Cholesky for these lanes, and zero in the others. SciPy's `splu` leaks when made in a worker thread."""
    # Unknowns that supports have emptied, or made dependent, get a diagonal that keeps the factorisation whole.
    diagonal = matrix.diagonal()
    matrix = (matrix + sp.diags_array(np.where(diagonal > 0, 1e-10 * diagonal, 1.0))).tocsr()
    order = reverse_cuthill_mckee(matrix, symmetric_mode=True)
    place, entries = np.argsort(order), matrix.tocoo()
    rows, columns = place[entries.row], place[entries.col]
    below = rows >= columns
    band = np.zeros(((rows - columns).max() + 1, len(order)), order="F")
    band[(rows - columns)[below], columns[below]] = entries.data[below]
    try:
        factor = cholesky_banded(band, overwrite_ab=True, lower=True, check_finite=False)
    except np.linalg.LinAlgError:
        raise ComputationError("The stiffness matrix is singular. Look for a very thin wall in the solid.") from None
    chosen = np.ix_(order, lanes)

    def apply(b: Floats, x: Floats) -> None:
        x.fill(0.0)
        x.reshape(-1, LANES)[chosen] = cho_solve_banded(
            (factor, True), b.reshape(-1, LANES)[chosen], check_finite=False
        )

    return apply


def masked_inverse(diagonal: Floats, free: Mask) -> Floats:
    """Of each 3 × 3 block's free rows and columns, with zero in the others."""
    keep = free[:, :, None] & free[:, None, :]
    rows = np.where(keep, diagonal, np.eye(3)).transpose(1, 2, 0).copy()
    cofactors = np.empty_like(rows)  # LAPACK is slow on so many small blocks
    for i, j in np.ndindex(3, 3):
        cofactors[i, j] = rows[i - 2, j - 2] * rows[i - 1, j - 1] - rows[i - 2, j - 1] * rows[i - 1, j - 2]
    return (cofactors / (rows[0] * cofactors[0]).sum(axis=0)).transpose(2, 0, 1) * keep


def lane_inverses(diagonal: Floats, free: Mask) -> Singles:
    """(n, 3, 3, LANES): the masked inverses for the (n, 3, LANES) free unknowns."""
    inverses = np.empty((len(diagonal), 3, 3, LANES), dtype=np.float32)
    inverses[:] = masked_inverse(diagonal, np.ones((len(diagonal), 3), dtype=bool))[..., None]
    held = np.flatnonzero(~free.reshape(len(free), -1).all(axis=1))
    for lane in range(LANES):
        inverses[held, :, :, lane] = masked_inverse(diagonal[held], free[held, :, lane])
    return inverses
