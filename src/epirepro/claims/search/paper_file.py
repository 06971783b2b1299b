"""A counterexample as a paper file of its own."""

import io
from typing import Any

from ruamel.yaml import YAML

from epirepro.claims.search.counterexample import Counterexample
from epirepro.paper.paper import Paper
from epirepro.paper.reduction import drift_only
from epirepro.paper.sentences import clause_for

SCENARIO = "counterexample"


def paper_file(paper: Paper, found: Counterexample) -> str:
    """A paper file whose first claim shows that the conditions hold, and whose last that the conclusion fails."""
    claim, scenario = found.theorem, found.scenario
    document = paper.excerpt([claim.scenario], {"quantities": paper.raw.get("quantities")})
    (old,) = document.pop("scenarios").values()
    changed = {scenario.element(name)[0] for name in found.parameters}
    kept = {name: value for name, value in old["parameters"].items() if scenario.element(name)[0] not in changed}
    section: dict[str, Any] = {"variant": old["variant"]} if "variant" in old else {}
    section |= {key: value for key in ("t_end", "dt") if (value := getattr(scenario.settings, key))}
    if claim.system == "ode":
        quiet = drift_only(scenario).model.equations
        variant = document.get("variants", {}).get(old.get("variant"), {})
        document["variants"] = {"ode": variant | {"equations": quiet}}
        section["variant"] = "ode"
        kept |= dict.fromkeys(scenario.model.intensities, 0)
    parameters = kept | found.parameters
    for key in changed & {generator for generator, _ in scenario.chance.chains.values()}:  # it must be a whole matrix
        regimes = range(1, scenario.table[key].shape[0] + 1)
        parameters = {name: value for name, value in parameters.items() if scenario.element(name)[0] != key}
        parameters[scenario.table[key].spelling] = [scenario.values([(key, (k, j)) for j in regimes]) for k in regimes]
    document |= {
        "parameters": parameters,
        "initial": dict(zip(scenario.structure.names, scenario.initial.tolist(), strict=True)),
        "scenarios": {SCENARIO: section},
        "claims": _claims(found),
    }
    text, yaml = io.StringIO(), YAML(pure=True)
    yaml.width = 10_000
    yaml.dump(
        {"format": document.pop("format"), "title": f"A counterexample to {claim.id} of {paper.name}", **document}, text
    )
    return text.getvalue()


def _claims(found: Counterexample) -> list[dict[str, Any]]:
    """The conditions, the exponent if its sign is what fails, and the conclusion."""
    theorem, rate = found.theorem, found.exponent
    (conclusion,) = theorem.parts
    claims: list[dict[str, Any]] = []
    if theorem.conditions:
        says = "The theorem's conditions hold."
        claims.append({"id": "conditions", "says": says, "check": "inequality", "holds": theorem.conditions})
    if found.survival and theorem.system == "sde" and rate and (rate > 0) == (found.survival.check == "extinction"):
        says, sign = "The exponent has the wrong sign.", ">" if rate > 0 else "<"
        claims.append({"id": "exponent", "says": says, "check": "inequality", "holds": f"model.exponent {sign} 0"})
    keys = conclusion.model_dump(mode="json", exclude_defaults=True, exclude={"id", "says"})
    return [*claims, {"id": "conclusion", "says": f"The theorem's conclusion: {clause_for(conclusion)}.", **keys}]
