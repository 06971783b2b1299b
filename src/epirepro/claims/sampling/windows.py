"""The mean of an observable over a stated stretch of time, from the scenario's own start."""

from collections.abc import Iterator
from itertools import product

import numpy as np

from epirepro.claims.behaviour.means import Mean, hill
from epirepro.claims.case import Case
from epirepro.claims.observable import Observable
from epirepro.claims.outcome import STAGES, Estimate
from epirepro.claims.sampling.mixing import BUDGET, STEP_SHARE, extrapolated, order_of
from epirepro.errors import UndefinedError
from epirepro.ode.solver import negative_part, solve_ode
from epirepro.simulation.engine import Run
from epirepro.simulation.ensemble import run_ensemble
from epirepro.simulation.grid import Grid
from epirepro.simulation.streams import stream_key
from epirepro.simulation.time_scales import pace_of

#: Times at which the ODE and the paths are read, and the paths in a batch.
_ODE_TIMES, _PATH_TIMES, _PATHS = 20_000, 500, 1024
_GROWTH = 4


def over_window(case: Case, observable: Observable, first: float, last: float) -> Iterator[Mean]:
    """With noise, ever better estimates of the expected value of a path's mean."""
    start, where = case.scenario.initial, f"for t from {first:g} to {last:g}"
    if not case.is_noisy:
        times = np.append(0, first + (np.arange(_ODE_TIMES) + 0.5) * (last - first) / _ODE_TIMES)
        path = solve_ode(case.model, case.p, start, times, 1e-10)
        if negative := negative_part(case.model, times, path):
            raise UndefinedError(negative)
        values = observable.finite(path[1:].T, times[1:])
        yield Mean(Estimate(float(values.mean()), 0), "numerical", f"of the ODE, {where}", float(abs(values).mean()))
        return
    step = min(STEP_SHARE / (pace_of(case.model, case.p, start, last) or 1e-300), (last - first) / _PATH_TIMES)
    grid, means = Grid.over(last, step, 0, round(_PATH_TIMES * last / (last - first))), list[np.ndarray]()
    grid = grid.with_breaks(case.system, case.p)
    # The trapezoid rule, on the records joined by straight lines.
    edges = np.clip(grid.times, first, last)
    widths, shares = np.diff(edges), ((edges[1:] + edges[:-1]) / 2 - grid.times[:-1]) / np.diff(grid.times)
    weights = (np.append(widths * (1 - shares), 0) + np.append(0, widths * shares)) / (last - first)
    if len(weights) * len(start) * _PATHS > 1e8:
        raise UndefinedError("the window is too short beside the time before it, or the model too large")
    batches = BUDGET * (8 if case.evidence.thorough else 1) / (12 * _PATHS * len(start) * grid.steps)
    for stage in range(STAGES):
        if stage and _GROWTH**stage > batches:
            return
        for batch, half in product(range(len(means) // 2, _GROWTH**stage), range(2)):
            key = stream_key(case.evidence.seed, case.scenario.name, "window", batch, half)
            run = Run(case.system, case.p, start, grid.halved() if half else grid, key)
            kept = run_ensemble(run, range(_PATHS), _PATHS, case.evidence.threads).kept
            means.append(weights @ observable.finite(kept.transpose(1, 0, 2), grid.times[:, None]))
        values = np.concatenate([*means[::2], *means[1::2]])
        if hill(values).value <= 2:
            raise UndefinedError(f"the paths' means of '{observable.text}' are too heavy-tailed for any average")
        estimate = extrapolated(values, order_of(case))
        yield Mean(estimate, "simulated", f"{len(values):,} paths, {where}", float(np.abs(values).mean()))
