"""The growth rate of absent strains, where algebra or quadrature gives it."""

from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np

from epirepro.analysis.equilibria import Equilibria, Equilibrium
from epirepro.analysis.stationary.diffusion import Diffusion
from epirepro.analysis.stationary.moments import exact_mean
from epirepro.analysis.stationary.subsystem import Subsystem
from epirepro.errors import UndefinedError
from epirepro.exponents.blocks import Block, blocks
from epirepro.model.algebra import is_affine

Basis = Literal["exact", "numerical", "simulated"]
#: The error given to a quadrature, as a share of the rates that make up the exponent. Tests find a tenth of it.
QUADRATURE_ERROR = 1e-8


@dataclass(frozen=True)
class Exponent:
    value: float
    #: Of a simulated value: sampling error, and the errors seen on halving the step and the time window.
    standard_error: float
    method: Basis
    #: How it was found, in words.
    how: str = ""


def invaders(equilibria: Equilibria, resident: Equilibrium | None = None) -> list["Invader"]:
    """The blocks of infected states that are absent at `resident`, by default the disease-free state."""
    system, period = equilibria.model.system, None
    if not equilibria.infected:
        raise UndefinedError("no infected states are listed; add model.infected")
    if system.depends_on_time:
        from epirepro.analysis.periodic import period_of  # it needs SciPy, which is slow to import

        period = period_of(equilibria)
        if period is None and equilibria.frozen is None:
            raise UndefinedError(
                "the rates change with time, so there is no single exponent; "
                "set model.period if they repeat, or model.freeze_at to the time whose rates to use"
            )
    resident = resident or equilibria.disease_free
    absent = tuple(k for k in equilibria.infected if k not in resident.support)
    empty = frozenset(k for k in equilibria.uninfected if resident.state[k] == 0)
    found = blocks(system, absent, empty, None if period else equilibria.frozen)
    return [invader_of(block, equilibria, resident, period) for block in found]


def invader_of(block: Block, equilibria: Equilibria, resident: Equilibrium, period: float | None) -> "Invader":
    from epirepro.model.hybrid_invader import HybridInvader  # a subclass

    kind = HybridInvader if block.linear.hybrid else Invader
    return kind(block, equilibria, resident, period if block.linear.depends_on_time else None)


class Invader:
    def __init__(self, block: Block, equilibria: Equilibria, resident: Equilibrium, period: float | None) -> None:
        self.block, self.equilibria, self.resident, self.period = block, equilibria, resident, period
        self.p, self.y = equilibria.p, resident.state[list(block.background)]
        self.environment = Subsystem(equilibria, resident.state, block.zero, block.background)
        self.matrix, self.noises = (
            block.matrices(0, self.y[:, None], self.p)[0],
            block.noises(0, self.y[:, None], self.p)[0],
        )
        if not (np.isfinite(self.matrix).all() and np.isfinite(self.noises).all()):
            raise UndefinedError("the infected equations have no derivative at the disease-free state")
        if not period and self.environment.wanders:
            raise UndefinedError(
                "without infection the noise moves the population and nothing pulls it back, "
                "so there is no long-run disease-free process to take the exponent along"
            )

    def known(self) -> Exponent | None:
        """The exponent, if it can be had without random numbers."""
        if self.period:
            return self._floquet()
        if self.environment.is_still:
            return self._eigenvalue() or self._by_ratio()
        return self._mean_rate() if self.block.size == 1 else None

    @cached_property
    def rate_scale(self) -> float:
        """The size of the rates whose difference the exponent is."""
        halved = self.block.matrices(0, self.y[:, None] / 2, self.p)
        return float(
            max(np.abs(self.matrix).max(), np.abs(np.nan_to_num(halved)).max(), (self.noises**2).sum(axis=0).max())
        )

    def _exact(self, rate: float, how: str) -> Exponent:
        # At the threshold itself, rounding must not pick a side.
        return Exponent(0.0 if abs(rate) <= 1e-12 * self.rate_scale else float(rate), 0.0, "exact", how)

    def _eigenvalue(self) -> Exponent | None:
        """If every B_j is a multiple of the identity, the noise only multiplies u by a geometric Brownian motion."""
        if not are_multiples(self.noises):
            return None
        rate = np.linalg.eigvals(self.matrix).real.max() - (self.noises[:, 0, 0] ** 2).sum() / 2
        return self._exact(rate, "an eigenvalue" + ", less half the noise's variance" * bool(self.noises.any()))

    def _by_ratio(self) -> Exponent | None:
        """Of two states, the ratio r = u0/u1 is a diffusion in one dimension, and ln u1 grows at a mean over it."""
        if self.block.size != 2 or not self.block.keeps_signs or not (self.matrix[[0, 1], [1, 0]] > 0).all():
            return None
        (a, b), (c, d) = self.matrix
        first, second = self.noises[:, 0, 0], self.noises[:, 1, 1]
        growth, variance = a - d - second @ (first - second), ((first - second) ** 2).sum()
        with suppress(UndefinedError):
            ratio = Diffusion(lambda r: (b + growth * r - c * r**2, variance * r**2), 0, np.inf, np.sqrt(b / c), 1.0)
            if ratio.is_ergodic:
                rate = c * ratio.mean(lambda r: r) + d - second @ second / 2
                return Exponent(
                    rate, QUADRATURE_ERROR * self.rate_scale, "numerical", "quadrature over the ratio of the states"
                )
        return None

    def rate_at(self, x: np.ndarray, t: float | np.ndarray = 0) -> np.ndarray:
        """For a block of one state, the drift of its logarithm at the points (state of the model, point)."""
        y = x[list(self.block.background)]
        return np.asarray(
            self.block.matrices(t, y, self.p)[:, 0, 0] - (self.block.noises(t, y, self.p) ** 2).sum(axis=(1, 2, 3)) / 2
        )

    def _mean_rate(self) -> Exponent | None:
        rate = exact_mean(self.environment, self.rate_at, self.resident.support)
        if rate is not None:
            return self._exact(rate, "the means that the equations fix")
        rate = self.environment.mean_by_quadrature(self.rate_at)
        if rate is not None and not np.isfinite(rate):
            raise UndefinedError("the growth rate has no finite mean under the stationary law of the other states")
        if rate is not None:
            error = QUADRATURE_ERROR * max(self.rate_scale, abs(rate))
            return Exponent(rate, error, "numerical", "quadrature over the stationary law of the other states")
        lines = self.environment.lines or []
        if len(lines) == 1 and not self.resident.support:
            low, high = lines[0].diffusion.ends
            if low.attracts and not low.speed_is_integrable and high.attracts is False:
                rate = self.rate_at(lines[0].at(np.array([low.at])))[0]
                return (
                    self._exact(rate, "the rate in an empty population, since the noise ends it")
                    if np.isfinite(rate)
                    else None
                )
        return None

    def _floquet(self) -> Exponent | None:
        from epirepro.analysis.periodic import disease_free_cycle

        assert self.period
        if self.equilibria.model.system.extras or self.resident.support:
            return None
        if self.environment.is_noisy and not self.follows_the_mean:
            return None
        rates = []
        for stretches in (200, 400):
            cycle = disease_free_cycle(self.equilibria, self.period, stretches)
            y = cycle.states[list(self.block.background)]
            noises = self.block.noises(cycle.times, y, self.p)
            if not are_multiples(noises):
                return None
            damping = (noises[:, :, 0, 0] ** 2).sum(axis=1)[:, None, None] * np.eye(self.block.size) / 2
            rates.append(cycle.growth_rate(self.block.matrices(cycle.times, y, self.p) - damping))
        error = abs(rates[1] - rates[0]) + QUADRATURE_ERROR * self.rate_scale
        return Exponent(rates[1], error, "numerical", "the Floquet exponent along the disease-free cycle")

    @cached_property
    def follows_the_mean(self) -> bool:
        """Whether it is one state whose growth is affine in y, and y has linear equations: only y's mean counts."""
        system, start = self.block.linear, len(self.y)
        y, noises = system.x[:start], system.diffusion[start].values()
        return (
            self.block.size == 1
            and all(is_affine(rate, y) for rate in system.drift)
            and not any(g.free_symbols & set(y) for g in noises)
            and all(is_affine(g, y) for row in system.diffusion[:start] for g in row.values())
        )


def are_multiples(noises: np.ndarray) -> bool:
    return bool(np.array_equal(noises, noises[..., :1, :1] * np.eye(noises.shape[-1])))
