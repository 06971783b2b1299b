"""Judge a paper's claims, each as its kind says."""

from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np

from epirepro.analysis.reproduction import reproduction_note
from epirepro.claims.case import Case
from epirepro.claims.evidence import Evidence
from epirepro.claims.formulas.identities import conventions
from epirepro.claims.kinds import NumberClaim
from epirepro.claims.numbers.diagnosis import Changes, diagnosed
from epirepro.claims.numbers.rounding import ranges_in
from epirepro.claims.outcome import Outcome
from epirepro.errors import SimulationError, UndefinedError
from epirepro.observed.fit import fitted_scenario, has_data
from epirepro.paper.paper import Paper
from epirepro.paper.schema.claims import Claim

_OPPOSITE = {"supported": "contradicted", "contradicted": "supported"}


def evidence_for(paper: Paper, evidence: Evidence) -> Evidence:
    return replace(evidence, domains=paper.document.domains, ranges=paper.document.ranges)


def judge_claims(
    paper: Paper,
    evidence: Evidence,
    fits: Mapping[str, Any] | None = None,
    series: Mapping[str, Any] | None = None,
    claims: Iterable[Claim] | None = None,
) -> dict[str, Outcome]:
    """The outcome of each claim, by default all but the theorems, whose searches are jobs of their own.

    `fits` are by scenario; a missing series is the reason why.
    """
    evidence = replace(evidence_for(paper, evidence), fits=fits or {}, series=series or {})
    claims = [claim for claim in paper.document.claims if claim.check != "theorem"] if claims is None else list(claims)
    outcomes = {claim.id: _guarded(claim.judge_alone, evidence) for claim in claims if not claim.needs_scenario}
    by_scenario: dict[str, list[Claim]] = {}
    for claim in (claim for claim in claims if claim.needs_scenario):
        by_scenario.setdefault(paper.scenario_name(claim.scenario), []).append(claim)
    numbers = []
    for name, own in by_scenario.items():
        scenario, fit = paper.scenario(name), evidence.fits.get(name)
        if fit is not None and not has_data(fit):
            outcomes |= {claim.id: Outcome("needs_data", fit.attrs["missing"]) for claim in own}
            continue
        case = Case(scenario if fit is None else fitted_scenario(scenario, fit), evidence)
        outcomes |= _judge_scenario(case, own)
        numbers += [(claim, case.scenario) for claim in own if isinstance(claim, NumberClaim)]
    reproduced = [(claim, scenario) for claim, scenario in numbers if outcomes[claim.id].verdict == "reproduced"]
    changes = Changes()
    for number, scenario in numbers:
        if outcomes[number.id].verdict == "differs":
            outcomes[number.id] = diagnosed(outcomes[number.id], number, scenario, reproduced, changes)
    return outcomes


def _judge_scenario(case: Case, claims: list[Claim]) -> dict[str, Outcome]:
    """A verdict that turns into its opposite at an end of an assumed value's range is inconclusive."""
    outcomes = {claim.id: _with_conventions(_guarded(claim.judge, case), claim, case) for claim in claims}
    for name, ends in ranges_in(case.scenario, case.evidence.ranges).items():
        for end in (end for end in ends if end != case.scenario.level(name)):
            moved = case.with_values({name: end})
            for claim in (c for c in claims if c.varies_assumptions and outcomes[c.id].verdict in _OPPOSITE):
                outcome, other = outcomes[claim.id], _guarded(claim.judge, moved)
                if other.verdict == _OPPOSITE[outcome.verdict]:
                    note = (
                        f"The verdict turns on the assumed {name}. {outcome.note} But "
                        f"with {name} = {end:.6g}: {other.note}"
                    )
                    outcomes[claim.id] = replace(outcome, verdict="inconclusive", note=note)
    return outcomes


def _guarded(judge: Any, subject: Case | Evidence) -> Outcome:
    try:
        with np.errstate(all="ignore"):  # each method checks its own numbers
            outcome: Outcome = judge(subject)
    except UndefinedError as error:
        return Outcome("inconclusive", f"Cannot be decided: {error}.", basis="numerical")
    except SimulationError as error:
        return Outcome("inconclusive", f"Cannot be computed: {error}.", basis="simulated")
    return outcome if outcome.basis or outcome.verdict == "needs_data" else replace(outcome, basis="numerical")


def _with_conventions(outcome: Outcome, claim: Claim, case: Case) -> Outcome:
    """A disagreement with model.R0 may be one of convention, so the note says which choices were made."""
    if outcome.verdict not in ("differs", "contradicted") or "model.R0" not in claim.model_dump_json():
        return outcome
    notes = []
    with suppress(UndefinedError):
        notes = [reproduction_note(case.derived.equilibria)]
    notes += [f"{name}, it is {value:.7g}" for name, value in conventions(case.derived).items()]
    choices = "; ".join(filter(None, notes))
    return replace(outcome, note=f"{outcome.note} On model.R0: {choices}.") if choices else outcome
