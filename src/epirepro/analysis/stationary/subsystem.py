"""A part of a model that follows its own equations, and what those fix about its long run."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cache, cached_property

import numpy as np

from epirepro.analysis.equilibria import NEUTRAL, Equilibria
from epirepro.analysis.stationary.diffusion import Diffusion
from epirepro.errors import UndefinedError
from epirepro.model.algebra import ZERO
from epirepro.model.system import System
from epirepro.numerics.graph import reachable

#: A function of the states, from points (state, point) to its values.
Observable = Callable[[np.ndarray], np.ndarray]
#: Two sides that agree to this share of their terms, at random points, are taken to be the same function.
IDENTICAL = 1e-10


@dataclass(frozen=True)
class Line:
    """The states origin + s * direction, where s is a diffusion of its own."""

    origin: np.ndarray
    direction: np.ndarray
    diffusion: Diffusion

    def at(self, s: np.ndarray) -> np.ndarray:
        return np.asarray(self.origin[:, None] + self.direction[:, None] * s)


@cache
def dependence(system: System, zero: frozenset[int]) -> dict[int, set[int]]:
    """For each state, those that its equation holds while the states in `zero` are zero."""
    zeros, position = {system.x[k]: ZERO for k in zero}, {x: k for k, x in enumerate(system.x)}
    return {
        k: {position[s] for part in system.terms(k) for s in part.xreplace(zeros).free_symbols if s in position}
        for k in position.values()
    }


class Subsystem:
    """The `targets` and all that they depend on, around the state `base`, while the states in `zero` stay zero."""

    def __init__(self, equilibria: Equilibria, base: np.ndarray, zero: Iterable[int], targets: Iterable[int]) -> None:
        self.system, self.p, self.time = equilibria.model.system, equilibria.p, equilibria.time
        self.base, self.region, self.zero = base, equilibria.region, frozenset(zero)
        self.states = sorted(reachable(dependence(self.system, self.zero), set(targets) - self.zero))
        self.unsigned = [k for k in self.states if k not in self.system.signed]

    def drift(self, x: np.ndarray) -> np.ndarray:
        return self.system.field(self.time, x, self.p)[self.states]

    def noise(self, x: np.ndarray) -> np.ndarray:
        """Coefficients (point, state of this part, noise)."""
        return self.system.noise_matrices(self.time, x, self.p)[:, self.states]

    def points(self, count: int, spread: float = 1.0, seed: int = 0) -> np.ndarray:
        """Random points (state, point) around the base that keep its totals."""
        random, x = np.random.default_rng(seed), np.tile(self.base[:, None], count)
        size = np.where(self.base > 0, self.base, 1e-3 * self.region.scale)[self.unsigned, None]
        x[self.unsigned] = size * np.exp(spread * random.uniform(-1, 1, (len(size), count)))
        signed = [k for k in self.states if k in self.system.signed]
        x[signed] += spread * random.uniform(-1, 1, (len(signed), count))
        return self.region.project_onto_constraints(x, noisy=True)

    @cached_property
    def is_noisy(self) -> bool:
        return bool(np.nan_to_num(self.noise(self.points(4))).any())

    @cached_property
    def rates(self) -> np.ndarray:
        """The eigenvalues of the drift's Jacobian at the base."""
        jacobian = self.system.field.jacobian(self.time, self.base, self.p)[np.ix_(self.states, self.states)]
        return np.linalg.eigvals(np.nan_to_num(jacobian, posinf=0, neginf=0))

    @cached_property
    def is_still(self) -> bool:
        """Whether it stays at the base: nothing moves it there, and nothing drives it away."""
        here = self.base[:, None]
        flows = np.abs(np.nan_to_num(self.system.field.jacobian(self.time, self.base, self.p))) @ np.abs(self.base)
        at_rest = (np.abs(self.drift(here)[:, 0]) <= 1e-8 * flows[self.states]).all()
        stays = (self.rates.real <= NEUTRAL * np.abs(self.rates).max(initial=0)).all()
        unmoved = np.abs(self.noise(here)).max(initial=0) <= 1e-12 * np.abs(self.noise(self.points(4))).max(initial=0)
        return bool(at_rest and stays and unmoved)

    @cached_property
    def wanders(self) -> bool:
        """Whether noise moves it in a direction in which nothing pulls it back."""
        jacobian = self.system.field.jacobian(self.time, self.base, self.p)[np.ix_(self.states, self.states)]
        rates, vectors = np.linalg.eig(np.nan_to_num(jacobian, posinf=0, neginf=0).T)
        neutral = np.abs(rates) <= NEUTRAL * np.abs(rates).max(initial=0)
        shaking = np.nan_to_num(self.noise(self.base[:, None])[0])
        return bool(np.abs(vectors[:, neutral].T @ shaking).max(initial=0) > 1e-9 * np.abs(shaking).max(initial=0))

    @cached_property
    def lines(self) -> list[Line] | None:
        """It as independent diffusions in one dimension, if all else is at rest or a fixed total; None otherwise."""
        columns = np.nan_to_num(self.noise(self.points(8))).transpose(2, 0, 1)
        directions: list[np.ndarray] = []
        for column in (column for column in columns if column.any()):
            _, weights, vectors = np.linalg.svd(column)
            if weights[1:].max(initial=0) > IDENTICAL * weights[0]:
                return None
            direction = np.zeros(len(self.base))
            direction[self.states] = np.round(vectors[0] / vectors[0][np.argmax(np.abs(vectors[0]))], 13)
            if not any(np.allclose(direction, other) for other in directions):
                directions.append(direction)
        if not directions or (np.count_nonzero(directions, axis=0) > 1).any():
            return None
        try:
            lines = [self._line(direction) for direction in directions]
        except UndefinedError:
            return None
        return lines if self._keeps_to(lines) else None

    def _line(self, direction: np.ndarray) -> Line:
        """It is measured by one of its states, an infected one if it can be, whose zero is then exact."""
        moved = np.flatnonzero(direction).tolist()
        own = min(moved, key=lambda k: (k in self.system.signed, self.base[k] != 0, -k))
        direction = direction / direction[own]
        origin, row = self.base - self.base[own] * direction, self.states.index(own)
        limits = [(-origin[k] / direction[k], direction[k] > 0) for k in moved if k not in self.system.signed]
        for weights, limit in zip(*self.region.walls_with_noise, strict=True):
            if weights @ direction:
                limits.append(((limit - weights @ origin) / (weights @ direction), weights @ direction < 0))
        low = max((at + 0.0 for at, is_low in limits if is_low), default=-np.inf)
        high = min((at for at, is_low in limits if not is_low), default=np.inf)

        def coefficients(s: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
            x = origin[:, None] + direction[:, None] * s
            return self.drift(x)[row], (self.noise(x)[:, row] ** 2).sum(axis=1)

        inside = next((s for s in (self.base[own], self.region.initial[own]) if low < s < high), low + 1.0)
        inside = inside if low < inside < high else (low + high) / 2
        # A noise that changes sign inside, as sigma*(S - S*) does, parts the line in two.
        across = np.linspace(max(low, inside - 1e3 * (abs(inside) + 1)), min(high, inside + 1e3 * (abs(inside) + 1)))
        across = np.append(across[1:-1], inside * np.geomspace(1e-6, 1e6, 200))
        across = np.sort(across[(across > low) & (across < high)])
        noise = self.noise(origin[:, None] + direction[:, None] * across)[:, row]
        if not ((noise > 0).all(axis=0) | (noise < 0).all(axis=0)).any():
            raise UndefinedError("the noise vanishes inside the interval")
        return Line(origin, direction, Diffusion(coefficients, low, high, inside, 1.0))

    def _keeps_to(self, lines: list[Line]) -> bool:
        """Whether drift and noise along each line depend on that line alone, and nothing leads away from them."""
        random, count = np.random.default_rng(0), 12
        singly = [line.at(line.diffusion.place(random.uniform(-2, 2, count))[0]) for line in lines]
        together = self.base[:, None] + sum(x - self.base[:, None] for x in singly)
        drift, noise, left = self.drift(together), self.noise(together), self.drift(together)
        slopes = np.nan_to_num(self.system.field.jacobians(self.time, together, self.p))
        size = (
            IDENTICAL * 100 * (np.einsum("nij,jn->in", np.abs(slopes), np.abs(together))[self.states] + np.abs(drift))
        )
        for line, x in zip(lines, singly, strict=True):
            direction = line.direction[self.states]
            own = direction != 0
            if not (np.abs(drift - self.drift(x)) <= size)[own].all():
                return False
            if not np.allclose(noise[:, own], self.noise(x)[:, own], 1e-9, 0):
                return False
            left -= direction[:, None] * drift[np.flatnonzero(direction == 1)[0]]
        across = np.linalg.svd([line.direction[self.states] for line in lines])[2][len(lines) :]
        rates = np.linalg.eigvals(across @ slopes[:, self.states][:, :, self.states] @ across.T)
        stable = rates.real.max(initial=-np.inf) <= 1e-9 * np.abs(slopes).max()
        return bool(stable and (np.abs(left) <= size.max(axis=0)).all())

    def mean_by_quadrature(self, observable: Observable) -> float | None:
        """The stationary mean, which may be infinite; None unless this is one ergodic line, or two and no kink."""
        lines = self.lines
        if not lines or len(lines) > 2 or not all(line.diffusion.is_ergodic for line in lines):
            return None
        with np.errstate(all="ignore"):
            if len(lines) == 1:
                return lines[0].diffusion.mean(lambda s: observable(lines[0].at(s)))
            first, other, weights = lines[0].at(lines[0].diffusion.x), lines[1].diffusion, lines[0].diffusion.weights
            shifts, values = lines[1].at(other.x) - self.base[:, None], np.zeros(len(weights))
            for k in np.flatnonzero(weights > 1e-100):
                values[k] = other.smooth_mean(observable(first[:, [k]] + shifts))
            values[np.isnan(values) & (weights < 1e-14)] = 0  # out there a smooth function may be steep
            mean = lines[0].diffusion.smooth_mean(values)
            return None if np.isnan(mean) else mean
