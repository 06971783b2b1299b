"""Scenarios with a part of their equations."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Any

from epirepro.errors import Place
from epirepro.expressions.syntax import Differential, Number
from epirepro.paper.equations import Equation, Term
from epirepro.paper.scenario import Scenario


def drift_only(scenario: Scenario) -> Scenario:
    """The scenario with every term but the drift taken out of its equations."""
    nothing = (Term(Number(0.0, "0"), Differential("dt")),)
    equations = [
        (Equation(equation.state, tuple(term for term in equation.terms if term.is_drift) or nothing), place)
        for equation, place in scenario.equations
    ]
    return _with_equations(scenario, equations)


def restricted(scenario: Scenario, states: Iterable[int]) -> Scenario:
    """The scenario with these states alone. They must be whole families, whose equations name no other state."""
    structure, model, kept = scenario.structure, scenario.model, set(states)
    own = [structure.states[k].equation for k in kept]
    equations = [(equation, place) for equation, place in scenario.equations if equation in own]

    def is_kept(name: str) -> bool:
        return set(structure.select([name])) <= kept

    changes: dict[str, Any] = {key: list(filter(is_kept, getattr(model, key))) for key in ("infected", "signed")}
    for key in ("new_infections", "disease_free", "history"):
        changes[key] = {name: text for name, text in getattr(model, key).items() if is_kept(name)}
    return _with_equations(scenario, equations, **changes)


def has_state(scenario: Scenario, name: str) -> bool:
    """Whether this state or family has an equation, as it may not in a restricted scenario."""
    return any(key == scenario.element(name)[0] for key, _ in scenario.structure.positions)


def _with_equations(scenario: Scenario, equations: Sequence[tuple[Equation, Place]], **changes: Any) -> Scenario:
    model = scenario.model.model_copy(update={"equations": [str(equation) for equation, _ in equations], **changes})
    return replace(scenario, model=model, equations=equations)
