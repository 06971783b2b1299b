"""Dimensional analysis of the ODE, which tells a share from a rate and a population from either."""

from functools import cache

import numpy as np
import sympy

from epirepro.model.algebra import TIME, Abs, Expr, Max, Min, Step
from epirepro.model.build import SymbolicModel
from epirepro.numerics.tolerances import RANK

#: Dimensions are worked out only for models with fewer symbols than this.
_MOST_SYMBOLS = 150


@cache
def scalings_of(model: SymbolicModel) -> dict[Expr, np.ndarray]:
    """Each symbol's powers of the units that the equations leave free; none if typed numbers hide that of time.

    Every rate must have the dimension of its state over time, and the free units span the null space of those
    equations.
    """
    system = model.system
    symbols = [TIME, *system.x, *system.p]
    if len(symbols) > _MOST_SYMBOLS:
        return {}
    balance = _Balance(symbols)
    for x, rate in zip(system.x, model.ode.expressions, strict=True):
        if (dimension := balance.dimension(rate)) is not None:
            balance.equations.append(dimension - balance.units[x] + balance.units[TIME])
    _, weights, vectors = np.linalg.svd(np.vstack([*balance.equations, np.zeros(len(symbols))]))
    free = vectors[int((weights > RANK).sum()) :]
    return dict(zip(symbols, free.T, strict=True)) if np.abs(free[:, 0]).max(initial=0) > RANK else {}


class _Balance:
    """A dimension is a vector of powers of the symbols. The terms of each sum must agree, which gives an equation."""

    def __init__(self, symbols: list[Expr]) -> None:
        self.units = dict(zip(symbols, np.eye(len(symbols)), strict=True))
        self.equations: list[np.ndarray] = []
        self._none = np.zeros(len(symbols))

    def dimension(self, part: Expr) -> np.ndarray | None:
        """The dimension of an expression; None if it holds a typed number above 2, which may have any."""
        if part.is_Symbol:
            return self.units[part]
        if part.is_Atom:
            return self._none if part.is_Rational and 0 < abs(part) <= 2 else None
        return self._of_operation(part, [self.dimension(argument) for argument in part.args])

    def _of_operation(self, part: Expr, operands: list[np.ndarray | None]) -> np.ndarray | None:
        """The dimension of an operation, from those of its operands; None if it is not known.

        The terms of a sum, a maximum or a minimum must agree in dimension, which adds to `equations`.
        """
        known = [dimension for dimension in operands if dimension is not None]
        if part.is_Mul:
            return np.sum(known, axis=0) if len(known) == len(operands) else None
        if part.is_Pow:
            return None if operands[0] is None or not part.exp.is_Number else operands[0] * float(part.exp)
        if part.is_Add or isinstance(part, Max | Min | Abs):
            self.equations.extend(dimension - known[0] for dimension in known)
            return known[0] if known else None
        return self._none if isinstance(part, Step | sympy.sin | sympy.cos) else None


def dimensionless_factors(model: SymbolicModel) -> set[Expr]:
    """The parameters without a dimension that only scale a rate, and so are shares."""
    scalings = scalings_of(model)
    dimensionless = {p for p in model.system.p if p in scalings and np.abs(scalings[p]).max() < RANK}
    return dimensionless - _shaping_symbols(model)


def _shaping_symbols(model: SymbolicModel) -> set[Expr]:
    """The symbols that shape a rate: in a denominator, a power or a function, or as k does in 1 + k I."""
    found: set[Expr] = set()
    for rate in model.ode.expressions:
        for power in rate.atoms(sympy.Pow):
            if not (power.exp.is_Integer and power.exp > 0):
                found |= power.free_symbols
        for call in rate.atoms(sympy.Function):
            found |= call.free_symbols
        for total in rate.atoms(sympy.Add):
            if total.as_coeff_Add()[0] == 1 and total.free_symbols & set(model.system.x):
                found = found.union(*(term.free_symbols for term in total.args if not term.could_extract_minus_sign()))
    return found
