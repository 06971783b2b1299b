"""Which columns of a table hold its times: one, or a year with a week or month, or a year, a month and a day."""

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise
from pathlib import Path

from epirepro.errors import InputError, suggestion
from epirepro.observed.columns import Reading, folded, position
from epirepro.text.cells import Row, is_total, is_uncalculated, plain
from epirepro.text.dates import month_number, readings
from epirepro.text.numbers import is_number
from epirepro.text.periods import are_seasons, is_time, numbered, unit_named

#: The column of each part of a time, the largest first. A time that is whole in one column has the one key WHOLE.
TimeColumns = dict[str, int]
WHOLE = ""
SAMPLE = 50  # rows that decide what a column holds
_RANGES = {"year": (1500, 2200), "quarter": (1, 4), "month": (1, 12), "week": (1, 53), "day": (1, 366)}
_FORMS = (
    ("year", "month", "day"),
    ("year", "week"),
    ("year", "month"),
    ("year", "quarter"),
    ("year", "day"),
    ("month", "day"),
)
#: A heading such as `cases per day` names a unit of time, and holds no times.
_COUNTS = re.compile(r"per\b|per_|/|case|count|new", re.IGNORECASE)
_JULY = 7
#: A table with this many columns named after months has its months across.
_FEWEST_MONTHS = 4


def time_columns(path: Path, names: Sequence[str], rows: Sequence[Row], reading: Reading) -> TimeColumns:
    """The columns that the series names, or else those that the cells and their headings show.

    A column of days, weeks or months takes along the larger parts beside it, if it starts anew with them.
    """
    stated = [position(path, name, names) for name in reading.time_names]
    if len(stated) > 1:
        return _as_listed(path, names, stated, reading.period)
    parts, candidates = _parts(names, rows[:SAMPLE]), stated or _candidates(names, rows[:SAMPLE])
    if "day" in parts and parts["day"] in candidates:
        larger: TimeColumns = {unit: parts[unit] for unit in ("year", "month") if unit in parts}
        could_be_either = len(candidates) == 1 or not {"year", "month"} <= larger.keys()
        if larger and _is_part_of_a_date(carried_down(rows, parts), larger, parts["day"], could_be_either):
            return larger | {"day": parts["day"]}
    for larger_unit in ("quarter", "month"):  # beside a smaller unit it only says which that falls in
        candidates = [column for column in candidates if column != parts.get(larger_unit)] or candidates
    candidates = candidates or [parts[unit] for unit in ("month", "year") if unit in parts][:1]
    column = _only(path, names, rows, candidates)
    unit = reading.period or (numbered(rows[0].cell(column)) or (0, None))[1] or unit_named(names[column])
    if (
        unit in ("week", "month", "quarter")
        and parts.get("year", column) != column
        and _holds(rows[:SAMPLE], column, unit)
    ):
        return {"year": parts["year"], unit: column}
    return {WHOLE: column}


def part_of(cell: str, unit: str) -> int | None:
    """The year, month, week or day that a cell gives, by its number or a month's name."""
    if found := numbered(cell):
        return int(found[0]) if found[0] == int(found[0]) else None
    return month_number(plain(cell).rstrip(".")) if unit == "month" else None


def months_down(names: Sequence[str], rows: Sequence[Row]) -> tuple[list[str], list[Row]] | None:
    """A table with a row for each year and a column for each month, as one with a row for each month; else None."""
    months = [column for column, name in enumerate(names) if part_of(name, "month") and not numbered(name)]
    labels = [column for column in range(len(names)) if column not in months and not is_total(names[column])]
    if len(months) < _FEWEST_MONTHS or not labels or not _holds(rows[:SAMPLE], labels[-1], "year"):
        return None
    long = [
        Row(row.line, (*map(row.cell, labels), names[month], row.cell(month)))
        for row in rows
        if numbered(row.cell(labels[-1]))
        for month in months
    ]
    return [*(names[column] for column in labels[:-1]), "year", "month", "value"], long


def carried_down(rows: Sequence[Row], columns: TimeColumns) -> list[Row]:
    """The rows with each empty year or month taken from the row above, where the smallest part is given."""
    *larger, smallest = columns.values()
    filled: list[Row] = []
    for row in rows:
        empty = [column for column in larger if not row.cell(column)]
        if empty and filled and part_of(row.cell(smallest), "month") is not None:
            width = max(len(row.cells), max(empty) + 1)
            row = replace(row, cells=tuple((filled[-1] if k in empty else row).cell(k) for k in range(width)))
        filled.append(row)
    return filled


def calendar_columns(names: Sequence[str], rows: Sequence[Row]) -> list[int]:
    """The columns that hold a year, month, week or day, whether or not they are read."""
    return list(_parts(names, rows[:SAMPLE]).values())


def _as_listed(path: Path, names: Sequence[str], columns: list[int], period: str | None) -> TimeColumns:
    """Give each listed column its part: by the headings, or else in the order year, month or week, day."""
    units = [unit_named(names[column]) or "" for column in columns]
    if not all(units) and (len(columns) == 3 or period):
        units = ["year", "month", "day"] if len(columns) == 3 else ["year", period or ""]
    for form in _FORMS:
        if sorted(form) == sorted(units):
            return {unit: columns[units.index(unit)] for unit in form}
    forms = ", ".join(f"[{', '.join(form)}]" for form in _FORMS)
    raise InputError(
        f"{path}: a list under `date_column` must be one of {forms}; if the headings of two columns do not say "
        "which, put the year first and set `period`"
    )


def _parts(names: Sequence[str], sample: Sequence[Row]) -> TimeColumns:
    """The first column for each part of a date whose heading names it and whose cells fit it."""
    found: TimeColumns = {}
    for unit in _RANGES:
        for column, name in enumerate(names):
            if unit_named(name) == unit and not _COUNTS.search(name) and _holds(sample, column, unit):
                found.setdefault(unit, column)
    return found


def _holds(sample: Sequence[Row], column: int, unit: str) -> bool:
    """Whether most of the column's filled cells are in the range of this part of a date."""
    low, high = _RANGES[unit]
    parts = [part_of(row.cell(column), unit) for row in sample if row.cell(column)]
    return 2 * sum(part is not None and low <= part <= high for part in parts) > len(parts)


def _is_part_of_a_date(rows: Sequence[Row], larger: TimeColumns, day: int, could_be_either: bool) -> bool:
    """Whether the days start anew with each month or year, and do not count on through the whole table.

    Within one month both readings give the same intervals. The days then count on if the table `could_be_either`.
    """
    days: dict[tuple[int | None, ...], list[int]] = defaultdict(list)
    for row in rows:
        period = tuple(part_of(row.cell(column), unit) for unit, column in larger.items())
        number = part_of(row.cell(day), "day")
        if number is not None and None not in period:
            days[period].append(number)
    periods = sorted(days)
    if "year" not in larger and (12,) in days and (1,) in days:  # the new year comes after the old
        periods.sort(key=lambda period: (period[0] or 0) < _JULY)
    steps = [min(days[later]) - max(days[earlier]) for earlier, later in pairwise(periods)]
    starts_anew, counts_on = any(step <= 0 for step in steps), 1 in steps
    return starts_anew or not (could_be_either or counts_on)


def _candidates(names: Sequence[str], sample: Sequence[Row]) -> list[int]:
    """The columns that may be the times: of dates, or else of weeks and months, or else numbered under a unit."""
    seasons = [k for k in range(len(names)) if are_seasons([row.cell(k) for row in sample if row.cell(k)])]
    for test in (readings, is_time):  # a date goes before the week that it falls in
        counts = [sum(bool(test(row.cell(k))) for row in sample) * (k not in seasons) for k in range(len(names))]
        timed = [index for index, count in enumerate(counts) if 2 * count > max(counts)]
        if 2 * max(counts) >= len(sample) or (timed and not any(map(unit_named, names))):
            # A count such as 20200325 looks like a date, so a column with separators goes first.
            timed = [index for index in timed if not is_number(sample[0].cell(index))] or timed
            break
    else:
        units = {
            index: unit_named(name)
            for index, name in enumerate(names)
            if any(numbered(row.cell(index)) or is_uncalculated(row.cell(index)) for row in sample)
        }
        timed = [index for index, unit in units.items() if unit not in (None, "year")] or timed
        timed = [index for index in timed if not _COUNTS.search(names[index])] or timed
        years = [index for index, unit in units.items() if unit == "year" and not _COUNTS.search(names[index])]
        if "month" not in _parts(names, sample):
            timed = timed or years
    timed = timed or (seasons if "month" not in _parts(names, sample) else [])
    called_date = [index for index, name in enumerate(names) if folded(name) == "date"]
    return called_date if len(timed) != 1 and len(called_date) == 1 else timed


def _only(path: Path, names: Sequence[str], rows: Sequence[Row], candidates: list[int]) -> int:
    if not candidates:
        raise InputError(
            f"{path}:{rows[0].line}: no column holds dates such as 2020-03-25; if one counts days or weeks, set "
            f"`date_column` and `period` for this series{suggestion('', names)}"
        )
    if len(candidates) > 1:
        choices = suggestion("", [names[index] for index in candidates])
        raise InputError(
            f"{path}: several columns hold dates; set `date_column` for this series to the one that gives the whole "
            f"time, or to a list such as [year, month, day]{choices}"
        )
    return candidates[0]
