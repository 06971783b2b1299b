"""Use a stored calibration."""

from __future__ import annotations

from typing import TYPE_CHECKING

from epirepro.paper.scenario import Scenario

if TYPE_CHECKING:
    import xarray as xr


def has_data(fit: xr.Dataset) -> bool:
    return not fit.attrs["missing"]


def fitted_scenario(scenario: Scenario, fit: xr.Dataset, reading: str = "calibrated") -> Scenario:
    """The scenario with the fitted values, or as the file records it if there was no data to fit."""
    if not has_data(fit):
        return scenario
    return scenario.with_values(dict(zip(fit.free.values.tolist(), fit.value.sel(reading=reading).values, strict=True)))
