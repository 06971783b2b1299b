"""The disease, or each of some strains, persists from every start."""

from epirepro.claims.behaviour.survival import persistence
from epirepro.claims.case import Case
from epirepro.claims.kinds.behaviour import part_about, unless_paths_object
from epirepro.claims.outcome import Outcome
from epirepro.paper.schema.claims.behaviour import PersistenceClaim


def judge(claim: PersistenceClaim, whole: Case) -> Outcome:
    case = part_about(whole, claim.of)
    subjects = case.subjects(claim.of) or [case.infected]
    return unless_paths_object(case, persistence(case, subjects))
