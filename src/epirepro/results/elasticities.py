"""The elasticities that a bar chart shows."""

import json
from contextlib import suppress

import numpy as np
import xarray as xr

from epirepro.analysis.derived import Derived
from epirepro.errors import UndefinedError
from epirepro.expressions.parser import parse
from epirepro.paper.scenario import Scenario
from epirepro.paper.schema.figures import ElasticityPanel

#: Unless it is asked for, a parameter with an index below this has no bar: that is what a solver leaves of zero.
_NO_EFFECT = 1e-6


def elasticities(key: str, panel: ElasticityPanel, scenario: Scenario) -> xr.DataArray:
    """The panel's elasticities; NaN where there is none, and the attribute `undefined` says why."""
    derived, found, causes = Derived(scenario), {}, dict[str, None]()
    for name in panel.parameters or _parameters(panel.quantity, scenario, derived):
        try:
            found[name] = derived.elasticity(parse(panel.quantity), [name])
        except UndefinedError as error:
            found[name], causes[str(error)] = np.nan, None
    if not panel.parameters:
        moving = [name for name, value in found.items() if not abs(value) < _NO_EFFECT]
        found = {name: found[name] for name in sorted(moving, key=lambda n: -abs(np.nan_to_num(round(found[n], 6))))}
    attributes = {
        "long_name": f"elasticity of {panel.quantity}; NaN where not defined",
        "scenario": scenario.name,
        "parameters": json.dumps(list(found), ensure_ascii=False),
        "undefined": "; ".join(causes),
    }
    return xr.DataArray(np.array(list(found.values()), float), dims=[f"{key}_parameter"], attrs=attributes)


def _parameters(quantity: str, scenario: Scenario, derived: Derived) -> list[str]:
    """The parameters that are given as numbers. The elements of an indexed one are scaled together."""
    scope = derived.scope()
    with suppress(UndefinedError):  # each elasticity then gives the cause
        scenario.evaluate(quantity, scope)
    own = [e for e in scope.visited if e[0] in scenario.table and scenario.table[e[0]].kind == "parameter"]
    used = [e for e in (*scenario.parameters, *own) if e[0] not in scenario.size_parameters and scenario.is_typed(e)]
    return list(dict.fromkeys(scenario.table[name].spelling for name, _ in used))
