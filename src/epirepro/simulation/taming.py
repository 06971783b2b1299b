"""Keep noise that grows faster than its state from carrying a path to infinity within one step.

With the noise sigma x² dB, a step from a high enough x overflows at any step size, and a long run is sure to get there.
Taming (Hutzenthaler, Jentzen and Kloeden 2012) caps the relative size of such a noise at a level that rises without
bound as the step shrinks, so a comparison of two steps measures its effect with the rest of their error.
"""

import math
from dataclasses import replace
from functools import cache

import numpy as np
import sympy

from epirepro.errors import SimulationError
from epirepro.model.algebra import Expr
from epirepro.model.noises import kinds_of, per_head
from epirepro.model.system import System
from epirepro.simulation.engine import Run
from epirepro.simulation.ensemble import Ensemble, run_ensemble

_CAP = sympy.Symbol("cap")
#: A tamed noise moves its state by at most about this share in a step, as one standard deviation.
_LARGEST_MOVE = 0.5


def tamed(run: Run) -> Run:
    """The run with each smooth noise that is neither additive nor proportional tamed for the run's step."""
    system = _with_cap(run.system)
    if system is run.system:
        return run
    return replace(run, system=system, parameters=np.append(run.parameters, _LARGEST_MOVE / math.sqrt(run.grid.step)))


def run_tamed_if_need_be(run: Run, keep: int = 0) -> Ensemble:
    """Run one path from each start as the equations are or, if that fails, tamed. The first `keep` are kept whole."""
    paths = range(len(run.initial))
    try:
        return run_ensemble(run, paths, keep)
    except SimulationError:
        return run_ensemble(tamed(run), paths, keep)


@cache
def _with_cap(system: System) -> System:
    """The system with each smooth noise multiplied by (1 + (v/cap²)²)^(-1/4), for its variance per head v.

    The factor is close to 1 while v is below cap², and keeps the variance per head below that.
    """
    factors: dict[int, Expr] = {}
    for noise in kinds_of(system.mean_field).smooth:
        # The states that the noise moves in proportion to a power of themselves.
        relative = [
            per_head(row[noise], x)
            for k, (x, row) in enumerate(zip(system.x, system.diffusion, strict=True))
            if noise in row and k not in system.signed and row[noise].xreplace(system.zeros([k])) == 0
        ]
        if relative:
            factors[noise] = (1 + (sympy.Add(*(g**2 for g in relative)) / _CAP**2) ** 2) ** sympy.Rational(-1, 4)
    if not factors:
        return system
    diffusion = tuple({noise: g * factors.get(noise, 1) for noise, g in row.items()} for row in system.diffusion)
    return replace(system, p=(*system.p, _CAP), diffusion=diffusion)
