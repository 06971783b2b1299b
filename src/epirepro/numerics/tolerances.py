"""The tolerances of floating-point work, by meaning. Each is a share of the size of the numbers that it compares.

The margins that decide verdicts are in `claims/conventions.py`.
"""

#: It is added to a divisor, or to the argument of a logarithm, that may be zero.
TINY = 1e-300
#: A few roundings: what one sum or product leaves.
LAST_DIGITS = 1e-14
#: What is left of a sum of many flows that cancel.
ROUNDING = 1e-12
#: An eigenvalue or a rate below this share of the fastest one counts as zero.
NEUTRAL = 1e-10
#: Two expressions that agree to this share of their terms, at random points, are the same function.
IDENTICAL = 1e-10
#: A singular value, or a weight in a vector of length 1, counts as zero below this.
RANK = 1e-9
#: The accuracy of a root from Newton's method, or of a solution of the ODE.
SOLVED = 1e-9
#: A part that is too small to matter to any result, and still far above the error of a solver.
NEGLIGIBLE = 1e-6
#: A flow that a root leaves, as a share of the flows that make it up: the root's own error, times the conditioning.
AT_REST = 1e-8
#: An empty state is given this share of the population, where a start needs every state positive.
SEED = 1e-6
#: A count of steps within this of a whole number is that number.
WHOLE = 1e-9
#: The relative tolerances of the ODE solver: for a path that is only looked at, and for a reported number.
COARSE_ODE, FINE_ODE = 1e-5, 1e-10
#: Below this a solver or the engine may hold a state, which then no longer falls. It is a size, and no share.
FLOOR = 1e-200
