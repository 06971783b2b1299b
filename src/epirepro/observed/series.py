"""An observed daily series, with its faulty days left out and listed."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from pathlib import Path
from typing import Any, Literal

from epirepro.errors import InputError
from epirepro.observed.columns import Days
from epirepro.observed.couchdb import read_view
from epirepro.observed.delimited import read_delimited
from epirepro.observed.faults import out_of_order


@dataclass(frozen=True)
class Series:
    dates: tuple[date, ...]  # sorted and unique; days may be missing
    values: tuple[float, ...]
    left_out: tuple[tuple[date, str], ...]  # faulty days with the reason; never interpolated

    def between(self, first: date, last: date) -> "Series":
        """The part from `first` to `last`, both included. It may be empty."""
        inside = [index for index, day in enumerate(self.dates) if first <= day <= last]
        return Series(
            tuple(self.dates[index] for index in inside),
            tuple(self.values[index] for index in inside),
            tuple((day, reason) for day, reason in self.left_out if first <= day <= last),
        )

    def to_json(self) -> dict[str, Any]:
        return {
            "dates": [day.isoformat() for day in self.dates],
            "values": list(self.values),
            "left_out": [[day.isoformat(), reason] for day, reason in self.left_out],
        }

    @classmethod
    def from_json(cls, stored: dict[str, Any]) -> "Series":
        return cls(
            tuple(map(date.fromisoformat, stored["dates"])),
            tuple(map(float, stored["values"])),
            tuple((date.fromisoformat(day), reason) for day, reason in stored["left_out"]),
        )


def read_series(
    path: Path,
    *,
    value: str | None = None,
    subtract: Sequence[str] = (),
    cumulative: Sequence[str] = (),
    date_column: str | None = None,
    date_order: Literal["dmy", "mdy", "ymd"] | None = None,
    decimal: Literal[".", ","] | None = None,
    encoding: str | None = None,
) -> Series:
    """The column `value` minus the columns `subtract`, from CSV, TSV or a CouchDB view in a ``.json`` file.

    A day is left out if a number is missing, the result is negative or a `cumulative` column is out of order.
    """
    others = [*subtract, *cumulative]
    if path.suffix.lower() == ".json":
        days = read_view(path, value, others, encoding)
    else:
        days = read_delimited(
            path, value, others, date_column=date_column, date_order=date_order, decimal=decimal, encoding=encoding
        )
    series = _screen(days, [value, *others], 1 + len(subtract))
    if not series.dates:
        day, reason = series.left_out[0]
        raise InputError(f"{path}: every day is faulty, starting with {day}: {reason}")
    return series


def _screen(days: Days, names: Sequence[str | None], terms: int) -> Series:
    """The first `terms` columns make the result, and the others are cumulative."""
    results: dict[date, float] = {}
    complete: dict[date, list[float]] = {}
    left_out: dict[date, str] = {}
    for day, cells in sorted(days.items()):
        if None in cells:
            name = names[cells.index(None)]
            left_out[day] = f"no value for '{name}'" if name else "no value"
            continue
        numbers = [cell for cell in cells if cell is not None]
        result = _difference(numbers[:terms])
        if result < 0:
            left_out[day] = f"the result is negative ({result:,.15g})"
        elif math.isinf(result):
            left_out[day] = "the result is too large for a floating-point number"
        else:
            results[day], complete[day] = result, numbers
    for column in range(terms, len(names)):
        for day, reason in out_of_order(list(complete), [numbers[column] for numbers in complete.values()]).items():
            left_out[day] = f"the cumulative '{names[column]}' {reason}"
            del results[day], complete[day]
    return Series(tuple(results), tuple(results.values()), tuple(sorted(left_out.items())))


def _difference(numbers: Sequence[float]) -> float:
    """Subtract in decimal, since in binary 0.3 - 0.1 - 0.2 is negative and would lose the day."""
    first, *rest = (Decimal(repr(number)) for number in numbers)
    return float(first - sum(rest))
