"""The past of the delayed states: a ring of their values at the end of each step, joined by straight lines."""

import math
from typing import Any

from epirepro.compiled.pointers import helper, offset
from epirepro.compiled.vectors import traced
from epirepro.simulation.kernel import clocks
from epirepro.simulation.kernel import event_layout as ev
from epirepro.simulation.kernel.layout import LANES

#: Linear states are rescaled once their size leaves 1/this to this, which is far from overflow.
_RESCALED_AT = 1e30

_interpolate, _copy_rows = traced(clocks.interpolate), traced(clocks.copy_rows)


@helper
def remember(plan: Any, store: Any, w: Any, time: float) -> None:
    """Write the time and the states that have a delay into the next place of the ring buffer."""
    place = plan[ev.WRITTEN] % plan[ev.RING]
    store[plan[ev.TIMES] + place] = time
    for column in range(plan[ev.REMEMBERED]):
        kept = offset(store, plan[ev.HISTORY] + (place * plan[ev.REMEMBERED] + column) * LANES)
        state = offset(w, plan[plan[ev.REMEMBERED_STATES] + column] * LANES)
        _copy_rows((state, kept, LANES))
    plan[ev.WRITTEN] += 1


@helper
def recall(plan: Any, store: Any, times: Any, rows: Any) -> None:
    """Write each lag's value at each path's time to every second row, by interpolation in the ring.

    Each path keeps a cursor on the entry before its delayed time, which seldom has far to move. Where all paths have
    the same times, one search serves all.
    """
    ring, written, known = plan[ev.RING], plan[ev.WRITTEN], offset(store, plan[ev.TIMES])
    width = plan[ev.REMEMBERED] * LANES
    for lag in range(plan[ev.LAGS]):
        column = offset(store, plan[ev.HISTORY] + plan[plan[ev.LAG_COLUMNS] + lag] * LANES)
        delays, cursors = offset(store, plan[ev.DELAYS] + lag * LANES), offset(plan, plan[ev.CURSORS] + lag * LANES)
        last, share, before, after, values = math.inf, 0.0, column, column, offset(rows, 2 * lag * LANES)
        for lane in range(1 if plan[ev.TOGETHER] else LANES):
            time = times[lane] - delays[lane]
            if time != last:  # paths differ only around an event, or by their parameters
                last, entry = time, max(cursors[lane], written - ring)
                while entry < written - 2 and known[(entry + 1) % ring] <= time:
                    entry += 1
                while entry > max(written - ring, 0) and known[entry % ring] > time:
                    entry -= 1
                cursors[lane], first, second = entry, entry % ring, (entry + 1) % ring
                share = min(max((time - known[first]) / (known[second] - known[first] + 1e-300), 0.0), 1.0)
                before, after = offset(column, first * width), offset(column, second * width)
            values[lane] = before[lane] + share * (after[lane] - before[lane])
        if plan[ev.TOGETHER]:
            _interpolate((values, before, after, share))


@helper
def rescale(plan: Any, store: Any, w: Any, states: int) -> None:
    """Divide linear states and their past by their size, and add its logarithm to the last state."""
    first, last = plan[ev.FIRST_SCALED], plan[ev.LAST_SCALED]
    for lane in range(LANES):
        size = 0.0
        for state in range(first, last):
            size += abs(w[state * LANES + lane])
        if size == 0.0 or 1 / _RESCALED_AT < size < _RESCALED_AT:
            continue
        w[(states - 1) * LANES + lane] += math.log(size)
        for state in range(first, last):
            w[state * LANES + lane] /= size
        for column in range(plan[ev.REMEMBERED]):
            if first <= plan[plan[ev.REMEMBERED_STATES] + column] < last:
                for place in range(plan[ev.RING]):
                    store[plan[ev.HISTORY] + (place * plan[ev.REMEMBERED] + column) * LANES + lane] /= size
