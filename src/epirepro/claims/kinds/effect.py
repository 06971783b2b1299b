"""A quantity rises or falls with parameters."""

from __future__ import annotations

from typing import TYPE_CHECKING, Annotated, Literal, Self

from pydantic import Field, model_validator

from epirepro.claims.outcome import Outcome, decided
from epirepro.paper.schema.claims import FORMULA, PARAMETER, Claim
from epirepro.paper.schema.types import Expression, Many, NameText

if TYPE_CHECKING:
    from epirepro.claims.case import Case


class EffectClaim(Claim):
    check: Literal["effect"]
    quantity: Annotated[Expression, FORMULA]
    rises_with: Annotated[Many[Many[NameText]], PARAMETER] = Field(
        [], description="A list inside the list is scaled together."
    )
    falls_with: Annotated[Many[Many[NameText]], PARAMETER] = []

    @model_validator(mode="after")
    def _has_parameters(self) -> Self:
        if not self.rises_with and not self.falls_with:
            raise ValueError("give rises_with, falls_with or both")
        return self

    def judge(self, case: Case) -> Outcome:
        from epirepro.claims.numbers.elasticities import FLAT, elasticity, listed

        claimed = [(names, 1) for names in self.rises_with] + [(names, -1) for names in self.falls_with]
        found = [
            (" with ".join(names), sign, elasticity(case.scenario, self.quantity, names)) for names, sign in claimed
        ]
        # A parameter that is negative rises as it is scaled down.
        turns = [-1 if case.scenario.level(names[0]) < 0 else 1 for names, _ in claimed]
        wrong = [
            (label, value)
            for (label, sign, value), turn in zip(found, turns, strict=True)
            if turn * sign * value <= FLAT
        ]
        note = f"Elasticities of {self.quantity}: {listed([(label, value) for label, _, value in found])}."
        for label, value in wrong:
            note += f" {label} has {'no effect here' if abs(value) <= FLAT else 'the opposite effect'}."
        label, value = wrong[0] if wrong else (found[0][0], found[0][2])
        return Outcome(decided(not wrong, True), note, value, measure=f"elasticity to {label}", basis="numerical")
