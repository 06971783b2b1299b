"""A part of an ensemble on its way from one job to another."""

from dataclasses import asdict
from pathlib import Path

import numpy as np

from epirepro.files import atomic
from epirepro.simulation.ensemble import Ensemble
from epirepro.simulation.running_statistics import Moments, Node

_ARRAYS = ("final", "average", "kept", "clipped", "held", "refined", "regimes")
_NODE = ("first", "blocks", "count", "mean", "squares")


def write_shard(ensemble: Ensemble, path: Path) -> None:
    arrays = {name: getattr(ensemble, name) for name in _ARRAYS}
    arrays |= {name: np.array([asdict(node)[name] for node in ensemble.moments.nodes]) for name in _NODE}
    with atomic(path) as partial, partial.open("wb") as file:
        np.savez(file, **arrays)


def read_shard(path: Path) -> Ensemble:
    with np.load(path) as stored:
        nodes = [Node(*fields) for fields in zip(*(stored[name] for name in _NODE), strict=True)]
        return Ensemble(**{name: stored[name] for name in _ARRAYS}, moments=Moments(nodes))
