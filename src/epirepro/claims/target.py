"""What a claim says of a quantity, and when a value or an interval settles that."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace

from epirepro.claims import conventions
from epirepro.claims.case import Case
from epirepro.claims.outcome import Outcome, decided
from epirepro.errors import InputError
from epirepro.numerics.estimates import Estimate
from epirepro.numerics.tolerances import TINY
from epirepro.paper.printed import Printed
from epirepro.paper.schema.claims.base import Verdict
from epirepro.paper.schema.claims.behaviour import ValueClaim
from epirepro.reasons import Reason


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

    @classmethod
    def of(cls, claim: ValueClaim, case: Case) -> "Target":
        """The claim's value, bound or range, with its formulas evaluated in this case."""
        low, high = claim.between or (claim.equals or claim.at_least, claim.equals or claim.at_most)
        ends = case.number(low) if low else -math.inf, case.number(high) if high else math.inf
        return cls(*ends, claim.tolerance or 0.0, _rounding(claim.equals))

    def __str__(self) -> str:
        if self.low == self.high:
            text = f"the claimed value is {self.low:.6g}"
        elif math.isinf(self.low) or math.isinf(self.high):
            side, bound = ("lower", self.low) if math.isinf(self.high) else ("upper", self.high)
            text = f"the claimed {side} bound is {bound:.6g}"
        else:
            text = f"the claimed range is {self.low:.6g} to {self.high:.6g}"
        return text + (f", to within {100 * self.tolerance:.3g} %" if self.tolerance else "")

    def decide(self, estimates: Iterable[Estimate], measure: str) -> Outcome:
        """The outcome from the first of these ever better estimates that settles the claim, or else from the last."""
        for estimate in estimates:
            verdict = self.verdict(estimate)
            if verdict != "inconclusive":
                break
        note = f"The {measure} is {estimate} ({estimate.how}); {self}."
        is_sampled = estimate.basis == "simulated"
        if verdict == "inconclusive":
            note += " That interval is too wide to tell." if is_sampled else " They agree only to the digits typed."
        outcome = Outcome.of(verdict, note, estimate, measure, Reason.BUDGET if is_sampled else Reason.DIGITS)
        return replace(outcome, margin=self._margin(estimate.value))

    def _margin(self, value: float) -> float | None:
        """How far the value is outside the nearer end, as a share of the two sizes; it is negative inside."""
        ends = [(end, side) for end, side in ((self.low, -1), (self.high, 1)) if math.isfinite(end)]
        if not ends or not math.isfinite(value):
            return None
        return max(side * (value - end) / (abs(value) + abs(end) + TINY) for end, side in ends)

    def verdict(self, estimate: Estimate) -> Verdict:
        """The one rule by which a value or an interval settles a claim.

        It is contradicted if the whole interval lies outside the target, widened by the tolerance or the basis's
        accuracy and by the rounding of typed digits. It is supported if the whole interval lies within the tolerance or
        that accuracy. Without a tolerance, a simulated equality may be off by MARGIN, any other by its typed rounding
        up to MARGIN, and a simulated bound by nothing.
        """
        basis, scale = estimate.basis, estimate.scale

        def reach(end: float, share: float) -> float:
            """A margin of this share of an end, or of the estimate's scale if the end is zero."""
            return 0.0 if math.isinf(end) else share * (abs(end) or scale) + conventions.ZERO_MEAN * scale

        trusted = max(self.tolerance, conventions.ACCURACY[basis])
        low, high = self.low - reach(self.low, trusted), self.high + reach(self.high, trusted)
        fails = estimate.high < low - self.rounding or estimate.low > high + self.rounding
        if self.low == self.high and not self.tolerance:
            margin = reach(self.low, conventions.MARGIN)
            allowed = margin if basis == "simulated" else min(self.rounding, margin)
            low, high = min(low, self.low - allowed), max(high, self.high + allowed)
        elif basis == "simulated" and not self.tolerance:
            low, high = self.low, self.high
        # The error of algebra or quadrature is within the accuracy that it is trusted to.
        ends = (estimate.low, estimate.high) if basis == "simulated" else (estimate.value, estimate.value)
        return decided(low <= ends[0] and ends[1] <= high and not fails, fails)
