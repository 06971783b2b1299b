"""Find how each parameter and definition scales with a change of units, by dimensional analysis."""

from collections.abc import Callable

from sympy import Expr, S, Symbol, solve

from epirepro.expressions.syntax import Node
from rewrites.scaling import Scaling, is_zero


class Survey(Scaling):
    """A conversion with unknown shifts, which notes each power of ten that it would have to write out."""

    def __init__(self, shift_of_name: Callable[[str], Expr], indices: set[str]) -> None:
        super().__init__(shift_of_name, indices)
        self.gaps: list[Expr] = []

    def corrected(self, node: Node, missing: Expr) -> Node:
        if not is_zero(node):
            self.gaps.append(missing)
        return node

    def ranked_gaps(self) -> list[Expr]:
        """Put first the gaps that vanish when nothing is scaled, so that the share in `1 - p` keeps its value."""
        return sorted(dict.fromkeys(self.gaps), key=lambda gap: gap.as_coeff_Add()[0] != 0)


def closing_shifts(gaps: list[Expr], unknowns: list[Symbol]) -> dict[str, Expr]:
    """Choose the unknown shifts so that each gap vanishes, unless an earlier one rules that out.

    Some gap remains if a unit is hidden in a number, as the population 1 is in `mu - mu*S`.
    """
    unscaled = dict.fromkeys(unknowns, S.Zero)
    shifts = {unknown: unknown for unknown in unknowns}
    for gap in gaps:
        remainder = gap.xreplace(shifts)
        if remainder.free_symbols:
            unknown = min(remainder.free_symbols, key=str)
            solution = {unknown: solve(remainder, unknown)[0]}
            shifts = {name: shift.xreplace(solution) for name, shift in shifts.items()}
    return {name.name: shift.xreplace(unscaled) for name, shift in shifts.items()}
