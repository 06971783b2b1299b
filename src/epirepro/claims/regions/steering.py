"""Whether some course of the noise, the jumps and the regimes takes the scenario's start out of a region.

Paths may follow any such course (Stroock and Varadhan 1972), so one course that leads out shows that paths leave.
"""

from collections.abc import Callable

import numpy as np

from epirepro.claims.case import Case
from epirepro.claims.regions.boundary import MARKS, Boundary, Leak
from epirepro.model.noises import stratonovich_drift
from epirepro.numerics.probes import defined_part, finite_part
from epirepro.numerics.tolerances import NEGLIGIBLE, ROUNDING

_COURSES, _STEPS = 96, 2500
#: The controls are chosen anew after this many steps, and jumps and switches are tried after this many.
_CONTROL_STEPS, _EVENT_STEPS = 25, 5
#: A course is outside beyond this share of the sides, which its steps could not explain.
_CLEARLY = 1e-4
#: A state is measured against at least this share of the population.
_LEAST_UNIT = 1e-4
#: A relative noise below this cannot steer.
_NO_NOISE = 1e-30
_SWITCH_CHANCE = 0.1


def can_be_steered_out(case: Case, boundary: Boundary, leak: Leak) -> bool:
    """Whether some course of the noise, jumps and regimes, steered towards the leak, leaves the region."""
    courses = _Courses(case, boundary, leak.condition)
    scale = case.derived.equilibria.region.scale
    start_gap = boundary.gaps(0.0, case.scenario.initial, case.p)[leak.condition]
    # Outside means by more than a negligible share of the population or of the first gap, whichever is less.
    floor = NEGLIGIBLE * scale * abs(start_gap) / (abs(start_gap) + scale)
    with np.errstate(all="ignore"):
        for step in range(_STEPS):
            courses.advance(step)
            x, t = courses.x, courses.t
            if boundary.broken(t, x, _CLEARLY, floor)[:, np.isfinite(x).all(axis=0)].any():
                return True
            if not leak.crosses and (boundary.gaps(t, x, case.p)[leak.condition] < _CLEARLY * start_gap).any():
                return True  # from this close, Feller's test has shown that the boundary is reached
    return False


class _Courses:
    """Solutions of the equations with the noise replaced by controls. All are in one regime at a time."""

    def __init__(self, case: Case, boundary: Boundary, condition: int) -> None:
        self._system, self._p, self._gaps, self._condition = case.system, case.p, boundary.gaps, condition
        self._region, self._coefficients = case.derived.equilibria.region, case.derived.equilibria.coefficients
        self._drift = case.system.field_of(stratonovich_drift(case.system, range(len(case.system.noises))))
        self._random, self._regime = np.random.default_rng(0), case.system.start
        self._controls = np.zeros((_COURSES, len(case.system.noises)))
        self.x, self.t = np.tile(case.scenario.initial[:, None], _COURSES), np.zeros(_COURSES)

    def advance(self, step: int) -> None:
        """Move every course by one jump or one Runge-Kutta step. The controls are chosen anew every few steps."""
        region, x = self._region, self.x
        x[region.unsigned] = np.maximum(x[region.unsigned], 0)
        units = np.abs(x) + _LEAST_UNIT * region.scale
        units[region.signed] = 1 + np.abs(x[region.signed])
        slopes = self._drift.jacobians(self.t, x, self._system.with_regime(self._p, self._regime))
        rates = np.abs(finite_part(np.diagonal(slopes, axis1=1, axis2=2))).max(axis=1) + ROUNDING
        if step % _CONTROL_STEPS == 0:
            self._choose_controls(units, rates)
        if self._system.jumps and step % _EVENT_STEPS == 0:
            self._jump()
            return
        velocity = self._velocity(x)
        # The stiffness of the steered field, since `rates` leaves the controls out.
        stretch = np.abs(self._velocity(x * (1 + NEGLIGIBLE)) - velocity) / (NEGLIGIBLE * units)
        # The step is a tenth of the fastest time scale.
        size = 0.1 / np.maximum(np.maximum(np.abs(velocity) / units, stretch).max(axis=0), rates)
        self.x, self.t = _runge_kutta(self._velocity, x, velocity, size), self.t + size

    def _velocity(self, x: np.ndarray) -> np.ndarray:
        """The velocity of each course at x: Stratonovich's drift between jumps, plus each noise times its control."""
        coefficients, t, regime, x = self._coefficients, self.t, self._regime, x.copy()
        x[self._region.unsigned] = np.maximum(x[self._region.unsigned], 0)
        drift = self._drift(t, x, self._system.with_regime(self._p, regime)) - coefficients.compensators(t, x, regime)
        return defined_part(drift + np.einsum("nkj,nj->kn", coefficients.noise(t, x, regime), self._controls))

    def _choose_controls(self, units: np.ndarray, rates: np.ndarray) -> None:
        """Push half of the courses straight outwards, three in ten at random, and the rest not at all.

        The push moves a state by its `units` faster than the drift's `rates`. Now and then the regime switches.
        """
        random, onward = self._random, np.flatnonzero(self._coefficients.switching[self._regime])
        if len(onward) and random.uniform() < _SWITCH_CHANCE:
            self._regime = int(random.choice(onward))
        noise = defined_part(self._coefficients.noise(self.t, self.x, self._regime))
        slopes = self._gaps.jacobians(self.t, self.x, self._p)[:, self._condition]
        outwards = defined_part(-np.sign(np.einsum("nk,nkj->nj", slopes, noise)))
        strength = rates[:, None] / ((np.abs(noise) / units.T[:, :, None]).max(axis=1) + _NO_NOISE)
        choice = random.choice(3, (_COURSES, 1), p=[0.5, 0.3, 0.2])
        signs = np.choose(choice, [outwards, random.choice([-1, 1], outwards.shape), 0 * outwards])
        # The push outweighs the other rates by up to three decades.
        self._controls = signs * np.minimum(strength, 1e15) * 10 ** random.uniform(0, 3, (_COURSES, 1))

    def _jump(self) -> None:
        """A third of the courses take up to three jumps at once, each the one that leads furthest outwards."""
        chosen = np.arange(_COURSES) % 3 == 0
        for _ in range(3):
            sizes = self._coefficients.jump_sizes(self.t, self.x, self._regime, MARKS).transpose(2, 1, 0)
            options = np.concatenate([self.x[None], self.x + sizes])
            gaps = [self._gaps(self.t, option, self._p)[self._condition] for option in options]
            best = options[np.argmin(np.nan_to_num(gaps, nan=np.inf), axis=0), :, np.arange(_COURSES)].T
            self.x = np.where(chosen, best, self.x)


def _runge_kutta(
    velocity: Callable[[np.ndarray], np.ndarray], x: np.ndarray, a: np.ndarray, h: np.ndarray
) -> np.ndarray:
    """One classical step, of a size of its own for each point, from the velocity `a` at `x`."""
    b = velocity(x + h / 2 * a)
    c = velocity(x + h / 2 * b)
    return np.asarray(x + h / 6 * (a + 2 * b + 2 * c + velocity(x + h * c)))
