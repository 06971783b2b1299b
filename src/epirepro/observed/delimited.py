"""Columns of numbers by time, from a CSV or TSV file or a workbook."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

from epirepro.errors import InputError
from epirepro.observed.columns import Columns, Days, Reading, Withheld, folded, only_numeric, position
from epirepro.observed.selection import how_to_choose, near_misses, selected
from epirepro.observed.time_columns import (
    SAMPLE,
    WHOLE,
    TimeColumns,
    calendar_columns,
    carried_down,
    months_down,
    part_of,
    time_columns,
)
from epirepro.observed.times import Times, read_times
from epirepro.observed.wide import turned, wide_header
from epirepro.text.cells import Row, is_total, is_uncalculated, plain, require_calculated, shown
from epirepro.text.lists import abridged
from epirepro.text.numbers import is_missing, is_number, is_suppressed, is_value, parse_numbers
from epirepro.text.periods import is_time, numbered, unit_named
from epirepro.text.table import read_table

MAX_COLUMNS = 1_000
MAX_COLUMNS_OF_TIMES = 20_000
_NO_TIME = re.compile(r"nat|\(?blank\)?|missing|undated|no date|pending|unk(?:nown)?|unbekannt|inconnue?|not \w+")
_SUBTOTAL = re.compile(r"\d{4} (?:total|summe|ergebnis)", re.IGNORECASE)


@dataclass
class _Body:
    """The rows of one series, each with a time, and what became of the others."""

    names: list[str]
    rows: list[Row]
    timed: TimeColumns
    #: The columns of `value` and then of the reading's `others`, if the layout fixes them.
    values: list[int] = field(default_factory=list)
    #: The columns that neither give the time nor chose the rows.
    others: list[int] = field(default_factory=list)
    undated: list[Row] = field(default_factory=list)
    totals: list[Row] = field(default_factory=list)
    #: The lines that `where` nearly chose, by their labels.
    near: dict[str, list[int]] = field(default_factory=dict)


def read_delimited(path: Path, reading: Reading) -> Columns:
    table = read_table(path, reading.encoding, reading.sheet)
    _refuse_wider(path, table.rows, MAX_COLUMNS_OF_TIMES)
    if wide := wide_header(table.rows[:SAMPLE]):
        heading, rows, near = turned(path, table.rows[wide[0]], table.rows[wide[0] + 1 :], wide[1], reading)
        body = _Body([heading], rows, {WHOLE: 0}, list(range(1, len(reading.others) + 2)), near=near)
    else:
        _refuse_wider(path, table.rows, MAX_COLUMNS)
        body = _running_down(path, table.rows, reading)
    usual_mark = "." if table.delimiter == "," else None
    times = read_times(path, body.names, body.rows, body.timed, reading, usual_mark)
    _refuse_duplicates(path, times, body)
    columns = body.values or _value_columns(path, body, reading)
    days = _numbers(path, times, body.rows, columns, reading.decimal, usual_mark)
    heading = " ".join(body.names[column] for column in body.timed.values()) if WHOLE in body.timed else ""
    skipped, warnings = _skipped(body, columns[0])
    warnings += [times.warning] if times.warning else []
    first_line = table.rows[wide[0]].line if wide else body.rows[0].line
    return Columns(
        days,
        times.unit,
        heading if times.are_written_dates else None,
        tuple(skipped),
        tuple(warnings),
        times.period,
        title=" ".join(row.cells[0] for row in table.rows[:SAMPLE] if row.line < first_line and len(row.cells) == 1),
        value_heading="" if wide else body.names[columns[0]],
    )


def _running_down(path: Path, every_row: Sequence[Row], reading: Reading) -> _Body:
    """The body of a table with a row for each time."""
    names, rows = _names_and_body(path, every_row, reading)
    names, rows = months_down(names, rows) or (names, rows)
    # A pivot table has a row such as "2020 Total" after each year.
    subtotals = {row.line: row for row in rows if _SUBTOTAL.fullmatch(row.cells[0])}
    rows = [row for row in rows if row.line not in subtotals] or rows
    timed = time_columns(path, names, rows, reading)
    for row in rows:
        for column in timed.values():
            require_calculated(path, row.line, row.cell(column))
    rows, remarks = _without_remarks(path, names, carried_down(rows, timed), timed)
    near = near_misses(path, names, rows, reading.where, lambda row: tuple(map(row.cell, timed.values())))
    rows, undated = _without_undated(selected(path, names, rows, reading.where), timed)
    spoken_for = {*timed.values(), *(position(path, name, names) for name in reading.where)}
    others = [column for column in range(len(names)) if column not in spoken_for]
    totals = [*subtotals.values(), *(row for row in remarks if any(map(is_total, row.cells)))]
    return _Body(names, rows, timed, [], others, undated, totals, near)


def _numbers(
    path: Path, times: Times, rows: list[Row], columns: list[int], stated_mark: str | None, usual_mark: str | None
) -> Days:
    """The cells of these columns at each time. The numbers must share one decimal mark."""

    def other_than_number(row: Row, column: int) -> Withheld | None:
        if column in row.merged and is_value(row.cell(column)):
            return Withheld("its cell is merged over several rows")
        return (
            Withheld(f"the count is suppressed ({shown(row.cell(column))})")
            if is_suppressed(row.cell(column))
            else None
        )

    def is_given(row: Row, column: int) -> bool:
        return not (is_missing(row.cell(column)) or other_than_number(row, column))

    cells = [(row.line, row.cell(column)) for row in rows for column in columns if is_given(row, column)]
    advice = "set `decimal: '.'` or `decimal: ','` for this series"
    numbers = iter(parse_numbers(path, cells, decimal=stated_mark, usual=usual_mark, advice=advice))
    return {
        time: [next(numbers) if is_given(row, column) else other_than_number(row, column) for column in columns]
        for time, row in zip(times.values, rows, strict=True)
    }


def _skipped(body: _Body, column: int) -> tuple[list[str], list[str]]:
    """An entry for the rows with a count that are not in the series, and a warning for those that may belong in it."""
    undated = [row for row in body.undated if is_value(row.cell(column))]
    entries = [f"line {row.line}: the count {row.cell(column)} has no time" for row in undated]
    warnings = [f"leaves out a count that has no time, on {_lines([row.line for row in undated])}"] if undated else []
    for label, lines in body.near.items():
        entries.append(f"{_lines(lines)}: the label {label} is not the one under `where`")
        warnings.append(f"leaves out {_lines(lines)}, whose label {label} may be meant as the one under `where`")
    entries += [f"line {row.line}: a row of totals" for row in body.totals]
    return entries, warnings


def _lines(lines: list[int]) -> str:
    return f"line {lines[0]}" if len(lines) == 1 else f"{len(lines):,} lines ({abridged(list(map(str, lines)), 5)})"


def _refuse_wider(path: Path, rows: Sequence[Row], limit: int) -> None:
    for row in rows:
        if len(row.cells) > limit:
            raise InputError(f"{path}:{row.line}: more than the limit of {limit:,} columns")


def _is_count(cell: str) -> bool:
    return is_number(cell) or is_uncalculated(cell)


def _is_data(row: Row) -> bool:
    timed = [is_time(cell) for cell in row.cells]
    return any(timed) and any(_is_count(cell) for cell, is_date in zip(row.cells, timed, strict=True) if not is_date)


def _names_and_body(path: Path, rows: Sequence[Row], reading: Reading) -> tuple[list[str], list[Row]]:
    """Find the header: the last row of names above the first row with a time and a number."""
    top, known = rows[:SAMPLE], reading.value or next(iter(reading.time_names), None)
    first = next((index for index, row in enumerate(top) if _is_data(row)), None)
    numeric = next((index for index, row in enumerate(top) if sum(map(is_number, row.cells)) > 1), None)
    if numeric is not None and (first is None or first > numeric):  # numbered times; a note below may hold a date
        for index in reversed(range(numeric)):
            if _heads_numbers(top[index], top[numeric], reading):
                return list(rows[index].cells), list(rows[index + 1 :])
    above = [(index, row) for index, row in enumerate(top[:first]) if len(row.cells) > 1]
    headers = [index for index, row in above if known and folded(known) in map(folded, row.cells)]
    headers = headers or [
        index
        for index, row in above
        if not any(is_number(cell) or is_time(cell) for cell in row.cells) and not _is_units(row)
    ]
    if headers and headers[-1] + 1 < len(rows):
        return list(rows[headers[-1]].cells), list(rows[headers[-1] + 1 :])
    if first is None and reading.time_names:
        first = numeric
    if first is None:
        raise InputError(
            f"{path}: no row with a date (such as 2020-03-25) and a number among the first {SAMPLE}; "
            "days or weeks that are numbered need a heading such as `day` or `week`"
        )
    # No header. Rows above that are more than a title stay, so that a mistyped first date is reported.
    start = next(index for index, row in enumerate(top) if len(row.cells) > 1 or is_time(row.cells[0]))
    return [f"column {number + 1}" for number in range(len(rows[first].cells))], list(rows[start:])


def _is_units(row: Row) -> bool:
    return all(is_missing(cell) or cell[0] in "([" for cell in row.cells)


def _heads_numbers(header: Row, data: Row, reading: Reading) -> bool:
    """Whether the row names a column of day or week numbers. A row of units, such as `(days)`, does not."""
    return len(header.cells) >= len(data.cells) and any(
        (unit_named(name) or folded(name) in map(folded, reading.time_names or ["date"]))
        and name[0] not in "(["
        and numbered(data.cell(column))
        for column, name in enumerate(header.cells)
    )


def _without_remarks(
    path: Path, names: Sequence[str], rows: list[Row], timed: TimeColumns
) -> tuple[list[Row], list[Row]]:
    """The rows of data, and the remarks under the header and at the end."""
    remarks = []
    while len(rows) > 1 and _is_remark(rows[-1], timed):
        remarks.append(rows.pop())
    if len(rows) > 1 and _is_remark(rows[0], timed):
        remarks.append(rows.pop(0))
    for row in rows:
        if len(row.cells) > len(names):
            raise InputError(
                f"{path}:{row.line}: {len(row.cells)} cells, but the table has {len(names)} columns; "
                "name every column, and put quotation marks around a cell that holds the separator"
            )
    return rows, remarks[::-1]


def _is_remark(row: Row, timed: TimeColumns) -> bool:
    """Whether it is a row of totals, units or notes."""
    if any(is_time(row.cell(column)) for column in timed.values()):
        return False
    is_source = bool(re.match(r"[^\W\d]+: ", row.cells[0]))  # "Source: a journal, 1978" may split off a number
    has_count = any(map(is_number, row.cells)) or any(map(is_value, row.cells[1:]))
    return is_source or not (row.cells[0][:1].isdecimal() or has_count) or any(map(is_total, row.cells))


def _without_undated(rows: list[Row], timed: TimeColumns) -> tuple[list[Row], list[Row]]:
    """The rows that have a time, and the others.

    Any cell without a digit means no time in the first and the last rows. In between it must say so, as `NA` does,
    since an empty or a mistyped one may stand for a time.
    """
    unit, column = list(timed.items())[-1]

    def lacks_time(row: Row) -> bool:
        return not re.search(r"\d", row.cell(column)) and part_of(row.cell(column), unit) is None

    dated = [index for index, row in enumerate(rows) if not lacks_time(row)]
    if not dated:
        return rows, []
    kept: list[Row] = []
    undated: list[Row] = []
    for index, row in enumerate(rows):
        says_so = bool(cell := row.cell(column)) and (is_missing(cell) or _NO_TIME.fullmatch(plain(cell)))
        (undated if says_so or not dated[0] <= index <= dated[-1] else kept).append(row)
    return kept, undated


def _value_columns(path: Path, body: _Body, reading: Reading) -> list[int]:
    """The columns of `value`, by default the only one of numbers, and then of the reading's `others`."""
    if reading.value is None:
        counted = [k for k in body.others if any(_is_count(row.cell(k)) for row in body.rows)]
        calendar = calendar_columns(body.names, body.rows)
        numeric = [body.names[k] for k in [k for k in counted if k not in calendar] or counted]
        # R and pandas write row numbers under an empty heading.
        reading = replace(reading, value=only_numeric(path, [name for name in numeric if name] or numeric))
    assert reading.value is not None
    columns = [position(path, name, body.names) for name in (reading.value, *reading.others)]
    if timed := set(columns) & set(body.timed.values()):
        raise InputError(f"{path}: the column '{body.names[min(timed)]}' holds the dates, not numbers")
    return columns


def _refuse_duplicates(path: Path, times: Times, body: _Body) -> None:
    """Raise if two rows have one time, with what tells them apart: a label, or a part of the time that is not read."""
    first_rows: dict[object, Row] = {}
    for time, row in zip(times.values, body.rows, strict=True):
        if first_rows.setdefault(time, row) is row:
            continue
        rivals = [other for when, other in zip(times.values, body.rows, strict=True) if when == time]
        calendar = [column for column in calendar_columns(body.names, body.rows) if column in body.others]
        advice = how_to_choose(body.names, rivals, [column for column in body.others if column not in calendar])
        if unread := [body.names[column] for column in calendar if len({own.cell(column) for own in rivals}) > 1]:
            advice = f"'{unread[0]}' is part of the time too, so list all its parts, as in `date_column: [year, week]`"
        elif times.unit == "year" and advice and not how_to_choose(body.names, rivals, _worded(body, rivals)):
            advice = (
                "if a column numbers the weeks, months or quarters of each year, list both under `date_column` and set "
                "`period`; for other parts of a year, write each one's last day as a date"
            )
        advice = advice or "add up rows that count different cases, and delete one that repeats another"
        cause = f"{times.unit or 'the date'} {time} is already on line {first_rows[time].line}"
        raise InputError(f"{path}:{row.line}: {cause}; {advice}")


def _worded(body: _Body, rows: Sequence[Row]) -> list[int]:
    """The columns, besides the time, in which none of these rows has a number."""
    return [column for column in body.others if not any(is_number(row.cell(column)) for row in rows)]
