"""The parameter values that a paper can mean: those that its file states, and what is plain from the equations."""

from collections.abc import Mapping
from functools import cache, cached_property
from typing import Any

import numpy as np
import sympy

from epirepro.claims.case import Case
from epirepro.claims.formulas.dimensions import dimensionless_factors, scalings_of
from epirepro.expressions.names import Element, canonical
from epirepro.expressions.syntax import Name, Sum, walk
from epirepro.model.build import SymbolicModel
from epirepro.model.field import Field
from epirepro.numerics.tolerances import RANK, ROUNDING, SOLVED
from epirepro.paper.scenario import Scenario

Range = tuple[float, float]


class Domain:
    """The admissible values of one case's parameters. `stated` holds the ranges from the file's `domains`."""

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
        """The range that the file states for a parameter. Otherwise it keeps its sign, and a share stays at most 1."""
        if element in self.stated:
            return self.stated[element]
        value = self._scenario.values([element])[0]
        return (-np.inf, 0.0) if value < 0 else (0.0, 1.0 if element in self.shares else np.inf)

    @cached_property
    def shares(self) -> list[Element]:
        """Parameters from 0 to 1 that are taken from 1, or that have no dimension and only scale a rate."""
        taken = {
            symbol
            for rest in _complement_terms(self._case.model).expressions
            for symbol in rest.free_symbols
            if (1 - rest).is_Symbol
        }
        plain = taken | dimensionless_factors(self._case.model)
        return [
            e
            for e, symbol in self._symbols.items()
            if symbol in plain and 0 <= self._values[e] <= 1 and e not in self.stated
        ]

    @cached_property
    def _complements(self) -> dict[Element, Element]:
        """Pair the typed shares whose sum is 1, so that the second follows the first."""
        typed = [e for e in self._scenario.free_parameters() if not e[1] and 0 < self._values[e] < 1]
        found: dict[Element, Element] = {}
        for k, first in enumerate(typed):
            for second in typed[k + 1 :]:
                add_up = abs(self._values[first] + self._values[second] - 1) < ROUNDING
                if add_up and self._split_one_flow(first, second):
                    found[second] = first
        return found

    def _split_one_flow(self, first: Element, second: Element) -> bool:
        """Whether the two multiply the same flows in the equations, and those are not bare states."""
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
        return (
            bool(flows[0])
            and flows[0] == flows[1]
            and all(flow.free_symbols & set(self._system.p) for flow in flows[0])
        )

    @cached_property
    def _totals(self) -> dict[Element, list[int]]:
        """Parameters that repeat the sum of some typed initial values, as N: 1000 beside S: 990 and I: 10, with those.

        The sums that are tried are those of the states in a conserved total, and of all unsigned states.
        """
        scenario, region = self._scenario, self._case.derived.equilibria.region
        linked = np.abs(region.conserved.T @ region.conserved) > RANK
        groups = {tuple(np.flatnonzero(row).tolist()) for row in linked if row.any()} | {tuple(region.unsigned)}
        found = {}
        for element in self.free:
            value = self._values[element]
            for group in sorted(group for group in groups if len(group) > 1):
                is_equal = abs(scenario.initial[list(group)].sum() - value) <= SOLVED * value
                if is_equal and element[0] not in self._names_in_start(group) and self._counts_people(element, group):
                    found[element] = list(group)
        return found

    def _names_in_start(self, states: tuple[int, ...]) -> set[str]:
        """The names in the initial values of these states."""
        elements = [self._scenario.structure.states[k].element for k in states]
        rules = [self._scenario.table[key].rule(indices)[0] for key, indices in elements]
        return {canonical(part.text) for rule in rules for part in walk(rule.node) if isinstance(part, Name)}

    def _counts_people(self, element: Element, group: tuple[int, ...]) -> bool:
        """Whether the parameter can be a number of people.

        Many a rate matches a sum of 1 or less, so it must then have the dimension of the group's states.
        """
        scalings = scalings_of(self._case.model)
        if self._values[element] > 1:
            return True
        own, state = scalings.get(self._symbols[element]), scalings.get(self._system.x[group[0]])
        return own is not None and state is not None and bool(np.abs(own).max() > RANK) and np.allclose(own, state)

    def scenario(self, values: Mapping[Element, Any]) -> Scenario:
        """The scenario at these values, which may be arrays.

        A share's complement follows it, and initial values scale with their total.
        """
        scenario, fixed = self._scenario, dict(values)
        fixed |= {second: 1 - values[first] for second, first in self._complements.items() if first in values}
        for element, group in self._totals.items():
            if element not in values:
                continue
            for k in group:
                fixed[scenario.structure.states[k].element] = (
                    scenario.initial[k] * values[element] / self._values[element]
                )
        kept = {e: value for e, value in scenario.fixed.items() if e not in fixed}
        return scenario.revalued(kept | fixed, scenario.factors)

    def admits(self, p: np.ndarray) -> np.ndarray:
        """Whether each column of parameters has the right signs, and no complement such as 1 - p is negative."""
        rests, origin = _complement_terms(self._case.model), np.zeros((len(self._system.x), p.shape[1]))
        at_paper = rests(0, origin[:, 0], self._case.p) >= 0
        fits = np.isfinite(p).all(axis=0) & (rests(0, origin, p)[at_paper] >= 0).all(axis=0)
        for row, element in zip(p, self._symbols, strict=True):
            if element in self.stated:
                fits &= (row >= self.stated[element][0]) & (row <= self.stated[element][1])
            elif element in self._kept_positive:
                fits &= row >= 0
        return np.asarray(fits)

    @cached_property
    def _kept_positive(self) -> list[Element]:
        """The parameters that others define, that are positive here, and that no scenario of the file has negative."""
        derived = [e for e in self._symbols if e not in self.free and e not in self.stated and self._values[e] > 0]
        either = self._case.evidence.either_sign
        return [e for e in derived if not self._is_logarithm(e) and self._scenario.spelling(e) not in either]

    def _is_logarithm(self, element: Element) -> bool:
        """Whether the parameter is in the drift of a signed state, and so may be a logarithm."""
        return any(self._system.drift[k].has(self._symbols[element]) for k in self._system.signed)

    def remark(self, subject: str = "search") -> str:
        """A sentence on what was taken for granted, for a note; empty if nothing was."""
        scenario, spelling, parts = self._scenario, self._scenario.spelling, []
        shares = list(dict.fromkeys(scenario.table[e[0]].spelling for e in self.shares if e in self.free))
        if shares:
            parts.append(f"{', '.join(shares)} {'is' if len(shares) == 1 else 'are'} at most 1")
        parts += [f"{spelling(second)} is 1 - {spelling(first)}" for second, first in self._complements.items()]
        differences = [e for e in self._kept_positive if e not in self._complements and _is_a_difference(scenario, e)]
        parts += [
            f"{name} is not negative" for name in dict.fromkeys(scenario.table[e[0]].spelling for e in differences)
        ]
        parts += [f"the initial values scale with {spelling(element)}" for element in self._totals]
        return f" The {subject} assumed that {', and that '.join(parts)}." if parts else ""


def _is_a_difference(scenario: Scenario, element: Element) -> bool:
    """Whether the parameter's formula has a minus sign."""
    sums = (part for part in walk(scenario.table[element[0]].rule(element[1])[0].node) if isinstance(part, Sum))
    return any(sign == "-" for own in sums for sign, _ in own.terms)


@cache
def _complement_terms(model: SymbolicModel) -> Field:
    """The sums of the form 1 - p - q, in parameters alone."""
    system = model.system
    rates = [*model.ode.expressions, *(jump.rate for jump in system.jumps)]
    sums = set().union(*(rate.atoms(sympy.Add) for rate in rates))
    rests = [
        s
        for s in sums
        if s.free_symbols <= set(system.p)
        and s.as_coeff_Add()[0] == 1
        and all(t.could_extract_minus_sign() for t in (s - 1).as_ordered_terms())
    ]
    return Field(sorted(rests, key=str), system.x, system.p)
