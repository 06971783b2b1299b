"""Figures of every kind: what they show, and that it fits."""

import numpy as np
import pytest
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.text import Text

import epirepro
from epirepro.figures import compose, fonts
from epirepro.figures.canvas import Canvas
from epirepro.figures.compose import save_figure


def texts(figure):
    return " ".join(text.get_text().replace("\n", " ") for text in figure.findobj(Text))


def test_the_map_marks_where_a_theorem_fails(bundled):
    assert "theorem fails" in texts(epirepro.draw(bundled["chen"], "threshold_map"))


def test_a_figure_without_its_series_says_so_and_how_to_supply_it(bundled, monkeypatch, tmp_path):
    monkeypatch.delenv("EPIREPRO_DATA", raising=False)
    monkeypatch.chdir(tmp_path)
    shown = texts(epirepro.draw(bundled["ma"], "fig02", paths=64))
    assert all(part in shown for part in ("series is missing", "EPIREPRO_DATA", "Fitted here", "DataMeet, CC BY 4.0"))


@pytest.mark.parametrize("kind", ["png", "pdf"])
def test_figures_of_every_kind_are_drawn_alike_twice_whatever_the_text(paper_of, tmp_path, kind):
    paper = paper_of(r"""
        time_unit: '$\'
        state_unit: '$\frac{'
        model: {equations: [dX = (1 - a*X) dt + 0.1*X dB, dY = (a*X - Y) dt, dZ = 0 dt]}
        parameters: {a: 1}
        initial: {X: 1, Y: 0, Z: 0}
        scenarios: {s: {t_end: 5}}
        figures:
          all:
            panels:
              - {kind: paths, log: true, title: '$x^$ \$ <b> 100% _'}
              - {kind: paths, states: Z, log: true}
              - {kind: density, states: [X, Z]}
              - {kind: density, states: Z, log: true}
              - {kind: phase, x: X, y: Y}
              - {kind: sweep, quantity: sqrt(a - 1), x: {parameters: a, range: [0, 2]}}
              - {kind: diagram}
    """)
    for name in "ab":
        save_figure(epirepro.draw(paper, paths=8), tmp_path / f"{name}.{kind}", "$ caption")
    assert (tmp_path / f"a.{kind}").read_bytes() == (tmp_path / f"b.{kind}").read_bytes()


SIR = """
    model:
      infected: [I]
      equations: [dS/dt = mu*(1 - S) - beta*S*I, dI/dt = beta*S*I - (gamma + mu)*I]
    parameters: {beta: 3, gamma: 1, mu: MU}
    initial: {S: 0.99, I: 0.01}
    scenarios: {s: {t_end: 400}}
"""


@pytest.mark.parametrize(
    ("mu", "scale", "shortened"), [(0, "linear", True), (0.005, "log", False), (0.5, "linear", False)]
)
def test_a_default_figure_keeps_the_infected_in_view(paper_of, mu, scale, shortened):
    """One outbreak gets a shorter window, a low endemic level a logarithmic axis, and a high one neither."""
    susceptible, infected = epirepro.draw(paper_of(SIR.replace("MU", str(mu))), paths=2).axes
    assert (susceptible.get_yscale(), susceptible.get_xlim()[1]) == ("linear", 400)
    assert (infected.get_yscale(), infected.get_xlim()[1] < 20) == (scale, shortened)


def test_a_stated_axis_is_kept(paper_of):
    paper = paper_of(SIR.replace("MU", "0.005") + "    figures: {a: {panels: {kind: paths, states: I, log: false}}}")
    assert epirepro.draw(paper, paths=2).axes[0].get_yscale() == "linear"


def test_labels_keep_their_words_and_set_their_tex(paper_of):
    labels = r"""    labels: {I: Infected (% of all), S: "\\tilde{\\mathcal{S}}_0'"}"""
    figure = epirepro.draw(paper_of(SIR.replace("MU", "0.5") + labels), paths=2)
    assert [axes.get_ylabel() for axes in figure.axes] == [
        r"$\tilde{\mathcal{S}}_{0}^{\prime }$",
        "Infected (% of all)",
    ]


def test_a_script_without_a_font_is_named_in_a_warning_and_on_the_figure(paper_of, monkeypatch):
    monkeypatch.setattr(fonts, "_family_with", lambda characters: None)
    with pytest.warns(UserWarning, match=r"No installed font has U\+611F"):
        figure = epirepro.draw(paper_of(SIR.replace("MU", "0.5") + "    labels: {I: 感染}"), paths=2)
    assert "No installed font" in texts(figure)


def test_panels_with_unclipped_zeros_on_a_logarithmic_axis_do_not_overlap(paper_of, monkeypatch):
    def draw(axes, *_):
        axes.plot([0, 1, 2], [0, 1, 100], "o", clip_on=False)
        axes.set(yscale="log", xlabel="Date")

    monkeypatch.setitem(compose.KINDS, "paths", draw)
    panels = ", ".join(["{kind: paths}"] * 4)
    figure = epirepro.draw(paper_of(SIR.replace("MU", "0") + f"    figures: {{a: {{panels: [{panels}]}}}}"))
    upper, lower = figure.axes[0], figure.axes[2]
    assert upper.xaxis.label.get_window_extent().y0 > lower.get_window_extent().y1 + figure.dpi / 10


@pytest.mark.parametrize("entries", [3, 8, 16])
def test_a_long_legend_takes_more_rows_and_stays_on_the_page(entries):
    figure = Figure(layout="constrained")
    compose.FigureCanvasAgg(figure)
    axes, canvas = figure.add_subplot(), Canvas(None, None, 1)
    for number in range(entries):
        canvas.key(f"Model, one path of what scenario {number} observes", Line2D([], []))
    compose._finish(figure, canvas, 7.2, 2.45)
    box = figure.legends[0].get_window_extent()
    assert box.x0 >= 0 and box.x1 <= figure.bbox.x1 and box.y0 >= axes.get_window_extent().y1
    assert np.isclose(axes.get_window_extent().height / figure.dpi, 2.1, atol=0.3)
