"""Claims on jumps, regimes and delays, with answers that each file derives. T_ marks a true claim, F_ a false one."""

from pathlib import Path

import numpy as np
import pytest
from answers import score
from pytest import approx

import epirepro
from epirepro.claims.case import Case
from epirepro.claims.evidence import Evidence
from epirepro.claims.judge import evidence_for
from epirepro.claims.judges import JUDGES
from epirepro.claims.search.paper_file import paper_file
from epirepro.claims.threshold_map import threshold_map

FOLDER = Path(__file__).parent / "extras"


@pytest.mark.known
@pytest.mark.parametrize("path", sorted(FOLDER.glob("*.yaml")), ids=lambda path: path.stem)
def test_every_verdict_is_right(path):
    result = score([path])
    assert result.faults == []
    assert result.open == {}


@pytest.mark.parametrize("name", ["jumps_sir", "switching_sis", "delayed_infection"])
def test_the_counterexample_to_a_planted_theorem_is_a_paper_that_shows_it(name, write_paper):
    paper = epirepro.load(FOLDER / f"{name}.yaml")
    claim = next(claim for claim in paper.document.claims if claim.id == "F_theorem")
    found = JUDGES["theorem"](claim, Case(paper.scenario(claim.scenario), evidence_for(paper, Evidence(1)))).attachment
    verdicts = epirepro.judge(write_paper(paper_file(paper, found))).set_index("id").verdict
    assert (verdicts["conditions"], verdicts["conclusion"]) == ("supported", "contradicted")


@pytest.mark.parametrize(
    ("name", "boundary"),
    [
        ("jumps_sir", lambda nu: (0.4 + nu * (1 - (1.6 * np.log(1.6) - 0.4 * np.log(0.4)) / 1.2)) / 0.8),
        ("switching_sis", lambda rate: (0.3 + 0.7 * rate) / (3 + rate)),
        ("delayed_infection", lambda tau: 0.2 + 0 * tau),
    ],
)
def test_the_map_finds_the_exact_boundary(name, boundary):
    found = threshold_map(epirepro.load(FOLDER / f"{name}.yaml"), 1)
    assert found.true_boundary.values == approx(boundary(found.level.values), rel=1e-3)


def test_a_mean_over_the_whole_scenario_is_not_contradicted_by_the_long_run(paper_of):
    paper = paper_of(
        """
        model: {equations: [dX = (1 - X(t - 1)) dt]}
        initial: {X: 0}
        scenarios: {only: {t_end: 1, burn_in: 0}}
        claims:
          - {id: window, check: time_mean, of: X, equals: 0.5}
          - {id: neither, check: time_mean, of: X, equals: 0.7}
        """
    )
    found = epirepro.judge(paper)
    assert found.verdict.tolist() == ["inconclusive", "contradicted"]
    assert "during: [0, 1]" in found.note[0]
