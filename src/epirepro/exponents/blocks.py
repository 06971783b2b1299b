"""The equations of the absent infected states, linearised along the process without them.

With u those states and y the others, du = A(y) u dt + sum_j B_j(y) u dB_j, with any jumps, regimes and delays, and y
follows its own equations with u at zero. If u splits into blocks that do not all feed each other, the top exponent is
the largest block's.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cache, cached_property
from typing import Any

import numpy as np
import sympy

from epirepro.errors import UndefinedError
from epirepro.model.algebra import TIME, ZERO, Expr, directional_derivative, is_defined, vanishes
from epirepro.model.system import Lag, System
from epirepro.numerics.graph import components, reachable
from epirepro.reasons import Reason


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
        """Whether the noise on each state of u is proportional to it, so that no noise takes it through zero."""
        start = len(self.background)
        u, rows = self.linear.x[start:], self.linear.diffusion[start:]
        return all(g.free_symbols & set(u) <= {own} for own, row in zip(u, rows, strict=True) for g in row.values())

    @cached_property
    def has_delays(self) -> bool:
        """Whether the past of u itself acts on it."""
        return any(lag.state >= len(self.background) for lag in self.linear.lags)

    def columns(self, function: Callable[[np.ndarray], np.ndarray], y: np.ndarray) -> np.ndarray:
        """A function of the points (y, u), with u at each unit vector in turn along a new first axis."""
        return np.array([function(np.vstack([y, np.tile(unit[:, None], y.shape[1])])) for unit in np.eye(self.size)])

    def matrices(self, t: Any, y: np.ndarray, p: np.ndarray) -> np.ndarray:
        """The mean field's A (point, row, column) at the backgrounds y (state, point)."""
        field = self.linear.mean_field.field
        return self.columns(lambda x: field(t, x, p)[len(y) :], y).transpose(2, 1, 0)

    def noises(self, t: Any, y: np.ndarray, p: np.ndarray) -> np.ndarray:
        """The mean field's B_j, as (point, noise, row, column)."""
        system = self.linear.mean_field
        return self.columns(lambda x: system.noise_matrices(t, x, p)[:, len(y) :], y).transpose(1, 3, 2, 0)


@dataclass(frozen=True)
class _Equation:
    """One state's coefficients. Those of the noises and of the jumps are by their positions in the system."""

    drift: Expr
    noises: Mapping[int, Expr]
    jumps: Mapping[int, Expr]

    @classmethod
    def of(cls, system: System, state: int) -> "_Equation":
        jumps = {number: jump.sizes[state] for number, jump in enumerate(system.jumps) if state in jump.sizes}
        return cls(system.drift[state], system.diffusion[state], jumps)

    @property
    def shocks(self) -> list[Expr]:
        return [*self.noises.values(), *self.jumps.values()]

    @property
    def symbols(self) -> set[Expr]:
        return set(self.drift.free_symbols).union(*(shock.free_symbols for shock in self.shocks))

    def mapped(self, change: Callable[[Expr], Expr]) -> "_Equation":
        """The equation with each coefficient changed, and without the shocks that then vanish."""

        def kept(shocks: Mapping[int, Expr]) -> dict[int, Expr]:
            changed = {key: change(shock) for key, shock in shocks.items()}
            return {key: shock for key, shock in changed.items() if not vanishes(shock)}

        return _Equation(change(self.drift), kept(self.noises), kept(self.jumps))

    def substituted(self, values: Mapping[Expr, Expr]) -> "_Equation":
        return self.mapped(lambda part: part.xreplace(values))


@cache
def blocks(
    system: System, absent: tuple[int, ...], zero: frozenset[int], time: float | None, off: tuple[Expr, ...] = ()
) -> list[Block]:
    """The blocks of the `absent` states, while they and the others in `zero` are zero, with `time` frozen if given.

    The parameters in `off` are zero, and so join no states into one block.
    """
    frozen = {} if time is None else {TIME: sympy.Float(time)}
    zeros = system.zeros(zero)
    # Each absent state, and each of its lags, gets a symbol u for its small value.
    small = {x: sympy.Symbol(f"u{str(x).removeprefix('x')}") for x, k in system.positions.items() if k in absent}
    position = system.positions | {u: system.positions[x] for x, u in small.items()}
    equations = {k: _Equation.of(system, k).substituted(frozen) for k in range(len(system.x))}
    for k, equation in equations.items():
        if k in absent:
            equations[k] = _linearised(equation, system.states[k], small, zeros)
        else:
            equations[k] = equation.substituted(zeros)

    def states_in(equation: _Equation) -> set[int]:
        return {position[symbol] for symbol in equation.symbols if symbol in position}

    # A block is a set of absent states that all feed each other. Its background is all else that acts on it.
    uses = {k: states_in(equation) for k, equation in equations.items()}
    links = {k: states_in(equations[k].substituted(dict.fromkeys(off, ZERO))) & set(absent) for k in absent}
    found = []
    for members in components(links):
        outside = {u: ZERO for u in small.values() if position[u] not in members}
        own = {k: equations[k].substituted(outside) for k in members}
        background = sorted(reachable(uses, set().union(*map(states_in, own.values())) - set(absent)))
        linear = _system_of(system, [*background, *members], equations | own, small)
        found.append(Block(members, tuple(background), zero, linear))
    return found


def _linearised(equation: _Equation, name: str, small: Mapping[Expr, Expr], zeros: Mapping[Expr, Expr]) -> _Equation:
    """The equation of an infected state to first order in the `small` states, at zero infection.

    It raises if the noise goes on at zero, or if there is no derivative there.
    """
    at_zero = equation.substituted(zeros).shocks
    if any(power.base == 0 for shock in at_zero for power in shock.atoms(sympy.Pow)):
        raise UndefinedError(
            f"the noise on {name} holds the infected to a power that is a parameter; write that power as a number",
            reason=Reason.NO_METHOD,
        )
    if at_zero:
        raise UndefinedError(f"the noise moves {name} away from zero, so no path stays disease-free")
    linear = equation.mapped(lambda part: directional_derivative(part, small).xreplace(zeros))
    if not all(map(is_defined, [linear.drift, *linear.shocks])):
        raise UndefinedError(
            f"the equation of {name} has no derivative at zero infection, as with square-root noise or a power of the "
            "infected below 1, so there is no exponential rate",
            reason=Reason.NO_METHOD,
        )
    return linear


def _system_of(
    whole: System, states: Sequence[int], equations: Mapping[int, _Equation], small: Mapping[Expr, Expr]
) -> System:
    """The system of these states alone. The linearised ones are signed, since noise may mix them."""
    rows, place = [equations[k] for k in states], {k: own for own, k in enumerate(states)}
    noises = sorted({noise for row in rows for noise in row.noises})
    jumps = [
        replace(jump, sizes={k: row.jumps[number] for k, row in enumerate(rows) if number in row.jumps})
        for number, jump in enumerate(whole.jumps)
    ]
    lags = [lag for lag in whole.lags if lag.state in place]
    return replace(
        whole,
        states=tuple(whole.states[k] for k in states),
        x=tuple(small.get(whole.x[k], whole.x[k]) for k in states),
        drift=tuple(row.drift for row in rows),
        diffusion=tuple({noises.index(noise): g for noise, g in row.noises.items()} for row in rows),
        noises=tuple(whole.noises[noise] for noise in noises),
        signed=frozenset(place[k] for k in states if whole.x[k] in small or k in whole.signed),
        jumps=tuple(jumps),
        lags=tuple(Lag(small.get(lag.symbol, lag.symbol), place[lag.state], lag.delay) for lag in lags),
        history={},
    ).trimmed()
