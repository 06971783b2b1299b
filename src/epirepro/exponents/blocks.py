"""The equations of the absent infected states, linearised along the process without them.

With u those states and y the others, du = A(y) u dt + sum_j B_j(y) u dB_j, and y follows its own equations with u at
zero. If u splits into blocks that do not all feed each other, the top exponent is the largest block's.
"""

from dataclasses import dataclass, replace
from functools import cache, cached_property
from typing import Any

import numpy as np
import sympy

from epirepro.errors import UndefinedError
from epirepro.model.algebra import TIME, ZERO, Expr, directional_derivative, is_defined, vanishes
from epirepro.model.hybrid import Hybrid, Lag
from epirepro.model.system import System
from epirepro.numerics.graph import components, reachable


@dataclass(frozen=True, eq=False)
class Block:
    """One irreducible block. Its `linear` system has the states y, then u."""

    #: The positions in the model of u, of the states y that matter to it, and of all that stay at zero.
    members: tuple[int, ...]
    background: tuple[int, ...]
    zero: frozenset[int]
    linear: System

    @property
    def size(self) -> int:
        return len(self.members)

    @cached_property
    def keeps_signs(self) -> bool:
        """Whether the noise on each state of u is proportional to it, so that u stays positive."""
        start = len(self.background)
        u, rows = self.linear.x[start:], self.linear.diffusion[start:]
        return all(g.free_symbols & set(u) <= {own} for own, row in zip(u, rows, strict=True) for g in row.values())

    def matrices(self, t: Any, y: np.ndarray, p: np.ndarray) -> np.ndarray:
        """A (point, row, column) at the backgrounds y (state, point)."""
        start = len(self.background)
        columns = [self.linear.field(t, self._with(y, unit), p)[start:] for unit in np.eye(self.size)]
        return np.array(columns).transpose(2, 1, 0)

    def noises(self, t: Any, y: np.ndarray, p: np.ndarray) -> np.ndarray:
        """Each B_j, as (point, noise, row, column)."""
        start = len(self.background)
        columns = [self.linear.noise_matrices(t, self._with(y, unit), p)[:, start:] for unit in np.eye(self.size)]
        return np.array(columns).transpose(1, 3, 2, 0)

    def _with(self, y: np.ndarray, u: np.ndarray) -> np.ndarray:
        return np.vstack([y, np.tile(u[:, None], y.shape[1])])


@cache
def blocks(system: System, infected: tuple[int, ...], empty: frozenset[int], time: float | None) -> list[Block]:
    """The blocks of the absent `infected`, given the states that are `empty` without them, and a `time` to freeze."""
    frozen = {} if time is None else {TIME: sympy.Float(time)}
    # Each state's coefficients, with the drift under the key -1, and the jumps from -2 downwards.
    true = system.hybrid or Hybrid(system.x, system.p, system.drift, system.diffusion)
    rows = [{-1: rate, **noises} for rate, noises in zip(true.drift, true.diffusion, strict=True)]
    for number, jump in enumerate(true.jumps):
        for k, size in jump.sizes.items():
            rows[k][-2 - number] = size
    rows = [{key: part.xreplace(frozen) for key, part in row.items()} for row in rows]
    # The state that each symbol is the present or a past value of.
    position = {symbol: k for k, symbol in enumerate(system.x)} | {lag.symbol: lag.state for lag in true.lags}
    zero = _zero_states(position, rows, infected, empty)
    direction = {
        symbol: sympy.Symbol(f"u{str(symbol).removeprefix('x')}") for symbol, k in position.items() if k in infected
    }
    for k, row in enumerate(rows):
        if k in infected and not all(vanishes(g.xreplace(zero)) for key, g in row.items() if key != -1):
            raise UndefinedError(f"the noise moves {system.states[k]} away from zero, so no path stays disease-free")
        rows[k] = {
            key: (directional_derivative(part, direction) if k in infected else part).xreplace(zero)
            for key, part in row.items()
        }
        if k in infected and not all(map(is_defined, rows[k].values())):
            raise UndefinedError(
                f"the equation of {system.states[k]} has no derivative at zero infection, as with square-root noise, "
                "so there is no exponential rate: such paths reach zero in finite time"
            )
    position |= {small: position[symbol] for symbol, small in direction.items()}
    uses = {
        k: {position[symbol] for part in row.values() for symbol in part.free_symbols if symbol in position}
        for k, row in enumerate(rows)
    }
    found = []
    for members in components({k: uses[k] & set(infected) for k in infected}):
        outside = {small: ZERO for small in direction.values() if position[small] not in members}
        own = {k: {key: part.xreplace(outside) for key, part in rows[k].items()} for k in members}
        needed = {position.get(symbol) for row in own.values() for part in row.values() for symbol in part.free_symbols}
        background = sorted(reachable(uses, (k for k in needed if k is not None and k not in infected)))
        linear = _linear(system, true, {k: rows[k] for k in background} | own, direction)
        found.append(Block(members, tuple(background), frozenset(position[x] for x in zero), linear))
    return found


def _zero_states(
    position: dict[Expr, int], rows: list[dict[int, Expr]], infected: tuple[int, ...], empty: frozenset[int]
) -> dict[Expr, Expr]:
    """The infected states and those, such as the recovered, that stay at zero without them."""
    while True:
        zero = {symbol: ZERO for symbol, k in position.items() if k in infected or k in empty}
        staying = frozenset(k for k in empty if all(vanishes(part.xreplace(zero)) for part in rows[k].values()))
        if staying == empty:
            return zero
        empty = staying


def _linear(system: System, true: Hybrid, rows: dict[int, dict[int, Expr]], small: dict[Expr, Expr]) -> System:
    kept = [{key: part for key, part in row.items() if not vanishes(part)} for row in rows.values()]
    noises, place = sorted({key for row in kept for key in row if key >= 0}), {k: own for own, k in enumerate(rows)}
    x = tuple(small.get(system.x[k], system.x[k]) for k in rows)
    equations = replace(
        true,
        x=x,
        drift=tuple(row[-1] for row in rows.values()),
        diffusion=tuple({noises.index(key): g for key, g in row.items() if key >= 0} for row in kept),
        jumps=tuple(
            replace(jump, sizes={k: row[-2 - number] for k, row in enumerate(kept) if -2 - number in row})
            for number, jump in enumerate(true.jumps)
        ),
        lags=tuple(
            Lag(small.get(lag.symbol, lag.symbol), place[lag.state], lag.delay)
            for lag in true.lags
            if lag.state in rows
        ),
        history={},
    )
    signed = frozenset(place[k] for k in rows if system.x[k] in small or k in system.signed)
    states, names = tuple(system.states[k] for k in rows), tuple(system.noises[noise] for noise in noises)
    return System(states, x, system.p, (), (), names, signed).with_equations(equations)
