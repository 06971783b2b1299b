"""One sample path of each state, with the ensemble's band and the ODE."""

import json
from typing import Any

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from epirepro.figures.canvas import Canvas
from epirepro.figures.style import GREY, INK, colour, literal, logarithmic, with_unit
from epirepro.figures.view import view_of
from epirepro.paper.schema.figures import PathsPanel

_DASHES = ("-", (0, (5, 1)), (0, (1, 1)), (0, (5, 1, 1, 1)))
#: The stored ODE resolves infected states to 1e-60 of the population, and the others to 1e-13.
_RESOLVED = (1e-11, 1e-55)
#: Smaller values are left off a logarithmic axis, since the engine holds a vanishing state just below this.
_SMALLEST = 1e-240
#: The last regime's grey, of three or more. A path and its band stay legible on it.
_DARKEST = 0.22
#: With more switches than this for each recorded time, many fall between two records.
_MOST_SPELLS = 0.15


def draw_paths(axes: Axes, panel: PathsPanel, canvas: Canvas, _: str) -> None:
    scenario = canvas.paper.scenario(panel.scenario)
    data = canvas.results.ensemble(scenario.name).sel(time=slice(None, panel.t_max))
    names, infected = scenario.structure.names, scenario.structure.select(scenario.model.infected)
    states = scenario.structure.select(panel.states or names)
    if panel.log is None:
        panel, data = _with_infected_in_view(panel, data, states, infected, canvas)
    colours = [colour(scenario, state) for state in states]
    crowded = max(map(colours.count, colours)) > len(_DASHES)
    noisy = bool(np.ptp(data.band.values[:, :, states], axis=0).any())
    if crowded or not noisy:
        panel = panel.model_copy(update={"band": False, "ode": False})
    for position, (state, shade) in enumerate(zip(states, colours, strict=True)):
        dashes = "-" if crowded else _DASHES[colours[:position].count(shade)]
        floor = _RESOLVED[state in infected] * np.abs(data.ode.values[0]).max()
        line = _draw_state(axes, panel, data.isel(state=state), shade, dashes, floor)
        if len(states) > 1 and not crowded:
            canvas.key(canvas.math(names[state]), line)
    plain = colours[0] if canvas.panels == 1 and len(set(colours)) == 1 else GREY
    if "sample_regimes" in data:
        _shade_regimes(axes, canvas, data.sample_regimes)
        plain = colours[0]  # grey now stands for a regime
    if noisy:
        _keys(canvas, panel, plain, data)
    _label_axes(axes, canvas, [names[state] for state in states], crowded)
    _scale_axes(axes, panel, data.isel(state=states))


def _with_infected_in_view(
    panel: PathsPanel, data: xr.Dataset, states: list[int], infected: list[int], canvas: Canvas
) -> tuple[PathsPanel, xr.Dataset]:
    """Choose a logarithmic axis or a shorter window, where the file leaves that open."""
    path = data.sample_paths.values[0]
    watched = [state for state in states if state in infected or not infected]
    view = view_of(data.time.values, path[:, watched], path[:, states].max())
    if view.t_max and panel.t_max is None:
        data = data.sel(time=slice(None, view.t_max))
        canvas.note("The time axis of the infected ends soon after the outbreak does.")
    return panel.model_copy(update={"log": view.log and path[:, states].min() >= 0}), data


def _draw_state(axes: Axes, panel: PathsPanel, data: xr.Dataset, shade: str, dashes: Any, ode_floor: float) -> Line2D:
    def shown(values: np.ndarray, floor: float = _SMALLEST) -> np.ndarray:
        return np.where(values > floor, values, np.nan) if panel.log else values

    time = data.time.values
    if panel.band:
        low, high = data.band.values[[0, -1]]
        axes.fill_between(time, shown(low), shown(high), color=shade, alpha=0.2, linewidth=0)
    (line,) = axes.plot(time, shown(data.sample_paths.values[0]), color=shade, lw=0.8, ls=dashes, zorder=3)
    if panel.ode:
        axes.plot(time, shown(data.ode.values, ode_floor), color=INK, lw=0.8, ls=(0, (4, 2)), zorder=4)
    return line


def _label_axes(axes: Axes, canvas: Canvas, names: list[str], crowded: bool) -> None:
    families = list(dict.fromkeys(name.partition("[")[0] for name in names))
    label = "State" if len(families) > 3 else ", ".join(map(canvas.math, names if len(names) == 1 else families))
    if crowded:
        label += ", each group"
    axes.set(xlabel=canvas.time_label(), ylabel=with_unit(label, canvas.paper.document.state_unit))


def _scale_axes(axes: Axes, panel: PathsPanel, data: xr.Dataset) -> None:
    axes.set_xlim(data.time.values[0], data.time.values[-1])
    if panel.log and (data.sample_paths.values[0] > 0).any():
        logarithmic(axes, "y")
    elif 0 <= axes.dataLim.y0 < 0.3 * axes.dataLim.y1:
        axes.set_ylim(bottom=0)


def _shade_regimes(axes: Axes, canvas: Canvas, regimes: xr.DataArray) -> None:
    """The regimes of the path that is drawn, from white for the first to ever darker greys."""
    names, time, path = json.loads(regimes.attrs["regimes"]), regimes.time.values, regimes.values[0]
    starts = np.append(0, np.flatnonzero(np.diff(path)) + 1)
    edges = np.concatenate([time[:1], (time[starts[1:]] + time[starts[1:] - 1]) / 2, time[-1:]])
    for number, name in enumerate(names):
        shade = str(1 - _DARKEST * number / max(len(names) - 1, 2))
        spells = np.column_stack([edges[:-1], np.diff(edges)])[path[starts] == number + 1]
        # In the axes' own height, and outside the data limits.
        corners = [[(at, 0), (at + length, 0), (at + length, 1), (at, 1)] for at, length in spells]
        strips = PolyCollection(corners, transform=axes.get_xaxis_transform(), color=shade, linewidth=0, zorder=0)
        axes.add_collection(strips, autolim=False)
        canvas.key(literal(f"Regime {name}", 40), Patch(facecolor=shade, edgecolor=GREY, linewidth=0.4))
    if len(starts) > _MOST_SPELLS * len(time):
        canvas.note("The regime switches too often for the shading to show every spell.")


def _keys(canvas: Canvas, panel: PathsPanel, shade: str, data: xr.Dataset) -> None:
    canvas.key("One path", Line2D([], [], color=shade, lw=0.8))
    if panel.band:
        canvas.key(f"95 % of {int(data.attrs['band_paths']):,} paths", Patch(color=shade, alpha=0.2, linewidth=0))
    if panel.ode:
        label = "Without noise, rates averaged" if "sample_regimes" in data else "Without noise"
        canvas.key(label, Line2D([], [], color=INK, lw=0.8, ls=(0, (4, 2))))
