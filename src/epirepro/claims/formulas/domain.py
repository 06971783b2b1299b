"""The parameter values that a paper can mean: those that its file states, and what is plain from the equations."""

from collections.abc import Mapping
from functools import cache, cached_property
from typing import Any

import numpy as np
import sympy

from epirepro.claims.case import Case
from epirepro.expressions.names import Element, canonical
from epirepro.expressions.syntax import Name, walk
from epirepro.model.algebra import TIME, Abs, Expr, Max, Min, Step
from epirepro.model.field import Field
from epirepro.model.system import SymbolicModel
from epirepro.paper.scenario import Scenario

Range = tuple[float, float]
#: Dimensions are worked out only for models with fewer symbols than this.
_MOST_SYMBOLS = 150


class Domain:
    def __init__(self, case: Case) -> None:
        self._case, self._scenario, self._system = case, case.scenario, case.system
        self._symbols = dict(zip(case.scenario.parameters, case.system.p, strict=True))
        self._values = dict(zip(case.scenario.parameters, case.p.tolist(), strict=True))
        known = {
            key: span
            for key, span in case.evidence.domains.items()
            if canonical(key.partition("[")[0]) in case.scenario.table
        }
        self.stated: dict[Element, Range] = {
            e: span for key, span in known.items() for e in case.scenario.elements(key)
        }

    @cached_property
    def free(self) -> list[Element]:
        """The parameters that vary on their own."""
        return [element for element in self._scenario.free_parameters() if element not in self._complements]

    def limits(self, element: Element) -> Range:
        """A parameter keeps its sign, and a share stays at most 1."""
        if element in self.stated:
            return self.stated[element]
        value = self._scenario.values([element])[0]
        return (-np.inf, 0.0) if value < 0 else (0.0, 1.0 if element in self.shares else np.inf)

    @cached_property
    def shares(self) -> list[Element]:
        """Parameters from 0 to 1 that are taken from 1, or that have no dimension and only scale a rate."""
        taken = {
            symbol
            for rest in _rests(self._case.model).expressions
            for symbol in rest.free_symbols
            if (1 - rest).is_Symbol
        }
        plain = taken | _dimensionless_factors(self._case.model)
        return [
            e
            for e, symbol in self._symbols.items()
            if symbol in plain and 0 <= self._values[e] <= 1 and e not in self.stated
        ]

    @cached_property
    def _complements(self) -> dict[Element, Element]:
        """Of two typed shares whose sum is 1, the second follows the first."""
        typed = [e for e in self._scenario.free_parameters() if not e[1] and 0 < self._values[e] < 1]
        found: dict[Element, Element] = {}
        for k, first in enumerate(typed):
            for second in typed[k + 1 :]:
                if abs(self._values[first] + self._values[second] - 1) < 1e-12 and self._split_one_flow(first, second):
                    found[second] = first
        return found

    def _split_one_flow(self, first: Element, second: Element) -> bool:
        """Whether each multiplies the same flow, which is not a bare state, into a state of its own."""
        rates = self._case.model.ode.expressions
        flows = [
            {
                term / self._symbols[e]
                for rate in rates
                for term in sympy.Add.make_args(rate)
                if term.has(self._symbols[e])
            }
            for e in (first, second)
        ]
        return flows[0] == flows[1] and all(flow.free_symbols & set(self._system.p) for flow in flows[0])

    @cached_property
    def _totals(self) -> dict[Element, list[int]]:
        """Parameters that repeat the sum of some typed initial values, as N: 1000 beside S: 990 and I: 10."""
        scenario, region = self._scenario, self._case.derived.equilibria.region
        linked = np.abs(region.conserved.T @ region.conserved) > 1e-9
        groups = {tuple(np.flatnonzero(row).tolist()) for row in linked if row.any()} | {tuple(region.unsigned)}
        found = {}
        for element in self.free:
            for group in (group for group in sorted(groups) if len(group) > 1):
                rules = [
                    scenario.table[s.element[0]].rule(s.element[1])[0]
                    for s in map(scenario.structure.states.__getitem__, group)
                ]
                names = {canonical(part.text) for rule in rules for part in walk(rule.node) if isinstance(part, Name)}
                is_equal = (
                    abs(scenario.initial[list(group)].sum() - self._values[element]) <= 1e-9 * self._values[element]
                )
                if is_equal and element[0] not in names and self._counts_people(element, group):
                    found[element] = list(group)
        return found

    def _counts_people(self, element: Element, group: tuple[int, ...]) -> bool:
        """A sum of 1 or less is matched by many a rate, so then the parameter must have the states' dimension."""
        scalings = _scalings(self._case.model)
        if self._values[element] > 1:
            return True
        own, state = scalings.get(self._symbols[element]), scalings.get(self._system.x[group[0]])
        return own is not None and state is not None and bool(np.abs(own).max() > 1e-9) and np.allclose(own, state)

    def scenario(self, values: Mapping[Element, Any]) -> Scenario:
        """The scenario at these values, which may be arrays, with all that is tied to them."""
        scenario, fixed = self._scenario, dict(values)
        fixed |= {second: 1 - values[first] for second, first in self._complements.items() if first in values}
        for element, group in self._totals.items():
            for k in group if element in values else ():
                fixed[scenario.structure.states[k].element] = (
                    scenario.initial[k] * values[element] / self._values[element]
                )
        kept = {e: value for e, value in scenario.fixed.items() if e not in fixed}
        return scenario.revalued(kept | fixed, scenario.factors)

    def admits(self, p: np.ndarray) -> np.ndarray:
        """For each column of parameters, whether they have the right signs, and no rest of 1 is negative."""
        rests, origin = _rests(self._case.model), np.zeros((len(self._system.x), p.shape[1]))
        at_paper = rests(0, origin[:, 0], self._case.p) >= 0
        fits = np.isfinite(p).all(axis=0) & (rests(0, origin, p)[at_paper] >= 0).all(axis=0)
        for row, element in zip(p, self._symbols, strict=True):
            if element in self.stated:
                fits &= (row >= self.stated[element][0]) & (row <= self.stated[element][1])
            elif element not in self.free and self._values[element] > 0 and not self._is_logarithm(element):
                fits &= row >= 0
        return np.asarray(fits)

    def _is_logarithm(self, element: Element) -> bool:
        return any(self._system.drift[k].has(self._symbols[element]) for k in self._system.signed)

    def remark(self) -> str:
        """What was taken for granted, for a note."""
        spelling, parts = self._scenario.spelling, []
        if shares := list(
            dict.fromkeys(self._scenario.table[key].spelling for key, _ in self.shares if (key, _) in self.free)
        ):
            parts.append(f"{', '.join(shares)} kept at most 1")
        parts += [f"{spelling(second)} kept at 1 - {spelling(first)}" for second, first in self._complements.items()]
        parts += [f"the initial values scaled with {spelling(element)}" for element in self._totals]
        return f" Taken as plain: {'; '.join(parts)}." if parts else ""


def parameter_matrix(scenario: Scenario, elements: list[Element], count: int) -> np.ndarray:
    """The values (element, point) of parameters or initial states, in a scenario whose values are arrays."""
    scope = scenario.initial_scope()
    with np.errstate(all="ignore"):
        return np.array([np.broadcast_to(scope.value(element), count) for element in elements], float).reshape(
            -1, count
        )


@cache
def _rests(model: SymbolicModel) -> Field:
    """The sums of the form 1 - p - q, in parameters alone."""
    system = model.system
    sums = set().union(*(rate.atoms(sympy.Add) for rate in model.ode.expressions))
    rests = [
        s
        for s in sums
        if s.free_symbols <= set(system.p)
        and s.as_coeff_Add()[0] == 1
        and all(t.could_extract_minus_sign() for t in (s - 1).as_ordered_terms())
    ]
    return Field(sorted(rests, key=str), system.x, system.p)


@cache
def _scalings(model: SymbolicModel) -> dict[Expr, np.ndarray]:
    """Each symbol's powers of the units in which the equations hold alike; empty if typed numbers hide the unit of
    time.
    """
    system = model.system
    symbols = [TIME, *system.x, *system.p]
    if len(symbols) > _MOST_SYMBOLS:
        return {}
    unit, equations = dict(zip(symbols, np.eye(len(symbols)), strict=True)), list[np.ndarray]()

    def dimension(part: Expr) -> np.ndarray | None:
        """None for a typed number other than a small whole one, which may have any dimension."""
        if part.is_Symbol:
            return unit[part]
        if part.is_Atom:
            return np.zeros(len(symbols)) if part.is_Rational and abs(part) <= 2 and part != 0 else None
        inner = [dimension(argument) for argument in part.args]
        known = [own for own in inner if own is not None]
        if part.is_Mul:
            return np.sum(known, axis=0) if len(known) == len(inner) else None
        if part.is_Pow:
            return None if inner[0] is None or not part.exp.is_Number else inner[0] * float(part.exp)
        if part.is_Add or isinstance(part, Max | Min | Abs):
            equations.extend(own - known[0] for own in known)
            return known[0] if known else None
        return np.zeros(len(symbols)) if isinstance(part, Step | sympy.sin | sympy.cos) else None

    for x, rate in zip(system.x, model.ode.expressions, strict=True):
        if (own := dimension(rate)) is not None:
            equations.append(own - unit[x] + unit[TIME])
    _, weights, vectors = np.linalg.svd(np.vstack([*equations, np.zeros(len(symbols))]))
    free = vectors[int((weights > 1e-9).sum()) :]
    return dict(zip(symbols, free.T, strict=True)) if np.abs(free[:, 0]).max(initial=0) > 1e-9 else {}


def _dimensionless_factors(model: SymbolicModel) -> set[Expr]:
    """A constant of saturation or a power may have no dimension either, and is no share."""
    scalings, rates = _scalings(model), model.ode.expressions
    powers = set().union(*(rate.atoms(sympy.Pow) for rate in rates))
    elsewhere = set().union(*(p.free_symbols for p in powers if not (p.exp.is_Integer and p.exp > 0)))
    for call in set().union(*(rate.atoms(sympy.Function) for rate in rates)):
        elsewhere |= call.free_symbols
    beside_one = (
        s
        for rate in rates
        for s in rate.atoms(sympy.Add)
        if s.as_coeff_Add()[0] == 1 and s.free_symbols & set(model.system.x)
    )
    elsewhere |= set().union(
        *(term.free_symbols for s in beside_one for term in s.args if not term.could_extract_minus_sign())
    )
    return {p for p in model.system.p if p in scalings and np.abs(scalings[p]).max() < 1e-9} - elsewhere
