"""A model's jumps and regimes, read from its section and evaluated in any algebra."""

import itertools
import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from epirepro import limits
from epirepro.errors import InputError, Place, UndefinedError, at, suggestion
from epirepro.expressions.definitions import RESERVED, Definition, match, pattern_of
from epirepro.expressions.names import Element, canonical, element_name
from epirepro.expressions.parser import parse, parse_name
from epirepro.expressions.scope import Chance, Indices, Scope
from epirepro.paper.schema.model import Jumps, Model
from epirepro.paper.structure import Structure


@dataclass(frozen=True)
class Jump:
    """One Poisson process, and what each of its jumps adds to the states, by their position."""

    name: str
    section: Jumps
    place: Place
    rate: Any
    arguments: list[Any]
    sizes: dict[int, Any]


class Present:
    """The moment of a claim's expression. It has a regime, here the first, and neither a past nor a mark."""

    def past(self, value: Any, delay: Any) -> Any:
        raise UndefinedError("a state at an earlier time is a delay, which has a value in the equations only")

    def is_in(self, chain: str, regime: int) -> Any:
        return np.float64(regime == 1)

    def mark(self, name: str) -> Any:
        raise InputError(f"the mark '{name}' has no value here; put it inside mean({name}, ...)")


class AtStart:
    """A moment in numbers, at which the past is as the present. It notes each delay that it is asked for."""

    def __init__(self, chance: Chance, regimes: Indices | None = None, mark: Any = 0.5) -> None:
        self._regimes = regimes or {chain: start for chain, (_, start) in chance.chains.items()}
        self._mark = np.float64(mark)
        self.delays: list[Any] = []

    def past(self, value: Any, delay: Any) -> Any:
        self.delays.append(delay)
        return value

    def is_in(self, chain: str, regime: int) -> Any:
        return np.float64(self._regimes[chain] == regime)

    def mark(self, name: str) -> Any:
        return self._mark


def jump_sections(model: Model) -> dict[str, str]:
    """The key under model.jumps of each process, by its name without indices."""
    return {canonical(parse_name(key).text): key for key in model.jumps}


def chance_of(model: Model, table: Mapping[str, Definition], places: Mapping[str, Place]) -> Chance:
    taken = {*RESERVED, *table, *map(canonical, model.indices)}
    chains, marks = {}, dict[str, Any]()

    def claim(name: str, what: str) -> str:
        if canonical(name) in taken or not name.isidentifier():
            raise InputError(f"'{name}' cannot name {what}: it needs a plain name that nothing else has")
        taken.add(canonical(name))
        return canonical(name)

    for name, section in model.regimes.items():
        with at(*places["regimes"], name):
            chains[claim(name, "a chain")] = _generator(section.generator, section.start, table), section.start
    if math.prod(table[generator].shape[0] for generator, _ in chains.values()) > limits.REGIMES:
        raise InputError(f"more than the limit of {limits.REGIMES} regimes", places["regimes"])
    for name, jumps in model.jumps.items():
        with at(*places["jumps"], name):
            key = canonical(parse_name(name).text)
            if jump_sections(model)[key] != name:
                raise InputError(
                    f"the jumps '{name}' are declared twice; give groups their own rates as in rate: nu[k]"
                )
            if key == "t" or f"d{key}" in table:
                raise InputError(f"'d{key}' already has another meaning; give these jumps another name")
            law = (jumps.law, [parse(text) for text in jumps.law_arguments])
            if jumps.mark and marks.get(canonical(jumps.mark)) != law:  # a name may be shared along with its law
                marks[claim(jumps.mark, "a mark")] = law
    return Chance(chains, marks)


def _generator(name: str, start: int, table: Mapping[str, Definition]) -> str:
    item = table.get(canonical(name))
    if item is None or item.kind != "parameter":
        known = [other.spelling for other in table.values() if len(other.shape) == 2]
        raise InputError(f"the generator '{name}' is not a parameter{suggestion(name, known)}")
    if len(item.shape) != 2 or item.shape[0] != item.shape[1] or item.shape[0] < 2:
        raise InputError(f"the generator '{name}' must be a square matrix, as in [[-1, 1], [2, -2]]", item.place)
    if start > item.shape[0]:
        raise InputError(f"the chain cannot start in regime {start}, since '{name}' has {item.shape[0]}")
    return canonical(name)


def combinations(chance: Chance, sizes: Indices) -> list[dict[str, int]]:
    """The regimes of all chains together, which are those of one chain."""
    ranges = (range(1, sizes[chain] + 1) for chain in chance.chains)
    return [dict(zip(chance.chains, regimes, strict=True)) for regimes in itertools.product(*ranges)]


def switching_rates(chance: Chance, sizes: Indices, scope: Scope) -> list[list[Any]]:
    """The rates (from, to) among the `combinations`, with zeros on the diagonal. Two chains never switch at once."""

    def rate(one: Indices, other: Indices) -> Any:
        moved = [chain for chain in one if one[chain] != other[chain]]
        if len(moved) != 1:
            return scope.algebra.number(0)
        return scope.value((chance.chains[moved[0]][0], (one[moved[0]], other[moved[0]])))

    regimes = combinations(chance, sizes)
    return [[rate(one, other) for other in regimes] for one in regimes]


def jumps_of(model: Model, structure: Structure, places: Mapping[str, Place], scope: Scope) -> list[Jump]:
    """The processes that the equations hold. `dN[k]` is one for each k."""
    if not model.jumps:
        return []
    sizes: dict[Element, dict[int, Any]] = {}
    for position, state in enumerate(structure.states):
        with at(*state.place):
            for element, parts in structure.terms(state, scope, jumps=True).items():
                sizes.setdefault(element, {})[position] = scope.algebra.add(parts)
            if len(sizes) > limits.JUMPS:
                raise InputError(f"more than the limit of {limits.JUMPS} Poisson processes")
    found = []
    for (differential, position_in_group), by_state in sizes.items():
        key = jump_sections(model)[canonical(differential[1:])]
        section, place, pattern = model.jumps[key], (*places["jumps"], key), pattern_of(parse_name(key))
        name = element_name(parse_name(key).text, position_in_group)
        with at(*place):
            indices = match(pattern, position_in_group) if pattern else {}
            if indices is None:
                raise InputError(f"the equations hold d{name}, which does not match '{key}'")
            rate, *arguments = (scope.evaluate(parse(text), indices) for text in (section.rate, *section.law_arguments))
        found.append(Jump(name, section, place, rate, arguments, by_state))
    return found
