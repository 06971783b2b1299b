"""Dated columns of numbers, and choosing among them by name."""

import re
import unicodedata
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from pathlib import Path
from typing import Any

from epirepro.errors import InputError, suggestion

#: A date, or a number where the table numbers its times. The times of one series are all of one kind.
Time = Any


@dataclass(frozen=True)
class Withheld:
    """A cell that has cases, and does not say how many belong to its row."""

    reason: str


#: The cells of each time, one for each column asked for; None where the file gives nothing.
Days = dict[Time, list[float | Withheld | None]]


@dataclass(frozen=True)
class Reading:
    """The keys of a series that say how to read its file. docs/series.md describes them."""

    value: str | None = None
    subtract: Sequence[str] = ()
    cumulative: Sequence[str] = ()
    where: Mapping[str, str] = field(default_factory=dict)
    sheet: str | None = None
    date_column: str | Sequence[str] | None = None
    date_order: str | None = None
    period: str | None = None
    dated_by: str | None = None
    weeks: str | None = None
    absent: str | None = None
    first_date: date | None = None
    decimal: str | None = None
    encoding: str | None = None

    @property
    def time_names(self) -> list[str]:
        """The columns that `date_column` names."""
        return [self.date_column] if isinstance(self.date_column, str) else list(self.date_column or ())

    @property
    def rising(self) -> list[str]:
        """The cumulative columns that are named. `cumulative: true` names none, and means the result."""
        return [name for name in self.cumulative if name.casefold() not in ("true", "yes", "false", "no")]

    @property
    def others(self) -> list[str]:
        return [*self.subtract, *self.rising]


@dataclass(frozen=True)
class Columns:
    """What a file holds: the column `value` and then the columns `others` of a reading."""

    days: Days
    unit: str = ""  # what the times count, if they are numbers
    #: The heading of the times, if they are dates as the file wrote them, and so may be either end of an interval.
    heading: str | None = None
    #: The rows that have a count and no time, or were nearly chosen, each with its line.
    skipped: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()
    #: `week`, `month` or `quarter` if each time names one.
    period: str = ""
    #: The text above the header, and the heading of the values.
    title: str = ""
    value_heading: str = ""


def ordinal(time: Time) -> float:
    """The time as a number: itself, or a date's count of days."""
    return float(time.toordinal() if isinstance(time, date) else time)


def folded(name: str) -> str:
    """A column's name without regard to case, spaces, hyphens and underscores."""
    return re.sub(r"[\s_-]+", "", unicodedata.normalize("NFKC", name).casefold())


def position(path: Path, name: str, names: Sequence[str]) -> int:
    found = [index for index, other in enumerate(names) if other == name]
    found = found or [index for index, other in enumerate(names) if folded(other) == folded(name)]
    if not found:
        advice = "" if name.isascii() else " (if the header is in another code page, set `encoding` for this series)"
        close = suggestion(name, names)
        choices = suggestion("", filter(None, names)) if "did you mean" in close else ""
        raise InputError(f"{path}: no column '{name}'{advice}{choices}{close}")
    if len(found) > 1:
        raise InputError(f"{path}: {len(found)} columns are called '{name}'; rename all but one")
    return found[0]


def only_numeric(path: Path, numeric: Sequence[str]) -> str:
    if not numeric:
        raise InputError(f"{path}: no column of numbers found")
    if len(numeric) > 1:
        raise InputError(f"{path}: several columns hold numbers; set `value` for this series{suggestion('', numeric)}")
    return numeric[0]
