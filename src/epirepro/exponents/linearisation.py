"""A block of absent states at given parameters, along the process of the resident states.

Every method for an exponent takes a `Linearisation`, so the checks that there is such a process stand here. The one
that needs exponents itself, whether an empty population invades along the paths, is in `invasions.py`.
"""

from collections.abc import Iterable
from functools import cached_property
from typing import Any

import numpy as np

from epirepro.analysis.characteristic import Linear
from epirepro.analysis.equilibria import Equilibria, Equilibrium
from epirepro.analysis.stationary.populations import scarce_slopes
from epirepro.analysis.stationary.scalar_diffusions import attracting_end
from epirepro.analysis.stationary.subsystem import Subsystem
from epirepro.errors import UndefinedError
from epirepro.exponents.blocks import Block, blocks
from epirepro.methods import Feature
from epirepro.model.coefficients import Coefficients
from epirepro.numerics.probes import PHASES, defined_part, finite_part
from epirepro.numerics.spectrum import Spectrum
from epirepro.numerics.tolerances import TINY
from epirepro.reasons import Reason


def zero_states(equilibria: Equilibria, resident: Equilibrium) -> frozenset[int]:
    """The infected states that are absent at the resident state, and the others that stay empty without them."""
    absent = [k for k in equilibria.infected if k not in resident.support]
    empty = [k for k in equilibria.uninfected if resident.state[k] == 0]
    return equilibria.model.system.staying_zero(absent, empty)


def linearisations(
    equilibria: Equilibria, resident: Equilibrium | None = None, absent: Iterable[int] | None = None
) -> list["Linearisation"]:
    """The blocks of the `absent` states, by default the infected, at `resident`, by default the disease-free state."""
    if not equilibria.infected and absent is None:
        raise UndefinedError("no infected states are listed; add model.infected")
    system = equilibria.model.system
    if system.depends_on_time and equilibria.period is None and equilibria.frozen is None:
        raise UndefinedError(
            "the rates change with time, so there is no single exponent; "
            "set model.period if they repeat, or model.freeze_at to the time whose rates to use"
        )
    resident = resident or equilibria.disease_free
    rare = tuple(k for k in (equilibria.infected if absent is None else absent) if k not in resident.support)
    found = blocks(system, rare, zero_states(equilibria, resident), None if equilibria.period else equilibria.frozen)
    return [Linearisation(block, equilibria, resident) for block in found]


class Linearisation:
    """The equations du = A(y) u dt plus shocks of the rare states u, along the background y of the residents."""

    def __init__(self, block: Block, equilibria: Equilibria, resident: Equilibrium) -> None:
        self.block, self.equilibria, self.resident, self.p = block, equilibria, resident, equilibria.p
        self.period = equilibria.period if block.linear.depends_on_time else None
        self.coefficients = Coefficients(block.linear, self.p)
        self.regimes = self.coefficients.recurrent
        self.background = Subsystem(equilibria, resident.state, block.zero, block.background)
        #: The background at the resident state, and where u begins among the states of the linear system.
        self.y, self.split = resident.state[list(block.background)], len(block.background)
        self._require_a_long_run()

    def _require_a_long_run(self) -> None:
        """Raise, with the reason, unless there is one disease-free process in the long run to linearise along."""
        names = self.equilibria.model.system.states
        if not all(np.isfinite(self.drifts(regime)).all() for regime in self.regimes):
            raise UndefinedError("the infected equations have no derivative at the disease-free state")
        if not all(np.isfinite(self.shocks(regime)).all() for regime in self.regimes):
            raise UndefinedError("the noise on the infected has no derivative at the disease-free state")
        if not self.coefficients.chain_is_ergodic:
            raise UndefinedError(
                "the chain can end in different sets of regimes, so the exponent is not one number",
                reason=Reason.DEPENDS_ON_START,
            )
        if self.background.meets_zero:
            raise UndefinedError(
                f"the noise takes {names[self.background.meets_zero[0]]} below zero, "
                "so the outcome rests on the boundary rule",
                reason=Reason.BOUNDARY_RULE,
            )
        if self.background.can_be_absorbed and self.end is None:
            self.background.require_no_absorption()
        if self.background.has_neutral_noise:
            raise UndefinedError(
                "without infection the noise or the jumps move the population and nothing pulls it back, "
                "so there is no long-run disease-free process to take the exponent along",
                reason=Reason.NO_METHOD,
            )
        if (invader := self._invading_empty_state()) is not None:
            raise UndefinedError(
                f"{names[invader]} grows where it is scarce, so the paths do not stay near the state without it",
                reason=Reason.NO_METHOD,
            )

    def uncoupled(self) -> list["Linearisation"]:
        """The blocks that it falls into at these values, as patches do if their rate of migration is zero."""
        equilibria, system = self.equilibria, self.equilibria.model.system
        off = tuple(symbol for symbol, value in zip(system.p, self.p, strict=True) if not value)
        if self.block.size == 1 or not off:
            return [self]
        time = None if equilibria.period else equilibria.frozen
        found = blocks(system, self.block.members, self.block.zero, time, off)
        return [self] if len(found) == 1 else [Linearisation(block, equilibria, self.resident) for block in found]

    @cached_property
    def end(self) -> np.ndarray | None:
        """For a block of one state, the state to which the noise drives every disease-free path, if there is one."""
        return attracting_end(self.background) if self.block.size == 1 and not self.resident.support else None

    def _invading_empty_state(self) -> int | None:
        """An uninfected state that acts on the block, is taken to stay empty, and would grow if it were not."""
        acting = self.equilibria.model.system.ancestors(self.block.members)
        empty = sorted(self.block.zero & acting & set(self.equilibria.uninfected) - set(self.block.members))
        if not empty:
            return None
        rates, vectors = np.linalg.eig(scarce_slopes(self.equilibria, empty, self.resident.state[:, None])[0])
        if not Spectrum(rates).is_unstable:
            return None
        return empty[int(np.abs(vectors[:, rates.real.argmax()]).argmax())]

    @cached_property
    def features(self) -> Feature:
        """What acts on u, directly or through a background that moves."""
        found = Feature.NONE if self.background.is_at_equilibrium else self.background.features
        noises, x = len(self.block.linear.noises), self._generic_point(0)
        for regime in self.regimes:
            for t in self.times:
                shocks = self.coefficients.shocks(t, x, regime, self._generic_point(1))[:, self.split :]
                found |= Feature.NOISE if shocks[..., :noises].any() else Feature.NONE
                found |= Feature.JUMPS if shocks[..., noises:].any() else Feature.NONE
        found |= Feature.REGIMES if len(self.regimes) > 1 else Feature.NONE
        found |= Feature.DELAYS if self.block.has_delays else Feature.NONE
        return found | Feature.FORCING if self.period else found

    def _generic_point(self, seed: int) -> np.ndarray:
        """The resident background with some u. Terms in the present and the past do not cancel between two of them."""
        return np.append(self.y, np.random.default_rng(seed).uniform(1, 2, self.block.size))[:, None]

    @cached_property
    def times(self) -> np.ndarray:
        return self.equilibria.phases(PHASES) if self.period else np.zeros(1)

    def drifts(self, regime: int, y: np.ndarray | None = None, t: Any = 0.0) -> np.ndarray:
        """A (point, row, column) as it is written, at the backgrounds y (state, point) or else the resident's."""
        y = self.y[:, None] if y is None else y
        return self.block.columns(lambda x: self.coefficients.drift(t, x, regime)[self.split :], y).transpose(2, 1, 0)

    def shocks(self, regime: int, y: np.ndarray | None = None, t: Any = 0.0) -> np.ndarray:
        """The matrices (point, shock, row, column) by which each noise and typical jump acts on u."""
        y = self.y[:, None] if y is None else y
        columns = self.block.columns(lambda x: self.coefficients.shocks(t, x, regime)[:, self.split :], y)
        return columns.transpose(1, 3, 2, 0)

    def linear(self, regime: int, y: np.ndarray | None = None, t: float = 0.0) -> Linear:
        """The drift of y and u, linearised where u is zero."""
        x = np.append(self.y if y is None else y, np.zeros(self.block.size))
        return Linear.of(self.block.linear, t, x, self.p, regime)

    def log_rate(self, regime: int, y: np.ndarray, t: Any = 0.0) -> np.ndarray:
        """The expected growth of the logarithm of the first state of u, while that is the only one."""
        first = np.eye(self.split + self.block.size)[[self.split]]
        x = np.vstack([y, np.tile(first[0, self.split :, None], y.shape[1])])
        return np.asarray(self.coefficients.log_drift(t, x, regime, first)[0])

    def rate_at(self, x: np.ndarray, regime: int) -> np.ndarray:
        """The `log_rate` of a block of one state, at the points (state of the model, point)."""
        return self.log_rate(regime, x[list(self.block.background)])

    @cached_property
    def rate_scale(self) -> float:
        """The largest of the rates whose difference the exponent is; it sets the tolerance for rounding."""
        sizes = [TINY]
        for regime in self.regimes:
            sizes.append(self.linear(regime).sizes[self.split :, self.split :].max())
            # At the threshold a gain and a loss cancel within one cell of A. At half the background they do not.
            sizes.append(np.abs(defined_part(self.drifts(regime, self.y[:, None] / 2))).max())
            sizes.append(self._variances(regime, self.y, 0.0)[self.split :].max())
        return float(np.nanmax(sizes))

    def _variances(self, regime: int, y: np.ndarray, t: float) -> np.ndarray:
        """The variance in a unit of time, from noise and jumps, of the relative change of each state of y and then u.

        It is 0 for a state of y that is empty or signed. For a state of u it is summed over all that act on it.
        """
        # A jump counts as at most a doubling.
        largest_square = np.append(y, np.ones(self.block.size))[:, None] ** 2

        def absolute_variances(x: np.ndarray) -> np.ndarray:
            noise = (self.coefficients.noise(t, x, regime) ** 2).sum(axis=2).T
            jumps = self.coefficients.over_jumps(t, x, regime, lambda sizes: np.minimum(sizes**2, largest_square))
            return np.asarray(noise + jumps)

        # Row j has them where state j of u is 1 and the others are 0. Those of y are the same in every row.
        by_unit = self.block.columns(absolute_variances, y[:, None])[:, :, 0]
        is_positive = np.array([y[k] > 0 and k not in self.block.linear.signed for k in range(self.split)], bool)
        of_y = np.divide(by_unit[0, : self.split], y**2, out=np.zeros(self.split), where=is_positive)
        of_u = by_unit[:, self.split :].sum(axis=0)
        return np.append(of_y, of_u)

    def fastest_rate(self, backgrounds: Iterable[np.ndarray]) -> float:
        """The fastest rate of drift, noise, jumps or forcing at these backgrounds, which sets the step."""
        # A period counts as a rate at which it takes some tens of steps.
        rates = [10 / self.period if self.period else 0.0]
        moving = slice(self.split if self.background.is_at_equilibrium else 0, None)
        for y in backgrounds:
            for regime in self.regimes:
                jumping = self.coefficients.events[regime, : len(self.block.linear.jumps), 0].sum()
                for t in self.times:
                    linear = self.linear(regime, y, t)
                    slopes = linear.sizes if self.block.linear.lags else linear.now
                    slopes = finite_part(slopes)[moving, moving]
                    variance = self._variances(regime, y, t)[moving].max()
                    rates += [np.abs(np.linalg.eigvals(slopes)).max(), np.abs(np.diag(slopes)).max(), 2 * variance]
                    # A compensator is a drift, of at most the root of the rate times the variance.
                    rates.append(np.sqrt(jumping * variance))
        return float(max(rates))
