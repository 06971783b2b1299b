"""What becomes of the whole population: whether it can collapse, and whether infection uses it up."""

from typing import Literal

import numpy as np

from epirepro.claims.case import Case
from epirepro.claims.outcome import Estimate
from epirepro.errors import SimulationError
from epirepro.simulation.engine import Run
from epirepro.simulation.ensemble import run_ensemble
from epirepro.simulation.grid import Grid
from epirepro.simulation.streams import stream_key
from epirepro.simulation.time_scales import rates_at

#: At this share of its size, a population's rates per head are those of an empty one.
SCARCE = 1e-80
#: With steps of a tenth of the fastest time scale, such a population stays scarce for this many.
_STEPS = 1500


def people(case: Case) -> list[int]:
    return [k for k in case.equilibria.region.unsigned if k in case.equilibria.moving]


def _mixtures(case: Case, count: int = 200) -> np.ndarray:
    """Populations (state, point) of the start's size, in which each state may be rare."""
    region, random = case.equilibria.region, np.random.default_rng(0)
    x = np.tile(region.initial[:, None], count)
    shares = random.uniform(0.01, 1, (len(region.unsigned), count)) ** np.resize([1, 6], count)
    x[region.unsigned] = shares / shares.sum(axis=0) * (region.initial[region.unsigned].sum() or 1.0)
    return x


def _times(case: Case, count: int) -> np.ndarray:
    return case.equilibria.time + (case.period or 0) * np.linspace(100, 101, count)


def stability_of_zero_population(case: Case) -> Literal["attracts", "repels", "unknown"] | None:
    """What the empty population does to a scarce one; None if people flow in, or if only the infected are followed."""
    rows, x = people(case), _mixtures(case)
    if set(rows) <= set(case.model.infected) or len(case.equilibria.conserved):
        return None
    x[rows] *= SCARCE
    times, total = _times(case, x.shape[1]), x[rows].sum(axis=0)
    drift, noise = case.system.field(times, x, case.p)[rows], case.system.noise_matrices(times, x, case.p)[:, rows]
    rates = drift.sum(axis=0) / total - ((noise.sum(axis=1) / total[:, None]) ** 2).sum(axis=1) / 2
    if not np.abs(rates).max() < 1e20:  # an inflow, or a root
        return None
    if not case.system.extras and (rates.min() > 0 or rates.max() < 0):
        return "repels" if rates.min() > 0 else "attracts"
    # The rate turns on the share of the infected, which settles while the population is still scarce.
    start = x[:, :128:2].T
    grid = Grid(0.1 / rates_at(case.system, case.p, times, x).max(), np.array([0, _STEPS // 3, _STEPS]), 1, times[0])
    run = Run(
        case.system, case.p, start, grid.with_breaks(case.system, case.p), stream_key(case.evidence.seed, "scarce")
    )
    try:
        sizes = run_ensemble(run, range(len(start)), len(start)).kept[1:, rows].sum(axis=1)
    except SimulationError:
        return "unknown"
    change = Estimate.mean_of(np.log(sizes[1] / sizes[0]))
    return "repels" if change.low > 0.5 else "attracts" if change.high < -0.5 else "unknown"


def drift_is_homogeneous(case: Case) -> bool:
    """Whether the rates per head are the same in a population of any size."""
    rows, x = people(case), _mixtures(case, 8)
    larger = x.copy()
    larger[rows] *= 1e3
    here, there = (case.system.field(_times(case, 8), points, case.p)[rows] for points in (x, larger))
    return bool(np.allclose(1e3 * here, there, 1e-9, 0))


def is_shaken(case: Case) -> bool:
    """Whether the noise moves the population's size, whatever that is."""
    rows, x = people(case), _mixtures(case, 40)
    x[rows] *= np.geomspace(1e-6, 1e3, 40)
    noise = case.system.noise_matrices(_times(case, 40), x, case.p)[:, rows]
    return bool((np.abs(noise.sum(axis=1)) > 1e-9 * np.abs(noise).sum(axis=1)).any(axis=1).all())


def is_used_up(case: Case) -> bool:
    """Whether some total never drifts up, and drifts down while any strain is present.

    That total is a positive supermartingale, so it converges, and the infection that drains it must end.
    """
    equilibria, x = case.equilibria, _mixtures(case)
    drift = case.system.field(_times(case, x.shape[1]), x, case.p)
    rows = [k for k in people(case) if not (drift[k] >= 0).all()]  # the recovered of a closed epidemic only gain
    if (
        not set(equilibria.infected) <= set(rows)
        or (drift[rows].sum(axis=0) > 1e-13 * np.abs(drift[rows]).sum(axis=0)).any()
    ):
        return False
    for group in equilibria.strains.groups:
        own = x.copy()
        own[[k for k in equilibria.infected if k not in equilibria.strains.closure(group)]] = 0
        drift = case.system.field(_times(case, x.shape[1]), own, case.p)[rows]
        if not np.median(drift.sum(axis=0) / np.abs(drift).sum(axis=0)) < -1e-12:
            return False
    return True
