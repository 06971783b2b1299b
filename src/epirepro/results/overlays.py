"""The claimed and derived laws that are drawn over simulated densities."""

import json
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

import numpy as np
import xarray as xr

from epirepro.analysis.derived import Derived
from epirepro.errors import UndefinedError
from epirepro.numerics.laws import NamedLaw
from epirepro.paper.references import state_in
from epirepro.paper.scenario import Scenario
from epirepro.paper.schema.figures import DensityPanel, JointDensityPanel

#: The regions that a joint density marks hold these shares of it.
SHARES = (0.5, 0.95)
_POINTS = 400


def curves(key: str, panel: DensityPanel, scenario: Scenario, claims: Sequence[Any]) -> xr.DataArray:
    """Each law as (x, density), on the panel's axis. One that does not exist is NaN, and `curves` says why."""
    derived, names = Derived(scenario), scenario.structure.names
    wanted: list[tuple[int | None, str, str | None, Callable[[], tuple[str, float, float]]]] = []
    if panel.law:
        for state in scenario.structure.select(panel.states or names):
            wanted.append((state, _label(panel.law), None, partial(_marginal, derived, scenario, panel.law, state)))
    for claim in (claim for claim in claims if claim.id in panel.claims):
        label = f"Claimed {claim.law.replace('_', ' ')} law"
        wanted.append((state_in(scenario, claim.of), label, claim.id, partial(_claimed, derived, scenario, claim)))
    values, described = np.full((len(wanted), 2, _POINTS), np.nan), []
    for row, (position, label, source, law) in enumerate(wanted):
        described.append({"state": names[position or 0], "label": label, "claim": source, "undefined": ""})
        try:
            values[row] = _curve(*law(), panel.log)
        except UndefinedError as error:
            described[-1]["undefined"] = str(error)
    attributes = {"long_name": "x and density of each law", "curves": json.dumps(described, ensure_ascii=False)}
    return xr.DataArray(values, dims=[f"{key}_curve", "side", "point"], attrs=attributes)


def contours(key: str, panel: JointDensityPanel, scenario: Scenario) -> xr.DataArray:
    """The ellipses that hold `SHARES` of the derived law; those of a lognormal law are ellipses in the logarithms."""
    states, values = scenario.structure.select([panel.x, panel.y]), np.full((len(SHARES), 2, _POINTS), np.nan)
    attributes = {"long_name": "x and y of each contour", "label": _label(panel.law), "undefined": ""}
    try:
        centre, covariance, logs = _moments(Derived(scenario), scenario, panel.law, states)
    except UndefinedError as error:
        attributes["undefined"] = str(error)
    else:
        variances, directions = np.linalg.eigh(covariance)
        angles = np.linspace(0, 2 * np.pi, _POINTS)
        ellipse = (directions * np.sqrt(np.abs(variances))) @ [np.cos(angles), np.sin(angles)]
        values = centre[:, None] + np.sqrt(-2 * np.log1p(-np.array(SHARES)))[:, None, None] * ellipse
        values[:, logs] = np.exp(values[:, logs])
    return xr.DataArray(values, dims=[f"{key}_curve", "side", "point"], attrs=attributes | {"shares": list(SHARES)})


def _label(law: str | None) -> str:
    return f"Derived {law} law"


def _moments(
    derived: Derived, scenario: Scenario, law: str | None, states: list[int]
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The centre and covariance of these states, and which of them they take as logarithms."""
    is_log, signed = law == "lognormal", scenario.structure.select(scenario.model.signed)
    covariance = (derived.fluctuations.log_covariance if is_log else derived.fluctuations.covariance)[
        np.ix_(states, states)
    ]
    for state, variance in zip(states, covariance.diagonal(), strict=True):
        if not variance > 0:
            cause = "only accumulates" if np.isnan(variance) else "has no variance in the linearised model"
            raise UndefinedError(f"{scenario.structure.names[state]} {cause}")
    centre = derived.point("quasi_endemic" if is_log else "endemic")[states]
    logs = np.array([is_log and state not in signed for state in states])
    centre[logs] = np.log(centre[logs])
    return centre, covariance, logs


def _marginal(derived: Derived, scenario: Scenario, law: str | None, state: int) -> tuple[str, float, float]:
    centre, covariance, logs = _moments(derived, scenario, law, [state])
    return "lognormal" if logs[0] else "normal", centre[0], np.sqrt(covariance[0, 0])


def _claimed(derived: Derived, scenario: Scenario, claim: Any) -> tuple[str, float, float]:
    first, second = (scenario.number(text, derived.scope()) for text in claim.arguments)
    return claim.law, first, second


def _curve(name: str, first: float, second: float, log: bool) -> np.ndarray:
    """The law's density between its own quantiles, which are close together where it is high."""
    from scipy.special import ndtr  # SciPy is slow to import, and sweeps do without it

    law, levels = NamedLaw(name, first, second), ndtr(np.linspace(-4.5, 4.5, _POINTS + 1))
    with np.errstate(all="ignore"):
        edges = law.quantiles(levels)
        if not edges[-1] > edges[0]:
            raise UndefinedError(f"{law} is not a distribution")
        edges = np.log10(edges) if log else edges
        curve = np.array([(edges[1:] + edges[:-1]) / 2, np.diff(levels) / np.diff(edges)])
    return np.where(np.isfinite(curve).all(axis=0), curve, np.nan)
