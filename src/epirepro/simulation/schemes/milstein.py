"""Milstein's scheme, for noise that commutes."""

import numpy as np
import sympy

from epirepro.errors import InputError
from epirepro.model.algebra import Expr, directional_derivative
from epirepro.model.noises import state_that_does_not_commute
from epirepro.model.system import System
from epirepro.simulation.kernel.program import STEP_SIZE, StepProgram
from epirepro.simulation.schemes.base import now
from epirepro.simulation.schemes.euler import EulerMaruyama


class Milstein(EulerMaruyama):
    """Euler-Maruyama plus 1/2 sum_jk (L_j g_k)(dW_j dW_k - [j = k] h), where L_j is the derivative along g_j.

    Strong and weak order 1 (Higham 2001, SIAM Review 43). The Levy areas that it leaves out vanish only if
    L_j g_k = L_k g_j, as with one noise, or with noise that depends on its own state alone.
    """

    def describe(self, system: System) -> str:
        return "Milstein: strong and weak order 1"

    def stepped(self, system: System, program: StepProgram, state: int) -> Expr:
        """Euler's step plus 1/2 sum over j and k of (g_j · grad) g_k (dB_j dB_k - [j = k] dt)."""
        terms = [super().stepped(system, program, state)]
        for k, g in system.diffusion[state].items():
            moved = [row for symbol, row in zip(system.x, system.diffusion, strict=True) if g.has(symbol)]
            for j in sorted({noise for row in moved for noise in row}):
                direction = {symbol: row[j] for symbol, row in zip(system.x, system.diffusion, strict=True) if j in row}
                product = program.increments[j] * program.increments[k] - (STEP_SIZE if j == k else 0)
                terms.append(sympy.Mul(sympy.S.Half, now(directional_derivative(g, direction)), product))
        return sympy.Add(*terms)

    def check(self, system: System, p: np.ndarray, initial: np.ndarray) -> None:
        """Refuse noises that do not commute, which need Levy areas, and noise that reads a delayed state."""
        if any(g.has(*dict(system.at_end)) for row in system.diffusion for g in row.values()):
            raise InputError(
                "Milstein's scheme is not valid for a delay in the noise; use scheme 'splitting' or 'euler'"
            )
        state = state_that_does_not_commute(system, range(len(system.noises)), p, np.abs(initial).max() or 1.0)
        if state is not None:
            raise InputError(
                f"Milstein's scheme needs noises that commute, and those in the equation of "
                f"'{system.states[state]}' do not; use scheme 'splitting' or 'euler'"
            )
