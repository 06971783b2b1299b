"""Judge a paper's claims, each as its kind says."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from epirepro.analysis.reproduction import reproduction_note
from epirepro.claims.case import Case
from epirepro.claims.evidence import Evidence
from epirepro.claims.formulas.identities import other_readings_of_r0
from epirepro.claims.judges import JUDGES
from epirepro.claims.numbers.diagnosis import Changes, diagnosed
from epirepro.claims.numbers.rounding import ranges_in
from epirepro.claims.outcome import Outcome
from epirepro.errors import SimulationError, UndefinedError
from epirepro.methods import Decline
from epirepro.observed.fit import fitted_scenario, has_data
from epirepro.paper.paper import Paper
from epirepro.paper.references import names_in
from epirepro.paper.scenario import Scenario
from epirepro.paper.schema.claims.base import Claim
from epirepro.paper.schema.claims.numbers import NumberClaim
from epirepro.reasons import Reason

_OPPOSITE = {"supported": "contradicted", "contradicted": "supported"}


def evidence_for(paper: Paper, evidence: Evidence) -> Evidence:
    return replace(evidence, domains=paper.document.domains, ranges=paper.document.ranges)


def judge_claims(
    paper: Paper,
    evidence: Evidence,
    fits: Mapping[str, Any] | None = None,
    series: Mapping[str, Any] | None = None,
    claims: Iterable[Claim] | None = None,
    announce: Callable[[str, Outcome], None] = lambda *_: None,
) -> dict[str, Outcome]:
    """The outcome of each of the paper's claims. `fits` are by scenario; a missing series is the reason why.

    `announce` is given each claim's id and outcome as soon as that is final.
    """
    evidence = replace(evidence_for(paper, evidence), fits=fits or {}, series=series or {})
    outcomes: dict[str, Outcome] = {}
    numbers: list[tuple[NumberClaim, Scenario]] = []
    for claim, scenario, outcome in _in_turn(paper, evidence, paper.document.claims if claims is None else claims):
        outcomes[claim.id] = outcome
        if isinstance(claim, NumberClaim) and scenario:
            numbers.append((claim, scenario))
        if not (isinstance(claim, NumberClaim) and outcome.verdict == "differs"):
            announce(claim.id, outcome)
    # What would explain a number that differs must leave those that agree as they are.
    reproduced = [(claim, scenario) for claim, scenario in numbers if outcomes[claim.id].verdict == "reproduced"]
    changes = Changes()
    for claim, scenario in numbers:
        if outcomes[claim.id].verdict == "differs":
            outcomes[claim.id] = diagnosed(outcomes[claim.id], claim, scenario, reproduced, changes)
            announce(claim.id, outcomes[claim.id])
    return outcomes


def _in_turn(
    paper: Paper, evidence: Evidence, claims: Iterable[Claim]
) -> Iterator[tuple[Claim, Scenario | None, Outcome]]:
    """Each claim with the scenario in which it was judged, if any, and its outcome.

    Those of one scenario share a case.
    """
    by_scenario: dict[str, list[Claim]] = {}
    for claim in claims:
        if claim.needs_scenario:
            by_scenario.setdefault(paper.scenario_name(claim.scenario), []).append(claim)
        else:
            yield claim, None, _guarded(claim, evidence)
    for name, own in by_scenario.items():
        scenario, fit = paper.scenario(name), evidence.fits.get(name)
        if fit is not None and not has_data(fit):
            yield from ((claim, None, Outcome("needs_data", fit.attrs["missing"])) for claim in own)
            continue
        case = Case(scenario if fit is None else fitted_scenario(scenario, fit), evidence)
        for claim in own:
            outcome = _with_conventions(_guarded(claim, case), paper, claim, case)
            for assumed, moved in case.once(_with_other_assumptions):
                outcome = _unless_reversed(outcome, claim, moved, assumed)
            yield claim, case.scenario, outcome


def _with_other_assumptions(case: Case) -> list[tuple[str, Case]]:
    """The case with each assumed value in turn at each end of its range, with that value's name."""
    return [
        (name, case.with_values({name: end}))
        for name, ends in ranges_in(case.scenario, case.evidence.ranges).items()
        for end in ends
        if end != case.scenario.level(name)
    ]


def _unless_reversed(outcome: Outcome, claim: Claim, moved: Case, name: str) -> Outcome:
    """The outcome, or an inconclusive one if the verdict is reversed where the assumed value `name` is `moved`."""
    if not claim.varies_assumptions or outcome.verdict not in _OPPOSITE:
        return outcome
    other = _guarded(claim, moved)
    if other.verdict != _OPPOSITE[outcome.verdict]:
        return outcome
    note = f"The verdict turns on the assumed {name}. {outcome.note} "
    note += f"But with {name} = {moved.scenario.level(name):.6g}: {other.note}"
    return replace(outcome, verdict="inconclusive", note=note, reason=Reason.ASSUMED_VALUE)


def _guarded(claim: Claim, subject: Case | Evidence) -> Outcome:
    """The outcome from the claim's judge.

    A quantity that is undefined, or a solver that fails, makes it inconclusive.
    """
    try:
        with np.errstate(all="ignore"):  # each method checks its own numbers
            return JUDGES[claim.check](claim, subject)
    except (UndefinedError, SimulationError) as error:
        return Outcome.declined(Decline.of(error), "simulated" if isinstance(error, SimulationError) else "numerical")


def _with_conventions(outcome: Outcome, paper: Paper, claim: Claim, case: Case) -> Outcome:
    """The outcome, with a note on the conventions behind model.R0 if the claim disagrees with it."""
    if outcome.verdict not in ("differs", "contradicted") or "model.R0" not in names_in(paper, claim):
        return outcome
    try:
        notes = [reproduction_note(case.derived.equilibria)]
    except UndefinedError:  # a theorem may fail at other values than the scenario's, which have no R0
        return outcome
    notes += [f"{name}, it is {value:.7g}" for name, value in other_readings_of_r0(case.derived).items()]
    choices = "; ".join(filter(None, notes))
    return replace(outcome, note=f"{outcome.note} On model.R0: {choices}.") if choices else outcome
