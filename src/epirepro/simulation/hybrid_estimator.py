"""Estimate an exponent under jumps, regimes or delays, from the growth of the linearised paths themselves."""

import math
from dataclasses import replace
from functools import cache

import numpy as np
import sympy

from epirepro.analysis.equilibria import NEUTRAL
from epirepro.analysis.stationary.moments import tail_index
from epirepro.errors import SimulationError, UndefinedError
from epirepro.exponents.blocks import Block
from epirepro.exponents.estimator import Effort, settled_mean, with_step_error
from epirepro.exponents.linearisation import Exponent
from epirepro.model.algebra import ZERO
from epirepro.model.hybrid_invader import HybridInvader
from epirepro.model.system import System
from epirepro.simulation.engine import Run
from epirepro.simulation.ensemble import run_ensemble
from epirepro.simulation.grid import Grid
from epirepro.simulation.kernel.layout import LANES
from epirepro.simulation.streams import stream_key

#: The step, as a share of the fastest time scale.
_STEP_SHARE = 0.1
#: The first fifth of a run is left out, and lasts this many of the slowest time scales.
_SETTLING = 10
#: For that a run may take this many times its effort's steps.
_MOST_EFFORT = 40


@cache
def rescaled(block: Block) -> System:
    """The block's system with one more state, the logarithm of all that the loop has divided u by."""
    system, split = block.linear, len(block.background)
    assert system.hybrid
    x, u = (*system.x, sympy.Symbol("logarithm")), range(split, len(system.x))
    hybrid = replace(
        system.hybrid, x=x, drift=(*system.hybrid.drift, ZERO), diffusion=(*system.hybrid.diffusion, {}), scaled=u
    )
    stays_positive = block.keeps_signs and not any(lag.state in u for lag in hybrid.lags)
    signed = (system.signed - set(u) if stays_positive else system.signed) | {len(system.x)}
    states = (*system.states, "the logarithm of the infected")
    return replace(system, states=states, x=x, signed=signed).with_equations(hybrid)


class HybridEstimator:
    def __init__(self, invader: HybridInvader, labels: tuple[object, ...]) -> None:
        self._invader, self._labels, self._split = invader, labels, len(invader.y)
        self._system = rescaled(invader.block)

    def estimate(self, effort: Effort) -> Exponent:
        invader = self._invader
        if not invader.is_still and invader.environment.is_noisy and 0 < (tail := tail_index(invader.environment)) <= 2:
            raise UndefinedError(
                f"there is no estimate: the tail index of the uninfected may be as low as {tail:.4g}, "
                "so the growth rate has no variance, and no average has an honest interval"
            )
        paths = LANES * math.ceil(effort.paths / LANES)
        y = invader.environment.points(paths, 0.0 if invader.is_still else 0.05)[list(invader.block.background)].T
        initial = np.column_stack([y, np.ones((paths, invader.block.size)), np.zeros(paths)])
        grid = self._grid(effort)
        value, error = self._measure(initial, grid)
        if effort.careful:
            value, error = with_step_error(
                (value, error), self._measure(initial, grid.halved()), 1 if invader.hybrid.lags else 2
            )
        elif invader.hybrid.lags or invader.hybrid.indicators:
            # Heun's method errs by about a sixth of the squared share, and here no second step measures that.
            error = math.hypot(error, _STEP_SHARE**3 / grid.step / 20)
        return Exponent(
            value, math.hypot(error, 1e-10 * invader.rate_scale), "simulated", "the growth of linearised paths"
        )

    def _grid(self, effort: Effort) -> Grid:
        invader, period = self._invader, self._invader.period
        delays = invader.hybrid.delays(invader.p)
        fastest = max(self._fastest(), 10 / period if period else 0) or 1.0
        step = min(_STEP_SHARE / fastest, delays.min(initial=np.inf) / 2)
        rates = np.empty(0) if invader.is_still else np.abs(invader.environment.rates.real)
        relaxation = 1 / rates[rates > NEUTRAL * rates.max(initial=0)].min(initial=np.inf)
        slowest = max(invader.hybrid.memory(invader.p), relaxation)
        # Fast switching is as costly as short steps.
        pieces = 1 + step * invader.events[:, :, 0].sum(axis=1).max()
        fifth = max(effort.steps * step / 5, _SETTLING * slowest)
        if period:
            step, fifth = period / math.ceil(period / step), period * math.ceil(fifth / period)
        if 5 * fifth / step * pieces > _MOST_EFFORT * effort.steps:
            raise UndefinedError("there is no estimate: the slowest and the fastest time scales lie too far apart")
        return Grid(step, np.arange(6) * math.ceil(fifth / step - 1e-9), 1).with_breaks(self._system, invader.p)

    def _fastest(self) -> float:
        """Over the regimes, at the resident state and where the background has doubled."""
        invader, rates, split = self._invader, [0.0], self._split
        for regime in invader.regimes:
            for y in [invader.y] if invader.is_still else [invader.y, 2 * invader.y]:
                sizes = np.nan_to_num(invader.linear(regime, y).sizes, posinf=0)
                own = slice(split if invader.is_still else 0, None)
                rates.append(np.abs(np.linalg.eigvals(sizes[own, own])).max())
                x = invader.units(y)
                squares = (invader.shocks(x, regime) ** 2).sum(axis=1)
                relative = squares[:split, 0][y > 0] / y[y > 0] ** 2
                rates += [squares[split:].max(), relative.max(initial=0)]
            for jump, row in zip(invader.hybrid.jumps, invader.events[regime], strict=False):
                # The compensator is a drift, of at most the root of the rate times the variance.
                rates.append(jump.compensated * math.sqrt(row[0] * squares[split:].max()))
        return float(max(rates))

    def _measure(self, initial: np.ndarray, grid: Grid) -> tuple[float, float]:
        run = Run(self._system, self._invader.p, initial, grid, stream_key(0, *self._labels, grid.steps))
        try:
            kept = run_ensemble(run, range(len(initial)), keep=len(initial)).kept
        except SimulationError as error:
            raise UndefinedError(f"there is no estimate: in the linearised equations, {error}") from None
        sizes = np.abs(kept[1::2, self._split : -1]).sum(axis=1)
        if not sizes.all():
            raise UndefinedError("a jump can take all of the infected, so there is no exponential rate")
        early, late = np.diff(kept[1::2, -1] + np.log(sizes), axis=0) / (2 * grid.marks[1] * grid.step)
        return settled_mean(early[None], late[None])
