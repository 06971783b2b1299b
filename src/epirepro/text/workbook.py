"""The rows of one sheet of an .xlsx workbook, as text."""

import io
import re
import warnings
import zipfile
from collections import defaultdict
from collections.abc import Iterator
from datetime import date, datetime
from decimal import Decimal
from itertools import islice
from pathlib import Path
from typing import Any

from epirepro.errors import InputError, suggestion
from epirepro.text.cells import Row, uncalculated
from epirepro.text.dates import month_name
from epirepro.text.numbers import is_number
from epirepro.text.sheet_layout import Layout, layout_of, refuse_strict

#: XML takes about ten times the room of the same table as CSV.
MAX_UNPACKED_BYTES = 200_000_000
_SAMPLE = 200  # rows that decide whether a sheet holds a table
#: The parts of a number format that are no fields: quoted or escaped text, a locale, and its later sections.
_LITERAL = re.compile(r'"[^"]*"|\\.|\[[^]]*\]|;.*')


def is_workbook(path: Path, content: bytes) -> bool:
    """Whether the file is a workbook, by its content, since a downloaded file may have any name."""
    if content.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError(f"{path}: an .xls workbook, or one with a password; save it as .xlsx without one, or as CSV")
    return content.startswith(b"PK\x03\x04")


def read_sheet(path: Path, content: bytes, sheet: str | None) -> list[Row]:
    """The rows of the sheet, which needs no name if it is the only visible one that holds numbers."""
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive, warnings.catch_warnings():
            if sum(member.file_size for member in archive.infolist()) > MAX_UNPACKED_BYTES:
                raise InputError(f"{path}: unpacked, it is larger than the limit of {MAX_UNPACKED_BYTES:,} bytes")
            refuse_strict(path, archive)
            warnings.simplefilter("ignore")  # about styles and extensions, which are not read
            chosen = _chosen(path, _sheets(content), sheet)
            layout = layout_of(path, archive, chosen.title)
            return list(_with_merged(_texts(chosen, layout), layout))
    except InputError:
        raise
    except Exception as error:  # openpyxl has no error of its own for a damaged file
        raise InputError(
            f"{path}: not a readable .xlsx workbook ({error}); unpack an archive, or save it as .xlsx or CSV"
        ) from None


def _sheets(content: bytes) -> list[Any]:
    import openpyxl  # slow to import, and most tables are text

    sheets = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True).worksheets
    for sheet in sheets:
        sheet.reset_dimensions()  # many programs state a wrong size
    return list(sheets)


def _chosen(path: Path, sheets: list[Any], name: str | None) -> Any:
    if name is not None:
        for sheet in sheets:
            if sheet.title.strip().casefold() == name.strip().casefold():
                return sheet
        raise InputError(f"{path}: no sheet '{name}'{suggestion('', [sheet.title for sheet in sheets])}")
    visible = [sheet for sheet in sheets if sheet.sheet_state == "visible"]
    # A sheet of notes has no numbers.
    for least in (1, 0):
        tables = [sheet for sheet in visible if _has_numbers(sheet, least)]
        if len(tables) > 1:
            raise InputError(f"{path}: several sheets; set `sheet`{suggestion('', [sheet.title for sheet in tables])}")
        if tables:
            return tables[0]
    return sheets[0]


def _has_numbers(sheet: Any, least: int) -> bool:
    """Whether the sheet holds anything, and has at least this many rows with a number."""
    rows = [row for row in islice(sheet.values, _SAMPLE) if any(cell is not None for cell in row)]
    return (
        bool(rows)
        and sum(any(cell is not None and is_number(_text(cell).strip()) for cell in row) for row in rows) >= least
    )


def _texts(sheet: Any, layout: Layout) -> list[list[str]]:
    """The text of every cell, row by row. A date whose format shows only its month is written so."""
    from openpyxl.utils.cell import get_column_letter  # slow to import, and most tables are text

    rows: list[list[str]] = []
    dates: dict[str, list[tuple[int, int, date]]] = defaultdict(list)  # by number format
    for cells in sheet.iter_rows(max_row=layout.height, max_col=layout.width) if layout.height else []:
        for column, cell in enumerate(cells):
            if isinstance(cell.value, date):
                dates[cell.number_format].append((len(rows), column, cell.value))
        rows.append([_text(cell.value) for cell in cells])
    for number_format, found in dates.items():
        shown = {day: _as_shown(day, number_format) for _, _, day in found}
        if len(set(shown.values())) == len(shown):  # otherwise the format hides what tells the dates apart
            for row, column, day in found:
                rows[row][column] = shown[day]
    for line, column in layout.uncalculated:
        rows[line - 1][column - 1] = uncalculated(f"{get_column_letter(column)}{line}")
    return rows


def _as_shown(day: date, number_format: str) -> str:
    """The date as a month, such as `March 2020`, if its format has a month and a year but no day."""
    fields = _LITERAL.sub("", number_format).casefold()
    is_month = "m" in fields and "y" in fields and not re.search("[dhs]", fields)
    return f"{month_name(day.month)} {day.year}" if is_month else _text(day)


def _with_merged(rows: list[list[str]], layout: Layout) -> Iterator[Row]:
    """The rows, with the text of a cell that is merged downwards in each of its rows that holds anything else."""
    running: dict[int, tuple[str, int]] = {}  # by column: the text, and the last row that it spans
    for line, cells in enumerate(rows, 1):
        running = {column: pair for column, pair in running.items() if pair[1] >= line}
        if not any(cells):
            continue
        for column, text in enumerate(cells):
            if (line, column + 1) in layout.merged:
                running[column] = text, layout.merged[line, column + 1]
        for column, (text, _) in running.items():
            cells[column] = text
        yield Row(line, tuple(cells), frozenset(running))


def _text(value: Any) -> str:
    if isinstance(value, datetime):
        return value.date().isoformat()
    if isinstance(value, float):
        if value.is_integer():
            return str(int(value))
        # 1234e-3 has no decimal mark, so it cannot be taken for 1,234 or clash with numbers stored as text.
        sign, digits, exponent = Decimal(repr(value)).as_tuple()
        return f"{'-' * sign}{''.join(map(str, digits))}e{exponent}"
    return "" if value is None else str(value)
