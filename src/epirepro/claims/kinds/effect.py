"""A quantity rises or falls with parameters."""

from epirepro.claims import conventions
from epirepro.claims.case import Case
from epirepro.claims.numbers.elasticities import elasticity, listed
from epirepro.claims.outcome import Outcome, decided
from epirepro.paper.schema.claims.formulas import EffectClaim


def judge(claim: EffectClaim, case: Case) -> Outcome:
    """Compare the sign of the quantity's elasticity to each parameter with the direction that is claimed."""
    claimed = [(names, 1) for names in claim.rises_with] + [(names, -1) for names in claim.falls_with]
    found, wrong = [], []
    for names, sign in claimed:
        label, value = " with ".join(names), elasticity(case.scenario, claim.quantity, names)
        found.append((label, value))
        direction = -1 if case.scenario.level(names[0]) < 0 else 1  # a negative parameter rises as it is scaled down
        if direction * sign * value <= conventions.SAME_ELASTICITY:
            wrong.append((label, value))
    note = f"Elasticities of {claim.quantity}: {listed(found)}."
    for label, value in wrong:
        note += (
            f" {label} has {'no effect here' if abs(value) <= conventions.SAME_ELASTICITY else 'the opposite effect'}."
        )
    label, value = (wrong or found)[0]
    return Outcome(decided(not wrong, True), note, value, measure=f"elasticity to {label}", basis="numerical")
