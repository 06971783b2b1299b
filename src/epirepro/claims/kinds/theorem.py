"""Conditions on the parameters imply an outcome. The search in `claims/search/` looks for a counterexample."""

from epirepro.claims.case import Case
from epirepro.claims.outcome import Outcome
from epirepro.claims.search.search import Search
from epirepro.paper.schema.claims.formulas import TheoremClaim


def judge(claim: TheoremClaim, case: Case) -> Outcome:
    return Search(claim, case).run()
