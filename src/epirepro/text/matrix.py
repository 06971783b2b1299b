"""A matrix, row or column of numbers from a delimited file or a workbook, without its title and labels."""

import re
from collections.abc import Sequence
from itertools import pairwise
from pathlib import Path

from epirepro.errors import InputError
from epirepro.text.cells import Row, is_total, shown
from epirepro.text.numbers import is_missing, is_number, parse_numbers
from epirepro.text.table import read_table

MAX_CELLS = 1_000_000

# 0-4, 75+, 5 to 9 years, and 5-Sep, which is what a spreadsheet makes of 5-9.
_AGE_BAND = re.compile(r"\d+ ?(?:\+|(?:[-–_ ]|to) ?\d+|[- ]?[^\W\d]{3}|y\b).*")
_LABEL_HEADING = re.compile(r"(?:age|age.?(?:group|band|class)|group|class|index|id|label|#)", re.IGNORECASE)


def read_matrix(path: Path, encoding: str | None = None, sheet: str | None = None) -> list[list[float]]:
    """The numbers in the file, row by row, in the shape they have there."""
    table = read_table(path, encoding, sheet)
    if sum(len(row.cells) for row in table.rows) > MAX_CELLS:
        raise InputError(f"{path}: more than the limit of {MAX_CELLS:,} cells")
    header, rows = _header_and_body(path, table.rows)
    if len(rows) > 1 and any(map(is_total, rows[-1].cells)):
        rows.pop()
    width = _common_width(path, header, rows)
    first = 1 if width > 1 and _has_row_labels(header, rows) else 0
    if table.delimiter == ",":
        _refuse_split_decimals(path, header, rows)
    columns = list(range(first, width))
    if header and len(columns) > 1:
        columns = _without_totals_and_notes(header, rows, columns)
        _refuse_other_order(path, header, rows, columns)
    cells = [(row.line, row.cells[column]) for row in rows for column in columns]
    usual = _usual_decimal_mark(table.delimiter, cells, is_matrix=min(len(columns), len(rows)) > 1)
    advice = "save the numbers without thousands separators, or give one of them a fourth decimal"
    numbers = parse_numbers(path, cells, usual=usual, advice=advice)
    return [numbers[start : start + len(columns)] for start in range(0, len(numbers), len(columns))]


def _common_width(path: Path, header: Row | None, rows: Sequence[Row]) -> int:
    width = len(rows[0].cells)
    for row in rows:
        if len(row.cells) != width:
            raise InputError(f"{path}:{row.line}: {len(row.cells)} cells, but line {rows[0].line} has {width}")
    if header and len(header.cells) > width > 1:
        raise InputError(f"{path}:{rows[0].line}: {width} cells, but line {header.line} has {len(header.cells)}")
    return width


def _without_totals_and_notes(header: Row, rows: Sequence[Row], columns: list[int]) -> list[int]:
    if is_total(header.cells[-1]):
        columns = columns[:-1]
    notes = {column for column in columns if len(rows) > 1 and all(_is_label(row.cells[column]) for row in rows)}
    return [column for column in columns if column not in notes] or columns


def _usual_decimal_mark(delimiter: str | None, cells: Sequence[tuple[int, str]], is_matrix: bool) -> str | None:
    """The mark where every number is like 1.234 or 1,234. Head counts may be grouped, but a matrix holds rates."""
    if is_matrix:
        return None if any("," in cell for _, cell in cells) or delimiter == ";" else "."
    return "." if delimiter in (",", " ") else None


def _is_label(cell: str) -> bool:
    """Text, but not a missing or mistyped number such as NA or 1.2.3."""
    if is_number(cell) or is_missing(cell) or cell.casefold().lstrip("+-") in ("inf", "infinity"):
        return False
    return bool(_AGE_BAND.fullmatch(cell)) or not re.match(r"[-+.,]?\d|#[A-Z]", cell)


def _is_text(row: Row) -> bool:
    return all(_is_label(cell) for cell in row.cells if cell)


def _is_lone_band(row: Row, first: Row) -> bool:
    """A header without a corner cell also starts with a band, but repeats the first row's."""
    return bool(_AGE_BAND.fullmatch(row.cells[0])) and row.cells[0] != first.cells[0]


def _span_of_numbers(path: Path, all_rows: Sequence[Row]) -> tuple[int, int]:
    """The first row of the numbers, and the row after their last."""
    data = [index for index, row in enumerate(all_rows) if not _is_text(row)]
    if not data:
        raise InputError(f"{path}: no row of numbers found")
    start, end = data[0], data[-1] + 1
    width = len(all_rows[end - 1].cells)
    while end < len(all_rows) and len(all_rows[end].cells) == width:  # not a footnote, so it gets a message
        end += 1
    # A title that holds a number, such as "Contacts, India, 2020", above a header.
    for index in range(start + 1, min(start + 6, end - 1)):
        above = all_rows[start:index]
        if _is_text(all_rows[index]) and all(_is_label(row.cells[0]) and len(row.cells) < width for row in above):
            start = index + 1
    # An age band whose numbers are missing or mistyped is no title or note, and gets a message.
    if _AGE_BAND.fullmatch(all_rows[end - 1].cells[0]) and _is_label(all_rows[end - 1].cells[0]):
        while start and _is_lone_band(all_rows[start - 1], all_rows[start]):
            start -= 1
        while end < len(all_rows) and _is_lone_band(all_rows[end], all_rows[start]):
            end += 1
    return start, end


def _header_and_body(path: Path, all_rows: Sequence[Row]) -> tuple[Row | None, list[Row]]:
    start, end = _span_of_numbers(path, all_rows)
    rows, width = list(all_rows[start:end]), len(all_rows[end - 1].cells)
    header = all_rows[start - 1] if start else None
    if header and len(header.cells) == 1 < width:  # a title
        header = None
    if len(rows) > 1 and _is_numeric_header(rows[0], rows[1:]):
        return rows[0], rows[1:]
    return header, rows


def _counts_up(cells: Sequence[str]) -> bool:
    """Whether the cells run like 0, 1, 2 or 0, 5, 10, 15+, and so are labels rather than data."""
    digits = [cell.removesuffix("+") for cell in cells]
    if not all(cell.isdecimal() and len(cell) < 5 for cell in digits):
        return False
    steps = {int(b) - int(a) for a, b in pairwise(digits)}
    return len(steps) <= 1 and min(steps, default=1) > 0 and int(digits[0]) in {0, 1} | steps


def _is_numeric_header(first: Row, rest: Sequence[Row]) -> bool:
    corner, labels = first.cells[0], first.cells[1:]
    column = tuple(row.cells[0] for row in rest)
    if not corner:
        # An empty first value, rather than a corner, leaves a square of numbers whose edges do not count up.
        return labels == column or _counts_up(labels) or all(map(_is_label, column)) or _counts_up(column)
    if len(column) > 1 and column in (labels, first.cells) and not (column == labels and is_number(corner)):
        return _is_label(corner) or len(set(column)) == len(column)
    if _is_label(corner):
        return bool(labels) and _counts_up(labels) and (len(rest) == len(labels) > 1 or _names_labels(corner))
    return len(first.cells) == len(rest) > 1 and _counts_up(first.cells)


def _names_labels(heading: str) -> bool:
    return not heading or bool(_LABEL_HEADING.fullmatch(heading))


def _has_row_labels(header: Row | None, rows: Sequence[Row]) -> bool:
    column = [row.cells[0] for row in rows]
    width = len(rows[0].cells)
    if all(map(_is_label, column)):
        return True
    if header is None:
        return width == len(rows) + 1 > 2 and _counts_up(column)
    if _names_labels(header.cells[0]) or tuple(column) in (header.cells, header.cells[1:]):
        return True
    one_too_many = width == len(rows) + 1 > 2 or width == 2 < len(rows)
    return one_too_many and _counts_up(column)


def _refuse_split_decimals(path: Path, header: Row | None, rows: Sequence[Row]) -> None:
    if header and len(header.cells) == 2 and _is_text(header):
        return
    if header and is_number(header.cells[0]):
        rows = [header, *rows]
    if len(rows) > 2 and all(len(row.cells) == 2 and "".join(row.cells).isdecimal() for row in rows):
        raise InputError(
            f"{path}:{rows[0].line}: {shown(','.join(rows[0].cells))} can be one number or two; "
            "use decimal points and no thousands separators, or add a header row that names both columns"
        )


def _refuse_other_order(path: Path, header: Row, rows: Sequence[Row], columns: Sequence[int]) -> None:
    width = len(rows[0].cells)
    names = ("",) * (width - len(header.cells)) + header.cells
    across = [names[column] for column in columns]
    for other in set(range(width)).difference(columns):
        down = [row.cells[other] for row in rows]
        if across != down and sorted(across) == sorted(down):
            raise InputError(f"{path}:{header.line}: the columns are in another order than the rows; sort them alike")
