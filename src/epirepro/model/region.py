"""The states that a scenario can be in: non-negative, with its conserved totals, and inside any walls."""

from functools import cache, cached_property

import numpy as np
import sympy

from epirepro.model.algebra import TIME, Expr, is_affine
from epirepro.model.field import Field
from epirepro.model.system import SymbolicModel

#: With more states than this, walls and totals that hold on one plane only are not sought.
_MOST_STATES = 24


class Region:
    def __init__(self, model: SymbolicModel, p: np.ndarray, initial: np.ndarray, time: float) -> None:
        self._model, self._p, self.initial, self._time = model, p, initial, time
        self.signed = sorted(model.system.signed)
        self.unsigned = [k for k in range(len(initial)) if k not in model.system.signed]
        self.scale = float(initial[self.unsigned].max(initial=0)) or 1.0

    @cached_property
    def conserved(self) -> np.ndarray:
        """Orthonormal rows c such that c·x never changes in the ODE."""
        found = self._null(self._model.ode(self._time, self._probes, self._p))
        total = np.zeros(len(self.initial))
        total[self.unsigned] = 1
        if np.abs(total - found.T @ (found @ total)).max() > 1e-6 and self._keeps_its_plane():
            found = np.linalg.qr(np.vstack([found, total]).T)[0].T
        return found

    @cached_property
    def conserved_with_noise(self) -> np.ndarray:
        """The totals that the noise keeps too."""
        system, totals = self._model.system, self.conserved
        if not len(totals):
            return totals
        points = self.sample(np.random.default_rng(0), 2 * len(self.initial) + 4, noisy=False)
        moves = np.nan_to_num(system.noise_matrices(self._time, points, self._p)).transpose(1, 0, 2)
        moves = np.hstack(
            [moves.reshape(len(self.initial), -1), np.nan_to_num(system.field(self._time, points, self._p))]
        )
        vectors, weights, _ = np.linalg.svd(totals @ (moves / (np.abs(moves).max(axis=0) + 1e-300)), False)
        return np.asarray(vectors[:, weights < 1e-7].T @ totals)

    @cached_property
    def _probes(self) -> np.ndarray:
        """Points at the population's own scale and at 1, since a term can hide in the rounding at either."""
        size = len(self.initial)
        points = np.random.default_rng(0).uniform(0.1, 1, (size, 4 * size + 8))
        points[self.unsigned, ::2] *= self.scale
        points[self.unsigned] /= size
        return points

    @staticmethod
    def _null(rates: np.ndarray) -> np.ndarray:
        rates = rates[:, np.isfinite(rates).all(axis=0)]
        if rates.shape[1] < len(rates):
            return np.zeros((0, len(rates)))
        rates = rates / (np.abs(rates).max(axis=0) + 1e-300)
        norms = np.abs(rates).max(axis=1)
        norms[norms == 0] = 1
        vectors, weights, _ = np.linalg.svd(rates / norms[:, None], full_matrices=False)
        return np.asarray(np.linalg.qr(vectors[:, weights <= 1e-13 * max(weights[0], 1)] / norms[:, None])[0].T)

    def _keeps_its_plane(self) -> bool:
        """Whether the total stays as it starts, as shares stay at 1, by an equation that might drive others away."""
        total, ode = self.initial[self.unsigned].sum(), self._model.ode
        if not total or not 1 < len(self.unsigned) <= _MOST_STATES:
            return False
        points = self._probes.copy()
        points[self.unsigned] *= total / points[self.unsigned].sum(axis=0)
        rates = ode(self._time, points, self._p)[self.unsigned]
        if not (np.abs(rates.sum(axis=0)) <= 1e-12 * np.abs(rates).sum(axis=0)).all():
            return False
        slopes = ode.jacobians(self._time, points, self._p)[:, self.unsigned].sum(axis=1)[:, self.unsigned]
        return bool(slopes.max() >= 0 or np.ptp(slopes) > 1e-6 * np.abs(slopes).max())

    @cached_property
    def walls(self) -> tuple[np.ndarray, np.ndarray]:
        """Weights w (wall, state) and limits b with w·x <= b for ever in the ODE, as when N - I counts people."""
        size, found = len(self.initial), []
        if size <= _MOST_STATES:
            rests, origin = _remainders(self._model), np.zeros(size)
            found = list(zip(-rests.jacobian(0, origin, self._p), rests(0, origin, self._p), strict=True))
            if len(self.unsigned) > 1:
                found.append((np.isin(np.arange(size), self.unsigned).astype(float), 1.0))
        kept = [(weights, limit) for weights, limit in found if self._is_wall(weights, limit)]
        return np.reshape([w for w, _ in kept], (-1, size)), np.array([limit for _, limit in kept])

    def _is_wall(self, weights: np.ndarray, limit: float) -> bool:
        counted = weights > 0
        if not (limit > 0 and counted.any() and (weights >= 0).all() and not weights[self.signed].any()):
            return False
        if weights @ self.initial > limit * (1 + 1e-12):
            return False
        outward = weights @ self._model.ode(self._time, self.on_plane(weights, limit), self._p)
        size = np.abs(outward).max()
        return bool(outward.max() <= 1e-9 * size and size > 1e-12 * limit * np.abs(self._pace))

    def on_plane(self, weights: np.ndarray, limit: float) -> np.ndarray:
        """Points (state, point) with w·x = limit, some of them near its corners."""
        points = np.random.default_rng(1).uniform(0.01, 1, (len(weights), 200)) ** np.tile([1, 8], 100)
        points[self.unsigned] *= self.scale
        points[weights > 0] *= limit / (weights @ points)
        return np.asarray(points)

    @cached_property
    def _pace(self) -> float:
        return float(np.abs(np.nan_to_num(np.diag(self._model.ode.jacobian(self._time, self.initial, self._p)))).max())

    @cached_property
    def walls_with_noise(self) -> tuple[np.ndarray, np.ndarray]:
        """The walls that the noise does not cross either."""
        kept = []
        for weights, limit in zip(*self.walls, strict=True):
            on, within = (
                weights @ self._model.system.noise_matrices(self._time, self.on_plane(weights, b), self._p)
                for b in (limit, limit / 2)
            )
            # The root of a rounding error is 1e-8, or not a number.
            kept.append(np.abs(np.nan_to_num(on)).max(initial=0) <= 1e-6 * np.abs(np.nan_to_num(within)).max(initial=0))
        return self.walls[0][np.array(kept, bool)], self.walls[1][np.array(kept, bool)]

    def contains(self, x: np.ndarray) -> bool:
        weights, limits = self.walls
        return bool((weights @ np.nan_to_num(x) <= limits * (1 + 1e-9)).all())

    def sample(
        self, random: np.random.Generator, count: int, noisy: bool, around: np.ndarray | None = None
    ) -> np.ndarray:
        """Points (state, point) strictly inside: the population of `around`, shared out in many different ways."""
        centre = self.initial if around is None else around
        points = np.tile(centre[:, None], count)
        shares = random.uniform(0.02, 1, (len(self.unsigned), count)) ** random.choice([1, 3], count)
        population = centre[self.unsigned].sum() or 1.0
        points[self.unsigned] = shares / shares.sum(axis=0) * population * random.uniform(0.3, 1.5, count)
        points[self.signed] += random.normal(0, 0.5, (len(self.signed), count))
        return self.project_onto_constraints(points, noisy)

    def project_onto_constraints(self, points: np.ndarray, noisy: bool) -> np.ndarray:
        """The points, with each positive state scaled so that they have the totals and lie inside the walls."""
        points = points.copy()
        totals = self.conserved_with_noise if noisy else self.conserved
        for weights, limit in zip(*(self.walls_with_noise if noisy else self.walls), strict=True):
            used = weights @ points / limit
            points[weights > 0] *= np.where(used > 0.98, 0.98 - 0.2 * (1 - 0.98 / np.maximum(used, 0.98)), used) / (
                used + 1e-300
            )
        for _ in range(60 if len(totals) else 0):  # Newton's method for the nearest point in relative entropy
            units = np.abs(points)
            units[self.signed] = 1
            missing = totals @ (self.initial[:, None] - points)
            if np.abs(missing).max() <= 1e-14 * self.scale:
                break
            normal = np.einsum("ik,kn,jk->nij", totals, units, totals)
            step = totals.T @ (np.linalg.pinv(normal) @ missing.T[..., None])[..., 0].T
            points += units * step / np.maximum(1, -step[self.unsigned].min(axis=0, initial=0) / 0.9)
        return points


@cache
def _remainders(model: SymbolicModel) -> Field:
    """The sums in the model, such as N - I - V, that may stand for a compartment with no equation of its own."""
    system = model.system
    parts = [*model.ode.expressions, *(g for row in system.diffusion for g in row.values()), *model.named.values()]
    sums: set[Expr] = set().union(*(part.atoms(sympy.Add) for part in parts)) - set(model.ode.expressions)
    affine = [s for s in sums if s.free_symbols & set(system.x) and not s.has(TIME) and is_affine(s, system.x)]
    return Field(sorted(affine, key=str), system.x, system.p)
