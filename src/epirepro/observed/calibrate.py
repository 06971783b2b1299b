"""Fit the deterministic model to its series by maximum likelihood, and gather what a fit's file holds."""

import json
from collections.abc import Mapping, Sequence
from dataclasses import fields, replace
from typing import Any

import numpy as np
import xarray as xr

from epirepro.errors import InputError
from epirepro.observed.derived import derived_intervals
from epirepro.observed.description import coverage, left_out
from epirepro.observed.error_models import Errors
from epirepro.observed.fit import Residuals
from epirepro.observed.forecast import forecast_of, relative_error, trend_of
from epirepro.observed.intervals import Uncertainty
from epirepro.observed.observation import observed_of
from epirepro.observed.optimum import Optimum, maximum, polished
from epirepro.observed.problem import Problem
from epirepro.observed.reports import Observed
from epirepro.observed.residuals import Check, checked
from epirepro.observed.series import Series
from epirepro.paper.loading import with_values
from epirepro.paper.paper import Paper
from epirepro.paper.scenario import Scenario
from epirepro.paper.schema.observed import days_per
from epirepro.text.periods import days_in

READINGS = ("calibrated", "source")
_STARTS = 4
#: A value is not identified if its standard error, or a quarter of its interval, is more than this share of it.
_VAGUE = 0.5
#: Before a fit is rejected, a bound that holds a value is moved out by this factor.
_WIDER = 10.0


def fit_of(
    paper: Paper,
    name: str,
    series: Mapping[str, Series | str] | Series | str,
    source_values: dict[str, str],
    thorough: bool = False,
) -> xr.Dataset:
    """The scenario's calibration, from its one series or all by name; if one is missing, a dataset that says why."""
    scenario, time_unit = paper.scenario(name), paper.document.time_unit
    section = scenario.settings.calibrate
    assert section
    found = [series[key] for key in section.series_names] if isinstance(series, Mapping) else [series]
    if missing := [reason for reason in found if isinstance(reason, str)]:
        fit = xr.Dataset(attrs={"missing": " ".join(dict.fromkeys(missing))})
    else:
        pairs = zip(section.observe, (one for one in found if isinstance(one, Series)), strict=True)
        observed = [observed_of(scenario, observation, one, time_unit) for observation, one in pairs]
        problem = Problem(scenario, section.free, observed, days_per(time_unit))
        source = with_values(paper, source_values, [name]).scenario(name)
        fit = _calibrate(problem, source, _STARTS * (4 if thorough else 1), time_unit)
    return fit.assign_attrs(
        scenario=name,
        series=", ".join(section.series_names),
        first_day=str(section.first),
        observe=", ".join(observation.expression for observation in section.observe),
    )


def _calibrate(problem: Problem, source: Scenario, starts: int, time_unit: str) -> xr.Dataset:
    """Fit the free values, and then the free initial values alone with the parameters of `source`."""
    scenario, observed, names = problem.scenario, problem.observed, list(problem.bounds)
    _refuse_too_few(problem)
    days = np.concatenate([series.days for series in observed])
    cut = np.sort(days)[-max(1, round(len(days) / 5))]
    states = {n: pair for n, pair in problem.bounds.items() if scenario.table[scenario.element(n)[0]].kind == "state"}
    own, uncertainty = _reading(problem, names, cut, starts)
    is_same = states == problem.bounds
    other = own if is_same else _reading(replace(problem, scenario=source, bounds=states), names, cut, starts)[0]
    fit = xr.concat([own, other], "reading").assign_coords(
        reading=list(READINGS), free=names, day=days, series=[series.section.series for series in observed]
    )
    ends = np.array([uncertainty.of_position(index) for index in range(len(names))])
    interval = np.array([list(problem.values(side).values()) for side in ends.T]).T
    is_closed = (
        (ends[:, 0] > 1e-3) & (ends[:, 1] < 1 - 1e-3) & (np.ptp(interval, axis=1) <= 4 * _VAGUE * abs(own.value))
    )
    fit.identified[0] &= np.asarray(is_closed, np.int8)
    derived = dict(derived_intervals(uncertainty, ends))
    trend, forecast = (np.concatenate([trend_of(series, until) for series in observed]) for until in (np.inf, cut))
    fit = fit.assign_coords(derived=np.array(list(derived), str)).assign(
        observed=("day", problem.data),
        series_index=("day", np.repeat(np.arange(len(observed)), [len(series.reports) for series in observed])),
        days_covered=("day", [0.0 if s.measure == "level" else r.length for s in observed for r in s.reports]),
        bounds=(("free", "side"), list(problem.bounds.values())),
        interval=(("free", "side"), interval),
        derived_value=("derived", np.array([value for value, _ in derived.values()], float)),
        derived_interval=(("derived", "side"), np.reshape([pair for _, pair in derived.values()], (-1, 2))),
        trend_error=relative_error(trend, problem.data),
        trend_held_out_error=relative_error(forecast[days >= cut], problem.data[days >= cut]),
    )
    return fit.assign_attrs(
        missing="",
        first_held_out_day=cut,
        window_days=observed[0].window,
        days_per_time_unit=problem.unit,
        observations=json.dumps([_described(series) for series in observed]),
        left_out=_left_out(observed),
        warning=_warning(observed, fit.free.values[fit.identified.values[0] == 0].tolist(), time_unit),
    )


def _warning(observed: Sequence[Observed], vague: list[str], time_unit: str) -> str:
    warnings = [warning for series in observed for warning in series.warnings]
    if vague:
        warnings.append(
            f"the data do not identify {', '.join(vague)}: other values fit as well, or the fit lies on a bound"
        )
    if time_unit and not days_in(time_unit):
        warnings.append(f"time_unit '{time_unit}' is not hours, days, weeks, months or years, so the fit counts days")
    return ". ".join([*warnings[:1], *(text[0].upper() + text[1:] for text in warnings[1:])])


def _left_out(observed: Sequence[Observed]) -> str:
    """One line for each value that was not fitted, with its reason."""
    lines = []
    for series in observed:
        lead = f"{series.section.series}, " if len(observed) > 1 else ""
        lines += [lead + entry for entry in left_out(series)]
    return "\n".join(lines)


def _refuse_too_few(problem: Problem) -> None:
    section, size = problem.scenario.settings.calibrate, len(problem.bounds)
    assert section
    for series in problem.observed:
        positive = int((series.values > 0).sum())
        if len(series.reports) < 3 or (problem.data > 0).sum() < size + 2 * len(problem.observed):
            raise InputError(
                f"series '{series.section.series}' has {positive} positive values from {section.first} to "
                f"{section.last}: too few to fit {size} values" + "".join(f"; {text}" for text in series.warnings)
            )


def _described(series: Observed) -> dict[str, Any]:
    """What a note or the report says about a series."""
    count = len(series.reports)
    interval = float(np.median(np.diff(series.days)))
    noun = {1: "days", 7: "weeks", 30: "months", 31: "months"}.get(round(interval) if interval >= 1 else 0, "reports")
    is_even = series.measure == "level" or np.ptp([report.length for report in series.reports]) <= interval / 9
    return {
        "series": series.section.series,
        "measure": series.measure,
        "errors": series.errors.name,
        "reports": f"{count:,} {noun if is_even else 'reports'}",
        "coverage": coverage(series),
        "step": series.step,
        "numbering": series.numbering,
    }


def _best(problem: Problem, starts: int) -> tuple[Optimum, Check, list[bool]]:
    """The fit, its check, and for each series whether its rejection survives more starts and wider bounds."""
    optimum = maximum(problem, starts)
    check = checked(optimum)
    if problem.bounds and any(evidence.fails for evidence in check.series):
        other = maximum(problem, 2 * starts)
        if other.log_likelihood > optimum.log_likelihood + 1:
            optimum, check = other, checked(other)
    firm = [evidence.fails for evidence in check.series]
    if any(firm) and optimum.on_bound.any():
        bounds = dict(problem.bounds)
        for (name, (low, high)), at, held in zip(
            problem.bounds.items(), optimum.position, optimum.on_bound, strict=True
        ):
            if held and at < 0.5:
                bounds[name] = (low / _WIDER if low > 0 else low * _WIDER, high)
            elif held:
                bounds[name] = (low, high * _WIDER if high > 0 else high / _WIDER)
        wider = replace(problem, bounds=bounds)
        moved = polished(Optimum(wider, wider.position(problem.values(optimum.position)), optimum.errors))
        firm = [was and evidence.fails for was, evidence in zip(firm, checked(moved).series, strict=True)]
    return optimum, check, firm


def _reading(problem: Problem, names: list[str], cut: float, starts: int) -> tuple[xr.Dataset, Uncertainty]:
    optimum, check, firm = _best(problem, starts)
    uncertainty, position = Uncertainty(optimum, check), optimum.position
    values, nudged = problem.values(position), problem.values(position + 1e-6)
    spreads = dict(zip(values, np.sqrt(uncertainty.variance(np.eye(len(values)))), strict=True))
    errors = {name: spreads[name] * (nudged[name] - value) / 1e-6 for name, value in values.items()}
    held = dict(zip(values, optimum.on_bound, strict=True))
    known = {name: not held[name] and errors[name] <= _VAGUE * abs(value) for name, value in values.items()}
    late = np.concatenate([series.days for series in problem.observed]) >= cut
    forecast, band = forecast_of(problem, cut, starts)
    covered = (band[late, 0] <= problem.data[late]) & (problem.data[late] <= band[late, 1])
    logs = [(Errors.named("lognormal", problem.data[rows]), rows) for rows in problem.rows]
    variables: dict[str, Any] = {
        "value": ("free", [values[name] if name in values else problem.scenario.level(name) for name in names]),
        "standard_error": ("free", [errors.get(name, 0.0) for name in names]),
        "identified": ("free", np.array([known.get(name, True) for name in names], np.int8)),
        "on_bound": ("free", np.array([held.get(name, False) for name in names], np.int8)),
        "fitted": ("day", optimum.means),
        "band": (("day", "side"), uncertainty.band(optimum)),
        "forecast": ("day", forecast),
        "residual": (
            "day",
            np.concatenate([np.log(e.size(optimum.means[r]) / e.size(problem.data[r])) for e, r in logs]),
        ),
        "deviance_residual": ("day", optimum.residuals),
        "error": relative_error(optimum.means, problem.data),
        "held_out_error": relative_error(forecast[late], problem.data[late]),
        "held_out_coverage": covered.mean() if np.isfinite(forecast).all() else np.nan,
        "dispersion": ("series", [errors.dispersion for errors in optimum.errors]),
        "rejected": ("series", np.array(firm, np.int8)),
    }
    for field in fields(Residuals):
        variables[field.name] = ("series", [float(getattr(evidence, field.name)) for evidence in check.series])
    return xr.Dataset(variables), uncertainty
