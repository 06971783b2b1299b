"""One scenario with its groups written out and every name an SBML id, and its drift split into reactions."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import sympy

from epirepro.errors import InputError
from epirepro.exchange import trees
from epirepro.exchange.annotation import NAME_LISTS, PER_STATE, SETTINGS, TIMES
from epirepro.exchange.draft import Draft, Reaction
from epirepro.expressions.names import Element
from epirepro.expressions.scope import Scope
from epirepro.expressions.syntax import FUNCTIONS, Name, Node, to_text
from epirepro.model.algebra import TIME, ZERO, Expr, Symbols, vanishes
from epirepro.model.transfers import transfers
from epirepro.paper.paper import Paper
from epirepro.paper.scenario import Scenario

_KNOWN_KEYS = {"equations", "let", "indices", *NAME_LISTS, *PER_STATE, *TIMES}


@dataclass
class Flat:
    """The draft's drift is not used: each reaction has a rate, and whether that may be negative."""

    draft: Draft
    rates: dict[str, tuple[Node, bool]]
    #: The value at the start of each state and parameter.
    numbers: dict[str, float]


def flatten(paper: Paper, name: str | None) -> Flat:
    scenario = paper.scenario(name)
    for key, field in type(scenario.model).model_fields.items():
        if key not in _KNOWN_KEYS and getattr(scenario.model, key) != field.get_default(call_default_factory=True):
            raise InputError(f"model.{key} cannot be exported: SBML has no place for it", scenario.places[key])
    flat = _Flattening(scenario).finished()
    document = paper.document
    flat.draft.heading = {"title": document.title, "time_unit": document.time_unit, "state_unit": document.state_unit}
    flat.draft.heading["citation"] = document.citation.model_dump()
    return flat


class _Flattening:
    def __init__(self, scenario: Scenario) -> None:
        self._scenario, self._draft = scenario, Draft(scenario=scenario.name)
        self._symbols: dict[Element, Expr] = {("t", ()): TIME}
        self._parameters: dict[Element, Expr] = {}
        self._lets: dict[Expr, Expr] = {}
        #: For the states, `t` and each named rate: the states and `t` that it holds.
        self._holds: dict[Expr, set[Expr]] = {TIME: {TIME}}
        self._x = [self._declare(state.element) for state in scenario.structure.states]
        self._holds |= {x: {x} for x in self._x}
        self._scope = Scope(scenario.table, scenario.structure.sizes, Symbols(), self._lookup)

    def finished(self) -> Flat:
        scenario, draft, structure = self._scenario, self._draft, self._scenario.structure
        drift, diffusion = structure.coefficients(self._scope)
        for state, x in zip(structure.states, self._x, strict=True):
            rule, indices = scenario.table[state.element[0]].rule(state.element[1])
            draft.initial[x.name] = _tree(self._scope.evaluate(rule.node, indices))
        self._keep_keys()
        ode = self._without_noise(drift)
        noises = {name: draft.names.take(name) for name in dict.fromkeys(name for row in diffusion for name in row)}
        for x, whole, plain, row in zip(self._x, drift, ode, diffusion, strict=True):
            terms = [] if vanishes(whole - plain) else [(_tree(whole - plain), "dt")]
            if terms := terms + [(_tree(coefficient), noises[name]) for name, coefficient in row.items()]:
                draft.noise[x.name] = terms
        elements = [*structure.positions, *self._parameters]
        numbers = dict(zip((self._symbols[element] for element in elements), scenario.values(elements), strict=True))
        rates = self._reactions(ode, numbers)
        draft.parameters = {self._symbols[element].name: _tree(value) for element, value in self._parameters.items()}
        draft.let = {symbol.name: _tree(value) for symbol, value in self._lets.items()}
        return Flat(draft, rates, {symbol.name: value for symbol, value in numbers.items()})

    def _declare(self, element: Element) -> Expr:
        spelling = self._scenario.spelling(element)
        name = self._draft.names.take(spelling)
        self._draft.comments[name], self._symbols[element] = spelling, sympy.Symbol(name)
        return self._symbols[element]

    def _lookup(self, element: Element, compute: Callable[[], Expr]) -> Expr:
        if element in self._symbols:
            return self._symbols[element]
        value, definition = compute(), self._scenario.table.get(element[0])
        if definition and definition.kind == "parameter":
            self._parameters[element] = value
            return self._declare(element)
        # A constant such as `mu + gamma` is written out, so that its parts can be told apart as flows.
        return self._named(self._declare(element), value) if value.free_symbols & self._holds.keys() else value

    def _named(self, symbol: Expr, value: Expr) -> Expr:
        self._lets[symbol] = value
        self._holds[symbol] = {held for part in value.free_symbols for held in self._holds.get(part, ())}
        return symbol

    def _intensities(self) -> list[Expr]:
        elements = (element for name in self._scenario.model.intensities for element in self._scenario.elements(name))
        return [self._symbols[element] for element in elements if element in self._symbols]

    def _without_noise(self, drift: list[Expr]) -> list[Expr]:
        """The drift with the intensities at 0. A named rate that holds one gets a second form without it."""
        off = dict.fromkeys(self._intensities(), ZERO)
        for symbol, value in list(self._lets.items()):
            if (plain := value.xreplace(off)) != value:
                is_kept = not plain.is_Number
                off[symbol] = (
                    self._named(sympy.Symbol(self._draft.names.take(f"{symbol}_ode")), plain) if is_kept else plain
                )
        return [rate.xreplace(off) for rate in drift]

    def _keep_keys(self) -> None:
        scenario, draft = self._scenario, self._draft
        for key in PER_STATE:
            values = scenario.per_state(key, self._scope)
            draft.model[key] = {self._x[k].name: to_text(_tree(value)) for k, value in values.items()}
        for key in ("infected", "signed"):
            draft.model[key] = [self._x[k].name for k in scenario.structure.select(getattr(scenario.model, key))]
        draft.model["intensities"] = [symbol.name for symbol in self._intensities()]
        draft.model |= _given(scenario.model, TIMES)
        draft.settings = _given(scenario.settings, SETTINGS)

    def _reactions(self, ode: list[Expr], numbers: dict[Expr, float]) -> dict[str, tuple[Node, bool]]:
        rates, signed = {}, set(self._draft.model["signed"])
        constants = {symbol: value for symbol, value in numbers.items() if symbol not in self._holds}
        for (source, target), rate in transfers(dict(zip(self._x, ode, strict=True)), self._holds, constants).items():
            wanted = f"{source}_to_{target}" if source and target else f"{source}_out" if source else f"{target}_in"
            name = self._draft.names.take(wanted)
            changes = {end.name: trees.number(sign) for end, sign in ((source, -1), (target, 1)) if end}
            self._draft.reactions.append(Reaction(name, changes))
            rates[name] = _tree(rate), self._may_be_negative(rate, constants, signed)
        return rates

    def _may_be_negative(self, rate: Expr, constants: dict[Expr, float], signed: set[str]) -> bool:
        if not rate.free_symbols & self._holds.keys():
            return float(rate.xreplace(constants)) < 0
        if rate.is_Symbol:
            return (
                self._may_be_negative(self._lets[rate], constants, signed)
                if rate in self._lets
                else rate.name in signed
            )
        if rate.is_Add or rate.is_Mul:
            return any(self._may_be_negative(part, constants, signed) for part in rate.args)
        if rate.is_Pow:
            return self._may_be_negative(rate.base, constants, signed)
        return type(rate).__name__.lower() not in ("exp", "abs", "step")


def _given(section: Any, keys: tuple[str, ...]) -> dict[str, str]:
    values = {key: getattr(section, key) for key in keys if key in section.model_fields_set}
    return {k: v if isinstance(v, str) else to_text(trees.number(v)) for k, v in values.items() if v is not None}


def _tree(expression: Expr) -> Node:
    if expression.is_Symbol:
        return Name(expression.name)
    if expression.is_Atom and expression.is_real and math.isfinite(expression):
        return trees.number(float(expression))
    if expression.is_Add:
        return trees.add(*sorted(map(_tree, expression.args), key=lambda term: to_text(term).startswith("-")))
    if expression.is_Mul:
        return trees.multiply(*map(_tree, expression.args))
    if expression.is_Pow:
        base, exponent = expression.args
        if exponent.is_Number and exponent < 0:
            return trees.divide(trees.ONE, _tree(base**-exponent))
        return (
            trees.call("sqrt", _tree(base)) if exponent is sympy.S.Half else trees.power(_tree(base), _tree(exponent))
        )
    function = type(expression).__name__.lower()
    if function not in FUNCTIONS:
        raise InputError(f"{function}() cannot be exported: SBML has no place for it", ("model", "equations"))
    return trees.call(function, *map(_tree, expression.args))
