"""The time grid of a run: its step, the marks at which it is recorded, and its burn-in."""

import math
from dataclasses import dataclass, replace

import numpy as np

from epirepro import limits
from epirepro.errors import InputError
from epirepro.model.system import model_of, parameter_vector
from epirepro.paper.scenario import Scenario

#: The default step is this share of the fastest time scale at the start, and at most t_end / 2000.
_STEP_SHARE = 0.02


@dataclass(frozen=True)
class Grid:
    step: float
    marks: np.ndarray  # step numbers, from 0
    burn_in_mark: int
    start: float = 0.0

    @classmethod
    def over(cls, t_end: float, dt: float, burn_in: float, intervals: int, start: float = 0.0) -> "Grid":
        """Steps of `dt`, or slightly less if that does not divide `t_end`, with at most `intervals` between marks."""
        steps = max(1, math.ceil(t_end / dt - 1e-9))
        if steps > limits.STEPS:
            raise InputError(f"{steps:,} steps are more than the limit of {limits.STEPS:,}; raise dt or lower t_end")
        least = math.ceil(steps / intervals)
        stride = next((stride for stride in range(least, 2 * least + 1) if steps % stride == 0), least)
        marks = np.append(np.arange(0, steps, stride), steps)
        burn_in_mark = int(np.searchsorted(marks, burn_in / t_end * steps - 1e-9))
        return cls(t_end / steps, marks, min(burn_in_mark, len(marks) - 2), start)

    @property
    def steps(self) -> int:
        return int(self.marks[-1])

    @property
    def times(self) -> np.ndarray:
        # Fifteen digits, so that 3 steps of 0.1 can be selected as 0.3.
        return np.array([float(f"{time:.15g}") for time in self.start + self.marks * self.step])

    def halved(self) -> "Grid":
        return replace(self, step=self.step / 2, marks=2 * self.marks)


def grid_of(scenario: Scenario) -> Grid:
    settings = scenario.settings
    assert settings.t_end is not None
    burn_in = settings.t_end / 2 if settings.burn_in is None else settings.burn_in
    intervals = 1000 if len(scenario.initial) <= 32 else 200
    return Grid.over(settings.t_end, settings.dt or _default_step(scenario, settings.t_end), burn_in, intervals)


def _default_step(scenario: Scenario, t_end: float) -> float:
    system, p = model_of(scenario).system, parameter_vector(scenario)
    rates = []
    for t in np.linspace(0, t_end, 50) if system.depends_on_time else [0.0]:
        jacobian = np.nan_to_num(system.field.jacobian(t, scenario.initial, p), posinf=0, neginf=0)
        variances = (system.noise_matrix(t, scenario.initial, p) ** 2).sum(axis=1)
        occupied = [k for k, value in enumerate(scenario.initial) if value > 0 and k not in system.signed]
        rates += [np.abs(np.linalg.eigvals(jacobian)).max(), np.abs(np.diag(jacobian)).max()]
        rates += list(variances[occupied] / scenario.initial[occupied] / scenario.initial[occupied])
    longest = max(_STEP_SHARE / max(*rates, _STEP_SHARE * 2000 / t_end), t_end / 1e6)
    decade = 10.0 ** math.floor(math.log10(longest) + 1e-9)
    return max(factor * decade for factor in (1, 2, 5) if factor * decade <= longest * (1 + 1e-6))
