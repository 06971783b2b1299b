"""The top Lyapunov exponent of the infected states along the disease-free process: the true extinction threshold.

A small infection dies out if it is negative and grows if it is positive. docs/methods.md gives the assumptions.
"""

import math
from dataclasses import dataclass, replace

import numpy as np

from epirepro.errors import UndefinedError
from epirepro.model.equilibria import NEUTRAL, Equilibria
from epirepro.model.linearised import Block, blocks
from epirepro.model.system import System
from epirepro.paper.scenario import Scenario
from epirepro.simulation.engine import Run
from epirepro.simulation.ensemble import run_ensemble
from epirepro.simulation.grid import Grid
from epirepro.simulation.kernel.layout import LANES
from epirepro.simulation.streams import stream_key

#: The step, as a share of the fastest time scale.
_STEP_SHARE = 0.25
_MOST_SETTLING_STEPS = 20_000
_PLAIN_SIZE = 8


@dataclass(frozen=True)
class Effort:
    paths: int = 256
    steps: int = 8000
    #: Whether to repeat the estimate at half the step, and to run longer where the direction of u settles slowly.
    careful: bool = True


SCREENING = Effort(paths=64, steps=1200, careful=False)


def effort_for(thorough: bool) -> Effort:
    return Effort(paths=1024, steps=16_000) if thorough else Effort()


@dataclass(frozen=True)
class Exponent:
    value: float
    #: Of a simulated value: sampling error, and the errors seen on halving the step and the time window.
    standard_error: float
    method: str
    #: The estimate at twice the step, where there is one.
    coarse: "Exponent | None" = None


def lyapunov_exponent(scenario: Scenario, seed: int, *labels: object, effort: Effort | None = None) -> Exponent:
    """The exponent, exact where the equations allow it and simulated otherwise. An UndefinedError says why not."""
    equilibria = Equilibria(scenario)
    found = []
    for number, block in enumerate(linear_blocks(equilibria)):
        estimator = _Estimator(block, equilibria, (seed, scenario.name, "exponent", number, *labels))
        found.append(estimator.exact() or estimator.simulated(effort or Effort()))
    return max(found, key=lambda exponent: exponent.value)


def simulated_exponent(scenario: Scenario, seed: int) -> Exponent:
    """The exponent by simulation even where it is known exactly, as a check of one method against the other."""
    equilibria = Equilibria(scenario)
    estimators = (_Estimator(block, equilibria, (seed, k)) for k, block in enumerate(linear_blocks(equilibria)))
    return max((estimator.simulated(Effort()) for estimator in estimators), key=lambda exponent: exponent.value)


def systems_to_simulate(scenario: Scenario) -> list[System]:
    equilibria = Equilibria(scenario)
    return [block.projected for block in linear_blocks(equilibria) if not _Estimator(block, equilibria, ()).exact()]


def linear_blocks(equilibria: Equilibria) -> list[Block]:
    model = equilibria.scenario.model
    if not equilibria.infected:
        raise UndefinedError("no infected states are listed; add model.infected")
    if equilibria.model.system.depends_on_time and model.period is None and model.freeze_at is None:
        raise UndefinedError(
            "the rates change with time, so there is no single exponent; "
            "set model.period if they repeat, or model.freeze_at to the time whose rates to use"
        )
    empty = frozenset(k for k in equilibria.uninfected if equilibria.disease_free.state[k] == 0)
    return blocks(equilibria.model, empty, None if model.period else model.freeze_at)


class _Estimator:
    def __init__(self, block: Block, equilibria: Equilibria, labels: tuple[object, ...]) -> None:
        self._block, self._system, self._p, self._labels = block, block.linear, equilibria.p, labels
        self._split = len(block.background)
        self._y = equilibria.disease_free.state[list(block.background)]
        self._period = equilibria.scenario.model.period if block.linear.depends_on_time else None
        point = np.append(self._y, np.ones(block.size))
        jacobian = self._system.field.jacobian(0, point, self._p)
        noise = self._system.noise_matrix(0, point, self._p)
        if not (np.isfinite(jacobian).all() and np.isfinite(noise).all()):
            raise UndefinedError("the infected equations have no derivative at the disease-free state")
        self._relaxation = equilibria.jacobian(equilibria.disease_free.state)[
            np.ix_(block.background, block.background)
        ]
        self._shaking = noise[: self._split]
        pull = self._system.field(0, point, self._p)[: self._split]
        self._at_mean = bool((np.abs(pull) <= 1e-8 * np.abs(self._relaxation) @ np.abs(self._y)).all())
        self._still = self._at_mean and not self._shaking.any() and not self._period

    def exact(self) -> Exponent | None:
        if self._period:
            return None
        if not self._still:
            self._require_stationary_background()
            if not (self._at_mean and self._block.is_linear_in_background):
                return None
        noises = [self._noise_on(direction, self._y) for direction in np.eye(self._block.size)]
        common = noises[0][0]
        if any(
            not np.array_equal(noise, np.outer(unit, common))
            for noise, unit in zip(noises, np.eye(len(noises)), strict=True)
        ):
            return None
        # Every B_j is a multiple of the identity, so the noise only multiplies u by a geometric Brownian motion.
        matrix, damping = self._matrix(0, self._y), (common**2).sum() / 2
        rate = float(np.linalg.eigvals(matrix).real.max() - damping)
        # At the threshold itself, rounding must not pick a side.
        gross = max(np.abs(matrix).max(), np.abs(self._matrix(0, 0.5 * self._y)).max(), damping)
        return Exponent(0.0 if abs(rate) <= 1e-13 * gross else rate, 0.0, "exact")

    def simulated(self, effort: Effort) -> Exponent:
        # A system of many groups averages over its groups too, and costs more for each path.
        share = min(1.0, _PLAIN_SIZE / len(self._system.x))
        y, start = self._settled_background(LANES * math.ceil(effort.paths * share / LANES))
        typical, high = np.quantile(y, [0.5, 0.9], axis=0) if self._split else (self._y, self._y)
        times = np.linspace(0, self._period, 12, endpoint=False) if self._period else [0.0]
        fastest = max(self._fastest(t, point) for t in times for point in (typical, high))
        values, vectors = np.linalg.eig(self._matrix(start, typical))
        order = np.argsort(-values.real)
        direction = np.abs(vectors[:, order[0]]) + 1e-3
        step = _STEP_SHARE / max(fastest, 10 / self._period if self._period else 0) if fastest or self._period else 1.0
        length = effort.steps * step
        if effort.careful and len(values) > 1:
            gap = values.real[order[0]] - values.real[order[1]]
            gap += (self._noise_on(np.ones(len(values)), typical) ** 2).sum(axis=1).min() / 2  # noise mixes too
            length = min(max(length, 40 / max(gap, 1e-300)), max(1, 8 * share) * length)
        if self._period:
            step = self._period / math.ceil(self._period / step)
            length = 5 * self._period * math.ceil(length / 5 / self._period)
        else:
            length = 5 * step * math.ceil(length / 5 / step)
        initial = np.column_stack([y, np.tile(direction / np.linalg.norm(direction), (len(y), 1)), np.zeros(len(y))])
        grid = Grid(step, np.arange(6) * round(length / step / 5), 1, start)
        coarse = self._measure(initial, grid)
        if not effort.careful:
            return coarse
        fine = self._measure(initial, grid.halved())
        # The change on halving the step is at least the error that is left, for a scheme of order 1 or 2.
        change = abs(fine.value - coarse.value) - 2 * math.hypot(fine.standard_error, coarse.standard_error)
        return replace(fine, standard_error=math.hypot(fine.standard_error, max(change, 0)), coarse=coarse)

    def _measure(self, initial: np.ndarray, grid: Grid) -> Exponent:
        """The mean growth rate over the last four fifths of the grid. Paths are independent, so its error is simple."""
        run = Run(self._block.projected, np.append(self._p, 1), initial, grid, stream_key(0, *self._labels, grid.steps))
        growth = run_ensemble(run, range(len(initial)), keep=len(initial)).kept[:, -1]
        early, late = np.diff(growth[1::2], axis=0) / (2 * grid.marks[1] * grid.step)
        error = (early + late).std(ddof=1) / 2 / math.sqrt(len(early))
        unsettled = abs((late - early).mean()) - 3 * (late - early).std(ddof=1) / math.sqrt(len(early))
        return Exponent(float((early + late).mean() / 2), math.hypot(error, max(unsettled, 0)), "simulated")

    def _settled_background(self, paths: int) -> tuple[np.ndarray, float]:
        """Independent draws (path, state) of the disease-free process in its long-run law, and the time they are at."""
        rates = np.linalg.eigvals(self._relaxation)
        decaying = np.abs(rates.real) > NEUTRAL * np.abs(rates).max(initial=0)
        if self._still or not decaying.any():
            return np.tile(self._y, (paths, 1)), 0.0
        # Noise proportional to a state also makes it forget its start, at the rate variance / 8.
        variances = self._variances(self._y)
        length = 10 / (np.abs(rates.real[decaying]).min() + variances.min() / 8)
        step = 0.1 / max(np.abs(rates).max(), self._noise_rate(self._y) / 2, 2 / self._period if self._period else 0)
        length = min(length, _MOST_SETTLING_STEPS * step)
        if self._period:
            length = self._period * math.ceil(length / self._period)
        initial = np.concatenate([self._y, np.ones(self._block.size), [0]])
        key = stream_key(0, *self._labels, "settling")
        run = Run(self._block.projected, np.append(self._p, 0), initial, Grid.over(length, step, 0, 1), key)
        return run_ensemble(run, range(paths)).final[:, : self._split], length

    def _require_stationary_background(self) -> None:
        rates, vectors = np.linalg.eig(self._relaxation.T)
        neutral = rates.real >= -NEUTRAL * np.abs(rates).max(initial=0)
        if np.abs(vectors[:, neutral].T @ self._shaking).max(initial=0) > 1e-9 * np.abs(self._shaking).max(initial=0):
            raise UndefinedError(
                "without infection the noise moves the population and nothing pulls it back, "
                "so there is no long-run disease-free process to take the exponent along"
            )

    def _matrix(self, t: float, y: np.ndarray) -> np.ndarray:
        size = self._block.size
        return self._system.field(t, np.vstack([np.tile(y[:, None], size), np.eye(size)]), self._p)[self._split :]

    def _noise_on(self, u: np.ndarray, y: np.ndarray, t: float = 0) -> np.ndarray:
        return self._system.noise_matrix(t, np.append(y, u), self._p)[self._split :]

    def _variances(self, y: np.ndarray) -> np.ndarray:
        """How fast the noise pulls neighbouring values of each state of y apart: sigma² for the noise sigma*y dB."""
        nudge = 1e-6 * np.where(y != 0, y, 1)
        here, there = (
            self._system.noise_matrix(0, np.append(v, np.ones(self._block.size)), self._p) for v in (y, y + nudge)
        )
        return np.asarray((((there - here)[: self._split] / nudge[:, None]) ** 2).sum(axis=1) * (y != 0))

    def _noise_rate(self, y: np.ndarray) -> float:
        """Noise that takes Euler steps needs shorter ones, or a rare large increment carries y out of its range."""
        return float((2 if self._block.has_linear_noise else 25) * max(self._variances(v).max() for v in (y, self._y)))

    def _fastest(self, t: float, y: np.ndarray) -> float:
        matrix = self._matrix(t, y)
        rates = [np.abs(np.linalg.eigvals(matrix)).max(), np.abs(np.diag(matrix)).max()]
        rates.append(2 * (self._noise_on(np.ones(self._block.size), y, t) ** 2).sum(axis=1).max())
        if not self._still and self._split:
            rates += [np.abs(np.linalg.eigvals(self._relaxation)).max(), self._noise_rate(y)]
        return float(max(rates))
