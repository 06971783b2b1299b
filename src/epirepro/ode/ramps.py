"""Switches on a state: made into steep ramps that the solver can follow, and watched so that it steps over none."""

from dataclasses import dataclass
from functools import cache

import numpy as np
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


@dataclass(frozen=True)
class Ramped:
    """An ODE as the solver takes it."""

    #: The rates; then, for each `step`, `abs`, `min` and `max` of a state, the level that passes zero at its jump or
    #: corner; and then the width of a ramp at each.
    field: Field
    #: Whether a rate jumps with a state, and so has a ramp.
    has_ramps: bool

    def parameters(self, p: np.ndarray, scale: float) -> np.ndarray:
        """The field's parameters, for a population of this size."""
        return np.append(p, least_ramp(scale)) if len(self.field.p) > len(p) else p

    def tolerance(self, wanted: float) -> float:
        """The tolerance must be well below a ramp's width, or the solver would step across it."""
        return min(wanted, RAMP / 100) if self.has_ramps else wanted


def least_ramp(scale: float) -> float:
    return RESOLUTION * scale / 10


@cache
def with_ramps(ode: Field) -> Ramped:
    """The ODE with each `step` and `floor` of a state rising just before its jump, so that step(0) is still 1."""
    states = set(ode.x)
    nodes = set().union(*(rate.atoms(Step, Floor, Abs, Max, Min) for rate in ode.expressions))
    switches = sorted((node for node in nodes if node.free_symbols & states), key=str)
    if not switches:
        return Ramped(ode, False)

    def jumps(node: Expr) -> bool:
        return isinstance(node, Step | Floor) and bool(node.free_symbols & states)

    levels = dict.fromkeys(_level(node) for node in switches if not isinstance(node, Floor))
    expressions = [part.replace(jumps, _ramp) for part in (*ode.expressions, *levels, *map(_width, levels))]
    return Ramped(Field(expressions, ode.x, (*ode.p, _LEAST_RAMP)), any(map(jumps, switches)))


def _level(node: Expr) -> Expr:
    return node.args[0] - node.args[1] if isinstance(node, Max | Min) else node.args[0]


def _width(level: Expr) -> Expr:
    """At the switch of I - Ic, half the sum of the terms' sizes is the threshold. A lone term shows none."""
    return RAMP * sympy.Add(*map(Abs, level.args)) / 2 + TINY if level.is_Add else _LEAST_RAMP


def _ramp(node: Expr) -> Expr:
    (level,) = node.args
    if isinstance(node, Floor):
        return node + Max(ZERO, 1 + (level - node - 1) / (RAMP * (1 + Abs(level))))
    return Min(sympy.S.One, Max(ZERO, 1 + level / _width(level)))
