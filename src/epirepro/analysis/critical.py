"""The value of a parameter at which a quantity is zero, such as a critical delay or level of noise."""

import itertools
import math
from collections.abc import Callable, Hashable
from functools import lru_cache

import numpy as np

from epirepro.errors import UndefinedError
from epirepro.model.build import model_of
from epirepro.numerics.roots import nearest_root
from epirepro.numerics.tolerances import NEGLIGIBLE
from epirepro.paper.scenario import Scenario

#: A change of sign is sought between the points of a fixed grid, with this many to a decade.
_POINTS_A_DECADE = 8
#: The grid reaches this many decades from the parameter's value, or from 1 if that is zero.
_DECADES, _DECADES_FROM_ZERO = 3, 6


def critical_value(scenario: Scenario, name: str, value_in: Callable[[Scenario], float], label: str) -> float:
    """The nearest value of the parameter, with the same sign, at which the quantity called `label` passes zero.

    The grid does not move with the parameter, so a search that scales it finds the quantity's values already known.
    """
    present = scenario.level(name)
    sign, known = math.copysign(1, present), _known_values(_all_else(scenario, name, label))

    def value_at(size: float) -> float:
        if sign * size not in known:
            try:
                known[sign * size] = value_in(scenario.moved([name], sign * size))
            except UndefinedError:  # no root is sought across such a point
                known[sign * size] = math.nan
        return known[sign * size]

    best = math.inf
    for low, high in _cells(abs(present)):
        if max(low - abs(present), abs(present) - high) > abs(best - abs(present)):
            break
        root = nearest_root(value_at, low, [[high]])
        is_crossing = root is not None and abs(value_at(root)) <= NEGLIGIBLE * abs(value_at(high) - value_at(low))
        if root is not None and is_crossing and abs(root - abs(present)) < abs(best - abs(present)):
            best = root
    if math.isinf(best):
        raise UndefinedError(f"'{label}' does not pass through 0 at any {name} within a factor of 1000 of {present:g}")
    return sign * best


def _cells(size: float) -> list[tuple[float, float]]:
    """The grid's intervals around this size, the nearest first."""
    middle, decades = (math.log10(size), _DECADES) if size else (0.0, _DECADES_FROM_ZERO)
    steps = round(middle * _POINTS_A_DECADE) + np.arange(-decades * _POINTS_A_DECADE, decades * _POINTS_A_DECADE + 1)
    edges = (10 ** (steps / _POINTS_A_DECADE)).tolist()
    return sorted(itertools.pairwise(edges), key=lambda cell: max(cell[0] - size, size - cell[1]))


class _Same:
    """A key that is equal only for one object, and keeps it alive."""

    def __init__(self, held: object) -> None:
        self._held = held

    def __hash__(self) -> int:
        return id(self._held)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _Same) and other._held is self._held


def _all_else(scenario: Scenario, name: str, label: str) -> Hashable:
    """All that decides the quantity, other than the parameter that is varied."""
    varied = scenario.element(name)
    changes = [
        tuple(sorted((element, float(value)) for element, value in own.items() if element != varied))
        for own in (scenario.fixed, scenario.factors)
    ]
    return label, name, _Same(scenario.table), model_of(scenario), *changes


@lru_cache(maxsize=512)
def _known_values(_: Hashable) -> dict[float, float]:
    return {}
