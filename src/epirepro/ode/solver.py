"""Solve the deterministic model."""

import math
from functools import partial
from itertools import pairwise

import numpy as np

from epirepro.compiled.field import Evaluator
from epirepro.errors import SimulationError, UndefinedError
from epirepro.model.build import SymbolicModel
from epirepro.model.forcing import FORCED_STEPS, SAME_TIME, Forcing
from epirepro.model.strains import feeding
from epirepro.numerics.graph import components
from epirepro.numerics.tolerances import FINE_ODE, NEGLIGIBLE, ROUNDING, SEED, SOLVED
from epirepro.ode.delays import DelaySolver
from epirepro.ode.radau.integrator import Groups, Integrator
from epirepro.ode.radau.layout import DEEP
from epirepro.ode.ramps import RESOLUTION, least_ramp, with_ramps
from epirepro.reasons import Reason

#: A reported value is solved for again at this multiple of its tolerance, and must then agree to the second share.
COARSER, _AGREES = 30, 1e-4
#: A strain that is far below the states that it is linked to is scaled up to this logarithm by itself.
_STRAIN_FLOOR = -600.0
_MOST_STEPS = 100_000
#: A logarithm in a deep trough is held to no less than a hundred roundings of its value.
_LEAST_RELATIVE = 3e-14
#: The absolute tolerance, as a share of the relative one times the smallest state; for a signed state, its own size.
_ABSOLUTE, _SIGNED_ABSOLUTE = 1e-4, 1e-3
#: A state that starts at zero is looked at again after this share of a stretch, to take its logarithm.
_FIRST_REACH = 1e-8
#: While a state is still zero, each stretch is this many times as long as the one before.
_REACH_GROWTH = 100
#: A solver that fails with a state at this multiple of the start has met a blow-up.
_BLOWN_UP = 1e8
#: The cause of a failure is sought this share of the time beyond it.
_AHEAD = 1e-9


def solve_ode(
    model: SymbolicModel,
    p: np.ndarray,
    initial: np.ndarray,
    times: np.ndarray,
    tolerance: float = SOLVED,
    frozen: float | None = None,
) -> np.ndarray:
    """The solution (time, state), from `initial` at `times[0]`; with `frozen`, `t` keeps that value.

    The solver starts afresh wherever a rate jumps in time. Positive infected states, and hosts that breed, are
    followed as logarithms, so they keep their relative accuracy through a deep trough. A switch on a state becomes a
    steep ramp, whose solution tends to Filippov's, sliding included. With delays, the history ends at `times[0]`.
    """
    return solver_for(model, p, initial, tolerance, frozen).through(np.asarray(times, float))


def require_agreement(what: str, fine: float, coarse: float, scale: float) -> None:
    """Raise unless a value that is to be reported is the same at a tolerance that is COARSER, beside this `scale`.

    It is not where the ODE magnifies small errors, as in chaos, or after a signed state has been very near zero.
    """
    if not abs(fine - coarse) <= _AGREES * abs(fine) + NEGLIGIBLE * scale:
        cause = (
            f"the ODE is too sensitive to small errors: {what} is {fine:.6g} or {coarse:.6g}, by the solver's tolerance"
        )
        raise UndefinedError(cause, reason=Reason.SOLVER)


def solver_for(
    model: SymbolicModel, p: np.ndarray, initial: np.ndarray, tolerance: float, frozen: float | None
) -> "Solver | DelaySolver":
    """A solution that can be continued, with or without delays. Both have `through`, `branch` and `log_sizes`."""
    return (DelaySolver if model.delayed else Solver)(model, p, initial, tolerance, frozen)


def negative_part(model: SymbolicModel, times: np.ndarray, solution: np.ndarray) -> str | None:
    """Say where a state that is not signed falls below zero; None if none does."""
    below = solution < -RESOLUTION * np.abs(solution).max()
    below[:, list(model.system.signed)] = False
    if not below.any():
        return None
    row, state = np.argwhere(below)[0]
    return (
        f"without noise, {model.system.states[state]} is negative by t = {times[row]:.6g} and falls to "
        f"{solution[:, state].min():.4g}: its equation takes from it when it is empty"
    )


def _breeding_hosts(model: SymbolicModel, rates: Evaluator, initial: list[float], time: float) -> list[int]:
    """The uninfected states that have births or deaths but no inflow, so that they return from a trough by breeding."""
    healthy = [0.0 if k in model.infected else value for k, value in enumerate(initial)]
    hosts = [k for k, value in enumerate(healthy) if value > 0 and k not in model.system.signed]
    if not (hosts and model.infected):
        return []
    # Each point has one host alone changed: to nothing, or to a few.
    points = [[*healthy[:k], share * healthy[k], *healthy[k + 1 :]] for k in hosts for share in (0, SEED)]
    values = rates(time, np.array(points).T).tolist()
    found = []
    for number, k in enumerate(hosts):
        inflow, change = values[k][2 * number : 2 * number + 2]
        if abs(change) > 0 and not abs(inflow) > 0:  # a rate that is not a number counts as none
            found.append(k)
    return found


class Solver:
    """One solution, which `through` continues. It follows the logarithms of the states at the positions `logs`."""

    def __init__(
        self, model: SymbolicModel, p: np.ndarray, initial: np.ndarray, tolerance: float, frozen: float | None
    ) -> None:
        """Set each state's tolerance from the sizes at the start, and note which are to become logarithms."""
        self._model, self._parameters, self._frozen, signed = model, p, frozen, model.system.signed
        self._forcing = Forcing(model.system, p) if frozen is None and model.ode.depends_on_time else None
        self._equations = with_ramps(model.ode)
        self._tolerance = self._equations.tolerance(tolerance)
        sizes = [abs(value) for value in initial.tolist()]
        self._scale = max(sizes) or 1.0
        smallest = max(min(filter(None, sizes), default=self._scale), ROUNDING * self._scale)
        self._absolute = [
            self._tolerance * (_SIGNED_ABSOLUTE * (size or smallest) if k in signed else _ABSOLUTE * smallest)
            for k, size in enumerate(sizes)
        ]
        infected = list(model.infected) or [k for k in range(len(initial)) if k not in signed]
        self._integrator = Integrator(
            self._equations.field,
            self._equations.parameters(p, self._scale),
            initial,
            signed,
            self._tolerance,
            frozen,
            partial(_groups, model, p, infected, frozen or 0.0),
        )
        self._integrator.absolute[:] = self._absolute
        #: These keep their relative accuracy as logarithms, from when they are positive.
        self._relative = infected + _breeding_hosts(model, self._integrator.rates, initial.tolist(), frozen or 0.0)
        if not (self._forcing or self._integrator.rates(frozen or 0.0, initial[:, None])[: len(initial)].any()):
            self._relative = []  # it stays where it is, and the rounding of a logarithm would take it off a saddle
        self.logs: list[int] = []

    @property
    def steps(self) -> int:
        return self._integrator.steps

    def through(self, times: np.ndarray) -> np.ndarray:
        """Continue from `times[0]`, and return the states at these times."""
        start, end = float(times[0]), float(times[-1])
        stops, longest = [start, end], math.inf
        if self._forcing and end > start:
            longest = (end - start) / FORCED_STEPS
            quick = self._forcing.quick_changes(start, end, longest).ravel()
            stops = np.unique(np.concatenate([stops, self._forcing.breaks(start, end), quick])).tolist()
        solution, done = np.empty((len(times), len(self._absolute))), times.searchsorted(start, "right")
        solution[:done] = self._states()
        for first, last in pairwise(stops):
            # A state that starts at zero is followed as it is, but only until it is positive.
            reach = max(_FIRST_REACH * (last - first), SAME_TIME * abs(first))
            while first < last:
                until = last if self._take_logarithms() else min(first + reach, last)
                rows = slice(done, times.searchsorted(until, "right"))
                solution[rows] = self._advance(first, until, times[rows], longest)
                first, reach, done = until, _REACH_GROWTH * reach, rows.stop
        if self._equations.has_ramps:  # a state that a switch holds at zero sits on the ramp, just below
            solution[(solution < 0) & (solution > -2 * least_ramp(self._scale))] = 0
        return solution

    def branch(self) -> "Solver":
        """A finer solution from the present state, which can go on without this one."""
        return Solver(self._model, self._parameters, self._states(), FINE_ODE, self._frozen)

    def log_sizes(self) -> np.ndarray:
        """The logarithm of each state that is followed as one, and infinity for the others."""
        return np.where(self._integrator.is_log, self._integrator.y, np.inf)

    def _take_logarithms(self) -> bool:
        """Go over to the logarithms of those states that have become positive, and say whether none waits at zero."""
        integrator, values = self._integrator, self._integrator.y.tolist()
        waiting = [k for k in self._relative if k not in self.logs]
        for k in waiting:
            if values[k] > 0:
                self.logs.append(k)
                integrator.y[k], integrator.is_log[k] = math.log(values[k]), 1
                integrator.relative[k], integrator.absolute[k] = _LEAST_RELATIVE, self._tolerance
        return all(values[k] for k in waiting)

    def _drop_logarithms(self) -> None:
        integrator = self._integrator
        integrator.y[:] = self._states()
        integrator.is_log[:], integrator.relative[:], integrator.absolute[:] = 0, self._tolerance, self._absolute
        self.logs = []

    def _states(self) -> np.ndarray:
        """The present states."""
        x = self._integrator.y.copy()
        if self.logs:
            x[self.logs] = np.exp(x[self.logs])
        return x

    def _advance(self, start: float, end: float, times: np.ndarray, longest: float) -> np.ndarray:
        """Solve from `start` to `end`, and return the states at `times`."""
        before = self._integrator.y.copy()
        path = self._integrator.advance(start, end, times, longest, _MOST_STEPS)
        if path is None and self.logs:  # a state that reaches zero or passes it has no logarithm
            self._integrator.y[:] = before
            self._drop_logarithms()
            before = self._states()
            path = self._integrator.advance(start, end, times, longest, _MOST_STEPS)
        if path is None:
            raise SimulationError(self._cause(before))
        return path

    def _cause(self, before: np.ndarray) -> str:
        """Say why the solver stopped, to judge by the last state that it reached from the state `before`."""
        names, time, x = self._model.system.states, self._integrator.time, self._states()
        stopped = f"the ODE cannot be continued past t = {time:.6g}"
        sizes = np.abs(x)
        if sizes.max() > _BLOWN_UP * (np.abs(before).max() or 1.0):
            return f"{stopped}: {names[int(sizes.argmax())]} grows without bound"

        def rates_at(t: float, state: np.ndarray) -> np.ndarray:
            return self._integrator.rates(t if self._frozen is None else self._frozen, state[:, None])[: len(x), 0]

        # The rates are taken there and a little further on, where the solver could not go.
        rates, ahead = rates_at(time, x), _AHEAD * (time or 1.0)
        if np.isfinite(rates).all():
            rates = np.where(np.isnan(rates_at(time + ahead, x + ahead * rates)), np.nan, rates)
        if not np.isfinite(rates).all():
            name = names[int(np.argmin(np.isfinite(rates)))]
            return f"{stopped}: the rate of {name} is not a number; look for the root or logarithm of a negative value"
        name = names[int(np.argmax(np.abs(rates) / (sizes + self._absolute)))]
        return (
            f"{stopped}: {name} changes too abruptly there, or more than {_MOST_STEPS:,} steps lie between two "
            "recorded times; look for a division by zero, or shorten t_end"
        )


def _groups(model: SymbolicModel, p: np.ndarray, infected: list[int], time: float) -> Groups:
    """The sets of infected states that are linked in either direction, and then those that all feed each other.

    A strain far below its linked states is raised by itself, or the solver's last floor would flatten its ratios.
    """
    feeds = feeding(model, p, infected, [time])
    linked = {k: [j for j in feeds if j in feeds[k] or k in feeds[j]] for k in feeds}
    return [(group, DEEP) for group in components(linked)] + [(group, _STRAIN_FLOOR) for group in components(feeds)]
