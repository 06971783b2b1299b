"""Vectors, matrices, tables of elasticities and eigenvalues, each as one claim."""

from pathlib import Path

import pytest

import epirepro
from epirepro.claims.ledger import to_csv
from epirepro.errors import InputError
from epirepro.settings import Settings
from epirepro.workflow.judging import verdicts

# At (S, I) = (5, 1) the Jacobian is [[-0.2, -0.5], [0.1, 0]], so the covariance is [[1.125, -0.2], [-0.2, 0.305]].
SIR = """
model:
  infected: [I]
  indices: {k: 2, j: 2}
  equations:
    - dS = (A - beta*S*I - mu*S) dt + s1*S dB1
    - dI = (beta*S*I - (mu + gamma)*I) dt + s2*I dB2
parameters: {A: 1, beta: 0.1, mu: 0.1, gamma: 0.4, s1: 0.1, s2: 0.2}
initial: {S: 5, I: 1}
scenarios: {only: {t_end: 10}}
quantities: {"M[k,j]": 10*k + j, "v[k]": k/3, "loop[k]": "elasticity(loop[k], A)"}
claims: [{id: c, %s}]
"""
COVARIANCE = "check: matrix, quantity: model.covariance, "


def row(paper_of, claim, text=SIR):
    return verdicts(paper_of(text % claim), None, Settings())[0]


@pytest.mark.parametrize(
    ("claim", "right", "wrong"),
    [
        (COVARIANCE + "printed: [[1.125, -0.2], [%s, 0.305]]", "-0.2", "0.2"),
        (COVARIANCE + "printed: [[1.125, -0.2], [%s]]", "0.305", "0.350"),
        (COVARIANCE + "states: [I, S], printed: [[0.305], [-0.2, %s]]", "1.125", "1.126"),
        (COVARIANCE + "factor: 1e-2, printed: [[112.5, %s], [30.5]]", "−20", "-0.2"),
        (COVARIANCE + "printed: [[1.125, %s], [0.305]]", "-0.20", "0"),
        ("check: matrix, quantity: M, printed: [[11, %s], [21, 22]]", "12", "21"),
        ("check: vector, quantity: v, printed: [0.333, %s]", "0.667", "0.668"),
        ("check: vector, quantity: model.disease_free, printed: [10, %s]", "0", "1"),
        ("check: vector, quantity: [model.R0, model.quasi_endemic.S], printed: [2, %s]", "5.2", "5.0"),
        ("check: elasticities, quantity: model.R0, printed: {A: +1, s1: 0, mu: %s}", "-1.200000000", "-0.2"),
        ("check: eigenvalues, at: disease_free, printed: [-0.1, %s]", "0.5", "-0.1"),
        ("check: eigenvalues, at: endemic, printed: %s", "-0.10 ± 0.20i", "-0.10 ± 0.22i"),
        ("check: eigenvalues, at: endemic, printed: [-0.1-0.2i, %s]", "−1e-1 + i0.2", "-0.1-0.2i"),
    ],
)
def test_one_wrong_entry_makes_the_claim_differ(paper_of, claim, right, wrong):
    assert row(paper_of, claim % right)["verdict"] == "reproduced"
    found = row(paper_of, claim % wrong)
    assert (found["verdict"], found["kind"], found["severity"]) == ("differs", "number", "misprint")
    assert found["printed"].lstrip("-") in wrong


def test_the_row_shows_the_entry_that_is_furthest_out(paper_of):
    found = row(paper_of, COVARIANCE + "printed: [[1.127, -0.2], [0.350]]")
    assert ",number,,0.350,0.305,differs,," in to_csv([found])
    assert "Of 3 entries, 2 differ: model.covariance(I, I) is 0.305, printed 0.350; " in found["note"]


def test_rounded_inputs_cover_a_vector(paper_of):
    text, claim = (
        SIR.replace("gamma: 0.4", "gamma: 0.412"),
        "check: vector, quantity: model.endemic, printed: [%s, 0.95]",
    )
    assert [row(paper_of, claim % s, text)["severity"] for s in ("5.124", "5.128")] == ["rounding", "misprint"]


def test_eigenvalues_are_not_wrong_for_our_choice_of_equilibrium(paper_of):
    closed = SIR.replace("A - beta*S*I - mu*S", "-beta*S*I")  # the paper may take S = 6, the whole population
    found = row(paper_of, "check: eigenvalues, at: disease_free, printed: [0, 0.10]", closed)
    assert (found["verdict"], found["severity"]) == ("inconclusive", "")


def test_with_delays_a_covariance_is_inconclusive_and_says_why(paper_of):
    found = row(paper_of, COVARIANCE + "printed: [[1, 0], [1]]", SIR.replace("(beta*S*I", "(beta*S*I(t - 1)"))
    assert (found["verdict"], found["printed"]) == ("inconclusive", "1")
    assert "for a model with delays" in found["note"]


@pytest.mark.parametrize(
    ("claim", "message"),
    [
        (COVARIANCE + "printed: [[1, 2, 3], [4, 5], [6]]", "3 are printed, but there are 2 states"),
        (COVARIANCE + "printed: [[1, 2, 3], [4, 5]]", "upper or lower triangle"),
        ("check: vector, quantity: model.endemc, printed: [1, 2]", "did you mean 'model.endemic.S'"),
        ("check: vector, quantity: [A, mu], printed: [1, 2, 3]", "takes as many numbers"),
        ("check: vector, quantity: A, printed: [1, 2]", "'A' is not a vector"),
        ("check: vector, quantity: v, printed: [1, 2, 3]", "'v' is not a vector of 3"),
        ("check: eigenvalues, at: endemic, printed: [1, 2 ± 3i]", "3 eigenvalues are printed"),
        ("check: eigenvalues, at: endemic, printed: 1 + 2", "not a printed eigenvalue"),
        ("check: elasticities, quantity: model.R0, printed: {gama: 1}", "did you mean 'gamma'"),
        ("quantity: 'model.covariance(S, R)', printed: 1", "there is no state 'R'"),
        ("quantity: 'model.covariance(S, 2*I)', printed: 1", "must be the name of one state"),
        ("quantity: model.covariance, printed: 1", "takes two states"),
        ("quantity: model.eigenvalue.endemic, printed: 1", "and a rank"),
        ("quantity: 'model.eigenvalue.endemic[3]', printed: 1", "there are 2 eigenvalues"),
        ("quantity: 'elasticity(R1, A)', printed: 1", "unknown name 'R1'"),
        ("quantity: 'loop[1]', printed: 1", "elasticity of an elasticity"),
    ],
)
def test_a_slip_is_named_when_the_file_is_read(paper_of, claim, message):
    with pytest.raises(InputError, match=message):
        paper_of(SIR % claim)


def test_the_dengue_paper_s_equilibrium_and_covariances_are_reproduced():
    found = epirepro.judge(Path(__file__).parents[2] / "examples" / "dengue_ou.yaml", ["equilibrium", "covariance"])
    assert list(found.verdict) == ["reproduced"] * 2
    assert "(15 in all)" in found.note[1]


def test_the_documented_claims_are_reproduced(paper_of):
    page = (Path(__file__).parents[2] / "docs" / "quantities.md").read_text(encoding="utf-8")
    assert list(epirepro.judge(paper_of(page.split("```")[1].removeprefix("yaml"))).verdict) == ["reproduced"] * 4
