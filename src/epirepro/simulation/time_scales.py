"""How fast a model moves, which decides the step of a simulation."""

import logging
from functools import cache
from typing import Any

import numpy as np
import sympy

from epirepro.errors import SimulationError
from epirepro.model.algebra import directional_derivative
from epirepro.model.build import SymbolicModel
from epirepro.model.field import Field
from epirepro.model.forcing import FORCED_STEPS, Forcing
from epirepro.model.noises import is_rough, kinds_of
from epirepro.model.system import Jump, System
from epirepro.numerics.laws import quantile
from epirepro.numerics.probes import finite_part
from epirepro.numerics.tolerances import COARSE_ODE, SEED

#: Delays and events count at this share of their rate: by default five steps or more lie in a delay or between events.
_EVENT_PACE = 0.1
#: The log-odds of three marks whose mean is near that of their law.
_TYPICAL = np.array([-1.6, 0, 1.6])


def pace_of(model: SymbolicModel, p: np.ndarray, initial: np.ndarray, t_end: float) -> float:
    """The fastest rate of drift, noise or forcing along the ODE's whole trajectory, and where the noise can take it."""
    from epirepro.ode.solver import solve_ode  # SciPy is slow to import, and a file that gives `dt` does not need it

    system, forced = model.system.mean_field, 0.0
    # A Jacobian costs the square of the size. The times are even, and also crowd towards a quick start.
    count = max(10, min(200, 20_000 // len(initial) ** 2))
    times = np.union1d(np.linspace(0, t_end, count), np.geomspace(1e-5 * t_end, t_end, count))
    if model.system.depends_on_time:
        forcing = Forcing(model.system, p)
        edges = np.concatenate([[0], forcing.breaks(0, t_end)[:count], [t_end]])
        quick = forcing.quick_changes(0, t_end, t_end / FORCED_STEPS)
        times = np.union1d(times, np.concatenate([(edges[1:] + edges[:-1]) / 2, quick.ravel()[:count]]))
        # A quick change counts as a rate at which it takes five default steps.
        forced = 0.1 / np.diff(quick).min(initial=np.inf)
    states = np.tile(initial[:, None], len(times))
    try:
        states = solve_ode(model, p, initial, times, COARSE_ODE).T
    except SimulationError as error:  # the noise may hold the paths; if it does not, they stop with their own error
        logging.getLogger("epirepro").info("The step suits the start alone, since %s", error)
    unsigned = [k for k in range(len(initial)) if k not in system.signed]
    states[unsigned] = np.maximum(states[unsigned], 0)
    points = [states, *_shaken(system, p, times, states)]
    fastest = max(rates_at(model.system, p, times, x).max() for x in points)
    # Noise may be fastest where the infected are few.
    scarce = states.copy()
    scarce[list(model.infected)] *= SEED
    # Noise that can empty a state is measured against the state at the start.
    occupied = [k for k in unsigned if initial[k] > 0]
    relative = ((system.noise_matrix(0, initial, p)[occupied] / initial[occupied, None]) ** 2).sum(axis=1)
    return float(max(fastest, forced, noise_rates(system, p, times, scarce).max(), relative.max(initial=0)))


def _shaken(system: System, p: np.ndarray, times: np.ndarray, states: np.ndarray) -> list[np.ndarray]:
    """The states with each signed one two standard deviations up and down, since rates may be its exponential."""
    signed = [k for k in sorted(system.signed) if system.diffusion[k]]
    if not signed:
        return []
    pull = -system.field.jacobians(times, states, p)[:, signed, signed]
    variance = (system.noise_matrices(times, states, p)[:, signed] ** 2).sum(axis=2)
    shift = np.zeros_like(states)
    # The deviation is that of an Ornstein-Uhlenbeck process or, under a weak pull, of Brownian motion over the horizon.
    shift[signed] = 2 * np.sqrt(variance / np.maximum(2 * pull, 1 / times[-1])).T
    return [states + shift, states - shift]


def rates_at(system: System, p: np.ndarray, times: Any, states: np.ndarray) -> np.ndarray:
    """The fastest rate of drift, noise, delays or events at each of the points, which are given as (state, point).

    A state's own slope counts beside the eigenvalues, since it may be fast where the terms cancel in those.
    """
    jacobians = finite_part(system.mean_field.field.jacobians(times, states, p))
    modes = np.abs(np.linalg.eigvals(jacobians)).max(axis=1)
    own = np.abs(np.diagonal(jacobians, axis1=1, axis2=2)).max(axis=1)
    rates = [modes, own, noise_rates(system.mean_field, p, times, states).max(axis=0)]
    rates += [] if system.is_diffusion else _event_rates(system, p, times, states)
    return np.asarray(np.max(np.broadcast_arrays(*rates), axis=0))


def _event_rates(system: System, p: np.ndarray, times: Any, states: np.ndarray) -> list[Any]:
    """The rates that delays, events, each regime's drift and noise, and the compensators set, as numbers or by point.

    Slopes are added in size, so that present and past terms do not cancel.
    """
    size, x, events = len(states), system.with_past(states), system.events(p)
    # It adds the slope by each lagged state to that by the state itself.
    owner = np.eye(size)[[*range(size), *(lag.state for lag in system.lags)]]
    rates = [_EVENT_PACE / system.delays(p).min(initial=np.inf), _EVENT_PACE * events[:, :, 0].sum(axis=1).max()]
    rows = [k for k, row in enumerate(system.diffusion) for _ in row]
    is_smooth = np.array([not is_rough(g, {*system.x}, {*system.x}) for g in system.noise_field.expressions], bool)

    def slopes(field: Field, at: np.ndarray, regime: int) -> np.ndarray:
        return np.abs(finite_part(field.jacobians(times, at, system.with_regime(p, regime))))

    for regime in system.regimes:
        rates.append(np.abs(np.linalg.eigvals(slopes(system.drift_field, x, regime) @ owner)).max(axis=1))
        stretching = (slopes(system.noise_field, x, regime) @ owner)[:, range(len(rows)), rows]
        rates.append((stretching[:, is_smooth] ** 2).max(axis=1, initial=0))
        for jump, field, (rate, *arguments) in zip(system.jumps, system.jump_fields, events[regime], strict=False):
            marks = quantile(jump.law, arguments, _TYPICAL) if jump.law else [0.0]
            if jump.compensated:
                means = np.mean(
                    [_own_slopes(field, jump, times, x, mark, system.with_regime(p, regime)) for mark in marks], axis=0
                )
                rates.append(rate * np.abs(means).max(axis=1))
    return rates


def _own_slopes(field: Field, jump: Jump, times: Any, x: np.ndarray, mark: float, p: np.ndarray) -> np.ndarray:
    """The derivative (point, state moved) of each of the jump's sizes by the state that it is added to."""
    slopes = field.jacobians(times, np.vstack([x, np.full(x.shape[1], mark)]), p)
    return finite_part(slopes[:, range(len(jump.sizes)), list(jump.sizes)])


def noise_rates(system: System, p: np.ndarray, times: Any, states: np.ndarray) -> np.ndarray:
    """How fast the noise pulls neighbouring values of each state apart (state, point): sigma² for sigma*x dB."""
    return finite_part(_stretching(system.mean_field)(times, states, p))


@cache
def _stretching(system: System) -> Field:
    """For each state, the sum of the squared derivatives of its smooth and plain noises by that state."""
    rough = kinds_of(system).rough
    squares = [
        sympy.Add(*(directional_derivative(g, {x: sympy.S.One}) ** 2 for noise, g in row.items() if noise not in rough))
        for x, row in zip(system.x, system.diffusion, strict=True)
    ]
    return Field(squares, system.x, system.p)
