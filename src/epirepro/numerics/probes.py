"""Values at probe points, which may lie where an equation is not defined or has no derivative.

Such a point says nothing of the model's structure or time scales, so it counts as zero. These functions are for
probes alone: a path, a solution or a reported number that is not finite is an error where it is computed.
"""

from typing import Any

import numpy as np

#: An identity or a sign that should hold everywhere is tested at this many random points.
PROBE_POINTS = 8
#: A periodic rate is looked at this many times in a period.
PHASES = 12
#: A rate grows without limit if it is this many times larger at the further of two probes, decades apart.
DIVERGES = 10
#: Rates per head are compared at these shares of the population, to see whether they have a limit at zero.
RARE_SHARES = np.array([1e-20, 1e-60])


def defined_part(values: Any) -> np.ndarray:
    """The values with zero for NaN, as for the root of a rounding error. An infinite value stays huge."""
    values = np.array(values)
    return values if np.isfinite(values).all() else np.asarray(np.nan_to_num(values))


def finite_part(values: Any) -> np.ndarray:
    """The values with zero for NaN and for infinity, as for the slope of a square root at zero."""
    return np.where(np.isfinite(values), values, 0)
