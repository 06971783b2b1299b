"""The disease-free cycle of a periodically forced model, and the growth of a linear system along it."""

from dataclasses import dataclass

import numpy as np
from scipy.linalg import expm
from scipy.optimize import least_squares

from epirepro.analysis.equilibria import Equilibria
from epirepro.errors import UndefinedError
from epirepro.model.forcing import LATE_PERIODS, Forcing
from epirepro.numerics.tolerances import FINE_ODE, ROUNDING, SOLVED
from epirepro.ode.solver import solve_ode

_STRETCHES = 400
_GAUSS = 0.5 + np.array([-1, 1]) * np.sqrt(3) / 6
#: The solver's tolerance, and the step of a difference quotient, as a share of the population, which is near its root.
_TOLERANCE, _DIFFERENCE = 1e-11, 1e-5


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


def disease_free_cycle(equilibria: Equilibria, period: float, stretches: int = _STRETCHES) -> Cycle:
    """One late period of the periodic solution without infection, in even stretches that are cut at each break."""
    model, p, start = equilibria.model, equilibria.p, LATE_PERIODS * period
    breaks = Forcing(model.system, p).breaks(start, start + period)
    edges = np.union1d(np.linspace(start, start + period, stretches + 1), breaks)
    times = (edges[:-1, None] + np.diff(edges)[:, None] * _GAUSS).ravel()
    states = solve_ode(model, p, _fixed_point(equilibria, start, period), np.append(start, times), _TOLERANCE)
    return Cycle(period, np.diff(edges), times, states[1:].T)


def _fixed_point(equilibria: Equilibria, start: float, period: float) -> np.ndarray:
    """The state without infection that one period brings back, with the conserved totals of the disease-free state."""
    first = equilibria.disease_free.state
    free = [k for k in equilibria.uninfected if k in equilibria.moving]
    scale = np.abs(first).max() or 1.0

    # The unknowns are shares of the population, plus 1 because SciPy's difference step is relative to them.
    def state_at(unknowns: np.ndarray) -> np.ndarray:
        state = first.copy()
        state[free] = scale * (unknowns - 1)
        return state

    def residuals(unknowns: np.ndarray) -> np.ndarray:
        state = state_at(unknowns)
        end = solve_ode(equilibria.model, equilibria.p, state, np.array([start, start + period]), _TOLERANCE)[1]
        return np.append((end - state)[free], equilibria.conserved @ (state - first)) / scale

    unknowns = first[free] / scale + 1
    if np.abs(residuals(unknowns)).max(initial=0) <= FINE_ODE:
        return first
    bounds = np.where(np.isin(free, equilibria.region.unsigned), 1, -np.inf), np.inf
    found = least_squares(
        residuals, unknowns, bounds=bounds, method="dogbox", diff_step=_DIFFERENCE, xtol=ROUNDING, ftol=None, gtol=None
    )
    if np.abs(found.fun).max() > SOLVED:
        raise UndefinedError("without infection the ODE settles on no cycle that has the period of the forcing")
    return state_at(found.x)
