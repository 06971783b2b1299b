"""The relative change of a quantity for each relative change of a parameter."""

from collections.abc import Sequence

import numpy as np

from epirepro.analysis.derived import Derived
from epirepro.errors import UndefinedError
from epirepro.expressions.parser import parse
from epirepro.paper.scenario import Scenario


def elasticity(scenario: Scenario, quantity: str, names: Sequence[str]) -> float:
    """The parameters are scaled together. The sign is that of the change, also for a negative quantity."""
    base = Derived(scenario)
    index = base.elasticity(parse(quantity), names)
    if not any(any(scenario.values(scenario.elements(name))) for name in names):
        raise UndefinedError(f"'{names[0]}' is 0, so there is no elasticity with respect to it")
    return index if scenario.number(quantity, base.scope()) > 0 else -index


def listed(found: Sequence[tuple[str, float]]) -> str:
    return ", ".join(f"{label} {np.round(value, 6) + 0:.3g}" for label, value in found)
