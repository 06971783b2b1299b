"""95 % intervals by profile likelihood, for fitted values and for quantities that follow from them.

An interval holds the values of g at which the least deviance, with everything else refitted, exceeds the minimum by at
most t^2 w: t is Student's quantile for the fit's degrees of freedom, and w >= 1 widens it where the residuals are not
what the errors allow.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from scipy.special import stdtrit

from epirepro.observed.fit import DOUBTFUL
from epirepro.observed.optimum import Optimum, descend
from epirepro.observed.problem import FAILED, slopes
from epirepro.observed.residuals import Check

#: From a position to a number, and from positions (free value, point) to one for each.
Function = Callable[[np.ndarray], Any]
LEVEL = 0.95
#: An end is found when the root of the excess deviance is within this share of its goal.
_NEAR = 0.03
_TRIALS = 10
#: A refit stops when a step gains less than this share of the excess deviance that is sought.
_SETTLED = 1e-3
#: The spring that holds g at a trial value is this many times as stiff as the profile.
_STIFFNESS = 20.0


@dataclass(frozen=True)
class Uncertainty:
    optimum: Optimum
    check: Check | None

    @cached_property
    def quantile(self) -> float:
        optimum = self.optimum
        if not any(errors.dispersion for errors in optimum.errors):
            return float(stdtrit(np.inf, (1 + LEVEL) / 2))
        return float(stdtrit(max(len(optimum.means) - len(optimum.position), 1), (1 + LEVEL) / 2))

    @cached_property
    def _covariances(self) -> list[np.ndarray]:
        """The covariances by the stated errors, by the residuals as they are (a sandwich), and with noise."""
        optimum, plain = self.optimum, self.optimum.covariance
        if self.check is None:
            return [plain]
        variances = np.ones(len(optimum.means))
        for errors, rows, evidence in zip(optimum.errors, optimum.problem.rows, self.check.series, strict=True):
            own = optimum.residuals[rows]
            if not evidence.stated and not errors.counts:  # small values often scatter more than large ones
                window = np.ones(max(len(own) // 5, 1))
                local = np.convolve(own**2, window, "same") / np.convolve(np.ones(len(own)), window, "same")
                variances[rows] = local * len(own) / max(evidence.freedom, 1)
            if evidence.p_errors < DOUBTFUL:
                scatter = max(evidence.scatter, 1) if errors.name == "poisson" else 1
                variances[rows] *= scatter * _correlation_time(own, len(own) - evidence.freedom)
        pull = plain @ optimum.jacobian.T
        noise = self.check.noise_covariance
        return [plain, plain + (pull * (variances - 1)) @ pull.T, *([] if noise is None else [plain + noise])]

    def variance(self, gradients: np.ndarray) -> np.ndarray:
        """The largest variance of each linear function of the position, one in each row."""
        return np.asarray(np.max([((gradients @ c) * gradients).sum(axis=-1) for c in self._covariances], axis=0))

    def band(self, optimum: Optimum) -> np.ndarray:
        """The band (report, side) for the reports of `optimum`, which has this fit's values but may reach further."""
        doubt, parts = self.variance(optimum.log_slopes), zip(optimum.errors, optimum.problem.rows, strict=True)
        return np.concatenate([e.band(optimum.means[r], doubt[r], self.quantile) for e, r in parts])

    def of_position(self, index: int) -> tuple[float, float]:
        at, gradient = self.optimum.position[index], np.eye(len(self.optimum.position))[index]
        low, high = (self._reach(lambda x: x[index], gradient, side, room) for side, room in ((-1, at), (1, 1 - at)))
        return at - low, at + high

    def of(self, function: Function, gradient: np.ndarray) -> tuple[float, float]:
        at = function(self.optimum.position)
        return at - self._reach(function, gradient, -1, np.inf), at + self._reach(function, gradient, 1, np.inf)

    def gradient(self, function: Function) -> np.ndarray:
        return slopes(function, self.optimum.position)

    def _reach(self, function: Function, gradient: np.ndarray, side: int, room: float) -> float:
        """How far the interval reaches to one side, which is at most `room`."""
        optimum, best = self.optimum, self.optimum.position
        plain = float(gradient @ optimum.covariance @ gradient)
        goal = self.quantile * np.sqrt(self.variance(gradient) / plain)
        centre, least = function(best), optimum.residuals @ optimum.residuals
        if room < 1e-6:
            return room

        def root(position: np.ndarray) -> float:
            residuals = optimum.problem.residuals(position[:, None], optimum.errors)[:, 0]
            return float(np.sqrt(max(residuals @ residuals - least, 0)))

        # Where the deviance is the parabola that its curvature predicts, one point settles the end.
        step = side * goal * optimum.covariance @ gradient / np.sqrt(plain)
        if (np.abs(best + step - 0.5) <= 0.5).all() and abs((height := root(best + step)) / goal - 1) < _NEAR:
            distance = side * (function(best + step * goal / height) - centre)
            if distance > 0:
                return min(distance, room)

        shorter = min(1.0, 0.1 / np.abs(step).max())
        aim, start = min(shorter * goal * np.sqrt(plain), room), best + shorter * step
        tolerance = _SETTLED * goal**2 / (least + goal**2)
        inside, outside, last = (0.0, 0.0), None, best
        for _ in range(_TRIALS):
            position = self._held(function, centre + side * aim, _STIFFNESS * goal / aim, start, tolerance)
            distance, height = side * (function(position) - centre), root(position)
            if not np.isfinite(distance):
                distance, height = aim, 2 * goal
            if abs(height / goal - 1) < _NEAR:
                return min(max(distance, inside[0]) * goal / height, room)
            if height > goal:
                outside = (distance, min(height, 3 * goal))
            elif aim >= room or (outside is None and distance < inside[0] + (aim - inside[0]) / 2):
                return room if aim >= room else max(distance, inside[0])  # the bounds end it, not the data
            else:
                inside, last = (distance, height), position
            if outside is None:
                aim = min(inside[0] * min(1.02 * goal / max(height, 1e-9), 3), room)
            else:
                aim = inside[0] + (outside[0] - inside[0]) * (goal - inside[1]) / (outside[1] - inside[1])
            if aim <= 0:
                return 0.0
            start = last if inside[0] else best + (position - best) * aim / max(distance, aim)
        return aim if outside is None else outside[0]  # when in doubt, the wider

    def _held(
        self, function: Function, target: float, stiffness: float, start: np.ndarray, tolerance: float
    ) -> np.ndarray:
        """The best position with g drawn to the target by a spring. It lies on the profile, wherever g settles."""
        optimum = self.optimum

        def residuals(positions: np.ndarray) -> np.ndarray:
            stretch = stiffness * (function(positions) - target)
            stretch = np.where(np.isfinite(stretch), stretch, FAILED)  # the descent turns back where g is not defined
            return np.vstack([optimum.problem.residuals(positions, optimum.errors), stretch])

        return descend(residuals, start, 15 + 2 * len(start), tolerance)[0]


def _correlation_time(residuals: np.ndarray, fitted: float) -> float:
    """How many reports are worth one independent report, for autoregressive errors. Fitting hides some correlation."""
    memory = max(residuals[1:] @ residuals[:-1] / max(residuals @ residuals, 1e-300), 0.0)
    memory = min(memory + fitted * (1 + memory) / len(residuals), max(1 - 2 / len(residuals), 0))
    return float((1 + memory) / (1 - memory))
