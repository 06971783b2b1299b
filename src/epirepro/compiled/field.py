"""A `Field` as machine code, which a compiled loop evaluates at eight points, or along eight directions, at once."""

import ctypes
from functools import cache
from typing import Any

import numpy as np
import sympy

from epirepro.compiled.frame import address_of
from epirepro.compiled.loading import Kernel
from epirepro.compiled.program import Program, Slot
from epirepro.model.algebra import TIME, Expr, Stationary
from epirepro.model.field import Field

#: The lanes of each row.
WIDTH = 8
#: The cells of a handle: the addresses of the kernel, its table, the parameters, the workspace and the results.
KERNEL, TABLE, PARAMETERS, WORKSPACE, RESULTS = range(5)
_SIGNATURE = ctypes.CFUNCTYPE(None, *[ctypes.c_void_p] * 4)


class Evaluator:
    """A field's kernel with parameters and a workspace of its own. A loop finds them through the `handle`.

    The workspace has a row for the time, one for each state, and then one for each value. `with_slopes`, the states
    are followed by a direction, and the values by their derivatives along it.
    """

    def __init__(self, field: Field, p: np.ndarray, with_slopes: bool = False) -> None:
        self._kernel, self._first_result = _kernel_of(field, with_slopes)
        self._values = len(field.expressions)
        self.p = kernel_parameters(field, p)
        self._workspace = np.zeros((self._kernel.rows, WIDTH))
        start = address_of(self._workspace)
        results = start + self._first_result * self._workspace.strides[0]
        self.handle = np.array(
            [self._kernel.address, address_of(self._kernel.table), address_of(self.p), start, results]
        )

    def __call__(self, t: float, x: np.ndarray) -> np.ndarray:
        """The values (row, point) at the points (state, point)."""
        kernel, table, p, start, _ = self.handle.tolist()
        values, workspace = np.empty((self._values, x.shape[1])), self._workspace
        workspace[0] = t
        for first in range(0, x.shape[1], WIDTH):
            count = min(WIDTH, x.shape[1] - first)
            workspace[1 : 1 + len(x), :count] = x[:, first : first + count]
            _SIGNATURE(kernel)(start, p, start, table)
            values[:, first : first + count] = workspace[self._first_result :][: self._values, :count]
        return values


def kernel_parameters(field: Field, p: Any) -> np.ndarray:
    """The parameters (parameter, …) as the field's kernels take them: followed by the regimes' shares of the time."""
    p, shares = np.array(p, float), _shares_in(field)
    return np.concatenate([p, shares(0, np.empty((0, *p.shape[1:])), p)]) if shares.expressions else p


@cache
def _shares_in(field: Field) -> Field:
    """The long-run shares of the regimes that the field holds. They take linear algebra, which a kernel cannot do."""
    shares: set[Expr] = set().union(*(expression.atoms(Stationary) for expression in field.expressions))
    return Field(sorted(shares, key=str), (), field.p)


@cache
def _kernel_of(field: Field, with_slopes: bool) -> tuple[Kernel, int]:
    """The field's kernel, and the row of its first result."""
    shares = {share: sympy.Symbol(f"share{k}") for k, share in enumerate(_shares_in(field).expressions)}
    inputs = [TIME, *(field.along_direction.x if with_slopes else field.x)]
    results = [*field.expressions, *(field.along_direction.expressions if with_slopes else ())]
    results = [expression.xreplace(shares) for expression in results] if shares else results
    slots = {symbol: Slot("w", row) for row, symbol in enumerate(inputs)}
    slots |= {symbol: Slot("p", cell) for cell, symbol in enumerate([*field.p, *shares.values()])}
    program = Program(slots, len(inputs) + len(results), WIDTH)
    program.write(len(inputs), results)
    return Kernel(program), len(inputs)
