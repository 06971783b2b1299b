"""The five bundled papers: their printed numbers, what explains those that differ, and their theorems."""

import re
from dataclasses import replace

import numpy as np
import pytest

import epirepro
from epirepro.analysis.derived import holds
from epirepro.claims.case import Case
from epirepro.claims.evidence import Evidence
from epirepro.claims.judge import judge_claims
from epirepro.claims.judges import JUDGES
from epirepro.claims.ledger import counts, departure, row_of, rows_of
from epirepro.claims.search.paper_file import paper_file
from epirepro.exponents.invasions import lyapunov_exponent
from epirepro.paper.loading import with_values
from epirepro.workflow.checking import checked_paper


def only(paper, keep):
    return replace(
        paper, document=paper.document.model_copy(update={"claims": list(filter(keep, paper.document.claims))})
    )


def numbers_of(paper):
    return judge_claims(only(paper, lambda claim: claim.check == "number"), Evidence(1))


def claim_of(paper, name):
    return next(claim for claim in paper.document.claims if claim.id == name)


def search(paper, name, seed=1, **changes):
    claim = claim_of(paper, name).model_copy(update=changes)
    outcome = JUDGES["theorem"](claim, Case(paper.scenario(claim.scenario), Evidence(seed)))
    return outcome, outcome.attachment


@pytest.fixture(scope="module")
def numbers(bundled):
    return {name: numbers_of(paper) for name, paper in bundled.items()}


def test_there_are_34_numbers_and_34_figures_and_every_claim_has_a_record(bundled, numbers):
    assert {name: len(found) for name, found in numbers.items()} == {
        "chen": 8,
        "han": 10,
        "lamei": 12,
        "ma": 2,
        "wang": 2,
    }
    figures = {name: sum(key.startswith("fig") for key in paper.document.figures) for name, paper in bundled.items()}
    assert figures == {"chen": 16, "han": 3, "lamei": 3, "ma": 7, "wang": 5}
    for paper in bundled.values():
        assert not paper.warnings
        assert all(claim.expect and claim.where for claim in paper.document.claims if not claim.reading_of)
        assert all(claim.expect.value for claim in paper.document.claims if claim.check == "number")


def test_every_number_agrees_with_its_record(bundled, numbers):
    for name, found in numbers.items():
        for claim_id, outcome in found.items():
            claim = claim_of(bundled[name], claim_id)
            assert departure(claim, row_of(name, claim, outcome.as_json())) is None


@pytest.mark.parametrize(
    ("paper", "claim", "value"),
    [("wang", "r0s", 0.794617), ("chen", "r0-star-example-2", -0.017143), ("lamei", "r0s", 18.661478)],
)
def test_three_thresholds_differ_and_their_conclusions_hold(numbers, paper, claim, value):
    found = numbers[paper][claim]
    assert (found.verdict, found.conclusion, found.computed) == ("differs", "holds", pytest.approx(value, abs=1e-6))


def test_a_changed_parameter_departs_from_the_record(bundled):
    claim = claim_of(bundled["wang"], "r0s")
    outcome = numbers_of(with_values(bundled["wang"], {"beta": 9.12e-11}, ["low_contact"]))["r0s"]
    assert outcome.verdict == "differs"  # as recorded; only the value has moved
    message = departure(claim, row_of("wang", claim, outcome.as_json()))
    assert message.startswith("claim 'r0s' of wang departs from its record") and "the value is 0.7937" in message


def test_rounding_covers_two_numbers_and_no_other(numbers):
    found = {(name, key) for name, paper in numbers.items() for key, one in paper.items() if one.severity == "rounding"}
    assert found == {("wang", "r0s"), ("lamei", "r0s")}


def test_lameis_nine_differences_are_three_errors_and_one_rounding(bundled, numbers):
    claims = [claim for claim in bundled["lamei"].document.claims if claim.check == "number"]
    found = counts(rows_of("lamei", claims, {key: outcome.as_json() for key, outcome in numbers["lamei"].items()}))
    assert (found["reproduced"], found["within_rounding"], found["differs"]) == (3, 1, 3)


def test_every_error_of_a_paper_is_worded_with_its_place_and_what_stands(bundled):
    for paper in bundled.values():
        for claim in (claim for claim in paper.document.claims if claim.expect and claim.origin == "paper"):
            if claim.expect.verdict in ("differs", "contradicted") and claim.expect.severity != "rounding":
                assert re.search(r"\d", claim.where), claim.id
                assert claim.same_as or (claim.finding and claim.stands), claim.id


NUMBERED = {
    "chen": {"Theorem": "1 2 3 4 5 6 7 8", "Proposition": "1 2"},
    "han": {"Theorem": "1 2 3 4", "Lemma": "1 2 3", "Remark": "1"},
    "lamei": {"Theorem": "1 2", "Lemma": "1 2 3", "Remark": "1 2"},
    "ma": {"Theorem": "3.1 3.3 3.5", "Lemma": "3.2 3.4", "Remark": "1"},
    "wang": {"Theorem": "2.1 2.2 2.3 3.1 3.2", "Lemma": "2.1 2.2 3.1 3.2 3.3", "Remark": "3.1"},
}


def test_every_numbered_statement_is_accounted_for(bundled):
    for name, kinds in NUMBERED.items():
        listed = {item.name for item in bundled[name].document.statements if not item.name.startswith("Section")}
        assert listed == {f"{kind} {number}" for kind, numbers in kinds.items() for number in numbers.split()}


def test_lameis_counterexamples_start_strictly_inside_the_region_of_remark_2(bundled):
    total = " + ".join(f"model.initial.{state}[k]" for state in ("S", "E", "I_C", "I_A", "R"))
    inside = [f"min(k, {total} - Lambda[k]/(mu[k] + alpha_C[k] + alpha_A[k])) > 0"]
    inside += [f"max(k, {total} - Lambda[k]/mu[k]) < 0"]
    for name in ("against_remark_1", "against_theorem_1", "against_theorem_2"):
        scenario = bundled["lamei"].scenario(name)
        assert scenario.initial.min() > 0 and holds(scenario, inside)


def test_diagnosis_of_the_bundled_numbers(numbers):
    wang, *others = numbers["wang"]["r0s"].details["diagnosis"]
    assert (wang["parameter"], wang["value"]) == ("beta", pytest.approx(9.1344e-11, rel=1e-5))
    assert next(other for other in others if other["parameter"] == "mu")["spoils"] == ("r0s-hat",)
    assert numbers["lamei"]["r0s"].details["diagnosis"][0]["value"] == 0.1987
    assert "swapping the labels" in numbers["lamei"]["i-a-1"].note
    assert "cutting each term" in numbers["chen"]["r0-star-example-2"].note


@pytest.mark.known
def test_search_finds_no_counterexample_to_chens_theorem_2(bundled):
    outcome, found = search(bundled["chen"], "theorem-2")
    assert (outcome.verdict, found) == ("supported", None)
    assert f"among {outcome.details['points']:,} points" in outcome.note
    assert "Lambda 0.1 to 10" in outcome.note


def test_search_finds_a_counterexample_that_runs_by_itself(bundled, write_paper):
    paper, theorem = "chen", "theorem-8"
    outcome, found = search(bundled[paper], theorem)
    assert outcome.verdict == "contradicted"
    alone = checked_paper(write_paper(paper_file(bundled[paper], found)))
    verdicts = {name: one.verdict for name, one in judge_claims(alone, Evidence(99)).items()}
    assert verdicts == {"conditions": "supported", "exponent": "supported", "conclusion": "contradicted"}


def test_search_finds_a_threshold_that_is_only_slightly_wrong(bundled):
    """Without its noise terms, Ma's persistence condition fails just above R0 = 1."""
    outcome, _ = search(bundled["ma"], "theorem-3.5", conditions=["infection*gamma_a/(d_a*d_i) > 1"])
    assert outcome.verdict == "contradicted"


def test_conditions_that_nothing_meets_are_inconclusive(bundled):
    outcome, _ = search(bundled["chen"], "theorem-2", conditions=["Lambda < 0"], points=8)
    assert outcome.verdict == "inconclusive"


@pytest.mark.known
@pytest.mark.parametrize("theorem", ["theorem-1", "theorem-2"])
def test_the_search_refutes_lameis_theorems_from_her_own_example(bundled, theorem):
    """In the file's wide ranges, with no help from its counterexample scenarios."""
    verdicts = [search(bundled["lamei"], theorem, seed, scenario="example_2")[0].verdict for seed in range(1, 9)]
    assert verdicts.count("contradicted") >= 7


@pytest.mark.slow
@pytest.mark.parametrize("seed", [2, 3, 4, 5, 6])
@pytest.mark.parametrize("name", ["chen", "han", "lamei", "ma", "wang"])
def test_verdicts_are_the_same_under_other_seeds(bundled, calibrated, name, seed):
    paper = bundled[name]
    outcomes = judge_claims(paper, Evidence(seed), *calibrated(paper))
    outcomes |= {
        claim.id: search(paper, claim.id, seed)[0] for claim in paper.document.claims if claim.check == "theorem"
    }
    rows = rows_of(name, paper.document.claims, {key: outcome.as_json() for key, outcome in outcomes.items()})
    departures = [departure(claim_of(paper, row["id"]), row) for row in rows]
    assert list(filter(None, departures)) == []


@pytest.mark.known
def test_lameis_counterexample_holds_in_an_independent_solver(bundled):
    """Eight alike groups with R0e < 1, in plain NumPy with Milstein's scheme as the paper prints it."""
    values = {"Lambda": 0.016, "mu": 0.0068, "beta_C": 0.0099, "beta_A": 0.00016, "p": 0.9, "theta": 3.6}
    values |= {"alpha_C": 0.0036, "alpha_A": 0.0028, "gamma_C": 0.0015, "gamma_A": 0.021}
    noise = {"delta": 0.013, "lambda": 0.87, "xi": 0.86, "nu": 0.89}
    scenario = bundled["lamei"].scenario("eight_groups").with_values(values | noise)
    inflow, mu, beta_c, beta_a, p, theta, alpha_c, alpha_a, gamma_c, gamma_a = values.values()
    assert scenario.number("R0e") == pytest.approx((32 * (beta_c + beta_a) * inflow - 4 * mu**2) / (mu * 0.86**2))
    assert scenario.number("R0e") < 1
    random, dt, sigma = np.random.default_rng(1), 0.01, np.array(list(noise.values()))[:, None, None]
    x = np.ones((4, 8, 100)) * np.array([inflow / mu, 1e-60, 1e-60, 1e-60])[:, None, None]
    logs = []
    for step in range(1, 22_001):
        s, e, c, a = x
        infections = s * (beta_c * c + beta_a * a).sum(axis=0)
        drift = [inflow - infections - mu * s, infections - (mu + theta) * e]
        drift += [p * theta * e - (mu + alpha_c + gamma_c) * c, (1 - p) * theta * e - (mu + alpha_a + gamma_a) * a]
        shock = sigma * np.sqrt(dt) * random.standard_normal((8, 100))
        x = x + dt * np.array(drift) + x * (shock + (shock**2 - sigma**2 * dt) / 2)
        if step in (2000, 22_000):
            logs.append(np.log(x[1:].sum(axis=(0, 1))))
    rates, exponent = (logs[1] - logs[0]) / 200, lyapunov_exponent(scenario, 1)
    error = rates.std() / 10
    assert rates.mean() > 3.9 * error  # wrong with chance 1e-4
    assert abs(rates.mean() - exponent.value) < 3.9 * np.hypot(error, exponent.standard_error)


def test_lameis_theorem_1_fails_for_unlike_groups_by_plain_linear_algebra(bundled):
    """With so little noise, the exponent is the top eigenvalue of the infected states' Jacobian."""
    beta_c, beta_a, p = np.array([[1, 100], [1, 1]]), np.array([[1, 1], [100, 1]]), np.array([0.9, 0.1])
    values = {"Lambda": 0.001, "mu": 0.1, "theta": 0.5, "gamma_C": 0.2, "gamma_A": 0.2, "alpha_C": 0.1, "alpha_A": 0.1}
    values |= dict.fromkeys(["delta", "lambda", "xi", "nu"], 0.01) | {"beta_C": beta_c, "beta_A": beta_a, "p": p}
    scenario = epirepro.override(bundled["lamei"], values, "example_2").scenario("example_2")
    printed = 0.01 * (p[:, None] * beta_c + (1 - p)[:, None] * beta_a) * 0.5 / 0.6 / 0.4
    assert scenario.number("R0s") == pytest.approx(np.linalg.eigvals(printed).max(), rel=1e-3)
    assert scenario.number("R0s") > 1 > scenario.number("R0s_corrected")
    assert scenario.number("left_7") > scenario.number("right_7")
    one, none = np.eye(2), np.zeros((2, 2))
    jacobian = np.block(
        [
            [-0.6 * one, 0.01 * beta_c, 0.01 * beta_a],
            [0.5 * np.diag(p), -0.4 * one, none],
            [0.5 * np.diag(1 - p), none, -0.4 * one],
        ]
    )
    rate = np.linalg.eigvals(jacobian).real.max()
    assert rate < -0.2
    assert lyapunov_exponent(scenario, 1).value == pytest.approx(rate, abs=1e-3)
