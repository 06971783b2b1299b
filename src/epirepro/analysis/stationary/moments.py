"""The stationary means that the equations fix.

With L the generator, the mean of L phi is zero under a stationary law, for each phi that grows slowly enough.
"""

import itertools
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np

from epirepro.analysis.stationary.subsystem import StateFunction, Subsystem
from epirepro.analysis.stationary.tails import has_moment
from epirepro.methods import Feature
from epirepro.numerics.tolerances import IDENTICAL, LAST_DIGITS, ROUNDING, TINY

#: With more states than this, their products are too many to try.
MOST_FOR_PRODUCTS = 8
#: A fit takes two points for each function, and this many more.
_SPARE_POINTS = 40


@dataclass(frozen=True)
class Generated:
    """Functions phi (function, point), and L phi within one regime."""

    values: np.ndarray
    drifts: np.ndarray


def logarithms(subsystem: Subsystem, t: Any, x: np.ndarray, regime: int, states: list[int]) -> Generated:
    """The constant 1, and the logarithm of each of these states."""
    drifts = subsystem.coefficients.log_drift(t, x, regime, np.eye(len(x))[states])
    ones = np.ones((1, x.shape[1]))
    return Generated(np.vstack([ones, np.log(x[states])]), np.vstack([0 * ones, drifts]))


def first_powers(subsystem: Subsystem, t: Any, x: np.ndarray, regime: int) -> Generated:
    return Generated(x[subsystem.states], subsystem.coefficients.mean_drift(t, x, regime)[subsystem.states])


def products(subsystem: Subsystem, t: Any, x: np.ndarray, regime: int, centre: np.ndarray) -> Generated:
    """The product of each pair of states, measured from the `centre`.

    By Ito's formula, L of it has each state times the other's drift, and their covariance from noise and jumps.
    """
    pairs = list(itertools.combinations_with_replacement(subsystem.states, 2))
    one, other = np.array(pairs, int).reshape(-1, 2).T
    own, drift = x - centre[:, None], subsystem.coefficients.mean_drift(t, x, regime)
    noise = subsystem.coefficients.noise(t, x, regime)
    covariances = (noise[:, one] * noise[:, other]).sum(axis=2).T
    covariances += subsystem.coefficients.over_jumps(
        t, x, regime, lambda sizes: sizes[..., one, :] * sizes[..., other, :]
    )
    return Generated(own[one] * own[other], own[one] * drift[other] + own[other] * drift[one] + covariances)


def generator_terms(subsystem: Subsystem, functions: list[Generated], regimes: list[int]) -> np.ndarray:
    """L of each function times the indicator of each regime, at the points of all the regimes in turn.

    `functions` holds the same functions for each of the `regimes`.
    """
    if len(regimes) == 1:
        return functions[0].drifts
    generator, terms = subsystem.coefficients.generator, []
    for own in regimes:
        pairs = zip(functions, regimes, strict=True)
        terms.append(np.hstack([(now == own) * phi.drifts + generator[now, own] * phi.values for phi, now in pairs]))
    return np.vstack(terms)


def exact_mean(
    subsystem: Subsystem, function: StateFunction, persisting: Iterable[int] = (), by_regime: bool = False
) -> float | None:
    """The mean under every stationary law with the `persisting` states positive, if the equations fix it.

    They do if the function is a constant plus a sum of L phi, for phi among the states, their logarithms and, given
    a variance, their products, in any regime. The sum is found at random points and checked at others, further out.
    `by_regime` says that the function itself depends on the regime.
    """
    # The generator does not cover delays or forcing, and the boundary rule would add to the mean of L phi.
    if subsystem.features not in Feature.RANDOM or subsystem.can_go_negative:
        return None
    regimes = subsystem.coefficients.recurrent if by_regime else subsystem.regimes
    size = len(subsystem.states)
    count = _SPARE_POINTS + 4 * size + (size * (size + 1) if size <= MOST_FOR_PRODUCTS else 0)
    x = np.hstack([subsystem.points(count, 1.0), subsystem.points(count, 3.0, seed=1)])
    is_near = np.tile(np.arange(2 * count) < count, len(regimes))

    # The families are added in the order of the moments that they need: none, the first and the second.
    logs = [k for k in subsystem.unsigned if k in persisting or subsystem.is_refilled(k)]
    families = [lambda regime: logarithms(subsystem, subsystem.time, x, regime, logs)]
    families.append(lambda regime: first_powers(subsystem, subsystem.time, x, regime))
    if len(subsystem.states) <= MOST_FOR_PRODUCTS:
        families.append(lambda regime: products(subsystem, subsystem.time, x, regime, np.zeros(len(x))))
    with np.errstate(all="ignore"):
        values = np.concatenate([np.broadcast_to(function(x, regime), 2 * count) for regime in regimes])
        basis = np.empty((0, len(values)))
        for power, family in enumerate(families):
            basis = np.vstack([basis, generator_terms(subsystem, list(map(family, regimes)), regimes)])
            if not (np.isfinite(values).all() and np.isfinite(basis).all()):
                return None
            mean = _constant_part(values, basis[basis.any(axis=1)], is_near)
            if mean is not None:
                return mean if not power or has_moment(subsystem, power) else None
    return None


def _constant_part(values: np.ndarray, basis: np.ndarray, is_near: np.ndarray) -> float | None:
    """The c in values = c + a combination of the basis, or None if the values have no such form.

    The basis holds functions whose stationary mean is zero, so c is the stationary mean of the values.
    """
    basis = np.vstack([np.ones(len(values)), basis])
    basis = basis / (np.abs(basis[:, is_near]).max(axis=1, keepdims=True) + TINY)
    # If 1 is itself such a sum, there is no such stationary law, as when two strains exclude each other.
    if len(basis) > 1 and fitted_weights(basis[0], basis[1:], is_near) is not None:
        return None
    weights = fitted_weights(values, basis, is_near)
    if weights is None:
        return None
    return float(weights[0]) if abs(weights[0]) > 10 * LAST_DIGITS * np.abs(values[is_near]).max() else 0.0


def fitted_weights(values: np.ndarray, basis: np.ndarray, is_near: np.ndarray) -> np.ndarray | None:
    """The weights that make the values a sum of the rows of `basis`, fitted at the near points and checked at all."""
    weights = np.linalg.lstsq(basis[:, is_near].T, values[is_near], rcond=ROUNDING)[0]
    size = np.abs(values) + np.abs(values[is_near]).max()
    return weights if (np.abs(weights @ basis - values) <= 30 * IDENTICAL * size).all() else None
