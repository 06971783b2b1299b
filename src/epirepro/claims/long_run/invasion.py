"""The places that no absent strain can invade, from the exponents."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from epirepro.analysis.stationary.populations import dispensable_host
from epirepro.claims.case import Case
from epirepro.claims.long_run.places import LongRun, Place
from epirepro.claims.long_run.rare import doomed_states, imported_states, sources_last, sustained_states
from epirepro.exponents.invasions import Community, Invasions
from epirepro.methods import Decline
from epirepro.model.strains import Support
from epirepro.numerics.estimates import Estimate, largest, weakest
from epirepro.numerics.graph import components
from epirepro.reasons import Reason
from epirepro.text.lists import abridged

_MEANING = {1: ", so a rare infection grows", -1: ", so a rare infection declines", 0: ""}
_IN_DOUBT = Decline(Reason.NEAR_THRESHOLD, "an exponent is too close to zero for its sign to be known")
#: Hofbauer's weights must be positive, which a linear program can ask only as a lower bound.
_LEAST_WEIGHT = 1e-3


def by_invasion(case: Case) -> LongRun | Decline:
    """The places that no absent strain can invade, with the exponents that show it.

    An exponent speaks of rare strains only, so the list is not yet complete. The method declines where no disease-free
    process lasts.
    """
    equilibria, sustained = case.equilibria, case.once(sustained_states)
    if equilibria.has_wandering_total:
        return Decline(Reason.NO_METHOD, "chance moves a total that nothing restores, so no exponent holds for long")
    if sustained and not sources_last(case, sustained):
        return Decline(Reason.NO_METHOD, "infection arises where there is none, from a source that may run out")
    if not sustained and not equilibria.disease_free_is_unique:
        return Decline(Reason.NO_METHOD, "the population has no size to return to, so no exponent holds for long")
    doomed = doomed_states(case, sustained)
    invasions = case.invasions(sustained=sustained, doomed=doomed)
    if any(community.resists is None and _is_simulated(community) for community in invasions.communities):
        invasions = case.invasions(harder=True, sustained=sustained, doomed=doomed)
    communities = [*invasions.communities, *_at_other_rests(case, invasions)]
    places = [
        replace(_place_of(case, community), is_certain=community.is_certain and bool(community.resists))
        for community in communities
        if community.resists is not False
    ]
    if (host := _host_that_may_be_lost(case, places)) is not None:
        cause = f"{case.system.states[host]} may die out while the infection goes on in other hosts"
        return Decline(Reason.NO_METHOD, f"{cause}, so the exponents do not tell which infected states last")
    lowest = communities[0]
    exponent = largest(lowest.rates.values()) if lowest.rates and not sustained else None
    sentences = [*_on_rare_strains(case, sustained, doomed), *_on_rates(case, exponent, communities)]
    bases = [rate.basis for community in communities for rate in community.rates.values()]
    basis = weakest([*bases, "numerical"] if doomed else bases)
    found = LongRun(places, basis, " ".join(sentences), exponent, doubt=_IN_DOUBT)
    return _with_ring(case, found, invasions.communities)


def _host_that_may_be_lost(case: Case, places: list[Place]) -> int | None:
    """A host that may die out in one of these places while the infection goes on, or None.

    An exponent shows that a strain's total lasts. Each of its states does only if the strain needs all its hosts.
    """
    for place in places:
        host = dispensable_host(place.subsystem(list(place.support)), place.support) if len(place.support) > 1 else None
        if host is not None:
            return host
    return None


def _place_of(case: Case, community: Community) -> Place:
    return Place.at(case.equilibria, community.resident, community.rates)


def _named(case: Case, states: Support) -> str:
    return abridged([case.system.states[k] for k in states], 4, " + ")


def _on_rates(case: Case, exponent: Estimate | None, communities: list[Community]) -> Iterator[str]:
    """The note's sentences on the exponent at each disease-free state, and on each strain's rates of invasion."""
    if exponent:
        which = "largest of the strains' Lyapunov exponents" if len(communities[0].rates) > 1 else "Lyapunov exponent"
        yield f"The {which} is {exponent} ({exponent.how}){_MEANING[exponent.sign]}."
    for community in communities[1:]:
        if community.rates and not community.resident.support:
            state, rate = community.resident.state, largest(community.rates.values())
            levels = abridged([f"{case.system.states[k]} = {state[k]:.4g}" for k in case.equilibria.uninfected], 4)
            yield f"But the hosts can also rest at {levels}. There it is {rate}{_MEANING[rate.sign]}."
    for community in filter(lambda community: community.resident.support, communities):
        for members, rate in community.rates.items():
            strain, others = _named(case, members), _named(case, community.resident.support)
            verb = {1: "grows", -1: "declines"}.get(rate.sign, "neither clearly grows nor declines")
            yield f"Where {others} persists, a rare {strain} {verb}: its rate of invasion is {rate}."


def _on_rare_strains(case: Case, sustained: Support, doomed: Support) -> list[str]:
    """The note's sentences on strains that cannot die out, and on those that square-root noise ends."""
    sentences = []
    if imported := imported_states(case):
        sentences.append(f"Infection is imported: {_named(case, imported)} arises where there is none.")
    elif sustained:
        sentences.append(f"The rarer {_named(case, sustained)} is, the faster it grows per head, without limit.")
    if doomed:
        sentences.append(f"The noise on {_named(case, doomed)} is like a square root, which lets it reach zero.")
    return sentences


def _is_simulated(community: Community) -> bool:
    return any(rate.basis == "simulated" for rate in community.rates.values())


def _at_other_rests(case: Case, invasions: Invasions) -> list[Community]:
    """The hosts may rest at other disease-free states too: one from which nothing moves them, or one that lacks a host.

    A host that is missing, such as a vector with an Allee effect, stays so whatever the noise does to the others.
    """
    lowest = invasions.communities[0]
    if lowest.resident.support:
        return []
    acting = sorted(case.system.ancestors(case.equilibria.infected))
    hosts, found = _place_of(case, lowest).subsystem(acting), []
    for state in hosts.other_attractors:
        point = replace(lowest.resident, state=state)
        is_empty = not state[hosts.unsigned].any()  # which `with_zero_population` looks after
        there = Place.at(case.equilibria, point).subsystem(acting)
        lacks_a_host = bool(there.zero & set(hosts.states))
        if not is_empty and (there.is_at_equilibrium or lacks_a_host):
            found.append(Community(point, invasions.rates_at(point)))
    return found


def _with_ring(case: Case, found: LongRun, communities: list[Community]) -> LongRun:
    """The long run with any ring of strains that replace each other, which may draw paths although all are invaded.

    The ring repels if some positive weights make the weighted rates of invasion positive at each of its communities,
    and attracts if some make them negative (Hofbauer's criterion).
    """
    arrows = {k: [j for j, new in enumerate(communities) if _replaces(new, old)] for k, old in enumerate(communities)}
    ring = [communities[k] for group in components(arrows) if len(group) > 1 for k in group]
    if not ring:
        return found
    repels, attracts = _has_weights(ring, 1), _has_weights(ring, -1)
    if repels and not attracts:
        return found
    is_certain = attracts and not repels
    verb = "attracts" if is_certain else "may attract"
    ends = [replace(_place_of(case, community), is_certain=is_certain, is_isolated=False) for community in ring]
    return replace(
        found,
        places=[*ends, *(replace(place, is_certain=False) for place in found.places)],
        note=f"{found.note} The strains replace each other in a ring, which {verb} paths.",
        doubt=Decline(Reason.NO_METHOD, "no method follows paths along such a ring"),
    )


def _replaces(new: Community, old: Community) -> bool:
    """Whether the strains that only the new community has invade the old one, and those that it lacks cannot return."""
    here, there = set(old.resident.support), set(new.resident.support)
    invades = all(rate.value > 0 for members, rate in old.rates.items() if set(members) <= there - here)
    holds = all(rate.sign < 0 for members, rate in new.rates.items() if set(members) <= here - there)
    return bool(there - here) and invades and holds


def _has_weights(ring: list[Community], sign: int) -> bool:
    """Whether some positive weights give the weighted rates of invasion this sign at every community of the ring."""
    from scipy.optimize import linprog  # slow to import, and few claims need it

    strains = sorted({members for community in ring for members in community.rates})
    rates = np.array([[own.rates[s].value if s in own.rates else 0.0 for s in strains] for own in ring])
    program = linprog(np.ones(len(strains)), -sign * rates, np.full(len(ring), -1.0), bounds=(_LEAST_WEIGHT, None))
    return bool(program.status == 0)
