"""The time mean of an expression, in the long run or over a stated window."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from typing import TYPE_CHECKING, Literal, Self

from pydantic import Field, model_validator

from epirepro.claims.outcome import Outcome, unanimous
from epirepro.claims.target import ValueClaim
from epirepro.paper.schema.claims import Horizon
from epirepro.paper.schema.types import Range

if TYPE_CHECKING:
    from epirepro.claims.case import Case

#: A typed value within this share of the mean over a whole scenario was probably taken from it.
_SAME_DIGITS = 1e-3


class TimeMeanClaim(ValueClaim):
    check: Literal["time_mean"]
    during: Range | None = Field(None, description="The first and last time, for a mean that is not the long run's.")
    t_end: Horizon = None

    @model_validator(mode="after")
    def _starts_in_time(self) -> Self:
        if self.during and self.during[0] < 0:
            raise ValueError("'during' cannot start before time 0")
        return self

    def judge(self, case: Case) -> Outcome:
        from epirepro.claims.behaviour.means import Mean, means, on_attractor
        from epirepro.claims.long_run.parts import parts_of
        from epirepro.claims.sampling.windows import over_window

        observable, target = case.observable(self.of), self.target(case)

        def settled(estimates: Iterator[Mean]) -> Outcome:
            for mean in estimates:
                verdict = target.verdict(mean.estimate, mean.basis, mean.scale)
                if verdict != "inconclusive":
                    break
            note = f"The time mean of {self.of} is {mean.estimate} ({mean.how}); {target}."
            if verdict == "inconclusive":
                note += (
                    " The budget was spent first."
                    if mean.basis == "simulated"
                    else " They agree only to the digits typed."
                )
            return Outcome.of(verdict, note, mean.estimate, f"time mean of {self.of}", mean.basis)

        if self.during:
            return settled(over_window(case, observable, *self.during))
        if not case.is_noisy:
            outcome, settings = settled(iter([on_attractor(case, observable)])), case.scenario.settings
            if outcome.verdict == "contradicted" and self.equals and settings.burn_in == 0 and settings.t_end:
                value = next(over_window(case, observable, 0, settings.t_end)).estimate.value
                if abs(value - target.low) <= _SAME_DIGITS * abs(value):
                    note = (
                        f"{outcome.note} But for t from 0 to {settings.t_end:g} it is {value:.6g}. "
                        f"If that is meant, write `during: [0, {settings.t_end:g}]`."
                    )
                    return replace(outcome, verdict="inconclusive", note=note)
            return outcome
        found = [settled(means(case, part, observable)) for part in parts_of(case, observable.states)]
        outcome = case.with_weakest_basis(unanimous(found, "which strains survive"))
        if outcome.verdict == "contradicted" and outcome.computed == 0 and case.fate.lingers:
            note = f"{outcome.note} {case.fate.note} If that level is meant, give its time under `during`."
            return replace(outcome, verdict="inconclusive", note=note)
        return outcome
