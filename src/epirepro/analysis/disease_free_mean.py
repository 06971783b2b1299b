"""The mean of a function of the states under the long-run law of the model without infection."""

import numpy as np

from epirepro.analysis.equilibria import Equilibria
from epirepro.analysis.stationary.moments import exact_mean
from epirepro.analysis.stationary.scalar_diffusions import attracting_end, mean_by_quadrature
from epirepro.analysis.stationary.subsystem import Subsystem
from epirepro.analysis.stationary.tails import is_tight
from epirepro.errors import UndefinedError
from epirepro.model.observable import Observable
from epirepro.reasons import Reason


def disease_free_mean(equilibria: Equilibria, observable: Observable) -> float:
    """The mean at a rest or along a cycle, from the generator, or by quadrature. It is never simulated."""
    state = equilibria.disease_free.state
    empty = [k for k in equilibria.uninfected if state[k] == 0]
    zero = equilibria.model.system.staying_zero(equilibria.infected, empty)
    subsystem = Subsystem(equilibria, state, zero, observable.states)
    if subsystem.other_attractors:
        raise UndefinedError("without infection the hosts have several attractors", reason=Reason.DEPENDS_ON_START)
    if equilibria.period and (subsystem.period or observable.depends_on_time):
        mean = _over_a_period(subsystem, observable, equilibria.period)
    else:
        mean = _stationary_mean(subsystem, observable)
    if mean is None:
        cause = f"no exact method gives the mean of '{observable.text}' without infection"
        raise UndefinedError(cause, reason=Reason.NO_METHOD)
    if not np.isfinite(mean):
        raise UndefinedError(f"'{observable.text}' has no finite mean without infection", reason=Reason.HEAVY_TAIL)
    return mean


def _over_a_period(subsystem: Subsystem, observable: Observable, period: float) -> float | None:
    """The mean along the disease-free cycle, by its Gauss points; None if anything random acts on the observable."""
    from epirepro.analysis.periodic import disease_free_cycle  # SciPy is slow to import, and most models are not forced

    if (subsystem.is_random and not subsystem.is_at_equilibrium) or observable.depends_on_regime:
        return None
    cycle = disease_free_cycle(subsystem.equilibria, period)
    return float(np.average(observable.finite(cycle.states, cycle.times), weights=np.repeat(cycle.widths, 2)))


def _stationary_mean(subsystem: Subsystem, observable: Observable) -> float | None:
    """The mean under constant rates, by the first of the exact methods that gives it."""
    coefficients = subsystem.coefficients
    if observable.depends_on_time or not coefficients.chain_is_ergodic:
        return None
    if subsystem.is_at_equilibrium:
        values = [observable.finite(subsystem.base, subsystem.time, regime) for regime in coefficients.recurrent]
        return float(coefficients.shares[coefficients.recurrent] @ values)
    subsystem.require_no_absorption()
    mean = (
        exact_mean(subsystem, observable.in_regime, (), observable.depends_on_regime) if is_tight(subsystem) else None
    )
    if mean is not None or observable.depends_on_regime:
        return mean
    end = attracting_end(subsystem)
    return mean_by_quadrature(subsystem, observable.in_regime) if end is None else float(observable.finite(end))
