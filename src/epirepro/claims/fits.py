"""Claims about observed data: that the model fits it, and that it is stable."""

from __future__ import annotations

from dataclasses import replace
from datetime import timedelta
from typing import TYPE_CHECKING

import numpy as np

from epirepro.claims.evidence import Evidence, at_both_steps
from epirepro.claims.outcome import Estimate, Outcome, decided
from epirepro.errors import UndefinedError
from epirepro.observed.fit import fitted_scenario
from epirepro.observed.series import Series
from epirepro.paper.scenario import Scenario
from epirepro.paper.schema.claims import FitClaim, StableClaim
from epirepro.simulation.ensemble import run_ensemble, run_of
from epirepro.simulation.grid import Grid

if TYPE_CHECKING:
    import xarray as xr

#: A fit is good if its mean error is at most GOOD, and bad if it is above BAD.
GOOD, BAD = 0.05, 0.10
#: The share of days that the 95 % band must hold. The days are strongly correlated, so 95 % would be too strict.
COVERED = 0.8
#: A series is stable if it neither doubles nor halves.
STABLE_FACTOR = 2.0
_BAND_PATHS = 2048


def judge_fit(claim: FitClaim, scenario: Scenario, evidence: Evidence, fit: xr.Dataset) -> Outcome:
    own = fit.sel(reading=claim.parameters)
    error, held_out, trend = float(own.error), float(own.held_out_error), float(fit.trend_held_out_error)
    forecasts = held_out <= max(BAD, trend)
    scenario = fitted_scenario(scenario, fit, claim.parameters)

    def judge(fine: bool) -> Outcome:
        least, share, most = _coverage(scenario, evidence, fit, fine)
        verdict = decided(error <= GOOD and least >= COVERED and forecasts, error > BAD)
        which = (
            "Calibrated here" if claim.parameters == "calibrated" else "With the source's parameters and a fitted start"
        )
        note = f"{which}, the mean error over {fit.sizes['day']} days is {error:.1%} (an exponential trend: "
        note += f"{float(fit.trend_error):.1%}), and {share:.0%} of the days lie in the 95 % band. "
        note += f"With the last fifth held out, the error there is {held_out:.1%} (the trend: {trend:.1%})."
        if verdict == "inconclusive" and error <= GOOD:
            short = [] if forecasts else ["it forecasts worse than the trend"]
            short += (
                []
                if least >= COVERED
                else ["its band may miss too many days" if most >= COVERED else "its band misses too many days"]
            )
            note += f" The curve fits, but {' and '.join(short)}."
        details = {"error": error, "coverage": share, "held_out_error": held_out, "trend_held_out_error": trend}
        return Outcome(verdict, note, error, measure="mean relative error", details=details)

    return at_both_steps(judge)


def _coverage(scenario: Scenario, evidence: Evidence, fit: xr.Dataset, fine: bool) -> tuple[float, float, float]:
    """The share of days inside the 95 % band: at least, as estimated, and at most, given the band's own error."""
    assert scenario.settings.calibrate
    run, days = run_of(scenario, evidence.seed, "coverage", fine), fit.day.values
    steps_a_day = int(np.ceil(1 / run.grid.step - 1e-9)) * (2 if fine else 1)
    grid = Grid(1 / steps_a_day, np.union1d([0], days).astype(int) * steps_a_day, 0)
    kept = run_ensemble(replace(run, grid=grid), range(_BAND_PATHS), _BAND_PATHS, evidence.threads).kept
    values = scenario.along(scenario.settings.calibrate.observe, kept, grid.times)[-len(days) :]
    below = (values < fit.observed.values[:, None]).mean(axis=1)
    tail = np.minimum(below, 1 - below)[days > 0]  # on the first day the band has no width
    edge = Estimate(0.025, float(np.sqrt(0.025 * 0.975 / _BAND_PATHS)))
    least, share, most = (float((tail >= level).mean()) for level in (edge.high, edge.value, edge.low))
    return least, share, most


def judge_stable(claim: StableClaim, series: Series) -> Outcome:
    first = claim.until - timedelta(days=claim.days - 1)
    window = series.between(first, claim.until)
    if len(window.values) < claim.days / 2 or min(window.values) <= 0:
        raise UndefinedError(f"the series lacks positive values for half the days from {first} to {claim.until}")
    low, high = min(window.values), max(window.values)
    note = f"From {first} to {claim.until} the series lies between {low:,.0f} and {high:,.0f}, a factor of "
    note += f"{high / low:.2f}; stable means less than {STABLE_FACTOR:g}."
    return Outcome(decided(high / low < STABLE_FACTOR, True), note, high / low, measure="highest over lowest value")
