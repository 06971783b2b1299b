"""The infected equations, linearised along the disease-free process.

With u the infected states and y the others, du = A(y) u dt + sum_j B_j(y) u dB_j, and y follows its own equations
with no infection. If u splits into blocks that do not all feed each other, the top exponent is the largest block's.
"""

from dataclasses import dataclass
from functools import cache, cached_property

import sympy

from epirepro.errors import UndefinedError
from epirepro.model.algebra import TIME, ZERO, Expr, along, is_affine, is_defined, vanishes
from epirepro.model.graph import components, reachable
from epirepro.model.system import SymbolicModel, System

#: 1 in the last parameter of a block's system lets u move; 0 lets y settle alone.
_SWITCH = sympy.Symbol("switch")


@dataclass(frozen=True, eq=False)
class Block:
    """One irreducible block. Its `linear` system has the states y, then u."""

    background: tuple[int, ...]  # the positions in the model of the states y that matter to it
    linear: System

    @property
    def size(self) -> int:
        return len(self.linear.x) - len(self.background)

    @cached_property
    def growth_rate(self) -> Expr:
        """The drift of ln|u|, by Ito's formula. Its long-run mean is the exponent (Khasminskii's formula)."""
        start = len(self.background)
        u, drift, rows = self.linear.x[start:], self.linear.drift[start:], self.linear.diffusion[start:]
        square = sympy.Add(*(part**2 for part in u))
        terms = [sympy.Add(*(part * rate for part, rate in zip(u, drift, strict=True))) / square]
        for noise in sorted({noise for row in rows for noise in row}):
            moved = [(part, row[noise]) for part, row in zip(u, rows, strict=True) if noise in row]
            terms.append(sympy.Add(*(g**2 for _, g in moved)) / square / 2)
            terms.append(-((sympy.Add(*(part * g for part, g in moved)) / square) ** 2))
        return sympy.Add(*terms)

    @cached_property
    def projected(self) -> System:
        """y, the direction of u, and the integral of the growth rate."""
        system, start = self.linear, len(self.background)
        total = len(system.x)
        return System(
            (*system.states, "the logarithm of the infected"),
            (*system.x, sympy.Symbol("growth")),
            (*system.p, _SWITCH),
            (*system.drift[:start], *(_SWITCH * rate for rate in system.drift[start:]), self.growth_rate),
            (
                *system.diffusion[:start],
                *({noise: _SWITCH * g for noise, g in row.items()} for row in system.diffusion[start:]),
                {},
            ),
            system.noises,
            system.signed | {total},
            tuple(range(start, total)),
        )

    @cached_property
    def has_linear_noise(self) -> bool:
        """Whether the noise on each state of y is proportional to it, or affine if the state is signed."""
        system, y = self.linear, self.linear.x[: len(self.background)]
        return all(
            is_affine(g, y) and (state in system.signed or vanishes(g.xreplace({y[state]: ZERO})))
            for state, row in enumerate(system.diffusion[: len(y)])
            for g in row.values()
        )

    @cached_property
    def is_linear_in_background(self) -> bool:
        """Whether the growth rate is affine in y and the mean of y follows the ODE, so that the mean rate is exact."""
        system, start = self.linear, len(self.background)
        y = system.x[:start]
        return (
            self.size == 1
            and is_affine(self.growth_rate.xreplace({system.x[start]: sympy.S.One}), y)
            and all(is_affine(rate, y) for rate in system.drift[:start])
            and self.has_linear_noise
        )


@cache
def blocks(model: SymbolicModel, empty: frozenset[int], time: float | None) -> list[Block]:
    """The blocks, given the uninfected states that are `empty` at the disease-free state, and a `time` to freeze."""
    system, infected = model.system, model.infected
    frozen = {} if time is None else {TIME: sympy.Float(time)}
    # Each state's coefficients, with the drift under the key -1.
    rows = [
        {key: part.xreplace(frozen) for key, part in {-1: rate, **noises}.items()}
        for rate, noises in zip(system.drift, system.diffusion, strict=True)
    ]
    zero = _zero_states(system, rows, infected, empty)
    u = {k: sympy.Symbol(f"u{k}") for k in infected}
    direction = {system.x[k]: u[k] for k in infected}
    for k, row in enumerate(rows):
        if k in infected and not all(vanishes(g.xreplace(zero)) for key, g in row.items() if key >= 0):
            raise UndefinedError(f"the noise moves {system.states[k]} away from zero, so no path stays disease-free")
        rows[k] = {key: (along(part, direction) if k in infected else part).xreplace(zero) for key, part in row.items()}
        if k in infected and not all(map(is_defined, rows[k].values())):
            raise UndefinedError(
                f"the equation of {system.states[k]} has no derivative at zero infection, as with square-root noise, "
                "so there is no exponential rate: such paths reach zero in finite time"
            )
    position = {symbol: k for k, symbol in enumerate(system.x)} | {symbol: k for k, symbol in u.items()}
    uses = {
        k: {position[symbol] for part in row.values() for symbol in part.free_symbols if symbol in position}
        for k, row in enumerate(rows)
    }
    found = []
    for members in components({k: uses[k] & set(infected) for k in infected}):
        outside = {u[k]: ZERO for k in infected if k not in members}
        own = {k: {key: part.xreplace(outside) for key, part in rows[k].items()} for k in members}
        needed = {position.get(symbol) for row in own.values() for part in row.values() for symbol in part.free_symbols}
        background = sorted(reachable(uses, (k for k in needed if k is not None and k not in infected)))
        found.append(_block(system, {k: rows[k] for k in background} | own, tuple(background), u))
    return found


def _zero_states(
    system: System, rows: list[dict[int, Expr]], infected: tuple[int, ...], empty: frozenset[int]
) -> dict[Expr, Expr]:
    """The infected states and those, such as the recovered, that stay at zero without them."""
    while True:
        zero = {system.x[k]: ZERO for k in (*infected, *empty)}
        staying = frozenset(k for k in empty if all(vanishes(part.xreplace(zero)) for part in rows[k].values()))
        if staying == empty:
            return zero
        empty = staying


def _block(system: System, rows: dict[int, dict[int, Expr]], background: tuple[int, ...], u: dict[int, Expr]) -> Block:
    noises = sorted({key for row in rows.values() for key, g in row.items() if key >= 0 and not vanishes(g)})
    linear = System(
        tuple(system.states[k] for k in rows),
        tuple(u.get(k, system.x[k]) for k in rows),
        system.p,
        tuple(row[-1] for row in rows.values()),
        tuple(
            {noises.index(key): g for key, g in row.items() if key >= 0 and not vanishes(g)} for row in rows.values()
        ),
        tuple(system.noises[noise] for noise in noises),
        frozenset(place for place, k in enumerate(rows) if k in u or k in system.signed),
    )
    return Block(background, linear)
