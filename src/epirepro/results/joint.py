"""Joint densities of the pairs of states that figures show."""

from collections.abc import Sequence

import numpy as np
import xarray as xr

from epirepro.numerics.tolerances import TINY
from epirepro.results.dataset import bin_edges
from epirepro.simulation.engine import Run
from epirepro.simulation.ensemble import Ensemble

_BINS = 48


def with_joint_densities(
    dataset: xr.Dataset, run: Run, ensemble: Ensemble, pairs: Sequence[Sequence[int]]
) -> xr.Dataset:
    """The dataset with a histogram after burn-in for each pair of positions, if there are any."""
    if not pairs:
        return dataset
    kept, densities, edges = ensemble.kept[run.grid.burn_in_mark :], [], []
    for pair in pairs:
        x, y = (kept[:, state].ravel() for state in pair)
        counts, *sides = np.histogram2d(x, y, [bin_edges(np.sort(x), _BINS), bin_edges(np.sort(y), _BINS)])
        densities.append(counts / len(x) / np.maximum(np.outer(*map(np.diff, sides)), TINY))
        edges.append(sides)
    variables = {
        "joint_states": (("pair", "side"), np.array(pairs), "positions in state of each pair, counted from 0"),
        "joint_density": (("pair", "x_bin", "y_bin"), np.array(densities), "joint probability density after burn_in"),
        "joint_density_edges": (("pair", "side", "joint_edge"), np.array(edges), "bin edges of joint_density"),
    }
    return dataset.assign(
        {
            name: (dims, values, {"long_name": meaning, "units": "1"})
            for name, (dims, values, meaning) in variables.items()
        }
    )
