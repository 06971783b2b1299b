"""Formulas for R0 and the disease-free state, where the equations give short ones."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np
import sympy
from sympy.printing.str import StrPrinter

from epirepro.analysis.equilibria import Equilibria
from epirepro.analysis.infection_terms import terms_of
from epirepro.analysis.reproduction import new_infection_terms
from epirepro.model.algebra import TIME, ZERO, Expr, Max, Stationary, directional_derivative, is_affine, is_defined
from epirepro.model.field import Field
from epirepro.numerics.graph import components
from epirepro.numerics.tolerances import LAST_DIGITS

#: SymPy's time grows steeply with the states, and a formula that is longer than this helps no reader.
_MOST_STATES, _MOST_OPERATIONS, LONGEST = 9, 400, 300
#: The limits on the symbols in the rates, the states solved for at once, and the distinct cells of F and V.
_MOST_SYMBOLS, _LARGEST_SOLVE, _MOST_CELLS = 80, 4, 16
#: A formula is right only if it gives the computed number to this share.
_AGREES = 1e-7


class ClosedForms:
    """Each formula is in the parameters and, where those do not give it, in the disease-free value of a state."""

    def __init__(self, equilibria: Equilibria) -> None:
        self._equilibria, self._model = equilibria, equilibria.model
        self._x, self._state = self._model.system.x, equilibria.disease_free.state
        size = sum(len(rate.free_symbols) for rate in self._model.ode.expressions)
        self.is_small = (
            len(self._x) <= _MOST_STATES and size <= _MOST_SYMBOLS and not self._model.system.depends_on_time
        )

    @cached_property
    def disease_free(self) -> dict[Expr, Expr]:
        """The states that have a formula. Each group of states with linear equations is solved in turn."""
        x, rates = self._x, self._model.ode.expressions
        known = {x[k]: ZERO for k in self._equilibria.infected}
        if not self.is_small:
            return known
        empty = [k for k in self._equilibria.uninfected if self._state[k] == 0]
        empty = sorted(self._model.deterministic.mean_field.staying_zero(self._equilibria.infected, empty))
        known |= {x[k]: ZERO for k in empty}
        rest = {k: rates[k].xreplace(known) for k in self._equilibria.moving if x[k] not in known}
        uses = {k: [j for j in rest if rest[k].has(x[j])] for k in rest}

        def is_ready(group: Sequence[int]) -> bool:
            return all(j in group or x[j] in known for k in group for j in uses[k])

        waiting = components(uses)
        for _ in range(len(waiting)):
            for group in list(filter(is_ready, waiting)):
                known |= self._solved([rest[k].xreplace(known) for k in group], group)
                waiting.remove(group)
        return known

    def _solved(self, rates: list[Expr], group: Sequence[int]) -> dict[Expr, Expr]:
        """Formulas for the states of a small group at which its affine or logistic rates vanish.

        The result is empty if there are none, or if they do not give the equilibrium that was computed.
        """
        states = [self._x[k] for k in group]
        if len(rates) == 1 and not is_affine(rates[0], states):  # logistic growth
            rates = [sympy.expand(rates[0] / states[0])]
        if len(rates) > _LARGEST_SOLVE or not all(is_affine(rate, states) for rate in rates):
            return {}
        matrix, sides = sympy.linear_eq_to_matrix([exact(sympy.expand(rate)) for rate in rates], states)
        if (determinant := sympy.factor(matrix.det(method="berkowitz"))) == 0:
            return {}
        values = [sympy.factor(part) / determinant for part in matrix.adjugate() * sides]
        right = all(self.agrees(value, self._state[k]) for value, k in zip(values, group, strict=True))
        return dict(zip(states, values, strict=True)) if right else {}

    def reproduction_number(self) -> Expr | None:
        """R0 as a formula, the top eigenvalue of F V⁻¹; None if the matrices are too large or have no such formula."""
        if not self.is_small:
            return None
        infected, (terms, field) = self._equilibria.infected, terms_of(self._model)
        gains = [ZERO] * len(infected)
        for k in new_infection_terms(self._equilibria):
            gains[infected.index(terms[k].row)] += field.expressions[k]
        states = [self._x[k] for k in infected]
        rates = [self._model.ode.expressions[k] for k in infected]
        new = self.slopes(gains, states)
        transitions = (new - self.slopes(rates, states)).applyfunc(lambda cell: sympy.factor(sympy.expand(cell)))
        if not (is_defined(new) and is_defined(transitions)):
            return None
        # Each distinct cell is one symbol during the algebra, so that a sum of rates is not multiplied out.
        names = {cell: sympy.Dummy() for cell in (*new, *transitions) if cell != 0}
        rows = [k for k in range(len(infected)) if any(new[k, :])]
        if len(names) > _MOST_CELLS or not rows:
            return None
        named_new, named = (matrix.applyfunc(lambda cell: names.get(cell, ZERO)) for matrix in (new, transitions))
        # Only the states that receive new infections give F V⁻¹ an eigenvalue other than zero.
        generations = (named_new * named.adjugate(method="berkowitz"))[rows, rows] / named.det(method="berkowitz")
        back = {name: cell for cell, name in names.items()}
        return self.top_eigenvalue(generations.applyfunc(lambda cell: sympy.factor(cell).xreplace(back)))

    def slopes(self, rates: Sequence[Expr], states: Sequence[Expr]) -> sympy.Matrix:
        """The Jacobian of these rates by these states, at the disease-free state."""
        rows = [[directional_derivative(rate, {state: sympy.S.One}) for state in states] for rate in rates]
        return sympy.Matrix(rows).applyfunc(lambda cell: exact(cell.xreplace({TIME: ZERO}).xreplace(self.disease_free)))

    def top_eigenvalue(self, matrix: sympy.Matrix) -> Expr | None:
        """The largest real eigenvalue of a matrix whose cells off the diagonal are not negative.

        Each irreducible block gives one: its trace if it has rank 1, or the root of a quadratic if it has two rows. Any
        other block gives None.
        """
        if sympy.count_ops(matrix) > _MOST_OPERATIONS:
            return None
        size, tops = matrix.rows, []
        for group in components({k: [j for j in range(size) if matrix[k, j] != 0] for k in range(size)}):
            part = matrix[list(group), list(group)]
            numbers = np.reshape([self.value(cell) for cell in part], part.shape)
            if len(group) == 1 or (np.linalg.matrix_rank(numbers) == 1 and numbers.trace() > 0):
                tops.append(part.trace())
            elif len(group) == 2:
                (a, b), (c, d) = part.tolist()
                tops.append(sympy.sqrt(b * c) if a == d == 0 else (a + d + sympy.sqrt((a - d) ** 2 + 4 * b * c)) / 2)
            else:
                return None
        return largest([top for top in tops if top != 0] or [ZERO])

    def _positive(self, formula: Expr) -> Expr:
        """The formula with each bracket that is a factor turned to be positive, as authors write them."""
        if formula.is_Atom:
            return formula
        parts = [self._positive(part) for part in formula.args]
        for k, part in enumerate(parts if formula.is_Mul else []):
            base, power = part.as_base_exp()
            if base.is_Add and power.is_Integer and self.value(base) < 0:
                parts[k] = sympy.Add(*(-term for term in base.args)) ** power
                parts.append(sympy.S.NegativeOne**power)
        return formula.func(*parts)

    def value(self, formula: Expr) -> float:
        return float(Field([formula], self._x, self._model.system.p)(0, self._state, self._equilibria.p)[0])

    def agrees(self, formula: Expr, number: float) -> bool:
        return bool(abs(self.value(formula) - number) <= _AGREES * abs(number) + LAST_DIGITS)

    def text(self, formula: Expr | None, number: float) -> str | None:
        """The formula as a paper file would have it, if it is short and gives the number that was computed."""
        if formula is None or not formula.free_symbols <= {*self._x, *self._model.system.p}:
            return None
        scenario = self._equilibria.scenario
        chains = list(scenario.model.regimes)
        if len(chains) > 1 and formula.has(Stationary):
            return None
        # A fraction with so large a denominator was a decimal, and is printed as one.
        decimals = {n: sympy.Float(n) for n in formula.atoms(sympy.Rational) if n.q > 10**6}
        spellings = [f"model.disease_free.{name}" for name in scenario.structure.names]
        spellings += map(scenario.spelling, scenario.parameters)
        text = _Printer(dict(zip((*self._x, *self._model.system.p), spellings, strict=True)), chains).doprint(
            self._positive(formula.xreplace(decimals))
        )
        return str(text).replace("**", "^") if len(text) <= LONGEST and self.agrees(formula, number) else None


def largest(formulas: Sequence[Expr]) -> Expr:
    first, *others = dict.fromkeys(formulas)
    return Max(first, largest(others)) if others else first


def exact(expression: Expr) -> Expr:
    """The expression with decimals as fractions, so that terms which cancel do so."""
    return expression.xreplace({n: sympy.Rational(f"{float(n):.15g}") for n in expression.atoms(sympy.Float)})


class _Printer(StrPrinter):
    def __init__(self, spellings: dict[Expr, str], chains: Sequence[str] = ()) -> None:
        super().__init__()
        self._spellings, self._chains = spellings, chains

    def _print_Stationary(self, share: Expr) -> str:
        return f"stationary({self._chains[0]}, {share.args[0] + 1})"

    def _print_Symbol(self, symbol: Expr) -> str:
        return self._spellings[symbol]

    def _as_ordered_terms(self, total: Expr, order: str | None = None) -> list[Expr]:
        return sorted(total.as_ordered_terms(), key=lambda term: term.could_extract_minus_sign())

    def _print_Function(self, call: Expr) -> str:
        return f"{type(call).__name__.lower()}({self.stringify(call.args, ', ')})"

    _print_Max = _print_Min = _print_Function

    def _print_Exp1(self, _: Expr) -> str:
        return "exp(1)"

    def _print_Float(self, number: Expr) -> str:
        return f"{float(number):.12g}"
