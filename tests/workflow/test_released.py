"""What users wrote for each release, and what it wrote for them, keep working. Each is taken from the git history."""

import compileall
import csv
import io
import re
import shlex
import shutil
import subprocess
import tarfile

import numpy as np
import pytest
from workspace import ROOT, TINY, Workspace, messages

import epirepro
from epirepro.cli import main
from epirepro.results.store import read_dataset
from epirepro.settings import Settings
from epirepro.workflow.session import steps_of

RELEASES = ["90fc5f9", "c15d4c8"]


@pytest.fixture(scope="module", params=RELEASES)
def released(request, tmp_path_factory):
    shallow = subprocess.run(["git", "rev-parse", "--is-shallow-repository"], cwd=ROOT, capture_output=True, text=True)
    if not (ROOT / ".git").exists() or shallow.stdout.strip() == "true":
        pytest.skip("needs a clone with its history")
    folder = tmp_path_factory.mktemp("released")
    with tarfile.open(
        fileobj=io.BytesIO(subprocess.check_output(["git", "archive", request.param], cwd=ROOT))
    ) as archive:
        archive.extraction_filter = getattr(tarfile, "data_filter", None)  # Python 3.11.4 brought it
        archive.extractall(folder)
    compileall.compile_dir(folder / "src", quiet=1)
    return folder


def paper_files(released):
    files = [*released.glob("config/papers/*.yaml"), *released.glob("examples/*.yaml")]
    assert len(files) >= 13
    return sorted(files)


def read_table(path):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


@pytest.mark.filterwarnings("ignore:boundary rule")
def test_its_paper_files_and_examples_load_and_simulate(released):
    for path in [*paper_files(released), *released.glob("src/**/template.yaml")]:
        paper = epirepro.load(path)
        assert {"simulate", "evidence", "figures"} <= {step.stage for step in steps_of([paper], Settings())}
        ensemble = epirepro.simulate(paper, next(iter(paper.document.scenarios)), paths=4)
        assert np.isfinite(ensemble.final_state).all(), path


def test_its_bundled_papers_keep_their_scenarios(released, bundled):
    for path in released.glob("config/papers/*.yaml"):
        assert set(epirepro.load(path).document.scenarios) <= set(bundled[path.stem].document.scenarios)


@pytest.mark.parametrize("name", ["README.md", "docs/api.md", "docs/results.md", "docs/commands.md"])
def test_the_examples_in_its_docs_run(released, name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    blocks = re.findall(r"^```(python|sh)\n(.*?)^```", (released / name).read_text(encoding="utf-8"), re.DOTALL | re.M)
    assert blocks
    namespace = {}
    for language, block in blocks:
        for path, paper, scenario in re.findall(r"(results/(\w+)/(\w+)\.nc)", block):
            assert main(["simulate", paper, "--scenario", scenario, "--paths", "64", "--out", path]) == 0
        if language == "python":
            exec(block, namespace)
        else:
            assert [main(shlex.split(line, comments=True)[1:]) for line in block.splitlines()] == [0] * block.count(
                "\n"
            )


@pytest.mark.filterwarnings("ignore")
def test_the_paper_files_in_its_docs_are_judged(released, tmp_path):
    judged = 0
    for page in sorted(released.glob("docs/*.md")):
        blocks = re.findall(r"^```(\w+)\n(.*?)^```", page.read_text(encoding="utf-8"), re.DOTALL | re.MULTILINE)
        for language, block in blocks:
            if language == "csv":
                (tmp_path / "weekly.csv").write_text(block, encoding="utf-8")
            elif language == "yaml" and {"model", "scenarios"} <= set(re.findall(r"^(\w+):", block, re.MULTILINE)):
                (tmp_path / "paper.yaml").write_text(block, encoding="utf-8")
                paper = epirepro.load(tmp_path / "paper.yaml")
                assert len(epirepro.judge(paper)) == len(paper.document.claims), page
                judged += 1
    assert judged >= 5


@pytest.mark.slow
def test_its_paper_files_and_examples_run_to_a_report(released, tmp_path):
    """A verdict may depart from its record there, since correcting one is no break. Nothing else may fail."""
    space = Workspace.create(tmp_path, {})
    process = space.start("run", *paper_files(released), module="epirepro")
    output = process.communicate()[0]
    errors = [line for line in output.splitlines() if line.startswith("error: ")]
    assert process.returncode == (2 if errors else 0), output
    assert [error for error in errors if "departs from its record" not in error] == []
    pages = {path.stem for path in (space / "results/report/papers").iterdir()}
    assert pages == {path.stem for path in paper_files(released)}


def test_a_folder_that_it_wrote_is_taken_over_with_nothing_lost(released, tmp_path):
    space = Workspace(shutil.copytree(released, tmp_path / "checkout", ignore=shutil.ignore_patterns("papers")))
    space.paper("tiny").parent.mkdir()
    space.paper("tiny").write_text(TINY)
    space.run()
    ensemble, table = read_dataset(space / "results/tiny/mild.nc"), read_table(space / "results/claims.csv")
    mine = {
        "results/notes.txt": b"notes",
        "results/tiny/my_run.nc": (space / "results/tiny/wild.nc").read_bytes(),
        "results/another_paper/only.nc": b"of a paper that is not in this run",
        "figures/tiny/sketch.png": b"sketch",
        "resources/cases.csv": b"downloaded",
    }
    edited = {
        name: (space / name).read_bytes() + b"\n% mine"
        for name in ("figures/tiny/fig01.pdf", "results/claims.csv", "results/tiny/theorems/bound.yaml")
    }
    for name, content in (mine | edited).items():
        (space / name).parent.mkdir(exist_ok=True)
        (space / name).write_bytes(content)
    results = set(space.outputs())

    for name in ("src", "workflow", "profiles"):
        shutil.rmtree(space / name)
        shutil.copytree(ROOT / name, space / name)
    shutil.copy(ROOT / "Snakefile", space / "Snakefile")
    set_aside = [message.partition(": ")[0] for message in messages(space.run()) if "moved to" in message]

    assert sorted(set_aside) == sorted(edited)
    assert {name: (space / "results/.work/damaged" / name).read_bytes() for name in edited} == edited
    assert {name: (space / name).read_bytes() for name in mine} == mine
    assert results <= set(space.outputs())
    now = read_dataset(space / "results/tiny/mild.nc")
    assert {name: now[name].dims for name in ensemble.variables} == {n: v.dims for n, v in ensemble.variables.items()}
    assert set(ensemble.attrs) <= set(now.attrs)
    rows = read_table(space / "results/claims.csv")
    assert list(rows[0])[: len(table[0])] == list(table[0])
    assert [(row["id"], row["verdict"]) for row in rows] == [(row["id"], row["verdict"]) for row in table]
    assert space.is_done()
