"""Rows of trimmed cells that remember their line, whatever kind of file they come from."""

import re
import unicodedata
from dataclasses import dataclass
from pathlib import Path

from epirepro.errors import InputError

MAX_BYTES = 20_000_000
MAX_ROWS = 100_000

_TOTAL = re.compile(r"(?:grand )?(?:totals?|sum|summe|gesamt):?", re.IGNORECASE)
#: It stands for a formula that was never worked out, and is an error only in a cell that is used.
_UNCALCULATED = "#UNCALCULATED:"


@dataclass(frozen=True)
class Row:
    line: int
    cells: tuple[str, ...]  # without the empty cells at the end
    #: The columns whose cell is merged over several rows of a workbook, each of which has its text.
    merged: frozenset[int] = frozenset()

    def cell(self, column: int) -> str:
        return self.cells[column] if column < len(self.cells) else ""


@dataclass(frozen=True)
class Table:
    delimiter: str | None  # None for a workbook
    rows: tuple[Row, ...]  # at least one; none is empty or a comment


def shown(cell: str) -> str:
    """A cell, quoted and cut short for a message."""
    return repr(cell if len(cell) <= 40 else cell[:37] + "...")


def is_total(cell: str) -> bool:
    """Whether the cell labels a row or column of sums."""
    return bool(_TOTAL.fullmatch(cell))


def uncalculated(coordinate: str) -> str:
    """The text of a workbook's cell whose formula has no value yet."""
    return _UNCALCULATED + coordinate


def is_uncalculated(cell: str) -> bool:
    return cell.startswith(_UNCALCULATED)


def require_calculated(path: Path, line: int, cell: str) -> None:
    if is_uncalculated(cell):
        raise InputError(
            f"{path}:{line}: the formula in {cell.removeprefix(_UNCALCULATED)} has no stored value, or only a "
            "placeholder; open the workbook in a spreadsheet program, let it recalculate, and save it"
        )


def plain(text: str) -> str:
    """The start of a text in lower case, without accents, and with single spaces."""
    letters = (c for c in unicodedata.normalize("NFKD", text[:100].casefold()) if not unicodedata.combining(c))
    return " ".join("".join(letters).split())
