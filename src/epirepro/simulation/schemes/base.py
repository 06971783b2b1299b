"""What every scheme provides."""

from abc import ABC, abstractmethod
from dataclasses import dataclass

import numpy as np

from epirepro.model.algebra import TIME, Expr
from epirepro.model.system import System
from epirepro.simulation.kernel.program import START_TIME, StepProgram


@dataclass(frozen=True)
class Step:
    """The programs of one step, in the order in which the loop calls them: drift, flow, noise, drift."""

    #: How many Brownian increments it takes.
    normals: int
    #: The part that uses the increments once; the whole step if there is no `drift`.
    noise: StepProgram | None
    drift: StepProgram | None = None
    #: A part that the loop takes `flows` times, each in substeps if it asks for them.
    flow: StepProgram | None = None
    flows: int = 0
    #: What the jumps do, if there are any.
    jump: StepProgram | None = None
    #: Whether `noise` writes over the states, where it would otherwise leave a result for the loop to check.
    is_in_place: bool = False


class Scheme(ABC):
    @abstractmethod
    def describe(self, system: System) -> str:
        """The scheme's name and its order for this system."""

    @abstractmethod
    def step(self, system: System) -> Step:
        """One step for this system."""

    def check(self, system: System, p: np.ndarray, initial: np.ndarray) -> None:
        """Raise an InputError if the scheme is not valid for this noise."""
        return None


def now(expression: Expr) -> Expr:
    return expression.xreplace({TIME: START_TIME})
