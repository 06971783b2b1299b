"""A kernel before it is source: assignments in terms of one path's states, increments and the parameters."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass

import sympy

from epirepro.model.algebra import Expr
from epirepro.model.python_source import shared
from epirepro.model.system import System
from epirepro.simulation.kernel import layout

START_TIME, END_TIME, STEP_SIZE = sympy.symbols("start_time end_time step_size")
#: +1 in the first flow of a step, and -1 in the second.
SIDE = sympy.Symbol("side")
#: A path's own step or substep: a time for a diffusion's drift, and otherwise a share of the increment or span.
OWN_STEP = sympy.Symbol("own_step")


@dataclass(frozen=True)
class Slot:
    """Where a value is kept: a row of the workspace `w` or of the increments `dw`, or a cell of the parameters `p`."""

    array: str
    position: int


class Program:
    def __init__(self, system: System, normals: int | None = None) -> None:
        """Give each symbol its slot in the arrays that `layout` describes. A step draws `normals` increments."""
        size, first = len(system.x), layout.first_free_row(len(system.x))
        # Where each path has parameters of its own they are rows of `w`, and otherwise cells of `p` after its clocks.
        self.states = size
        self.rows = first + len(system.p) * system.own_parameters
        self.increments = [sympy.Symbol(f"dw{k}") for k in range(normals or len(system.noises))]
        array, start = ("w", first) if system.own_parameters else ("p", layout.CLOCKS)
        self.assignments: list[tuple[Expr, Expr]] = []
        self.slots: dict[Expr, Slot] = {
            **{symbol: Slot("w", k) for k, symbol in enumerate(system.x)},
            **{symbol: Slot(array, start + k) for k, symbol in enumerate(system.p)},
            **{symbol: Slot("dw", k) for k, symbol in enumerate(self.increments)},
            START_TIME: Slot("p", layout.START_TIME),
            END_TIME: Slot("p", layout.END_TIME),
            STEP_SIZE: Slot("p", layout.STEP_SIZE),
            SIDE: Slot("p", layout.SIDE),
            OWN_STEP: Slot("w", layout.GROUPS * size + layout.STEP),
        }

    def compute(self, expressions: Iterable[Expr], renamed: Mapping[Expr, Expr] | None = None) -> list[Expr]:
        """Assign each expression to a new symbol, after replacing the symbols in `renamed`."""
        common, results = shared(expressions, f"c{len(self.assignments)}_")
        names = [sympy.Symbol(f"v{len(self.assignments)}_{k}") for k in range(len(results))]
        for target, value in [*common, *zip(names, results, strict=True)]:
            self.assignments.append((target, value.xreplace(renamed) if renamed else value))
        return names

    def store(self, group: int, expressions: Iterable[Expr]) -> list[Expr]:
        """Compute one value a state into a group of rows."""
        names = self.compute(expressions)
        self.slots |= {name: Slot("w", group * self.states + k) for k, name in enumerate(names)}
        return names
