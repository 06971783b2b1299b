"""The equations at given parameters, as numbers: the drift, noise and jumps in each regime."""

from collections.abc import Callable
from functools import cached_property
from typing import Any

import numpy as np

from epirepro.expressions.chance import long_run, mean_over
from epirepro.model.system import System
from epirepro.numerics.graph import reachable
from epirepro.numerics.laws import quantile
from epirepro.numerics.tolerances import ROUNDING, SOLVED

#: The log-odds of the marks at which the form of a jump is examined.
TYPICAL_MARKS = np.array([-3.0, -0.5, 0.0, 1.0, 4.0])
#: A regime with a smaller long-run share than this is left for good.
_TRANSIENT = 1e-14


class Coefficients:
    """Points `x` are arrays (state, point). A delayed state is read from `past`, or else from `x` itself."""

    def __init__(self, system: System, p: np.ndarray) -> None:
        self.system, self.p = system, p
        self.events = system.events(p)
        #: The rates (from, to) of the chain, with zeros on the diagonal.
        self.switching = self.events[:, len(system.jumps) :, 0]

    @cached_property
    def generator(self) -> np.ndarray:
        return np.asarray(self.switching - np.diag(self.switching.sum(axis=1)))

    @cached_property
    def _limit(self) -> np.ndarray:
        return long_run(self.switching) if self.system.indicators else np.ones((1, 1))

    @property
    def shares(self) -> np.ndarray:
        """The long-run share of time in each regime."""
        return np.asarray(self._limit[self.system.start])

    @cached_property
    def recurrent(self) -> list[int]:
        """The regimes that the chain keeps coming back to."""
        return list(np.flatnonzero(self.shares > _TRANSIENT).tolist())

    @cached_property
    def visited(self) -> list[int]:
        """The regimes that the chain can ever be in."""
        onward = {k: np.flatnonzero(row).tolist() for k, row in enumerate(self.switching)}
        return sorted(reachable(onward, [self.system.start]))

    @property
    def chain_is_ergodic(self) -> bool:
        """Whether the chain has the same long run on every path."""
        return bool(np.allclose(self._limit[self.recurrent], self.shares, 0, SOLVED))

    @cached_property
    def memory(self) -> float:
        """The longest of the delays, the mean waits for a jump, and the time in which the chain forgets its start."""
        modes = np.abs(np.linalg.eigvals(self.generator).real)
        jumping = self.events[:, : len(self.system.jumps), 0].max(axis=0)
        paces = np.append(jumping, modes[modes > ROUNDING * modes.max()])
        return float(max(self.system.delays(self.p).max(initial=0), 1 / paces[paces > 0].min(initial=np.inf)))

    def drift(self, t: Any, x: np.ndarray, regime: int, past: np.ndarray | None = None) -> np.ndarray:
        """The drift as it is written."""
        return self.system.drift_field(t, self.system.with_past(x, past), self.system.with_regime(self.p, regime))

    def flow(self, t: Any, x: np.ndarray, regime: int, past: np.ndarray | None = None) -> np.ndarray:
        """The drift between jumps, which includes the compensators."""
        return np.asarray(self.drift(t, x, regime, past) - self.compensators(t, x, regime, past))

    def compensators(self, t: Any, x: np.ndarray, regime: int, past: np.ndarray | None = None) -> Any:
        """What the compensated jumps are expected to add in a unit of time."""
        return self._mean_sizes(t, x, regime, past, compensated=True)

    def mean_drift(self, t: Any, x: np.ndarray, regime: int) -> np.ndarray:
        """The expected change in a unit of time, which includes the jumps that are not compensated."""
        return self.drift(t, x, regime) + self._mean_sizes(t, x, regime, None, compensated=False)

    def _mean_sizes(self, t: Any, x: np.ndarray, regime: int, past: np.ndarray | None, compensated: bool) -> Any:
        """The expected change in a unit of time from the jumps that are compensated, or from those that are not."""
        chosen = [k for k, jump in enumerate(self.system.jumps) if jump.compensated == compensated]
        return sum(self._over_marks(t, x, regime, past, k, lambda sizes: sizes) for k in chosen)

    def noise(self, t: Any, x: np.ndarray, regime: int, past: np.ndarray | None = None) -> np.ndarray:
        """The coefficients (point, state, noise)."""
        return self.system.noise_at(t, self.system.with_past(x, past), self.system.with_regime(self.p, regime))

    def jump_sizes(
        self, t: Any, x: np.ndarray, regime: int, log_odds: np.ndarray = TYPICAL_MARKS, past: np.ndarray | None = None
    ) -> np.ndarray:
        """What the jumps add, as (point, state, case).

        A marked jump has a case for its mark at each of these log-odds, and any other has one. A jump whose rate is
        zero adds zeros.
        """
        found = [np.zeros((0, *x.shape))]
        for k, jump in enumerate(self.system.jumps):
            rate, *arguments = self.events[regime, k]
            marks = quantile(jump.law, arguments, log_odds) if jump.law else np.zeros(1)
            found.append(self._sizes(t, x, regime, past, k, marks[:, None, None]) * (rate > 0))
        return np.concatenate(found).transpose(2, 1, 0)

    def shocks(self, t: Any, x: np.ndarray, regime: int, past: np.ndarray | None = None) -> np.ndarray:
        """All that is random in a regime, as (point, state, shock): the noises, and then typical jumps."""
        return np.concatenate([self.noise(t, x, regime, past), self.jump_sizes(t, x, regime, past=past)], axis=2)

    def over_jumps(self, t: Any, x: np.ndarray, regime: int, function: Callable[[np.ndarray], np.ndarray]) -> Any:
        """The sum, over the processes, of the rate times the mean of a function of the sizes; NaN if there is none.

        The function takes sizes (…, state, point), and returns values (…, any, point).
        """
        return sum(self._over_marks(t, x, regime, None, k, function) for k in range(len(self.system.jumps)))

    def log_drift(self, t: Any, x: np.ndarray, regime: int, weights: np.ndarray) -> np.ndarray:
        """The expected change of ln(w·x) in a unit of time (Ito's formula), as (row w of `weights`, point)."""
        with np.errstate(all="ignore"):
            totals = weights @ x
            variances = ((weights @ self.noise(t, x, regime)) ** 2).sum(axis=2).T
            jumps = self.over_jumps(t, x, regime, lambda sizes: np.log1p(weights @ sizes / totals))
            return np.asarray(weights @ self.flow(t, x, regime) / totals - variances / totals**2 / 2 + jumps)

    def _over_marks(
        self, t: Any, x: np.ndarray, regime: int, past: np.ndarray | None, jump: int, function: Callable[[Any], Any]
    ) -> Any:
        """The jump's rate times the mean, over its marks, of a function of the sizes (…, state, point)."""

        def value(mark: Any) -> Any:
            return function(self._sizes(t, x, regime, past, jump, mark))

        return rate_of(self.system.jumps[jump].law, self.events[regime, jump], value)

    def _sizes(self, t: Any, x: np.ndarray, regime: int, past: np.ndarray | None, jump: int, mark: Any) -> np.ndarray:
        """The sizes (…, state, point), for a mark that is a number or has the shape (…, 1, 1)."""
        marks = mark[..., 0, :] if np.ndim(mark) else mark
        shape = np.broadcast_shapes(np.shape(marks), x.shape[1:])
        point = np.array([np.broadcast_to(row, shape) for row in (*self.system.with_past(x, past), marks)])
        sizes = np.zeros((len(x), *shape))
        values = self.system.jump_fields[jump](t, point, self.system.with_regime(self.p, regime))
        sizes[list(self.system.jumps[jump].sizes)] = values
        return np.moveaxis(sizes, 0, -2)


def rate_of(law: str | None, event: np.ndarray, function: Callable[[Any], Any]) -> Any:
    """A jump's rate times the mean of a function of its mark, given its row of `System.events`."""
    with np.errstate(all="ignore"):
        mean = mean_over(law, list(event[1:]), function) if law else function(np.float64(0))
    return event[0] * np.where(event[0] == 0, 0, mean)
