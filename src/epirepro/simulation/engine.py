"""Run one block of paths on compiled kernels."""

import threading
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache, cached_property
from itertools import pairwise
from pathlib import Path
from typing import Any

import numpy as np

from epirepro.compiled.loading import Kernel, load_loop
from epirepro.errors import SimulationError
from epirepro.model.system import System
from epirepro.simulation.event_memory import EventMemory, expected_events, within_delays
from epirepro.simulation.grid import Grid
from epirepro.simulation.inter_event import inter_event_system
from epirepro.simulation.kernel import event_layout, layout
from epirepro.simulation.kernel.layout import LANES
from epirepro.simulation.schemes import SCHEMES
from epirepro.simulation.schemes.base import Step
from epirepro.simulation.streams import initial_streams, stream_key

#: The compiled loop returns after about this many state-steps, so that an interrupt is seen within a moment.
_WORK_PER_CALL = 200_000
#: Its address goes into the plan, and not into the controls.
_JUMP_KERNEL = -1
#: The sizes of a cache line and of a float64, in bytes.
_CACHE_LINE, _FLOAT = 64, 8


@dataclass(frozen=True)
class Run:
    """All that decides the paths. `initial` is one state for all of them, or one row a path.

    So are the `parameters`, if the system's paths have their own.
    """

    system: System
    parameters: np.ndarray
    initial: np.ndarray
    grid: Grid
    key: np.ndarray
    scheme: str = "splitting"
    #: If not 0, the random numbers repeat after this many paths, so that paths with other parameters can share them.
    streams: int = 0

    @cached_property
    def stepped(self) -> Grid:
        """The grid on which it is run: the same marks, with shorter steps if a delay is shorter than a step."""
        return within_delays(self.system, self.parameters.T, self.grid) if self.system.lags else self.grid

    @cached_property
    def pieces(self) -> float:
        """How many times a path is expected to be moved."""
        if self.system.is_diffusion:
            return self.grid.steps
        return self.stepped.steps + expected_events(self.system, self.parameters.T, self.grid)

    @cached_property
    def event_rows(self) -> np.ndarray:
        """The parameters (row, 1) that the kernels of a model with events start with, if all paths share them."""
        return inter_event_system(self.system).rows(self.parameters[:, None], self.system.start)


@dataclass(frozen=True)
class BlockResult:
    final: np.ndarray  # (path, state)
    average: np.ndarray  # (path, state), after burn-in
    moments: np.ndarray  # (time, state, 2): the mean and the sum of squared deviations
    clipped: np.ndarray  # (state): the times that it was set to zero
    held: np.ndarray  # (state): the paths in which it was kept from underflowing
    refined: int  # steps of the drift or of a flow that were taken in substeps
    regimes: np.ndarray | None = None  # (time, path), counted from 0


@cache
def stepping_loop() -> Any:
    """The compiled stepping loop for diffusions."""

    def definition() -> tuple[Any, Any]:
        from epirepro.simulation.kernel import stepping  # it imports Numba, which a cached loop does not need

        return stepping.advance, stepping.SIGNATURE

    return load_loop("stepping", Path(layout.__file__).parent, 8, definition)


@cache
def event_loop() -> Any:
    """The compiled stepping loop for jumps, regimes and delays."""

    def definition() -> tuple[Any, Any]:
        from epirepro.simulation.kernel import events  # it imports Numba, which a cached loop does not need

        return events.advance, events.SIGNATURE

    return load_loop("events", Path(layout.__file__).parent, 10, definition)


def loop_for(system: System) -> Any:
    return stepping_loop() if system.is_diffusion else event_loop()


@cache
def kernels(system: System, scheme: str) -> tuple[Step, dict[int, Kernel]]:
    """A step, and its kernels by their place in the controls. Parameters are arguments, so all scenarios share them."""
    if not system.is_diffusion:
        step = inter_event_system(system).on_own_clocks(
            SCHEMES[scheme].step(inter_event_system(system).system), system.own_parameters
        )
    else:
        step = SCHEMES[scheme].step(system)
    parts = {layout.DRIFT_KERNEL: step.drift, layout.NOISE_KERNEL: step.noise, layout.FLOW_KERNEL: step.flow}
    parts[_JUMP_KERNEL] = step.jump
    return step, {place: Kernel(program) for place, program in parts.items() if program}


def aligned_rows(rows: int) -> np.ndarray:
    """Zeroed rows that start on a cache line."""
    buffer = np.zeros(rows * LANES + _CACHE_LINE // _FLOAT)
    start = -buffer.ctypes.data % _CACHE_LINE // _FLOAT
    return buffer[start : start + rows * LANES].reshape(rows, LANES)


def run_block(run: Run, paths: range, records: np.ndarray, stop: threading.Event) -> BlockResult:
    """Run up to LANES paths. It returns early, with a meaningless result, once `stop` is set.

    `records` is a view (time, state, LANES) for the paths themselves, or empty if they are not to be kept. The arrays
    that the compiled loop works on are described in `kernel/layout.py`.
    """
    system, grid = run.system, run.stepped
    size, count, legs = len(system.x), len(paths), grid.legs
    step, parts = kernels(system, run.scheme)
    # Spare lanes repeat the last path, so they cannot fail where the paths asked for do not.
    numbers = np.minimum(paths.start + np.arange(LANES), paths[-1])

    workspace = aligned_rows(max(kernel.rows for kernel in parts.values()))
    groups = workspace[: layout.GROUPS * size].reshape(layout.GROUPS, size, LANES)
    singles = workspace[layout.GROUPS * size :]
    groups[layout.STATE] = run.initial[numbers].T if run.initial.ndim == 2 else run.initial[:, None]
    groups[layout.LOWEST, list(system.signed)] = -layout.HUGE
    singles[layout.LIVE, :count] = 1

    streams, memory = initial_streams(run.key, numbers % run.streams if run.streams else numbers), None
    if not system.is_diffusion:
        memory, streams = _with_events(run, numbers, groups[layout.STATE], singles[layout.SINGLES :], streams)
    elif system.own_parameters:
        singles[layout.SINGLES :][: len(system.p)] = run.parameters[numbers].T
    p = _shared_parameters(run)
    control = _controls(size, step, parts, records, memory)
    moments = np.zeros((len(grid.marks), size, 2))
    increments = aligned_rows(2 * step.normals + 1)  # two steps' normals, and a row of scratch
    addresses = [array.ctypes.data for array in (control, workspace, p, increments, streams, legs, moments, records)]
    addresses += [memory.plan.ctypes.data, memory.store.ctypes.data] if memory else []

    for first, last in _legs_of_each_call(run):
        control[[layout.FIRST_LEG, layout.LAST_LEG]] = first, last
        loop_for(system)(*addresses)
        if control[layout.FAILURE]:
            raise _failure(run, control, p[layout.END_TIME], numbers, memory)
        if stop.is_set():
            break

    return BlockResult(
        final=groups[layout.STATE, :, :count].T.copy(),
        average=groups[layout.TOTAL, :, :count].T / (grid.steps - grid.marks[grid.burn_in_mark]),
        moments=moments,
        clipped=groups[layout.CLIPPED, :, :count].sum(axis=1).astype(np.int64),
        held=groups[layout.HELD, :, :count].sum(axis=1).astype(np.int64),
        refined=int(singles[layout.REFINED, :count].sum()),
        regimes=memory.regimes[:, :count].astype(np.int8) if memory and system.indicators else None,
    )


def _shared_parameters(run: Run) -> np.ndarray:
    """The loop's array `p`: room for its clocks, and then the parameters that all paths share, if they do."""
    clocks = np.zeros(layout.CLOCKS)
    if run.system.own_parameters:
        return clocks
    if run.system.is_diffusion:
        return np.append(clocks, run.parameters)
    return np.append(clocks, run.event_rows[inter_event_system(run.system).constant :])


def _controls(
    size: int, step: Step, parts: dict[int, Kernel], records: np.ndarray, memory: EventMemory | None
) -> np.ndarray:
    """The loop's array `control`, with the sizes and each kernel's address. The jump's goes into the `memory`."""
    control = np.zeros(layout.CONTROLS, np.int64)
    control[[layout.STATES, layout.NORMALS, layout.FLOWS]] = size, step.normals, step.flows
    control[layout.NOISE_IN_PLACE] = step.is_in_place
    control[layout.RECORD_STRIDE] = records.strides[1] // _FLOAT if records.size else 0
    for place, kernel in parts.items():
        cells = memory.plan[event_layout.JUMP_KERNEL :] if memory and place == _JUMP_KERNEL else control[place:]
        cells[:2] = kernel.address, kernel.table.ctypes.data
    return control


def _legs_of_each_call(run: Run) -> Iterator[tuple[int, int]]:
    """The first leg and the one after the last, for calls of the compiled loop that each take a moment."""
    grid = run.stepped
    work_of_a_step = len(run.system.x) * run.pieces / grid.steps
    calls = np.cumsum(grid.legs[:, layout.LEG_STEPS]) * work_of_a_step // _WORK_PER_CALL
    return pairwise([0, *(np.flatnonzero(np.diff(calls)) + 1), len(grid.legs)])


def _with_events(
    run: Run, numbers: np.ndarray, initial: np.ndarray, rows: np.ndarray, streams: np.ndarray
) -> tuple[EventMemory, np.ndarray]:
    """Fill the `rows` of each path's clocks and parameters, and return the event loop's memory and all its streams.

    Events have streams of their own, so they are the same at any step. A third set is room for a copy of the first.
    """
    own = run.system.own_parameters
    p = run.parameters[numbers].T if own else run.parameters[:, None]
    first = inter_event_system(run.system).rows(p, run.system.start) if own else run.event_rows
    rows[: len(first)], rows[event_layout.NEXT] = first, run.grid.start
    rows[event_layout.BIT].view(np.uint64)[:] = np.uint64(1) << np.arange(LANES, dtype=np.uint64)
    key = stream_key(0, "events", *run.key.tolist())
    events = initial_streams(key, numbers % run.streams if run.streams else numbers)
    return EventMemory(run.system, p, initial, run.stepped), np.concatenate([streams, events, streams])


def _failure(
    run: Run, control: np.ndarray, time: float, numbers: np.ndarray, memory: EventMemory | None
) -> SimulationError:
    """The error for the failure that the stepping loop recorded in `control`, with its state, time and path."""
    state, lane = divmod(int(control[layout.FAILED_CELL]), LANES)
    where = f"at t = {time:.6g} in path {numbers[lane]}"
    remedy = f"use a smaller dt than {run.grid.step:g}"
    if control[layout.FAILURE] == layout.NEGATIVE_JUMP and memory:
        jump = run.system.jumps[memory.plan[event_layout.FAILED_JUMP]]
        return SimulationError(
            f"a jump of '{jump.name}' would make '{run.system.states[state]}' negative {where}; "
            "make its size smaller than the state, or list the state under model.signed"
        )
    if control[layout.FAILURE] == layout.TOO_STIFF:
        return SimulationError(f"the equations are too stiff for their step {where}; {remedy}")
    return SimulationError(
        f"state '{run.system.states[state]}' became infinite or NaN {where}; {remedy}, "
        "and check its equation for unbounded growth, a division by zero or the root of a negative number"
    )
