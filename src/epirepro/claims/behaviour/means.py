"""The long-run mean of an observable: exact, by quadrature, on the ODE's attractor, or from a controlled average."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from epirepro.analysis.stationary.moments import exact_mean, first_powers, logarithms, products
from epirepro.analysis.stationary.scalar_diffusions import attracting_end, mean_by_quadrature
from epirepro.analysis.stationary.subsystem import Subsystem
from epirepro.analysis.stationary.tails import LIGHT, has_moment, is_tight, tail_index
from epirepro.claims.case import Case
from epirepro.claims.long_run.attractors import attractors_of, described
from epirepro.claims.long_run.parts import Part
from epirepro.claims.long_run.population import SCARCE, drift_is_homogeneous
from epirepro.claims.long_run.rare import has_root_noise
from epirepro.claims.sampling.mixing import has_mixed
from epirepro.claims.sampling.windows import Window
from epirepro.errors import UndefinedError
from epirepro.methods import NOT_APPLICABLE, Decline, Feature, Method, dispatch
from epirepro.model.observable import Observable
from epirepro.numerics.estimates import Estimate
from epirepro.numerics.probes import PROBE_POINTS, finite_part
from epirepro.numerics.tolerances import ROUNDING, TINY
from epirepro.reasons import Reason

#: Control variates are not sought among more states than this, nor among the products of more than this.
_MOST_CONTROLLED, _MOST_FOR_PRODUCTS = 24, 6
#: A control needs a fourth moment, so that the variance of its average can be estimated.
_FOURTH_MOMENT = 4
#: A control with a smaller spread than the first is constant, and controls that agree to the second are one.
_CONSTANT, _COLLINEAR = 1e-100, 1e-11
#: The controls are fitted on about this many records of each path.
_FITTED_RECORDS = 250


def on_attractor(case: Case, observable: Observable) -> Estimate:
    """Without noise: the mean on the equilibrium or cycle that the ODE tends to from the scenario's start."""
    limit, equilibria = attractors_of(case).own, case.equilibria
    if limit is None:
        cause = "the ODE settled on no equilibrium or cycle from the scenario's start"
        raise UndefinedError(cause, reason=Reason.NOT_SETTLED)
    gains = np.abs(case.model.ode(limit.times + equilibria.time, limit.states, case.p)).max(axis=1)
    for k in set(observable.states) & set(equilibria.counters):
        if gains[k] > ROUNDING * np.abs(limit.states).max():
            raise UndefinedError(f"{case.system.states[k]} only accumulates, so it has no long-run mean")
    times = limit.times
    if observable.depends_on_time and not case.period:
        # At a fixed state, the observable must be the same at all later times.
        later = equilibria.time + np.geomspace(1e-2, 1e9, 50)
        if limit.is_cycle or np.ptp(observable(np.ones((len(case.system.x), len(later))), later)):
            raise UndefinedError(f"'{observable.text}' changes with time in a way that the model does not")
        times = np.array([equilibria.time])
    values = observable.finite(limit.states, times, case.system.start)
    how = f"on {described(limit, equilibria)}, which the ODE tends to"
    return Estimate.numerical(values.mean(), how, float(np.abs(values).mean()))


def means(case: Case, part: Part, observable: Observable) -> Iterator[Estimate]:
    """The long-run mean in this part: one if the mathematics gives it, and otherwise ever better estimates."""
    found = _in_a_dying_population(case, part, observable)
    if isinstance(found, Decline) and not observable.depends_on_time and not (part.own_start and part.subsystem.states):
        features = part.subsystem.features | (Feature.REGIMES if observable.depends_on_regime else Feature.NONE)
        found = dispatch(METHODS, features, case, part, observable)
    if isinstance(found, Decline):
        yield from _sampled(case, part, observable)
    else:
        scale = finite_part(np.abs(observable(part.subsystem.points(count=16)))).mean()
        yield replace(found, scale=float(scale))


def _in_a_dying_population(case: Case, part: Part, observable: Observable) -> Estimate | Decline:
    """The observable's limit as the whole population tends to zero, if that is the same from every direction."""
    if not part.collapses:
        return NOT_APPLICABLE
    scarce = part.subsystem.points(PROBE_POINTS)
    size = float(np.abs(observable(scarce)).mean())
    scarce[part.subsystem.unsigned] *= SCARCE
    values = observable.finite(scarce)
    if np.ptp(values) <= ROUNDING * size and not observable.depends_on_regime:
        # Rounding takes what is left of the scarce states to 0.
        return Estimate.numerical(round(float(values[0]), 30), "the population dies out")
    if not drift_is_homogeneous(case):
        raise UndefinedError(f"the population dies out, and '{observable.text}' is not defined without it")
    return NOT_APPLICABLE


def at_rest(case: Case, part: Part, observable: Observable) -> Estimate | Decline:
    """The value at the base, if the part stays there and has no other attractor."""
    if not part.subsystem.is_at_equilibrium or part.subsystem.other_attractors:
        return NOT_APPLICABLE
    return Estimate.exact(float(observable.finite(part.subsystem.base)), "at the state that it tends to")


def from_generator(case: Case, part: Part, observable: Observable) -> Estimate | Decline:
    """The mean, if the equations fix it under any stationary law.

    That there is such a law, a bound or else the paths must show.
    """
    mean = exact_mean(part.subsystem, observable.in_regime, part.support, observable.depends_on_regime)
    if mean is None or not case.equilibria.coefficients.chain_is_ergodic:
        return NOT_APPLICABLE
    how = "the equations fix it, by Ito's formula"
    if is_tight(part.subsystem):
        has_marks = any(jump.law for jump in case.system.jumps) and Feature.JUMPS in part.subsystem.features
        return Estimate.numerical(mean, how) if has_marks else Estimate.exact(mean, how)
    next(part.windows(case).mixed())  # it raises if the paths never mix
    return Estimate.numerical(mean, f"{how}, and the paths settle")


def from_speed_density(case: Case, part: Part, observable: Observable) -> Estimate | Decline:
    """The mean by quadrature, if the part is one or two independent diffusions in one dimension."""
    mean = mean_by_quadrature(part.subsystem, observable.in_regime)
    return NOT_APPLICABLE if mean is None else Estimate.numerical(mean, "by quadrature over the speed density")


def at_attracting_end(case: Case, part: Part, observable: Observable) -> Estimate | Decline:
    """The value at the end of its line to which every path of the part tends, if there is one."""
    end = attracting_end(part.subsystem)
    if end is None:
        return NOT_APPLICABLE
    return Estimate.numerical(float(observable.finite(end)), "at the end that Feller's test shows it to tend to")


METHODS: list[Method[[Case, Part, Observable], Estimate]] = [
    Method(at_rest, Feature.DELAYS),
    Method(from_generator, Feature.RANDOM),
    Method(from_speed_density, Feature.NOISE, needs=Feature.NOISE),
    Method(at_attracting_end, Feature.NOISE, needs=Feature.NOISE),
]


def has_variance(subsystem: Subsystem, observable: Observable) -> bool | None:
    """Whether the equations give the observable a variance; None if they say nothing."""
    degree = _degree(subsystem, observable)
    if not degree or has_moment(subsystem, max(2 * degree, 1), observable.states):
        return True
    return False if has_moment(subsystem, 1, observable.states) else None


def _sampled(case: Case, part: Part, observable: Observable) -> Iterator[Estimate]:
    """Ever better estimates of the time mean, one after each window in which the paths have mixed.

    Each is the plain average or that with control variates, whichever has the smaller error.
    """
    is_light = has_variance(part.subsystem, observable)
    if is_light is False:
        index = tail_index(part.subsystem, observable.states) / _degree(part.subsystem, observable)
        raise UndefinedError(
            f"'{observable.text}' may have a tail index as low as {index:.3g}, "
            "so it has no variance, and no average can settle its mean",
            reason=Reason.HEAVY_TAIL,
        )
    run, totals, weight = part.windows(case), np.zeros((2, 1)), 0.0
    for window in run.mixed():
        values = window.values(observable)
        if not has_mixed(values):
            continue
        totals = totals + window.weight * np.array([values.mean(axis=0), _controlled(case, part, window, values)])
        weight += window.weight
        plain = run.sampler.mean(totals[0] / weight, observable.text, bool(is_light))
        controlled = run.sampler.mean(totals[1] / weight, observable.text, True)
        best = plain if plain.standard_error <= controlled.standard_error else controlled
        how = str(window) if best is plain else f"{window}, with control variates"
        yield replace(best, how=how, scale=float(np.abs(values).mean()))
    if not weight:
        raise run.doubt.as_error()


def _degree(subsystem: Subsystem, observable: Observable) -> float:
    """The power with which the observable grows when one of its states does, or all of them."""
    own, degree = [k for k in observable.states if k in subsystem.unsigned], 0.0
    for group in [own, *([k] for k in own)]:
        x = np.tile(subsystem.points(count=1), 2)
        # The two points are a factor of 100 apart. An observable that overflows there grows faster than any power.
        x[group] *= [1e8, 1e10]
        near, far = np.max([np.abs(observable.in_regime(x, k)) for k in subsystem.system.regimes], axis=0) + TINY
        own_degree = round(float(np.log(far / near) / np.log(100)), 1) if np.isfinite(far) else LIGHT
        degree = max(degree, own_degree)
    return degree


def _controls(case: Case, part: Part, t: np.ndarray, x: np.ndarray, regimes: np.ndarray) -> list[np.ndarray]:
    """Control variates: the values of L phi, with L the generator, at points that each have a time and a regime.

    Each phi is 1, a logarithm, a state or a product of two states, times the indicator of one regime. Only those are
    used that grow slowly enough to have a fourth moment.
    """
    subsystem = part.subsystem
    # A logarithm is taken only of a state that stays away from zero.
    lasting = [k for k in subsystem.unsigned if k in part.support or subsystem.is_refilled(k)]
    logs = [k for k in lasting if x[k].min() > 0 and not has_root_noise(case, (k,))]
    centre, generator = x.mean(axis=1), subsystem.coefficients.generator
    recurrent = subsystem.coefficients.recurrent
    uses_states = has_moment(subsystem, _FOURTH_MOMENT)
    is_small = len(subsystem.states) * len(recurrent) <= _MOST_FOR_PRODUCTS
    uses_products = uses_states and is_small and has_moment(subsystem, 2 * _FOURTH_MOMENT)

    # By family and by the regime of the indicator. Each regime fills in the points that are in it.
    terms: dict[tuple[int, int], np.ndarray] = {}
    for regime in recurrent:
        here = regimes == regime
        families = [logarithms(subsystem, t[here], x[:, here], regime, logs)]
        if uses_states:
            families.append(first_powers(subsystem, t[here], x[:, here], regime))
        if uses_products:
            families.append(products(subsystem, t[here], x[:, here], regime, centre))
        for number, phi in enumerate(families):
            for indicated in recurrent:
                term = terms.setdefault((number, indicated), np.zeros((len(phi.values), len(t))))
                # phi drifts while the indicator is 1, and the indicator jumps at the rates of the chain.
                term[:, here] = (indicated == regime) * phi.drifts + generator[regime, indicated] * phi.values
    return [row for term in terms.values() for row in term]


def _controlled(case: Case, part: Part, window: Window, values: np.ndarray) -> np.ndarray:
    """Each path's mean of the `values` (time, path) less a sum of control variates, whose long-run mean is zero.

    Where there are no controls, or they would cost too much, it is the plain mean.
    """
    plain = np.asarray(values.mean(axis=0))
    has_marks = any(jump.law for jump in case.system.jumps)  # they would take a quadrature at every point
    if case.system.lags or has_marks or len(part.subsystem.states) > _MOST_CONTROLLED:
        return plain
    paths = values.shape[1]
    stride = 1 if case.period else max(1, len(values) // _FITTED_RECORDS)  # skipping records would favour some phases
    x = window.states[:, ::stride].reshape(len(window.states), -1)
    regimes = np.broadcast_to(window.regimes, window.states.shape[1:])[::stride].ravel()
    terms = _controls(case, part, np.repeat(window.times[::stride], paths), x, regimes)
    controls = np.array([term / term.std() for term in terms if np.isfinite(term).all() and term.std() > _CONSTANT])
    if not len(controls):
        return plain
    return _cross_fitted(values[::stride], controls.reshape(len(controls), -1, paths))


def _cross_fitted(values: np.ndarray, controls: np.ndarray) -> np.ndarray:
    """Each path's mean of the values (time, path) less the best sum of the controls (control, time, path).

    The sum is fitted point by point (Assaraf and Caffarel 1999), on the other half of the paths, so it adds no bias.
    """
    means = np.empty(values.shape[1])
    first = np.arange(len(means)) % 4 < 2  # in pairs, so that each half has even and odd starts
    for fitted in (first, ~first):
        design = controls[:, :, fitted].reshape(len(controls), -1)
        design = design - design.mean(axis=1, keepdims=True)
        weights = np.linalg.lstsq(design @ design.T, design @ values[:, fitted].ravel(), rcond=_COLLINEAR)[0]
        means[~fitted] = values[:, ~fitted].mean(axis=0) - weights @ controls[:, :, ~fitted].mean(axis=1)
    return means
