"""Solve the deterministic model with SciPy."""

import warnings

import numpy as np
from scipy.integrate import ODEintWarning, odeint

from epirepro.errors import SimulationError
from epirepro.model.system import SymbolicModel

#: Infected states are followed down to this share of the population: a deep trough decides when the next wave comes.
INFECTED_RESOLUTION = 1e-60


def solve_ode(
    model: SymbolicModel,
    p: np.ndarray,
    initial: np.ndarray,
    times: np.ndarray,
    tolerance: float = 1e-9,
    frozen: float | None = None,
) -> np.ndarray:
    """The solution (time, state) by LSODA, from `initial` at `times[0]`; with `frozen`, `t` keeps that value."""
    scale = np.abs(initial).max() or 1.0
    absolute = np.full(len(initial), 1e-4 * tolerance * scale)
    absolute[list(model.infected)] = INFECTED_RESOLUTION * scale
    # A long step could pass over a short intervention without seeing it.
    longest = (times[-1] - times[0]) / 2000 if model.ode.depends_on_time and frozen is None else 0.0
    rates = model.ode.at_parameters(p)
    with warnings.catch_warnings(), np.errstate(all="ignore"):
        warnings.simplefilter("ignore", ODEintWarning)
        solution, report = odeint(
            rates if frozen is None else lambda x, _: rates(x, frozen),
            initial,
            times,
            rtol=tolerance,
            atol=absolute,
            hmax=longest,
            mxstep=20_000,
            full_output=True,
        )
    reached = np.append(True, report["tcur"] >= times[1:] * (1 - 1e-9)) & np.isfinite(solution).all(axis=1)
    if not reached.all():
        row = int(np.argmin(reached))
        state = model.system.states[int(np.argmax(np.nan_to_num(np.abs(solution[row]), nan=np.inf)))]
        raise SimulationError(
            f"the ODE cannot be continued to t = {times[row]:.6g} (largest state: {state}); "
            "check the equations for unbounded growth or a division by zero, or shorten t_end"
        )
    return np.asarray(solution)
