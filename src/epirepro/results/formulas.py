"""What figures show that needs no simulation: formulas on a grid, elasticities, laws, and the flows of a diagram."""

import json
from dataclasses import asdict

import numpy as np
import xarray as xr

from epirepro.analysis.derived import Derived, value_of
from epirepro.errors import UndefinedError
from epirepro.model.flows import flows
from epirepro.paper.paper import Paper
from epirepro.paper.scenario import Scenario
from epirepro.paper.schema.figures import DensityPanel, DiagramPanel, ElasticityPanel, JointDensityPanel, SweepPanel
from epirepro.results.elasticities import elasticities
from epirepro.results.layout import panel_key
from epirepro.results.overlays import contours, curves


def formulas_dataset(paper: Paper) -> xr.Dataset:
    """One variable for each panel that needs one, named by `panel_key`."""
    dataset = xr.Dataset()
    for name, figure in paper.document.figures.items():
        for position, panel in enumerate(figure.panels):
            key, scenario = panel_key(name, position), paper.scenario(panel.scenario)
            if isinstance(panel, SweepPanel):
                dataset[key] = _sweep(key, panel, scenario)
            elif isinstance(panel, ElasticityPanel):
                dataset[key] = elasticities(key, panel, scenario)
            elif isinstance(panel, DensityPanel) and (panel.law or panel.claims):
                dataset[key] = curves(key, panel, scenario, paper.document.claims)
            elif isinstance(panel, JointDensityPanel) and panel.law:
                dataset[key] = contours(key, panel, scenario)
            elif isinstance(panel, DiagramPanel):
                found = [asdict(flow) for flow in flows(scenario, paper.document.labels)]
                dataset[key] = xr.DataArray(len(found), attrs={"flows": json.dumps(found, ensure_ascii=False)})
    return dataset


def _sweep(key: str, panel: SweepPanel, scenario: Scenario) -> xr.DataArray:
    scope = Derived(scenario).scope()
    try:
        at_paper = float(scenario.evaluate(panel.quantity, scope))
    except UndefinedError:
        at_paper = np.nan
    # Derived values are worked out point by point, so they get a coarser grid.
    slow = not np.isfinite(at_paper) or any(name.startswith("model.") for name, _ in scope.visited)
    axes = {f"{key}_{side}": axis for side, axis in (("y", panel.y), ("x", panel.x)) if axis}
    grids = {name: axis.grid((30 if panel.y else 80) if slow else 161) for name, axis in axes.items()}
    moved = scenario
    for axis, values in zip(axes.values(), np.meshgrid(*grids.values(), indexing="ij", sparse=True), strict=True):
        moved = moved.moved(axis.parameters, values)
    values = np.broadcast_to(value_of(moved, panel.quantity), [len(grid) for grid in grids.values()])
    coordinates = {
        name: (
            name,
            grids[name],
            {"parameters": ", ".join(axis.parameters), "paper": scenario.level(axis.parameters[0])},
        )
        for name, axis in axes.items()
    }
    attributes = {"long_name": f"{panel.quantity}; NaN where not defined", "scenario": scenario.name, "paper": at_paper}
    if panel.threshold:
        attributes["threshold"] = scenario.number(panel.threshold, scope)
    return xr.DataArray(np.where(np.isfinite(values), values, np.nan), coordinates, list(axes), attrs=attributes)
