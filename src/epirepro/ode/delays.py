"""Solve a deterministic model with constant delays, by the method of steps on LSODA's own interpolants."""

import copy
import warnings
from bisect import bisect_left
from collections.abc import Callable
from itertools import pairwise
from typing import Any

import numpy as np
from scipy.integrate import LSODA

from epirepro import limits
from epirepro.errors import SimulationError
from epirepro.model.build import SymbolicModel
from epirepro.model.forcing import FORCED_STEPS, SAME_TIME, Forcing
from epirepro.model.system import System
from epirepro.numerics.tolerances import ROUNDING, TINY
from epirepro.ode.ramps import RAMP, RESOLUTION, with_ramps

#: The corner at the start comes back after each delay, one derivative smoother. The solver restarts at this many.
_CORNER_ORDERS, _MOST_CORNERS = 3, 300
#: A step takes as long as about this many evaluations of an ODE.
_STEP_WORK = 10
#: The finest relative tolerance that LSODA can meet.
_FINEST = 1e-13
#: The absolute tolerance, as a share of the relative one times the smallest state; and for a delayed infected one.
_ABSOLUTE, _RELATIVE_ONLY = 1e-3, 1e-250


class DelaySolver:
    """One solution, which `through` continues. The history ends at the first time that it is given."""

    def __init__(
        self, model: SymbolicModel, p: np.ndarray, initial: np.ndarray, tolerance: float, frozen: float | None
    ) -> None:
        """Find the distinct delays, and set each state's tolerance from the sizes at the start."""
        assert model.delayed
        self._equations: System = model.delayed
        self._model, self._p, self._initial, self._frozen = model, p, np.array(initial, float), frozen
        delays = self._equations.delays(p)
        self._delays, self._which = np.unique(delays, return_inverse=True)
        self._lagged = [lag.state for lag in self._equations.lags]
        sizes = np.abs(self._initial)
        scale = sizes.max() or 1.0
        field = with_ramps(self._equations.drift_field)
        is_ramped = field is not self._equations.drift_field
        # A ramp's least width is the last parameter, as in `Solver`.
        self._rates = field.at_parameters(np.append(p, RESOLUTION * scale / 10) if is_ramped else p)
        # A step's error comes back with each delay, so the solver is held to a tenth of the tolerance.
        self._tolerance = max(min(tolerance, RAMP / 100 if is_ramped else 1) / 10, _FINEST)
        smallest = max(sizes[sizes > 0].min(initial=scale), ROUNDING * scale)
        self._absolute = np.full(len(initial), _ABSOLUTE * self._tolerance * smallest)
        # The infected keep their relative accuracy through a trough.
        self._absolute[[k for k in model.infected if initial[k] > 0 and k in self._lagged]] = _RELATIVE_ONLY
        #: The steps that a delay can still reach: when each ends, and its interpolant.
        self._ends: list[float] = []
        self._pieces: list[Callable[[Any], np.ndarray]] = []
        self._start: float | None = None
        self.y = self._initial
        #: The work so far, in evaluations of an ODE's rates.
        self.evaluations = 0

    def branch(self) -> "DelaySolver":
        """A copy that can go on without this one."""
        other = copy.copy(self)
        other._ends, other._pieces = list(self._ends), list(self._pieces)
        return other

    def log_sizes(self) -> np.ndarray:
        return np.asarray(np.log(np.abs(self.y) + TINY))

    def through(self, times: np.ndarray) -> np.ndarray:
        """The states (time, state) from `times[0]`, where the last call ended.

        No step is longer than the shortest delay, so the past that it needs is always known.
        """
        start, end = float(times[0]), float(times[-1])
        shortest_delay = self._delays[0]
        if (end - start) / shortest_delay > limits.DELAY_STEPS:
            raise SimulationError(self._too_long(start))
        if self._start is None:
            self._start = start
        forced = self._frozen is None and self._model.system.depends_on_time
        longest = min(shortest_delay, (end - start) / FORCED_STEPS if forced else np.inf)
        stops = self._stops(self._start, start, end, forced) if end > start else []

        solution, steps = np.tile(self.y, (len(times), 1)), 0
        for first, last in pairwise(stops):
            rates = self._rates_within(self._start, first, last)
            solver = LSODA(rates, first, self.y, last, max_step=longest, rtol=self._tolerance, atol=self._absolute)
            while solver.status == "running":
                _take_step(solver)
                steps += 1
                if steps > 2 * limits.DELAY_STEPS:
                    raise SimulationError(self._too_long(solver.t))
                piece = self._remember(solver.t, solver.dense_output())
                low, high = np.searchsorted(times, [solver.t_old, solver.t], "right")
                if high > low:
                    solution[low:high] = piece(times[low:high]).T
            self.y = solver.y
        self.evaluations += _STEP_WORK * steps
        return solution

    def _too_long(self, time: float) -> str:
        return (
            f"the delay equations cannot be continued past t = {time:.6g} within the limit of {limits.DELAY_STEPS:,} "
            f"steps, none of them longer than the delay {self._delays[0]:g}; lower t_end, or set that delay to 0"
        )

    def _stops(self, origin: float, start: float, end: float, forced: bool) -> list[float]:
        """The times at which the solver must stop: the ends, and the corners that the delays carry forward.

        A corner arises at the origin and wherever the forcing jumps, and returns, ever smoother, after each delay.
        """
        corners = np.array([origin])
        if forced:
            forcing = Forcing(self._model.system, self._p)
            quick = forcing.quick_changes(start, end, (end - start) / FORCED_STEPS).ravel()
            corners = np.concatenate([corners, forcing.breaks(max(origin, start - self._delays[-1]), end), quick])
        for order in range(_CORNER_ORDERS):
            if order == 0 or len(corners) * len(self._delays) <= _MOST_CORNERS:
                corners = np.union1d(corners, corners[:, None] + self._delays)
        # Corners that differ by rounding alone are one stop.
        gap = 100 * SAME_TIME * max(abs(start), abs(end))
        inner = corners[1:][(np.diff(corners) > gap) & (corners[1:] > start + gap) & (corners[1:] < end - gap)]
        return [start, *inner.tolist(), end]

    def _remember(self, end: float, piece: Callable[[Any], np.ndarray]) -> Callable[[Any], np.ndarray]:
        """Keep the interpolant of a step that ends at `end`, and forget those that no delay reaches any more."""
        # The solution is kept for a little more than the longest delay.
        forgotten = bisect_left(self._ends, end - 1.01 * self._delays[-1])
        if 2 * forgotten > len(self._ends):
            del self._ends[:forgotten], self._pieces[:forgotten]
        self._ends.append(end)
        self._pieces.append(piece)
        return piece

    def _past(self, start: float, time: float) -> np.ndarray:
        """The states at an earlier time: from the steps taken since `start`, or else from the history."""
        if time > start and self._ends:
            return self._pieces[min(bisect_left(self._ends, time), len(self._ends) - 1)](time)
        return self._equations.before(min(time - start, 0.0), self._initial, self._p)

    def _rates_within(self, start: float, first: float, last: float) -> Callable[[float, np.ndarray], Any]:
        """The right-hand side for the stretch from `first` to `last`, which reads its lagged states from the past."""
        # Just inside the stretch, so that a rate or a past that jumps at either end is taken from within.
        margin = min(SAME_TIME * max(abs(first), abs(last)), (last - first) / 4)
        pairs = list(zip(self._which.tolist(), self._lagged, strict=True))

        def rates(t: float, y: np.ndarray) -> Any:
            t = min(max(t, first + margin), last - margin)
            past = [self._past(start, t - delay).tolist() for delay in self._delays.tolist()]
            x = [*y.tolist(), *(past[delay][state] for delay, state in pairs)]
            return self._rates(t if self._frozen is None else self._frozen, x)

        return rates


def _take_step(solver: LSODA) -> None:
    """Advance the solver by one step. Its warnings give way to one error that names the likely causes."""
    with warnings.catch_warnings(), np.errstate(all="ignore"):
        warnings.simplefilter("ignore")
        solver.step()
    if solver.status == "failed" or not np.isfinite(solver.y).all():
        raise SimulationError(
            f"the delay equations cannot be continued past t = {solver.t:.6g}; look for unbounded growth, "
            "a division by zero or the root of a negative number"
        )
