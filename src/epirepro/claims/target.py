"""What a claim says of a quantity, and when a value or an interval settles that."""

import math
from dataclasses import dataclass
from typing import TYPE_CHECKING, Annotated, Self

from pydantic import Field, model_validator

from epirepro.claims.outcome import Estimate, decided
from epirepro.errors import InputError
from epirepro.paper.printed import Printed
from epirepro.paper.schema.claims import FORMULA, OBSERVABLE, Claim, Verdict
from epirepro.paper.schema.types import Expression, Positive

if TYPE_CHECKING:
    from epirepro.claims.case import Case

#: An estimate supports an equality when its whole interval is within this share of the value: half of 1 %.
MARGIN = 0.005
#: Algebra and quadrature are trusted to this share, and a simulation, for what extrapolation leaves of the step, to
#: this.
ACCURACY = {"exact": 1e-8, "numerical": 1e-5, "simulated": 5e-4}


class ValueClaim(Claim):
    """The keys of a claim that a quantity has a value, or lies in a range."""

    of: Annotated[Expression, OBSERVABLE]
    equals: Annotated[Expression | None, FORMULA] = None
    between: Annotated[tuple[Expression, Expression] | None, FORMULA] = None
    at_most: Annotated[Expression | None, FORMULA] = None
    at_least: Annotated[Expression | None, FORMULA] = None
    tolerance: Positive | None = Field(None, description="For a value stated as approximate: a share of it.")

    @model_validator(mode="after")
    def _has_one_target(self) -> Self:
        if [self.equals, self.between, self.at_most, self.at_least].count(None) != 3:
            raise ValueError("give either equals or between, or at_most or at_least")
        return self

    def target(self, case: "Case") -> "Target":
        ends = self.between or (self.equals or self.at_least, self.equals or self.at_most)
        low, high = (case.number(end) if end else sign * math.inf for end, sign in zip(ends, (-1, 1), strict=True))
        return Target(low, high, self.tolerance or 0.0, _rounding(self.equals))


def _rounding(text: str | None) -> float:
    """Half the last place of a value that is typed as digits. One digit, as in 0.3, was chosen and not rounded."""
    try:
        printed = Printed.parse(text or "")
    except InputError:
        return 0.0
    return float(printed.unit) / 2 if printed.significant > 1 else 0.0


@dataclass(frozen=True)
class Target:
    low: float
    high: float
    tolerance: float = 0.0
    rounding: float = 0.0

    def __str__(self) -> str:
        if self.low == self.high:
            text = f"the claimed value is {self.low:.6g}"
        elif math.isinf(self.low) or math.isinf(self.high):
            text = f"the claimed bound is {self.low if math.isinf(self.high) else self.high:.6g}"
        else:
            text = f"the claimed range is {self.low:.6g} to {self.high:.6g}"
        return text + (f", to within {self.tolerance:.3g} of itself" if self.tolerance else "")

    def verdict(self, estimate: Estimate, basis: str, scale: float = 0.0) -> Verdict:
        """`scale` is the size of the terms whose mean or difference the quantity is, which counts where it is zero."""

        def reach(end: float, share: float) -> float:
            return 0.0 if math.isinf(end) else share * (abs(end) or scale) + ACCURACY["exact"] * scale * 1e-3

        trusted = max(self.tolerance, ACCURACY[basis])
        low, high = self.low - reach(self.low, trusted), self.high + reach(self.high, trusted)
        fails = estimate.high < low - self.rounding or estimate.low > high + self.rounding
        if self.low == self.high and not self.tolerance:
            allowed = reach(self.low, MARGIN) if basis == "simulated" else min(self.rounding, reach(self.low, MARGIN))
            low, high = min(low, self.low - allowed), max(high, self.high + allowed)
        elif basis == "simulated" and not self.tolerance:
            low, high = self.low, self.high
        return decided(low <= estimate.low and estimate.high <= high and not fails, fails)
