"""Where along transmission R0 is 1, the exponent is 0, and a theorem's conditions begin to hold."""

import math
from collections.abc import Callable, Sequence
from functools import cache
from typing import Any

import numpy as np

from epirepro.analysis.derived import holds, value_of
from epirepro.claims.search.space import DECADES
from epirepro.errors import SimulationError, UndefinedError
from epirepro.exponents.invasions import lyapunov_exponent, unsimulated_exponent
from epirepro.exponents.measurements import Effort
from epirepro.numerics.roots import nearest_root
from epirepro.numerics.tolerances import SOLVED
from epirepro.paper.scenario import Scenario
from epirepro.paper.schema.claims.theorem import TheoremClaim

#: The root of a simulated exponent is sought to the first accuracy in its logarithm, which leaves the second error.
_SAMPLED_ROOT, _SAMPLED_ROOT_ERROR = 1e-3, 3e-4
#: The place at which a theorem's conditions flip is found to this many decades.
_EDGE = 1e-8
#: A root is sought this far from its first guess, in logarithms. Each stride is twice the last, to beyond `DECADES`.
_REACHES = 0.15 * (2.0 ** np.arange(1, 8) - 1)
#: The exponent's slope, which turns its error into the root's, is taken over this step in the logarithm.
_SLOPE_STEP = 0.1


class Line:
    """Roots along the transmission axis, sought in logarithms."""

    def __init__(self, names: list[str], seed: int) -> None:
        self._names, self._seed = names, seed

    def unit_r0(self, scenario: Scenario, guess: float) -> float:
        """The transmission at which R0 is 1; NaN if there is none."""

        def excess(log: float) -> float:
            return float(value_of(scenario.moved(self._names, math.exp(log)), "model.R0")) - 1

        return math.exp(_root(cache(excess), math.log(guess), SOLVED))

    def zero_exponent(self, scenario: Scenario, guess: float, effort: Effort) -> tuple[float, float]:
        """The transmission at which the exponent is 0, and its standard error.

        Every evaluation uses the same random numbers, so the curve is smooth.
        """

        @cache
        def exponent(log: float) -> tuple[float, float]:
            try:
                found = lyapunov_exponent(scenario.moved(self._names, math.exp(log)), self._seed, "map", effort=effort)
            except (UndefinedError, SimulationError):
                return math.nan, math.nan
            return found.value, found.standard_error

        start = math.log(guess)
        root = _root(lambda log: exponent(log)[0], start, _SAMPLED_ROOT if exponent(start)[1] else SOLVED)
        if math.isnan(root):
            return math.nan, math.nan
        value, error = exponent(root)
        if not error:
            return math.exp(root), 0.0
        # The exponent's error, over its slope, is the error in the logarithm of the root.
        log_error = error * _SLOPE_STEP / abs(exponent(root + _SLOPE_STEP)[0] - value)
        return math.exp(root), math.exp(root) * math.hypot(log_error, _SAMPLED_ROOT_ERROR)

    def edges(self, scenario: Scenario, theorem: TheoremClaim, middle: float) -> list[dict[str, Any]]:
        """Where the conditions flip, and on which side they hold. They are tried at twenty points a decade."""

        def satisfied(logs: np.ndarray) -> np.ndarray:
            moved = scenario.moved(self._names, 10**logs)
            return np.broadcast_to(holds(moved, theorem.conditions, unsimulated_exponent), logs.shape)

        found = _edges(satisfied, math.log10(middle) + np.linspace(-DECADES, DECADES, 241), _EDGE)
        return [{"at": 10**log, "holds": "above" if side > 0 else "below"} for log, side in found]

    def gaps(
        self, scenario: Scenario, theorems: Sequence[TheoremClaim], effort: Effort, guess: float
    ) -> dict[str, Any]:
        """The transmission at which each criterion flips, and the true threshold, at the paper's own noise."""
        unit = self.unit_r0(scenario, guess)
        true, error = self.zero_exponent(scenario, unit if math.isfinite(unit) else guess, effort)
        flips = [
            {
                "id": own.id,
                "conclusion": own.threshold_side,
                "edges": self.edges(scenario, own, true if math.isfinite(true) else guess),
            }
            for own in theorems
        ]
        numbers = {"unit_R0": unit, "true": true, "true_error": error}
        return {"parameter": self._names[0], "theorems": flips} | {
            k: v if math.isfinite(v) else None for k, v in numbers.items()
        }


def _edges(satisfied: Callable[[np.ndarray], np.ndarray], logs: np.ndarray, accuracy: float) -> list[tuple[float, int]]:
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


def _root(function: Callable[[float], float], start: float, accuracy: float) -> float:
    """The root of an increasing function, within the last of `_REACHES` from `start`; NaN if there is none."""
    start = start if math.isfinite(start) else 0.0
    root = nearest_root(function, start, [start - math.copysign(1, function(start)) * _REACHES], accuracy)
    return math.nan if root is None else root
