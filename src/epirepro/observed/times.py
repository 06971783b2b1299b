"""Read a table's times: as dates, as calendar weeks and months, or as numbers."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from itertools import pairwise
from pathlib import Path

from epirepro.errors import InputError
from epirepro.observed.columns import Reading, Time
from epirepro.observed.time_columns import SAMPLE, WHOLE, TimeColumns, part_of
from epirepro.text.cells import Row, plain, shown
from epirepro.text.dates import parse_dates, readings
from epirepro.text.numbers import is_number, parse_numbers
from epirepro.text.periods import MAX_NUMBER, are_seasons, in_year, last_day, numbered, unit_named

Cells = Sequence[tuple[int, str]]
#: The shortest and the longest count after which numbered times start again at 1.
_CYCLES = {"week": (52, 53), "month": (12, 12), "day": (365, 366)}
_DAYS_OF_A_MONTH = (28, 31)
#: ISO 8601's own notation, and the languages whose countries number weeks by it.
_ISO_WORDING = re.compile(r"\d-?w\d|\bkw|woche|semaine|settiman|weken")
#: A count starts again if it falls by more than this share of its cycle. A smaller fall means rows out of order.
_RESTART = 0.75
_OTHER_YEARS = re.compile(r"financ|fiscal|school|season|\bfy\b|end(?:ing|ed)|\bto\b")


@dataclass(frozen=True)
class Times:
    values: list[Time]
    #: What they count if they are numbers.
    unit: str = ""
    #: Whether they are dates as the file wrote them. A week or a month has become its last day.
    are_written_dates: bool = False
    warning: str = ""
    #: `week`, `month` or `quarter` if each names one.
    period: str = ""


def read_times(
    path: Path, names: Sequence[str], rows: Sequence[Row], columns: TimeColumns, reading: Reading, decimal: str | None
) -> Times:
    """The time of each row. `decimal` is the mark that the file's separator suggests."""
    heading = " ".join(names[column] for column in columns.values())
    if WHOLE in columns:
        return _from_one_column(path, heading, [(row.line, row.cell(columns[WHOLE])) for row in rows], reading, decimal)
    parts = [{unit: _part(path, row, unit, column) for unit, column in columns.items()} for row in rows]
    if "day" in columns:
        days = [_date(path, row.line, own, reading.first_date) for row, own in zip(rows, parts, strict=True)]
        return Times(days, are_written_dates=True)
    unit = list(columns)[-1]
    labels = [(row.line, own["year"], own[unit]) for row, own in zip(rows, parts, strict=True)]
    return _calendar_periods(path, labels, unit, f"{heading} 0{rows[0].cell(columns[unit])}", reading)


def _part(path: Path, row: Row, unit: str, column: int) -> int:
    number = part_of(row.cell(column), unit)
    if number is None or (unit == "year" and not 1000 <= number <= MAX_NUMBER):
        example = "; write it with four digits" if unit == "year" else ""
        raise InputError(f"{path}:{row.line}: {shown(row.cell(column))} is not a {unit}{example}")
    return number


def _date(path: Path, line: int, parts: dict[str, int], first: date | None) -> date:
    """The date with these parts. Without a year it is the next such day from `first` on."""
    if "year" in parts:
        year = parts["year"]
    elif first:
        year = first.year + ((parts["month"], parts["day"]) < (first.month, first.day))
    else:
        raise InputError(
            f"{path}: the table has months and days, and no year; set `first_date` for this series to its earliest date"
        )
    try:
        if "month" in parts:
            return date(year, parts["month"], parts["day"])
        day = date.fromordinal(date(year, 1, 1).toordinal() + parts["day"] - 1)
        if day.year == year:
            return day
    except (ValueError, OverflowError):  # it gets the same message as a day beyond its year
        pass
    named = ", ".join(f"{unit} {number}" for unit, number in parts.items())
    raise InputError(f"{path}:{line}: there is no date with {named}")


def _from_one_column(path: Path, heading: str, cells: Cells, reading: Reading, decimal: str | None) -> Times:
    """Read the cells as what most of the first ones are. Their unit is `period`, else their own, else the heading's."""
    named, sample = reading.period or unit_named(heading), [text for _, text in cells[:SAMPLE]]
    if are_seasons(sample) or (named == "year" and numbered(sample[0]) and _OTHER_YEARS.search(plain(heading))):
        raise InputError(
            f"{path}:{cells[0][0]}: the column '{heading}' holds seasons or years that need not start in January; "
            "write the last day of each as a date"
        )
    if 2 * sum(bool(in_year(text, named in ("week", "month"))) for text in sample) > len(sample):
        labels, unit = _labels(path, cells, named)
        return _calendar_periods(path, labels, unit, f"{heading} {sample[0]}", reading)
    numbers = [found for text in sample if not readings(text) and (found := numbered(text))]
    if 2 * len(numbers) <= len(sample) or min(abs(number) for number, _ in numbers) > MAX_NUMBER:
        return Times(parse_dates(path, cells, reading.date_order), are_written_dates=True)
    counted = next((own for _, own in numbers if own), named)
    if counted is None:
        raise InputError(
            f"{path}:{cells[0][0]}: the column '{heading}' holds numbers, not dates; if they count time, set "
            "`period: day`, `period: week`, `period: month` or `period: year` for this series"
        )
    values = _numbers(path, cells, counted, reading.decimal, decimal)
    return Times(_counted_on(path, cells, values, counted), counted)


def _labels(path: Path, cells: Cells, named: str | None) -> tuple[list[tuple[int, int, int]], str]:
    """The line, the year and the number of each label such as `2020-W10`, and whether they are weeks or months."""
    labels, units = [], []
    for line, text in cells:
        if not (parts := in_year(text, packed=True)):
            raise InputError(f"{path}:{line}: {shown(text)} is not a week or month; write it like 2020-W10")
        labels.append((line, parts[0], parts[1]))
        units.append(parts[2])
    unit = next(filter(None, units), named)
    short = [number for (_, text), (_, _, number) in zip(cells, labels, strict=True) if not re.search(r"\d{4}", text)]
    if any(earlier == later for earlier, later in pairwise(short)):
        raise InputError(f"{path}:{cells[0][0]}: {shown(cells[0][1])} may be a day or a month; write the year in full")
    if unit in ("week", "month", "quarter"):
        return labels, unit
    if max(number for _, _, number in labels) > max(_CYCLES["month"]):
        return labels, "week"
    line, text = cells[0]
    raise InputError(
        f"{path}:{line}: {shown(text)} is ambiguous; set `period: week` or `period: month` for this series"
    )


def _calendar_periods(
    path: Path, labels: list[tuple[int, int, int]], unit: str, wording: str, reading: Reading
) -> Times:
    """The last day of each week or month (line, year, number). `wording` is the heading with the first cell."""
    kind, warning = unit, ""
    if unit == "week":
        weeks = {(year, week) for _, year, week in labels}
        kind, warning = (reading.weeks, "") if reading.weeks else _calendar_of(weeks, plain(wording))
    days = []
    for line, year, number in labels:
        if not (day := last_day(year, number, kind)):
            other = {"iso": "mmwr", "mmwr": "iso"}.get(kind)
            hint = f" in the {kind.upper()} calendar; set `weeks: {other}` if that is the table's"
            raise InputError(
                f"{path}:{line}: {year} has no {unit} {number}{hint if other and last_day(year, number, other) else ''}"
            )
        days.append(day)
    _refuse_wrong_years(path, labels, days, unit)
    return Times(days, warning=warning, period=unit)


def _refuse_wrong_years(path: Path, labels: list[tuple[int, int, int]], days: list[date], unit: str) -> None:
    """Raise if rows that are otherwise in order fall back by a year, as when week 1 keeps the year of week 52."""
    steps = [(later - earlier).days for earlier, later in pairwise(days)]
    direction = 1 if 2 * sum(step > 0 for step in steps) >= len(steps) else -1
    back = [index for index, step in enumerate(steps) if step * direction < 0]
    is_a_year = [_RESTART * 365 < abs(steps[index]) <= 371 for index in back]
    if back and all(is_a_year) and len(back) <= len(steps) / 4:
        (_, year_before, before), (line, year, number) = labels[back[0] : back[0] + 2]
        raise InputError(
            f"{path}:{line}: {unit} {number} of {year} stands next to {unit} {before} of {year_before}, a year away; "
            f"give each row the year that its {unit} belongs to, or sort the rows if the years are right"
        )


def _calendar_of(weeks: set[tuple[int, int]], wording: str) -> tuple[str, str]:
    """Whether these weeks (year, number) are `iso` or `mmwr` ones, and a warning unless the table shows that.

    The two calendars give a week 53 to different years, so one that is there, or is plainly not, tells them apart.
    """
    if re.search("mmwr|cdc", wording):
        return "mmwr", ""
    if re.search(r"(?<![a-z])iso", wording):
        return "iso", ""
    fitting = [kind for kind in ("iso", "mmwr") if all(last_day(year, week, kind) for year, week in weeks)]
    if len(fitting) == 1:
        return fitting[0], ""
    short = [year for year, week in weeks if week == 52 and (year, 53) not in weeks and (year + 1, 1) in weeks]
    unbroken = [kind for kind in fitting if not any(last_day(year, 53, kind) for year in short)]
    is_worded_as_iso = bool(_ISO_WORDING.search(wording))
    if unbroken == ["mmwr"] and not is_worded_as_iso:
        year = next(year for year in short if last_day(year, 53, "iso"))
        return (
            "mmwr",
            f"has no week 53 in {year}, so it was read as MMWR weeks; `weeks: iso` or `weeks: mmwr` says which",
        )
    if unbroken == ["iso"] or (is_worded_as_iso and unbroken != ["mmwr"]):
        return "iso", ""
    return "iso", (
        "does not show its calendar, and was read as ISO weeks, from Monday to Sunday; set `weeks: iso`, or "
        "`weeks: mmwr` for the CDC's weeks from Sunday to Saturday"
    )


def _numbers(path: Path, cells: Cells, unit: str, stated_mark: str | None, usual_mark: str | None) -> list[float]:
    """The number in each cell. Fractions must share one decimal mark, since 1,500 may also be a whole number."""
    numbers = []
    for line, text in cells:
        found = numbered(text)
        if not found or abs(found[0]) > MAX_NUMBER:
            raise InputError(f"{path}:{line}: {shown(text)} is not a {unit} number up to {MAX_NUMBER:,}")
        numbers.append(found[0])
    if all(number == int(number) for number in numbers) or not all(is_number(text) for _, text in cells):
        return numbers
    advice = "set `decimal: '.'` or `decimal: ','` for this series"
    parsed = parse_numbers(path, cells, decimal=stated_mark, usual=usual_mark, advice=advice)
    return [int(number) if number.is_integer() else number for number in parsed]


def _counted_on(path: Path, cells: Cells, numbers: list[float], unit: str) -> list[float]:
    """The numbers counted on past each new year, as a season's weeks 51, 52, 1, 2 are, in either order of the rows."""
    if unit == "day" and len(numbers) > 2:
        for ordered in (numbers, numbers[::-1]):
            if _restarts(ordered, _DAYS_OF_A_MONTH) and not _is_sorted(numbers):
                raise InputError(
                    f"{path}:{cells[0][0]}: the days start again as those of a month do; add columns for the year and "
                    "the month, or number the days on from the first"
                )
    if unit not in _CYCLES:
        return numbers
    shortest = _CYCLES[unit][0]
    for direction in (1, -1):
        ordered = numbers[::direction]
        restarts = _restarts(ordered, _CYCLES[unit])
        if restarts and (not _is_sorted(numbers) or ordered[:2] in ([shortest, 1], [shortest + 1, 1])):
            counted, passed = [], 0.0
            for index, number in enumerate(ordered):
                passed += max(ordered[index - 1], shortest) if index in restarts else 0
                counted.append(number + int(passed))
            return counted[::direction]
    return numbers


def _is_sorted(numbers: list[float]) -> bool:
    return sorted(numbers) in (numbers, numbers[::-1])


def _restarts(numbers: list[float], cycle: tuple[int, int]) -> set[int]:
    """The places at which rising numbers fall back by most of a cycle; none if they also fall by less, or pass it."""
    shortest, longest = cycle
    falls = {index: before - after for index, (before, after) in enumerate(pairwise(numbers), 1) if after <= before}
    fits = min(numbers) >= 1 and max(numbers) <= longest and all(fall > _RESTART * shortest for fall in falls.values())
    return set(falls) if fits else set()
