"""The disease-free cycle of a periodically forced model, and the growth of a linear system along it."""

from dataclasses import dataclass

import numpy as np
from scipy.linalg import expm

from epirepro.analysis.equilibria import Equilibria
from epirepro.errors import UndefinedError
from epirepro.model.forcing import Forcing
from epirepro.ode.solver import solve_ode

_STRETCHES = 400
#: The cycle is taken this many periods on, where forcing that starts late has begun; `Forcing.period` looks there too.
_LATE = 100
_GAUSS = 0.5 + np.array([-1, 1]) * np.sqrt(3) / 6


@dataclass(frozen=True)
class Cycle:
    """One period in stretches without a jump, with the state at the two Gauss points of each."""

    period: float
    widths: np.ndarray
    times: np.ndarray
    states: np.ndarray  # (state, time)

    def growth_rate(self, matrices: np.ndarray) -> float:
        """The top Floquet exponent of u' = A(t) u, from A (time, row, column), by Magnus's method of order 4."""
        first, second, width = matrices[::2], matrices[1::2], self.widths[:, None, None]
        logs = width * (first + second) / 2 + np.sqrt(3) / 12 * width**2 * (second @ first - first @ second)
        tops = np.linalg.eigvals(logs).real.max(axis=1)  # taken out, so that nothing overflows
        product, total = np.eye(matrices.shape[1]), float(tops.sum())
        for factor in expm(logs - tops[:, None, None] * np.eye(len(product))):
            product = factor @ product
            total += np.log(size := np.abs(product).max())
            product /= size
        return float(total + np.log(np.abs(np.linalg.eigvals(product)).max())) / self.period


def period_of(equilibria: Equilibria) -> float | None:
    """The period of the forcing, unless the rates are frozen or do not repeat."""
    system, stated = equilibria.model.system, equilibria.scenario.model.period
    if not system.depends_on_time or (equilibria.frozen is not None and not stated):
        return None
    return Forcing(system, equilibria.p).period(stated)


def disease_free_cycle(equilibria: Equilibria, period: float, stretches: int = _STRETCHES) -> Cycle:
    model, p, start = equilibria.model, equilibria.p, _LATE * period
    breaks = Forcing(model.system, p).breaks(start, start + period)
    edges = np.union1d(np.linspace(start, start + period, stretches + 1), breaks)
    times = (edges[:-1, None] + np.diff(edges)[:, None] * _GAUSS).ravel()
    states = solve_ode(model, p, _fixed_point(equilibria, start, period), np.append(start, times), 1e-11)
    return Cycle(period, np.diff(edges), times, states[1:].T)


def _fixed_point(equilibria: Equilibria, start: float, period: float) -> np.ndarray:
    """The state without infection that one period brings back, by Newton's method."""
    state = equilibria.disease_free.state
    free = [k for k in equilibria.uninfected if k in equilibria.moving]
    scale = np.abs(state).max() or 1.0

    def moved(x: np.ndarray) -> np.ndarray:
        return np.asarray(solve_ode(equilibria.model, equilibria.p, x, np.array([start, start + period]), 1e-11)[1])

    for _ in range(30):
        end = moved(state)
        if np.abs(end - state)[free].max(initial=0) <= 1e-10 * scale:
            return state
        slopes = np.column_stack([moved(state + 1e-5 * scale * unit) - end for unit in np.eye(len(state))[free]])
        matrix = np.vstack([slopes[free] / (1e-5 * scale) - np.eye(len(free)), equilibria.conserved[:, free]])
        sides = np.append((state - end)[free], np.zeros(len(equilibria.conserved)))
        guess = state.copy()
        guess[free] += np.linalg.lstsq(matrix, sides, rcond=1e-6)[0]
        state = guess if (guess[equilibria.region.unsigned] >= 0).all() else end
    raise UndefinedError("without infection the ODE settles on no cycle that has the period of the forcing")
