"""The stiffness matrix of the unsupported body."""

from dataclasses import dataclass

import numpy as np
import scipy.sparse as sp
from skfem import Element
from skfem.models.elasticity import lame_parameters

from fescf.arrays import Floats, Ints
from fescf.fem.mesh.topology import distinct
from fescf.fem.solver import kernels, sweeps
from fescf.fem.solver.element import AT_GAUSS, GAUSS_POINTS, GAUSS_WEIGHTS, QUADRATIC, gradients
from fescf.fem.solver.threads import ALONE, Span, Stages, Team, even_spans

_CHUNK = 512  # elements whose integrals fit in the processor's cache


@dataclass(frozen=True)
class BlockMatrix:
    """A symmetric matrix of 3 × 3 blocks: the strict lower triangle by rows, and the diagonal."""

    starts: Ints
    columns: Ints
    lower: Floats
    diagonal: Floats
    stages: Stages  # in which threads may pass over the rows

    @property
    def arrays(self) -> tuple[Ints, Ints, Floats, Floats]:
        """As the compiled sweeps take them."""
        return self.starts, self.columns, self.lower, self.diagonal

    def multiply(self, x: Floats, out: Floats, team: Team = ALONE) -> None:
        """out = A x, for vectors of shape (nodes, 3, LANES)."""
        team.in_stages(self.stages, sweeps.multiply, *self.arrays, x, out)

    def blocks_at(self, rows: Ints, columns: Ints) -> Floats:
        """(…, 3, 3), for pairs of nodes that share an element."""
        count, high, low = len(self.diagonal), np.maximum(rows, columns), np.minimum(rows, columns)
        searched = distinct(high)
        lengths = np.diff(self.starts)[searched]
        entries = np.repeat(self.starts[searched + 1] - np.cumsum(lengths), lengths) + np.arange(lengths.sum())
        keys = np.repeat(searched.astype(np.int64), lengths) * count + self.columns[entries]
        order = np.argsort(keys)
        found = np.searchsorted(keys[order], high.astype(np.int64) * count + low)
        blocks = self.lower[entries[order[np.minimum(found, len(keys) - 1)]]]
        blocks[rows < columns] = blocks[rows < columns].swapaxes(-1, -2)
        blocks[rows == columns] = self.diagonal[rows[rows == columns]]
        return blocks

    def to_scipy(self) -> sp.bsr_array:
        """Both triangles."""
        size = 3 * len(self.diagonal)
        lower = sp.bsr_array((self.lower, self.columns, self.starts), shape=(size, size), copy=True)
        lower.sort_indices()
        return lower + lower.T + block_diagonal(self.diagonal)


def from_scipy(matrix: sp.sparray) -> BlockMatrix:
    """Of a symmetric matrix."""
    blocks = matrix.tobsr((3, 3))
    count = blocks.shape[0] // 3
    rows = np.repeat(np.arange(count), np.diff(blocks.indptr))
    below, on = blocks.indices < rows, blocks.indices == rows
    diagonal = np.zeros((count, 3, 3))
    diagonal[rows[on]] = blocks.data[on]
    starts = np.searchsorted(rows[below], np.arange(count + 1)).astype(np.int32)
    return BlockMatrix(starts, blocks.indices[below].astype(np.int32), blocks.data[below], diagonal, [[(0, count)]])


def block_diagonal(blocks: Floats) -> sp.bsr_array:
    """The (n, k, k) blocks along a diagonal."""
    index = np.arange(len(blocks) + 1, dtype=np.int32)
    size = len(blocks) * blocks.shape[1]
    return sp.bsr_array((blocks, index[:-1], index), shape=(size, size))


def physical_gradients(points: Floats, tets: Ints, geometry: Floats, basis: Floats) -> tuple[Floats, Floats]:
    """(m, q, 3, shapes) gradients and (m, q) Jacobians, from the reference gradients of the elements and of `basis`."""
    out, jacobians = np.empty((len(tets), len(basis), 3, basis.shape[1])), np.empty((len(tets), len(basis)))
    kernels.map_gradients(np.ascontiguousarray(points), np.ascontiguousarray(tets), geometry, basis, out, jacobians)
    return out, jacobians


def assemble(
    points: Floats,
    tets: Ints,
    E: float,
    nu: float,
    element: Element = QUADRATIC,
    *,
    row_of: Ints | None = None,
    stages: Stages | None = None,
    team: Team = ALONE,
) -> BlockMatrix:
    """Stiffness on the curved elements; with the linear `element`, that of their corners. `row_of` renumbers nodes."""
    basis, lame = gradients(element, GAUSS_POINTS), lame_parameters(float(E), float(nu))
    nodes = tets[:, : basis.shape[1]]
    cells = np.ascontiguousarray(nodes if row_of is None else row_of.take(nodes))
    starts, columns = _pattern(cells)
    count = len(starts) - 1
    lower, diagonal = np.zeros((len(columns), 3, 3)), np.zeros((count, 3, 3))
    lowest, highest = cells.min(axis=1), cells.max(axis=1)

    def add(rows: Span) -> None:
        touching = np.flatnonzero((highest >= rows[0]) & (lowest < rows[1]))
        for first in range(0, len(touching), _CHUNK):
            chunk = touching[first : first + _CHUNK]
            slopes, jacobians = physical_gradients(points, tets[chunk], AT_GAUSS, basis)
            flat = slopes.reshape(*jacobians.shape, -1)
            products = flat.transpose(0, 2, 1) @ (flat * (jacobians * GAUSS_WEIGHTS)[:, :, None])
            products = products.reshape(len(chunk), *slopes.shape[2:], *slopes.shape[2:])
            kernels.add_stiffness(*rows, cells[chunk], products, lame, starts, columns, lower, diagonal)

    team.each(add, even_spans(count, team.size))
    return BlockMatrix(starts, columns, lower, diagonal, stages or [[(0, count)]])


def _pattern(cells: Ints) -> tuple[Ints, Ints]:
    cell_starts = np.arange(0, cells.size + 1, cells.shape[1], dtype=np.int32)
    by_node = sp.csr_array((np.ones(cells.size, bool), cells.ravel(), cell_starts)).tocsc()
    first, touching = by_node.indptr.astype(np.int32), by_node.indices.astype(np.int32)
    seen_in, starts = np.zeros(len(first) - 1, np.int32), np.zeros(len(first), np.int32)
    columns = np.empty(cells.size * (cells.shape[1] - 1) // 2, np.int32)
    kernels.fill_pattern(cells, first, touching, seen_in, starts, columns)
    return starts, columns[: starts[-1]].copy()
