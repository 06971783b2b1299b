"""The functions for notebooks and scripts. Each imports what it needs, so that loading a paper stays quick."""

from __future__ import annotations

import io
import warnings
from collections.abc import Callable, Iterable, Mapping
from functools import partial
from numbers import Integral
from pathlib import Path
from typing import TYPE_CHECKING, Any

from epirepro.bundled import paper_path
from epirepro.errors import InputError
from epirepro.paper.loading import with_values
from epirepro.paper.paper import Paper
from epirepro.progress import processors, progress_bar
from epirepro.settings import PATHS, SEED, Settings
from epirepro.workflow.checking import checked_paper

if TYPE_CHECKING:
    import pandas as pd
    import xarray as xr
    from matplotlib.figure import Figure

    from epirepro.results.analysis import Analysis


def load(paper: str | Path) -> Paper:
    """Read and validate a paper file or an SBML file, or a bundled paper by its name."""
    loaded = checked_paper(paper_path(paper))
    for warning in loaded.warnings:
        warnings.warn(warning, stacklevel=2)
    return loaded


def override(paper: Paper, values: Mapping[str, Any], scenario: str | None = None) -> Paper:
    """A copy of the paper with other parameters or initial values, in one scenario or in all.

    A value is a number, an expression such as "1/10.5", or for an indexed name a list or matrix.
    """
    _require_paper(paper)
    if not isinstance(values, Mapping) or not all(isinstance(key, str) for key in values):
        raise InputError('values must map names to values, as in {"beta": 0.3}')
    return with_values(paper, values, None if scenario is None else [paper.scenario_name(scenario)])


def simulate(
    paper: Paper, scenario: str | None = None, *, paths: int = PATHS, seed: int = SEED, threads: int | None = None
) -> xr.Dataset:
    """One ensemble. Path k depends only on the seed, the scenario and k. By default all processors are used."""
    from epirepro.results.conventions import with_units
    from epirepro.results.dataset import ensemble_dataset, interventions, simulated
    from epirepro.simulation.ensemble import check_work, run_of

    _require_paper(paper)
    _require_whole(paths=(paths, 1), seed=(seed, 0), threads=(1 if threads is None else threads, 1))
    with paper.located():
        chosen = paper.scenario(scenario)
        run = run_of(chosen, int(seed))
        check_work(run, paths)
        with progress_bar(f"Simulating {chosen.name}", paths) as advance:
            ensemble = simulated(chosen, run, range(paths), min(threads or processors(), 256), advance)
        dataset = with_units(ensemble_dataset(chosen, run, ensemble, int(seed)), paper.document)
    for line in interventions(dataset):
        warnings.warn(line, stacklevel=2)
    return dataset


def analyse(paper: Paper, scenario: str | None = None, *, seed: int = SEED) -> Analysis:
    """R0, the equilibria and the Lyapunov exponent. What is not defined is None, and `notes` says why."""
    from epirepro.results.analysis import analyse_scenario

    _require_paper(paper)
    _require_whole(seed=(seed, 0))
    with paper.located(), progress_bar("Analysing", None):
        return analyse_scenario(paper.scenario(scenario), int(seed))


def judge(
    paper: Paper | str | Path, claims: str | Iterable[str] | None = None, *, seed: int = SEED, thorough: bool = False
) -> pd.DataFrame:
    """The verdicts on these claims, by default on all, with the columns of `claims.csv`. Nothing is written."""
    import pandas as pd

    from epirepro.claims.ledger import COLUMNS

    records = judged(load(paper) if isinstance(paper, str | Path) else paper, claims, seed, thorough)
    return pd.DataFrame(records, columns=list(COLUMNS)).astype({"computed": float})


def judged(
    paper: Paper,
    claims: str | Iterable[str] | None,
    seed: int,
    thorough: bool,
    processes: int = 1,
    on_row: Callable[[dict[str, Any]], None] = lambda _: None,
) -> list[dict[str, Any]]:
    """The rows of `judge`, without pandas, which the command line has no need to import.

    `on_row` is given each of them as it is reached.
    """
    from epirepro.claims.ledger import record_of
    from epirepro.workflow.judging import verdicts

    _require_paper(paper)
    _require_whole(seed=(seed, 0))
    ids = [claims] if isinstance(claims, str) else list(claims) if isinstance(claims, Iterable) else claims
    if not (ids is None or (isinstance(ids, list) and all(isinstance(name, str) for name in ids))):
        raise InputError("claims must be the id of a claim, or a list of ids")
    settings = Settings(seed=int(seed), thorough=bool(thorough))
    with paper.located(), progress_bar("Judging", None):
        rows = verdicts(paper, ids, settings, processes, lambda row: on_row(record_of(row)))
    return [record_of(row) for row in rows]


def draw(paper: Paper, figure: str | None = None, *, paths: int = PATHS, seed: int = SEED) -> Figure:
    """One of the paper's figures, by default the first, computing what it shows."""
    from epirepro.workflow.memory import drawn

    _require_paper(paper)
    _require_whole(paths=(paths, 1), seed=(seed, 0))
    settings = Settings().model_copy(update={"paths": int(paths), "seed": int(seed)})
    with paper.located(), progress_bar("Computing the figure", None):
        result = drawn(paper, figure, settings)
    # A notebook shows a figure by itself only once pyplot has been used, which this package never does.
    vars(result)["_repr_png_"] = partial(_png, result)
    return result


def _png(figure: Figure) -> bytes:
    image = io.BytesIO()
    figure.savefig(image, format="png")
    return image.getvalue()


def _require_paper(paper: object) -> None:
    if not isinstance(paper, Paper):
        raise InputError(f"the first argument must be a paper from epirepro.load(), not {type(paper).__name__}")


def _require_whole(**values: tuple[Any, int]) -> None:
    for name, (value, least) in values.items():
        if not isinstance(value, Integral) or not least <= int(value) < 2**63:
            raise InputError(f"{name} must be a whole number from {least} (and below 2^63), not {value!r}")
