"""The long-run growth rate ln X(t)/t of an observable."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from epirepro.analysis.equilibria import Equilibrium
from epirepro.analysis.stationary.subsystem import Subsystem
from epirepro.claims.case import Case
from epirepro.claims.long_run.methods import long_run_of
from epirepro.claims.long_run.places import Behaviour, Place
from epirepro.claims.long_run.population import drift_is_homogeneous, inflows_are_homogeneous
from epirepro.claims.long_run.rare import doomed_states, sustained_states
from epirepro.claims.long_run.trends import require_that_paths_can_tell
from epirepro.claims.sampling.windows import Starts, Window, windows_of
from epirepro.errors import UndefinedError
from epirepro.exponents.invasions import exponent_of
from epirepro.exponents.linearisation import linearisations
from epirepro.model.algebra import is_affine
from epirepro.model.observable import Observable
from epirepro.numerics.estimates import STAGES, Estimate, extrapolated, largest, weakest
from epirepro.numerics.graph import reachable
from epirepro.numerics.probes import PHASES, finite_part
from epirepro.numerics.tolerances import FLOOR, SEED
from epirepro.reasons import Reason

#: A slope is measured only over at least this many records.
_FEWEST_RECORDS = 20
#: It is measured after this many relaxation times.
_RELAXATIONS = 5
#: A population that collapses is started at this share of its size, past any plateau. That would hide an inflow such
#: as beta*S*I for long, so with one the paths start as they are, and must first fall to the second share.
_SCARCE_START, _PAST_THE_PLATEAU = 1e-30, 1e-3
#: An expression's rate is read after the fastest of its states has changed by e to this power.
_FOLDINGS = 100


def growth_rates(case: Case, subject: Observable) -> Iterator[Estimate]:
    """The growth rate of the subject: one if the mathematics gives it, and otherwise ever better estimates.

    It is 0 for a settled subject, an exponent for one that vanishes or is linear, and else a slope measured on paths.
    """
    found, scale = long_run_of(case), _rate_scale(case)
    places = [place for place in found.places if place.is_isolated]
    is_one = found.is_complete and len(found.places) == len(places) == 1 and not subject.depends_on_time
    if is_one and places[0].is_certain and places[0].behaviour_of(subject).is_stationary_or_periodic:
        yield Estimate(0.0, basis=found.basis, how="it persists, and does not drift off", scale=scale)
        return
    place = places[0] if is_one else None
    if place and _is_linear(case, place):
        # They change at the disease-free exponent at every level, whatever its sign.
        place = Place.at(case.equilibria, case.equilibria.disease_free)
    if place and place.behaviour_of(subject) is Behaviour.VANISHES:
        for harder in (False, True):
            yield replace(_rate_at(case, place, subject, harder), scale=scale)
        return
    if len(found.places) > 1 and case.is_random:
        raise UndefinedError("the rate depends on where the paths end up", reason=Reason.DEPENDS_ON_START)
    require_that_paths_can_tell(found)
    must_shrink = found.collapses and not drift_is_homogeneous(case)  # the population may keep a plateau for long
    if found.collapses and inflows_are_homogeneous(case, case.system.ancestors(subject.states)):
        scarce = {
            case.system.states[k]: (case.scenario.initial[k] or 1.0) * _SCARCE_START for k in case.equilibria.people
        }
        case, must_shrink = case.with_values(scarce), False
    for slope in _slopes(case, subject, must_shrink):
        # A sampled slope is held to a tenth of the rates' size.
        yield replace(slope, scale=0.1 * scale)


def _rate_scale(case: Case) -> float:
    """The size of the rates, beside which an exponent and its bound are equal to rounding."""
    jacobian = case.equilibria.jacobian(case.equilibria.scenario.initial)
    return float(np.abs(finite_part(np.diag(jacobian))).max())


def _is_linear(case: Case, place: Place) -> bool:
    """Whether the infected follow their linearised equations at any level, so that they grow at the exponent."""
    system, infected = case.system, set(case.model.infected)
    symbols = [symbol for symbol, k in system.positions.items() if k in infected]
    others = system.ancestors(infected) - infected
    return (
        bool(place.support)
        and not case.once(sustained_states)
        and not system.ancestors(others) & infected
        and all(is_affine(term, symbols) for k in infected for term in system.terms(k))
    )


def _rate_at(case: Case, place: Place, subject: Observable, harder: bool) -> Estimate:
    """The rate of a subject that vanishes in this place.

    Each vanishing state changes as the slowest of the blocks that feed it, its own included. With `harder`, simulated
    exponents take more paths.
    """
    doomed = set(doomed_states(case, case.once(sustained_states)))
    vanishing = sorted(set(subject.states) & place.zero)
    sources = _sources(case, place)
    needed, found = reachable(sources, vanishing), dict[int, Estimate]()
    resident = Equilibrium(place.base, np.zeros(0), place.support)
    for linear in linearisations(case.equilibria, resident, sorted(place.zero - doomed)):
        members = linear.block.members
        if set(members) & needed:
            labels = (case.evidence.seed, case.scenario.name, "growth rate", members, harder)
            known = None if harder else place.rates.get(members)
            found |= dict.fromkeys(members, known or exponent_of(linear, case.effort(harder), labels))
    found |= dict.fromkeys(doomed, Estimate.numerical(-math.inf, "it reaches zero in finite time"))
    rates = {k: largest(found[j] for j in reachable(sources, [k])) for k in vanishing}
    how = "the slowest decline among the states that feed it, its own included"
    top = largest(rates.values())
    if subject.is_total(case.system.signed):
        return replace(top, how=how if math.isfinite(top.value) else top.how)
    return _along_rates(place, subject, rates, replace(top, how=how))


def _along_rates(place: Place, subject: Observable, rates: dict[int, Estimate], slowest: Estimate) -> Estimate:
    """The rate of an expression whose vanishing states fall at these `rates`. A sum falls as its `slowest` term.

    It is the slope of the expression's logarithm, with each such state put on its own exponential, and so far on that
    the slowest term rules.
    """
    values = [rate.value for rate in rates.values()]
    if not all(math.isfinite(value) and value for value in values):
        raise UndefinedError(f"a state in '{subject.text}' has no exponential rate", reason=Reason.NO_METHOD)
    times = np.array([_FOLDINGS, _FOLDINGS + 1]) / max(map(abs, values))
    # The states are scaled unequally, so that no two terms cancel.
    start = np.where(place.base != 0, place.base, 1.0) * np.linspace(0.6, 0.9, len(place.base))
    x = np.tile(start[:, None], 2)
    for k, rate in rates.items():
        x[k] *= np.exp(rate.value * times)
    slope = float(np.diff(np.log(np.abs(subject.finite(x))))[0] / np.diff(times)[0])

    # A sum of terms with close rates has not yet reached the slowest, but lies between them.
    gaps = [abs(a - b) for a in values for b in values if a != b]
    if gaps and subject.expression.is_Add and min(abs(value - slope) for value in values) < min(gaps):
        return slowest
    # Each state may enter with a power of up to slope / rate, and the errors of all may add up.
    error = len(rates) * max(rate.standard_error * max(abs(slope / rate.value), 1) for rate in rates.values())
    basis = weakest(rate.basis for rate in rates.values())
    return Estimate(slope, error, basis=basis, how="from its states' exponents")


def _sources(case: Case, place: Place) -> dict[int, list[int]]:
    """The sources of each vanishing state: itself, and those that feed it when they alone are not zero."""
    coefficients, zero = case.equilibria.coefficients, sorted(place.zero)
    x = np.tile(place.subsystem(list(range(len(place.base)))).points(count=1), len(zero))
    x[zero] = SEED * case.equilibria.region.scale * np.eye(len(zero))
    is_fed = np.eye(len(zero), dtype=bool)
    for regime in coefficients.recurrent:
        for t in case.equilibria.phases(PHASES if case.period else 1):
            # The past differs from the present, so that their terms cannot cancel.
            is_fed |= coefficients.flow(t, x, regime, 2 * x)[zero] != 0
            is_fed |= coefficients.shocks(t, x, regime, 2 * x)[:, zero].any(axis=2).T
    return {k: [j for j, fed in zip(zero, row, strict=True) if fed] for k, row in zip(zero, is_fed, strict=True)}


def _has_relaxed(subsystem: Subsystem, window: Window) -> bool:
    """Whether the slowest process is over, as seen from the start and from where some paths now are.

    A slow one, such as the return of the susceptible, bends the logarithm too little for one window to show it.
    """
    places = (Subsystem(subsystem.equilibria, x, subsystem.zero, subsystem.states) for x in window.states[:, 0, :5].T)
    relaxation = max(subsystem.relaxation, float(np.median([place.relaxation for place in places])))
    return window.is_late and window.times[0] > _RELAXATIONS * relaxation


def _has_shrunk(case: Case, window: Window) -> bool:
    """Whether nine paths in ten begin the window with a small share of the population that they started with."""
    sizes = window.states[case.equilibria.people, 0].sum(axis=0)
    return bool(np.quantile(sizes, 0.9) < _PAST_THE_PLATEAU * case.scenario.initial[case.equilibria.people].sum())


def _slopes(case: Case, subject: Observable, must_shrink: bool) -> Iterator[Estimate]:
    """The slope of the logarithm on independent paths. A change between the halves of a window counts as an error."""
    subsystem = Subsystem(case.equilibria, case.scenario.initial, (), subject.states)
    run, looks = windows_of(case, subsystem, Starts.OWN), 0
    for window in run:
        values = np.abs(window.values(subject))
        # The records count up to the first at which some path has fallen to the floor.
        usable = int(np.argmin(np.append((values > FLOOR).all(axis=1), False)))
        is_on_a_plateau = must_shrink and not _has_shrunk(case, window)
        if usable > _FEWEST_RECORDS and looks < STAGES and not is_on_a_plateau and _has_relaxed(subsystem, window):
            marks = [0, usable // 2, usable - 1]
            early, late = np.diff(np.log(values[marks]), axis=0) / np.diff(window.times[marks])[:, None]
            change, rate = Estimate.mean_of(late - early), extrapolated((early + late) / 2, run.sampler.order)
            error = rate.standard_error + max(abs(change.value) - 2 * change.standard_error, 0)
            looks += 1
            yield replace(rate, standard_error=error, how=f"the slope of its logarithm; {window}")
        if usable < len(values):
            break
    if not looks:
        cause = f"the paths could not be followed far enough past their transient to measure how {subject.text} grows"
        raise UndefinedError(cause, reason=Reason.NOT_SETTLED)
