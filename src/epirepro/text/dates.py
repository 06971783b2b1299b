"""Dates in their common spellings. The order of day and month is never guessed."""

import re
import unicodedata
from collections.abc import Sequence
from datetime import date
from pathlib import Path

from epirepro.errors import InputError
from epirepro.text.cells import shown

ORDERS = ("dmy", "mdy", "ymd")

# English, German, French, Spanish, Italian, Portuguese and Dutch, without accents.
_MONTHS = (
    "january januar janner janvier enero gennaio janeiro januari",
    "february februar fevrier febrero febbraio fevereiro februari",
    "march marz mrz mars marzo marco maart mrt",
    "april avril abril aprile",
    "may mai mayo maggio maio mei",
    "june juni juin junio giugno junho",
    "july juli juillet julio luglio julho",
    "august aout agosto augustus",
    "september septembre septiembre settembre setembro",
    "october oktober octobre octubre ottobre outubro",
    "november novembre noviembre novembro",
    "december dezember decembre diciembre dicembre dezembro",
)
_WEEKDAY = re.compile(r"^(?:mon|tues?|wed(?:nes)?|thu(?:rs?)?|fri|sat(?:ur)?|sun)(?:day)?\b")
_TIME = re.compile(
    r"(?:(?<=\d)t|,? (?:at )?)\d\d?:\d\d(?::\d\d(?:[.,]\d+)?)? ?(?:[ap]\.?m\.?)? ?(?:[a-z]{1,4})? ?(?:[-+][\d:]{2,5})?$"
)
_FILLER = re.compile(r"(?<=\d)(?:st|nd|rd|th|er)\b|\b(?:of|de)\b|[-‐‑–−/.,'’年月日년월일]")


def month_number(word: str) -> int | None:
    found = [n for n, names in enumerate(_MONTHS, 1) if any(name.startswith(word) for name in names.split())]
    return found[0] if len(word) >= 3 and len(found) == 1 else None


def full_year(digits: str) -> int:
    """Two digits mean 1969 to 2068, as in POSIX."""
    return int(digits) + (0 if len(digits) == 4 else 1900 if int(digits) >= 69 else 2000)


def month_name(number: int) -> str:
    """The English name, whatever the locale."""
    return _MONTHS[number - 1].split()[0].capitalize()


def _fields(text: str) -> list[str]:
    text = "".join(c for c in unicodedata.normalize("NFKD", text.casefold()) if not unicodedata.combining(c))
    text = " ".join(unicodedata.normalize("NFC", text).split())
    text = _FILLER.sub(" ", _TIME.sub("", _WEEKDAY.sub("", text)))
    return re.findall(r"\d+|[^\d\s]+", text)


def _build(fields: Sequence[str], order: str) -> date | None:
    year, month, day = (fields[order.index(part)] for part in "ymd")
    if not (year.isdecimal() and day.isdecimal()) or len(year) not in (2, 4) or len(day) > 2:
        return None
    number = int(month) if month.isdecimal() and len(month) <= 2 else month_number(month)
    try:
        return date(full_year(year), number, int(day)) if number else None
    except ValueError:
        return None


def readings(text: str) -> dict[str, date]:
    """What the text means in a file of each order. A spelling that shows its own order fits all three."""
    fields = _fields(text) if len(text) <= 60 else []
    if len(fields) == 1 and re.fullmatch(r"(?:1[89]|20)\d{6}", fields[0]):
        fields = [fields[0][:4], fields[0][4:6], fields[0][6:]]
    if len(fields) != 3:
        return {}
    found = {order: day for order in ORDERS if (day := _build(fields, order))}
    named = not all(field.isdecimal() for field in fields)
    if named and "dmy" in found:
        return {"ymd": found["dmy"], "mdy": found["dmy"]} | found
    if found and (named or len(fields[0]) == 4):
        return dict.fromkeys(ORDERS, next(iter(found.values())))
    return found


def parse_date(text: str) -> date:
    """One date whose spelling leaves no doubt."""
    found = readings(text)
    if not found:
        raise InputError(f"{shown(text)} is not a date; write it as year-month-day, such as 2020-03-25")
    if "dmy" in found and not all(field.isdecimal() for field in _fields(text)):  # 25-Mar-20, as spreadsheets write it
        return found["dmy"]
    days = sorted(set(found.values()))
    if len(days) > 1:
        raise InputError(f"{shown(text)} is ambiguous; write {' or '.join(map(str, days))}")
    return days[0]


def parse_dates(path: Path, cells: Sequence[tuple[int, str]], order: str | None = None) -> list[date]:
    """Read (line, text) cells in `order`, or else in the one order that fits them all."""
    columns: dict[str, list[date]] = {name: [] for name in ([order] if order else ORDERS)}
    reason = f"`date_order: {order}`"
    for line, text in cells:
        found = readings(text)
        if not found:
            raise InputError(f"{path}:{line}: {shown(text)} is not a date; {_advice(text)}")
        fitting = {name: days for name, days in columns.items() if name in found}
        if not fitting:
            raise InputError(f"{path}:{line}: {shown(text)} does not have the day and month order of {reason}")
        if len(fitting) < len(columns):
            columns, reason = fitting, f"{shown(text)} on line {line}"
        for name, days in columns.items():
            days.append(found[name])
    return _only_reading(path, cells, columns)


def _advice(text: str) -> str:
    if re.fullmatch(r"(?:1[89]|20)\d{4}", text):
        return "if it is a year with a week or month, set `period: week` or `period: month` for this series"
    if re.fullmatch(r"\d{5}", text):
        return "if it is a spreadsheet's day number, format the column as dates and write it like 2020-03-25"
    return "write it like 2020-03-25"


def _only_reading(path: Path, cells: Sequence[tuple[int, str]], columns: dict[str, list[date]]) -> list[date]:
    """The dates, if all the orders that fit the cells give the same ones."""
    # 13/04/20, 14/04/20 could be read year first, but only by scattering neighbouring days over the years.
    spans = {name: max(days) - min(days) for name, days in columns.items()}
    if "ymd" in spans and spans["ymd"] > min(spans.values()):
        del columns["ymd"]
    for index, (line, text) in enumerate(cells):
        if len({days[index] for days in columns.values()}) > 1:
            choices = " or ".join(f"`date_order: {name}` ({days[index]})" for name, days in columns.items())
            raise InputError(f"{path}:{line}: the date {shown(text)} is ambiguous; set {choices} for this series")
    return next(iter(columns.values()))
