"""The loop that steps one block of paths. It is compiled once, and calls a model's kernels by their address.

A kernel reads the STATE rows and writes the RESULT rows. The loop then applies the boundary rule and takes the step.
"""

from typing import Any

from numba import types

from epirepro.simulation.kernel import layout as at
from epirepro.simulation.kernel.layout import HUGE, LANES, TINY
from epirepro.simulation.kernel.normals import fill_normals
from epirepro.simulation.kernel.primitives import FLOATS, INTEGERS, WORDS, call_kernel, inline, offset, outline, select

SIGNATURE = types.void(INTEGERS, FLOATS, FLOATS, FLOATS, WORDS, INTEGERS, FLOATS, FLOATS)
_SHORTEST_SUBSTEP = 2.0**-16  # as a share of the step
#: A model that needs more substeps than this for each step, on average, is too stiff for its step.
_SUBSTEPS_PER_STEP, _SUBSTEPS_GRANTED = 200, 1_000_000


@inline
def _group(w: Any, cells: int, group: int) -> Any:
    return offset(w, group * cells)


@inline
def _single(w: Any, cells: int, row: int) -> Any:
    return offset(w, at.GROUPS * cells + row * LANES)


@outline
def _take(w: Any, cells: int, checked: int) -> bool:
    """Whether RESULT is finite and the rows of `checked` and RESULT are in bounds; if so, RESULT becomes the state."""
    stage, result, lowest = _group(w, cells, checked), _group(w, cells, at.RESULT), _group(w, cells, at.LOWEST)
    inside = -1
    for cell in range(cells):
        fits = (stage[cell] >= lowest[cell]) & (result[cell] >= lowest[cell]) & (result[cell] <= HUGE)
        inside &= select(fits, -1, 0)
    if inside == 0:
        return False
    for cell in range(cells):
        w[cell] = result[cell]
    return True


@outline
def _take_clipped(control: Any, w: Any, cells: int, lane: int) -> None:
    """The boundary rule: a state that would be negative becomes zero, and that is counted."""
    result, lowest, clipped = _group(w, cells, at.RESULT), _group(w, cells, at.LOWEST), _group(w, cells, at.CLIPPED)
    for cell in range(lane, cells, LANES):
        value = result[cell]
        if not abs(value) <= HUGE:
            if control[at.FAILURE] == 0:
                control[at.FAILURE], control[at.FAILED_CELL] = at.NOT_FINITE, cell
        elif value < lowest[cell]:
            value = 0.0
            clipped[cell] += 1.0
        w[cell] = value


@outline
def _needs_shorter_step(w: Any, cells: int, lane: int) -> bool:
    stage, result, lowest = _group(w, cells, at.STAGE), _group(w, cells, at.RESULT), _group(w, cells, at.LOWEST)
    for cell in range(lane, cells, LANES):
        pushed_out = w[cell] == 0.0 and stage[cell] < 0.0  # no step is short enough for that
        if not pushed_out and not (stage[cell] >= lowest[cell] and lowest[cell] <= result[cell] <= HUGE):
            return True
    return False


@outline
def _refine(control: Any, w: Any, p: Any, length: float) -> None:
    """Finish a drift step in which some path overshot zero. Each path halves its own step, so none affects another."""
    cells = control[at.STATES] * LANES
    step, remaining, refined = (
        _single(w, cells, at.STEP),
        _single(w, cells, at.REMAINING),
        _single(w, cells, at.REFINED),
    )
    for lane in range(LANES):
        remaining[lane] = 1.0
    while control[at.FAILURE] == 0:
        unfinished = -1
        for lane in range(LANES):
            if remaining[lane] == 0.0:
                continue
            # A whole number of shortest substeps, so that the shares add up to exactly 1.
            share = max(int(step[lane] / length / _SHORTEST_SUBSTEP + 0.25), 1) * _SHORTEST_SUBSTEP
            if share > _SHORTEST_SUBSTEP and _needs_shorter_step(w, cells, lane):
                refined[lane] += select(share == 1.0, 1.0, 0.0)
                share /= 2
            else:
                _take_clipped(control, w, cells, lane)
                remaining[lane] -= share
                share = min(2 * share, remaining[lane])
            step[lane] = share * length
            if remaining[lane] > 0.0:
                unfinished = lane
        if unfinished < 0:
            return
        control[at.SUBSTEPS] += 1
        if control[at.SUBSTEPS] > _SUBSTEPS_GRANTED + _SUBSTEPS_PER_STEP * control[at.FAILED_STEP]:
            control[at.FAILURE], control[at.FAILED_CELL] = at.TOO_STIFF, unfinished
        call_kernel(control[at.DRIFT_KERNEL], w, p, w, control[at.DRIFT_TABLE])


@outline
def _drift(control: Any, w: Any, p: Any, start: float, steps: float) -> None:
    """Follow the drift from step number `start` for `steps` steps."""
    cells, size = control[at.STATES] * LANES, p[at.STEP_SIZE]
    # Just inside the interval, so that a rate which switches at its end is taken from the right side.
    p[at.START_TIME] = p[at.ORIGIN] + (start + 1e-6) * size
    p[at.END_TIME] = p[at.ORIGIN] + (start + steps - 1e-6) * size
    row = _single(w, cells, at.STEP)
    for lane in range(LANES):
        row[lane] = steps * size
    call_kernel(control[at.DRIFT_KERNEL], w, p, w, control[at.DRIFT_TABLE])
    if not _take(w, cells, at.STAGE):
        _refine(control, w, p, steps * size)


@outline
def _row_sum(row: Any) -> float:
    """The sum of a row, which it overwrites, added in a fixed order that vectorises."""
    for lane in range(16):
        row[lane] = (row[lane] + row[lane + 16]) + (row[lane + 32] + row[lane + 48])
    for lane in range(4):
        row[lane] = (row[lane] + row[lane + 4]) + (row[lane + 8] + row[lane + 12])
    total: float = (row[0] + row[1]) + (row[2] + row[3])
    return total


@outline
def _record(control: Any, w: Any, mark: int, moments: Any, records: Any) -> None:
    """Hold tiny states, and store each state's mean and sum of squared deviations over the live paths."""
    states = control[at.STATES]
    cells = states * LANES
    live, scratch = _single(w, cells, at.LIVE), _single(w, cells, at.SCRATCH)
    lowest, held = _group(w, cells, at.LOWEST), _group(w, cells, at.HELD)
    for cell in range(cells):
        tiny = (w[cell] > 0.0) & (w[cell] < TINY) & (lowest[cell] == 0.0)
        held[cell] = select(tiny, 1.0, held[cell])
        w[cell] = select(tiny, TINY, w[cell])
    for lane in range(LANES):
        scratch[lane] = live[lane]
    count = _row_sum(scratch)
    for state in range(states):
        row = offset(w, state * LANES)
        for lane in range(LANES):
            scratch[lane] = (row[lane] - row[0]) * live[lane]
        mean = row[0] + _row_sum(scratch) / count
        for lane in range(LANES):
            scratch[lane] = (row[lane] - mean) * (row[lane] - mean) * live[lane]
        moments[2 * (mark * states + state)] = mean
        moments[2 * (mark * states + state) + 1] = _row_sum(scratch)
    if control[at.KEEP]:
        for cell in range(cells):
            records[mark * cells + cell] = w[cell]


def advance(
    control: Any, w: Any, p: Any, increments: Any, streams: Any, marks: Any, moments: Any, records: Any
) -> None:
    """Step from one mark to a later one, recording at each. `marks` holds their step numbers.

    With a drift kernel the step is split: half a drift step, the noise, half a drift step. Between two marks the
    halves of neighbouring steps are taken as one.
    """
    cells, noises, size = control[at.STATES] * LANES, control[at.NOISES], p[at.STEP_SIZE]
    split = control[at.DRIFT_KERNEL] != 0
    total = _group(w, cells, at.TOTAL)
    if control[at.FIRST_MARK] == 0:
        _record(control, w, 0, moments, records)
    for mark in range(control[at.FIRST_MARK], control[at.LAST_MARK]):
        for step in range(marks[mark], marks[mark + 1]):
            control[at.FAILED_STEP] = step
            if split and step == marks[mark]:
                _drift(control, w, p, float(step), 0.5)
            if step % 2 == 0:  # normals come in pairs, so two steps' worth are drawn at once
                fill_normals(streams, increments, noises, size)
            p[at.START_TIME] = p[at.ORIGIN] + (step + (0.5 if split else 1e-6)) * size
            own = offset(increments, (step % 2) * noises * LANES)
            call_kernel(control[at.NOISE_KERNEL], w, p, own, control[at.NOISE_TABLE])
            if not _take(w, cells, at.RESULT):
                for lane in range(LANES):
                    _take_clipped(control, w, cells, lane)
            if mark >= control[at.BURN_IN_MARK]:
                for cell in range(cells):
                    total[cell] += w[cell]
            if split:
                _drift(control, w, p, step + 0.5, 0.5 if step + 1 == marks[mark + 1] else 1.0)
            if control[at.FAILURE] != 0:
                return
        _record(control, w, mark + 1, moments, records)
