"""The part of the model that decides an observable's long run, in each place (invariant set) where paths can end up."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np

from epirepro.analysis.stationary.scalar_diffusions import scalar_diffusions
from epirepro.analysis.stationary.subsystem import Subsystem
from epirepro.claims.case import Case
from epirepro.claims.long_run.methods import long_run_of
from epirepro.claims.long_run.places import LongRun, Place
from epirepro.claims.long_run.rare import sustained_states
from epirepro.claims.long_run.trends import require_that_paths_can_tell
from epirepro.claims.sampling.windows import Starts, Windows, windows_of
from epirepro.errors import UndefinedError
from epirepro.model.strains import Support
from epirepro.numerics.estimates import Basis


@dataclass(frozen=True)
class Part:
    """A subsystem, with what is known of the long run in which its states are to be examined."""

    subsystem: Subsystem
    #: The infected states that persist.
    support: Support = ()
    #: Whether the long run may depend on the start, so that only the scenario's own counts.
    own_start: bool = False
    collapses: bool = False
    #: Where it lies, if that is known.
    place: Place | None = None
    #: What it rests on that the paths end up there.
    basis: Basis = "exact"

    def windows(self, case: Case, far: np.ndarray | None = None) -> Windows:
        return windows_of(case, self.subsystem, Starts.OWN if self.own_start else Starts.AROUND_BASE, far)


def parts_of(case: Case, states: Iterable[int]) -> list[Part]:
    """One part for each place; or, where those are not known, one that starts as the scenario does."""
    equilibria, found, states = case.equilibria, long_run_of(case), list(states)
    from_own_start = Subsystem(equilibria, equilibria.scenario.initial, (), states)
    if found.collapses:  # ratios may go on, among the few who are left
        return [Part(from_own_start, own_start=True, collapses=True, basis=found.basis)]
    places = _places_from_the_start(case, found)
    if places and all(place.is_isolated for place in places):
        # A start that lacks a strain has none here, and that it stays so rests on no exponent.
        basis = found.basis if _is_seeded(case) else "exact"
        return [replace(_part_at(case, place, states), basis=basis) for place in places]
    if len(places) == 1 and set(states) <= places[0].zero:
        return [Part(places[0].subsystem(states), basis=found.basis)]
    if not case.system.ancestors(states) & set(equilibria.infected):
        return [_without_infection(case, states)]
    require_that_paths_can_tell(found)
    if found.covers_the_boundary and not found.is_known and _is_seeded(case):
        cause = f"it is not certain where the paths end up, since {found.doubt.cause}. {found.note.rstrip('.')}"
        raise UndefinedError(cause, reason=found.doubt.reason)
    return [Part(from_own_start, own_start=True)]


def _seeded(case: Case) -> Support:
    """The infected states that the scenario's start or an import brings in."""
    present = [k for k in case.model.infected if case.equilibria.scenario.initial[k] > 0]
    return case.equilibria.strains.closure([*present, *case.once(sustained_states)]) if case.model.infected else ()


def _is_seeded(case: Case) -> bool:
    return len(_seeded(case)) == len(case.model.infected)


def _places_from_the_start(case: Case, found: LongRun) -> list[Place]:
    """The places, which are for starts with every strain, if they are known and hold for the scenario's own."""
    if _is_seeded(case):
        return found.places if found.is_known else []
    if not _seeded(case) and found.exponent and all(place.is_isolated for place in found.places):
        return [Place.at(case.equilibria, case.equilibria.disease_free)]
    return []


def _part_at(case: Case, place: Place, states: list[int]) -> Part:
    """The part that decides these states in this place."""
    subsystem = place.subsystem(states)
    return Part(subsystem, place.support, _holds_a_counter(case, subsystem), place=place)


def _without_infection(case: Case, states: list[int]) -> Part:
    """The part for states in which the infection has no say, around an attracting equilibrium or else the start."""
    equilibria = case.equilibria
    for point in equilibria.with_support(()):
        there = Subsystem(equilibria, point.state, (), states)
        if (there.eigenvalues.real < 0).all():
            return Part(there, own_start=_holds_a_counter(case, there))
    subsystem = Subsystem(equilibria, equilibria.scenario.initial, (), states)
    is_held = bool(scalar_diffusions(subsystem)) or (subsystem.eigenvalues.real < 0).all()
    return Part(subsystem, own_start=not is_held or _holds_a_counter(case, subsystem))


def _holds_a_counter(case: Case, subsystem: Subsystem) -> bool:
    """Whether the subsystem has a counter that nothing drains.

    What that has added up depends on the start, if it stops at all.
    """
    uses = case.system.dependence()
    return any(k in case.equilibria.counters and k not in uses[k] for k in subsystem.states)
