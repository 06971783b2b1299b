"""One sample path in the plane of two states."""

from matplotlib.axes import Axes

from epirepro.figures.canvas import Canvas
from epirepro.figures.style import INK, colour, logarithmic
from epirepro.paper.schema.figures import PhasePanel


def draw_phase(axes: Axes, panel: PhasePanel, canvas: Canvas, _: str) -> None:
    scenario = canvas.paper.scenario(panel.scenario)
    states, data = scenario.structure.select([panel.x, panel.y]), canvas.results.ensemble(scenario.name)
    path, ode = data.sample_paths.values[0][:, states].T, data.ode.values[:, states].T
    canvas.key("One path", *axes.plot(*path, color=colour(scenario, states[1]), lw=0.6))
    canvas.key("Without noise", *axes.plot(*ode, color=INK, lw=0.8, ls=(0, (4, 2))))
    canvas.key("Start", *axes.plot(*path[:, 0], "s", color=INK, markerfacecolor="white", markersize=4.5))
    x, y = (canvas.state_label(scenario.structure.names[state]) for state in states)
    axes.set(xlabel=x, ylabel=y, xmargin=0.04)
    if panel.log:
        logarithmic(axes, "x")
        logarithmic(axes, "y")
