import compileall
import os
import textwrap
from pathlib import Path

import pytest

from epirepro.observed.calibrate import fit_of
from epirepro.observed.sources import series_of
from epirepro.workflow.checking import checked_paper

ROOT = Path(__file__).parents[1]


def pytest_configure(config):
    # Kept between runs, since compiling takes longer than most tests, but apart from the user's own cache.
    os.environ["EPIREPRO_CACHE"] = str(ROOT / ".pytest_cache" / "epirepro")
    os.environ["EPIREPRO_OFFLINE"] = "1"
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # for the workers, which have a processor each
    if not hasattr(config, "workerinput"):  # hundreds of processes import the source, or a copy of it
        compileall.compile_dir(ROOT / "src", quiet=1)
    if data := os.environ.get("EPIREPRO_DATA"):
        os.environ["EPIREPRO_DATA"] = str(Path(data).resolve())


@pytest.fixture
def write_paper(tmp_path):
    def write(text, name="paper"):
        path = tmp_path / f"{name}.yaml"
        path.write_text(textwrap.dedent(text), encoding="utf-8")
        return path

    return write


@pytest.fixture
def paper_of(write_paper):
    return lambda text: checked_paper(write_paper(text))


@pytest.fixture(scope="session")
def bundled():
    return {path.stem: checked_paper(path) for path in sorted((ROOT / "config" / "papers").glob("*.yaml"))}


@pytest.fixture(scope="session")
def calibrated(tmp_path_factory):
    """A paper's fits and series, made once."""
    known = {}

    def of(paper):
        if paper.name not in known:
            cache, document = tmp_path_factory.mktemp("downloads"), paper.document
            series = {name: series_of(section, paper.folder, cache) for name, section in document.series.items()}
            fits = {
                name: fit_of(paper, name, series, paper.source_values(name))
                for name, section in document.scenarios.items()
                if section.calibrate
            }
            known[paper.name] = fits, series
        return known[paper.name]

    return of


@pytest.fixture
def build(paper_of):
    """A paper with one scenario, from short texts. Equations and further keys of the model are parted by `; `."""

    def paper(equations, infected, parameters, initial, extra="", scenario="t_end: 10"):
        lines = [f"infected: [{infected}]", "equations:", *(f"  - {line}" for line in equations.split("; "))]
        model = "\n  ".join([*lines, *extra.split("; ")])
        values = f"parameters: {{{parameters}}}\ninitial: {{{initial}}}\nscenarios: {{only: {{{scenario}}}}}"
        return paper_of(f"model:\n  {model}\n{values}\n")

    return paper
