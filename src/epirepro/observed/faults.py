"""Find the days on which a cumulative total is wrong."""

from bisect import bisect_right
from collections.abc import Callable, Sequence
from statistics import median

from epirepro.observed.columns import Time, ordinal

_NEIGHBOURS = 7  # reports on each side that give the usual daily rise


def out_of_order(days: Sequence[Time], totals: Sequence[float], label: Callable[[Time], str] = str) -> dict[Time, str]:
    """The fewest days without which the totals never fall, each with its reason.

    Comparing with the day before would let one upward spike condemn every later day, so this keeps a longest
    non-decreasing subsequence. Where several are as long, it keeps the day nearest to the local trend.
    """

    times = [ordinal(day) for day in days]

    def off_trend(before: int, index: int) -> float:
        near = range(max(1, before - _NEIGHBOURS), min(len(days), before + _NEIGHBOURS + 1))
        rise = median((totals[i] - totals[i - 1]) / (times[i] - times[i - 1]) for i in near)
        return abs(totals[index] - totals[before] - rise * (times[index] - times[before]))

    kept: list[int] = []
    for choices in _starts(totals):
        if kept:
            choices = [index for index in choices if index > kept[-1] and totals[index] >= totals[kept[-1]]]
        if kept and len(choices) > 1:
            kept.append(min(choices, key=lambda index: off_trend(kept[-1], index)))
        else:
            kept.append(choices[0])

    reasons = {}
    for index in sorted(set(range(len(days))) - set(kept)):
        after = bisect_right(kept, index)
        falls = after > 0 and totals[index] < totals[kept[after - 1]]
        other, side = (kept[after - 1], "below") if falls else (kept[after], "above")
        reasons[days[index]] = f"is {totals[index]:,.15g}, {side} the {totals[other]:,.15g} of {label(days[other])}"
    return reasons


def _starts(totals: Sequence[float]) -> list[list[int]]:
    """Indices grouped by the length of the longest non-decreasing subsequence that they start, longest first."""
    heads: list[float] = []
    groups: list[list[int]] = []
    for index in reversed(range(len(totals))):
        length = bisect_right(heads, -totals[index])
        if length == len(heads):
            heads.append(0.0)
            groups.append([])
        heads[length] = -totals[index]
        groups[length].append(index)
    return [group[::-1] for group in reversed(groups)]
