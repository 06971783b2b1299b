"""The states that a scenario can be in: non-negative, with its conserved totals, and inside any walls.

A wall is a plane that no path crosses, such as I + V = N where N - I - V counts the susceptible.
"""

from functools import cache, cached_property

import numpy as np
import sympy

from epirepro.model.algebra import TIME, Expr, is_affine
from epirepro.model.build import SymbolicModel
from epirepro.model.coefficients import Coefficients
from epirepro.model.field import Field
from epirepro.model.forcing import Forcing
from epirepro.numerics.probes import defined_part
from epirepro.numerics.tolerances import LAST_DIGITS, NEGLIGIBLE, ROUNDING, SOLVED, TINY

#: With more states than this, walls and totals that hold on one plane only are not sought.
_MOST_STATES = 24
#: The sizes at which the growth of the infected is examined, and the rise above the rare ones' growth that counts.
_SIZES, _HUMP = np.geomspace(1e-15, 1e15, 301), 1e-3
#: The noise keeps a total if it moves it by less than this share; the root of a rounding error is 1e-8.
_KEPT_BY_NOISE = 1e-7
#: A sampled point uses at most this share of the room within a wall.
_FULL = 0.98
#: One step of a projection takes at most this share of a positive state, which so stays positive.
_LARGEST_CUT = 0.9
#: A wall is examined at this many points on its plane.
_PLANE_POINTS = 200
#: Points beyond `_FULL` are brought back into a band of this width inside it.
_BAND = 0.2
#: Newton's method takes at most this many steps to give a point its totals.
_PROJECTION_STEPS = 60


class Region:
    """The states that are possible from one start. Unsigned states cannot be negative, and signed ones can."""

    def __init__(
        self, model: SymbolicModel, p: np.ndarray, initial: np.ndarray, time: float, span: float | None
    ) -> None:
        """The rates are those of `time`, or with a `span`, a total or a wall must hold at all times up to that."""
        self._model, self._p, self.initial, self._time, self._span = model, p, initial, time, span
        self.signed = sorted(model.system.signed)
        self.unsigned = [k for k in range(len(initial)) if k not in model.system.signed]
        self.scale = float(initial[self.unsigned].max(initial=0)) or 1.0

    @cached_property
    def capacity(self) -> float:
        """Where the model follows the infected alone, the size that its equations give them; 0 if they give none.

        The start says nothing of that size, since it may hold as few as one likes. The size is that of a wall, or else
        the largest at which the infected still grow, or at which their growth per head has a hump.
        """
        infected = list(self._model.infected)
        uninfected_acting = set(self.unsigned) & self._model.system.ancestors(infected) - set(infected)
        if not infected or uninfected_acting:
            return 0.0
        _, limits = self.walls
        if len(limits):
            return float(limits.max())
        x = np.tile(self.initial[:, None], len(_SIZES))
        x[infected] = _SIZES / len(infected)
        growth = self._model.ode(self._time, x, self._p)[infected].sum(axis=0) / _SIZES
        if not np.isfinite(growth).all() or growth[-1] > 0:
            return 0.0
        best = int(growth.argmax())
        has_hump = growth[best] - max(growth[0], growth[-1]) > _HUMP * abs(growth[0])
        return float(max(_SIZES[growth > 0].max(initial=0), _SIZES[best] if has_hump else 0))

    @cached_property
    def conserved(self) -> np.ndarray:
        """Orthonormal rows c such that c·x never changes in the ODE."""
        found = self._null(self._rates(self._probes))
        total = np.zeros(len(self.initial))
        total[self.unsigned] = 1
        # The plain total may be kept at its starting value alone, which probes of every size do not show.
        is_among_found = np.abs(total - found.T @ (found @ total)).max() <= NEGLIGIBLE
        if not is_among_found and self._keeps_its_plane():
            found = np.linalg.qr(np.vstack([found, total]).T)[0].T
        return found

    @cached_property
    def conserved_with_noise(self) -> np.ndarray:
        """The combinations of the `conserved` totals that the noise, the jumps and every regime keep too."""
        totals, coefficients = self.conserved, self._coefficients
        if not len(totals):
            return totals
        # With more than twice as many points as states, the moves at them have their full rank.
        x = self.sample(np.random.default_rng(0), 2 * len(self.initial) + 4, noisy=False)
        shocks = [np.hstack(list(coefficients.shocks(t, x, regime))) for t, regime in self._times_and_regimes]
        drifts = [coefficients.flow(t, x, regime) for t, regime in self._times_and_regimes]
        moves = defined_part(np.hstack([*shocks, *drifts]))  # (state, move)
        changes = totals @ (moves / (np.abs(moves).max(axis=0) + TINY))
        vectors, weights, _ = np.linalg.svd(changes, full_matrices=False)
        return np.asarray(vectors[:, weights < _KEPT_BY_NOISE].T @ totals)

    @cached_property
    def _probes(self) -> np.ndarray:
        """Points at the population's own scale and at 1, since a term can hide in the rounding at either."""
        size = len(self.initial)
        # With several times more points than states, the rates at them have their full rank.
        points = np.random.default_rng(0).uniform(0.1, 1, (size, 4 * size + 8))
        points[self.unsigned, ::2] *= self.scale
        points[self.unsigned] /= size
        return points

    @staticmethod
    def _null(rates: np.ndarray) -> np.ndarray:
        """An orthonormal basis (vector, state) of the weights w with w·rates = 0 at every point.

        The rates (state, point) are scaled by point and by state first, so that units do not decide the rank.
        """
        rates = rates[:, np.isfinite(rates).all(axis=0)]
        if rates.shape[1] < len(rates):
            return np.zeros((0, len(rates)))
        rates = rates / (np.abs(rates).max(axis=0) + TINY)
        norms = np.abs(rates).max(axis=1)
        norms[norms == 0] = 1
        vectors, weights, _ = np.linalg.svd(rates / norms[:, None], full_matrices=False)
        is_zero = weights <= 10 * LAST_DIGITS * max(weights[0], 1)
        orthonormal, _ = np.linalg.qr(vectors[:, is_zero] / norms[:, None])
        return np.asarray(orthonormal.T)

    def _keeps_its_plane(self) -> bool:
        """Whether the total of the unsigned states stays at its starting value, although other totals may change.

        Shares that add up to 1 do so.
        """
        total, ode = self.initial[self.unsigned].sum(), self._model.ode
        if not total or not 1 < len(self.unsigned) <= _MOST_STATES:
            return False
        points = self._probes.copy()
        points[self.unsigned] *= total / points[self.unsigned].sum(axis=0)
        rates = self._rates(points)[self.unsigned]
        if not (np.abs(rates.sum(axis=0)) <= ROUNDING * np.abs(rates).sum(axis=0)).all():
            return False
        # If the plane draws other totals to it evenly, as under births at a fixed rate, it is an ordinary attractor.
        slopes = ode.jacobians(self._time, points, self._p)[:, self.unsigned].sum(axis=1)[:, self.unsigned]
        return bool(slopes.max() >= 0 or np.ptp(slopes) > NEGLIGIBLE * np.abs(slopes).max())

    @cached_property
    def walls(self) -> tuple[np.ndarray, np.ndarray]:
        """Weights w (wall, state) and limits b with w·x <= b for ever in the ODE, as when N - I counts people."""
        size, found = len(self.initial), []
        if size <= _MOST_STATES:
            # The candidates are the planes on which a sum such as N - I is zero, and that on which shares add up to 1.
            rests, origin = _remainders(self._model), np.zeros(size)
            found = list(zip(-rests.jacobian(0, origin, self._p), rests(0, origin, self._p), strict=True))
            if len(self.unsigned) > 1:
                found.append((np.isin(np.arange(size), self.unsigned).astype(float), 1.0))
        # With a largest weight of 1, a limit is a size of population, whatever units the file has.
        kept = [(w / w.max(), limit / w.max()) for w, limit in found if self._is_wall(w, limit)]
        return np.reshape([w for w, _ in kept], (-1, size)), np.array([limit for _, limit in kept])

    def _is_wall(self, weights: np.ndarray, limit: float) -> bool:
        """Whether the total weights·x starts at or below `limit`, and the drift on that plane points in and not out."""
        counted = weights > 0
        if not (limit > 0 and counted.any() and (weights >= 0).all() and not weights[self.signed].any()):
            return False
        if weights @ self.initial > limit * (1 + ROUNDING):
            return False
        outward = weights @ self._rates(self.on_plane(weights, limit))
        size = np.abs(outward).max()
        # A plane across which the drift is mere rounding is a conserved total, and no wall.
        return bool(outward.max() <= SOLVED * size and size > ROUNDING * limit * np.abs(self._pace))

    def on_plane(self, weights: np.ndarray, limit: float) -> np.ndarray:
        """Points (state, point) with w·x = limit, some of them near its corners."""
        # The high power, on every other point, makes most states small.
        points = np.random.default_rng(1).uniform(0.01, 1, (len(weights), _PLANE_POINTS))
        points **= np.tile([1, 8], _PLANE_POINTS // 2)
        points[self.unsigned] *= self.scale
        points[weights > 0] *= limit / (weights @ points)
        return np.asarray(points)

    @cached_property
    def _pace(self) -> float:
        """The fastest rate at which a state's own size changes its drift, at the start."""
        return float(np.abs(defined_part(np.diag(self._model.ode.jacobian(self._time, self.initial, self._p)))).max())

    @cached_property
    def walls_with_noise(self) -> tuple[np.ndarray, np.ndarray]:
        """The walls that the noise does not cross either, in any regime."""
        kept = []
        for weights, limit in zip(*self.walls, strict=True):
            on, within = (self._largest_noise(weights, self.on_plane(weights, b)) for b in (limit, limit / 2))
            kept.append(on <= NEGLIGIBLE * within)  # the root of a rounding error is 1e-8, or not a number
        return self.walls[0][np.array(kept, bool)], self.walls[1][np.array(kept, bool)]

    def _largest_noise(self, weights: np.ndarray, x: np.ndarray) -> float:
        """The largest noise on the total weights·x at these points, at any time and in any regime."""
        noises = [weights @ self._coefficients.noise(t, x, regime) for t, regime in self._times_and_regimes]
        return float(np.abs(defined_part(noises)).max(initial=0))

    @cached_property
    def _coefficients(self) -> Coefficients:
        return Coefficients(self._model.system, self._p)

    @cached_property
    def _times_and_regimes(self) -> list[tuple[float, int]]:
        """Each time and regime at which the equations are looked at."""
        return [(t, regime) for t in self.times for regime in self._coefficients.visited]

    @cached_property
    def times(self) -> list[float]:
        """The times at which to look for what holds always. Rates that are zero at one may not be at another."""
        if self._span is None or not self._model.system.depends_on_time:
            return [self._time]
        return Forcing(self._model.system, self._p).telling_times(self._span).tolist()

    def _rates(self, x: np.ndarray) -> np.ndarray:
        """The ODE's rates at these points, at each of the times in turn."""
        return np.hstack([self._model.ode(t, x, self._p) for t in self.times])

    def contains(self, x: np.ndarray) -> bool:
        weights, limits = self.walls
        return bool((weights @ defined_part(x) <= limits * (1 + SOLVED)).all())

    def sample(
        self, random: np.random.Generator, count: int, noisy: bool, around: np.ndarray | None = None
    ) -> np.ndarray:
        """Points (state, point) strictly inside: the population of `around`, shared out in many different ways."""
        centre = self.initial if around is None else around
        points = np.tile(centre[:, None], count)
        # The cube makes some states rare, and the population's size varies too.
        shares = random.uniform(0.02, 1, (len(self.unsigned), count)) ** random.choice([1, 3], count)
        population = max(centre[self.unsigned].sum(), self.capacity) or 1.0
        points[self.unsigned] = shares / shares.sum(axis=0) * population * random.uniform(0.3, 1.5, count)
        points[self.signed] += self._signed_units[:, None] * random.normal(0, 0.5, (len(self.signed), count))
        return self.project_onto_constraints(points, noisy)

    @cached_property
    def _signed_units(self) -> np.ndarray:
        """A typical move of each signed state, at most 1, which suits a logarithm.

        A rate that fluctuates has a smaller size: its start, the way to where its drift vanishes, and three standard
        deviations.
        """
        system, start = self._model.system.mean_field, self.initial
        pulls = np.abs(np.diag(system.field.jacobian(self._time, start, self._p)))
        variances = (system.noise_matrix(self._time, start, self._p) ** 2).sum(axis=1)
        with np.errstate(all="ignore"):
            way = np.abs(system.field(self._time, start, self._p)) / pulls + 3 * np.sqrt(variances / (2 * pulls))
        units = (np.abs(start) + way)[self.signed]
        return np.asarray(np.where((units > 0) & (units < 1), units, 1.0))

    def project_onto_constraints(self, points: np.ndarray, noisy: bool) -> np.ndarray:
        """The points, with each positive state scaled so that they have the conserved totals and lie inside the walls.

        With `noisy`, only the totals and walls that the noise keeps too are imposed, and otherwise all those of the
        ODE.
        """
        points = points.copy()
        for weights, limit in zip(*(self.walls_with_noise if noisy else self.walls), strict=True):
            used = weights @ points / limit
            # A point beyond _FULL is brought back inside, the further the further out it was.
            wanted = np.where(used > _FULL, _FULL - _BAND * (1 - _FULL / np.maximum(used, _FULL)), used)
            points[weights > 0] *= wanted / (used + TINY)
        totals = self.conserved_with_noise if noisy else self.conserved
        return self._with_totals(points, totals) if len(totals) else points

    def _with_totals(self, points: np.ndarray, totals: np.ndarray) -> np.ndarray:
        """Move the points to the nearest ones, in relative entropy, with the start's totals, by Newton's method."""
        for _ in range(_PROJECTION_STEPS):
            missing = totals @ (self.initial[:, None] - points)
            if np.abs(missing).max() <= LAST_DIGITS * self.scale:
                break
            # A step is a share of each positive state, and a plain distance for a signed one.
            units = np.abs(points)
            units[self.signed] = 1
            normal_matrices = np.einsum("ik,kn,jk->nij", totals, units, totals)
            multipliers = (np.linalg.pinv(normal_matrices) @ missing.T[..., None])[..., 0].T
            step = totals.T @ multipliers
            damping = np.maximum(1, -step[self.unsigned].min(axis=0, initial=0) / _LARGEST_CUT)
            points += units * step / damping
        return points


@cache
def _remainders(model: SymbolicModel) -> Field:
    """The sums in the model, such as N - I - V, that may stand for a compartment with no equation of its own."""
    system = model.system.mean_field
    parts = [*model.ode.expressions, *(g for row in system.diffusion for g in row.values()), *model.named.values()]
    sums: set[Expr] = set().union(*(part.atoms(sympy.Add) for part in parts)) - set(model.ode.expressions)
    affine = [s for s in sums if s.free_symbols & set(system.x) and not s.has(TIME) and is_affine(s, system.x)]
    return Field(sorted(affine, key=str), system.x, system.p)
