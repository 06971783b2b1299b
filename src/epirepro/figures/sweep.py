"""A formula against one parameter, as a curve, or against two, as contours."""

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.colors import LogNorm
from matplotlib.lines import Line2D

from epirepro.figures.canvas import Canvas
from epirepro.figures.style import BLUE, INK, VERMILION, logarithmic
from epirepro.paper.schema.figures import SweepPanel


def draw_sweep(axes: Axes, panel: SweepPanel, canvas: Canvas, key: str) -> None:
    values, label = canvas.results.formulas()[key], canvas.math(panel.quantity)
    x = values[f"{key}_x"]
    if panel.y:
        y = values[f"{key}_y"]
        _contours(axes, x, y, values, label, panel.log)
        axes.set(ylabel=canvas.axis_label(panel.y.parameters), ylim=panel.y.range)
    else:
        axes.plot(x, values, color=BLUE, lw=1.3)
        axes.set_ylabel(label)
        if panel.threshold:
            axes.axhline(values.attrs["threshold"], color=VERMILION, ls="--", lw=1.1)
    height = (y if panel.y else values).attrs["paper"]
    if panel.x.range[0] <= x.attrs["paper"] <= panel.x.range[1]:
        marker = axes.plot(x.attrs["paper"], height, "o", color=INK, markerfacecolor="white", markersize=4.5, zorder=5)
        canvas.key("The paper's values", *marker)
    if panel.threshold:
        canvas.key(f"{label} = {values.attrs['threshold']:g}", Line2D([], [], color=VERMILION, ls="--", lw=1.1))
    axes.set(xlabel=canvas.axis_label(panel.x.parameters), xlim=panel.x.range)
    for side, wanted in (("x", panel.x.log), ("y", panel.y.log if panel.y else panel.log)):
        if wanted:
            logarithmic(axes, side)


def _contours(axes: Axes, x: xr.DataArray, y: xr.DataArray, values: xr.DataArray, label: str, log: bool) -> None:
    surface = np.ma.masked_invalid(values.values)
    surface = np.ma.masked_less_equal(surface, 0) if log else surface
    if not surface.count():
        axes.text(0.5, 0.5, "Not defined here", ha="center", transform=axes.transAxes)
        return
    filled = axes.contourf(x, y, surface, levels=10, cmap="GnBu", norm=LogNorm() if log else None)
    axes.figure.colorbar(filled, ax=axes, label=label, pad=0.02)
    if surface.min() < values.attrs.get("threshold", np.nan) < surface.max():
        axes.contour(
            x, y, surface, levels=[values.attrs["threshold"]], colors=VERMILION, linestyles="--", linewidths=1.1
        )
