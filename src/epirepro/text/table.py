"""Split a delimited text file into rows of trimmed cells that remember their line."""

import csv
import io
import re
from dataclasses import dataclass
from pathlib import Path

from epirepro.errors import InputError
from epirepro.text.decoding import read_text

MAX_BYTES = 20_000_000
MAX_ROWS = 100_000

_INVISIBLE = dict.fromkeys(map(ord, "\ufeff\u200b\u200e\u200f\u2060\x1a"))
_TOTAL = re.compile(r"(?:grand )?(?:totals?|sum|summe|gesamt):?", re.IGNORECASE)
_QUOTED = re.compile(r'"[^"]*"')
_DECLARED = re.compile(r'"?sep=(.)"?[,;\t ]*(?=\n)', re.IGNORECASE)


@dataclass(frozen=True)
class Row:
    line: int
    cells: tuple[str, ...]  # without the empty cells at the end

    def cell(self, column: int) -> str:
        return self.cells[column] if column < len(self.cells) else ""


@dataclass(frozen=True)
class Table:
    delimiter: str
    rows: tuple[Row, ...]  # at least one; none is empty or a comment


def shown(cell: str) -> str:
    """A cell, quoted and cut short for a message."""
    return repr(cell if len(cell) <= 40 else cell[:37] + "...")


def is_total(cell: str) -> bool:
    """Whether the cell labels a row or column of sums."""
    return bool(_TOTAL.fullmatch(cell))


def read_table(path: Path, encoding: str | None = None) -> Table:
    text = read_text(path, MAX_BYTES, encoding).translate(_INVISIBLE)
    if text.count("\n") > 2 * MAX_ROWS:  # CR CR LF line ends double the count
        raise InputError(f"{path}: more than the limit of {MAX_ROWS:,} rows")
    if declared := _DECLARED.match(text):
        delimiter, text = declared[1], text[declared.end() :]
    else:
        delimiter = _delimiter(text)
    rows = _split(path, text, delimiter)
    if not rows:
        raise InputError(f"{path}: the file is empty")
    if len(rows) > MAX_ROWS:
        raise InputError(f"{path}: more than the limit of {MAX_ROWS:,} rows")
    margin = min(next(index for index, cell in enumerate(row.cells) if cell) for row in rows)
    return Table(delimiter, tuple(Row(row.line, row.cells[margin:]) for row in rows))


def _delimiter(text: str) -> str:
    """The first candidate that splits most lines of data. The comma comes late because numbers hold commas too."""
    lines = [line.strip() for line in _QUOTED.sub("0", text[:1_000_000]).split("\n")]
    lines = [line for line in lines if re.search(r"\d", line) and not line.startswith("#")][:200]
    # Titles and notes begin with a word, and in a short file they could outvote the data.
    lines = [line for line in lines if not line[0].isalpha()] or lines
    lines = [re.sub(r"([,;])\t+", r"\1", line) for line in lines]
    for candidate in "\t;|,":
        if 2 * sum(candidate in line for line in lines) > len(lines):
            return candidate
    # A space before exactly three digits may group thousands, so it is no evidence.
    spaced = sum(bool(re.search(r"\d +(?!\d{3}(?![\d.]))[-+.\d]", line)) for line in lines)
    return " " if 2 * spaced > len(lines) else ","


def _split(path: Path, text: str, delimiter: str) -> list[Row]:
    text = re.sub(r"(?m)^#(?![,;\t]|N/A|NAME\?|[A-Z/0]+!).*", "", text)  # comments, but not errors such as #REF!
    text = re.sub(rf'(?m)" +(?=$|{re.escape(delimiter)}(?<! ))', '"', text)
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True, strict=True)
    rows, line = [], 1
    try:
        for record in reader:
            cells = [cell.strip() for cell in record]
            while cells and not cells[-1]:
                cells.pop()
            if cells:
                rows.append(Row(line, tuple(cells)))
            line = reader.line_num + 1
    except csv.Error as error:
        raise InputError(f"{path}:{line}: the row cannot be split ({error}); check its quotation marks") from None
    return rows
