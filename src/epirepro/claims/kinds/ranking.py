"""One parameter matters most to a quantity."""

from __future__ import annotations

from typing import TYPE_CHECKING, Annotated, Literal

from pydantic import Field

from epirepro.claims.outcome import Outcome, decided
from epirepro.paper.schema.claims import FORMULA, PARAMETER, Claim
from epirepro.paper.schema.types import Expression, Many, NameText

if TYPE_CHECKING:
    from epirepro.claims.case import Case


class RankingClaim(Claim):
    check: Literal["ranking"]
    quantity: Annotated[Expression, FORMULA]
    leading: Annotated[NameText, PARAMETER]
    over: Annotated[Many[NameText], Field(min_length=1), PARAMETER]

    def judge(self, case: Case) -> Outcome:
        from epirepro.claims.numbers.elasticities import FLAT, elasticity, listed

        found = {name: elasticity(case.scenario, self.quantity, [name]) for name in (self.leading, *self.over)}
        rival = max(self.over, key=lambda name: abs(found[name]))
        leads = abs(found[self.leading]) > abs(found[rival]) + FLAT
        note = f"Elasticities of {self.quantity}: {listed(sorted(found.items(), key=lambda item: -abs(item[1])))}."
        if not leads:
            note += f" {rival} matters at least as much as {self.leading}."
        measure = f"elasticity to {self.leading}"
        return Outcome(decided(leads, True), note, found[self.leading], measure=measure, basis="numerical")
