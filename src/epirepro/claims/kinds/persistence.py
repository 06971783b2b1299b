"""The disease, or each of some strains, persists from every start."""

from __future__ import annotations

from typing import TYPE_CHECKING, Annotated, Literal

from pydantic import Field

from epirepro.claims.outcome import Outcome
from epirepro.paper.schema.claims import OBSERVABLE, Claim, Horizon
from epirepro.paper.schema.types import Expression, Many

if TYPE_CHECKING:
    from epirepro.claims.case import Case
    from epirepro.paper.references import Checker
    from epirepro.paper.scenario import Scenario


class PersistenceClaim(Claim):
    check: Literal["persistence"]
    of: Annotated[Many[Expression], OBSERVABLE] = Field(
        [], description="What persists; the sum of the infected states by default."
    )
    t_end: Horizon = None

    def check_references(self, checker: Checker, scenario: Scenario) -> None:
        if not self.of:
            checker.needs_infected(scenario)

    def judge(self, case: Case) -> Outcome:
        from epirepro.claims.behaviour.survival import persistence

        return persistence(case, [case.observable(text) for text in self.of] or [case.infected])
