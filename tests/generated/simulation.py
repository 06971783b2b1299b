"""Runs of the kernel: their starts, their step and their horizon."""

import math
from dataclasses import dataclass, replace

import numpy as np

from .kernel import Events, Grid, Layout, integrate
from .model import Jump, Model
from .program import assemble

# The step, over the fastest time scale. The scheme's bias is of second order in it, and a coarser twin measures it.
FINE_STEP = 0.25
COARSEST_STEP = 0.6
# These two bound the cost of a run at about a second.
MOST_STEPS = 30_000
MOST_ATTEMPTS = 2_400_000  # Summed over the paths.
# The error allowed in a logarithm in one step, with noise and without.
TOLERANCE = 1e-4
ODE_TOLERANCE = 1e-7

RECORDS = 400
RECORDS_PER_PERIOD = 12
# A strain that starts at this logarithm stays rare throughout any run.
ABSENT = -1e6
# The share of its level at which a state starts whose initial value is zero.
NEARLY_ZERO = 1e-12


@dataclass
class Run:
    """Recorded paths. The arrays are over time, state and path."""

    states: list[str]
    interval: float
    positions: np.ndarray  # Logarithms, for the positive states.
    means: np.ndarray  # Of the states themselves, over each interval.
    is_complete: bool

    def logs(self, state: str) -> np.ndarray:
        return self.positions[:, self.states.index(state)]

    def log_total(self, states: list[str]) -> np.ndarray:
        return np.logaddexp.reduce([self.logs(state) for state in states])

    def values(self, state: str) -> np.ndarray:
        return self.means[:, self.states.index(state)]


def without_noise(model: Model) -> Model:
    """Return the model's ODE, which leaves out Brownian noise and jumps."""
    return replace(model, diffusion={}, jump=None, variances={}, has_square_root_noise=False)


class Simulator:
    """Simulates one model."""

    def __init__(self, model: Model, seed: int):
        self.model = model
        self.rng = np.random.default_rng(seed)
        self.program = assemble(model)
        self.fastest = max([*model.rates, *model.variances.values()])
        if model.period:
            self.fastest = max(self.fastest, 2 * math.pi / model.period)
        self.needs_grid = model.is_random or bool(model.delay)

    def own_start(self, paths: int) -> np.ndarray:
        """Return the scenario's start, once for each path."""
        model = self.model
        logs = [math.log(model.initial[state] or NEARLY_ZERO * model.levels[state]) for state in model.positive]
        start = np.array(logs + [model.initial[state] for state in model.signed])
        return np.tile(start[:, None], paths)

    def far_starts(self, paths: int, absent: tuple[int, ...] = ()) -> np.ndarray:
        """Return starts with little infection in the first half and much in the second, and some strains absent."""
        model = self.model
        start = self.own_start(paths)
        half = paths // 2
        for row, state in enumerate(model.positive):
            if state in model.infected:
                lowest = 1e-2 if model.has_square_root_noise else 1e-5
                shares = np.concatenate([np.geomspace(lowest, 0.02, half), np.geomspace(0.03, 1, paths - half)])
                shares *= self.rng.uniform(0.3, 1, paths)
            elif state in ("S", "Sv"):
                shares = np.exp(self.rng.uniform(math.log(0.1), math.log(1.5), paths))
            else:
                shares = np.exp(self.rng.uniform(math.log(0.01), math.log(0.5), paths))
            start[row] = np.log(model.levels[state] * shares)
        for strain in absent:
            start[self.rows(model.strains[strain])] += ABSENT
        if model.demography == "closed":
            hosts = self.rows(model.hosts)
            start[hosts] -= np.log(np.exp(start[hosts]).sum(axis=0) / self.layout().total)
        return start

    def rows(self, states: list[str]) -> np.ndarray:
        return np.array([self.model.states.index(state) for state in states], dtype=np.int64)

    def layout(self) -> Layout:
        model = self.model
        strain = np.full(len(model.states), -1)
        for number, states in enumerate(model.strains):
            strain[self.rows(states)] = number
        conserved = self.rows(model.hosts if model.demography == "closed" else [])
        total = float(sum(model.initial[state] for state in model.hosts))
        return Layout(len(model.positive), strain, conserved, total, model.states.index("I"))

    def events(self) -> Events:
        jump = self.model.jump or Jump(0.0, 0.0, 0.0, [], compensated=False)
        receiver = self.model.states.index(jump.receiver) if jump.receiver else -1
        leaving = np.array(self.model.switching or (0.0, 0.0))
        return Events(jump.rate, jump.low, jump.high, self.rows(jump.states), receiver, leaving)

    def longest_horizon(self) -> float:
        """Return the longest time that a run can afford."""
        if self.needs_grid:
            return MOST_STEPS * COARSEST_STEP / self.fastest
        return math.inf

    def twins(self, start: np.ndarray, horizon: float) -> list[Run]:
        """Return a long run and, if the model needs a grid, its twin with twice the step."""
        runs = [self.long_run(start, horizon)]
        if self.needs_grid and runs[0].is_complete:
            runs.append(self.long_run(start, horizon, coarseness=2))
        return runs

    def long_run(self, start: np.ndarray, horizon: float, coarseness: int = 1) -> Run:
        """Simulate for about the horizon. With seasons, each quarter of the run is a whole number of periods."""
        period = self.model.period
        records = RECORDS
        if period:
            periods = 4 * math.ceil(horizon / period / 4)
            horizon = periods * period
            records = periods * RECORDS_PER_PERIOD
        step = coarseness * max(FINE_STEP / self.fastest, horizon / MOST_STEPS)
        return self.run(start, horizon, records, step)

    def run(self, start: np.ndarray, horizon: float, records: int, step: float) -> Run:
        """Simulate with at most this step. An ODE needs no grid, and takes its steps from the error control."""
        interval = horizon / records
        step = min(step, self.model.delay or step)
        steps_per_record = math.ceil(interval / step) if self.needs_grid else 1
        step = interval / steps_per_record
        steps_in_delay = self.model.delay / step if self.model.delay else 0.0
        tolerance = TOLERANCE if self.model.is_random else ODE_TOLERANCE
        grid = Grid(step, steps_per_record, records, steps_in_delay, tolerance, MOST_ATTEMPTS // start.shape[1])
        positions, means = integrate(self.program, self.layout(), self.events(), grid, start, self.rng)
        return Run(self.model.states, interval, positions, means, len(means) == records)
