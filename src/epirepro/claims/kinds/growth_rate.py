"""The long-run rate ln X(t)/t of a state or an expression."""

from epirepro.claims.behaviour.growth import growth_rates
from epirepro.claims.case import Case
from epirepro.claims.kinds.behaviour import part_about, unless_paths_object
from epirepro.claims.outcome import Outcome
from epirepro.claims.target import Target
from epirepro.paper.schema.claims.behaviour import GrowthRateClaim


def judge(claim: GrowthRateClaim, whole: Case) -> Outcome:
    case = part_about(whole, [claim.of])
    target, rates = Target.of(claim, case), growth_rates(case, case.observable(claim.of))
    return unless_paths_object(case, target.decide(rates, f"growth rate of {claim.of}"))
