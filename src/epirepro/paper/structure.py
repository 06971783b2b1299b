"""A model's equations with their indices written out: which states and noises exist."""

import itertools
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from epirepro import limits
from epirepro.errors import InputError, Place, at, suggestion
from epirepro.expressions.definitions import pattern_of
from epirepro.expressions.names import Element, canonical, element_name
from epirepro.expressions.parser import parse_name
from epirepro.expressions.scope import Indices, Scope
from epirepro.paper.equations import Equation


@dataclass(frozen=True)
class State:
    name: str
    element: Element
    equation: Equation
    indices: Indices
    place: Place


class Structure:
    def __init__(self, equations: Sequence[tuple[Equation, Place]], sizes: Indices) -> None:
        self.sizes = sizes
        found: dict[Element, State] = {}
        for equation, place in equations:
            with at(*place):
                for state in self._expand(equation, place):
                    rival = found.get(state.element)
                    if rival and len(rival.indices) == len(state.indices):
                        raise InputError(f"'{state.name}' has two equations")
                    if rival is None or len(state.indices) < len(rival.indices):  # dS[1] overrides dS[k]
                        found[state.element] = state
                    if len(found) > limits.STATES:
                        raise InputError(f"more than the limit of {limits.STATES} states")
        families = list(dict.fromkeys(key for key, _ in found))
        self.states = sorted(found.values(), key=lambda state: (state.element[1], families.index(state.element[0])))

    @cached_property
    def names(self) -> list[str]:
        return [state.name for state in self.states]

    @cached_property
    def positions(self) -> Mapping[Element, int]:
        return {state.element: position for position, state in enumerate(self.states)}

    def select(self, names: Sequence[str]) -> list[int]:
        """The positions of the named states. `I` and `I[k]` stand for every group."""
        chosen: list[int] = []
        for text in names:
            name = parse_name(text)
            pattern = pattern_of(name)
            found = [
                position
                for (key, indices), position in self.positions.items()
                if key == canonical(name.text)
                and len(pattern) in (0, len(indices))
                and all(isinstance(part, str) or part == index for part, index in zip(pattern, indices, strict=False))
            ]
            if not found:
                raise InputError(f"'{text}' is not a state{suggestion(text, self.names)}")
            chosen += found
        return list(dict.fromkeys(chosen))

    def coefficients(self, scope: Scope) -> tuple[list[Any], list[dict[str, Any]]]:
        """Each state's drift, and its coefficient of each Brownian noise."""
        drift, diffusion, noises = [], [], set()
        for state in self.states:
            with at(*state.place):
                terms = self.terms(state, scope, jumps=False)
                drift.append(scope.algebra.add([scope.algebra.number(0), *terms.pop(("dt", ()), [])]))
                diffusion.append({element_name(*key): scope.algebra.add(parts) for key, parts in terms.items()})
                noises |= set(terms)
                if len(noises) > limits.NOISES:
                    raise InputError(f"more than the limit of {limits.NOISES:,} noises")
        return drift, diffusion

    def terms(self, state: State, scope: Scope, jumps: bool) -> dict[Element, list[Any]]:
        """What multiplies each differential in a state's equation: those of the jumps, or all others."""
        terms: dict[Element, list[Any]] = {}
        for term in (term for term in state.equation.terms if term.differential.is_jump == jumps):
            for indices in scope.ranges(term.over, state.indices):
                element = scope.element(term.differential.text, term.differential.indices, indices)
                terms.setdefault(element, []).append(scope.evaluate(term.coefficient, indices))
        return terms

    def _expand(self, equation: Equation, place: Place) -> Iterator[State]:
        pattern = pattern_of(equation.state)
        free = list(dict.fromkeys(part for part in pattern if isinstance(part, str)))
        for name in free:
            if name not in self.sizes:
                raise InputError(f"'{name}' is not an index; declare it under model.indices, as in {{{name}: n}}")
        for values in itertools.product(*(range(1, self.sizes[name] + 1) for name in free)):
            bound = dict(zip(free, values, strict=True))
            indices = tuple(bound[part] if isinstance(part, str) else part for part in pattern)
            text = equation.state.text
            yield State(element_name(text, indices), (canonical(text), indices), equation, bound, place)
