"""The algebra of symbols, and the derivatives that the rest of the package takes of them."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import sympy

from epirepro.errors import InputError
from epirepro.expressions.numbers import ELEMENTARY

Expr = Any
TIME = sympy.Symbol("t")
ZERO = sympy.S.Zero
#: Only small whole numbers stay exact, since SymPy would work out a power of large ones digit by digit.
LARGEST_EXACT = 64


class _Piecewise(sympy.Function):
    """SymPy's own Min, Abs and Heaviside reason about signs, which is slow and brings in delta functions."""

    is_commutative = True

    @classmethod
    def eval(cls, *arguments: Expr) -> Expr:
        if all(argument.is_Number for argument in arguments):
            return Symbols().number(ELEMENTARY[cls.__name__.lower()](*map(float, arguments)))
        return None

    def fdiff(self, argindex: int = 1) -> Expr:
        return ZERO


class Step(_Piecewise):
    pass


class Floor(_Piecewise):
    pass


class Abs(_Piecewise):
    def fdiff(self, argindex: int = 1) -> Expr:
        return 2 * Step(self.args[0]) - 1


class Cbrt(_Piecewise):
    def fdiff(self, argindex: int = 1) -> Expr:
        return 1 / (3 * self**2)


class Max(_Piecewise):
    def fdiff(self, argindex: int = 1) -> Expr:
        return _chosen(self.args, argindex, 1)


class Min(_Piecewise):
    def fdiff(self, argindex: int = 1) -> Expr:
        return _chosen(self.args, argindex, -1)


class Stationary(_Piecewise):
    """A regime's share of the time, from its number, that of the first regime, and the rates of switching."""

    def fdiff(self, argindex: int = 1) -> Expr:
        return sympy.nan  # it has a derivative by each rate, but no short formula for it


class Tanh(sympy.Function):
    """SymPy's own asks whether its argument is real, at a cost that multiplies with each level of nesting."""

    is_commutative = True

    @classmethod
    def eval(cls, argument: Expr) -> Expr:
        return Symbols().number(math.tanh(argument)) if argument.is_Number and argument.is_finite else None

    def fdiff(self, argindex: int = 1) -> Expr:
        return 1 - self**2


def _chosen(pair: Sequence[Expr], argindex: int, sign: int) -> Expr:
    """1 where argument `argindex` is the result. A tie goes to the one that is not a constant, as in max(0, I)."""
    favoured = 1 if pair[0].is_Number else 0
    wins = Step(sign * (pair[favoured] - pair[1 - favoured]))
    return wins if argindex - 1 == favoured else 1 - wins


_FUNCTIONS = {name: getattr(sympy, name) for name in ("sqrt", "exp", "log", "sin", "cos")}
_FUNCTIONS |= {function.__name__.lower(): function for function in (Step, Floor, Abs, Cbrt, Max, Min, Tanh, Stationary)}


class Symbols:
    def number(self, value: float) -> Expr:
        """The value as a SymPy number: an exact integer if it is whole and at most LARGEST_EXACT in size."""
        if not math.isfinite(value):
            raise InputError("a constant here is not a finite number; look for a division by zero or a huge power")
        return (
            sympy.Integer(int(value))
            if float(value).is_integer() and abs(value) <= LARGEST_EXACT
            else sympy.Float(value)
        )

    def add(self, terms: Sequence[Expr]) -> Expr:
        return sympy.Add(*terms)

    def multiply(self, above: Sequence[Expr], below: Sequence[Expr]) -> Expr:
        product = sympy.Mul(*above, *(self.power(factor, sympy.S.NegativeOne) for factor in below))
        self.number(float(product.as_coeff_Mul()[0]))  # SymPy's numbers have no upper end, and a kernel's do
        return product

    def power(self, base: Expr, exponent: Expr) -> Expr:
        """The power, with its numerical factor worked out in floating point, so that SymPy makes no huge integer."""
        base, exponent = sympy.S.One * base, sympy.S.One * exponent
        if not exponent.is_Number:
            # A tower of whole numbers, left when the states are set to zero, must not be worked out exactly.
            return base ** (1.0 * exponent if exponent.has(sympy.Pow) else exponent)
        exponent = self.number(float(exponent))
        factor, rest = base.as_coeff_Mul()
        if not exponent.is_Integer and not base.is_Number:
            return base ** (sympy.S.Half if float(exponent) == 1 / 2 else exponent)
        with np.errstate(all="ignore"):
            return self.number(np.power(float(factor), float(exponent))) * rest**exponent

    def call(self, function: str, arguments: Sequence[Expr]) -> Expr:
        """The function of its arguments, as a number if they all are. `min` and `max` become nested pairs."""
        if all(argument.is_Number for argument in arguments):
            with np.errstate(all="ignore"):
                return self.number(ELEMENTARY[function](*map(float, arguments)))
        if function not in ("min", "max"):
            return _FUNCTIONS[function](*arguments)
        if len(arguments) == 1:
            return arguments[0]
        half = len(arguments) // 2
        return _FUNCTIONS[function](self.call(function, arguments[:half]), self.call(function, arguments[half:]))

    def perron(self, matrix: Sequence[Sequence[Expr]]) -> tuple[Expr, Sequence[Expr]]:
        raise InputError("spectral_radius() and the eigenvectors can be used in quantities and claims only")


def directional_derivative(expression: Expr, direction: Mapping[Expr, Expr]) -> Expr:
    """The derivative of `expression` when each symbol in `direction` moves at the given rate.

    One pass serves all symbols, which keeps a model with n groups at n² operations.
    """
    if expression.is_Atom:
        return direction.get(expression, ZERO)
    parts = expression.args
    rates = [
        (position, rate)
        for position, part in enumerate(parts)
        if (rate := directional_derivative(part, direction)) is not ZERO
    ]
    if expression.is_Add:
        return sympy.Add(*(rate for _, rate in rates))
    return sympy.Add(*(_partial(expression, position) * rate for position, rate in rates))


def _partial(expression: Expr, position: int) -> Expr:
    """The derivative of a product, power or function by its operand at this position."""
    parts = expression.args
    if expression.is_Mul:
        return sympy.Mul(*parts[:position], *parts[position + 1 :])
    if expression.is_Pow:
        return parts[1] * parts[0] ** (parts[1] - 1) if position == 0 else expression * sympy.log(parts[0])
    return expression.fdiff(position + 1)


def vanishes(expression: Expr) -> bool:
    return bool(expression.is_Number and expression.is_zero)


def is_defined(expression: Expr) -> bool:
    return not expression.has(sympy.nan, sympy.zoo, sympy.oo, -sympy.oo)


def is_affine(expression: Expr, variables: Sequence[Expr]) -> bool:
    """Whether the expression is a constant plus multiples of the variables, with no corner or jump in them."""
    slope = directional_derivative(expression, {variable: sympy.Dummy() for variable in variables})
    corners = (node.free_symbols for node in expression.atoms(_Piecewise))
    return not set(variables) & slope.free_symbols.union(*corners)
