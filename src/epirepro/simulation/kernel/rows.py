"""The passes over a block's rows that the stepping loop makes at every step or recorded time.

The workspace `w` holds groups of rows, such as RESULT. A group has one row for each state and `cells` cells in all,
and a row has one cell, or lane, for each path. `layout` lists the groups.
"""

from operator import add, and_

from epirepro.compiled.vectors import (
    REGISTER,
    WHOLE_ROW,
    Array,
    Lanes,
    Value,
    Variable,
    counting,
    lanes,
    select,
)
from epirepro.simulation.kernel import layout as at
from epirepro.simulation.kernel.layout import HUGE, LANES, TINY

_REGISTERS = 4


def in_bounds(w: Array, cells: Value, with_stage: bool) -> Value:
    """Whether each path's next state, in the RESULT rows, is finite and not below its lowest allowed value.

    `with_stage` asks too that the intermediate point of the step, in the STAGE rows, is not below that value. An
    infinite stage needs no test, since it spoils the result. The answer is a word of ones, which any path that fails
    clears.
    """
    inside = Variable(w[0, Lanes(0, _REGISTERS * REGISTER)].reinterpreted() | -1)
    for lane in lanes(_REGISTERS, cells):
        result, lowest = w[at.RESULT * cells, lane], w[at.LOWEST * cells, lane]
        fits = (result >= lowest) & (result <= HUGE)
        fits = fits & (w[at.STAGE * cells, lane] >= lowest) if with_stage else fits
        inside.value = select(fits, inside.value, 0)
    return inside.value.folded(and_) < 0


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
