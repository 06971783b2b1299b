"""Small dense linear systems inside a compiled loop, where a call of LAPACK would cost more than the arithmetic.

A matrix is stored row by row.
"""

import math
from typing import Any

from epirepro.compiled.pointers import helper, offset

#: Jacobi's method ends when all columns are orthogonal to this share, which takes far fewer sweeps than these.
_ORTHOGONAL, _MOST_SWEEPS = 1e-15, 40


@helper
def factorise(matrix: Any, size: int, swaps: Any) -> float:
    """Replace a real or complex matrix by its LU factors with row pivoting, and return the size of the least pivot.

    The diagonal holds the pivots' inverses, and `swaps` the row that was exchanged with each.
    """
    least = math.inf
    for k in range(size):
        best, largest = k, 0.0
        for i in range(k, size):
            magnitude = abs(matrix[i * size + k].real) + abs(matrix[i * size + k].imag)
            if magnitude > largest:
                best, largest = i, magnitude
        swaps[k], least = best, min(least, largest)
        pivot_row, other = offset(matrix, k * size), offset(matrix, best * size)
        for j in range(size):
            pivot_row[j], other[j] = other[j], pivot_row[j]
        # Numba's own complex division may raise, which code without its runtime cannot.
        unit = pivot_row[k] * (1.0 / largest)
        pivot_row[k] = unit.conjugate() * (1.0 / (largest * (unit.real * unit.real + unit.imag * unit.imag)))
        for i in range(k + 1, size):
            row = offset(matrix, i * size)
            if row[k] != 0:
                factor = row[k] = row[k] * pivot_row[k]
                for j in range(k + 1, size):
                    row[j] -= factor * pivot_row[j]
    return least


@helper
def substitute(factors: Any, size: int, swaps: Any, side: Any) -> None:
    """Replace the right-hand side by the solution, given the results of `factorise`."""
    for i in range(size):
        total, side[swaps[i]] = side[swaps[i]], side[i]
        for j in range(i):
            total -= factors[i * size + j] * side[j]
        side[i] = total
    for done in range(size):
        i = size - 1 - done
        total = side[i]
        for j in range(i + 1, size):
            total -= factors[i * size + j] * side[j]
        side[i] = total * factors[i * size + i]


@helper
def _dot(one: Any, other: Any, size: int) -> float:
    total = 0.0
    for i in range(size):
        total += one[i] * other[i]
    return total


@helper
def _make_orthogonal(one: Any, other: Any, rows: int, length: int) -> bool:
    """Rotate two vectors of this `length` so that their first `rows` are orthogonal, and say whether they were not."""
    first, second, overlap = _dot(one, one, rows), _dot(other, other, rows), _dot(one, other, rows)
    if not abs(overlap) > _ORTHOGONAL * math.sqrt(first * second):
        return False
    ratio = (second - first) / (2 * overlap)
    tangent = math.copysign(1.0, ratio) / (abs(ratio) + math.sqrt(1 + ratio * ratio))
    cosine = 1 / math.sqrt(1 + tangent * tangent)
    for i in range(length):
        one[i], other[i] = cosine * (one[i] - tangent * other[i]), cosine * (tangent * one[i] + other[i])
    return tangent != 0


@helper
def _sweep(work: Any, rows: int, columns: int) -> bool:
    """Make each pair of the columns orthogonal in turn, and say whether any had to move."""
    length, has_moved = rows + columns, False
    for j in range(columns):
        for k in range(j):
            has_moved |= _make_orthogonal(offset(work, k * length), offset(work, j * length), rows, length)
    return has_moved


@helper
def least_squares(matrix: Any, rows: int, columns: int, side: Any, cutoff: float, work: Any, solution: Any) -> None:
    """The shortest x that brings A x nearest to `side`. Singular values below `cutoff` times the largest count as zero.

    One-sided Jacobi rotations V make the columns of A V orthogonal (Hestenes 1958), and their lengths are then the
    singular values. `work` holds each column of A V above that of V, in columns * (rows + columns) cells.
    """
    length = rows + columns
    for j in range(columns):
        solution[j] = 0.0
        for i in range(length):
            work[j * length + i] = matrix[i * columns + j] if i < rows else 1.0 * (i - rows == j)
    for _ in range(_MOST_SWEEPS):
        if not _sweep(work, rows, columns):
            break
    largest = 0.0
    for j in range(columns):
        largest = max(largest, _dot(offset(work, j * length), offset(work, j * length), rows))
    for j in range(columns):
        column = offset(work, j * length)
        square = _dot(column, column, rows)
        if square > cutoff * cutoff * largest:
            weight = _dot(column, side, rows) / square
            for i in range(columns):
                solution[i] += weight * column[rows + i]
