"""Draw parameters that meet a theorem's conditions, most of them just inside the edge."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from epirepro.model.derived import holds
from epirepro.paper.scenario import Scenario
from epirepro.paper.schema.claims import TheoremClaim

#: The parameters under `along` are scaled by at most this many decades each way.
DECADES = 6
_NEAR_EDGE = 0.8
#: Where groups differ, each element is within this factor of its parameter's value.
_GROUP_SPREAD = 3.0


@dataclass(frozen=True)
class Draw:
    #: Each varied parameter's place in its range, from 0 to 1.
    position: tuple[float, ...]
    #: Seeds the differences between groups and the distance from the edge.
    detail: int


def edges(satisfied: Callable[[np.ndarray], np.ndarray], logs: np.ndarray, accuracy: float) -> list[tuple[float, int]]:
    """Where a condition flips along `logs`: the last place at which it holds, and +1 if it holds above that place."""
    inside, found = np.broadcast_to(satisfied(logs), logs.shape), []
    for k in np.flatnonzero(inside[1:] != inside[:-1]):
        good, bad = (logs[k], logs[k + 1]) if inside[k] else (logs[k + 1], logs[k])
        while abs(bad - good) > accuracy:
            finer = np.linspace(good, bad, 12)
            first_bad = 1 + int(np.argmin(np.append(satisfied(finer[1:-1]), False)))
            good, bad = finer[first_bad - 1], finer[first_bad]
        found.append((float(good), -1 if inside[k] else 1))
    return found


class Sampler:
    def __init__(self, claim: TheoremClaim, scenario: Scenario) -> None:
        self._claim, self._scenario = claim, scenario
        stated = {scenario.element(name): pair for name, pair in claim.ranges.items()}
        self.ranges: dict[str, tuple[float, float]] = {}
        for key in dict.fromkeys(key for key, _ in scenario.free_parameters()):
            name = scenario.table[key].spelling
            if (key, ()) not in stated and (level := max(scenario.values(scenario.elements(name)), key=abs)):
                self.ranges[name] = (min(level / 10, level * 10), max(level / 10, level * 10))
        self.ranges |= {
            scenario.spelling(element): pair
            for element, pair in stated.items()
            if element[0] not in scenario.size_parameters
        }

    def draw(self, random: np.random.Generator) -> Draw:
        return Draw(tuple(random.uniform(size=len(self.ranges)).tolist()), int(random.integers(2**62)))

    def neighbour(self, draw: Draw, random: np.random.Generator) -> Draw:
        """A draw close by. Clipping favours the ends of the ranges, where bounds in a proof are tightest."""
        position = np.clip(draw.position + random.normal(0, 0.25, len(self.ranges)), 0, 1)
        return Draw(tuple(position.tolist()), draw.detail)

    def scenario(self, draw: Draw) -> Scenario | None:
        """The draw, moved along the transmission parameters until it meets the conditions; None if it never does."""
        random, claim = np.random.default_rng(draw.detail), self._claim
        near_edge, alike, depth, choice = random.uniform(size=4)
        values = {}
        for (name, (low, high)), position in zip(self.ranges.items(), draw.position, strict=True):
            value = low * (high / low) ** position if low * high > 0 else low + (high - low) * position
            elements = self._scenario.elements(name)
            if len(elements) == 1 or alike <= 0.5:
                values[name] = value
            else:
                own = np.clip(value * _GROUP_SPREAD ** random.uniform(-1, 1, len(elements)), low, high)
                values |= dict(zip(map(self._scenario.spelling, elements), own, strict=True))
        scenario = self._scenario.with_values(values)
        lowest, highest = self._reach(scenario)
        logs = np.linspace(lowest, highest, 37)

        def satisfied(logs: np.ndarray) -> np.ndarray:
            return np.broadcast_to(holds(scenario.scaled(claim.along, 10**logs), claim.conditions), logs.shape)

        if found := edges(satisfied, logs, 1e-3):
            edge, side = found[int(choice * len(found))]
            log = np.clip(edge + side * (10 ** (2 * depth - 3) if near_edge < _NEAR_EDGE else depth), lowest, highest)
        else:
            log = 0.0
        scenario = scenario.scaled(claim.along, 10**log)
        return scenario if holds(scenario, claim.conditions) else None

    def _reach(self, scenario: Scenario) -> tuple[float, float]:
        """How many decades down and up the `along` parameters may go, within any ranges stated for them."""
        lowest, highest = -float(DECADES), float(DECADES)
        along = {scenario.element(name) for name in self._claim.along}
        for name, (low, high) in self._claim.ranges.items():
            values = np.array(scenario.values(scenario.elements(name)))
            if scenario.element(name) in along and values.min() > 0:
                highest = min(highest, np.log10(high / values.max()))
                lowest = max(lowest, np.log10(low / values.min())) if low > 0 else lowest
        return lowest, highest
