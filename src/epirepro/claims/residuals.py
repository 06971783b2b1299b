"""What the residuals of a calibration say about a claim that the model fits."""

from __future__ import annotations

import json
import math
from typing import TYPE_CHECKING, Any

from epirepro.claims.outcome import Outcome, combined, decided
from epirepro.observed.fit import CLOSE, OFF, UNLIKELY, Residuals
from epirepro.paper.schema.claims.base import Verdict
from epirepro.reasons import Reason

if TYPE_CHECKING:
    import xarray as xr

#: Residuals that pass say nothing with fewer degrees of freedom, or with errors larger than the mean itself.
_FEWEST_SPARE, _GREATEST_DISPERSION = 4, 1.0
#: A note gives the errors' scatter as a percentage only between these dispersions, and a miss only below this share.
_LEAST_DISPERSION, _MOST_DISPERSION, _LARGE_MISS = 1e-4, 0.9, 0.5
#: Residuals that scatter this many times as much as Poisson's suggest another law of the errors.
_OVERDISPERSED = 1.5
_SMALLEST_P = 0.001


def judge_fit(fit: xr.Dataset, reading: str) -> Outcome:
    """The calibration has tested its residuals; this puts the result in words."""
    own, observations = fit.sel(reading=reading), json.loads(fit.attrs["observations"])
    verdicts, sentences = zip(
        *(_judge_series(own.isel(series=k), one) for k, one in enumerate(observations)), strict=True
    )
    if len(observations) > 1:
        sentences = tuple(f"'{one['series']}': {text}" for one, text in zip(observations, sentences, strict=True))
    which = "Calibrated here" if reading == "calibrated" else "With the source's parameters and a fitted start"
    note = f"{which}, {'for ' * (len(sentences) > 1)}{' For '.join(sentences)} {_forecast(own)}"
    if fit.attrs["warning"] and reading == "calibrated":
        note += f" Warning: {fit.attrs['warning']}."
    measures = {name: float(own[name]) for name in ("error", "held_out_error", "trend_held_out_error")}
    inside = (own.band[:, 0] <= own.observed) & (own.observed <= own.band[:, 1])
    measures |= {"coverage": float(inside.mean()), "p_value": float(own.p_errors.min())}
    details = {name: value for name, value in measures.items() if math.isfinite(value)}
    return Outcome(
        combined(verdicts),
        note,
        details["error"],
        measure="mean relative error",
        details=details,
        reason=Reason.WEAK_DATA,
    )


def _judge_series(own: xr.Dataset, observation: dict[str, Any]) -> tuple[Verdict, str]:
    """The verdict on the fit to one series, by whether its residuals are what the errors allow, with the reason.

    It is inconclusive if the failure turns on a bound, or if the test was too weak to fail.
    """
    found, dispersion = Residuals.stored(own), float(own.dispersion)
    errors = {"poisson": "Poisson", "negative_binomial": "negative binomial"}.get(observation["errors"], "lognormal")
    errors = f"{'' if found.stated else 'assumed '}{errors} errors"
    errors += (
        f" with a scatter of {100 * math.sqrt(dispersion):.2g} %"
        if _LEAST_DISPERSION < dispersion < _MOST_DISPERSION
        else ""
    )
    text = f"the residuals over {observation['reports']} are "
    if found.p_errors >= UNLIKELY:
        text += f"what {errors} allow ({_p(found.p_errors)})."
    elif found.p_noise >= UNLIKELY:
        text += f"what the model's own noise and {errors} allow together ({_p(found.p_noise)})."
    else:
        text += f"not what {errors} allow ({_p(found.p_errors)})"
        text += f", even with the model's own noise ({_p(found.p_noise)})" if found.p_noise > 0 else ""
        miss = f"{found.miss:.1%}" if found.miss < _LARGE_MISS else "over 50%"  # it is a share for small misses only
        text += f". The curve misses the smoothed data by {miss} on average."
        text += _cause(found, observation["errors"])
    if found.fails and not own.rejected:
        held = ", ".join(own.free.values[own.on_bound.values == 1])
        return "inconclusive", f"{text} That turns on the bounds of {held}: with wider ones it is not rejected."
    if found.passes and found.freedom < _FEWEST_SPARE:
        return "inconclusive", f"{text} Too few values are left over to test the fit."
    if found.passes and dispersion > _GREATEST_DISPERSION:
        return (
            "inconclusive",
            f"{text} But the fitted errors are larger than the mean, and would excuse almost any curve.",
        )
    return decided(found.passes, found.fails), text


def _cause(found: Residuals, errors: str) -> str:
    """The sentence that follows a rejection of the residuals, and says how much it means."""
    if math.isnan(found.p_noise):
        return " The model's own noise might explain that, but could not be simulated."
    if found.stated:
        advice = f" The counts vary {found.scatter:.3g} times as much as Poisson's; "
        advice += "`negative_binomial` errors would test the curve alone."
        return advice if errors == "poisson" and found.scatter > _OVERDISPERSED else ""
    if found.passes:
        return f" The errors are our assumption, and within {CLOSE:.0%} is a fit by eye."
    if found.fails:
        return f" That is past {OFF:.0%}, and strongly correlated errors do not explain it either."
    return " The errors are our assumption, and the curve is neither close nor plainly off."


def _p(chance: float) -> str:
    return f"p < {_SMALLEST_P}" if chance < _SMALLEST_P else f"p = {chance:.2g}"


def _forecast(own: xr.Dataset) -> str:
    """The sentence on how a fit without the last fifth of the data forecasts that fifth."""
    covered, error, trend = (
        float(own[name]) for name in ("held_out_coverage", "held_out_error", "trend_held_out_error")
    )
    if math.isnan(covered):
        return "No forecast could be made without the last fifth of the data."
    text = (
        f"Apart from the verdict, as a forecast of the last fifth it has {covered:.0%} of the values in its 95 % band"
    )
    if math.isnan(error + trend):
        return f"{text}."
    return f"{text}, and a mean error of {error:.1%} (an exponential trend: {trend:.1%})."
