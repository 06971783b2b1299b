"""The times for which a table has no row. In a tally of a line list, they are those without a case."""

import math
from collections.abc import Callable
from dataclasses import replace
from itertools import count, pairwise, takewhile

from epirepro.errors import InputError
from epirepro.observed.columns import Time, ordinal
from epirepro.observed.dating import GAP, finest_spacing
from epirepro.observed.series import Series
from epirepro.text.cells import MAX_ROWS

#: A time without a row may well have had no case if a count beside it is at most this.
_FEW = 10


def with_zeros(series: Series, is_wanted: Callable[[Time], bool]) -> Series:
    """The series with a count of zero for every absent time: between its rows, and beyond them while wanted.

    A running total stays as it was.
    """
    times = series.times
    spacing, absent = finest_spacing(times), _absent_between(series)
    for end, direction in ((times[0], -1), (times[-1], 1)):
        beyond = (spacing.after(end, direction * steps) for steps in takewhile(lambda n: n <= MAX_ROWS, count(1)))
        absent += takewhile(is_wanted, beyond)
    given = dict(zip(series.dates, series.values, strict=True))
    dates, values, total = sorted([*given, *absent]), [], 0.0
    for time in dates:
        total = given.get(time, total if series.cumulative else 0.0)
        values.append(total)
    return replace(series, dates=tuple(dates), values=tuple(values))


def possible_zeros(series: Series) -> int:
    """How many times have no row, if the series has no zero and some of them lie beside small counts; else 0."""
    if series.cumulative or not series.values or min(series.values) == 0:
        return 0
    values, step = dict(zip(series.dates, series.values, strict=True)), finest_spacing(series.times).length
    gaps = [pair for pair in pairwise(series.times) if ordinal(pair[1]) - ordinal(pair[0]) > GAP * step]
    if not any(values.get(time, math.inf) <= _FEW for pair in gaps for time in pair):
        return 0
    return sum(round((ordinal(later) - ordinal(earlier)) / step) - 1 for earlier, later in gaps)


def _absent_between(series: Series) -> list[Time]:
    """The times between the first row and the last, at the series' own step, that have no row."""
    times = series.times
    spacing, absent = finest_spacing(times), []
    if ordinal(times[-1]) - ordinal(times[0]) > MAX_ROWS * spacing.length:
        raise InputError(f"with `absent: zero` a series would have more than the limit of {MAX_ROWS:,} rows")
    for earlier, later in pairwise(times):
        steps = 1
        while ordinal(later) - ordinal(time := spacing.after(earlier, steps)) > spacing.length / 2:
            absent.append(time)
            steps += 1
    return absent
