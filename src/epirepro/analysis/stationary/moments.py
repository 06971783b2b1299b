"""Which moments a stationary law has, and the means that the equations fix.

With L the generator, the mean of L phi is zero under a stationary law, for each phi that grows slowly enough.
"""

import itertools
import math
from collections.abc import Iterable

import numpy as np

from epirepro.analysis.stationary.subsystem import IDENTICAL, Observable, Subsystem

#: A tail index beyond this is as good as infinite here.
LIGHT = 16.0
#: Far points are this many times the base, where only the terms that grow fastest are left.
_FAR = 1e12
#: A mean alone is not enough: noise that grows faster than its state has one, and yet the mean of L x is not zero.
_LEAST = 1 + 1e-6
_MOST_FOR_PRODUCTS = 8


def tail_index(part: Subsystem, states: Iterable[int] | None = None) -> float:
    """A power q, at most LIGHT, below which these states have every moment; 0 if not even a mean is certain.

    For weights w >= 0, L (w·x)^q is negative far out if w·f + (q - 1) |w·g|² / (2 w·x) is. For
    dS = (A - mu S) dt + sigma S dB that gives 1 + 2 mu / sigma², the index of its inverse gamma law.
    """
    if not _signed_are_normal(part):
        return 0.0
    totals = part.region.conserved_with_noise
    held = (part.region.walls_with_noise[0] > 0).any(axis=0) | (np.abs(totals) > 1e-9).any(axis=0)
    free = [k for k in part.unsigned if not held[k]]
    needed = np.isin(part.unsigned, list(set(free) & set(free if states is None else states)))
    if not needed.any():
        return LIGHT
    x, rows = _far_points(part, free), [part.states.index(k) for k in part.unsigned]
    drift, noise, x = part.drift(x)[rows], part.noise(x)[:, rows], x[part.unsigned]
    if not (np.isfinite(drift).all() and np.isfinite(noise).all()):
        return 0.0
    # With equal weights, noise that only moves people between states drops out.
    pull, shaking = -drift.sum(axis=0) * x.sum(axis=0), (noise.sum(axis=1) ** 2).sum(axis=1)
    pulls = (-drift.sum(axis=0) > 1e-14 * np.abs(drift).sum(axis=0)).all()
    index = 1 + 2 / max(float((shaking / pull).max()), 2 / (LIGHT - 1)) if pulls else 0.0
    if index >= LIGHT or len(rows) == 1:
        return index * (index >= _LEAST)
    spread = (noise**2).sum(axis=2).T / x / 2  # by Cauchy and Schwarz, which makes the condition linear in w

    def has_moment(power: float) -> bool:
        return _has_weights(drift + (power - 1) * spread, x * (np.arange(x.shape[1]) < len(free)), needed)

    if has_moment(LIGHT):
        return LIGHT
    if index < _LEAST and not has_moment(_LEAST):
        return 0.0
    low, high = max(index, _LEAST), LIGHT
    for _ in range(9):
        middle = math.sqrt(low * high)
        low, high = (middle, high) if has_moment(middle) else (low, middle)
    return low


def _has_weights(rates: np.ndarray, strict: np.ndarray, needed: np.ndarray) -> bool:
    """Whether weights, at least 1 where `needed`, make each column of `rates` negative, by a margin along `strict`."""
    from scipy.optimize import linprog  # slow to import, and one state needs none

    rates = rates / (np.abs(rates).max(axis=0) + 1e-300) + 1e-6 * strict / (strict.max(axis=0) + 1e-300)
    bounds = [(float(is_needed), 1e6) for is_needed in needed]
    return bool(
        linprog(np.ones(len(rates)), (rates.T - 1e-9) * 1e3, np.zeros(rates.shape[1]), bounds=bounds).status == 0
    )


def _far_points(part: Subsystem, free: list[int]) -> np.ndarray:
    """Points at which one, two or all of the unbounded states are huge. In the first, the others are nearly empty."""
    alone = [[k] for k in free]
    groups = [*alone, *alone, *alone, *map(list, itertools.combinations(free[:12], 2)), free, free]
    x = part.points(len(groups))
    x[free, : len(free)] *= 1e-9
    for column, group in enumerate(groups):
        x[group, column] *= _FAR * (np.abs(part.base).max() or 1.0) / x[group, column].max()
    return x


def _signed_are_normal(part: Subsystem) -> bool:
    """Whether each signed state has additive noise, and is pulled back at least in proportion."""
    x = part.points(8)
    for k in set(part.states) - set(part.unsigned):
        far, row = x.copy(), part.states.index(k)
        far[k] += (30 + 30 * abs(part.base[k])) * np.tile([1, -1], 4)
        if not np.allclose(part.noise(far)[:, row], part.noise(x)[:, row]):
            return False
        if not (part.drift(far)[row] * np.tile([1, -1], 4) < 0).all():
            return False
    return True


def exact_mean(part: Subsystem, observable: Observable, persisting: Iterable[int] = ()) -> float | None:
    """The mean under every stationary law with the `persisting` states positive, if the equations fix it.

    They do if the observable is a constant plus a sum of L phi, for phi among the states, their logarithms and, given
    a variance, their products. The sum is found at random points and checked at others, further out.
    """
    x = np.hstack([part.points(count := 120 + 4 * len(part.states), 1.0), part.points(count, 3.0, seed=1)])
    with np.errstate(all="ignore"):
        values = np.broadcast_to(observable(x), 2 * count)
    drift, noise, own = part.drift(x), part.noise(x), x[part.states]
    if not all(np.isfinite(array).all() for array in (values, drift, noise)) or can_go_negative(part):
        return None
    logs = [part.states.index(k) for k in part.unsigned if k in persisting or is_refilled(part, k)]
    terms = [*drift, *(drift[k] / own[k] - (noise[:, k] ** 2).sum(axis=1) / own[k] ** 2 / 2 for k in logs)]
    pairs = itertools.combinations_with_replacement(range(len(own) * (len(own) <= _MOST_FOR_PRODUCTS)), 2)
    products = [own[k] * drift[j] + own[j] * drift[k] + (noise[:, k] * noise[:, j]).sum(axis=1) for k, j in pairs]
    for basis, needed in ((terms[len(own) :], 0), (terms, 1), (terms + products, 2)):
        mean = _constant_part(values, np.reshape(basis, (-1, 2 * count)), count)
        if mean is not None:
            return mean if not needed or tail_index(part) > needed else None
    return None


def _constant_part(values: np.ndarray, basis: np.ndarray, count: int) -> float | None:
    basis = np.vstack([np.ones(len(values)), basis])
    basis = basis / (np.abs(basis[:, :count]).max(axis=1, keepdims=True) + 1e-300)
    # If 1 is itself such a sum, there is no such stationary law, as when two strains exclude each other.
    if len(basis) > 1 and _fitted(basis[0], basis[1:], count) is not None:
        return None
    weights = _fitted(values, basis, count)
    return None if weights is None else float(weights[0] * (abs(weights[0]) > 1e-13 * np.abs(values[:count]).max()))


def _fitted(values: np.ndarray, basis: np.ndarray, count: int) -> np.ndarray | None:
    weights = np.linalg.lstsq(basis[:, :count].T, values[:count], rcond=1e-12)[0]
    size = np.abs(values) + np.abs(values[:count]).max()
    return weights if (np.abs(weights @ basis - values) <= 30 * IDENTICAL * size).all() else None


def _emptied(part: Subsystem, state: int) -> np.ndarray:
    x = part.points(6)
    x[state] = 0
    return x


def is_refilled(part: Subsystem, state: int) -> bool:
    return bool((part.drift(_emptied(part, state))[part.states.index(state)] > 0).all())


def can_go_negative(part: Subsystem) -> bool:
    """Then the boundary rule is part of the process, and the generator alone does not describe it."""
    for k in part.unsigned:
        x, row = _emptied(part, k), part.states.index(k)
        if part.noise(x)[:, row].any() or (part.drift(x)[row] < 0).any():
            return True
    return False
