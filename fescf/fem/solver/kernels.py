"""Compiled loops that build matrices: the sparsity pattern, the stiffness, and products for the coarser levels."""

from numba import uint32

from fescf.arrays import Floats, Ints
from fescf.fem.solver.compiler import kernel


@kernel("i4[:, ::1], i4[::1], i4[::1], i4[::1], i4[::1], i4[::1]")
def fill_pattern(cells: Ints, first: Ints, touching: Ints, seen_in: Ints, starts: Ints, columns: Ints) -> None:
    """Row starts and columns of the strict lower triangle; node i is in cells `touching[first[i]:first[i + 1]]`."""
    end = 0
    for row in range(len(seen_in)):
        for entry in range(first[row], first[row + 1]):
            for corner in range(cells.shape[1]):
                node = cells[touching[entry], corner]
                if node < row and seen_in[node] != row:
                    seen_in[node] = row
                    columns[end] = node
                    end += 1
        starts[row + 1] = end


@kernel("f8[:, ::1], i4[:, ::1], f8[:, :, ::1], f8[:, :, ::1], f8[:, :, :, ::1], f8[:, ::1]")
def map_gradients(points: Floats, tets: Ints, geometry: Floats, basis: Floats, out: Floats, jacobians: Floats) -> None:
    """The physical gradients of `basis`, and the Jacobian, at some reference points of each curved element."""
    for element in range(len(tets)):
        for q in range(len(geometry)):
            a = b = c = d = e = f = g = h = i = 0.0
            for corner in range(10):
                node = uint32(tets[element, corner])
                x, y, z = points[node, 0], points[node, 1], points[node, 2]
                r, s, t = geometry[q, corner, 0], geometry[q, corner, 1], geometry[q, corner, 2]
                a, b, c = a + x * r, b + x * s, c + x * t
                d, e, f = d + y * r, e + y * s, f + y * t
                g, h, i = g + z * r, h + z * s, i + z * t
            det = a * (e * i - f * h) + b * (f * g - d * i) + c * (d * h - e * g)
            jacobians[element, q] = det
            for shape in range(basis.shape[1]):
                r, s, t = basis[q, shape, 0] / det, basis[q, shape, 1] / det, basis[q, shape, 2] / det
                out[element, q, 0, shape] = (e * i - f * h) * r + (f * g - d * i) * s + (d * h - e * g) * t
                out[element, q, 1, shape] = (c * h - b * i) * r + (a * i - c * g) * s + (b * g - a * h) * t
                out[element, q, 2, shape] = (b * f - c * e) * r + (c * d - a * f) * s + (a * e - b * d) * t


@kernel("i8, i8, i4[:, ::1], f8[:, :, :, :, ::1], UniTuple(f8, 2), i4[::1], i4[::1], f8[:, :, ::1], f8[:, :, ::1]")
def add_stiffness(
    first: int,
    end: int,
    cells: Ints,
    products: Floats,
    lame: tuple[float, float],
    starts: Ints,
    columns: Ints,
    lower: Floats,
    diagonal: Floats,
) -> None:
    """Add the elements' 3 × 3 blocks in the rows from `first` up to `end`.

    `products[element, i, a, j, b]` is the integral of ∂N_a/∂x_i · ∂N_b/∂x_j over the element.
    """
    lam, mu = lame
    for element in range(len(cells)):
        p = products[element]
        for a in range(cells.shape[1]):
            row = cells[element, a]
            if row < first or row >= end:
                continue
            for b in range(cells.shape[1]):
                column = cells[element, b]
                if column > row:
                    continue
                blocks, entry = diagonal, uint32(row)  # unsigned indices skip the test for negatives
                if column < row:
                    blocks, entry = lower, uint32(starts[row])
                    while columns[entry] != column:
                        entry = uint32(entry + 1)
                trace = mu * (p[0, a, 0, b] + p[1, a, 1, b] + p[2, a, 2, b])
                for i in range(3):
                    for j in range(3):
                        blocks[entry, i, j] += lam * p[i, a, j, b] + mu * p[j, a, i, b] + (trace if i == j else 0.0)


_BLOCK_ROWS = "i4[::1], i4[::1], f8[:, :, ::1]"


@kernel(f"{_BLOCK_ROWS}, {_BLOCK_ROWS}, {_BLOCK_ROWS}, i4[::1]")
def add_product(
    a_starts: Ints,
    a_columns: Ints,
    a: Floats,
    b_starts: Ints,
    b_columns: Ints,
    b: Floats,
    starts: Ints,
    columns: Ints,
    out: Floats,
    entry_of: Ints,
) -> None:
    """out += a b, for sparse matrices of blocks, of which b's are six wide. `entry_of` is room for a row of `out`."""
    for row in range(len(starts) - 1):
        for entry in range(starts[row], starts[row + 1]):
            entry_of[columns[entry]] = entry
        for left in range(uint32(a_starts[row]), uint32(a_starts[row + 1])):
            middle = uint32(a_columns[left])
            for right in range(uint32(b_starts[middle]), uint32(b_starts[middle + 1])):
                target = uint32(entry_of[uint32(b_columns[right])])
                for k in range(0, a.shape[2], 3):
                    for i in range(a.shape[1]):
                        p, q, r = a[left, i, k], a[left, i, k + 1], a[left, i, k + 2]
                        for j in range(6):
                            out[target, i, j] += p * b[right, k, j] + q * b[right, k + 1, j] + r * b[right, k + 2, j]
