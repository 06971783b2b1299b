"""What the Snakefile calls: read the papers and plan the jobs, without touching a result."""

import json
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import fields
from functools import cached_property
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from epirepro.bundled import paper_path, papers_in
from epirepro.errors import InputError, describe_os_error
from epirepro.paper.paper import Paper
from epirepro.results import layout
from epirepro.settings import Settings, read_settings
from epirepro.workflow.checking import checked_paper
from epirepro.workflow.fingerprint import fingerprint
from epirepro.workflow.folder import remove_debris
from epirepro.workflow.job import PREFIX
from epirepro.workflow.jobs import Job, jobs_of, key_of
from epirepro.workflow.lock import take_folder
from epirepro.workflow.plan import PaperPlan
from epirepro.workflow.receipts import Receipt, escapes_snakemake, read_receipt, receipt_path, write_receipt
from epirepro.workflow.report_plan import report_specs, supplement_spec
from epirepro.workflow.spec import Spec

#: Stages whose outputs are steps on the way, and no result of their own.
_INTERMEDIATE = ("simulate_shard", "ledger_text", "verify")
#: The rules that come after all that a paper, or the run, computes. They remove what is no longer planned.
_TIDYING = ("supplement", "report")


def load_papers(names: list[str], folder: Path) -> list[Paper]:
    paths = [paper_path(name, folder) for name in names] or list(papers_in(folder).values())
    if not paths:
        raise InputError(f"no paper file in {folder}; `epirepro new NAME` writes one")
    seen: dict[str, Path] = {}
    for path in paths:
        name = layout.check_paper_name(path)
        if name in seen:
            raise InputError(f"{path} and {seen[name]} would write to the same folder; rename one")
        seen[name] = path
    return [checked_paper(path) for path in paths]


def steps_of(papers: list[Paper], settings: Settings) -> list[Spec]:
    """Every step of a run, each after those that it needs."""
    steps: list[Spec] = []
    for paper in papers:
        own = PaperPlan(paper, settings).specs()
        own.append(supplement_spec(paper, settings, own))
        steps += [*own, _verify(paper.name, [paper], own)]
    steps.append(Spec("table", layout.ALL, "table", _claims(papers), [layout.CLAIMS]))
    steps += report_specs(papers, settings, steps)
    steps.append(_verify(layout.ALL, papers, steps))
    digests = {stage: fingerprint(stage) for stage in {step.stage for step in steps}}
    for step in steps:
        step.source = digests[step.stage]
    return steps


def _claims(papers: list[Paper]) -> dict[str, str]:
    return {f"claims/{paper.name}": layout.PAPER_CLAIMS.format(paper=paper.name) for paper in papers}


def _verify(name: str, papers: list[Paper], before: list[Spec]) -> Spec:
    """The last step, so that a departure from a record still leaves every result to look at."""
    results = {f"after/{path}": path for spec in before if spec.stage not in _INTERMEDIATE for path in spec.outputs}
    return Spec("verify", name, "verify", _claims(papers) | results, [layout.VERIFIED.format(paper=name)])


class Session:
    def __init__(self, settings: Settings, papers: list[Paper]) -> None:
        self.settings, self.papers = settings, papers
        self.steps = steps_of(papers, settings)
        self._jobs = jobs_of(self.steps)
        self._files = {paper.name: _short(Path(paper.source.name)) for paper in papers}
        self._news = {job for job in self._jobs.values() if escapes_snakemake(job)}
        #: The jobs that Snakemake will start without being forced to.
        self._expected: set[Job] = set()
        for job in self._jobs.values():
            earlier = {self._jobs[key_of(step)] for step in job.inputs.values()}
            if job.due or earlier & self._expected or read_receipt(job) not in ({}, self._receipt(job)):
                self._expected.add(job)

    def job(self, rule: str, paper: str = layout.ALL, shard: str = "") -> Job:
        return self._jobs[rule, paper, shard]

    def jobs(self, rule: str) -> list[Job]:
        return [job for job in self._jobs.values() if job.rule == rule]

    def paper_file(self, job: Job) -> str:
        return self._files.get(job.paper, "")

    def targets(self, paper: str = layout.ALL) -> list[str]:
        """Every result, since Snakemake rebuilds a missing file only if a target or a job that is due needs it."""
        verify = self.job("verify", paper)
        return [*verify.outputs, *verify.inputs]

    def receipt_input(self, job: Job) -> tuple[str, bool]:
        """The job's receipt, and whether it is news to Snakemake."""
        path, is_news = receipt_path(job), job in self._news
        if is_news or not path.exists():
            write_receipt(path, {})
        return str(path), is_news

    def steps_file(self, job: Job, force_all: bool) -> Path:
        """The job's steps, in a file that lasts as long as this process. So a paper may be edited during a run."""
        path = Path(self._scratch.name, job.rule, job.paper, f"{job.shard or job.rule}.json")
        if not path.exists():
            orders = {
                "steps": [{field.name: getattr(step, field.name) for field in fields(step)} for step in job.steps],
                # If Snakemake starts a job that we do not expect, it has a reason of its own, such as --forcerun.
                "is_forced": force_all or job not in self._expected,
                "all_steps": [s.label for s in self.steps if s.paper == job.paper] if job.rule in _TIDYING else [],
                "receipt": self._receipt(job),
                "receipt_path": str(receipt_path(job)),
            }
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_text(json.dumps(orders), encoding="utf-8")
        return path

    def warnings(self) -> Iterator[str]:
        for paper in self.papers:
            yield from paper.warnings
        for job in self._jobs.values():
            dates = [Path(name).stat().st_mtime for name in job.outputs if Path(name).exists()]
            if job in self._news and len(dates) == len(job.outputs) and min(dates) > time.time():
                yield (
                    f"warning: {job.outputs[0]} is out of date but dated in the future, so Snakemake may keep it; "
                    "touch or delete it"
                )

    def _receipt(self, job: Job) -> Receipt:
        return {"digest": job.digest, "paper": self.paper_file(job)}

    @cached_property
    def _scratch(self) -> TemporaryDirectory[str]:
        """A folder among Snakemake's own files, which the nodes of a cluster share."""
        Path(".snakemake").mkdir(exist_ok=True)
        return TemporaryDirectory(prefix="plans.", dir=Path(".snakemake").absolute())


def _short(path: Path) -> str:
    """The path from the working folder if it lies below that, so that moving the folder changes no input."""
    path = path.resolve()
    return str(path.relative_to(Path.cwd()) if path.is_relative_to(Path.cwd()) else path)


def open_session(config: dict[str, Any], folder: Path) -> Session:
    """The session for a Snakefile, with the papers of `folder`. Bad input ends the run with one message."""
    with _one_message():
        settings = read_settings(config)
        session = Session(settings, load_papers(settings.papers, folder))
    for warning in session.warnings():
        _say(warning)
    return session


def start_run() -> None:
    """Called once Snakemake has jobs to execute, and never when it only looks."""
    with _one_message():
        take_folder(_say)
        remove_debris()


@contextmanager
def _one_message() -> Iterator[None]:
    try:
        yield
    except InputError as error:
        _say(f"error: {error}")
        raise SystemExit(2) from None
    except OSError as error:
        _say(f"error: {describe_os_error(error)}")
        raise SystemExit(1) from None


def _say(message: str) -> None:
    print(PREFIX + message, file=sys.stderr, flush=True)
