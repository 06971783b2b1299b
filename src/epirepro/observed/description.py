"""What is fitted, in words: how many reports there are, and which interval the first one covers."""

from collections.abc import Iterator
from datetime import date, timedelta

import numpy as np

from epirepro.observed.observation import observed_of
from epirepro.observed.reports import MOMENT, Observed
from epirepro.observed.retrieve import find
from epirepro.observed.sources import series_at
from epirepro.paper.paper import Paper
from epirepro.text.dates import month_name

#: The shortest and the longest interval, in days, that each word stands for.
_PERIODS = {"daily": (1, 1), "weekly": (7, 7), "monthly": (28, 31), "quarterly": (89, 92), "yearly": (365, 366)}


def coverage(observed: Observed) -> str:
    """A clause such as "16 weekly totals; the first covers 2 to 8 March 2020"."""
    count, first = len(observed.reports), observed.reports[0]
    if observed.measure == "level":
        when = _in_words(observed.origin + timedelta(first.day)) if observed.origin else observed.label(first.day)
        return f"{count:,} values; the first is that of {when}"
    lengths = np.round([report.length for report in observed.reports], 2)
    period = next(
        (f"{word} " for word, (low, high) in _PERIODS.items() if low <= min(lengths) <= max(lengths) <= high), ""
    )
    start, end = first.pieces[0][0], first.day
    if observed.origin is None:
        stretch = f"{observed.label(start)} to {observed.label(end).split()[-1]}"
    else:
        days = (round(start) + 1, round(end)) if end - start > 1 - MOMENT else (np.ceil(end), np.ceil(end))
        stretch = _stretch(*(observed.origin + timedelta(day) for day in days))
    return f"{count:,} {period}totals; the first covers {stretch}"


def left_out(observed: Observed) -> list[str]:
    """An entry for each value or row that is not fitted, with its reason."""
    return [*(f"{observed.label(day)}: {reason}" for day, reason in sorted(observed.left_out)), *observed.skipped]


def described_series(paper: Paper, name: str) -> Iterator[str]:
    """Lines on each series that the scenario is fitted to. One that is not on this machine is not downloaded."""
    scenario = paper.scenario(name)
    for observation in scenario.settings.calibrate.observe if scenario.settings.calibrate else []:
        section = paper.document.series[observation.series]
        path = find(section.file, [paper.folder])
        if path is None:
            yield f"series {observation.series}: {section.file} is not at hand, so it was not read"
            continue
        observed = observed_of(scenario, observation, series_at(path, section), paper.document.time_unit)
        yield f"series {observation.series}: {coverage(observed)}"
        yield from (f"  left out, {entry}" for entry in left_out(observed))
        yield from (f"  warning: {warning}" for warning in observed.warnings)


def _in_words(day: date) -> str:
    return f"{day.day} {month_name(day.month)} {day.year}"


def _stretch(first: date, last: date) -> str:
    """The days from one date to another, with a shared month or year said once."""
    if first == last:
        return _in_words(last)
    start = _in_words(first).split()
    shared = 0 if first.year != last.year else 1 if first.month != last.month else 2
    return f"{' '.join(start[: len(start) - shared])} to {_in_words(last)}"
