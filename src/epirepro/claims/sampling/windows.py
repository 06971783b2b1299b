"""Paths of the long run, in windows of time that are each longer than the last."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from enum import Enum, auto

import numpy as np

from epirepro.analysis.stationary.subsystem import TYPICAL_SHARE, Subsystem
from epirepro.claims.case import Case
from epirepro.claims.sampling.mixing import has_mixed
from epirepro.claims.sampling.sampler import STEP_SHARE, Paths, Sampler
from epirepro.errors import SimulationError
from epirepro.methods import Decline, Feature
from epirepro.numerics.estimates import STAGES
from epirepro.numerics.probes import defined_part, finite_part
from epirepro.numerics.spectrum import Spectrum
from epirepro.numerics.tolerances import SEED, TINY
from epirepro.reasons import Reason
from epirepro.simulation.grid import Grid
from epirepro.simulation.streams import generator
from epirepro.simulation.time_scales import pace_of, rates_at

PATHS = 256
_GROWTH = 3
#: A burn-in lasts at least this many of the longest delay or wait for an event.
_MEMORIES = 5
#: No state is let grow past e to this power, so that a product of two stays a number.
_HIGHEST = 330.0
#: Prime numbers of records in a window, so that they fall evenly over the phases of any forcing.
_RECORDS = (1009, 503, 251, 101)
#: The most records times states of one path in a window.
_MOST_VALUES = 8100
#: This share of the slowest rate damps any neutral direction, so that the linearised law exists.
_DAMPING = 1e-3
#: Starts lie this far apart, as a share of each state, where the linear noise approximation gives no spread.
_PLAIN_SPREAD = 0.3
#: The first window lasts two relaxation times, but between these numbers of steps.
_FIRST_STEPS = 400, 4000
#: A further window is worth running only if the budget lets it be this many times as long as the last.
_LEAST_GROWTH = 1.2


class Starts(Enum):
    #: Even paths at the subsystem's base; odd ones spread twice as wide as the linearised law, or at other attractors.
    AROUND_BASE = auto()
    #: All at the scenario's own start.
    OWN = auto()
    #: Even paths at the scenario's own start, and odd ones anywhere.
    SPREAD = auto()


@dataclass(frozen=True)
class Window(Paths):
    #: Whether a burn-in lies before it.
    is_late: bool

    @property
    def weight(self) -> float:
        """The window's weight in a pooled mean lies between its length and its number of records."""
        return math.sqrt(len(self.times) * (self.times[-1] - self.times[0]))

    def __str__(self) -> str:
        return f"{self.states.shape[2]} paths, t from {self.times[0]:.3g} to {self.times[-1]:.3g}"


def windows_of(case: Case, subsystem: Subsystem, starts: Starts, far: np.ndarray | None = None) -> "Windows":
    """The windows of this subsystem, which all of a scenario's claims share. Some odd paths start at `far`."""
    key = (
        subsystem.zero,
        tuple(subsystem.states),
        subsystem.base.tobytes(),
        starts,
        None if far is None else far.tobytes(),
    )
    runs = case.once(_runs)
    if key not in runs:
        sampler = Sampler(case, subsystem, "long run", subsystem.states)
        runs[key] = Windows(
            case, subsystem, sampler, _starts(case, subsystem, starts, far), starts is not Starts.AROUND_BASE
        )
    return runs[key]


def _runs(case: Case) -> dict[object, "Windows"]:
    return {}


def _starts(case: Case, subsystem: Subsystem, starts: Starts, far: np.ndarray | None) -> np.ndarray:
    """The starts (state, path): the scenario's own, or random ones of which some lie at the other attractors."""
    if starts is Starts.OWN:
        return np.tile(case.scenario.initial[:, None], PATHS)
    random = generator(case.evidence.seed, case.scenario.name, "starts")
    x = spread_starts(case, subsystem, random, PATHS) if starts is Starts.SPREAD else _around_base(subsystem, random)
    others = subsystem.other_attractors if starts is Starts.AROUND_BASE else _beside_every_attractor(subsystem)
    others = [*others, *([] if far is None else [far])]
    for k, other in enumerate(others):
        # The odd paths take turns, so that half of them start at the other places and the even ones at none.
        x[:, 1 + 2 * k :: 4 * len(others)] = other[:, None]
    return subsystem.region.project_onto_constraints(x, noisy=True)


def _beside_every_attractor(subsystem: Subsystem) -> list[np.ndarray]:
    """The mean field's stable equilibria, with a little of each state that is empty there."""
    equilibria, unsigned = subsystem.equilibria, subsystem.region.unsigned
    points = equilibria.every if equilibria.infected else equilibria.with_support(())
    found = [point.state.copy() for point in points if point.stability == "stable"]
    for state in found:
        state[unsigned] = np.where(state[unsigned] > 0, state[unsigned], SEED * subsystem.region.scale)
    return found


def spread_starts(case: Case, subsystem: Subsystem, random: np.random.Generator, count: int) -> np.ndarray:
    """Starts (state, path) with every state positive: the even ones at the scenario's own, the odd ones anywhere."""
    own, unsigned = case.scenario.initial.copy(), subsystem.region.unsigned
    own[unsigned] = np.where(own[unsigned] > 0, own[unsigned], SEED * subsystem.region.scale)
    x = np.tile(own[:, None], count)
    x[:, 1::2] = subsystem.region.sample(random, count // 2, noisy=True)
    return x


def _around_base(subsystem: Subsystem, random: np.random.Generator) -> np.ndarray:
    """Even paths start at the base, and odd ones at a normal draw with twice the linear noise approximation's spread.

    If the base is unstable or has no noise, the draw has a fixed relative spread.
    """
    from scipy.linalg import solve_continuous_lyapunov  # slow to import, and few claims need it

    rows, base = subsystem.states, subsystem.base.copy()
    base[subsystem.unsigned] = np.where(
        base[subsystem.unsigned] > 0, base[subsystem.unsigned], TYPICAL_SHARE * subsystem.region.scale
    )
    is_positive = np.isin(rows, subsystem.unsigned)
    x, units = np.tile(base[:, None], PATHS), np.where(is_positive, base[rows], 1.0)
    normals = random.standard_normal((len(rows), PATHS // 2))
    shifts = _PLAIN_SPREAD * normals
    if not Spectrum(subsystem.eigenvalues).is_unstable and subsystem.relaxation:
        jacobian = subsystem.jacobian(base) * units / units[:, None] - _DAMPING / subsystem.relaxation * np.eye(
            len(rows)
        )
        noise = subsystem.shocks(base[:, None])[0] / units[:, None] / math.sqrt(len(subsystem.times_and_regimes))
        spreads, axes = np.linalg.eigh(solve_continuous_lyapunov(jacobian, -noise @ noise.T))
        shifts = 2 * axes * np.sqrt(np.maximum(spreads, 0)) @ normals if noise.any() else shifts
    # A positive state is shifted in its logarithm, within limits.
    odd = x[rows, 1::2]
    x[rows, 1::2] = np.where(is_positive[:, None], odd * np.exp(np.clip(shifts, -3, 2)), odd + shifts)
    return x


class Windows:
    """One set of paths, run on window by window as far as the claims on it need."""

    def __init__(self, case: Case, subsystem: Subsystem, sampler: Sampler, starts: np.ndarray, from_zero: bool) -> None:
        """The paths begin at time 0 if `from_zero`, and otherwise where the rates are those of the long run."""
        self._case, self.subsystem, self.sampler, self.starts = case, subsystem, sampler, starts
        self._from_zero = from_zero
        # The one phase is the middle of a late period, so this is that period's start.
        self._began = 0.0 if from_zero else float(case.equilibria.phases(1)[0] - (case.period or 0) / 2)
        self._memory = 0.0 if case.system.is_diffusion else subsystem.coefficients.memory
        self._windows: list[Window] = []
        self._has_mixed: dict[int, bool] = {}
        self._length = 0.0
        self._failure: Decline | None = None

    def __iter__(self) -> Iterator[Window]:
        """The windows in turn. Each is run when it is first asked for, and kept for the other claims."""
        for stage in range(2 * STAGES):
            if stage == len(self._windows) and not self._extend():
                return
            yield self._windows[stage]

    def mixed(self) -> Iterator[Window]:
        """The windows in which every state of the subsystem has mixed, at most STAGES.

        It is an error if there are none.
        """
        count = 0
        for stage, window in enumerate(self):
            if stage not in self._has_mixed:
                self._has_mixed[stage] = window.is_late and all(
                    has_mixed(window.states[k]) for k in self.subsystem.states
                )
            if self._has_mixed[stage]:
                self.subsystem.require_no_absorption()
                yield window
                count += 1
                if count == STAGES:
                    return
        if not count:
            raise self.doubt.as_error()

    @property
    def doubt(self) -> Decline:
        """Why the windows ended."""
        if self._failure:
            return self._failure
        end = self._windows[-1].times[-1]
        return Decline(
            Reason.NOT_SETTLED,
            f"the paths had not settled by t = {end:.3g}, which is as far as their step and the budget allow",
        )

    def _step(self, x: np.ndarray, now: float) -> float:
        """A share of the fastest time scale at the states `x` that the paths have lately been in."""
        case, mean_field = self._case, self._case.system.mean_field
        times = now + (case.period or 0) * np.random.default_rng(0).uniform(size=x.shape[1])
        rates = rates_at(case.system, case.p, times, x)
        infected = [k for k in case.model.infected if k in self.subsystem.states]
        if self.sampler.is_rough:  # its own scale is that of the noise beside a typical state
            typical = np.median(x, axis=1)
            rows = [k for k in self.subsystem.unsigned if typical[k] > 0]
            relative = mean_field.noise_matrix(now, typical, case.p)[rows] / typical[rows, None]
            variance = defined_part(relative**2).sum(axis=1).max(initial=0)
            rates = np.maximum(rates, min(4 * variance, 10 * rates.max()))  # at most a tenfold cost
        elif infected:  # near an equilibrium their own slope is zero, and their rate per head need not be
            with np.errstate(all="ignore"):
                per_head = np.abs(mean_field.field(times, x, case.p)[infected] / x[infected])
            rates = np.maximum(rates, finite_part(per_head).min(axis=0))
        # A rare excursion need not be resolved in full, and a period takes some tens of steps.
        fastest = max(np.quantile(rates, 0.99), rates.max() / 5, 10 / case.period if case.period else 0)
        if self._from_zero and now <= (case.rest or 0):  # the first outbreak, some 2000 steps, may be faster still
            horizon = 2000 * STEP_SHARE / (fastest or 1.0) + (case.rest or 0)
            fastest = max(fastest, pace_of(case.model, case.p, case.scenario.initial, horizon))
        return float(STEP_SHARE / fastest if fastest else (case.scenario.settings.t_end or 1.0) / 1000)

    def _extend(self) -> bool:
        """Run one more window, unless the budget, the range of floating-point numbers or a failure forbids it."""
        if self._failure:
            return False
        # A delay or a regime is not in the state, so such paths start anew and the window is their second half.
        is_anew = bool(self._windows) and bool(self._case.features & (Feature.DELAYS | Feature.REGIMES))
        x, now, visited = self._present()
        step = self._step(np.hstack([visited, self.starts[:, :4]]) if is_anew else visited, now)
        length = self._next_length(step, is_anew)
        if length is None:
            return False
        records = self._records(step, length)
        stride = math.ceil(length / records / step)
        marks = np.arange(records + 1)
        if is_anew:
            x, now, marks = self.starts, self._began, np.append(0, records + marks)
        grid = Grid(length / records / stride, marks * stride, 0, now)
        try:
            paths = self.sampler.run(x, grid, len(self._windows), slice(-records, None))
        except SimulationError as error:
            self._failure = Decline(Reason.SOLVER, f"the paths could not be followed further: {error}")
            return False
        is_late = self._is_past_burn_in(paths.times[0], length)
        self._windows.append(Window(paths.times, paths.states, paths.regimes, paths.clipped, is_late))
        return True

    def _present(self) -> tuple[np.ndarray, float, np.ndarray]:
        """Where the paths are, the time, and a sample of the states that they have lately been in."""
        if not self._windows:
            return self.starts, self._began, self.starts
        last, size = self._windows[-1], len(self.starts)
        visited = last.states[:, len(last.times) // 2 :].reshape(size, -1)
        # A Jacobian costs the square of the size, so a large model gets a smaller sample.
        chosen = np.random.default_rng(0).integers(visited.shape[1], size=max(20, min(600, 30_000 // size**2)))
        return last.states[:, -1], float(last.times[-1]), visited[:, chosen]

    def _records(self, step: float, length: float) -> int:
        """The most records that fit into memory and lie four steps apart, or else the fewest."""
        fitting = [n for n in _RECORDS if n * len(self.starts) <= _MOST_VALUES and 4 * n * step <= length]
        return max(fitting, default=min(_RECORDS))

    def _is_past_burn_in(self, time: float, length: float) -> bool:
        """Whether a window of this length that starts at `time` comes after the burn-in.

        Paths that all rest in their first regime, or have yet to feel a delay or a jump, would look mixed before that.
        """
        burn_in = max(min(3 * self.subsystem.relaxation, length / 4), _MEMORIES * self._memory)
        return bool(self._windows) and time - self._began >= burn_in and time > (self._case.rest or 0)

    def _next_length(self, step: float, is_anew: bool) -> float | None:
        """The length of the next window, a multiple of the last and in whole periods; None if there can be no more.

        Paths that start anew run for twice the window's length.
        """
        case, (fewest, most) = self._case, _FIRST_STEPS
        first_length = max(fewest * step, min(2 * self.subsystem.relaxation, most * step))
        length = _GROWTH * self._length or first_length
        length = max(length, 2 * self._memory, (case.rest or 0) if self._from_zero else 0)
        affordable = self.sampler.steps_left / self.starts.shape[1] / (2 if is_anew else 1) * step
        if self._windows:
            room = self._length_before_overflow(is_anew)
            # Before an overflow, paths that go on need room for a third of the last window. Paths that start anew
            # need a quarter more than the last, or they would only repeat it.
            if affordable < _LEAST_GROWTH * self._length or room < self._length / (0.8 if is_anew else _GROWTH):
                return None
            length = min(length, room)
        if (case.period or 0) > _GROWTH * affordable:
            self._failure = Decline(Reason.BUDGET, "one period of the forcing takes more steps than the budget allows")
            return None
        self._length = min(length, affordable)
        return case.period * math.ceil(self._length / case.period) if case.period else self._length

    def _length_before_overflow(self, is_anew: bool) -> float:
        """How long a window can be if the largest state goes on growing as fast as in the last one."""
        first, last = np.log(np.abs(self._windows[-1].states[:, [0, -1]]).max(axis=(0, 2)) + TINY)
        if not last > first:
            return math.inf
        # Paths that start anew begin at a size of about 1, and run for two windows.
        allowed_growth = _HIGHEST / 2 if is_anew else _HIGHEST - last
        return float(allowed_growth * self._length / (last - first))
