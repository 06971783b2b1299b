"""The model fits the observed series."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING, ClassVar, Literal

from pydantic import Field

from epirepro.claims.outcome import Outcome
from epirepro.paper.schema.claims import Claim

if TYPE_CHECKING:
    from epirepro.claims.case import Case
    from epirepro.paper.references import Checker
    from epirepro.paper.scenario import Scenario


class FitClaim(Claim):
    check: Literal["fit"]
    parameters: Literal["calibrated", "source"] = Field(
        "calibrated", description="`source` keeps the file's own parameters and fits the initial values only."
    )
    varies_assumptions: ClassVar[bool] = False

    def check_references(self, checker: Checker, scenario: Scenario) -> None:
        checker.needs_calibration(scenario)

    def judge(self, case: Case) -> Outcome:
        from epirepro.claims.residuals import judge_fit

        return replace(judge_fit(case.evidence.fits[case.scenario.name], self.parameters), basis="simulated")
