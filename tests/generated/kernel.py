"""The one compiled integrator, which runs any program on many paths at once.

Each Brownian motion is replaced by its linear interpolation on a grid (Wong and Zakai), and the resulting ODE is
solved by the Cash-Karp pair with error control. Positive states are held as logarithms, so none is ever clipped.
Jumps and switches are drawn for half a step before and half a step after each step of the grid.
"""

import math
from typing import NamedTuple

import numba
import numpy as np

from .program import ADD, EXP, INVERT, LOG, MULTIPLY, POWER, ROOT, SINE

# A strain below exp(-80), and as far below S, is linear and acts on nothing else. Its velocities are computed as if
# it stood at that level, so its logarithm can fall without limit and come back.
RARE = -80.0
# A logarithm beyond this could overflow in a product of states.
LARGEST_LOG = 230.0
# A run that needs a smaller share of the grid's step has met a singularity, as when a state reaches zero.
SHORTEST = 1e-16

NODES = np.array([0, 1 / 5, 3 / 10, 3 / 5, 1, 7 / 8])
TABLEAU = np.array(
    [
        [0, 0, 0, 0, 0],
        [1 / 5, 0, 0, 0, 0],
        [3 / 40, 9 / 40, 0, 0, 0],
        [3 / 10, -9 / 10, 6 / 5, 0, 0],
        [-11 / 54, 5 / 2, -70 / 27, 35 / 27, 0],
        [1631 / 55296, 175 / 512, 575 / 13824, 44275 / 110592, 253 / 4096],
    ]
)
WEIGHTS = np.array([37 / 378, 0, 250 / 621, 125 / 594, 0, 512 / 1771])
ERROR_WEIGHTS = WEIGHTS - np.array([2825 / 27648, 0, 18575 / 48384, 13525 / 55296, 277 / 14336, 1 / 4])

compiled = numba.njit(cache=True, error_model="numpy")


class Layout(NamedTuple):
    """The role of each state. The positive states come first, and S is the first of all."""

    positive: int
    strain: np.ndarray  # The strain of each state, or -1.
    conserved: np.ndarray  # The states whose total is fixed, if any.
    total: float
    delayed: int  # The index of I.


class Events(NamedTuple):
    """The jump process and the chain of regimes. A rate of zero stands for none."""

    rate: float
    low: float
    high: float
    states: np.ndarray
    receiver: int  # An index, or -1.
    leaving: np.ndarray


class Grid(NamedTuple):
    """The steps of a run."""

    step: float
    steps_per_record: int
    records: int
    steps_in_delay: float  # At least 1, or 0 for no delay.
    tolerance: float
    most_attempts: int


@compiled
def execute(instructions, registers):
    """Run the instructions on every path."""
    paths = registers.shape[1]
    for row in range(len(instructions)):
        operation = instructions[row, 0]
        result = instructions[row, 1]
        first = instructions[row, 2]
        second = instructions[row, 3]
        if operation == ADD:
            for path in range(paths):
                registers[result, path] = registers[first, path] + registers[second, path]
        elif operation == MULTIPLY:
            for path in range(paths):
                registers[result, path] = registers[first, path] * registers[second, path]
        else:
            for path in range(paths):
                registers[result, path] = apply(operation, registers[first, path], registers[second, path])


@compiled
def apply(operation, first, second):
    """Return the result of one of the less common operations."""
    if operation == INVERT:
        return 1 / first
    if operation == POWER:
        return first**second
    if operation == ROOT:
        return math.sqrt(first)
    if operation == EXP:
        return math.exp(first)
    if operation == LOG:
        return math.log(first)
    if operation == SINE:
        return math.sin(first)
    return max(first, second)


@compiled
def load_states(layout, position, past, has_delay, registers):
    """Put the values of the states and of the delayed I into their registers, with each rare strain lifted."""
    states, paths = position.shape
    strain = layout.strain
    for path in range(paths):
        first = second = -np.inf
        for state in range(states):
            if strain[state] == 0:
                first = max(first, position[state, path])
            elif strain[state] == 1:
                second = max(second, position[state, path])
        floor = min(0.0, position[0, path]) + RARE
        lifts = (max(0.0, floor - first), max(0.0, floor - second), 0.0)
        for state in range(layout.positive):
            registers[state, path] = math.exp(position[state, path] + lifts[strain[state]])
        for state in range(layout.positive, states):
            registers[state, path] = position[state, path]
        if has_delay:
            registers[states + 1, path] = math.exp(past[path] + lifts[0])


@compiled
def recall(history, step, past):
    """Interpolate ln I at a fractional step of the past, from a ring of its latest values."""
    older = math.floor(step)
    share = step - older
    for path in range(len(past)):
        past[path] = (1 - share) * history[older % len(history), path]
        past[path] += share * history[(older + 1) % len(history), path]


@compiled
def draw_events(events, duration, position, regime, rng):
    """Apply the jumps and switches of a short time."""
    switching = events.leaving[0] + events.leaving[1]
    forgetting = 1 - math.exp(-switching * duration)
    for path in range(len(regime)):
        if switching > 0 and rng.random() < forgetting * events.leaving[regime[path]] / switching:
            regime[path] = 1 - regime[path]
        if events.rate == 0:
            continue
        for _ in range(rng.poisson(events.rate * duration)):
            mark = rng.uniform(events.low, events.high)
            for state in events.states:
                if events.receiver >= 0:
                    moved = position[state, path] + math.log(-mark)
                    position[events.receiver, path] = np.logaddexp(position[events.receiver, path], moved)
                position[state, path] += math.log1p(mark)


@compiled
def restore_total(layout, position):
    """Remove the solver's error from a conserved total, since nothing else would."""
    for path in range(position.shape[1]):
        total = 0.0
        for state in layout.conserved:
            total += math.exp(position[state, path])
        excess = math.log(total / layout.total)
        for state in layout.conserved:
            position[state, path] -= excess


@compiled
def combine(start, length, weights, terms, result):
    """Set `result` to `start` plus `length` times the weighted sum of the terms."""
    states, paths = start.shape
    for state in range(states):
        for path in range(paths):
            result[state, path] = start[state, path]
        for term in range(len(weights)):
            weight = length * weights[term]
            for path in range(paths):
                result[state, path] += weight * terms[term, state, path]


@compiled
def largest_error(slopes, length, positive):
    """Return the largest estimated error of a logarithm, or infinity if one is not a number."""
    largest = 0.0
    for state in range(positive):
        for path in range(slopes.shape[2]):
            error = 0.0
            for stage in range(len(NODES)):
                error += ERROR_WEIGHTS[stage] * slopes[stage, state, path]
            if math.isnan(error):
                return np.inf
            largest = max(largest, abs(error))
    return largest * length


@compiled
def integrate(program, layout, events, grid, start, rng):
    """Return the positions at the records, and the mean of each state between them.

    Both are cut short if the attempts run out, the step collapses or a state is about to overflow.
    """
    states, paths = start.shape
    positions = np.empty((grid.records + 1, states, paths))
    integrals = np.zeros((grid.records, states, paths))
    positions[0] = start
    position = start.copy()
    trial = start.copy()
    slopes = np.zeros((len(NODES), states, paths))
    values = np.zeros((len(NODES), states, paths))
    regime = np.zeros(paths, np.int64)
    registers = np.empty((len(program.constants), paths))
    for register in range(len(registers)):
        registers[register] = program.constants[register, 0]
    has_delay = grid.steps_in_delay > 0
    has_events = events.rate > 0 or events.leaving[0] > 0
    history = np.empty((int(grid.steps_in_delay) + 3, paths))
    history[:] = start[layout.delayed]
    past = history[0].copy()
    interval = grid.step * grid.steps_per_record
    proposed = grid.step
    attempts = 0

    for step in range(grid.records * grid.steps_per_record):
        record = step // grid.steps_per_record
        if has_events:
            draw_events(events, grid.step / 2, position, regime, rng)
        for register in program.switched:
            for path in range(paths):
                registers[register, path] = program.constants[register, regime[path]]
        for noise in range(program.noises):
            for path in range(paths):
                registers[states + 2 + noise, path] = rng.standard_normal() / math.sqrt(grid.step)

        remaining = grid.step
        while remaining > 0:
            attempts += 1
            if attempts > grid.most_attempts or proposed < SHORTEST * grid.step:
                return positions[: record + 1], integrals[:record] / interval
            length = remaining / np.ceil(remaining / proposed)
            for stage in range(len(NODES)):
                steps_taken = step + 1 - (remaining - NODES[stage] * length) / grid.step
                registers[states] = steps_taken * grid.step
                if has_delay:
                    recall(history, steps_taken - grid.steps_in_delay, past)
                combine(position, length, TABLEAU[stage, :stage], slopes, trial)
                load_states(layout, trial, past, has_delay, registers)
                execute(program.instructions, registers)
                for state in range(states):
                    output = program.outputs[state]
                    for path in range(paths):
                        values[stage, state, path] = registers[state, path]
                        divisor = registers[state, path] if state < layout.positive else 1.0
                        slopes[stage, state, path] = registers[output, path] / divisor
            error = largest_error(slopes, length, layout.positive) / grid.tolerance
            if error <= 1:
                combine(position, length, WEIGHTS, slopes, position)
                combine(integrals[record], length, WEIGHTS, values, integrals[record])
                remaining -= length
            proposed = length * min(4.0, max(0.1, 0.9 * error**-0.2))

        if has_events:
            draw_events(events, grid.step / 2, position, regime, rng)
        if len(layout.conserved):
            restore_total(layout, position)
        history[(step + 1) % len(history)] = position[layout.delayed]
        if (step + 1) % grid.steps_per_record == 0:
            positions[record + 1] = position
            if position[: layout.positive].max() > LARGEST_LOG or position[0].min() < -LARGEST_LOG:
                return positions[: record + 2], integrals[: record + 1] / interval
    return positions, integrals / interval
