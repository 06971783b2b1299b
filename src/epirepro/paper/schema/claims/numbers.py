"""Claims that quote printed numbers."""

from typing import Annotated, ClassVar, Literal, Self

from pydantic import Field, WithJsonSchema, model_validator

from epirepro.paper.printed import complex_parts
from epirepro.paper.schema.claims.base import Claim
from epirepro.paper.schema.roles import FORMULA
from epirepro.paper.schema.types import (
    Expression,
    Many,
    NameText,
    PrintedText,
    Text,
    checked,
)

COVARIANCES = ("model.covariance", "model.log_covariance")


class NumberClaim(Claim):
    """A printed number, judged by its digits alone."""

    check: Literal["number"] = "number"
    quantity: Annotated[Expression, FORMULA]
    printed: PrintedText
    conclusion: Text | None = Field(None, description="What the paper draws from the number, such as '< 1'.")
    readings: Annotated[dict[str, Expression], FORMULA] = Field(
        {}, description="Other formulas that might give the printed number."
    )
    #: The ranges of assumed values are carried through to the number itself.
    varies_assumptions: ClassVar[bool] = False

    @property
    def condition(self) -> str | None:
        """The conclusion as a whole comparison."""
        if self.conclusion and self.conclusion.lstrip().startswith(tuple("<>=≤≥")):
            return f"({self.quantity}) {self.conclusion}"
        return self.conclusion


class EntriesClaim(Claim):
    """Several printed numbers, each judged by its digits. All must agree."""

    varies_assumptions: ClassVar[bool] = False


class ArrayClaim(EntriesClaim):
    """The keys that a printed vector and a printed matrix share."""

    states: Many[NameText] = Field([], description="The states in the printed order; all of them by default.")
    factor: Expression | None = Field(None, description="What the paper prints before the brackets, such as 1e-4.")


class VectorClaim(ArrayClaim):
    """A whole printed vector."""

    check: Literal["vector"]
    quantity: Annotated[Many[Expression], Field(min_length=1)] = Field(
        description="A point such as model.endemic, a name with one index, or a list of expressions."
    )
    printed: Annotated[list[PrintedText], Field(min_length=2)]


class MatrixClaim(ArrayClaim):
    """A whole printed matrix."""

    check: Literal["matrix"]
    quantity: NameText = Field(description="model.covariance, model.log_covariance, or a name with two indices.")
    printed: Annotated[list[Annotated[Many[PrintedText], Field(min_length=1)]], Field(min_length=1)] = Field(
        description="The rows; of a covariance, the upper or lower triangle will do."
    )

    @model_validator(mode="after")
    def _has_a_shape(self) -> Self:
        lengths, size = [len(row) for row in self.printed], len(self.printed)
        if self.quantity in COVARIANCES:
            if lengths not in ([size] * size, list(range(size, 0, -1)), list(range(1, size + 1))):
                raise ValueError("print a covariance as a square, or as its upper or lower triangle")
        elif len(set(lengths)) > 1:
            raise ValueError("the rows must be equally long")
        return self


class ElasticitiesClaim(EntriesClaim):
    """A printed table of sensitivity indices."""

    check: Literal["elasticities"]
    quantity: Expression
    printed: dict[NameText, PrintedText] = Field(min_length=1, description="Each parameter with its index.")


class EigenvaluesClaim(EntriesClaim):
    """The printed eigenvalues of the Jacobian at an equilibrium, in any order."""

    check: Literal["eigenvalues"]
    at: Literal["disease_free", "endemic", "boundary"]
    printed: Annotated[
        Many[Annotated[str, checked(complex_parts), WithJsonSchema({"type": ["string", "number"]})]],
        Field(min_length=1),
    ] = Field(description="All of them or some, such as -0.25 or -0.1 ± 0.3i.")

    @property
    def parts(self) -> list[tuple[str, str | None]]:
        """The real and the imaginary part of each eigenvalue, as printed."""
        return [part for text in self.printed for part in complex_parts(text)]
