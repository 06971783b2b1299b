from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import epirepro

DESIGN = Path(__file__).parent / "papers" / "design.yaml"


@pytest.fixture(scope="module")
def paper():
    return epirepro.load(DESIGN)


def test_a_bundled_paper_loads_by_name():
    assert repr(epirepro.load("wang")).startswith("<Paper wang: scenarios table_2")


def test_an_unused_parameter_warns(write_paper):
    with pytest.warns(UserWarning, match="'kappa' is never used"):
        epirepro.load(write_paper(DESIGN.read_text().replace("beta: 0.5", "beta: 0.5, kappa: 1")))


def test_override_changes_a_copy_in_one_scenario_or_all(paper):
    def betas(changed):
        return [changed.scenario(name).level("beta") for name in ("baseline", "lockdown")]

    assert betas(epirepro.override(paper, {"beta": np.float64(0.25)})) == [0.25, 0.25]
    assert betas(epirepro.override(paper, {"β": "2*gamma"}, "lockdown")) == [0.5, 0.4]
    assert betas(paper) == [0.5, 0.1]


@pytest.mark.parametrize("kind", [list, np.array, pd.DataFrame])
def test_override_takes_a_matrix(bundled, kind):
    changed = epirepro.override(bundled["lamei"], {"beta_C": kind([[1, 2], [3, 4]])}, "example_1")
    assert changed.scenario("example_1").level("beta_C[2,1]") == 3


def test_a_path_depends_on_the_seed_and_its_number_only(paper):
    few, more, other = (
        epirepro.simulate(paper, "lockdown", paths=paths, seed=seed, threads=threads).final_state.values
        for paths, seed, threads in [(3, 7, 1), (200, 7, 2), (3, 8, 1)]
    )
    assert np.array_equal(few, more[:3])
    assert not np.array_equal(few, other)


def test_a_drawn_figure_shows_in_a_notebook(paper):
    figure = epirepro.draw(paper, paths=8)
    assert [axes.get_ylabel() for axes in figure.axes] == ["$S$", "$I$", "$R$"]
    assert figure._repr_png_().startswith(b"\x89PNG")


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda paper: epirepro.simulate("wang"), r"a paper from epirepro\.load\(\)"),
        (lambda paper: epirepro.simulate(paper, "baseline", paths=1.5), "whole number"),
        (lambda paper: epirepro.analyse(paper), "missing scenario"),
        (lambda paper: epirepro.draw(paper, "paths_baselin"), "did you mean 'paths_baseline'"),
        (lambda paper: epirepro.override(paper, {"beta": float("nan")}), "cannot set beta=nan"),
        (lambda paper: epirepro.override(paper, [("beta", 1)]), "must map names to values"),
    ],
)
def test_bad_arguments_raise_an_input_error(paper, call, message):
    with pytest.raises(epirepro.InputError, match=message):
        call(paper)
