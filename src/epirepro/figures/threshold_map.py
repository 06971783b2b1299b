"""The threshold map: where the paper's theorems speak, R0 = 1, and the true boundary."""

import json

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.colors import to_rgba
from matplotlib.patches import Patch

from epirepro.figures.canvas import Canvas
from epirepro.figures.style import BLUE, GREEN, GREY, INK, ORANGE, VERMILION, logarithmic
from epirepro.numerics.estimates import critical_value
from epirepro.results.gaps import gap_sentence

_REGIONS = {"extinction": (BLUE, "The paper: dies out"), "persistence": (ORANGE, "The paper: persists")}


def draw_threshold_map(axes: Axes, canvas: Canvas) -> None:
    section, data = canvas.paper.document.threshold_map, canvas.results.threshold_map()
    assert section
    x, y, levels = data.transmission.values, data.noise.values, data.level.values
    true, margin = data.true_boundary.values, critical_value() * data.true_boundary_error.values
    wrong = np.zeros((len(y), len(x)), bool)
    for conclusion, (shade, label) in _REGIONS.items():
        region = data.conditions_hold.values[data.conclusion.values == conclusion].any(axis=0)
        if region.any():
            axes.contourf(x, y, region, levels=[0.5, 1.5], colors=[to_rgba(shade, 0.3)])
            canvas.key(label, Patch(color=to_rgba(shade, 0.3), lw=0))
        # Only beyond the boundary's own uncertainty, and with room for the interpolation between its points.
        if conclusion == "extinction":
            wrong |= region & (x > 1.05 * np.interp(y, levels, true + margin)[:, None])
        else:
            wrong |= region & (x < 0.95 * np.interp(y, levels, true - margin)[:, None])
    canvas.key("The paper says nothing", Patch(facecolor="white", edgecolor=GREY, lw=0.5))
    if wrong.any():
        hatched = axes.contourf(x, y, wrong, levels=[0.5, 1.5], colors="none", hatches=["////"])
        hatched.set(hatchcolor=VERMILION)
        canvas.key("The paper's theorem fails", Patch(facecolor="none", edgecolor=VERMILION, hatch="////", lw=0))
    if "weakest_strain" in data:
        _draw_strains(axes, canvas, data)
    axes.fill_betweenx(levels, np.maximum(true - margin, x[0]), true + margin, color=INK, alpha=0.25, lw=0)
    canvas.key("True boundary (exponent 0)", *axes.plot(true, levels, color=INK, lw=1.5))
    canvas.key("$R_0 = 1$", *axes.plot(data.unit_R0.values, levels, color=GREY, lw=1.1, ls=(0, (4, 2))))
    point = data.attrs["paper_transmission"], data.attrs["paper_noise"]
    canvas.key(
        "The paper's values", *axes.plot(*point, "o", color=INK, markerfacecolor="white", markersize=5, zorder=5)
    )
    axes.set(
        xlabel="Transmission " + canvas.axis_label(section.transmission.parameters), xlim=section.transmission.range
    )
    axes.set(ylabel="Noise " + canvas.axis_label(section.noise.parameters), ylim=section.noise.range)
    for side, axis in (("x", section.transmission), ("y", section.noise)):
        if axis.log:
            logarithmic(axes, side)
    canvas.note("A small infection dies out to the left of the true boundary and grows to its right.")
    if np.isnan(true).any():
        canvas.note("The boundary is left out at noise levels where no transmission was found to change the outcome.")
    canvas.note(gap_sentence(json.loads(data.attrs["gaps"])))


def _draw_strains(axes: Axes, canvas: Canvas, data: xr.Dataset) -> None:
    """Dots where the disease persists and a strain does not, and a line beyond which every strain does."""
    x, y, levels = data.transmission.values, data.noise.values, data.level.values
    least, coarse = data.weakest_strain.values, data.strain_transmission.values
    # From the coarse grid to the map's, across and then up; between computed points only.
    rows = np.array([np.interp(x, coarse, row) for row in least])
    rows = np.where(x < data.true_boundary.values[:, None], np.fmin(rows, 0), rows)  # there every strain dies out
    fine = np.array([np.interp(y, levels, column) for column in rows.T]).T
    lost = (fine < 0) & (x > np.interp(y, levels, data.true_boundary.values)[:, None])
    if lost.any():
        axes.contourf(x, y, lost, levels=[0.5, 1.5], colors="none", hatches=["..."]).set(hatchcolor=GREY)
        canvas.key("A strain dies out", Patch(facecolor="none", edgecolor=GREY, hatch="...", lw=0))
    if data.weakest_strain.attrs.get("undefined"):
        canvas.note(f"At some points a rate of invasion is not defined: {data.weakest_strain.attrs['undefined']}.")
    if (least > 0).any():
        axes.contourf(x, y, fine > 0, levels=[0.5, 1.5], colors="none", hatches=["||"]).set(hatchcolor=GREEN)
        canvas.key("Every strain persists", Patch(facecolor="none", edgecolor=GREEN, hatch="|||", lw=0))
    else:
        canvas.note("At no point of this map were all strains found to persist together.")
