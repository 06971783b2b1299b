"""The points of a search that meet the theorem's conditions and could not be decided, and where they lie."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from epirepro.claims.search.space import Point, Space, Values, point_of
from epirepro.expressions.names import Element

#: So many of the points without an exponent are kept, to choose from and to describe their region.
_KEPT = 400
#: The region is described by at most this many parameters.
_NAMED = 3


@dataclass
class Coverage:
    #: How many points met the conditions and were decided.
    decided: int = 0
    #: How many had no exponent in the screen, and some of them.
    unscreened: int = 0
    samples: list[Point] = field(default_factory=list)
    #: The points that were judged in full and stayed open, each with its note.
    undecided: list[tuple[Point, str]] = field(default_factory=list)
    #: How many of the unscreened points were judged in full and bore the conclusion out.
    cleared: int = 0

    def add_unscreened(self, values: Values, chosen: np.ndarray) -> None:
        """Count the `chosen` points as having no exponent, and keep them while there is room."""
        self.unscreened += int(chosen.sum())
        self.samples += [point_of(values, k) for k in np.flatnonzero(chosen)[: max(_KEPT - len(self.samples), 0)]]

    def open_points(self) -> list[Point]:
        """The undecided points and, if one of those had no exponent, all that were kept of its kind."""
        judged = [point for point, _ in self.undecided]
        if any(point in self.samples for point in judged):
            return [*self.samples, *(point for point in judged if point not in self.samples)]
        return judged

    @property
    def open_count(self) -> int:
        """How many points stay open.

        They are those judged in full and, if one of them had no exponent, all such that were not cleared.
        """
        others = [point for point, _ in self.undecided if point not in self.samples]
        return len(others) + (self.unscreened - self.cleared if len(others) < len(self.undecided) else 0)


def region_of(points: list[Point], space: Space) -> dict[str, tuple[float, float]]:
    """The least and greatest value of the parameters whose ranges these points fill least."""
    spans = {element: (min(own := [point[element] for point in points]), max(own)) for element in space.ranges}
    ranked = sorted(spans, key=lambda element: _share(element, spans, space))
    return {space.scenario.spelling(element): spans[element] for element in ranked[:_NAMED]}


def _share(element: Element, spans: Mapping[Element, tuple[float, float]], space: Space) -> float:
    """The share of a parameter's range that its span fills, in logarithms if all the ends have one sign."""
    (low, high), (least, most) = spans[element], space.ranges[element]
    if min(low * high, least * most, low * least) > 0 and least != most:
        return float(abs(np.log(high / low) / np.log(most / least)))
    return (high - low) / (most - least) if most > least else np.inf
