"""The course of the ODE up to `t_end`: each state's highest value, when it comes, and its last value."""

from collections.abc import Callable
from functools import cached_property
from operator import itemgetter

import numpy as np

from epirepro.errors import UndefinedError
from epirepro.model.build import model_of, parameter_vector
from epirepro.ode.solver import COARSER, require_agreement, solve_ode
from epirepro.paper.scenario import Scenario

#: The solver's relative tolerance. Values closer than `_LEVEL` of their size cannot be told apart with it.
_TOLERANCE, _LEVEL = 1e-12, 1e-9
#: The first look is at these shares of `t_end`: evenly spread, and closer at the start, for a quick first wave.
_FIRST = np.unique(np.concatenate([np.linspace(0, 1, 4001), np.geomspace(1e-6, 1e-2, 300)]))
#: So many of its highest summits are then looked at closely, each time on this many points.
_SUMMITS, _POINTS, _LOOKS = 6, 201, 3
#: A state that is level with its peak over more than this share of `t_end` has no one peak time.
_WIDEST = 0.01


class Trajectory:
    """One scenario's ODE up to `t_end`. It is solved when first needed, and each state's peaks are kept."""

    def __init__(self, scenario: Scenario) -> None:
        self._scenario, self._model, self._p = scenario, model_of(scenario), parameter_vector(scenario)
        if self._model.system.indicators:
            raise UndefinedError(
                "a model with regimes is random even without noise, so it has no one peak or final value"
            )
        self._times = _FIRST * (scenario.settings.t_end or 0.0)
        self._summits: dict[int, list[tuple[float, float]]] = {}

    def final(self, state: int) -> float:
        self._require_accuracy(state, "last", itemgetter(-1))
        return float(self._path[-1, state])

    def peak(self, state: int) -> float:
        return max(self._summits_of(state))[0]

    def peak_time(self, state: int) -> float:
        """The time of the state's highest value. It is undefined if that height is reached at times far apart."""
        summits = self._summits_of(state)
        height, time = max(summits)
        level = height - _LEVEL * abs(height)
        times = [*self._times[self._path[:, state] >= level], *(when for value, when in summits if value >= level)]
        if max(times) - min(times) > _WIDEST * self._times[-1]:
            raise UndefinedError(
                f"{self._model.system.states[state]} is at its highest both at t = {min(times):.6g} and at "
                f"t = {max(times):.6g}, so it has no one peak time"
            )
        return time

    @cached_property
    def _path(self) -> np.ndarray:
        return solve_ode(self._model, self._p, self._scenario.initial, self._times, _TOLERANCE)

    @cached_property
    def _coarser_path(self) -> np.ndarray:
        return solve_ode(self._model, self._p, self._scenario.initial, self._times, COARSER * _TOLERANCE)

    def _require_accuracy(self, state: int, which: str, pick: Callable[[np.ndarray], float]) -> None:
        fine, coarse = self._path[:, state], self._coarser_path[:, state]
        what = f"the {which} value of {self._model.system.states[state]}"
        require_agreement(what, pick(fine), pick(coarse), np.abs(fine).max())

    def _summits_of(self, state: int) -> list[tuple[float, float]]:
        """The height and time of each of the state's highest local maxima.

        One is passed over if twice its fall to a neighbouring point could not lift it to the top.
        """
        if state not in self._summits:
            self._require_accuracy(state, "highest", np.max)
            values = self._path[:, state]
            before, after = np.append(values[1], values[:-1]), np.append(values[1:], values[-2])
            reach = values + 2 * (values - np.minimum(before, after))
            rows = np.flatnonzero((values >= before) & (values >= after) & (reach >= values.max()))
            self._summits[state] = [self._summit(state, row) for row in rows[np.argsort(-values[rows])][:_SUMMITS]]
        return self._summits[state]

    def _summit(self, state: int, row: int) -> tuple[float, float]:
        """The height and time of the maximum near this row, by solving again on ever finer grids around it.

        A root of the rate would not do, since a lockdown makes a corner.
        """
        times, path = self._times, self._path
        for _ in range(_LOOKS):
            first, last = max(row - 1, 0), min(row + 1, len(times) - 1)
            times = np.linspace(times[first], times[last], _POINTS)
            if self._model.delayed:  # its past is part of its state
                path = solve_ode(self._model, self._p, self._scenario.initial, np.append(0, times), _TOLERANCE)[1:]
            else:
                path = solve_ode(self._model, self._p, path[first], times, _TOLERANCE)
            row = int(path[:, state].argmax())
        return float(path[row, state]), float(times[row])
