"""`epirepro export`, and the way back."""

from dataclasses import replace
from pathlib import Path

import libsbml
import numpy as np
import pytest
from sbml_files import imported, solved

import epirepro
from epirepro.cli import main
from epirepro.exchange.exporting import export_sbml
from epirepro.model.build import model_of, parameter_vector
from epirepro.paper.schema.model import Model

PAPERS = ["chen", "han", "lamei", "ma", "wang"]
AWKWARD = """
title: "<b>Groups</b> & more"
model:
  indices: {k: 2}
  infected: [I]
  signed: [x]
  intensities: [σ]
  new_infections: {"I[k]": "β*I[k]"}
  freeze_at: 0
  let: {β: "switch(t, 0.5, 2, 0.1)*(1 + σ^2)", time: cbrt(x) + σ}
  equations:
    - dI[k] = (β - γ[k]*I[k])*I[k] dt + σ*I[k] dB[k]
    - dx = (-x + sin(pi*t) - min(I[1], 1, I_1)) dt + dW
    - dI_1 = (abs(time) - sqrt(I_1)) dt
    - dfixed = 0 dt
parameters: {σ: 0.3, "γ[k]": k/3}
initial: {I: 0.1, x: -1, I_1: 2*fixed, fixed: 3}
scenarios:
  short: {t_end: 4, dt: 0.01, scheme: euler}
"""


@pytest.fixture(autouse=True)
def _in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def there_and_back(paper, name):
    export_sbml(paper, name, Path("model.xml"))
    document = libsbml.readSBMLFromFile("model.xml")
    document.checkConsistency()
    found = map(document.getError, range(document.getNumErrors()))
    assert [error.getMessage() for error in found if error.isError() or error.isFatal()] == []
    return imported(Path("model.xml"), Path())


def coefficients(scenario, point):
    model, p = model_of(scenario), parameter_vector(scenario)
    noise = model.system.noise_matrix(1.0, point, p).ravel()
    return np.concatenate([model.ode(1.0, point, p), model.system.field(1.0, point, p), noise])


@pytest.mark.parametrize("name", PAPERS)
def test_every_scenario_is_valid_and_comes_back_with_its_coefficients(bundled, name):
    for scenario in map(bundled[name].scenario, bundled[name].document.scenarios):
        back = there_and_back(bundled[name], scenario.name).scenario()
        point = np.random.default_rng(1).uniform(0.1, 0.3, len(scenario.initial)) * scenario.initial.max()
        np.testing.assert_allclose(coefficients(back, point), coefficients(scenario, point), rtol=1e-10)
        np.testing.assert_allclose(back.initial, scenario.initial, rtol=1e-14)
        assert (back.name, back.settings.t_end) == (scenario.name, scenario.settings.t_end)


@pytest.mark.slow
@pytest.mark.parametrize("name", PAPERS)
def test_the_papers_come_back_with_the_same_paths(bundled, name):
    paper, scenario = bundled[name], next(iter(bundled[name].document.scenarios))
    first, second = (epirepro.simulate(p, scenario, paths=4) for p in (paper, there_and_back(paper, scenario)))
    np.testing.assert_allclose(second.final_state, first.final_state, rtol=1e-8)


def test_groups_greek_switches_and_intensities_come_back(paper_of):
    paper = paper_of(AWKWARD)
    back = there_and_back(paper, None)
    assert back.document.title == "<b>Groups</b> & more"
    first, second = (epirepro.simulate(one, paths=4).final_state for one in (paper, back))
    np.testing.assert_allclose(second, first, rtol=1e-10)
    times = np.linspace(0, 4, 5)
    assert solved(back, times)("x") == pytest.approx(solved(paper, times)("x"), rel=1e-6)


def test_flows_are_reactions_and_the_user_is_told_of_the_noise(capsys):
    assert main(["export", "wang", "--scenario", "table_2", "--set", "beta=1e-8", "--out", "a b/wang.xml"]) == 0
    assert "other programs will see the ODE" in capsys.readouterr().out
    document = libsbml.readSBMLFromFile("a b/wang.xml")
    model = document.getModel()
    transfers = {r.getId() for r in model.getListOfReactions() if r.getNumReactants() == r.getNumProducts() == 1}
    assert transfers == {"S_to_E", "E_to_I1", "E_to_I2", "I1_to_R", "I2_to_R"}
    assert libsbml.formulaToL3String(model.getReaction("I1_to_R").getKineticLaw().getMath()) == "I1 * r_1"
    assert model.getParameter("beta").getValue() == 1e-8
    assert 'source="wang.xml"' in Path("a b/wang.sedml").read_text()
    assert main(["import", "a b/wang.xml", "--noise", "demographic"]) == 2
    assert "holds noise already" in capsys.readouterr().err


def test_r0_comes_back(bundled):
    back = there_and_back(bundled["ma"], "example_4_1")
    assert epirepro.analyse(back)["R0"] == pytest.approx(epirepro.analyse(bundled["ma"], "example_4_1")["R0"])


def test_only_an_earlier_export_is_overwritten(capsys):
    command = ["export", "wang", "--scenario", "table_2", "--out"]
    assert main([*command, "a.xml"]) == main([*command, "a.xml"]) == 0
    Path("b.sedml").write_text("mine")
    assert main([*command, "b.xml"]) == main([*command, "b.yaml"]) == 2
    assert Path("b.sedml").read_text() == "mine"
    assert not Path("b.xml").exists()


def test_a_key_of_the_model_that_export_does_not_know_is_refused(paper_of):
    class Later(Model):
        weather: str = ""

    paper = paper_of(AWKWARD)
    scenario = paper.scenario()
    model, places = Later(**dict(scenario.model), weather="wet"), {**scenario.places, "weather": ("model", "weather")}
    paper._scenarios["short"] = replace(scenario, model=model, places=places)
    with pytest.raises(epirepro.InputError, match=r"model\.weather cannot be exported"):
        export_sbml(paper, None, Path("model.xml"))
    assert not Path("model.xml").exists()


def test_an_annotation_that_no_longer_fits_is_refused(bundled):
    export_sbml(bundled["wang"], "table_2", Path("model.xml"))
    Path("model.xml").write_text(Path("model.xml").read_text().replace('id="sigma_1"', 'id="other"'))
    with pytest.raises(epirepro.InputError, match="uses 'sigma_1', which the model does not declare"):
        epirepro.load("model.xml")
