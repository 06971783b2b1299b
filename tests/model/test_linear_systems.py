"""The small linear solvers of the compiled loops, against LAPACK's."""

import ctypes

import numpy as np
import pytest
from numba import types
from numpy.testing import assert_allclose

from epirepro.compiled import cache, compiler
from epirepro.compiled.linear_systems import factorise, least_squares, substitute
from epirepro.compiled.pointers import FLOATS, INTEGERS, offset


@pytest.fixture(scope="module")
def solve():
    def loop(sizes, matrix, side, work, solution):
        least_squares(matrix, sizes[0], sizes[1], side, 1e-12, work, solution)
        if sizes[0] == sizes[1]:
            factorise(matrix, sizes[0], offset(sizes, 2))
            substitute(matrix, sizes[0], offset(sizes, 2), side)

    address = cache.load("linear systems", lambda: compiler.machine_code(loop, types.void(INTEGERS, *[FLOATS] * 4)))

    def both(matrix, side):
        """The solution by least squares and, if the matrix is square, that by elimination."""
        arrays = np.array([*matrix.shape, *[0] * 20]), matrix.copy(), side.copy(), np.empty(800), np.empty(20)
        ctypes.CFUNCTYPE(None, *[ctypes.c_void_p] * 5)(address)(*(array.ctypes.data for array in arrays))
        return arrays[4][: matrix.shape[1]], arrays[2]

    return both


@pytest.mark.parametrize("size", [1, 2, 5, 17])
def test_elimination_exchanges_rows(solve, size):
    random = np.random.default_rng(size)
    matrix, side = random.normal(size=(size, size)), random.normal(size=size)
    matrix[0, 0] *= size == 1
    assert_allclose(solve(matrix, side)[1], np.linalg.solve(matrix, side), 1e-9)


@pytest.mark.parametrize(("rows", "columns", "rank"), [(4, 4, 4), (6, 4, 4), (5, 5, 3), (9, 7, 1), (3, 2, 0)])
def test_least_squares_is_the_shortest_solution(solve, rows, columns, rank):
    random = np.random.default_rng(rows)
    matrix, side = random.normal(size=(rows, rank)) @ random.normal(size=(rank, columns)), random.normal(size=rows)
    assert_allclose(solve(matrix, side)[0], np.linalg.pinv(matrix, 1e-12) @ side, 1e-9)
