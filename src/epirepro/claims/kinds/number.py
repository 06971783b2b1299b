"""A printed number, judged by its digits alone."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING, Annotated, ClassVar, Literal

from pydantic import Field

from epirepro.claims.outcome import Outcome
from epirepro.paper.printed import Printed
from epirepro.paper.schema.claims import CONDITION, FORMULA, Claim
from epirepro.paper.schema.types import Expression, PrintedText, Text

if TYPE_CHECKING:
    from epirepro.claims.case import Case
    from epirepro.paper.references import Checker
    from epirepro.paper.scenario import Scenario


class NumberClaim(Claim):
    check: Literal["number"] = "number"
    quantity: Annotated[Expression, FORMULA]
    printed: PrintedText
    conclusion: Text | None = Field(None, description="What the paper draws from the number, such as '< 1'.")
    readings: Annotated[dict[str, Expression], FORMULA] = Field(
        {}, description="Other formulas that might give the printed number."
    )
    #: The ranges of assumed values are carried through to the number itself.
    varies_assumptions: ClassVar[bool] = False

    @property
    def condition(self) -> str | None:
        """The conclusion as a whole comparison."""
        if self.conclusion and self.conclusion.lstrip().startswith(tuple("<>=≤≥")):
            return f"({self.quantity}) {self.conclusion}"
        return self.conclusion

    def check_references(self, checker: Checker, scenario: Scenario) -> None:
        checker.key(scenario, "conclusion", CONDITION, self.condition)

    def judge(self, case: Case) -> Outcome:
        from epirepro.claims.numbers.rounding import spread_of

        scenario, scope = case.scenario, case.derived.scope()
        value, printed = scenario.number(self.quantity, scope), Printed.parse(self.printed)
        conclusion = ""
        if self.condition:
            conclusion = "holds" if scenario.satisfies([self.condition], scope) else "fails"
        outcome = Outcome("differs", "", value, conclusion=conclusion, basis=case.basis_of(scope))
        if printed.matches(value):
            how = "rounds" if printed.rounds_from(value) else "truncates"
            return replace(outcome, verdict="reproduced", note=f"The computed value {how} to the printed digits.")
        note = f"Computed {value:.{max(6, printed.significant + 1)}g}, printed {self.printed}."
        if conclusion:
            note += f" The conclusion '{self.conclusion}' {'still holds' if conclusion == 'holds' else 'fails'}."
        spread = spread_of(scenario, self.quantity, case.evidence.ranges)
        if spread is None or not spread.covers(printed):
            return replace(outcome, note=note)
        note += f" This is no error: within the rounding or range of {', '.join(spread.causes)}, the value runs from "
        return replace(outcome, note=f"{note}{spread.low:.6g} to {spread.high:.6g}.", severity="rounding")
