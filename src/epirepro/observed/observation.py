"""From a series and what a paper file says that it measures, to the values that are fitted."""

from collections.abc import Iterable
from contextlib import suppress
from itertools import compress

import numpy as np

from epirepro.errors import InputError
from epirepro.observed.absent import possible_zeros, with_zeros
from epirepro.observed.columns import Time, ordinal
from epirepro.observed.dating import GAP, intervals, spacing_of, usual_spacing
from epirepro.observed.error_models import Errors
from epirepro.observed.patterns import Rows
from epirepro.observed.reports import MOMENT, Observed, set_reports
from epirepro.observed.series import Series
from epirepro.observed.window import Clock, set_window
from epirepro.paper.scenario import Scenario
from epirepro.paper.schema.observed import Observation

#: A flow is sought among this many parameters, so that a contact matrix does not make the search slow.
_MOST_PARAMETERS = 50


def observed_of(scenario: Scenario, section: Observation, series: Series, time_unit: str) -> Observed:
    calibration = scenario.settings.calibrate
    assert calibration
    observed = Observed(section, str, skipped=series.skipped)
    for warning in series.warnings:
        observed.warn(warning)
    clock = set_window(observed, calibration, series, time_unit)
    held = f"{series.label(series.dates[0])} to {series.label(series.dates[-1])}"
    # Errors pile up in a running total, so only its increases are independent (King et al. 2015).
    are_increases = series.cumulative and bool(section.total_of or section.errors in ("poisson", "negative_binomial"))
    observed.measure = "total" if section.total_of else "increase" if are_increases else "level"
    is_flow = section.value is not None and _is_flow(scenario, section.expression)

    rows = _rows_in_window(observed, _with_absent_times(observed, series, clock), clock, are_increases)
    if len(rows.days):
        set_reports(observed, rows, are_increases, is_flow)
    if not (observed.values > 0).any():
        raise InputError(
            f"series '{section.series}' has 0 positive values from {calibration.first} to {calibration.last}: "
            f"too few to fit; its file runs from {held}"
        )
    _choose_errors(observed)
    _advise(observed, series, is_flow)
    return observed


def _is_inside(observed: Observed, days: np.ndarray | float) -> np.ndarray:
    return np.asarray((days >= -MOMENT) & (days <= observed.window + MOMENT))


def _with_absent_times(observed: Observed, series: Series, clock: Clock) -> Series:
    """The series with zeros for its absent times, if the file says so. If it says nothing, a warning may."""

    def is_wanted(time: Time) -> bool:
        return bool(_is_inside(observed, clock(ordinal(time))))

    if series.absent == "zero":
        filled = with_zeros(series, is_wanted)
        if filled.times[-1] > series.times[-1]:
            observed.warn(f"ends at {series.label(series.times[-1])}, and by `absent: zero` has no case after that")
        return filled
    inside = list(filter(is_wanted, series.times))
    if not series.absent and inside and (count := possible_zeros(series.between(inside[0], inside[-1]))):
        observed.warn(
            f"has no zeros, and no row for {count:,} of its times, which were read as not reported; "
            "set `absent: zero` if they had no case, as in a tally of a line list, and otherwise `absent: missing`"
        )
    return series


def _rows_in_window(observed: Observed, series: Series, clock: Clock, are_increases: bool) -> Rows:
    """The values in the window with their own intervals, in days. The faulty ones there are listed in `observed`."""

    def in_days(ordinals: Iterable[float]) -> np.ndarray:
        return np.round([clock(time) for time in ordinals], 9)

    times, is_level = series.times, observed.measure == "level"
    ordinals = [ordinal(time) for time in times]
    inside = _is_inside(observed, in_days(ordinals))
    is_given = np.isin(ordinals, [ordinal(time) for time in series.dates])
    # A withheld count keeps its place in the spacing. Other faulty rows may be days without a report.
    is_withheld = np.isin(ordinals, [ordinal(time) for time in series.withheld])
    spacing = usual_spacing(list(compress(times, inside & (is_given | is_withheld))))
    known_spacing = None if is_level else spacing_of(series.period, times)
    spacing = known_spacing or spacing
    starts, ends = map(in_days, intervals(times, "end" if is_level else series.dated_by, spacing))
    observed.step = usual_spacing(ends[_is_inside(observed, ends) & (is_given | is_withheld)].tolist()).length
    if is_level:
        starts = ends - observed.step
    for day, (_, reason) in zip(ends[~is_given], series.left_out, strict=True):
        if _is_inside(observed, day):
            observed.left_out.append((day, reason))
    if withheld := int((is_withheld & _is_inside(observed, ends)).sum()):
        observed.warn(
            f"withholds {withheld:,} of its counts; leaving them out biases the fit if they are the small ones"
        )

    # Where most periods have no row, no size can show that a report holds a gap's cases.
    is_sparse = known_spacing is not None and observed.step > GAP * known_spacing.length
    is_exact = np.append(bool(known_spacing) or series.dated_by == "start", is_withheld[:-1]) | is_sparse
    rows = Rows(starts[is_given], ends[is_given], np.array(series.values), is_exact[is_given])
    if are_increases:
        rows = Rows(rows.days[:-1], rows.days[1:], np.diff(rows.values), np.zeros(len(rows.days) - 1, bool))
    return rows.only(_is_inside(observed, rows.days))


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
    if series.dating_doubt and observed.measure in ("total", "increase"):
        observed.warn(series.dating_doubt)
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
