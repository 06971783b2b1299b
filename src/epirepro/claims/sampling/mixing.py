"""Paths that run in stages, each longer than the last, until they have mixed and a claim is settled."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.linalg import solve_continuous_lyapunov

from epirepro.analysis.equilibria import NEUTRAL
from epirepro.analysis.stationary.subsystem import Subsystem
from epirepro.claims.case import Case
from epirepro.claims.outcome import STAGES, Estimate
from epirepro.model.noises import kinds_of
from epirepro.simulation.engine import Run
from epirepro.simulation.ensemble import run_ensemble
from epirepro.simulation.grid import Grid
from epirepro.simulation.streams import generator, stream_key
from epirepro.simulation.time_scales import pace_of, rates_at

#: Half of the paths take this share of the fastest time scale as their step, and the others half of that.
STEP_SHARE = 0.2
PATHS = 256
#: The work that one sample may take, in steps of one state of one path: a few seconds. `thorough` allows 8 times more.
BUDGET = 1.2e9
_GROWTH = 3
#: A burn-in lasts at least this many of the longest delay or wait for an event.
_MEMORIES = 5
#: A quantity has mixed when its paths' shares of time below the median spread by less than this; 0.5 is no mixing.
MIXED = 0.17
#: A quantity whose deciles lie within this share of its size has come to rest.
_AT_REST = 1e-5


@dataclass(frozen=True)
class Window:
    """One stage. The first half of the paths has the longer step; odd paths started far from the even ones."""

    times: np.ndarray
    states: np.ndarray  # (state, time, path)
    #: Whether the boundary rule acted on a state that matters.
    clipped: bool
    #: Whether a burn-in lies before it.
    is_late: bool
    order: int

    @property
    def weight(self) -> float:
        """In a pooled mean: between its length and its number of records, which are sparse in a long window."""
        return math.sqrt(len(self.times) * (self.times[-1] - self.times[0]))

    def __str__(self) -> str:
        return f"{self.states.shape[2]} paths, t from {self.times[0]:.3g} to {self.times[-1]:.3g}"


def extrapolated(values: np.ndarray, order: int) -> Estimate:
    """The mean at step zero from one value a path, the first half at twice the step of the second (Richardson).

    If the two halves differ beyond chance, half of the correction counts as a further error.
    """
    coarse, fine = (Estimate.mean_of(half) for half in np.split(values, 2))
    weight, change = 1 / (2**order - 1), fine.value - coarse.value
    error = math.hypot((1 + weight) * fine.standard_error, weight * coarse.standard_error)
    beyond = max(abs(change) - 2 * math.hypot(coarse.standard_error, fine.standard_error), 0)
    centred = np.concatenate([half - half.mean() for half in np.split(values, 2)])
    skewness = abs((centred**3).sum()) / ((centred**2).sum() ** 1.5 + 1e-300)
    return Estimate(fine.value + weight * change, error * (1 + 1.3 * skewness) + weight * beyond / 2, STAGES)


def order_of(case: Case) -> int:
    return 1 if kinds_of(case.system).rough or "delays" in case.system.extras else 2


def has_mixed(values: np.ndarray) -> bool:
    """Whether a quantity (time, path) has forgotten its start: in time, between paths, and between the two starts.

    It is judged by the time spent below the median and within the quartiles, which no heavy tail can disturb.
    """
    low, first, median, third, high = np.quantile(values[:: max(1, len(values) // 100)], [0.1, 0.25, 0.5, 0.75, 0.9])
    if high - low <= _AT_REST * abs(median):
        return True
    for inside in (values <= median, (values > first) & (values <= third)):
        shares, half = inside.mean(axis=0), len(values) // 2
        trend, apart = inside[-half:].mean(axis=0) - inside[:half].mean(axis=0), shares[::2] - shares[1::2]
        if shares.std() > MIXED or any(abs(d.mean()) > 4 * d.std() / math.sqrt(len(d)) + 0.003 for d in (trend, apart)):
            return False
    return True


class LongRun:
    """The paths of a `part`, which start around its base, or all at the scenario's own start."""

    def __init__(self, case: Case, part: Subsystem, own_start: bool, far: np.ndarray | None = None) -> None:
        self._case, self.part, self._own_start, self._far = case, part, own_start, far
        self._windows: list[Window] = []
        self._spent, self._length = 0.0, 0.0
        self._budget = BUDGET * (8 if case.evidence.thorough else 1)
        rates = np.abs(part.rates.real)
        self.relaxation = 1 / rates[rates > NEUTRAL * rates.max(initial=0)].min(initial=np.inf)
        self._memory = case.system.hybrid.memory(case.p) if case.system.hybrid else 0.0
        self.relaxation = max(self.relaxation, self._memory)

    @classmethod
    def of(cls, case: Case, part: Subsystem, own_start: bool = False, far: np.ndarray | None = None) -> "LongRun":
        key = ("long run", part.zero, tuple(part.states), own_start, None if far is None else tuple(far))
        run: LongRun = case.kept.setdefault(key, cls(case, part, own_start, far))
        return run

    def __iter__(self) -> Iterator[Window]:
        for stage in range(2 * STAGES):
            if stage == len(self._windows) and not self._extend():
                return
            yield self._windows[stage]

    def mixed(self) -> Iterator[Window]:
        """The windows in which every state of the part has mixed, at most STAGES of them."""
        count = 0
        for window in self:
            known = self._case.kept.setdefault(("mixed", id(self)), {})
            if id(window) not in known:
                known[id(window)] = window.is_late and all(has_mixed(window.states[k]) for k in self.part.states)
            if known[id(window)]:
                yield window
                if (count := count + 1) == STAGES:
                    return

    def _starts(self) -> np.ndarray:
        """Even paths at the base; odd ones spread twice as wide as the linearised law, or at other attractors."""
        case, part = self._case, self.part
        if self._own_start:
            return np.tile(case.scenario.initial[:, None], PATHS)
        random, rows = generator(case.evidence.seed, case.scenario.name, "starts"), part.states
        base = np.where(np.isin(np.arange(len(part.base)), list(part.zero)), 0, part.base)
        base[part.unsigned] = np.where(base[part.unsigned] > 0, base[part.unsigned], 1e-3 * part.region.scale)
        x, units = np.tile(base[:, None], PATHS), np.where(np.isin(rows, part.unsigned), base[rows], 1.0)
        shifts = 0.3 * random.standard_normal((len(rows), PATHS // 2))
        if part.rates.real.max(initial=0) <= NEUTRAL * np.abs(part.rates).max(initial=0) and self.relaxation:
            jacobian = np.nan_to_num(case.system.field.jacobian(part.time, base, case.p))[np.ix_(rows, rows)]
            jacobian = jacobian * units / units[:, None] - 1e-3 / self.relaxation * np.eye(len(rows))
            noise = np.nan_to_num(part.noise(base[:, None])[0]) / units[:, None]
            spreads, axes = np.linalg.eigh(solve_continuous_lyapunov(jacobian, -noise @ noise.T))
            shifts = axes * np.sqrt(np.maximum(spreads, 0)) @ shifts * 2 / 0.3
        is_positive = np.isin(rows, part.unsigned)[:, None]
        x[rows, 1::2] = np.where(is_positive, x[rows, 1::2] * np.exp(np.clip(shifts, -3, 2)), x[rows, 1::2] + shifts)
        support = tuple(k for k in case.model.infected if k not in part.zero)
        points = [] if case.period or case.system.extras else case.equilibria.with_support(support)
        others = [point.state for point in points if point.stability == "stable"][1:]
        for k, other in enumerate(others + ([] if self._far is None else [self._far])):
            x[:, 1 + 2 * k :: 4 * (len(others) + 1)] = other[:, None]
        return part.region.project_onto_constraints(x, noisy=True)

    def _step(self, x: np.ndarray, now: float) -> float:
        """From the states that the paths have been in, so that it suits the law and not the start."""
        case = self._case
        times = now + (case.period or 0) * np.random.default_rng(0).uniform(size=x.shape[1])
        rates = rates_at(case.system, case.p, times, x)
        if kinds_of(case.system).rough:  # its own scale is that of the noise beside a typical state
            typical = np.median(x, axis=1)
            rows = [k for k in self.part.unsigned if typical[k] > 0]
            relative = case.system.noise_matrix(now, typical, case.p)[rows] / typical[rows, None]
            rates = np.maximum(
                rates, np.minimum(4 * np.nan_to_num(relative**2).sum(axis=1).max(initial=0), 10 * rates.max())
            )
        rates = np.maximum(rates, self._per_head(x, times))
        fastest = max(np.quantile(rates, 0.99), rates.max() / 5, 10 / case.period if case.period else 0)
        return STEP_SHARE / fastest if fastest else (case.scenario.settings.t_end or 1.0) / 1000

    def _per_head(self, x: np.ndarray, times: Any) -> np.ndarray:
        rows = [k for k in self._case.model.infected if k in self.part.states and not kinds_of(self._case.system).rough]
        with np.errstate(all="ignore"):
            rates = np.abs(self._case.system.field(times, x, self._case.p)[rows] / x[rows])
        return np.asarray(np.nan_to_num(rates, posinf=0).min(axis=0, initial=np.inf) if rows else 0 * times)

    def _extend(self) -> bool:
        case, size, last = self._case, len(self._case.system.x), self._windows[-1] if self._windows else None
        if last is None:
            x = seen = self._starts()
            now = 0.0 if self._own_start else 100 * case.period if case.period else case.equilibria.time
        else:
            x, now = last.states[:, -1], float(last.times[-1])
            seen = last.states[:, len(last.times) // 2 :].reshape(size, -1)
            seen = seen[:, np.random.default_rng(0).integers(seen.shape[1], size=max(20, min(600, 30_000 // size**2)))]
        step = self._step(seen, now)
        if self._own_start and now <= (case.rest or 0):
            step = min(
                step, STEP_SHARE / pace_of(case.model, case.p, case.scenario.initial, 2000 * step + (case.rest or 0))
            )
        length = _GROWTH * self._length or max(400 * step, min(2 * self.relaxation, 4000 * step))
        length = max(length, 2 * self._memory, (case.rest or 0) * self._own_start)
        affordable = (self._budget - self._spent) / (1.5 * PATHS * size * _cost(case)) * step
        if last is not None and affordable < 1.2 * self._length:
            return False
        self._length = length = min(length, affordable)
        if case.period:
            length = case.period * math.ceil(length / case.period)
        # A prime number of records, so that they fall evenly over the phases of any forcing.
        records = next(n for n in (1009, 503, 251, 101) if n == 101 or (n * size <= 8100 and 4 * n * step <= length))
        stride = math.ceil(length / records / step)
        grid = Grid(length / records / stride, np.arange(records + 1) * stride, 0, now).with_breaks(case.system, case.p)
        if case.system.extras and last is not None:  # a delay or a regime is not in the state, so start anew
            first = round(self._windows[0].times[0] - np.diff(self._windows[0].times[:2])[0])
            x, marks = self._starts(), np.append(0, np.arange(records, 2 * records + 1) * stride)
            grid = Grid(grid.step, marks, 0, first).with_breaks(case.system, case.p)
        kept, clipped = [], False
        for half, (own, paths) in enumerate(zip((grid, grid.halved()), np.split(x, 2, axis=1), strict=True)):
            key = stream_key(
                case.evidence.seed, case.scenario.name, "long run", self.part.states, len(self._windows), half
            )
            ensemble = run_ensemble(
                Run(case.system, case.p, paths.T, own, key), range(PATHS // 2), PATHS // 2, case.evidence.threads
            )
            kept.append(ensemble.kept[-records:])
            clipped = clipped or bool(ensemble.clipped[self.part.states].sum())
        self._spent += 1.5 * PATHS * size * _cost(case) * grid.steps
        began = self._windows[0].times[0] if self._windows else grid.times[1]
        is_late = last is not None and grid.times[-records] - began >= min(3 * self.relaxation, self._length / 4)
        is_late = is_late and grid.times[-records] > (case.rest or 0)
        # Paths that all rest in their first regime, or have yet to feel a delay or a jump, would look mixed.
        is_late = is_late and grid.times[-records] - began >= _MEMORIES * self._memory
        self._windows.append(
            Window(
                grid.times[-records:], np.concatenate(kept, axis=2).transpose(1, 0, 2), clipped, is_late, order_of(case)
            )
        )
        return True


def _cost(case: Case) -> float:
    """A flow takes about three times the work of exact noise, and so do events or delays."""
    return (3.0 if kinds_of(case.system).smooth else 1.0) * (3 if case.system.extras else 1)
