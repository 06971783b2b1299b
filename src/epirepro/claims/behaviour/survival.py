"""Whether something dies out or persists."""

import math
from collections.abc import Sequence
from dataclasses import replace

from epirepro.claims.behaviour.growth import growth_rates
from epirepro.claims.case import Case
from epirepro.claims.long_run.attractors import attractors_of, described
from epirepro.claims.long_run.methods import invasion_only, long_run_of
from epirepro.claims.long_run.places import Behaviour, LongRun, Place
from epirepro.claims.long_run.trends import trend_in_place_of
from epirepro.claims.outcome import Outcome, combined, decided, together, weakest_basis
from epirepro.claims.target import Target
from epirepro.errors import UndefinedError
from epirepro.methods import Decline
from epirepro.model.observable import Observable
from epirepro.paper.schema.claims.base import Verdict
from epirepro.reasons import Reason


def _outcome(verdict: Verdict, found: LongRun, conclusion: str = "", reason: Reason | None = None) -> Outcome:
    """The outcome that rests on the long run, with the exponent as its value."""
    note = f"{found.note} {conclusion}".strip()
    outcome = Outcome(verdict, note, basis=found.basis, reason=reason or found.doubt.reason)
    if verdict == "inconclusive" and not reason:
        outcome = Outcome.declined(found.doubt, found.basis, note)
    if found.exponent is None:
        return outcome
    shown = Outcome.of(verdict, outcome.note, found.exponent, "Lyapunov exponent", outcome.reason)
    return replace(shown, basis=found.basis)


def _by_paths(case: Case, subject: Observable, is_said_to_survive: bool) -> Outcome:
    """Decide by the subject's trend along the paths, where the long run does not say whether it survives."""
    found = long_run_of(case)
    try:
        trend = trend_in_place_of(found, case, subject)
    except UndefinedError as error:
        return Outcome.declined(Decline.of(error), "simulated", found.note)
    verdict = decided(trend.behaviour.survives == is_said_to_survive, True)
    return Outcome(verdict, f"{found.note} {trend.note}".lstrip(), basis="simulated")


def extinction(case: Case, bound: float | None = None, subject: Observable | None = None) -> Outcome:
    """Whether the subject, by default the infected, tends to zero from every start, at least as fast as `bound`."""
    subject = subject or case.infected
    outcome = _dying_out(case, subject)
    if bound is None or outcome.verdict == "contradicted":
        return outcome
    try:
        speed = Target(-math.inf, bound).decide(growth_rates(case, subject), f"growth rate of {subject.text}")
    except UndefinedError as error:
        speed = Outcome.declined(Decline.of(error), "simulated")
    return replace(
        outcome if outcome.computed is not None and subject is case.infected else speed,
        verdict=combined([outcome.verdict, speed.verdict]),
        note=f"{outcome.note} {speed.note}",
        basis=weakest_basis([outcome, speed]),
        reason=outcome.reason or speed.reason,
        margin=speed.margin,
    )


def _dying_out(case: Case, subject: Observable) -> Outcome:
    """Whether the subject vanishes in every place where paths can end up. If one does not tell, the paths must."""
    found = long_run_of(case)
    behaviours = [place.survival_of(subject) for place in found.places]
    lasting = [place for place, own in zip(found.places, behaviours, strict=True) if own.survives]
    is_unknown = Behaviour.UNKNOWN in behaviours and not any(place.is_certain for place in lasting)
    if not found.covers_the_boundary or is_unknown:
        return _by_paths(case, subject, is_said_to_survive=False)
    if len(lasting) == len(found.places) or any(place.is_certain for place in lasting):
        name = "the infection" if subject is case.infected else subject.text
        return _outcome("contradicted", found, f"So {name} does not die out.")
    outcome = _outcome(decided(found.is_complete and not lasting, False), found)
    rates = [
        rate for place in found.places for members, rate in place.rates.items() if set(members) & set(subject.states)
    ]
    return replace(outcome, margin=max((rate.value / rate.scale for rate in rates if rate.scale), default=None))


def persistence(case: Case, subjects: Sequence[Observable]) -> Outcome:
    """Whether each subject stays away from zero, from every start."""
    outcomes = []
    for subject in subjects:
        outcomes.append(_persistence_of(case, subject))
        if outcomes[-1].verdict == "contradicted":
            break
    return together(outcomes)


def _is_zero_at_a_stable_equilibrium(case: Case, subject: Observable) -> bool:
    if len(case.equilibria.strains.groups) == 1:  # the disease-free states have been looked at
        return False
    return any(point.stability == "stable" and not subject(point.state) > 0 for point in case.equilibria.every)


def _is_lost_from_own_start(case: Case, found: LongRun, subject: Observable) -> bool:
    """Whether, without noise, the scenario's own start leads to a place without the subject.

    That spares a survey of all other starts.
    """
    is_lost = any(place.is_certain and place.survival_of(subject) is Behaviour.VANISHES for place in found.places)
    own = attractors_of(case).own if is_lost and not case.is_random else None
    return own is not None and not subject(own.states).any()


def _persistence_of(case: Case, subject: Observable) -> Outcome:
    """Whether one subject persists.

    The invasions alone find every place that lacks a strain, so the slower search for other attractors is made only if
    they leave a doubt, or the ODE has a stable equilibrium without the subject.
    """
    found = invasion_only(case)
    if _is_lost_from_own_start(case, found, subject):
        return _outcome("contradicted", found, f"So from the scenario's start the ODE loses {subject.text}.")
    persists = all(place.survival_of(subject).survives for place in found.places)
    if not (persists and found.places) or _is_zero_at_a_stable_equilibrium(case, subject):
        found = long_run_of(case)
    behaviours = [place.survival_of(subject) for place in found.places]
    losses = [place for place, own in zip(found.places, behaviours, strict=True) if own is Behaviour.VANISHES]
    if not losses:
        if behaviours and all(behaviour.survives for behaviour in behaviours) and found.covers_the_boundary:
            return _outcome("supported", found)
        return _by_paths(case, subject, is_said_to_survive=True)
    return _with_losses(case, subject, found, losses)


def _with_losses(case: Case, subject: Observable, found: LongRun, losses: list[Place]) -> Outcome:
    """The verdict on persistence, given the places in which the subject vanishes."""
    if not any(place.is_certain for place in losses):  # as at an exponent of 0, where paths may come back for ever
        return _outcome("inconclusive", found)
    loss = f"So {subject.text} {'tend' if subject is case.infected else 'tends'} to zero"
    if len(losses) == len(found.places) and found.is_complete:
        is_infected = set(subject.states) & set(case.model.infected)
        cause = "" if is_infected else f"Where the paths end up, nothing sustains {subject.text}. "
        return _outcome("contradicted", found, f"{cause}{loss}.")
    own = None if case.is_random else attractors_of(case).own
    if own and subject(own.states).mean() > 0:
        end = described(own, case.equilibria)
        conclusion = f"{loss} from some starts, though from the scenario's own the ODE tends to {end}."
        return _outcome("inconclusive", found, conclusion, Reason.DEPENDS_ON_START)
    return _outcome("contradicted", found, f"{loss} from some starts.")
