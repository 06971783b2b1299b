"""The memory that the stepping loop and a model's kernels share.

A block is LANES paths. The workspace is one array of rows, each with one value a path, so every loop over a row
vectorises. It starts with groups of one row a state, then single rows, then rows for the kernels' own use.
"""

from epirepro.compiled.program import LANES as LANES

# Groups of one row a state.
STATE, STAGE, RESULT, LOWEST, TOTAL, CLIPPED, HELD, GROUPS = range(8)
# Single rows, after the groups.
STEP, REMAINING, REFINED, LIVE, SINGLES = range(5)
# The start of the parameter array; the model's parameters follow.
START_TIME, END_TIME, STEP_SIZE, ORIGIN, DRAWN_SIZE, WEIGHT, SIDE, CLOCKS = range(8)
# A leg is a run of equal steps. Its WEIGHT in the time average is 0 during the burn-in; its MARK is -1 if it has none.
LEG_ORIGIN, LEG_SIZE, LEG_STEPS, LEG_WEIGHT, LEG_MARK, LEG = range(6)
# The array of whole numbers that tells the loop what to do, and in which it reports a failure.
# Each kernel has two cells: its address, which is 0 if the scheme has no such part, and that of its table.
DRIFT_KERNEL, NOISE_KERNEL, FLOW_KERNEL = 0, 2, 4
(
    STATES,
    NORMALS,
    FLOWS,
    NOISE_IN_PLACE,
    FIRST_LEG,
    LAST_LEG,
    RECORD_STRIDE,
    STEPS_TAKEN,
    SPARE_NORMALS,
    SUBSTEPS,
    FAILURE,
    FAILED_CELL,
    CONTROLS,
) = range(6, 19)
NOT_FINITE, TOO_STIFF, NEGATIVE_JUMP = 1, 2, 3

#: A state beyond this has blown up; its square still is a finite number.
HUGE = 1e150
#: A positive state is held at this rather than left to underflow, which is slow and ends in a false extinction.
TINY = 1e-250


def first_free_row(states: int) -> int:
    return GROUPS * states + SINGLES


#: Rates are read this share of a step inside it, so that one which jumps at either end is taken from within.
INSIDE = 1e-6
