"""Draw all of a paper's figures from its stored results."""

import warnings
from functools import cache
from itertools import groupby
from pathlib import Path

import xarray as xr

from epirepro.figures.compose import draw_figure, save_figure
from epirepro.workflow.spec import Spec
from epirepro.workflow.store import Store


class Stored:
    def __init__(self, spec: Spec, store: Store) -> None:
        self._read = cache(lambda key: store.read_dataset(spec.inputs[key]))

    def ensemble(self, scenario: str) -> xr.Dataset:
        return self._read(f"ensemble/{scenario}")

    def fit(self, scenario: str) -> xr.Dataset:
        return self._read(f"fit/{scenario}")

    def formulas(self) -> xr.Dataset:
        return self._read("formulas")

    def threshold_map(self) -> xr.Dataset:
        return self._read("threshold_map")


def run(spec: Spec, store: Store) -> list[str]:
    results, sections = Stored(spec, store), spec.excerpt.document.figures
    with warnings.catch_warnings(record=True) as caught:
        for name, paths in groupby(map(Path, spec.outputs), key=lambda path: path.stem):
            figure = draw_figure(spec.excerpt, name, results)
            for path in paths:
                save_figure(figure, path, sections[name].caption if name in sections else "")
    return list(dict.fromkeys(f"warning: {one.message}" for one in caught if one.category is UserWarning))
