"""From a series and what a paper file says that it measures, to the values that are fitted."""

from collections.abc import Callable
from contextlib import suppress
from datetime import date, timedelta

import numpy as np

from epirepro.errors import InputError
from epirepro.observed import patterns
from epirepro.observed.columns import day_number
from epirepro.observed.error_models import Errors
from epirepro.observed.reports import Observed, set_reports
from epirepro.observed.series import Series
from epirepro.paper.scenario import Scenario
from epirepro.paper.schema.observed import Calibration, Numbered, Observation, days_per

#: A flow is sought among this many parameters, so that a contact matrix does not make the search slow.
_MOST_PARAMETERS = 50


def observed_of(scenario: Scenario, section: Observation, series: Series, time_unit: str) -> Observed:
    calibration = scenario.settings.calibrate
    assert calibration
    observed = Observed(section, str)
    to_days, span = _clock(observed, calibration, series, time_unit)
    days, values = np.array([to_days(day) for day in series.dates]), np.array(series.values)
    observed.window = span
    observed.step = patterns.usual_interval(days[(days >= 0) & (days <= span)])
    observed.left_out = [(to_days(day), why) for day, why in series.left_out if 0 <= to_days(day) <= span]
    is_flow = section.value is not None and _is_flow(scenario, section.expression)
    if series.cumulative and (section.total_of or section.errors in ("poisson", "negative_binomial")):
        # Errors pile up in a running total, so only its increases are independent (King et al. 2015).
        observed.measure = "total" if section.total_of else "increase"
        before, days, values = days[:-1], days[1:], np.diff(values)
    else:
        observed.measure, before = "total" if section.total_of else "level", None
        if section.total_of and series.dated_by_start:
            lengths = np.append(np.diff(days), observed.step)  # months differ, and a gap is no longer interval
            days = days - 1 + np.where(lengths > 1.5 * observed.step, observed.step, lengths)
    inside = (days >= 0) & (days <= span)
    if inside.any():
        set_reports(observed, days[inside], values[inside], None if before is None else before[inside][0], is_flow)
    if not (observed.values > 0).any():
        held = f"{series.label(series.dates[0])} to {series.label(series.dates[-1])}"
        raise InputError(
            f"series '{section.series}' has 0 positive values from {calibration.first} to {calibration.last}: "
            f"too few to fit; its file runs from {held}"
        )
    _choose_errors(observed)
    _advise(observed, series, is_flow)
    return observed


def _clock(
    observed: Observed, calibration: Calibration, series: Series, time_unit: str
) -> tuple[Callable[[date], float], float]:
    """How to turn the series' times into days, and the days in the window. It also sets how days are named."""
    first, last, name = calibration.first, calibration.last, observed.section.series
    length = days_per(time_unit if series.unit == "time" else series.unit)
    if isinstance(first, Numbered) and isinstance(last, Numbered):
        if not series.unit:
            raise InputError(f"series '{name}' has dates, so write `from` and `to` as dates, such as {series.dates[0]}")
        written = days_per(first.unit) if first.unit else length
        origin, span = first.number * written, (last.number - first.number) * written
        observed.label = lambda day: f"{series.unit} {(day + origin) / length:g}"
        observed.numbering = (series.unit, length, origin / length)
        if not first.unit and written != days_per(time_unit):
            observed.warn(
                f"counts {series.unit}s, and so do `from` and `to`; write `from: {series.unit} {first.number}` "
                f"and `to: {series.unit} {last.number}`, so that the default t_end is the window"
            )
        return lambda day: day_number(day) * length - origin, span
    assert isinstance(first, date) and isinstance(last, date)
    observed.label = lambda day: str(first + timedelta(day))
    if not series.unit:
        return lambda day: float((day - first).days), (last - first).days
    earliest = min([series.dates[0], *(day for day, _ in series.left_out)])
    is_total = observed.section.total_of and not series.cumulative
    shift = patterns.usual_interval(np.array([*map(day_number, series.dates)])) * length if is_total else 0.0
    observed.warn(
        f"numbers its times, so {series.label(earliest)} was taken to be {observed.label(shift)}; "
        "set `first_date` for the series, or write `from` and `to` as numbers"
    )
    return lambda day: (day - earliest).days * length + shift, (last - first).days


def _is_flow(scenario: Scenario, expression: str) -> bool:
    """Whether the expression is a fixed multiple of what some parameter adds to some equation, as new cases are."""
    random = np.random.default_rng(0)
    names = [scenario.spelling(element) for element in scenario.free_parameters()[:_MOST_PARAMETERS]]
    states = {name: random.uniform(1, 2, 4) for name in scenario.structure.names}
    for name in names:
        scenario = scenario.scaled([name], random.uniform(0.5, 1, 4))

    def drift(changed: Scenario) -> np.ndarray:
        rates = changed.structure.coefficients(changed.scope(states, 0.0))[0]
        return np.array([np.broadcast_to(rate, 4) for rate in rates])

    with np.errstate(all="ignore"), suppress(InputError):  # what cannot be evaluated there is no flow
        value, base = scenario.evaluate(expression, scenario.scope(states, 0.0)), drift(scenario)
        for name in names:
            ratios = (drift(scenario.scaled([name], 2.0)) - base) / value
            if (np.ptp(ratios, axis=1) < 1e-5 * np.abs(ratios[:, 0])).any():
                return True
    return False


def _choose_errors(observed: Observed) -> None:
    values, name = observed.values, observed.section.errors
    is_whole, has_zeros = bool((values == np.round(values)).all()), bool((values == 0).any())
    observed.stated = name is not None and not observed.has_cycle
    if name is None:
        name = "negative_binomial" if is_whole and (has_zeros or observed.measure != "level") else "lognormal"
    elif name == "lognormal" and has_zeros:
        observed.stated = False
        observed.warn("has zeros, which lognormal errors cannot give; for counts use `errors: negative_binomial`")
    elif name != "lognormal" and not is_whole:
        observed.stated = False
        observed.warn(f"has fractions, which `{name}` counts cannot; for rates or averages use `errors: lognormal`")
    observed.errors = Errors.named(name, values)


def _advise(observed: Observed, series: Series, is_flow: bool) -> None:
    """Name what is probably meant where the file's words are followed as they stand."""
    section, rises = observed.section, np.diff(observed.values)
    if is_flow and observed.measure == "level" and observed.step > 1:
        observed.warn(
            f"has one value every {observed.step:g} days, and was set beside the rate '{section.expression}' on each "
            f"date. If the values are totals, that is {observed.step / 2:g} days late and biases the fit: write "
            f"`observe: {{series: {section.series}, total_of: RATE}}`, with the rate per unit of time"
        )
    elif series.cumulative and observed.measure == "level":
        observed.warn(
            "is a running total, whose errors are not independent, so the intervals may be too narrow; "
            "`total_of` or `errors: negative_binomial` fits its increases"
        )
    elif section.total_of and not series.cumulative and len(rises) >= 10 and rises.min() >= 0:
        observed.warn("never falls; if it is a running total, set `cumulative: true` for the series")
