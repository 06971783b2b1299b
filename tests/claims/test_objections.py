"""A fault planted in a method is met by an objection of the paths, and never becomes a verdict."""

from dataclasses import replace

import pytest

import epirepro
from epirepro.claims.behaviour import means
from epirepro.claims.regions.boundary import Boundary
from epirepro.claims.sampling import horizon
from epirepro.exponents import invasions

SIS = """
model:
  infected: [I]
  equations:
    - dS = (1 - beta*S*I - S) dt + 0.1*S dB1
    - dI = (beta*S*I - I) dt + 0.1*I dB2
    - dX = (1 - X) dt + 0.1*X dB3
parameters: {beta: 2}
initial: {S: 1, I: 0.1, X: 3}
scenarios: {high: {t_end: 50}, low: {t_end: 50, parameters: {beta: 0.5}}}
claims:
  - {id: lasts, scenario: high, check: persistence}
  - {id: ends, scenario: low, check: extinction}
  - {id: mean, scenario: high, check: time_mean, of: S, equals: 1.005/2}
  - {id: later, scenario: high, check: mean_at, of: X, at: 1, equals: 1 + 2*exp(-1)}
  - {id: bounded, scenario: low, check: invariant, region: S <= 1.05}
"""


def scaled(function, factor):
    def faulty(*arguments):
        estimate = function(*arguments)
        return replace(estimate, value=factor * estimate.value)

    return faulty


def assert_objected(paper, claim):
    (row,) = epirepro.judge(paper, claim).itertuples()
    assert (row.verdict, row.reason) == ("inconclusive", "paths_object"), row.note
    assert "By the reasoning" in row.note and "But " in row.note


def test_without_a_fault_every_claim_is_decided(paper_of):
    assert epirepro.judge(paper_of(SIS)).verdict.tolist() == [*["supported"] * 4, "contradicted"]


@pytest.mark.parametrize("claim", ["lasts", "ends"])
def test_an_exponent_of_the_wrong_sign(claim, paper_of, monkeypatch):
    monkeypatch.setattr(invasions, "exponent_of", scaled(invasions.exponent_of, -1))
    assert_objected(paper_of(SIS), claim)


def test_a_wrong_long_run_mean(paper_of, monkeypatch):
    monkeypatch.setattr(means, "exact_mean", lambda *_: 0.8)
    assert_objected(paper_of(SIS), "mean")


def test_a_wrong_mean_at_a_time(paper_of, monkeypatch):
    monkeypatch.setattr(horizon, "_of_the_moment_equations", scaled(horizon._of_the_moment_equations, 1.5))
    assert_objected(paper_of(SIS), "later")


def test_a_leak_that_was_missed(paper_of, monkeypatch):
    monkeypatch.setattr(Boundary, "leak", lambda _: (None, 1))
    assert_objected(paper_of(SIS), "bounded")
