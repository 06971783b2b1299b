"""The loop that steps a block of paths with jumps, regimes or delays, on the same kernels as `stepping`.

A path's step ends at its next event, so events come at their exact times. Within a leg the paths therefore keep clocks
of their own, and each round moves every one of them by one piece of its own length.

The arrays are those of `stepping`, with the `plan`, the `store` and the rows `clocks` that `event_layout` describes.
`lags` are the rows of the delayed values, and a `lane` is one path.
"""

import math
from functools import partial
from typing import Any

from numba import types
from numba.cpython.unsafe.numbers import trailing_zeros

from epirepro.compiled.pointers import FLOATS, INTEGERS, call_kernel, helper, offset
from epirepro.compiled.vectors import traced
from epirepro.simulation.kernel import clocks as passes
from epirepro.simulation.kernel import draws, history, stepping
from epirepro.simulation.kernel import event_layout as ev
from epirepro.simulation.kernel import layout as at
from epirepro.simulation.kernel.layout import HUGE, LANES

SIGNATURE = types.void(*stepping.SIGNATURE.args, INTEGERS, FLOATS)
#: The paths meet again after this many steps at most. With delays they do after each, to record it.
_STEPS_APART = 64
#: A jump that takes all of a state may miss zero by this share of it.
_ROUNDING = 1e-12

_plan_round, _plan_timed = (traced(partial(passes.plan_round, timed=flag), types.int64) for flag in (False, True))
_plan_stop, _stop_timed = (traced(partial(passes.plan_stop, timed=flag), types.int64) for flag in (False, True))
_start_leg, _copy_rows = traced(passes.start_leg), traced(passes.copy_rows)
_keep_streams = traced(passes.keep_streams)
_scale_normals, _add_to_total = traced(passes.scale_normals), traced(passes.add_to_total)


@helper
def _events_of(plan: Any, store: Any, clocks: Any, lane: int) -> Any:
    """The path's table of events in its present regime, with three rows for each, and their total rate."""
    count = plan[ev.JUMPS] + plan[ev.REGIMES]
    table = offset(store, plan[ev.EVENTS] + int(clocks[ev.REGIME * LANES + lane]) * count * 3 * LANES + lane)
    total = 0.0
    for event in range(count):
        total += table[3 * event * LANES]
    return table, total


@helper
def _wait(plan: Any, store: Any, clocks: Any, streams: Any, lane: int) -> None:
    """Put the path's next event an exponential wait after its last, at the total rate of its regime."""
    total = _events_of(plan, store, clocks, lane)[1]
    stream = offset(streams, ev.EVENT_STREAMS * LANES + lane)
    clocks[ev.NEXT * LANES + lane] += -math.log(draws.uniform(stream)) / total if total > 0 else math.inf


@helper
def _fire(plan: Any, store: Any, clocks: Any, streams: Any, lane: int) -> bool:
    """Choose the path's event in proportion to the rates, and return whether it is a jump.

    A switch of regime takes effect at once. A jump is marked as fired and gets its mark, for the kernel to apply.
    """
    stream, jumps = offset(streams, ev.EVENT_STREAMS * LANES + lane), plan[ev.JUMPS]
    table, total = _events_of(plan, store, clocks, lane)
    # The event is the last one with a rate that starts below a uniform level, so rounding cannot pick one without.
    level, chosen = draws.uniform(stream) * total, 0
    for event in range(jumps + plan[ev.REGIMES]):
        if level >= 0 and table[3 * event * LANES] > 0:
            chosen = event
        level -= table[3 * event * LANES]
    indicators = offset(clocks, ev.CLOCKS * LANES + lane)
    if chosen >= jumps:
        indicators[int(clocks[ev.REGIME * LANES + lane]) * LANES] = 0.0
        indicators[(chosen - jumps) * LANES] = 1.0
        clocks[ev.REGIME * LANES + lane] = chosen - jumps
        return False
    # A jump has two rows: whether it has fired, and its mark.
    own, law = offset(indicators, (plan[ev.INDICATORS] + 2 * chosen) * LANES), plan[plan[ev.LAWS] + chosen]
    own[0] = 1.0
    if law >= 0:
        own[LANES] = draws.mark(stream, law, table[(3 * chosen + 1) * LANES], table[(3 * chosen + 2) * LANES])
    return True


@helper
def _take_jump(control: Any, plan: Any, w: Any, clocks: Any, lane: int) -> None:
    """If a jump has fired in this lane, take its states from the RESULT rows.

    One that is negative or not finite is recorded in `control` as a failure.
    """
    cells, fired = control[at.STATES] * LANES, offset(clocks, (ev.CLOCKS + plan[ev.INDICATORS]) * LANES + lane)
    for jump in range(plan[ev.JUMPS]):
        if fired[2 * jump * LANES] == 0.0:
            continue
        fired[2 * jump * LANES] = 0.0
        for state in range(control[at.STATES]):
            cell = state * LANES + lane
            value, lowest = w[at.RESULT * cells + cell], w[at.LOWEST * cells + cell]
            if control[at.FAILURE] == 0 and not lowest - _ROUNDING * abs(w[cell]) <= value <= HUGE:
                control[at.FAILURE] = at.NEGATIVE_JUMP if abs(value) <= HUGE else at.NOT_FINITE
                control[at.FAILED_CELL], plan[ev.FAILED_JUMP] = cell, jump
            w[cell] = max(value, lowest)


@helper
def _events(
    control: Any, plan: Any, store: Any, w: Any, p: Any, clocks: Any, streams: Any, lags: Any, stopping: int
) -> None:
    """Carry out the events of the paths whose bits are set in `stopping`, and give each its next one.

    One call of the jump kernel serves all paths.
    """
    some_jump, left = False, stopping
    while left:
        some_jump |= _fire(plan, store, clocks, streams, trailing_zeros(left))
        left &= left - 1
    if some_jump:
        history.recall(plan, store, offset(clocks, ev.NOISE_TIME * LANES), lags)
        call_kernel(plan[ev.JUMP_KERNEL], w, p, w, plan[ev.JUMP_KERNEL + 1])
    left = stopping
    while left:
        lane = trailing_zeros(left)
        left &= left - 1
        _take_jump(control, plan, w, clocks, lane)
        _wait(plan, store, clocks, streams, lane)
        clocks[ev.DUE * LANES + lane] = (clocks[ev.NEXT * LANES + lane] - p[at.ORIGIN]) / p[at.STEP_SIZE]


@helper
def _draw(clocks: Any, normals: Any, streams: Any, pairs: int, end: float, some_finished: bool) -> None:
    """Fill twice `pairs` rows with standard normals.

    A path that has finished keeps its stream, so that the others do not affect it.
    """
    if some_finished:
        _copy_rows((streams, offset(streams, ev.SAVED_STREAMS * LANES), 4 * LANES))
    stepping.fill_normals((streams, normals, pairs, 1.0))
    if some_finished:
        _keep_streams((clocks, streams, end))


@helper
def _drift(control: Any, plan: Any, store: Any, w: Any, p: Any, clocks: Any, lags: Any) -> None:
    """Follow the drift over each path's planned span, with the delayed values at both ends of that span."""
    if plan[ev.LAGS]:
        history.recall(plan, store, offset(clocks, ev.DRIFT_START * LANES), lags)
        history.recall(plan, store, offset(clocks, ev.DRIFT_END * LANES), offset(lags, LANES))
    stepping.follow(control, w, p, w, at.DRIFT_KERNEL, 1.0)


@helper
def _reach(
    control: Any, plan: Any, store: Any, w: Any, p: Any, normals: Any, streams: Any, left: int, end: float
) -> None:
    """Bring every path to the step `end` of the leg, which is `left` steps away.

    Each round plans one piece for every path, drifts to its middle and applies its noise. Where a path has got to an
    event, or at the end, the drift then catches up and the events are carried out.
    """
    cells, count, split = control[at.STATES] * LANES, control[at.NORMALS], control[at.DRIFT_KERNEL] != 0
    clocks = offset(w, at.GROUPS * cells + at.SINGLES * LANES)
    lags = offset(clocks, (ev.CLOCKS + plan[ev.INDICATORS] + 2 * plan[ev.JUMPS]) * LANES)
    both_ends = control[at.FLOWS] != 0 or not split  # as in `stepping`
    # The time average's weight for a unit of time, halved if the states are added before and after the noise.
    weight = p[at.WEIGHT] / p[at.STEP_SIZE] / (2 if both_ends else 1)
    spare, is_last = False, 0
    while not is_last and control[at.FAILURE] == 0:
        arguments = (clocks, p, end, 0.5 if split else at.INSIDE)
        flags = _plan_timed(arguments) if plan[ev.TIMED] else _plan_round(arguments)
        if split:
            _drift(control, plan, store, w, p, clocks, lags)
        increments = offset(normals, count * LANES if spare else 0)
        if count:
            # Normals come in pairs, so two rounds' worth are drawn at once while two are sure to come.
            if not spare:
                pairs = count if left > 1 else (count + 1) // 2
                _draw(clocks, normals, streams, pairs, end, flags & ev.SOME_FINISHED != 0)
            spare = not spare and left > 1
            _scale_normals((clocks, increments, count))
        if plan[ev.LAGS] and (count or not split):
            history.recall(plan, store, offset(clocks, ev.NOISE_TIME * LANES), lags)
        if weight and both_ends:
            _add_to_total((clocks, w, cells, weight))
        stepping.shake(control, w, p, increments)
        if weight:
            _add_to_total((clocks, w, cells, weight))
        is_last, left = int(not flags & ev.SOME_GO_ON), left - 1
        if is_last or flags & ev.SOME_STOP:
            stop = (clocks, p, end, is_last)
            stopping = _stop_timed(stop) if plan[ev.TIMED] else _plan_stop(stop)
            if split:
                _drift(control, plan, store, w, p, clocks, lags)
            _events(control, plan, store, w, p, clocks, streams, lags, stopping)
        control[at.STEPS_TAKEN] += 1


def advance(
    control: Any,
    w: Any,
    p: Any,
    normals: Any,
    streams: Any,
    legs: Any,
    moments: Any,
    records: Any,
    plan: Any,
    store: Any,
) -> None:
    """Advance the paths through the legs as `stepping.advance` does, and record the regime at each mark.

    Whenever the paths meet, linear states are rescaled and delayed ones remembered.
    """
    states = control[at.STATES]
    clocks = offset(w, (at.GROUPS * states + at.SINGLES) * LANES)
    for lane in range(LANES if control[at.FIRST_LEG] == 0 else 0):
        _wait(plan, store, clocks, streams, lane)
    for number in range(control[at.FIRST_LEG], control[at.LAST_LEG]):
        leg = offset(legs, number * at.LEG)
        origin, size, steps, mark = leg[at.LEG_ORIGIN], leg[at.LEG_SIZE], leg[at.LEG_STEPS], int(leg[at.LEG_MARK])
        p[at.ORIGIN], p[at.STEP_SIZE], p[at.WEIGHT] = origin, size, leg[at.LEG_WEIGHT]
        _start_leg((clocks, origin, size))
        end = 0.0
        while end < steps:
            stretch = min(1 if plan[ev.LAGS] else _STEPS_APART, int(steps - end))
            end += stretch
            _reach(control, plan, store, w, p, normals, streams, stretch, end)
            if control[at.FAILURE] != 0:
                p[at.END_TIME] = origin + clocks[ev.REACHED * LANES + control[at.FAILED_CELL] % LANES] * size
                return
            if plan[ev.LAST_SCALED]:
                history.rescale(plan, store, w, states)
            if plan[ev.LAGS]:
                history.remember(plan, store, w, origin + end * size)
        if mark >= 0:
            stepping.record(control, w, moments, records, mark)
            regimes = offset(store, plan[ev.REGIME_RECORDS] + mark * LANES)
            _copy_rows((offset(clocks, ev.REGIME * LANES), regimes, LANES * (plan[ev.INDICATORS] > 0)))
