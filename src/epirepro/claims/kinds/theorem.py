"""Conditions on the parameters imply an outcome. The search in `claims/search/` looks for a counterexample."""

from __future__ import annotations

from typing import TYPE_CHECKING, Annotated, ClassVar, Literal, Self

from pydantic import Field, model_validator

from epirepro import limits
from epirepro.claims.outcome import Outcome
from epirepro.paper.schema.claims import CONDITION, FORMULA, OBSERVABLE, PARAMETER, Claim
from epirepro.paper.schema.types import Condition, Expression, Many, NameText, Range

if TYPE_CHECKING:
    from epirepro.claims.case import Case
    from epirepro.paper.references import Checker
    from epirepro.paper.scenario import Scenario


class TheoremClaim(Claim):
    check: Literal["theorem"]
    conditions: Annotated[Many[Condition], Field(min_length=1), CONDITION]
    conclusion: Literal["extinction", "persistence"]
    along: Annotated[Many[NameText], Field(min_length=1), PARAMETER] = Field(
        description="The parameters, usually of transmission, that are scaled to reach the edge of the conditions."
    )
    of: Annotated[Many[Expression], OBSERVABLE] = Field(
        [], description="What must each persist; by default the sum of the infected."
    )
    rate_at_most: Annotated[Expression | None, FORMULA] = None
    system: Literal["sde", "ode"] = "sde"
    ranges: dict[NameText, Range] = Field({}, description="By default a tenth to ten times the scenario's value.")
    points: int | None = Field(None, ge=8, le=limits.SEARCH_POINTS, description="The fewest points to try.")
    needs_infected: ClassVar[bool] = True
    varies_assumptions: ClassVar[bool] = False

    @model_validator(mode="after")
    def _fits_its_conclusion(self) -> Self:
        if (self.of and self.conclusion != "persistence") or (self.rate_at_most and self.conclusion != "extinction"):
            raise ValueError(
                "'of' goes with 'conclusion: persistence', and 'rate_at_most' with 'conclusion: extinction'"
            )
        return self

    def check_references(self, checker: Checker, scenario: Scenario) -> None:
        checker.settable(scenario, self.ranges)

    def judge(self, case: Case) -> Outcome:
        from epirepro.claims.search.search import Search

        return Search(self, case).run()[0]
