"""Lay out what the loop for jumps, regimes and delays needs for one block."""

import math

import numpy as np

from epirepro import limits
from epirepro.errors import InputError
from epirepro.model.system import System
from epirepro.numerics.laws import LAWS
from epirepro.numerics.tolerances import WHOLE
from epirepro.simulation.grid import Grid
from epirepro.simulation.kernel import event_layout as ev
from epirepro.simulation.kernel.layout import LANES


def within_delays(system: System, p: np.ndarray, grid: Grid) -> Grid:
    """The grid with its steps divided, if need be, so that none is longer than a delay."""
    parts = math.ceil(grid.step / system.delays(p).min(initial=grid.step) - WHOLE)
    if parts * grid.steps > limits.STEPS:
        raise InputError(f"no step can be longer than the shortest delay, and that takes over {limits.STEPS:,} steps")
    return grid.divided(parts) if parts > 1 else grid


def expected_events(system: System, p: np.ndarray, grid: Grid) -> float:
    """The expected number of events on one path, in the busiest regime."""
    events = float(system.events(p)[:, :, 0].sum(axis=1).max() * grid.steps * grid.step)
    if events > limits.EVENTS:
        raise InputError(f"a path would have {events:.3g} jumps and switches, past the limit of {limits.EVENTS:,}")
    return events


def ring_length(system: System, p: np.ndarray, grid: Grid) -> int:
    """How many times the history holds: the steps in the longest delay, two for each break, and a few to spare."""
    if not system.lags:
        return 0
    longest = system.delays(p).max()
    breaks = np.searchsorted(grid.breaks, grid.breaks + longest + grid.step, "right") - np.arange(len(grid.breaks))
    length = math.ceil(longest / grid.step) + 2 * int(breaks.max(initial=0)) + 4
    if length * len({lag.state for lag in system.lags}) > limits.HISTORY:
        raise InputError(
            f"the steps in the longest delay, times the delayed states, are past the limit of {limits.HISTORY:,}; "
            f"use a larger dt than {grid.step:g}"
        )
    return length


class EventMemory:
    """The `plan` and the `store`, for the model's parameters (parameter, 1 or lane) and the start (state, lane)."""

    def __init__(self, system: System, p: np.ndarray, initial: np.ndarray, grid: Grid) -> None:
        """Lay out the whole numbers of the `plan` and the real ones of the `store`, as `event_layout` says."""
        remembered, ring = sorted({lag.state for lag in system.lags}), ring_length(system, p, grid)
        events = system.events(p)
        self.plan = _plan(system, remembered, ring)
        self.plan[ev.TIMED] = system.depends_on_time or bool(system.lags)
        self.plan[ev.TOGETHER] = not (system.own_parameters or events[:, :, 0].any())

        # The store holds these arrays one after another, and the plan says where each starts.
        shapes = {
            ev.EVENTS: (*events.shape[:3], LANES),
            ev.DELAYS: (len(system.lags), LANES),
            ev.HISTORY: (ring, len(remembered), LANES),
            ev.REGIME_RECORDS: (len(grid.marks), LANES),
            ev.TIMES: (ring,),
        }
        starts = np.cumsum([0, *map(math.prod, shapes.values())])
        self.store = np.empty(starts[-1])
        self.plan[list(shapes)] = starts[:-1]
        parts = zip(shapes.items(), np.split(self.store, starts[1:-1]), strict=True)
        arrays = {key: part.reshape(shape) for (key, shape), part in parts}
        arrays[ev.EVENTS][:] = events
        arrays[ev.DELAYS][:] = system.delays(p)
        #: (mark, lane), counted from 0
        self.regimes = arrays[ev.REGIME_RECORDS]
        if ring:
            # The start comes twice, since the history may end at another value than the initial one.
            before = np.minimum(np.arange(2 - ring, 2), 0) * grid.step
            arrays[ev.TIMES][:] = grid.start + before
            arrays[ev.HISTORY][:] = initial[remembered]
            if system.history:
                arrays[ev.HISTORY][:-1] = _history(system, p, initial, before[:-1], remembered)


def _plan(system: System, remembered: list[int], ring: int) -> np.ndarray:
    """The plan with its counts, and with its four lists after the fixed cells, which say where each starts."""
    lists = {
        ev.LAWS: [list(LAWS).index(jump.law) if jump.law else -1 for jump in system.jumps],
        ev.LAG_COLUMNS: [remembered.index(lag.state) for lag in system.lags],
        ev.REMEMBERED_STATES: remembered,
        ev.CURSORS: [0] * (LANES * len(system.lags)),
    }
    plan = np.array([*[0] * ev.PLAN, *(cell for cells in lists.values() for cell in cells)], np.int64)
    plan[list(lists)] = np.cumsum([ev.PLAN, *map(len, lists.values())])[:-1]
    counts = {
        ev.JUMPS: len(system.jumps),
        ev.REGIMES: len(system.regimes),
        ev.INDICATORS: len(system.indicators),
        ev.LAGS: len(system.lags),
        ev.REMEMBERED: len(remembered),
        ev.RING: ring,
        ev.WRITTEN: ring,
        ev.FIRST_SCALED: system.scaled.start,
        ev.LAST_SCALED: system.scaled.stop,
    }
    plan[list(counts)] = list(counts.values())
    return plan


def _history(
    system: System, p: np.ndarray, initial: np.ndarray, times: np.ndarray, remembered: list[int]
) -> np.ndarray:
    """The file's history (time, remembered state, lane) at these times, none taken before the longest delay."""
    reach = np.maximum(times[:, None], -system.delays(p).max())
    states = system.before(reach, np.broadcast_to(initial[:, None], (len(initial), len(times), LANES)), p)
    if not np.isfinite(states[remembered]).all():
        raise InputError("model.history is not a finite number at some time within the longest delay")
    return np.moveaxis(states[remembered], 0, 1)
