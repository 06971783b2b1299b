"""A diffusion in one dimension, dx = f dt + g dB, by its scale and speed densities.

The scale density is s = exp(-∫ 2f/g²), and the speed density m = 1/(g² s). An end attracts if s is integrable there,
and the stationary law, if there is one, is m normalised (Karlin and Taylor 1981, chapter 15).
"""

from collections.abc import Callable
from copy import copy
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.polynomial import legendre

from epirepro.errors import UndefinedError
from epirepro.numerics.probes import finite_part
from epirepro.numerics.tolerances import LAST_DIGITS, NEGLIGIBLE

Coefficients = Callable[[np.ndarray], tuple[np.ndarray, np.ndarray]]
_NODES, _WEIGHTS = legendre.leggauss(8)
#: Integrates a polynomial, given at the nodes, from -1 up to each node.
_RUNNING = legendre.legval(_NODES, legendre.legint(np.linalg.inv(legendre.legvander(_NODES, 7)), lbnd=-1)).T
#: The grid comes within e^-_FAR of an end at zero or infinity. Rounding allows only e^-_NEAR at any other.
_FAR, _NEAR = 80.0, 18.0
#: A density falls towards an end only if the slope of its logarithm is beyond this; closer, it is a critical case.
_FLAT = 1e-6
#: Takes such a polynomial to its values at -1 and 1, and to its last coefficient.
_SIGNS = np.vstack([legendre.legvander([-1, 1], 7), np.eye(8)[-1]]) @ np.linalg.inv(legendre.legvander(_NODES, 7))
#: A panel is halved while it may hold an error above this share of the integral, as it does at a kink or a jump.
_ROUGH, _MOST_PANELS = 1e-10, 3000
#: The grid is not refined beyond this many edges.
_MOST_EDGES = 20_000
#: The time to an end is finite if the logarithm of its density falls with this slope.
_FINITE_TIME = 1e-3
#: A scale density whose logarithm falls with this slope is no power of x.
_STEEP = 1e3
#: Panels are halved in at most this many rounds.
_REFINEMENTS = 40
#: The reach to either side, where the interval has no end.
_WHOLE_LINE = 15.0
#: A panel whose log density lies this far below the highest has no weight, and is not refined.
_NO_WEIGHT = 150


@dataclass(frozen=True)
class End:
    at: float
    #: Whether paths can tend to it; None in a critical case.
    attracts: bool | None
    #: Whether they can arrive in finite time (Feller's test).
    is_reached: bool
    #: Whether the speed density is integrable there; None in a critical case.
    speed_is_integrable: bool | None
    #: Whether paths arrive and stay, since the drift and the noise both vanish there.
    absorbs: bool
    #: Whether the variance vanishes in proportion to the distance from it, as it does under square-root noise.
    has_linear_variance: bool

    @property
    def returns_paths(self) -> bool:
        """Whether paths that come close to it go back inside, and take a finite time for that on average."""
        explodes = self.is_reached and np.isinf(self.at)
        return bool(self.speed_is_integrable and not self.absorbs and not explodes)

    @property
    def keeps_paths(self) -> bool:
        """Whether paths can tend to it for good."""
        return bool(self.attracts and (self.absorbs or not self.speed_is_integrable))

    @property
    def obeys_speed_density(self) -> bool:
        """Whether the speed density alone gives the share of time that paths spend near it.

        At an end that is reached this needs reflection in no time, as in the Cox-Ingersoll-Ross process. Under rougher
        noise the end is sticky and holds an atom, and under noise that goes on there the boundary rule decides.
        """
        return self.returns_paths and (not self.is_reached or self.has_linear_variance)


class Diffusion:
    """The process between two ends, tabulated around a point `inside`. `scale` is its width on a whole line."""

    def __init__(self, coefficients: Coefficients, low: float, high: float, inside: float, scale: float) -> None:
        """`coefficients` gives f and g². Between `low` and `high`, g² must be positive.

        The densities are tabulated on panels, two to a unit of z. A panel with any weight is halved while the logarithm
        of the speed density varies across it by more than 2.
        """
        self._coefficients, self.low, self.high, self._inside, self._scale = coefficients, low, high, inside, scale
        reach = [_FAR if end == 0 or np.isinf(end) else _NEAR for end in (low, high)]
        reach = [_WHOLE_LINE, _WHOLE_LINE] if np.isinf(low) and np.isinf(high) else reach
        edges, centre = np.linspace(-reach[0], reach[1], 2 * int(sum(reach)) + 1), 0.0
        for _ in range(_REFINEMENTS):
            self._tabulate(edges, centre)
            centre = float(self._z.flat[np.argmax(self._log_speed)])
            spread = np.ptp(self._log_speed, axis=1)
            coarse = (spread > 2) & (self._log_speed.max(axis=1) + spread > self._log_speed.max() - _NO_WEIGHT)
            if not coarse.any() or len(edges) > _MOST_EDGES:
                break
            edges = np.union1d(edges, (edges[:-1] + edges[1:])[coarse] / 2)
        self._tabulate(edges, centre)
        self._is_resolved = not coarse.any()
        if self.is_ergodic:
            # `_pull` is the slope of ∫ 2f/g² in z. It shows kinks of the drift that the smoother density hides.
            self._refine(lambda own: [own._density, own._density * own._pull])

    def place(self, z: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """x and dx/dz, in a coordinate z in which both ends are infinitely far."""
        low, high = self.low, self.high
        if np.isfinite(low) and np.isfinite(high):
            share, rest = 1 / (1 + np.exp(-z)), 1 / (1 + np.exp(z))
            return np.where(z < 0, low + (high - low) * share, high - (high - low) * rest), (high - low) * share * rest
        if np.isfinite(low):
            return low + (self._inside - low) * np.exp(z), (self._inside - low) * np.exp(z)
        if np.isfinite(high):
            return high - (high - self._inside) * np.exp(-z), (high - self._inside) * np.exp(-z)
        return self._inside + self._scale * np.sinh(z), self._scale * np.cosh(z)

    def _tabulate(self, edges: np.ndarray, centre: float) -> None:
        """Tabulate the logarithms of the scale and speed densities in z, at Gauss nodes on the panels between `edges`.

        Their slopes towards the two ends are kept too, with that of their product, the time density.
        """
        self._edges, self._centre, self._half = edges, centre, np.diff(edges)[:, None] / 2
        self._z = edges[:-1, None] + self._half * (1 + _NODES)
        x, stretch = self.place(self._z)
        with np.errstate(all="ignore"):
            drift, variance = (np.broadcast_to(part, x.size).reshape(x.shape) for part in self._coefficients(x.ravel()))
            # The slope of ∫ 2f/g² in each panel's own coordinate, bounded so that sums of it cannot overflow.
            slope = np.clip(2 * drift / variance * stretch, -1e200, 1e200) * self._half
            self._log_time = np.log(stretch**2 / variance)
        if np.isnan(slope).any() or not (variance > 0).all():
            raise UndefinedError("the noise vanishes, or the equation is not defined, inside the interval")
        # Summed outwards from the mode, so that the huge terms of a light tail round nothing away.
        steps, first = slope @ _WEIGHTS, int(np.clip(np.searchsorted(edges, centre) - 1, 0, len(slope) - 1))
        starts = np.concatenate([-np.cumsum(steps[:first][::-1])[::-1], [0], np.cumsum(steps[first:-1])])
        potential = starts[:, None] + slope @ _RUNNING.T
        self._log_scale = np.log(stretch) - potential
        self._log_speed = self._log_time - self._log_scale
        # At the ends, from the end panels alone: beside a huge sum their slopes would be rounded away.
        own = np.log(stretch) - slope @ _RUNNING.T
        self._slopes = [self._outward(logs) for logs in (own, self._log_time - own, self._log_time)]
        self.x, self._pull = x.ravel(), slope / self._half
        for name in ("_density", "cdf"):
            vars(self).pop(name, None)

    def _roughness(self, integrand: np.ndarray) -> np.ndarray:
        """A bound on each panel's error, as a share of the integral's size.

        A kink shows in the polynomial's last coefficient or, if it lies beyond the last node, as a gap to the next.
        """
        with np.errstate(all="ignore"):
            left, right, last = _SIGNS @ integrand.T
            gaps = np.pad(np.abs(right[:-1] - left[1:]), 1)
            size = (np.abs(integrand) @ _WEIGHTS) @ self._half[:, 0]
            # The last coefficient overstates a smooth panel's error by far, so it counts for little.
            return finite_part((gaps[:-1] + gaps[1:] + np.abs(last) / 1e3) * self._half[:, 0] / size)

    def _refine(self, integrands: Callable[["Diffusion"], list[np.ndarray]]) -> None:
        """Halve the panels on which one of these integrands is rough, until none is or there are too many."""
        for _ in range(_REFINEMENTS):
            rough = np.max([self._roughness(own) for own in integrands(self)], axis=0) > _ROUGH
            rough[[0, -1]] = False  # they measure the tails
            if not rough.any() or len(rough) > _MOST_PANELS:
                return
            self._tabulate(np.union1d(self._edges, (self._edges[:-1] + self._edges[1:])[rough] / 2), self._centre)

    def _outward(self, logs: np.ndarray) -> tuple[float, float]:
        """The slopes of a logarithm towards the two ends."""
        z, logs = self._z.ravel(), logs.ravel()
        # Each is taken across the outermost eight nodes.
        return float((logs[0] - logs[7]) / (z[7] - z[0])), float((logs[-1] - logs[-8]) / (z[-1] - z[-8]))

    @cached_property
    def ends(self) -> tuple[End, End]:
        """Classify the lower and the upper end. A density is integrable there if its logarithm falls towards it."""

        def falls(slope: float) -> bool | None:
            return None if abs(slope) <= _FLAT else slope < 0

        found = []
        for at, scale, speed, time in zip((self.low, self.high), *self._slopes, strict=True):
            # Where the drift rules, s falls faster than any power, and the time is that of the drift alone.
            is_reached = scale < -_FLAT and (time < -_FINITE_TIME or (scale < -_STEEP and self._drift_arrives(at)))
            absorbs = is_reached and self._comes_to_rest(at)
            # With g² like the distance d, the time density d²/g² falls like d, which is the slope -1.
            has_linear_variance = abs(time + 1) < _FINITE_TIME
            found.append(End(at, falls(scale), bool(is_reached), falls(speed), absorbs, has_linear_variance))
        return found[0], found[1]

    def _comes_to_rest(self, at: float) -> bool:
        """Whether the drift and the noise are both zero at this end."""
        with np.errstate(all="ignore"):
            return bool(np.isfinite(at) and not any(np.any(part) for part in self._coefficients(np.array([at]))))

    def _drift_arrives(self, at: float) -> bool:
        """Whether the drift alone reaches this end in finite time: the time for each unit of z falls towards it."""
        # The two places are half a unit apart, since the last panel may have been halved to almost nothing.
        z = self._edges[0] + np.array([0, 0.5]) if at == self.low else self._edges[-1] - np.array([0, 0.5])
        x, stretch = self.place(z)
        with np.errstate(all="ignore"):
            outer, inner = stretch / np.abs(self._coefficients(x)[0])
        return bool(outer < (1 - _FINITE_TIME) * inner)

    @property
    def is_ergodic(self) -> bool:
        """Whether the speed density, normalised, is the stationary law."""
        return self._is_resolved and all(end.obeys_speed_density for end in self.ends)

    @cached_property
    def _density(self) -> np.ndarray:
        """The stationary density in z, by panel and node."""
        density = np.exp(self._log_speed - self._log_speed.max())
        return np.asarray(density / self._integral(density))

    def _integral(self, values: np.ndarray) -> float:
        """The integral over z of values at the nodes.

        Beyond the grid they are taken to be a power of x, as these densities are, which makes the integral infinite
        unless they fall.
        """
        total = float(((values @ _WEIGHTS) * self._half[:, 0]).sum())
        with np.errstate(all="ignore"):
            slopes = self._outward(np.log(np.abs(values)))
        for value, slope, z, half in zip(values.flat[[0, -1]], slopes, (0, -1), self._half[[0, -1], 0], strict=True):
            if abs(value) > LAST_DIGITS * np.abs(values).max():
                gap = half * (1 - abs(_NODES[z]))
                total += value * np.exp(slope * gap) / -slope if slope < -_FLAT else np.sign(value) * np.inf
        return total

    def _weighted(self, values: np.ndarray) -> np.ndarray:
        """Values at `x` times the stationary density, by panel and node; 0 where there is no weight."""
        with np.errstate(all="ignore"):
            shaped = np.broadcast_to(values, self.x.shape).reshape(self._z.shape)
            return np.where(self._density > 0, self._density * shaped, 0)

    def mean(self, function: Callable[[np.ndarray], np.ndarray]) -> float:
        """The stationary mean, on a grid that closes in on kinks and jumps. It is infinite if the tail is too heavy."""
        finer = copy(self)
        finer._refine(lambda own: [own._weighted(function(own.x))])
        return finer._integral(finer._weighted(function(finer.x)))

    def smooth_mean(self, values: np.ndarray) -> float:
        """The stationary mean from the values at `x`; NaN if they have a kink or a jump that matters."""
        integrand = self._weighted(values)
        return self._integral(integrand) if self._roughness(integrand).sum() < NEGLIGIBLE else np.nan

    @property
    def weights(self) -> np.ndarray:
        """The probability that each of `x` stands for."""
        return np.asarray(self._density * _WEIGHTS * self._half).ravel()

    @cached_property
    def cdf(self) -> np.ndarray:
        """The stationary distribution function at `x`."""
        panels = self._density * self._half
        # The probability below the grid is that of an exponential tail in z.
        below = self._density[0, 0] / max(-self._slopes[1][0], _FLAT)
        starts = below + np.append(0, np.cumsum(panels @ _WEIGHTS)[:-1])
        return np.clip(starts[:, None] + panels @ _RUNNING.T, 0, 1).ravel()
