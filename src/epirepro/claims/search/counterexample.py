"""Confirm a suspect point as a claim of its own, and write it as a paper file."""

import io
import math
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from ruamel.yaml import YAML

from epirepro.analysis.derived import holds
from epirepro.analysis.stationary.subsystem import TYPICAL_SHARE
from epirepro.claims.behaviour.objections import to_the_long_run
from epirepro.claims.behaviour.survival import extinction, persistence
from epirepro.claims.case import Case
from epirepro.claims.long_run.methods import long_run_of
from epirepro.claims.outcome import Outcome
from epirepro.errors import UndefinedError
from epirepro.numerics.tolerances import SEED, TINY
from epirepro.paper.paper import Paper
from epirepro.paper.reduction import drift_only
from epirepro.paper.scenario import Scenario
from epirepro.paper.schema.claims.formulas import TheoremClaim
from epirepro.reasons import Reason
from epirepro.simulation.grid import round_step
from epirepro.simulation.time_scales import rates_at

SCENARIO = "counterexample"
_MOST_STEPS = 100_000
#: Where the theorem says extinction, the infected start at this share and must grow. Otherwise they start at 0.1 %.
_SEED_SHARE = 1e-12
#: Where the start as typed is no longer possible, the infected start at this share of it.
_FEW = 1e-9
#: A horizon shows a failure if the logarithm of the infected moves by this much.
_FOLDINGS = 8


@dataclass(frozen=True)
class Counterexample:
    #: With a start, a step and a horizon that show the failure.
    scenario: Scenario
    parameters: dict[str, float]
    #: Those that differ from the theorem's own scenario.
    changed: dict[str, float]
    outcome: Outcome


def failure_at(claim: TheoremClaim, case: Case) -> Outcome:
    """The theorem's whole conclusion, judged at one point from a start beside the disease-free state."""
    return _conclusion(claim, Case(_started(claim, case), case.evidence))


def _conclusion(claim: TheoremClaim, case: Case) -> Outcome:
    """The outcome of the theorem's conclusion in this case."""
    if claim.conclusion == "extinction":
        return extinction(case, case.number(claim.rate_at_most) if claim.rate_at_most else None)
    return persistence(case, [case.observable(text) for text in claim.of] or [case.infected])


def confirm(claim: TheoremClaim, suspect: Case, original: Scenario) -> Counterexample | Outcome:
    """The counterexample, or else the outcome that clears the point or leaves it open."""
    case = Case(_started(claim, suspect), suspect.evidence)
    outcome = _conclusion(claim, case)
    if outcome.verdict != "contradicted":
        return outcome
    # The file keeps the paper's own equations, also where the theorem is about the ODE.
    scenario = original.revalued(case.scenario.fixed, case.scenario.factors)
    if not holds(scenario, claim.conditions):
        return replace(
            outcome, verdict="inconclusive", note="The conditions turn on the start.", reason=Reason.DEPENDS_ON_START
        )
    if objection := to_the_long_run(case):
        return replace(
            outcome, verdict="inconclusive", note=f"{outcome.note} But {objection}.", reason=Reason.PATHS_OBJECT
        )
    parameters, before = _parameters(scenario), _parameters(original, scenario)
    changed = {name: value for name, value in parameters.items() if before.get(name) != value}
    is_ready = not changed and _shows_it(claim, suspect, outcome)
    return Counterexample(original if is_ready else _runnable(claim, case, scenario), parameters, changed, outcome)


def _shows_it(claim: TheoremClaim, case: Case, outcome: Outcome) -> bool:
    """Whether the scenario's own start, step and horizon show a failure of the exponent, as an author's example may."""
    start, settings, rate = case.scenario.initial, case.scenario.settings, outcome.computed or 0.0
    is_small = start[list(case.model.infected)].sum() < SEED * start.max()
    has_sign = rate < 0 if claim.conclusion == "persistence" else rate > 0 and is_small
    return bool(has_sign and settings.dt and start.min() > 0 and abs(rate) * (settings.t_end or 0) > _FOLDINGS)


def _parameters(scenario: Scenario, like: Scenario | None = None) -> dict[str, float]:
    """The free parameters by name, with their values in `scenario`.

    An indexed one is named once if its elements are alike, in `like` if that is given. A chain's generator is always
    given cell by cell.
    """
    found: dict[str, float] = {}
    like = like or scenario
    for key in dict.fromkeys(key for key, _ in [*like.free_parameters(), *like.fixed]):
        if like.table[key].kind == "parameter":
            elements = like.elements(name := like.table[key].spelling)
            values = scenario.values(elements)
            if len(set(like.values(elements))) > 1 or key in dict(like.chance.chains.values()):
                found |= dict(zip(map(like.spelling, elements), values, strict=True))
            elif len(set(values)) == 1:
                found[name] = values[0]
    return found


def _started(claim: TheoremClaim, case: Case) -> Scenario:
    """The scenario, started strictly inside its region and beside the disease-free state."""
    scenario = case.scenario
    values = {state.name: scenario.values([state.element])[0] for state in scenario.structure.states}
    signed = {scenario.structure.names[k] for k in case.system.signed}
    if any(value < 0 for name, value in values.items() if name not in signed):  # as S: N - I, once N is small
        values = {name: value * _FEW for name, value in values.items() if name in scenario.model.infected}
        case = case.with_values(values)
    equilibria = case.derived.equilibria
    try:
        state, unsigned = equilibria.disease_free.state.copy(), equilibria.region.unsigned
    except UndefinedError:  # with no such state, as when the host grows for ever, the scenario's own start serves
        return case.scenario
    population = state[unsigned].sum() or _room(case)
    share = _SEED_SHARE if claim.conclusion == "extinction" else TYPICAL_SHARE
    empty = [k for k in unsigned if state[k] == 0]
    state[unsigned] *= 1 - share
    state[empty] = share * population / len(empty)
    return case.scenario.with_values(
        {name: float(f"{value:.15g}") for name, value in zip(case.system.states, state, strict=True)}
    )


def _room(case: Case) -> float:
    """The size of a population of which the model follows the infected alone."""
    empty = case.with_values({case.system.states[k]: 0 for k in case.model.infected})
    return empty.derived.equilibria.region.capacity or 1.0


def _runnable(claim: TheoremClaim, case: Case, scenario: Scenario) -> Scenario:
    """The scenario with a step and a horizon that suit its rates, and a start from which the failure shows."""
    found, start = long_run_of(case), case.scenario.initial
    exponent = found.exponent
    rates = [abs(exponent.value)] if exponent else []
    if claim.conclusion == "extinction" and exponent and exponent.value < 0:
        for place in [place for place in found.places if place.support][:1]:  # another attractor
            start = np.array([float(f"{value:.6g}") for value in place.base])
    if claim.of:
        rates += [abs(rate.value) for place in found.places for rate in place.rates.values()]
    # The step is a fifth of the fastest time scale, and the horizon 20 times the slowest, in thousands of steps.
    dt = round_step(0.2 / (rates_at(case.system, case.p, 0.0, start[:, None])[0] or 1.0))
    steps = min(1000 * math.ceil(20 / max(min(rates, default=1 / dt), TINY) / dt / 1000), _MOST_STEPS)
    scenario = scenario.with_values(dict(zip(case.system.states, start, strict=True)))
    return scenario.with_settings(t_end=float(f"{steps * dt:.12g}"), dt=dt, burn_in=None, scheme="splitting")


def paper_file(paper: Paper, claim: TheoremClaim, found: Counterexample) -> str:
    """A paper file whose first claim shows that the conditions hold, and whose second that the conclusion fails."""
    scenario = found.scenario
    document = paper.excerpt([claim.scenario], {"quantities": paper.raw.get("quantities")})
    (old,) = document.pop("scenarios").values()
    changed = {scenario.element(name)[0] for name in found.parameters}
    kept = {name: value for name, value in old["parameters"].items() if scenario.element(name)[0] not in changed}
    section: dict[str, Any] = {"variant": old["variant"]} if "variant" in old else {}
    section |= {"t_end": scenario.settings.t_end, "dt": scenario.settings.dt}
    conclusion: dict[str, Any] = {"id": "conclusion", "says": f"The theorem's conclusion: {claim.conclusion}."}
    conclusion |= {"check": claim.conclusion, **claim.model_dump(include={"of", "rate_at_most"}, exclude_defaults=True)}
    claims = [
        {"id": "conditions", "says": "The theorem's conditions hold.", "check": "inequality", "holds": claim.conditions}
    ]
    if claim.system == "ode":
        quiet = drift_only(scenario).model.equations
        variant = document.get("variants", {}).get(old.get("variant"), {})
        document["variants"] = {"ode": variant | {"equations": quiet}}
        section["variant"] = "ode"
        kept |= dict.fromkeys(scenario.model.intensities, 0)
    elif found.outcome.computed and (found.outcome.computed > 0) == (claim.conclusion == "extinction"):
        sign = ">" if claim.conclusion == "extinction" else "<"
        claims.append(
            {
                "id": "exponent",
                "says": "The exponent has the wrong sign.",
                "check": "inequality",
                "holds": f"model.exponent {sign} 0",
            }
        )
    parameters = kept | found.parameters
    for key in changed & {generator for generator, _ in scenario.chance.chains.values()}:  # it must be a whole matrix
        regimes = range(1, scenario.table[key].shape[0] + 1)
        parameters = {name: value for name, value in parameters.items() if scenario.element(name)[0] != key}
        parameters[scenario.table[key].spelling] = [scenario.values([(key, (k, j)) for j in regimes]) for k in regimes]
    document |= {
        "parameters": parameters,
        "initial": dict(zip(scenario.structure.names, scenario.initial.tolist(), strict=True)),
        "scenarios": {SCENARIO: section},
        "claims": [*claims, conclusion],
    }
    text, yaml = io.StringIO(), YAML(pure=True)
    yaml.width = 10_000
    yaml.dump(
        {"format": document.pop("format"), "title": f"A counterexample to {claim.id} of {paper.name}", **document}, text
    )
    return text.getvalue()
