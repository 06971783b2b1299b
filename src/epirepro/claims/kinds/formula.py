"""Equations that hold for all admissible parameters, since two formulas can agree by chance."""

from dataclasses import replace
from functools import partial

from epirepro.claims import conventions
from epirepro.claims.case import Case
from epirepro.claims.formulas import identities
from epirepro.claims.outcome import Outcome, decided
from epirepro.expressions.parser import parse_comparison
from epirepro.expressions.syntax import to_text
from epirepro.paper.schema.claims.formulas import FormulaClaim
from epirepro.reasons import Reason


def judge(claim: FormulaClaim, case: Case) -> Outcome:
    """Compare the two sides as formulas. If one holds R0 and they differ, the paper may mean another R0."""
    case = case.with_values(dict.fromkeys(claim.zero, 0))
    pairs = [(left, right) for text in claim.holds for left, _, right in parse_comparison(text).pairs()]
    scope = case.derived.scope()
    value = case.scenario.number(pairs[0][0], scope)
    case.scenario.satisfies(claim.holds, scope)  # so that the scope has seen every name
    outcome = Outcome("contradicted", "", value, measure=to_text(pairs[0][0]), basis=case.basis_of(scope))
    outcome = _compared(claim, case, pairs, outcome)
    if outcome.verdict == "contradicted" and ("model.R0", ()) in scope.visited:
        return _by_another_convention(claim, case, pairs, outcome)
    return outcome


def _compared(claim: FormulaClaim, case: Case, pairs: list[identities.Pair], blank: Outcome) -> Outcome:
    """Compare the sides at the paper's values, then by algebra, and then over the domain of the parameters.

    `blank` is a contradicted outcome with the value and no note.
    """
    if failure := identities.mismatch(pairs, case.scenario, case.derived):
        return replace(blank, note=f"At the paper's values, {failure}.")
    if identities.is_proved(case, pairs):
        return replace(blank, verdict="supported", note="The two sides are identical, by algebra.", basis="exact")
    trials = identities.over_the_domain(case, pairs, claim.zero, claim.id)
    if trials.failure:
        note = f"Equal at the paper's values, but not in general: {trials.failure}.{trials.remark}"
        return Outcome("contradicted", note, basis=blank.basis)
    note = f"Equal to seven digits at the paper's values and at {trials.count} other sets of parameters."
    verdict = decided(trials.count >= conventions.FEWEST_FORMULA_POINTS, False)
    return replace(blank, verdict=verdict, note=note + trials.remark, basis="numerical", reason=Reason.FEW_POINTS)


def _by_another_convention(claim: FormulaClaim, case: Case, pairs: list[identities.Pair], refuted: Outcome) -> Outcome:
    """Try the other usual definitions of R0, since no paper is wrong for a choice that we made."""
    for name in identities.other_readings_of_r0(case.derived):
        derive = partial(identities.Convention, name=name)
        if identities.mismatch(pairs, case.scenario, derive(case.scenario)):
            continue
        trials = identities.over_the_domain(case, pairs, claim.zero, claim.id, derive)
        if trials.failure or trials.count < conventions.FEWEST_FORMULA_POINTS:
            continue
        note = f"Equal to seven digits at the paper's values and at {trials.count} other sets, for R0 {name}."
        if name == identities.ALL_SUSCEPTIBLE:
            note += " The disease-free state is not unique."
            return replace(refuted, verdict="supported", note=note, basis="numerical")
        note += " That is another convention than model.R0's, with the same threshold; model.new_infections sets it."
        return replace(refuted, verdict="inconclusive", note=note, basis="numerical", reason=Reason.READING)
    return refuted
