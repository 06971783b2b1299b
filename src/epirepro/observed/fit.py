"""Use a stored calibration: its values, and what its residuals say."""

from __future__ import annotations

from dataclasses import dataclass, fields
from typing import TYPE_CHECKING

from epirepro.paper.scenario import Scenario

if TYPE_CHECKING:
    import xarray as xr

#: Levels of a p-value. Below the first, intervals are widened; below the second, a fit is not supported by its errors;
#: at the third, the error rate of every verdict, it is rejected.
DOUBTFUL, UNLIKELY, REJECTED = 0.05, 0.01, 0.001
#: For a fit by eye: a curve is close to the smoothed data within the first share, and plainly off past the second.
CLOSE, OFF = 0.05, 0.10


@dataclass(frozen=True)
class Residuals:
    """What the residuals of one series say. A p-value is 0 where its explanation was not tried."""

    stated: bool
    p_errors: float
    p_noise: float  # with the model's own noise as well; NaN if that could not be simulated
    p_correlated: float  # with errors that are correlated from day to day
    miss: float
    #: The residuals' sum of squares over what is expected.
    scatter: float
    freedom: float

    @classmethod
    def stored(cls, fit: xr.Dataset) -> Residuals:
        """Read the statistics of one reading and series from a fit's file."""
        return cls(bool(fit.stated), *(float(fit[field.name]) for field in fields(cls)[1:]))

    @property
    def passes(self) -> bool:
        return self.p_errors >= UNLIKELY or self.p_noise >= UNLIKELY or (not self.stated and self.miss <= CLOSE)

    @property
    def fails(self) -> bool:
        is_unexplained = all(chance <= REJECTED for chance in (self.p_errors, self.p_noise, self.p_correlated))
        return is_unexplained and (self.stated or self.miss > OFF)


def has_data(fit: xr.Dataset) -> bool:
    return not fit.attrs["missing"]


def fitted_scenario(scenario: Scenario, fit: xr.Dataset, reading: str = "calibrated") -> Scenario:
    """The scenario with the fitted values, or as the file records it if there was no data to fit."""
    if not has_data(fit):
        return scenario
    return scenario.with_values(dict(zip(fit.free.values.tolist(), fit.value.sel(reading=reading).values, strict=True)))
