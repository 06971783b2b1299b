"""The long-run rate ln X(t)/t of a state or an expression."""

from __future__ import annotations

from typing import TYPE_CHECKING, Literal

from epirepro.claims.outcome import Outcome
from epirepro.claims.target import ValueClaim

if TYPE_CHECKING:
    from epirepro.claims.case import Case


class GrowthRateClaim(ValueClaim):
    check: Literal["growth_rate"]

    def judge(self, case: Case) -> Outcome:
        from epirepro.claims.behaviour.survival import judged_rate

        return judged_rate(case, case.observable(self.of), self.target(case))
