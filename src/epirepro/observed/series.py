"""An observed series, with its faulty days left out and listed."""

import calendar
import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from datetime import date, timedelta
from decimal import Decimal
from pathlib import Path
from typing import Any

from epirepro.errors import InputError
from epirepro.observed.columns import Columns, Days, Reading, Time, Withheld, folded
from epirepro.observed.couchdb import read_view
from epirepro.observed.dating import dating_of, gaps_between, spacing_of
from epirepro.observed.delimited import read_delimited
from epirepro.observed.faults import out_of_order

#: The fields that are stored as they are, and those that are lists of texts.
_PLAIN, _TEXTS = ("unit", "cumulative", "dated_by", "dating_doubt", "absent", "period"), ("skipped", "warnings")


@dataclass(frozen=True)
class Series:
    dates: tuple[Time, ...]  # sorted and unique; days may be missing
    values: tuple[float, ...]
    left_out: tuple[tuple[Time, str], ...]  # faulty days with the reason; never interpolated
    #: What the times count, such as `week` or the model's own `time`, if they are numbers.
    unit: str = ""
    cumulative: bool = False
    #: What a total's time is of its interval: its `start`, its `end`, or any day of its `month`.
    dated_by: str = "end"
    #: A warning for a fit to totals, if the table leaves that open.
    dating_doubt: str = ""
    #: What the paper file says that a time without a row means: `missing`, `zero`, or nothing.
    absent: str = ""
    #: The `week`, `month` or the like that each date stands for, where that is known.
    period: str = field(default="", compare=False)
    #: The times among `left_out` that have cases of their own, which no later report makes up for.
    withheld: tuple[Time, ...] = ()
    #: The rows with a count that are not in the series at any time, each with its line and the reason.
    skipped: tuple[str, ...] = field(default=(), compare=False)
    warnings: tuple[str, ...] = ()

    def label(self, time: Time) -> str:
        return f"{self.unit} {time:.10g}" if self.unit else str(time)

    @property
    def times(self) -> list[Time]:
        """The time of every row, the faulty ones included."""
        return sorted([*self.dates, *(time for time, _ in self.left_out)])

    def between(self, first: Time, last: Time) -> "Series":
        """The part from `first` to `last`, both included. It may be empty."""
        inside = [index for index, day in enumerate(self.dates) if first <= day <= last]
        return replace(
            self,
            dates=tuple(self.dates[index] for index in inside),
            values=tuple(self.values[index] for index in inside),
            left_out=tuple((day, reason) for day, reason in self.left_out if first <= day <= last),
        )

    def to_json(self) -> dict[str, Any]:
        write: Callable[[Time], Any] = (lambda number: number) if self.unit else date.isoformat
        return {
            "dates": [write(day) for day in self.dates],
            "values": list(self.values),
            "left_out": [[write(day), reason] for day, reason in self.left_out],
            "withheld": [write(day) for day in self.withheld],
            "dated_by_start": self.dated_by == "start",
            **{key: getattr(self, key) for key in (*_PLAIN, *_TEXTS)},
        }

    @classmethod
    def from_json(cls, stored: dict[str, Any]) -> "Series":
        """Read what any release stored. The earlier ones have fewer keys."""
        read: Callable[[Any], Time] = (lambda number: number) if stored.get("unit") else date.fromisoformat
        others: dict[str, Any] = {"dated_by": "start" if stored.get("dated_by_start") else "end"}
        others |= {key: stored[key] for key in _PLAIN if key in stored}
        others |= {key: tuple(stored.get(key, ())) for key in _TEXTS}
        return cls(
            tuple(map(read, stored["dates"])),
            tuple(map(float, stored["values"])),
            tuple((read(day), reason) for day, reason in stored["left_out"]),
            withheld=tuple(map(read, stored.get("withheld", ()))),
            **others,
        )


def read_series(path: Path, **options: Any) -> Series:
    """The column `value` minus the columns `subtract`, from CSV, TSV, a workbook or a CouchDB view in a ``.json`` file.

    The options are the fields of `Reading`. A day is left out if a number is missing or withheld, the result is
    negative or a `cumulative` column is out of order.
    """
    reading = Reading(**options)
    if path.suffix.lower() != ".json":
        columns = read_delimited(path, reading)
    elif reading.where or reading.sheet:
        raise InputError(f"{path}: `where` and `sheet` are for tables; choose a measure of a view with `value`")
    else:
        columns = Columns(read_view(path, reading.value, reading.others, reading.encoding), heading="")
    is_flagged = any(name.casefold() in ("true", "yes") for name in reading.cumulative)
    is_named = bool(reading.rising) and (not reading.value or folded(reading.value) in map(folded, reading.rising))
    is_cumulative = is_flagged or (is_named and not reading.subtract)
    dated_by, doubt = _dating(columns, reading, is_cumulative)
    if reading.first_date:
        columns = _dated(path, columns, reading.first_date)
    series = Series((), (), (), columns.unit, is_cumulative, dated_by, doubt, reading.absent or "")
    period, period_doubt = _period(columns, reading)
    series = replace(series, period=period, dating_doubt=doubt or period_doubt)
    series = replace(series, skipped=columns.skipped, warnings=columns.warnings)
    series = _screen(series, columns.days, [reading.value, *reading.others], 1 + len(reading.subtract))
    if not series.dates:
        day, reason = series.left_out[0]
        raise InputError(f"{path}: every day is faulty, starting with {series.label(day)}: {reason}")
    return series


def are_calendar_years(times: Sequence[Time]) -> bool:
    """Whether numbered times lie among the years that a table of cases may name."""
    return min(times) >= 1000 and max(times) <= 2200


def _dating(columns: Columns, reading: Reading, is_cumulative: bool) -> tuple[str, str]:
    """What each time is of its total's interval, and any doubt. A named week, month or year is its own interval."""
    times = sorted(columns.days)
    if columns.heading is not None:
        return dating_of(columns, reading, is_cumulative)
    are_years = columns.unit in ("year", "time") and are_calendar_years(times)
    are_whole = bool(columns.unit) and all(time == int(time) for time in times)
    if not columns.unit or (columns.unit == "year" and are_years and are_whole):
        return "end", ""
    if reading.dated_by:
        return reading.dated_by, ""
    advice = "; set `dated_by: start` if they are starts, and otherwise `dated_by: end`"
    if are_years and not are_whole:
        return "end", f"has decimal years, each of which was taken as the end of its interval{advice}"
    if columns.unit == "week" and reading.first_date and reading.first_date.weekday() == calendar.MONDAY:
        return "end", f"has weeks that `first_date` dates by their Mondays, which were taken as their ends{advice}"
    return "end", ""


def _period(columns: Columns, reading: Reading) -> tuple[str, str]:
    """The period that each date stands for, and any doubt. Labels that skip evenly may stand for several each."""
    days = sorted(columns.days)
    if columns.unit or not columns.period or reading.period:
        return "" if columns.unit else reading.period or "", ""
    own = spacing_of(columns.period, days)
    steps = {round(gap / own.length) for gap in gaps_between(days)} if own else set()
    if len(steps) != 1 or steps == {1}:
        return columns.period, ""
    return "", (
        f"names one {columns.period} in {steps.pop()}, and each total was taken to cover all since the last; "
        f"set `period: {columns.period}` if it covers that {columns.period} alone"
    )


def _dated(path: Path, columns: Columns, first: date) -> Columns:
    """The numbered days or weeks as dates from `first` on. A table of dates may only have its first one repeated."""
    start = min(columns.days)
    if start == first:
        return columns
    if columns.unit not in ("day", "week") or any((time - start) % 1 for time in columns.days):
        own = "" if columns.unit else f"; this one starts on {start}"
        raise InputError(f"{path}: `first_date` is for a table that numbers its days or weeks in whole steps{own}")
    length = 7 if columns.unit == "week" else 1
    days = {first + timedelta((time - start) * length): cells for time, cells in columns.days.items()}
    return replace(columns, days=days, unit="")


def _screen(empty: Series, days: Days, names: Sequence[str | None], terms: int) -> Series:
    """The first `terms` columns make the result, and the others are cumulative."""
    results: dict[Time, float] = {}
    complete: dict[Time, list[float]] = {}
    left_out: dict[Time, str] = {}
    withheld = []
    for day, cells in sorted(days.items()):
        if reasons := [cell.reason for cell in cells if isinstance(cell, Withheld)]:
            left_out[day] = reasons[0]
            withheld.append(day)
            continue
        if None in cells:
            name = names[cells.index(None)]
            left_out[day] = f"no value for '{name}'" if name else "no value"
            continue
        numbers = [cell for cell in cells if isinstance(cell, float)]
        result = _difference(numbers[:terms])
        if result < 0:
            left_out[day] = f"the result is negative ({result:,.15g})"
        elif math.isinf(result):
            left_out[day] = "the result is too large for a floating-point number"
        else:
            results[day], complete[day] = result, numbers
    rising = [(f"'{names[column]}'", column) for column in range(terms, len(names))]
    for name, column in [*rising, *([("value", -1)] if empty.cumulative else [])]:
        totals = [results[day] if column < 0 else numbers[column] for day, numbers in complete.items()]
        for day, reason in out_of_order(list(complete), totals, empty.label).items():
            left_out[day] = f"the cumulative {name} {reason}"
            del results[day], complete[day]
    series = replace(empty, dates=tuple(results), values=tuple(results.values()))
    return replace(series, left_out=tuple(sorted(left_out.items())), withheld=tuple(withheld))


def _difference(numbers: Sequence[float]) -> float:
    """Subtract in decimal, since in binary 0.3 - 0.1 - 0.2 is negative and would lose the day."""
    first, *rest = (Decimal(repr(number)) for number in numbers)
    return float(first - sum(rest))
