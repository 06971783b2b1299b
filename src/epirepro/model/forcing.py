"""How the rates depend on time: where they jump, how fast they change, and whether they repeat or come to rest."""

import math
from collections.abc import Iterator
from fractions import Fraction
from functools import cache

import numpy as np
import sympy

from epirepro import limits
from epirepro.errors import InputError, UndefinedError
from epirepro.model.algebra import TIME, Abs, Expr, Floor, Max, Min, Step, directional_derivative
from epirepro.model.field import Field
from epirepro.model.interval_arithmetic import enclosure
from epirepro.model.system import System
from epirepro.numerics.probes import PHASES, defined_part, finite_part
from epirepro.numerics.tolerances import ROUNDING

#: Times that differ by less than this share of their size are one time. It is a few thousand roundings.
SAME_TIME = 1e-12
#: A rate that returns to its value within this share of the horizon is not looked at more closely.
_SHORTEST_PULSE = 1e-9
#: Rates that are still changing at this time never come to rest.
_NEVER = 1e12
#: Periodic rates are examined this many periods on, so that forcing may start after a while.
LATE_PERIODS = 100
#: A stretch within this share of its time spans one or two floating-point numbers.
_ONE_PLACE = 4e-16
#: Rates repeat if they do so to this share, which allows for a period typed as 365 or 6.283.
_TYPED_PERIOD = 1e-3
#: A solver takes at least this many steps over a forced stretch, so that it cannot step over a season.
FORCED_STEPS = 200
#: The stretches between this many breaks stand for all.
_FIRST_BREAKS = 40
#: A quick change is located by at most this many halvings.
_HALVINGS = 30
#: Two periods have a common one if their ratio is a fraction with at most this denominator, as 7/365 is.
_LARGEST_DENOMINATOR = 400
#: Whether the rates have come to rest is asked from each of these times on, ten to a decade.
_REST_TIMES = np.append(0, np.geomspace(1e-3, _NEVER, 151))


class Forcing:
    """The parts of a system's equations that depend on time alone, at given parameters."""

    def __init__(self, system: System, p: np.ndarray) -> None:
        self._system, self._p = system, p
        self._values = dict(zip(system.p, p.tolist(), strict=True))
        self._parts = _parts(system)

    def breaks(self, start: float, end: float) -> np.ndarray:
        """The times strictly between `start` and `end` at which a rate jumps or has a corner.

        Each `step`, `floor`, `min`, `max` and `abs` of time is bounded over ever shorter stretches by interval
        arithmetic, which cannot pass over a pulse as sampling can.
        """
        found = [self._changes(switch, start, end) for switch in _switches(self._system)]
        times = np.sort(np.concatenate([[start], *found]))
        # Two breaks within a few roundings of each other are one, found from either side.
        gap = 8 * SAME_TIME * np.maximum(np.abs(times[1:]), _SHORTEST_PULSE * (end - start))
        return np.asarray(times[1:][(np.diff(times) > gap) & (end - times[1:] > gap)])

    def _changes(self, switch: Expr, start: float, end: float) -> np.ndarray:
        """The times between `start` and `end` at which a piecewise constant function of t changes its value.

        Stretches are halved while their ends differ, or while interval arithmetic cannot rule out a pulse inside.
        """
        low, high, found = np.array([start], float), np.array([end], float), []
        while len(low):
            least, most = enclosure(switch, self._values, (low, high))
            differ = self._at(switch, low) != self._at(switch, high)
            width = high - low
            open_ = differ | ((least < most) & (width > _SHORTEST_PULSE * (end - start)))
            exact = width <= _ONE_PLACE * np.maximum(np.abs(high), _SHORTEST_PULSE * (end - start))
            found.append(high[differ & exact])
            low, high = _halves(low[open_ & ~exact], high[open_ & ~exact])
            if len(low) > 4 * limits.BREAKS:  # each break keeps a few stretches open
                raise InputError(f"the rates jump more than the limit of {limits.BREAKS:,} times; lower t_end")
        return np.concatenate(found)

    def _at(self, expression: Expr, times: np.ndarray) -> np.ndarray:
        return enclosure(expression, self._values, (times, times))[0]

    def telling_times(self, end: float) -> np.ndarray:
        """Times that show all that the rates do: between the first breaks, at random, and once they have come to rest.

        They cover the stretch up to `end`, or a whole period if that is longer.
        """
        end = max([end, *(period for part in self._parts for period in self._periods(part))])
        edges = np.concatenate([[0], self.breaks(0, end), [end]])[:_FIRST_BREAKS]
        random = np.random.default_rng(0).uniform(0, end, 2 * PHASES)
        return np.concatenate([(edges[1:] + edges[:-1]) / 2, random, [2 * (self.rest() or 0)]])

    def quick_changes(self, start: float, end: float, longest: float) -> np.ndarray:
        """Stretches (stretch, 2), shorter than `longest`, in which a smooth rate crosses a quarter of its range.

        A stretch over which it may change by more is halved until it does not. A solver that stops at them misses no
        pulse.
        """
        found = [np.empty((0, 2))]
        for part in _curves(self._system):
            edges = np.linspace(start, end, math.ceil((end - start) / longest) + 1)
            low, high = edges[:-1], edges[1:]
            least, most = enclosure(part, self._values, (low, high))
            quarter = (most.max() - least.min()) / 4
            for _ in range(_HALVINGS):
                wide = (most - least > quarter) & np.isfinite(quarter)
                if not 0 < wide.sum() <= limits.BREAKS:
                    break
                low, high = _halves(low[wide], high[wide])
                least, most = enclosure(part, self._values, (low, high))
                found.append(np.column_stack([low, high])[most - least <= quarter])
        return np.concatenate(found)

    def rest(self) -> float | None:
        """A time from which the rates are constant to rounding; None if they go on changing."""
        # From each of these times on, the rates are bounded for all the time that follows.
        times = _REST_TIMES
        moving = np.zeros(len(times), bool)
        for part in self._parts:
            least, most = enclosure(part, self._values, (times, np.full(len(times), 1e3 * _NEVER)))
            size = np.abs(finite_part(self._at(part, times))).max()
            moving |= ~(most - least <= ROUNDING * size)
        return None if moving[-1] else float(times[np.argmin(moving)])

    def period(self, stated: float | None) -> float | None:
        """The period that the file states, or else the shortest common one of the sines, cosines and floors.

        It is None if the rates do not repeat.
        """
        if stated:
            if not self._repeats(stated):
                raise UndefinedError(f"the rates do not repeat after model.period = {stated:g}")
            return stated
        own = [period for part in self._parts for period in self._periods(part)]
        if not own:
            return None
        multiple = math.lcm(*(Fraction(one / own[0]).limit_denominator(_LARGEST_DENOMINATOR).numerator for one in own))
        return multiple * own[0] if self._repeats(multiple * own[0]) else None

    def _periods(self, part: Expr) -> Iterator[float]:
        """The period of each sine, cosine and floor in this part whose argument is linear in time."""
        for wave in sorted(part.atoms(sympy.sin, sympy.cos, Floor), key=str):
            slope = directional_derivative(wave.args[0], {TIME: sympy.S.One}).xreplace(self._values)
            if not getattr(slope, "free_symbols", None) and float(slope):
                yield (1 if isinstance(wave, Floor) else math.tau) / abs(float(slope))

    def _repeats(self, period: float) -> bool:
        """Whether the drift and noise repeat after this period, to within the rounding of a typed one.

        They are compared late, so that forcing may start after a while.
        """
        system, random, late = self._system.mean_field, np.random.default_rng(0), LATE_PERIODS
        rates = Field([*system.drift, *(g for row in system.diffusion for g in row.values())], system.x, system.p)
        edges = np.concatenate([[0], self.breaks(late * period, (late + 1) * period) / period - late, [1]])
        # The rates are compared between each two breaks and at random times, for one arbitrary state.
        times = period * np.append(late + (edges[1:] + edges[:-1]) / 2, random.uniform(late, late + 1, 20))
        x = random.uniform(0.1, 0.5, (len(system.x), 1)) * np.ones(len(times))
        now, later = (defined_part(rates(times + shift, x, self._p)) for shift in (0, period))
        return bool((np.abs(now - later) <= _TYPED_PERIOD * np.abs(now).max(axis=1, keepdims=True)).all())


def _halves(low: np.ndarray, high: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    middle = (low + high) / 2
    return np.append(low, middle), np.append(middle, high)


@cache
def _parts(system: System) -> list[Expr]:
    """The largest parts of the equations that hold time and no state."""
    states, found = system.path_symbols, dict[Expr, None]()
    waiting = list(system.coefficients())
    while waiting:
        if (part := waiting.pop()).has(TIME):
            if part.free_symbols & states:
                waiting += part.args
            else:
                found[part] = None
    return list(found)


@cache
def _switches(system: System) -> list[Expr]:
    """Expressions in time that take whole values, and change where a rate jumps or has a corner."""
    found = set()
    for node in (node for part in _parts(system) for node in part.atoms(Step, Floor, Abs, Max, Min)):
        if isinstance(node, Max | Min):
            found.add(Step(node.args[0] - node.args[1]))
        else:
            found.add(Step(node.args[0]) if isinstance(node, Abs) else node)
    return [switch for switch in found if switch.has(TIME)]


@cache
def _curves(system: System) -> list[Expr]:
    """The smooth functions and powers of time in the equations."""
    smooth = (node for part in _parts(system) for node in part.atoms(sympy.Function, sympy.Pow))
    return [node for node in set(smooth) if node.has(TIME) and not node.has(Step, Floor)]
