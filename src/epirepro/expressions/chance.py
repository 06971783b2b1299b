"""The laws that the marks of jumps may have, means over them, and the long-run law of a Markov chain."""

import math
from collections.abc import Callable, Sequence
from functools import lru_cache
from typing import Any

import numpy as np

#: Each law's arguments. The stepping loop knows a law by its position here.
LAWS = {
    "uniform": ("lowest", "highest"),
    "normal": ("mean", "standard deviation"),
    "lognormal": ("mean of the logarithm", "its standard deviation"),
    "exponential": ("mean",),
    "gamma": ("shape", "scale"),
    "beta": ("a", "b"),
}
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


def is_valid(law: str, arguments: Sequence[Any]) -> Any:
    first, last = arguments[0], arguments[-1]
    if law == "uniform":
        return first <= last
    return last >= 0 if law in ("normal", "lognormal", "exponential") else (first > 0) & (last > 0)


def quantile(law: str, arguments: Sequence[Any], log_odds: Any) -> Any:
    """The quantile at the probability 1/(1 + exp(-log_odds)), accurate in both tails. NaN for invalid arguments."""
    first, last = np.where(is_valid(law, arguments), arguments[0], np.nan), arguments[-1]
    below, above = 1 / (1 + np.exp(-log_odds)), 1 / (1 + np.exp(log_odds))
    if law == "uniform":
        return first * above + last * below
    if law == "exponential":
        return first * np.logaddexp(0, log_odds)
    from scipy import special  # slow to import

    if law == "gamma":
        return last * np.where(log_odds < 0, special.gammaincinv(first, below), special.gammainccinv(first, above))
    if law == "beta":
        return np.where(log_odds < 0, special.betaincinv(first, last, below), special.betainccinv(first, last, above))
    normal = first - last * np.sign(log_odds) * special.ndtri(np.minimum(below, above))
    return np.exp(normal) if law == "lognormal" else normal


def mean_over(law: str, arguments: Sequence[Any], function: Callable[[Any], Any]) -> Any:
    """The mean of a function of the mark, by adaptive quadrature; NaN where it does not exist.

    The arguments and the function's other inputs may be arrays. The marks get two leading axes of their own.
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
    """An ODE solver asks at every step."""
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
