"""An observed series, alone or beside the calibrated model."""

from functools import partial

import numpy as np
from matplotlib.axes import Axes
from matplotlib.dates import AutoDateLocator, num2date
from matplotlib.ticker import FuncFormatter

from epirepro.figures.canvas import Canvas
from epirepro.figures.style import GREY, INK, VERMILION, literal, logarithmic
from epirepro.observed.fit import has_data
from epirepro.paper.schema.figures import ObservedPanel


def draw_observed(axes: Axes, panel: ObservedPanel, canvas: Canvas, _: str) -> None:
    scenario = canvas.paper.scenario(panel.scenario)
    section = scenario.settings.calibrate
    assert section
    series, fit = canvas.paper.document.series[section.series], canvas.results.fit(scenario.name)

    def dates(days: np.ndarray) -> np.ndarray:
        return np.datetime64(section.first) + np.round(days * 86400).astype("timedelta64[s]")

    if panel.kind == "fit":
        data = canvas.results.ensemble(scenario.name)
        time, (low, high) = dates(data.time.values), data.observed_band.values[[0, -1]]
        line = axes.plot(time, data.observed_sample.values[0], color=VERMILION, lw=0.9)
        canvas.key(f"Model, one path of {canvas.math(section.observe)}", *line)
        canvas.key(
            f"95 % of {int(data.attrs['band_paths']):,} paths",
            axes.fill_between(time, low, high, color=VERMILION, alpha=0.2, lw=0),
        )
        canvas.note("The parameters were calibrated here; they are not printed in the paper.")
    if has_data(fit):
        line = axes.plot(dates(fit.day.values), fit.observed.values, "o", color=INK, markersize=1.8, clip_on=False)
        canvas.key("Observed", *line)
        if left_out := len(fit.attrs["left_out"].splitlines()):
            canvas.note(f"{left_out} faulty {'day is' if left_out == 1 else 'days are'} left out.")
    else:
        canvas.note(
            f"The observed series is missing, so the model uses the values recorded in the paper file. To supply it, "
            f"put {series.file} in the folder that EPIREPRO_DATA names, and run again."
        )
    if series.credit:
        canvas.note(f"Data: {series.credit}.")
    if panel.kind == "data" and not has_data(fit):
        axes.text(0.5, 0.5, "Observed series missing", ha="center", color=GREY, transform=axes.transAxes)
        axes.set(xlim=dates(np.array([0, (section.last - section.first).days])), yticks=[])
    locator = AutoDateLocator(minticks=3, maxticks=6)
    axes.xaxis.set(major_locator=locator, major_formatter=FuncFormatter(partial(_date_label, axes)))
    axes.set(xlabel=f"Date, from {section.first.day} {section.first:%B %Y}", ylabel=literal(series.label, 32))
    if panel.log:
        logarithmic(axes, "y")


def _date_label(axes: Axes, value: float, _: object) -> str:
    day, (first, last) = num2date(value), axes.get_xlim()
    return f"{day:%b %Y}" if last - first > 300 else f"{day.day} {day:%b}"
