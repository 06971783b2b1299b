"""The whole paper file."""

import re
from typing import Annotated, Literal

from pydantic import Field, model_validator

from epirepro import limits
from epirepro.errors import suggestion
from epirepro.paper.schema.claims import AnyClaim
from epirepro.paper.schema.figures import Figure, ThresholdMap
from epirepro.paper.schema.model import Model
from epirepro.paper.schema.observed import Calibration, Series
from epirepro.paper.schema.types import (
    Expression,
    FileName,
    Many,
    NameText,
    Positive,
    Range,
    Real,
    Section,
    Text,
    Value,
)

FORMAT = 1
_AND_OTHERS = re.compile(r"(?:^|[\s,]+)(?:et\.? ?al(?:ii|\.)?|and others|u\. ?a\.),?\s*$", re.IGNORECASE)
SchemeName = Literal["splitting", "euler", "milstein"]


class Citation(Section):
    authors: Many[Text] = []
    year: Text = ""
    journal: Text = ""
    doi: Text = ""

    @property
    def people(self) -> list[str]:
        """The authors who are named, without an "et al." after or among them."""
        return [name for author in self.authors if (name := _AND_OTHERS.sub("", author))]

    @property
    def has_unnamed_authors(self) -> bool:
        return any(map(_AND_OTHERS.search, self.authors))


class ScenarioSection(Section):
    based_on: Text | None = Field(None, description="Another scenario, whose values this one starts from.")
    description: Text = ""
    variant: Text | None = None
    parameters: dict[NameText, Value] = {}
    initial: dict[NameText, Value] = {}
    t_end: Positive | None = None
    dt: Positive | None = None
    burn_in: Real | None = Field(None, description="Left out of averages and densities; half of t_end by default.")
    scheme: SchemeName = "splitting"
    calibrate: Calibration | None = None


class Assumption(Section):
    what: Text
    why: Text
    ranges: dict[NameText, Range] = Field(
        {}, description="The values that a parameter or initial value may have, wherever its value lies among them."
    )


class Statement(Section):
    """A numbered theorem, lemma, proposition or remark, or a conclusion that the paper draws in its text."""

    name: Text = Field(description="As the paper calls it, such as 'Theorem 2' or 'Section 5'.")
    says: Text = ""
    main: bool = Field(False, description="One of the paper's main conclusions, with which the report opens.")
    claims: Many[Text] = Field([], description="The ids of the claims that check it.")
    unchecked: Text = Field("", description="Why it, or a part of it, cannot be checked.")

    @model_validator(mode="after")
    def _is_accounted_for(self) -> "Statement":
        if not self.claims and not self.unchecked:
            raise ValueError("give the claims that check it, or under 'unchecked' the reason why none can")
        return self


class Erratum(Section):
    where: Text
    printed: Text
    reading: Text


class Document(Section):
    """A paper on a stochastic epidemic model, for epirepro."""

    format: int = Field(FORMAT, ge=FORMAT, le=FORMAT)
    title: Text = ""
    citation: Citation = Citation()
    time_unit: Text = ""
    state_unit: Text = ""
    model: Model
    variants: dict[str, Model] = Field({}, description="Other readings of the model; each replaces the keys it gives.")
    parameters: dict[NameText, Value] = {}
    initial: dict[NameText, Value] = {}
    domains: dict[NameText, Range] = Field({}, description="The values that a parameter can have, as in 'eps: [0, 1]'.")
    sources: dict[NameText, Text] = Field({}, description="Where each parameter's value comes from.")
    labels: dict[NameText, Text] = Field({}, description="How to print a name, as in 'R_0^s'.")
    series: dict[FileName, Series] = {}
    scenarios: Annotated[dict[FileName, ScenarioSection], Field(max_length=limits.SCENARIOS)] = {}
    quantities: dict[NameText, Expression] = Field({}, description="The paper's own formulas, as printed.")
    claims: Annotated[list[AnyClaim], Field(max_length=limits.CLAIMS)] = []
    figures: Annotated[dict[FileName, Figure], Field(max_length=limits.FIGURES)] = {}
    threshold_map: ThresholdMap | None = None
    assumed: list[Assumption] = []
    errata: list[Erratum] = []
    statements: Annotated[list[Statement], Field(max_length=limits.CLAIMS)] = []

    @property
    def ranges(self) -> dict[str, tuple[float, float]]:
        """The ranges of all assumed values."""
        return {name: span for item in self.assumed for name, span in item.ranges.items()}

    @model_validator(mode="after")
    def _names_its_own_claims(self) -> "Document":
        claims = {claim.id: claim for claim in self.claims}
        named = [(f"statement '{item.name}'", name) for item in self.statements for name in item.claims]
        links = [(claim, key) for claim in self.claims for key in ("same_as", "reading_of") if getattr(claim, key)]
        named += [(f"{key} of '{claim.id}'", getattr(claim, key)) for claim, key in links]
        for owner, name in named:
            if name not in claims:
                raise ValueError(f"{owner} names the unknown claim '{name}'{suggestion(name, claims)}")
            if claims[name].reading_of:
                raise ValueError(f"{owner} names '{name}', which is only a reading of '{claims[name].reading_of}'")
        for claim in self.claims:
            if claim.same_as and claims[claim.same_as].same_as:
                raise ValueError(f"same_as of '{claim.id}' must name a claim that has no same_as itself")
        return self
