"""docs/replication.md is generated, and must follow the paper files and the results."""

import re

import pytest

from epirepro.bundled import workflow_folder
from epirepro.files import read_json, sha256
from epirepro.paper.printed import Printed
from epirepro.report.content import Page, Paragraph
from epirepro.report.ledger import REGENERATE, ledger_page
from epirepro.report.markdown import inline, to_markdown
from epirepro.report.study import study_of
from epirepro.results import layout
from epirepro.settings import SEED

ROOT = workflow_folder()
LEDGER = "docs/replication.md"
STALE = f"{LEDGER} is stale; run `{REGENERATE}`"


def studies_of(bundled):
    commands = {"bundled": True, "settings": {}}
    return [study_of(name, paper.raw, commands | {"argument": name}) for name, paper in bundled.items()]


def shown(study, text):
    return inline(study.prose(text))


def test_the_ledger_has_every_claim_as_its_paper_file_records_it(bundled):
    """What can be checked in a fresh clone."""
    text = (ROOT / LEDGER).read_text(encoding="utf-8")
    sections = dict(part.split("\n", 1) for part in text.split("\n## ")[1:-1])
    studies = studies_of(bundled)
    assert list(sections) == [study.short_title for study in studies], STALE
    for study in studies:
        section, document = sections[study.short_title], study.document
        claims = [claim for claim in document.claims if not claim.reading_of]
        lines = [line[2:-2].split(" | ") for line in section.splitlines() if line.startswith("| `")]
        rows = {cells[0].strip("`"): cells for cells in lines}
        assert set(rows) == {claim.id for claim in claims}, STALE
        for claim in claims:
            _, where, *middle, computed, verdict, note = rows[claim.id]
            assert where == inline(claim.where) and note.endswith(shown(study, claim.note)), STALE
            assert middle[-1] == (claim.printed if claim.check == "number" else shown(study, claim.says)), STALE
            word = "within rounding" if claim.expect.severity == "rounding" else claim.expect.verdict
            assert verdict.lower().lstrip("*").startswith(word), STALE
            assert verdict.endswith(claim.expect.conclusion or ""), STALE
            assert note or word != "inconclusive", f"{claim.id} has no reason"
            assert (f"`{claim.id}` |" in section.partition("### What the audit adds")[2]) == (claim.origin == "ours")
            if claim.check == "number" and claim.expect.value:
                assert float(computed) == pytest.approx(Printed.parse(claim.expect.value).value, rel=1e-4), STALE
        worded = [part for claim in claims for part in (claim.finding, claim.stands)]
        worded += [item.why for item in document.assumed]
        worded += [part for item in document.errata for part in (item.printed, item.reading)]
        worded += [part for item in document.statements for part in (item.says, item.unchecked)]
        assert [part for part in worded if shown(study, part) not in section] == [], STALE


def test_the_readme_shows_the_scoreboard_conclusions_and_false_theorems_of_the_ledger():
    ledger, readme = ((ROOT / name).read_text(encoding="utf-8") for name in (LEDGER, "README.md"))
    assert re.search(r"^\| Paper \|.*?\n\n", ledger, re.MULTILINE | re.DOTALL)[0] in readme
    headlines = re.findall(r"^\*\*(.* main conclusion.*)\*\*$", ledger, re.MULTILINE)
    places = re.findall(r"^\d+\. \*\*Result\.\*\* .*\((.*)\)$", ledger, re.MULTILINE)
    assert headlines and places
    assert [part for part in (*headlines, *places) if part not in " ".join(readme.split())] == []


def test_the_ledger_is_what_the_results_give(bundled, monkeypatch):
    if not (ROOT / layout.MANIFEST).exists():
        pytest.skip("the workflow has not run")
    manifest = read_json(ROOT / layout.MANIFEST)
    used = {item["paper"]: item["sha256"] for item in manifest["inputs"] if item["role"] == "paper"}
    if used != {name: sha256(ROOT / paper.source.name) for name, paper in bundled.items()}:
        pytest.skip("the results are of other paper files")
    if manifest["settings"]["thorough"] or manifest["settings"]["seed"] != SEED:
        pytest.skip("the results are of other settings")
    monkeypatch.chdir(ROOT)
    studies = studies_of(bundled)
    if any(study.missing_series for study in studies):
        pytest.skip("an observed series was missing")
    assert (ROOT / LEDGER).read_text(encoding="utf-8") == to_markdown(ledger_page(studies)), STALE


def test_text_stays_text_in_markdown():
    page = Page("Title", "", [Paragraph("# <script> $x$ *a* _b_ a_b | \\ [c](d)\nR0 < 1, -0.5")], [])
    expected = r"\# \<script> \$x\$ \*a\* \_b\_ a_b \| \\ \[c\](d) R0 < 1, -0.5"
    assert to_markdown(page) == f"# Title\n\n{expected}\n"
