"""Whether paths can leave a region: by the drift and noise on its boundary, and by steering a path there.

For a condition h(x) > 0, the drift of ln h stays bounded below near the boundary exactly when the noise is tangent
to it and the drift does not point out (Nagumo's condition, and for square-root noise Feller's).
"""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import sympy

from epirepro.claims.case import Case
from epirepro.errors import SimulationError, UndefinedError
from epirepro.expressions.parser import parse_comparison
from epirepro.expressions.syntax import to_text
from epirepro.model.algebra import TIME, ZERO, Abs, directional_derivative
from epirepro.model.field import Field
from epirepro.model.forcing import Forcing
from epirepro.model.noises import stratonovich_drift
from epirepro.ode.solver import solve_ode

_RAYS, _ROUNDS = 400, 5
#: The boundary is approached to these shares of the way from a point inside.
_NEAR = np.array([1e-4, 1e-6])
#: A path is outside only if it is so by more than this share of the sides, which rounding could not explain.
_OUTSIDE = 1e-7
_STEERED_PATHS, _STEERED_STEPS = 96, 2500


@dataclass(frozen=True)
class Leak:
    """A point on the boundary at which a condition can fail."""

    condition: int
    point: np.ndarray
    by_noise: bool
    #: False if the boundary is only reached, which breaks a strict inequality.
    crosses: bool


class Boundary:
    def __init__(self, case: Case, conditions: Sequence[str]) -> None:
        self._case, self._system, self._region = case, case.system, case.derived.equilibria.region
        self.texts, self.signs, gaps, sizes = [], [], [], []
        for left, sign, right in (pair for text in conditions for pair in parse_comparison(text).pairs()):
            a, b = case.observable(left).expression, case.observable(right).expression
            self.texts.append(f"{to_text(left)} {sign} {to_text(right)}")
            self.signs.append(sign)
            gaps.append(b - a if "<" in sign else a - b)
            sizes.append(sympy.Add(*(Abs(term) for side in (a, b) for term in sympy.Add.make_args(side))))
        self._gaps, self._sizes = (Field(parts, self._system.x, self._system.p) for parts in (gaps, sizes))
        self._equal = np.array([sign == "=" for sign in self.signs])

    def broken(self, t: np.ndarray | float, x: np.ndarray, share: float = _OUTSIDE, floor: float = 0.0) -> np.ndarray:
        """For each condition and point, whether it fails by more than rounding."""
        gaps = self._gaps(t, x, self._case.p)
        gaps[self._equal] = -np.abs(gaps[self._equal])
        return np.asarray(~(gaps >= -share * self._sizes(t, x, self._case.p) - floor))

    @cached_property
    def _times(self) -> np.ndarray:
        """Times at which to look, one for each ray, with every stretch between jumps among them."""
        end = max(self._case.scenario.settings.t_end or 1.0, self._case.rest or 0, self._case.period or 0)
        times = np.random.default_rng(0).uniform(0, end, _RAYS)
        if self._system.depends_on_time:
            edges = np.concatenate([[0], Forcing(self._system, self._case.p).breaks(0, end), [end]])[:40]
            times[::2] = np.resize((edges[1:] + edges[:-1]) / 2, _RAYS // 2)
        return times

    @cached_property
    def _traps(self) -> tuple[np.ndarray, np.ndarray]:
        """Planes w·x <= b that no path from the start passes: the walls, and a population that is full."""
        region, case = self._region, self._case
        weights, limits = map(list, region.walls_with_noise)
        total = (
            np.isin(np.arange(len(region.initial)), sorted(set(region.unsigned) & set(case.derived.equilibria.moving)))
            * 1.0
        )
        with suppress(UndefinedError):
            full = total @ case.derived.equilibria.disease_free.state
            limit = max(total @ region.initial, full)
            if full > 0 and self._is_trap(total, limit):
                weights, limits = [*weights, total], [*limits, limit]
        return np.reshape(weights, (-1, len(total))), np.array(limits)

    def _is_trap(self, weights: np.ndarray, limit: float) -> bool:
        x, p = self._region.on_plane(weights, limit), self._case.p
        times = self._times[: x.shape[1]]
        drift, noise = self._system.field(times, x, p), self._system.noise_matrices(times, x, p)
        is_quiet = (np.abs(weights @ noise) <= 1e-12 * (weights @ np.abs(noise))).all()
        return bool(is_quiet and (weights @ drift <= 1e-12 * (weights @ np.abs(drift))).all())

    def _is_inside(self, t: np.ndarray, x: np.ndarray) -> np.ndarray:
        weights, limits = self._traps
        possible = (x[self._region.unsigned] >= 0).all(axis=0) & (weights @ x <= limits[:, None] * (1 + 1e-14)).all(
            axis=0
        )
        return np.asarray(possible & (self._gaps(t, x, self._case.p)[~self._flat] >= 0).all(axis=0))

    @cached_property
    def _flat(self) -> np.ndarray:
        """The conditions that are equations, or whose sides are equal wherever the totals allow."""
        x = self._region.sample(np.random.default_rng(0), 20, noisy=True)
        gaps, sizes = (field(self._times[:20], x, self._case.p) for field in (self._gaps, self._sizes))
        return np.asarray(self._equal | (np.abs(gaps) <= 1e-11 * sizes).all(axis=1))

    def _seeds(self, random: np.random.Generator) -> np.ndarray:
        """Points strictly inside: at random, and ever closer around the start."""
        region = self._region
        x = region.sample(random, 10 * _RAYS, noisy=True)
        x = region.initial[:, None] + (x - region.initial[:, None]) * 10 ** -np.maximum(
            random.uniform(-3, 7, x.shape[1]), 0
        )
        x[:, ::3] = region.project_onto_constraints(
            x[:, ::3]
            * np.where(
                np.isin(np.arange(len(x)), region.unsigned)[:, None], 10 ** random.uniform(-1, 0.3, x[:, ::3].shape), 1
            ),
            noisy=True,
        )
        inside = x[:, self._is_inside(np.resize(self._times, x.shape[1]), x)]
        if not inside.size:
            raise UndefinedError("no state inside the region was found")
        return inside[:, random.integers(inside.shape[1], size=_RAYS)]

    def leak(self) -> tuple[Leak | None, int]:
        """A point of the boundary where a path can get out, and the number of points that were examined."""
        random, totals, t = np.random.default_rng(0), self._region.conserved_with_noise, self._times
        inner, count = self._seeds(random), 0
        with np.errstate(all="ignore"):
            for _ in range(_ROUNDS):
                units = np.where(np.isin(np.arange(len(inner)), self._region.signed)[:, None], 1 + np.abs(inner), inner)
                units = np.where(random.uniform(size=_RAYS) < 0.5, units, units.max(axis=0))
                moves = random.standard_normal(inner.shape) * units * (random.uniform(size=inner.shape) < 0.6)
                moves -= totals.T @ (totals @ moves)
                low, high = np.zeros(_RAYS), np.full(_RAYS, 1e3)
                is_open = self._is_inside(t, inner + high * moves) | ~self._is_inside(t, inner)
                for _ in range(64):
                    middle = (low + high) / 2
                    inside = self._is_inside(t, inner + middle * moves)
                    low, high = np.where(inside, middle, low), np.where(inside, high, middle)
                edge = inner + low * moves
                usable = ~is_open & ((np.abs(low * moves) / units).max(axis=0) > 1e-4)
                found, examined = self._examine(t[usable], inner[:, usable], edge[:, usable])
                if found := found or self._drifts_off(t, inner):
                    return found, count
                count += examined
                onward = np.where(is_open, random.uniform(0, 0.01, _RAYS), 1 - 10 ** random.uniform(-2, 0, _RAYS))
                inner = np.where(self._is_inside(t, inner + onward * low * moves), inner + onward * low * moves, inner)
        return None, count

    @cached_property
    def _curvature(self) -> Field:
        """The part of the generator that the gradient does not give: d/dt, and half the second derivative along the
        noise.
        """
        system, parts = self._system, []
        for gap in self._gaps.expressions:
            terms = [directional_derivative(gap, {TIME: ZERO + 1})]
            for noise in range(len(system.noises)):
                frozen = {x: sympy.Dummy() for x, row in zip(system.x, system.diffusion, strict=True) if noise in row}
                back = {
                    frozen[x]: row[noise] for x, row in zip(system.x, system.diffusion, strict=True) if noise in row
                }
                terms.append(directional_derivative(directional_derivative(gap, frozen), frozen).xreplace(back) / 2)
            parts.append(sympy.Add(*terms))
        return Field(parts, system.x, system.p)

    def _motion(self, t: np.ndarray, x: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """The drift and variance of each h (condition, point), with what is mere rounding set to zero, and the gross
        drift.
        """
        p = self._case.p
        slopes, drift, noise = (
            self._gaps.jacobians(t, x, p),
            self._system.field(t, x, p),
            self._system.noise_matrices(t, x, p),
        )
        flows = np.einsum(
            "nij,jn->in", np.abs(np.nan_to_num(self._system.field.jacobians(t, x, p), posinf=0, neginf=0)), np.abs(x)
        )
        gross = np.einsum("nck,kn->cn", np.abs(slopes), np.abs(drift) + flows)
        push, shake = np.einsum("nck,kn->cn", slopes, drift) + self._curvature(t, x, p), slopes @ noise
        shake *= np.abs(shake) > 1e-12 * (np.abs(slopes) @ np.abs(noise))
        return push * (np.abs(push) > 1e-12 * gross), (shake**2).sum(axis=2).T, gross

    def _examine(self, t: np.ndarray, inner: np.ndarray, edge: np.ndarray) -> tuple[Leak | None, int]:
        points = [edge + share * (inner - edge) for share in _NEAR]
        far, near = (self._gaps(t, x, self._case.p) for x in points)
        (push1, variance1, _), (push2, variance2, gross) = (self._motion(t, x) for x in points)
        active = (
            (near > 0)
            & (near < 0.02 * far)
            & (near > 1e-13 * self._sizes(t, points[1], self._case.p))
            & ~self._flat[:, None]
        )
        # h times the drift of ln h. It vanishes with h, in proportion, where the boundary cannot be reached.
        first, second = push1 - variance1 / far / 2, push2 - variance2 / near / 2
        reaches = active & (second < -1e-10 * gross) & (first < 0) & (second < 0.05 * first)
        shaken = reaches & (variance2 > 0.5 * variance1) & (variance2 > 0)
        crosses = shaken | (reaches & (push2 < 0) & (push2 < 0.5 * push1))
        is_strict = np.array(["=" not in sign for sign in self.signs])[:, None]
        for condition, point in [*np.argwhere(crosses), *np.argwhere(reaches & is_strict)][:1]:
            by_noise = shaken[condition, point] or (not crosses[condition, point] and variance2[condition, point] > 0)
            return Leak(int(condition), edge[:, point], bool(by_noise), bool(crosses[condition, point])), 0
        return None, int(active.any(axis=0).sum())

    def _drifts_off(self, t: np.ndarray, x: np.ndarray) -> Leak | None:
        """A point at which the sides of an equation are equal, and move apart."""
        for condition in np.flatnonzero(self._flat).tolist():
            on = x.copy()
            for _ in range(20):
                slope = self._gaps.jacobians(t, on, self._case.p)[:, condition].T * np.abs(on)
                on -= np.nan_to_num(
                    np.abs(on) * slope * self._gaps(t, on, self._case.p)[condition] / (slope**2).sum(axis=0)
                )
            usable = ~self.broken(t, on, 1e-13)[condition] & (on[self._region.unsigned] > 0).all(axis=0)
            push, variance, gross = (part[condition] for part in self._motion(t, on))
            for point in np.flatnonzero(usable & ((np.abs(push) > 1e-9 * gross) | (variance > 1e-18 * gross)))[:1]:
                return Leak(condition, on[:, point], bool(variance[point] > 0), True)
        return None

    def exit_of_the_ode(self, t_end: float) -> tuple[int, float] | None:
        """The first condition that the ODE's solution from the start breaks, and when."""
        case, start = self._case, self._region.initial
        rates = np.abs(np.linalg.eigvals(np.nan_to_num(case.model.ode.jacobian(0, start, case.p), posinf=0, neginf=0)))
        slowest = rates[rates > 1e-7 * rates.max()].min(initial=np.inf)
        for end in (max(t_end, 2 * (case.rest or 0), min(30 / slowest, 3e4 / (rates.max() or 1))), t_end):
            times = np.union1d(
                np.linspace(0, t_end, 4001), np.union1d(np.linspace(0, end, 4001), np.geomspace(1e-7 * end, end, 2000))
            )
            with suppress(SimulationError):
                path = solve_ode(case.model, case.p, start, times, 1e-10).T
                broken = self.broken(times, path, floor=1e-10 * np.abs(path).max())
                return next(((int(k), float(times[row])) for row, k in np.argwhere(broken.T)[:1]), None)
        raise UndefinedError("the ODE cannot be followed to t_end")

    def can_be_steered_out(self, leak: Leak) -> bool:
        """Whether some course of the noise takes the start out. Paths may follow it (Stroock and Varadhan)."""
        system, p, random, unsigned = self._system, self._case.p, np.random.default_rng(0), self._region.unsigned
        drift = Field(stratonovich_drift(system, range(len(system.noises))), system.x, system.p)
        x, t = np.tile(self._region.initial[:, None], _STEERED_PATHS), np.zeros(_STEERED_PATHS)
        controls, start_gap = (
            np.zeros((_STEERED_PATHS, len(system.noises))),
            self._gaps(0.0, self._region.initial, p)[leak.condition],
        )

        def velocity(y: np.ndarray) -> np.ndarray:
            y = y.copy()
            y[unsigned] = np.maximum(y[unsigned], 0)
            return np.nan_to_num(drift(t, y, p) + np.einsum("nkj,nj->kn", system.noise_matrices(t, y, p), controls))

        with np.errstate(all="ignore"):
            for step in range(_STEERED_STEPS):
                units = np.abs(x) + 1e-4 * self._region.scale
                units[self._region.signed] = 1 + np.abs(x[self._region.signed])
                rates = (
                    np.abs(
                        np.nan_to_num(np.diagonal(drift.jacobians(t, x, p), axis1=1, axis2=2), posinf=0, neginf=0)
                    ).max(axis=1)
                    + 1e-12
                )
                if step % 25 == 0:  # straight outwards, at random, or not at all
                    noise = np.nan_to_num(system.noise_matrices(t, x, p))
                    outwards = -np.sign(
                        np.einsum("nk,nkj->nj", self._gaps.jacobians(t, x, p)[:, leak.condition], noise)
                    )
                    strength = rates[:, None] / ((np.abs(noise) / units.T[:, :, None]).max(axis=1) + 1e-30)
                    choice = random.choice(3, (_STEERED_PATHS, 1), p=[0.5, 0.3, 0.2])
                    signs = np.choose(
                        choice, [np.nan_to_num(outwards), random.choice([-1, 1], outwards.shape), 0 * outwards]
                    )
                    controls = signs * np.minimum(strength, 1e15) * 10 ** random.uniform(0, 3, (_STEERED_PATHS, 1))
                a = velocity(x)
                stretch = np.abs(velocity(x * (1 + 1e-6)) - a) / (1e-6 * units)
                h = 0.1 / np.maximum(np.maximum(np.abs(a) / units, stretch).max(axis=0), rates)
                b = velocity(x + h / 2 * a)
                c = velocity(x + h / 2 * b)
                x, t = x + h / 6 * (a + 2 * b + 2 * c + velocity(x + h * c)), t + h
                if self.broken(
                    t, x, 1e-4, 1e-6 * self._region.scale * abs(start_gap) / (abs(start_gap) + self._region.scale)
                )[:, np.isfinite(x).all(axis=0)].any():
                    return True
                x[unsigned] = np.maximum(x[unsigned], 0)
                if not leak.crosses and (self._gaps(t, x, p)[leak.condition] < 1e-4 * start_gap).any():
                    return True  # from this close, Feller's test has shown that the boundary is reached
        return False
