"""Dated columns from a CSV or TSV file."""

from collections.abc import Sequence
from datetime import date
from pathlib import Path

from epirepro.errors import InputError, suggestion
from epirepro.observed.columns import Days, folded, only_numeric, position
from epirepro.text.dates import parse_dates, readings
from epirepro.text.numbers import is_missing, is_number, parse_numbers
from epirepro.text.table import Row, is_total, read_table

MAX_COLUMNS = 1_000
_SAMPLE = 50  # rows that decide what a column holds


def read_delimited(
    path: Path,
    value: str | None,
    others: Sequence[str],
    *,
    date_column: str | None,
    date_order: str | None,
    decimal: str | None,
    encoding: str | None,
) -> Days:
    """The column `value` and then the columns `others`, by day."""
    table = read_table(path, encoding)
    for row in table.rows:
        if len(row.cells) > MAX_COLUMNS:
            raise InputError(f"{path}:{row.line}: more than the limit of {MAX_COLUMNS:,} columns")
    names, rows = _names_and_body(path, table.rows, value or date_column)
    dated = position(path, date_column, names) if date_column else _date_column(path, names, rows)
    while len(rows) > 1 and _is_remark(rows[-1], dated):
        rows.pop()
    if len(rows) > 1 and _is_remark(rows[0], dated):
        del rows[0]
    for row in rows:
        if len(row.cells) > len(names):
            raise InputError(
                f"{path}:{row.line}: {len(row.cells)} cells, but the table has {len(names)} columns; "
                "name every column, and put quotation marks around a cell that holds the separator"
            )
    if value is None:
        numeric = [
            name
            for index, name in enumerate(names)
            if index != dated and any(is_number(row.cell(index)) for row in rows)
        ]
        # R and pandas write row numbers under an empty heading.
        value = only_numeric(path, [name for name in numeric if name] or numeric)
    columns = [position(path, name, names) for name in (value, *others)]
    if dated in columns:
        raise InputError(f"{path}: the column '{names[dated]}' holds the dates, not numbers")

    dates = parse_dates(path, [(row.line, row.cell(dated)) for row in rows], date_order)
    _refuse_duplicates(path, dates, rows)
    cells = [(row.line, row.cell(column)) for row in rows for column in columns if not is_missing(row.cell(column))]
    advice = "set `decimal: '.'` or `decimal: ','` for this series"
    usual = "." if table.delimiter == "," else None
    numbers = iter(parse_numbers(path, cells, decimal=decimal, usual=usual, advice=advice))
    return {
        day: [None if is_missing(row.cell(column)) else next(numbers) for column in columns]
        for day, row in zip(dates, rows, strict=True)
    }


def _is_data(row: Row) -> bool:
    dated = [bool(readings(cell)) for cell in row.cells]
    return any(dated) and any(is_number(cell) for cell, is_date in zip(row.cells, dated, strict=True) if not is_date)


def _names_and_body(path: Path, rows: Sequence[Row], known: str | None) -> tuple[list[str], list[Row]]:
    """Find the header: the last row of names above the first row with a date and a number."""
    top = rows[:_SAMPLE]
    first = next((index for index, row in enumerate(top) if _is_data(row)), None)
    above = [(index, row) for index, row in enumerate(top[:first]) if len(row.cells) > 1]
    headers = [index for index, row in above if known and folded(known) in map(folded, row.cells)]
    headers = headers or [
        index for index, row in above if not any(is_number(cell) or readings(cell) for cell in row.cells)
    ]
    if headers and headers[-1] + 1 < len(rows):
        return list(rows[headers[-1]].cells), list(rows[headers[-1] + 1 :])
    if first is None:
        raise InputError(f"{path}: no row with a date (such as 2020-03-25) and a number among the first {_SAMPLE}")
    # No header. Rows above that are more than a title stay, so that a mistyped first date is reported.
    start = next(index for index, row in enumerate(top) if len(row.cells) > 1 or readings(row.cells[0]))
    return [f"column {number + 1}" for number in range(len(rows[first].cells))], list(rows[start:])


def _date_column(path: Path, names: Sequence[str], rows: Sequence[Row]) -> int:
    counts = [sum(bool(readings(row.cell(index))) for row in rows[:_SAMPLE]) for index in range(len(names))]
    dated = [index for index, count in enumerate(counts) if 2 * count > max(counts)]
    called_date = [index for index, name in enumerate(names) if folded(name) == "date"]
    if len(dated) != 1 and len(called_date) == 1:
        return called_date[0]
    # A count such as 20200325 looks like a date, so a column with separators goes first.
    dated = [index for index in dated if not is_number(rows[0].cell(index))] or dated
    if not dated:
        raise InputError(f"{path}:{rows[0].line}: no column holds dates; write them like 2020-03-25")
    if len(dated) > 1:
        choices = suggestion("", [names[index] for index in dated])
        raise InputError(f"{path}: several columns hold dates; set `date_column` for this series{choices}")
    return dated[0]


def _is_remark(row: Row, dated: int) -> bool:
    """A row of totals, units or notes."""
    if readings(row.cell(dated)):
        return False
    is_note = not row.cells[0][:1].isdecimal() and not any(map(is_number, row.cells))
    return is_note or any(map(is_total, row.cells))


def _refuse_duplicates(path: Path, dates: Sequence[date], rows: Sequence[Row]) -> None:
    lines: dict[date, int] = {}
    for day, row in zip(dates, rows, strict=True):
        if lines.setdefault(day, row.line) != row.line:
            raise InputError(f"{path}:{row.line}: the date {day} is already on line {lines[day]}; keep one row a day")
