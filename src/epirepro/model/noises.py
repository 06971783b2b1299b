"""What kind each noise is, which decides how a scheme takes it."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache

import numpy as np
import sympy

from epirepro.model.algebra import ZERO, Cbrt, Expr, Floor, Step, directional_derivative
from epirepro.model.field import Field
from epirepro.model.system import System
from epirepro.numerics.tolerances import SOLVED


@dataclass(frozen=True)
class NoiseKinds:
    #: Proportional to its state or additive, with coefficients that no noise moves.
    plain: frozenset[int]
    #: Without a bounded derivative, as a square root at zero.
    rough: frozenset[int]
    #: Any other.
    smooth: frozenset[int]


@cache
def kinds_of(system: System) -> NoiseKinds:
    """Sort the system's noises into plain, rough and smooth ones, by the form of their coefficients."""
    x, rows = system.x, system.diffusion
    unsigned = {x[k] for k in range(len(x)) if k not in system.signed}
    every = {noise for row in rows for noise in row}
    rough = {noise for row in rows for noise, g in row.items() if is_rough(g, set(x), unsigned)}
    smooth = _not_plain(system, rough)
    # A plain noise that moves what a smooth one depends on, or the reverse, would not commute with it.
    while more := _interfering(system, smooth) - rough - smooth:
        smooth |= more
    return NoiseKinds(frozenset(every - rough - smooth), frozenset(rough), frozenset(smooth))


def _not_plain(system: System, rough: set[int]) -> set[int]:
    """The noises of each state whose noises are neither all additive nor all proportional to it.

    The `rough` ones, such as square roots, are left aside. A coefficient may depend on states that have no noise.
    """
    noisy, found = {x for x, row in zip(system.x, system.diffusion, strict=True) if row}, set[int]()
    for x, row in zip(system.x, system.diffusion, strict=True):
        own = {noise: g for noise, g in row.items() if noise not in rough}
        is_additive = not any(g.free_symbols & noisy for g in own.values())
        is_proportional = not any(per_head(g, x).free_symbols & noisy for g in own.values())
        if not (is_additive or is_proportional):
            found |= own.keys()
    return found


def _interfering(system: System, noises: set[int]) -> set[int]:
    """The noises of the states that these noises move or depend on."""
    touched = set()
    for x, row in zip(system.x, system.diffusion, strict=True):
        for noise in noises & row.keys():
            touched |= {x} | row[noise].free_symbols
    return {noise for x, row in zip(system.x, system.diffusion, strict=True) if x in touched for noise in row}


def per_head(coefficient: Expr, state: Expr) -> Expr:
    return sympy.Add(*(term / state for term in sympy.Add.make_args(coefficient)))


def is_rough(g: Expr, states: set[Expr], unsigned: set[Expr]) -> bool:
    """Whether a noise's coefficient may lack a bounded derivative in the states, to judge by its form.

    A root or a symbolic power has none where an unsigned state is zero. A step, a floor or a cube root of any state
    has none somewhere.
    """
    for power in g.atoms(sympy.Pow):
        is_root = not power.exp.is_Integer and not (power.exp.is_Number and power.exp >= 1)
        if is_root and power.base.free_symbols & unsigned:
            return True
    return any(node.free_symbols & states for node in g.atoms(Step, Floor, Cbrt))


def stratonovich_drift(system: System, noises: Iterable[int]) -> list[Expr]:
    """The drift with these noises read in Stratonovich's sense: f - 1/2 sum_j (g_j · grad) g_j."""
    terms = [[rate] for rate in system.drift]
    for noise in sorted(noises):
        field = {symbol: row[noise] for symbol, row in zip(system.x, system.diffusion, strict=True) if noise in row}
        for own, row in zip(terms, system.diffusion, strict=True):
            own.append(-directional_derivative(row.get(noise, ZERO), field) / 2)
    return [sympy.Add(*own) for own in terms]


def state_that_does_not_commute(system: System, noises: Iterable[int], p: np.ndarray, scale: float) -> int | None:
    """A state in whose equation these noises do not commute. All pairs do exactly when two random mixtures do."""
    random, chosen, size = np.random.default_rng(0), set(noises), len(system.x)
    first, second = (
        Field(
            [sympy.Add(*(weights[j] * g for j, g in row.items() if j in chosen)) for row in system.diffusion],
            system.x,
            system.p,
        )
        for weights in random.uniform(0.5, 2, (2, len(system.noises))).tolist()
    )
    # The Lie bracket of the two mixtures must vanish at arbitrary times and states.
    for t in random.uniform(0, 1000, 16):
        x = scale * random.uniform(0.05, 1, size) / size
        one, other = first.jacobian(t, x, p) * second(t, x, p), second.jacobian(t, x, p) * first(t, x, p)
        differs = np.abs((one - other).sum(axis=1)) > SOLVED * (np.abs(one) + np.abs(other)).sum(axis=1)
        if differs.any():
            return int(np.argmax(differs))
    return None
