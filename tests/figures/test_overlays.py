"""Laws over densities, joint densities and bars of elasticities show the right numbers."""

import numpy as np
import pytest
from matplotlib.path import Path
from matplotlib.text import Text
from pytest import approx
from scipy import stats

import epirepro
from epirepro.errors import InputError
from epirepro.results.formulas import formulas_dataset
from epirepro.results.joint import with_joint_densities
from epirepro.simulation.ensemble import run_ensemble, run_of

SIR = """
model:
  infected: [I]
  equations:
    - dS = (A - beta*S*I - mu*S) dt + s*S dB1
    - dI = (beta*S*I - (mu + gamma)*I) dt + 2*s*I dB2
parameters: {A: 1, beta: 0.1, mu: 0.1, gamma: 0.4, s: 0.01}
initial: {S: 5, I: 1}
scenarios: {only: {t_end: 400}}
claims: [{id: gamma, check: law, of: I, law: gamma, arguments: [300, 1/300]}]
figures: {f: {panels: {%s}}}
"""


def texts(figure):
    return " ".join(text.get_text().replace("\n", " ") for text in figure.findobj(Text))


@pytest.mark.parametrize("log", [False, True])
def test_a_density_shows_the_derived_law_and_the_claimed_one(paper_of, log):
    paper = paper_of(SIR % f"kind: density, states: I, law: normal, claims: gamma, log: {log}")
    lines = epirepro.draw(paper, paths=64).axes[0].lines
    for line, law in zip(lines, [stats.norm(1, np.sqrt(0.00305)), stats.gamma(300, scale=1 / 300)], strict=True):
        x, y = line.get_data()
        assert y == approx(law.pdf(10**x) * 10**x * np.log(10) if log else law.pdf(x), rel=2e-3)


@pytest.mark.parametrize("law", ["normal", "lognormal"])
def test_the_ellipses_hold_their_shares_of_the_joint_density(paper_of, law):
    paper = paper_of(SIR % f"kind: joint_density, x: I, y: S, law: {law}")
    run, stored = run_of(paper.scenario(), 1), formulas_dataset(paper)
    data = with_joint_densities(stored, run, run_ensemble(run, range(512), 512), [[1, 0]])
    x, y = data.joint_density_edges.values[0]
    centres = np.stack(np.meshgrid(x[1:] + x[:-1], y[1:] + y[:-1], indexing="ij"), -1).reshape(-1, 2) / 2
    mass = (data.joint_density.values[0] * np.outer(np.diff(x), np.diff(y))).ravel()
    (ellipses,) = stored.values()
    shares = [mass[Path(ellipse.T).contains_points(centres)].sum() for ellipse in ellipses.values]
    assert shares == approx([0.5, 0.95], abs=0.02)  # four standard errors, at about 10,000 independent draws


def test_the_bars_are_the_elasticities_with_the_strongest_first(paper_of):
    axes = epirepro.draw(paper_of(SIR % "kind: elasticity, quantity: model.R0")).axes[0]
    assert [label.get_text() for label in axes.get_yticklabels()] == ["$μ$", "$A$", "$β$", "$γ$"]
    assert [bar.get_width() for bar in axes.patches] == approx([-1.2, 1, 1, -0.8])


@pytest.mark.parametrize("panel", ["density, law: normal", "elasticity, quantity: 'model.covariance(S, I)'"])
def test_a_figure_says_what_does_not_apply(paper_of, panel):
    paper = paper_of(SIR.replace("(beta*S*I", "(beta*S*I(t - 1)") % f"kind: {panel}")
    assert "for a model with delays" in texts(epirepro.draw(paper, paths=64))


@pytest.mark.parametrize(
    ("panel", "message"),
    [
        ("density, claims: gama", "did you mean 'gamma'"),
        ("density, states: S, claims: gamma", "no state of this panel"),
        ("joint_density, x: S, y: S", "two single states"),
        ("elasticity, quantity: model.R0, parameters: [bet]", "did you mean 'beta'"),
    ],
)
def test_a_slip_in_a_panel_is_named(paper_of, panel, message):
    with pytest.raises(InputError, match=message):
        paper_of(SIR % f"kind: {panel}")
