"""The engine against other solvers on one core, its own limits, and the five models: `python benchmarks/engine.py`."""

import ctypes
import statistics
import sys
from collections.abc import Callable
from dataclasses import replace
from time import perf_counter

import numpy as np
import rivals
from common import PATHS, STEPS, engine, hardware, interleaved, one_core, ratio, workload
from numba import types

import epirepro
from epirepro.bundled import papers_in, workflow_folder
from epirepro.compiled import cache, compiler, pointers
from epirepro.compiled.vectors import traced
from epirepro.simulation.ensemble import run_ensemble, run_of
from epirepro.simulation.grid import grid_of
from epirepro.simulation.kernel import normals
from epirepro.simulation.kernel.layout import LANES
from epirepro.simulation.streams import initial_streams, stream_key

SDEINT_PATHS = 8


def normals_alone() -> Callable[[], None]:
    """As many normals as the workload draws."""

    fill = traced(normals.fill_normals)

    def draw(streams, rows):
        for _ in range(PATHS // LANES * STEPS // 2):
            fill((streams, rows, 5, 1.0))

    signature = types.void(pointers.WORDS, pointers.FLOATS)
    address = cache.load(f"normals {PATHS} {STEPS}", lambda: compiler.machine_code(draw, signature))
    function = ctypes.CFUNCTYPE(None, ctypes.c_void_p, ctypes.c_void_p)(address)
    streams, rows = initial_streams(stream_key(1), np.arange(LANES)), np.empty((11, LANES))
    return lambda: function(streams.ctypes.data, rows.ctypes.data)


def without_normals() -> Callable[[], object]:
    """The same Milstein kernel and loop, with increments that stay at zero."""
    from epirepro.simulation import engine as module

    run = run_of(workload("milstein"), 1)
    step, kernels = module.kernels(run.system, "milstein")
    silent, rows = (replace(step, normals=0), kernels), module.aligned_rows

    def solve() -> object:
        original, module.kernels = module.kernels, lambda *_: silent
        module.aligned_rows = lambda count: rows(max(count, 10))
        try:
            return run_ensemble(run, range(PATHS))
        finally:
            module.kernels, module.aligned_rows = original, rows

    return solve


def main(rounds: int) -> None:
    print(f"{hardware()}; {PATHS} paths of {STEPS} steps; medians of {rounds} interleaved rounds\n")
    threads = interleaved({str(n): engine(workload("milstein"), 4 * PATHS, n) for n in (1, 2)}, rounds, perf_counter)
    one_core()
    cases = {f"epirepro {scheme}": engine(workload(scheme)) for scheme in ("euler", "milstein", "splitting")}
    cases["epirepro, 1024 paths kept whole"] = engine(workload("milstein"), keep=1024)
    for scheme in ("euler", "milstein"):
        cases[f"NumPy {scheme}"] = rivals.with_numpy(scheme == "milstein")
    cases["plain Numba milstein"] = rivals.with_numba(milstein=True)
    if rivals.installed("diffrax"):
        cases["diffrax euler"] = rivals.with_diffrax()
    # Every solver must solve the same problem: their means of I1 agree to within their sampling error.
    finals = {name: case()[:, 2] for name, case in cases.items()}
    reference = finals["epirepro splitting"]
    for name, values in finals.items():
        error = np.hypot(values.std(), reference.std()) / np.sqrt(PATHS)
        assert abs(values.mean() - reference.mean()) < 5 * error, name
    if rivals.installed("sdeint"):
        cases["sdeint euler"] = rivals.with_sdeint(SDEINT_PATHS)
    cases |= {"limit: no random numbers": without_normals(), "limit: random numbers alone": normals_alone()}
    seconds = interleaved(cases, rounds)
    if "sdeint euler" in seconds:
        seconds["sdeint euler"] = [value * PATHS / SDEINT_PATHS for value in seconds["sdeint euler"]]
    print(f"{'':34}{'M path-steps/s':>16}{'epirepro is':>14}")
    for name, times in seconds.items():
        own = seconds.get(f"epirepro {name.split()[-1]}") if not name.startswith("epirepro") else None
        faster = f"{ratio(times, own):.1f} times" if own else ""
        print(f"{name:34}{PATHS * STEPS / statistics.median(times) / 1e6:16.2f}{faster:>14}")
    print(f"\nTwo threads: {ratio(threads['1'], threads['2']):.2f} times one\n")

    models = {}
    for path in papers_in(workflow_folder() / "config" / "papers").values():
        paper = epirepro.load(path)
        scenario = paper.scenario(next(iter(paper.document.scenarios)))
        scenario = scenario.with_settings(t_end=STEPS * grid_of(scenario).step, burn_in=None)
        models[f"{paper.name} ({len(scenario.initial)} states)"] = engine(scenario)
    for name, times in interleaved(models, rounds).items():
        print(f"{name + ', default scheme':40}{PATHS * STEPS / statistics.median(times) / 1e6:6.1f} M path-steps/s")


if __name__ == "__main__":
    main(int(sys.argv[1]) if len(sys.argv) > 1 else 5)
