"""Normal random numbers for a block: one xoshiro256++ stream a path (Blackman and Vigna 2021), then Box-Muller.

The transform has no rejection step, so it vectorises, and its polynomials are accurate to rounding. With 52 random
bits in the radius, the largest possible value is 8.49 standard deviations.
"""

import math
from fractions import Fraction

from epirepro.compiled.elementary import economised, fma, polynomial, sqrt
from epirepro.compiled.vectors import Array, Value, Variable, counting, lanes, select
from epirepro.simulation.kernel.layout import LANES

_ONE = 0x3FF0000000000000
_ROOT_HALF = 0x3FE6A09E667F3BCD
_FRACTION = 2**52 - 1
_TWO_TO_52 = 0x4330000000000000

# Each is a series in the square of its argument.
_ATANH = economised([Fraction(-4, 2 * k + 1) for k in range(14)], Fraction(0), Fraction(295, 10_000), 8)
_SINE, _COSINE = (
    economised(
        [Fraction((-1) ** k, math.factorial(2 * k + odd)) for k in range(12)], Fraction(0), Fraction(617, 1000), 7
    )
    for odd in (1, 0)
)


def _rotated(word: Value, places: int) -> Value:
    return (word << places) | (word >> (64 - places))


def fill_words(streams: Array, rows: Array, pairs: Value) -> None:
    """Write each stream's next xoshiro256++ outputs, as raw bits, to twice `pairs` rows."""
    for lane in lanes(4):
        words = [Variable(streams[k * LANES, lane]) for k in range(4)]
        for start in counting(pairs * (2 * LANES), LANES):
            a, b, c, d = (word.value for word in words)
            rows[start, lane] = (_rotated(a + d, 23) + a).reinterpreted()
            c, d = c ^ a, d ^ b
            for word, value in zip(words, (a ^ d, b ^ c, c ^ (b << 17), _rotated(d, 45)), strict=True):
                word.value = value
        for k, word in enumerate(words):
            streams[k * LANES, lane] = word.value


def box_muller(rows: Array, pairs: Value, variance: Value) -> None:
    """Turn each two rows of raw bits into two rows of independent normals. The row after the last is overwritten.

    The first two passes give the squared radius -2 variance ln U, by the series of atanh for the logarithm of the
    mantissa. The third multiplies the radius by the cosine and sine of a uniform angle. The passes are short so that
    the processor can overlap one's turns; their widths are the fastest measured.
    """
    spare = pairs * (2 * LANES)
    for start in counting(spare, 2 * LANES):
        for lane in lanes(1):
            uniform = 2.0 - _from_one_to_two(rows[start, lane].reinterpreted())  # in (0, 1]
            # uniform = mantissa * 2^exponent, with the mantissa between 1/sqrt(2) and sqrt(2).
            bits = uniform.reinterpreted() + (_ONE - _ROOT_HALF)
            # The exponent's bits become a number as the fraction of 2^52, which is then taken off with the bias.
            exponent = ((bits >> 52) | _TWO_TO_52).reinterpreted() - (2.0**52 + 1023)
            mantissa = ((bits & _FRACTION) + _ROOT_HALF).reinterpreted()
            rows[start, lane], rows[spare, lane] = (mantissa - 1.0) / (mantissa + 1.0), exponent * (-2 * math.log(2))
        for lane in lanes(2):
            ratio = rows[start, lane]
            rows[start, lane] = variance * fma(ratio, polynomial(_ATANH, ratio * ratio), rows[spare, lane])
        for lane in lanes(2):
            # An angle within 45 degrees of an axis; the two lowest bits choose the axis.
            bits, radius = rows[start + LANES, lane].reinterpreted(), sqrt(rows[start, lane])
            angle = (_from_one_to_two(bits) - 1.5) * (math.pi / 2)
            square = angle * angle
            sine = angle * polynomial(_SINE, square) * radius
            cosine = ((polynomial(_COSINE, square) * radius).reinterpreted() ^ (bits << 63)).reinterpreted()
            swap = (bits << 62) < 0
            rows[start, lane], rows[start + LANES, lane] = select(swap, sine, cosine), select(swap, cosine, sine)


def _from_one_to_two(bits: Value) -> Value:
    """A uniform number from 1 up to 2, whose fraction is the top 52 of these bits."""
    return ((bits >> 12) | _ONE).reinterpreted()


def fill_normals(streams: Array, rows: Array, pairs: Value, variance: Value) -> None:
    fill_words(streams, rows, pairs)
    box_muller(rows, pairs, variance)
