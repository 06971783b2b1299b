"""The algebra of numbers. Any value may be an array, so one walk evaluates a formula on a whole grid."""

import functools
import operator
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from epirepro.expressions.chance import stationary
from epirepro.numerics.tolerances import ROUNDING

ELEMENTARY: dict[str, Callable[..., Any]] = {
    **{name: getattr(np, name) for name in ("sqrt", "cbrt", "exp", "log", "sin", "cos", "tanh", "abs", "floor")},
    "step": lambda x: np.heaviside(x, 1.0),
    "min": lambda *values: functools.reduce(np.minimum, values),
    "max": lambda *values: functools.reduce(np.maximum, values),
    "stationary": stationary,
}


class Numbers:
    def number(self, value: float) -> Any:
        return np.float64(value)

    def add(self, terms: Sequence[Any]) -> Any:
        return functools.reduce(operator.add, terms)

    def multiply(self, above: Sequence[Any], below: Sequence[Any]) -> Any:
        return functools.reduce(operator.truediv, below, functools.reduce(operator.mul, above))

    def power(self, base: Any, exponent: Any) -> Any:
        return np.power(base, exponent)

    def call(self, function: str, arguments: Sequence[Any]) -> Any:
        return ELEMENTARY[function](*arguments)

    def perron(self, matrix: Sequence[Sequence[Any]]) -> tuple[Any, Sequence[Any]]:
        """The spectral radius, and the sizes of the elements of its right eigenvector, which has length 1."""
        cells = np.stack(np.broadcast_arrays(*(cell for row in matrix for cell in row)), axis=-1)
        finite = np.isfinite(cells).all(axis=-1)
        square = np.where(finite[..., None], cells, 0.0).reshape(*finite.shape, len(matrix), len(matrix))
        values, vectors = np.linalg.eig(square)
        top = (np.abs(values) + ROUNDING * values.real).argmax(axis=-1)  # of +r and -r, take +r
        vector = np.abs(np.take_along_axis(vectors, top[..., None, None], axis=-1)[..., 0])
        mask = np.where(finite, 1.0, np.nan)
        return np.abs(values).max(axis=-1) * mask, [vector[..., k] * mask for k in range(len(matrix))]


def compare(left: Any, sign: str, right: Any, rounding: float = ROUNDING) -> Any:
    """Whether `left sign right` holds. It does not where a side is not a number.

    Sides that differ by less than `rounding` of their size are equal, so that 0.1 + 0.2 <= 0.3 holds.
    """
    with np.errstate(invalid="ignore"):
        gap = np.abs(left - right)
        equal = np.isfinite(gap) & (gap <= rounding * np.maximum(np.abs(left), np.abs(right)))
        strictly = ((left < right) if "<" in sign else (left > right) if ">" in sign else False) & ~equal
        return strictly | equal if "=" in sign else strictly
