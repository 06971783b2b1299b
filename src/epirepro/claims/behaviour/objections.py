"""Plain paths of the model may object to a verdict that reasoning gave.

They may only object. Silence proves nothing, so a check is dropped wherever the paths were not run long enough for the
predicted effect to show, where a heavy tail would hide it, or where a long transient is expected.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from epirepro.analysis.stationary.subsystem import Subsystem
from epirepro.analysis.stationary.tails import has_moment, is_tight
from epirepro.claims import conventions
from epirepro.claims.behaviour.means import has_variance
from epirepro.claims.case import Case
from epirepro.claims.long_run.methods import long_run_of
from epirepro.claims.long_run.places import LongRun
from epirepro.claims.outcome import Outcome
from epirepro.claims.sampling.horizon import sampled
from epirepro.claims.sampling.mixing import has_mixed
from epirepro.claims.sampling.sampler import Sampler
from epirepro.claims.sampling.windows import Window, Windows, spread_starts
from epirepro.errors import SimulationError, UndefinedError
from epirepro.model.observable import Observable
from epirepro.numerics.estimates import Estimate
from epirepro.simulation.streams import generator

#: The paths start in four groups, which take turns along the path axis.
_OWN, _FAR, _RARE, _BASE = (slice(k, None, 4) for k in range(4))
_PATHS, _BUDGET_SHARE = 64, 0.04
#: A rare infection starts at this share of the population, from which it can grow far and stay rare.
_RARITY = 1e-30
#: An effect has had time to show after this many relaxation times, and this many times the inverse of its rate.
_RELAXATIONS, _FOLDINGS = 10, 30
#: A rare infection has grown, or died out, once it has changed by these factors.
_GROWN, _FALLEN = 1e3, 1e-10
#: A state is gone below the first share of the population, and stays above the second on `_MOST` of a group's paths.
_GONE, _PRESENT, _MOST = 1e-60, 1e-9, 0.75


@dataclass(frozen=True)
class _Probe:
    """The last window of a few paths, with their starts (state, path), and whether the relaxation was waited for."""

    window: Window
    starts: np.ndarray
    is_relaxed: bool

    def shows(self, rate: float) -> bool:
        """Whether the window is long enough for a change at this rate to be plain."""
        length = self.window.times[-1] - self.window.times[0]
        return self.is_relaxed and math.isfinite(rate) and abs(rate) * length > _FOLDINGS

    def total(self, states: list[int]) -> np.ndarray:
        return np.asarray(self.window.states[states].sum(axis=0))


def _base(case: Case) -> np.ndarray:
    places = long_run_of(case).places
    return places[0].base if places else case.equilibria.scenario.initial


def _probe(case: Case) -> _Probe | None:
    """Run a few plain paths from near the base, the scenario's start, far starts and a rare infection.

    They run until the slowest known rate has had time to show. The result is None if the boundary rule acted.
    """
    found, equilibria = long_run_of(case), case.equilibria
    subsystem = Subsystem(equilibria, _base(case), (), equilibria.moving)
    starts = spread_starts(case, subsystem, generator(case.evidence.seed, case.scenario.name, "objection"), _PATHS)
    starts[:, _BASE] = subsystem.points(_PATHS // 4, 0.05)
    starts[:, _OWN] = case.scenario.initial[:, None]
    if found.exponent:
        starts[:, _RARE] = equilibria.disease_free.state[:, None]
        starts[equilibria.infected, _RARE] = _RARITY * subsystem.region.scale
    rates = [found.exponent.value] if found.exponent else []
    rates += [rate.value for place in found.places for rate in place.rates.values()]
    slowest = min((abs(rate) for rate in rates if rate), default=math.inf)
    relaxation = max(subsystem.relaxation, _disease_free(case).relaxation if found.exponent else 0)
    settled = (case.rest or 0) + _RELAXATIONS * relaxation
    last = None
    for last in Windows(
        case, subsystem, Sampler(case, subsystem, "objection", share=_BUDGET_SHARE), starts, from_zero=True
    ):
        if last.is_late and last.times[0] > settled and (last.times[-1] - last.times[0]) * slowest > _FOLDINGS:
            break
    if last is None or last.clipped:
        return None
    return _Probe(last, starts, last.is_late and last.times[0] > settled)


def _disease_free(case: Case) -> Subsystem:
    """All that acts on the infected, around the disease-free state."""
    equilibria = case.equilibria
    acting = case.system.ancestors(equilibria.infected)
    return Subsystem(equilibria, equilibria.disease_free.state, equilibria.infected, acting)


def to_the_long_run(case: Case) -> str | None:
    """An objection to the sign of the exponent, or to which strains are left."""
    return case.once(_to_the_long_run)


def _to_the_long_run(case: Case) -> str | None:
    """What the paths show against the long run that the methods found, or None.

    A few paths show nothing under hosts whose tail may leave them no variance, or whom only rare chance ends.
    """
    found = long_run_of(case)
    if not found.places or (found.exponent and not math.isfinite(found.exponent.value)):
        return None
    if found.exponent:
        hosts = _disease_free(case)
        if hosts.can_be_absorbed or (is_tight(hosts) and not has_moment(hosts, 2)):
            return None
    probe = case.once(_probe)
    if probe is None:
        return None
    objections = [*_to_the_exponent(case, found, probe), *_to_the_survivors(case, found, probe)]
    return f"{objections[0]} ({probe.window})" if objections else None


def _to_the_exponent(case: Case, found: LongRun, probe: _Probe) -> Iterator[str]:
    """Object if a rare infection did the opposite of what the exponent's sign says, on every path."""
    if not found.exponent or not found.exponent.sign or not probe.shows(found.exponent.value):
        return
    infected = list(case.model.infected)
    ratios = probe.total(infected)[:, _RARE] / probe.starts[infected, _RARE].sum(axis=0)
    if found.exponent.sign < 0 and (ratios[-1] > _GROWN).all():
        yield "a rare infection grew on every path"
    is_kept = all(place.support for place in found.places)
    if found.exponent.sign > 0 and is_kept and (ratios[len(ratios) // 2 :] < _FALLEN).all():
        yield "a rare infection died out on every path"


def _to_the_survivors(case: Case, found: LongRun, probe: _Probe) -> Iterator[str]:
    """Object if a strain that must persist died out on every path, or one that must die out stayed on most."""
    if not found.is_known or not probe.is_relaxed:
        return
    scale, half = case.equilibria.region.scale, len(probe.window.times) // 2
    for k in case.model.infected:
        name, values = case.system.states[k], probe.window.states[k]
        if all(k in place.support for place in found.places) and (values[half:] < _GONE * scale).all():
            yield f"{name} died out on every path"
        rates = [rate.value for place in found.places for rate in place.rates.values()]
        if any(k in place.support for place in found.places) or found.lingers or not rates:
            continue
        late, early = values[half:].max(axis=0), values[:half].max(axis=0)
        stays = (late > early / 2) & (late > _PRESENT * scale)
        if probe.shows(max(rates)) and max(stays[_OWN].mean(), stays[_FAR].mean()) >= _MOST:
            yield f"{name} stayed near {np.median(values[half:, stays]):.3g} on most paths from some starts"


def to_a_mean(observable: Observable, case: Case, outcome: Outcome) -> str | None:
    """What plain paths from the scenario's start show against a reasoned long-run mean, or None.

    They have a say only if there is one place, they have relaxed and mixed, and the observable has a variance.
    """
    found, mean = long_run_of(case), outcome.computed
    if found.lingers or len(found.places) > 1 or mean is None or outcome.basis == "simulated":
        return None
    probe = case.once(_probe)
    if probe is None or not probe.is_relaxed:
        return None
    subsystem = Subsystem(case.equilibria, _base(case), (), observable.states)
    if case.is_random and (subsystem.other_attractors or not has_variance(subsystem, observable)):
        return None
    values = observable(probe.window.states, probe.window.times[:, None], probe.window.regimes)
    values = np.broadcast_to(values, probe.window.states.shape[1:])[:, _OWN]
    # A positive quantity whose mean is zero may still be dying out in any window.
    if not np.isfinite(values).all() or (mean == 0 and values.min() >= 0) or not has_mixed(values):
        return None
    seen = Estimate.mean_of(values.mean(axis=0))
    return f"their mean is {seen} ({probe.window})" if _is_off(seen, mean, np.abs(values).mean()) else None


def to_an_expectation(observable: Observable, times: tuple[float, float], case: Case, outcome: Outcome) -> str | None:
    """An objection to an expected value at a stated time or over a stated stretch."""
    mean = outcome.computed
    if mean is None or outcome.basis == "simulated":
        return None
    try:
        seen = next(sampled(case, observable, *times, share=_BUDGET_SHARE / 10))  # one short run is enough
    except (UndefinedError, SimulationError):  # the paths have nothing to say
        return None
    return f"the paths' mean is {seen} ({seen.how})" if _is_off(seen, mean, seen.scale) else None


def _is_off(seen: Estimate, mean: float, size: float) -> bool:
    """Whether what the paths show is off the mean by more than their error and a share of its size."""
    slack = conventions.OBJECTION_ERRORS * seen.standard_error + conventions.OBJECTION_SHARE * max(size, abs(mean))
    return abs(seen.value - mean) > slack
