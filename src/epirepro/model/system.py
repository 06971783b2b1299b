"""A model's equations in symbols: dx_i = drift_i dt + sum_j diffusion_ij dB_j, with any jumps, regimes and delays."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, lru_cache
from typing import Any

import numpy as np
import sympy

from epirepro.errors import UndefinedError
from epirepro.model.algebra import TIME, ZERO, Expr, Stationary
from epirepro.model.field import Field
from epirepro.numerics.graph import reachable
from epirepro.numerics.laws import is_valid
from epirepro.reasons import Reason

_ONE_REGIME = ((ZERO,),)


@dataclass(frozen=True, eq=False)
class Jump:
    """A Poisson process. Each jump adds the `sizes` to their states, with a new value of the `mark`."""

    name: str
    rate: Expr
    compensated: bool
    mark: Expr
    law: str | None
    arguments: tuple[Expr, ...]
    sizes: Mapping[int, Expr]


@dataclass(frozen=True)
class Lag:
    """The `symbol` stands for the value that a state had `delay` ago."""

    symbol: Expr
    state: int
    delay: Expr


@dataclass(frozen=True, eq=False)
class System:
    """The equations as they are. They may hold the symbols of the `lags`, and the `indicators` of the regimes.

    `field` and `noise_matrices` are for diffusions, and refuse anything else; `mean_field` is the approximation that
    has them. Symbols are numbered, never named after the file's text, so that none of it reaches generated source.
    """

    states: tuple[str, ...]
    x: tuple[Expr, ...]
    p: tuple[Expr, ...]
    drift: tuple[Expr, ...]
    diffusion: tuple[Mapping[int, Expr], ...]  # for each state, by position in `noises`
    noises: tuple[str, ...]
    signed: frozenset[int]
    jumps: tuple[Jump, ...] = ()
    #: Each is 1 in its own regime and 0 in the others. Without a chain there are none, and one regime.
    indicators: tuple[Expr, ...] = ()
    switching: tuple[tuple[Expr, ...], ...] = _ONE_REGIME  # the rates (from, to)
    start: int = 0
    lags: tuple[Lag, ...] = ()
    #: States before the start, in terms of the time since then and the initial state. The others are constant.
    history: Mapping[int, Expr] = field(default_factory=dict)
    #: States with linear equations, which the event loop rescales when need be. It adds the logarithms to the last.
    scaled: range = range(0)
    #: States that together form a direction, brought back to length 1 after every step.
    direction: tuple[int, ...] = ()
    #: Whether each path has parameters of its own.
    own_parameters: bool = False
    #: Parameters that change within a step of the drift, each with the one that holds its value at the end.
    at_end: tuple[tuple[Expr, Expr], ...] = ()

    @property
    def is_diffusion(self) -> bool:
        return not (self.jumps or self.indicators or self.lags)

    @property
    def regimes(self) -> range:
        return range(len(self.switching))

    def as_diffusion(self, method: str = "methods for diffusions") -> "System":
        """This system, if it has only drift and Brownian noise. The error names the `method` that needs that."""
        parts = {"jumps": self.jumps, "regimes": self.indicators, "delays": self.lags}
        if others := " and ".join(name for name, part in parts.items() if part):
            raise UndefinedError(f"{method} are not defined here for a model with {others}", reason=Reason.NO_METHOD)
        return self

    @cached_property
    def mean_field(self) -> "System":
        """The diffusion that leaves the jumps out, averages over the regimes and takes the past as the present.

        Noises of opposite signs in two regimes cancel in it, so it must not be asked what the noise does.
        """
        if self.is_diffusion:
            return self
        drift = tuple(map(self.in_mean_field, self.drift))
        diffusion = tuple({noise: self.in_mean_field(g) for noise, g in row.items()} for row in self.diffusion)
        return System(self.states, self.x, self.p, drift, diffusion, self.noises, self.signed)

    def trimmed(self) -> "System":
        """This system without the jumps, chain and lags that no equation feels."""
        jumps = tuple(jump for jump in self.jumps if jump.sizes)
        parts = [*self.coefficients(), *(part for jump in jumps for part in (jump.rate, *jump.arguments))]
        used = set().union(*(part.free_symbols for part in parts))
        kept = replace(self, jumps=jumps, lags=tuple(lag for lag in self.lags if lag.symbol in used))
        return kept if used & set(self.indicators) else replace(kept, indicators=(), switching=_ONE_REGIME, start=0)

    def coefficients(self) -> Iterator[Expr]:
        yield from self.drift
        yield from (g for row in self.diffusion for g in row.values())
        yield from (size for jump in self.jumps for size in jump.sizes.values())

    def terms(self, state: int) -> list[Expr]:
        """All that moves a state, term by term so that the present and the past cannot cancel."""
        sizes = [jump.sizes[state] for jump in self.jumps if state in jump.sizes]
        return [*sympy.Add.make_args(self.drift[state]), *self.diffusion[state].values(), *sizes]

    @cached_property
    def positions(self) -> dict[Expr, int]:
        """The state that each symbol is the present or a past value of."""
        return {symbol: k for k, symbol in enumerate(self.x)} | {lag.symbol: lag.state for lag in self.lags}

    def zeros(self, states: Iterable[int]) -> dict[Expr, Expr]:
        """The substitution that makes these states zero, now and in the past."""
        chosen = set(states)
        return {symbol: ZERO for symbol, k in self.positions.items() if k in chosen}

    def staying_zero(self, absent: Iterable[int], empty: Iterable[int]) -> frozenset[int]:
        """The `absent` states, and those of the `empty` ones, such as the recovered, that stay zero without them."""
        held, staying = frozenset(absent), frozenset(empty)
        while True:
            zeros = self.zeros(held | staying)
            still = frozenset(k for k in staying if all(term.xreplace(zeros) == 0 for term in self.terms(k)))
            if still == staying:
                return held | staying
            staying = still

    def dependence(self, zero: frozenset[int] = frozenset()) -> dict[int, set[int]]:
        """The states that each equation holds while the states in `zero` are zero."""
        return _dependence(self, zero)

    def ancestors(self, states: Iterable[int]) -> set[int]:
        """These states, and all that act on them through any chain of terms."""
        return reachable(self.dependence(), states)

    @cached_property
    def path_symbols(self) -> frozenset[Expr]:
        """The symbols that change along a path, besides time."""
        return frozenset([*self.positions, *self.indicators, *(jump.mark for jump in self.jumps)])

    @cached_property
    def depends_on_time(self) -> bool:
        return any(part.has(TIME) for part in self.coefficients())

    def in_regime(self, expression: Expr, regime: int) -> Expr:
        return expression.xreplace({symbol: sympy.Integer(k == regime) for k, symbol in enumerate(self.indicators)})

    def in_mean_field(self, expression: Expr) -> Expr:
        return self.averaged(expression).xreplace({lag.symbol: self.x[lag.state] for lag in self.lags})

    def averaged(self, expression: Expr) -> Expr:
        """The mean over the chain's stationary law, taken as far inside as it can be so that terms keep their form."""
        if not self.indicators:
            return expression
        switching = [part for part in expression.args if part.has(*self.indicators)]
        if not switching and expression not in self.indicators:
            return expression
        if expression.is_Add or (expression.is_Mul and len(switching) == 1):
            return expression.func(*map(self.averaged, expression.args))
        return sympy.Add(*(share * self.in_regime(expression, k) for k, share in enumerate(self.shares)))

    @cached_property
    def shares(self) -> list[Expr]:
        """The long-run share of time in each regime."""
        rates = [rate for k, row in enumerate(self.switching) for j, rate in enumerate(row) if j != k]
        return [Stationary(k, self.start, *rates) for k in self.regimes] if rates else [sympy.S.One]

    @property
    def field(self) -> Field:
        return self.as_diffusion().drift_field

    def noise_matrix(self, t: float, x: np.ndarray, p: np.ndarray) -> np.ndarray:
        return np.asarray(self.noise_matrices(t, x[:, None], p)[0])

    def noise_matrices(self, t: Any, x: np.ndarray, p: np.ndarray) -> np.ndarray:
        """The matrices (point, state, noise) of a diffusion at the points (state, point)."""
        return self.as_diffusion().noise_at(t, x, p)

    def noise_at(self, t: Any, x: np.ndarray, p: Any) -> np.ndarray:
        """The matrices (point, state, noise), for arguments as `noise_field` takes them."""
        matrices = np.zeros((x.shape[1], len(self.x), len(self.noises)))
        matrices[:, self._noise_pattern] = self.noise_field(t, x, p).T
        return matrices

    @cached_property
    def _noise_pattern(self) -> np.ndarray:
        """Which noises act on which states, as (state, noise)."""
        pattern = np.zeros((len(self.x), len(self.noises)), bool)
        for state, row in enumerate(self.diffusion):
            pattern[state, list(row)] = True
        return pattern

    @cached_property
    def drift_field(self) -> Field:
        """The drift as a function. It takes its states from `with_past` and its parameters from `with_regime`."""
        return self.field_of(self.drift)

    @cached_property
    def noise_field(self) -> Field:
        """The noises' coefficients that are not zero, state by state, with the arguments of `drift_field`."""
        return self.field_of([row[noise] for row in self.diffusion for noise in sorted(row)])

    @cached_property
    def jump_fields(self) -> list[Field]:
        """Each jump's sizes, with the arguments of `drift_field` and its mark as a last state."""
        return [self.field_of(list(jump.sizes.values()), jump.mark) for jump in self.jumps]

    def field_of(self, expressions: Sequence[Expr], *more: Expr) -> Field:
        """These expressions as a function of the same arguments as `drift_field`, and of `more` states."""
        return Field(expressions, (*self.x, *(lag.symbol for lag in self.lags), *more), (*self.p, *self.indicators))

    def with_regime(self, p: np.ndarray, regime: int) -> Any:
        """The parameters of the model, and then the indicators."""
        return [*p, *(np.float64(k == regime) for k, _ in enumerate(self.indicators))]

    def with_past(self, x: np.ndarray, past: np.ndarray | None = None) -> np.ndarray:
        """The states, and then the lags, which are taken from `past` or else from the present."""
        if not self.lags:
            return x
        return np.concatenate([x, (x if past is None else past)[[lag.state for lag in self.lags]]])

    def before(self, time: Any, initial: np.ndarray, p: np.ndarray) -> np.ndarray:
        """The states at a time, not above 0, since the start."""
        return self.history_field(time, initial, p) if self.history else initial

    @cached_property
    def history_field(self) -> Field:
        """The states before the start, as a function of the time since then and of the initial state."""
        return Field([self.history.get(k, symbol) for k, symbol in enumerate(self.x)], self.x, self.p)

    def delays(self, p: np.ndarray) -> np.ndarray:
        """The delays (lag, …), for parameters (parameter, …)."""
        delays = _constants(self._delays, p.tobytes(), p.shape)
        invalid = delays[~(np.isfinite(delays) & (delays > 0))]
        if len(invalid):
            raise UndefinedError(f"a delay is {invalid[0]:g}, and must be a positive number")
        return delays

    def events(self, p: np.ndarray) -> np.ndarray:
        """An array (regime, event, 3, …): each jump's rate with the arguments of its law, then each switch's rate."""
        values = _constants(self._events, p.tobytes(), p.shape).reshape(len(self.regimes), -1, 3, *p.shape[1:])
        if not (np.isfinite(values).all() and (values[:, :, 0] >= 0).all()):
            raise UndefinedError("a rate of jumps or of switching is negative, or not a finite number")
        for k, jump in enumerate(self.jumps):
            if jump.law and not np.all(is_valid(jump.law, [values[:, k, 1], values[:, k, 2]])):
                raise UndefinedError(f"the marks of the jumps '{jump.name}' have no {jump.law} law with these values")
        return values

    @cached_property
    def _delays(self) -> Field:
        return Field([lag.delay for lag in self.lags], (), self.p)

    @cached_property
    def _events(self) -> Field:
        """The table of events as a function of the parameters: a rate and two arguments of the mark's law in each row.

        Each regime has a row for every jump, and then one for the switch to every regime.
        """
        cells = []
        for regime in self.regimes:
            for jump in self.jumps:
                arguments = jump.arguments or (ZERO,)
                cells += [self.in_regime(part, regime) for part in (jump.rate, arguments[0], arguments[-1])]
            cells += [part for rate in self.switching[regime] for part in (rate, ZERO, ZERO)]
        return Field(cells, (), self.p)


@lru_cache(maxsize=256)
def _dependence(system: System, zero: frozenset[int]) -> dict[int, set[int]]:
    """For each state, the states that its terms still hold once those in `zero` are zero."""
    zeros, positions = system.zeros(zero), system.positions
    return {
        k: {positions[s] for term in system.terms(k) for s in term.xreplace(zeros).free_symbols if s in positions}
        for k in range(len(system.x))
    }


@lru_cache(maxsize=8)
def _constants(function: Field, p: bytes, shape: tuple[int, ...]) -> np.ndarray:
    """The values of a field of the parameters alone. They are kept, since every block of paths asks for the same."""
    values = function(0, np.empty((0, *shape[1:])), np.frombuffer(p).reshape(shape))
    values.flags.writeable = False
    return values
