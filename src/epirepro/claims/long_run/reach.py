"""Whether some course of chance takes a group of infected states from any level to as few as one likes."""

import numpy as np

from epirepro.analysis.stationary.subsystem import Subsystem
from epirepro.model.strains import Support
from epirepro.numerics.tolerances import RANK

#: A state that its own noise moves can be held at this multiple of its size, or at the inverse.
_EXTREME = 1e8
#: A signed state is held this many of its typical moves away.
_SIGNED_EXTREME = 20


def _levels(subsystem: Subsystem, group: Support) -> np.ndarray:
    """Points around the base, with the group from very rare to very common."""
    # Half of the points keep the group near its base, and half scale it from nearly none to the whole population.
    x = subsystem.points(count=48, spread=3.0)
    x[list(group), 24:] *= subsystem.size * np.geomspace(1 / _EXTREME, 1, 24) / x[list(group), 24:].sum(axis=0)
    return subsystem.region.project_onto_constraints(x, noisy=True)


def _declines(subsystem: Subsystem, x: np.ndarray, group: Support, regimes: list[int]) -> bool:
    """Whether the group's total falls at all these points, between jumps, in each of these regimes."""
    flows = [
        subsystem.coefficients.flow(t, x, regime)[list(group)].sum(axis=0)
        for t in subsystem.times
        for regime in regimes
    ]
    return bool((np.array(flows) < 0).all())


def _is_shaken(subsystem: Subsystem, x: np.ndarray, states: Support) -> bool:
    """Whether one noise moves one of these states, the same way at all the points."""
    rows = [subsystem.states.index(k) for k in states]
    noises = [subsystem.noise(x, when)[:, rows] for when in subsystem.times_and_regimes]
    return any(((noise > 0).all(axis=0) | (noise < 0).all(axis=0)).any() for noise in noises)


def can_be_made_rare(subsystem: Subsystem, group: Support) -> bool:
    """Whether its own noise, a run of jumps, a long stay in one regime or an extreme of another state makes it fall."""
    x = _levels(subsystem, group)
    if _is_shaken(subsystem, x, group):
        return True
    for t, regime in subsystem.times_and_regimes:
        if (subsystem.coefficients.jump_sizes(t, x, regime)[:, list(group)].sum(axis=1) < 0).all(axis=0).any():
            return True
    if len(subsystem.regimes) > 1 and any(_declines(subsystem, x, group, [regime]) for regime in subsystem.regimes):
        return True
    drivers = [k for k in subsystem.states if k not in subsystem.equilibria.infected and _is_shaken(subsystem, x, (k,))]
    return any(
        _declines(subsystem, held, group, subsystem.regimes)
        for k in drivers
        for held in _held_at_extremes(subsystem, x, k)
    )


def _held_at_extremes(subsystem: Subsystem, x: np.ndarray, state: int) -> list[np.ndarray]:
    """The points with this state moved far down and far up, as far as the walls and conserved totals allow that."""
    if state in subsystem.signed:
        reach = _SIGNED_EXTREME * np.ptp(subsystem.points(count=16)[state])
        values = [x[state] - reach, x[state] + reach]
    else:
        values = [x[state] / _EXTREME, x[state] * _EXTREME]
    found = [np.where(np.arange(len(x))[:, None] == state, own, x) for own in values]
    weights, limits = subsystem.region.walls_with_noise
    is_conserved = bool((np.abs(subsystem.region.conserved_with_noise[:, state]) > RANK).any())
    return [own for own in found if not is_conserved and (weights @ own <= limits[:, None]).all()]


def cannot_breed(subsystem: Subsystem, group: Support) -> bool:
    """Whether the group only loses people while no other strain is there."""
    x = _levels(subsystem, group)
    x[[k for k in subsystem.equilibria.infected if k not in group]] = 0
    return _declines(subsystem, x, group, subsystem.regimes)
