"""What every scheme provides."""

from abc import ABC, abstractmethod

import numpy as np
import sympy

from epirepro.model.algebra import TIME, Expr
from epirepro.model.system import System
from epirepro.simulation.kernel.program import START_TIME, Program


class Scheme(ABC):
    @abstractmethod
    def describe(self, system: System) -> str:
        """The scheme's name and its order for this system."""

    @abstractmethod
    def noise_step(self, system: System) -> Program:
        """The part of a step that uses the Brownian increments; the whole step if there is no `drift_step`."""

    def drift_step(self, system: System) -> Program | None:
        """A step of the drift alone, taken before and after the noise."""
        return None

    def check(self, system: System, p: np.ndarray, initial: np.ndarray) -> None:
        """Raise an InputError if the scheme is not valid for this noise."""
        return None


def now(expression: Expr) -> Expr:
    return expression.xreplace({TIME: START_TIME})


def noise_increment(system: System, program: Program, state: int) -> Expr:
    return sympy.Add(*(now(g) * program.increments[noise] for noise, g in system.diffusion[state].items()))
