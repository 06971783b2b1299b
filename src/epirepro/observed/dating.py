"""Which interval a total covers, from the evidence on whether its date is that interval's first day or its last."""

import calendar
import math
import re
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from itertools import pairwise

from epirepro.observed.columns import Columns, Reading, Time, ordinal
from epirepro.text.cells import plain
from epirepro.text.periods import unit_named

WEEKDAYS = ("Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday")
#: An interval is a gap if it is more than this many usual ones. Months differ by less.
GAP = 1.5
_SHORTEST_MONTH, _MEAN_MONTH = 28, 365.25 / 12
# In the languages of the month names, and in headings whose words are set apart.
_STARTS = re.compile(
    r"start|begin|commenc|anfang|debut|inici|inizio|\bw ?[cb]\b|(?:week|month) ?of$|\bfirst day"
    r"|^(?:date |week )?(?:from|ab|von|du|desde|dal|vanaf)(?: date)?$"
)
_ENDS = re.compile(
    r"(?<![a-z]{2}al)(?<!\b[ck]al)(?<!att)(?<!\btr)end(?!em)|eind|\bfi(?:n|ne|m)\b|\bw ?e\b|\blast day"
    r"|^(?:date |week )?(?:to|until|through|bis|au|hasta|al|tot)(?: date)?$"
)
_TITLE_VERBS = ("start|begin|commenc", "end")
_ROLLING = re.compile(r"(?:7|14|seven).?d(?:ay)?|rolling|moving", re.IGNORECASE)


@dataclass(frozen=True)
class Spacing:
    """The step from one time to the next: a number, some days, or whole months."""

    length: float
    months: int = 0
    at_month_ends: bool = False

    @classmethod
    def of(cls, times: Sequence[Time], length: float) -> "Spacing":
        """The step of about this length, which is in months if the times all fall on one day of theirs."""
        if length < _SHORTEST_MONTH or not times or not isinstance(times[0], date):
            return cls(length)
        at_ends = all(time == month_end(time) for time in times)
        is_monthly = at_ends or len({time.day for time in times}) == 1
        return cls(length, round(length / _MEAN_MONTH), at_ends) if is_monthly else cls(length)

    def after(self, time: Time, steps: int) -> Time:
        if not isinstance(time, date):
            return time + steps * self.length
        if not self.months:
            return time + timedelta(steps * self.length)
        year, month = divmod(12 * time.year + time.month - 1 + steps * self.months, 12)
        last = month_end(date(year, month + 1, 1))
        return last if self.at_month_ends else last.replace(day=min(time.day, last.day))


def month_end(day: date) -> date:
    return day.replace(day=calendar.monthrange(day.year, day.month)[1])


def gaps_between(times: Sequence[Time]) -> list[float]:
    return [ordinal(later) - ordinal(earlier) for earlier, later in pairwise(times)]


def usual_spacing(times: Sequence[Time]) -> Spacing:
    """The median step between these times, the lower of two; 1 if there is only one time."""
    gaps = sorted(gaps_between(times))
    return Spacing.of(times, gaps[(len(gaps) - 1) // 2] if gaps else 1.0)


def finest_spacing(times: Sequence[Time]) -> Spacing:
    """The longest step of which every gap between these times is a multiple."""
    gaps = gaps_between(times) or [1.0]
    shortest = Spacing.of(times, min(gaps))
    if shortest.months or not all(gap.is_integer() for gap in gaps):
        return shortest
    return Spacing(math.gcd(*map(int, gaps)))


def spacing_of(period: str, days: Sequence[date]) -> Spacing | None:
    """The step between these dates if each stands for one such period; None if that is no period of the calendar."""
    if period in ("day", "week"):
        return Spacing(1 if period == "day" else 7)
    months = {"month": 1, "quarter": 3, "year": 12}.get(period)
    return Spacing(months * _MEAN_MONTH, months, all(day == month_end(day) for day in days)) if months else None


def dating_of(columns: Columns, reading: Reading, is_running_total: bool) -> tuple[str, str]:
    """What these dates are of their totals' intervals, and a warning if the evidence leaves two readings.

    The answer is `start`, `end`, or `month` for any day of the month that is meant. In doubt it is `end`.
    """
    days, heading = sorted(columns.days), columns.heading or ""
    words = " ".join(re.findall(r"[a-z]+", plain(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", heading))))
    spacing, named = usual_spacing(days), reading.period or unit_named(words)
    starts, ends = bool(_STARTS.search(words)), bool(_ENDS.search(words))
    if not (starts or ends):
        starts, ends = (bool(re.search(rf"(?i)(?:week|month)s? (?:{verb})", columns.title)) for verb in _TITLE_VERBS)
    if reading.dated_by or starts != ends:
        return reading.dated_by or ("start" if starts else "end"), ""
    if named == "month" and len({month_end(day) for day in days}) == len(days) and spacing.length >= _SHORTEST_MONTH:
        return ("start" if all(day.day == 1 for day in days) else "month"), ""
    if spacing.months:
        return _by_day_of_month(days[0], spacing, is_running_total and named != "year")
    if spacing.length == 1 and _ROLLING.search(columns.value_heading):
        return (
            "end",
            f"was read as one total for each day, although '{columns.value_heading}' suggests sums that overlap",
        )
    if spacing.length == 1 or any(gap % spacing.length for gap in gaps_between(days)):
        return "end", ""
    if spacing.length % 7:
        return "end", "" if is_running_total else _doubt(f"has a date every {spacing.length:g} days", "interval")
    calendar_named = reading.weeks or next((kind for kind in ("iso", "mmwr") if kind in words), None)
    return _by_weekday(WEEKDAYS[days[0].weekday()], named == "week", calendar_named, is_running_total)


def _by_day_of_month(first: date, spacing: Spacing, may_be_as_of: bool) -> tuple[str, str]:
    """A month's first day starts it, unless a running total `may_be_as_of` that day."""
    if spacing.at_month_ends:
        return "end", ""
    if first.day == 1 and not may_be_as_of:
        return "start", ""
    doubt = _doubt(f"is dated by day {first.day} of each month", "interval")
    return "end", f"{doubt}, or `period: month` if they stand for calendar months"


def _by_weekday(weekday: str, names_weeks: bool, calendar_named: str | None, is_running_total: bool) -> tuple[str, str]:
    """An ISO week runs from Monday to Sunday, and an MMWR week from Sunday to Saturday."""
    first_day, last_day = {"iso": ("Monday", "Sunday"), "mmwr": ("Sunday", "Saturday")}.get(
        calendar_named or "", ("Monday" if names_weeks else "", "Saturday")
    )
    if weekday == first_day:
        return "start", ""
    if weekday == last_day or (is_running_total and not names_weeks):
        return "end", ""
    return "end", _doubt(f"is dated by {weekday}s", "week")


def _doubt(finding: str, interval: str) -> str:
    return (
        f"{finding}, each of which was taken as the last day of its {interval}; set `dated_by: start` if they are "
        "first days, and otherwise `dated_by: end`"
    )


def intervals(times: Sequence[Time], dated_by: str, spacing: Spacing) -> tuple[list[float], list[float]]:
    """The ordinals at which each time's own interval starts and ends. A date's ordinal is the end of its day."""
    if dated_by == "month":
        times = [month_end(day) for day in times]
        spacing = Spacing(spacing.length, max(round(spacing.length / _MEAN_MONTH), 1), at_month_ends=True)
    if dated_by != "start":
        starts, gaps = [ordinal(spacing.after(time, -1)) for time in times], gaps_between(times[:4])
        if len(gaps) == 3 and len(set(gaps)) == 1 and GAP * gaps[0] < spacing.length:  # it began at a quicker pace
            starts[0] = ordinal(times[0]) - gaps[0]
        return starts, [ordinal(time) for time in times]
    # An interval reaches up to the next one, unless a gap lies between them.
    nexts = [
        later if gap <= GAP * spacing.length else spacing.after(time, 1)
        for time, later, gap in zip(times, [*times[1:], None], [*gaps_between(times), math.inf], strict=True)
    ]
    earlier = 1 if isinstance(times[0], date) else 0
    return [ordinal(time) - earlier for time in times], [ordinal(time) - earlier for time in nexts]
