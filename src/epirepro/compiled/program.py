"""A kernel before it is source: assignments in terms of values that are kept in rows and cells."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass

import sympy

from epirepro.model.algebra import Expr
from epirepro.model.python_source import shared

#: The usual number of cells, or lanes, in a row. A kernel does the same arithmetic in each.
LANES = 64


@dataclass(frozen=True)
class Slot:
    """Where a value is kept: a row of the workspace `w` or of the increments `dw`, or a cell of the parameters `p`."""

    array: str
    position: int


class Program:
    """Assignments to symbols. A kernel reads or writes those that have a slot, and may use further rows of `w`."""

    def __init__(self, slots: Mapping[Expr, Slot], rows: int, width: int = LANES) -> None:
        """The first `rows` of the workspace are taken, and each has `width` lanes."""
        self.slots, self.rows, self.width = dict(slots), rows, width
        self.assignments: list[tuple[Expr, Expr]] = []

    def compute(self, expressions: Iterable[Expr], renamed: Mapping[Expr, Expr] | None = None) -> list[Expr]:
        """Assign each expression to a new symbol, after replacing the symbols in `renamed`."""
        common, results = shared(expressions, f"c{len(self.assignments)}_")
        names = [sympy.Symbol(f"v{len(self.assignments)}_{k}") for k in range(len(results))]
        for target, value in [*common, *zip(names, results, strict=True)]:
            self.assignments.append((target, value.xreplace(renamed) if renamed else value))
        return names

    def write(self, first_row: int, expressions: Iterable[Expr]) -> list[Expr]:
        """Compute the expressions into consecutive rows of the workspace."""
        names = self.compute(expressions)
        self.slots |= {name: Slot("w", first_row + k) for k, name in enumerate(names)}
        return names
