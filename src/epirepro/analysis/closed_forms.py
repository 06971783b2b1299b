"""Formulas for R0, the disease-free state and the exponent, where the equations give short ones."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np
import sympy
from sympy.printing.str import StrPrinter

from epirepro.analysis.equilibria import Equilibria
from epirepro.analysis.infection_terms import terms_of
from epirepro.analysis.reproduction import new_infection_terms
from epirepro.exponents.linearisation import Exponent, Invader, invaders
from epirepro.model.algebra import TIME, ZERO, Expr, Max, Stationary, directional_derivative, is_affine, is_defined
from epirepro.model.field import Field
from epirepro.model.hybrid import Hybrid
from epirepro.model.system import System
from epirepro.numerics.graph import components

#: SymPy's time grows steeply with the states, and a formula that is longer than this helps no reader.
_MOST_STATES, _MOST_OPERATIONS, LONGEST = 9, 400, 300


class ClosedForms:
    """Each formula is in the parameters and, where those do not give it, in the disease-free value of a state."""

    def __init__(self, equilibria: Equilibria) -> None:
        self._equilibria, self._model = equilibria, equilibria.model
        self._x, self._state = self._model.system.x, equilibria.disease_free.state
        size = sum(len(rate.free_symbols) for rate in self._model.ode.expressions)
        self._small = len(self._x) <= _MOST_STATES and size <= 80 and not self._model.system.depends_on_time

    @cached_property
    def disease_free(self) -> dict[Expr, Expr]:
        """The states that have a formula. Each group of states with linear equations is solved in turn."""
        x, rates = self._x, self._model.ode.expressions
        known = {x[k]: ZERO for k in self._equilibria.infected}
        if not self._small:
            return known
        empty = [k for k in self._equilibria.uninfected if self._state[k] == 0]
        while any(rates[k].xreplace(known | {x[j]: ZERO for j in empty}) != 0 for k in empty):
            empty = [k for k in empty if rates[k].xreplace(known | {x[j]: ZERO for j in empty}) == 0]
        known |= {x[k]: ZERO for k in empty}
        rest = {k: rates[k].xreplace(known) for k in self._equilibria.moving if x[k] not in known}
        uses = {k: [j for j in rest if rest[k].has(x[j])] for k in rest}
        waiting = components(uses)
        for _ in range(len(waiting)):
            for group in [g for g in waiting if all(j in g or x[j] in known for k in g for j in uses[k])]:
                known |= self._solved([rest[k].xreplace(known) for k in group], group)
                waiting.remove(group)
        return known

    def _solved(self, rates: list[Expr], group: Sequence[int]) -> dict[Expr, Expr]:
        states = [self._x[k] for k in group]
        if len(rates) == 1 and not is_affine(rates[0], states):  # logistic growth
            rates = [sympy.expand(rates[0] / states[0])]
        if len(rates) > 4 or not all(is_affine(rate, states) for rate in rates):
            return {}
        matrix, sides = sympy.linear_eq_to_matrix([exact(sympy.expand(rate)) for rate in rates], states)
        if (determinant := sympy.factor(matrix.det(method="berkowitz"))) == 0:
            return {}
        values = [sympy.factor(part) / determinant for part in matrix.adjugate() * sides]
        right = all(self.agrees(value, self._state[k]) for value, k in zip(values, group, strict=True))
        return dict(zip(states, values, strict=True)) if right else {}

    def reproduction_number(self) -> Expr | None:
        if not self._small:
            return None
        infected, (terms, field) = self._equilibria.infected, terms_of(self._model)
        gains = [ZERO] * len(infected)
        for k in new_infection_terms(self._equilibria):
            gains[infected.index(terms[k].row)] += field.expressions[k]
        states = [self._x[k] for k in infected]
        rates = [self._model.ode.expressions[k] for k in infected]
        new = self._slopes(gains, states)
        # What is left of the rates, term by term, so that each sum of rates stays one symbol during the algebra.
        transitions = (new - self._slopes(rates, states)).applyfunc(lambda cell: sympy.factor(sympy.expand(cell)))
        if not (is_defined(new) and is_defined(transitions)):
            return None
        names = {cell: sympy.Dummy() for cell in (*new, *transitions) if cell != 0}
        rows = [k for k in range(len(infected)) if any(new[k, :])]
        if len(names) > 16 or not rows:
            return None
        named_new, named = (matrix.applyfunc(lambda cell: names.get(cell, ZERO)) for matrix in (new, transitions))
        generations = (named_new * named.adjugate(method="berkowitz"))[rows, rows] / named.det(method="berkowitz")
        back = {name: cell for cell, name in names.items()}
        return self._top(generations.applyfunc(lambda cell: sympy.factor(cell).xreplace(back)))

    def exponent(self) -> Expr | None:
        """The largest of the blocks' exponents."""
        found = [self.block_exponent(invader) for invader in invaders(self._equilibria)] if self._small else [None]
        return None if None in found else largest(found)

    def block_exponent(self, invader: Invader) -> Expr | None:
        """The top eigenvalue at the disease-free state, less half the variance; right only where `text` finds so."""
        system, start = invader.block.linear, len(invader.y)
        if system.hybrid:
            return self._hybrid_exponent(system.hybrid, start)
        u, noises = system.x[start:], system.diffusion[start].values()
        damping = sympy.Add(*(g.xreplace(dict.fromkeys(u, sympy.S.One)) ** 2 for g in noises)) / 2
        if len(u) == 1:
            rate = system.drift[start].xreplace({u[0]: sympy.S.One}) - damping
            return exact(self._over_normal_states(rate, system, start).xreplace(self.disease_free))
        top = self._top(self._slopes(system.drift[start:], u)) if len(u) == 2 else None
        return None if top is None else top - exact(damping.xreplace(self.disease_free))

    def _hybrid_exponent(self, hybrid: Hybrid, row: int) -> Expr | None:
        """The mean drift of the logarithm of one state, with jumps of fixed sizes."""
        if len(hybrid.x) > row + 1 or hybrid.lags or any(jump.law for jump in hybrid.jumps):
            return None
        parts = [hybrid.drift[row], *(-(g**2) / 2 for g in hybrid.diffusion[row].values())]
        for jump in hybrid.jumps:
            size = jump.sizes.get(row, ZERO)
            parts.append(jump.rate * (sympy.log(1 + size) - int(jump.compensated) * size))
        rate = hybrid.plain(sympy.Add(*parts).xreplace({hybrid.x[row]: sympy.S.One}))
        return exact(rate.xreplace(self.disease_free))

    def _over_normal_states(self, rate: Expr, system: System, count: int) -> Expr:
        """With exp(x) replaced by its mean exp(x + v/2), for each Ornstein-Uhlenbeck state x of variance v."""
        for k in (k for k in range(count) if k in system.signed and system.diffusion[k]):
            x, pull = system.x[k], -directional_derivative(system.drift[k], {system.x[k]: sympy.S.One})
            variance = sympy.Add(*(g**2 for g in system.diffusion[k].values())) / (2 * pull)
            rate = rate.xreplace({sympy.exp(x): sympy.exp(x) * sympy.exp(variance / 2)})
        return rate

    def texts(self, number: float | None, exponent: Exponent | None) -> dict[str, str]:
        found = {"R0": number is not None and self.text(self.reproduction_number(), number)}
        if exponent and exponent.method != "simulated":
            found["lyapunov_exponent"] = self.text(self.exponent(), exponent.value)
        return {key: text for key, text in found.items() if text}

    def _slopes(self, rates: Sequence[Expr], states: Sequence[Expr]) -> sympy.Matrix:
        rows = [[directional_derivative(rate, {state: sympy.S.One}) for state in states] for rate in rates]
        return sympy.Matrix(rows).applyfunc(lambda cell: exact(cell.xreplace({TIME: ZERO}).xreplace(self.disease_free)))

    def _top(self, matrix: sympy.Matrix) -> Expr | None:
        """The largest real eigenvalue of a matrix whose cells off the diagonal are not negative."""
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
        """With each bracket that is a factor turned so that its value is positive, as authors write them."""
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
        return bool(abs(self.value(formula) - number) <= 1e-7 * abs(number) + 1e-14)

    def text(self, formula: Expr | None, number: float) -> str | None:
        """The formula as a paper file would have it, if it is short and gives the number that was computed."""
        if formula is None or not formula.free_symbols <= {*self._x, *self._model.system.p}:
            return None
        scenario = self._equilibria.scenario
        chains = list(scenario.model.regimes)
        if len(chains) > 1 and formula.has(Stationary):
            return None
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
    """With decimals as fractions, so that terms which cancel do so."""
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
