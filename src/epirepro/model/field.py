"""Symbolic expressions of (t, x, p) as NumPy functions, with their exact Jacobian."""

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

    def __call__(self, t: Any, x: np.ndarray, p: np.ndarray) -> np.ndarray:
        """The values at `x`, whose first axis is the states. They are NaN or infinite where not defined.

        Where `x` holds several points, `t` and each parameter may have a value for each.
        """
        return _filled(self._values, t, x, p, x.shape[1:])

    def jacobian(self, t: float, x: np.ndarray, p: np.ndarray) -> np.ndarray:
        return _filled(self.along_direction._values, t, [*x, *np.eye(len(x))], p, (len(x),))

    def jacobians(self, t: Any, x: np.ndarray, p: np.ndarray) -> np.ndarray:
        """The Jacobians (point, row, state) at the points (state, point)."""
        size, count = x.shape
        return np.moveaxis(
            _filled(self.along_direction._values, t, [*x, *np.eye(size)[:, :, None]], p, (size, count)), 2, 0
        )

    @cached_property
    def depends_on_time(self) -> bool:
        return any(expression.has(TIME) for expression in self.expressions)

    @cached_property
    def _values(self) -> Callable[..., list[Any]]:
        return _function(*_statements(self.expressions), self.x, self.p)

    @cached_property
    def along_direction(self) -> "Field":
        """The derivatives along a direction, as a field whose states are followed by that direction."""
        direction = {state: sympy.Symbol(f"d{k}") for k, state in enumerate(self.x)}
        slopes = [directional_derivative(expression, direction) for expression in self.expressions]
        return Field(slopes, [*self.x, *direction.values()], self.p)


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
    }
    exec("\n    ".join(lines), namespace)
    function: Callable[..., list[Any]] = namespace["function"]
    return function
