"""The two ways to read a growth rate off linearised paths, each as an experiment for the estimator to run."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cache

import numpy as np
import sympy

from epirepro.errors import UndefinedError
from epirepro.exponents.blocks import Block
from epirepro.exponents.heavy_tails import Controls, heavy_tail_controls, perron_weights
from epirepro.exponents.linearisation import Linearisation
from epirepro.exponents.projected import projected
from epirepro.model.algebra import ZERO
from epirepro.model.system import System
from epirepro.numerics.spectrum import Spectrum
from epirepro.numerics.tolerances import TINY, WHOLE
from epirepro.reasons import Reason
from epirepro.simulation.engine import Run
from epirepro.simulation.grid import Grid
from epirepro.simulation.kernel.layout import LANES
from epirepro.simulation.streams import stream_key
from epirepro.simulation.taming import run_tamed_if_need_be
from epirepro.simulation.time_scales import noise_rates

#: The step as a share of the fastest time scale. An integral of the rate errs less than the norm's own growth.
_INTEGRAL_STEP, _NORM_STEP = 0.25, 0.1
_MOST_SETTLING_STEPS = 40_000
#: A system with more states than this averages over its groups too, and gets fewer paths.
_PLAIN_SIZE = 8
#: Where the background cannot be settled beforehand, the first fifth of a run lasts this many slowest time scales.
_SETTLING = 10
#: For that a run may take this many times its effort's steps.
_MOST_EFFORT = 40
#: It is added to each weight and direction of u, so that no state of a block drops out.
_LEAST_WEIGHT = 1e-3
#: Backgrounds that move start this far apart, as a share of their size.
_START_SPREAD = 0.05
#: A run lasts this many times as long as the direction of u takes to mix, but at most this many times its effort.
_MIXING_TIMES, _LONGEST_STRETCHING = 40, 8
#: A background settles for this many relaxation times; longer with residents, which start far from their law.
_RESIDENT_RELAXATIONS, _RELAXATIONS = 40, 12


@dataclass(frozen=True)
class Effort:
    paths: int = 256
    steps: int = 8000
    #: Whether to repeat the estimate at half the step, and to run longer where the direction of u settles slowly.
    careful: bool = True


#: For a first look, whose findings are then confirmed.
CURSORY = Effort(128, 2000, careful=False)


def effort_for(thorough: bool) -> Effort:
    return Effort(paths=1024, steps=16_000) if thorough else Effort()


@dataclass(frozen=True)
class Experiment:
    system: System
    p: np.ndarray
    initial: np.ndarray  # (path, state)
    #: It has five equal stretches, of which the first is left out.
    grid: Grid
    #: From records (time, state, path) to the logarithm of u's size and then any controls, as (time, row, path).
    integrals: Callable[[np.ndarray], np.ndarray]
    how: str
    may_be_heavy: bool
    order: int = 2
    #: The error to allow for the step, where no run at half the step measures it.
    step_error: float = 0.0


def _starts(linear: Linearisation, effort: Effort) -> np.ndarray:
    """Backgrounds (path, state) a little apart, so that they leave an unstable equilibrium.

    If there are other attractors, the odd paths start at each of those in turn.
    """
    background = linear.background
    share = min(1.0, _PLAIN_SIZE / len(linear.block.linear.x))
    paths = LANES * math.ceil(effort.paths * share / LANES)
    x = background.points(paths, 0.0 if background.is_at_equilibrium else _START_SPREAD)
    others = [] if background.is_at_equilibrium else background.other_attractors
    for k, other in enumerate(others):
        x[:, 1 + 2 * k :: 2 * len(others)] = other[:, None]
    return np.asarray(x[list(linear.block.background)].T)


def _in_fifths(step: float, length: float, period: float | None, start: float = 0.0) -> Grid:
    """A grid of at least this length, each fifth of which is a whole number of steps and of periods."""
    fifth = length / 5
    if period:
        step, fifth = period / math.ceil(period / step), period * math.ceil(fifth / period)
    return Grid(step, np.arange(6) * math.ceil(fifth / step - WHOLE), 1, start)


def khasminskii_integral(linear: Linearisation, effort: Effort, labels: tuple[object, ...]) -> Experiment:
    """Measure a diffusion's exponent as the time mean of the Ito drift of the logarithm of u's size.

    That leaves out the martingale part, which only adds sampling error.
    """
    block, system, controls = linear.block, projected(linear.block), heavy_tail_controls(linear, can_control=True)
    y, start = _settled(linear, _starts(linear, effort), labels)
    typical, high = np.quantile(y, [0.5, 0.95], axis=0) if linear.split else (linear.y, linear.y)
    fastest = linear.fastest_rate([typical, high, linear.y])
    step = _INTEGRAL_STEP / fastest if fastest else 1.0
    matrix = np.mean([block.matrices(t, typical[:, None], linear.p)[0] for t in linear.times], axis=0)
    length = effort.steps * step
    if effort.careful and block.size > 1:
        length = _long_enough_to_mix(linear, matrix, length)
    initial = np.zeros((len(y), len(system.x)))
    initial[:, : linear.split] = y
    # u starts along the right top eigenvector of the typical A, and is measured along the left one.
    initial[:, linear.split : len(block.linear.x)] = perron_weights(matrix.T) + _LEAST_WEIGHT
    weights = perron_weights(matrix) + _LEAST_WEIGHT if controls.weights is None else controls.weights
    p = np.concatenate([linear.p, [1], weights, controls.slopes])
    grid = _in_fifths(step, length, linear.period, start).with_breaks(system, p)
    how = _described("the time mean of the growth rate", controls)
    return Experiment(system, p, initial, grid, lambda kept: kept[:, len(block.linear.x) :], how, controls.is_unsure)


def _long_enough_to_mix(linear: Linearisation, matrix: np.ndarray, length: float) -> float:
    """The length of a run, stretched within limits so that the direction of u forgets its start many times over.

    It does so at the gap between the top two eigenvalues of the typical A, plus half the least variance of its noise.
    """
    second, first = np.sort(np.linalg.eigvals(matrix).real)[-2:]
    mixing = first - second + np.diag((linear.shocks(0)[0] ** 2).sum(axis=0)).min() / 2
    longest = max(1, _LONGEST_STRETCHING * min(1.0, _PLAIN_SIZE / len(linear.block.linear.x))) * length
    return float(min(max(length, _MIXING_TIMES / max(mixing, TINY)), longest))


def _described(how: str, controls: Controls) -> str:
    return f"{how}, with control variates for a tail index of {controls.tail:.4g}" if controls.tail else how


def _settled(linear: Linearisation, y: np.ndarray, labels: tuple[object, ...]) -> tuple[np.ndarray, float]:
    """Run the backgrounds y (path, state) alone until they are in their long-run law; return them and that time."""
    block, system = linear.block, projected(linear.block)
    if linear.background.is_at_equilibrium or math.isinf(Spectrum(linear.background.eigenvalues).slowest_decay):
        return np.tile(linear.y, (len(y), 1)), 0.0
    length, step = _settling_time(linear)
    initial = np.zeros((len(y), len(system.x)))
    initial[:, : linear.split] = y
    initial[:, linear.split : len(block.linear.x)] = 1
    # The switch is off, so u stays as it is.
    switch, weights, slopes = [0], np.ones(block.size), np.zeros(linear.split)
    p = np.concatenate([linear.p, switch, weights, slopes])
    grid = Grid.over(length, step, 0, 1).with_breaks(system, p)
    run = Run(system, p, initial, grid, stream_key(0, *labels, "settling"))
    return run_tamed_if_need_be(run).final[:, : linear.split], length


def _settling_time(linear: Linearisation) -> tuple[float, float]:
    """How long the background takes to forget its start, in whole periods if it is forced, and a step for that run."""
    spectrum, period = Spectrum(linear.background.eigenvalues), linear.period
    point = np.append(linear.y, np.ones(linear.block.size))[:, None]
    variances = noise_rates(linear.block.linear, linear.p, 0, point)[: linear.split]
    step = _NORM_STEP / max(spectrum.fastest, variances.max(), 2 / period if period else 0)
    if linear.resident.support:
        length = _RESIDENT_RELAXATIONS / spectrum.slowest_decay
    else:  # noise proportional to a state also makes it forget its start, at the rate variance / 8
        length = _RELAXATIONS / (spectrum.slowest_decay + variances.min() / 8)
    length = min(length, _MOST_SETTLING_STEPS * step)
    return (period * math.ceil(length / period) if period else length), step


def logarithm_of_norm(linear: Linearisation, effort: Effort, labels: tuple[object, ...]) -> Experiment:
    """Measure the exponent under jumps, regimes or delays as the growth of the linearised paths themselves.

    The stepping loop rescales them, and adds the logarithm of that to a last state.
    """
    block, system, controls = linear.block, _rescaled(linear.block), heavy_tail_controls(linear, can_control=False)
    y, coefficients = _starts(linear, effort), linear.coefficients
    fastest = (
        linear.fastest_rate([linear.y] if linear.background.is_at_equilibrium else [linear.y, 2 * linear.y]) or 1.0
    )
    step = min(_NORM_STEP / fastest, block.linear.delays(linear.p).min(initial=np.inf) / 2)
    slowest = max(coefficients.memory, 0 if linear.background.is_at_equilibrium else linear.background.relaxation)
    # The first fifth is left out, so it must cover the settling.
    grid = _in_fifths(step, max(effort.steps * step, 5 * _SETTLING * slowest), linear.period)
    pieces = 1 + step * coefficients.events[:, :, 0].sum(axis=1).max()  # fast switching is as costly as short steps
    if grid.steps * pieces > _MOST_EFFORT * effort.steps:
        raise UndefinedError(
            "there is no estimate: the slowest and the fastest time scales lie too far apart", reason=Reason.NOT_SETTLED
        )

    def logarithms(kept: np.ndarray) -> np.ndarray:
        sizes = np.abs(kept[:, linear.split : -1]).sum(axis=1)
        if not sizes.all():
            raise UndefinedError("a jump can take all of the infected, so there is no exponential rate")
        return np.asarray(kept[:, -1] + np.log(sizes))[:, None]

    # Heun's method errs by about a sixth of the squared share times the fastest rate. As a standard error, whose
    # interval is 3.3 times as wide, that is a twentieth.
    step_error = _NORM_STEP**3 / grid.step / 20 if block.linear.lags or block.linear.indicators else 0.0
    return Experiment(
        system,
        linear.p,
        np.column_stack([y, np.ones((len(y), block.size)), np.zeros(len(y))]),
        grid.with_breaks(system, linear.p),
        logarithms,
        "the growth of linearised paths",
        controls.is_unsure,
        1 if block.linear.lags else 2,
        step_error,
    )


@cache
def _rescaled(block: Block) -> System:
    """The block's system with one more state, the logarithm of all that the loop has divided u by."""
    system = block.linear
    u = range(len(block.background), len(system.x))
    # u is held non-negative only if neither its noise nor a delayed loss can change its sign.
    signed = system.signed - set(u) if block.keeps_signs and not block.has_delays else system.signed
    return replace(
        system,
        states=(*system.states, "the logarithm of the infected"),
        x=(*system.x, sympy.Symbol("logarithm")),
        drift=(*system.drift, ZERO),
        diffusion=(*system.diffusion, {}),
        signed=signed | {len(system.x)},
        scaled=u,
    )
