"""Recognise how counts were reported, and give each report the days that it really covers.

Times are in days. Every rule is tested at a level that a series without the pattern almost never reaches.
"""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby

import numpy as np

from epirepro.observed.dating import GAP, usual_spacing

#: The chance that a rule sees its pattern in a series that has none.
FALSE_ALARM = 1e-4
#: Weekdays that differ by less than this share are not worth giving up the daily values for.
_WEEKDAY_EFFECT = 0.15
#: Real counts have at least this dispersion (a scatter of 30 %) as far as the search for faults is concerned.
_LEAST_DISPERSION = 0.1
#: Zeros among counts below this are ordinary.
_FEW = 5.0
#: A spike is this many times both of its neighbours.
_SPIKE = 3.0


@dataclass(frozen=True)
class Report:
    value: float
    #: The intervals (start, end] that the value covers, in order.
    pieces: tuple[tuple[float, float], ...]

    @property
    def day(self) -> float:
        return self.pieces[-1][1]

    @property
    def length(self) -> float:
        return sum(end - start for start, end in self.pieces)

    @property
    def rate(self) -> float:
        return self.value / self.length


@dataclass(frozen=True)
class Rows:
    """The values of a table, each with the start and the end of its own interval."""

    starts: np.ndarray
    days: np.ndarray
    values: np.ndarray
    #: Whether a value is known to cover its own interval alone, as it does after a withheld count.
    is_exact: np.ndarray

    def only(self, chosen: np.ndarray) -> "Rows":
        return Rows(self.starts[chosen], self.days[chosen], self.values[chosen], self.is_exact[chosen])


def joined(reports: Sequence[Report]) -> Report:
    return Report(sum(report.value for report in reports), tuple(p for report in reports for p in report.pieces))


def silent_weekdays(days: np.ndarray, values: np.ndarray) -> list[int]:
    """The days modulo 7 of a daily series that are always zero, where geometric counts would not be."""
    near = np.searchsorted(days, days - 3), np.searchsorted(days, days + 3, "right")
    sums = np.append(0, np.cumsum(values))
    surprise = np.log1p((sums[near[1]] - sums[near[0]]) / (near[1] - near[0]))
    weekdays = [days % 7 == weekday for weekday in range(7)]
    return [
        weekday
        for weekday, on in enumerate(weekdays)
        if on.sum() > 1 and not values[on].any() and surprise[on].sum() > np.log(7 / FALSE_ALARM)
    ]


def _dispersion(values: np.ndarray) -> float:
    """Estimate the dispersion from the logarithms' median second difference, which trends and faults leave alone."""
    bends = np.abs(np.diff(np.log(values + 0.5), 2))[values[:-2] * values[1:-1] * values[2:] > 0]
    return max((np.median(bends) / 0.6745) ** 2 / 6, _LEAST_DISPERSION) if len(bends) else 1.0


def _level(outwards: np.ndarray) -> float:
    """The level of the values on one side of a run. The mean serves where most are zeros, as in weekly reports."""
    return float(max(np.median(outwards[:3]), min(outwards[0], outwards.mean())))


def silent_runs(values: np.ndarray) -> Iterator[range]:
    """Runs of zeros that the counts on both sides make too unlikely."""
    dispersion = _dispersion(values)
    for is_zero, members in groupby(range(len(values)), lambda index: values[index] == 0):
        run = list(members)
        before, after = values[max(run[0] - 7, 0) : run[0]][::-1], values[run[-1] + 1 : run[-1] + 8]
        if not is_zero or not len(before):
            continue
        # At the series' end the counts may be falling fast, so their last fall is continued.
        level = min(_level(before), _level(after)) if len(after) else before[:3].min() ** 2 / before[:3].max()
        surprise = len(run) * np.log1p(dispersion * level) / dispersion
        if level >= _FEW and surprise > np.log(1 / FALSE_ALARM) + np.log(len(values)) / 2:
            yield range(run[0], run[-1] + 1)


def covering(
    rows: Rows, after_silence: np.ndarray, carried_if_unknown: bool
) -> tuple[list[Report], np.ndarray, np.ndarray]:
    """The reports, which of them follow a gap, and which of those hold the gap's cases as well as their own.

    A report after a gap is set beside its neighbours' rate: it is nearer either to one usual interval's worth or to the
    whole gap's. Gaps that recur on one weekday are decided together, each one after a silence alone, and the rest
    together.
    """
    days, values = rows.days, rows.values
    usual, own = usual_spacing(days.tolist()).length, rows.days - rows.starts
    if usual > GAP * own.max():  # most rows were silent, as with a week's total on one day
        own = np.where(rows.is_exact & (not after_silence.any()), own, usual)
    usual = usual if len(days) > 1 else own[0]
    # The first report is taken to cover as much as the one a week later, or else its own interval.
    week_later = np.flatnonzero(days == days[0] + 7)
    first = days[0] + 7 - days[week_later[0] - 1] if len(week_later) else own[0]
    lengths = np.append(first, np.diff(days))
    lengths = np.where(rows.is_exact, own, lengths)
    gaps = lengths > GAP * usual
    plain = np.flatnonzero(~gaps)
    middles, logs = days[plain] - lengths[plain] / 2, np.log((values[plain] + 0.5) / lengths[plain])
    alone, whole = (span * np.exp(np.interp(days - span / 2, middles, logs)) for span in (usual, lengths))
    between = np.sqrt(alone * whole)
    has_neighbour = np.convolve(np.pad(~gaps, 2), np.ones(5), "valid") > 0
    evidence = (values - between) / (between + _FEW)
    kinds = {index: (days[index] % 7, lengths[index]) for index in np.flatnonzero(gaps).tolist()}
    recurring = Counter(kinds.values())
    groups: dict[object, list[int]] = {}
    for index, kind in kinds.items():
        groups.setdefault(kind if recurring[kind] >= 3 else index if after_silence[index] else None, []).append(index)
    carried = np.zeros(len(days), bool)
    for members in groups.values():
        # Where most of a kind have no ordinary neighbour, the series has changed to a longer interval.
        known = [index for index in members if has_neighbour[index]]
        unknown = carried_if_unknown or after_silence[members].any()
        carried[members] = evidence[known].sum() > 0 if 2 * len(known) > len(members) else unknown
    starts = days - np.where(gaps & ~carried, own, lengths)
    parts = zip(values.tolist(), starts.tolist(), days.tolist(), strict=True)
    return [Report(value, ((start, day),)) for value, start, day in parts], gaps, carried


def weekly_cycle(reports: Sequence[Report]) -> int | None:
    """The day modulo 7 after which the least is left unreported, if the weekdays differ.

    An analysis of variance compares each report with the mean rate of the week around it.
    """
    from scipy.special import fdtrc  # slow to import, and few claims need it

    days, values, lengths = np.array([(report.day, report.value, report.length) for report in reports]).T
    low, high = np.searchsorted(days, days - 3), np.searchsorted(days, days + 3, "right")
    sums, covered = np.append(0, np.cumsum(values)), np.append(0, np.cumsum(lengths))
    expected = lengths * (sums[high] - sums[low]) / (covered[high] - covered[low])
    inner = (days >= days[0] + 3) & (days <= days[-1] - 3) & (expected > 0)
    scale = np.sqrt(expected[inner] * (1 + _LEAST_DISPERSION * expected[inner]))
    excess, weight = (values - expected)[inner] / scale, expected[inner] / scale
    weekdays, which = np.unique(days[inner] % 7, return_inverse=True)
    between, within = len(weekdays) - 1, len(excess) - len(weekdays)
    if between < 1 or within < len(weekdays):
        return None
    effects = np.bincount(which, excess * weight) / np.bincount(which, weight**2)
    unexplained = ((excess - effects[which] * weight) ** 2).sum()
    explained = ((excess - weight * (excess @ weight) / (weight @ weight)) ** 2).sum() - unexplained
    ratio = (
        explained / between / max(unexplained / within, 1e-12) * 6 / 7
    )  # the weekly mean takes a seventh of the noise
    if np.ptp(effects) < _WEEKDAY_EFFECT or fdtrc(between, within, ratio) > FALSE_ALARM:
        return None
    return int(weekdays[np.argmax(np.cumsum(effects))])


def in_weeks(reports: Sequence[Report], weekday: int) -> list[Report]:
    """Sums over the weeks that end on this day modulo 7, without a part of a week at either end."""
    weeks = [joined(list(week)) for _, week in groupby(reports, lambda report: (report.day - weekday - 1) // 7)]
    whole = float(np.median([week.length for week in weeks]))
    return [week for index, week in enumerate(weeks) if week.length >= whole or 0 < index < len(weeks) - 1]


def spikes(reports: Sequence[Report]) -> Iterator[range]:
    """Each report far above a level stretch, with the reports before it that are under half of that level."""
    rates = np.array([report.rate for report in reports])
    dispersion, taken = _dispersion(rates * np.median([report.length for report in reports])), 0
    for index in range(2, len(rates) - 2):
        level = max(rates[index - 1], rates[index + 1])
        if rates[index] <= _SPIKE * level:
            continue
        further = max(rates[max(index - 3, 0) : index - 1].max(), rates[index + 2 : index + 4].max())
        # The sides of a sharp but true peak fall away, so a spike's neighbours must be like theirs.
        count, mean = reports[index].value, max(max(level, further) * reports[index].length, 1.0)
        surprise = (
            count * np.log(count / mean)
            - (count + 1 / dispersion) * np.log((1 + dispersion * count) / (1 + dispersion * mean))
            if count > mean
            else 0.0
        )
        if level <= 2 * further and surprise > np.log(1 / FALSE_ALARM):
            start, low = index, min(rates[index + 1 : index + 3]) / 2
            # The spike can make up for only as many reports as it holds.
            while start > taken and rates[start - 1] < low and (index - start + 1) * low < rates[index] / 2:
                start -= 1
            yield range(start, index + 1)
            taken = index + 1
