"""The model fits the observed series."""

from dataclasses import replace

from epirepro.claims.case import Case
from epirepro.claims.outcome import Outcome
from epirepro.claims.residuals import judge_fit
from epirepro.paper.schema.claims.observed import FitClaim


def judge(claim: FitClaim, case: Case) -> Outcome:
    return replace(judge_fit(case.evidence.fits[case.scenario.name], claim.parameters), basis="simulated")
