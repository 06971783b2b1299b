"""Numbers with a decimal point or comma, and with Western or Indian digit grouping."""

import math
import re
from collections.abc import Sequence
from pathlib import Path

from epirepro.errors import InputError
from epirepro.text.cells import is_uncalculated, require_calculated, shown

_MISSING = {"", "na", "n/a", "n.a.", "#n/a", "nan", "null", "none", "<na>", "-", "--", "–", "—", ".", ".."}
_PLAIN = str.maketrans("−–－＋．，\u00a0\u202f\u2009’", "---+.,   '")
_SUPPRESSED = re.compile(
    r"(?:[<>]=?|[≤≥]|(?:less|fewer) than|under) ?\d+\*?|\d+ ?(?:[-–]|to) ?\d{1,2}|\*+|:|[xsc]|\[[xsc]\]|\([xsc]\)"
    r"|sup+(?:ressed)?|withheld|redacted|masked|confidential",
    re.IGNORECASE,
)


def _pattern(decimal: str, group: str) -> re.Pattern[str]:
    western = rf"(?!0)\d{{1,3}}(?P<a>[{group} '])\d{{3}}(?:(?P=a)\d{{3}})*"
    indian = r"(?!0)\d{1,2}(?P<b>[, ])(?:\d\d(?P=b))+\d{3}" if decimal == "." else "(?!)"
    return re.compile(rf"[-+]?(?:(?:\d+|{western}|{indian})(?:[{decimal}]\d*)?|[{decimal}]\d+)(?:[eE][-+]?\d+)?")


_PATTERNS = {".": _pattern(".", ","), ",": _pattern(",", ".")}


def is_missing(text: str) -> bool:
    return text.casefold() in _MISSING


def is_number(text: str) -> bool:
    return any(_reading(text, mark) is not None for mark in ".,")


def is_suppressed(text: str) -> bool:
    """Whether the cell withholds a count, as `<5`, `1-4`, `X` and `*` do."""
    return bool(_SUPPRESSED.fullmatch(text))


def is_value(text: str) -> bool:
    """Whether the cell stands for a number, even if it does not give it."""
    return is_number(text) or is_suppressed(text) or is_uncalculated(text)


def _reading(text: str, decimal: str) -> float | None:
    text = text.translate(_PLAIN).removeprefix("'")  # a spreadsheet's mark for "keep as text"
    if len(text) > 100 or not _PATTERNS[decimal].fullmatch(text):
        return None
    number = float(re.sub(rf"[^-+\deE{decimal}]", "", text).replace(",", "."))
    return number if math.isfinite(number) else None


def parse_numbers(
    path: Path,
    cells: Sequence[tuple[int, str]],
    *,
    advice: str,
    decimal: str | None = None,
    usual: str | None = None,
) -> list[float]:
    """Read (line, text) cells that share one decimal mark.

    The mark is `decimal`, else the one that fits every cell, else `usual`. `advice` ends the message if it stays open.
    """
    readings: dict[str, list[float]] = {mark: [] for mark in decimal or ".,"}
    reason = f"`decimal: '{decimal}'`"
    for line, text in cells:
        require_calculated(path, line, text)
        found = {mark: number for mark in readings if (number := _reading(text, mark)) is not None}
        if not found:
            cause = f"does not have the decimal mark of {reason}" if is_number(text) else "is not a number"
            raise InputError(f"{path}:{line}: {shown(text)} {cause}")
        if len(found) < len(readings):
            readings = {mark: readings[mark] for mark in found}
            reason = f"{shown(text)} on line {line}"
        for mark, number in found.items():
            readings[mark].append(number)
    if usual in readings:
        return readings[usual]
    if len(readings) == 2:
        for (line, text), point, comma in zip(cells, readings["."], readings[","], strict=True):
            if point != comma:
                raise InputError(f"{path}:{line}: {shown(text)} can mean {point:g} or {comma:g}; {advice}")
    return next(iter(readings.values()))
