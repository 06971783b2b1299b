"""Long names, units and fill values in result files, as the CF conventions ask (sections 2.5.1, 3.1 and 3.2)."""

from typing import TYPE_CHECKING

import xarray as xr

if TYPE_CHECKING:
    from epirepro.paper.schema.document import Document

#: For variables that do not name themselves.
_LONG_NAMES = {
    "state": "state of the model",
    "path": "number of the path",
    "sample": "number of the path",
    "quantile": "probability of the quantile",
    "theorem": "id of the theorem's claim",
    "conditions_hold": "1 where the theorem's conditions hold",
    "conclusion": "what the theorem concludes",
    "transmission": "value of the transmission parameters",
    "noise": "value of the noise parameters",
    "level": "value of the noise parameters at which the boundaries were found",
    "reading": "which values were fitted",
    "free": "parameter or initial value that may be fitted",
    "day": "time since first_day",
    "value": "fitted value",
    "identified": "1 if the data identify the value",
    "bounds": "range within which the value was fitted",
    "interval": "profile-likelihood interval of the fitted value",
    "on_bound": "1 if the fitted value lies on a bound",
    "derived": "quantity derived from the fitted values",
    "series": "name of the observed series",
    "series_index": "position, along series, of the series that made the report",
    "days_covered": "length of the period that the report sums over",
    "band": "ends of the band around the fit",
    "rejected": "1 if the residuals reject the model",
    "p_errors": "p-value of the residuals under the observation errors",
    "p_noise": "p-value of the residuals with the model's own noise as well",
    "p_correlated": "p-value of the residuals with correlated errors",
    "scatter": "sum of squares of the residuals over its expected value",
    "freedom": "degrees of freedom",
    "observed": "observed series",
    "fitted": "fitted solution without noise",
    "forecast": "solution fitted to the days before first_held_out_day",
    "error": "mean relative error of the fit",
    "held_out_error": "mean relative error of the forecast",
    "trend_error": "mean relative error of a fitted exponential",
    "trend_held_out_error": "mean relative error of an exponential's forecast",
}
_PURE_NUMBERS = (
    *("path", "sample", "quantile", "boundary_interventions", "underflow_paths", "log_density", "log_density_edges"),
    *("conditions_hold", "identified", "residual", "error", "held_out_error", "trend_error", "trend_held_out_error"),
    *("on_bound", "series_index", "rejected", "deviance_residual", "held_out_coverage"),
    *("p_errors", "p_noise", "p_correlated", "scatter", "freedom"),
)
#: A parameter's unit is not in the paper file, so fitted values and the axes of maps and sweeps have none.
_UNITS = dict.fromkeys(_PURE_NUMBERS, "1") | {"day": "day", "days_covered": "day"}
_IN_STATE_UNITS = (
    *("final_state", "time_average", "ensemble_mean", "ensemble_sd"),
    *("sample_paths", "band", "ode", "density_edges"),
)
#: In the singular, because xarray would turn "days" into time differences, which `sel(time=100)` does not find.
_TIME_UNITS = ("second", "minute", "hour", "day", "week", "month", "year")


def described(dataset: xr.Dataset) -> xr.Dataset:
    """The dataset with long names, the units that hold for any paper, and no fill value on coordinates."""
    dataset = dataset.copy()
    for key, variable in dataset.variables.items():
        name = str(key)
        fallback = variable.attrs.get("parameters") or name.replace("_", " ")  # the axis of a sweep names its own
        variable.attrs.setdefault("long_name", _LONG_NAMES.get(name, fallback))
        if name in _UNITS:
            variable.attrs.setdefault("units", _UNITS[name])
        if name in dataset.coords:
            variable.encoding["_FillValue"] = None
    return dataset


def with_units(ensemble: xr.Dataset, document: "Document") -> xr.Dataset:
    """An ensemble with the paper's units of time and state.

    CF allows only the units of UDUNITS. People, proportions and generations are pure numbers there, so such a variable
    has the unit 1, and the paper's word in its `comment`.
    """
    ensemble = ensemble.copy()
    time, state = document.time_unit.strip(), document.state_unit.strip()
    unit = time.lower().removesuffix("s")
    ensemble.variables["time"].attrs |= {"units": unit} if unit in _TIME_UNITS else _pure_number(time)
    for name in set(_IN_STATE_UNITS) & set(ensemble.variables):
        ensemble.variables[name].attrs |= _pure_number(state)
    ensemble.variables["density"].attrs |= {"units": "1", "comment": "per unit of the state"}
    return ensemble


def _pure_number(unit: str) -> dict[str, str]:
    return {"units": "1", "comment": f"unit: {unit}" if unit else "the paper file names no unit"}
