"""Put a figure's panels on one page, and save it."""

import math
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import Any

import matplotlib as mpl
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.ticker import ScalarFormatter

from epirepro.errors import InputError, suggestion
from epirepro.figures import style
from epirepro.figures.canvas import Canvas, Results
from epirepro.figures.density import draw_density
from epirepro.figures.diagram import draw_diagram
from epirepro.figures.elasticity import draw_elasticity
from epirepro.figures.fonts import borrow_fonts
from epirepro.figures.joint_density import draw_joint_density
from epirepro.figures.observed import draw_observed
from epirepro.figures.paths import draw_paths
from epirepro.figures.phase import draw_phase
from epirepro.figures.sweep import draw_sweep
from epirepro.figures.threshold_map import draw_threshold_map
from epirepro.files import atomic
from epirepro.paper.paper import Paper
from epirepro.paper.references import THRESHOLD_FIGURE
from epirepro.paper.schema.figures import AnyPanel, DensityPanel, PathsPanel
from epirepro.results.layout import panel_key
from epirepro.text.lists import abridged

#: Each kind of panel, drawn from its settings and the name of its stored formulas.
KINDS: dict[str, Callable[[Axes, Any, Canvas, str], None]] = {
    "paths": draw_paths,
    "density": draw_density,
    "joint_density": draw_joint_density,
    "elasticity": draw_elasticity,
    "phase": draw_phase,
    "sweep": draw_sweep,
    "diagram": draw_diagram,
    "data": draw_observed,
    "fit": draw_observed,
}
_LINE = 0.14  # inches for a line of the footnote


@contextmanager
def _styled() -> Iterator[None]:
    """The project's style on Matplotlib's defaults, whatever the user's own settings are."""
    defaults = {
        key: value for key, value in mpl.rcParamsDefault.items() if not key.startswith(("backend", "interactive"))
    }
    with mpl.rc_context(defaults | style.RC), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")  # `_finish` gives one warning for them all
        yield


def draw_figure(paper: Paper, name: str, results: Results) -> Figure:
    document = paper.document
    known = [*document.figures, *([THRESHOLD_FIGURE] if document.threshold_map else [])]
    if name not in known:
        raise InputError(f"unknown figure '{name}'{suggestion(name, known)}")
    with _styled():
        figure = Figure(layout="constrained", dpi=style.DOTS_PER_INCH / 2)
        FigureCanvasAgg(figure)
        if name == THRESHOLD_FIGURE:
            canvas, size = Canvas(paper, results, 1), (6.0, 3.7)
            draw_threshold_map(figure.add_subplot(), canvas)
        else:
            canvas, size = _draw_panels(figure, paper, name, results)
        _finish(figure, canvas, *size)
    return figure


def _draw_panels(figure: Figure, paper: Paper, name: str, results: Results) -> tuple[Canvas, tuple[float, float]]:
    section = paper.document.figures[name]
    panels = [(part, panel_key(name, k)) for k, panel in enumerate(section.panels) for part in _separated(panel, paper)]
    count = len(panels)
    dated = any(panel.kind in ("fit", "data") for panel, _ in panels)  # dates and long labels need width
    columns = min(section.columns or (2 if count == 4 or dated else 3), count)
    rows, canvas = math.ceil(count / columns), Canvas(paper, results, count)
    grid = figure.add_gridspec(rows, columns)
    for number, (panel, key) in enumerate(panels):
        axes = figure.add_subplot(grid[divmod(number, columns)])
        KINDS[panel.kind](axes, panel, canvas, key)
        letter = f"({chr(ord('a') + number) if count <= 26 else number + 1}) " if count > 1 else ""
        if letter or panel.title:
            axes.set_title(letter + style.literal(panel.title, 90 // columns))
        _fold_offset(axes)
        for line in axes.lines:  # an unclipped zero on a logarithmic axis would ask the layout for endless room
            line.set_in_layout(False)
    wide = columns > 1 or dated or panels[0][0].kind == "diagram"
    return canvas, (style.PAGE_WIDTH if wide else style.COLUMN_WIDTH, rows * {1: 2.8, 2: 2.45}.get(columns, 2.0))


def _separated(panel: AnyPanel, paper: Paper) -> list[AnyPanel]:
    if not (isinstance(panel, DensityPanel) or (isinstance(panel, PathsPanel) and panel.separate)):
        return [panel]
    structure = paper.scenario(panel.scenario).structure
    states = structure.select(panel.states or structure.names)
    return [panel.model_copy(update={"states": [structure.names[state]]}) for state in states]


def _fold_offset(axes: Axes) -> None:
    """Move a common power of ten into the axis label, clear of the panel's letter."""
    for axis in (axes.xaxis, axes.yaxis):
        if isinstance(axis.get_major_formatter(), ScalarFormatter):
            order = math.floor(math.log10(max(map(abs, axis.get_view_interval())) or 1))
            if not -3 < order < 4:
                label, factor = axis.get_label_text(), f"$10^{{{order}}}$"  # the font of mathematics has no ⁴
                with_unit = (
                    label.endswith(")")
                    and " (" in label
                    and "$" not in label.rpartition(" (")[2].replace(r"\$", "")
                    and "proportion)" not in label
                )
                head, _, unit = label.rpartition(" (")
                axis.set_label_text(f"{head} ({factor} {unit}" if with_unit else f"{label} (×{factor})")
                axis.set_major_formatter(partial(_scaled, order))


def _scaled(order: int, value: float, _: object) -> str:
    return f"{value / 10.0**order:.6g}".replace("-", "−")


def _finish(figure: Figure, canvas: Canvas, width: float, height: float) -> None:
    if canvas.legend:
        height += _add_legend(figure, canvas, width)
    footnote = _set_footnote(figure, canvas, width)
    if missing := borrow_fonts(figure):
        codes = abridged([f"U+{ord(character):04X}" for character in missing], 8)
        problem = f"No installed font has {codes}, so boxes stand in their place. Install one, such as a Noto font."
        warnings.warn(problem, stacklevel=2)
        canvas.note(problem)
        footnote = _set_footnote(figure, canvas, width)
    height += footnote
    figure.set_size_inches(width, height)
    # Lay out once: each format would otherwise do it again.
    engine = figure.get_layout_engine()
    assert engine
    engine.execute(figure)
    figure.set_layout_engine(None)  # with "none", saving would still draw the figure twice


def _add_legend(figure: Figure, canvas: Canvas, width: float) -> float:
    """A legend in the fewest rows that fit the width, and the inches that it takes."""
    count = len(canvas.legend)
    for columns in dict.fromkeys(math.ceil(count / rows) for rows in range(1, count + 1)):
        legend = figure.legend(
            canvas.legend.values(), canvas.legend, loc="outside upper center", ncols=columns, columnspacing=1.4
        )
        box = legend.get_window_extent()
        if box.width / figure.dpi <= width - 0.1 or columns == 1:
            break
        legend.remove()
    return float(box.height / figure.dpi) + 0.05


def _set_footnote(figure: Figure, canvas: Canvas, width: float) -> float:
    if not canvas.notes:
        return 0
    text = style.literal(" ".join(canvas.notes), int(width * 19))
    figure.supxlabel(text, x=0.01, ha="left", size=8, color="#444444")
    return _LINE * (text.count("\n") + 1)


def save_figure(figure: Figure, path: Path, caption: str) -> None:
    """Write a PNG or PDF that holds no date or random id, so that equal results give equal bytes."""
    kind = path.suffix[1:]
    metadata: dict[str, Any] = {"Subject": caption, "CreationDate": None} if kind == "pdf" else {"Description": caption}
    with _styled(), atomic(path) as beside:
        figure.savefig(beside, format=kind, dpi=style.DOTS_PER_INCH, metadata=metadata)
