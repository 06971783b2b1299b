"""The reports that are fitted: reporting patterns undone, and each change named for the user."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from datetime import date
from typing import Literal

import numpy as np

from epirepro.observed import patterns
from epirepro.observed.dating import WEEKDAYS
from epirepro.observed.error_models import Errors
from epirepro.observed.patterns import Report, Rows
from epirepro.paper.schema.observed import Observation

#: What a report measures: the expression on its day; its integral, where it is an amount in each of the series'
#: own intervals; its integral, where it is a rate; or its increase.
Measure = Literal["level", "sum", "total", "increase"]
#: Times that differ by less than this many days are one.
MOMENT = 1e-6
#: With fewer weeks than this, their sums are too few to fit.
_FEWEST_WEEKS = 6
_AS_REPORTED = "`as_reported: true` under `observe` fits the values as they stand"


@dataclass
class Observed:
    """One series in a fit. Times are in days from the window's start."""

    section: Observation
    label: Callable[[float], str]
    measure: Measure = "level"
    #: The series' own interval, before any reports were joined.
    step: float = 1.0
    reports: list[Report] = field(default_factory=list)
    errors: Errors = field(default_factory=lambda: Errors("lognormal", 0.0))
    #: Whether the file names errors that the values can have. A claim may be contradicted by those only.
    stated: bool = False
    #: Where the window is in numbers: what they count, the days in one, and the number at the start.
    numbering: tuple[str, float, float] | None = None
    #: Where the window is in dates: the one whose end is time 0.
    origin: date | None = None
    window: float = 0.0
    has_cycle: bool = False
    left_out: list[tuple[float, str]] = field(default_factory=list)
    #: The rows that are left out and have no time in the series.
    skipped: tuple[str, ...] = ()
    warnings: list[str] = field(default_factory=list)

    @property
    def days(self) -> np.ndarray:
        return np.array([report.day for report in self.reports])

    @property
    def values(self) -> np.ndarray:
        return np.array([report.value for report in self.reports])

    def warn(self, text: str) -> None:
        self.warnings.append(f"series '{self.section.series}' {text}")


def set_reports(observed: Observed, rows: Rows, are_increases: bool, is_flow: bool) -> None:
    """Turn the rows into the reports that are fitted.

    If they `are_increases` of a running total, they leave no gaps.
    """
    adjust, adds_up = not observed.section.as_reported, observed.measure != "level" or is_flow
    silent = _silences(observed, rows.days, rows.values) if adjust else np.zeros(len(rows.days), bool)
    first_start, after_silence = rows.starts[0], np.append(False, silent[:-1])[~silent]
    rows = rows.only(~silent)
    days, values = rows.days, rows.values

    def starting(starts: np.ndarray) -> list[Report]:
        return [Report(value, ((a, b),)) for value, a, b in zip(values, starts, days, strict=True)]

    reports = starting(rows.starts)
    if are_increases or (observed.measure == "total" and not adjust):
        reports = starting(np.where(rows.is_exact, rows.starts, np.append(first_start, days[:-1])))
    elif adjust and adds_up:
        longer, gaps, carried = patterns.covering(rows, after_silence, observed.measure == "total")
        # The file calls a flow a level, and one or two large values are too little to overrule it.
        if observed.measure == "total" or silent.any() or carried.sum() > 2:
            reports = longer
            _describe_gaps(observed, days, gaps, carried)
    elif silent.any():
        observed.warn("was fitted without those zeros; if each value counts the cases since the last, use `total_of`")
    if adjust and adds_up and len(reports) > 4:
        reports = _without_spikes(observed, _without_cycle(observed, reports))
    if observed.measure == "level" and any(report.length > observed.step + MOMENT for report in reports):
        observed.measure = "sum"
    for report in reports:
        if observed.measure == "level" or report.pieces[0][0] >= -MOMENT:
            observed.reports.append(report)
        else:
            when = observed.label(report.pieces[0][0])
            observed.left_out.append((report.day, f"its interval starts before `from`, at the end of {when}"))


def _silences(observed: Observed, days: np.ndarray, values: np.ndarray) -> np.ndarray:
    """Which zeros mean that nothing was reported."""
    weekdays = patterns.silent_weekdays(days, values) if observed.step == 1 else []
    silent = np.isin(days % 7, weekdays)
    if len(weekdays) == 6:
        day = _weekday(observed, next(iter(set(range(7)) - set(weekdays))))
        observed.warn(f"has a week's total on one day ({day}) and zeros on the other six; {_AS_REPORTED}")
    elif weekdays:
        named = [_weekday(observed, weekday) for weekday in weekdays]
        pattern = "weekend zeros" if set(named) <= {"Saturday", "Sunday"} else "zeros that recur each week"
        observed.warn(f"has {pattern} ({', '.join(named)}), which were read as days without a report; {_AS_REPORTED}")
    others = np.flatnonzero(~silent)
    runs = [others[run] for run in patterns.silent_runs(values[others])]
    for run in runs:
        silent[run] = True
        observed.left_out += [(day, "a zero among large counts, read as no report") for day in days[run]]
    if runs:
        when = _some(observed.label(days[run[0]]) for run in runs)
        observed.warn(f"has a backlog or a pause: zeros among large counts from {when}; {_AS_REPORTED}")
    return silent


def _describe_gaps(observed: Observed, days: np.ndarray, gaps: np.ndarray, carried: np.ndarray) -> None:
    for which, reading in ((carried, "also hold the gap's cases"), (gaps & ~carried, "hold their own interval only")):
        if which.any():
            when = _some(map(observed.label, days[which]))
            observed.warn(f"has gaps before {when}; by their size those reports {reading}, and were fitted so")


def _without_cycle(observed: Observed, reports: list[Report]) -> list[Report]:
    weekday = patterns.weekly_cycle(reports) if observed.step == 1 else None
    if weekday is None:
        return reports
    weeks = patterns.in_weeks(reports, weekday)
    if len(weeks) < _FEWEST_WEEKS:
        observed.warn(f"has a weekly reporting cycle, which is not in the model; fit {_FEWEST_WEEKS} weeks or more")
        observed.has_cycle = True
        return reports
    ending = _weekday(observed, weekday)
    observed.warn(f"has a weekly reporting cycle, so it was summed over whole weeks to each {ending}; {_AS_REPORTED}")
    return weeks


def _without_spikes(observed: Observed, reports: list[Report]) -> list[Report]:
    for run in reversed(list(patterns.spikes(reports))):
        spike = reports[run[-1]]
        if len(run) > 1:
            done = f"summed with the low reports from {observed.label(reports[run[0]].day)}"
            reports[run.start : run.stop] = [patterns.joined(reports[run.start : run.stop])]
        else:
            done = "left out, since its cases belong to unknown days"
            observed.left_out.append((spike.day, "a backlog, far above its neighbours"))
            del reports[run[0]]
        observed.warn(f"has a backlog of {spike.value:,.15g} on {observed.label(spike.day)}, {done}; {_AS_REPORTED}")
    return reports


def _weekday(observed: Observed, weekday: int) -> str:
    label = observed.label(weekday)
    return WEEKDAYS[date.fromisoformat(label).weekday()] if label[0].isdecimal() else f"{label} of each seven"


def _some(labels: Iterable[str]) -> str:
    every = list(labels)
    return ", ".join(every[:3]) + (f" and {len(every) - 3} more" if len(every) > 3 else "")
