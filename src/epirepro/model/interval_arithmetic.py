"""Interval arithmetic in time: bounds on an expression over many stretches of time at once."""

import math
from collections.abc import Mapping

import numpy as np
import sympy

from epirepro.expressions.numbers import ELEMENTARY
from epirepro.model.algebra import TIME, Abs, Expr, Max, Min, Stationary

Bounds = tuple[np.ndarray, np.ndarray]


def enclosure(expression: Expr, values: Mapping[Expr, float], times: Bounds) -> Bounds:
    """The least and greatest value that the expression can take in each stretch, or wider bounds.

    It may hold `t` and the symbols in `values`. Bounds are infinite where it may be undefined.
    """
    with np.errstate(all="ignore"):
        low, high = _bounds(expression, values, times)
    shape = times[0].shape
    low, high = np.where(np.isnan(low), -np.inf, low), np.where(np.isnan(high), np.inf, high)
    return np.broadcast_to(low, shape), np.broadcast_to(high, shape)


def _bounds(expression: Expr, values: Mapping[Expr, float], times: Bounds) -> Bounds:
    """Lower and upper bounds on the expression while t lies within `times`, built up from those on its operands."""
    if expression is TIME or expression == TIME:
        return times
    if expression.is_Atom:
        value = np.array(values[expression] if expression.is_Symbol else float(expression))
        return value, value
    parts = [_bounds(part, values, times) for part in expression.args]
    low, high = parts[0]
    if expression.is_Add:
        return np.asarray(sum(part[0] for part in parts)), np.asarray(sum(part[1] for part in parts))
    if expression.is_Mul:
        for part in parts[1:]:
            low, high = _hull([a * b for a in (low, high) for b in part])
        return low, high
    if expression.is_Pow:
        corners = [np.power(base, exponent) for base in parts[0] for exponent in parts[1]]
        # Where the base passes through zero, the power also takes its values on either side of zero.
        through_zero = (low < 0) & (high > 0)
        corners += [np.where(through_zero, np.power(zero, parts[1][0]), corners[0]) for zero in (0.0, -0.0)]
        return _hull(corners)
    return _of_function(expression, parts)


def _of_function(expression: Expr, parts: list[Bounds]) -> Bounds:
    """The bounds of a function's value, from those of its arguments."""
    low, high = parts[0]
    function = ELEMENTARY[type(expression).__name__.lower()]
    if isinstance(expression, Stationary):  # of constants
        return (function(*(part[0] for part in parts)),) * 2
    if isinstance(expression, Max | Min):
        return function(low, parts[1][0]), function(high, parts[1][1])
    if isinstance(expression, Abs):
        return np.maximum(np.maximum(low, -high), 0), np.maximum(-low, high)
    if isinstance(expression, sympy.sin | sympy.cos):
        crest = math.pi / 2 if isinstance(expression, sympy.sin) else 0.0
        least, most = _hull([function(low), function(high)])
        return np.where(_passes(low, high, crest + math.pi), -1, least), np.where(_passes(low, high, crest), 1, most)
    return function(low), function(high)  # every other function rises


def _hull(corners: list[np.ndarray]) -> Bounds:
    stacked = np.array(np.broadcast_arrays(*corners))
    return stacked.min(axis=0), stacked.max(axis=0)


def _passes(low: np.ndarray, high: np.ndarray, angle: float) -> np.ndarray:
    """Whether the range from `low` to `high` holds the angle, give or take whole turns."""
    return np.asarray(np.floor((high - angle) / math.tau) > np.floor((low - angle) / math.tau))
