"""Roots of a function of one number, where no bracket is known.

SciPy's `bracket_root` widens to both sides at once. Here one value may cost a simulation, and the side is often known.
"""

import math
from collections.abc import Callable, Iterable
from itertools import zip_longest

from epirepro.numerics.tolerances import ROUNDING, TINY


def nearest_root(
    function: Callable[[float], float], start: float, rays: Iterable[Iterable[float]], accuracy: float = TINY
) -> float | None:
    """Step outwards along each ray of points in turn until the sign changes, and refine that by Brent's method.

    A ray ends where the function is not finite. A change of sign may be a pole or a jump, which the caller must tell.
    """
    from scipy.optimize import brentq  # slow to import

    at_start = function(start)
    if not math.isfinite(at_start):
        return None
    # Each ray's last point, which still has the sign of the start; None once the ray has ended.
    inner: dict[int, float | None] = {}
    for points in zip_longest(*rays):
        for ray, outer in enumerate(points):
            last = inner.get(ray, start)
            if outer is None or last is None:
                continue
            value = function(outer)
            if math.isfinite(value) and value * at_start <= 0:
                try:
                    return float(brentq(function, last, outer, xtol=accuracy, rtol=ROUNDING))
                except ValueError:  # the function is not defined somewhere in between
                    return None
            inner[ray] = outer if math.isfinite(value) else None
    return None
