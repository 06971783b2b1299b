"""The roots of det(A + sum_l B_l exp(-z tau_l) - z) = 0, a delay equation's counterpart of eigenvalues."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.polynomial import chebyshev

from epirepro.model.system import System
from epirepro.numerics.graph import components
from epirepro.numerics.tolerances import LAST_DIGITS, ROUNDING, TINY

#: The largest matrix whose eigenvalues are sought; it takes about a second.
_LARGEST = 900
#: Chebyshev points beyond those that the fastest possible unstable root needs.
_SPARE_POINTS = 20
#: The finest relative tolerance that `brentq` takes.
_BRENT_TOLERANCE = 1e-15
#: An eigenvalue of the collocation is a true root if Newton's method moves it by less than this share.
_SAME_ROOT = 1e-4
#: Collocation resolves exp(z t) over the delay with a little over half a point for each unit of |z| tau.
_POINTS_A_RADIAN = 0.6
#: A root is polished by at most this many steps.
_NEWTON_STEPS = 40
#: A rate times a delay is kept above this, so that exp(-z tau) does not overflow.
_LOWEST_EXPONENT = -600


@dataclass(frozen=True)
class Linear:
    """x' = now x + sum_l delayed[l] x(t - delays[l])."""

    now: np.ndarray
    delayed: np.ndarray
    delays: np.ndarray

    @classmethod
    def of(cls, equations: System, t: float, x: np.ndarray, p: np.ndarray, regime: int = 0) -> "Linear":
        """The equations linearised where they rest at x."""
        slopes = equations.drift_field.jacobian(t, equations.with_past(x), equations.with_regime(p, regime))
        delays, which = np.unique(equations.delays(p), return_inverse=True)
        delayed = np.zeros((len(delays), len(x), len(x)))
        for column, lag, delay in zip(slopes[:, len(x) :].T, equations.lags, which, strict=True):
            delayed[delay, :, lag.state] += column
        return cls(slopes[:, : len(x)], delayed, delays)

    def among(self, states: list[int]) -> "Linear":
        """The equations of these states alone, without the delays that no longer act."""
        delayed = self.delayed[:, states][:, :, states]
        acting = delayed.any(axis=(1, 2))
        return Linear(self.now[np.ix_(states, states)], delayed[acting], self.delays[acting])

    def has_same_rates(self, other: "Linear") -> bool:
        return np.array_equal(self.now, other.now) and np.array_equal(self.delayed, other.delayed)

    @property
    def sizes(self) -> np.ndarray:
        return np.asarray(np.abs(self.now) + np.abs(self.delayed).sum(axis=0))

    @property
    def is_cooperative(self) -> bool:
        """Whether no state holds back another, now or from the past. Then the rightmost root is real."""
        across = self.now - np.diag(np.diag(self.now))
        return bool((np.concatenate([across[None], self.delayed]) >= -ROUNDING * self.sizes).all())

    def roots(self) -> np.ndarray:
        """The rightmost roots of each group of states that act on each other; NaN if they cannot be had."""
        if not np.isfinite(self.sizes).all():
            return np.full(len(self.now), np.nan)
        groups = components({k: np.flatnonzero(row).tolist() for k, row in enumerate(self.sizes)})
        parts = [self.among(list(group)) for group in groups]
        found = [part._rightmost() if len(part.delays) else np.linalg.eigvals(part.now) for part in parts]
        return np.concatenate([np.empty(0), *found])

    def growth_rate(self) -> float:
        """The largest real part of a root of the characteristic equation.

        In a cooperative system with delays that root is real. It is the z that equals the top eigenvalue of A + sum of
        B exp(-z delay), and is found by bracketing.
        """
        if not (len(self.delays) and self.is_cooperative):
            return float(self.roots().real.max())
        from scipy.optimize import brentq  # slow to import

        def excess(rate: float) -> float:
            return float(np.linalg.eigvals(self._at(rate)).real.max() - rate)

        # The rate lies between 0 and that without the delays.
        bound = max(excess(0.0), _LOWEST_EXPONENT / self.delays.max())
        if excess(bound) * bound >= 0:  # it is the root to rounding, or the root lies below the lowest that is sought
            return bound
        return float(brentq(excess, *sorted((0.0, bound)), xtol=TINY, rtol=_BRENT_TOLERANCE))

    def _at(self, z: complex) -> np.ndarray:
        return np.asarray(self.now + np.tensordot(np.exp(-z * self.delays), self.delayed, 1))

    def _rightmost(self) -> np.ndarray:
        """The rightmost roots: eigenvalues of the collocation matrix that Newton's method confirms. NaN if none is."""
        size, longest = len(self.now), self.delays.max()
        matrix = self._collocation_matrix()
        if matrix is None:
            return np.full(size, np.nan)
        guesses = np.linalg.eigvals(matrix)
        # Only the rightmost are polished: a pair for each state, and a few to spare.
        guesses = guesses[np.argsort(-guesses.real)][: 2 * size + 6].astype(complex)
        roots = np.array([self._polished(guess) for guess in guesses])
        true = np.abs(roots - guesses) <= _SAME_ROOT * (np.abs(guesses) + 1 / longest)
        return np.asarray(roots[true]) if true.any() else np.full(size, np.nan)

    def _collocation_matrix(self) -> np.ndarray | None:
        """The equation as an ODE, with the past held at Chebyshev points (Breda, Maset and Vermiglio 2005).

        The unknowns are the present states, and then the delayed ones at each earlier point. It is None if too large.
        """
        size, longest = len(self.now), self.delays.max()
        lagged = np.flatnonzero(self.delayed.any(axis=(0, 1)))
        # No root with a real part of 0 or more is larger than this.
        reach = np.abs(np.linalg.eigvals(self.sizes)).max()
        count = math.ceil(_POINTS_A_RADIAN * reach * longest) + _SPARE_POINTS
        if size + count * len(lagged) > _LARGEST:
            return None

        # From the values at the points to the polynomial through them, to its slopes there and its values at the
        # delays.
        points = np.cos(np.pi * np.arange(count + 1) / count)
        to_series = np.linalg.inv(chebyshev.chebvander(points, count))
        to_slopes = chebyshev.chebval(points, chebyshev.chebder(to_series)).T * 2 / longest
        to_delayed = chebyshev.chebvander(1 - 2 * self.delays / longest, count) @ to_series

        unknowns = np.eye(size + count * len(lagged))
        past = np.concatenate([unknowns[lagged], unknowns[size:]])
        # The present follows the equation, and each earlier point the slope of the polynomial.
        present = self.now @ unknowns[:size] + sum(
            np.kron(row, matrix[:, lagged]) @ past for row, matrix in zip(to_delayed, self.delayed, strict=True)
        )
        return np.vstack([present, np.kron(to_slopes[1:], np.eye(len(lagged))) @ past])

    def _polished(self, z: complex) -> complex:
        """Refine a root by Newton's method on det M(z), whose step is 1/trace(M⁻¹ M') by Jacobi's formula."""
        unit = np.eye(len(self.now))
        with np.errstate(all="ignore"):
            for _ in range(_NEWTON_STEPS):
                slope = unit + np.tensordot(self.delays * np.exp(-z * self.delays), self.delayed, 1)
                try:
                    step = 1 / np.trace(np.linalg.solve(z * unit - self._at(z), slope))
                except np.linalg.LinAlgError:
                    break
                z -= step
                if not abs(step) > LAST_DIGITS * abs(z):
                    break
        return z
