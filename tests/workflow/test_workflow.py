"""What the workflow builds, and what it builds again."""

import csv
import hashlib
import json
import os
import re
import shutil
import subprocess
import sys
import time

import pytest
from imports import imports_of, module_name
from ruamel.yaml import YAML
from workspace import BARE, ODD, ROOT, TINY, Workspace, built, messages, steps

import epirepro
from epirepro.errors import InputError
from epirepro.results.store import read_dataset
from epirepro.settings import Settings, read_settings
from epirepro.workflow.fingerprint import modules_of
from epirepro.workflow.jobs import key_of
from epirepro.workflow.plan import PaperPlan
from epirepro.workflow.session import load_papers, open_session

PACKAGE = ROOT / "src" / "epirepro"
OF_MILD = {"tiny/simulate/mild", "tiny/evidence", "tiny/search/bound", "tiny/ledger", "tiny/figures"}
OBSERVED = """\
model: {equations: [dI = r*I dt + sigma*I dB]}
parameters: {r: 0.1, sigma: 0.01}
initial: {I: 100}
series: {cases: {file: cases.csv}}
scenarios:
  wave: {dt: 0.1, calibrate: {series: cases, from: 2021-03-01, to: 2021-03-20, observe: I, free: {r: [0.01, 1]}}}
claims: [{id: fits, check: fit}]
figures: {fig01: {panels: {kind: fit}}}
"""


def cases(growth):
    return "date,cases\n" + "".join(f"2021-03-{day + 1:02},{round(100 * growth**day)}\n" for day in range(20))


@pytest.fixture
def clean(tmp_path_factory):
    return built(tmp_path_factory)


@pytest.fixture
def space(clean, tmp_path):
    return clean.copy(tmp_path / "copy")


def test_a_run_builds_every_paper_and_sums_up(clean):
    assert {key: row["verdict"] for key, row in clean.claims().items()} == {
        ("tiny", "ratio"): "reproduced",
        ("tiny", "bound"): "contradicted",
    }
    expected = {"results/tiny/wild.nc", "results/tiny/theorems/bound.yaml", f"figures/{ODD}/fig01.pdf"}
    assert expected <= set(clean.outputs())
    assert "tiny: 1 reproduced, 1 contradicted" in clean.first_output
    assert (clean / "results/logs/tiny/simulate/mild.log").read_text()


def test_the_workflow_and_judge_agree_on_a_theorem_about_fitted_values(tmp_path):
    traps = ROOT / "tests/claims/traps"
    space = Workspace.create(tmp_path, {"fitted": (traps / "fitted_theorem.yaml").read_text()})
    shutil.copy(traps / "cases.csv", space / "config/papers")
    space.run("results/claims.csv")
    assert_judge_agrees(space, "fitted")
    assert space.claims()["fitted", "F_theorem"]["verdict"] == "contradicted"


def test_the_workflow_and_judge_agree(clean):
    assert_judge_agrees(clean, "tiny")


def assert_judge_agrees(space, name):
    rows = epirepro.judge(space.paper(name)).to_dict("records")
    assert rows
    for row in rows:
        stored = space.claims()[name, row["id"]]
        assert all(stored[key] == row[key] for key in ("verdict", "basis", "note", "reason")), (stored, row)
        assert float(stored["computed"]) == pytest.approx(row["computed"], rel=1e-11)


def test_codecheck_names_the_paper_and_lists_files_relative_to_itself(space):
    citation = "title: A model\ncitation: {authors: [A. Author], doi: 'doi:10.1000/1'}\nmodel:\n"
    space.edit("tiny", "model:\n", citation)
    space.run("--config", "papers=tiny")
    record = YAML(typ="safe").load(space / "results/codecheck.yml")
    authors = [{"name": "A. Author"}]
    assert record["paper"] == {"title": "A model", "authors": authors, "reference": "https://doi.org/10.1000/1"}
    files = [item["file"] for item in record["manifest"]]
    assert {"claims.csv", "../figures/tiny/fig01.pdf"} <= set(files)
    assert all((space / "results" / file).is_file() for file in files)


def test_a_second_run_has_nothing_to_do_even_if_files_were_touched(space):
    # Each is touched after the files that are made from it.
    inputs = [*space.files(), *(space / "src").rglob("*.py"), space / "Snakefile", space / "config/config.yaml"]
    for path in sorted(inputs, key=lambda path: -path.stat().st_mtime):
        path.touch()
    assert "Nothing to be done" in space.run()


def test_looking_changes_nothing(space):
    """With shards that the settings no longer name, an edited figure, a damaged result and a half-written file."""
    space.run(f"results/{ODD}/only.nc", "--config", "shards=2")
    assert list((space / "results/.work/shards").rglob("*.npz"))
    with (space / "figures/tiny/fig01.pdf").open("ab") as file:
        file.write(b"% my note")
    (space / "results/tiny/wild.nc").write_text("damaged")
    (space / "results/tiny/.0123.partial").write_text("half")
    before = space.snapshot()
    for look in (["--report", "workflow.html"], ["--summary"], ["--dag"], ["--list-rules"]):
        space.run(*look)
        assert space.snapshot() == before, look
    assert "fig01.png" in (space / "workflow.html").read_text(encoding="utf-8")
    assert {"tiny/simulate_shard/mild.1", f"{ODD}/simulate/only"} <= space.due("--config", "seed=2", "shards=2")
    assert space.snapshot() == before
    assert not list((space / ".snakemake").glob("plans.*"))


def test_epirepro_run_finds_nothing_to_do_and_ignores_a_site_profile(space):
    (space / "site").mkdir()
    (space / "site/config.yaml").write_text("dry-run: true\n")
    space.environment["SNAKEMAKE_PROFILE"] = str(space / "site")
    output = space.run("run", "--verbose", module="epirepro")
    assert "Nothing to be done" in output
    assert "tiny: 1 reproduced, 1 contradicted" in output

    space.edit("tiny", "{id: ratio,", "{id: ratio, where: Table 1,")
    asked = "from pathlib import Path; from epirepro.workflow.driver import run_workflow as run; "
    asked += "run([], Path(), 2, {}, True, 'site')"
    done = subprocess.run([sys.executable, "-c", asked], cwd=space.folder, env=space.environment, capture_output=True)
    assert b"This was a dry-run" in done.stderr
    assert steps(space.run("run", "--verbose", module="epirepro")) == {"tiny/ledger"}


def test_make_prints_only_progress_and_the_summary(space):
    (space / "results/tiny/claims.json").unlink()
    command = [sys.executable, ROOT / "scripts/build.py", "2", "papers=[tiny]", "strict=true"]
    done = subprocess.run(command, cwd=space.folder, env=space.environment, capture_output=True, text=True, check=True)
    assert all(re.fullmatch(r"\d+ of \d+ jobs done", line) for line in done.stderr.splitlines())
    assert done.stdout.splitlines()[:2] == ["tiny: 1 reproduced, 1 contradicted", "Claims: results/claims.csv"]
    assert steps((space / "results/logs/snakemake.log").read_text()) == {"tiny/ledger"}


def test_snakemake_finds_an_edit_by_its_digest(space):
    space.edit("tiny", "{id: ratio,", "{id: ratio, where: Table 1,")
    output = space.run("--dry-run", "results/tiny/claims.json")
    assert "Params have changed" in output and "receipts" not in output


def damage(space):
    (space / "results/tiny/claims.json").write_text("damaged")


def edit_without_records(space):
    shutil.rmtree(space / ".snakemake")
    space.edit("tiny", "{id: ratio,", "{id: ratio, where: Table 1,")


@pytest.mark.parametrize("change", [damage, edit_without_records])
def test_the_seals_find_what_snakemake_alone_does_not(space, change):
    change(space)
    rules = space / "workflow/rules/common.smk"
    text = rules.read_text()
    rules.write_text(text.replace("name if is_news else ancient(name)", "ancient(name)"))
    assert space.is_done("results/tiny/claims.json")
    rules.write_text(text)
    assert steps(space.run("results/tiny/claims.json")) == {"tiny/ledger"}
    assert space.is_done("results/tiny/claims.json")


def test_a_stale_result_with_a_date_in_the_future_gets_a_warning(space):
    edit_without_records(space)
    for path in space.files():
        os.utime(path, (time.time() + 3600,) * 2)
    assert "out of date but dated in the future" in messages(space.run("--dry-run"))[0]


def test_forceall_runs_every_step_even_of_a_job_that_had_work(space):
    (space / "results/tiny/wild.nc").unlink()
    assert steps(space.run("results/tiny/wild.nc", "--forceall")) == {"tiny/simulate/mild", "tiny/simulate/wild"}


def test_the_rules_name_the_files_that_their_steps_read_and_write(tmp_path, monkeypatch):
    """The two bundled papers need every stage between them."""
    monkeypatch.chdir(tmp_path)
    config = {"papers": ["ma", "wang"], "shards": 2}
    session = open_session(config, ROOT / "config/papers")
    command = [sys.executable, "-m", "snakemake", "-s", ROOT / "Snakefile", "--detailed-summary", "--config"]
    table = subprocess.check_output([*command, "papers=[ma,wang]", "shards=2"], text=True)
    rows = csv.DictReader(table[table.index("output_file") :].splitlines(), delimiter="\t")
    declared = {row["output_file"] for row in rows}
    assert declared == {path for step in session.steps if step.stage != "ledger_text" for path in step.outputs} - {
        "results/.work/stamps/ma/verify.txt",
        "results/.work/stamps/wang/verify.txt",
    }
    graph = subprocess.check_output([*command[:-2], "--dry-run", "--d3dag", "--config", "papers=[ma,wang]"], text=True)
    graph = json.loads(graph[graph.index("{") :])
    rules = {node["id"]: node["value"]["rule"] for node in graph["nodes"]}
    edges = {(rules[link["u"]], rules[link["v"]]) for link in graph["edges"]}
    for job in (
        job for rule in ("calibrate", "simulate", "judge", "figures", "supplement") for job in session.jobs(rule)
    ):
        makers = {key_of(step)[0] for step in job.inputs.values()} - {"simulate_shard"}
        assert {(f"{maker}_{job.paper}", f"{job.rule}_{job.paper}") for maker in makers} <= edges


def test_a_forced_job_runs_its_steps_again(space, clean):
    output = space.run("results/tiny/mild.nc", "--forcerun", "simulate_tiny")
    assert steps(output) == {"tiny/simulate/mild", "tiny/simulate/wild"}
    assert space.differences(clean) == []


def test_the_workflow_runs_as_a_module(clean, tmp_path):
    """As snakedeploy lays it out: the papers are the importing workflow's, and the rules come from a repository."""
    source = shutil.copytree(clean / "workflow", tmp_path / "source/workflow").parent
    author = ("-c", "user.name=test", "-c", "user.email=test@example.invalid", "-c", "commit.gpgsign=false")
    for command in (["init"], ["add", "."], [*author, "commit", "--message", "Test"], ["branch", "release"]):
        subprocess.run(["git", *command], cwd=source, check=True, capture_output=True)
    snakefile = f"gitfile({str(source)!r}, path='workflow/Snakefile', ref='release')"
    user = Workspace(tmp_path)
    user.environment = clean.environment
    (tmp_path / "config/papers").mkdir(parents=True)
    user.paper("mine").write_text(BARE)
    (tmp_path / "workflow").mkdir()
    (tmp_path / "workflow/Snakefile").write_text(
        f"module epirepro:\n    snakefile: {snakefile}\n    config: {{'paths': 64}}\n"
        "use rule * from epirepro as audit_*\n"
        "onstart:\n    epirepro.onstart()\n"
    )
    assert steps(user.run()) == {"mine/simulate/only", "mine/evidence", "mine/ledger", "mine/figures"}
    assert (user / "results/report/papers/mine.html").exists()
    assert read_dataset(user / "results/mine/only.nc").sizes["path"] == 64
    assert user.is_done("audit_all")
    text = (user / "workflow/Snakefile").read_text()
    (user / "workflow/Snakefile").write_text(text.replace(snakefile, repr(str(clean / "Snakefile"))))
    assert user.is_done()


@pytest.mark.parametrize(
    ("old", "new", "expected"),
    [
        ("{beta: 2,", "{beta: 2.04,", OF_MILD),
        ("{beta: 3, sigma: 0.2}", "{beta: 0.2, sigma: 3}", {"tiny/simulate/wild"}),
        ("{id: ratio,", "# A comment.\n    {id: ratio, where: Table 1,", {"tiny/ledger"}),
        ("wild: {", "wild: {scheme: euler, ", {"tiny/simulate/wild"}),
        ("sigma*I dB", "2*sigma*I dB", {*OF_MILD, "tiny/simulate/wild"}),
    ],
    ids=["parameter", "swapped values", "wording", "scheme", "equation"],
)
def test_an_edit_reruns_the_jobs_that_it_affects(space, old, new, expected):
    space.edit("tiny", old, new)
    assert space.due() == expected


def test_a_caption_redraws_one_paper_and_a_renamed_figure_leaves_no_old_file(space, clean):
    space.edit("tiny", "fig01: {caption: One path.", "fig02: {caption: A single path.")
    assert steps(space.run()) == {"tiny/figures"}
    assert sorted(path.name for path in (space / "figures/tiny").iterdir()) == ["fig02.pdf", "fig02.png"]
    space.edit("tiny", "A single path.", "Another path.")
    assert space.due() == {"tiny/figures"}


def test_a_scenario_that_leaves_takes_its_result_along_unless_that_was_edited(space):
    space.edit("tiny", "  wild: {", "  # wild: {")
    space.edit(ODD, "{only:", "{other:")
    (space / f"results/{ODD}/only.nc").write_text("mine")
    assert steps(space.run()) == {f"{ODD}/{step}" for step in ("simulate/other", "ledger", "figures")}
    assert not (space / "results/tiny/wild.nc").exists()
    assert (space / f"results/{ODD}/only.nc").read_text() == "mine"


def test_the_sections_that_bear_on_a_verdict_reach_its_step(paper_of):
    axes = "transmission: {parameters: beta, range: [1, 3]}, noise: {parameters: sigma, range: [0, 1]}"
    paper = paper_of(TINY + f"threshold_map: {{scenario: mild, {axes}}}\n")
    paper.raw.update(domains={"beta": [0, 9]}, assumed=["beta"])
    specs = PaperPlan(paper, Settings()).specs()
    reached = {spec.stage for spec in specs if {"domains", "assumed"} <= set(spec.document)}
    assert reached == {"evidence", "search", "threshold_map"}


def test_a_deleted_result_is_built_again(space):
    (space / "figures/tiny/fig01.pdf").unlink()
    (space / "results/tiny/theorems/bound.yaml").unlink()
    assert space.due() == {"tiny/figures", "tiny/search/bound", "tiny/ledger"}


@pytest.mark.parametrize(
    ("module", "stages"),
    [
        ("figures/paths.py", {"figures"}),
        ("cli.py", set()),
        ("simulation/kernel/stepping.py", {"simulate", "evidence", "search", "ledger", "figures"}),
    ],
)
def test_changed_source_reruns_what_depends_on_it(space, clean, module, stages):
    with (space / "src/epirepro" / module).open("a") as file:
        file.write("CHANGED = True\n")
    every = steps(clean.first_output)
    assert space.due() == {job for job in every if job.split("/")[1] in stages}


def test_fingerprints_see_every_import():
    for stage in (PACKAGE / "workflow/stages").glob("[!_]*.py"):
        covered = {module_name(path) for path in modules_of(stage.stem)}
        assert all(imports_of(module) <= covered for module in covered - {"epirepro.workflow.stages"}), stage.stem


@pytest.mark.parametrize("stage", ["simulate", "simulate_shard", "evidence", "search", "calibrate", "threshold_map"])
def test_computing_does_not_depend_on_drawing(stage):
    assert not {path.parent.name for path in modules_of(stage)} & {"figures", "report"}


def test_a_dropped_file_is_picked_up_and_each_paper_has_a_target(space):
    names = {"table": "paper_table", "2020.v2": "paper_2020_v2", "my model": "my_model", "class": "class"}
    for name in [*names, "unasked"]:
        space.paper(name).write_text(BARE)
    space.edit(ODD, "t_end: 2", "t_end: 3")
    due = space.due(*names.values(), "étude__2_0_")
    assert {job.split("/")[0] for job in due} == {*names, ODD}
    assert {f"{name}/{job}" for name in names for job in ("simulate/only", "figures")} <= due
    assert "unasked/simulate/only" in space.due()


def test_a_departure_from_a_record_fails_the_build_and_names_the_claim(space):
    space.edit("tiny", "{verdict: reproduced}", "{verdict: differs}")
    output = space.run(status=1)
    (message,) = messages(output)
    assert "claim 'ratio' of tiny departs from its record: the verdict is reproduced, recorded as differs" in message
    assert "Traceback" not in output
    assert space.claims()["tiny", "ratio"]["verdict"] == "reproduced"
    assert messages(space.run("tiny", status=1))[0].startswith("error: claim 'ratio'")


def test_bad_input_gets_one_message(space):
    output = space.run("--config", "paths=0", status=2)
    space.edit("tiny", "- gamma*I", "- gama*I")
    output += space.run(status=2)
    setting, paper = messages(output)
    assert "paths: " in setting
    assert "tiny.yaml:5: unknown name 'gama'; did you mean 'gamma'?" in paper
    assert "Traceback" not in output


@pytest.mark.parametrize(
    ("config", "cause"),
    [
        ({"sead": 2}, "did you mean 'seed'"),
        ({"seed": "x"}, "seed: "),
        ({"shards": 0}, "shards: "),
        ({"strict": "maybe"}, "strict: "),
        ({"papers": {"a": 1}}, "papers: "),
    ],
)
def test_bad_settings_are_named(config, cause):
    with pytest.raises(InputError, match=cause):
        read_settings(config)


def test_settings_are_read_as_the_command_line_gives_them():
    settings = read_settings({"papers": 2020, "strict": "true", "paths": "64"})
    assert (settings.papers, settings.strict, settings.paths) == (["2020"], True, 64)


def test_every_setting_is_documented():
    documented = re.findall(r"^\| `([a-z_]+)`", (ROOT / "config/README.md").read_text(), re.MULTILINE)
    assert documented == list(Settings.model_fields)


@pytest.mark.parametrize(
    ("files", "asked", "cause"),
    [
        ([], [], "no paper file"),
        (["a.yaml"], ["b"], "b"),
        (["a.yaml", "A.yml"], [], "would write to the same folder"),
        (["report.yaml"], [], "is taken by an output"),
        (["a{b}.yaml"], [], "rename the file"),
    ],
)
def test_papers_that_cannot_have_a_folder_are_refused(tmp_path, files, asked, cause):
    for name in files:
        (tmp_path / name).write_text(BARE)
    with pytest.raises(InputError, match=cause):
        load_papers(asked, tmp_path)


def test_a_changed_table_of_parameters_is_read_again(tmp_path):
    (tmp_path / "groups.yaml").write_text(
        "model: {indices: {k: 2, j: 2}, equations: ['dX[k] = -sum(j, c[k, j]*X[j]) dt']}\n"
        "parameters: {c: {csv: c.csv}}\ninitial: {X: 1}\nscenarios: {only: {t_end: 1}}\n"
    )
    documents = []
    for table in ("1,0\n0,1\n", "1,0\n0,2\n"):
        (tmp_path / "c.csv").write_text(table)
        specs = PaperPlan(*load_papers([], tmp_path), Settings()).specs()
        documents += [spec.document for spec in specs if spec.stage == "simulate"]
    assert documents[0] != documents[1]


@pytest.mark.slow
def test_shards_give_what_one_job_gives(space, clean):
    assert "tiny/simulate_shard/mild.3" in steps(space.run("--config", "shards=4", "threads=2"))
    assert space.differences(clean) == []
    assert space.is_done("--config", "shards=4")


@pytest.mark.slow
def test_more_shards_than_blocks_give_what_one_job_gives(tmp_path):
    space = Workspace.create(tmp_path, {"bare": BARE})
    result = space / "results/bare/only.nc"
    target = "results/bare/only.nc", "--config", "paths=100"
    assert len([job for job in steps(space.run(*target, "shards=4")) if "simulate_shard" in job]) == 4
    sharded = result.read_bytes()
    assert steps(space.run(*target)) == {"bare/simulate/only"}
    assert result.read_bytes() == sharded
    space.run("--config", "paths=100")
    assert not [path for path in space.files() if "shard" in str(path.relative_to(tmp_path)) and path.suffix != ".log"]


@pytest.mark.slow
def test_a_missing_series_is_awaited_and_then_followed(tmp_path):
    space = Workspace.create(tmp_path, {"wave": OBSERVED})
    output = space.run()
    assert space.claims()["wave", "fits"]["verdict"] == "needs_data"
    assert (space / "figures/wave/fig01.png").exists()
    assert re.search("series 'cases' of wave is missing: .* Put it in .*papers or .*EPIREPRO_DATA", output)

    series = "results/wave/series/cases.json"
    (message,) = messages(space.run(series, "--config", "strict=true", status=1))
    assert "strict is set, and cases.csv was not found" in message

    (space / "config/papers/cases.csv").write_text(cases(1.1))
    output = space.run("--config", "strict=true")
    assert space.claims()["wave", "fits"]["verdict"] != "needs_data"
    assert "is missing" not in output
    assert space.is_done()

    (space / "config/papers/cases.csv").write_text(cases(1.2))
    assert {"wave/retrieve/cases", "wave/calibrate/wave", "wave/evidence", "wave/figures"} <= space.due()


def test_a_pinned_series_is_picked_up_when_it_arrives(tmp_path):
    pinned = OBSERVED.replace("cases.csv", f"cases.csv, sha256: '{hashlib.sha256(cases(1.1).encode()).hexdigest()}'")
    space, series = Workspace.create(tmp_path / "space", {"wave": pinned}), "results/wave/series/cases.json"
    space.run(series)
    assert "missing" in json.loads((space / series).read_text())
    (tmp_path / "cases.csv").write_text(cases(1.1))
    space.environment["EPIREPRO_DATA"] = str(tmp_path)
    space.run(series)
    assert "missing" not in json.loads((space / series).read_text())


@pytest.mark.skipif(not shutil.which("taskset"), reason="needs taskset")
def test_no_more_jobs_run_at_once_than_there_are_processors(space):
    one = ["taskset", "--cpu-list", str(min(os.sched_getaffinity(0))), sys.executable, "-m", "snakemake"]
    targets = ["results/tiny/wild.nc", f"results/{ODD}/only.nc"]
    command = [*one, *targets, "--cores", "8", "--forceall"]
    output = subprocess.run(command, cwd=space.folder, env=space.environment, capture_output=True, text=True).stderr
    assert re.findall(r"Execute (\d+) jobs", output) == ["1", "1"]


def test_lint_finds_only_the_documented_exceptions(clean):
    output = clean.run("--lint", "--dry-run", status=1)
    titles = set(re.findall(r"^    \* (.+?)\.?:$", output, re.MULTILINE))
    section = (ROOT / "docs/workflow.md").read_text().partition("## Lint")[2]
    assert titles == set(re.findall(r"^\| `(.+?)` \|", section, re.MULTILINE))
