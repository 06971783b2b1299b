"""Equations with jumps, regimes or delays, in symbols."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, lru_cache
from typing import Any

import numpy as np
import sympy

from epirepro.errors import UndefinedError
from epirepro.expressions.chance import is_valid, mean_over
from epirepro.model.algebra import ZERO, Expr, Stationary
from epirepro.model.field import Field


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
class Hybrid:
    """The equations as they are. They may hold the symbols of the `lags`, and the `indicators` of the regimes."""

    x: tuple[Expr, ...]
    p: tuple[Expr, ...]
    drift: tuple[Expr, ...]
    diffusion: tuple[Mapping[int, Expr], ...]
    jumps: tuple[Jump, ...] = ()
    #: Each is 1 in its own regime and 0 in the others. Without a chain there are none, and one regime.
    indicators: tuple[Expr, ...] = ()
    switching: tuple[tuple[Expr, ...], ...] = ((ZERO,),)  # the rates (from, to)
    start: int = 0
    lags: tuple[Lag, ...] = ()
    #: States before the start, in terms of the time since then and the initial state. The others are constant.
    history: Mapping[int, Expr] = field(default_factory=dict)
    #: States with linear equations, which the loop rescales when need be. It adds the logarithms to the last state.
    scaled: range = range(0)

    @property
    def extras(self) -> tuple[str, ...]:
        parts = {"jumps": self.jumps, "regimes": self.indicators, "delays": self.lags}
        return tuple(name for name, part in parts.items() if part)

    @property
    def regimes(self) -> range:
        return range(len(self.switching))

    def coefficients(self) -> Iterator[Expr]:
        yield from self.drift
        yield from (g for row in self.diffusion for g in row.values())
        yield from (size for jump in self.jumps for size in jump.sizes.values())

    @cached_property
    def symbols(self) -> frozenset[Expr]:
        """Those that change along a path, besides the states and time."""
        return frozenset([*self.indicators, *(lag.symbol for lag in self.lags), *(jump.mark for jump in self.jumps)])

    def trimmed(self) -> "Hybrid":
        """Without the jumps, chain and lags that no equation feels."""
        jumps = tuple(jump for jump in self.jumps if jump.sizes)
        parts = [*self.coefficients(), *(part for jump in jumps for part in (jump.rate, *jump.arguments))]
        used = set().union(*(part.free_symbols for part in parts))
        kept = replace(self, jumps=jumps, lags=tuple(lag for lag in self.lags if lag.symbol in used))
        return kept if used & set(self.indicators) else replace(kept, indicators=(), switching=((ZERO,),), start=0)

    def in_regime(self, expression: Expr, regime: int) -> Expr:
        return expression.xreplace({symbol: sympy.Integer(k == regime) for k, symbol in enumerate(self.indicators)})

    def undelayed(self, expression: Expr) -> Expr:
        return expression.xreplace({lag.symbol: self.x[lag.state] for lag in self.lags})

    def plain(self, expression: Expr) -> Expr:
        return self.undelayed(self.averaged(expression)) if self.indicators or self.lags else expression

    def averaged(self, expression: Expr) -> Expr:
        """The mean over the chain's stationary law, taken as far inside as it can be so that terms keep their form."""
        switching = [part for part in expression.args if part.has(*self.indicators)]
        if not switching and expression not in self.indicators:
            return expression
        if expression.is_Add or (expression.is_Mul and len(switching) == 1):
            return expression.func(*map(self.averaged, expression.args))
        return sympy.Add(*(share * self.in_regime(expression, k) for k, share in enumerate(self.shares)))

    @cached_property
    def shares(self) -> list[Expr]:
        rates = [rate for k, row in enumerate(self.switching) for j, rate in enumerate(row) if j != k]
        return [Stationary(k, self.start, *rates) for k in self.regimes] if rates else [sympy.S.One]

    @cached_property
    def drift_field(self) -> Field:
        return self._field(self.drift)

    @cached_property
    def noise_field(self) -> Field:
        return self._field([g for row in self.diffusion for g in row.values()])

    @cached_property
    def jump_fields(self) -> list[Field]:
        """Each takes its mark as a last state."""
        return [self._field(list(jump.sizes.values()), jump.mark) for jump in self.jumps]

    def _field(self, expressions: Sequence[Expr], *more: Expr) -> Field:
        return Field(expressions, (*self.x, *(lag.symbol for lag in self.lags), *more), (*self.p, *self.indicators))

    def before(self, time: Any, initial: np.ndarray, p: np.ndarray) -> np.ndarray:
        """The states at a time, not above 0, since the start."""
        return self._history(time, initial, p) if self.history else initial

    @cached_property
    def _history(self) -> Field:
        return Field([self.history.get(k, symbol) for k, symbol in enumerate(self.x)], self.x, self.p)

    def with_regime(self, p: np.ndarray, regime: int) -> Any:
        """The parameters of the fields: those of the model, then the indicators."""
        return [*p, *(np.float64(k == regime) for k, _ in enumerate(self.indicators))]

    def at_rest(self, x: np.ndarray) -> np.ndarray:
        """The states of the fields, which the lags follow, if the past is as the present."""
        return np.concatenate([x, x[[lag.state for lag in self.lags]]])

    def delays(self, p: np.ndarray) -> np.ndarray:
        """(lag, …), for parameters (parameter, …)."""
        delays = _constants(self._delays, p.tobytes(), p.shape)
        if not (np.isfinite(delays) & (delays > 0)).all():
            raise UndefinedError(f"a delay is {delays.min():g}, and must be a positive number")
        return delays

    def events(self, p: np.ndarray) -> np.ndarray:
        """(regime, event, 3, …): the rate of each jump with the arguments of its law, then that of each switch."""
        values = _constants(self._events, p.tobytes(), p.shape).reshape(len(self.regimes), -1, 3, *p.shape[1:])
        if not (np.isfinite(values).all() and (values[:, :, 0] >= 0).all()):
            raise UndefinedError("a rate of jumps or of switching is negative, or not a finite number")
        for k, jump in enumerate(self.jumps):
            if jump.law and not np.all(is_valid(jump.law, [values[:, k, 1], values[:, k, 2]])):
                raise UndefinedError(f"the marks of the jumps '{jump.name}' have no {jump.law} law with these values")
        return values

    def memory(self, p: np.ndarray) -> float:
        """The longest of the delays, the mean waits for a jump, and the time in which the chain forgets its start."""
        rates = self.events(p)[:, :, 0]
        jumping, switching = np.split(rates, [len(self.jumps)], axis=1)
        modes = np.abs(np.linalg.eigvals(switching - np.diag(switching.sum(axis=1))).real)
        paces = np.append(jumping.max(axis=0), modes * (modes > 1e-12 * modes.max()))
        return float(max(self.delays(p).max(initial=0), 1 / paces[paces > 0].min(initial=np.inf)))

    def rate_of(self, jump: Jump, row: np.ndarray, function: Callable[[Any], Any]) -> Any:
        """The jump's rate times the mean of a function of its mark, given its `row` of the `events`."""
        mean = mean_over(jump.law, list(row[1:]), function) if jump.law else function(np.float64(0))
        return row[0] * np.where(row[0] == 0, 0, mean)

    @cached_property
    def _delays(self) -> Field:
        return Field([lag.delay for lag in self.lags], (), self.p)

    @cached_property
    def _events(self) -> Field:
        cells = []
        for regime in self.regimes:
            for jump in self.jumps:
                arguments = jump.arguments or (ZERO,)
                cells += [self.in_regime(part, regime) for part in (jump.rate, arguments[0], arguments[-1])]
            cells += [part for rate in self.switching[regime] for part in (rate, ZERO, ZERO)]
        return Field(cells, (), self.p)


@lru_cache(maxsize=8)
def _constants(function: Field, p: bytes, shape: tuple[int, ...]) -> np.ndarray:
    """Every block of paths asks for the same ones."""
    values = function(0, np.empty((0, *shape[1:])), np.frombuffer(p).reshape(shape))
    values.flags.writeable = False
    return values
