"""The expected value of an observable at a stated time or over a stated stretch, from the scenario's own start."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise

import numpy as np

from epirepro.analysis.stationary.subsystem import Subsystem
from epirepro.claims.case import Case
from epirepro.claims.sampling.sampler import STEP_SHARE, Paths, Sampler
from epirepro.errors import SimulationError, UndefinedError
from epirepro.model.algebra import is_affine
from epirepro.model.forcing import FORCED_STEPS, SAME_TIME, Forcing
from epirepro.model.observable import Observable
from epirepro.numerics.estimates import STAGES, Estimate
from epirepro.numerics.probes import finite_part
from epirepro.numerics.tolerances import FINE_ODE, TINY
from epirepro.ode.solver import COARSER, negative_part, require_agreement, solve_ode
from epirepro.reasons import Reason
from epirepro.simulation.grid import Grid
from epirepro.simulation.time_scales import pace_of

#: How many times the ODE and the paths are read over a stretch.
_ODE_TIMES, _PATH_TIMES = 20_000, 500
_FIRST_PATHS, _GROWTH = 2048, 4
#: The fewest steps up to a stated time; a scheme of order 1 takes this many times more.
_FEWEST_STEPS, _FIRST_ORDER = 16, 8
#: Setting a path up costs as much as this many steps.
_SETUP_STEPS = 150
#: The most values that one batch of paths may record.
_MOST_VALUES = 1e7
#: Paths are run in multiples of this many, which is two of the engine's blocks.
_PATH_BLOCK = 128
#: Paths that are only looked at get this share of the budget.
_PLAIN_SHARE = 0.02


def expected(case: Case, observable: Observable, first: float, last: float) -> Iterator[Estimate]:
    """The mean for t from `first` to `last`, or at that time if they are equal: exact, or ever better estimates."""
    subsystem = Subsystem(case.derived.equilibria, case.scenario.initial, (), observable.states)
    if not case.is_random:
        yield _of_the_ode(case, observable, first, last)
    elif _mean_is_closed(case, subsystem, observable):
        yield _of_the_moment_equations(case, subsystem, observable, first, last)
    else:
        yield from sampled(case, observable, first, last)


def _when(first: float, last: float) -> str:
    return f", for t from {first:g} to {last:g}" if first < last else ""


def _of_the_ode(case: Case, observable: Observable, first: float, last: float) -> Estimate:
    """The observable's mean along the ODE from `first` to `last` by the midpoint rule, or its value at one time."""
    wanted = first + (np.arange(_ODE_TIMES) + 0.5) * (last - first) / _ODE_TIMES if first < last else np.array([last])
    # The time before the stretch is looked at too, for a state that goes negative.
    before = np.linspace(0, first, 200, endpoint=False) if first else np.zeros(1)
    times = np.append(before, wanted)
    path = solve_ode(case.model, case.p, case.scenario.initial, times, FINE_ODE)
    if negative := negative_part(case.model, times, path):
        raise UndefinedError(negative, reason=Reason.BOUNDARY_RULE)
    values = observable.finite(path[len(before) :].T, wanted, case.system.start)
    scale = finite_part(np.abs(observable(path.T, times, case.system.start))).mean()
    coarse = solve_ode(case.model, case.p, case.scenario.initial, times, COARSER * FINE_ODE)[len(before) :]
    again = observable.finite(coarse.T, wanted, case.system.start)
    require_agreement(f"'{observable.text}'", float(np.mean(values)), float(np.mean(again)), scale)
    return Estimate.numerical(np.mean(values), f"from the ODE{_when(first, last)}", scale)


def _mean_is_closed(case: Case, subsystem: Subsystem, observable: Observable) -> bool:
    """Whether the expected states, regime by regime, follow linear equations of their own."""
    system = case.system
    sizes = [jump.sizes[k] for jump in system.jumps for k in subsystem.states if k in jump.sizes]
    terms = [observable.expression, *(system.drift[k] for k in subsystem.states), *sizes]
    if system.lags or not all(is_affine(term, system.x) for term in terms) or subsystem.can_go_negative:
        return False
    # Noise that grows faster than its state may make a strict local martingale, whose mean does not follow the drift.
    near, far = (np.abs(subsystem.shocks(subsystem.points(count=4) * size)).max(initial=0) for size in (1e4, 1e8))
    return bool(far / 1e8 <= 2 * near / 1e4)


def _of_the_moment_equations(
    case: Case, subsystem: Subsystem, observable: Observable, first: float, last: float
) -> Estimate:
    """Solve m_r' = A_r m_r + sum_s Q_sr m_s, for m_r = E[(1, x); regime r] and the mean drift A_r (1, x)."""
    from scipy.integrate import solve_ivp  # slow to import, and few claims need it

    coefficients, rows, regimes = subsystem.coefficients, subsystem.states, list(case.system.regimes)
    units = np.abs(subsystem.base[rows]) + subsystem.region.scale
    # An affine function is known from its values at the origin and at one unit of each state.
    corners = np.zeros((len(subsystem.base), len(rows) + 1))
    corners[rows, 1:] = np.diag(units)

    def linear_form(values: np.ndarray) -> np.ndarray:
        """The coefficients of (1, x/units), from an affine function's values at the corners."""
        return np.concatenate([values[..., :1], values[..., 1:] - values[..., :1]], axis=-1)

    def rates(t: float, y: np.ndarray, stretch: tuple[float, float]) -> np.ndarray:
        margin = SAME_TIME * stretch[1]  # a rate that jumps at either end is taken from within
        t = min(max(t, stretch[0] + margin), stretch[1] - margin)
        means = y[:-1].reshape(len(regimes), -1)
        changes = coefficients.generator.T @ means
        for regime in regimes:
            drift = linear_form(coefficients.mean_drift(t, corners, regime)[rows])
            changes[regime, 1:] += drift @ means[regime] / units
        return np.append(changes, value(t, means) * (stretch[0] >= first))

    def value(t: float, means: np.ndarray) -> float:
        return float(sum(linear_form(observable.finite(corners, t, regime)) @ means[regime] for regime in regimes))

    # The solver's variables are the means of each regime, and then the integral of the value from `first` on.
    start = np.zeros((len(regimes), len(rows) + 1))
    start[case.system.start] = np.append(1, case.scenario.initial[rows] / units)
    y, is_forced = np.append(start, 0), case.system.depends_on_time or observable.depends_on_time
    breaks = Forcing(case.system, case.p).breaks(0, last) if case.system.depends_on_time else np.empty(0)
    for stretch in pairwise(np.unique([0, first, *breaks, last]).tolist()):
        longest = last / FORCED_STEPS if is_forced else np.inf
        solution = solve_ivp(
            rates, stretch, y, "LSODA", args=(stretch,), rtol=FINE_ODE, atol=FINE_ODE**2, max_step=longest
        )
        y = solution.y[:, -1]
        if not (solution.success and np.isfinite(y).all()):
            raise UndefinedError(f"the mean of '{observable.text}' is not a finite number", reason=Reason.HEAVY_TAIL)
    mean = y[-1] / (last - first) if first < last else value(last, y[:-1].reshape(len(regimes), -1))
    scale = abs(mean) + abs(value(0.0, start))
    return Estimate.numerical(mean, f"from the linear equations of the means{_when(first, last)}", scale)


def sampled(case: Case, observable: Observable, first: float, last: float, share: float = 1.0) -> Iterator[Estimate]:
    """Ever better estimates of the mean from `first` to `last`, from ever more paths, within this share of the budget.

    The paths run in batches that fit into memory. It raises if all of them give one value, since any other is then too
    rare to see.
    """
    start = case.scenario.initial
    subsystem = Subsystem(case.derived.equilibria, start, (), observable.states)
    sampler = Sampler(case, subsystem, "horizon", first, last, share=share)
    grid, weights = _quadrature(case, sampler, first, last, sampler.steps_left / share / _PATH_BLOCK)
    batch = _PATH_BLOCK * int(_MOST_VALUES / len(weights) / len(start) / _PATH_BLOCK)
    if not batch:
        raise UndefinedError("the stretch is too short beside the time before it, or the model too large")
    # Each path's value, in one row for the longer step and one for the shorter.
    halves, looked = np.empty((2, 0)), False
    for stage in range(STAGES):
        count = _paths_in_stage(stage, affordable=sampler.steps_left / (grid.steps + _SETUP_STEPS))
        if count < halves.size / 2:  # so few more would hardly narrow the interval
            break
        for begin in range(0, count, batch):
            paths = sampler.run(np.tile(start[:, None], min(batch, count - begin)), grid, (stage, begin))
            halves = np.hstack([halves, (weights @ paths.values(observable)).reshape(2, -1)])
        if np.ptp(halves) or not subsystem.is_random:  # a rare event may not have been seen yet
            mean, looked = sampler.mean(halves.ravel(), observable.text, has_variance=not subsystem.is_random), True
            yield replace(mean, how=f"{halves.size:,} paths{_when(first, last)}", scale=float(np.abs(halves).mean()))
    if not looked:
        cause = (
            f"all of {halves.size:,} paths gave {halves[0, 0]:g} for '{observable.text}', so any other value is rare"
        )
        raise UndefinedError(cause, reason=Reason.BUDGET)


def _paths_in_stage(stage: int, affordable: float) -> int:
    """The paths to add, in whole blocks: more at each stage, as the budget allows, and at least one block at first."""
    wanted = min(_FIRST_PATHS * _GROWTH**stage, int(affordable))
    return max(wanted // _PATH_BLOCK, 0 if stage else 1) * _PATH_BLOCK


def plain_paths(case: Case, end: float, count: int, finer: int = 1) -> Paths | None:
    """A few paths from the scenario's start, as far towards `end` as a small budget goes; None if they overflow.

    With a step that is `finer` by some factor they go as far.
    """
    start = case.scenario.initial
    whole = Subsystem(case.derived.equilibria, start, (), range(len(start)))
    sampler = Sampler(case, whole, "plain", share=_PLAIN_SHARE * finer)
    step = min(STEP_SHARE / (pace_of(case.model, case.p, start, end) or TINY), end / _PATH_TIMES) / finer
    grid = Grid.over(min(end, step * sampler.steps_left / count), step, 0, _PATH_TIMES)
    try:
        return sampler.run(np.tile(start[:, None], count), grid, "")
    except SimulationError:
        return None


def _quadrature(case: Case, sampler: Sampler, first: float, last: float, most: float) -> tuple[Grid, np.ndarray]:
    """A grid up to `last`, and the weight of each of its records in the mean.

    It raises if that has over `most` steps.
    """
    step = STEP_SHARE / (pace_of(case.model, case.p, case.scenario.initial, last) or TINY)
    if first == last:
        step = min(step, last / _FEWEST_STEPS) / (1 if sampler.order == 2 else _FIRST_ORDER)
    else:
        step = min(step, (last - first) / _PATH_TIMES)
    if last > most * step:
        cause = f"each path would take {last / step:.2g} steps to t = {last:g}, which the budget does not allow"
        raise UndefinedError(cause, reason=Reason.BUDGET)
    if first == last:
        return Grid.over(last, step, 0, 1), np.array([0.0, 1.0])
    grid = Grid.over(last, step, 0, round(_PATH_TIMES * last / (last - first)))
    # The trapezoid rule, on the records joined by straight lines.
    edges = np.clip(grid.times, first, last)
    widths, shares = np.diff(edges), ((edges[1:] + edges[:-1]) / 2 - grid.times[:-1]) / np.diff(grid.times)
    return grid, (np.append(widths * (1 - shares), 0) + np.append(0, widths * shares)) / (last - first)
