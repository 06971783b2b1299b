"""What all kinds of claim share. `check` names the kind; without it a claim is a printed number."""

from typing import Annotated, ClassVar, Literal

from pydantic import Field

from epirepro.paper.schema.types import (
    FileName,
    Positive,
    PrintedText,
    Section,
    Text,
)

Verdict = Literal["reproduced", "differs", "supported", "contradicted", "inconclusive", "needs_data"]
#: The keys of a claim that do not change what is computed.
DESCRIPTIVE_KEYS = (
    "where",
    "says",
    "note",
    "expect",
    "finding",
    "stands",
    "origin",
    "severity",
    "same_as",
    "reading_of",
)


class Expectation(Section):
    """The record of a claim. The build fails when the computed result departs from it."""

    verdict: Verdict
    value: PrintedText | None = None
    conclusion: Literal["holds", "fails"] | None = None
    severity: Literal["rounding", "misprint", "proof", "result"] | None = None


Horizon = Annotated[Positive | None, Field(description="Not needed: the judge chooses its own horizon.")]


class Claim(Section):
    """The keys that every claim has. Each kind adds its own."""

    id: FileName
    check: str
    where: Text = ""
    says: Text = Field("", description="The claim in words.")
    scenario: Text | None = Field(None, description="May be left out when the file has one scenario.")
    note: Text = ""
    finding: Text = Field(
        "", description="A headline for the report, shown while the claim differs or is contradicted."
    )
    stands: Text = Field("", description="What still stands if the claim fails, shown after the finding.")
    origin: Literal["paper", "ours"] = Field("paper", description="`ours` for a question that the audit added.")
    severity: Literal["misprint", "proof", "result"] | None = Field(
        None, description="How grave it is if the claim differs or is contradicted."
    )
    same_as: Text | None = Field(None, description="The id of a claim with the same cause; the two count as one.")
    reading_of: Text | None = Field(
        None, description="The id of a claim of which this is another reading; if the two disagree, it is inconclusive."
    )
    expect: Expectation | None = None

    needs_scenario: ClassVar[bool] = True
    needs_infected: ClassVar[bool] = False
    #: Whether its formulas may hold `model.exponent`, which is an estimate.
    takes_exponent: ClassVar[bool] = False
    #: Whether it is judged again at the ends of the ranges of assumed values.
    varies_assumptions: ClassVar[bool] = True
