"""The passes over a block's rows that the stepping loop makes at every step or recorded time.

The workspace `w` holds groups of rows, such as RESULT. A group has one row for each state and `cells` cells in all,
and a row has one cell, or lane, for each path. `layout` lists the groups.
"""

from operator import add

import numpy as np

from epirepro.compiled.vectors import (
    REGISTER,
    WHOLE_ROW,
    Array,
    Lanes,
    Value,
    Variable,
    all_of,
    counting,
    lanes,
    select,
)
from epirepro.simulation.kernel import layout as at
from epirepro.simulation.kernel.layout import HUGE, LANES, TINY

_REGISTERS = 4
#: The bits of the distance from the lowest value of a signed state to the highest.
_GREATEST_HEIGHT = int(np.float64(2 * HUGE).view(np.int64))


def in_bounds(w: Array, cells: Value, with_stage: bool) -> Value:
    """Whether each path's next state, in the RESULT rows, is finite and not below its lowest allowed value.

    `with_stage` asks too that the intermediate point of the step, in the STAGE rows, is not below that value. A stage
    that is not finite needs no test, since it spoils the result. Each test leaves a sign bit if it fails, which is
    quicker than a comparison: the bits of positive numbers are ordered as the numbers are, with NaN above them all.
    """
    signs = Variable(w[0, Lanes(0, _REGISTERS * REGISTER)].reinterpreted() & 0)
    for lane in lanes(_REGISTERS, cells):
        lowest = w[at.LOWEST * cells, lane]
        height = (w[at.RESULT * cells, lane] - lowest).reinterpreted()
        failures = height | (_GREATEST_HEIGHT - height)
        if with_stage:
            failures |= (w[at.STAGE * cells, lane] - lowest).reinterpreted()
        signs.value |= failures
    return all_of(signs.value >= 0)


def set_row(w: Array, start: Value, value: Value) -> None:
    w[start, WHOLE_ROW] = value


def take_result(w: Array, cells: Value) -> None:
    """Copy the RESULT rows to the states. `cells` is the size of one group of rows."""
    for lane in lanes(_REGISTERS, cells):
        w[0, lane] = w[at.RESULT * cells, lane]


def add_to_total(w: Array, cells: Value, weight: Value) -> None:
    """Add `weight` times the states to the totals of the time average."""
    for lane in lanes(_REGISTERS, cells):
        w[at.TOTAL * cells, lane] += weight * w[0, lane]


def record_moments(w: Array, states: Value, moments: Array, mark: Value) -> None:
    """Hold tiny states, and store each state's mean and sum of squared deviations over the live paths."""
    cells = states * LANES
    for lane in lanes(1, cells):
        x = w[0, lane]
        tiny = (x > 0.0) & (x < TINY) & (w[at.LOWEST * cells, lane] >= 0.0)
        w[at.HELD * cells, lane] = select(tiny, 1.0, w[at.HELD * cells, lane])
        w[0, lane] = select(tiny, TINY, x)
    live = at.GROUPS * cells + at.LIVE * LANES
    count = w[live, WHOLE_ROW].folded(add)
    for state in counting(states):
        # From the first path, so that equal paths have exactly their own mean and no spread.
        row, first = w[state * LANES, WHOLE_ROW], w[state * LANES]
        mean = first + ((row - first) * w[live, WHOLE_ROW]).folded(add) / count
        moments[2 * (mark * states + state)] = mean
        moments[2 * (mark * states + state) + 1] = ((row - mean) ** 2 * w[live, WHOLE_ROW]).folded(add)


def keep_states(w: Array, states: Value, records: Array, mark: Value, stride: Value) -> None:
    """Copy every state's row to the records of this mark, whose rows lie `stride` cells apart."""
    for state in counting(states):
        records[(mark * states + state) * stride, WHOLE_ROW] = w[state * LANES, WHOLE_ROW]
