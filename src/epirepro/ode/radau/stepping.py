"""The loop that solves over one stretch. `method` has the formulas of a step, and `layout` describes the `work`.

A step's equations are solved by plain iteration until that has failed often enough to show that the model is stiff, and
from then on by Newton's method.
"""

import math
from typing import Any

from epirepro.compiled.frame_type import signature_for
from epirepro.compiled.linear_systems import factorise, substitute
from epirepro.compiled.pointers import helper, offset
from epirepro.ode.radau import layout as at
from epirepro.ode.radau import method
from epirepro.ode.radau.method import NODES, STAGES, SYSTEMS
from epirepro.ode.radau.rates import (
    level_at,
    piece_at,
    set_jacobian,
    set_stage_times,
    set_values,
    set_weights,
    weighted,
)

SIGNATURE = signature_for(at.Work)
#: The loop returns after about this many steps of one state, so that an interrupt is seen within a moment.
_WORK_PER_CALL = 100_000
#: The iteration ends within this share of the tolerance, and fails after so many rounds.
_CONVERGED, _ROUNDS = 0.01, 10
#: Within a step the polynomial errs by at most a thirtieth of the step times the jump in its slope at the start.
_ERROR_PER_JUMP = 0.1
#: The next step is this share of the longest that would pass, and between these multiples of the last.
_SAFETY, _LEAST_FACTOR, _GREATEST_FACTOR = 0.85, 0.2, 5.0
#: After an iteration that failed, the step is cut to this share.
_RETREAT = 0.4
#: The first step changes no variable by more than this share.
_FIRST_CHANGE = 0.05
#: A step below this share of the time hardly advances it. After so many in a row, the solution has exploded there.
_STALLED, _MOST_STALLS = 1e-14, 3000
#: A step may be lengthened by this factor to reach the end, and so leave no sliver.
_TO_THE_END = 1.0001
#: Plain iteration may fail this often, and more in a large model, for which Newton's method costs more.
_PATIENCE = 10


@helper
def _set_scales(work: Any) -> None:
    """The error allowed in each variable, by the larger of its sizes at the two ends of the step."""
    for k in range(work.states):
        size = max(abs(work.y[k]), abs(work.y[k] + work.increments[k * STAGES + STAGES - 1]))
        work.scales[k] = work.absolute[k] + work.relative[k] * size


@helper
def _keep_levels(work: Any) -> None:
    for switch in range(work.switches):
        work.levels[switch] = level_at(work, switch, STAGES - 1)


@helper
def _clearance(work: Any, step: float) -> float:
    """By what factor the step could grow before it might pass a switch on a state; below 1 if it may have.

    Where two switches bound a window, the rates on both sides are alike, and no error shows that a step went over it.
    So no level may change by more than its distance from zero, until that change is within a ramp or the error.
    """
    clearance = math.inf
    if work.switches and step > _STALLED * work.elapsed:
        set_values(work)
        for switch in range(work.switches):
            low = high = work.levels[switch]
            for stage in range(STAGES):
                low, high = min(low, level_at(work, switch, stage)), max(high, level_at(work, switch, stage))
            width = level_at(work, work.switches + switch, 0)
            allowed = max(low, -high, work.least_change * width)
            if allowed < clearance * (high - low):
                clearance = allowed / (high - low)
    return clearance


@helper
def _begin(work: Any) -> None:
    """Take the slope at the start of a stretch, and from it the first step."""
    for cell in range(work.states * STAGES):
        work.increments[cell] = 0.0
    set_stage_times(work, 0.0)
    is_finite = set_values(work)
    if work.status != at.RUNNING:
        return
    _set_scales(work)
    _keep_levels(work)
    pace = 0.0
    for k in range(work.states):
        work.slope[k] = work.values[k * STAGES]
        pace = max(pace, abs(work.slope[k]) * work.tolerance / work.scales[k])
    work.step, work.last_step = min(work.length, _FIRST_CHANGE / pace), 0.0
    if not is_finite:
        work.status = at.FAILED


@helper
def _predict(work: Any, step: float) -> None:
    """Guess the increments by continuing the last step's polynomial or, at the start, the slope."""
    size = work.states
    for stage in range(STAGES):
        if work.last_step == 0:
            for k in range(size):
                work.increments[k * STAGES + stage] = NODES[stage] * step * work.slope[k]
        else:
            earlier = offset(piece_at(work, work.kept - 1), at.PIECE_VALUES + size)
            set_weights(work.weights, 1 + NODES[stage] * step / work.last_step)
            work.weights[STAGES - 1] -= 1  # the new increments count from that step's end
            for k in range(size):
                work.increments[k * STAGES + stage] = weighted(work.weights, offset(earlier, k * STAGES))


@helper
def _factorise_systems(work: Any, step: float) -> None:
    """Factorise I - h a J for each eigenvalue a of the method's matrix."""
    size = work.states
    set_jacobian(work)
    for system in range(SYSTEMS):
        matrix, factor = offset(work.factors, system * size * size), -step * method.EIGENVALUES[system]
        for cell in range(size * size):
            matrix[cell] = factor * work.jacobian[cell]
        for k in range(size):
            matrix[k * size + k] += 1.0
        factorise(matrix, size, offset(work.swaps, system * size))


@helper
def _solve_systems(work: Any) -> None:
    """Turn the residuals in `changes` into the changes of Newton's method."""
    size, changes, sides = work.states, work.changes, work.sides
    for system in range(SYSTEMS):
        for k in range(size):
            total = 0j
            for stage in range(STAGES):
                total += method.TO_SYSTEMS[system, stage] * changes[k * STAGES + stage]
            sides[system * size + k] = total * (1 / work.scales[k])
        factors, swaps = offset(work.factors, system * size * size), offset(work.swaps, system * size)
        substitute(factors, size, swaps, offset(sides, system * size))
    for k in range(size):
        for stage in range(STAGES):
            # A state that stays at exactly zero must not be seeded by the rounding of the others.
            if work.y[k] != 0 or changes[k * STAGES + stage] != 0:
                change = 0.0
                for system in range(SYSTEMS):
                    change += (method.FROM_SYSTEMS[stage, system] * sides[system * size + k]).real
                changes[k * STAGES + stage] = change * work.scales[k]


@helper
def _improve(work: Any, step: float) -> float:
    """One round of the iteration for Z = h A f(y + Z). The result is its largest change, in units of the tolerance."""
    increments, changes, values = work.increments, work.changes, work.values
    for k in range(work.states):
        for stage in range(STAGES):
            total = 0.0
            for other in range(STAGES):
                total += method.MATRIX[stage, other] * values[k * STAGES + other]
            changes[k * STAGES + stage] = step * total - increments[k * STAGES + stage]
    if work.is_stiff:
        _solve_systems(work)
    largest, total = 0.0, 0.0
    for k in range(work.states):
        own = 0.0
        for cell in range(k * STAGES, (k + 1) * STAGES):
            increments[cell] += changes[cell]
            own = max(own, abs(changes[cell]))
            total += changes[cell]
        largest = max(largest, own / work.scales[k])
    return largest if math.isfinite(total) else math.inf


@helper
def _collocate(work: Any, step: float) -> bool:
    """Find the increments of a step of this length, and say whether the iteration converged."""
    _predict(work, step)
    set_stage_times(work, step)
    _set_scales(work)
    if work.is_stiff:
        _factorise_systems(work, step)
    before = math.inf
    for number in range(_ROUNDS):
        if not set_values(work):
            return False
        change = _improve(work, step)
        # Changes that shrink by a constant ratio leave the sum of a geometric series.
        ratio = change / before
        if change <= _CONVERGED or (0 < ratio < 1 and change * ratio / (1 - ratio) <= _CONVERGED):
            return True
        if not math.isfinite(change) or (number > 1 and ratio >= 1):
            return False
        before = change
    return False


@helper
def _error(work: Any, step: float) -> float:
    """The polynomial's error in units of the tolerance, from the jump in its slope where it joins the last one.

    That bounds the values within the step too, where the usual estimate for stiff models holds at its end only.
    """
    _set_scales(work)
    largest = 0.0
    for k in range(work.states):
        jump = -step * work.slope[k]
        for stage in range(STAGES):
            jump += method.START_SLOPE[stage] * work.increments[k * STAGES + stage]
        largest = max(largest, abs(jump) / work.scales[k])
    return _ERROR_PER_JUMP * largest


@helper
def _record(work: Any, step: float, is_last: bool) -> None:
    """Write the states at those wanted times that lie within this step."""
    while work.recorded < work.wanted and (is_last or work.times[work.recorded] <= work.elapsed + step):
        set_weights(work.weights, min((work.times[work.recorded] - work.elapsed) / step, 1.0))
        for k in range(work.states):
            value = work.y[k] + weighted(work.weights, offset(work.increments, k * STAGES))
            work.solution[work.recorded * work.states + k] = math.exp(value) if work.is_log[k] else value
        work.recorded += 1
        work.unrecorded = 0


@helper
def _accept(work: Any, step: float) -> None:
    """Keep the step as a piece, and move to its end."""
    size = work.states
    work.kept = work.kept + 1 if work.lags else 1
    piece = piece_at(work, work.kept - 1)
    piece[at.PIECE_START], piece[at.PIECE_LENGTH] = work.start + work.elapsed, step
    for k in range(size):
        slope = 0.0
        for stage in range(STAGES):
            increment = piece[at.PIECE_VALUES + size + k * STAGES + stage] = work.increments[k * STAGES + stage]
            slope += method.END_SLOPE[stage] * increment
        piece[at.PIECE_VALUES + k] = work.y[k]
        work.y[k] += work.increments[k * STAGES + STAGES - 1]
        work.slope[k] = slope / step
    _keep_levels(work)
    work.elapsed += step
    work.last_step = step


@helper
def _try_step(work: Any) -> None:
    """Take one step if it meets the tolerance, and choose the length of the next attempt."""
    step, left = min(work.step, work.longest), work.length - work.elapsed
    is_last = _TO_THE_END * step >= left
    step = left if is_last else step
    has_converged = _collocate(work, step)
    if work.status != at.RUNNING:
        return
    work.steps += 1
    work.unrecorded += 1
    work.stalls = 0 if step > _STALLED * work.elapsed else work.stalls + 1
    if not has_converged:
        work.step, work.was_rejected = _RETREAT * step, 1
        work.failures += 1
        if not work.is_stiff and work.failures > _PATIENCE + work.states * work.states / 2:
            work.status = at.NEEDS_SLOPES
        return
    error, clearance = _error(work, step), _clearance(work, step)
    factor = max(_SAFETY * min(math.exp(-math.log(error) / (STAGES + 1)), math.sqrt(clearance)), _LEAST_FACTOR)
    work.step = step * min(factor, 1.0 if work.was_rejected else _GREATEST_FACTOR)
    work.was_rejected = error > 1 or clearance < 1
    if not work.was_rejected:
        _record(work, step, is_last)
        _accept(work, step)
        work.status = at.FINISHED if is_last else at.RUNNING


def advance(work: Any) -> None:
    """Go on over the stretch for a moment, or until `status` gives a reason to return."""
    work.status = at.RUNNING
    if work.step == 0:
        _begin(work)
    # A step of Newton's method costs the cube of the size.
    cost = work.states * (1 + work.is_stiff * work.states * work.states / 100)
    for _ in range(1 + int(_WORK_PER_CALL / cost)):
        if work.status != at.RUNNING:
            return
        if work.stalls > _MOST_STALLS or work.step == 0:
            work.status = at.FAILED
        elif work.lags and work.kept == work.room:
            work.status = at.NEEDS_ROOM
        else:
            _try_step(work)
