"""Fit the deterministic model to a series by least squares on logarithms, from several fixed starts."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import xarray as xr
from scipy.optimize import least_squares

from epirepro.errors import InputError, SimulationError, UndefinedError
from epirepro.model.ode import solve_ode
from epirepro.model.system import model_of, parameter_vector
from epirepro.observed.series import Series
from epirepro.paper.loading import with_values
from epirepro.paper.paper import Paper
from epirepro.paper.scenario import Scenario

READINGS = ("calibrated", "source")
_STARTS = 4
#: A value is not identified if its standard error is more than this share of it.
_VAGUE = 0.5
_FAILED = 1e3  # the residual where the ODE cannot be solved


@dataclass(frozen=True)
class _Problem:
    """Each free value is a position from 0 to 1 between its bounds: in logarithms where the bounds are positive."""

    scenario: Scenario
    observe: str
    bounds: Mapping[str, tuple[float, float]]

    def values(self, position: np.ndarray) -> dict[str, float]:
        pairs = zip(self.bounds.items(), position.tolist(), strict=True)
        return {n: low * (high / low) ** s if low > 0 else low + (high - low) * s for (n, (low, high)), s in pairs}

    def curve(self, position: np.ndarray, days: np.ndarray) -> np.ndarray:
        scenario, times = self.scenario.with_values(self.values(position)), np.union1d([0.0], days)
        solution = solve_ode(model_of(scenario), parameter_vector(scenario), scenario.initial, times, 1e-8)
        return scenario.along(self.observe, solution[:, :, None], times)[-len(days) :, 0]

    def solve(self, days: np.ndarray, observed: np.ndarray, starts: int) -> tuple[np.ndarray, np.ndarray]:
        """The best position, and the Jacobian of the residuals there."""
        size = len(self.bounds)
        if not size:
            return np.empty(0), np.empty((len(days), 0))
        offset = _offset(observed)

        def residuals(shifted: np.ndarray) -> np.ndarray:
            try:
                return np.log((np.maximum(self.curve(shifted - 1, days), 0) + offset) / (observed + offset))
            except (SimulationError, UndefinedError):
                return np.full(len(days), _FAILED)

        # A Latin hypercube. The scenario's own values are no start, so a recorded fit cannot steer the next one.
        random = np.random.default_rng(0)
        spread = np.column_stack([(random.permutation(starts - 1) + 0.5) / (starts - 1) for _ in range(size)])

        def descend(start: np.ndarray, steps: int) -> Any:
            return least_squares(residuals, start, bounds=(1, 2), diff_step=1e-5, ftol=1e-5, xtol=1e-7, max_nfev=steps)

        # Positions are shifted by 1 because SciPy's difference step is relative to them. Every start gets a short
        # descent, and the most promising a long one.
        trials = [descend(start + 1, 4 + 2 * size) for start in (np.full(size, 0.5), *spread)]
        best = descend(min(trials, key=lambda fit: fit.cost).x, 40 + 10 * size)
        if (best.fun == _FAILED).all():
            raise InputError("the ODE could not be solved from any start of the calibration; narrow the bounds")
        return best.x - 1, best.jac


def _offset(observed: np.ndarray) -> float:
    """Added before taking logarithms: half the smallest count if some days have none, and otherwise negligible."""
    return float(observed[observed > 0].min() * (0.5 if (observed == 0).any() else 1e-9))


def relative_error(model: np.ndarray, observed: np.ndarray) -> float:
    """The mean absolute error as a share of the observed value, over the days on which that is positive."""
    positive = observed > 0
    return float(np.abs(model[positive] / observed[positive] - 1).mean())


def fit_of(
    paper: Paper, name: str, series: Series | str, source_values: dict[str, str], thorough: bool = False
) -> xr.Dataset:
    """The scenario's calibration; if the series is missing, a dataset that says why."""
    scenario = paper.scenario(name)
    section = scenario.settings.calibrate
    assert section
    if isinstance(series, str):
        fit = xr.Dataset(attrs={"missing": series})
    else:
        fit = _calibrate(scenario, with_values(paper, source_values, [name]).scenario(name), series, thorough)
    return fit.assign_attrs(scenario=name, series=section.series, first_day=str(section.first), observe=section.observe)


def _calibrate(scenario: Scenario, source: Scenario, series: Series, thorough: bool = False) -> xr.Dataset:
    """Fit the scenario's free values, and then the free initial values alone with the parameters of `source`."""
    section = scenario.settings.calibrate
    assert section
    window = series.between(section.first, section.last)
    days, observed = np.array([(day - section.first).days for day in window.dates], float), np.array(window.values)
    cut = len(days) - max(1, round(len(days) / 5))
    if (observed[:cut] > 0).sum() < len(section.free) + 2 or not (observed[cut:] > 0).any():
        raise InputError(
            f"series '{section.series}' has {(observed > 0).sum()} positive values from {section.first} to "
            f"{section.last}: too few to fit {len(section.free)} values and test them on the last fifth"
        )
    states = {
        name: pair for name, pair in section.free.items() if scenario.table[scenario.element(name)[0]].kind == "state"
    }
    problems = (_Problem(scenario, section.observe, section.free), _Problem(source, section.observe, states))
    starts = _STARTS * (4 if thorough else 1)
    readings = [_reading(problem, list(section.free), days, observed, cut, starts) for problem in problems]
    logs = np.log(observed + _offset(observed))
    trend, forecast = (
        np.exp(np.polyval(np.polyfit(days[:n], logs[:n], 1), days)) - _offset(observed) for n in (len(days), cut)
    )
    fit = xr.concat(readings, "reading").assign_coords(reading=list(READINGS), free=list(section.free), day=days)
    fit = fit.assign(
        observed=("day", observed),
        bounds=(("free", "side"), list(section.free.values())),
        trend_error=relative_error(trend, observed),
        trend_held_out_error=relative_error(forecast[cut:], observed[cut:]),
    )
    vague = fit.free.values[fit.identified.sel(reading="calibrated").values == 0].tolist()
    warning = f"the data do not identify {', '.join(vague)}: other values fit as well, or the fit lies on a bound"
    return fit.assign_attrs(
        missing="",
        first_held_out_day=days[cut],
        left_out="\n".join(f"{day}: {reason}" for day, reason in window.left_out),
        warning=warning if vague else "",
    )


def _reading(
    problem: _Problem, names: list[str], days: np.ndarray, observed: np.ndarray, cut: int, starts: int
) -> xr.Dataset:
    position, jacobian = problem.solve(days, observed, starts)
    curve = problem.curve(position, days)
    forecast = problem.curve(problem.solve(days[:cut], observed[:cut], starts)[0], days)
    residual = np.log((np.maximum(curve, 0) + _offset(observed)) / (observed + _offset(observed)))
    values, nudged = problem.values(position), problem.values(position + 1e-6)
    spreads = dict(zip(values, _standard_errors(jacobian, residual), strict=True))
    errors = {name: spreads[name] * (nudged[name] - value) / 1e-6 for name, value in values.items()}
    inside = dict(zip(values, (position > 1e-3) & (position < 1 - 1e-3), strict=True))
    known = {name: inside[name] and errors[name] <= _VAGUE * abs(value) for name, value in values.items()}
    return xr.Dataset(
        {
            "value": ("free", [values[name] if name in values else problem.scenario.level(name) for name in names]),
            "standard_error": ("free", [errors.get(name, 0.0) for name in names]),
            "identified": ("free", np.array([known.get(name, True) for name in names], np.int8)),
            "fitted": ("day", curve),
            "forecast": ("day", forecast),
            "residual": ("day", residual),
            "error": relative_error(curve, observed),
            "held_out_error": relative_error(forecast[cut:], observed[cut:]),
        }
    )


def _standard_errors(jacobian: np.ndarray, residual: np.ndarray) -> np.ndarray:
    """Gauss-Newton errors of the positions, widened because neighbouring days' residuals are correlated."""
    days, size = jacobian.shape
    if not size:
        return np.empty(0)
    squares = max(residual @ residual, 1e-14)
    memory = min(max(residual[1:] @ residual[:-1] / squares, 0.0), 1 - 2 / days)
    variance = squares / (days - size) * (1 + memory) / (1 - memory)
    _, weights, directions = np.linalg.svd(jacobian, full_matrices=False)
    # Differences of the ODE's solution are good to about 1e-4, so a smaller weight is no different from zero.
    spread = np.where(weights > 1e-4 * weights[0], np.sqrt(variance) / np.maximum(weights, 1e-300), 10.0)
    return np.asarray(np.sqrt(((directions * spread[:, None]) ** 2).sum(axis=0)))
