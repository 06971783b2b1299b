"""Times that are not plain dates: calendar weeks and months, and numbered days or weeks."""

import calendar
import re
import unicodedata
from collections.abc import Sequence
from datetime import date
from itertools import pairwise
from pathlib import Path

from epiweeks import Week

from epirepro.errors import InputError
from epirepro.text.cells import shown
from epirepro.text.dates import month_number, parse_dates, readings

#: A larger number is a spreadsheet's serial date (10,000 is in 1927) or a year and week, not a count of days.
MAX_NUMBER = 9_999

# In the languages of the month names, without accents.
_WORDS = {
    "week": "weeks?|wk|w|kw|cw|(?:kalender|melde)?wochen?|semaines?|semanas?|settiman[ae]|weken",
    "month": "months?|monate?|mois|mes|mes[ei]s?|maand(?:en)?",
    "year": "years?|yrs?|(?:melde)?jahre?|annees?|anos?|ann[oi]|jaar|jaren",
    "day": "days?|d|tage?|jours?|dias?|giorn[oi]|dag(?:en)?",
    "hour": "hours?|hrs?|h",
    "time": "t|time",
}
_DAYS = {"hour": 1 / 24, "day": 1.0, "week": 7.0, "month": 365.25 / 12, "year": 365.25}
_YEAR, _MARK = r"(?P<year>(?:1[89]|20)\d\d)", rf"(?P<mark>{_WORDS['week']})\.? ?"
_IN_YEAR = (
    re.compile(rf"{_YEAR}(?:[-–/_, ]*{_MARK}|[-–/_ ])(?P<part>\d\d?)"),
    re.compile(rf"(?:{_MARK})?(?P<part>\d\d?)[-–/_, ]+{_YEAR}"),
)
_PACKED = re.compile(rf"{_YEAR}(?P<mark>)(?P<part>\d\d)")
_NAMED_MONTH = re.compile(rf"(?P<name>[a-z]+)[-–/., ]+{_YEAR}")
_NUMBERED = re.compile(rf"(?:(?P<word>{_WORDS['week']}|{_WORDS['day']})[._ ]*)?(?P<number>-?\d{{1,9}})(?:[.,]0*)?")


def _plain(text: str) -> str:
    letters = (c for c in unicodedata.normalize("NFKD", text[:100].casefold()) if not unicodedata.combining(c))
    return " ".join("".join(letters).split())


def unit_named(heading: str) -> str | None:
    """The unit of time in a heading such as `Day`, `year_week` or `Time (weeks)`."""
    words = re.findall(r"[a-z]+", _plain(heading))
    words = [re.sub(r"^(?:year|iso|epi|mmwr)(?=week|year|month)|(?<=...)(?:number|num|no|nr)$", "", w) for w in words]
    return next((unit for unit, names in _WORDS.items() if any(re.fullmatch(names, word) for word in words)), None)


def days_in(time_unit: str) -> float | None:
    """The length of a unit such as `weeks` or `10 days`; None if it is none that a calendar has."""
    unit = unit_named(time_unit)
    if unit not in _DAYS:
        return None
    count = re.match(r"\s*(\d+(?:\.\d+)?)[ -]*[^\W\d]", time_unit)
    return _DAYS[unit] * (float(count[1]) if count else 1) or None


def numbered(text: str) -> tuple[int, str | None] | None:
    """The number in `12`, `day 12` or `W12`, and its unit if the text gives one."""
    if re.fullmatch(r"\d(?:\.\d+)?[eE]\+0?\d", text) and float(text).is_integer():  # as NumPy saves it
        return int(float(text)), None
    found = _NUMBERED.fullmatch(_plain(text))
    return (int(found["number"]), unit_named(found["word"] or "")) if found else None


def _in_year(text: str, packed: bool = False) -> tuple[int, int, str | None] | None:
    """The year and the week or month in `2020-W10`, `2020-10` or `March 2020`, and which it is if the text says."""
    text = _plain(text)
    for pattern in (*_IN_YEAR, _PACKED) if packed else _IN_YEAR:
        if found := pattern.fullmatch(text):
            return int(found["year"]), int(found["part"]), "week" if found["mark"] else None
    named = _NAMED_MONTH.fullmatch(text)
    month = month_number(named["name"]) if named else None
    return (int(named["year"]), month, "month") if named and month else None


def is_time(text: str) -> bool:
    """Whether the text shows by itself that it is a time. A bare number does not."""
    return bool(readings(text) or _in_year(text) or (numbered(text) or (0, None))[1])


def week_end(text: str) -> date | None:
    """The Sunday of an ISO week such as `2020-W10`."""
    year, part, unit = _in_year(text) or (0, 0, None)
    return _last_day(year, part, "week") if unit == "week" else None


def _last_day(year: int, part: int, unit: str, mmwr: bool = False) -> date | None:
    try:
        if unit == "month":
            return date(year, part, calendar.monthrange(year, part)[1])
        return Week(year, part, "cdc" if mmwr else "iso").enddate()
    except ValueError:
        return None


def parse_times(
    path: Path, heading: str, cells: Sequence[tuple[int, str]], order: str | None, period: str | None
) -> tuple[list[date] | list[int], str]:
    """Read a column of (line, text) cells as dates with the unit "", or as numbers with their unit.

    A week or month becomes its last day. The unit is `period`, else the cells' own, else the heading's.
    """
    named = period or unit_named(heading)
    sample = [text for _, text in cells[:50]]
    if 2 * sum(bool(_in_year(text, named in ("week", "month"))) for text in sample) > len(sample):
        return _calendar_periods(path, cells, named, "mmwr" in heading.casefold()), ""
    numbers = [found for text in sample if not readings(text) and (found := numbered(text))]
    unit = next((own for _, own in numbers if own), named)
    if 2 * len(numbers) <= len(sample) or min(abs(number) for number, _ in numbers) > MAX_NUMBER:
        return parse_dates(path, cells, order), ""
    if unit not in ("day", "week", "month", "time"):
        raise InputError(
            f"{path}:{cells[0][0]}: the column '{heading}' holds numbers, not dates; if they count time, set "
            "`period: day`, `period: week` or `period: month` for this series"
        )
    return _numbers(path, cells, unit), unit


def _calendar_periods(path: Path, cells: Sequence[tuple[int, str]], named: str | None, mmwr: bool) -> list[date]:
    found = []
    for line, text in cells:
        if not (parts := _in_year(text, packed=True)):
            raise InputError(f"{path}:{line}: {shown(text)} is not a week or month; write it like 2020-W10")
        found.append(parts)
    unit = next((own for _, _, own in found if own), named)
    if unit not in ("week", "month"):
        if max(part for _, part, _ in found) <= 12:
            line, text = cells[0]
            raise InputError(
                f"{path}:{line}: {shown(text)} is ambiguous; set `period: week` or `period: month` for this series"
            )
        unit = "week"
    days = []
    for (line, text), (year, part, _) in zip(cells, found, strict=True):
        if not (day := _last_day(year, part, unit, mmwr)):
            raise InputError(f"{path}:{line}: {shown(text)} is not a date: {year} has no {unit} {part}")
        days.append(day)
    return days


def _numbers(path: Path, cells: Sequence[tuple[int, str]], unit: str) -> list[int]:
    numbers = []
    for line, text in cells:
        found = numbered(text)
        if not found or abs(found[0]) > MAX_NUMBER:
            raise InputError(f"{path}:{line}: {shown(text)} is not a whole {unit} number up to {MAX_NUMBER:,}")
        numbers.append(found[0])
    # A season's weeks run 51, 52, 1, 2: keep counting past the new year, in whichever order the rows are.
    step = -1 if any(a == 1 and b in (52, 53) for a, b in pairwise(numbers)) else 1
    counted: list[int] = []
    passed = previous = 0
    for number in numbers[::step]:
        passed += previous if unit == "week" and number == 1 and previous in (52, 53) else 0
        counted.append(number + passed)
        previous = number
    return counted[::step]
