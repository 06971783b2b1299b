"""What is known of a scenario's long run. Whatever no method has shown is unknown.

A place is an invariant set at which paths can end up, such as the disease-free state or that of one strain alone.
"""

from dataclasses import dataclass, field
from enum import Enum, auto
from functools import cached_property

import numpy as np

from epirepro.analysis.equilibria import Equilibria, Equilibrium
from epirepro.analysis.stationary.subsystem import Subsystem
from epirepro.analysis.stationary.tails import is_tight
from epirepro.exponents.invasions import Rates
from epirepro.exponents.linearisation import zero_states
from epirepro.methods import NOT_APPLICABLE, Decline
from epirepro.model.algebra import vanishes
from epirepro.model.observable import Observable
from epirepro.model.strains import Support
from epirepro.numerics.estimates import Basis, Estimate
from epirepro.numerics.probes import PROBE_POINTS


class Behaviour(Enum):
    UNKNOWN = auto()
    VANISHES = auto()
    #: It does not die out, and nothing more is known.
    PERSISTS = auto()
    #: It stays away from zero and from infinity, so its time averages tend to stationary or to periodic laws.
    STATIONARY = auto()
    PERIODIC = auto()
    UNBOUNDED = auto()
    #: It comes to rest at a level that differs from path to path.
    STOPS = auto()

    @property
    def survives(self) -> bool:
        return self not in (Behaviour.UNKNOWN, Behaviour.VANISHES)

    @property
    def is_stationary_or_periodic(self) -> bool:
        return self in (Behaviour.STATIONARY, Behaviour.PERIODIC)


@dataclass(frozen=True, eq=False)
class Place:
    """Where paths can end up: with the infected states in `support` left, and the states in `zero` tending to zero."""

    equilibria: Equilibria
    #: A state of the model there.
    base: np.ndarray
    support: Support
    zero: frozenset[int]
    #: The exponent of each block of absent infected states, where it has one.
    rates: Rates = field(default_factory=dict)
    #: False if it may be that no path ends up there.
    is_certain: bool = True
    #: Whether the paths there forget their start and stay around the base, as they do not in a closed epidemic.
    is_isolated: bool = False

    @classmethod
    def at(cls, equilibria: Equilibria, point: Equilibrium, rates: Rates | None = None) -> "Place":
        """The place around an isolated equilibrium. Its empty states stay so, unless something fills them."""
        zero = zero_states(equilibria, point) - set(equilibria.counters)
        return cls(equilibria, point.state, point.support, zero, rates or {}, is_isolated=True)

    def subsystem(self, states: list[int]) -> Subsystem:
        base = np.where(np.isin(np.arange(len(self.base)), list(self.zero)), 0, self.base)
        return Subsystem(self.equilibria, base, self.zero, states)

    def survival_of(self, subject: Observable) -> Behaviour:
        """Whether the subject vanishes or persists there, or that is unknown."""
        if subject.is_total(self.equilibria.model.system.signed):
            if set(subject.states) <= self.zero:
                return Behaviour.VANISHES
            if set(subject.states) & set(self.support):
                return Behaviour.PERSISTS
            persists = any(self._behaviour(k).survives for k in subject.states)
            return Behaviour.PERSISTS if persists else Behaviour.UNKNOWN
        found = self.behaviour_of(subject)
        return Behaviour.PERSISTS if found.survives else found

    def behaviour_of(self, subject: Observable) -> Behaviour:
        """The subject's long run here, from that of its states.

        A function of stationary or periodic states is such itself. It is known to last if it is positive at every point
        tried, and to vanish if it is zero wherever the paths can be. Of other functions only totals are known.
        """
        found = {self._behaviour(k) for k in subject.states} - {Behaviour.VANISHES}
        if all(behaviour.is_stationary_or_periodic for behaviour in found) and not subject.depends_on_time:
            subsystem = self.subsystem(subject.states)
            x = subsystem.points(PROBE_POINTS)
            values = np.array([subject.in_regime(x, regime) for regime in self.equilibria.coefficients.recurrent])
            if not np.isfinite(values).all():
                return Behaviour.UNKNOWN
            if not values.any():  # paths that move may reach further than the points, as into max(I - 3, 0)
                is_zero = subsystem.is_at_equilibrium or self._is_identically_zero(subject)
                return Behaviour.VANISHES if is_zero else Behaviour.UNKNOWN
            if not (values > 0).all(axis=1).any():  # such as a difference, or a step, which may be 0 where paths go
                return Behaviour.UNKNOWN
            return Behaviour.PERIODIC if Behaviour.PERIODIC in found else Behaviour.STATIONARY
        if not subject.is_total(self.equilibria.model.system.signed):
            return Behaviour.UNKNOWN
        if Behaviour.UNBOUNDED in found:
            return Behaviour.UNBOUNDED
        return Behaviour.PERSISTS if any(behaviour.survives for behaviour in found) else Behaviour.UNKNOWN

    def _is_identically_zero(self, subject: Observable) -> bool:
        """Whether the subject is zero in every regime of the long run, once the vanishing states are."""
        system = self.equilibria.model.system
        left = subject.expression.xreplace(system.zeros(self.zero))
        return all(vanishes(system.in_regime(left, regime)) for regime in self.equilibria.coefficients.recurrent)

    def is_stationary_or_periodic(self, states: list[int]) -> bool:
        """Whether each of these states is known to have a stationary or periodic law there."""
        return all(self._behaviour(k).is_stationary_or_periodic for k in states)

    @cached_property
    def _behaviours(self) -> dict[int, Behaviour]:
        return dict.fromkeys(self.zero, Behaviour.VANISHES)

    def _behaviour(self, state: int) -> Behaviour:
        """The state's long run here. If its equations show nothing, a state of the support at least persists."""
        if state not in self._behaviours:
            least = Behaviour.PERSISTS if state in self.support else Behaviour.UNKNOWN
            self._behaviours[state] = (self._from_the_equations(state) if self.is_isolated else None) or least
        return self._behaviours[state]

    def _from_the_equations(self, state: int) -> Behaviour | None:
        """What the state's equations alone show, or None.

        A counter that settled states always feed is unbounded. A bounded state that is fed is settled.
        """
        subsystem = self.subsystem([state])
        if state in self.equilibria.counters and not subsystem.system.diffusion[state]:
            feeders = [k for k in subsystem.states if k != state]
            gains = all(
                (subsystem.drift(subsystem.points(PROBE_POINTS), when)[subsystem.states.index(state)] > 0).all()
                for when in subsystem.times_and_regimes
            )
            return Behaviour.UNBOUNDED if gains and self.is_stationary_or_periodic(feeders) else None
        if not self._is_bounded(subsystem) or state not in fed_states(subsystem, self.support):
            return None
        return Behaviour.PERIODIC if subsystem.period else Behaviour.STATIONARY

    @staticmethod
    def _is_bounded(subsystem: Subsystem) -> bool:
        """Whether the subsystem rests, or is held by a Lyapunov function with no direction in which it wanders."""
        rests = not subsystem.is_random and subsystem.is_at_equilibrium and not subsystem.period
        return rests or (is_tight(subsystem) and not subsystem.has_neutral_noise)


def fed_states(subsystem: Subsystem, persisting: Support, at_rest: bool = True) -> set[int]:
    """The states of a bounded subsystem that cannot die out: the `persisting`, and all that they or an inflow feed.

    A state that only breeds, as a logistic host does, may be ended by the noise. Without noise, a base
    that is `at_rest` shows that it is not.
    """
    found = {*persisting, *subsystem.signed} & set(subsystem.states)
    if at_rest and not subsystem.is_random and not subsystem.period:
        found |= {k for k in subsystem.states if subsystem.base[k] > 0}
    return subsystem.fed_from(found)


@dataclass(frozen=True)
class LongRun:
    places: list[Place] = field(default_factory=list)
    basis: Basis = "exact"
    #: What was found, in whole sentences.
    note: str = ""
    #: At the disease-free state.
    exponent: Estimate | None = None
    #: Whether no other set of strains can be left. Only a method that looked beyond single points may say so.
    is_complete: bool = False
    #: Why there are no places, or the list is not complete, or a place is not certain.
    doubt: Decline = NOT_APPLICABLE
    #: Whether the whole population tends to zero.
    collapses: bool = False
    #: Whether paths may stay long with more strains, since the ODE has such an equilibrium and chance alone ends it.
    lingers: bool = False
    #: Whether that equilibrium is stable, and the noise ends it only by taking the last few infected or hosts to zero.
    is_quasi_stationary: bool = False
    #: Whether each place on the boundary, where some strain is lost, is listed. It is False if no method had a result.
    covers_the_boundary: bool = True

    @property
    def is_known(self) -> bool:
        return self.is_complete and bool(self.places) and all(place.is_certain for place in self.places)
