"""A printed number, judged by its digits alone."""

from dataclasses import replace

from epirepro.claims.case import Case
from epirepro.claims.numbers.rounding import spread_of
from epirepro.claims.outcome import Outcome
from epirepro.paper.printed import Printed
from epirepro.paper.schema.claims.numbers import NumberClaim


def judge(claim: NumberClaim, case: Case) -> Outcome:
    """Compare the computed value with the printed digits, and see whether rounded inputs explain a difference."""
    scenario, scope = case.scenario, case.derived.scope()
    value, printed = scenario.number(claim.quantity, scope), Printed.parse(claim.printed)
    conclusion = ""
    if claim.condition:
        conclusion = "holds" if scenario.satisfies([claim.condition], scope) else "fails"
    outcome = Outcome("differs", "", value, conclusion=conclusion, basis=case.basis_of(scope))
    if printed.matches(value):
        how = "rounds" if printed.rounds_from(value) else "truncates"
        return replace(outcome, verdict="reproduced", note=f"The computed value {how} to the printed digits.")
    note = f"Computed {value:.{max(6, printed.significant + 1)}g}, printed {claim.printed}."
    if conclusion:
        note += f" The conclusion '{claim.conclusion}' {'still holds' if conclusion == 'holds' else 'fails'}."
    spread = spread_of(scenario, claim.quantity, case.evidence.ranges)
    if spread is None or not spread.covers(printed):
        return replace(outcome, note=note)
    note += f" This is no error: within the rounding or range of {', '.join(spread.causes)}, the value runs from "
    return replace(outcome, note=f"{note}{spread.low:.6g} to {spread.high:.6g}.", severity="rounding")
