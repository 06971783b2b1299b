"""Means over the mark of a jump, and the long-run law of a Markov chain."""

import math
from collections.abc import Callable, Sequence
from functools import lru_cache
from typing import Any

import numpy as np

from epirepro.numerics.laws import quantile

#: A mean is an integral over the log-odds of the quantile. These panels reach probabilities of 1e-56.
_EDGES = np.array([0, 1, 2, 4, 6, 8, 12, 16, 24, 32, 48, 64, 96, 128.0])
#: Lobatto's rule of 9 points. It includes the ends of a panel, so a step in the integrand cannot hide there.
_LEGENDRE = np.polynomial.Legendre.basis(8)
_NODES = np.concatenate([[-1], _LEGENDRE.deriv().roots().real, [1]])
_WEIGHTS = 2 / (72 * _LEGENDRE(_NODES) ** 2)
#: The error allowed to a panel, as a share of the mean of the integrand's size.
_TOLERANCE = 1e-12
#: Marks rarer than this are never drawn, and may round to the end of their range; an undefined value there is left out.
_NEVER = 1e-14
_MOST_ROUNDS, _MOST_VALUES = 40, 2e7


def mean_over(law: str, arguments: Sequence[Any], function: Callable[[Any], Any]) -> Any:
    """The mean of a function of the mark, by adaptive quadrature; NaN where it does not exist.

    The arguments and the function's other inputs may be arrays. The marks get two leading axes of their own.
    SciPy's `quad_vec` is as accurate, but asks for one mark at a time, which takes 5 to 11 times as long.
    """
    with np.errstate(all="ignore"):
        median = quantile(law, arguments, np.float64(0))
        shape = np.broadcast_shapes(np.shape(median), np.shape(function(median)))

        def integrals(low: np.ndarray, high: np.ndarray) -> np.ndarray:
            half, axes = (high - low)[:, None] / 2, (..., *[None] * len(shape))
            log_odds = low[:, None] + half * (1 + _NODES)
            density = 0.25 / np.cosh(log_odds / 2) ** 2
            values = np.broadcast_to(function(quantile(law, arguments, log_odds[axes])), (*log_odds.shape, *shape))
            values = np.where(~np.isfinite(values) & (density < _NEVER)[axes], 0, values)
            return np.asarray((values * (density * half * _WEIGHTS)[axes]).sum(axis=1))

        edges = np.concatenate([-_EDGES[:0:-1], _EDGES])
        low, high = edges[:-1], edges[1:]
        whole = integrals(low, high)
        size = np.abs(whole).sum(axis=0)
        total = np.where(np.abs(whole[[0, -1]]).max(axis=0) <= 1e3 * _TOLERANCE * size, 0.0, np.nan)
        for _ in range(_MOST_ROUNDS):
            middle = (low + high) / 2
            left, right = np.split(integrals(np.append(low, middle), np.append(middle, high)), 2)
            rough = (np.abs(left + right - whole) > _TOLERANCE * size).reshape(len(low), -1).any(axis=1)
            total = total + (left + right)[~rough].sum(axis=0)
            whole = np.concatenate([left[rough], right[rough]])
            low, high = np.append(low[rough], middle[rough]), np.append(middle[rough], high[rough])
            if not rough.any() or 18 * whole.size > _MOST_VALUES:
                break
        return (total + whole.sum(axis=0))[()]


def stationary(regime: Any, start: Any, *rates: Any) -> Any:
    """The share of time that a chain spends in a regime, from its rates off the diagonal, row by row."""
    if all(np.ndim(rate) == 0 for rate in rates):
        return _remembered(*map(float, rates))[int(start), int(regime)]
    cells = np.stack(np.broadcast_arrays(*rates), axis=-1)
    size = math.isqrt(len(rates)) + 1
    matrices = np.zeros((*cells.shape[:-1], size, size))
    matrices[..., ~np.eye(size, dtype=bool)] = cells
    return long_run(matrices)[..., int(start), int(regime)]


@lru_cache(maxsize=64)
def _remembered(*rates: float) -> np.ndarray:
    """The long-run law is cached, since an ODE solver asks for it at every step."""
    matrix = np.zeros((math.isqrt(len(rates)) + 1,) * 2)
    matrix[~np.eye(len(matrix), dtype=bool)] = rates
    return long_run(matrix)


def long_run(rates: np.ndarray) -> np.ndarray:
    """The limit of exp(Q t), from rates (…, from, to) with a zero diagonal; NaN if one is negative.

    Squaring the matrix of the uniformised chain subtracts nothing, and needs no irreducible chain.
    """
    leaving = rates.sum(axis=-1, keepdims=True)
    pace = 2 * leaving.max(axis=-2, keepdims=True) + 1e-300
    matrix = np.where(rates < 0, np.nan, rates) / pace + np.eye(rates.shape[-1]) * (1 - leaving / pace)
    for _ in range(60):
        matrix = matrix @ matrix
        matrix /= matrix.sum(axis=-1, keepdims=True)
    return np.asarray(matrix)
