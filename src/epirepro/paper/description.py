"""A paper as it was understood, in plain text."""

from collections.abc import Callable, Iterable

import numpy as np

from epirepro.paper.paper import Paper
from epirepro.paper.scenario import Scenario

_SHOWN = 40


def describe(paper: Paper, more: Callable[[str], Iterable[str]] = lambda _: ()) -> str:
    """The description, with the lines that `more` gives for each scenario by its name."""
    document = paper.document
    lines = [f"{paper.name}: {document.title}" if document.title else paper.name]
    shown = set()
    for name in document.scenarios:
        scenario = paper.scenario(name)
        if scenario.settings.variant not in shown:
            shown.add(scenario.settings.variant)
            lines += _model(scenario)
    for name in document.scenarios:
        lines += [*_scenario(paper.scenario(name)), *(f"  {line}" for line in more(name))]
    lines += ["", f"Valid: {len(document.scenarios)} scenario(s), {len(document.claims)} claim(s), "]
    lines[-1] += f"{len(document.figures)} figure(s)."
    return "\n".join(lines)


def _model(scenario: Scenario) -> list[str]:
    structure, variant = scenario.structure, scenario.settings.variant
    lines = ["", f"Model, variant {variant}" if variant else "Model"]
    lines += [f"  {equation}" for equation, _ in scenario.equations]
    lines += [f"  where {name} = {text}" for name, text in scenario.model.let.items()]
    lines += [f"  {index} = 1..{size}" for index, size in structure.sizes.items()]
    extras = _extras(scenario)
    with np.errstate(all="ignore"):
        _, diffusion = structure.coefficients(scenario.at_start(scenario.initial))
    noises = list(dict.fromkeys(noise for row in diffusion for noise in row))
    infected = [structure.names[k] for k in sorted(structure.select(scenario.model.infected))]
    return [
        *lines,
        f"  states: {_listed(structure.names)}",
        f"  infected: {_listed(infected) or 'none listed, so no R0 or threshold'}",
        f"  independent noises: {_listed(noises) or ('none' if extras else 'none, so this is an ODE')}",
        *extras,
    ]


def _extras(scenario: Scenario) -> list[str]:
    model, lines = scenario.model, []
    for name, jumps in model.jumps.items():
        mark = f", mark {jumps.mark} from {jumps.law}({', '.join(jumps.arguments)})" if jumps.mark else ""
        lines.append(f"  jumps {name}: rate {jumps.rate}, {'' if jumps.compensated else 'not '}compensated{mark}")
    for name, chain in model.regimes.items():
        lines.append(f"  regimes {name}: generator {chain.generator}, starting in regime {chain.start}")
    if scenario.has_delays:
        given = [f"{name} = {text}" for name, text in model.history.items()]
        rest = "otherwise the initial values" if given else "the initial values"
        lines.append(f"  before time 0: {', '.join([*given, rest])}")
    return lines


def _scenario(scenario: Scenario) -> list[str]:
    settings = scenario.settings
    step = f"{settings.dt:g}" if settings.dt else "chosen from the rates"
    parameters = zip(map(scenario.spelling, scenario.parameters), scenario.values(scenario.parameters), strict=True)
    initial = zip(scenario.structure.names, scenario.initial, strict=True)
    lines = [
        "",
        f"Scenario {scenario.name}: t_end {settings.t_end:g}, dt {step}, scheme {settings.scheme}",
        f"  parameters: {_listed([f'{name} = {value:.10g}' for name, value in parameters])}",
        f"  initial: {_listed([f'{name} = {value:.10g}' for name, value in initial])}",
    ]
    if scenario.has_delays:
        lines.append(f"  delays: {_listed([f'{delay:.10g}' for delay in sorted(set(scenario.delays))])}")
    return lines


def _listed(items: list[str]) -> str:
    return ", ".join(items[:_SHOWN]) + (f", ... ({len(items)} in all)" if len(items) > _SHOWN else "")
