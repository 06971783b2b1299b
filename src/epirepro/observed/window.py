"""The window of a calibration on a series' own times: where each time lies in it, and what it is called there."""

import math
from collections.abc import Callable
from datetime import date, timedelta

from epirepro.errors import InputError
from epirepro.observed.dating import intervals, usual_spacing
from epirepro.observed.reports import Observed
from epirepro.observed.series import Series, are_calendar_years
from epirepro.paper.schema.observed import Calibration, Numbered, days_per
from epirepro.text.periods import unit_named

#: From the `ordinal` of one of a series' times to days from the window's start.
Clock = Callable[[float], float]


def set_window(observed: Observed, calibration: Calibration, series: Series, time_unit: str) -> Clock:
    """Give `observed` the window's length and the names of its days, and return the series' clock."""
    first, last = calibration.first, calibration.last
    unit = (unit_named(time_unit) or "day") if series.unit == "time" else series.unit
    if series.unit == "time" and unit != "year" and are_calendar_years(series.dates):
        observed.warn(f"has times that look like years, and were read as {unit}s; if they are, set `period: year`")
    length = days_per(time_unit if series.unit == "time" else series.unit)
    if isinstance(first, Numbered) and isinstance(last, Numbered):
        return _in_numbers(observed, first, last, series, length, time_unit)
    assert isinstance(first, date) and isinstance(last, date)
    observed.origin, observed.window = first, (last - first).days
    observed.label = lambda day: str(first + timedelta(math.ceil(round(day, 6))))
    if not series.unit:
        return lambda time: time - first.toordinal()
    if unit == "year" and are_calendar_years(series.dates):
        # A whole year is dated by its end, whereas 2020.0 among decimal years is the start of 2020.
        later = 1 if all(time == int(time) for time in series.times) else 0
        return lambda time: _ordinal_of_year(time + later) - first.toordinal()
    return _from_the_first_row(observed, series, length)


def _in_numbers(
    observed: Observed, first: Numbered, last: Numbered, series: Series, length: float, time_unit: str
) -> Clock:
    """The clock where `from` and `to` are numbers, and one of the series' own is `length` days."""
    if not series.unit:
        before = intervals(series.times, series.dated_by, usual_spacing(series.times))[0][0]
        example = date.fromordinal(int(before)) if observed.section.total_of else series.dates[0]
        raise InputError(
            f"series '{observed.section.series}' has dates, so write `from` and `to` as dates, such as {example}"
        )
    written = days_per(first.unit) if first.unit else length
    origin, observed.window = first.number * written, (last.number - first.number) * written
    observed.label = lambda day: f"{series.unit} {round((day + origin) / length, 6):.10g}"
    observed.numbering = (series.unit, length, origin / length)
    if not first.unit and written != days_per(time_unit):
        observed.warn(
            f"counts {series.unit}s, and so do `from` and `to`; write `from: {series.unit} {first.number}` "
            f"and `to: {series.unit} {last.number}`, so that the default t_end is the window"
        )
    return lambda time: time * length - origin


def _from_the_first_row(observed: Observed, series: Series, length: float) -> Clock:
    """The clock for numbered times in a window of dates, which is taken to start with the first row's interval."""
    times, zero = series.times, series.times[0]
    if observed.section.total_of and not series.cumulative:
        zero = intervals(times, series.dated_by, usual_spacing(times))[0][0]
    advice = "write `from` and `to` as numbers"
    if series.unit in ("day", "week"):
        which = "date" if series.unit == "day" else "first day" if series.dated_by == "start" else "last day"
        advice = f"set `first_date` for the series to that {series.unit}'s {which}, or {advice}"
    taken = observed.label((times[0] - zero) * length)
    observed.warn(f"numbers its times, so {series.label(times[0])} was taken to be {taken}; {advice}")
    return lambda time: (time - zero) * length


def _ordinal_of_year(years: float) -> float:
    """The ordinal of a decimal year. That of 2020.0 is the end of 31 December 2019."""
    year = math.floor(years)
    start, end = (date(own, 1, 1).toordinal() - 1 for own in (year, year + 1))
    return start + (years - year) * (end - start)
