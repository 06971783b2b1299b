"""`epirepro judge` gives verdicts as it reaches them, on several processes, and keeps them when it is stopped."""

import json
import os
import re
import signal
import subprocess
import sys

import psutil
import pytest
from workspace import ROOT, TINY

import epirepro
from epirepro.cli import main
from epirepro.progress import processors
from epirepro.settings import Settings
from epirepro.workflow import judging
from epirepro.workflow.stages import evidence

#: A theorem that stands, with a search that would take hours, after two claims that take no time.
ENDLESS = (
    TINY.partition("claims:")[0]
    + """claims:
  - {id: slow, scenario: mild, check: theorem, conditions: beta > 2*gamma + sigma^2, along: beta, points: 100000,
     conclusion: {check: converges, to: endemic}}
  - {id: ratio, scenario: mild, quantity: beta/gamma, printed: "2.0"}
  - {id: larger, scenario: wild, check: inequality, holds: beta > gamma}
"""
)
several = pytest.mark.skipif(processors() < 2, reason="needs two processors")


def heed_ctrl_c():
    signal.signal(signal.SIGINT, signal.SIG_DFL)  # a background shell job ignores it


@pytest.fixture
def start(write_paper):
    started = []

    def command(*options):
        line = [sys.executable, "-m", "epirepro", "judge", write_paper(ENDLESS), *options]
        environment = {name: value for name, value in os.environ.items() if name != "PYTHONUNBUFFERED"}
        pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
        started.append(psutil.Popen(line, env=environment, start_new_session=True, preexec_fn=heed_ctrl_c, **pipes))
        return started[-1]

    yield command
    for process in started:
        if process.poll() is None:
            os.killpg(process.pid, signal.SIGKILL)
        process.communicate()


def first_verdicts(process):
    return {process.stdout.readline().partition(" (")[0] for _ in range(4)}


@pytest.mark.parametrize("name", ["boarding_school", "plain_ode", "tiny"])
def test_the_rows_do_not_depend_on_the_processes(write_paper, name):
    paper, reached = epirepro.load(write_paper(TINY) if name == "tiny" else ROOT / f"examples/{name}.yaml"), []
    rows = judging.verdicts(paper, None, Settings(), 3, reached.append)
    assert rows == judging.verdicts(paper, None, Settings())
    assert [row["id"] for row in rows] == [claim.id for claim in paper.document.claims]
    assert sorted(reached, key=rows.index) == rows


def test_verdicts_are_printed_before_the_end_and_ctrl_c_keeps_them(start):
    process = start()
    assert first_verdicts(process) >= {"ratio: reproduced", "larger: supported"}
    workers = process.children()
    assert len(workers) == (min(processors(), 3) if processors() > 1 else 0)
    os.killpg(process.pid, signal.SIGINT)  # as a terminal does
    assert (process.communicate(timeout=60), process.returncode) == (("", "interrupted\n"), 130)
    assert not any(worker.is_running() for worker in workers)


def test_ctrl_c_prints_the_json_of_what_was_reached(write_paper, monkeypatch, capsys):
    def interrupted(*_):
        raise KeyboardInterrupt

    monkeypatch.setattr("epirepro.workflow.stages.search.run", interrupted)
    assert main(["judge", str(write_paper(ENDLESS)), "--json"]) == 130
    assert [row["id"] for row in json.loads(capsys.readouterr().out)] == ["ratio", "larger"]


@several
def test_the_workers_end_with_a_parent_that_is_killed(start):
    process = start()
    first_verdicts(process)
    process.kill()
    process.communicate(timeout=60)  # the pipes stay open while a worker lives
    assert process.returncode == -signal.SIGKILL


@several
def test_a_worker_that_is_killed_is_named(start):
    process = start()
    first_verdicts(process)
    for worker in process.children():
        worker.kill()
    assert re.match(r"error: the process for paper/\S+ was killed", process.communicate(timeout=60)[1])
    assert process.returncode == 2


@pytest.mark.skipif(sys.platform != "linux", reason="the workers must inherit the fault")
@pytest.mark.parametrize(
    ("error", "message"), [(epirepro.InputError, "^no good$"), (RuntimeError, "(?s)a fault in.*in failing.*no good")]
)
def test_an_error_in_a_worker_reaches_the_caller(paper_of, monkeypatch, error, message):
    def failing(*_):
        raise error("no good")

    monkeypatch.setattr(evidence, "run", failing)
    with pytest.raises(error, match=message):
        judging.verdicts(paper_of(ENDLESS), None, Settings(), 2)
