"""The loop that steps one block of paths. It is compiled once, and calls a model's kernels by their address.

A kernel reads the STATE rows and writes the RESULT rows. The loop then applies the boundary rule and takes the step.
"""

from functools import partial
from typing import Any

from numba import types

from epirepro.simulation.kernel import layout as at
from epirepro.simulation.kernel import normals, rows
from epirepro.simulation.kernel.layout import HUGE, LANES
from epirepro.simulation.kernel.pointers import FLOATS, INTEGERS, WORDS, call_kernel, helper, offset
from epirepro.simulation.kernel.vectors import traced

SIGNATURE = types.void(INTEGERS, FLOATS, FLOATS, FLOATS, WORDS, INTEGERS, FLOATS, FLOATS)
_SHORTEST_SUBSTEP = 2.0**-16  # as a share of the step
#: A model that needs more substeps than this for each step, on average, is too stiff for its step.
_SUBSTEPS_PER_STEP, _SUBSTEPS_GRANTED = 200, 1_000_000

_fill_normals = traced(normals.fill_normals)
_take_result, _add_to_total = traced(rows.take_result), traced(rows.add_to_total)
_record_moments, _keep_states = traced(rows.record_moments), traced(rows.keep_states)
_noise_fits, _drift_fits = (traced(partial(rows.in_bounds, with_stage=flag), types.boolean) for flag in (False, True))


@helper
def _take_clipped(control: Any, w: Any, cells: int, lane: int) -> None:
    """The boundary rule: a state that would be negative becomes zero, and that is counted."""
    cell = lane
    while cell < cells:
        value = w[at.RESULT * cells + cell]
        if not abs(value) <= HUGE:
            if control[at.FAILURE] == 0:
                control[at.FAILURE], control[at.FAILED_CELL] = at.NOT_FINITE, cell
        elif value < w[at.LOWEST * cells + cell]:
            value = 0.0
            w[at.CLIPPED * cells + cell] += 1.0
        w[cell] = value
        cell += LANES


@helper
def _needs_shorter_step(w: Any, cells: int, lane: int) -> bool:
    cell = lane
    while cell < cells:
        stage, lowest = w[at.STAGE * cells + cell], w[at.LOWEST * cells + cell]
        pushed_out = w[cell] == 0.0 and stage < 0.0  # no step is short enough for that
        if not pushed_out and not (stage >= lowest and lowest <= w[at.RESULT * cells + cell] <= HUGE):
            return True
        cell += LANES
    return False


@helper
def _refine(control: Any, w: Any, p: Any, length: float) -> None:
    """Finish a drift step in which some path overshot zero. Each path halves its own step, so none affects another."""
    cells = control[at.STATES] * LANES
    step = offset(w, at.GROUPS * cells + at.STEP * LANES)
    remaining = offset(w, at.GROUPS * cells + at.REMAINING * LANES)
    for lane in range(LANES):
        remaining[lane] = 1.0
    while control[at.FAILURE] == 0:
        unfinished = -1
        for lane in range(LANES):
            if remaining[lane] == 0.0:
                continue
            # A whole number of shortest substeps, so that the shares add up to exactly 1.
            share = int(step[lane] / length / _SHORTEST_SUBSTEP + 0.25) * _SHORTEST_SUBSTEP
            if share > 1.5 * _SHORTEST_SUBSTEP and _needs_shorter_step(w, cells, lane):
                if share == 1.0:
                    w[at.GROUPS * cells + at.REFINED * LANES + lane] += 1.0
                share = int(share / 2 / _SHORTEST_SUBSTEP) * _SHORTEST_SUBSTEP
            else:
                _take_clipped(control, w, cells, lane)
                remaining[lane] -= share
                share = 2 * share if 2 * share < remaining[lane] else remaining[lane]
            step[lane] = share * length
            if remaining[lane] > 0.0:
                unfinished = lane
        if unfinished < 0:
            return
        control[at.SUBSTEPS] += 1
        if control[at.SUBSTEPS] > _SUBSTEPS_GRANTED + _SUBSTEPS_PER_STEP * control[at.CURRENT_STEP]:
            control[at.FAILURE], control[at.FAILED_CELL] = at.TOO_STIFF, unfinished
        call_kernel(control[at.DRIFT_KERNEL], w, p, w, control[at.DRIFT_TABLE])


@helper
def _drift(control: Any, w: Any, p: Any, start: float, steps: float) -> None:
    """Follow the drift from step number `start` for `steps` steps."""
    cells, size = control[at.STATES] * LANES, p[at.STEP_SIZE]
    # Just inside the interval, so that a rate which switches at its end is taken from the right side.
    p[at.START_TIME] = p[at.ORIGIN] + (start + 1e-6) * size
    p[at.END_TIME] = p[at.ORIGIN] + (start + steps - 1e-6) * size
    for lane in range(LANES):
        w[at.GROUPS * cells + at.STEP * LANES + lane] = steps * size
    call_kernel(control[at.DRIFT_KERNEL], w, p, w, control[at.DRIFT_TABLE])
    if _drift_fits((w, cells)):
        _take_result((w, cells))
    else:
        _refine(control, w, p, steps * size)


def advance(
    control: Any, w: Any, p: Any, increments: Any, streams: Any, marks: Any, moments: Any, records: Any
) -> None:
    """Step to each mark from FIRST_MARK up to, but not including, LAST_MARK, and record there.

    `marks` holds the step numbers. With a drift kernel the step is split: half a drift step, the noise, half a drift
    step. Between two marks the halves of neighbouring steps are taken as one.
    """
    states, noises, size = control[at.STATES], control[at.NOISES], p[at.STEP_SIZE]
    cells, split = states * LANES, control[at.DRIFT_KERNEL] != 0
    for mark in range(control[at.FIRST_MARK], control[at.LAST_MARK]):
        first, last = marks[mark - 1] if mark else 0, marks[mark]
        for step in range(first, last):
            control[at.CURRENT_STEP] = step
            if split and step == first:
                _drift(control, w, p, float(step), 0.5)
            if step & 1 == 0:  # normals come in pairs, so two steps' worth are drawn at once
                _fill_normals((streams, increments, noises, size))
            p[at.START_TIME] = p[at.ORIGIN] + (step + (0.5 if split else 1e-6)) * size
            own = offset(increments, (step & 1) * noises * LANES)
            call_kernel(control[at.NOISE_KERNEL], w, p, own, control[at.NOISE_TABLE])
            if _noise_fits((w, cells)):
                _take_result((w, cells))
            else:
                for lane in range(LANES):
                    _take_clipped(control, w, cells, lane)
            if mark > control[at.BURN_IN_MARK]:
                _add_to_total((w, cells))
            if split:
                _drift(control, w, p, step + 0.5, 0.5 if step + 1 == last else 1.0)
            if control[at.FAILURE] != 0:
                return
        _record_moments((w, states, moments, mark))
        if control[at.RECORD_STRIDE]:
            _keep_states((w, states, records, mark, control[at.RECORD_STRIDE]))
