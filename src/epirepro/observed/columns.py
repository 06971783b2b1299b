"""Dated columns of numbers, and choosing among them by name."""

import re
import unicodedata
from collections.abc import Sequence
from datetime import date
from pathlib import Path

from epirepro.errors import InputError, suggestion

#: The numbers of each day, one for each column asked for; None where the file gives none.
Days = dict[date, list[float | None]]


def folded(name: str) -> str:
    """A column's name without regard to case, spaces, hyphens and underscores."""
    return re.sub(r"[\s_-]+", "", unicodedata.normalize("NFKC", name).casefold())


def position(path: Path, name: str, names: Sequence[str]) -> int:
    found = [index for index, other in enumerate(names) if other == name]
    found = found or [index for index, other in enumerate(names) if folded(other) == folded(name)]
    if not found:
        advice = "" if name.isascii() else " (if the header is in another code page, set `encoding` for this series)"
        raise InputError(f"{path}: no column '{name}'{advice}{suggestion(name, names)}")
    if len(found) > 1:
        raise InputError(f"{path}: {len(found)} columns are called '{name}'; rename all but one")
    return found[0]


def only_numeric(path: Path, numeric: Sequence[str]) -> str:
    if not numeric:
        raise InputError(f"{path}: no column of numbers found")
    if len(numeric) > 1:
        raise InputError(f"{path}: several columns hold numbers; set `value` for this series{suggestion('', numeric)}")
    return numeric[0]
