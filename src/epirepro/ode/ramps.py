"""Switches on a state, made into steep ramps that an ODE solver can follow."""

from functools import cache

import sympy

from epirepro.model.algebra import ZERO, Abs, Expr, Floor, Max, Min, Step
from epirepro.model.field import Field
from epirepro.numerics.tolerances import TINY

#: A switch on a state opens over this share of its threshold: a hundred times the solver's tolerance.
RAMP = 1e-7
#: The least width of such a ramp, which is a parameter since it follows the size of the population.
_LEAST_RAMP = sympy.Symbol("ramp")
#: The solver is accurate to a share of the population; a state is negative only if it is so by more than this share.
RESOLUTION = 1e-9


@cache
def with_ramps(ode: Field) -> Field:
    """The ODE with each `step` and `floor` of a state rising just before its jump, so that step(0) is still 1."""
    states = set(ode.x)

    def is_switch(node: Expr) -> bool:
        return isinstance(node, Step | Floor) and bool(node.free_symbols & states)

    def ramp(node: Expr) -> Expr:
        (level,) = node.args
        if isinstance(node, Floor):
            return node + Max(ZERO, 1 + (level - node - 1) / (RAMP * (1 + Abs(level))))
        # At the switch of I - Ic, half the sum of the terms' sizes is the threshold. A lone term shows none.
        width = RAMP * sympy.Add(*map(Abs, level.args)) / 2 + TINY if level.is_Add else _LEAST_RAMP
        return Min(sympy.S.One, Max(ZERO, 1 + level / width))

    if not any(map(is_switch, set().union(*(rate.atoms(Step, Floor) for rate in ode.expressions)))):
        return ode
    return Field([rate.replace(is_switch, ramp) for rate in ode.expressions], ode.x, (*ode.p, _LEAST_RAMP))
