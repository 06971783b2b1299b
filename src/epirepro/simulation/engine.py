"""Run one block of paths on compiled kernels."""

import ctypes
import threading
from dataclasses import dataclass
from functools import cache
from itertools import pairwise
from typing import Any

import numpy as np

from epirepro.errors import SimulationError
from epirepro.model.system import System
from epirepro.simulation.grid import Grid
from epirepro.simulation.kernel import layout
from epirepro.simulation.kernel.cache import load
from epirepro.simulation.kernel.generate import generate
from epirepro.simulation.kernel.layout import LANES
from epirepro.simulation.kernel.program import Program
from epirepro.simulation.schemes import SCHEMES
from epirepro.simulation.streams import initial_streams

#: The compiled loop returns after about this many state-steps, so that an interrupt is seen within a moment.
_WORK_PER_CALL = 200_000


@dataclass(frozen=True)
class Run:
    """All that decides the paths. `initial` is one state for all of them, or one row a path."""

    system: System
    parameters: np.ndarray
    initial: np.ndarray
    grid: Grid
    key: np.ndarray
    scheme: str = "splitting"


@dataclass(frozen=True)
class BlockResult:
    final: np.ndarray  # (path, state)
    average: np.ndarray  # (path, state), after burn-in
    moments: np.ndarray  # (time, state, 2): the mean and the sum of squared deviations
    clipped: np.ndarray  # (state): the times that it was set to zero
    held: np.ndarray  # (state): the paths in which it was kept from underflowing
    refined: int  # drift steps that were taken in substeps


class Kernel:
    def __init__(self, program: Program) -> None:
        source = generate(program)
        self.rows = source.rows
        self.table = np.array(source.table, np.int64)
        self.address = load(source.text, lambda: _compiler().compile_source(source.text))


def _compiler() -> Any:
    from epirepro.simulation.kernel import compiler  # importing Numba takes longer than most simulations

    return compiler


@cache
def stepping_loop() -> Any:
    """The compiled loop. ctypes releases the interpreter's lock around it, so threads run in parallel."""
    return ctypes.CFUNCTYPE(None, *[ctypes.c_void_p] * 8)(load("stepping", lambda: _compiler().compile_stepping()))


@cache
def kernels(system: System, scheme: str) -> tuple[Kernel | None, Kernel]:
    """The drift and noise kernels. Parameters are their arguments, so one pair serves every scenario."""
    drift = SCHEMES[scheme].drift_step(system)
    return Kernel(drift) if drift else None, Kernel(SCHEMES[scheme].noise_step(system))


def aligned_rows(rows: int) -> np.ndarray:
    """Zeroed rows that start on a cache line."""
    buffer = np.zeros(rows * LANES + 8)
    start = -buffer.ctypes.data % 64 // 8
    return buffer[start : start + rows * LANES].reshape(rows, LANES)


def run_block(run: Run, paths: range, records: np.ndarray, stop: threading.Event) -> BlockResult:
    """Run up to LANES paths. It returns early, with a meaningless result, once `stop` is set.

    `records` is a view (time, state, LANES) for the paths themselves, or empty if they are not to be kept.
    """
    system, grid = run.system, run.grid
    size, count, marks = len(system.x), len(paths), grid.marks.astype(np.int64)
    drift, noise = kernels(system, run.scheme)
    # Spare lanes repeat the last path, so they cannot fail where the paths asked for do not.
    numbers = np.minimum(paths.start + np.arange(LANES), paths[-1])
    workspace = aligned_rows(max(noise.rows, drift.rows if drift else 0))
    groups = workspace[: layout.GROUPS * size].reshape(layout.GROUPS, size, LANES)
    singles = workspace[layout.GROUPS * size :]
    groups[layout.STATE] = run.initial[numbers].T if run.initial.ndim == 2 else run.initial[:, None]
    groups[layout.LOWEST, list(system.signed)] = -layout.HUGE
    singles[layout.LIVE, :count] = 1
    p = np.concatenate([np.zeros(layout.CLOCKS), run.parameters])
    p[[layout.STEP_SIZE, layout.ORIGIN]] = grid.step, grid.start
    control = np.zeros(layout.CONTROLS, np.int64)
    control[[layout.STATES, layout.NOISES]] = size, len(system.noises)
    control[[layout.BURN_IN_MARK, layout.RECORD_STRIDE]] = grid.burn_in_mark, records.size and records.strides[1] // 8
    control[[layout.NOISE_KERNEL, layout.NOISE_TABLE]] = noise.address, noise.table.ctypes.data
    if drift:
        control[[layout.DRIFT_KERNEL, layout.DRIFT_TABLE]] = drift.address, drift.table.ctypes.data
    moments = np.zeros((len(marks), size, 2))
    increments, streams = aligned_rows(2 * len(system.noises) + 1), initial_streams(run.key, numbers)
    addresses = [array.ctypes.data for array in (control, workspace, p, increments, streams, marks, moments, records)]

    stride = max(1, _WORK_PER_CALL // (int(marks[1]) * size))
    edges = sorted({*range(0, len(marks), stride), grid.burn_in_mark + 1, len(marks)})
    for first, last in pairwise(edges):
        if first == grid.burn_in_mark + 1 and not drift:
            # Without splitting, the states summed are at the ends of steps: this makes the sum a trapezoid rule.
            groups[layout.TOTAL] += groups[layout.STATE] / 2
        control[[layout.FIRST_MARK, layout.LAST_MARK]] = first, last
        stepping_loop()(*addresses)
        if control[layout.FAILURE]:
            raise _failure(run, control, numbers)
        if stop.is_set():
            break
    total = groups[layout.TOTAL] - (0 if drift else groups[layout.STATE] / 2)
    return BlockResult(
        groups[layout.STATE, :, :count].T.copy(),
        total[:, :count].T / (marks[-1] - marks[grid.burn_in_mark]),
        moments,
        groups[layout.CLIPPED, :, :count].sum(axis=1).astype(np.int64),
        groups[layout.HELD, :, :count].sum(axis=1).astype(np.int64),
        int(singles[layout.REFINED, :count].sum()),
    )


def _failure(run: Run, control: np.ndarray, numbers: np.ndarray) -> SimulationError:
    state, lane = divmod(int(control[layout.FAILED_CELL]), LANES)
    where = f"at t = {run.grid.start + (control[layout.CURRENT_STEP] + 1) * run.grid.step:.6g} in path {numbers[lane]}"
    remedy = f"use a smaller dt than {run.grid.step:g}"
    if control[layout.FAILURE] == layout.TOO_STIFF:
        return SimulationError(f"the equations are too stiff for their step {where}; {remedy}")
    return SimulationError(
        f"state '{run.system.states[state]}' became infinite or NaN {where}; {remedy}, "
        "and check its equation for unbounded growth, a division by zero or the root of a negative number"
    )
