"""What the Snakefile calls: read the papers, plan the jobs, and bring the folder into a state that can be trusted."""

import fcntl
import sys
from dataclasses import asdict
from pathlib import Path
from typing import Any

from epirepro.bundled import paper_path, papers_in
from epirepro.checking import checked_paper
from epirepro.errors import InputError, describe_os_error
from epirepro.files import PARTIAL_SUFFIX, read_json, to_json, write_text
from epirepro.observed.retrieve import find, offline
from epirepro.paper.paper import Paper
from epirepro.results import layout
from epirepro.settings import read_settings
from epirepro.workflow.fingerprint import fingerprint
from epirepro.workflow.job import PREFIX
from epirepro.workflow.plan import PaperPlan
from epirepro.workflow.seals import set_aside_damaged
from epirepro.workflow.spec import Spec

#: Stages whose outputs are steps on the way, and no result of their own.
_INTERMEDIATE = ("engine", "compile", "verify")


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


class Session:
    def __init__(self, config: dict[str, Any], workflow_folder: Path) -> None:
        self.settings = read_settings(config)
        self.papers = load_papers(self.settings.papers, workflow_folder / "config" / "papers")
        specs = [Spec("engine", layout.ALL, "engine", outputs=[layout.STAMP.format(paper=layout.ALL, stage="engine")])]
        for paper in self.papers:
            own = PaperPlan(paper, self.settings).specs()
            specs += [*own, self._verify(paper.name, [paper], own)]
        claims = {f"claims/{paper.name}": layout.PAPER_CLAIMS.format(paper=paper.name) for paper in self.papers}
        specs.append(Spec("table", layout.ALL, "table", claims, [layout.CLAIMS]))
        specs.append(self._verify(layout.ALL, self.papers, specs))
        digests = {stage: fingerprint(stage) for stage in {spec.stage for spec in specs}}
        for spec in specs:
            spec.source = digests[spec.stage]
        self._specs = {(spec.stage, spec.paper, spec.name): spec for spec in specs}
        self._lock: Any = None

    def spec(self, stage: str, paper: str = layout.ALL, name: str | None = None) -> Spec:
        return self._specs[stage, paper, name or stage]

    def inputs(self, stage: str, paper: str = layout.ALL, name: str | None = None) -> dict[str, Any]:
        """A rule's inputs: its spec, and the results that it reads."""
        spec = self.spec(stage, paper, name)
        return {"spec": str(_spec_path(spec)), "results": list(dict.fromkeys(spec.inputs.values()))}

    def prepare(self) -> None:
        """Take the folder, set aside what is damaged, and write the specs that have changed."""
        self._take_folder()
        for paper in self.papers:
            for warning in paper.warnings:
                print(PREFIX + warning, file=sys.stderr)
        for folder in ("results", "figures"):
            for partial in Path(folder).rglob(f".*{PARTIAL_SUFFIX}"):
                partial.unlink(missing_ok=True)
        damaged = [name for spec in self._specs.values() for name in set_aside_damaged(spec)]
        if damaged:
            more = f" and {len(damaged) - 1} more" if len(damaged) > 1 else ""
            print(
                f"{PREFIX}{damaged[0]}{more}: unfinished or changed; moved to {layout.DAMAGED} and built again",
                file=sys.stderr,
            )
        for spec in self._specs.values():
            if spec.stage == "retrieve" and _has_arrived(spec):
                spec.output.unlink()
            _write_if_changed(spec)

    def _take_folder(self) -> None:
        """The system releases this lock when the run ends in any way, so a killed run leaves nothing to unlock."""
        Path(layout.WORK).mkdir(parents=True, exist_ok=True)
        self._lock = Path(layout.WORK, "lock").open("a")  # noqa: SIM115 - held until the process ends
        try:
            fcntl.lockf(self._lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except (BlockingIOError, PermissionError):
            raise InputError("another run is using this folder; wait for it to end, or run in another folder") from None

    def _verify(self, name: str, papers: list[Paper], before: list[Spec]) -> Spec:
        """The last job, so that a departure from a record still leaves every result to look at."""
        inputs = {f"claims/{paper.name}": layout.PAPER_CLAIMS.format(paper=paper.name) for paper in papers}
        inputs |= {f"after/{path}": path for spec in before if spec.stage not in _INTERMEDIATE for path in spec.outputs}
        return Spec("verify", name, "verify", inputs, [layout.STAMP.format(paper=name, stage="verify")])


def start(config: dict[str, Any], workflow_folder: str, is_main: bool) -> Session:
    """The session for a Snakefile. Bad input ends the run with one message."""
    try:
        session = Session(config, Path(workflow_folder))
        if is_main:
            session.prepare()
    except InputError as error:
        print(f"{PREFIX}error: {error}", file=sys.stderr)
        raise SystemExit(2) from None
    except OSError as error:
        print(f"{PREFIX}error: {describe_os_error(error)}", file=sys.stderr)
        raise SystemExit(1) from None
    return session


def _spec_path(spec: Spec) -> Path:
    return Path(layout.SPEC.format(paper=spec.paper, stage=spec.stage, name=spec.name))


def _write_if_changed(spec: Spec) -> None:
    path, new = _spec_path(spec), asdict(spec)
    try:
        old = dict(read_json(path))
    except (OSError, ValueError, TypeError):
        old = {}
    if spec.stage == "compile" and "document" in old:
        old["document"] = spec.document  # kernels depend on the forms in `options`, and not on the values
    if to_json(old) != to_json(new):
        write_text(path, to_json(new))


def _has_arrived(spec: Spec) -> bool:
    """Whether a series that was missing last time is now at hand, or may now be downloaded."""
    if not spec.output.exists() or "missing" not in (stored := read_json(spec.output)):
        return False
    series = spec.options["series"]
    at_hand = find(series["file"], [Path(spec.options["folder"]), Path(layout.DOWNLOADS)])
    return bool(at_hand or (series["url"] and stored["offline"] and not offline()))
