"""The linear noise approximation: a normal law about an equilibrium, or a lognormal one about the quasi-endemic state.

With J the Jacobian and G the noise matrix there, the covariance C solves J C + C J' + G G' = 0 (Gardiner, Handbook of
Stochastic Methods, on the multivariate Ornstein-Uhlenbeck process). It is the model's own only as the noise tends to 0.
"""

from functools import cached_property, lru_cache

import numpy as np
import sympy

from epirepro.analysis.equilibria import Equilibria
from epirepro.analysis.newton.roots import Unknowns, newton
from epirepro.errors import UndefinedError
from epirepro.model.field import Field
from epirepro.model.system import System
from epirepro.numerics.spectrum import Spectrum

#: A correlation, or a noise's share in a conserved total, below this is what rounding leaves of zero.
_ROUNDING = 1e-11
#: Noise lowers the infected, near the threshold by decades, so Newton's method also starts from these shares of them.
_SHARES = 10.0 ** -np.arange(0, 7)


class Fluctuations:
    """The linear noise approximation. Its arrays hold NaN for the states that only accumulate."""

    def __init__(self, equilibria: Equilibria) -> None:
        """Raise unless the model is a diffusion with constant rates and an endemic equilibrium."""
        self._equilibria = equilibria
        self._system = equilibria.model.system.as_diffusion("covariances and the quasi-endemic state")
        equilibria.require_autonomous()
        if self._system.depends_on_time and equilibria.frozen is None:
            raise UndefinedError("the noise changes with time, so there is no single covariance; set model.freeze_at")
        if equilibria.endemic is None:
            raise UndefinedError(f"no endemic equilibrium was found in scenario '{equilibria.scenario.name}'")
        self._endemic, self._moving = equilibria.endemic, equilibria.moving
        self._conserved = equilibria.unknowns(equilibria.uninfected, self._endemic.support).conserved[:, self._moving]

    @cached_property
    def covariance(self) -> np.ndarray:
        """The covariance of the states about the endemic equilibrium, which must be stable."""
        if self._endemic.stability != "stable":
            raise UndefinedError(
                f"the endemic equilibrium is {self._endemic.stability}, so the linearised model has no covariance"
            )
        return self._solved(self._equilibria.jacobian(self._endemic.state), self._endemic.state)

    @property
    def quasi_endemic(self) -> np.ndarray:
        """Where the Ito drift of each logarithm is zero. A signed state stands as it is."""
        return np.where(np.isin(np.arange(len(self._centre)), self._moving), self._centre, np.nan)

    @cached_property
    def log_covariance(self) -> np.ndarray:
        """The covariance of the logarithms about the quasi-endemic state.

        Their drift is zero there, so taking logarithms only divides each state's deviation by the state.
        """
        if not self._attracts(self._centre):
            raise UndefinedError("the quasi-endemic state is not stable, so the linearised model has no covariance")
        units = np.array([1.0 if k in self._system.signed else x for k, x in enumerate(self.quasi_endemic)])
        return np.asarray(self._solved(self._log_jacobian(self._centre), self._centre) / np.outer(units, units))

    @cached_property
    def _centre(self) -> np.ndarray:
        """The quasi-endemic state: where the drift of the logarithms, with Ito's correction, vanishes.

        Of several, one that attracts is preferred, and then the one with the most infected.
        """
        equilibria, system, start = self._equilibria, self._system, self._endemic.state
        if len(self._conserved):
            raise UndefinedError(
                "a total is conserved, so the quasi-endemic state depends on which state is left out; "
                "write the model without that state"
            )
        logs = [k for k in self._moving if k not in system.signed]
        if empty := [k for k in logs if not start[k] > 0]:
            raise UndefinedError(f"{system.states[empty[0]]} is 0 at the endemic equilibrium, so it has no logarithm")
        starts = np.tile(start[:, None], len(_SHARES))
        starts[equilibria.infected] *= _SHARES
        none = np.empty((0, len(start)))
        unknowns = Unknowns([k for k in self._moving if k in system.signed], logs, system.signed, none)
        ends, is_root = newton(_corrected(system), equilibria.time, equilibria.p, starts, unknowns, none @ start)
        if not is_root.any():
            raise UndefinedError(f"no quasi-endemic state was found in scenario '{equilibria.scenario.name}'")
        return np.asarray(max(ends.T[is_root], key=lambda x: (self._attracts(x), x[equilibria.infected].sum())))

    def _log_jacobian(self, state: np.ndarray) -> np.ndarray:
        return _corrected(self._system).jacobian(self._equilibria.time, state, self._equilibria.p)

    def _attracts(self, state: np.ndarray) -> bool:
        return Spectrum.of(self._log_jacobian(state), self._moving).is_stable

    def _solved(self, jacobian: np.ndarray, state: np.ndarray) -> np.ndarray:
        """The covariance C of the linear noise approximation, from J C + C Jᵀ + G Gᵀ = 0 at this state.

        The equation is solved within the plane of the conserved totals. Counters get NaN.
        """
        from scipy import linalg  # slow to import, and few papers need it

        among = np.ix_(self._moving, self._moving)
        noise = self._system.noise_matrix(self._equilibria.time, state, self._equilibria.p)[self._moving]
        if not np.isfinite(noise).all():
            raise UndefinedError("the noise is not a finite number at the equilibrium")
        if (np.abs(self._conserved @ noise) > _ROUNDING * np.abs(noise).max(axis=0, initial=0)).any():
            raise UndefinedError("noise moves a total that the drift conserves, so the variance grows without bound")
        # In units of each state's own size, so that a rare state keeps its digits beside a common one.
        units = np.where(state == 0, 1.0, np.abs(state))[self._moving]
        units[np.isin(self._moving, list(self._system.signed))] = 1.0
        basis = linalg.null_space(self._conserved * units) if len(self._conserved) else np.eye(len(units))
        drift = basis.T @ (jacobian[among] * units / units[:, None]) @ basis
        kicks = basis.T @ (noise / units[:, None])
        found = basis @ linalg.solve_continuous_lyapunov(drift, -kicks @ kicks.T) @ basis.T
        found = (found + found.T) / 2

        # What rounding leaves of a zero variance or correlation is made zero.
        is_unmoved = np.diag(found) <= np.finfo(float).eps * np.diag(found).max()  # no noise reaches these states
        spread = np.sqrt(np.abs(np.diag(found)))
        found[(np.abs(found) <= _ROUNDING * np.outer(spread, spread)) | is_unmoved | is_unmoved[:, None]] = 0
        whole = np.full((len(state), len(state)), np.nan)
        whole[among] = found * np.outer(units, units)
        return whole


@lru_cache(maxsize=64)
def _corrected(system: System) -> Field:
    """Each unsigned state times the drift of its logarithm: f - |g|²/(2x)."""
    rates = [
        rate if k in system.signed else rate - sympy.Add(*(g**2 / (2 * x) for g in row.values()))
        for k, (x, rate, row) in enumerate(zip(system.x, system.drift, system.diffusion, strict=True))
    ]
    return Field(rates, system.x, system.p)
