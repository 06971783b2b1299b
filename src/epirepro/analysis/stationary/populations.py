"""Which uninfected populations may come or go, where an equilibrium of the ODE does not tell.

Noise can let an empty competitor or predator invade, and noise or disease can end one of several hosts.
"""

from collections.abc import Sequence

import numpy as np

from epirepro.analysis.equilibria import Equilibria
from epirepro.analysis.stationary.subsystem import Subsystem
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


def may_grow_when_scarce(part: Subsystem, states: Sequence[int]) -> bool:
    """Whether a few in these states multiply at some levels of the part's own states."""
    slopes = scarce_slopes(part.equilibria, states, part.points(_PROBES, _SPREAD))
    return any(Spectrum.of(matrix).is_unstable for matrix in slopes)


def dispensable_host(part: Subsystem, infected: Sequence[int]) -> int | None:
    """A state of the disease-free `part` whose population may die out, while these infected go on in other hosts.

    A population may die out if no inflow feeds it and no conserved total holds it. It is a state with all that feed it.
    """
    is_conserved = (np.abs(part.equilibria.conserved) > RANK).any(axis=0)
    lasting = part.fed_from([*part.signed, *(k for k in part.unsigned if is_conserved[k])])
    feeds = {k: part.fed_from([*lasting, k]) for k in part.unsigned if k not in lasting}
    for host in feeds:
        lost = [k for k, fed in feeds.items() if host in fed]
        base = np.where(np.isin(np.arange(len(part.base)), lost), 0, part.base)
        if may_grow_when_scarce(Subsystem(part.equilibria, base, {*part.zero, *lost}, part.states), infected):
            return host
    return None
