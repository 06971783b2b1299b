"""Split a delimited text file or a workbook into rows of cells."""

import csv
import io
import re
from collections.abc import Iterable, Iterator
from pathlib import Path

from epirepro.errors import InputError
from epirepro.text.cells import MAX_BYTES, MAX_ROWS, Row, Table
from epirepro.text.decoding import decoded, read_bytes
from epirepro.text.numbers import is_number
from epirepro.text.periods import is_time
from epirepro.text.workbook import is_workbook, read_sheet

_INVISIBLE = dict.fromkeys(map(ord, "\ufeff\u200b\u200e\u200f\u2060\x1a"))
_QUOTED = re.compile(r'"[^"]*"')
_DECLARED = re.compile(r'"?sep=(.)"?[,;\t ]*(?=\n)', re.IGNORECASE)
_DELIMITERS = "\t;|,"  # the comma comes last because numbers hold commas too


def read_table(path: Path, encoding: str | None = None, sheet: str | None = None) -> Table:
    content = read_bytes(path, MAX_BYTES)
    if is_workbook(path, content):
        return _table(path, None, (row for row in read_sheet(path, content, sheet) if not _is_comment(row)))
    if sheet is not None:
        raise InputError(f"{path}: `sheet` is set, but the file is not an .xlsx workbook")
    text = decoded(path, content, encoding).translate(_INVISIBLE)
    if text.count("\n") > 2 * MAX_ROWS:  # CR CR LF line ends double the count
        raise InputError(f"{path}: more than the limit of {MAX_ROWS:,} rows")
    if declared := _DECLARED.match(text):
        delimiter, text = declared[1], text[declared.end() :]
    else:
        delimiter = _delimiter(text)
    return _table(path, delimiter, _split(path, text, delimiter))


def _is_comment(row: Row) -> bool:
    return row.cell(0).startswith("# ")


def _table(path: Path, delimiter: str | None, records: Iterable[Row]) -> Table:
    """The rows trimmed, without the empty ones and without an empty margin on the left."""
    rows = []
    for record in records:
        cells = [cell.strip() if delimiter else cell.translate(_INVISIBLE).strip() for cell in record.cells]
        while cells and not cells[-1]:
            cells.pop()
        if cells:
            rows.append(Row(record.line, tuple(cells), record.merged))
    if not rows:
        raise InputError(f"{path}: the file is empty")
    if len(rows) > MAX_ROWS:
        raise InputError(f"{path}: more than the limit of {MAX_ROWS:,} rows")
    margin = min(next(index for index, cell in enumerate(row.cells) if cell) for row in rows)
    moved = (Row(row.line, row.cells[margin:], frozenset(column - margin for column in row.merged)) for row in rows)
    return Table(delimiter, tuple(moved))


def _lines_of_data(text: str) -> list[str]:
    """A sample of the lines that hold numbers, with each quoted cell replaced by a digit."""
    lines = [line.strip(" ") for line in _QUOTED.sub("0", text[:1_000_000]).split("\n")]
    lines = [line for line in lines if re.search(r"\d", line) and not line.startswith("#")][:200]
    lines = [re.sub(r"([,;])\t+", r"\1", line).strip() for line in lines]
    # Titles and notes begin with a word, and in a short file they could outvote the data.
    return [line for line in lines if re.match(r"[-+.,;|]*\d", line)] or lines


def _delimiter(text: str) -> str:
    """The first candidate that splits most lines of data."""
    lines = _lines_of_data(text)
    # A separator sets a number or a date apart, which a semicolon inside a label does not.
    parted = {mark: sum(_parts_data(line, mark) for line in lines) for mark in _DELIMITERS}
    for candidate, count in parted.items():
        if 2 * count > max(parted.values()) and (2 * count > len(lines) or candidate != ","):
            return candidate
    for candidate in _DELIMITERS:
        if 2 * sum(candidate in line for line in lines) > len(lines):
            return candidate
    # A space before exactly three digits may group thousands, so it is no evidence.
    spaced = sum(bool(re.search(r"\d +(?!\d{3}(?![\d.]))[-+.\d]", line)) for line in lines)
    return " " if 2 * spaced > len(lines) else ","


def _parts_data(line: str, mark: str) -> bool:
    cells = [cell.strip() for cell in line.split(mark, 20)]
    return len(cells) > 1 and (any(map(is_number, cells[1:])) or any(map(is_time, cells)))


def _split(path: Path, text: str, delimiter: str) -> Iterator[Row]:
    text = re.sub(r"(?m)^#(?![,;\t]|N/A|NAME\?|[A-Z/0]+!).*", "", text)  # comments, but not errors such as #REF!
    text = re.sub(rf'(?m)" +(?=$|{re.escape(delimiter)}(?<! ))', '"', text)
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True, strict=True)
    line = 1
    try:
        for record in reader:
            yield Row(line, tuple(record))
            line = reader.line_num + 1
    except csv.Error as error:
        raise InputError(f"{path}:{line}: the row cannot be split ({error}); check its quotation marks") from None
