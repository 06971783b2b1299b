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


def top_eigenvalues(matrices: np.ndarray) -> np.ndarray:
    return matrices[:, 0, 0] if matrices.shape[1] == 1 else np.asarray(np.linalg.eigvals(matrices).real.max(axis=1))


class Batch:
    def __init__(self, linear: Linearisation) -> None:
        """The `linear` block is at generic values, where a shortcut is taken only if the exact methods agree."""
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

        No paths are run for a point whose bounds lie within its `resolution`.
        """
        block, errors = self._linear.block, np.zeros(x.shape[1])
        if self._formula:
            return self._formula(0, x, p)[0], errors
        y = x[list(block.background)]
        matrices, noises = block.matrices(0, y, p), block.noises(0, y, p)
        damping = (np.diagonal(noises, axis1=2, axis2=3) ** 2).sum(axis=1) / 2
        lower = top_eigenvalues(matrices - damping[:, :, None] * np.eye(block.size))
        if self._is_eigenvalue:
            return lower, errors
        # With a still background, u grows no faster than its mean, nor slower than with Ito's terms taken off.
        upper, is_bounded = top_eigenvalues(matrices), self._linear.background.is_at_equilibrium and block.keeps_signs
        found, is_open = (upper + lower) / 2, (upper - lower > resolution) | (not is_bounded)
        found[is_open], errors[is_open] = self._simulated(y[:, is_open], p[:, is_open], effort, key)
        return (np.clip(found, lower, upper) if is_bounded else found), errors

    def _simulated(self, y: np.ndarray, p: np.ndarray, effort: tuple[int, int], key: np.ndarray) -> np.ndarray:
        """Estimates and their errors, by Khasminskii's integral. All points share their random numbers."""
        block = self._linear.block
        (paths, steps), count, linear = effort, y.shape[1], block.linear
        if not count:
            return np.zeros((2, 0))
        point = np.vstack([y, np.ones((block.size, count))])
        variances = noise_rates(linear, p, 0, point)
        own = np.abs(np.diagonal(defined_part(linear.field.jacobians(0, point, p)), axis1=1, axis2=2)).T
        # A noisy positive state starts at the mode of its logarithm, since a short path would not get there.
        is_positive = np.array([k not in linear.signed for k in range(len(y))], bool)[:, None]
        y = np.where(is_positive, y * own[: len(y)] / (own + variances / 2 + TINY)[: len(y)], y)
        matrices = defined_part(block.matrices(0, y, p))
        # Each point has a clock of its own, so that all take the same number of steps.
        clock = _STEP_SHARE / np.max(
            [np.abs(np.linalg.eigvals(matrices)).max(axis=1), own.max(axis=0), 1.5 * variances.max(axis=0)], axis=0
        )
        weights, direction = (perron_weights(m) + _LEAST_WEIGHT for m in (matrices, np.swapaxes(matrices, 1, 2)))
        system = _own_clock(projected(block))
        initial = np.zeros((count, len(system.x)))
        initial[:, : len(linear.x)] = np.hstack([y.T, direction])
        parameters = np.column_stack([p.T, np.ones(count), weights, np.zeros((count, len(y))), clock, np.sqrt(clock)])
        grid = Grid(1.0, np.arange(5) * (steps // 4), 1)

        def measured(chosen: np.ndarray) -> np.ndarray:
            run = Run(
                system, parameters[chosen].repeat(paths, 0), initial[chosen].repeat(paths, 0), grid, key, streams=paths
            )
            try:
                growth = run_ensemble(run, range(len(run.initial)), len(run.initial)).kept[1:, len(linear.x)]
            except SimulationError:  # one point must not spoil the rest
                halves = np.array_split(chosen, 2)
                return np.hstack([measured(half) for half in halves]) if len(chosen) > 1 else np.full((2, 1), np.nan)
            rates = np.diff(growth, axis=0).reshape(3, -1, paths) / (steps // 4) / clock[chosen, None]
            return np.array([rates.mean(axis=(0, 2)), rates.std(axis=(0, 2), ddof=1) / np.sqrt(3 * paths)])

        # A path that is short beside the slowest removal has not yet felt the damping by the noise, which counts as
        # error.
        values, errors = measured(np.arange(count))
        unfelt = np.exp(-own[len(y) :].min(axis=0) * clock * steps) * variances[len(y) :].max(axis=0) / 2
        return np.array(
            [values, errors + np.minimum(unfelt, np.abs(values) + 10 * errors + unfelt / 10) * (block.size > 1)]
        )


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
