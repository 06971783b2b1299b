"""Times that are not plain dates: calendar weeks and months, and numbered days, weeks or years."""

import calendar
import re
from collections.abc import Sequence
from datetime import date

from epiweeks import Week

from epirepro.text.cells import plain
from epirepro.text.dates import full_year, month_number, readings

#: A larger number is a spreadsheet's serial date (10,000 is in 1927) or a year and week, not a count of days.
MAX_NUMBER = 9_999

# In the languages of the month names, without accents.
_WORDS = {
    "week": "weeks?|wk|w|kw|cw|mw|(?:kalender|melde)?wochen?|semaines?|semanas?|settiman[ae]|weken",
    "month": "months?|monate?|mois|mes|mes[ei]s?|maand(?:en)?",
    "quarter": "quarters?|qtr|q|quartale?|trimestres?",
    "year": "years?|yrs?|(?:melde)?jahre?|annees?|anos?|ann[oi]|jaar|jaren",
    "day": "days?|d|doy|yday|tage?|jours?|dias?|giorn[oi]|dag(?:en)?",
    "hour": "hours?|hrs?|h",
    "time": "t|time",
}
_DAYS = {"hour": 1 / 24, "day": 1.0, "week": 7.0, "month": 365.25 / 12, "quarter": 365.25 / 4, "year": 365.25}
_YEAR, _MARK = r"(?P<year>(?:1[89]|20)\d\d)", rf"(?P<mark>{_WORDS['week']})\.? ?"
_IN_YEAR = (
    re.compile(rf"{_YEAR}(?:[-–/_, ]*{_MARK}|[-–/_ ])(?P<part>\d\d?)"),
    re.compile(rf"(?:{_MARK})?(?P<part>\d\d?)[-–/_, ]+{_YEAR}"),
)
_PACKED = re.compile(rf"{_YEAR}(?P<mark>)(?P<part>\d\d)")
_NAMED_MONTHS = (
    re.compile(rf"(?P<name>[a-z]+)[-–/., ]+{_YEAR}"),
    re.compile(rf"{_YEAR}[-–/., ]+(?P<name>[a-z]+)"),
    re.compile(r"(?P<name>[a-z]{3})-(?P<year>\d\d)"),  # as a spreadsheet saves a month
)
_QUARTERS = (re.compile(rf"{_YEAR}[-–/_ ]*q(?P<part>[1-4])"), re.compile(rf"q(?P<part>[1-4])[-–/_ ]+{_YEAR}"))
_SEASON = re.compile(rf"{_YEAR} ?[-–/] ?(?:\d\d)?(?P<next>\d\d)")
_NUMBERED = re.compile(r"(?:(?P<word>[a-z]+)[._ ]*)?(?P<number>-?\d{1,20}(?:[.,]\d*)?(?:e[-+]?\d\d?)?)")


def unit_named(heading: str) -> str | None:
    """The unit of time in a heading such as `Day`, `year_week`, `day of month` or `Time (weeks)`."""
    text = " ".join(re.findall(r"[a-z]+", plain(heading)))
    if re.search(r"day ?of ?(?:the )?week", text):
        return None
    words = re.sub(r"(?<=day) ?of ?(?:the )?(?:month|year)", "", text).split()
    words = [re.sub(r"^(?:year|iso|epi|mmwr)(?=week|year|month)|(?<=...)(?:number|num|no|nr)$", "", w) for w in words]
    return next((unit for unit, names in _WORDS.items() if any(re.fullmatch(names, word) for word in words)), None)


def days_in(time_unit: str) -> float | None:
    """The length of a unit such as `weeks` or `10 days`; None if it is none that a calendar has."""
    unit = unit_named(time_unit)
    if unit not in _DAYS:
        return None
    count = re.match(r"\s*(\d+(?:\.\d+)?)[ -]*[^\W\d]", time_unit)
    return _DAYS[unit] * (float(count[1]) if count else 1) or None


def numbered(text: str) -> tuple[float, str | None] | None:
    """The number in `12`, `2.5`, `day 12` or `W12`, as an int if it is whole, and its unit if the text gives one."""
    found = _NUMBERED.fullmatch(plain(text))
    unit = unit_named(found["word"]) if found and found["word"] else None
    if not found or (found["word"] and not unit):
        return None
    number = float(found["number"].replace(",", "."))
    return (int(number) if number.is_integer() else number), unit


def in_year(text: str, packed: bool = False) -> tuple[int, int, str | None] | None:
    """The year and the week, month or quarter in `2020-W10` or `March 2020`, and which it is if that is said."""
    text = plain(text)
    for pattern in (*_IN_YEAR, _PACKED) if packed else _IN_YEAR:
        if found := pattern.fullmatch(text):
            return int(found["year"]), int(found["part"]), "week" if found["mark"] else None
    for pattern in _QUARTERS:
        if found := pattern.fullmatch(text):
            return int(found["year"]), int(found["part"]), "quarter"
    for pattern in _NAMED_MONTHS:
        if (found := pattern.fullmatch(text)) and (month := month_number(found["name"])):
            return full_year(found["year"]), month, "month"
    return None


def are_seasons(texts: Sequence[str]) -> bool:
    """Whether there are several texts, and each names two years in a row, as `2019/20` does."""
    found = [_SEASON.fullmatch(plain(text)) for text in texts]
    return len(found) > 1 and all(own and int(own["next"]) == (int(own["year"]) + 1) % 100 for own in found)


def is_time(text: str) -> bool:
    """Whether the text shows by itself that it is a time. A bare number does not."""
    return bool(readings(text) or in_year(text) or (numbered(text) or (0, None))[1] in ("day", "week"))


def week_end(text: str) -> date | None:
    """The Sunday of an ISO week such as `2020-W10`."""
    year, part, unit = in_year(text) or (0, 0, None)
    return last_day(year, part, "iso") if unit == "week" else None


def last_day(year: int, part: int, kind: str) -> date | None:
    """The last day of a year's `month`, `quarter`, or `iso` or `mmwr` week with this number; None if it has none."""
    try:
        if kind == "quarter":
            return last_day(year, 3 * part, "month")
        if kind == "month":
            return date(year, part, calendar.monthrange(year, part)[1])
        return Week(year, part, "cdc" if kind == "mmwr" else "iso").enddate()
    except ValueError:
        return None
