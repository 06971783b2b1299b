"""The passes over a block's rows when each path has a clock of its own."""

from operator import or_

from epirepro.compiled.elementary import sqrt
from epirepro.compiled.vectors import (
    REGISTER,
    Array,
    Lanes,
    Value,
    Variable,
    counting,
    lanes,
    llvm_function,
    select,
)
from epirepro.simulation.kernel import event_layout as ev
from epirepro.simulation.kernel import layout as at
from epirepro.simulation.kernel.layout import LANES

#: The rates are read this share inside a stretch, so that one which switches at its end is taken from within.
_INSIDE = 1e-6


def plan_round(clocks: Array, p: Array, end: Value, noise_at: Value, timed: bool) -> Value:
    """Give each path its next piece: up to its next step, its next event or the `end`, whichever comes first.

    The drift acts up to the middle of that piece. `noise_at` is the share of it at which the noise reads the rates.
    Positions are in steps of the leg. The result has the bits SOME_FINISHED, SOME_STOP and SOME_GO_ON.
    """
    flags = _no_bits(clocks)
    for lane in lanes(1):
        reached, drifted, due = (clocks[row * LANES, lane] for row in (ev.REACHED, ev.DRIFTED, ev.DUE))
        finished, whole = reached >= end, llvm_function("floor")(reached) + 1.0
        until = select(finished | (due <= reached), reached, select(due < whole, due, whole))
        piece = until - reached
        _drift_to(clocks, p, lane, select(finished, drifted, (reached + until) * 0.5), timed)
        clocks[ev.REACHED * LANES, lane], clocks[ev.NOISE_SPAN * LANES, lane] = until, piece * p[at.STEP_SIZE]
        if timed:
            clocks[ev.NOISE_TIME * LANES, lane] = p[at.ORIGIN] + (reached + noise_at * piece) * p[at.STEP_SIZE]
        for bit, holds in (
            (ev.SOME_FINISHED, finished),
            (ev.SOME_STOP, _stops(clocks, lane, end)),
            (ev.SOME_GO_ON, until < end),
        ):
            flags.value = select(holds, flags.value | bit, flags.value)
    return flags.value.folded(or_)


def plan_stop(clocks: Array, p: Array, end: Value, is_last: Value, timed: bool) -> Value:
    """Let the drift catch up with the noise in the paths that have got to an event, or in all if it `is_last`.

    The result has a bit for each path that has got to an event.
    """
    stopping = _no_bits(clocks)
    for lane in lanes(1):
        reached, drifted = (clocks[row * LANES, lane] for row in (ev.REACHED, ev.DRIFTED))
        stops = _stops(clocks, lane, end)
        _drift_to(clocks, p, lane, select(stops | (is_last > 0), reached, drifted), timed)
        if timed:
            clocks[ev.NOISE_TIME * LANES, lane] = p[at.ORIGIN] + reached * p[at.STEP_SIZE]
        stopping.value = select(stops, stopping.value | clocks[ev.BIT * LANES, lane].reinterpreted(), stopping.value)
    return stopping.value.folded(or_)


def _stops(clocks: Array, lane: Lanes, end: Value) -> Value:
    """Whether each path has got to its next event. One at the very end is left to the next stretch."""
    due = clocks[ev.DUE * LANES, lane]
    return (due <= clocks[ev.REACHED * LANES, lane]) & (due < end)


def _no_bits(clocks: Array) -> Variable:
    """A variable that holds a word of zeros for each lane of a register."""
    return Variable(clocks[ev.REACHED * LANES, Lanes(0, REGISTER)].reinterpreted() & 0)


def _drift_to(clocks: Array, p: Array, lane: Lanes, until: Value, timed: bool) -> None:
    """Set each path's next drift to run from where the last one ended up to `until`, in steps of the leg."""
    origin, size, drifted = p[at.ORIGIN], p[at.STEP_SIZE], clocks[ev.DRIFTED * LANES, lane]
    span = until - drifted
    clocks[ev.DRIFT_SPAN * LANES, lane], clocks[ev.DRIFTED * LANES, lane] = span * size, until
    if timed:
        clocks[ev.DRIFT_START * LANES, lane] = origin + (drifted + _INSIDE * span) * size
        clocks[ev.DRIFT_END * LANES, lane] = origin + (until - _INSIDE * span) * size


def start_leg(clocks: Array, origin: Value, size: Value) -> None:
    """Set each path's clocks to the start of a leg, and express its next event in steps of that leg."""
    for lane in lanes(2):
        clocks[ev.REACHED * LANES, lane] = clocks[ev.DRIFTED * LANES, lane] = 0.0
        clocks[ev.DUE * LANES, lane] = (clocks[ev.NEXT * LANES, lane] - origin) / size


def copy_rows(source: Array, target: Array, cells: Value) -> None:
    for lane in lanes(4, cells):
        target[0, lane] = source[0, lane]


def keep_streams(clocks: Array, streams: Array, end: Value) -> None:
    """Put back the saved streams of the paths that have finished, so that waiting costs them no numbers."""
    for lane in lanes(2):
        finished = (clocks[ev.NOISE_SPAN * LANES, lane] <= 0.0) & (clocks[ev.REACHED * LANES, lane] >= end)
        for word in range(4):
            saved = streams[(ev.SAVED_STREAMS + word) * LANES, lane]
            streams[word * LANES, lane] = select(finished, saved, streams[word * LANES, lane])


def interpolate(values: Array, before: Array, after: Array, share: Value) -> None:
    """Write the row that lies this share of the way from `before` to `after`."""
    for lane in lanes(4):
        values[0, lane] = before[0, lane] + share * (after[0, lane] - before[0, lane])


def scale_normals(clocks: Array, normals: Array, count: Value) -> None:
    """Turn `count` rows of standard normals into Brownian increments over each path's own span."""
    for lane in lanes(2):
        root = sqrt(clocks[ev.NOISE_SPAN * LANES, lane])
        for row in counting(count * LANES, LANES):
            normals[row, lane] *= root


def add_to_total(clocks: Array, w: Array, cells: Value, weight: Value) -> None:
    """Add the states, times `weight` and each path's own span, to the totals of the time average."""
    for lane in lanes(4):
        own = clocks[ev.NOISE_SPAN * LANES, lane] * weight
        for row in counting(cells, LANES):
            w[at.TOTAL * cells + row, lane] += own * w[row, lane]
