"""The records of one sheet of an .xlsx workbook, as text."""

import io
import warnings
import zipfile
from collections.abc import Iterator
from datetime import datetime
from decimal import Decimal
from itertools import islice
from pathlib import Path
from typing import Any

from epirepro.errors import InputError, suggestion
from epirepro.text.cells import MAX_ROWS
from epirepro.text.numbers import is_number

#: XML takes about ten times the room of the same table as CSV.
MAX_UNPACKED_BYTES = 200_000_000
MAX_CELLS = 5_000_000
_SAMPLE = 200  # rows that decide whether a sheet holds a table


def is_workbook(path: Path, content: bytes) -> bool:
    """Whether the file is a workbook, by its content, since a downloaded file may have any name."""
    if content.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError(f"{path}: an .xls workbook, or one with a password; save it as .xlsx without one, or as CSV")
    return content.startswith(b"PK\x03\x04")


def read_sheet(path: Path, content: bytes, sheet: str | None) -> list[tuple[int, list[str]]]:
    """(row number, cells) of the sheet, which needs no name if it is the only visible one that holds numbers."""
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            if sum(member.file_size for member in archive.infolist()) > MAX_UNPACKED_BYTES:
                raise InputError(f"{path}: unpacked, it is larger than the limit of {MAX_UNPACKED_BYTES:,} bytes")
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions, which are not read
            chosen = _chosen(path, _sheets(content, computed=True), sheet)
            written = next(other for other in _sheets(content, computed=False) if other.title == chosen.title)
            return list(_records(path, chosen, written))
    except InputError:
        raise
    except Exception as error:  # openpyxl has no error of its own for a damaged file
        raise InputError(
            f"{path}: not a readable .xlsx workbook ({error}); unpack an archive, or save it as .xlsx or CSV"
        ) from None


def _sheets(content: bytes, computed: bool) -> list[Any]:
    import openpyxl  # slow to import, and most tables are text

    sheets = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=computed).worksheets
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
    return bool(rows) and sum(any(is_number(_text(cell).strip()) for cell in row) for row in rows) >= least


def _records(path: Path, computed: Any, written: Any) -> Iterator[tuple[int, list[str]]]:
    cells = 0
    for line, (values, formulas) in enumerate(zip(computed.iter_rows(), written.values, strict=True), 1):
        cells += len(values)
        if cells > MAX_CELLS or (line > 2 * MAX_ROWS and any(formula is not None for formula in formulas)):
            raise InputError(f"{path}: more than the limit of {MAX_ROWS:,} rows or {MAX_CELLS:,} cells")
        for cell, formula in zip(values, formulas, strict=True):
            if cell.value is None and formula and cell.data_type != "str":  # "str" is a formula that gave ""
                raise InputError(
                    f"{path}:{line}: the formula in {cell.coordinate} has no stored value; "
                    "open the workbook in a spreadsheet program and save it"
                )
        yield line, [_text(cell.value) for cell in values]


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
