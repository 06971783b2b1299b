"""What Python and the compiled solver share.

The solver's variables `y` are the states or, where `is_log` says so, their logarithms. A piece is the polynomial of one
step: its start, its length, `y` at its start, and then each variable's increments at the stages.
"""

from epirepro.compiled.frame import Complexes, Floats, Frame, Integers
from epirepro.ode.radau.method import STAGES

#: Why the loop returned. With those that start with NEEDS, it goes on once it has been given what it lacks.
RUNNING, FINISHED, FAILED, NEEDS_SLOPES, NEEDS_GROUPS, NEEDS_ROOM = range(6)
PIECE_START, PIECE_LENGTH, PIECE_VALUES = range(3)
#: Below the first logarithm, states that feed each other are scaled up together before the rates are evaluated. None is
#: taken as less than the second, and above the third a state is infinite; exp overflows at 709.
DEEP, FLOOR, CEILING = -300.0, -700.0, 700.0


def piece_size(states: int) -> int:
    return PIECE_VALUES + (1 + STAGES) * states


class Work(Frame):
    # The equations.
    states: int
    #: How many switches on a state there are. Their levels, and then their widths, follow the rates in the results.
    switches: int
    #: A level that changes by less than so many widths in a step may pass zero there.
    least_change: float
    #: The handles of the `Evaluator` of the rates and, once the equations have proved stiff, of that with slopes.
    rates: Integers
    slopes: Integers
    is_stiff: int
    #: The value at which `t` is held in the rates, or NaN.
    frozen: float
    #: The least value at which each state's rates are defined: 0, or minus infinity.
    lowest: Floats
    is_log: Integers
    #: The groups that are scaled up together: how many, or -1 if that is not known yet; whether each (group, state) is
    #: a member; and the logarithm to which each group's largest is raised.
    groups: int
    members: Integers
    floors: Floats

    # Their delays.
    lags: int
    lagged: Integers
    delays: Floats
    #: The time at which the history ends, and its handle. Its states are the initial ones.
    origin: float
    history: Integers
    initial: Floats

    # The stretch to solve over. Times are counted from its `start`, and the rates read from `first` to `last`.
    start: float
    length: float
    first: float
    last: float
    longest: float
    tolerance: float
    relative: Floats
    absolute: Floats
    #: How many times are wanted, those times, and the states (time, state) at them.
    wanted: int
    times: Floats
    solution: Floats

    # The progress.
    status: int
    y: Floats
    elapsed: float
    #: The next step, which is 0 at the start of a stretch, and the last that was taken.
    step: float
    last_step: float
    was_rejected: int
    recorded: int
    #: Counts of all the steps tried, of those since the last wanted time, of those that no longer advance the time,
    #: and of those whose iteration failed.
    steps: int
    unrecorded: int
    stalls: int
    failures: int
    #: The pieces that are kept, and how many there are and may be. Without delays only the last is kept.
    pieces: Floats
    kept: int
    room: int

    # The loop's own room.
    slope: Floats
    levels: Floats
    point: Floats
    scales: Floats
    weights: Floats
    increments: Floats
    values: Floats
    changes: Floats
    jacobian: Floats
    factors: Complexes
    sides: Complexes
    swaps: Integers
