"""Exponents for many sets of parameters at once: exact where they can be, bounded, or from a few short paths each."""

from dataclasses import dataclass

import numpy as np

from epirepro.analysis.equilibria import Equilibria
from epirepro.analysis.newton.roots import at_rest, newton
from epirepro.claims.case import Case
from epirepro.claims.search.space import Space, Values
from epirepro.errors import SimulationError, UndefinedError
from epirepro.exponents.batch import Batch, top_eigenvalues
from epirepro.exponents.invasions import Invasions
from epirepro.exponents.linearisation import linearisations
from epirepro.exponents.measurements import Effort
from epirepro.numerics.probes import defined_part, finite_part
from epirepro.numerics.tolerances import NEUTRAL, ROUNDING, SOLVED, TINY
from epirepro.simulation.streams import stream_key

#: Paths and steps for each point: to steer the optimiser, and to look again at a suspect.
QUICK, CLOSER = (4, 1000), (16, 4000)
_ONE_BY_ONE = Effort(64, 1200, careful=False)
#: An exponent is screened to this share of its scale, which is a thousandth in ln R.
_RESOLUTION = 1e-3
#: The step, in decades of the `along` parameters, of the difference that gives the exponent's scale.
_NUDGE = -0.01
#: The scale also has this share of the slowest removal.
_REMOVAL_SHARE = 0.05


@dataclass(frozen=True)
class Rates:
    """The exponents (block, point); NaN where a point has no disease-free state or a negative rate."""

    exponents: np.ndarray
    #: How much the exponent changes with the logarithm of transmission, so that their ratio is about ln R.
    scales: np.ndarray
    errors: np.ndarray


class Screen:
    """The exponents of each block of infected states, for the points of a search."""

    def __init__(self, case: Case, space: Space, generic: Case) -> None:
        """`generic` has values at which nothing vanishes by chance, and decides which method each block takes."""
        self._case, self._space, self._equilibria = case, space, generic.equilibria
        self.blocks = linearisations(self._equilibria)
        #: Whether the points must be taken one by one, as with forcing or jumps.
        self.is_slow = case.system.depends_on_time or not case.system.is_diffusion
        self._batches = [] if self.is_slow else [Batch(linear) for linear in self.blocks]
        self.is_exact = not self.is_slow and all(batch.is_exact for batch in self._batches)

    def rates(self, values: Values, effort: tuple[int, int] = QUICK, label: object = "") -> Rates:
        """The exponent of each block of infected states at each of these points, with its scale and its error.

        The scale is mostly the exponent's change with the parameters in `along`. Points without an answer get NaN.
        """
        if self.is_slow:
            return self._one_by_one(values)
        count, scenario = len(next(iter(values.values()))), self._case.scenario
        p = self._space.domain.scenario(values).value_matrix(scenario.parameters, count)
        nudged = self._space.domain.scenario(self._space.scaled(values, np.full(count, _NUDGE)))
        nudged_p = nudged.value_matrix(scenario.parameters, count)
        x, usable = self.disease_free(values, p)
        exponents, scales = np.full((2, len(self.blocks), count), np.nan)
        errors = np.zeros_like(exponents)
        key = stream_key(self._case.evidence.seed, "screen", label)
        for k, (linear, batch) in enumerate(zip(self.blocks, self._batches, strict=True)):
            block, y = linear.block, x[list(linear.block.background)]
            with np.errstate(all="ignore"):
                matrices, noises = block.matrices(0, y, p), block.noises(0, y, p)
                nudged_matrices = block.matrices(0, y, nudged_p)
            own = (
                usable
                & np.isfinite(matrices + nudged_matrices).all(axis=(1, 2))
                & np.isfinite(noises).all(axis=(1, 2, 3))
            )
            if not own.any():
                continue
            scales[k, own] = _scales(matrices[own], nudged_matrices[own], noises[own])
            exponents[k, own], errors[k, own] = batch.exponents(
                x[:, own], p[:, own], _RESOLUTION * scales[k, own], effort, key
            )
        return Rates(exponents, scales, errors)

    def disease_free(self, values: Values, p: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The disease-free states (state, point) by Newton's method, and which attract and have no negative rate."""
        equilibria, count = self._equilibria, p.shape[1]
        scenario, ode = self._space.domain.scenario(values), equilibria.model.ode
        initial = scenario.value_matrix(list(scenario.structure.positions), count)
        start = np.where(np.isin(np.arange(len(initial)), equilibria.infected)[:, None], 0, initial)
        with np.errstate(all="ignore"):
            stated = scenario.per_state("disease_free", scenario.scope())
        for position, value in stated.items():
            start[position] = value
        unknowns = equilibria.unknowns([k for k in equilibria.uninfected if k not in stated], ())
        free = equilibria.disease_free.state
        # The totals count the infected if those of the generic disease-free state do.
        counts_infected = np.allclose(
            unknowns.conserved @ free, unknowns.conserved @ equilibria.scenario.initial, SOLVED, 0
        )
        totals = unknowns.conserved @ (initial if counts_infected else start)
        x, usable = start.copy(), np.zeros(count, bool)
        # A root must attract, with no more neutral directions than the generic one has.
        rows = list(unknowns.linear)
        neutral = int((_modes(equilibria, free[:, None], equilibria.p, rows) == 0).sum())
        for factor in (1, 1e3):  # a logistic host is found from above
            guess = start.copy()
            if equilibria.disease_free_is_unique:
                guess[rows] = free[rows, None] * np.where(np.isin(rows, equilibria.region.unsigned), factor, 1)[:, None]
            todo = ~usable
            ends, is_root = newton(ode, equilibria.time, p[:, todo], guess[:, todo], unknowns, totals[:, todo])
            modes = _modes(equilibria, defined_part(ends), p[:, todo], rows)
            x[:, todo], usable[todo] = ends, is_root & (modes <= 0).all(axis=1) & ((modes == 0).sum(axis=1) <= neutral)
            if usable.all():
                break

        # The infected must not drain an empty state, as they would through a negative rate.
        slopes = defined_part(ode.jacobians(equilibria.time, x, p))
        empty = [k for k in equilibria.region.unsigned if free[k] == 0]
        size = np.abs(slopes).max(axis=(1, 2))[:, None, None]
        slopes[:, equilibria.infected, equilibria.infected] = 0
        return x, usable & (slopes[:, empty][:, :, equilibria.infected] >= -ROUNDING * size).all(axis=(1, 2))

    def _one_by_one(self, values: Values) -> Rates:
        """The same exponents from a whole analysis at each point, for models that cannot be screened as arrays."""
        count = len(next(iter(values.values())))
        exponents, scales = np.full((2, len(self.blocks), count), np.nan)
        for point in range(count):
            case = Case(self._space.domain.scenario({e: v[point] for e, v in values.items()}), self._case.evidence)
            try:
                found = Invasions(case.equilibria, case.evidence.seed, "screen", effort=_ONE_BY_ONE).rates_at(None)
            except (UndefinedError, SimulationError):  # its exponents stay NaN, and the search counts it
                continue
            for k, linear in enumerate(self.blocks):
                if linear.block.members in found:
                    exponents[k, point] = np.clip(found[linear.block.members].value, -1e100, 1e100)
            scales[:, point] = max(rate.scale for rate in found.values()) or 1.0
        return Rates(exponents, scales, np.zeros_like(scales))

    def stable_endemic(self, values: Values, random: np.random.Generator) -> np.ndarray:
        """Whether Newton's method finds a stable equilibrium with infection, at each point."""
        equilibria, count = self._equilibria, len(next(iter(values.values())))
        scenario, infected = self._space.domain.scenario(values), equilibria.infected
        p = scenario.value_matrix(self._case.scenario.parameters, count)
        free, usable = self.disease_free(values, p)
        unknowns, found = equilibria.unknowns(equilibria.uninfected, tuple(infected)), np.zeros(count, bool)
        population = free[equilibria.region.unsigned].sum(axis=0)
        population = np.where(population > 0, population, equilibria.region.capacity or equilibria.region.scale)
        rows = [*unknowns.linear, *infected]
        # Newton's method starts from many infected, from some and from few.
        for share in (0.5, 0.05, 0.002):
            start = np.where(free > 0, free * random.uniform(0.2, 1, free.shape), share * population / len(rows))
            start[equilibria.region.signed] = free[equilibria.region.signed]
            x, is_root = newton(equilibria.model.ode, equilibria.time, p, start, unknowns, unknowns.conserved @ free)
            x = np.where(is_root, x, free)
            modes = _modes(equilibria, x, p, rows)
            is_stable = (modes <= 0).all(axis=1) & ((modes == 0).sum(axis=1) <= len(unknowns.conserved))
            found |= usable & is_root & is_stable & at_rest(equilibria.model.ode, equilibria.time, p, x, infected)
        return found


def _scales(matrices: np.ndarray, nudged: np.ndarray, noises: np.ndarray) -> np.ndarray:
    """The exponent's scale at each point: the slope of the block's top eigenvalue in the logarithm of transmission.

    Where transmission hardly moves it, the slowest removal and the noise still give a scale.
    """
    change = np.abs(top_eigenvalues(matrices) - top_eigenvalues(nudged)) / (1 - 10**_NUDGE)
    slowest = np.abs(np.diagonal(matrices, axis1=1, axis2=2)).min(axis=1)
    ito_term = (np.diagonal(noises, axis1=2, axis2=3) ** 2).sum(axis=1).max(axis=1) / 2
    return np.asarray(change + _REMOVAL_SHARE * slowest + _RESOLUTION * ito_term + TINY)


def _modes(equilibria: Equilibria, x: np.ndarray, p: np.ndarray, rows: list[int]) -> np.ndarray:
    """The real parts (point, mode) of the eigenvalues among these states, with those that are mere rounding at 0."""
    slopes = finite_part(equilibria.model.ode.jacobians(equilibria.time, x, p))
    rates = np.linalg.eigvals(slopes[:, rows][:, :, rows])
    return np.asarray(rates.real * (np.abs(rates.real) > NEUTRAL * np.abs(rates).max(axis=1, initial=0, keepdims=True)))
