"""Read a scenario's jumps, regimes and delays into symbols."""

from collections.abc import Mapping, Sequence

import numpy as np
import sympy

from epirepro import limits
from epirepro.errors import InputError
from epirepro.expressions.names import canonical
from epirepro.expressions.scope import Scope
from epirepro.model.algebra import TIME, ZERO, Expr, vanishes
from epirepro.model.hybrid import Hybrid, Jump, Lag
from epirepro.paper.extras import combinations, switching_rates
from epirepro.paper.scenario import Scenario


def zero_delays(scenario: Scenario) -> tuple[bool, ...]:
    """A delay of 0 is no delay, so such a scenario has equations of its own."""
    return tuple(not np.any(delay) for delay in scenario.delays)


class HybridBuilder:
    """The `Moment` of a symbolic scope. It makes a symbol for each thing that the equations ask it for."""

    def __init__(self, scenario: Scenario, x: tuple[Expr, ...], p: tuple[Expr, ...]) -> None:
        self._scenario, self._x, self._p = scenario, x, p
        self._regimes = combinations(scenario.chance, scenario.structure.sizes)
        self._indicators = sympy.symbols(f"regime0:{len(self._regimes)}") if scenario.chance.chains else ()
        self._marks = {name: sympy.Symbol(f"any_mark{k}") for k, name in enumerate(scenario.chance.marks)}
        self._lags: dict[tuple[int, Expr], Lag] = {}
        self._is_zero = iter(zero_delays(scenario))

    def past(self, value: Expr, delay: Expr) -> Expr:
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

    def is_in(self, chain: str, regime: int) -> Expr:
        pairs = zip(self._indicators, self._regimes, strict=True)
        return sympy.Add(*(symbol for symbol, regimes in pairs if regimes[chain] == regime))

    def mark(self, name: str) -> Expr:
        return self._marks[name]

    def has_mark(self, expression: Expr) -> bool:
        return bool(expression.free_symbols & set(self._marks.values()))

    def jumps(self, scope: Scope) -> tuple[Jump, ...]:
        found = []
        for k, jump in enumerate(self._scenario.jumps(scope)):
            section, mark = jump.section, sympy.Symbol(f"mark{k}")
            own = {self._marks[canonical(section.mark)]: mark} if section.mark else {}
            sizes = {state: size.xreplace(own) for state, size in jump.sizes.items() if not vanishes(size)}
            found.append(Jump(jump.name, jump.rate, section.compensated, mark, section.law, (*jump.arguments,), sizes))
        return tuple(found)

    def finished(
        self, scope: Scope, drift: Sequence[Expr], diffusion: Sequence[Mapping[int, Expr]], jumps: tuple[Jump, ...]
    ) -> Hybrid:
        scenario = self._scenario
        first = {chain: start for chain, (_, start) in scenario.chance.chains.items()}
        return Hybrid(
            self._x,
            self._p,
            tuple(drift),
            tuple(diffusion),
            jumps,
            self._indicators,
            tuple(map(tuple, switching_rates(scenario.chance, scenario.structure.sizes, scope))),
            self._regimes.index(first),
            tuple(self._lags.values()),
            scenario.per_state("history", scope),
        )
