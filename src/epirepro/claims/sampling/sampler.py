"""Run paths at two steps within a budget. Every simulated value of a claim is read from here."""

from dataclasses import dataclass

import numpy as np

from epirepro.analysis.stationary.subsystem import Subsystem
from epirepro.claims.case import Case
from epirepro.errors import InputError, SimulationError, UndefinedError
from epirepro.model.noises import kinds_of
from epirepro.model.observable import Observable
from epirepro.numerics.estimates import Estimate, extrapolated, hill
from epirepro.numerics.tolerances import FLOOR
from epirepro.reasons import Reason
from epirepro.simulation.engine import Run
from epirepro.simulation.ensemble import Ensemble, check_work, run_ensemble
from epirepro.simulation.grid import Grid
from epirepro.simulation.streams import stream_key
from epirepro.simulation.taming import tamed

#: Half of the paths take this share of the fastest time scale as their step, and the others half of that.
STEP_SHARE = 0.2
#: The work that one sample may take, in steps of one state of one path: a few seconds.
BUDGET = 1.2e9
_THOROUGH, _CURSORY = 8, 1 / 12
#: A value below this is zero for any claim, even as a power of a state at the floor.
VANISHED = 1e-50
#: A sample with fewer distinct values than this is one of a probability or a count.
_FEW_VALUES = 10


@dataclass(frozen=True)
class Paths:
    """The first half of the paths took the longer step."""

    times: np.ndarray
    states: np.ndarray  # (state, time, path)
    regimes: np.ndarray | int  # (time, path)
    #: The states that matter, that the equations took below zero, and that the boundary rule set back.
    clipped: list[str]

    def values(self, observable: Observable) -> np.ndarray:
        """The observable's values (time, path), unless they rest on the boundary rule or on an underflow."""
        if self.clipped:
            raise UndefinedError(
                f"the equations take {self.clipped[0]} below zero, so the outcome rests on the boundary rule",
                reason=Reason.BOUNDARY_RULE,
            )
        values = observable.finite(self.states, self.times[:, None], self.regimes)
        if self._rest_on_the_floor(observable, values):
            raise UndefinedError(
                f"'{observable.text}' turns on a state that fell below the range of floating-point numbers",
                reason=Reason.SOLVER,
            )
        return np.broadcast_to(values, self.states.shape[1:])

    def _rest_on_the_floor(self, observable: Observable, values: np.ndarray) -> bool:
        """Whether the values, as a ratio's or a logarithm's do, change with a state that the engine may be holding."""
        for k in observable.states:
            is_held = (self.states[k] > 0) & (self.states[k] < FLOOR)
            if is_held.any():
                moved = self.states.copy()
                moved[k, is_held] /= 2
                if not np.allclose(observable(moved, self.times[:, None], self.regimes), values, atol=VANISHED):
                    return True
        return False


class Sampler:
    """One sample of paths, with what is left of its budget."""

    def __init__(self, case: Case, subsystem: Subsystem, *labels: object, share: float = 1.0) -> None:
        """A sample of the `subsystem`, with a `share` of the budget. The `labels` decide its random numbers."""
        self._case, self._subsystem = case, subsystem
        self._labels = (case.scenario.name, *labels)
        self._left = share * BUDGET * (_THOROUGH if case.evidence.thorough else 1)
        self._left *= _CURSORY if case.evidence.is_cursory else 1
        self._needs_taming = False
        kinds = kinds_of(case.system.mean_field)
        self.is_rough = bool(kinds.rough)
        #: The weak order of the scheme on these equations.
        self.order = 1 if self.is_rough or case.system.lags else 2
        # The work of one longer step of one path, of which half take two short ones. A flow takes about three times
        # the work of exact noise, and so do events or delays.
        self._work = 1.5 * len(case.system.x) * (3 if kinds.smooth else 1) * (1 if case.system.is_diffusion else 3)

    @property
    def steps_left(self) -> float:
        """How many of the longer steps the budget still allows, over all paths."""
        return self._left / self._work

    def run(self, starts: np.ndarray, grid: Grid, label: object, records: slice = slice(None)) -> Paths:
        """The paths from these starts (state, path), at those of the grid's marks that are among the `records`.

        The first half of them take the grid's step, and the others half of it. The work is taken off the budget.
        """
        system = self._case.system
        grid = grid.with_breaks(system, self._case.p)
        halves = [
            self._ensemble(own, half, (label, number))
            for number, (own, half) in enumerate(zip((grid, grid.halved()), np.split(starts, 2, axis=1), strict=True))
        ]
        self._left -= self._work * starts.shape[1] * grid.steps
        counts = halves[0].clipped + halves[1].clipped
        clipped = [k for k in self._subsystem.states if counts[k] and k in self._subsystem.can_go_negative]
        states = np.concatenate([half.kept[records] for half in halves], axis=2).transpose(1, 0, 2)
        regimes = np.hstack([half.regimes[records] for half in halves]) if system.indicators else 0
        return Paths(grid.times[records], states, regimes, [system.states[k] for k in clipped])

    def _ensemble(self, grid: Grid, starts: np.ndarray, label: tuple[object, int]) -> Ensemble:
        """Run one path from each start. If a strong noise makes that fail, it is tamed for this and all later runs."""
        case, count = self._case, starts.shape[1]
        run = Run(case.system, case.p, starts.T, grid, stream_key(case.evidence.seed, *self._labels, *label))
        try:
            check_work(run, count)
        except InputError as error:  # the step is ours, so the file is not at fault
            raise SimulationError("the paths would need too short a step") from error
        if not self._needs_taming:
            try:
                return run_ensemble(run, range(count), count, case.evidence.threads)
            except SimulationError:
                if tamed(run) is run:
                    raise
                self._needs_taming = True
        return run_ensemble(tamed(run), range(count), count, case.evidence.threads)

    def mean(self, values: np.ndarray, text: str, has_variance: bool) -> Estimate:
        """The mean of one value a path, at step zero. Unless the equations show a variance, the sample must."""
        is_bounded = len(np.unique(values)) < _FEW_VALUES
        if not (has_variance or is_bounded or hill(values).value > 2):
            raise UndefinedError(
                f"the values of '{text}' are too heavy-tailed for any average", reason=Reason.HEAVY_TAIL
            )
        return extrapolated(values, self.order)
