"""The long-run mean of an observable: exact, by quadrature, on the ODE's attractor, or from a controlled average."""

import itertools
import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from epirepro.analysis.stationary.moments import LIGHT, exact_mean, is_refilled, tail_index
from epirepro.analysis.stationary.subsystem import Subsystem
from epirepro.claims.case import Case
from epirepro.claims.long_run.attractors import described
from epirepro.claims.long_run.parts import Part
from epirepro.claims.long_run.population import SCARCE, drift_is_homogeneous
from epirepro.claims.observable import Observable
from epirepro.claims.outcome import Estimate
from epirepro.claims.sampling.mixing import Window, extrapolated, has_mixed
from epirepro.errors import UndefinedError

_MOST_FOR_PRODUCTS = 6


@dataclass(frozen=True)
class Mean:
    estimate: Estimate
    basis: str
    how: str
    #: The mean size of the observable.
    scale: float


def on_attractor(case: Case, observable: Observable) -> Mean:
    limit = case.attractors.own
    if limit is None:
        raise UndefinedError("the ODE settled on no equilibrium or cycle from the scenario's start")
    counters = [k for k in observable.states if k in case.equilibria.counters]
    if (
        counters
        and np.abs(case.model.ode(limit.times + case.equilibria.time, limit.states, case.p)[counters]).max()
        > 1e-12 * np.abs(limit.states).max()
    ):
        raise UndefinedError(f"{case.system.states[counters[0]]} only accumulates, so it has no long-run mean")
    if observable.depends_on_time and not case.period:
        values = (
            observable.finite(limit.states[:, :1], case.equilibria.time)
            if not limit.is_cycle and _rests(observable, case)
            else None
        )
        if values is None:
            raise UndefinedError(f"'{observable.text}' changes with time in a way that the model does not")
    else:
        values = observable.finite(limit.states, limit.times)
    how = f"on {described(limit, case.equilibria)}, which the ODE tends to"
    return Mean(Estimate(float(values.mean()), 0), "numerical", how, float(np.abs(values).mean()))


def _rests(observable: Observable, case: Case) -> bool:
    x = np.ones((len(case.system.x), 50))
    return not np.ptp(observable(x, case.equilibria.time + np.geomspace(1e-2, 1e9, 50)))


def means(case: Case, part: Part, observable: Observable) -> Iterator[Mean]:
    """One mean if the mathematics gives it, and otherwise ever better estimates."""
    if found := _known(case, part, observable):
        yield found
        return
    degree = _degree(part.subsystem, observable)
    index = tail_index(part.subsystem, observable.states) if degree and not case.system.extras else LIGHT * (not degree)
    if index and index <= 2 * degree:
        raise UndefinedError(
            f"'{observable.text}' may have a tail index as low as {index / degree:.3g}, so it has no variance, and no "
            "average can settle its mean"
        )
    totals, weight, looked = np.zeros((2, 1)), 0.0, False
    for window in part.long_run(case).mixed():
        values = observable.finite(window.states, window.times[:, None])
        if not has_mixed(values):
            continue
        part.require_no_clipping(case, window)
        totals = totals + window.weight * np.array([values.mean(axis=0), _controlled(case, part, window, values)])
        weight, looked = weight + window.weight, True
        plain, controlled = (extrapolated(row / weight, window.order) for row in totals)
        best, how = min((plain, ""), (controlled, ", with control variates"), key=lambda pair: pair[0].standard_error)
        if not index and degree and hill(totals[0] / weight).low < 2:
            raise UndefinedError(f"the paths' means of '{observable.text}' may be too heavy-tailed for any average")
        yield Mean(best, "simulated", f"{window}{how}", float(np.abs(values).mean()))
    if not looked:
        raise UndefinedError(part.not_mixed(case))


def _known(case: Case, part: Part, observable: Observable) -> Mean | None:
    subsystem = part.subsystem
    if part.collapses:
        scarce = subsystem.points(8)
        size = float(np.abs(observable(scarce)).mean())
        scarce[subsystem.unsigned] *= SCARCE
        if np.ptp(values := observable.finite(scarce)) <= 1e-12 * size:
            return Mean(Estimate(round(float(values[0]), 30), 0), "numerical", "the population dies out", size)
        if not drift_is_homogeneous(case):
            raise UndefinedError(f"the population dies out, and '{observable.text}' is not defined without it")
    if (part.own_start and subsystem.states) or observable.depends_on_time:
        return None
    points = subsystem.points(16)
    scale = float(np.nan_to_num(np.abs(observable(points)), posinf=0).mean())
    if not subsystem.states or (
        subsystem.is_still and not subsystem.is_noisy and not case.period and not case.system.extras
    ):
        return Mean(
            Estimate(float(observable.finite(subsystem.base)), 0), "exact", "at the state that it tends to", scale
        )
    if case.system.extras or case.period:
        return None
    if (value := exact_mean(subsystem, observable, part.support)) is not None:
        return Mean(Estimate(value, 0), "exact", "the equations fix it, by Ito's formula", scale)
    if (value := subsystem.mean_by_quadrature(observable)) is not None and not math.isnan(value):
        return Mean(Estimate(value, 0), "numerical", "by quadrature over the speed density", scale)
    if (end := part.attracting_end()) is not None:
        return Mean(
            Estimate(float(observable.finite(end)), 0),
            "numerical",
            "at the end that Feller's test shows it to tend to",
            scale,
        )
    return None


def hill(values: np.ndarray) -> Estimate:
    """Hill's tail index from the largest tenth. Below 2 the variance is infinite, and below 1 the mean."""
    top = np.sort(np.abs(values))[-(min(max(len(values) // 10, 5), 200) + 1) :]
    spread = np.log(top[1:] / top[0]).mean() if top[0] > 0 else 0
    return Estimate(1 / spread, 1 / spread / math.sqrt(len(top) - 1)) if spread > 0 else Estimate(math.inf, 0)


def _degree(subsystem: Subsystem, observable: Observable) -> float:
    """The power with which the observable grows when one of its states does, or all of them."""
    own, degree = [k for k in observable.states if k in subsystem.unsigned], 0.0
    for group in [own, *([k] for k in own)]:
        x = np.tile(subsystem.points(1), 2)
        x[group] *= [1e8, 1e10]
        near, far = np.abs(observable(x)) + 1e-300
        degree = max(degree, round(float(np.nan_to_num(np.log(far / near), nan=LIGHT) / np.log(100)), 1))
    return degree


def _controlled(case: Case, part: Part, window: Window, values: np.ndarray) -> np.ndarray:
    """Each path's mean of the observable less a sum of L phi, whose long-run mean is zero.

    The sum is fitted to the observable point by point, on the other half of the paths (Assaraf and Caffarel 1999).
    """
    subsystem = part.subsystem
    if case.system.extras or window.clipped or len(subsystem.states) > 24:
        return np.asarray(values.mean(axis=0))
    rows, paths, stride = subsystem.states, values.shape[1], max(1, len(values) // 250) if not case.period else 1
    x = window.states[:, ::stride].reshape(len(window.states), -1)
    times, values = np.repeat(window.times[::stride], paths), values[::stride]
    drift, noise, own = (
        case.system.field(times, x, case.p)[rows],
        case.system.noise_matrices(times, x, case.p)[:, rows],
        x[rows],
    )
    if "tail index" not in (kept := case.kept.setdefault(("part", id(subsystem)), {})):
        kept["tail index"] = tail_index(subsystem)
    logs = [
        rows.index(k) for k in subsystem.unsigned if (k in part.support or is_refilled(subsystem, k)) and x[k].min() > 0
    ]
    terms = [
        drift[k] / own[k] - (noise[:, k] ** 2).sum(axis=1) / own[k] ** 2 / 2 for k in logs if not part.is_rough(case)
    ]
    terms += list(drift) if kept["tail index"] > 4 else []
    pairs = itertools.combinations_with_replacement(range(len(rows)), 2)
    if kept["tail index"] > 8 and len(rows) <= _MOST_FOR_PRODUCTS:
        centred = own - own.mean(axis=1, keepdims=True)
        terms += [
            centred[k] * drift[j] + centred[j] * drift[k] + (noise[:, k] * noise[:, j]).sum(axis=1) for k, j in pairs
        ]
    controls = np.array([term / term.std() for term in terms if np.isfinite(term).all() and term.std() > 1e-100])
    if not len(controls):
        return np.asarray(values.mean(axis=0))
    controls, result = controls.reshape(len(controls), -1, paths), np.empty(paths)
    first = np.arange(paths) % 4 < 2
    for fitted in (first, ~first):
        design = controls[:, :, fitted].reshape(len(controls), -1)
        design = design - design.mean(axis=1, keepdims=True)
        weights = np.linalg.lstsq(design @ design.T, design @ values[:, fitted].ravel(), rcond=1e-11)[0]
        result[~fitted] = values[:, ~fitted].mean(axis=0) - weights @ controls[:, :, ~fitted].mean(axis=1)
    return result
