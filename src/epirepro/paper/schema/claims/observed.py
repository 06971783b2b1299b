"""Claims about observed series."""

from typing import ClassVar, Literal

from pydantic import Field

from epirepro.paper.schema.claims.base import Claim
from epirepro.paper.schema.types import Day, Text


class FitClaim(Claim):
    """The model fits the observed series."""

    check: Literal["fit"]
    parameters: Literal["calibrated", "source"] = Field(
        "calibrated", description="`source` keeps the file's own parameters and fits the initial values only."
    )
    varies_assumptions: ClassVar[bool] = False


class StableClaim(Claim):
    """An observed series has levelled off."""

    check: Literal["stable"]
    series: Text
    until: Day
    days: int = Field(28, ge=2, le=100_000)
    needs_scenario: ClassVar[bool] = False
