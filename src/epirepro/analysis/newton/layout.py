"""What Python and the compiled loop of Newton's method share."""

from epirepro.compiled.frame import Floats, Frame, Integers

#: How an unknown is solved for: as it is, as it is but never below zero, or in logarithms with its rate per head.
SIGNED, BOUNDED, POSITIVE = range(3)
#: A start is given up once a state is beyond the first, or a positive one below the second share of the population.
DIVERGED, LOST = 1e100, 1e-25


class Work(Frame):
    # The equations: the handle of the `Evaluator` of the rates with their slopes, and the totals (total, state) to
    # keep.
    states: int
    field: Integers
    time: float
    conserved_totals: int
    conserved: Floats
    #: How many states are unknown, their positions and their kinds.
    unknowns: int
    positions: Integers
    kinds: Integers

    # The starts from `first` up to `last`, with a row each: their states, which become the ends; their parameters; the
    # values of their totals; the size of their population; and whether they were still moving at the last iteration.
    first: int
    last: int
    points: Floats
    parameter_count: int
    parameters: Floats
    totals: Floats
    scales: Floats
    is_moving: Integers

    # The loop's own room.
    units: Floats
    matrix: Floats
    residuals: Floats
    factors: Floats
    swaps: Integers
    step: Floats
