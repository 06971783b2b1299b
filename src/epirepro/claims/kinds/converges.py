"""The ODE tends to an equilibrium from every positive start."""

from __future__ import annotations

import math
from dataclasses import replace
from typing import TYPE_CHECKING, ClassVar, Literal

import numpy as np

from epirepro.claims.outcome import Outcome
from epirepro.paper.schema.claims import Claim

if TYPE_CHECKING:
    from epirepro.claims.case import Case


class ConvergenceClaim(Claim):
    check: Literal["converges"]
    to: Literal["disease_free", "endemic", "boundary"]
    needs_infected: ClassVar[bool] = True

    def judge(self, case: Case) -> Outcome:
        from epirepro.claims.long_run.attractors import Attractors, described

        case, name = case.without_noise, self.to.replace("_", "-")
        is_frozen = case.scenario.model.freeze_at is not None
        attractors = Attractors(case.derived.equilibria) if is_frozen else case.attractors
        equilibria, count = attractors.equilibria, len(case.model.infected)

        def is_claimed(support: tuple[int, ...]) -> bool:
            return self.to == ("disease_free" if not support else "endemic" if len(support) == count else "boundary")

        points = (
            [] if case.period and not is_frozen else [point for point in equilibria.every if is_claimed(point.support)]
        )
        best = min(points, key=lambda point: point.eigenvalues.real.max(initial=-np.inf), default=None)
        top = None if best is None else float(best.eigenvalues.real.max(initial=-np.inf))
        outcome = Outcome(
            "contradicted",
            "",
            top if top and math.isfinite(top) else None,
            measure="largest real part of an eigenvalue",
            basis="numerical",
        )
        if best and best.stability == "unstable" and (self.to != "disease_free" or equilibria.disease_free_is_unique):
            return replace(
                outcome,
                note=f"The {name} equilibrium is unstable: the largest real part of an eigenvalue is {top:.4g}.",
            )
        for point in (point for point in attractors.stable if not is_claimed(point.support)):
            lead = (
                f"The {name} equilibrium is locally {best.stability}, but"
                if best
                else f"No {name} equilibrium was found, and"
            )
            return replace(outcome, note=f"{lead} {described(attractors.at(point), equilibria)} is stable.")
        limits, starts, unsettled = attractors.survey
        # With forcing, the state without infection may be a cycle.
        others = [limit for limit in limits if not is_claimed(limit.support) or (limit.is_cycle and limit.support)]
        if others := others or (limits[1:] if self.to != "disease_free" and len(attractors.stable) > 1 else []):
            return replace(outcome, note=f"From some starts the ODE tends to {described(others[0], equilibria)}.")
        lead = (
            f"The {name} equilibrium is locally stable, and no other is. "
            if best and best.stability == "stable"
            else ""
        )
        if unsettled:
            return replace(
                outcome,
                verdict="inconclusive",
                note=f"{lead}From {unsettled} of {starts} starts the ODE did not settle.",
            )
        note = f"{lead}From all of {starts} starts the ODE tends to {'it' if lead else f'a {name} state'}."
        return replace(outcome, verdict="supported", note=note)
