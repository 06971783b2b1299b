"""A paper as it was understood, in plain text."""

import numpy as np

from epirepro.paper.paper import Paper
from epirepro.paper.scenario import Scenario

_SHOWN = 40


def describe(paper: Paper) -> str:
    document = paper.document
    lines = [f"{paper.name}: {document.title}" if document.title else paper.name]
    shown = set()
    for name in document.scenarios:
        scenario = paper.scenario(name)
        if scenario.settings.variant not in shown:
            shown.add(scenario.settings.variant)
            lines += _model(scenario)
    for name in document.scenarios:
        lines += _scenario(paper.scenario(name))
    lines += ["", f"Valid: {len(document.scenarios)} scenario(s), {len(document.claims)} claim(s), "]
    lines[-1] += f"{len(document.figures)} figure(s)."
    return "\n".join(lines)


def _model(scenario: Scenario) -> list[str]:
    structure, variant = scenario.structure, scenario.settings.variant
    lines = ["", f"Model, variant {variant}" if variant else "Model"]
    lines += [f"  {equation}" for equation, _ in scenario.equations]
    lines += [f"  where {name} = {text}" for name, text in scenario.model.let.items()]
    lines += [f"  {index} = 1..{size}" for index, size in structure.sizes.items()]
    with np.errstate(all="ignore"):
        _, diffusion = structure.coefficients(scenario.scope(dict.fromkeys(structure.names, 1.0), time=0.0))
    noises = list(dict.fromkeys(noise for row in diffusion for noise in row))
    infected = [structure.names[k] for k in sorted(structure.select(scenario.model.infected))]
    return [
        *lines,
        f"  states: {_listed(structure.names)}",
        f"  infected: {_listed(infected) or 'none listed, so no R0 or threshold'}",
        f"  independent noises: {_listed(noises) or 'none, so this is an ODE'}",
    ]


def _scenario(scenario: Scenario) -> list[str]:
    settings = scenario.settings
    step = f"{settings.dt:g}" if settings.dt else "chosen from the rates"
    parameters = zip(map(scenario.spelling, scenario.parameters), scenario.values(scenario.parameters), strict=True)
    initial = zip(scenario.structure.names, scenario.initial, strict=True)
    return [
        "",
        f"Scenario {scenario.name}: t_end {settings.t_end:g}, dt {step}, scheme {settings.scheme}",
        f"  parameters: {_listed([f'{name} = {value:.10g}' for name, value in parameters])}",
        f"  initial: {_listed([f'{name} = {value:.10g}' for name, value in initial])}",
    ]


def _listed(items: list[str]) -> str:
    return ", ".join(items[:_SHOWN]) + (f", ... ({len(items)} in all)" if len(items) > _SHOWN else "")
