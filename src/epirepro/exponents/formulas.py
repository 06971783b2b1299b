"""A formula for the exponent, where the equations give a short one."""

import sympy

from epirepro.analysis.closed_forms import ClosedForms, exact, largest
from epirepro.analysis.equilibria import Equilibria
from epirepro.exponents.linearisation import Linearisation, linearisations
from epirepro.model.algebra import ZERO, Expr, directional_derivative
from epirepro.model.system import System


def exponent_formula(equilibria: Equilibria, forms: ClosedForms) -> Expr | None:
    """The largest of the blocks' formulas."""
    found = [block_formula(linear, forms) for linear in linearisations(equilibria)] if forms.is_small else [None]
    return None if None in found else largest(found)


def block_formula(linear: Linearisation, forms: ClosedForms) -> Expr | None:
    """The growth rate at the disease-free state, less Ito's term and with that of the jumps, for one or two states.

    It is right only where `forms.agrees` finds it so.
    """
    system, start = linear.block.linear, linear.split
    u, noises = system.x[start:], system.diffusion[start].values()
    ones = dict.fromkeys(u, sympy.S.One)
    damping = sympy.Add(*(g.xreplace(ones) ** 2 for g in noises)) / 2
    if len(u) == 2 and system.is_diffusion:
        top = forms.top_eigenvalue(forms.slopes(system.drift[start:], u))
        return None if top is None else top - exact(damping.xreplace(forms.disease_free))
    if len(u) > 1 or system.lags or any(jump.law for jump in system.jumps):
        return None
    rate = system.drift[start].xreplace(ones) - damping
    for jump in system.jumps:
        size = jump.sizes.get(start, ZERO).xreplace(ones)
        rate += jump.rate * (sympy.log(1 + size) - int(jump.compensated) * size)
    rate = _over_normal_states(system.in_mean_field(rate), system.mean_field, start)
    return exact(rate.xreplace(forms.disease_free))


def _over_normal_states(rate: Expr, system: System, count: int) -> Expr:
    """The rate with exp(x) replaced by its mean exp(x + v/2), for each Ornstein-Uhlenbeck state x of variance v."""
    for k in range(count):
        if k in system.signed and system.diffusion[k]:
            x, pull = system.x[k], -directional_derivative(system.drift[k], {system.x[k]: sympy.S.One})
            variance = sympy.Add(*(g**2 for g in system.diffusion[k].values())) / (2 * pull)
            rate = rate.xreplace({sympy.exp(x): sympy.exp(x) * sympy.exp(variance / 2)})
    return rate
