"""The examples in the documentation run, and its links and tables are true."""

import csv
import re
import shlex
from pathlib import Path
from typing import get_args

import pytest

import epirepro
from epirepro import limits
from epirepro.cli import main
from epirepro.expressions.syntax import FUNCTIONS
from epirepro.paper.schema import claims, document, figures, model
from epirepro.paper.schema.types import Section
from epirepro.reasons import Reason

ROOT = Path(__file__).parents[1]
PAGES = [*ROOT.glob("*.md"), ROOT / "examples" / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


@pytest.fixture(autouse=True)
def _in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def page(name):
    return (ROOT / name).read_text(encoding="utf-8")


def blocks(name, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page(name), re.DOTALL | re.MULTILINE)


def run(block):
    for line in block.splitlines():
        program, *arguments = shlex.split(line, comments=True)
        assert (program, main(arguments)) == ("epirepro", 0), line


def follow_the_tutorial():
    start, check, finish = blocks("docs/tutorial.md", "sh")
    run(start)
    Path("mypaper.yaml").write_text(*blocks("docs/tutorial.md", "yaml"), encoding="utf-8")
    run(check)
    return finish


def test_the_tutorial_prints_what_it_shows(capsys):
    follow_the_tutorial()
    (shown,) = blocks("docs/tutorial.md", "text")
    assert shown in capsys.readouterr().out


@pytest.mark.slow
def test_the_tutorial_ends_in_its_verdicts_and_a_report():
    run(follow_the_tutorial())
    with Path("results/claims.csv").open(encoding="utf-8-sig") as file:
        verdicts = [(row["id"], row["verdict"]) for row in csv.DictReader(file)]
    assert verdicts == re.findall(r"^\| `(.+?)` \| `(\w+)` \|", page("docs/tutorial.md"), re.MULTILINE)
    assert Path("results/report/index.html").exists()


def test_the_commands_run():
    run(*blocks("docs/commands.md", "sh"))
    assert Path("low.nc").exists()


@pytest.mark.parametrize("text", blocks("docs/paper-file.md", "yaml"), ids=range(5))
def test_the_paper_files_are_valid(paper_of, text):
    paper = paper_of(text)
    assert paper.warnings == []
    for claim in paper.document.claims:
        if claim.check == "number":
            assert epirepro.analyse(paper)["R0"] == pytest.approx(float(claim.printed))


@pytest.mark.parametrize("name", ["docs/api.md", "docs/results.md", "README.md"])
def test_the_python_blocks_run(name):
    found = blocks(name, "python")
    # A block that reads an ensemble of a bundled paper gets a small one.
    for path, paper, scenario in set(re.findall(r"(results/(\w+)/(\w+)\.nc)", "".join(found))):
        assert main(["simulate", paper, "--scenario", scenario, "--paths", "64", "--out", path]) == 0
    namespace = {}
    for block in found:
        exec(block, namespace)
    assert len(namespace) > 1


@pytest.mark.parametrize("path", PAGES, ids=lambda path: str(path.relative_to(ROOT)))
def test_relative_links_resolve(path):
    text = re.sub(r"```.*?```|`[^`\n]*`", "", page(path), flags=re.DOTALL)
    for link in re.findall(r"\]\((?!\w+:)([^)\s]+)\)", text):
        name, _, anchor = link.partition("#")
        target = path.parent / name if name else path
        assert target.exists(), link
        if anchor:
            headings = re.findall(r"^#+ (.*)", page(target).lower(), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", heading).replace(" ", "-") for heading in headings], link


def test_the_citation_has_the_version_of_the_package():
    assert f"\nversion: {epirepro.__version__}\n" in page("CITATION.cff")


def test_the_architecture_names_files_that_exist():
    names = re.findall(r"`(\w+/[\w/.]*)`", page("docs/architecture.md"))
    assert len(names) > 30
    package = ROOT / "src/epirepro"
    assert [name for name in names if not (ROOT / name).exists() and not list(package.glob(f"**/{name}"))] == []


def test_every_reason_for_an_inconclusive_verdict_is_documented():
    section = page("docs/methods.md").partition("## Why a verdict is inconclusive")[2].partition("\n## ")[0]
    cells = re.findall(r"^\| (`.+?`) \|", section, re.MULTILINE)[1:]
    assert re.findall(r"\w+", " ".join(cells)) == [reason.value for reason in Reason]


def test_the_reference_names_every_key_function_and_limit():
    text = "".join(page(f"docs/{name}.md") for name in ("extensions", "quantities", "series", "paper-file"))
    words, modules = set(FUNCTIONS), (claims, document, figures, model)
    for section in (*claims.kinds().values(), *(value for module in modules for value in vars(module).values())):
        if isinstance(section, type) and issubclass(section, Section):
            for name, field in section.model_fields.items():
                words |= {field.alias or name, *(get_args(field.annotation) if name in ("check", "kind") else ())}
    assert [word for word in words if not re.search(rf"[`{{ ]{word}[`(:]", text)] == []
    numbers = re.findall(r"\d+(?:,\d{3})*", " ".join(re.findall(r"## Limits\n(.*?)(?=\n## |\Z)", text, re.DOTALL)))
    assert [name for name, value in vars(limits).items() if name.isupper() and f"{value:,}" not in numbers] == []
