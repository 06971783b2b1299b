"""Run a paper's plan without Snakemake and without writing: each step runs when its result is first read."""

import json
import tempfile
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any

from epirepro.files import to_json
from epirepro.paper.paper import Paper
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

#: It is given the id and the outcome of each claim that has been judged.
Listener = Callable[[str, dict[str, Any]], None]


class MemoryStore(Store):
    def __init__(self, steps: Sequence[Spec], downloads: Path, listener: Listener = lambda *_: None) -> None:
        self.downloads, self.listener = downloads, listener
        self._makers = {Path(path): step for step in steps for path in step.outputs}
        self.results: dict[Path, Any] = {}

    def run(self, step: Spec) -> None:
        step.threads = processors()
        stage_of(step.stage).run(step, self)

    def announce(self, claim: str, outcome: dict[str, Any]) -> None:
        self.listener(claim, json.loads(to_json(outcome)))  # as a file would give it back

    def _read(self, path: str | Path) -> Any:
        if Path(path) not in self.results:
            self.run(self._makers[Path(path)])
        return self.results[Path(path)]

    def read_json(self, path: str | Path) -> Any:
        return json.loads(self._read(path))

    def write_json(self, path: str | Path, value: Any) -> None:
        self.results[Path(path)] = to_json(value)

    def write_text(self, path: str | Path, text: str) -> None:
        self.results[Path(path)] = text

    def read_dataset(self, path: str | Path) -> "xr.Dataset":
        dataset: xr.Dataset = self._read(path)
        return dataset

    def write_dataset(self, path: str | Path, dataset: "xr.Dataset") -> None:
        self.results[Path(path)] = dataset

    def remove(self, path: str | Path) -> None:
        self.results.pop(Path(path), None)


@contextmanager
def memory_store(steps: Sequence[Spec]) -> Iterator[MemoryStore]:
    """A store for these steps. Its downloads go to the workflow's folder if there is one, and else are not kept."""
    with tempfile.TemporaryDirectory() as scratch:
        yield MemoryStore(steps, Path(layout.DOWNLOADS if Path(layout.DOWNLOADS).is_dir() else scratch))


def drawn(paper: Paper, name: str | None, settings: Settings) -> "Figure":
    """One of the paper's figures, by default the first."""
    from epirepro.figures.compose import draw_figure  # Matplotlib is slow to import, and verdicts need none
    from epirepro.workflow.stages.figures import Stored

    steps = PaperPlan(paper, settings, analyses=False).specs()
    step = next(step for step in steps if step.stage == "figures")
    with memory_store(steps) as store:
        return draw_figure(step.excerpt, name or next(iter(step.excerpt.document.figures)), Stored(step, store))
