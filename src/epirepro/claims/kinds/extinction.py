"""The disease dies out, from every start."""

from __future__ import annotations

from typing import TYPE_CHECKING, Annotated, ClassVar, Literal

from epirepro.claims.outcome import Outcome
from epirepro.paper.schema.claims import FORMULA, Claim, Horizon
from epirepro.paper.schema.types import Expression

if TYPE_CHECKING:
    from epirepro.claims.case import Case


class ExtinctionClaim(Claim):
    check: Literal["extinction"]
    rate_at_most: Annotated[Expression | None, FORMULA] = None
    t_end: Horizon = None
    needs_infected: ClassVar[bool] = True

    def judge(self, case: Case) -> Outcome:
        from epirepro.claims.behaviour.survival import extinction

        return extinction(case, case.number(self.rate_at_most) if self.rate_at_most else None)
