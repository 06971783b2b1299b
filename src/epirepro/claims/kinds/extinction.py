"""The disease, or each of some strains, dies out from every start."""

from epirepro.claims.behaviour.survival import extinction
from epirepro.claims.case import Case
from epirepro.claims.kinds.behaviour import part_about, unless_paths_object
from epirepro.claims.outcome import Outcome, together
from epirepro.paper.schema.claims.behaviour import ExtinctionClaim


def judge(claim: ExtinctionClaim, whole: Case) -> Outcome:
    """Each subject, by default the total of the infected, must tend to zero, and at least as fast as any bound."""
    case = part_about(whole, claim.of)
    bound = case.number(claim.rate_at_most) if claim.rate_at_most else None
    outcomes = [extinction(case, bound, subject) for subject in case.subjects(claim.of) or [case.infected]]
    return unless_paths_object(case, together(outcomes))
