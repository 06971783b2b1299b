"""Run many paths on several threads, keeping their statistics and the first few whole."""

import threading
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import dataclass, field

import numpy as np

from epirepro import limits
from epirepro.errors import InputError, at
from epirepro.model.build import model_of, parameter_vector
from epirepro.paper.scenario import Scenario
from epirepro.simulation.engine import BlockResult, Run, kernels, loop_for, run_block
from epirepro.simulation.event_memory import ring_length
from epirepro.simulation.grid import grid_of
from epirepro.simulation.inter_event import inter_event_system
from epirepro.simulation.kernel.layout import LANES
from epirepro.simulation.running_statistics import Moments, Node
from epirepro.simulation.schemes import SCHEMES
from epirepro.simulation.streams import stream_key

#: A block of fewer state-steps spends most of its time in Python, where threads only wait for each other.
_WORTH_A_THREAD = 2000


@dataclass
class Ensemble:
    final: np.ndarray  # (path, state)
    average: np.ndarray  # (path, state), after burn-in
    kept: np.ndarray  # (time, state, path)
    moments: Moments
    clipped: np.ndarray
    held: np.ndarray
    refined: int
    #: (time, path) for the kept paths, counted from 0; without a chain it has no times.
    regimes: np.ndarray = field(default_factory=lambda: np.empty((0, 0), np.int8))


def run_of(scenario: Scenario, seed: int, *labels: object) -> Run:
    """The scenario's run. With `labels`, its random numbers are independent of the stored ensemble's."""
    system, p = model_of(scenario).system, parameter_vector(scenario)
    check_scheme(scenario)
    key = stream_key(seed, scenario.name, *labels)
    return Run(system, p, scenario.initial, grid_of(scenario), key, scenario.settings.scheme)


def check_scheme(scenario: Scenario) -> None:
    """Raise if the scenario's scheme is not valid for its noise, in any regime."""
    system, p, scheme = model_of(scenario).system, parameter_vector(scenario), SCHEMES[scenario.settings.scheme]
    cases = [(system, p)]
    if not system.is_diffusion:
        with at(*scenario.places["jumps"]):
            cases = [
                (inter_event_system(system).system, inter_event_system(system).rows(p, regime))
                for regime in system.regimes
            ]
    try:
        for plain, values in cases:
            scheme.check(plain, values, scenario.initial)
    except InputError as error:
        raise InputError(str(error), ("scenarios", scenario.name, "scheme")) from None


def check_work(run: Run, paths: int) -> None:
    """Raise if the run would pass a limit on paths, memory or work."""
    size = len(run.system.x)
    if not 1 <= paths <= limits.PATHS:
        raise InputError(f"the number of paths must be from 1 to the limit of {limits.PATHS:,}, not {paths:,}")
    if paths * size > limits.STORED_VALUES:
        raise InputError(f"paths times states is past the limit of {limits.STORED_VALUES:,}; use fewer paths")
    if run.system.lags:
        ring_length(run.system, run.parameters.T, run.stepped)
    if max(paths, LANES) * size * run.pieces > limits.WORK:
        raise InputError(f"paths times steps times states is past the limit of {limits.WORK:.0e}; use fewer of them")


def shard_of(paths: int, shard: int, shards: int) -> range:
    """The paths of one shard: whole blocks, and none if there are fewer blocks than shards."""
    blocks = -(-paths // LANES)
    return range(blocks * shard // shards * LANES, min(blocks * (shard + 1) // shards * LANES, paths))


def run_ensemble(
    run: Run, paths: range, keep: int = 0, threads: int = 1, progress: Callable[[int], None] | None = None
) -> Ensemble:
    """Run the `paths`, which start at a whole block, and keep whole those numbered below `keep`.

    `progress` is told how many paths each finished block had.
    """
    check_work(run, max(paths.stop, 1))
    size, kept = len(run.system.x), range(paths.start, max(paths.start, min(keep, paths.stop)))
    records = np.empty((len(run.grid.marks), size, LANES * -(-len(kept) // LANES)))
    ensemble = Ensemble(
        np.empty((len(paths), size)),
        np.empty((len(paths), size)),
        records[:, :, : len(kept)],
        Moments(),
        np.zeros(size, np.int64),
        np.zeros(size, np.int64),
        0,
        np.empty((len(run.grid.marks) * bool(run.system.indicators), len(kept)), np.int8),
    )
    for block, result in _blocks(run, paths, records, threads):
        rows = slice(block.start - paths.start, block.stop - paths.start)
        ensemble.final[rows], ensemble.average[rows] = result.final, result.average
        ensemble.moments.add(Node(block.start // LANES, 1, len(block), result.moments[..., 0], result.moments[..., 1]))
        ensemble.clipped += result.clipped
        ensemble.held += result.held
        ensemble.refined += result.refined
        if result.regimes is not None:
            ensemble.regimes[:, rows] = result.regimes[:, : ensemble.regimes[:, rows].shape[1]]
        if progress:
            progress(len(block))
    return ensemble


def merge(shards: Sequence[Ensemble]) -> Ensemble:
    """Consecutive shards as the ensemble that one job would have made, bit for bit."""
    moments = Moments()
    for node in (node for shard in shards for node in shard.moments.nodes):
        moments.add(node)
    return Ensemble(
        np.concatenate([shard.final for shard in shards]),
        np.concatenate([shard.average for shard in shards]),
        np.concatenate([shard.kept for shard in shards], axis=2),
        moments,
        np.sum([shard.clipped for shard in shards], axis=0),
        np.sum([shard.held for shard in shards], axis=0),
        int(sum(shard.refined for shard in shards)),
        np.concatenate([shard.regimes for shard in shards], axis=1),
    )


def _blocks(run: Run, paths: range, records: np.ndarray, threads: int) -> Iterator[tuple[range, BlockResult]]:
    """Each block's result, in order. Only a few wait at any time, so memory does not grow with the paths."""
    stop = threading.Event()
    blocks = (range(first, min(first + LANES, paths.stop)) for first in paths[::LANES])

    def work(block: range) -> BlockResult:
        return run_block(run, block, records[:, :, block.start - paths.start :][:, :, :LANES], stop)

    if threads == 1 or run.grid.steps * len(run.system.x) < _WORTH_A_THREAD:
        yield from ((block, work(block)) for block in blocks)
        return
    # Both are compiled here, so that the threads do not each do so.
    kernels(run.system, run.scheme)
    loop_for(run.system)
    waiting: deque[tuple[range, Future[BlockResult]]] = deque()
    pool = ThreadPoolExecutor(threads)
    try:
        for block in blocks:
            waiting.append((block, pool.submit(work, block)))
            if len(waiting) > 2 * threads:
                done, future = waiting.popleft()
                yield done, future.result()
        for done, future in waiting:
            yield done, future.result()
    finally:
        stop.set()
        pool.shutdown(cancel_futures=True)
