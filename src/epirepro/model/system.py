"""A system of Ito equations in symbols: dx_i = drift_i dt + sum_j diffusion_ij dB_j."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
import sympy

from epirepro.errors import at
from epirepro.expressions.names import Element
from epirepro.expressions.scope import Scope
from epirepro.model.algebra import TIME, ZERO, Expr, Symbols, vanishes
from epirepro.model.build import HybridBuilder, zero_delays
from epirepro.model.field import Field
from epirepro.model.hybrid import Hybrid
from epirepro.numerics.graph import reachable
from epirepro.paper.scenario import Scenario


@dataclass(frozen=True, eq=False)
class System:
    """Symbols are numbered, never named after the file's text, so that none of it reaches generated source."""

    states: tuple[str, ...]
    x: tuple[Expr, ...]
    p: tuple[Expr, ...]
    drift: tuple[Expr, ...]
    diffusion: tuple[Mapping[int, Expr], ...]  # for each state, by position in `noises`
    noises: tuple[str, ...]
    signed: frozenset[int]
    #: States that together form a direction, brought back to length 1 after every step.
    direction: tuple[int, ...] = ()
    #: Whether each path has parameters of its own.
    own_parameters: bool = False
    #: What it has besides drift and Brownian noise, such as "jumps". A method for diffusions must not be used on those.
    extras: tuple[str, ...] = ()
    #: With extras, the true equations. `drift` and `diffusion` then have no delay, and are averaged over the regimes.
    hybrid: Hybrid | None = None
    #: Parameters that change within a step of the drift, each with the one that holds its value at the end.
    at_end: tuple[tuple[Expr, Expr], ...] = ()

    def with_equations(self, hybrid: Hybrid) -> "System":
        true = hybrid.trimmed() if hybrid.extras else hybrid
        return replace(
            self,
            drift=tuple(map(hybrid.plain, hybrid.drift)),
            diffusion=tuple({noise: hybrid.plain(g) for noise, g in row.items()} for row in hybrid.diffusion),
            extras=true.extras,
            hybrid=true if true.extras else None,
        )

    def terms(self, state: int) -> list[Expr]:
        """All that moves a state, with the past written as the present, and term by term so that nothing cancels."""
        if self.hybrid is None:
            return [self.drift[state], *self.diffusion[state].values()]
        parts = [*sympy.Add.make_args(self.hybrid.drift[state]), *self.hybrid.diffusion[state].values()]
        parts += [jump.sizes[state] for jump in self.hybrid.jumps if state in jump.sizes]
        return [self.hybrid.undelayed(part) for part in parts]

    def ancestors(self, states: Iterable[int]) -> set[int]:
        """These states, and all that act on them through any chain of `terms`."""
        return reachable(self._uses, states)

    @cached_property
    def _uses(self) -> dict[int, list[int]]:
        held = [set().union(*(term.free_symbols for term in self.terms(k))) for k in range(len(self.x))]
        return {k: [j for j, x in enumerate(self.x) if x in symbols] for k, symbols in enumerate(held)}

    def coefficients(self) -> list[Expr]:
        if self.hybrid:
            return list(self.hybrid.coefficients())
        return [*self.drift, *(g for row in self.diffusion for g in row.values())]

    @cached_property
    def field(self) -> Field:
        return Field(self.drift, self.x, self.p)

    @cached_property
    def depends_on_time(self) -> bool:
        return any(part.has(TIME) for part in self.coefficients())

    def noise_matrix(self, t: float, x: np.ndarray, p: np.ndarray) -> np.ndarray:
        matrix = np.zeros((len(self.x), len(self.noises)))
        matrix[np.nonzero(self._noise_pattern)] = self._noise_field(t, x, p)
        return matrix

    def noise_matrices(self, t: Any, x: np.ndarray, p: np.ndarray) -> np.ndarray:
        """The matrices (point, state, noise) at the points (state, point)."""
        matrices = np.zeros((x.shape[1], len(self.x), len(self.noises)))
        matrices[:, self._noise_pattern] = self._noise_field(t, x, p).T
        return matrices

    @cached_property
    def _noise_pattern(self) -> np.ndarray:
        pattern = np.zeros((len(self.x), len(self.noises)), bool)
        for state, row in enumerate(self.diffusion):
            pattern[state, list(row)] = True
        return pattern

    @cached_property
    def _noise_field(self) -> Field:
        return Field([row[noise] for row in self.diffusion for noise in sorted(row)], self.x, self.p)


@dataclass(frozen=True, eq=False)
class SymbolicModel:
    """A paper's model. Scenarios that differ in values only share one."""

    system: System
    #: The drift with the noise switched off: the paper's deterministic model.
    ode: Field
    infected: tuple[int, ...]
    new_infections: Mapping[int, Expr]
    #: The expressions that the file names under `let`.
    named: Mapping[Element, Expr]
    #: The deterministic model with its delays, if it has any. `ode` then takes the past to be as the present.
    delayed: Hybrid | None = None


_MODELS: dict[Any, SymbolicModel] = {}


def model_of(scenario: Scenario) -> SymbolicModel:
    structure = scenario.structure
    key: Any = (scenario.model.model_dump_json(), tuple(structure.sizes.items()), tuple(scenario.parameters))
    key = (*key, zero_delays(scenario)) if scenario.has_delays else key
    if key not in _MODELS:
        _MODELS[key] = _build(scenario)
    return _MODELS[key]


def parameter_vector(scenario: Scenario) -> np.ndarray:
    return np.array(scenario.values(scenario.parameters))


def _build(scenario: Scenario) -> SymbolicModel:
    structure = scenario.structure
    x = tuple(sympy.Symbol(f"x{k}") for k in range(len(structure.states)))
    p = tuple(sympy.Symbol(f"p{k}") for k in range(len(scenario.parameters)))
    symbols = dict(zip([*structure.positions, *scenario.parameters, ("t", ())], [*x, *p, TIME], strict=True))

    def lookup(element: Element, compute: Callable[[], Expr]) -> Expr:
        return symbols[element] if element in symbols else compute()

    builder = HybridBuilder(scenario, x, p)
    scope = Scope(scenario.table, structure.sizes, Symbols(), lookup, scenario.chance, builder)
    drift, rows = structure.coefficients(scope)
    noises = {name: k for k, name in enumerate(dict.fromkeys(name for row in rows for name in row))}
    diffusion = tuple({noises[name]: g for name, g in row.items() if not vanishes(g)} for row in rows)
    signed = frozenset(structure.select(scenario.model.signed))
    jumps, new_infections = builder.jumps(scope), scenario.per_state("new_infections", scope)
    hybrid = builder.finished(scope, drift, diffusion, jumps)
    system = System(tuple(structure.names), x, p, (), (), tuple(noises), signed).with_equations(hybrid)
    with at(*scenario.places["intensities"]):
        off = {symbols[e]: ZERO for name in scenario.model.intensities for e in scenario.elements(name) if e in symbols}
    lets = {e: scope.value(e) for e in scope.visited if e[0] in scenario.table and scenario.table[e[0]].kind == "let"}
    delayed = None
    if hybrid.lags:
        rates = tuple(hybrid.averaged(rate).xreplace(off) for rate in drift)
        delayed = replace(hybrid, drift=rates, diffusion=({},) * len(x), jumps=()).trimmed()
    return SymbolicModel(
        system,
        Field([rate.xreplace(off) for rate in system.drift], x, p) if off else system.field,
        tuple(sorted(structure.select(scenario.model.infected))),
        {state: hybrid.plain(rate).xreplace(off) for state, rate in new_infections.items()},
        {element: hybrid.plain(value) for element, value in lets.items() if not builder.has_mark(value)},
        delayed if delayed and delayed.lags else None,
    )
