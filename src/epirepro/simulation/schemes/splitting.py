"""The default scheme: Strang splitting of drift and noise."""

import sympy

from epirepro.model.algebra import TIME, ZERO, Expr, Max
from epirepro.model.system import System
from epirepro.simulation.kernel.layout import RESULT, STAGE
from epirepro.simulation.kernel.program import END_TIME, OWN_STEP, START_TIME, STEP_SIZE, Program
from epirepro.simulation.schemes.base import Scheme, noise_increment, now


class Splitting(Scheme):
    """Half a step of the drift by Heun's method, a whole step of the noise, and half a step of the drift.

    Noise x sum_j c_j dB_j is solved exactly, by the factor exp(sum_j c_j dW_j - c_j² h / 2), which is positive.
    If all noise is of that kind, or additive, the scheme has weak order 2. Any other noise takes an Euler step, of
    weak order 1, which keeps a conserved total such as S + I exactly. A drift step that would overshoot zero is
    taken in shorter steps.
    """

    def describe(self, system: System) -> str:
        exact, states = _proportional(system), set(system.x)
        rest = (g for k, row in enumerate(system.diffusion) if k not in exact for g in row.values())
        if any(g.free_symbols & states for g in rest):
            return "Strang splitting (Heun drift, Euler noise): weak order 1"
        return "Strang splitting (Heun drift, exact noise): weak order 2"

    def drift_step(self, system: System) -> Program:
        program = Program(system)
        first = program.compute(system.drift, {TIME: START_TIME})
        stage = program.store(STAGE, [x + OWN_STEP * rate for x, rate in zip(system.x, first, strict=True)])
        inside = program.compute(y if k in system.signed else Max(y, ZERO) for k, y in enumerate(stage))
        second = program.compute(system.drift, {TIME: END_TIME, **dict(zip(system.x, inside, strict=True))})
        (half,) = program.compute([OWN_STEP / 2])
        program.store(RESULT, [x + half * (a + b) for x, a, b in zip(system.x, first, second, strict=True)])
        return program

    def noise_step(self, system: System) -> Program:
        program, exact = Program(system), _proportional(system)
        moved = []
        for state, x in enumerate(system.x):
            if state in exact:
                shock = sympy.Add(*(now(c) * program.increments[noise] for noise, c in exact[state].items()))
                variance = sympy.Add(*(now(c) ** 2 for c in exact[state].values()))
                moved.append(x * sympy.exp(shock - STEP_SIZE * variance / 2, evaluate=False))
            else:
                moved.append(x + noise_increment(system, program, state))
        if system.direction:
            moved = program.compute(moved)
            (shrink,) = program.compute([1 / sympy.sqrt(sympy.Add(*(moved[k] ** 2 for k in system.direction)))])
            moved = [value * shrink if k in system.direction else value for k, value in enumerate(moved)]
        program.store(RESULT, moved)
        return program


def _proportional(system: System) -> dict[int, dict[int, Expr]]:
    """The states whose noise is solved exactly, with their coefficients c_j."""
    states, direction = set(system.x), {system.x[k] for k in system.direction}
    found = {}
    for state, row in enumerate(system.diffusion):
        x = system.x[state]
        rates = {noise: sympy.Add(*(term / x for term in sympy.Add.make_args(g))) for noise, g in row.items()}
        # The noise of a direction may depend on the other states: it is constant over one step, to first order.
        if row and not any(c.free_symbols & (direction if x in direction else states) for c in rates.values()):
            found[state] = rates
    # Noise that moves people between two states must take the same kind of step in both, or it changes their total.
    while True:
        by_euler = {noise for k, row in enumerate(system.diffusion) if k not in found for noise in row}
        mixed = [k for k, rates in found.items() if k not in system.direction and by_euler & set(rates)]
        if not mixed:
            return found
        for state in mixed:
            del found[state]
