"""Follow one solution of the ODE until it reaches an equilibrium or closes a cycle."""

from dataclasses import dataclass

import numpy as np
from numpy.polynomial.polynomial import polyval

from epirepro.analysis.equilibria import Equilibria, Equilibrium
from epirepro.errors import SimulationError, UndefinedError
from epirepro.model.strains import Support
from epirepro.numerics.spectrum import Spectrum
from epirepro.numerics.tolerances import FLOOR, NEGLIGIBLE, NEUTRAL, SOLVED, TINY
from epirepro.ode.solver import negative_part, solver_for
from epirepro.reasons import Reason

#: A solution has arrived at a stable equilibrium, or closed a cycle, when each state is within this share.
_ARRIVED = 1e-3
#: A state that is zero there must be below this share of the population; or below the second, if it falls like 1/t.
_EMPTY, _NEARLY_EMPTY = 1e-7, 1e-5
#: It repeats when it returns to this share of its size, and it has stopped when it moves by less than the second.
_REPEATS, _STOPPED = 1e-6, 1e-8
#: Two limits are one if their means agree to this share.
SAME_LIMIT = 1e-2
#: An infected state that falls, and is below this, is dying out.
_DYING = 1e-20
#: An uninfected state is measured against at least this share of the population.
_LEAST_SIZE = 1e-4
_WINDOWS, _RECORDS = 26, 600
#: A solution that has not settled after this many steps, thousands of turns of a cycle, may be chaotic.
_MOST_STEPS = 200_000
#: A window is a multiple of this many periods, so that cycles of 2, 3, 4 or 6 periods are found too.
_PERIODS = 12
#: A state of rest counts only in a window of this many of its slowest time scales.
_SLOW_TIMES = 5
#: A cycle is sought once half a window holds this many rises, and is timed from this many returns.
_FEWEST_RISES, _FEWEST_RETURNS = 4, 3
#: Without forcing, the first window lasts this many of the fastest time scale.
_FIRST_TIMES = 20
#: A cycle is kept at this many times.
_CYCLE_POINTS = 4001
#: A season's rates are averaged over this many times.
_PHASES = 64
#: The returns to a section are found on this many points for each rise, and for at most this many rises.
_POINTS_A_RISE, _MOST_RISES = 400, 50


@dataclass(frozen=True)
class Limit:
    """An equilibrium, or one turn of a cycle at evenly spaced times."""

    states: np.ndarray  # (state, time)
    times: np.ndarray
    #: The infected states that stay positive.
    support: Support

    @classmethod
    def at_rest(cls, state: np.ndarray, support: Support) -> "Limit":
        return cls(state[:, None], np.zeros(1), support)

    @property
    def is_cycle(self) -> bool:
        return len(self.times) > 1

    def is_like(self, other: "Limit", among: list[int]) -> bool:
        """Whether the two limits have the same infected states, and the same means `among` these states."""
        one, two = (limit.states[among].mean(axis=1) for limit in (self, other))
        slack = NEGLIGIBLE * np.abs(one).max(initial=0)
        return self.support == other.support and bool(np.allclose(one, two, SAME_LIMIT, slack))


def limit_from(equilibria: Equilibria, period: float | None, start: np.ndarray) -> Limit | None:
    """Follow the solution over windows that double, until it arrives, stops or repeats; None if it never does."""
    solution = _Solution(equilibria, period, start)
    length = solution.first_length()
    for _ in range(_WINDOWS):
        try:
            solution.advance(length)
        except SimulationError:  # it explodes, so it has no limit
            return None
        if limit := solution.emptied() or solution.arrived() or solution.stopped_or_cycling():
            return limit
        if solution.solver.steps > _MOST_STEPS:
            return None
        length *= 2
    return None


class _Solution:
    """One solution, with the times and the path (time, state) of its latest window."""

    def __init__(self, equilibria: Equilibria, period: float | None, start: np.ndarray) -> None:
        self._equilibria, self._period, self._start = equilibria, period, start
        self._model, self._infected, self._moving = equilibria.model, equilibria.infected, equilibria.moving
        self.solver = solver_for(self._model, equilibria.p, start, SOLVED, None if period else equilibria.time)
        #: The infected states that this start can lead to, and those of them that are dying out.
        self._reachable = set(equilibria.strains.closure(k for k in self._infected if start[k] > 0))
        self._dying: list[int] = []
        self._times, self._path = np.zeros(1), start[None]

    def first_length(self) -> float:
        """The length of the first window: some periods of the forcing, or else some of the fastest time scales."""
        length = (
            _PERIODS * self._period
            if self._period
            else _FIRST_TIMES / (self._equilibria.spectrum(self._start).fastest or 1)
        )
        if self._model.delayed:  # the last quarter of a window then holds all that the solution remembers
            length *= np.ceil(4 * self._model.delayed.delays(self._equilibria.p).max() / length)
        return float(length)

    def advance(self, length: float) -> None:
        """Solve over the next window, and note the infected states that are tiny and still falling."""
        before = self.solver.log_sizes()
        self._times = self._times[-1] + np.linspace(0, length, _RECORDS + 1)
        self._path, after = self.solver.through(self._times), self.solver.log_sizes()
        self._dying = [k for k in self._infected if after[k] < min(before[k] - 1, np.log(_DYING))]
        self._dying += [k for k in self._infected if self._model.delayed and after[k] < np.log(FLOOR)]

    def emptied(self) -> Limit | None:
        """The empty population, if the hosts have died out, and are not just in a trough after a severe epidemic."""
        people = self._equilibria.people
        if not set(people) - set(self._infected):
            return None
        is_scarce = np.abs(self._path[:, people]).max(axis=1) < SOLVED * self._start[people].max()
        if not is_scarce[-1]:
            return None
        # When the population first becomes scarce the solver still resolves its shares, on which the rates may depend.
        if self._can_regrow(self._path[is_scarce.argmax()], people):
            return None
        return Limit.at_rest(self._without(people), ())

    def _can_regrow(self, state: np.ndarray, people: list[int]) -> bool:
        """Whether the equations, linearised at a scarce population and averaged over the season, let it grow."""
        times = self._equilibria.phases(_PHASES)
        jacobian = np.mean([self._model.ode.jacobian(time, state, self._equilibria.p) for time in times], axis=0)
        return Spectrum.of(jacobian, people).is_unstable

    def arrived(self) -> Limit | None:
        """A known equilibrium that attracts, if the solution has come near it."""
        if negative := negative_part(self._model, np.append(0, self._times), np.vstack([self._start, self._path])):
            raise UndefinedError(negative, reason=Reason.BOUNDARY_RULE)
        recent = self._path[-_RECORDS // 4 :] if self._model.delayed else self._path[-1]
        for point in self._destinations():
            size = np.abs(point.state).max() or self._equilibria.region.scale
            zero = _NEARLY_EMPTY if point.stability == "neutral" else _EMPTY
            slack = np.where(point.state != 0, _ARRIVED * np.abs(point.state), zero * size)
            if (np.abs(recent - point.state) <= slack)[..., self._moving].all():
                state = self._path[-1].copy()
                state[self._moving] = point.state[self._moving]
                return Limit.at_rest(state, point.support)
        return None

    def _destinations(self) -> list[Equilibrium]:
        """The equilibria that can attract this solution.

        At R0 = 1 the approach is slower than any exponential, and terms of second order decide the side. So the
        neutral disease-free state is among them while the infected fall.
        """
        if self._period:
            return []
        points = [point for point in self._equilibria.every if set(point.support) <= self._reachable]
        critical = [point for point in points if point.stability == "neutral" and not point.support]
        infected = self._path[:: _RECORDS // 4, self._infected].sum(axis=1)
        is_falling = (infected[1:] <= (1 + _REPEATS) * infected[:-1]).all()
        if not (critical and is_falling and self._equilibria.disease_free_is_unique):
            critical = []
        return [*filter(self._attracts, points), *critical]

    def _attracts(self, point: Equilibrium) -> bool:
        """Whether the equilibrium is stable among the states that can be positive."""
        if point.stability == "stable" or len(self._reachable) == len(self._infected):
            return point.stability == "stable"
        rows = [k for k in self._moving if k in self._reachable or k not in self._infected]
        return self._equilibria.spectrum(point.state, rows).is_stable

    def stopped_or_cycling(self) -> Limit | None:
        """A state of rest in a continuum, or a cycle, if the window's second half is one."""
        support = tuple(sorted(self._reachable - set(self._dying)))
        watched, late = [k for k in self._moving if k not in self._dying], self._path[_RECORDS // 2 :]
        size, healthy = np.abs(late).max(axis=0), self._equilibria.uninfected
        size[healthy] = np.maximum(size[healthy], _LEAST_SIZE * size[self._moving].max(initial=0))
        if not self._period and (np.ptp(late, axis=0) <= _STOPPED * size)[watched].all():
            return self._at_rest(support)
        turn = self._turn(watched, size)
        if turn is None:
            return None
        times = self._times[-1] + np.linspace(0, turn, _CYCLE_POINTS)
        cycle = self.solver.branch().through(times)
        if not (np.abs(cycle[-1] - cycle[0]) <= _ARRIVED * np.abs(cycle).max(axis=0) + SOLVED * size)[watched].all():
            return None
        cycle[:, self._dying] = 0
        return Limit(cycle[:-1].T, times[:-1], support)

    def _at_rest(self, support: Support) -> Limit | None:
        """The present state, unless it is a trough from which infection can return, or a slow mode may yet move it."""
        state = self._without(self._dying)
        spectrum = self._equilibria.spectrum(state)
        is_trough = bool(self._dying) and spectrum.is_unstable
        is_early = spectrum.slowest(NEUTRAL) * (self._times[-1] - self._times[0]) < _SLOW_TIMES
        return None if is_trough or is_early else Limit.at_rest(state, support)

    def _without(self, states: list[int]) -> np.ndarray:
        """The present state, with these states at zero."""
        state: np.ndarray = self._path[-1].copy()
        state[states] = 0
        return state

    def _turn(self, watched: list[int], size: np.ndarray) -> float | None:
        """The period of the `watched` states, each of about this `size`; None if the window's second half has none.

        Under forcing the window must end as it began. Otherwise the state that swings most must keep rising through its
        middle level, which is the section at which the returns are timed.
        """
        if self._period:
            has_returned = (np.abs(self._path[-1] - self._path[0]) <= _REPEATS * size)[watched].all()
            return _PERIODS * self._period if has_returned else None
        late = self._path[_RECORDS // 2 :]
        swings = (np.ptp(late, axis=0) / (size + TINY))[watched]
        if swings.max(initial=0) < _ARRIVED:
            return None
        lead = watched[int(np.argmax(swings))]
        level = (late[:, lead].max() + late[:, lead].min()) / 2
        rises = int(((late[:-1, lead] < level) & (late[1:, lead] >= level)).sum())
        return self._time_of_return(lead, level, rises, watched, size) if rises >= _FEWEST_RISES else None

    def _time_of_return(
        self, lead: int, level: float, rises: int, watched: list[int], size: np.ndarray
    ) -> float | None:
        """The mean time between the rises of `lead` through `level`, if the `watched` states are the same at each.

        The rises are found on a finer solution that goes on from this one for half a window.
        """
        times = np.linspace(
            0, self._times[-1] - self._times[_RECORDS // 2], _POINTS_A_RISE * min(rises, _MOST_RISES) + 1
        )
        ahead = self.solver.branch().through(self._times[-1] + times)
        returns, states = _rises(times, ahead, lead, level)
        if len(returns) < _FEWEST_RETURNS:
            return None
        # The returns are interpolated, so they are allowed more error than a repeat.
        is_closed = np.ptp(states, axis=0) <= 30 * _REPEATS * np.ptp(ahead, axis=0) + SOLVED * size
        return float(returns[-1] - returns[0]) / (len(returns) - 1) if is_closed[watched].all() else None


def _rises(times: np.ndarray, path: np.ndarray, lead: int, level: float) -> tuple[np.ndarray, np.ndarray]:
    """The times at which one state of a path (time, state) rises through a level, and the states (rise, state) then.

    Each is found on the cubic through the four nearest of the evenly spaced `times`.
    """
    rows = 1 + np.flatnonzero((path[1:-2, lead] < level) & (path[2:-1, lead] >= level))
    offsets = np.arange(-1, 3)
    cubics = np.tensordot(np.linalg.inv(np.vander(offsets, increasing=True)), path[rows + offsets[:, None]], 1)
    low, width = np.zeros(len(rows)), 1.0
    while width > SOLVED:  # bisection, in shares of the interval
        width /= 2
        low += width * (polyval(low + width, cubics[:, :, lead], tensor=False) < level)
    return times[rows] + low * (times[1] - times[0]), polyval(low[:, None], cubics, tensor=False)
