"""Which uninfected populations may come or go, where an equilibrium of the ODE does not tell.

Noise can let an empty competitor or predator invade, and noise or disease can end one of several hosts.
"""

from collections.abc import Sequence

import numpy as np

from epirepro.analysis.equilibria import Equilibria
from epirepro.analysis.stationary.subsystem import Subsystem
from epirepro.numerics.graph import components
from epirepro.numerics.probes import PHASES, finite_part
from epirepro.numerics.spectrum import Spectrum
from epirepro.numerics.tolerances import RANK, ROUNDING

#: Growth is looked for at this many points, whose states lie within a factor of e to this power of the base.
_PROBES, _SPREAD = 40, 7.0


def scarce_slopes(equilibria: Equilibria, states: Sequence[int], x: np.ndarray) -> np.ndarray:
    """The Jacobians (point, state, state) of these states' expected change at zero, with the others at `x`.

    They include the jumps, and are averaged over regimes and phases.
    """
    coefficients, few, rows = equilibria.coefficients, ROUNDING * equilibria.region.scale, list(states)
    # At each point the states are all empty once, and then each in turn holds a few.
    seeds = few * np.eye(len(rows), len(rows) + 1, 1)
    seeded = np.repeat(x, len(rows) + 1, axis=1)
    seeded[rows] = np.tile(seeds, x.shape[1])
    times = equilibria.phases(PHASES if equilibria.period else 1)
    changes = sum(
        coefficients.shares[regime] * coefficients.mean_drift(t, seeded, regime)[rows]
        for t in times
        for regime in coefficients.recurrent
    )
    by_point = finite_part(changes).reshape(len(rows), x.shape[1], -1).transpose(1, 0, 2)
    return np.asarray((by_point[:, :, 1:] - by_point[:, :, :1]) / (few * len(times)))


def growing_when_scarce(subsystem: Subsystem, states: Sequence[int]) -> list[int]:
    """Those of these states in which a few multiply, at some levels of the subsystem's own states."""
    slopes = scarce_slopes(subsystem.equilibria, states, subsystem.points(_PROBES, _SPREAD))
    groups = components({row: np.flatnonzero(slopes[:, row].any(axis=0)).tolist() for row in range(len(states))})
    growing = [group for group in groups if any(Spectrum.of(matrix, group).is_unstable for matrix in slopes)]
    return [states[row] for group in growing for row in group]


def dispensable_host(endemic: Subsystem, infected: Sequence[int]) -> int | None:
    """An uninfected state whose population may die out, and take some but not all of these infected states with it.

    A population is a state with all that feed it. It may die out if no inflow feeds it and no conserved total holds it.
    The recovered are no such population, since the infection that goes on without them feeds them again.
    """
    healthy = endemic.without(endemic.equilibria.infected)
    is_conserved = (np.abs(endemic.equilibria.conserved) > RANK).any(axis=0)
    lasting = healthy.fed_from([*healthy.signed, *(k for k in healthy.unsigned if is_conserved[k])])
    feeds = {k: healthy.fed_from([*lasting, k]) for k in healthy.unsigned if k not in lasting}
    for host in feeds:
        rest = healthy.without(k for k, fed in feeds.items() if host in fed)
        growing = growing_when_scarce(rest, infected)
        if growing and not set(infected) <= endemic.fed_from([*rest.states, *growing]):
            return host
    return None
