"""Claims about formulas in the parameters, and about the form of the equations."""

from typing import Annotated, ClassVar, Literal, Self

from pydantic import Field, model_validator

from epirepro.paper.schema.claims.base import Claim
from epirepro.paper.schema.roles import CONDITION, FORMULA, PARAMETER
from epirepro.paper.schema.types import (
    Condition,
    Expression,
    Many,
    NameText,
)


class FormulaClaim(Claim):
    """Equations that hold for all admissible parameters, since two formulas can agree by chance."""

    check: Literal["formula"]
    holds: Annotated[Many[Condition], Field(min_length=1), CONDITION] = Field(
        description="Equations, such as 'R0 = model.R0'."
    )
    zero: Annotated[Many[NameText], PARAMETER] = Field([], description="Parameters to set to 0 first.")
    varies_assumptions: ClassVar[bool] = False


class InequalityClaim(Claim):
    """Conditions that hold at the scenario's values."""

    check: Literal["inequality"]
    holds: Annotated[Many[Condition], Field(min_length=1), CONDITION]
    takes_exponent: ClassVar[bool] = True


class EffectClaim(Claim):
    """A quantity rises or falls with parameters."""

    check: Literal["effect"]
    quantity: Annotated[Expression, FORMULA]
    rises_with: Annotated[Many[Many[NameText]], PARAMETER] = Field(
        [], description="A list inside the list is scaled together."
    )
    falls_with: Annotated[Many[Many[NameText]], PARAMETER] = []

    takes_exponent: ClassVar[bool] = True

    @model_validator(mode="after")
    def _has_parameters(self) -> Self:
        if not self.rises_with and not self.falls_with:
            raise ValueError("give rises_with, falls_with or both")
        return self


class RankingClaim(Claim):
    """One parameter matters most to a quantity."""

    check: Literal["ranking"]
    quantity: Annotated[Expression, FORMULA]
    leading: Annotated[NameText, PARAMETER]
    over: Annotated[Many[NameText], Field(min_length=1), PARAMETER]


class BracketClaim(Claim):
    """Some Lie brackets of drift and noise span the state space everywhere (Hormander's condition)."""

    check: Literal["brackets"]
    fields: dict[str, tuple[str, str]] = Field(description="Lie brackets of `drift`, noises and earlier fields.")
    span: list[str] = Field(description="The fields whose determinant is said never to vanish.")
