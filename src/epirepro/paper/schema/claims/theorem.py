"""A theorem: conditions on the parameters, and the claims that are said to follow from them."""

from typing import Annotated, Any, ClassVar, Literal, Self

from pydantic import BeforeValidator, Field, WithJsonSchema, model_validator

import epirepro.paper.schema.claims.behaviour as behaviour
import epirepro.paper.schema.claims.formulas as formulas
from epirepro import limits
from epirepro.errors import suggestion
from epirepro.paper.schema.claims.base import Claim
from epirepro.paper.schema.claims.union import kinds_in, one_of
from epirepro.paper.schema.roles import CONDITION, FORMULA, PARAMETER, SUBJECTS
from epirepro.paper.schema.types import Condition, Expression, Many, NameText, Range, as_list

Side = Literal["extinction", "persistence"]
_KINDS = list(kinds_in(behaviour, formulas))
_ONE = {
    "anyOf": [{"enum": _KINDS}, {"type": "object", "properties": {"check": {"enum": _KINDS}}, "required": ["check"]}]
}


def _as_claims(conclusion: Any) -> Any:
    """Write each conclusion out as a claim with an id. A bare word is its `check`."""
    claims = []
    for position, part in enumerate(as_list(conclusion)):
        keys = part if isinstance(part, dict) else {"check": part}
        if keys.get("check") not in _KINDS:
            check = str(keys.get("check", ""))
            raise ValueError(f"a theorem cannot conclude '{check}'{suggestion(check, _KINDS)}")
        if own := {"id", "scenario", "expect", "same_as", "reading_of"} & keys.keys():
            raise ValueError(f"a conclusion takes no '{min(own)}'; give it to the theorem")
        claims.append({"id": f"conclusion-{position + 1}" if position else "conclusion", **keys})
    return claims


class TheoremClaim(Claim):
    """Conditions on the parameters imply one claim or several."""

    check: Literal["theorem"]
    conditions: Annotated[Many[Condition], CONDITION] = Field([], description="None, if it is for all parameters.")
    conclusion: Annotated[
        list[Annotated[Claim, one_of(behaviour, formulas)]],
        Field(min_length=1, max_length=limits.CONCLUSIONS),
        BeforeValidator(_as_claims),
        WithJsonSchema({"anyOf": [_ONE, {"type": "array", "items": _ONE}]}),
    ]
    along: Annotated[Many[NameText], PARAMETER] = Field(
        [], description="The parameters, usually of transmission, that are scaled to reach the edge of the conditions."
    )
    of: Annotated[Many[Expression], SUBJECTS] = Field(
        [], description="What must each persist or die out; by default the sum of the infected."
    )
    rate_at_most: Annotated[Expression | None, FORMULA] = None
    system: Literal["sde", "ode"] = "sde"
    ranges: dict[NameText, Range] = Field({}, description="By default a tenth to ten times the scenario's value.")
    points: int | None = Field(None, ge=8, le=limits.SEARCH_POINTS, description="The fewest points to try.")

    takes_exponent: ClassVar[bool] = True
    varies_assumptions: ClassVar[bool] = False

    @model_validator(mode="after")
    def _fits_its_conclusion(self) -> Self:
        checks = [part.check for part in self.conclusion]
        if (self.of and checks not in (["extinction"], ["persistence"])) or (
            self.rate_at_most and checks != ["extinction"]
        ):
            raise ValueError(
                "'of' goes with 'conclusion: persistence' or 'conclusion: extinction', and 'rate_at_most' with the "
                "second; with any other conclusion, put them inside it"
            )
        if self.conditions and not self.along:
            raise ValueError("missing key 'along': the parameters that are scaled to reach the edge of the conditions")
        return self

    @property
    def parts(self) -> list[Claim]:
        """The conclusions, with the theorem's own `of` and `rate_at_most`. A region is meant for any start in it."""
        shared = self.model_dump(include={"of", "rate_at_most"}, exclude_defaults=True)
        return [
            part.model_copy(
                update={"starts": part.starts or "any"} if isinstance(part, behaviour.InvariantClaim) else shared
            )
            for part in self.conclusion
        ]

    def with_only(self, part: Claim) -> Self:
        """The theorem that concludes one of these `parts`."""
        return self.model_copy(update={"conclusion": [part], "of": [], "rate_at_most": None})

    @property
    def threshold_side(self) -> Side | None:
        """What the conclusions need of a rare infection as a whole, if they show that by their form."""
        return next(filter(None, map(side_of, self.parts)), None)

    @property
    def is_mapped(self) -> bool:
        """Whether a threshold map shows it by default. Conditions on the exponent would only repeat its boundary."""
        return bool(self.threshold_side) and not any("model.exponent" in text for text in self.conditions)


def side_of(part: Claim) -> Side | None:
    """Whether this conclusion needs the infection as a whole to die out or to persist; None if it may do either."""
    match part:
        case behaviour.PersistenceClaim() | behaviour.StationaryClaim(of=[]) | behaviour.PeriodicClaim(of=[]):
            return "persistence"
        case behaviour.ExtinctionClaim(of=[]) | behaviour.NoiseExtinctionClaim():
            return "extinction"
        case behaviour.ConvergenceClaim(to=to):
            return "extinction" if to == "disease_free" else "persistence"
    return None
