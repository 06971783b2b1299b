"""A subsystem as independent diffusions in one dimension, for which quadrature gives the stationary law."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from epirepro.analysis.stationary.diffusion import Diffusion
from epirepro.analysis.stationary.subsystem import StateFunction, Subsystem
from epirepro.errors import UndefinedError
from epirepro.methods import Feature
from epirepro.numerics.probes import PROBE_POINTS, defined_part
from epirepro.numerics.tolerances import IDENTICAL, LAST_DIGITS, SOLVED

#: A node of smaller probability than this adds nothing to a mean, whatever the function.
_NO_WEIGHT = 1e-100
#: The lines are checked at this many points, where drifts must agree to this share of the flows in them.
_CHECK_POINTS, _SAME_DRIFT = 12, IDENTICAL * 100


@dataclass(frozen=True)
class Line:
    """The states origin + s * direction, where s is a diffusion of its own."""

    origin: np.ndarray
    direction: np.ndarray
    diffusion: Diffusion

    def at(self, s: np.ndarray) -> np.ndarray:
        return np.asarray(self.origin[:, None] + self.direction[:, None] * s)


@lru_cache(maxsize=16)
def scalar_diffusions(subsystem: Subsystem) -> list[Line]:
    """The subsystem as such lines, if it has Brownian noise alone and all else rests or is a fixed total; else none."""
    if subsystem.features != Feature.NOISE:
        return []
    # Each noise must move the states in one direction at all points, and no state may lie in two directions.
    directions: list[np.ndarray] = []
    for column in defined_part(subsystem.noise(subsystem.points(PROBE_POINTS))).transpose(2, 0, 1):
        if not column.any():
            continue
        _, weights, vectors = np.linalg.svd(column)
        if weights[1:].max(initial=0) > IDENTICAL * weights[0]:
            return []
        direction = np.zeros(len(subsystem.base))
        # Rounding makes the entries of a direction such as (1, -1) exact.
        direction[subsystem.states] = np.round(vectors[0] / vectors[0][np.argmax(np.abs(vectors[0]))], 13)
        if not any(np.allclose(direction, other) for other in directions):
            directions.append(direction)
    if not directions or (np.count_nonzero(directions, axis=0) > 1).any():
        return []
    try:
        lines = [_line(subsystem, direction) for direction in directions]
    except UndefinedError:  # the noise vanishes inside the interval, so Feller's theory does not hold on it
        return []
    return lines if _keeps_to(subsystem, lines) else []


def _line(subsystem: Subsystem, direction: np.ndarray) -> Line:
    """The diffusion along the line through the base in this direction. It raises if the noise vanishes inside.

    The line is measured by one of its states, if possible an unsigned one that is empty at the base, whose zero is then
    exact.
    """
    moved = np.flatnonzero(direction).tolist()
    own = min(moved, key=lambda k: (k in subsystem.system.signed, subsystem.base[k] != 0, -k))
    direction = direction / direction[own]
    origin, row = subsystem.base - subsystem.base[own] * direction, subsystem.states.index(own)
    low, high = _ends(subsystem, origin, direction)

    def coefficients(s: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        x = origin[:, None] + direction[:, None] * s
        return subsystem.drift(x)[row], (subsystem.noise(x)[:, row] ** 2).sum(axis=1)

    candidates = (subsystem.base[own], subsystem.region.initial[own], low + 1.0)
    inside = next((s for s in candidates if low < s < high), (low + high) / 2)
    # A noise that changes sign inside, as sigma*(S - S*) does, parts the line in two.
    noise = subsystem.noise(origin[:, None] + direction[:, None] * _across(low, high, inside))[:, row]
    if not ((noise > 0).all(axis=0) | (noise < 0).all(axis=0)).any():
        raise UndefinedError("the noise vanishes inside the interval")
    return Line(origin, direction, Diffusion(coefficients, low, high, inside, 1.0))


def _ends(subsystem: Subsystem, origin: np.ndarray, direction: np.ndarray) -> tuple[float, float]:
    """The range of s over which origin + s * direction has no negative state and passes no wall."""
    unsigned = [k for k in np.flatnonzero(direction).tolist() if k not in subsystem.system.signed]
    # Each limit is a value of s, and whether it is a lower one.
    limits = [(-origin[k] / direction[k], direction[k] > 0) for k in unsigned]
    for weights, limit in zip(*subsystem.region.walls_with_noise, strict=True):
        if weights @ direction:
            limits.append(((limit - weights @ origin) / (weights @ direction), weights @ direction < 0))
    low = max((at + 0.0 for at, is_low in limits if is_low), default=-np.inf)
    high = min((at for at, is_low in limits if not is_low), default=np.inf)
    return low, high


def _across(low: float, high: float, inside: float) -> np.ndarray:
    """Points between `low` and `high`: evenly spread far around `inside`, and over twelve decades of its multiples."""
    reach = 1e3 * (abs(inside) + 1)
    even = np.linspace(max(low, inside - reach), min(high, inside + reach))[1:-1]
    points = np.append(even, inside * np.geomspace(1e-6, 1e6, 200))
    return np.sort(points[(points > low) & (points < high)])


def _keeps_to(subsystem: Subsystem, lines: list[Line]) -> bool:
    """Whether drift and noise along each line depend on that line alone, and nothing leads away from them.

    Random points, moved along one line at a time, are compared with those that are moved along all the lines at once.
    """
    random = np.random.default_rng(0)
    singly = [line.at(line.diffusion.place(random.uniform(-2, 2, _CHECK_POINTS))[0]) for line in lines]
    together = subsystem.base[:, None] + sum(x - subsystem.base[:, None] for x in singly)
    drift, noise = subsystem.drift(together), subsystem.noise(together)
    slopes = defined_part(subsystem.system.mean_field.field.jacobians(subsystem.time, together, subsystem.p))
    flows = np.einsum("nij,jn->in", np.abs(slopes), np.abs(together))[subsystem.states] + np.abs(drift)
    tolerance = _SAME_DRIFT * flows

    drift_across = drift.copy()
    for line, x in zip(lines, singly, strict=True):
        direction = line.direction[subsystem.states]
        own = direction != 0
        if not (np.abs(drift - subsystem.drift(x)) <= tolerance)[own].all():
            return False
        if not np.allclose(noise[:, own], subsystem.noise(x)[:, own], SOLVED, 0):
            return False
        # A direction is scaled to 1 at the state that serves as the line's coordinate.
        measuring_state = np.flatnonzero(direction == 1)[0]
        drift_across -= direction[:, None] * drift[measuring_state]
    if not (np.abs(drift_across) <= tolerance.max(axis=0)).all():
        return False

    # A small step off the lines, in the directions at right angles to them, must not grow.
    normals = np.linalg.svd([line.direction[subsystem.states] for line in lines])[2][len(lines) :]
    rates = np.linalg.eigvals(normals @ slopes[:, subsystem.states][:, :, subsystem.states] @ normals.T)
    return bool(rates.real.max(initial=-np.inf) <= SOLVED * np.abs(slopes).max())


def mean_by_quadrature(subsystem: Subsystem, function: StateFunction) -> float | None:
    """The stationary mean, which may be infinite; None unless the subsystem is one ergodic line, or two and no kink."""
    lines = scalar_diffusions(subsystem)
    if not lines or len(lines) > 2 or not all(line.diffusion.is_ergodic for line in lines):
        return None
    with np.errstate(all="ignore"):
        if len(lines) == 1:
            mean = lines[0].diffusion.mean(lambda s: function(lines[0].at(s), subsystem.regimes[0]))
        else:
            mean = _double_mean(subsystem, function, *lines)
    return None if np.isnan(mean) else mean


def _double_mean(subsystem: Subsystem, function: StateFunction, outer: Line, inner: Line) -> float:
    """The mean over two independent lines: over the inner one at each node of the outer, and then over those."""
    nodes, weights = outer.at(outer.diffusion.x), outer.diffusion.weights
    shifts = inner.at(inner.diffusion.x) - subsystem.base[:, None]
    inner_means = np.zeros(len(weights))
    for k in np.flatnonzero(weights > _NO_WEIGHT):
        inner_means[k] = inner.diffusion.smooth_mean(function(nodes[:, [k]] + shifts, subsystem.regimes[0]))
    inner_means[np.isnan(inner_means) & (weights < LAST_DIGITS)] = 0  # out there a smooth function may be steep
    return outer.diffusion.smooth_mean(inner_means)


def attracting_end(subsystem: Subsystem) -> np.ndarray | None:
    """The state that every path tends to, if the subsystem is one line and that state is a finite end of it."""
    lines = scalar_diffusions(subsystem)
    if len(lines) != 1:
        return None
    ends = lines[0].diffusion.ends
    for own, other in (ends, ends[::-1]):
        is_alone = other.attracts is False or other.returns_paths
        if own.keeps_paths and is_alone and np.isfinite(own.at):
            return lines[0].at(np.array([own.at]))[:, 0]
    return None
