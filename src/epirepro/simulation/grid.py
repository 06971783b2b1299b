"""The time grid of a run: its step, the marks at which it is recorded, and its burn-in."""

import math
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from epirepro import limits
from epirepro.errors import InputError
from epirepro.model.build import model_of, parameter_vector
from epirepro.model.forcing import Forcing
from epirepro.model.system import System
from epirepro.numerics.tolerances import NEGLIGIBLE, WHOLE
from epirepro.paper.scenario import Scenario
from epirepro.simulation.kernel import layout
from epirepro.simulation.time_scales import pace_of

#: The default step is this share of the fastest time scale on the trajectory, and at most t_end / 2000.
_STEP_SHARE = 0.02
#: A break within this share of a step of a whole step is moved there. The loop reads the rates 1e-6 inside a step.
_AT_MARK = 5e-7
#: A stored ensemble has this many intervals of time, and fewer in a model with many states.
_INTERVALS, _FEWER_INTERVALS, _MANY_STATES = 1000, 200, 32
#: A step that is chosen from the rates divides the horizon into about this many.
_FEWEST_DEFAULT_STEPS, _MOST_DEFAULT_STEPS = 2000, 1e6


@dataclass(frozen=True)
class Grid:
    step: float
    marks: np.ndarray  # step numbers, from 0
    burn_in_mark: int
    start: float = 0.0
    #: Times at which the rates jump. No step passes over one.
    breaks: np.ndarray = field(default_factory=lambda: np.empty(0))

    @classmethod
    def over(cls, t_end: float, dt: float, burn_in: float, intervals: int, start: float = 0.0) -> "Grid":
        """Take steps of `dt`, or slightly less if that does not divide `t_end`.

        The marks, at which the paths are recorded, cut the run into at most `intervals` parts.
        """
        steps = max(1, math.ceil(t_end / dt - WHOLE))
        if steps > limits.STEPS:
            raise InputError(f"{steps:,} steps are more than the limit of {limits.STEPS:,}; raise dt or lower t_end")
        # The marks are evenly spaced if some stride up to twice the least divides the steps.
        least = math.ceil(steps / intervals)
        stride = next((stride for stride in range(least, 2 * least + 1) if steps % stride == 0), least)
        marks = np.append(np.arange(0, steps, stride), steps)
        burn_in_mark = int(np.searchsorted(marks, burn_in / t_end * steps - WHOLE))
        return cls(t_end / steps, marks, min(burn_in_mark, len(marks) - 2), start)

    @property
    def steps(self) -> int:
        return int(self.marks[-1])

    @property
    def times(self) -> np.ndarray:
        # Fifteen digits, so that 3 steps of 0.1 can be selected as 0.3.
        return np.array([float(f"{time:.15g}") for time in self.start + self.marks * self.step])

    def halved(self) -> "Grid":
        return self.divided(2)

    def divided(self, parts: int) -> "Grid":
        return replace(self, step=self.step / parts, marks=parts * self.marks)

    def with_breaks(self, system: System, p: np.ndarray) -> "Grid":
        if not system.depends_on_time:
            return self
        return replace(self, breaks=Forcing(system, p).breaks(self.start, self.start + self.steps * self.step))

    @cached_property
    def legs(self) -> np.ndarray:
        """The stretches between marks and breaks, each in equal steps, as the stepping loop reads them."""
        # All is measured in steps from the start. A break that all but falls on a step is moved onto it.
        breaks = (self.breaks - self.start) / self.step
        whole = np.round(breaks)
        ends = np.union1d(self.marks, np.where(np.abs(breaks - whole) < _AT_MARK, whole, breaks))
        lengths = np.diff(ends, prepend=0)
        legs = np.empty((len(ends), layout.LEG))
        legs[:, layout.LEG_STEPS] = np.ceil(lengths)
        shares = lengths / np.maximum(legs[:, layout.LEG_STEPS], 1)
        legs[:, layout.LEG_ORIGIN] = self.start + (ends - lengths) * self.step
        legs[:, layout.LEG_SIZE] = shares * self.step
        legs[:, layout.LEG_WEIGHT] = shares * (ends > self.marks[self.burn_in_mark])
        legs[:, layout.LEG_MARK] = np.where(np.isin(ends, self.marks), np.searchsorted(self.marks, ends), -1)
        return legs


def grid_of(scenario: Scenario) -> Grid:
    """The grid of the scenario's stored ensemble. By default the first half is burn-in."""
    settings, system = scenario.settings, model_of(scenario).system
    assert settings.t_end is not None
    burn_in = settings.t_end / 2 if settings.burn_in is None else settings.burn_in
    intervals = _INTERVALS if len(scenario.initial) <= _MANY_STATES else _FEWER_INTERVALS
    grid = Grid.over(settings.t_end, settings.dt or _default_step(scenario, settings.t_end), burn_in, intervals)
    return grid.with_breaks(system, parameter_vector(scenario))


def _default_step(scenario: Scenario, t_end: float) -> float:
    """A round share of the fastest time scale, within the bounds on the number of steps."""
    fastest = pace_of(model_of(scenario), parameter_vector(scenario), scenario.initial, t_end)
    slowest_pace = _STEP_SHARE * _FEWEST_DEFAULT_STEPS / t_end
    return round_step(max(_STEP_SHARE / max(fastest, slowest_pace), t_end / _MOST_DEFAULT_STEPS))


def round_step(longest: float) -> float:
    """The longest step up to `longest` that is 1, 2 or 5 times a power of ten."""
    decade = 10.0 ** math.floor(math.log10(longest) + WHOLE)
    return max(factor * decade for factor in (1, 2, 5) if factor * decade <= longest * (1 + NEGLIGIBLE))
