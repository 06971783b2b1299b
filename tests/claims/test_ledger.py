"""Rounding, severities, and how the claims of one paper become the rows that count."""

import csv
import io

import pytest

from epirepro.claims.case import Case
from epirepro.claims.evidence import Evidence
from epirepro.claims.kinds import number
from epirepro.claims.ledger import counts, rows_of, to_csv
from epirepro.claims.numbers.rounding import spread_of
from epirepro.claims.outcome import Outcome
from epirepro.errors import InputError
from epirepro.reasons import Reason

MODEL = """
    model:
      infected: [I]
      equations: [dI/dt = beta*(1 - I)*I - gamma*I]
    parameters: {beta: 0.6, gamma: GAMMA}
    initial: {I: 0.1}
    scenarios: {s: {t_end: 10}, other: {t_end: 10}}
"""


@pytest.mark.parametrize(
    ("gamma", "printed", "ranges", "severity"),
    [
        ("0.143", "4.200", {}, "rounding"),  # from 1/7
        ("0.143", "4.211", {}, "rounding"),  # 0.6/0.1425 = 4.2105
        ("0.143", "4.212", {}, ""),
        ("0.14", "4.200", {}, ""),
        ("0.500", "1.2005", {}, ""),
        ("1/7.01", "4.205", {}, ""),
        ("0.14", "4.200", {"gamma": (0.1, 0.2)}, "rounding"),
        ("0.14", "4.200", {"gamma": (0.142, 0.2)}, ""),  # the scenario does not assume this range
    ],
)
def test_rounding_covers_only_what_the_inputs_allow(paper_of, gamma, printed, ranges, severity):
    claims = f"    claims: [{{id: a, scenario: s, quantity: model.R0, printed: '{printed}'}}]"
    paper = paper_of(MODEL.replace("GAMMA", gamma) + claims)
    outcome = number.judge(paper.document.claims[0], Case(paper.scenario("s"), Evidence(1, ranges=ranges or {})))
    assert (outcome.verdict, outcome.severity) == ("differs", severity)


def test_the_spread_takes_each_input_to_its_own_end(paper_of):
    spread = spread_of(paper_of(MODEL.replace("GAMMA", "0.143")).scenario("s"), "beta/gamma", {"beta": (0.59, 0.61)})
    assert (spread.low, spread.high) == pytest.approx((0.59 / 0.1435, 0.61 / 0.1425))
    assert spread.causes == ("beta", "gamma")


@pytest.fixture
def rows(paper_of):
    def of(claims, *verdicts):
        paper = paper_of(MODEL.replace("GAMMA", "0.2") + f"    claims: [{', '.join(claims)}]")
        outcomes = {
            c.id: Outcome(v, "Why.", reason=Reason.BUDGET).as_json()
            for c, v in zip(paper.document.claims, verdicts, strict=True)
        }
        return rows_of("p", paper.document.claims, outcomes)

    return of


def claim(name, more=""):
    return f"{{id: {name}, scenario: s, check: inequality, holds: beta > 1, {more}}}"


def test_only_the_papers_claims_count_and_an_error_once(rows):
    claims = [claim("a", "severity: proof"), claim("b", "same_as: a"), claim("c", "origin: ours")]
    found = rows(claims, *["contradicted"] * 3)
    assert [row["severity"] for row in found] == ["proof", "result", "result"]
    assert (counts(found)["contradicted"], counts(found, "ours")["contradicted"]) == (1, 1)
    found = rows(claims, "supported", "contradicted", "supported")
    assert (counts(found)["contradicted"], found[0]["severity"]) == (1, "")


def test_the_scoreboard_can_be_recomputed_from_the_csv_alone(rows):
    claims = [claim("a"), claim("b", "same_as: a"), claim("c", "origin: ours"), claim("d", "same_as: a")]
    found = rows(claims, "contradicted", "contradicted", "contradicted", "supported")
    assert counts(list(csv.DictReader(io.StringIO(to_csv(found))))) == counts(found)
    assert (counts(found)["contradicted"], counts(found)["supported"]) == (1, 1)


@pytest.mark.parametrize(
    ("other", "verdict"), [("supported", "supported"), ("contradicted", "inconclusive"), ("needs_data", "needs_data")]
)
def test_readings_make_one_claim(rows, other, verdict):
    (row,) = rows([claim("a"), claim("b", "reading_of: a")], "supported", other)
    assert row["verdict"] == verdict


@pytest.mark.parametrize(
    ("conditions", "scenario", "meets", "verdict"),
    [
        ("beta > 1", "s", "supported", "contradicted"),
        ("beta > 1", "s", "contradicted", "supported"),
        ("beta > 1", "other", "supported", "supported"),
        ("[beta > 1, gamma > 1]", "s", "supported", "supported"),
    ],
)
def test_an_example_refutes_a_theorem_only_if_it_meets_every_condition(rows, conditions, scenario, meets, verdict):
    theorem = f"{{id: a, scenario: s, check: theorem, conditions: {conditions}, conclusion: persistence, along: beta}}"
    outcome = f"{{id: c, scenario: {scenario}, check: persistence, same_as: a}}"
    found = rows([theorem, claim("b", "same_as: a"), outcome], "supported", meets, "contradicted")
    assert found[0]["verdict"] == verdict


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (f"claims: [{claim('slip')}, {claim('b', 'same_as: slp')}]", "unknown claim 'slp'; did you mean 'slip'"),
        (f"claims: [{claim('a', 'same_as: a')}]", "no same_as itself"),
        (f"claims: [{claim('a', 'reading_of: a')}]", "only a reading"),
        ("statements: [{name: Lemma 1}]", "the reason why none can"),
        ("statements: [{name: Lemma 1, claims: a}]", "statement 'Lemma 1' names the unknown claim 'a'"),
    ],
)
def test_a_bad_link_between_claims_is_named(paper_of, text, message):
    with pytest.raises(InputError, match=message):
        paper_of(MODEL.replace("GAMMA", "0.2") + f"    {text}")
