"""The growth rate of absent strains under jumps, regimes or delays, where algebra or quadrature gives it."""

from functools import cached_property
from typing import Any

import numpy as np

from epirepro.analysis.characteristic import Linear
from epirepro.analysis.equilibria import NEUTRAL, Equilibria, Equilibrium
from epirepro.analysis.stationary.subsystem import IDENTICAL
from epirepro.errors import UndefinedError
from epirepro.exponents.blocks import Block
from epirepro.exponents.linearisation import QUADRATURE_ERROR, Exponent, Invader, are_multiples
from epirepro.expressions.chance import long_run, quantile

#: The log-odds of the marks at which the form of a jump is examined.
_PROBES = np.array([-3.0, -0.5, 0.0, 1.0, 4.0])


class HybridInvader(Invader):
    """Its `matrix` and `noises` are those of the plain system, which has no delay and is averaged over the regimes."""

    def __init__(self, block: Block, equilibria: Equilibria, resident: Equilibrium, period: float | None) -> None:
        super().__init__(block, equilibria, resident, period)
        assert block.linear.hybrid
        self.hybrid, self._split = block.linear.hybrid, len(self.y)
        self.events = self.hybrid.events(self.p)
        self.switching = self.events[:, len(self.hybrid.jumps) :, 0]
        limit = long_run(self.switching)
        self.shares = limit[self.hybrid.start]
        #: The regimes that the chain keeps coming back to.
        self.regimes = np.flatnonzero(self.shares > 1e-14).tolist()
        if not np.allclose(limit[self.regimes], self.shares, 0, 1e-9):
            raise UndefinedError("the chain can end in different sets of regimes, so the exponent is not one number")
        self._rest = np.append(self.y, np.zeros(block.size))
        if not period and self._jumps_wander():
            raise UndefinedError("without infection the jumps move the population and nothing pulls it back")

    def known(self) -> Exponent | None:
        if self.period:
            return None
        if any(lag.state >= self._split for lag in self.hybrid.lags):
            return self._by_root() if self.is_still else None
        if self.is_still:
            return self._by_matrices()
        return self._by_means() if self.block.size == 1 and not self.hybrid.lags else None

    @cached_property
    def rate_scale(self) -> float:
        """Averages over the regimes, and sums of the present and the past, may cancel."""
        own = [self.linear(regime).sizes[self._split :, self._split :].max() for regime in self.regimes]
        jumps = [
            (self.shocks(self.units(self.y), regime)[self._split :] ** 2).max(initial=0) for regime in self.regimes
        ]
        return float(max(super().rate_scale, *own, *jumps, 1e-300))

    def linear(self, regime: int, y: np.ndarray | None = None) -> Linear:
        x = self._rest if y is None else np.append(y, np.zeros(self.block.size))
        return Linear.of(self.hybrid, 0, x, self.p, regime)

    def _drift(self, x: np.ndarray, regime: int) -> np.ndarray:
        return self.hybrid.drift_field(0, self.hybrid.at_rest(x), self.hybrid.with_regime(self.p, regime))

    def _noise(self, x: np.ndarray, regime: int) -> np.ndarray:
        """(state, noise, point)"""
        noise, values = (
            np.zeros((len(x), len(self.block.linear.noises), x.shape[1])),
            self.hybrid.with_regime(self.p, regime),
        )
        cells = [(k, j) for k, row in enumerate(self.hybrid.diffusion) for j in row]
        for cell, value in zip(cells, self.hybrid.noise_field(0, self.hybrid.at_rest(x), values), strict=True):
            noise[cell] = value
        return noise

    def _sizes(self, x: np.ndarray, regime: int, jump: int, mark: Any) -> np.ndarray:
        """(state, …, point), where the marks may have leading axes."""
        shape, at_rest = np.broadcast_shapes(np.shape(mark), x.shape[1:]), self.hybrid.at_rest(x)
        point = np.array([np.broadcast_to(row, shape) for row in (*at_rest, mark)])
        sizes = np.zeros((len(x), *shape))
        field = self.hybrid.jump_fields[jump]
        sizes[list(self.hybrid.jumps[jump].sizes)] = field(0, point, self.hybrid.with_regime(self.p, regime))
        return sizes

    def shocks(self, x: np.ndarray, regime: int) -> np.ndarray:
        """(state, shock, point): each noise, and each jump that can happen at several of its marks."""
        found = [self._noise(x, regime)]
        for k, jump in enumerate(self.hybrid.jumps):
            rate, *arguments = self.events[regime, k]
            marks = quantile(jump.law, arguments, _PROBES) if jump.law else np.zeros(1)
            found.append(self._sizes(x, regime, k, marks[:, None]) * np.sqrt(rate))
        return np.concatenate(found, axis=1)

    def _jumps_wander(self) -> bool:
        if not (self._split and self.hybrid.jumps):
            return False
        slopes = self.block.linear.field.jacobian(0, self._rest, self.p)[: self._split, : self._split]
        rates, vectors = np.linalg.eig(np.nan_to_num(slopes, posinf=0, neginf=0).T)
        neutral = vectors[:, np.abs(rates) <= NEUTRAL * np.abs(rates).max()].T
        moves = np.hstack([self.shocks(self._rest[:, None], regime)[: self._split, :, 0] for regime in self.regimes])
        return bool(np.abs(neutral @ moves).max(initial=0) > 1e-9 * np.abs(moves).max())

    @cached_property
    def is_still(self) -> bool:
        """Whether the background rests in every regime, with nothing to move it or drive it away."""
        split, around = self._split, self._points(4)
        for regime in self.regimes if split else []:
            linear = self.linear(regime).among(list(range(split)))
            if not (np.abs(self._drift(self._rest, regime)[:split]) <= 1e-8 * linear.sizes @ np.abs(self.y)).all():
                return False
            here, near = (np.abs(self.shocks(x, regime)[:split]).max(initial=0) for x in (self._rest[:, None], around))
            roots = linear.roots()
            if not (here <= 1e-12 * near and roots.real.max() <= NEUTRAL * np.abs(roots).max()):
                return False
        return True

    def _points(self, count: int, spread: float = 1.0) -> np.ndarray:
        """Backgrounds around the resident state, with u at 1."""
        y = self.environment.points(count, spread)[list(self.block.background)]
        return np.vstack([y, np.ones((self.block.size, count))])

    def units(self, y: np.ndarray) -> np.ndarray:
        """The points at which u is each unit vector in turn."""
        return np.vstack([np.tile(y[:, None], self.block.size), np.eye(self.block.size)])

    def _from_shocks(self, x: np.ndarray, regime: int) -> np.ndarray:
        """What noise and jumps add to the growth of ln u, for the first state of u, where that is 1."""
        row = self._split
        rate = -(self._noise(x, regime)[row] ** 2).sum(axis=0) / 2
        for k, jump in enumerate(self.hybrid.jumps):

            def logarithm(mark: Any, k: int = k, compensated: bool = jump.compensated) -> np.ndarray:
                size = self._sizes(x, regime, k, mark)[row]
                return np.asarray(np.log1p(size) - compensated * size)

            with np.errstate(all="ignore"):
                added = self.hybrid.rate_of(jump, self.events[regime, k], logarithm)
            if not np.isfinite(added).all():
                raise UndefinedError(
                    f"a jump of '{jump.name}' can take all of {self.block.linear.states[row]} or more, "
                    "or has no finite mean, so there is no exponential rate"
                )
            rate = rate + added
        return np.asarray(rate)

    def _result(self, rate: float, how: str) -> Exponent:
        if any(jump.law for jump in self.hybrid.jumps):
            error = QUADRATURE_ERROR * max(self.rate_scale, abs(rate))
            return Exponent(float(rate), error, "numerical", f"{how}, by quadrature over the marks")
        return self._exact(rate, how)

    def _by_root(self) -> Exponent | None:
        u, found = list(range(self._split, len(self._rest))), []
        for regime in self.regimes:
            if self._is_shaken(regime):
                return None
            found.append(self.linear(regime).among(u))
        pairs = [(getattr(other, part), getattr(found[0], part)) for other in found for part in ("now", "delayed")]
        if not all(np.array_equal(*pair) for pair in pairs) or not np.isfinite(rate := found[0].growth_rate()):
            return None
        error = 1e-12 * found[0].sizes.max()
        return Exponent(rate, error, "numerical", "the rightmost root of the characteristic equation")

    def _is_shaken(self, regime: int) -> bool:
        """Whether noise or a jump acts on u. Terms may cancel at rest, so the past and the present differ."""
        x = self.hybrid.at_rest(np.append(self.y, np.ones(self.block.size)))
        of_u = [*range(self._split, len(self._rest))]
        of_u += [k for k, lag in enumerate(self.hybrid.lags, len(self._rest)) if lag.state >= self._split]
        x[of_u] = np.random.default_rng(0).uniform(1, 2, len(of_u))
        values = self.hybrid.with_regime(self.p, regime)
        rows = np.array([k for k, row in enumerate(self.hybrid.diffusion) for _ in row], int)
        if self.hybrid.noise_field(0, x, values)[rows >= self._split].any():
            return True
        for k, jump in enumerate(self.hybrid.jumps):
            rate, *arguments = self.events[regime, k]
            for mark in quantile(jump.law, arguments, _PROBES) if jump.law else [0.0]:
                sizes = self.hybrid.jump_fields[k](0, np.append(x, mark), values)
                if rate and sizes[np.array(list(jump.sizes)) >= self._split].any():
                    return True
        return False

    def _by_matrices(self) -> Exponent | None:
        """Noise and jumps that scale all of u alike only multiply it by a number, whose logarithm has a mean drift."""
        x, split = self.units(self.y), self._split
        if not all(are_multiples(np.moveaxis(self.shocks(x, k)[split:], 1, 0)) for k in self.regimes):
            return None
        shares, matrices = self.shares[self.regimes], np.array([self._drift(x, k)[split:] for k in self.regimes])
        added = shares @ [self._from_shocks(x[:, :1], regime)[0] for regime in self.regimes]
        plain = matrices - matrices[:, :1, :1] * np.eye(self.block.size)
        if np.allclose(plain, plain[0], 0, 1e-14 * np.abs(matrices).max()):
            rate = np.linalg.eigvals(np.tensordot(shares, matrices, 1)).real.max() + added
            return self._result(rate, "the mean drift of the logarithm")
        if matrices.shape == (2, 2, 2) and (matrices[:, [0, 1], [1, 0]] > 0).all():
            rate, coarse = (
                shares @ _two_by_two(matrices, self.switching[self.regimes].sum(axis=1), n) for n in (4001, 2001)
            )
            if abs(rate - coarse) <= QUADRATURE_ERROR * self.rate_scale:
                how = "quadrature over the ratio of the states"
                return Exponent(float(rate + added), QUADRATURE_ERROR * self.rate_scale, "numerical", how)
        return None

    def _by_means(self) -> Exponent | None:
        """If the growth and the drift of y are affine in y, its means in each regime solve linear equations."""
        split, count = self._split, 4 * self._split + 12
        x = np.hstack([self._points(count), self._points(count, 6.0)])
        growth = [_affine(self._drift(x, k)[split:] + self._from_shocks(x, k), x[:split]) for k in self.regimes]
        if any(fit is None for fit in growth):
            return None
        shares, rates = self.shares[self.regimes], np.array(growth)[:, 0]
        if not rates[:, 1:].any():
            return self._result(shares @ rates[:, 0], "the mean drift of the logarithm")
        fits = [self._affine_background_drift(x, regime) for regime in self.regimes]
        if any(fit is None for fit in fits):
            return None
        switching = self.switching[np.ix_(self.regimes, self.regimes)]
        matrix = np.kron(switching.T - np.diag(switching.sum(axis=1)), np.eye(split))
        for k, fit in enumerate(np.array(fits)):
            matrix[k * split : (k + 1) * split, k * split : (k + 1) * split] += fit[:, 1:]
        roots = np.linalg.eigvals(matrix)
        if roots.real.max() >= -NEUTRAL * np.abs(roots).max():
            return None
        means = np.linalg.solve(matrix, -(shares[:, None] * np.array(fits)[:, :, 0]).ravel())
        return self._result(shares @ rates[:, 0] + rates[:, 1:].ravel() @ means, "the means that the equations fix")

    def _affine_background_drift(self, x: np.ndarray, regime: int) -> np.ndarray | None:
        """That of y as an affine function, if the shocks are affine too and never need the boundary rule."""
        split = self._split
        shocks = _affine(self.shocks(x, regime)[:split].reshape(-1, x.shape[1]), x[:split])
        if shocks is None:
            return None
        shocks, noises = shocks.reshape(split, -1, split + 1), len(self.block.linear.noises)
        drift = self._drift(x, regime)[:split]
        for k, jump in enumerate(self.hybrid.jumps):
            for row in (row for row in jump.sizes if row < split and not jump.compensated):
                drift[row] += self.hybrid.rate_of(
                    jump,
                    self.events[regime, k],
                    lambda mark, k=k, row=row: self._sizes(x, regime, k, mark)[row],  # type: ignore[misc]
                )
        fit = _affine(drift, x[:split])
        for row in range(split) if fit is not None else ():
            assert fit is not None
            if row in self.block.linear.signed:
                if shocks[row, :, 1:].any():
                    return None
            elif np.delete(shocks[row, :noises], row + 1, axis=1).any() or (np.delete(fit[row], row + 1) < 0).any():
                return None
        return fit


def _affine(values: np.ndarray, y: np.ndarray) -> np.ndarray | None:
    """For each row of values at the points y, its constant and slopes; None unless all are affine."""
    if not np.isfinite(values).all():
        return None
    basis, half = np.vstack([np.ones(y.shape[1]), y]), y.shape[1] // 2
    scales = np.abs(basis[:, :half]).max(axis=1) + 1e-300
    fit = np.linalg.lstsq(basis[:, :half].T / scales, values[:, :half].T, rcond=1e-12)[0].T
    size = np.abs(values[:, :half]).max(axis=1, keepdims=True, initial=0)
    fit = fit * (np.abs(fit) > 1e-12 * size) / scales
    return fit if (np.abs(fit @ basis - values) <= 30 * IDENTICAL * (np.abs(values) + size)).all() else None


def _two_by_two(matrices: np.ndarray, leaving: np.ndarray, points: int) -> np.ndarray:
    """The mean growth of u1 in each of two regimes, for two states that feed each other.

    In regime i the ratio z = u0/u1 moves at F_i = -c_i (z - top_i)(z - low_i), and stays between the two tops. There
    its density is proportional to exp(-∫ sum_j q_j/F_j) / |F_i|, which is a product of powers.
    """
    (a, b), (c, d) = np.moveaxis(matrices, 0, -1)
    gap = np.sqrt((a - d) ** 2 + 4 * b * c)
    top = np.where(a > d, (a - d + gap) / (2 * c), 2 * b / (gap + np.abs(a - d)))
    low, powers = -b / (c * top), leaving / gap
    # The trapezoid rule after a double exponential change of variable, since the density may be infinite at the ends.
    even = np.linspace(-16, 16, points)
    near = -np.logaddexp(0, np.outer([-1, 1], np.sinh(even)))  # the logarithms of the shares of the way from each top
    z = top @ np.exp(near[::-1])
    far = np.log(z - low[:, None])
    logs = powers @ (near - far) + near.sum(axis=0) + np.log(np.cosh(even)) - near - far
    weights = np.exp(logs - logs.max(axis=1, keepdims=True))
    return np.asarray(d + c * (weights @ z) / weights.sum(axis=1))
