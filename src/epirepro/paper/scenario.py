"""A scenario: one model with values for all of its names."""

import itertools
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np

from epirepro import limits
from epirepro.errors import InputError, Place, UndefinedError, at, suggestion
from epirepro.expressions.definitions import Definition, match, pattern_of
from epirepro.expressions.names import Element, canonical, element_name
from epirepro.expressions.numbers import Numbers, compare
from epirepro.expressions.parser import parse, parse_comparison, parse_name
from epirepro.expressions.queries import written
from epirepro.expressions.scope import Chance, Moment, Scope
from epirepro.expressions.syntax import Delayed, Name, Node, to_text, walk
from epirepro.paper.equations import Equation
from epirepro.paper.extras import AtStart, Jump, jumps_of, switching_rates
from epirepro.paper.schema.document import ScenarioSection
from epirepro.paper.schema.model import Model
from epirepro.paper.structure import Structure

#: Gives the value of a name that starts with `model.`, such as `model.R0`.
Derived = Callable[[Element], Any]


@dataclass(frozen=True)
class Scenario:
    name: str
    model: Model
    settings: ScenarioSection
    table: Mapping[str, Definition]
    equations: Sequence[tuple[Equation, Place]]
    #: Where each key of the model stands: under `model`, or under the variant that replaces it.
    places: Mapping[str, Place]
    chance: Chance = field(default_factory=Chance)
    #: Values that replace definitions, and factors that multiply them. An empty index stands for every element.
    fixed: Mapping[Element, Any] = field(default_factory=dict)
    factors: Mapping[Element, Any] = field(default_factory=dict)

    def with_values(self, values: Mapping[str, Any]) -> "Scenario":
        """The scenario with other parameters or initial values. Those defined in terms of them follow."""
        fixed, factors = dict(self.fixed), dict(self.factors)
        for name, value in values.items():
            key, indices = self.element(name)
            if not indices:
                fixed = {element: old for element, old in fixed.items() if element[0] != key}
                factors = {element: old for element, old in factors.items() if element[0] != key}
            fixed[key, indices] = value if isinstance(value, np.ndarray) else np.float64(value)
        return self.revalued(fixed, factors)

    def scaled(self, names: Sequence[str], factor: Any) -> "Scenario":
        factors = dict(self.factors)
        for element in map(self.element, names):
            factors[element] = factors.get(element, 1.0) * factor
        return self.revalued(self.fixed, factors)

    def revalued(self, fixed: Mapping[Element, Any], factors: Mapping[Element, Any]) -> "Scenario":
        changed = replace(self, fixed=fixed, factors=factors)
        # Searches make thousands of these; with the same structure, what was worked out for it still holds.
        if not self.size_parameters & {key for key, _ in (*fixed, *factors)}:
            vars(changed).update(_sizing=self._sizing, structure=self.structure, parameters=self.parameters)
            vars(changed).update(has_delays=self.has_delays)
        return changed

    def moved(self, names: Sequence[str], value: Any) -> "Scenario":
        """The scenario with the first name (its first element) at `value`, and the others in the same ratio."""
        if len(names) == 1 and self.elements(names[0]) == [self.element(names[0])]:
            return self.with_values({names[0]: value})
        if self.level(names[0]) == 0:
            raise InputError(f"'{names[0]}' is 0 in scenario '{self.name}', so nothing can keep its ratio to it")
        return self.scaled(names, value / self.level(names[0]))

    def held_in(self, regime: int) -> "Scenario":
        """The scenario whose one chain ends in this regime, counted from 1, and never leaves it."""
        ((generator, _),) = self.chance.chains.values()
        cells = itertools.permutations(range(1, self.table[generator].shape[0] + 1), 2)
        rates: dict[Element, Any] = {(generator, cell): np.float64(cell[1] == regime) for cell in cells}
        return self.revalued({**self.fixed, **rates}, {e: v for e, v in self.factors.items() if e[0] != generator})

    def each_group(self, expressions: Sequence[str]) -> list[str]:
        """The expressions, with the bare name of an indexed state written out as all of its groups."""
        found = []
        for text in expressions:
            node = parse(text)
            key = canonical(node.text) if isinstance(node, Name) and not node.indices else None
            found += [state.name for state in self.structure.states if state.element[0] == key] or [text]
        return found

    def with_settings(self, **settings: Any) -> "Scenario":
        return replace(self, settings=self.settings.model_copy(update=settings))

    def element(self, text: str) -> Element:
        """The parameter or state that `text` names."""
        name, kinds = parse_name(text), ("parameter", "state")
        if canonical(name.text) not in self.table or self.table[canonical(name.text)].kind not in kinds:
            settable = [item.spelling for item in self.table.values() if item.kind in kinds]
            raise InputError(f"unknown parameter '{name.text}'{suggestion(name.text, settable)}")
        indices = tuple(part for part in pattern_of(name) if isinstance(part, int))
        if indices and len(indices) < len(name.indices):
            raise InputError(f"name one element, as in {name.text}[1,2], or all of them, as in {name.text}")
        return canonical(name.text), indices

    def elements(self, text: str) -> list[Element]:
        """The elements that the equations use of a parameter or state."""
        key, indices = element = self.element(text)
        used = [*self.parameters, *self.structure.positions]
        return [element] if indices else [other for other in used if other[0] == key] or [element]

    def free_parameters(self) -> list[Element]:
        """The parameters of the equations that can vary alone: not sizes, nor those defined by other parameters."""
        return [e for e in self.parameters if e[0] not in self.size_parameters and self.is_typed(e)]

    def is_typed(self, element: Element) -> bool:
        """Whether its value is given without naming another."""
        names = (part for part in walk(self.table[element[0]].rule(element[1])[0].node) if isinstance(part, Name))
        return not any(canonical(name.text) in self.table for name in names)

    def level(self, text: str) -> float:
        """The value of a parameter or initial state; of its first element if it has several."""
        return self.values(self.elements(text)[:1])[0]

    def spelling(self, element: Element) -> str:
        return element_name(self.table[element[0]].spelling, element[1])

    @cached_property
    def structure(self) -> Structure:
        return Structure(self.equations, self._sizing[0])

    @property
    def size_parameters(self) -> set[str]:
        """The parameters, such as the number of groups, that decide how many states there are."""
        return self._sizing[1]

    @cached_property
    def _sizing(self) -> tuple[dict[str, int], set[str]]:
        sizes, scope = {}, self._scope({}, {}, None, initial=False)
        for index, text in self.model.indices.items():
            with at(*self.places["indices"], index), np.errstate(all="ignore"):
                size = scope.evaluate(parse(text))
                if np.ndim(size) or not 1 <= size <= limits.STATES or size != int(size):
                    raise InputError(f"the size of '{index}' must be a whole number from 1 to {limits.STATES}")
                sizes[canonical(index)] = int(size)
        sizes |= {chain: self.table[generator].shape[0] for chain, (generator, _) in self.chance.chains.items()}
        return sizes, {key for key, _ in scope.visited}

    @cached_property
    def parameters(self) -> list[Element]:
        """Every parameter that the equations use, directly or through another."""
        scope = self._traversed(AtStart(self.chance))
        return sorted(e for e in scope.visited if e[0] in self.table and self.table[e[0]].kind == "parameter")

    @cached_property
    def has_delays(self) -> bool:
        nodes = [term.coefficient for equation, _ in self.equations for term in equation.terms]
        nodes += [rule.node for item in self.table.values() if item.kind == "let" for rule in item.rules]
        return any(isinstance(part, Delayed) for node in nodes for part in walk(node))

    @cached_property
    def delays(self) -> list[Any]:
        """The value of each delay, in the order in which the equations and then the jumps are evaluated."""
        moment = AtStart(self.chance)
        if self.has_delays:
            self._traversed(moment)
        return moment.delays

    def _traversed(self, moment: AtStart) -> Scope:
        scope = self.at_start(np.ones(len(self.structure.names)), moment)
        with np.errstate(all="ignore"):
            self.structure.coefficients(scope)
            self.jumps(scope)
            self.per_state("new_infections", scope)
            self.per_state("history", scope)
            switching_rates(self.chance, self.structure.sizes, scope)
        return scope

    def jumps(self, scope: Scope) -> list[Jump]:
        return jumps_of(self.model, self.structure, self.places, scope)

    def at_start(self, states: np.ndarray, moment: AtStart | None = None) -> Scope:
        """A scope for the equations at time 0, in which the past is as the present."""
        bound = {("t", ()): np.float64(0), **dict(zip(self.structure.positions, states, strict=True))}
        return self._scope(self.structure.sizes, bound, None, False, moment or AtStart(self.chance))

    @cached_property
    def initial(self) -> np.ndarray:
        states = self.structure.states
        values = self.values([state.element for state in states])
        signed = self.structure.select(self.model.signed)
        for position, (state, value) in enumerate(zip(states, values, strict=True)):
            if value < 0 and position not in signed:
                raise UndefinedError(
                    f"the initial value of '{state.name}' is negative ({value:g}); "
                    "list it under model.signed if it may be",
                    self.table[state.element[0]].rule(state.element[1])[0].place,
                )
        return np.array(values)

    def per_state(self, section: str, scope: Scope) -> dict[int, Any]:
        """A section of the model that gives an expression for some states, evaluated, by position of the state."""
        values = {}
        for name, text in getattr(self.model, section).items():
            with at(*self.places[section], name):
                for position in self.structure.select([name]):
                    indices = match(pattern_of(parse_name(name)), self.structure.states[position].element[1])
                    values[position] = scope.evaluate(parse(text), indices)
        return values

    def values(self, elements: Sequence[Element]) -> list[float]:
        """The values of parameters and initial states."""
        scope = self.initial_scope()
        with np.errstate(all="ignore"):
            values = [float(scope.value(element)) for element in elements]
        for (key, indices), value in zip(elements, values, strict=True):
            if not np.isfinite(value):
                place = self.table[key].rule(indices)[0].place if self.table[key].rules else None
                raise UndefinedError(f"'{self.spelling((key, indices))}' is not a finite number", place)
        return values

    def value_matrix(self, elements: Sequence[Element], count: int) -> np.ndarray:
        """The values (element, point) of parameters or initial states, if its own are arrays of so many points."""
        scope, matrix = self.initial_scope(), np.empty((len(elements), count))
        with np.errstate(all="ignore"):
            for row, element in enumerate(elements):
                matrix[row] = scope.value(element)
        return matrix

    def initial_scope(self) -> Scope:
        """A scope in which each state stands for its initial value."""
        return self._scope(self.structure.sizes, {}, None, initial=True)

    def probe(self) -> Scope:
        """A scope in which every derived value is 1, to learn which names a formula visits without computing them."""
        return self.scope(derived=lambda _: np.float64(1))

    def scope(
        self,
        states: Mapping[str, Any] | None = None,
        time: Any = None,
        derived: Derived | None = None,
        moment: Moment | None = None,
    ) -> Scope:
        bound: dict[Element, Any] = {} if time is None else {("t", ()): np.asarray(time, float)}
        if states is not None:
            bound |= {state.element: np.asarray(states[state.name], float) for state in self.structure.states}
        return self._scope(self.structure.sizes, bound, derived, False, moment)

    def evaluate(self, expression: str | Node, scope: Scope | None = None) -> Any:
        """An expression's value. It is an array if a name's value is, and NaN where it is not defined."""
        with np.errstate(all="ignore"):
            return (scope or self.scope()).evaluate(parse(expression) if isinstance(expression, str) else expression)

    def number(self, expression: str | Node, scope: Scope | None = None) -> float:
        value = float(self.evaluate(expression, scope))
        if not np.isfinite(value):
            text = expression if isinstance(expression, str) else to_text(expression)
            raise UndefinedError(f"'{text}' is not a finite number in scenario '{self.name}'")
        return value

    def path_scope(self, records: np.ndarray, times: np.ndarray, derived: Derived | None = None) -> Scope:
        """A scope whose states are arrays (time, path), from their records (time, state, path)."""
        return self.scope(
            dict(zip(self.structure.names, np.moveaxis(records, 1, 0), strict=True)), times[:, None], derived
        )

    def along(
        self, expression: str, records: np.ndarray, times: np.ndarray, derived: Derived | None = None
    ) -> np.ndarray:
        """An expression's values (time, path) along recorded paths."""
        values = self.evaluate(expression, self.path_scope(records, times, derived))
        if not np.isfinite(values).all():
            raise UndefinedError(f"'{expression}' is not a finite number along the paths of scenario '{self.name}'")
        return np.broadcast_to(values, records[:, 0].shape)

    def satisfies(self, conditions: Sequence[str], scope: Scope | None = None) -> Any:
        scope, result = scope or self.scope(), np.True_
        for condition in conditions:
            for left, sign, right in parse_comparison(condition).pairs():
                result = result & compare(self.evaluate(left, scope), sign, self.evaluate(right, scope))
        return result

    def _scope(
        self,
        sizes: Mapping[str, int],
        bound: Mapping[Element, Any],
        derived: Derived | None,
        initial: bool,
        moment: Moment | None = None,
    ) -> Scope:
        def lookup(element: Element, compute: Callable[[], Any]) -> Any:
            key, family = element[0], (element[0], ())
            if element in bound:
                return bound[element]
            if key.startswith("model."):
                if derived is None:
                    raise InputError(f"'{written(key)}' can be used in quantities, claims and sweeps only")
                return derived(element)
            if key == "t":
                raise InputError("'t' has no value here; a rate that changes with time belongs under model.let")
            if key in self.table and self.table[key].kind == "state" and not initial:
                raise InputError(self._misplaced_state(element, bool(bound)))
            if key in generators and len(element[1]) == 2 and element[1][0] == element[1][1]:
                # It follows the rest of its row, so that a search can move one rate alone.
                row, size = element[1][0], self.table[key].shape[0]
                return -sum(scope.value((key, (row, k))) for k in range(1, size + 1) if k != row)
            value = self.fixed.get(element, self.fixed.get(family))
            value = compute() if value is None else value
            for scaled in dict.fromkeys([family, element]):
                value = value * self.factors.get(scaled, 1.0)
            return value

        generators = [generator for generator, _ in self.chance.chains.values()]
        scope = Scope(self.table, sizes, Numbers(), lookup, self.chance, moment)
        return scope

    def _misplaced_state(self, element: Element, states_are_bound: bool) -> str:
        name = self.spelling(element)
        if states_are_bound and f"{name}[1]" in self.structure.names:
            return f"'{name}' has groups; name one, as in {name}[1], or add them up, as in sum(k, {name}[k])"
        if states_are_bound:
            return f"there is no state '{name}'{suggestion(name, self.structure.names)}"
        return f"the state '{name}' has no single value here; write model.initial.{name} or model.endemic.{name}"
