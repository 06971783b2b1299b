"""What checking a claim gives, and how several verdicts make one."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, fields, replace
from typing import Any

from epirepro.methods import Decline
from epirepro.numerics.estimates import Basis, Estimate, weakest
from epirepro.paper.schema.claims.base import Verdict
from epirepro.reasons import Reason


@dataclass(frozen=True)
class Outcome:
    verdict: Verdict
    #: What was found, and how. `as_json` adds what would settle an inconclusive verdict.
    note: str
    computed: float | None = None
    interval: tuple[float, float] | None = None
    #: What `computed` is, for a claim that is not a printed number.
    measure: str = ""
    conclusion: str = ""
    details: dict[str, Any] = field(default_factory=dict)
    #: What the verdict rests on. Only `needs_data` rests on nothing.
    basis: Basis | None = None
    #: `rounding` where the inputs' rounding covers a printed number; the ledger fills in the other severities.
    severity: str = ""
    #: Why the verdict is inconclusive. It is dropped from any other, so a caller may give it in case.
    reason: Reason | None = None
    #: What a step should write beside the outcome, such as a counterexample.
    attachment: Any = None
    #: How near the claim is to failing, relative to its own sizes: it rises to 0 there. A search climbs it.
    margin: float | None = None

    def __post_init__(self) -> None:
        if self.verdict != "inconclusive":
            object.__setattr__(self, "reason", None)
        elif self.reason is None:
            raise ValueError(f"an inconclusive verdict needs a reason: {self.note}")

    @classmethod
    def of(cls, verdict: Verdict, note: str, estimate: Estimate, measure: str, reason: Reason | None) -> "Outcome":
        """The outcome that shows this estimate: its value if finite, and its interval if simulated."""
        value = estimate.value if math.isfinite(estimate.value) else None
        has_interval = value is not None and estimate.standard_error and estimate.basis == "simulated"
        interval = (estimate.low, estimate.high) if has_interval else None
        return cls(verdict, note, value, interval, measure, basis=estimate.basis, reason=reason)

    @classmethod
    def declined(cls, decline: Decline, basis: Basis = "numerical", lead: str = "") -> "Outcome":
        """The inconclusive outcome for a method's refusal, after a `lead` on what is known."""
        note = f"{lead} This cannot be decided: {decline.cause}.".lstrip()
        return cls("inconclusive", note, basis=basis, reason=decline.reason)

    def as_json(self) -> dict[str, Any]:
        values = {
            item.name: getattr(self, item.name) for item in fields(self) if item.name not in ("attachment", "margin")
        }
        note = f"{self.note} {self.reason.remedy}" if self.reason else self.note
        return values | {"note": note, "basis": self.basis or "", "reason": str(self.reason or "")}


def decided(supported: Any, contradicted: Any) -> Verdict:
    return "supported" if supported else "contradicted" if contradicted else "inconclusive"


def combined(verdicts: Iterable[Verdict]) -> Verdict:
    """The verdict on several statements that are all claimed."""
    found = set(verdicts)
    return decided(found == {"supported"}, "contradicted" in found)


def weakest_basis(outcomes: Iterable[Outcome]) -> Basis:
    return weakest(outcome.basis for outcome in outcomes if outcome.basis)


def unanimous(outcomes: Sequence[Outcome], question: str) -> Outcome:
    """The first outcome if all have its verdict; otherwise an inconclusive one that says on what the verdict turns."""
    other = next((outcome for outcome in outcomes if outcome.verdict != outcomes[0].verdict), None)
    if other is None:
        return outcomes[0]
    note = f"The verdict turns on {question}. In one case: {outcomes[0].note} In another: {other.note}"
    reason = outcomes[0].reason or other.reason or Reason.DEPENDS_ON_START
    return Outcome("inconclusive", note, basis=weakest_basis(outcomes), reason=reason)


def together(outcomes: Sequence[Outcome]) -> Outcome:
    """The outcome of several statements that are all claimed: the first that fails, or is open, or else the first."""
    verdict = combined(outcome.verdict for outcome in outcomes)
    first = next(outcome for outcome in outcomes if outcome.verdict == verdict)
    return replace(first, basis=weakest_basis(outcomes)) if verdict == "supported" else first
