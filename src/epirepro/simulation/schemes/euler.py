"""The Euler-Maruyama scheme."""

import sympy

from epirepro.model.algebra import Expr
from epirepro.model.system import System
from epirepro.simulation.kernel.layout import RESULT
from epirepro.simulation.kernel.program import STEP_SIZE, StepProgram
from epirepro.simulation.schemes.base import Scheme, Step, now


class EulerMaruyama(Scheme):
    """x + f h + sum_j g_j dW_j, for any noise. Strong order 1/2, weak order 1 (Higham 2001, SIAM Review 43)."""

    def describe(self, system: System) -> str:
        return "Euler-Maruyama: strong order 1/2, weak order 1"

    def step(self, system: System) -> Step:
        program = StepProgram(system)
        program.store(RESULT, [self.stepped(system, program, state) for state in range(len(system.x))])
        return Step(len(system.noises), program)

    def stepped(self, system: System, program: StepProgram, state: int) -> Expr:
        noise = sympy.Add(*(g * program.increments[j] for j, g in system.diffusion[state].items()))
        return system.x[state] + now(STEP_SIZE * system.drift[state] + noise)
