"""The loop that steps one block of paths. It is compiled once, and calls a model's kernels by their address.

A kernel reads the STATE rows and writes the RESULT rows. The loop then applies the boundary rule and takes the step.

`layout` names the cells of the arrays. `w` is the workspace, whose groups of rows have `cells` cells each. `p` holds
the clocks and the parameters, and `control` the sizes, the kernels' addresses and any failure. A `lane` is one path.
A kernel that reads no increments is passed `w` in their place.
"""

from functools import partial
from typing import Any

from numba import types

from epirepro.compiled.pointers import FLOATS, INTEGERS, WORDS, call_kernel, helper, offset
from epirepro.compiled.vectors import traced
from epirepro.simulation.kernel import layout as at
from epirepro.simulation.kernel import normals, rows
from epirepro.simulation.kernel.layout import HUGE, LANES

SIGNATURE = types.void(INTEGERS, FLOATS, FLOATS, FLOATS, WORDS, FLOATS, FLOATS, FLOATS)
_SHORTEST_SUBSTEP = 2.0**-16  # as a share of the step
#: A model that needs more substeps than this for each step, on average, is too stiff for its step.
_SUBSTEPS_PER_STEP, _SUBSTEPS_GRANTED = 200, 1_000_000

fill_normals = traced(normals.fill_normals)
_take_result, _add_to_total = traced(rows.take_result), traced(rows.add_to_total)
_set_row = traced(rows.set_row)
_record_moments, _keep_states = traced(rows.record_moments), traced(rows.keep_states)
_result_fits, _stages_fit = (traced(partial(rows.in_bounds, with_stage=flag), types.boolean) for flag in (False, True))


@helper
def _take_clipped(control: Any, w: Any, cells: int, lane: int) -> None:
    """Take one path's RESULT under the boundary rule: a state that would be negative becomes zero, and that is counted.

    A value that is not finite is recorded in `control` as a failure.
    """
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
def _needs_shorter_step(w: Any, cells: int, lane: int, kernel: int) -> bool:
    """Whether one path's step must be halved.

    The drift must not overshoot zero, in its STAGE or its RESULT. A flow may truly pass zero, and asks for a shorter
    step by putting its STAGE out of bounds. A state that is pushed out from zero is left to the boundary rule, since no
    step is short enough for it.
    """
    cell = lane
    while cell < cells:
        stage, result, lowest = w[at.STAGE * cells + cell], w[at.RESULT * cells + cell], w[at.LOWEST * cells + cell]
        if kernel == at.FLOW_KERNEL:
            if not (stage >= lowest and abs(result) <= HUGE):
                return True
        elif not (w[cell] == 0.0 and stage < 0.0) and not (stage >= lowest and lowest <= result <= HUGE):
            return True
        cell += LANES
    return False


@helper
def _refine(control: Any, w: Any, p: Any, increments: Any, kernel: int, length: float) -> None:
    """Finish a step of this `length` that was too long for some path, in substeps.

    Each path halves its own substep until it fits and doubles it after one that does, so none affects another. Too many
    substeps are recorded in `control` as a failure.
    """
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
            # A step of two or more shortest substeps can still be halved.
            if share > 1.5 * _SHORTEST_SUBSTEP and _needs_shorter_step(w, cells, lane, kernel):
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
        if control[at.SUBSTEPS] > _SUBSTEPS_GRANTED + _SUBSTEPS_PER_STEP * control[at.STEPS_TAKEN]:
            control[at.FAILURE], control[at.FAILED_CELL] = at.TOO_STIFF, unfinished
        call_kernel(control[kernel], w, p, increments, control[kernel + 1])


@helper
def follow(control: Any, w: Any, p: Any, increments: Any, kernel: int, length: float) -> None:
    """Follow the drift, or the flow of the smooth noises, in every lane.

    `length` is a time for a diffusion's drift. For a flow, and for paths with clocks of their own, it is 1: the whole
    increment or span. One step is taken if its stage and result are finite and above the states' lower bounds, and else
    substeps. `control` holds the kernel's address, and after it its table's.
    """
    cells = control[at.STATES] * LANES
    _set_row((w, at.GROUPS * cells + at.STEP * LANES, length))
    call_kernel(control[kernel], w, p, increments, control[kernel + 1])
    if _stages_fit((w, cells)):
        _take_result((w, cells))
    else:
        _refine(control, w, p, increments, kernel, length)


@helper
def _drift(control: Any, w: Any, p: Any, start: float, steps: float) -> None:
    """Follow the drift from step number `start` of the leg for `steps` steps."""
    size = p[at.STEP_SIZE]
    # Just inside the interval, so that a rate which switches at its end is taken from the right side.
    p[at.START_TIME] = p[at.ORIGIN] + (start + at.INSIDE) * size
    p[at.END_TIME] = p[at.ORIGIN] + (start + steps - at.INSIDE) * size
    follow(control, w, p, w, at.DRIFT_KERNEL, steps * size)


@helper
def shake(control: Any, w: Any, p: Any, own: Any) -> None:
    """Move the states by the increments `own`: along each flow of the smooth noises, then by the noise kernel."""
    cells = control[at.STATES] * LANES
    for flow in range(control[at.FLOWS]):
        p[at.SIDE] = 1.0 - 2.0 * flow
        follow(control, w, p, own, at.FLOW_KERNEL, 1.0)
    if control[at.NOISE_KERNEL]:
        call_kernel(control[at.NOISE_KERNEL], w, p, own, control[at.NOISE_KERNEL + 1])
        if control[at.NOISE_IN_PLACE]:
            return
        if _result_fits((w, cells)):
            _take_result((w, cells))
        else:
            for lane in range(LANES):
                _take_clipped(control, w, cells, lane)


@helper
def _noise(control: Any, w: Any, p: Any, increments: Any, streams: Any) -> None:
    """Draw one step's Brownian increments, move the states by them, and add the states to the time average."""
    cells, size, weight = control[at.STATES] * LANES, p[at.STEP_SIZE], p[at.WEIGHT]
    # Normals come in pairs, so two steps' worth are drawn at once.
    if control[at.SPARE_NORMALS] and p[at.DRAWN_SIZE] == size:
        own, control[at.SPARE_NORMALS] = offset(increments, control[at.NORMALS] * LANES), 0
    else:
        fill_normals((streams, increments, control[at.NORMALS], size))
        own, control[at.SPARE_NORMALS], p[at.DRAWN_SIZE] = increments, 1, size
    # Ito's noise leaves the mean as it is. Where this part moves it, the average takes both of its ends.
    if weight and (control[at.FLOWS] or not control[at.DRIFT_KERNEL]):
        weight /= 2
        _add_to_total((w, cells, weight))
    shake(control, w, p, own)
    if weight:
        _add_to_total((w, cells, weight))


@helper
def record(control: Any, w: Any, moments: Any, records: Any, mark: int) -> None:
    """Store the states' moments at this mark, and the paths themselves if they are kept."""
    _record_moments((w, control[at.STATES], moments, mark))
    if control[at.RECORD_STRIDE]:
        _keep_states((w, control[at.STATES], records, mark, control[at.RECORD_STRIDE]))


def advance(control: Any, w: Any, p: Any, increments: Any, streams: Any, legs: Any, moments: Any, records: Any) -> None:
    """Take the legs from FIRST_LEG up to, but not including, LAST_LEG, and record at the end of those with a mark.

    With a drift kernel the step is split: half a drift step, the noise, half a drift step. Within a leg the halves
    of neighbouring steps are taken as one.
    """
    split = control[at.DRIFT_KERNEL] != 0
    for number in range(control[at.FIRST_LEG], control[at.LAST_LEG]):
        leg = offset(legs, number * at.LEG)
        p[at.ORIGIN], p[at.STEP_SIZE], p[at.WEIGHT] = leg[at.LEG_ORIGIN], leg[at.LEG_SIZE], leg[at.LEG_WEIGHT]
        steps, mark = int(leg[at.LEG_STEPS]), int(leg[at.LEG_MARK])
        for step in range(steps):
            if split and step == 0:
                _drift(control, w, p, 0.0, 0.5)
            p[at.START_TIME] = p[at.ORIGIN] + (step + (0.5 if split else at.INSIDE)) * p[at.STEP_SIZE]
            _noise(control, w, p, increments, streams)
            if split:
                _drift(control, w, p, step + 0.5, 0.5 if step + 1 == steps else 1.0)
            control[at.STEPS_TAKEN] += 1
            if control[at.FAILURE] != 0:
                p[at.END_TIME] = p[at.ORIGIN] + (step + 1) * p[at.STEP_SIZE]
                return
        if mark >= 0:
            record(control, w, moments, records, mark)
