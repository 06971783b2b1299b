"""Solve the deterministic model with SciPy's LSODA."""

import math
import warnings
from itertools import pairwise
from typing import Any

import numpy as np
from scipy.integrate import ODEintWarning, odeint

from epirepro.errors import SimulationError
from epirepro.model.forcing import SAME_TIME, Forcing
from epirepro.model.strains import feeding
from epirepro.model.system import SymbolicModel
from epirepro.numerics.graph import components
from epirepro.ode.delays import DelaySolver
from epirepro.ode.ramps import RAMP, RESOLUTION, with_ramps

#: Below these logarithms, states that feed each other are scaled up together before the rates are evaluated.
_LINKED_FLOOR, _STRAIN_FLOOR, _FLOOR = -300.0, -600.0, -700.0
#: Above this logarithm a state counts as infinite; exp overflows at 709.
_CEILING = 700.0
_MOST_STEPS = 100_000


def solve_ode(
    model: SymbolicModel,
    p: np.ndarray,
    initial: np.ndarray,
    times: np.ndarray,
    tolerance: float = 1e-9,
    frozen: float | None = None,
) -> np.ndarray:
    """The solution (time, state), from `initial` at `times[0]`; with `frozen`, `t` keeps that value.

    The solver starts afresh wherever a rate jumps in time. Positive infected states are followed as logarithms, so
    they keep their relative accuracy through a trough of any depth. A switch on a state becomes a steep ramp, whose
    solution tends to Filippov's, sliding included. With delays, the history ends at `times[0]`.
    """
    return (DelaySolver if model.delayed else Solver)(model, p, initial, tolerance, frozen).through(
        np.asarray(times, float)
    )


def negative_part(model: SymbolicModel, times: np.ndarray, solution: np.ndarray) -> str | None:
    """In words, where a state that is not signed falls below zero; None if none does."""
    below = solution < -RESOLUTION * np.abs(solution).max()
    below[:, list(model.system.signed)] = False
    if not below.any():
        return None
    row, state = np.argwhere(below)[0]
    return (
        f"without noise, {model.system.states[state]} is negative by t = {times[row]:.6g} and falls to "
        f"{solution[:, state].min():.4g}: its equation takes from it when it is empty"
    )


class Solver:
    """One solution, which `through` continues. Its state is `y`, with logarithms at the positions `logs`."""

    def __init__(
        self, model: SymbolicModel, p: np.ndarray, initial: np.ndarray, tolerance: float, frozen: float | None
    ) -> None:
        self._model, self._frozen, signed = model, frozen, model.system.signed
        self._forcing = Forcing(model.system, p) if frozen is None and model.ode.depends_on_time else None
        self._field = with_ramps(model.ode)
        self._ramped = self._field is not model.ode
        self._tolerance = min(tolerance, RAMP / 100) if self._ramped else tolerance
        sizes = np.abs(initial)
        scale = sizes.max() or 1.0
        self._least_ramp = RESOLUTION * scale / 10
        self._p = np.append(p, self._least_ramp) if self._ramped else p
        self._rates, self._numbers = self._field.at_parameters(self._p), self._p.tolist()
        smallest = max(sizes[sizes > 0].min(initial=scale), 1e-12 * scale)
        self._absolute = np.full(len(initial), 1e-4 * self._tolerance * smallest)
        self._absolute[list(signed)] = 1e-3 * self._tolerance * np.where(sizes > 0, sizes, smallest)[list(signed)]
        self._relative = list(model.infected) or [k for k in range(len(initial)) if k not in signed]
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
        stops, longest = [start, end], 0.0
        if self._forcing and end > start:
            longest = (end - start) / 200
            quick = self._forcing.quick_changes(start, end, longest).ravel()
            stops = np.unique(np.concatenate([stops, self._forcing.breaks(start, end), quick])).tolist()
        for first, last in pairwise(stops):
            # A state that starts at zero is followed as it is, but only until it is positive.
            reach = 1e-4 * (last - first)
            while first < last:
                self._take_logarithms()
                until = last if self.y[self._waiting()].all() else min(first + reach, last)
                rows = slice(*np.searchsorted(times, [first, until], "right"))
                solution[rows] = self._advance(first, until, times[rows], longest)
                first, reach = until, 30 * reach
        if self._ramped:  # a state that a switch holds at zero sits on the ramp, just below
            solution[(solution < 0) & (solution > -2 * self._least_ramp)] = 0
        return solution

    def _waiting(self) -> list[int]:
        return [k for k in self._relative if k not in self.logs]

    def _take_logarithms(self) -> None:
        new = [k for k in self._waiting() if self.y[k] > 0]
        self.y[new] = np.log(self.y[new])
        self.logs += new

    def _states(self, y: np.ndarray) -> np.ndarray:
        x = y.copy()
        with np.errstate(over="ignore"):
            x[..., self.logs] = np.exp(y[..., self.logs])
        return x

    def _advance(self, start: float, end: float, times: np.ndarray, longest: float) -> np.ndarray:
        path = self._attempt(start, end, times, longest)
        if path is None and self.logs:  # a state that reaches zero or passes it has no logarithm
            self.y, self.logs = self._states(self.y), []
            path = self._attempt(start, end, times, longest)
        if path is None:
            raise SimulationError(self._cause())
        self.y = path[-1].copy()
        return self._states(path[1:-1])

    def _attempt(self, start: float, end: float, times: np.ndarray, longest: float) -> np.ndarray | None:
        logs, frozen, evaluate = self.logs, self._frozen, self._rates
        # Just inside the stretch, so that a rate which jumps at either end is taken from within.
        margin = min(SAME_TIME * max(abs(start), abs(end)), (end - start) / 4)
        first, last = start + margin, end - margin
        lows = [-math.inf if k in self._model.system.signed else 0.0 for k in range(len(self.y))]

        def point(y: np.ndarray, elapsed: float) -> tuple[float, list[float]]:
            x = y.tolist()
            if logs and min([x[k] for k in logs]) < _LINKED_FLOOR:
                self._lift(x)
            for k in logs:
                x[k] = math.exp(x[k]) if x[k] < _CEILING else math.inf
            if not math.isnan(sum(x)):
                self._last = (start + elapsed, x)
            return min(max(start + elapsed, first), last) if frozen is None else frozen, x

        def rates(y: np.ndarray, elapsed: float) -> Any:
            t, x = point(y, elapsed)
            values = evaluate(t, x)
            if not logs and math.isnan(sum(values)):  # a root that takes its state to zero is overshot by a little
                values = evaluate(t, list(map(max, x, lows)))
            self.evaluations += 1
            for k in logs:
                values[k] /= x[k]
            return values

        def jacobian(y: np.ndarray, elapsed: float) -> np.ndarray:
            t, x = point(y, elapsed)
            units = np.ones(len(x))
            units[logs] = np.array(x)[logs]
            matrix = self._field.jacobian(t, np.array(x), self._p) * units / units[:, None]
            matrix[logs, logs] -= np.array(rates(y, elapsed))[logs]
            return matrix

        per_head, numbers = self._field.per_head(tuple(logs), _LINKED_FLOOR, _CEILING), self._numbers
        is_timed = frozen is None and self._field.depends_on_time

        def usual_rates(y: np.ndarray, elapsed: float) -> Any:
            """The same numbers as `rates`, in half the time unless a logarithm is extreme."""
            try:
                values = per_head(min(max(start + elapsed, first), last) if is_timed else frozen, y.tolist(), numbers)
            except ArithmeticError:
                values = None
            if values is None:
                return rates(y, elapsed)
            self.evaluations += 1
            return values

        relative, absolute = np.full(len(self.y), self._tolerance), self._absolute.copy()
        relative[logs], absolute[logs] = 1e-14, self._tolerance
        elapsed = np.concatenate([[0], times - start, [end - start]])
        with warnings.catch_warnings(), np.errstate(all="ignore"):
            warnings.simplefilter("ignore", ODEintWarning)
            path, report = odeint(
                usual_rates if logs else rates,  # the last attempt has none, and keeps its last point for `_cause`
                self.y,
                elapsed,
                Dfun=jacobian if self._ramped else None,  # differences would step across the ramp
                rtol=relative,
                atol=absolute,
                tcrit=elapsed[-1:],
                hmax=longest,
                mxstep=_MOST_STEPS,
                full_output=True,
            )
        arrived = report["message"] == "Integration successful." and np.isfinite(self._states(path)).all()
        return np.asarray(path) if arrived else None

    def _lift(self, y: list[float]) -> None:
        """Where the infected are this few, their rates per head depend on their ratios alone."""
        if self._groups is None:
            feeds = feeding(self._model, self._parameters, self._relative, self._frozen or 0.0)
            linked = {k: [j for j in feeds if j in feeds[k] or k in feeds[j]] for k in feeds}
            self._groups = [(group, _LINKED_FLOOR) for group in components(linked)]
            self._groups += [(group, _STRAIN_FLOOR) for group in components(feeds)]
        for group, floor in self._groups:
            members = [k for k in group if k in self.logs]
            shortfall = floor - max([y[k] for k in members], default=floor)
            for k in members if shortfall > 0 else ():
                y[k] += shortfall
        for k in self.logs:
            y[k] = max(y[k], _FLOOR)

    def _cause(self) -> str:
        names, (time, x) = self._model.system.states, self._last
        stopped = f"the ODE cannot be continued past t = {time:.6g}"
        sizes, start = np.abs(x), np.abs(self.y).max() or 1.0
        if np.nanmax(sizes, initial=0) > 1e8 * start:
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
