"""Choose the rows of one region, age group or measure from a table that holds many."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from difflib import SequenceMatcher
from functools import lru_cache
from pathlib import Path

from epirepro.errors import InputError, suggestion
from epirepro.observed.columns import position
from epirepro.text.cells import Row, plain, require_calculated, shown
from epirepro.text.numbers import is_number

_LISTED = 20
#: Labels that share this much of their letters may be one, as `Nrth` and `North` do.
_ALIKE = 0.8
_FOOTNOTE = re.compile(r"[(\[]\w[)\]]$|[¹²³⁴⁵⁶⁷⁸⁹]")


def label_key(cell: str) -> str:
    """A label without regard to case and spacing, or to the zeros that a spreadsheet drops from a code such as 01."""
    key = " ".join(unicodedata.normalize("NFKC", cell).casefold().split())
    return key.lstrip("0") or "0" if key.isdecimal() else key


def listed(cells: Iterable[str]) -> str:
    choices = list(dict.fromkeys(cells))
    more = f" and {len(choices) - _LISTED:,} more" if len(choices) > _LISTED else ""
    return ", ".join(map(shown, choices[:_LISTED])) + more


def selected(path: Path, names: Sequence[str], rows: list[Row], where: Mapping[str, str]) -> list[Row]:
    for name, wanted in where.items():
        column, key = position(path, name, names), label_key(wanted)
        for row in rows:
            require_calculated(path, row.line, row.cell(column))
        kept = [row for row in rows if label_key(row.cell(column)) == key]
        if not kept:
            labels = [row.cell(column) for row in rows]
            close = suggestion(wanted, labels)
            raise InputError(
                f"{path}: no row has '{wanted}' in the column '{names[column]}'; choose from {listed(labels)}"
                + (close if "did you mean" in close else "")
            )
        rows = kept
    return rows


def near_misses(
    path: Path, names: Sequence[str], rows: Sequence[Row], where: Mapping[str, str], time_of: Callable[[Row], Hashable]
) -> dict[str, list[int]]:
    """The lines that `where` leaves out and may have meant, by their labels.

    A label is near if it differs by punctuation or accents alone. At a time that the chosen rows lack, it is also near
    with a slip of spelling, or if it is empty below a chosen row, as when a label is written once for its block.
    """
    wanted = {position(path, name, names): label for name, label in where.items()}
    keys = {column: label_key(label) for column, label in wanted.items()}
    differing = [[column for column in keys if label_key(row.cell(column)) != keys[column]] for row in rows]
    times = {time_of(row) for row, columns in zip(rows, differing, strict=True) if not columns}
    found, continues_block = defaultdict(list), False
    for row, columns in zip(rows, differing, strict=True):
        continues_block = not columns or (continues_block and not any(map(row.cell, columns)))
        is_new = time_of(row) not in times
        is_near = all(_is_near(row.cell(column), wanted[column], is_new) for column in columns)
        if columns and (is_near or (continues_block and is_new)):
            found[", ".join(shown(row.cell(column)) for column in columns)].append(row.line)
    return found


@lru_cache(maxsize=4096)
def _is_near(label: str, wanted: str, may_be_misspelt: bool) -> bool:
    """Whether the labels agree but for punctuation, accents and footnote marks or, if allowed, a slip of spelling."""
    one, other = (re.sub(r"\W|_", "", plain(_FOOTNOTE.sub("", text))) for text in (label, wanted))
    if not one or not other or re.findall(r"\d", one) != re.findall(r"\d", other):
        return False
    if may_be_misspelt:
        return SequenceMatcher(None, one, other).ratio() >= _ALIKE
    return one == other and not one.isdecimal()


def how_to_choose(names: Sequence[str], rivals: Sequence[Row], columns: Iterable[int]) -> str:
    """What to write under `where` to keep one of the rival rows; "" if no label tells them apart."""
    differing = [column for column in columns if len({label_key(row.cell(column)) for row in rivals}) > 1]
    worded = [column for column in differing if not any(is_number(row.cell(column)) for row in rivals)]
    # Codes such as 01 and 02 are labels only if no words are, and if they are not the last of the numbers.
    labelled = worded or differing[:-1][:1]
    if not labelled:
        return ""
    example = next(row.cell(labelled[0]) for row in rivals if row.cell(labelled[0]))
    choices = "; ".join(f"'{names[c]}' has {listed(row.cell(c) for row in rivals)}" for c in labelled[:4])
    return f"choose with `where`, as in `where: {{{shown(names[labelled[0]])}: {shown(example)}}}`: {choices}"
