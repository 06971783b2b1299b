"""The table of methods for the long run, and the table of those that show a list of places to be complete.

A place is an invariant set at which paths can end up, known by the infected states that survive there.
"""

from dataclasses import replace

import numpy as np

from epirepro.analysis.equilibria import Equilibrium
from epirepro.analysis.stationary.scalar_diffusions import scalar_diffusions
from epirepro.analysis.stationary.subsystem import Subsystem
from epirepro.analysis.stationary.tails import is_tight
from epirepro.claims.case import Case
from epirepro.claims.long_run.attractors import attractors_of, described
from epirepro.claims.long_run.invasion import by_invasion
from epirepro.claims.long_run.limits import Limit
from epirepro.claims.long_run.places import Behaviour, LongRun, Place
from epirepro.claims.long_run.population import (
    HOSTS_MAY_DIE_OUT,
    collapse,
    growing_host,
    may_lose_its_hosts,
    used_up,
    with_zero_population,
)
from epirepro.claims.long_run.rare import has_root_noise, some_strain_has_root_noise
from epirepro.claims.long_run.reach import can_be_made_rare, cannot_breed
from epirepro.claims.long_run.trends import trend_of
from epirepro.errors import UndefinedError
from epirepro.methods import NOT_APPLICABLE, Decline, Feature, Method, dispatch
from epirepro.numerics.estimates import weakest
from epirepro.numerics.probes import defined_part
from epirepro.reasons import Reason

_DETERMINISTIC = Feature.DELAYS | Feature.FORCING


def long_run_of(case: Case) -> LongRun:
    return case.once(_long_run)


def invasion_only(case: Case) -> LongRun:
    """The long run before any method has looked for further attractors, which can take much longer."""
    return with_zero_population(case, case.once(_first_result))


def _first_result(case: Case) -> LongRun:
    """The result of the first method that has one, or else a long run with no places and the reason why."""
    if not case.model.infected:
        return LongRun(doubt=Decline(Reason.NO_METHOD, "no infected states are listed"), covers_the_boundary=False)
    found = dispatch(METHODS, case.features, case)
    return LongRun(doubt=found, covers_the_boundary=False) if isinstance(found, Decline) else found


def _long_run(case: Case) -> LongRun:
    """Take the first method's result, and then try to show that paths can end up nowhere else."""
    found = case.once(_first_result)
    if not found.is_complete and may_lose_its_hosts(case):  # an infection that invades may yet take them with it
        places = [replace(place, is_certain=False) for place in found.places]
        found = replace(found, places=places, doubt=HOSTS_MAY_DIE_OUT if places else found.doubt)
    if found.places and not found.is_complete and all(place.is_isolated for place in found.places):
        completed = dispatch(COMPLETIONS, case.features, case, found)
        if not isinstance(completed, Decline):
            found = completed
        elif all(place.is_certain for place in found.places):
            found = replace(found, doubt=completed)
    return with_zero_population(case, found)


def _infection(case: Case) -> Subsystem:
    """The infected and all that acts on them, around an endemic state if there is one."""
    equilibria = case.equilibria
    base = equilibria.endemic.state if equilibria.endemic else equilibria.scenario.initial
    return Subsystem(equilibria, base, (), equilibria.infected)


def well_posed(case: Case) -> Decline:
    """Decline for good if the noise takes an infected state below zero.

    Noise that is large beside a rare infected state must vanish with it. Otherwise this method has nothing to say.
    """
    equilibria = case.equilibria
    for k in equilibria.infected:
        x = equilibria.region.sample(np.random.default_rng(0), 6, noisy=False)
        x[k] = 0
        noises = [equilibria.coefficients.noise(equilibria.phases(6), x, r) for r in equilibria.coefficients.recurrent]
        group = next(group for group in equilibria.strains.groups if k in group)
        # The noise goes on at zero, and its variance per head grows without limit as the whole strain becomes rare.
        if defined_part(noises)[:, :, k].any() and has_root_noise(case, group):
            name = case.system.states[k]
            cause = f"the noise on {name} does not vanish at {name} = 0, so the outcome rests on the boundary rule"
            return Decline(Reason.BOUNDARY_RULE, cause)
    return NOT_APPLICABLE


def by_feller(case: Case) -> LongRun | Decline:
    """The long run of one infected state that is a diffusion of its own, by its scale and speed densities.

    It is stationary, tends to zero, or tends to either end by chance.
    """
    equilibria = case.equilibria
    if len(equilibria.infected) != 1:
        return NOT_APPLICABLE
    subsystem = _infection(case)
    if (
        len(subsystem.states) > 1 and equilibria.has_wandering_total
    ):  # the others rest only on a line that paths may miss
        return NOT_APPLICABLE
    lines = scalar_diffusions(subsystem)
    # The line's coordinate must be the infected state itself, so that its lower end is no infection.
    if len(lines) != 1 or lines[0].direction[equilibria.infected[0]] != 1 or lines[0].diffusion.low != 0:
        return NOT_APPLICABLE
    low, high = lines[0].diffusion.ends
    endemic = Place(equilibria, subsystem.base, tuple(equilibria.infected), frozenset())
    if lines[0].diffusion.is_ergodic and not low.is_reached:
        note = "By Feller's test the infected have a stationary law and never reach zero."
        return LongRun([replace(endemic, is_isolated=True)], "numerical", note, is_complete=True)
    if not low.attracts or subsystem.is_refilled(equilibria.infected[0]):
        return NOT_APPLICABLE
    gone = Place.at(equilibria, equilibria.disease_free)
    if high.attracts is False or high.returns_paths:
        verb = "reach zero in finite time" if low.is_reached else "tend to zero"
        note = f"By Feller's test the infected {verb} with probability 1."
        return _lingering(case, LongRun([gone], "numerical", note, is_complete=True))
    if high.attracts:
        note = f"By Feller's test the infected tend to 0 or to {high.at:g}, each with a chance."
        return LongRun([gone, endemic], "numerical", note, is_complete=True)
    return NOT_APPLICABLE


def by_feller_with_root_noise(case: Case) -> LongRun | Decline:
    """Where there is no exponent to report, Feller's test comes first, since it needs no further argument."""
    return by_feller(case) if has_root_noise(case, tuple(case.equilibria.infected)) else NOT_APPLICABLE


def by_attractors(case: Case) -> LongRun | Decline:
    """Without noise: wherever the ODE goes from many starts."""
    survey = attractors_of(case).survey
    if survey.unsettled:
        return survey.doubt
    limits = {limit.support: limit for limit in survey.limits}
    ends = [
        described(limit, case.equilibria) if support else "a disease-free state" for support, limit in limits.items()
    ]
    note = f"From {survey.starts} starts the ODE tends to {'; or '.join(ends)}."
    return LongRun([_place_of(case, limit) for limit in limits.values()], "numerical", note, is_complete=True)


def _place_of(case: Case, limit: Limit) -> Place:
    absent = frozenset(case.equilibria.infected) - set(limit.support)
    return Place(case.equilibria, limit.states.mean(axis=1), limit.support, absent)


METHODS: list[Method[[Case], LongRun]] = [
    Method(well_posed, Feature.ANY, needs=Feature.NOISE),
    Method(collapse, Feature.ANY),
    Method(growing_host, Feature.RANDOM | Feature.FORCING),
    Method(by_feller_with_root_noise, Feature.NOISE, needs=Feature.NOISE),
    Method(by_invasion, Feature.ANY),
    Method(by_feller, Feature.NOISE, needs=Feature.NOISE),
    Method(by_attractors, _DETERMINISTIC),
    Method(used_up, Feature.RANDOM | Feature.FORCING),
]


def _absent_somewhere(case: Case, found: LongRun) -> set[int]:
    return {k for place in found.places for k in case.model.infected if k not in place.support}


def _with_more_strains(found: LongRun, support: tuple[int, ...]) -> bool:
    """Whether no place that was found has all the infected states of this support."""
    return not any(set(support) <= set(place.support) for place in found.places)


def _lingering(case: Case, found: LongRun) -> LongRun:
    """The long run with a word on any equilibrium that holds more strains without noise than last with it."""
    others: list[Equilibrium] = [point for point in case.equilibria.every if _with_more_strains(found, point.support)]
    stable = [point for point in others if point.stability == "stable"]
    note = found.note
    if stable and not case.period:
        names = " + ".join(case.system.states[k] for k in stable[0].support)
        level = stable[0].state[case.equilibria.infected].sum()
        note += f" Without noise {names} can rest at {level:.4g}; with it, that level is at most quasi-stationary."
    is_quasi_stationary = bool(stable) and (some_strain_has_root_noise(case) or bool(_infection(case).can_be_absorbed))
    return replace(found, note=note, lingers=bool(others), is_quasi_stationary=is_quasi_stationary)


def nothing_is_absent(case: Case, found: LongRun) -> LongRun | Decline:
    """Call the list of places complete if every strain survives in each of them.

    The list holds each set of strains that no further strain can invade. If only the full set is on it, paths leave
    every smaller one, and no other outcome needs ruling out. Without noise, a place that is not certain is left to the
    next method, which solves the ODE from many starts.
    """
    can_be_surveyed = not case.is_random and not all(place.is_certain for place in found.places)
    return NOT_APPLICABLE if _absent_somewhere(case, found) or can_be_surveyed else replace(found, is_complete=True)


def chance_reaches_rarity(case: Case, found: LongRun) -> LongRun | Decline:
    """Chance can make each absent strain rare from any level, and the paths stay bounded, so in the end it does.

    Paths may follow any course of it (Stroock and Varadhan 1972), and where a strain is rare its exponent rules.
    """
    subsystem, strains = _infection(case), case.equilibria.strains
    if not subsystem.is_random:
        return NOT_APPLICABLE
    for place in found.places:
        absent = set(case.model.infected) - set(place.support)
        for group in (group for group in strains.groups if set(group) <= absent):
            is_only_fed = any(set(strains.feeds[k]) & set(group) for k in absent - set(group))
            if not can_be_made_rare(subsystem, group) and not (is_only_fed and cannot_breed(subsystem, group)):
                return NOT_APPLICABLE
    return _lingering(case, replace(found, is_complete=True)) if is_tight(subsystem) else NOT_APPLICABLE


def feller_looks_at_every_level(case: Case, found: LongRun) -> LongRun | Decline:
    """Complete a local result by Feller's test, which covers every level of a single infected state."""
    whole = by_feller(case)
    if isinstance(whole, Decline) or not all(place.is_certain for place in found.places):
        return NOT_APPLICABLE
    more = [place for place in whole.places if _with_more_strains(found, place.support)]
    return replace(
        found,
        places=[*found.places, *more],
        basis="numerical",
        note=f"{found.note} {whole.note}",
        is_complete=True,
        lingers=whole.lingers,
        is_quasi_stationary=whole.is_quasi_stationary,
    )


def ode_from_many_starts(case: Case, found: LongRun) -> LongRun | Decline:
    """Without noise, the ODE's own attractors are places, and they settle any that the exponents left in doubt."""
    survey = attractors_of(case).survey
    seen, known = {limit.support for limit in survey.limits}, {place.support for place in found.places}
    places = [replace(place, is_certain=True) if place.support in seen else place for place in found.places]
    places = [place for place in places if place.is_certain or survey.unsettled]
    new = {limit.support: limit for limit in survey.limits if limit.support not in known}
    note = found.note
    for limit in new.values():
        starts = "some" if places or len(new) > 1 else f"all of {survey.starts}"
        note += f" But from {starts} starts the ODE tends to {described(limit, case.equilibria)}."
    if not new and not survey.unsettled:
        note += f" From {survey.starts} starts the ODE finds no other attractor."
    return replace(
        found,
        places=[*places, *(_place_of(case, limit) for limit in new.values())],
        basis=weakest([found.basis, "numerical"]),
        note=note,
        is_complete=not survey.unsettled,
        doubt=survey.doubt if survey.unsettled else found.doubt,
    )


def mean_field_has_no_other(case: Case, found: LongRun) -> LongRun | Decline:
    """Call the list complete if the ODE, from many starts, holds no strain that the places lack.

    It serves where no earlier method could show that the noise makes the absent strains rare.
    """
    if not case.is_random:
        return NOT_APPLICABLE
    survey = attractors_of(case).survey
    for limit in survey.limits:
        if _with_more_strains(found, limit.support):
            cause = f"without noise the ODE can stay at {described(limit, case.equilibria)}"
            return Decline(Reason.NO_METHOD, f"{cause}, and it is not known whether the noise can end that")
    if survey.unsettled:
        return survey.doubt
    note = f"{found.note} From {survey.starts} starts the ODE finds no other attractor."
    return replace(found, basis=weakest([found.basis, "numerical"]), note=note, is_complete=True)


def paths_from_many_starts(case: Case, found: LongRun) -> LongRun | Decline:
    """Call a list of one place complete if the absent strains die out on every path, from near and far starts."""
    if len(found.places) != 1 or not found.places[0].is_certain:
        return NOT_APPLICABLE
    trend = trend_of(case, case.total("the absent strains", sorted(_absent_somewhere(case, found))))
    if trend.behaviour is not Behaviour.VANISHES:
        raise UndefinedError("from some starts the paths keep the infection for long", reason=Reason.DEPENDS_ON_START)
    note = f"{found.note} Paths from far starts lose the infection too ({trend.how})."
    return replace(found, basis="simulated", note=note, is_complete=True)


COMPLETIONS: list[Method[[Case, LongRun], LongRun]] = [
    Method(nothing_is_absent, Feature.ANY),
    Method(ode_from_many_starts, _DETERMINISTIC),
    Method(chance_reaches_rarity, Feature.ANY),
    Method(feller_looks_at_every_level, Feature.NOISE, needs=Feature.NOISE),
    Method(mean_field_has_no_other, Feature.NOISE | Feature.JUMPS | _DETERMINISTIC),
    Method(paths_from_many_starts, Feature.ANY),
]
