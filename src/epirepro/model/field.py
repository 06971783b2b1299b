"""Symbolic expressions of (t, x, p) as NumPy functions, with their exact Jacobian."""

import math
from collections.abc import Callable, Sequence
from functools import cached_property
from typing import Any

import numpy as np
import sympy

from epirepro.expressions.numbers import ELEMENTARY
from epirepro.model.algebra import TIME, Expr, directional_derivative
from epirepro.model.python_source import shared, to_source


class Field:
    """Expressions in the symbols `x` of the states and `p` of the parameters, compiled when first used."""

    def __init__(self, expressions: Sequence[Expr], x: Sequence[Expr], p: Sequence[Expr]) -> None:
        self.expressions = tuple(expressions)
        self.x = tuple(x)
        self.p = tuple(p)
        self._per_head: dict[tuple[Any, ...], Callable[..., list[Any] | None]] = {}

    def __call__(self, t: Any, x: np.ndarray, p: np.ndarray) -> np.ndarray:
        """The values at `x`, whose first axis is the states. They are NaN or infinite where not defined.

        Where `x` holds several points, `t` and each parameter may have a value for each.
        """
        return _filled(self._values, t, x, p, x.shape[1:])

    def at_parameters(self, p: np.ndarray) -> Callable[[float, list[float]], Any]:
        """The field for an ODE solver. Python's own floats are several times faster than NumPy's at one point."""
        values, numbers = self._values, p.tolist()

        def rates(t: float, x: list[float]) -> Any:
            try:
                return values(t, x, numbers)
            except ArithmeticError:
                return self(t, np.array(x), p)

        return rates

    def per_head(self, logs: tuple[int, ...], low: float, high: float) -> Callable[..., list[Any] | None]:
        """The field at one point as a function of (t, x, p), with the states at `logs` as logarithms.

        Their rates are then f/x. It gives None unless each logarithm is from `low` to `high`, and may raise an
        ArithmeticError.
        """
        if (logs, low, high) not in self._per_head:
            assignments, results = self._statements
            states = [self.x[k] for k in logs]
            lines = [f"if not {low} <= {x} < {high}: return None" for x in states]
            lines += [f"{x} = real_exp({x})" for x in states]
            results = [f"{text} / {self.x[k]}" if k in logs else text for k, text in enumerate(results)]
            self._per_head[logs, low, high] = _function(lines + assignments, results, self.x, self.p)
        return self._per_head[logs, low, high]

    def jacobian(self, t: float, x: np.ndarray, p: np.ndarray) -> np.ndarray:
        return _filled(self._slopes, t, [*x, *np.eye(len(x))], p, (len(x),))

    def jacobians(self, t: Any, x: np.ndarray, p: np.ndarray) -> np.ndarray:
        """The Jacobians (point, row, state) at the points (state, point)."""
        size, count = x.shape
        return np.moveaxis(_filled(self._slopes, t, [*x, *np.eye(size)[:, :, None]], p, (size, count)), 2, 0)

    @cached_property
    def depends_on_time(self) -> bool:
        return any(expression.has(TIME) for expression in self.expressions)

    @cached_property
    def _statements(self) -> tuple[list[str], list[str]]:
        return _statements(self.expressions)

    @cached_property
    def _values(self) -> Callable[..., list[Any]]:
        return _function(*self._statements, self.x, self.p)

    @cached_property
    def _slopes(self) -> Callable[..., list[Any]]:
        direction = {state: sympy.Symbol(f"d{k}") for k, state in enumerate(self.x)}
        slopes = [directional_derivative(expression, direction) for expression in self.expressions]
        return _function(*_statements(slopes), [*self.x, *direction.values()], self.p)


def _filled(function: Callable[..., list[Any]], t: Any, x: Any, p: np.ndarray, shape: tuple[int, ...]) -> np.ndarray:
    """Call a generated function, and broadcast its rows, some of them constants, to one array (row, *shape)."""
    with np.errstate(all="ignore"):
        rows = function(np.float64(t), x, p)
    if not shape:
        return np.array(rows, float)
    result = np.empty((len(rows), *shape))
    for position, row in enumerate(rows):
        result[position] = row
    return result


def _statements(expressions: Sequence[Expr]) -> tuple[list[str], list[str]]:
    """The Python source of the shared parts' assignments, and of the results."""
    assignments, results = shared(expressions, "c")
    return [f"{target} = {to_source(value)}" for target, value in assignments], list(map(to_source, results))


def _function(body: list[str], results: list[str], x: Sequence[Expr], p: Sequence[Expr]) -> Callable[..., list[Any]]:
    """Compile generated statements into function(t, x, p), which sees the elementary functions and nothing else."""
    lines = ["def function(t, x, p):", f"[{', '.join(map(str, x))}] = x", f"[{', '.join(map(str, p))}] = p"]
    lines += [*body, f"return [{', '.join(results)}]"]
    namespace: dict[str, Any] = {
        "__builtins__": {},
        **ELEMENTARY,
        "power": np.power,
        "nan": np.nan,
        "real_exp": math.exp,
    }
    exec("\n    ".join(lines), namespace)
    function: Callable[..., list[Any]] = namespace["function"]
    return function
