"""The normalised sensitivity index (p/Q) dQ/dp, by central differences of fourth order in log p."""

import math
from collections.abc import Callable, Sequence

from epirepro.errors import UndefinedError
from epirepro.paper.scenario import Scenario

#: In log p. With it, rounding leaves about 1e-11 in the index of a formula, and truncation less.
STEP = 1e-4
#: A peak's time is known to about 1e-8 only, which a longer step makes up for.
LONG_STEP = 3e-3
#: The indices from above and from below may differ by this much before the quantity is said to have a corner.
_CORNER = 1e-3
_DECIMALS = 10


def elasticity(
    scenario: Scenario, value_in: Callable[[Scenario], float], names: Sequence[str], label: str, step: float = STEP
) -> float:
    """The parameters are scaled together, and those that are defined by them follow."""
    if not (centre := value_in(scenario)):
        raise UndefinedError(f"'{label}' is 0, so it has no elasticity")
    up, down, far_up, far_down = (
        value_in(scenario.scaled(names, math.exp(steps * step))) / centre - 1 for steps in (1, -1, 2, -2)
    )
    # The central difference of order 4, and a fourth difference that gives the jump in slope at a corner.
    index = (8 * (up - down) - (far_up - far_down)) / (12 * step)
    corner = (4 * (up + down) - (far_up + far_down)) / (2 * step)
    if abs(corner) > _CORNER * max(1, abs(index)):
        raise UndefinedError(f"'{label}' has a corner or a jump at this value of {names[0]}, so it has no elasticity")
    return round(index, _DECIMALS) + 0.0
