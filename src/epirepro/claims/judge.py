"""Judge a paper's claims, each by the function for its kind."""

from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import replace
from typing import Any

from epirepro.claims.averages import judge_time_mean
from epirepro.claims.brackets import judge_brackets
from epirepro.claims.diagnosis import diagnosed
from epirepro.claims.evidence import Evidence
from epirepro.claims.fits import judge_fit, judge_stable
from epirepro.claims.formulas import judge_effect, judge_formula, judge_inequality, judge_ranking
from epirepro.claims.laws import judge_law, judge_stationary
from epirepro.claims.numbers import judge_number
from epirepro.claims.outcome import Outcome
from epirepro.claims.survival import judge_extinction, judge_noise_extinction, judge_persistence
from epirepro.claims.trajectories import judge_convergence, judge_invariant
from epirepro.errors import SimulationError, UndefinedError
from epirepro.model.equilibria import Equilibria
from epirepro.model.reproduction import reproduction_note
from epirepro.observed.fit import fitted_scenario, has_data
from epirepro.observed.series import Series
from epirepro.paper.paper import Paper
from epirepro.paper.scenario import Scenario
from epirepro.paper.schema.claims import AnyClaim, FitClaim, NumberClaim, StableClaim

JUDGES: dict[str, Callable[[Any, Scenario, Evidence], Outcome]] = {
    "number": lambda claim, scenario, _: judge_number(claim, scenario),
    "inequality": judge_inequality,
    "formula": judge_formula,
    "effect": judge_effect,
    "ranking": judge_ranking,
    "converges": judge_convergence,
    "brackets": judge_brackets,
    "extinction": judge_extinction,
    "persistence": judge_persistence,
    "noise_extinction": judge_noise_extinction,
    "time_mean": judge_time_mean,
    "stationary": judge_stationary,
    "law": judge_law,
    "invariant": judge_invariant,
}


def _with_conventions(outcome: Outcome, claim: AnyClaim, scenario: Scenario) -> Outcome:
    """A disagreement with model.R0 may be one of convention, so the note says which choices were made."""
    if outcome.verdict not in ("differs", "contradicted") or "model.R0" not in claim.model_dump_json():
        return outcome
    with suppress(UndefinedError):
        if choices := reproduction_note(Equilibria(scenario)):
            return replace(outcome, note=f"{outcome.note} On model.R0: {choices}.")
    return outcome


def judge_claims(
    paper: Paper,
    evidence: Evidence,
    fits: Mapping[str, Any] | None = None,
    series: Mapping[str, Series | str] | None = None,
) -> dict[str, Outcome]:
    """The outcome of each claim but the theorems. `fits` are by scenario; a missing series is the reason why."""
    fits, series = fits or {}, series or {}

    def scenario_of(claim: AnyClaim) -> Scenario:
        scenario = paper.scenario(claim.scenario)
        return fitted_scenario(scenario, fits[scenario.name]) if scenario.name in fits else scenario

    def judge(claim: AnyClaim) -> Outcome:
        if isinstance(claim, StableClaim):
            data = series[claim.series]
            return Outcome("needs_data", data) if isinstance(data, str) else judge_stable(claim, data)
        fit = fits.get(paper.scenario_name(claim.scenario))
        if fit is not None and not has_data(fit):
            return Outcome("needs_data", fit.attrs["missing"])
        if isinstance(claim, FitClaim):
            assert fit is not None
            return judge_fit(claim, paper.scenario(claim.scenario), evidence, fit)
        scenario = scenario_of(claim)
        return _with_conventions(JUDGES[claim.check](claim, scenario, evidence), claim, scenario)

    claims = [claim for claim in paper.document.claims if claim.check != "theorem"]
    outcomes = {}
    for claim in sorted(claims, key=lambda claim: claim.scenario or ""):
        try:
            outcomes[claim.id] = judge(claim)
        except (UndefinedError, SimulationError) as error:
            outcomes[claim.id] = Outcome("inconclusive", f"Cannot be computed: {error}.")
    numbers = [claim for claim in claims if isinstance(claim, NumberClaim)]
    reproduced = [(claim, scenario_of(claim)) for claim in numbers if outcomes[claim.id].verdict == "reproduced"]
    for number in numbers:
        if outcomes[number.id].verdict == "differs":
            outcomes[number.id] = diagnosed(outcomes[number.id], number, scenario_of(number), reproduced)
    return outcomes
