"""One block's exponent for many sets of parameters at once: exact where it can be, bounded, or from short paths.

It serves a search as a screen, for diffusions without forcing. A point that it marks is then judged in full.
"""

from dataclasses import replace
from functools import cache

import numpy as np
import sympy

from epirepro.analysis.closed_forms import ClosedForms
from epirepro.errors import SimulationError
from epirepro.exponents.exact import are_multiples_of_identity, follows_the_mean
from epirepro.exponents.formulas import block_formula
from epirepro.exponents.heavy_tails import perron_weights
from epirepro.exponents.invasions import exact_exponent
from epirepro.exponents.linearisation import Linearisation
from epirepro.exponents.projected import projected
from epirepro.methods import Decline
from epirepro.model.field import Field
from epirepro.model.system import System
from epirepro.numerics.probes import defined_part
from epirepro.numerics.tolerances import TINY
from epirepro.simulation.engine import Run
from epirepro.simulation.ensemble import run_ensemble
from epirepro.simulation.grid import Grid
from epirepro.simulation.time_scales import noise_rates

#: A screening step, as a share of each point's own fastest time scale.
_STEP_SHARE = 0.4
_CLOCK, _ROOT_OF_CLOCK = sympy.symbols("clock root_of_clock")
#: It is added to each weight and direction of u, so that no state of a block drops out.
_LEAST_WEIGHT = 1e-4
#: A path has this many equal stretches. The first is left out, and each other gives one rate.
_STRETCHES = 4
#: A noise's variance counts as a rate this many times as fast, in the choice of the step.
_NOISE_PACE = 1.5


def top_eigenvalues(matrices: np.ndarray) -> np.ndarray:
    return matrices[:, 0, 0] if matrices.shape[1] == 1 else np.asarray(np.linalg.eigvals(matrices).real.max(axis=1))


class Batch:
    """The quickest way to one block's exponent, chosen once for all the points of a search."""

    def __init__(self, linear: Linearisation) -> None:
        """Choose between an eigenvalue, a formula and paths.

        The `linear` block is at generic values, where a shortcut is taken only if the exact methods agree.
        """
        self._linear, self._formula = linear, None
        known = exact_exponent(linear)
        is_common = are_multiples_of_identity(linear.shocks(0)) and not isinstance(known, Decline)
        self._is_eigenvalue = is_common and (linear.background.is_at_equilibrium or follows_the_mean(linear))
        if not (self._is_eigenvalue or isinstance(known, Decline)) and linear.block.size == 1:
            forms, system = ClosedForms(linear.equilibria), linear.equilibria.model.system
            formula = block_formula(linear, forms)
            if formula is not None and forms.agrees(formula, known.value):  # as for a log-normal rate
                self._formula = Field([formula], system.x, system.p)
        self.is_exact = self._is_eigenvalue or self._formula is not None

    def exponents(
        self, x: np.ndarray, p: np.ndarray, resolution: np.ndarray, effort: tuple[int, int], key: np.ndarray
    ) -> tuple[np.ndarray, np.ndarray]:
        """The exponents and their errors at the disease-free states (state, point); NaN where the paths overflow.

        `effort` is the number of paths and of steps. No paths are run for a point whose bounds lie within its
        `resolution`.
        """
        block, errors = self._linear.block, np.zeros(x.shape[1])
        if self._formula:
            return self._formula(0, x, p)[0], errors
        y = x[list(block.background)]
        matrices, noises = block.matrices(0, y, p), block.noises(0, y, p)
        ito_terms = (np.diagonal(noises, axis1=2, axis2=3) ** 2).sum(axis=1) / 2
        lower = top_eigenvalues(matrices - ito_terms[:, :, None] * np.eye(block.size))
        if self._is_eigenvalue:
            return lower, errors

        # With a still background, u grows no faster than its mean, nor slower than with Ito's terms taken off.
        upper = top_eigenvalues(matrices)
        is_bounded = self._linear.background.is_at_equilibrium and block.keeps_signs
        found = (upper + lower) / 2
        is_open = (upper - lower > resolution) | (not is_bounded)
        if is_open.any():
            found[is_open], errors[is_open] = self._simulated(y[:, is_open], p[:, is_open], effort, key)
        return (np.clip(found, lower, upper) if is_bounded else found), errors

    def _simulated(
        self, y: np.ndarray, p: np.ndarray, effort: tuple[int, int], key: np.ndarray
    ) -> tuple[np.ndarray, np.ndarray]:
        """Estimates and their errors at the backgrounds y (state, point), by Khasminskii's integral on short paths."""
        block, linear = self._linear.block, self._linear.block.linear
        split, count = y.shape
        # Each state's variance, and the rate at which its own size changes its drift, as (state, point).
        point = np.vstack([y, np.ones((block.size, count))])
        variances = noise_rates(linear, p, 0, point)
        pulls = np.abs(np.diagonal(defined_part(linear.field.jacobians(0, point, p)), axis1=1, axis2=2)).T

        # A noisy positive state starts at the mode of its logarithm, since a short path would not get there.
        is_positive = np.array([k not in linear.signed for k in range(split)], bool)[:, None]
        y = np.where(is_positive, y * pulls[:split] / (pulls + variances / 2 + TINY)[:split], y)

        # Each point has a step of its own, so that all take the same number of steps.
        matrices = defined_part(block.matrices(0, y, p))
        radii = np.abs(np.linalg.eigvals(matrices)).max(axis=1)
        clock = _STEP_SHARE / np.max([radii, pulls.max(axis=0), _NOISE_PACE * variances.max(axis=0)], axis=0)

        # u starts along the right top eigenvector, and is measured along the left one.
        system = _own_clock(projected(block))
        weights = perron_weights(matrices) + _LEAST_WEIGHT
        direction = perron_weights(np.swapaxes(matrices, 1, 2)) + _LEAST_WEIGHT
        initial = np.zeros((count, len(system.x)))
        initial[:, : len(linear.x)] = np.hstack([y.T, direction])
        switch, slopes = np.ones(count), np.zeros((count, split))
        parameters = np.column_stack([p.T, switch, weights, slopes, clock, np.sqrt(clock)])
        values, errors = _growth_rates(system, parameters, initial, clock, len(linear.x), effort, key)
        if block.size == 1:
            return values, errors

        # A path that is short beside the slowest removal has not yet felt the damping by the noise, which counts as
        # error.
        # Only a tenth of it counts beyond the estimate and ten of its errors, since the sign is then open anyway.
        _, steps = effort
        unfelt = np.exp(-pulls[split:].min(axis=0) * clock * steps) * variances[split:].max(axis=0) / 2
        return values, errors + np.minimum(unfelt, np.abs(values) + 10 * errors + unfelt / 10)


@cache
def _own_clock(system: System) -> System:
    """The system in a time that runs at each path's own pace, so that one step suits them all."""
    return replace(
        system,
        p=(*system.p, _CLOCK, _ROOT_OF_CLOCK),
        drift=tuple(_CLOCK * rate for rate in system.drift),
        diffusion=tuple({noise: _ROOT_OF_CLOCK * g for noise, g in row.items()} for row in system.diffusion),
        own_parameters=True,
    )


def _growth_rates(
    system: System,
    parameters: np.ndarray,
    initial: np.ndarray,
    clock: np.ndarray,
    integral: int,
    effort: tuple[int, int],
    key: np.ndarray,
) -> np.ndarray:
    """The mean rate at which the state `integral` grows at each point, and its error, as (2, point).

    The arrays have a row for each point, and all points share their random numbers. One that overflows gives NaN.
    """
    paths, steps = effort
    stretch = steps // _STRETCHES
    grid = Grid(1.0, np.arange(_STRETCHES + 1) * stretch, 1)
    run = Run(system, parameters.repeat(paths, 0), initial.repeat(paths, 0), grid, key, streams=paths)
    try:
        growth = run_ensemble(run, range(len(run.initial)), len(run.initial)).kept[1:, integral]
    except SimulationError:  # one point must not spoil the rest, so each half is run again alone
        if len(clock) == 1:
            return np.full((2, 1), np.nan)
        halves = np.array_split(np.arange(len(clock)), 2)
        return np.hstack(
            [_growth_rates(system, parameters[k], initial[k], clock[k], integral, effort, key) for k in halves]
        )
    rates = np.diff(growth, axis=0).reshape(_STRETCHES - 1, -1, paths) / stretch / clock[:, None]
    errors = rates.std(axis=(0, 2), ddof=1) / np.sqrt((_STRETCHES - 1) * paths)
    return np.array([rates.mean(axis=(0, 2)), errors])
