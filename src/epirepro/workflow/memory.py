"""Run a paper's plan without Snakemake and without writing: each step runs when its result is first read."""

import json
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any

from epirepro.claims.ledger import Row
from epirepro.errors import InputError, suggestion
from epirepro.files import to_json
from epirepro.paper.paper import Paper
from epirepro.paper.schema.claims.base import Claim
from epirepro.progress import processors
from epirepro.results import layout
from epirepro.settings import Settings
from epirepro.workflow.plan import PaperPlan
from epirepro.workflow.spec import Spec
from epirepro.workflow.stages import stage_of
from epirepro.workflow.store import Store

if TYPE_CHECKING:
    import xarray as xr
    from matplotlib.figure import Figure


class MemoryStore(Store):
    def __init__(self, steps: Sequence[Spec], downloads: Path) -> None:
        self.downloads = downloads
        self._makers = {Path(path): step for step in steps for path in step.outputs}
        self._results: dict[Path, Any] = {}

    def _read(self, path: str | Path) -> Any:
        if Path(path) not in self._results:
            step = self._makers[Path(path)]
            step.threads = processors()
            stage_of(step.stage).run(step, self)
        return self._results[Path(path)]

    def read_json(self, path: str | Path) -> Any:
        return json.loads(self._read(path))

    def write_json(self, path: str | Path, value: Any) -> None:
        self._results[Path(path)] = to_json(value)

    def write_text(self, path: str | Path, text: str) -> None:
        self._results[Path(path)] = text

    def read_dataset(self, path: str | Path) -> "xr.Dataset":
        dataset: xr.Dataset = self._read(path)
        return dataset

    def write_dataset(self, path: str | Path, dataset: "xr.Dataset") -> None:
        self._results[Path(path)] = dataset

    def remove(self, path: str | Path) -> None:
        self._results.pop(Path(path), None)


@contextmanager
def memory_store(steps: Sequence[Spec]) -> Iterator[MemoryStore]:
    """A store for these steps. Its downloads go to the workflow's folder if there is one, and else are not kept."""
    with tempfile.TemporaryDirectory() as scratch:
        yield MemoryStore(steps, Path(layout.DOWNLOADS if Path(layout.DOWNLOADS).is_dir() else scratch))


def verdicts(paper: Paper, ids: Sequence[str] | None, settings: Settings) -> list[Row]:
    """The rows of these claims, by default of all, in the file's order."""
    known = {claim.id: claim for claim in paper.document.claims}
    for name in ids or []:
        if name not in known:
            raise InputError(f"unknown claim '{name}'{suggestion(name, known)}")
    wanted = set(known if ids is None else (known[name].reading_of or name for name in ids))
    with memory_store(PaperPlan(paper, settings, _needed_for(paper, wanted)).specs()) as store:
        rows: list[Row] = store.read_json(layout.PAPER_CLAIMS.format(paper=paper.name))
    return [row for row in rows if row["id"] in wanted]


def _needed_for(paper: Paper, wanted: set[str]) -> set[str]:
    """A row takes in its other readings and, for a theorem, the file's own example.

    A number that differs is explained with an eye on those that agree.
    """
    claims: list[Claim] = paper.document.claims
    theorems = {claim.id for claim in claims if claim.id in wanted and claim.check == "theorem"}
    needed = [
        claim for claim in claims if claim.id in wanted or claim.reading_of in wanted or claim.same_as in theorems
    ]
    if any(claim.check == "number" for claim in needed):
        needed += [claim for claim in claims if claim.check == "number" and not paper.calibrated_by(claim.scenario)]
    return {claim.id for claim in needed}


def drawn(paper: Paper, name: str | None, settings: Settings) -> "Figure":
    """One of the paper's figures, by default the first."""
    from epirepro.figures.compose import draw_figure  # Matplotlib is slow to import, and verdicts need none
    from epirepro.workflow.stages.figures import Stored

    steps = PaperPlan(paper, settings, analyses=False).specs()
    step = next(step for step in steps if step.stage == "figures")
    with memory_store(steps) as store:
        return draw_figure(step.excerpt, name or next(iter(step.excerpt.document.figures)), Stored(step, store))
