"""Where the ODE goes in the long run, from one start or from everywhere."""

from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.interpolate import CubicSpline

from epirepro.analysis.equilibria import NEUTRAL, Equilibria, Equilibrium
from epirepro.errors import SimulationError, UndefinedError
from epirepro.model.strains import Support
from epirepro.ode.delays import DelaySolver
from epirepro.ode.solver import Solver, negative_part

#: A solution has arrived at a stable equilibrium when each state is within this share of it.
_ARRIVED = 1e-3
#: It has closed a cycle, or stopped, when it repeats to this share of its size.
_REPEATS = 1e-6
_RANDOM_STARTS = 8
_WINDOWS, _RECORDS = 26, 600
#: A solution that has not settled after this many evaluations of its rates, a few seconds, may be chaotic.
_MOST_EVALUATIONS = 400_000


@dataclass(frozen=True)
class Limit:
    """An equilibrium, or one turn of a cycle at evenly spaced times."""

    states: np.ndarray  # (state, time)
    times: np.ndarray
    #: The infected states that stay positive.
    support: Support

    @property
    def is_cycle(self) -> bool:
        return len(self.times) > 1

    def is_like(self, other: "Limit", among: list[int]) -> bool:
        one, two = (limit.states[among].mean(axis=1) for limit in (self, other))
        return self.support == other.support and bool(np.allclose(one, two, 1e-2, 1e-6 * np.abs(one).max(initial=0)))


class Attractors:
    def __init__(self, equilibria: Equilibria, period: float | None = None) -> None:
        self.equilibria, self._period = equilibria, period
        self._model, self._moving, self._infected = equilibria.model, equilibria.moving, equilibria.infected
        if "regimes" in self._model.system.extras:
            raise UndefinedError("the regimes switch at random, so there is no ODE whose attractors could be sought")

    @cached_property
    def stable(self) -> list[Equilibrium]:
        found = [] if self._period else self.equilibria.every
        return list({id(point): point for point in found if point.stability == "stable"}.values())

    @cached_property
    def own(self) -> Limit | None:
        """From the scenario's own start."""
        return self.limit(self.equilibria.scenario.initial)

    @cached_property
    def survey(self) -> tuple[list[Limit], int, int]:
        """The distinct limits from starts with every infected state positive, the starts, and those that found none."""
        equilibria, random = self.equilibria, np.random.default_rng(0)
        centre = equilibria.scenario.initial
        with suppress(UndefinedError):
            centre = max(
                centre, equilibria.disease_free.state, key=lambda state: state[equilibria.region.unsigned].sum()
            )
        starts = equilibria.region.sample(random, _RANDOM_STARTS, noisy=False, around=centre)
        starts[self._infected, :2] *= 1e-4
        starts[equilibria.region.unsigned, 2] *= 1e-4  # below any Allee threshold
        # Beside an unstable equilibrium, or between two stable ones, there may be a cycle.
        beside = [point.state for point in ([] if self._period else equilibria.every) if point.stability != "stable"]
        beside = [
            np.maximum(state, 1e-6 * np.abs(state).max()) * 1.02
            for state in beside[:6]
            if (state >= 0).all() and state.any()
        ]
        starts = equilibria.region.project_onto_constraints(np.column_stack([*starts.T, *beside]), noisy=False)
        limits: list[Limit | None] = []
        for start in starts.T:
            if limits.count(None) < 2:  # more would only spend the same again
                limits.append(self.limit(start))
        found: list[Limit] = []
        for limit in [*map(self.at, self.stable), *filter(None, limits)]:
            if not any(limit.is_like(other, self._moving) for other in found):
                found.append(limit)
        return found, len(limits), limits.count(None)

    @staticmethod
    def at(point: Equilibrium) -> Limit:
        return Limit(point.state[:, None], np.zeros(1), point.support)

    def limit(self, start: np.ndarray) -> Limit | None:
        """Follow the solution over windows that double, until it arrives, stops or repeats; None if it never does."""
        frozen = None if self._period else self.equilibria.time
        delayed = self._model.delayed
        solver, now = (DelaySolver if delayed else Solver)(self._model, self.equilibria.p, start, 1e-9, frozen), 0.0
        rates = np.abs(np.linalg.eigvals(np.nan_to_num(self.equilibria.jacobian(start), posinf=0, neginf=0)))
        length = 12 * self._period if self._period else 20 / (rates.max() or 1.0)
        if delayed:  # the last quarter of a window then holds all that the solution remembers
            length *= np.ceil(4 * delayed.delays(self.equilibria.p).max() / length)
        reachable = set(self.equilibria.strains.closure(k for k in self._infected if start[k] > 0))
        candidates = [] if self._period else [e for e in self.equilibria.every if set(e.support) <= reachable]
        candidates = [point for point in candidates if self._attracts(point, reachable)]
        for _ in range(_WINDOWS):
            times, before = now + np.linspace(0, length, _RECORDS + 1), solver.y.copy()
            try:
                path = solver.through(times)
            except SimulationError:
                return None
            people = [k for k in self._moving if k in self.equilibria.region.unsigned]
            if set(people) - set(self._infected) and np.abs(path[-1, people]).max() < 1e-9 * start[people].max():
                return Limit(np.where(np.isin(np.arange(len(start)), people), 0, path[-1])[:, None], np.zeros(1), ())
            if negative := negative_part(self._model, np.append(0, times), np.vstack([start, path])):
                raise UndefinedError(negative)
            now += length
            for point in candidates:
                if self._is_near(path[-_RECORDS // 4 :] if delayed else path[-1], point.state):
                    return Limit(
                        np.where(np.isin(np.arange(len(start)), self._moving), point.state, path[-1])[:, None],
                        np.zeros(1),
                        point.support,
                    )
            if isinstance(solver, DelaySolver):
                dying = [k for k in self._infected if abs(path[-1, k]) < max(min(before[k] / np.e, 1e-20), 1e-200)]
            else:
                dying = [
                    k for k in solver.logs if k in self._infected and solver.y[k] < min(before[k] - 1, np.log(1e-20))
                ]
            if (limit := self._repeating(solver, times, path, dying, reachable)) is not None:
                return limit
            if solver.evaluations > _MOST_EVALUATIONS:
                return None
            length *= 2
        return None

    def _attracts(self, point: Equilibrium, reachable: set[int]) -> bool:
        """Whether it is stable among the states that can be positive."""
        if point.stability == "stable" or len(reachable) == len(self._infected):
            return point.stability == "stable"
        rows = [k for k in self._moving if k in reachable or k not in self._infected]
        rates = np.linalg.eigvals(np.nan_to_num(self.equilibria.jacobian(point.state))[np.ix_(rows, rows)])
        return bool(rates.real.max(initial=-1) < -NEUTRAL * np.abs(rates).max(initial=0))

    def _is_near(self, state: np.ndarray, target: np.ndarray) -> bool:
        slack = np.where(
            target != 0, _ARRIVED * np.abs(target), 1e-7 * (np.abs(target).max() or self.equilibria.region.scale)
        )
        return bool((np.abs(state - target) <= slack)[..., self._moving].all())

    def _onward(self, solver: Solver | DelaySolver, state: np.ndarray, times: np.ndarray) -> np.ndarray:
        """The solution from where the solver stands, which stays there."""
        if isinstance(solver, DelaySolver):
            return solver.branch().through(times)
        frozen = None if self._period else self.equilibria.time
        return Solver(self._model, self.equilibria.p, state, 1e-10, frozen).through(times)

    def _repeating(
        self, solver: Solver | DelaySolver, times: np.ndarray, path: np.ndarray, dying: list[int], reachable: set[int]
    ) -> Limit | None:
        """A state of rest in a continuum, or a cycle, if the window's second half is one."""
        support = tuple(sorted(reachable - set(dying)))
        watched = [k for k in self._moving if k not in dying]
        late = path[_RECORDS // 2 :]
        size = np.abs(late).max(axis=0)
        size[self.equilibria.uninfected] = np.maximum(
            size[self.equilibria.uninfected], 1e-4 * size[self._moving].max(initial=0)
        )
        if not self._period and (np.ptp(late, axis=0) <= _REPEATS * 1e-2 * size)[watched].all():
            state = np.where(np.isin(np.arange(len(size)), dying), 0, path[-1])
            rates = np.linalg.eigvals(np.nan_to_num(self.equilibria.jacobian(state), posinf=0, neginf=0))
            slowest = np.abs(rates)[np.abs(rates) > NEUTRAL * np.abs(rates).max()].min(initial=np.inf)
            is_trough = bool(dying) and self._returns(state)
            return (
                None
                if is_trough or slowest * (times[-1] - times[0]) < 5
                else Limit(state[:, None], np.zeros(1), support)
            )
        turn = self._turn(solver, times, path, watched, size)
        if turn is None:
            return None
        own = times[-1] + np.linspace(0, turn, 4001)
        cycle = self._onward(solver, path[-1], own)
        if not (np.abs(cycle[-1] - cycle[0]) <= 1e-3 * np.abs(cycle).max(axis=0) + 1e-9 * size)[watched].all():
            return None
        cycle[:, dying] = 0
        return Limit(cycle[:-1].T, own[:-1], support)

    def _returns(self, state: np.ndarray) -> bool:
        """Whether infection could grow again at this state."""
        rates = np.linalg.eigvals(np.nan_to_num(self.equilibria.jacobian(state), posinf=0, neginf=0))
        return bool(rates.real.max() > NEUTRAL * np.abs(rates).max())

    def _turn(
        self, solver: Solver | DelaySolver, times: np.ndarray, path: np.ndarray, watched: list[int], size: np.ndarray
    ) -> float | None:
        """The time after which the path has repeated itself throughout the window's second half."""
        if self._period:
            # Windows are whole multiples of 12 periods, so cycles of 2, 3, 4 or 6 periods are found too.
            return 12 * self._period if (np.abs(path[-1] - path[0]) <= _REPEATS * size)[watched].all() else None
        late, when = path[_RECORDS // 2 :], times[_RECORDS // 2 :]
        swings = (np.ptp(late, axis=0) / (size + 1e-300))[watched]
        if swings.max(initial=0) < 1e-3:
            return None
        # Two returns to a section give the period; they are found on a finer path, which starts where this one ends.
        lead = watched[int(np.argmax(swings))]
        level = (late[:, lead].max() + late[:, lead].min()) / 2
        rises = np.flatnonzero((late[:-1, lead] < level) & (late[1:, lead] >= level))
        if len(rises) < 4:
            return None
        span = when[-1] - when[0]
        fine = np.linspace(0, span, 400 * min(len(rises), 50) + 1)
        ahead = self._onward(solver, path[-1], times[-1] + fine)
        curve = CubicSpline(fine, ahead)
        returns = CubicSpline(fine, ahead[:, lead] - level).roots(extrapolate=False)
        returns = returns[curve(returns, 1)[:, lead] > 0]
        if (
            len(returns) < 3
            or not (np.ptp(curve(returns), axis=0) <= 30 * _REPEATS * np.ptp(ahead, axis=0) + 1e-9 * size)[
                watched
            ].all()
        ):
            return None
        return float(returns[-1] - returns[0]) / (len(returns) - 1)


def described(limit: Limit, equilibria: Equilibria) -> str:
    names, shown = equilibria.model.system.states, equilibria.moving[:8]
    means = ", ".join(f"{names[k]} = {limit.states[k].mean():.5g}" for k in shown) + ", ..." * (
        len(equilibria.moving) > 8
    )
    return f"a cycle with the means {means}" if limit.is_cycle else f"the equilibrium {means}"
