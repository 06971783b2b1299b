"""Which moments a subsystem's stationary laws have, from Lyapunov functions of the form (w·x)^q.

With L the generator, L (w·x)^q < 0 far out bounds the long-run mean of (w·x)^q (Khasminskii 2012, chapter 3). For
dS = (A - mu S) dt + sigma S dB that holds below q = 1 + 2 mu / sigma², the index of its inverse gamma law.
"""

import itertools
import math
from collections.abc import Callable, Iterable
from functools import lru_cache

import numpy as np

from epirepro.analysis.stationary.subsystem import Subsystem
from epirepro.numerics.probes import PROBE_POINTS
from epirepro.numerics.tolerances import LAST_DIGITS, NEGLIGIBLE, RANK, SOLVED, TINY

#: A tail index beyond this is as good as infinite here.
LIGHT = 16.0
#: Far points are this many times the base. Only the fastest terms are left there, and a slow one is not yet rounded
#: away beside mass action.
_FAR = 1e8
#: A moment is asked for at this multiple of its order. A mean alone is not enough: noise that grows faster than its
#: state has one, and yet the mean of L x is not zero.
_JUST_BEYOND = 1 + 1e-6
#: A moment of this order is enough for a stationary law to exist.
_LOWEST_ORDER = 1e-3
#: Beside a state that is huge alone, the others are at this share of their size.
_NEARLY_EMPTY = 1e-9
#: A tail index is bisected this many times, or fewer where each trial is a linear program.
_BISECTIONS, _COSTLY_BISECTIONS = 24, 9
#: A signed state is far out at this multiple of its size.
_FAR_SIGNED = 30


def has_moment(subsystem: Subsystem, order: float, states: Iterable[int] | None = None) -> bool:
    """Whether these states are shown to have stationary moments up to a little beyond this order, which is at least 1.

    A power of the total is tried as a Lyapunov function first, and then weighted totals, which cost more.
    """
    far, wanted = _far_field(subsystem), frozenset(subsystem.states if states is None else states)
    if far is None or order >= LIGHT:
        return False
    if not wanted & set(far.free) or far.growth_of_total(order * _JUST_BEYOND) < 0:
        return True
    return len(subsystem.unsigned) > 1 and far.has_weights(order * _JUST_BEYOND, wanted)


def tail_index(subsystem: Subsystem, states: Iterable[int] | None = None) -> float:
    """A power, at most LIGHT, below which these states have every moment; 0 if not even a mean is certain.

    It takes a dozen linear programs where `has_moment` takes one.
    """
    far, wanted = _far_field(subsystem), frozenset(subsystem.states if states is None else states)
    if far is None:
        return 0.0
    if not wanted & set(far.free):
        return LIGHT
    index = _highest_power(lambda power: far.growth_of_total(power) < 0, _JUST_BEYOND, _BISECTIONS)
    if index >= LIGHT or len(subsystem.unsigned) == 1:
        return index
    lowest = max(index, _JUST_BEYOND)
    return max(index, _highest_power(lambda power: far.has_weights(power, wanted), lowest, _COSTLY_BISECTIONS))


def is_tight(subsystem: Subsystem) -> bool:
    """Whether its paths are shown not to drift off to infinity, so that their time averages tend to stationary laws."""
    far = _far_field(subsystem)
    return far is not None and (far.growth_of_total(_LOWEST_ORDER) < 0 or has_moment(subsystem, 1))


@lru_cache(maxsize=64)
def _far_field(subsystem: Subsystem) -> "FarField | None":
    """The equations far out; None unless the signed states are like normal ones, since it says nothing of those."""
    return FarField(subsystem) if _signed_are_normal(subsystem) else None


def _highest_power(is_finite: Callable[[float], bool], low: float, bisections: int) -> float:
    """The highest power from `low` to LIGHT that has a moment, by geometric bisection; 0 if `low` has none."""
    if is_finite(LIGHT):
        return LIGHT
    if not is_finite(low):
        return 0.0
    high = LIGHT
    for _ in range(bisections):
        middle = math.sqrt(low * high)
        low, high = (middle, high) if is_finite(middle) else (low, middle)
    return low


class FarField:
    """The equations at points where one, two or all of the states that no wall or total bounds are huge."""

    def __init__(self, subsystem: Subsystem) -> None:
        """Find the `free` states, which nothing bounds, and take each regime's drift and noise at the far points."""
        self._subsystem, self._coefficients, self._rows = subsystem, subsystem.coefficients, subsystem.unsigned
        totals = subsystem.region.conserved_with_noise
        held = (subsystem.region.walls_with_noise[0] > 0).any(axis=0) | (np.abs(totals) > RANK).any(axis=0)
        self.free = [k for k in subsystem.unsigned if not held[k]]
        x = self._far_points()
        #: Whether one state is huge at each point, and the others nearly empty.
        self._is_alone = np.tile(np.arange(x.shape[1]) < len(self.free), len(subsystem.times))
        self._x, self._t = np.tile(x, len(subsystem.times)), np.repeat(subsystem.times, x.shape[1])
        self._flows = [self._coefficients.flow(self._t, self._x, regime)[self._rows] for regime in subsystem.regimes]
        self._noises = [
            self._coefficients.noise(self._t, self._x, regime)[:, self._rows] for regime in subsystem.regimes
        ]

    def _far_points(self) -> np.ndarray:
        """Random points at which one of the free states, two or all of them are huge.

        Each state is huge alone at three points, at the first of which the others are nearly empty. Pairs are tried
        among the first dozen states only.
        """
        free = self.free
        alone = [[k] for k in free]
        pairs = [list(pair) for pair in itertools.combinations(free[:12], 2)]
        groups = [*alone, *alone, *alone, *pairs, free, free]
        x = self._subsystem.points(len(groups))
        x[free, : len(free)] *= _NEARLY_EMPTY
        for column, group in enumerate(groups if free else []):
            x[group, column] *= _FAR * self._subsystem.size / x[group, column].max()
        return x

    def growth_of_total(self, power: float) -> float:
        """A bound on the rate at which the mean of the total, to this power, grows far out; infinite if there is none.

        Noise that only moves people between states drops out of the total. With regimes the bound is the top
        eigenvalue of the generator plus each regime's own rate (Bardet, Guérin and Malrieu 2010).
        """
        if not self.free:
            return -math.inf
        regimes, total, rates = self._subsystem.regimes, self._x[self._rows].sum(axis=0), []

        def jumped(sizes: np.ndarray) -> np.ndarray:
            return _change_of_power(sizes[..., self._rows, :].sum(axis=-2, keepdims=True) / total, power)

        for regime, flow, noise in zip(regimes, self._flows, self._noises, strict=True):
            drift = flow.sum(axis=0) + LAST_DIGITS * np.abs(flow).sum(axis=0)  # rounding must not pass for a pull
            variance = (noise.sum(axis=1) ** 2).sum(axis=1) / total**2
            jumps = self._coefficients.over_jumps(self._t, self._x, regime, jumped)
            rates.append(np.max(power * drift / total + power * (power - 1) * variance / 2 + jumps))
        if not np.isfinite(rates).all():
            return math.inf
        if len(regimes) == 1:
            return float(rates[0])
        generator = self._coefficients.generator[np.ix_(regimes, regimes)]
        return float(np.linalg.eigvals(generator + np.diag(rates)).real.max())

    def has_weights(self, power: float, needed: frozenset[int]) -> bool:
        """Whether some weights w, at least 1 on the `needed` states, make L (w·x)^power negative in every regime.

        Jensen's inequality bounds the noise and the jumps state by state, which makes the condition linear in w.
        """
        from scipy.optimize import milp  # slow to import, and one state needs none

        x, columns = self._x[self._rows], []
        padded = x + NEGLIGIBLE * x.sum(axis=0)  # so that a jump of a fixed size is small beside every state

        def jumped(sizes: np.ndarray) -> np.ndarray:
            return np.asarray(padded * _change_of_power(sizes[..., self._rows, :] / padded, power) / power)

        for regime, flow, noise in zip(self._subsystem.regimes, self._flows, self._noises, strict=True):
            # L (w·x)^power is at most a positive factor times w·rates, at each point.
            spread = (noise**2).sum(axis=2).T / x / 2
            rates = flow + (power - 1) * spread + self._coefficients.over_jumps(self._t, self._x, regime, jumped)
            # A state that is huge alone must be pulled back strictly.
            margin = NEGLIGIBLE * self._is_alone * x / x.max(axis=0)
            columns.append(rates / (np.abs(rates).max(axis=0) + TINY) + margin)
        rates = np.hstack(columns)
        if not np.isfinite(rates).all():
            return False
        # The weights are bounded, and the rates scaled up, so that the solver's own tolerance cannot hide a sign.
        least = [float(k in needed and k in self.free) for k in self._rows]
        # Only feasibility counts. Growth that is zero to rounding passes, except where the margin forbids it.
        # With no whole numbers this is the solver of `linprog`, in a third of its time.
        found = milp(np.ones(len(rates)), bounds=(least, 1e6), constraints=((rates.T - SOLVED) * 1e3, -np.inf, 0))
        return bool(found.status == 0)


def _change_of_power(shares: np.ndarray, power: float) -> np.ndarray:
    """|1 + share|^power - 1, without the rounding that would keep an adaptive quadrature from ever settling."""
    with np.errstate(all="ignore"):
        return np.asarray(np.expm1(power * np.log1p(np.where(shares < -1, -2 - shares, shares))))


def _signed_are_normal(subsystem: Subsystem) -> bool:
    """Whether each signed state has additive shocks, and is pulled back from far out on either side."""
    x, sides = subsystem.points(PROBE_POINTS), np.resize([1, -1], PROBE_POINTS)
    for k in subsystem.signed:
        far, row = x.copy(), subsystem.states.index(k)
        far[k] += _FAR_SIGNED * (1 + abs(subsystem.base[k])) * sides
        if not np.allclose(subsystem.shocks(far)[:, row], subsystem.shocks(x)[:, row]):
            return False
        if not all((subsystem.drift(far, when)[row] * sides < 0).all() for when in subsystem.times_and_regimes):
            return False
    return True
