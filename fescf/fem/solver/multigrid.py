"""The preconditioner: quadratic elements → their corners → aggregates of corners → … → a direct solve.

The first two levels keep the matrix of the unsupported body, and so serve all load cases at once. Supports enter as
unknowns that the smoother leaves alone, and the free motions of rigid ends as a few more columns on the level of the
aggregates, so each correction obeys all constraints.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import scipy.sparse as sp
from pyamg.aggregation import fit_candidates, standard_aggregation
from pyamg.strength import symmetric_strength_of_connection

from fescf.arrays import Floats, Ints, Mask
from fescf.fem.mesh.topology import TET_EDGES, volumes
from fescf.fem.solver import kernels
from fescf.fem.solver.element import LINEAR
from fescf.fem.solver.lanes import LANES, new_vector
from fescf.fem.solver.levels import Operator, Transfer, cycle, direct, lane_inverses, masked_inverse, through, twice
from fescf.fem.solver.rigid import rigid_motions
from fescf.fem.solver.stiffness import BlockMatrix, assemble, block_diagonal, from_scipy
from fescf.fem.solver.threads import Team, dissect, sweep_stages

_LARGEST_DIRECT = (1500, 4000)  # unknowns, in a small model and in a large one
_STRONG = 0.04  # aggregates have many neighbours, and only those coupled this strongly are joined
_AWKWARD_BELOW, _MOST_AWKWARD = 0.3, 0.02  # of an element's quality; as a share of all elements
_DAMPING = 0.45  # 4 / (3 ρ), where the spectral radius ρ of block Jacobi on linear tetrahedra is about 3


@dataclass(frozen=True)
class Hierarchy:
    """What all load cases on one mesh share. The matrices number the nodes in an order that lets threads share them."""

    nodes: Ints  # of the mesh, for each row of `fine`
    corners: Ints  # the same for `coarse`
    fine: BlockMatrix
    coarse: BlockMatrix
    coarse_scipy: sp.bsr_array
    interpolation: sp.bsr_array  # corner values to all nodes
    tentative: sp.bsr_array  # the rigid motions of each aggregate
    aggregate_motions: Floats  # those of the whole body, in terms of them
    awkward: Ints  # (k, 10) rows of the flattest elements


@dataclass(frozen=True)
class Freedom:
    """What one set of supports leaves free, in the mesh's own numbering."""

    nodes: Mask  # (n, 3)
    ends: sp.csr_array  # its columns are the free motions of the rigid ends


def build_hierarchy(points: Floats, tets: Ints, rigid_faces: list[Ints], E: float, nu: float, team: Team) -> Hierarchy:
    """Assemble both levels, and group the corners into aggregates."""
    groups = dissect(tets, len(points))
    parents, weights = _parents(points, tets, rigid_faces)
    # Within a group, each mid-side node follows a corner of its edge, so that neighbours are near in memory.
    nodes = np.argsort(groups.astype(np.int64) * len(points) + parents[:, :2].min(axis=1), kind="stable").astype(
        np.int32
    )
    corners = nodes[nodes <= tets[:, :4].max()]
    row_of, corner_row_of = _places(nodes), _places(corners)
    fine = assemble(points, tets, E, nu, row_of=row_of, stages=sweep_stages(groups[nodes], team.size), team=team)
    stages = sweep_stages(groups[corners], team.size)
    coarse = assemble(points, tets, E, nu, LINEAR, row_of=corner_row_of, stages=stages, team=team)
    motions = rigid_motions((points[corners] - points[corners].mean(axis=0)) / np.ptp(points[corners])).reshape(-1, 6)

    def for_fine_level() -> tuple[sp.bsr_array, Ints]:
        return _interpolation(corner_row_of[parents[nodes]], weights[nodes]), row_of[_awkward_elements(points, tets)]

    matrix, fine_parts = team.both(coarse.to_scipy, for_fine_level)
    interpolation, awkward = fine_parts
    tentative, aggregate_motions = _aggregates(_graph(matrix), motions)
    return Hierarchy(
        nodes=nodes,
        corners=corners,
        fine=fine,
        coarse=coarse,
        coarse_scipy=matrix,
        interpolation=interpolation,
        tentative=tentative,
        aggregate_motions=aggregate_motions,
        awkward=awkward,
    )


def _places(order: Ints) -> Ints:
    places = np.empty_like(order)
    places[order] = np.arange(len(order))
    return places


def _graph(matrix: sp.bsr_array, weights: Floats | None = None) -> sp.csr_array:
    """With an entry for each block."""
    indices, starts = matrix.indices.astype(np.int32), matrix.indptr.astype(np.int32)
    shape = (len(starts) - 1, matrix.shape[1] // matrix.blocksize[1])
    return sp.csr_array((np.ones(len(indices)) if weights is None else weights, indices, starts), shape=shape)


def _aggregates(graph: sp.csr_array, motions: Floats) -> tuple[sp.bsr_array, Floats]:
    """The rigid motions of each aggregate of blocks, and the whole body's in terms of them."""
    return fit_candidates(standard_aggregation(graph)[0], motions)


def _awkward_elements(points: Floats, tets: Ints) -> Ints:
    """The flattest. Gauss-Seidel barely moves their nodes, and a handful can double the iterations."""
    corners = points.T.take(tets[:, :4].T, axis=1)
    squares = sum(((corners[:, a] - corners[:, b]) ** 2).sum(axis=0) for a, b in TET_EDGES) / 6
    quality = 6 * np.sqrt(2) * volumes(points, tets) / np.power(squares, 1.5)  # 1 for a regular tetrahedron
    flat = np.flatnonzero(quality < _AWKWARD_BELOW)
    return tets[flat[np.argsort(quality[flat], kind="stable")[: 500 + int(_MOST_AWKWARD * len(tets))]]]


def _parents(points: Floats, tets: Ints, rigid_faces: list[Ints]) -> tuple[Ints, Floats]:
    """(n, 3) corners from which each node takes its value, and their weights."""
    parents = np.repeat(np.arange(len(points), dtype=np.int32)[:, None], 3, axis=1)
    weights = np.tile([0.5, 0.5, 0.0], (len(points), 1))
    for middle, (a, b) in enumerate(TET_EDGES, 4):
        parents[tets[:, middle]] = tets[:, [a, b, b]]
    for face in rigid_faces:
        # A curved edge's middle is not the mean of its ends: three corners are needed to carry a rotation exactly.
        spans = (points[face[:, 1:3]] - points[face[:, :1]]).transpose(0, 2, 1)
        along = (points[face[:, 3:]] - points[face[:, :1]]) @ np.linalg.pinv(spans).transpose(0, 2, 1)
        parents[face[:, 3:]] = face[:, None, :3]
        weights[face[:, 3:]] = np.concatenate([1 - along.sum(axis=2, keepdims=True), along], axis=2)
    return parents, weights


def _interpolation(parents: Ints, weights: Floats) -> sp.bsr_array:
    by_node = sp.csr_array((weights.ravel(), parents.ravel(), np.arange(0, parents.size + 1, 3, dtype=np.int32)))
    by_node.sum_duplicates()
    blocks = np.zeros((by_node.nnz, 9), dtype=np.float32)
    blocks[:, ::4] = by_node.data[:, None]
    return sp.bsr_array((blocks.reshape(-1, 3, 3), by_node.indices, by_node.indptr))


def preconditioner(hierarchy: Hierarchy, freedoms: Sequence[Freedom], team: Team) -> Operator:
    """One multigrid cycle, with one of the `freedoms` for each lane. Lanes with the same object share more work."""
    free = np.stack([freedoms[min(lane, len(freedoms) - 1)].nodes for lane in range(LANES)], axis=2)
    lanes: dict[int, list[int]] = {}
    for lane, freedom in enumerate(freedoms):
        lanes.setdefault(id(freedom), []).append(lane)
    solvers = team.each(lambda alike: _aggregate_solver(hierarchy, freedoms[alike[0]], alike), list(lanes.values()))
    parts = [new_vector(len(hierarchy.corners)) for _ in solvers[1:]]

    def from_aggregates(b: Floats, x: Floats) -> None:
        team.each(lambda k: solvers[k](b, [x, *parts][k]), range(len(solvers)))
        for part in parts:  # each is zero but in its own lanes
            x += part

    coarse = hierarchy.coarse
    once = cycle(coarse, lane_inverses(coarse.diagonal, free[hierarchy.corners]), from_aggregates, team)
    free = free[hierarchy.nodes]

    def make_correction() -> Operator:
        # The coarse level is cheap, so two cycles there save more on the fine level than they cost.
        from_corners = through(hierarchy.interpolation, twice(coarse, once, team), team)
        from_awkward = Transfer(_element_inverses(hierarchy.fine, hierarchy.awkward, free), team)

        def apply(b: Floats, x: Floats) -> None:
            from_corners(b, x)
            from_awkward(b, x, add=True)

        return apply

    inverses, correction = team.both(lambda: lane_inverses(hierarchy.fine.diagonal, free), make_correction)
    return cycle(hierarchy.fine, inverses, correction, team)


def _element_inverses(matrix: BlockMatrix, elements: Ints, free: Mask) -> sp.bsr_array:
    """The sum of exact solutions on the nodes of each element, as far as every lane leaves them free."""
    count = len(matrix.diagonal)
    if not len(elements):
        return sp.bsr_array((3 * count, 3 * count), blocksize=(3, 3))
    rows, columns = np.repeat(elements[:, :, None], 10, axis=2), np.repeat(elements[:, None, :], 10, axis=1)
    local = matrix.blocks_at(rows, columns).transpose(0, 1, 3, 2, 4).reshape(-1, 30, 30)
    moves = free[elements].all(axis=3).reshape(-1, 30)
    inverses = np.linalg.inv(np.where(moves[:, :, None] & moves[:, None, :], local, np.eye(30)))
    # Where elements overlap, their solutions would add up to too much.
    shares = moves / np.sqrt(np.repeat(np.bincount(elements.ravel())[elements], 3, axis=1))
    blocks = (shares[:, :, None] * inverses * shares[:, None, :]).reshape(-1, 10, 3, 10, 3).transpose(0, 1, 3, 2, 4)
    order = np.argsort(rows.ravel(), kind="stable")
    starts = np.searchsorted(rows.ravel()[order], np.arange(count + 1))
    return sp.bsr_array((blocks.reshape(-1, 3, 3)[order], columns.ravel()[order], starts), shape=(3 * count, 3 * count))


def _aggregate_solver(hierarchy: Hierarchy, freedom: Freedom, lanes: list[int]) -> Operator:
    """Smoothed aggregation under one set of supports. It leaves the other lanes zero."""
    matrix, free = hierarchy.coarse_scipy, freedom.nodes[hierarchy.corners]
    ends = freedom.ends[(3 * hierarchy.corners[:, None] + np.arange(3)).ravel()]
    ends.resize(ends.shape[0], 6 * (ends.shape[1] // 6 + 1))  # whole blocks
    rough = _product(block_diagonal(free[:, :, None] * np.eye(3)), hierarchy.tentative)
    rough = sp.hstack([rough.tocsr(), ends], format="csr").tobsr((3, 6))
    up = _smoothed(rough, matrix, masked_inverse(hierarchy.coarse.diagonal, free))
    coarser, largest = _product(up.T, _product(matrix, up)), int(np.clip(up.shape[1] // 10, *_LARGEST_DIRECT))
    return through(up, _algebraic(coarser, hierarchy.aggregate_motions, lanes, largest))


def _algebraic(matrix: sp.bsr_array, motions: Floats, lanes: list[int], largest_direct: int) -> Operator:
    """Further levels of aggregates, which keep the cost of a large model in proportion to its size.

    The rows after those of `motions` are the rigid ends'. They join no aggregate, which would tie both ends together.
    """
    if matrix.shape[0] <= largest_direct:
        return direct(matrix, lanes)
    count = len(motions) // 6
    couplings = _graph(matrix, np.linalg.norm(matrix.data, axis=(1, 2)))[:count, :count]
    grouped, coarser_motions = _aggregates(symmetric_strength_of_connection(couplings, _STRONG), motions)
    tentative = sp.block_diag([grouped, sp.eye_array(matrix.shape[0] - len(motions))], format="csr").tobsr((6, 6))
    blocks = from_scipy(matrix)
    inverse = np.linalg.pinv(blocks.diagonal, 1e-6, hermitian=True)  # supports empty some unknowns
    halves = np.zeros((len(inverse) // 2, 6, 6))
    halves[:, :3, :3], halves[:, 3:, 3:] = inverse[::2], inverse[1::2]
    up = _smoothed(tentative, matrix, halves)
    in_lanes = (inverse[..., None] * np.isin(range(LANES), lanes)).astype(np.float32)
    coarser = _algebraic(_product(up.T, _product(matrix, up)), coarser_motions, lanes, largest_direct)
    once = cycle(blocks, in_lanes, through(up, coarser))
    return once if up.shape[1] <= largest_direct else twice(blocks, once)


def _smoothed(rough: sp.bsr_array, matrix: sp.bsr_array, inverse_diagonal: Floats) -> sp.bsr_array:
    """An interpolation after one step of damped block Jacobi."""
    return rough - _product(block_diagonal(_DAMPING * inverse_diagonal), _product(matrix, rough))


def _product(a: sp.bsr_array, b: sp.bsr_array) -> sp.bsr_array:
    """a @ b, where b's blocks are six wide. SciPy is slower."""
    assert a.blocksize[1] == b.blocksize[0] and b.blocksize[1] == 6
    left, right = _graph(a), _graph(b)
    pattern = left @ right
    blocks = np.zeros((pattern.nnz, a.blocksize[0], 6))
    starts, columns = pattern.indptr.astype(np.int32), pattern.indices.astype(np.int32)
    operands = [(graph.indptr, graph.indices, np.ascontiguousarray(m.data)) for graph, m in ((left, a), (right, b))]
    kernels.add_product(*operands[0], *operands[1], starts, columns, blocks, np.empty(pattern.shape[1], np.int32))
    return sp.bsr_array((blocks, columns, starts), shape=(a.shape[0], b.shape[1]))
