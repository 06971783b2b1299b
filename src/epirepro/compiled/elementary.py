"""Elementary functions of vectors. A call to the C library for each lane would cost several times as much."""

import math
import operator
from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import partial
from typing import Any

import numpy as np
from numpy.polynomial import chebyshev

from epirepro.compiled.vectors import Value, all_of, counting, either, lanes, llvm_function, select

fma, sqrt, absolute, power = map(llvm_function, ("fma", "sqrt", "fabs", "pow"))

#: Adding this to a number below 2^51 leaves the nearest whole number in the low bits.
_ROUNDER = 1.5 * 2.0**52
_LN2_HIGH = float.fromhex("0x1.62e42fee00000p-1")  # few enough bits that its whole multiples are exact
_LN2_LOW = float.fromhex("0x1.a39ef35793c76p-33")
#: Down to the first, exp(x) is a normal floating-point number. At the second, 2^n has the bits of infinity.
_LEAST_POWER, _OVERFLOWS = -708.0, 710.0
#: Within this, which is just below half of ln 2, x needs no reduction.
_NEAR_ZERO = 0.346


def economised(series: Sequence[Fraction], low: Fraction, high: Fraction, terms: int) -> list[float]:
    """The polynomial with this many terms that best follows a Taylor series from `low` to `high`, by Chebyshev.

    The arithmetic is exact, so the coefficients are the same on every machine.
    """
    unit = np.array([-(high + low) / (high - low), 2 / (high - low)], object)
    result = list(series)
    while len(result) > terms:
        degree = len(result) - 1
        basis = [Fraction(int(c)) for c in chebyshev.cheb2poly([0] * degree + [1])]
        shifted = [basis[-1]]
        for coefficient in reversed(basis[:-1]):  # Horner's rule, in the variable that runs from -1 to 1
            shifted = list(np.convolve(np.array(shifted, object), unit))
            shifted[0] += coefficient
        # Subtracting a multiple of that Chebyshev polynomial removes the highest term with the least error.
        result = [own - result[-1] / shifted[-1] * other for own, other in zip(result[:-1], shifted, strict=False)]
    return [float(coefficient) for coefficient in result]


def polynomial(coefficients: Sequence[float], x: Value) -> Value:
    """The polynomial with these coefficients, lowest first, by Horner's rule."""
    total = fma(coefficients[-1], x, coefficients[-2])
    for coefficient in reversed(coefficients[:-2]):
        total = fma(total, x, coefficient)
    return total


_EXP = economised([Fraction(1, math.factorial(k)) for k in range(1, 20)], Fraction(-347, 1000), Fraction(347, 1000), 11)


def exp(x: Any) -> Any:
    """e^x to within two units in the last place; below -708 it stays at e^-708.

    With x = n ln 2 + r, it is 2^n times a polynomial in r. For the noise of a short step, n is 0 in every lane.
    """
    if not isinstance(x, Value):
        return math.exp(x)
    if x.has_lanes:
        rest, scale = either(all_of(absolute(x) < _NEAR_ZERO), lambda: (x, x.filled(1.0)), partial(_reduced, x))
    else:
        rest, scale = _reduced(x)
    return fma(rest, polynomial(_EXP, rest), 1.0) * scale


def _reduced(x: Value) -> tuple[Value, Value]:
    """The r and 2^n with x = n ln 2 + r. The power is made from the bits of n plus the exponent's bias of 1023."""
    bounded = select(x < _LEAST_POWER, _LEAST_POWER, x)
    bounded = select(bounded > _OVERFLOWS, _OVERFLOWS, bounded)
    shifted = fma(bounded, 1 / math.log(2), _ROUNDER + 1023)
    whole = shifted - (_ROUNDER + 1023)
    rest = fma(whole, -_LN2_LOW, fma(whole, -_LN2_HIGH, bounded))
    return rest, (shifted.reinterpreted() << 52).reinterpreted()


def _extreme(beats: Callable[[Any, Any], Value], a: Any, b: Any) -> Value:
    """The one that beats the other, or NaN if either is NaN."""
    a, b = (a, b) if isinstance(a, Value) else (b, a)
    return select(beats(b, a), b, select(b >= b, a, b) if isinstance(b, Value) else a)


#: The names that generated source may use.
NAMESPACE = {
    **{name: llvm_function(name) for name in ("log", "sin", "cos", "floor")},
    "sqrt": sqrt,
    "abs": absolute,
    "power": power,
    "exp": exp,
    "tanh": llvm_function("tanh"),
    "cbrt": lambda x: llvm_function("copysign")(power(absolute(x), 1 / 3), x),
    "step": lambda x: select(x >= 0.0, 1.0, select(x < 0.0, 0.0, x)),
    "max": partial(_extreme, operator.gt),
    "min": partial(_extreme, operator.lt),
    "nan": math.nan,
    "lanes": lanes,
    "counting": counting,
}
