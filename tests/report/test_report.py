"""The report, the supplement and the manifest of one small run, whose text is as awkward as text can be."""

import csv
import json
import shlex
import shutil
import subprocess
import sys
import unicodedata
from html.parser import HTMLParser
from urllib.parse import unquote, urlsplit

import pytest
from browser import Browser
from PIL import Image
from ruamel.yaml import YAML

from epirepro.bundled import workflow_folder
from epirepro.files import read_json, sha256
from epirepro.report.content import plain
from epirepro.report.model import model_section
from epirepro.report.pages import paper_page
from epirepro.report.study import study_of
from epirepro.report.supplement import to_pdf
from epirepro.workflow.checking import checked_paper

HOSTILE = r"=1+1 <script>alert(1)</script> #panic() $x^$ a_b 5% \input{x} {{ 7*7 }} *b* @c & β ± é"
NAME = "my paper (2)"
EQUATIONS = [
    "dS = (Lambda - beta*S*I - mu*S) dt + sigma*S dB1",
    "dI = (beta*S*I - (mu + gamma)*I) dt + sigma*I dB2",
]
MINIMAL = {
    "model": {"equations": EQUATIONS},
    "parameters": {"Lambda": 1, "beta": 0.5, "mu": 0.25, "gamma": 0.25, "sigma": 0.1},
    "initial": {"S": 4, "I": 0.1},
    "scenarios": {"base": {"t_end": 5, "dt": 0.05}},
}
FIT = {"series": "cases", "from": "2020-01-01", "to": "2020-01-20", "observe": "I", "free": {"beta": [0.1, 2]}}
CLAIMS = [
    {"id": "negative", "where": HOSTILE, "quantity": "mu - beta", "printed": "-0.25", "note": HOSTILE},
    {"id": "slip", "quantity": "beta/mu", "printed": "2.1"},
    {"id": "untrue", "says": HOSTILE, "check": "inequality", "holds": "beta < mu"},
    {"id": "grave (1)", "quantity": "sqrt(beta^2)", "printed": "1.5", "conclusion": "> mu^0"},
    {"id": "fit", "scenario": "window", "check": "fit"},
]
OURS = {"id": "ours", "origin": "ours", "says": "We asked this.", "check": "inequality", "holds": "beta < 0"}
AWKWARD = MINIMAL | {
    "title": HOSTILE,
    "citation": {"authors": ["A. <b>Author</b>"], "journal": HOSTILE, "doi": '10.1/"><script>'},
    "model": {"equations": EQUATIONS, "indices": {"k": 2}},
    "parameters": MINIMAL["parameters"] | {"w": {"csv": "table.csv"}},
    "sources": {"beta": HOSTILE},
    "series": {"cases": {"file": "absent.csv", "credit": HOSTILE}},
    "scenarios": MINIMAL["scenarios"] | {"window": {"dt": 0.05, "description": HOSTILE, "calibrate": FIT}},
    "claims": [{"scenario": "base"} | claim for claim in [*CLAIMS, OURS]],
    "figures": {"fig01": {"caption": HOSTILE, "panels": {"kind": "fit", "scenario": "window", "title": HOSTILE}}},
    "statements": [
        {"name": "Theorem 1", "main": True, "says": HOSTILE, "claims": ["negative", "untrue"]},
        {"name": "Theorem 2", "main": True, "claims": ["negative", "slip"]},
        {"name": "Section 3", "main": True, "claims": "fit"},
        {"name": "Lemma 1", "unchecked": HOSTILE},
    ],
    "assumed": [{"what": HOSTILE, "why": HOSTILE}],
    "errata": [{"where": HOSTILE, "printed": HOSTILE, "reading": HOSTILE}],
}


def snakemake(folder, *arguments):
    """As `epirepro run` would, with Snakemake's own options at hand."""
    command = [sys.executable, "-m", "snakemake", "--snakefile", workflow_folder() / "Snakefile", "--cores", "2"]
    command += [*arguments, "--configfile", "config.json"]
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return done.stdout + done.stderr


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    folder = tmp_path_factory.mktemp("run")
    for name, document in ((NAME, AWKWARD), ("minimal", MINIMAL)):
        (folder / f"{name}.yaml").write_text(json.dumps(document, indent=1, ensure_ascii=False), encoding="utf-8")
    (folder / "table.csv").write_text("1,2\n3,4\n")
    (folder / "config.json").write_text(json.dumps({"papers": [f"{NAME}.yaml", "minimal.yaml"], "paths": 16}))
    snakemake(folder)
    return folder


@pytest.fixture(scope="module")
def moved(run, tmp_path_factory):
    return shutil.copytree(run / "results/report", tmp_path_factory.mktemp("elsewhere") / "a report")


class Parsed(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.tags, self.ids, self.links, self.parts = [], [], [], []
        self.feed(path.read_text(encoding="utf-8"))
        self.text = "".join(self.parts)

    def handle_starttag(self, tag, attributes):
        self.tags.append(tag)
        self.ids += [value for name, value in attributes if name == "id"]
        self.links += [value for name, value in attributes if name in ("href", "src")]

    def handle_data(self, data):
        self.parts.append(data)


def study_in(run):
    commands = {"argument": f"{NAME}.yaml", "bundled": False, "settings": {"paths": 16}}
    return study_of(NAME, checked_paper(run / f"{NAME}.yaml").raw, commands)


def page_of(folder, name=NAME):
    return folder / "papers" / f"{name}.html"


def needs(program):
    return pytest.mark.skipif(not shutil.which(program), reason=f"{program} is not installed")


def pdf_text(path):
    """Without spaces, and with a name that is set as mathematics in plain letters."""
    text = subprocess.check_output(["pdftotext", "-raw", path, "-"], encoding="utf-8")
    return "".join(unicodedata.normalize("NFKC", text).split())


def test_text_stays_text_in_html(moved):
    for path in (moved / "index.html", page_of(moved)):
        page = Parsed(path)
        assert HOSTILE in page.text
        assert page.tags.count("script") == 1  # the filter
        assert "b" not in page.tags
    assert "-0.25" in page.parts


@needs("pdftotext")
def test_text_stays_text_in_the_supplement_and_the_figure(run):
    text = pdf_text(run / f"results/supplement/{NAME}.pdf")
    assert text.count("".join(HOSTILE.split())) >= 8
    assert "-0.25" in text
    assert "".join(HOSTILE.split()) in pdf_text(run / f"figures/{NAME}/fig01.pdf")
    with Image.open(run / f"figures/{NAME}/fig01.png") as image:
        assert image.text["Description"] == HOSTILE


@needs("pdflatex")
@needs("pdftotext")
def test_the_latex_table_compiles_and_keeps_its_text(run, tmp_path):
    table = (run / f"results/supplement/{NAME}.tex").read_text(encoding="ascii")
    preamble = r"\documentclass{article}\usepackage{longtable}\begin{document}"
    (tmp_path / "main.tex").write_text(f"{preamble}\n{table}\\end{{document}}\n")
    done = subprocess.run(["pdflatex", "-halt-on-error", "main.tex"], cwd=tmp_path, capture_output=True, input=b"")
    assert done.returncode == 0, done.stdout.decode(errors="replace")
    text = pdf_text(tmp_path / "main.pdf")
    for piece in ("=1+1", "<script>", "#panic()", "5%", r"\input{x}", "β±", "−0.25"):
        assert piece in text


def test_csv_has_no_formula_and_keeps_negative_numbers(run):
    with (run / "results/claims.csv").open(encoding="utf-8") as file:
        row = next(csv.DictReader(file))
    assert (row["where"], row["printed"], row["computed"]) == (f"'{HOSTILE}", "-0.25", "-0.25")


def test_links_resolve_inside_the_moved_folder(moved):
    pages = {path: Parsed(path) for path in moved.rglob("*.html")}
    reached = set()
    for path, page in pages.items():
        assert len(page.ids) == len(set(page.ids))
        for link in (parts for parts in map(urlsplit, page.links) if not parts.scheme):
            target = (path.parent / unquote(link.path)).resolve() if link.path else path
            assert target.is_relative_to(moved) and target.is_file(), link
            assert not link.fragment or link.fragment in pages[target].ids, link
            reached.add(target)
    assert reached == {path for path in moved.rglob("*") if path.is_file()}
    assert moved / "files/results/minimal/base.nc" in reached


def test_a_failed_conclusion_leads_the_findings(moved):
    text = Parsed(moved / "index.html").text
    sentences = ("the conclusion drawn from it fails", "is contradicted", "printed as 2.1 and computed as 2.")
    places = [text.index(sentence) for sentence in sentences]
    assert places == sorted(places)


def test_the_report_opens_with_the_main_conclusions_and_keeps_our_claims_apart(moved):
    index, page = Parsed(moved / "index.html"), Parsed(page_of(moved))
    assert index.ids[0] == page.ids[0] == "findings"
    for text in (index.text, page.text):
        assert "Of 3 main conclusions, 1 stands, 1 fails and 1 is undecided. 1 other claim is wrong." in text
        assert "Statements and theorems: 1 contradicted, 1 not checked" in text
    assert "We asked this." not in index.text
    assert page.ids.index("added") == page.ids.index("claim-ours") - 1
    assert "lists 4 statements of the paper, and checks 3" in page.text


def test_derived_formulas_are_shown_once(run, monkeypatch):
    monkeypatch.chdir(run)
    study = study_in(run)
    for ensemble in study.ensembles.values():
        ensemble["analysis"]["formulas"] = {"R0": "beta*Lambda/(mu*(mu + gamma))", "lyapunov_exponent": None}
    shown = json.dumps(plain(model_section(study)))
    assert (shown.count("The next-generation number"), shown.count("The Lyapunov exponent")) == (1, 0)


def test_a_minimal_file_gets_no_empty_section(moved):
    page = Parsed(page_of(moved, "minimal"))
    assert "There are no claims to check." in page.text
    assert {"model", "parameters", "figures", "methods"} <= set(page.ids)
    assert not {"claims", "threshold", "data", "errata", "assumed", "counterexamples"} & set(page.ids)


def test_a_missing_series_is_said_to_be_missing(moved):
    assert "The observed series 'cases'" in Parsed(moved / "index.html").text
    assert "This series was missing." in Parsed(page_of(moved)).text


def test_the_command_shown_names_the_file_and_the_settings(moved):
    commands = {part for part in Parsed(page_of(moved)).parts if part.startswith(("epirepro run", "snakemake "))}
    assert [shlex.split(command) for command in commands] == [["epirepro", "run", f"{NAME}.yaml", "--paths", "16"]]


def test_no_output_names_this_machine(run, moved):
    records = [run / "results" / name for name in ("manifest.json", "codecheck.yml", f"supplement/{NAME}.tex")]
    for path in (*moved.rglob("*.html"), *records):
        text = path.read_text(encoding="utf-8")
        assert str(run) not in text and sys.prefix not in text, path


def test_the_manifest_has_the_checksum_of_every_input_and_output(run):
    manifest = read_json(run / "results/manifest.json")
    written = {path.relative_to(run) for name in ("results", "figures") for path in (run / name).rglob("*.*")}
    outputs = {path.as_posix() for path in written if path.parts[1] not in (".work", "logs", "manifest.json")}
    assert {item["file"]: item["sha256"] for item in manifest["outputs"]} == {f: sha256(run / f) for f in outputs}
    own = {item["file"]: item["sha256"] for item in manifest["inputs"] if "paper" in item}
    files = (f"{NAME}.yaml", "minimal.yaml", "table.csv")
    assert own == {file: sha256(run / file) for file in files} | {"absent.csv": None}
    assert manifest["settings"] == {"seed": 1, "paths": 16, "thorough": False}


def test_codecheck_lists_outputs_and_claims_no_check(run):
    record = YAML(typ="safe").load(run / "results/codecheck.yml")
    assert {"version", "manifest"} <= set(record) <= {"version", "manifest", "paper"}
    assert all((run / "results" / item["file"]).is_file() for item in record["manifest"])
    assert any(item["comment"].endswith(HOSTILE) for item in record["manifest"])


def test_the_supplement_is_the_same_bytes_in_another_folder(run, tmp_path, monkeypatch):
    for name in ("results", "figures"):
        shutil.copytree(run / name, tmp_path / name, copy_function=shutil.copyfile)
    monkeypatch.chdir(tmp_path)
    again = to_pdf(paper_page(study_in(run)))
    assert again == (run / f"results/supplement/{NAME}.pdf").read_bytes()
    assert b"CreationDate" not in again


def test_a_second_run_has_nothing_to_do(run):
    assert "Nothing to be done" in snakemake(run)


@pytest.fixture(scope="module")
def browser(tmp_path_factory):
    program = shutil.which("chromium") or shutil.which("chromium-browser")
    if not program:
        pytest.skip("Chromium is not installed")
    with Browser(program, tmp_path_factory.mktemp("profile")) as opened:
        yield opened


@pytest.mark.parametrize("width", [360, 1200])
def test_pages_open_quietly_and_fit_the_screen(browser, moved, width):
    for path in moved.rglob("*.html"):
        browser.open(path.as_uri(), width)
        assert browser.evaluate("document.documentElement.scrollWidth") <= width
        assert browser.evaluate("[...document.images].every(image => image.naturalWidth > 0)")
        assert browser.complaints() == []
        assert all(url.startswith((moved.as_uri(), "data:")) for url in browser.requests())


def test_the_filter_shows_one_verdict(browser, moved):
    shown = "[...document.querySelectorAll('[data-verdict]')].filter(c => c.offsetHeight).map(c => c.dataset.verdict)"
    browser.open(page_of(moved).as_uri() + "?verdict=contradicted")
    assert browser.evaluate(shown) == ["contradicted"]
    browser.evaluate("document.querySelector('button[value=differs]').click()")
    assert browser.evaluate(shown) == ["differs", "differs"]
    browser.evaluate("document.querySelector('#findings a[href^=\"#claim-\"]').click()")
    assert len(browser.evaluate(shown)) == len(CLAIMS)


@pytest.mark.slow
def test_snakemakes_report_has_captions_and_needs_no_network(browser, run):
    snakemake(run, "--report", "workflow.html")
    browser.open((run / "workflow.html").as_uri())
    assert all(url.startswith((run.as_uri(), "data:", "blob:")) for url in browser.requests())
    assert NAME in browser.evaluate("document.body.innerText")
    text = "caption => new DOMParser().parseFromString(caption, 'text/html').body.textContent.trim()"
    assert f"Figure 1. {HOSTILE}" in browser.evaluate(f"Object.values(results).map(r => r.caption).map({text})")
