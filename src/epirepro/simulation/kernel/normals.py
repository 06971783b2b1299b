"""Normal random numbers for a block: one xoshiro256++ stream a path (Blackman and Vigna 2021), then Box-Muller.

The transform has no rejection step, so it vectorises, and its polynomials are accurate to rounding. With 52 random
bits in the radius, the largest possible value is 8.49 standard deviations.
"""

import math
from typing import Any

from numba import uint64

from epirepro.simulation.kernel.layout import LANES
from epirepro.simulation.kernel.primitives import fma, from_bits, inline, offset, outline, polynomial, select, to_bits

_ONE = uint64(0x3FF0000000000000)
_ROOT_HALF = uint64(0x3FE6A09E667F3BCD)
_FRACTION = uint64(2**52 - 1)
_TWO_TO_52 = uint64(0x4330000000000000)

_atanh_series = polynomial([-4 / (2 * k + 1) for k in range(10)])
_sine_series = polynomial([(-1) ** k / math.factorial(2 * k + 1) for k in range(8)])
_cosine_series = polynomial([(-1) ** k / math.factorial(2 * k) for k in range(9)])


@inline
def _rotated(word: Any, places: int) -> Any:
    return (word << uint64(places)) | (word >> uint64(64 - places))


@inline
def _advanced(a: Any, b: Any, c: Any, d: Any) -> tuple[Any, Any, Any, Any, Any]:
    """The generator's output and its next state."""
    mixed_c, mixed_d = c ^ a, d ^ b
    return _rotated(a + d, 23) + a, a ^ mixed_d, b ^ mixed_c, mixed_c ^ (b << uint64(17)), _rotated(mixed_d, 45)


@outline
def fill_words(streams: Any, rows: Any) -> None:
    """Write each stream's next two outputs, as raw bits, to two rows."""
    for lane in range(LANES):
        a, b, c, d = streams[lane], streams[LANES + lane], streams[2 * LANES + lane], streams[3 * LANES + lane]
        first, a, b, c, d = _advanced(a, b, c, d)
        second, a, b, c, d = _advanced(a, b, c, d)
        streams[lane], streams[LANES + lane], streams[2 * LANES + lane], streams[3 * LANES + lane] = a, b, c, d
        rows[lane], rows[LANES + lane] = from_bits(first), from_bits(second)


@outline
def box_muller(rows: Any, variance: float) -> None:
    """Turn two rows of raw bits into two rows of independent normals."""
    for lane in range(LANES):
        uniform = 2.0 - from_bits((to_bits(rows[lane]) >> uint64(12)) | _ONE)  # in (0, 1]
        # uniform = mantissa * 2^exponent, with the mantissa between 1/sqrt(2) and sqrt(2).
        bits = to_bits(uniform) + (_ONE - _ROOT_HALF)
        exponent = from_bits((bits >> uint64(52)) | _TWO_TO_52) - (2.0**52 + 1023)
        mantissa = from_bits((bits & _FRACTION) + _ROOT_HALF)
        ratio = (mantissa - 1.0) / (mantissa + 1.0)
        rows[lane] = variance * fma(ratio, _atanh_series(ratio * ratio), exponent * (-2 * math.log(2)))
    for lane in range(LANES):
        # An angle within 45 degrees of an axis; the two lowest bits choose the axis.
        bits = to_bits(rows[LANES + lane])
        angle = (from_bits((bits >> uint64(12)) | _ONE) - 1.5) * (math.pi / 2)
        radius, square = math.sqrt(rows[lane]), angle * angle
        sine = radius * angle * _sine_series(square)
        cosine = from_bits(to_bits(radius * _cosine_series(square)) ^ (bits << uint64(63)))
        swap = (bits & uint64(2)) != uint64(0)
        rows[lane], rows[LANES + lane] = select(swap, sine, cosine), select(swap, cosine, sine)


@inline
def fill_normals(streams: Any, rows: Any, pairs: int, variance: float) -> None:
    for pair in range(pairs):
        fill_words(streams, offset(rows, 2 * LANES * pair))
        box_muller(offset(rows, 2 * LANES * pair), variance)
