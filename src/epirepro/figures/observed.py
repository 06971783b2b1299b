"""Observed series, alone or beside the calibrated model."""

import json
from collections.abc import Callable
from datetime import date, timedelta
from functools import partial
from typing import Any

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.dates import AutoDateLocator, num2date
from matplotlib.ticker import FuncFormatter, MaxNLocator, NullLocator

from epirepro.figures.canvas import Canvas
from epirepro.figures.style import BLUE, GREY, INK, ORANGE, VERMILION, literal, logarithmic, power_of_ten
from epirepro.observed.fit import DOUBTFUL, has_data
from epirepro.paper.scenario import Scenario
from epirepro.paper.schema.figures import ObservedPanel
from epirepro.paper.schema.observed import Calibration, Series, days_per

#: From days since the window's start to places on the axis.
Place = Callable[[np.ndarray], np.ndarray]
_COLOURS = (VERMILION, BLUE, "#009E73", ORANGE, "#CC79A7", "#332288")
#: Series whose peaks differ by more than this factor can share a logarithmic axis only.
_UNLIKE = 20


def draw_observed(axes: Axes, panel: ObservedPanel, canvas: Canvas, _: str) -> None:
    scenario = canvas.paper.scenario(panel.scenario)
    section = scenario.settings.calibrate
    assert section
    fit, known = canvas.results.fit(scenario.name), canvas.paper.document.series
    observations = json.loads(fit.attrs["observations"]) if has_data(fit) else []
    parts = [fit.sel(reading="calibrated").isel(day=fit.series_index.values == k) for k in range(len(observations))]
    labels = [known[name].label if "label" in known[name].model_fields_set else name for name in section.series_names]
    horizon = (scenario.settings.t_end or 0) * days_per(canvas.paper.document.time_unit)
    place = _time_axis(axes, section, horizon, observations, canvas)
    if panel.kind == "fit":
        canvas.note(f"Fitted here, and not taken from the paper: {_what_is_fitted(scenario, section)}.")
        _draw_paths(axes, scenario, fit, place, canvas)
    for index, part in enumerate(parts):
        colour = _COLOURS[index % len(_COLOURS)]
        labels[index] += _per(part, observations[index]["measure"])
        _draw_series(axes, part, place, colour, labels[index] if len(parts) > 1 else None, panel.kind == "fit", canvas)
    if not parts and panel.kind == "data":
        axes.text(0.5, 0.5, "Observed series missing", ha="center", color=GREY, transform=axes.transAxes)
        axes.set(xlim=place(np.array([0, section.length("days")])), yticks=[])
    _note_the_data(canvas, fit, [known[name] for name in section.series_names])
    _value_axis(axes, panel, canvas, parts, labels)


def _what_is_fitted(scenario: Scenario, section: Calibration) -> str:
    kinds = {scenario.table[scenario.element(name)[0]].kind for name in section.free}
    words = {"parameter": "parameters", "state": "initial values"}
    return " and ".join(word for kind, word in words.items() if kind in kinds)


def _note_the_data(canvas: Canvas, fit: xr.Dataset, sources: list[Series]) -> None:
    if not has_data(fit):
        files = " and ".join(series.file for series in sources)
        canvas.note(
            "The observed series is missing, so the model uses the values recorded in the paper file. To supply it, "
            f"put {files} in the folder that EPIREPRO_DATA names, and run again."
        )
    elif left_out := len(fit.attrs["left_out"].splitlines()):
        canvas.note(f"{left_out} reported {'value is' if left_out == 1 else 'values are'} left out of the fit.")
    for series in sources:
        if series.credit:
            canvas.note(f"Data: {series.credit.rstrip('.')}.")


def _value_axis(axes: Axes, panel: ObservedPanel, canvas: Canvas, parts: list[xr.Dataset], labels: list[str]) -> None:
    axes.set_ylabel(literal(labels[0], 32 if canvas.panels < 3 else 22) if len(labels) == 1 else "Reported value")
    peaks = [float(part.observed.max()) for part in parts] or [1.0]
    if panel.log or max(peaks) > _UNLIKE * min(peaks):
        _logarithmic(axes, np.concatenate([part.observed.values for part in parts]) if parts else np.ones(1))
    if len(parts) > 1:
        _name_series(axes, len(parts))


def _name_series(axes: Axes, count: int) -> None:
    """Put a legend above the data, since each panel may have other series and the figure's has no room for all."""
    scale = axes.yaxis.get_transform()
    low, high = scale.transform(np.array(axes.get_ylim()))
    axes.set_ylim(top=scale.inverted().transform(np.array([high + 0.15 * min(count, 6) * (high - low)]))[0])
    axes.legend(loc="upper left", fontsize=8, borderpad=0, labelspacing=0.1, handletextpad=0, borderaxespad=0.1)


def _shown(part: xr.Dataset) -> tuple[float, np.ndarray]:
    """The days that a total is shown for, and each report's factor. A Monday that holds a weekend would be a spike."""
    covered = part.days_covered.values
    usual = float(np.sort(covered)[(len(covered) - 1) // 2])
    return usual, usual / covered if np.ptp(covered) > usual / 9 else np.ones(len(covered))


def _per(part: xr.Dataset, measure: str) -> str:
    if measure == "level":
        return ""
    usual = _shown(part)[0]
    return ", per " + {1: "day", 7: "week", 30: "month", 31: "month"}.get(round(usual), f"{usual:g} days")


def _draw_series(
    axes: Axes, part: xr.Dataset, place: Place, colour: str, label: str | None, with_fit: bool, canvas: Canvas
) -> None:
    time, factor = place(part.day.values), _shown(part)[1]
    if with_fit:
        low, high = part.band.values.T * factor
        band = axes.fill_between(time, low, high, color=colour, alpha=0.22, lw=0)
        canvas.key("Fitted model", *axes.plot(time, part.fitted.values * factor, color=colour, lw=1.1, zorder=3))
        canvas.key("95 % band", band)
        canvas.note("A coloured band includes the fit's uncertainty and the observation error.")
        if part.p_errors.min() < DOUBTFUL:
            canvas.note("It is widened, since the observation errors alone do not explain the residuals.")
    size = 1.6 if len(time) > 40 else 2.6
    dots = axes.plot(time, part.observed.values * factor, "o", color=colour if label else INK, ms=size, clip_on=False)
    if label:
        dots[0].set_label(literal(label, 30))
    else:
        canvas.key("Observed", *dots)
    if (factor != 1).any():
        canvas.note("A report that covers another length of time is scaled to the usual one.")


def _draw_paths(axes: Axes, scenario: Scenario, fit: xr.Dataset, place: Place, canvas: Canvas) -> None:
    """The stochastic model, for the first series: one path, and its band wherever the fit has none."""
    data, unit = canvas.results.ensemble(scenario.name), days_per(canvas.paper.document.time_unit)
    days, band, path = data.time.values * unit, data.observed_band.values[[0, -1]], data.observed_sample.values[0]
    has_noise, beyond = (band[0] != band[1]).any(), np.ones(len(days), bool)
    if has_data(fit):
        first, observation = fit.isel(day=fit.series_index.values == 0), json.loads(fit.attrs["observations"])[0]
        if fit.attrs["scenario"] == scenario.name:
            beyond = days > fit.attrs["window_days"] + 1e-6
        if observation["measure"] == "increase":
            return  # the paths hold the running total
        if observation["measure"] != "level":  # the rate in the middle of an interval stands for its total
            usual = _shown(first)[0]
            factor = usual / (unit if observation["measure"] == "total" else observation["step"])
            days, band, path = days + usual / 2, band * factor, path * factor
    if has_noise or beyond.any():
        line = axes.plot(place(days), path, color=GREY, lw=0.6, zorder=1.5)
        canvas.key("One simulated path", *line)
    if has_noise and beyond.any():
        axes.fill_between(place(days[beyond]), *band[:, beyond], color=GREY, alpha=0.2, lw=0)
        canvas.note(f"The grey band holds 95 % of {int(data.attrs['band_paths']):,} paths: the model's noise only.")


def _time_axis(
    axes: Axes, section: Calibration, horizon: float, observations: list[dict[str, Any]], canvas: Canvas
) -> Place:
    first, last, narrow = section.first, section.last, canvas.panels > 2
    if isinstance(first, date) and isinstance(last, date):
        end = max(last, first + timedelta(min(horizon, 1000)))
        locator = AutoDateLocator(minticks=2, maxticks=4 if narrow else 6)
        axes.xaxis_date()
        axes.xaxis.set(major_locator=locator, major_formatter=FuncFormatter(partial(_date_label, axes)))
        axes.set_xlabel(f"Date in {first.year}" if first.year == end.year else f"Date, from {first:%b %Y}")
        return lambda days: np.datetime64(first) + np.round(days * 86400).astype("timedelta64[s]")
    assert not isinstance(first, date)
    unit = first.unit or canvas.paper.document.time_unit
    unit, length, start = observations[0]["numbering"] if observations else (unit, days_per(unit), first.number)
    axes.xaxis.set_major_locator(MaxNLocator(5, integer=True, steps=[1, 2, 5, 10]))
    axes.set_xlabel(canvas.time_label() if unit in ("", "time") else literal(unit.capitalize()))
    return lambda days: start + days / length


def _date_label(axes: Axes, value: float, _: object) -> str:
    day, (first, last) = num2date(value), axes.get_xlim()
    return f"{day:%b %Y}" if last - first > 300 else f"{day.day} {day:%b}"


def _logarithmic(axes: Axes, observed: np.ndarray) -> None:
    """Make the axis logarithmic, with room for zeros below the first decade, since they are data too."""
    if observed.min() > 0:
        logarithmic(axes, "y")
        if len(observed) > 1:  # a band that reaches zero must not stretch the axis
            axes.set_ylim(bottom=max(axes.get_ylim()[0], observed.min() / 5))
        return
    least, top = np.floor(np.log10(observed[observed > 0].min())), 1.3 * axes.dataLim.y1
    axes.set_yscale("symlog", linthresh=10**least, linscale=0.5)
    powers = np.arange(least, np.log10(top), np.ceil((np.log10(top) - least) / 6))
    axes.set_yticks([0, *10**powers], ["0", *map(power_of_ten, powers)])
    axes.yaxis.set_minor_locator(NullLocator())
    axes.set_ylim(0, top)
