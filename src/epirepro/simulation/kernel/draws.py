"""Random numbers for events, one at a time, from a second xoshiro256++ stream for each path."""

import math
from typing import Any

import numpy as np

from epirepro.compiled.pointers import helper
from epirepro.numerics.laws import LAWS
from epirepro.simulation.kernel.layout import LANES

_UNIFORM, _NORMAL, _LOGNORMAL, _EXPONENTIAL, _GAMMA = map(
    list(LAWS).index, ("uniform", "normal", "lognormal", "exponential", "gamma")
)


@helper
def _rotated(word: Any, places: int) -> Any:
    return (word << np.uint64(places)) | (word >> np.uint64(64 - places))


@helper
def uniform(stream: Any) -> float:
    """Draw a number strictly between 0 and 1, by one step of xoshiro256++. The stream's four words lie a row apart."""
    a, b, c, d = stream[0], stream[LANES], stream[2 * LANES], stream[3 * LANES]
    word = _rotated(a + d, 23) + a
    c, d = c ^ a, d ^ b
    stream[0], stream[LANES], stream[2 * LANES] = a ^ d, b ^ c, c ^ (b << np.uint64(17))
    stream[3 * LANES] = _rotated(d, 45)
    return (float(word >> np.uint64(12)) + 0.5) * 2.0**-52


@helper
def _normal(stream: Any) -> float:
    """Draw a standard normal, by Box and Muller's method."""
    return math.sqrt(-2 * math.log(uniform(stream))) * math.cos(math.tau * uniform(stream))


@helper
def _log_gamma(stream: Any, shape: float) -> float:
    """Draw the logarithm of a gamma variate of scale 1, by Marsaglia and Tsang's rejection method (2000).

    A shape below 1 is raised by 1, and the variate multiplied by U^(1/shape), which only a logarithm can hold.
    """
    boost = math.log(uniform(stream)) / shape if shape < 1 else 0.0
    level = shape + (2 / 3 if shape < 1 else -1 / 3)
    while True:
        normal = _normal(stream)
        root = 1 + normal / math.sqrt(9 * level)
        cube = root * root * root
        if root > 0 and math.log(uniform(stream)) < normal * normal / 2 + level * (1 - cube + math.log(cube)):
            return math.log(level * cube) + boost


@helper
def mark(stream: Any, law: int, first: float, last: float) -> float:
    """Draw a jump's mark from the law with this number and these two arguments. The last law is the beta law."""
    if law == _UNIFORM:
        return float(first + (last - first) * uniform(stream))
    if law == _NORMAL:
        return float(first + last * _normal(stream))
    if law == _LOGNORMAL:
        return math.exp(first + last * _normal(stream))
    if law == _EXPONENTIAL:
        return -first * math.log(uniform(stream))
    if law == _GAMMA:
        return last * math.exp(_log_gamma(stream, first))
    return 1 / (1 + math.exp(_log_gamma(stream, last) - _log_gamma(stream, first)))
