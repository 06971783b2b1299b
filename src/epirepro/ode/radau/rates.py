"""The rates and their Jacobian in the solver's variables, from a model's kernels. `layout` describes the `work`."""

import math
from typing import Any

from epirepro.compiled.field import RESULTS, WIDTH, WORKSPACE
from epirepro.compiled.pointers import evaluate, floats_at, helper, offset
from epirepro.ode.radau import layout as at
from epirepro.ode.radau.method import LAGRANGE_FACTORS, NODES, STAGES


@helper
def set_weights(weights: Any, share: float) -> None:
    """The weight of each stage's increment in the polynomial, this share of the way through its step."""
    for j in range(STAGES):
        weight = share * LAGRANGE_FACTORS[j]
        for k in range(STAGES):
            if k != j:
                weight *= share - NODES[k]
        weights[j] = weight


@helper
def weighted(weights: Any, increments: Any) -> float:
    total = 0.0
    for j in range(STAGES):
        total += weights[j] * increments[j]
    return total


@helper
def piece_at(work: Any, number: int) -> Any:
    return offset(work.pieces, number * (at.PIECE_VALUES + (1 + STAGES) * work.states))


@helper
def _past(work: Any, state: int, time: float) -> float:
    """A state at an earlier time: from the piece that holds that time, or else from the history."""
    if time <= work.origin or work.kept == 0:
        rows = floats_at(work.history[WORKSPACE])
        rows[0] = min(time - work.origin, 0.0)
        for k in range(work.states):
            rows[(1 + k) * WIDTH] = work.initial[k]
        return float(evaluate(work.history)[state * WIDTH])
    low, high = 0, work.kept
    while high - low > 1:
        middle = (low + high) >> 1
        if piece_at(work, middle)[at.PIECE_START] < time:
            low = middle
        else:
            high = middle
    piece = piece_at(work, low)
    set_weights(work.weights, (time - piece[at.PIECE_START]) / piece[at.PIECE_LENGTH])
    increments = offset(piece, at.PIECE_VALUES + work.states + state * STAGES)
    return float(piece[at.PIECE_VALUES + state] + weighted(work.weights, increments))


@helper
def set_stage_times(work: Any, step: float) -> None:
    """Give the kernel of the rates the time and the lagged states of each stage, one stage a lane."""
    rows = floats_at(work.rates[WORKSPACE])
    for stage in range(STAGES):
        time = min(max(work.start + (work.elapsed + NODES[stage] * step), work.first), work.last)
        rows[stage] = time if math.isnan(work.frozen) else work.frozen
        for lag in range(work.lags):
            rows[(1 + work.states + lag) * WIDTH + stage] = _past(work, work.lagged[lag], time - work.delays[lag])


@helper
def _lift(work: Any) -> None:
    """Raise the logarithms in `point` that are too low to exponentiate.

    States that feed each other are raised together: where the infected are this few, their rates per head depend on
    their ratios alone.
    """
    if work.groups < 0:
        work.status = at.NEEDS_GROUPS
    for group in range(work.groups):
        members, largest = offset(work.members, group * work.states), -math.inf
        for k in range(work.states):
            if members[k] and work.is_log[k]:
                largest = max(largest, work.point[k])
        for k in range(work.states):
            if members[k] and work.is_log[k]:
                work.point[k] += max(work.floors[group] - largest, 0.0)


@helper
def _set_states(work: Any, rows: Any, stage: int, share: float) -> None:
    """Write into one lane of a kernel's rows the states at `y` plus this share of a stage's increments."""
    point, is_log, is_deep = work.point, work.is_log, False
    for k in range(work.states):
        point[k] = work.y[k] + share * work.increments[k * STAGES + stage]
        is_deep |= is_log[k] != 0 and point[k] < at.DEEP
    if is_deep:
        _lift(work)
    for k in range(work.states):
        value = point[k]
        if is_log[k]:
            value = math.exp(max(value, at.FLOOR)) if value < at.CEILING else math.inf
        rows[(1 + k) * WIDTH + stage] = value


@helper
def _take_values(work: Any, rows: Any) -> bool:
    """Evaluate the rates into `values`, per head for a logarithm, and say whether all of them are finite."""
    results, values, total = evaluate(work.rates), work.values, 0.0
    for k in range(work.states):
        for stage in range(STAGES):
            value = results[k * WIDTH + stage]
            if work.is_log[k]:
                value /= rows[(1 + k) * WIDTH + stage]
            values[k * STAGES + stage] = value
            total += value
    return math.isfinite(total)


@helper
def set_values(work: Any) -> bool:
    """Put the derivative of each variable at each stage into `values`, and say whether all of them are finite."""
    rows = floats_at(work.rates[WORKSPACE])
    for stage in range(STAGES):
        _set_states(work, rows, stage, 1.0)
    if _take_values(work, rows):
        return True
    # A root that takes its state to zero is overshot by a little.
    for k in range(work.states + work.lags):
        lowest = work.lowest[k if k < work.states else work.lagged[k - work.states]]
        for stage in range(STAGES):
            rows[(1 + k) * WIDTH + stage] = max(rows[(1 + k) * WIDTH + stage], lowest)
    return bool(_take_values(work, rows))


@helper
def level_at(work: Any, switch: int, stage: int) -> float:
    """The level of a switch on a state at one stage, as `set_values` last found it.

    The widths come after the levels.
    """
    return float(floats_at(work.rates[RESULTS])[(work.states + switch) * WIDTH + stage])


@helper
def set_jacobian(work: Any) -> None:
    """The exact Jacobian at `y`, with each variable in units of its `scales`. A slope that is not finite counts as 0.

    Differences would step across the ramp of a switch. The time and the past are those of the first stage.
    """
    size, inputs = work.states, work.states + work.lags
    rows, at_stages = floats_at(work.slopes[WORKSPACE]), floats_at(work.rates[WORKSPACE])
    _set_states(work, at_stages, 0, 0.0)
    for row in range(1 + inputs):
        for lane in range(WIDTH):
            rows[row * WIDTH + lane] = at_stages[row * WIDTH]
    for k in range(size):  # the change in the state for a change of 1 in its variable
        work.point[k] = rows[(1 + k) * WIDTH] if work.is_log[k] else 1.0
    for first in range(0, size, WIDTH):
        for k in range(size):
            for lane in range(WIDTH):
                rows[(1 + inputs + k) * WIDTH + lane] = work.point[k] if k == first + lane else 0.0
        results = evaluate(work.slopes)
        for i in range(size):
            for j in range(first, min(first + WIDTH, size)):
                slope = results[(size + 2 * work.switches + i) * WIDTH + j - first]
                if i == j and work.is_log[i]:
                    slope -= results[i * WIDTH]
                slope *= work.scales[j] / work.scales[i] / work.point[i]
                work.jacobian[i * size + j] = slope if math.isfinite(slope) else 0.0
