"""Conditions that hold at the scenario's values."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Annotated, ClassVar, Literal

from pydantic import Field

from epirepro.claims.outcome import Outcome, combined, decided
from epirepro.expressions.numbers import compare
from epirepro.expressions.parser import parse_comparison
from epirepro.expressions.syntax import to_text
from epirepro.paper.schema.claims import CONDITION, Claim
from epirepro.paper.schema.types import Condition, Many

if TYPE_CHECKING:
    from epirepro.claims.case import Case


class InequalityClaim(Claim):
    check: Literal["inequality"]
    holds: Annotated[Many[Condition], Field(min_length=1), CONDITION]
    takes_exponent: ClassVar[bool] = True

    def judge(self, case: Case) -> Outcome:
        from epirepro.analysis.derived import Derived
        from epirepro.claims.behaviour.survival import estimate_of

        probe = Derived(case.scenario, exponent=-1.0).scope()
        case.scenario.satisfies(self.holds, probe)
        if ("model.exponent", ()) not in probe.visited:
            return self._at(case, [None], case.basis_of(probe))
        for harder in (False, True):
            exponent = case.invasions(harder, as_stated=True).top()
            estimate = estimate_of(exponent)
            ends = [estimate.value, estimate.low, estimate.high]
            outcome = self._at(case, ends, exponent.method, 1e-9 if exponent.method == "exact" else 1e-6)
            if outcome.verdict != "inconclusive":
                break
        return outcome

    def _at(self, case: Case, exponents: Sequence[float | None], basis: str, rounding: float = 1e-12) -> Outcome:
        """With the exponent at its estimate and at both ends of its interval."""
        from epirepro.analysis.derived import Derived
        from epirepro.claims.formulas.identities import stated

        scenario, pairs = case.scenario, [pair for text in self.holds for pair in parse_comparison(text).pairs()]
        scopes = [case.derived.scope() if end is None else Derived(scenario, exponent=end).scope() for end in exponents]
        verdicts, notes, lefts = [], [], []
        for left, sign, right in pairs:
            sides = [(scenario.number(left, scope), scenario.number(right, scope)) for scope in scopes]
            results = [compare(a, sign, b, rounding) for a, b in sides]
            is_one_sided = len({a > b for a, b in sides}) == 1
            verdicts.append(decided(all(results), not any(results) and is_one_sided))
            word = {"supported": "holds", "contradicted": "fails"}.get(verdicts[-1], "is within the interval")
            notes.append(f"{stated(left, sides[0][0])} {sign} {stated(right, sides[0][1])} {word}")
            lefts.append([a for a, _ in sides])
        shown = next((k for k, verdict in enumerate(verdicts) if verdict != "supported"), 0)
        values = lefts[shown]
        interval = (min(values), max(values)) if min(values) < max(values) else None
        return Outcome(
            combined(verdicts), "; ".join(notes) + ".", values[0], interval, to_text(pairs[shown][0]), basis=basis
        )
