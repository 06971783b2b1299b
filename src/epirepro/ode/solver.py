"""Solve the deterministic model with SciPy's LSODA."""

import math
import warnings
from contextlib import suppress
from itertools import pairwise
from typing import Any

import numpy as np
from scipy.integrate import ODEintWarning, odeint

from epirepro.errors import SimulationError
from epirepro.model.build import SymbolicModel
from epirepro.model.forcing import FORCED_STEPS, SAME_TIME, Forcing
from epirepro.model.strains import feeding
from epirepro.numerics.graph import components
from epirepro.numerics.probes import defined_part
from epirepro.numerics.tolerances import FINE_ODE, ROUNDING, SEED, SOLVED
from epirepro.ode.delays import DelaySolver
from epirepro.ode.ramps import RAMP, RESOLUTION, with_ramps

#: Below these logarithms, states that feed each other are scaled up together before the rates are evaluated.
_LINKED_FLOOR, _STRAIN_FLOOR, _FLOOR = -300.0, -600.0, -700.0
#: Above this logarithm a state counts as infinite; exp overflows at 709.
_CEILING = 700.0
_MOST_STEPS = 100_000
#: A stretch that fails is tried again in at least this many steps.
_CAUTIOUS_STEPS = 1000
#: LSODA gives up where it is asked for less than a hundred roundings of a value, as of a logarithm in a deep trough.
_LEAST_RELATIVE = 3e-14
#: After this many evaluations at one time, the solution has exploded there.
_MOST_STALLS = 5000
#: The absolute tolerance, as a share of the relative one times the smallest state; for a signed state, its own size.
_ABSOLUTE, _SIGNED_ABSOLUTE = 1e-4, 1e-3
#: A state that starts at zero is looked at again after this share of a stretch, to take its logarithm.
_FIRST_REACH = 1e-4
#: While a state is still zero, each stretch is this many times as long as the one before.
_REACH_GROWTH = 30
#: A solver that fails with a state at this multiple of the start has met a blow-up.
_BLOWN_UP = 1e8


class _StalledError(Exception):
    """LSODA would go on taking steps that no longer advance the time."""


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


def _breeding_hosts(model: SymbolicModel, p: np.ndarray, initial: np.ndarray, time: float) -> list[int]:
    """The uninfected states that have births or deaths but no inflow, so that they return from a trough by breeding."""
    if not model.infected:
        return []
    excluded = {*model.infected, *model.system.signed}
    hosts = [k for k in range(len(initial)) if k not in excluded and initial[k] > 0]
    healthy = np.array(initial, float)
    healthy[list(model.infected)] = 0
    # Column j has host j alone changed: to nothing, or to a few.
    empty, scarce = np.tile(healthy[:, None], len(hosts)), np.tile(healthy[:, None], len(hosts))
    columns = np.arange(len(hosts))
    empty[hosts, columns], scarce[hosts, columns] = 0, SEED * healthy[hosts]
    inflows, changes = (defined_part(model.ode(time, x, p))[hosts, columns] for x in (empty, scarce))
    return [k for k, inflow, change in zip(hosts, inflows, changes, strict=True) if change and not inflow]


class Solver:
    """One solution, which `through` continues. Its state is `y`, with logarithms at the positions `logs`."""

    def __init__(
        self, model: SymbolicModel, p: np.ndarray, initial: np.ndarray, tolerance: float, frozen: float | None
    ) -> None:
        """Set each state's tolerance from the sizes at the start, and note which are to become logarithms."""
        self._model, self._frozen, signed = model, frozen, model.system.signed
        self._forcing = Forcing(model.system, p) if frozen is None and model.ode.depends_on_time else None
        self._field = with_ramps(model.ode)
        self._ramped = self._field is not model.ode
        # The tolerance must be well below a ramp's width, or the solver would step across it.
        self._tolerance = min(tolerance, RAMP / 100) if self._ramped else tolerance
        sizes = np.abs(initial)
        scale = sizes.max() or 1.0
        self._least_ramp = RESOLUTION * scale / 10
        self._p = np.append(p, self._least_ramp) if self._ramped else p
        self._rates, self._numbers = self._field.at_parameters(self._p), self._p.tolist()
        smallest = max(sizes[sizes > 0].min(initial=scale), ROUNDING * scale)
        self._absolute = np.full(len(initial), _ABSOLUTE * self._tolerance * smallest)
        self._absolute[list(signed)] = (
            _SIGNED_ABSOLUTE * self._tolerance * np.where(sizes > 0, sizes, smallest)[list(signed)]
        )
        # These keep their relative accuracy as logarithms, from when they are positive.
        self._relative = list(model.infected) or [k for k in range(len(initial)) if k not in signed]
        self._breeding = _breeding_hosts(model, p, initial, frozen or 0.0)
        self._parameters = p
        self._groups: list[tuple[tuple[int, ...], float]] | None = None
        self._last: tuple[float, list[float]] = (0.0, initial.tolist())
        self.y: np.ndarray = np.array(initial, float)
        self.logs: list[int] = []
        self.evaluations = 0

    def through(self, times: np.ndarray) -> np.ndarray:
        """Continue from `times[0]`, and return the states at these times."""
        start, end = float(times[0]), float(times[-1])
        solution = np.tile(self._states(self.y), (len(times), 1))
        # For LSODA, a longest step of 0 means no limit.
        stops, longest = [start, end], 0.0
        if self._forcing and end > start:
            longest = (end - start) / FORCED_STEPS
            quick = self._forcing.quick_changes(start, end, longest).ravel()
            stops = np.unique(np.concatenate([stops, self._forcing.breaks(start, end), quick])).tolist()
        for first, last in pairwise(stops):
            # A state that starts at zero is followed as it is, but only until it is positive.
            reach = _FIRST_REACH * (last - first)
            while first < last:
                self._take_logarithms()
                until = last if self.y[self._waiting()].all() else min(first + reach, last)
                rows = slice(*np.searchsorted(times, [first, until], "right"))
                solution[rows] = self._advance(first, until, times[rows], longest)
                first, reach = until, _REACH_GROWTH * reach
        if self._ramped:  # a state that a switch holds at zero sits on the ramp, just below
            solution[(solution < 0) & (solution > -2 * self._least_ramp)] = 0
        return solution

    def branch(self) -> "Solver":
        """A finer solution from the present state, which can go on without this one."""
        return Solver(self._model, self._parameters, self._states(self.y), FINE_ODE, self._frozen)

    def log_sizes(self) -> np.ndarray:
        """The logarithm of each state that is followed as one, and infinity for the others."""
        sizes = np.full(len(self.y), np.inf)
        sizes[self.logs] = self.y[self.logs]
        return sizes

    def _waiting(self) -> list[int]:
        """The states that are to be followed as logarithms, and are not yet."""
        return [k for k in [*self._relative, *self._breeding] if k not in self.logs]

    def _take_logarithms(self) -> None:
        new = [k for k in self._waiting() if self.y[k] > 0]
        self.y[new] = np.log(self.y[new])
        self.logs += new

    def _states(self, y: np.ndarray) -> np.ndarray:
        """The states for values of `y`, whose last axis holds logarithms at `logs`."""
        x = y.copy()
        with np.errstate(over="ignore"):
            x[..., self.logs] = np.exp(y[..., self.logs])
        return x

    def _advance(self, start: float, end: float, times: np.ndarray, longest: float) -> np.ndarray:
        """Solve from `start` to `end`, and return the states at `times`. A failure is tried again in two safer ways."""
        path = self._attempt(start, end, times, longest)
        if path is None and self.logs:  # a logarithm that climbs steadily from a trough invites a step that overflows
            path = self._attempt(start, end, times, min(longest or math.inf, (end - start) / _CAUTIOUS_STEPS))
        if path is None and self.logs:  # a state that reaches zero or passes it has no logarithm
            self.y, self.logs = self._states(self.y), []
            path = self._attempt(start, end, times, longest)
        if path is None:
            raise SimulationError(self._cause())
        self.y = path[-1].copy()
        return self._states(path[1:-1])

    def _attempt(self, start: float, end: float, times: np.ndarray, longest: float) -> np.ndarray | None:
        """The values of `y` at the start, the `times` and the end; None if LSODA does not get there."""
        stretch = _Stretch(self, start, end)
        relative, absolute = np.full(len(self.y), self._tolerance), self._absolute.copy()
        relative[self.logs], absolute[self.logs] = _LEAST_RELATIVE, self._tolerance
        elapsed = np.concatenate([[0], times - start, [end - start]])
        with warnings.catch_warnings(), np.errstate(all="ignore"), suppress(_StalledError):
            warnings.simplefilter("ignore", ODEintWarning)
            path, report = odeint(
                # The last attempt has no logarithms, and keeps its last point for `_cause`.
                stretch.usual_rates if self.logs else stretch.rates,
                self.y,
                elapsed,
                Dfun=stretch.jacobian if self._ramped else None,  # differences would step across the ramp
                rtol=relative,
                atol=absolute,
                tcrit=elapsed[-1:],
                hmax=longest,
                mxstep=_MOST_STEPS,
                full_output=True,
            )
            if report["message"] == "Integration successful." and np.isfinite(self._states(path)).all():
                return np.asarray(path)
        return None

    def _lift(self, y: list[float]) -> None:
        """Raise, in place, logarithms that are too low to exponentiate.

        States that feed each other are raised together: where the infected are this few, their rates per head depend on
        their ratios alone.
        """
        if self._groups is None:
            feeds = feeding(self._model, self._parameters, self._relative, [self._frozen or 0.0])
            linked = {k: [j for j in feeds if j in feeds[k] or k in feeds[j]] for k in feeds}
            self._groups = [(group, _LINKED_FLOOR) for group in components(linked)]
            # A strain far below its linked states is raised by itself, or the last floor would flatten its ratios.
            self._groups += [(group, _STRAIN_FLOOR) for group in components(feeds)]
        for group, floor in self._groups:
            members = [k for k in group if k in self.logs]
            shortfall = floor - max([y[k] for k in members], default=floor)
            for k in members:
                y[k] += max(shortfall, 0.0)
        for k in self.logs:
            y[k] = max(y[k], _FLOOR)

    def _cause(self) -> str:
        """Say why the solver stopped, to judge by the last state at which it took the rates."""
        names, (time, x) = self._model.system.states, self._last
        stopped = f"the ODE cannot be continued past t = {time:.6g}"
        sizes, start = np.abs(x), np.abs(self.y).max() or 1.0
        if np.nanmax(sizes, initial=0) > _BLOWN_UP * start:
            return f"{stopped}: {names[int(np.nanargmax(sizes))]} grows without bound"
        rates = self._field(time if self._frozen is None else self._frozen, np.array(x), self._p)
        if not np.isfinite(rates).all():
            name = names[int(np.argmin(np.isfinite(rates) & np.isfinite(x)))]
            return f"{stopped}: the rate of {name} is not a number; look for the root or logarithm of a negative value"
        name = names[int(np.argmax(np.abs(rates) / (sizes + self._absolute)))]
        return (
            f"{stopped}: {name} changes too abruptly there, or more than {_MOST_STEPS:,} steps lie between two "
            "recorded times; look for a division by zero, or shorten t_end"
        )


class _Stretch:
    """A solver's rates between two breaks, as LSODA asks for them: of `y`, and of the time since the first break."""

    def __init__(self, solver: Solver, start: float, end: float) -> None:
        self._solver, self._start, self._logs, self._frozen = solver, start, solver.logs, solver._frozen
        # Just inside the stretch, so that a rate which jumps at either end is taken from within.
        margin = min(SAME_TIME * max(abs(start), abs(end)), (end - start) / 4)
        self._first, self._last = start + margin, end - margin
        self._lowest = [-math.inf if k in solver._model.system.signed else 0.0 for k in range(len(solver.y))]
        self._per_head = solver._field.per_head(tuple(solver.logs), _LINKED_FLOOR, _CEILING)
        self._is_timed = self._frozen is None and solver._field.depends_on_time
        self._latest, self._stalls = 0.0, 0

    def _time(self, elapsed: float) -> float:
        return min(max(self._start + elapsed, self._first), self._last) if self._frozen is None else self._frozen

    def _states(self, y: np.ndarray, elapsed: float) -> list[float]:
        """The states for the solver's variables, some of them logarithms. The last sound ones are kept for errors."""
        x: list[float] = y.tolist()
        if self._logs and min([x[k] for k in self._logs]) < _LINKED_FLOOR:
            self._solver._lift(x)
        for k in self._logs:
            x[k] = math.exp(x[k]) if x[k] < _CEILING else math.inf
        if not math.isnan(sum(x)):
            self._solver._last = (self._start + elapsed, x)
        return x

    def rates(self, y: np.ndarray, elapsed: float) -> Any:
        """The derivative of the solver's variables: f/x for a logarithm, and f otherwise.

        It raises if it is asked for one time again and again, since the solver has then stalled.
        """
        if abs(elapsed - self._latest) > SAME_TIME * self._latest:
            self._latest, self._stalls = elapsed, -1
        self._stalls += 1
        if self._stalls > _MOST_STALLS:
            raise _StalledError
        t, x = self._time(elapsed), self._states(y, elapsed)
        values = self._solver._rates(t, x)
        if not self._logs and math.isnan(sum(values)):  # a root that takes its state to zero is overshot by a little
            values = self._solver._rates(t, list(map(max, x, self._lowest)))
        self._solver.evaluations += 1
        for k in self._logs:
            values[k] = values[k] / x[k] if x[k] else math.nan
        return values

    def usual_rates(self, y: np.ndarray, elapsed: float) -> Any:
        """The same numbers as `rates`, in half the time, from one generated function.

        An extreme logarithm is left to `rates`.
        """
        try:
            values = self._per_head(
                self._time(elapsed) if self._is_timed else self._frozen, y.tolist(), self._solver._numbers
            )
        except ArithmeticError:
            values = None
        if values is None:
            return self.rates(y, elapsed)
        self._solver.evaluations += 1
        return values

    def jacobian(self, y: np.ndarray, elapsed: float) -> np.ndarray:
        """The Jacobian of `rates`, by the chain rule for the states that are logarithms."""
        x, logs = np.array(self._states(y, elapsed)), self._logs
        units = np.ones(len(x))
        units[logs] = x[logs]
        matrix = self._solver._field.jacobian(self._time(elapsed), x, self._solver._p) * units / units[:, None]
        matrix[logs, logs] -= np.array(self.rates(y, elapsed))[logs]
        return np.asarray(matrix)
