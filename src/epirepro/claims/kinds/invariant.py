"""Paths never leave a region."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING, Annotated, Any, Literal

import numpy as np
from pydantic import Field

from epirepro.claims.outcome import Outcome, decided
from epirepro.errors import UndefinedError
from epirepro.paper.schema.claims import REGION, Claim, Horizon
from epirepro.paper.schema.types import Condition, Many

if TYPE_CHECKING:
    from epirepro.claims.case import Case


_MEASURE = "share of paths that leave"
_PATHS = 256


class InvariantClaim(Claim):
    check: Literal["invariant"]
    region: Annotated[Many[Condition], Field(min_length=1), REGION]
    system: Literal["sde", "ode"] = "sde"
    starts: Literal["any", "own"] | None = Field(
        None, description="Any start in the region, or only the scenario's own."
    )
    t_end: Horizon = None

    def judge(self, case: Case) -> Outcome:
        from epirepro.claims.regions.boundary import Boundary

        case = case.without_noise if self.system == "ode" else case
        boundary, t_end = Boundary(case, self.region), self.t_end or case.scenario.settings.t_end or 1.0
        if boundary.broken(0.0, case.scenario.initial).any() and self.starts != "any":
            raise UndefinedError("the scenario starts outside the region")
        if case.system.extras:
            return self._by_paths(case, boundary, t_end)
        leak, examined = boundary.leak()
        if leak is None:
            note = (
                f"At {examined} points of its boundary the drift does not point out"
                + ", and no noise crosses it" * case.is_noisy
            )
            note = f"{note}." if examined else "The region holds every state that the model's totals and signs allow."
            return Outcome("supported", note, basis="numerical")
        names, cause = case.system.states, "noise" if leak.by_noise else "drift"
        point = ", ".join(
            f"{name} = {value:.4g}" for name, value in zip(names[:8], np.round(leak.point, 12), strict=False)
        )
        note = (
            f"The {cause} {'crosses' if leak.crosses else 'reaches'} the boundary "
            f"of {boundary.texts[leak.condition]} at {point}"
        )
        outcome = Outcome("contradicted", f"{note}.", basis="numerical")
        if self.starts == "any":
            return outcome
        if not case.is_noisy and (left := boundary.exit_of_the_ode(t_end)):
            return replace(
                outcome, note=f"The ODE's solution breaks {boundary.texts[left[0]]}, first at t = {left[1]:.4g}."
            )
        if case.is_noisy and boundary.can_be_steered_out(leak):
            return replace(outcome, note=f"{note}, and some course of the noise leads out from the scenario's start.")
        if not case.is_noisy and self.starts == "own" and leak.crosses:
            return replace(
                outcome, verdict="supported", note="The ODE's solution from the scenario's start stays inside."
            )
        note += ", but no way there from the scenario's start was found."
        note += " With `starts`, say which starts the claim is about." * (self.starts is None)
        return replace(outcome, verdict="inconclusive", note=note)

    def _by_paths(self, case: Case, boundary: Any, t_end: float) -> Outcome:
        """The boundary test is for diffusions. Paths can show that a region is left, and that states stay positive."""
        from epirepro.simulation.ensemble import run_ensemble, run_of

        run = run_of(case.scenario.with_settings(t_end=t_end, burn_in=None), case.evidence.seed, "invariant")
        ensemble = run_ensemble(run, range(_PATHS), _PATHS, case.evidence.threads)
        share = float(
            boundary.broken(run.grid.times[:, None], ensemble.kept.transpose(1, 0, 2), 1e-4).any(axis=(0, 1)).mean()
        )
        if share:
            return Outcome(
                "contradicted",
                f"{share:.0%} of {_PATHS} paths leave the region.",
                share,
                measure=_MEASURE,
                basis="simulated",
            )
        anywhere = case.derived.equilibria.region.sample(np.random.default_rng(0), 200, noisy=True)
        is_whole = not boundary.broken(0.0, anywhere).any() and not ensemble.clipped.any()
        note = f"All {_PATHS} paths stay inside up to t = {t_end:g}" + (
            "." if is_whole else ", which does not show that they always do."
        )
        return Outcome(decided(is_whole, False), note, 0.0, measure=_MEASURE, basis="simulated")
