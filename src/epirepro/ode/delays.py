"""Solve a deterministic model with constant delays, by the method of steps on the solver's own polynomials."""

from dataclasses import replace
from functools import cache, cached_property
from itertools import pairwise

import numpy as np

from epirepro import limits
from epirepro.errors import SimulationError
from epirepro.model.build import SymbolicModel
from epirepro.model.forcing import FORCED_STEPS, SAME_TIME, Forcing
from epirepro.model.system import System
from epirepro.numerics.tolerances import ROUNDING, TINY
from epirepro.ode.radau.integrator import Integrator
from epirepro.ode.ramps import with_ramps

#: The corner at the start comes back after each delay, one derivative smoother. The solver restarts at this many.
_CORNER_ORDERS, _MOST_CORNERS = 3, 300
#: The finest relative tolerance that rounding leaves room for.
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
        self._model, self._p, self._initial, self._tolerance, self._frozen = model, p, initial, tolerance, frozen
        self._delays = np.unique(self._equations.delays(p))
        sizes = np.abs(initial)
        scale = sizes.max() or 1.0
        ramped = with_ramps(self._equations.drift_field)
        field, parameters = ramped.field, ramped.parameters(p, scale)
        # A step's error comes back with each delay, so the solver is held to a tenth of the tolerance.
        tolerance = max(ramped.tolerance(tolerance) / 10, _FINEST)
        self._integrator = Integrator(field, parameters, initial, model.system.signed, tolerance, frozen)
        smallest = max(sizes[sizes > 0].min(initial=scale), ROUNDING * scale)
        self._integrator.absolute[:] = _ABSOLUTE * tolerance * smallest
        # The infected keep their relative accuracy through a trough.
        lagged = {lag.state for lag in self._equations.lags}
        self._integrator.absolute[[k for k in model.infected if initial[k] > 0 and k in lagged]] = _RELATIVE_ONLY
        self._origin: float | None = None

    @property
    def steps(self) -> int:
        return self._integrator.steps

    def _begin_at(self, origin: float) -> None:
        self._origin = origin
        self._integrator.remember(self._equations, self._p, origin)

    def branch(self) -> "DelaySolver":
        """A copy that can go on without this one."""
        other = DelaySolver(self._model, self._p, self._initial, self._tolerance, self._frozen)
        if self._origin is not None:
            other._begin_at(self._origin)
            other._integrator.continue_from(self._integrator)
        return other

    def log_sizes(self) -> np.ndarray:
        return np.asarray(np.log(np.abs(self._integrator.y) + TINY))

    def through(self, times: np.ndarray) -> np.ndarray:
        """The states (time, state) from `times[0]`, where the last call ended.

        No step is longer than the shortest delay, so the past that it needs is always known.
        """
        start, end = float(times[0]), float(times[-1])
        shortest_delay = self._delays[0]
        if (end - start) / shortest_delay > limits.DELAY_STEPS:
            raise SimulationError(self._too_long(start))
        origin = start if self._origin is None else self._origin
        if self._origin is None:
            self._begin_at(origin)
        forced = self._frozen is None and self._model.system.depends_on_time
        longest = min(shortest_delay, (end - start) / FORCED_STEPS if forced else np.inf)
        stops = self._stops(origin, start, end, forced) if end > start else []

        solution, last_step = np.tile(self._integrator.y, (len(times), 1)), self.steps + 2 * limits.DELAY_STEPS
        for first, last in pairwise(stops):
            rows = slice(*times.searchsorted([first, last], "right"))
            path = self._integrator.advance(first, last, times[rows], longest, last_step - self.steps)
            if self.steps > last_step:
                raise SimulationError(self._too_long(self._integrator.time))
            if path is None:
                raise SimulationError(
                    f"the delay equations cannot be continued past t = {self._integrator.time:.6g}; look for "
                    "unbounded growth, a division by zero or the root of a negative number"
                )
            solution[rows] = path
        return solution

    @cached_property
    def _changes_in_history(self) -> np.ndarray:
        """The times, before the origin and counted from it, at which the history jumps, bends or changes quickly."""
        forcing, longest = Forcing(_history_as_rates(self._equations), self._p), self._delays[-1]
        quick = forcing.quick_changes(-longest, 0, longest / FORCED_STEPS)
        return np.append(forcing.breaks(-longest, 0), quick)

    def _too_long(self, time: float) -> str:
        return (
            f"the delay equations cannot be continued past t = {time:.6g} within the limit of {limits.DELAY_STEPS:,} "
            f"steps, none of them longer than the delay {self._delays[0]:g}; lower t_end, or set that delay to 0"
        )

    def _stops(self, origin: float, start: float, end: float, forced: bool) -> list[float]:
        """The times at which the solver must stop: the ends, and the corners that the delays carry forward.

        A corner arises at the origin and wherever the history or the forcing jumps, and returns, ever smoother, after
        each delay.
        """
        corners = np.append(origin + self._changes_in_history, origin)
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


@cache
def _history_as_rates(system: System) -> System:
    """The system with its history in place of its drift, for `Forcing` to examine."""
    return replace(system, drift=system.history_field.expressions)
