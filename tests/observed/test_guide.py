"""The table and the paper file at the top of docs/series.md give a fit."""

import re
from pathlib import Path

from epirepro.claims.evidence import Evidence
from epirepro.claims.judge import judge_claims
from epirepro.results import layout
from epirepro.settings import Settings
from epirepro.workflow.memory import memory_store
from epirepro.workflow.plan import PaperPlan


def test_the_guide_leads_to_a_supported_fit_without_warnings(paper_of, tmp_path):
    page = (Path(__file__).parents[2] / "docs" / "series.md").read_text(encoding="utf-8")
    table, text = (re.search(rf"```{kind}\n(.*?)```", page, re.DOTALL)[1] for kind in ("csv", "yaml"))
    (tmp_path / "weekly.csv").write_text(table)
    paper = paper_of(text)
    with memory_store(PaperPlan(paper, Settings()).specs()) as store:
        fit = store.read_dataset(layout.FIT.format(paper=paper.name, name="wave"))
    outcome = judge_claims(paper, Evidence(1), {"wave": fit})["fits"]
    assert (outcome.verdict, "10 weeks" in outcome.note, fit.attrs["warning"]) == ("supported", True, "")
    assert fit.derived.values.tolist() == ["model.R0"]
