"""The margins and counts that decide verdicts. They are this project's choices, the same for every paper.

docs/methods.md states them. The error rate of an interval is in `numerics/estimates.py`.
"""

#: The share of a value to which each basis is trusted. For a simulation it covers what is left of the step's bias.
ACCURACY = {"exact": 1e-8, "numerical": 1e-5, "simulated": 5e-4}
#: A mean or a rate is zero within this share of the terms whose difference it is.
ZERO_MEAN = 1e-11
#: An estimate supports an equality when its whole interval is within this share of the value: half of 1 %.
MARGIN = 0.005

#: Distribution functions from two starts or windows count as one law if they are surely within this.
SAME_LAW = 0.05
#: Forcing is expected to show, so a law counts as not swinging with it only if it surely does so by less than this.
NO_SWING = 0.01
#: A simulated distribution function supports a named law if it is surely within this.
LAW_MARGIN = 0.01
#: It refutes the law only beyond this, which the step could explain.
LAW_STEP_BIAS = 1e-3
#: A law whose arguments are typed as rounded digits may be off by this.
ROUNDED_LAW = 2e-3
#: A normal law of a state that cannot be negative is an approximation. Only a gap beyond this refutes it.
APPROXIMATE_LAW = 0.05

#: Paths show that a quantity dies out, or grows past all bounds, only once each has moved by this factor.
VANISHING_FACTOR = 1e12
#: Paths object to a mean that is off by this many standard errors, and by this share of its size besides.
OBJECTION_ERRORS, OBJECTION_SHARE = 6, 0.1

#: The sides of a formula are equal within this share, to which equilibria are solved.
SAME_FORMULA = 1e-7
#: A formula is supported only if its sides were compared at this many sets of parameters.
FEWEST_FORMULA_POINTS = 5
#: A theorem is supported only if this many points met its conditions.
FEWEST_THEOREM_POINTS = 24
#: Elasticities that differ by less than this are equal.
SAME_ELASTICITY = 1e-6
#: A series is stable if it neither doubles nor halves.
STABLE_FACTOR = 2.0
#: An input of this many digits may be rounded. One of fewer, such as 0.5 or 0.15, was chosen.
ROUNDED_DIGITS = 3
