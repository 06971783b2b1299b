"""Confirm a suspect point with fresh random numbers and the full model, and write it as a paper file."""

import io
import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from ruamel.yaml import YAML

from epirepro.claims.evidence import Evidence
from epirepro.claims.outcome import Estimate
from epirepro.claims.survival import growth_rate
from epirepro.errors import SimulationError, UndefinedError
from epirepro.model.derived import holds
from epirepro.model.equilibria import Equilibria
from epirepro.paper.paper import Paper
from epirepro.paper.scenario import Scenario
from epirepro.paper.schema.claims import TheoremClaim

SCENARIO = "counterexample"
_MOST_STEPS = 100_000
#: Where the theorem says extinction, the full model starts this small and must grow. Otherwise it starts at 1 %.
_SEED_SHARE = 1e-40


@dataclass(frozen=True)
class Counterexample:
    scenario: Scenario
    parameters: dict[str, float]
    exponent: Estimate
    note: str


def confirm(claim: TheoremClaim, suspect: Scenario, seed: int, thorough: bool) -> Counterexample | None:
    for digits in (2, 3, 4, 6, 15):  # the shortest numbers that still meet the conditions are the easiest to check
        parameters = _rounded_parameters(suspect, digits)
        scenario = suspect.revalued({}, {}).with_values(parameters)
        if holds(scenario, claim.conditions):
            break
    else:
        return None
    side = 1 if claim.conclusion == "extinction" else -1
    evidence = Evidence(seed, thorough, paths=64)

    def is_wrong(estimate: Estimate | None) -> bool:
        return estimate is not None and min(side * estimate.low, side * estimate.high) > 0

    try:
        exponent = evidence.exponent(scenario)
        if not (is_wrong(exponent) and is_wrong(evidence.exponent(scenario, fine=False))):
            return None
        scenario = _runnable(scenario, exponent, _SEED_SHARE if side > 0 else 0.01)
        runs = [evidence.paths(scenario, None, fine) for fine in (False, True)]
        rates = [growth_rate(paths) for paths in runs]
    except (UndefinedError, SimulationError):
        return None
    if not all(map(is_wrong, rates)):
        return None
    note = (
        f"It meets the conditions, yet with fresh random numbers the Lyapunov exponent is {exponent}, and in the full "
    )
    note += f"model {'a small infection grows' if side > 0 else 'the disease dies out'} at the rate {rates[1]}."
    return Counterexample(scenario, parameters, exponent, note)


def _rounded_parameters(scenario: Scenario, digits: int) -> dict[str, float]:
    """The free parameters; an indexed one whose elements are alike is given once."""
    rounded: dict[str, float] = {}
    for key in dict.fromkeys(key for key, _ in [*scenario.free_parameters(), *scenario.fixed]):
        name = scenario.table[key].spelling
        elements = scenario.elements(name)
        values = [float(f"{value:.{digits}g}") for value in scenario.values(elements)]
        rounded |= (
            {name: values[0]}
            if len(set(values)) == 1
            else dict(zip(map(scenario.spelling, elements), values, strict=True))
        )
    return rounded


def _runnable(scenario: Scenario, exponent: Estimate, share: float) -> Scenario:
    """The scenario, started beside the disease-free state, with a step and a horizon that suit its rates."""
    equilibria = Equilibria(scenario)
    system, state = equilibria.model.system, equilibria.disease_free.state.copy()
    bounded = [k for k in equilibria.uninfected if k not in system.signed]
    population = state[bounded].sum() or 1.0
    state[bounded] *= 1 - share
    state[equilibria.infected] = share * population / len(equilibria.infected)
    jacobian = np.nan_to_num(system.field.jacobian(0, state, equilibria.p))
    variances = (system.noise_matrix(0, state, equilibria.p)[state > 0] / state[state > 0, None]) ** 2
    fastest = max(
        np.abs(np.linalg.eigvals(jacobian)).max(), np.abs(np.diag(jacobian)).max(), variances.sum(axis=1).max()
    )
    dt = float(f"{0.2 / fastest:.1g}")
    steps = min(1000 * math.ceil(30 / abs(exponent.value) / dt / 1000), _MOST_STEPS)
    initial = {name: float(f"{value:.6g}") for name, value in zip(system.states, state, strict=True)}
    return scenario.with_values(initial).with_settings(t_end=steps * dt, dt=dt, burn_in=None, scheme="splitting")


def paper_file(paper: Paper, claim: TheoremClaim, found: Counterexample) -> str:
    """A paper file whose first claim shows that the conditions hold, and whose second that the conclusion fails."""
    scenario = found.scenario
    document = paper.excerpt([claim.scenario], {"quantities": paper.raw.get("quantities")})
    (old,) = document.pop("scenarios").values()
    changed = {scenario.element(name)[0] for name in found.parameters}
    kept = {name: value for name, value in old["parameters"].items() if scenario.element(name)[0] not in changed}
    section: dict[str, Any] = {"variant": old["variant"]} if "variant" in old else {}
    section |= {"t_end": float(f"{scenario.settings.t_end:.12g}"), "dt": scenario.settings.dt}
    sign = ">" if claim.conclusion == "extinction" else "<"
    document |= {
        "parameters": kept | found.parameters,
        "initial": dict(zip(scenario.structure.names, scenario.initial.tolist(), strict=True)),
        "scenarios": {SCENARIO: section},
        "claims": [
            {
                "id": "conditions",
                "says": "The theorem's conditions hold.",
                "check": "inequality",
                "holds": claim.conditions,
            },
            {
                "id": "exponent",
                "says": "The exponent has the wrong sign.",
                "check": "inequality",
                "holds": f"model.exponent {sign} 0",
            },
            {"id": "conclusion", "says": f"The theorem's conclusion: {claim.conclusion}.", "check": claim.conclusion},
        ],
    }
    text, yaml = io.StringIO(), YAML(pure=True)
    yaml.width = 10_000
    yaml.dump(
        {"format": document.pop("format"), "title": f"A counterexample to {claim.id} of {paper.name}", **document}, text
    )
    return text.getvalue()
