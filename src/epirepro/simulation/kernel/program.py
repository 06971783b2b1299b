"""The program of a step: assignments in terms of one path's states, its increments and the parameters."""

from collections.abc import Iterable

import sympy

from epirepro.compiled.program import Program, Slot
from epirepro.model.algebra import Expr
from epirepro.model.system import System
from epirepro.simulation.kernel import layout

START_TIME, END_TIME, STEP_SIZE = sympy.symbols("start_time end_time step_size")
#: +1 in the first flow of a step, and -1 in the second.
SIDE = sympy.Symbol("side")
#: A path's own step or substep: a time for a diffusion's drift, and otherwise a share of the increment or span.
OWN_STEP = sympy.Symbol("own_step")


class StepProgram(Program):
    def __init__(self, system: System, normals: int | None = None) -> None:
        """Give each symbol its slot in the arrays that `layout` describes. A step draws `normals` increments."""
        self.states, first = len(system.x), layout.first_free_row(len(system.x))
        self.increments = [sympy.Symbol(f"dw{k}") for k in range(normals or len(system.noises))]
        # Where each path has parameters of its own they are rows of `w`, and otherwise cells of `p` after its clocks.
        array, start = ("w", first) if system.own_parameters else ("p", layout.CLOCKS)
        slots = {
            **{symbol: Slot("w", k) for k, symbol in enumerate(system.x)},
            **{symbol: Slot(array, start + k) for k, symbol in enumerate(system.p)},
            **{symbol: Slot("dw", k) for k, symbol in enumerate(self.increments)},
            START_TIME: Slot("p", layout.START_TIME),
            END_TIME: Slot("p", layout.END_TIME),
            STEP_SIZE: Slot("p", layout.STEP_SIZE),
            SIDE: Slot("p", layout.SIDE),
            OWN_STEP: Slot("w", layout.GROUPS * self.states + layout.STEP),
        }
        super().__init__(slots, first + len(system.p) * system.own_parameters)

    def store(self, group: int, expressions: Iterable[Expr]) -> list[Expr]:
        """Compute one value a state into a group of rows."""
        return self.write(group * self.states, expressions)
