"""There is a law with the period of the forcing, which attracts every start."""

from __future__ import annotations

from typing import TYPE_CHECKING, Annotated, Literal

from pydantic import Field

from epirepro.claims.outcome import Outcome
from epirepro.paper.schema.claims import OBSERVABLE, Claim
from epirepro.paper.schema.types import Expression, Many

if TYPE_CHECKING:
    from epirepro.claims.case import Case


class PeriodicClaim(Claim):
    check: Literal["periodic"]
    of: Annotated[Many[Expression], OBSERVABLE] = Field([], description="Every state by default.")

    def judge(self, case: Case) -> Outcome:
        from epirepro.claims.behaviour.distributions import settling

        return settling(case, [case.observable(text) for text in self.of], periodic=True)
