"""A computed value with its error, and the statistics that give that error."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace
from statistics import NormalDist
from typing import Literal

import numpy as np

#: What a value or a verdict rests on.
Basis = Literal["exact", "numerical", "simulated"]
#: The strongest first.
BASES: tuple[Basis, ...] = ("exact", "numerical", "simulated")
#: The chance that an interval misses the true value.
ERROR_RATE = 0.001
#: A sample that is extended until it decides is looked at this many times at most, and they share the error rate.
STAGES = 6
#: Controls that are collinear to this share count as one.
_COLLINEAR = 1e-8
#: The jackknife divides by one less a leverage, and by no less than this.
_LEAST_FREEDOM = 1e-3


def critical_value(comparisons: int = 1) -> float:
    """How many standard errors make an interval, when this many intervals share the error rate."""
    return NormalDist().inv_cdf(1 - ERROR_RATE / comparisons / 2)


def weakest(bases: Iterable[Basis]) -> Basis:
    return max(bases, key=BASES.index, default="exact")


@dataclass(frozen=True)
class Estimate:
    value: float
    #: Of a simulated value: the sampling error, with the errors seen on halving the step and the time window.
    standard_error: float = 0.0
    #: How many intervals share the error rate with this one.
    comparisons: int = 1
    basis: Basis = "simulated"
    #: How it was found, in words.
    how: str = ""
    #: The size of the terms whose mean or difference it is, which sets the tolerance where it is near zero.
    scale: float = 0.0

    @classmethod
    def exact(cls, value: float, how: str, scale: float = 0.0) -> "Estimate":
        return cls(float(value), basis="exact", how=how, scale=scale)

    @classmethod
    def numerical(cls, value: float, how: str, scale: float = 0.0, error: float = 0.0) -> "Estimate":
        return cls(float(value), float(error), basis="numerical", how=how, scale=scale)

    @classmethod
    def mean_of(cls, independent: np.ndarray) -> "Estimate":
        return cls(float(independent.mean()), float(independent.std(ddof=1) / math.sqrt(len(independent))))

    @property
    def low(self) -> float:
        return self.value - critical_value(self.comparisons) * self.standard_error

    @property
    def high(self) -> float:
        return self.value + critical_value(self.comparisons) * self.standard_error

    @property
    def sign(self) -> int:
        """1 or -1 if the whole interval has that sign, and otherwise 0."""
        return int(self.low > 0) - int(self.high < 0)

    def __str__(self) -> str:
        """The value, with the half width of its interval if it is simulated."""
        if self.basis != "simulated" or not self.standard_error:
            return f"{self.value:.6g}"
        # The value is shown to the second digit of its error, with 2 to 7 digits in all.
        digits = min(max(math.ceil(math.log10(abs(self.value) / self.standard_error + 1)) + 1, 2), 7)
        return f"{self.value:.{digits}g} ± {self.high - self.value:.2g}"


def largest(estimates: Iterable[Estimate]) -> Estimate:
    """The largest of the estimates, with an interval that also reaches as high as any other's."""
    found = sorted(estimates, key=lambda estimate: -estimate.value)
    top, highest = found[0], max(found, key=lambda estimate: estimate.high)
    if highest is top:
        return top
    return replace(top, standard_error=(highest.high - top.value) / critical_value(), basis=highest.basis)


def extrapolated(values: np.ndarray, order: int) -> Estimate:
    """The mean at step zero from one value a path, the first half at twice the step of the second (Richardson).

    Half of the correction for that part of their difference which is beyond chance counts as a further error.
    """
    halves = np.split(values, 2)
    coarse, fine = map(Estimate.mean_of, halves)
    weight, change = 1 / (2**order - 1), fine.value - coarse.value
    error = math.hypot((1 + weight) * fine.standard_error, weight * coarse.standard_error)
    error *= _skewness_factor(np.concatenate([half - half.mean() for half in halves]), STAGES)
    return Estimate(fine.value + weight * change, error + weight * _beyond_chance(coarse, fine) / 2, STAGES)


def with_step_error(coarse: Estimate, fine: Estimate, order: int) -> Estimate:
    """The estimate at half the step, with an error for what is left of the step's bias.

    That is the difference between the two runs beyond chance, and at least half of Richardson's correction. It serves
    where both runs have the full sample, so that extrapolating would add more noise than it removes bias.
    """
    left = max(_beyond_chance(coarse, fine), abs(fine.value - coarse.value) / (2**order - 1) / 2)
    return replace(fine, standard_error=math.hypot(fine.standard_error, left))


def _beyond_chance(one: Estimate, other: Estimate) -> float:
    """How far two estimates lie apart, beyond two standard errors of their difference."""
    return max(abs(one.value - other.value) - 2 * math.hypot(one.standard_error, other.standard_error), 0.0)


def _skewness_factor(deviations: np.ndarray, comparisons: int = 1) -> float:
    """Cornish and Fisher's widening of an interval for the skewness of a sum of these terms."""
    size = np.abs(deviations).max()
    if not size > 0:
        return 1.0
    terms, z = deviations / size, critical_value(comparisons)
    skewness = abs((terms**3).sum()) / (terms**2).sum() ** 1.5
    return float(1 + skewness * (2 * z**2 + 1) / (6 * z))


def controlled_mean(values: np.ndarray, controls: np.ndarray) -> Estimate:
    """The mean, as the intercept of a regression on controls (control, path) whose true means are zero.

    The error is the jackknife's, which allows for a few paths with much leverage.
    """
    controls = controls[np.ptp(controls, axis=1) > 0]
    design = np.vstack([np.ones(len(values)), controls / controls.std(axis=1, keepdims=True)]).T
    inverse = np.linalg.pinv(design, _COLLINEAR)
    fit = inverse @ values
    leverage = (design * inverse.T).sum(axis=1)
    # How far the intercept would move if each path in turn were left out.
    influence = inverse[0] * (values - design @ fit) / np.maximum(1 - leverage, _LEAST_FREEDOM)
    return Estimate(float(fit[0]), float(np.sqrt((influence**2).sum())) * _skewness_factor(influence))


def hill(values: np.ndarray) -> Estimate:
    """Hill's tail index from the largest tenth. Below 2 the variance is infinite, and below 1 the mean."""
    # A handful is the least that has a spread, and many more would reach from the tail into the bulk.
    count = min(max(len(values) // 10, 5), 200)
    top = np.sort(np.abs(values))[-(count + 1) :]
    spread = np.log(top[1:] / top[0]).mean() if top[0] > 0 else 0
    return Estimate(1 / spread, 1 / spread / math.sqrt(count)) if spread > 0 else Estimate(math.inf)
