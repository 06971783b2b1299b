"""One parameter matters most to a quantity."""

from epirepro.claims import conventions
from epirepro.claims.case import Case
from epirepro.claims.numbers.elasticities import elasticity, listed
from epirepro.claims.outcome import Outcome, decided
from epirepro.paper.schema.claims.formulas import RankingClaim


def judge(claim: RankingClaim, case: Case) -> Outcome:
    """The leading parameter must have a larger absolute elasticity than each of the others."""
    found = {name: elasticity(case.scenario, claim.quantity, [name]) for name in (claim.leading, *claim.over)}
    rival = max(claim.over, key=lambda name: abs(found[name]))
    leads = abs(found[claim.leading]) > abs(found[rival]) + conventions.SAME_ELASTICITY
    note = f"Elasticities of {claim.quantity}: {listed(sorted(found.items(), key=lambda item: -abs(item[1])))}."
    if not leads:
        note += f" {rival} matters at least as much as {claim.leading}."
    measure = f"elasticity to {claim.leading}"
    return Outcome(decided(leads, True), note, found[claim.leading], measure=measure, basis="numerical")
