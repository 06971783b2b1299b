"""Conditions on the parameters imply some claims.

The searches in `claims/search/` look for a counterexample to each.
"""

from collections.abc import Iterator
from dataclasses import replace

from epirepro.claims.case import Case
from epirepro.claims.outcome import Outcome, together
from epirepro.claims.search.counterexample import Judge
from epirepro.claims.search.margins import MarginSearch
from epirepro.claims.search.search import ExponentSearch
from epirepro.claims.search.sharpness import sharpness
from epirepro.claims.search.trials import Trials
from epirepro.paper.schema.claims import behaviour
from epirepro.paper.schema.claims.base import Claim
from epirepro.paper.schema.claims.theorem import TheoremClaim, side_of
from epirepro.paper.sentences import clause_for

Survival = behaviour.ExtinctionClaim | behaviour.PersistenceClaim


def judge(claim: TheoremClaim, case: Case, judge_claim: Judge) -> Outcome:
    """Search each conclusion in turn, up to the first that fails."""
    found: list[tuple[str, Trials, Outcome]] = []
    for subject, trials, outcome in _searches(claim, case, judge_claim):
        if outcome.verdict == "contradicted":
            return replace(outcome, note=f"It is not so that {subject}. {outcome.note}") if claim.parts[1:] else outcome
        found.append((subject, trials, outcome))
    notes = [f"That {subject}: {own.note}" if found[1:] else own.note for subject, _, own in found]
    outcome, trials = together([own for *_, own in found]), found[0][1]
    if outcome.verdict == "supported" and claim.threshold_side and claim.along and case.model.infected:
        about = next(own for _, own, _ in found if side_of(own.claim.parts[0]))
        notes.append(sharpness(claim, claim.threshold_side, about.case))
    parts = [{"says": subject, "verdict": own.verdict, "points": own.details["points"]} for subject, _, own in found]
    note = " ".join(filter(None, [*notes, trials.extent()]))
    return replace(outcome, note=note, details=outcome.details | {"parts": parts})


def _searches(claim: TheoremClaim, case: Case, judge_claim: Judge) -> Iterator[tuple[str, Trials, Outcome]]:
    """Each search with what it is about. The exponent's is far quicker a point, so it goes first where it applies."""
    searched: set[tuple[str, str]] = set()
    for part in claim.parts:
        narrowed, survival = claim.with_only(part), _survival_in(part, case)
        own = narrowed.model_copy(update={"system": "ode"}) if part.check == "converges" else narrowed
        if survival and (clause_for(survival), own.system) not in searched:
            if side_of(part):  # a bound on a mean may be met without the infection, and so clears a point
                searched.add((clause_for(survival), own.system))
            trials = Trials(own, _part_for(own, survival, case), case, judge_claim)
            outcome = ExponentSearch(trials, survival).run()
            yield clause_for(part if outcome.verdict == "contradicted" else survival), trials, outcome
        if survival is not part:
            trials = Trials(narrowed, case, case, judge_claim)
            yield clause_for(part), trials, MarginSearch(trials).run()


def _survival_in(part: Claim, case: Case) -> Survival | None:
    """The extinction or persistence of the infection that this conclusion is, or that it needs."""
    infected = set(case.model.infected)
    if isinstance(part, behaviour.PersistenceClaim) or (isinstance(part, behaviour.ExtinctionClaim) and not part.of):
        return part
    if not infected:
        return None
    match part:
        case behaviour.ExtinctionClaim() if infected <= {k for own in case.subjects(part.of) for k in own.states}:
            return behaviour.ExtinctionClaim(id=part.id, check="extinction")
        case behaviour.TimeMeanClaim(during=None) if part.at_least or part.between:
            return (
                behaviour.PersistenceClaim(id=part.id, check="persistence")
                if _counts_infected(case, [part.of])
                else None
            )
        case behaviour.StationaryClaim() | behaviour.PeriodicClaim() if _counts_infected(case, part.of):
            return behaviour.PersistenceClaim(id=part.id, check="persistence")
    side = side_of(part)
    if side == "extinction":
        return behaviour.ExtinctionClaim(id=part.id, check="extinction")
    return behaviour.PersistenceClaim(id=part.id, check="persistence") if side else None


def _counts_infected(case: Case, expressions: list[str]) -> bool:
    """Whether one of these expressions is a total of infected states alone."""
    subjects, infected = case.subjects(expressions), set(case.model.infected)
    return any(own.is_total(case.system.signed) and set(own.states) <= infected for own in subjects)


def _part_for(claim: TheoremClaim, survival: Survival, case: Case) -> Case:
    """The part of the model that the theorem is about; all of it if it names a state's derived value."""
    if survival != claim.conclusion[0]:  # which may be about any state
        return case
    # The conditions and the bound are evaluated only so that the scope has seen their names.
    scope = case.scenario.probe()
    case.scenario.satisfies([*claim.conditions, f"0 < {getattr(survival, 'rate_at_most', None) or 1}"], scope)
    if any(key.startswith("model.") and key != "model.R0" for key, _ in scope.visited):
        return case
    return case.about(k for subject in [case.infected, *case.subjects(survival.of)] for k in subject.states)
