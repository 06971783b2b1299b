"""Long-run time means.

Each path gives one mean, and paths are independent, so autocorrelation along a path cannot narrow the interval.
"""

import math
from dataclasses import replace

import numpy as np

from epirepro.claims.evidence import Evidence, at_both_steps
from epirepro.claims.outcome import Estimate, Outcome, decided
from epirepro.claims.survival import FLOOR
from epirepro.model.derived import Derived
from epirepro.paper.scenario import Scenario
from epirepro.paper.schema.claims import TimeMeanClaim

#: A mean equals a value if its interval lies within this share of it.
MARGIN = 0.03
#: A mean equals zero if it is below this share of the largest ensemble mean over the run.
ZERO_MARGIN = 1e-3


def tail_index(values: np.ndarray) -> Estimate:
    """Hill's estimate from the largest tenth. Below 2 the variance is infinite, and below 1 the mean."""
    top = np.sort(np.abs(values))[-(max(len(values) // 10, 5) + 1) :]
    spread = np.log(top[1:] / top[0]).mean() if top[0] > 0 else 0
    return Estimate(1 / spread, 1 / spread / math.sqrt(len(top) - 1)) if spread > 0 else Estimate(math.inf, 0)


def _is_vanishing(early: np.ndarray, late: np.ndarray) -> bool:
    """Whether the typical path still falls, or is at zero. One that has settled may yet have a huge mean."""
    return bool(np.median(np.abs(late)) <= max(np.median(np.abs(early)) / 2, FLOOR))


def judge_time_mean(claim: TimeMeanClaim, scenario: Scenario, evidence: Evidence) -> Outcome:
    scope = Derived(scenario).scope()
    targets = [scenario.number(text, scope) for text in claim.between or [claim.equals or ""]]

    def judge(fine: bool) -> Outcome:
        paths = evidence.paths(scenario, claim.t_end, fine)
        values = paths.of(claim.of)
        early, late = (half.mean(axis=0) for half in paths.halves(values))
        means = (early + late) / 2
        mean, trend = Estimate.mean_of(means), Estimate.mean_of(late - early)
        negligible = ZERO_MARGIN * np.abs(values.mean(axis=1)).max()
        if claim.between:
            low, high = targets
            target = f"the claimed range is {low:.5g} to {high:.5g}"
        else:
            margin = MARGIN * abs(targets[0]) or negligible
            low, high = targets[0] - margin, targets[0] + margin
            target = f"the claimed value is {targets[0]:.5g}, with a margin of {margin:.2g}"
        verdict = decided(low <= mean.low and mean.high <= high, mean.high < low or mean.low > high)
        note = f"The time mean of {claim.of} is {mean} ({paths.window}); {target}."
        outcome = Outcome.of(verdict, note, mean, f"time mean of {claim.of}")
        # What a trend could still add must be small beside the distance to the nearest edge of the claim.
        room = min(abs(mean.value - low), abs(mean.value - high))
        if np.abs(means).max() < min(room, negligible) and _is_vanishing(early, late):
            return outcome  # a decayed state is spread over many decades, all of them negligible
        index = tail_index(means)
        # Rare huge values could lift the mean to any height, so a contradiction needs proof of a light tail.
        if (index.low if verdict == "contradicted" else index.value) < 2:
            note += (
                f" The paths' means are heavy-tailed (tail index about {index.value:.1f}; a variance needs 2), so rare "
            )
            note += "huge values decide the true mean and an average of this size cannot settle it."
            return replace(outcome, verdict="inconclusive", note=note, interval=None)
        moving = not trend.low <= 0 <= trend.high and abs(trend.value) > room / 10
        if moving or (verdict == "contradicted" and not paths.has_relaxed()):
            return replace(outcome, verdict="inconclusive", note=f"{note} It has not settled yet; raise t_end.")
        return outcome

    return at_both_steps(judge)
