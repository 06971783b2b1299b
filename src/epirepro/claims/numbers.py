"""Printed numbers, judged by their digits alone."""

from epirepro.claims.outcome import Outcome
from epirepro.model.derived import Derived
from epirepro.paper.printed import Printed
from epirepro.paper.scenario import Scenario
from epirepro.paper.schema.claims import NumberClaim


def judge_number(claim: NumberClaim, scenario: Scenario) -> Outcome:
    scope = Derived(scenario).scope()
    value, printed = scenario.number(claim.quantity, scope), Printed.parse(claim.printed)
    conclusion = ""
    if claim.condition:
        conclusion = "holds" if scenario.satisfies([claim.condition], scope) else "fails"
    if printed.matches(value):
        how = "rounds" if printed.rounds_from(value) else "truncates"
        return Outcome("reproduced", f"The computed value {how} to the printed digits.", value, conclusion=conclusion)
    note = f"Computed {value:.{max(6, printed.significant + 1)}g}, printed {claim.printed}."
    if conclusion:
        note += f" The conclusion '{claim.conclusion}' {'still holds' if conclusion == 'holds' else 'fails'}."
    return Outcome("differs", note, value, conclusion=conclusion)
