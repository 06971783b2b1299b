"""The maximum of the likelihood within the bounds, with the dispersions that go with it."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache, partial

import numpy as np
from scipy.optimize import least_squares, minimize_scalar

from epirepro.errors import InputError
from epirepro.observed.error_models import DISPERSIONS, Errors
from epirepro.observed.problem import FAILED, STEP, Problem

#: The search starts with a scatter of about 30 %, so that neither the peak nor one series decides where it goes.
_SEARCH_DISPERSION = 0.1
#: A position nearer than this to 0 or 1 is on its bound.
_EDGE = 1e-3
#: The step of a forward difference in a position.
_DIFFERENCE = 1e-5


def descend(
    residuals: Callable[[np.ndarray], np.ndarray], start: np.ndarray, steps: int, tolerance: float = 1e-5
) -> tuple[np.ndarray, float]:
    """The position that bounded least squares reaches, and its sum of squares.

    `residuals` takes positions (free value, point), so that all the differences of a Jacobian are one call.
    """
    if not len(start):
        return start, float((residuals(start[:, None]) ** 2).sum())

    # Positions are shifted by 1 because SciPy's first trust region and its last step are relative to them.
    @lru_cache(maxsize=1)
    def at(*shifted: float) -> np.ndarray:
        return residuals(np.array(shifted)[:, None] - 1)

    def jacobian(shifted: np.ndarray) -> np.ndarray:
        differences = np.where(shifted + _DIFFERENCE <= 2, _DIFFERENCE, -_DIFFERENCE)
        return np.asarray((residuals(shifted[:, None] - 1 + np.diag(differences)) - at(*shifted)) / differences)

    found = least_squares(
        lambda shifted: at(*shifted)[:, 0],
        start.clip(0, 1) + 1,
        jacobian,
        bounds=(1, 2),
        ftol=tolerance,
        xtol=1e-8,
        max_nfev=steps,
    )
    return found.x - 1, 2 * found.cost


@dataclass(frozen=True)
class Optimum:
    problem: Problem
    position: np.ndarray
    errors: Sequence[Errors]

    @cached_property
    def means(self) -> np.ndarray:
        return self.problem.means(self.position)

    @cached_property
    def residuals(self) -> np.ndarray:
        return self.problem.residuals(self.position[:, None], self.errors)[:, 0]

    @cached_property
    def log_slopes(self) -> np.ndarray:
        return self.problem.log_slopes(self.position, self.errors)

    @cached_property
    def spread(self) -> np.ndarray:
        return np.concatenate([e.spread(self.means[r]) for e, r in zip(self.errors, self.problem.rows, strict=True)])

    @property
    def jacobian(self) -> np.ndarray:
        """The slopes of the means, in their standard deviations. Their square is Fisher's information."""
        return np.asarray(self.log_slopes / self.spread[:, None])

    @cached_property
    def covariance(self) -> np.ndarray:
        """The positions' covariance. A direction that the data do not see gets ten times the bounds' width."""
        if not len(self.position):
            return np.empty((0, 0))
        _, weights, directions = np.linalg.svd(self.jacobian, full_matrices=False)
        scales = 1 / np.where(weights > STEP * weights[0], np.maximum(weights, 0.1), 0.1)
        return np.asarray((directions.T * scales**2) @ directions)

    @property
    def on_bound(self) -> np.ndarray:
        return (self.position < _EDGE) | (self.position > 1 - _EDGE)

    @property
    def log_likelihood(self) -> float:
        parts = zip(self.errors, self.problem.rows, strict=True)
        return sum(
            e.log_likelihood(self.problem.data[r], self.means[r])
            if e.dispersion
            else -(self.residuals[r] ** 2).sum() / 2
            for e, r in parts
        )


def maximum(problem: Problem, starts: int) -> Optimum:
    """Every start gets a short descent, and the most promising a long one."""
    size, errors = len(problem.bounds), [series.errors.at(_SEARCH_DISPERSION) for series in problem.observed]
    # A Latin hypercube. The scenario's own values are no start, so a recorded fit cannot steer the next one.
    random = np.random.default_rng(0)
    spread = np.array([(random.permutation(starts - 1) + 0.5) / (starts - 1) for _ in range(size)]).T
    trials = [
        descend(lambda x: problem.residuals(x, errors), start, 4 + 2 * size) for start in (np.full(size, 0.5), *spread)
    ]
    position, squares = min(trials, key=lambda trial: trial[1])
    if squares >= FAILED**2:
        raise InputError("the ODE could not be solved from any start of the calibration; narrow the bounds")
    return polished(Optimum(problem, position, errors))


def polished(optimum: Optimum) -> Optimum:
    """Fit the values and the dispersions in turn, until the dispersions settle."""
    problem = optimum.problem
    for _ in range(8):
        errors, steps = optimum.errors, 40 + 10 * len(optimum.position)
        position, _ = descend(partial(problem.residuals, errors=errors), optimum.position, steps)
        fitted = Optimum(problem, position, errors)
        optimum = replace(fitted, errors=[_dispersed(fitted, index) for index in range(len(errors))])
        change = np.log(optimum.spread / fitted.spread)
        if np.ptp(change) < 0.02:  # only the reports' weights relative to each other move the values
            break
    return optimum


def _dispersed(optimum: Optimum, index: int) -> Errors:
    """One series' dispersion by the adjusted likelihood of Cox and Reid (1987), which allows for the fitted values."""
    errors, rows = optimum.errors[index], optimum.problem.rows[index]
    low, high = DISPERSIONS[errors.name]
    if low == high:
        return errors.at(low)
    data, means, spread = optimum.problem.data[rows], optimum.means[rows], optimum.spread.copy()

    def loss(logarithm: float) -> float:
        trial = errors.at(math.exp(logarithm))
        spread[rows] = trial.spread(means)
        jacobian = optimum.log_slopes / spread[:, None]
        information = jacobian.T @ jacobian + np.eye(len(optimum.position))  # the bounds hold what the data do not
        return float(np.linalg.slogdet(information)[1] / 2 - trial.log_likelihood(data, means))

    found = minimize_scalar(loss, bounds=np.log([low, high]), method="bounded", options={"xatol": 1e-3})
    return errors.at(math.exp(found.x))
