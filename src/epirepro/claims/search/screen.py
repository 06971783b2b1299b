"""Exponents for many sets of parameters at once: exact where they can be, bounded, or from a few short paths each."""

from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cache

import numpy as np
import sympy

from epirepro.analysis.closed_forms import ClosedForms
from epirepro.analysis.equilibria import NEUTRAL, Equilibria
from epirepro.analysis.newton import at_rest, newton
from epirepro.claims.case import Case
from epirepro.claims.formulas.domain import parameter_matrix
from epirepro.claims.search.space import Space, Values
from epirepro.errors import InputError, SimulationError
from epirepro.exponents.blocks import Block
from epirepro.exponents.estimator import Effort, perron_weights
from epirepro.exponents.invasions import Invasions
from epirepro.exponents.linearisation import Invader, invaders
from epirepro.exponents.projected import projected
from epirepro.model.field import Field
from epirepro.model.system import System
from epirepro.simulation.engine import Run
from epirepro.simulation.ensemble import run_ensemble
from epirepro.simulation.grid import Grid
from epirepro.simulation.streams import stream_key
from epirepro.simulation.time_scales import noise_rates

#: A screening step, as a share of each point's own fastest time scale.
_STEP_SHARE = 0.4
#: Paths and steps for each point: to steer the optimiser, and to look again at a suspect.
QUICK, CLOSER = (4, 1000), (16, 4000)
_ONE_BY_ONE = Effort(64, 1200, careful=False)
_CLOCK, _ROOT_OF_CLOCK = sympy.symbols("clock root_of_clock")


@dataclass(frozen=True)
class Rates:
    """By block (block, point); NaN where a point has no disease-free state or a negative rate."""

    exponents: np.ndarray
    #: How much the exponent changes with the logarithm of transmission, so that their ratio is about ln R.
    scales: np.ndarray
    errors: np.ndarray


class Screen:
    def __init__(self, case: Case, space: Space, generic: Case) -> None:
        """`generic` has values at which nothing vanishes by chance, and decides which method each block takes."""
        self._case, self._space, self._equilibria = case, space, generic.equilibria
        self.invaders = invaders(self._equilibria)
        self._formulas = [self._formula(invader) for invader in self.invaders]
        #: Whether the points must be taken one by one, as with forcing or jumps.
        self.is_slow = bool(case.system.depends_on_time or case.system.extras)
        self.is_exact = not self.is_slow and all(
            self._formulas[k] or self._is_eigenvalue(i) for k, i in enumerate(self.invaders)
        )

    @staticmethod
    def _is_eigenvalue(invader: Invader) -> bool:
        noises = invader.noises
        is_common = np.array_equal(noises, noises[..., :1, :1] * np.eye(invader.block.size))
        return bool(
            is_common and (invader.environment.is_still or (invader.follows_the_mean and invader.known() is not None))
        )

    def _formula(self, invader: Invader) -> Field | None:
        """A closed form, as for a log-normal rate, if it gives what quadrature does."""
        if invader.period or self._case.system.extras or self._is_eigenvalue(invader) or invader.block.size > 1:
            return None
        forms, known = ClosedForms(self._equilibria), invader.known()
        formula = forms.block_exponent(invader)
        system = self._case.system
        return (
            Field([formula], system.x, system.p)
            if known and formula is not None and forms.agrees(formula, known.value)
            else None
        )

    def rates(self, values: Values, effort: tuple[int, int] = QUICK, label: object = "") -> Rates:
        if self.is_slow:
            return self._one_by_one(values)
        count, scenario = len(next(iter(values.values()))), self._case.scenario
        p = parameter_matrix(self._space.domain.scenario(values), scenario.parameters, count)
        idle = parameter_matrix(
            self._space.domain.scenario(self._space.scaled(values, np.full(count, -0.01))), scenario.parameters, count
        )
        x, usable = self.disease_free(values, p)
        exponents, scales = np.full((2, len(self.invaders), count), np.nan)
        errors = np.zeros_like(exponents)
        for k, invader in enumerate(self.invaders):
            block, y = invader.block, x[list(invader.block.background)]
            with np.errstate(all="ignore"):
                matrices, noises, less = block.matrices(0, y, p), block.noises(0, y, p), block.matrices(0, y, idle)
            own = (
                usable
                & np.isfinite(matrices).all(axis=(1, 2))
                & np.isfinite(noises).all(axis=(1, 2, 3))
                & np.isfinite(less).all(axis=(1, 2))
            )
            if not own.any():
                continue
            matrices, noises = matrices[own], noises[own]
            upper = _top(matrices)
            damping = (np.diagonal(noises, axis1=2, axis2=3) ** 2).sum(axis=1) / 2
            lower = _top(matrices - damping[:, :, None] * np.eye(block.size))
            slowest = np.abs(np.diagonal(matrices, axis1=1, axis2=2)).min(axis=1)
            scales[k, own] = (
                np.abs(upper - _top(less[own])) / (1 - 10**-0.01) + 0.05 * slowest + 1e-3 * damping.max(axis=1) + 1e-300
            )
            if self._formulas[k]:
                exponents[k, own] = self._formulas[k](0, x[:, own], p[:, own])[0]  # type: ignore[misc]
            elif self._is_eigenvalue(invader):
                exponents[k, own] = lower
            else:
                # With a still background, u grows no faster than its mean, nor slower than with Ito's terms taken off.
                is_bounded = invader.environment.is_still and block.keeps_signs
                found, open_ = (upper + lower) / 2, (upper - lower > 1e-3 * scales[k, own]) | (not is_bounded)
                found[open_], errors[k, np.flatnonzero(own)[open_]] = self._simulated(
                    block, y[:, own][:, open_], p[:, own][:, open_], effort, label
                )
                exponents[k, own] = np.clip(found, lower, upper) if is_bounded else found
        return Rates(exponents, scales, errors)

    def disease_free(self, values: Values, p: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The states (state, point), and which are attracting ones at which no rate is negative."""
        equilibria, count = self._equilibria, p.shape[1]
        scenario, ode = self._space.domain.scenario(values), equilibria.model.ode
        initial = parameter_matrix(scenario, list(scenario.structure.positions), count)
        start = np.where(np.isin(np.arange(len(initial)), equilibria.infected)[:, None], 0, initial)
        with np.errstate(all="ignore"):
            stated = scenario.per_state("disease_free", scenario.scope())
        for position, value in stated.items():
            start[position] = value
        unknowns = equilibria.unknowns([k for k in equilibria.uninfected if k not in stated], ())
        free = equilibria.disease_free.state
        counts_infected = np.allclose(
            unknowns.conserved @ free, unknowns.conserved @ equilibria.scenario.initial, 1e-9, 0
        )
        totals = unknowns.conserved @ (initial if counts_infected else start)
        x, usable = start.copy(), np.zeros(count, bool)
        rows, neutral = (
            list(unknowns.linear),
            int((np.abs(_modes(equilibria, free[:, None], equilibria.p, list(unknowns.linear))) == 0).sum()),
        )
        for factor in (1, 1e3):  # a logistic host is found from above
            guess = start.copy()
            if equilibria.disease_free_is_unique:
                guess[rows] = free[rows, None] * np.where(np.isin(rows, equilibria.region.unsigned), factor, 1)[:, None]
            todo = ~usable
            ends, is_root = newton(ode, equilibria.time, p[:, todo], guess[:, todo], unknowns, totals[:, todo])
            modes = _modes(equilibria, np.nan_to_num(ends), p[:, todo], rows)
            x[:, todo], usable[todo] = ends, is_root & (modes <= 0).all(axis=1) & ((modes == 0).sum(axis=1) <= neutral)
            if usable.all():
                break
        slopes = np.nan_to_num(ode.jacobians(equilibria.time, x, p))
        empty = [k for k in equilibria.region.unsigned if free[k] == 0]
        size = np.abs(slopes).max(axis=(1, 2))[:, None, None]
        slopes[:, equilibria.infected, equilibria.infected] = 0
        return x, usable & (slopes[:, empty][:, :, equilibria.infected] >= -1e-12 * size).all(axis=(1, 2))

    def _simulated(
        self, block: Block, y: np.ndarray, p: np.ndarray, effort: tuple[int, int], label: object
    ) -> np.ndarray:
        """Estimates and their errors. Each path has its own parameters and its own clock. All points share random
        numbers.
        """
        (paths, steps), count, linear = effort, y.shape[1], block.linear
        if not count:
            return np.zeros((2, 0))
        point = np.vstack([y, np.ones((block.size, count))])
        variances = noise_rates(linear, p, 0, point)
        own = np.abs(np.diagonal(np.nan_to_num(linear.field.jacobians(0, point, p)), axis1=1, axis2=2)).T
        # A noisy positive state starts at the mode of its logarithm, since a short path would not get there.
        is_positive = np.array([k not in linear.signed for k in range(len(y))], bool)[:, None]
        y = np.where(is_positive, y * own[: len(y)] / (own + variances / 2 + 1e-300)[: len(y)], y)
        matrices = np.nan_to_num(block.matrices(0, y, p))
        clock = _STEP_SHARE / np.max(
            [np.abs(np.linalg.eigvals(matrices)).max(axis=1), own.max(axis=0), 1.5 * variances.max(axis=0)], axis=0
        )
        weights, direction = (perron_weights(m) + 1e-4 for m in (matrices, np.swapaxes(matrices, 1, 2)))
        system = _own_clock(projected(block))
        initial = np.zeros((count, len(system.x)))
        initial[:, : len(linear.x)] = np.hstack([y.T, direction])
        parameters = np.column_stack([p.T, np.ones(count), weights, np.zeros((count, len(y))), clock, np.sqrt(clock)])
        grid = Grid(1.0, np.arange(5) * (steps // 4), 1)
        key = stream_key(self._case.evidence.seed, "screen", label)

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

    def _one_by_one(self, values: Values) -> Rates:
        count = len(next(iter(values.values())))
        exponents, scales = np.full((2, len(self.invaders), count), np.nan)
        for point in range(count):
            case = Case(self._space.domain.scenario({e: v[point] for e, v in values.items()}), self._case.evidence)
            with suppress(InputError):
                found = Invasions(case.equilibria, case.evidence.seed, "screen", effort=_ONE_BY_ONE).at_disease_free()
                for k, invader in enumerate(self.invaders):
                    exponents[k, point] = (
                        found[invader.block.members].value if invader.block.members in found else np.nan
                    )
                scales[:, point] = max(invader.rate_scale for invader in invaders(case.equilibria))
        return Rates(exponents, scales, np.zeros_like(scales))

    def stable_endemic(self, values: Values, random: np.random.Generator) -> np.ndarray:
        """For each point, whether Newton's method finds a stable equilibrium with infection."""
        equilibria, count = self._equilibria, len(next(iter(values.values())))
        scenario, infected = self._space.domain.scenario(values), equilibria.infected
        p = parameter_matrix(scenario, self._case.scenario.parameters, count)
        free, usable = self.disease_free(values, p)
        unknowns, found = equilibria.unknowns(equilibria.uninfected, tuple(infected)), np.zeros(count, bool)
        population = free[equilibria.region.unsigned].sum(axis=0)
        population = np.where(
            population > 0, population, equilibria.region.walls[1].max(initial=0) or equilibria.region.scale
        )
        rows = [*unknowns.linear, *infected]
        for share in (0.5, 0.05, 0.002):
            start = np.where(free > 0, free * random.uniform(0.2, 1, free.shape), share * population / len(rows))
            start[equilibria.region.signed] = free[equilibria.region.signed]
            x, is_root = newton(equilibria.model.ode, equilibria.time, p, start, unknowns, unknowns.conserved @ free)
            x = np.where(is_root, x, free)
            modes = _modes(equilibria, x, p, rows)
            is_stable = (modes <= 0).all(axis=1) & ((modes == 0).sum(axis=1) <= len(unknowns.conserved))
            found |= usable & is_root & is_stable & at_rest(equilibria.model.ode, equilibria.time, p, x, infected)
        return found


def _top(matrices: np.ndarray) -> np.ndarray:
    return matrices[:, 0, 0] if matrices.shape[1] == 1 else np.asarray(np.linalg.eigvals(matrices).real.max(axis=1))


def _modes(equilibria: Equilibria, x: np.ndarray, p: np.ndarray, rows: list[int]) -> np.ndarray:
    """The real parts (point, mode) of the eigenvalues among these states, with those that are mere rounding at 0."""
    slopes = np.nan_to_num(equilibria.model.ode.jacobians(equilibria.time, x, p), posinf=0, neginf=0)
    rates = np.linalg.eigvals(slopes[:, rows][:, :, rows])
    return np.asarray(rates.real * (np.abs(rates.real) > NEUTRAL * np.abs(rates).max(axis=1, initial=0, keepdims=True)))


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
