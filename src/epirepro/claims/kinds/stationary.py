"""There is an ergodic stationary law, which attracts every start."""

from __future__ import annotations

from typing import TYPE_CHECKING, Annotated, Literal

from pydantic import Field

from epirepro.claims.outcome import Outcome
from epirepro.paper.schema.claims import FORMULA, OBSERVABLE, Claim, Horizon
from epirepro.paper.schema.types import Expression, Many, NameText

if TYPE_CHECKING:
    from epirepro.claims.case import Case
    from epirepro.paper.references import Checker
    from epirepro.paper.scenario import Scenario


class StationaryClaim(Claim):
    check: Literal["stationary"]
    of: Annotated[Many[Expression], OBSERVABLE] = Field([], description="Every state by default.")
    far_start: Annotated[dict[NameText, Expression], FORMULA] = Field({}, description="A further initial state to try.")
    t_end: Horizon = None

    def check_references(self, checker: Checker, scenario: Scenario) -> None:
        scenario.structure.select(list(self.far_start))

    def judge(self, case: Case) -> Outcome:
        from epirepro.claims.behaviour.distributions import settling

        values = {name: case.number(text) for name, text in self.far_start.items()}
        far = case.scenario.with_values(values).initial if values else None
        return settling(case, [case.observable(text) for text in self.of], periodic=False, far=far)
