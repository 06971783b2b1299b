"""The compiled loop of Newton's method, damped so that states keep their signs. `layout` describes the `work`.

A linear system has a row for the rate of each unknown and for each total, and a column for each unknown, in its
`units`.
"""

import math
from typing import Any

from epirepro.analysis.newton.layout import BOUNDED, DIVERGED, LOST, POSITIVE, Work
from epirepro.compiled.field import PARAMETERS, WIDTH, WORKSPACE
from epirepro.compiled.frame_type import signature_for
from epirepro.compiled.linear_systems import factorise, least_squares, substitute
from epirepro.compiled.pointers import evaluate, floats_at, helper, offset
from epirepro.numerics.tolerances import LAST_DIGITS, NEGLIGIBLE, ROUNDING, SOLVED, TINY

SIGNATURE = signature_for(Work)
_ITERATIONS = 80
#: No step changes a logarithm by more than this.
_LONGEST = 2.0
#: A row of the Jacobian counts as at least this share of its residual, so that a vanishing one gives no huge step.
_LEAST_ROW = 1e-8


@helper
def _set_units(work: Any, x: Any, scale: float) -> None:
    """Each unknown's own size. One that is near zero is measured against the population, or against 1 if signed."""
    for j in range(work.unknowns):
        least = 0.0 if work.kinds[j] == POSITIVE else NEGLIGIBLE * scale if work.kinds[j] == BOUNDED else 1.0
        work.units[j] = max(abs(x[work.positions[j]]), least)


@helper
def _set_rates(work: Any, x: Any) -> None:
    """The rows of the rates at x. The kernel takes one unknown's direction in each lane."""
    size, unknowns, rows = work.states, work.unknowns, floats_at(work.field[WORKSPACE])
    for lane in range(WIDTH):
        rows[lane] = work.time
        for k in range(size):
            rows[(1 + k) * WIDTH + lane] = x[k]
    for first in range(0, unknowns, WIDTH):
        for j in range(unknowns):
            for lane in range(WIDTH):
                rows[(1 + size + work.positions[j]) * WIDTH + lane] = 1.0 if j == first + lane else 0.0
        results = evaluate(work.field)
        for i in range(unknowns):
            state = work.positions[i]
            work.residuals[i] = results[state * WIDTH]
            for j in range(first, min(first + WIDTH, unknowns)):
                slope = results[(size + state) * WIDTH + j - first]
                slope = slope if math.isfinite(slope) else 0.0  # as that of a square root at zero
                if i == j and work.kinds[i] == POSITIVE:  # this equation is solved per head
                    slope -= work.residuals[i] / x[state]
                work.matrix[i * unknowns + j] = slope * work.units[j]


@helper
def _set_totals(work: Any, x: Any, totals: Any) -> None:
    """The rows of the conserved totals at x."""
    for number in range(work.conserved_totals):
        weights, row = offset(work.conserved, number * work.states), work.unknowns + number
        work.residuals[row] = -totals[number]
        for k in range(work.states):
            work.residuals[row] += weights[k] * x[k]
        for j in range(work.unknowns):
            work.matrix[row * work.unknowns + j] = weights[work.positions[j]] * work.units[j]


@helper
def _solve(work: Any) -> bool:
    """Find the step, and say whether the system was finite.

    It is that of least squares and least length, which a continuum of roots needs; by elimination where that is safe.
    """
    rows, columns, matrix, total = work.unknowns + work.conserved_totals, work.unknowns, work.matrix, 0.0
    for i in range(rows):  # each is scaled to a largest entry of 1
        largest = 0.0
        for cell in range(i * columns, (i + 1) * columns):
            largest = max(largest, abs(matrix[cell]))
        norm = largest + _LEAST_ROW * abs(work.residuals[i]) + TINY
        work.residuals[i] /= -norm
        for cell in range(i * columns, (i + 1) * columns):
            work.factors[cell] = matrix[cell] = matrix[cell] / norm
            total += matrix[cell] + work.residuals[i]
    if not math.isfinite(total):
        return False
    if rows == columns and factorise(work.factors, rows, work.swaps) > ROUNDING:
        for i in range(rows):
            work.step[i] = work.residuals[i]
        substitute(work.factors, rows, work.swaps, work.step)
    else:
        least_squares(matrix, rows, columns, work.residuals, LAST_DIGITS, work.factors, work.step)
    return True


@helper
def _move(work: Any, x: Any, scale: float) -> bool:
    """Take the damped step from x, and say whether to go on: not after a tiny step, nor if the point is lost."""
    damping, has_infection = 1.0, False
    for j in range(work.unknowns):
        if work.kinds[j] == POSITIVE:
            damping, has_infection = max(damping, abs(work.step[j]) / _LONGEST), True
    is_moving, is_lost = False, False
    for j in range(work.unknowns):
        state, step = work.positions[j], work.step[j] / damping
        moved = x[state] + step * work.units[j]
        if work.kinds[j] == POSITIVE:
            moved = x[state] * math.exp(step)
            is_lost |= moved < LOST * scale
        elif work.kinds[j] == BOUNDED and moved < 0:  # it goes to zero or, with infection, to a tenth of itself
            moved = x[state] / 10 if has_infection else 0.0
        x[state] = moved
        is_moving |= abs(step) >= SOLVED
        is_lost |= abs(moved) > DIVERGED
    return is_moving and not is_lost


def iterate(work: Any) -> None:
    """Iterate from each start until its step is tiny or it is lost."""
    parameters = floats_at(work.field[PARAMETERS])
    for start in range(work.first, work.last):
        for k in range(work.parameter_count):
            parameters[k] = work.parameters[start * work.parameter_count + k]
        x, scale, is_moving = offset(work.points, start * work.states), work.scales[start], True
        for _ in range(_ITERATIONS):
            _set_units(work, x, scale)
            _set_rates(work, x)
            _set_totals(work, x, offset(work.totals, start * work.conserved_totals))
            is_moving = _solve(work) and _move(work, x, scale)
            if not is_moving:
                break
        work.is_moving[start] = is_moving
