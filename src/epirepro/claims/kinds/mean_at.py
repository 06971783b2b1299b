"""The mean of an expression at a given time, from the scenario's start."""

from functools import partial

from epirepro.claims.behaviour.objections import to_an_expectation
from epirepro.claims.case import Case
from epirepro.claims.kinds.behaviour import part_about, unless_paths_object
from epirepro.claims.outcome import Outcome
from epirepro.claims.sampling.horizon import expected
from epirepro.claims.target import Target
from epirepro.paper.schema.claims.behaviour import MeanAtClaim, ValueClaim


def judge(claim: MeanAtClaim, whole: Case) -> Outcome:
    """Compare the claim with the expected value at its time."""
    case = part_about(whole, [claim.of])
    return judge_over(claim, case, (claim.at, claim.at), f"mean of {claim.of} at t = {claim.at:g}")


def judge_over(claim: ValueClaim, case: Case, times: tuple[float, float], measure: str) -> Outcome:
    """The outcome for the expected value from the first of the `times` to the last."""
    observable = case.observable(claim.of)
    outcome = Target.of(claim, case).decide(expected(case, observable, *times), measure)
    return unless_paths_object(case, outcome, partial(to_an_expectation, observable, times))
