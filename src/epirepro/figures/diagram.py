"""A transfer diagram: compartments in columns, in the order in which people pass through them."""

import json
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import to_rgba
from matplotlib.patches import FancyArrowPatch, FancyBboxPatch

from epirepro.figures.canvas import Canvas
from epirepro.figures.style import INK, colour
from epirepro.paper.schema.figures import DiagramPanel

_ACROSS, _DOWN, _HALF_BOX, _STUB = 2.5, 1.7, 0.33, 1.0


def draw_diagram(axes: Axes, panel: DiagramPanel, canvas: Canvas, key: str) -> None:
    scenario = canvas.paper.scenario(panel.scenario)
    names, flows = scenario.structure.names, json.loads(canvas.results.formulas()[key].attrs["flows"])
    pairs = [(flow["source"], flow["target"]) for flow in flows]
    centres = _centres(len(names), [pair for pair in pairs if None not in pair])
    boxes = {}
    for state, (name, centre) in enumerate(zip(names, centres, strict=True)):
        shade = colour(scenario, state)
        corner = (centre[0] - _HALF_BOX, centre[1] - _HALF_BOX)
        box = FancyBboxPatch(
            corner, 2 * _HALF_BOX, 2 * _HALF_BOX, boxstyle="round,pad=0.03", fc=to_rgba(shade, 0.2), ec=shade
        )
        boxes[state] = axes.add_patch(box)
        axes.text(centre[0], centre[1], canvas.math(name), ha="center", va="center", size=13)
    reach = list(centres)
    for flow, (source, target) in zip(flows, pairs, strict=True):
        start, end = _ends(centres, source, target)
        curved = None not in (source, target) and (abs(end[0] - start[0]) > 1.5 * _ACROSS or (target, source) in pairs)
        reach += [
            start,
            end,
            _arrow(axes, start, end, (boxes.get(source), boxes.get(target)), flow["tex"], 0.25 * curved),
        ]
    low, high = np.min(reach, axis=0) - 0.45, np.max(reach, axis=0) + 0.45
    axes.set(xlim=(low[0], high[0]), ylim=(low[1], high[1]), aspect="equal")
    axes.set_axis_off()


def _centres(count: int, edges: list[tuple[int, int]]) -> np.ndarray:
    """A state's column is the longest way to it from earlier states."""
    columns = [0] * count
    for source, target in sorted(edges, key=lambda edge: edge[1]):
        if source < target:
            columns[target] = max(columns[target], columns[source] + 1)
    rows = [(columns.count(column) - 1) / 2 - columns[:state].count(column) for state, column in enumerate(columns)]
    return np.column_stack([np.multiply(columns, _ACROSS), np.multiply(rows, _DOWN)])


def _ends(centres: np.ndarray, source: Any, target: Any) -> tuple[np.ndarray, np.ndarray]:
    if source is None:
        way = np.array([-1.25, 0] if centres[target, 0] == 0 else [-0.5, 1])
        return centres[target] + _STUB * way, centres[target]
    if target is None:
        column = centres[centres[:, 0] == centres[source, 0], 1]
        height = centres[source, 1]
        way = np.array([0, -1] if height == column.min() else [0, 1] if height == column.max() else [0.8, -0.7])
        return centres[source], centres[source] + _STUB * way
    return centres[source], centres[target]


def _arrow(axes: Axes, start: np.ndarray, end: np.ndarray, boxes: tuple[Any, Any], tex: str, bend: float) -> np.ndarray:
    """Draw a labelled arrow, and return its middle."""
    style: dict[str, Any] = {
        "arrowstyle": "-|>",
        "mutation_scale": 9,
        "color": INK,
        "lw": 0.8,
        "shrinkA": 1,
        "shrinkB": 1,
    }
    ends = (start[0], start[1]), (end[0], end[1])
    axes.add_patch(
        FancyArrowPatch(*ends, patchA=boxes[0], patchB=boxes[1], connectionstyle=f"arc3,rad={bend}", **style)
    )
    way = end - start
    right = np.array([way[1], -way[0]])
    middle = (start + end) / 2 + bend * right / 2
    if boxes[0] is None or boxes[1] is None:
        middle += way / np.linalg.norm(way) * _HALF_BOX / 2 * (1 if boxes[1] is None else -1)
    if abs(way[0]) < abs(way[1]):
        side = np.array([1.0, 0.0])
    else:  # on the side away from the diagram's axis, or on the outside of the bend
        side = right / np.linalg.norm(right) * (1 if bend else np.sign(right[1]) * (-1 if middle[1] < 0 else 1))
    horizontal = "center" if abs(side[0]) < 0.2 else "left" if side[0] > 0 else "right"
    vertical = "center" if abs(side[1]) < 0.2 else "bottom" if side[1] > 0 else "top"
    place = middle + 0.07 * side
    axes.text(place[0], place[1], f"${tex}$", ha=horizontal, va=vertical)
    return np.asarray(middle)
