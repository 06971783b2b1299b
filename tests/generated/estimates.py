"""What can be read from recorded paths: rates, means, and whether the paths have forgotten their starts."""

import math
from dataclasses import dataclass

import numpy as np
from scipy.stats import ks_2samp

from .simulation import RECORDS_PER_PERIOD, Run

STANDARD_ERRORS = 4
# Logarithms that agree this closely are at one point. It is well above the solver's error.
SAME_POINT = 2e-3
# The largest gap between the distribution functions of two samples of one law, which have a few hundred
# independent values each.
SAME_LAW = 0.12
# A path that has mixed spends at least this share of its time on either side of the common median.
LEAST_SHARE = 0.1
# A correlation from one period to the next below this suggests a cycle of several periods.
ALTERNATION = -0.25
# A mean is not trusted if the highest hundredth of the records carries more than this share of it.
HEAVY_SHARE = 0.12


@dataclass(frozen=True)
class Estimate:
    """A value, and a generous bound on its error."""

    value: float
    error: float

    def __str__(self) -> str:
        return f"{self.value:.4g} ± {self.error:.2g}"

    def is_within(self, share: float) -> bool:
        return self.error < share * abs(self.value)


def pooled(samples: list[np.ndarray], is_random: bool) -> Estimate:
    """Estimate a mean from one number a path, in a run and in any twin with a longer step.

    The gap between the twins bounds the step's bias. Without noise the error is the widest gap between starts.
    """
    joined = np.concatenate(samples)
    bias = abs(samples[0].mean() - samples[-1].mean())
    if is_random:
        spread = STANDARD_ERRORS * joined.std(ddof=1) / math.sqrt(len(joined))
    else:
        spread = np.abs(joined - joined.mean()).max()
    return Estimate(float(joined.mean()), float(spread + bias))


def late_mean(series: list[np.ndarray], is_random: bool) -> Estimate:
    """Estimate the mean over the second half of each run. Any change between its two quarters counts as error."""
    halves = [records[len(records) // 2 :] for records in series]
    estimate = pooled([half.mean(axis=0) for half in halves], is_random)
    trends = [half[len(half) // 2 :].mean() - half[: len(half) // 2].mean() for half in halves]
    return Estimate(estimate.value, estimate.error + abs(float(np.mean(trends))))


def growth_rate(runs: list[Run], states: list[str], is_random: bool) -> Estimate:
    """Estimate the late slope of the logarithm of a sum of states."""
    return late_mean([np.diff(run.log_total(states), axis=0) / run.interval for run in runs], is_random)


def late_logs(run: Run, state: str) -> np.ndarray:
    """Return the logarithms over the second half of a run."""
    logs = run.logs(state)[1:]
    return logs[len(logs) // 2 :]


def by_phase(logs: np.ndarray, is_seasonal: bool) -> np.ndarray:
    """Arrange records by period, phase and path. Without seasons each record is a period."""
    return logs.reshape(-1, RECORDS_PER_PERIOD if is_seasonal else 1, logs.shape[1])


def is_at_rest(run: Run, state: str, is_seasonal: bool) -> np.ndarray:
    """Return for each path whether it is constant, or repeats each period, over the last quarter."""
    logs = by_phase(late_logs(run, state), is_seasonal)
    return np.ptp(logs[len(logs) // 2 :], axis=0).max(axis=0) < SAME_POINT


def is_one_orbit(run: Run, state: str, is_seasonal: bool) -> bool:
    """Whether all paths have come to rest at one point, or on one orbit with the period of the seasons."""
    return bool(is_at_rest(run, state, is_seasonal).all() and np.ptp(run.logs(state)[-1]) < SAME_POINT)


def gap_between_laws(first: np.ndarray, second: np.ndarray) -> float:
    return float(ks_2samp(first.ravel(), second.ravel(), method="asymp").statistic)


def has_mixed(run: Run, state: str, is_seasonal: bool) -> bool:
    """Whether a state has one law in all paths, for both kinds of start and in both late quarters."""
    logs = by_phase(late_logs(run, state), is_seasonal)
    residuals = logs - np.median(logs, axis=(0, 2), keepdims=True)
    below = (residuals < 0).mean(axis=(0, 1))
    if below.min() < LEAST_SHARE or below.max() > 1 - LEAST_SHARE:
        return False
    signs = np.sign(residuals)
    if is_seasonal and (signs[1:] * signs[:-1]).mean() < ALTERNATION:
        return False
    periods, _, paths = residuals.shape
    in_time = gap_between_laws(residuals[: periods // 2], residuals[periods // 2 :])
    between_starts = gap_between_laws(residuals[..., : paths // 2], residuals[..., paths // 2 :])
    return max(in_time, between_starts) < SAME_LAW


def seasonal_gap(run: Run, state: str) -> float:
    """Return the largest gap between a state's distribution functions half a period apart."""
    logs = by_phase(late_logs(run, state), is_seasonal=True)
    half = RECORDS_PER_PERIOD // 2
    return max(gap_between_laws(logs[:, phase], logs[:, phase + half]) for phase in range(half))


def is_light(values: np.ndarray) -> bool:
    """Whether a sample's mean does not rest on its few highest values."""
    ordered = np.sort(values, axis=None)
    return bool(ordered[-max(1, len(ordered) // 100) :].sum() < HEAVY_SHARE * ordered.sum())
