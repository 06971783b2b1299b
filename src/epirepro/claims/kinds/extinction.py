"""The disease dies out, from every start."""

from epirepro.claims.behaviour.survival import extinction
from epirepro.claims.case import Case
from epirepro.claims.kinds.behaviour import part_about, unless_paths_object
from epirepro.claims.outcome import Outcome
from epirepro.paper.schema.claims.behaviour import ExtinctionClaim


def judge(claim: ExtinctionClaim, whole: Case) -> Outcome:
    case = part_about(whole)
    bound = case.number(claim.rate_at_most) if claim.rate_at_most else None
    return unless_paths_object(case, extinction(case, bound))
