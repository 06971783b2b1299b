"""Equations that hold for all admissible parameters, since two formulas can agree by chance."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING, Annotated, Any, ClassVar, Literal

from pydantic import Field

from epirepro.claims.outcome import Outcome, decided
from epirepro.errors import InputError
from epirepro.expressions.parser import parse_comparison
from epirepro.expressions.syntax import to_text
from epirepro.paper.schema.claims import CONDITION, PARAMETER, Claim
from epirepro.paper.schema.types import Condition, Many, NameText

if TYPE_CHECKING:
    from epirepro.claims.case import Case
    from epirepro.paper.references import Checker
    from epirepro.paper.scenario import Scenario


#: Fewer sets of parameters than this, with both sides defined, show nothing.
_FEWEST = 5


class FormulaClaim(Claim):
    check: Literal["formula"]
    holds: Annotated[Many[Condition], Field(min_length=1), CONDITION] = Field(
        description="Equations, such as 'R0 = model.R0'."
    )
    zero: Annotated[Many[NameText], PARAMETER] = Field([], description="Parameters to set to 0 first.")
    varies_assumptions: ClassVar[bool] = False

    def check_references(self, checker: Checker, scenario: Scenario) -> None:
        if any(set(parse_comparison(text).operators) != {"="} for text in self.holds):
            raise InputError("a formula claim takes equations; for < or > use 'check: inequality'")

    def judge(self, case: Case) -> Outcome:
        from epirepro.claims.formulas import identities

        case = case.with_values(dict.fromkeys(self.zero, 0))
        pairs = [(left, right) for text in self.holds for left, _, right in parse_comparison(text).pairs()]
        scope = case.derived.scope()
        value = case.scenario.number(pairs[0][0], scope)
        case.scenario.satisfies(self.holds, scope)
        outcome = Outcome("contradicted", "", value, measure=to_text(pairs[0][0]), basis=case.basis_of(scope))
        if failure := identities.mismatch(pairs, case.scenario, case.derived):
            outcome = replace(outcome, note=f"At the paper's values, {failure}.")
        elif identities.is_proved(case, pairs):
            return replace(outcome, verdict="supported", note="The two sides are identical, by algebra.", basis="exact")
        elif (trials := identities.over_the_domain(case, pairs, self.zero, self.id)).failure:
            note = f"Equal at the paper's values, but not in general: {trials.failure}.{trials.remark}"
            outcome = Outcome("contradicted", note, basis=outcome.basis)
        else:
            note = f"Equal to seven digits at the paper's values and at {trials.count} other sets of parameters."
            return replace(
                outcome, verdict=decided(trials.count >= _FEWEST, False), note=note + trials.remark, basis="numerical"
            )
        return self._by_convention(case, pairs, outcome) if ("model.R0", ()) in scope.visited else outcome

    def _by_convention(self, case: Case, pairs: list[Any], outcome: Outcome) -> Outcome:
        """No paper is wrong for a choice that we made."""
        from epirepro.claims.formulas import identities

        for name in identities.conventions(case.derived):

            def derive(scenario: Scenario, name: str = name) -> identities.Convention:
                return identities.Convention(scenario, name)

            if identities.mismatch(pairs, case.scenario, derive(case.scenario)):
                continue
            trials = identities.over_the_domain(case, pairs, self.zero, self.id, derive)
            if trials.failure or trials.count < _FEWEST:
                continue
            note = f"Equal to seven digits at the paper's values and at {trials.count} other sets, for R0 {name}."
            if name == identities.ALL_SUSCEPTIBLE:
                return replace(
                    outcome,
                    verdict="supported",
                    note=f"{note} The disease-free state is not unique.",
                    basis="numerical",
                )
            note += (
                " That is another convention than model.R0's, with the same threshold; model.new_infections sets it."
            )
            return replace(outcome, verdict="inconclusive", note=note, basis="numerical")
        return outcome
