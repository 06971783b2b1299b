"""Read a scenario's equations into symbols."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import sympy

from epirepro import limits
from epirepro.errors import InputError, at
from epirepro.expressions.names import Element, canonical
from epirepro.expressions.scope import Scope
from epirepro.model.algebra import TIME, ZERO, Expr, Symbols, vanishes
from epirepro.model.field import Field
from epirepro.model.system import Jump, Lag, System
from epirepro.numerics.laws import DISCRETE, outcomes
from epirepro.paper.extras import Present, combinations, switching_rates
from epirepro.paper.scenario import Scenario


@dataclass(frozen=True, eq=False)
class SymbolicModel:
    """A paper's model. Scenarios that differ in values only share one."""

    system: System
    #: The paper's deterministic model: without noise and jumps, and averaged over the regimes. It keeps its delays.
    deterministic: System
    infected: tuple[int, ...]
    new_infections: Mapping[int, Expr]
    #: The expressions that the file names under `let`.
    named: Mapping[Element, Expr]

    @property
    def ode(self) -> Field:
        """The deterministic model's rates, with the past taken to be as the present."""
        return self.deterministic.mean_field.field

    @property
    def delayed(self) -> System | None:
        """The deterministic model, if it has delays."""
        return self.deterministic if self.deterministic.lags else None


_MODELS: dict[Any, SymbolicModel] = {}


def model_of(scenario: Scenario) -> SymbolicModel:
    """The scenario's model. It is built once for all scenarios with the same equations, sizes and zero delays."""
    structure = scenario.structure
    key: Any = (scenario.model.model_dump_json(), tuple(structure.sizes.items()), tuple(scenario.parameters))
    key = (*key, zero_delays(scenario)) if scenario.has_delays else key
    if key not in _MODELS:
        _MODELS[key] = _build(scenario)
    return _MODELS[key]


def parameter_vector(scenario: Scenario) -> np.ndarray:
    return np.array(scenario.values(scenario.parameters))


def _build(scenario: Scenario) -> SymbolicModel:
    """Evaluate the scenario's equations with symbols, numbered x0, x1, … for states and p0, p1, … for parameters.

    The model without noise is the same system with its regimes averaged, its jumps and noises left out, and its
    intensities set to zero.
    """
    structure = scenario.structure
    x = tuple(sympy.Symbol(f"x{k}") for k in range(len(structure.states)))
    p = tuple(sympy.Symbol(f"p{k}") for k in range(len(scenario.parameters)))
    symbols = dict(zip([*structure.positions, *scenario.parameters, ("t", ())], [*x, *p, TIME], strict=True))

    def lookup(element: Element, compute: Callable[[], Expr]) -> Expr:
        return symbols[element] if element in symbols else compute()

    builder = _Builder(scenario, x, p)
    scope = Scope(scenario.table, structure.sizes, Symbols(), lookup, scenario.chance, builder)
    drift, rows = structure.coefficients(scope)
    jumps, new_infections = builder.jumps(scope), scenario.per_state("new_infections", scope)
    written = builder.finished(scope, drift, rows, jumps)
    with at(*scenario.places["intensities"]):
        off = {symbols[e]: ZERO for name in scenario.model.intensities for e in scenario.elements(name) if e in symbols}
    lets = {e: scope.value(e) for e in scope.visited if e[0] in scenario.table and scenario.table[e[0]].kind == "let"}
    rates = tuple(written.averaged(rate).xreplace(off) for rate in drift)
    return SymbolicModel(
        written.trimmed(),
        replace(written, drift=rates, diffusion=({},) * len(x), jumps=()).trimmed(),
        tuple(sorted(structure.select(scenario.model.infected))),
        {state: written.in_mean_field(rate).xreplace(off) for state, rate in new_infections.items()},
        {element: written.in_mean_field(value) for element, value in lets.items() if not builder.has_mark(value)},
    )


def _factored(coefficient: Expr, states: set[Expr]) -> Expr:
    """A noise's coefficient with I - I² written as I (1 - I), since its factors say where it vanishes."""

    def has_common_state(part: Expr) -> bool:
        return bool(part.is_Add and states.intersection(*(term.free_symbols for term in part.args)))

    return coefficient.replace(has_common_state, sympy.factor_terms)


def zero_delays(scenario: Scenario) -> tuple[bool, ...]:
    """A delay of 0 is no delay, so such a scenario has equations of its own."""
    return tuple(not np.any(delay) for delay in scenario.delays)


class Regimes(Present):
    """The `Moment` of a symbolic scope that knows the present regime, by a symbol for each."""

    def __init__(self, scenario: Scenario) -> None:
        self._regimes = combinations(scenario.chance, scenario.structure.sizes)
        self.indicators = sympy.symbols(f"regime0:{len(self._regimes)}") if scenario.chance.chains else ()

    def is_in(self, chain: str, regime: int) -> Expr:
        pairs = zip(self.indicators, self._regimes, strict=True)
        return sympy.Add(*(symbol for symbol, regimes in pairs if regimes[chain] == regime))


class _Builder(Regimes):
    """The `Moment` of a symbolic scope. It makes a symbol for each thing that the equations ask it for."""

    def __init__(self, scenario: Scenario, x: tuple[Expr, ...], p: tuple[Expr, ...]) -> None:
        super().__init__(scenario)
        self._scenario, self._x, self._p = scenario, x, p
        self._marks = {name: sympy.Symbol(f"any_mark{k}") for k, name in enumerate(scenario.chance.marks)}
        self._lags: dict[tuple[int, Expr], Lag] = {}
        self._is_zero = iter(zero_delays(scenario))

    def past(self, value: Expr, delay: Expr) -> Expr:
        """The value as it was `delay` ago: t moves back, and each state or lagged state becomes a lagged state.

        Delays that are zero in this scenario leave the value as it is. They are known by the order of the calls.
        """
        if next(self._is_zero):
            return value
        held, earlier = value.free_symbols, {TIME: TIME - delay}
        for lag in [*(Lag(symbol, k, ZERO) for k, symbol in enumerate(self._x)), *self._lags.values()]:
            if lag.symbol in held:
                key = lag.state, lag.delay + delay
                earlier[lag.symbol] = self._lags.setdefault(
                    key, Lag(sympy.Symbol(f"lag{len(self._lags)}"), *key)
                ).symbol
        if len(self._lags) > limits.DELAYS:
            raise InputError(f"more than the limit of {limits.DELAYS} pairs of a state and a delay")
        return value.xreplace(earlier)

    def mark(self, name: str) -> Expr:
        return self._marks[name]

    def has_mark(self, expression: Expr) -> bool:
        return bool(expression.free_symbols & set(self._marks.values()))

    def jumps(self, scope: Scope) -> tuple[Jump, ...]:
        """The scenario's jumps, each with a symbol of its own for its mark, and without sizes that are zero.

        A discrete mark thins its process into independent ones without a mark, one for each value.
        """
        found: list[Jump] = []
        for jump in self._scenario.jumps(scope):
            section = jump.section
            cases, law, arguments = [(None, jump.rate)], section.law, tuple(jump.arguments)
            if law == DISCRETE:
                values, chances = outcomes(jump.arguments)
                cases = [
                    (value, jump.rate * chance / sum(chances)) for value, chance in zip(values, chances, strict=True)
                ]
                law, arguments = None, ()
            for value, rate in cases:
                mark = sympy.Symbol(f"mark{len(found)}")
                own = {self._marks[canonical(section.mark)]: mark if value is None else value} if section.mark else {}
                sizes = {state: size.xreplace(own) for state, size in jump.sizes.items()}
                sizes = {state: size for state, size in sizes.items() if not vanishes(size)}
                found.append(Jump(jump.name, rate, section.compensated, mark, law, arguments, sizes))
        return tuple(found)

    def finished(
        self, scope: Scope, drift: Sequence[Expr], rows: Sequence[Mapping[str, Expr]], jumps: tuple[Jump, ...]
    ) -> System:
        """Assemble the `System`, once the equations have been evaluated and so all of their lags are known."""
        scenario = self._scenario
        first = {chain: start for chain, (_, start) in scenario.chance.chains.items()}
        noises = {name: k for k, name in enumerate(dict.fromkeys(name for row in rows for name in row))}
        return System(
            tuple(scenario.structure.names),
            self._x,
            self._p,
            tuple(drift),
            tuple(
                {noises[name]: _factored(g, set(self._x)) for name, g in row.items() if not vanishes(g)} for row in rows
            ),
            tuple(noises),
            frozenset(scenario.structure.select(scenario.model.signed)),
            jumps,
            self.indicators,
            tuple(map(tuple, switching_rates(scenario.chance, scenario.structure.sizes, scope))),
            self._regimes.index(first),
            tuple(self._lags.values()),
            scenario.per_state("history", scope),
        )
