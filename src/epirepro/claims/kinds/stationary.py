"""One law attracts every start: a stationary one, or one with the period of the forcing."""

from epirepro.claims.behaviour.distributions import settling
from epirepro.claims.case import Case
from epirepro.claims.kinds.behaviour import part_about, unless_paths_object
from epirepro.claims.outcome import Outcome, together
from epirepro.errors import UndefinedError
from epirepro.paper.reduction import has_state
from epirepro.paper.schema.claims.behaviour import PeriodicClaim, StationaryClaim


def judge(claim: StationaryClaim, whole: Case) -> Outcome:
    """Each independent part of the model must tend to one stationary law."""
    outcomes = []
    for case in _parts(whole, claim.of):
        values = {name: case.number(text) for name, text in claim.far_start.items() if has_state(case.scenario, name)}
        far = case.scenario.with_values(values).initial if values else None
        outcome = settling(case, case.subjects(claim.of), periodic=False, far=far)
        outcomes.append(unless_paths_object(case, outcome))
    return together(outcomes)


def judge_periodic(claim: PeriodicClaim, whole: Case) -> Outcome:
    """Each independent part of the model must tend to one law that repeats with the forcing."""
    if not whole.period:
        raise UndefinedError("the rates do not repeat, so there is no period; use 'check: stationary'")
    outcomes = []
    for case in _parts(whole, claim.of):
        outcome = settling(case, case.subjects(claim.of), periodic=bool(case.period))
        outcomes.append(unless_paths_object(case, outcome))
    return together(outcomes)


def _parts(whole: Case, subjects: list[str]) -> list[Case]:
    """The part that the subjects lie in or, for a claim about all states, each independent part."""
    return [part_about(whole, subjects)] if subjects else [whole.about(part) for part in whole.independent_parts]
