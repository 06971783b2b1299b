"""How well a fit to the early reports foretells the late ones, beside an exponential trend."""

from contextlib import suppress
from dataclasses import replace

import numpy as np

from epirepro.errors import SimulationError, UndefinedError
from epirepro.observed.error_models import Errors
from epirepro.observed.intervals import Uncertainty
from epirepro.observed.optimum import maximum
from epirepro.observed.problem import Problem
from epirepro.observed.reports import Observed


def forecast_of(problem: Problem, cut: float, starts: int) -> tuple[np.ndarray, np.ndarray]:
    """The means and their band from a fit to the days before `cut`; NaN if they are too few, or it explodes."""
    early = [replace(series, reports=[r for r in series.reports if r.day < cut]) for series in problem.observed]
    positive = [int((series.values > 0).sum()) for series in early]
    if min(positive) >= 2 and sum(positive) >= len(problem.bounds) + 2:
        optimum = maximum(replace(problem, observed=early), starts)
        ahead = replace(optimum, problem=problem)
        with suppress(SimulationError, UndefinedError):  # the report then leaves the forecast out
            return ahead.means, Uncertainty(optimum, None).band(ahead)
    return np.full(len(problem.data), np.nan), np.full((len(problem.data), 2), np.nan)


def trend_of(series: Observed, until: float) -> np.ndarray:
    """The exponential through the reports before `until`."""
    errors, used = Errors.named("lognormal", series.values), series.days < until
    lengths = np.array([report.length for report in series.reports])
    if used.sum() < 2:
        return np.full(len(used), np.nan)
    line = np.polyfit(series.days[used], np.log(errors.size(series.values) / lengths)[used], 1)
    return np.asarray(np.exp(np.polyval(line, series.days)) * lengths - errors.offset)


def relative_error(model: np.ndarray, observed: np.ndarray) -> float:
    """The mean absolute error as a share of the observed value, where that is positive; NaN if it never is."""
    positive = observed > 0
    return float(np.abs(model[positive] / observed[positive] - 1).mean()) if positive.any() else np.nan
