"""Drive the compiled solver over one stretch after another, and give it what it asks for."""

import math
from collections.abc import Callable, Sequence
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np

from epirepro.compiled.field import Evaluator
from epirepro.compiled.loading import load_loop
from epirepro.model.field import Field
from epirepro.model.forcing import SAME_TIME
from epirepro.model.system import System
from epirepro.ode.radau import layout as at
from epirepro.ode.radau.method import STAGES, SYSTEMS
from epirepro.ode.ramps import RAMP

#: Sets of states that are scaled up together in a deep trough, each with the logarithm to which it is raised.
Groups = Sequence[tuple[Sequence[int], float]]
#: The pieces that a solution with delays has room for at first.
_FIRST_ROOM = 256
#: The solution is kept for this multiple of the longest delay.
_REMEMBERED = 1.01


@cache
def _loop() -> Any:
    def definition() -> tuple[Any, Any]:
        from epirepro.ode.radau import stepping  # it imports Numba, which a cached loop does not need

        return stepping.advance, stepping.SIGNATURE

    return load_loop("radau", Path(__file__).parent, 1, definition)


class Integrator:
    """One solution of the ODE whose `field` is that of `with_ramps`.

    The caller may set `y`, `is_log` and the tolerances between stretches.
    """

    def __init__(
        self,
        field: Field,
        p: np.ndarray,
        initial: np.ndarray,
        signed: frozenset[int],
        tolerance: float,
        frozen: float | None,
        groups: Callable[[], Groups] = tuple,
    ) -> None:
        """With `frozen`, t keeps that value. `groups` is asked only if a logarithm falls very low."""
        size, switches = len(initial), (len(field.expressions) - len(initial)) // 2
        self._field, self._p, self._groups = field, p, groups
        self.rates = Evaluator(field, p)
        self.y, self.is_log = np.array(initial, float), np.zeros(size, np.int64)
        self.relative, self.absolute = np.full(size, tolerance), np.zeros(size)
        self._work = at.Work(
            states=size,
            switches=switches,
            least_change=max(1.0, 10 * tolerance / RAMP),  # a ramp's width, or else what the error may reach
            rates=self.rates.handle,
            frozen=math.nan if frozen is None else frozen,
            lowest=np.array([-math.inf if k in signed else 0.0 for k in range(size)]),
            is_log=self.is_log,
            groups=-1,
            tolerance=tolerance,
            relative=self.relative,
            absolute=self.absolute,
            y=self.y,
        )
        self._work.reserve(
            pieces=at.piece_size(size),
            weights=STAGES,
            levels=switches,
            **dict.fromkeys(["slope", "point", "scales"], size),
            **dict.fromkeys(["increments", "values", "changes"], STAGES * size),
        )

    @property
    def steps(self) -> int:
        """How many steps have been tried."""
        return self._work.steps

    @property
    def time(self) -> float:
        """The time that the solution has reached."""
        return self._work.start + self._work.elapsed

    def remember(self, system: System, p: np.ndarray, origin: float) -> None:
        """Keep the solution for this system's delays. Its history ends at `origin`, in the present `y`."""
        self._history = Evaluator(system.history_field, p)
        self._work.update(
            lags=len(system.lags),
            lagged=np.array([lag.state for lag in system.lags], np.int64),
            delays=np.array(system.delays(p)),
            origin=origin,
            history=self._history.handle,
            initial=self.y.copy(),
        )
        self._keep(np.empty((0, at.piece_size(len(self.y)))))

    def continue_from(self, other: "Integrator") -> None:
        """Take over the state and the past of another solution of the same delay equations."""
        self.y[:] = other.y
        self._keep(other._work.pieces[: other._work.kept])

    def _keep(self, pieces: np.ndarray) -> None:
        """Keep those of these pieces that a delay can still reach, with as much room again for new ones."""
        ends = pieces[:, at.PIECE_START] + pieces[:, at.PIECE_LENGTH]
        pieces = pieces[ends >= ends.max(initial=-math.inf) - _REMEMBERED * self._work.delays.max()]
        room = np.empty((_FIRST_ROOM + 2 * len(pieces), pieces.shape[1]))
        room[: len(pieces)] = pieces
        self._work.update(pieces=room, kept=len(pieces), room=len(room))

    def advance(self, start: float, end: float, times: np.ndarray, longest: float, most: int) -> np.ndarray | None:
        """Solve from `start` to `end` in steps of at most `longest`, and return the states (time, state) at `times`.

        The result is None if the solution cannot be continued, or takes more than `most` steps between two times.
        """
        work, solution = self._work, np.empty((len(times), len(self.y)))
        # Just inside the stretch, so that a rate or a past that jumps at either end is taken from within.
        margin = min(SAME_TIME * max(abs(start), abs(end)), (end - start) / 4)
        work.update(start=start, length=end - start, first=start + margin, last=end - margin, longest=longest)
        work.update(wanted=len(times), times=times - start, solution=solution)
        work.update(elapsed=0.0, step=0.0, was_rejected=0, recorded=0, unrecorded=0, stalls=0)
        while work.unrecorded <= most:
            _loop()(work.address)
            match work.status:
                case at.FINISHED:
                    return solution
                case at.FAILED:
                    return None
                case at.NEEDS_SLOPES:
                    self._supply_slopes()
                case at.NEEDS_GROUPS:
                    self._supply_groups()
                case at.NEEDS_ROOM:
                    self._keep(work.pieces)
        return None

    def _supply_slopes(self) -> None:
        """Change to Newton's method. Most solutions never need it, and so no kernel of the slopes."""
        size, self._slopes = len(self.y), Evaluator(self._field, self._p, with_slopes=True)
        self._work.update(
            is_stiff=1,
            slopes=self._slopes.handle,
            jacobian=np.empty((size, size)),
            factors=np.empty((SYSTEMS, size, size), complex),
            sides=np.empty((SYSTEMS, size), complex),
            swaps=np.empty((SYSTEMS, size), np.int64),
        )

    def _supply_groups(self) -> None:
        groups = self._groups()
        members = np.zeros((len(groups), len(self.y)), np.int64)
        for row, (states, _) in zip(members, groups, strict=True):
            row[list(states)] = 1
        self._work.update(groups=len(groups), members=members, floors=np.array([floor for _, floor in groups], float))
