"""Whether paths can leave a region: by the drift and noise on its boundary, and by steering a path there.

For a condition h(x) > 0, the drift of ln h stays bounded below near the boundary exactly when the noise is tangent
to it and the drift does not point out (Nagumo's condition, and for square-root noise Feller's).
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import compress
from typing import Literal, NamedTuple

import numpy as np
import sympy

from epirepro.claims.case import Case
from epirepro.errors import SimulationError, UndefinedError
from epirepro.expressions.parser import parse_comparison
from epirepro.expressions.syntax import to_text
from epirepro.model.algebra import TIME, ZERO, Abs, directional_derivative
from epirepro.model.field import Field
from epirepro.model.forcing import Forcing
from epirepro.numerics.probes import defined_part, finite_part
from epirepro.numerics.spectrum import Spectrum
from epirepro.numerics.tolerances import FINE_ODE, IDENTICAL, LAST_DIGITS, NEGLIGIBLE, ROUNDING, SOLVED
from epirepro.ode.solver import solve_ode
from epirepro.reasons import Reason

_RAYS, _ROUNDS = 400, 5
#: The boundary is approached to these shares of the way from a point inside. Only the limit counts, since a rate
#: that saturates can look like a leak from further away, and a slight leak can hide behind the drift further in.
#: The last two are within reach only where a state itself is zero.
_APPROACH = np.array([1e-4, 1e-6, 1e-8, 1e-10, 1e-12, 1e-50, 1e-100])
#: A drift that vanishes more slowly than h itself reaches the boundary. Between two close approaches a saturating rate
#: can look like a power down to the first of these. Between two that are `_DEEP` apart, only a logarithm is left.
_SLOWEST_POWER, _SLOWEST_DEEP_POWER, _DEEP = 0.65, 0.98, 1e-30
#: A path is outside only if it is so by more than this share of the sides, which rounding could not explain.
_OUTSIDE = 1e-7
#: The log-odds of the marks at which a jump is tried: from the median to one in 160,000 at either end.
MARKS = np.array([-12.0, -6, -2, 0, 2, 6, 12])
#: A jump is tried from these shares of the way from the boundary to a point inside.
_JUMP_SHARES = (1, 0.5, 0.1, 1e-2, 1e-4)
#: A gap is resolved above the first share of its sides. A state is zero below the second share of its ray.
_RESOLVED, _AT_ZERO = 1e-13, 1e-15
#: A ray that meets the boundary within this share of its units starts too close to show an approach.
_SHORTEST_RAY = 1e-4
#: The chances that a state of a seed lies decades away, that a ray uses each state's own size, and that it moves one.
_FAR_SHARE, _OWN_UNITS, _MOVING_SHARE = 0.4, 0.5, 0.6
#: One seed in so many stays where it was drawn.
_UNMOVED = 6
#: A ray is followed up to this many of its units, and bisected this many times, which is to the last digit.
_LONGEST_RAY, _BISECTIONS = 1e3, 64
#: Newton's method takes this many steps to move a point onto an equation.
_NEWTON_STEPS = 20


@dataclass(frozen=True)
class Leak:
    """A point on the boundary at which a condition can fail."""

    condition: int
    point: np.ndarray
    cause: Literal["drift", "noise", "jump"]
    #: False if the boundary is only reached, which breaks a strict inequality.
    crosses: bool


class _Approach(NamedTuple):
    """A condition's gap h near the boundary, and how it moves there. Each is an array (condition, point)."""

    gap: np.ndarray
    drift: np.ndarray
    variance: np.ndarray
    #: The size of the terms that make up the drift.
    flows: np.ndarray

    @property
    def pull(self) -> np.ndarray:
        """h times the drift of ln h. It vanishes with h, in proportion, where the boundary cannot be reached."""
        return np.asarray(self.drift - self.variance / self.gap / 2)


class Boundary:
    """The boundary of the region in which some comparisons hold, and how a case's paths move there."""

    def __init__(self, case: Case, conditions: Sequence[str], from_any_start: bool = False) -> None:
        """Turn each comparison into a gap h, positive where it holds, with the size of its terms for the rounding.

        With `from_any_start`, the scenario's own population does not limit the states that are examined.
        """
        self._case, self._system, self._region = case, case.system, case.derived.equilibria.region
        self._coefficients, self._from_any_start = case.derived.equilibria.coefficients, from_any_start
        self.texts, self.signs, gaps, sizes = [], [], [], []
        for left, sign, right in (pair for text in conditions for pair in parse_comparison(text).pairs()):
            a, b = case.observable(left).expression, case.observable(right).expression
            self.texts.append(f"{to_text(left)} {sign} {to_text(right)}")
            self.signs.append(sign)
            gaps.append(b - a if "<" in sign else a - b)
            sizes.append(sympy.Add(*(Abs(term) for side in (a, b) for term in sympy.Add.make_args(side))))
        self.gaps, self._sizes = (Field(parts, self._system.x, self._system.p) for parts in (gaps, sizes))
        self._equal = np.array([sign == "=" for sign in self.signs])

    def broken(self, t: np.ndarray | float, x: np.ndarray, share: float = _OUTSIDE, floor: float = 0.0) -> np.ndarray:
        """Whether each condition fails at each point by more than rounding."""
        gaps = self.gaps(t, x, self._case.p)
        gaps[self._equal] = -np.abs(gaps[self._equal])
        return np.asarray(~(gaps >= -share * self._sizes(t, x, self._case.p) - floor))

    @property
    def holds_the_start(self) -> bool:
        return not self.broken(0.0, self._case.scenario.initial).any()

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
        total = 1.0 * np.isin(np.arange(len(region.initial)), case.derived.equilibria.people)
        kept = [self._is_trap(own, limit) for own, limit in zip(weights, limits, strict=True)]
        weights, limits = list(compress(weights, kept)), list(compress(limits, kept))
        # The population may be held below the larger of its start and its disease-free size.
        for point in [] if self._from_any_start else case.derived.equilibria.with_support(())[:1]:
            limit = max(total @ region.initial, total @ point.state)
            if total @ point.state > 0 and self._is_trap(total, limit):
                weights, limits = [*weights, total], [*limits, limit]
        planes, totals = np.reshape(weights, (-1, len(total))), region.conserved_with_noise
        # Every point lies on the plane of a conserved total, and rounding would put half of them beyond it.
        is_apart = np.abs(planes - planes @ totals.T @ totals).max(axis=1) > NEGLIGIBLE
        return planes[is_apart], np.array(limits)[is_apart]

    def _is_trap(self, weights: np.ndarray, limit: float) -> bool:
        """Whether no drift, noise or jump takes the total weights·x up through `limit`, in any regime."""
        x = self._region.on_plane(weights, limit)
        times = self._times[: x.shape[1]]
        for regime in self._coefficients.visited:
            drift, noise = self._coefficients.flow(times, x, regime), self._coefficients.noise(times, x, regime)
            # The noise further in is the measure of what counts as none on the plane.
            within = defined_part(self._coefficients.noise(times, x / 2, regime))
            is_shaken = np.abs(weights @ defined_part(noise)) > NEGLIGIBLE * (weights @ np.abs(within)).max(initial=0)
            jumps = weights @ self._coefficients.jump_sizes(times, x, regime, MARKS)
            points_out = weights @ drift > ROUNDING * (weights @ np.abs(drift))
            if is_shaken.any() or points_out.any() or (jumps > ROUNDING * limit).any():
                return False
        return True

    def _is_inside(self, t: np.ndarray, x: np.ndarray) -> np.ndarray:
        """Whether each point is one that paths can be at, and meets every condition that has an inside."""
        weights, limits = self._traps
        has_signs = (x[self._region.unsigned] >= 0).all(axis=0)
        is_trapped = (weights @ x <= limits[:, None] * (1 + LAST_DIGITS)).all(axis=0)
        return np.asarray(has_signs & is_trapped & (self.gaps(t, x, self._case.p)[~self._flat] >= 0).all(axis=0))

    @cached_property
    def _flat(self) -> np.ndarray:
        """The conditions that are equations, or whose sides are equal wherever the totals allow."""
        x = self._region.sample(np.random.default_rng(0), 20, noisy=True)
        gaps, sizes = (field(self._times[:20], x, self._case.p) for field in (self.gaps, self._sizes))
        return np.asarray(self._equal | (np.abs(gaps) <= 10 * ROUNDING * sizes).all(axis=1))

    def _seeds(self, random: np.random.Generator) -> np.ndarray:
        """A point inside the region for each ray, chosen among ten times as many random ones."""
        region, start = self._region, self._region.initial[:, None]
        x = region.sample(random, 10 * _RAYS, noisy=True)
        # About a third stay where they are, and the others close in on the start by up to seven decades.
        closeness = np.maximum(random.uniform(-3, 7, x.shape[1]), 0)
        x = start + (x - start) * 10**-closeness

        # The states are then scaled, since the region or a leak in it may lie far from the start: most by a little,
        decades = random.uniform(-1, 0.3, x.shape)
        # in a third of the points some by up to 14 decades down or 3 up,
        some = x[:, 1::3].shape
        decades[:, 1::3] = random.uniform(-14, 3, some) * (random.uniform(size=some) < _FAR_SHARE)
        # and in a sixth all together by up to 9 decades down, and each by 3 about that.
        decades[:, 2::6] = random.uniform(-9, 0, x[:1, 2::6].shape) + random.uniform(-3, 3, x[:, 2::6].shape)
        decades[region.signed] = 0
        is_moved = np.arange(x.shape[1]) % _UNMOVED != _UNMOVED - 1
        x[:, is_moved] = region.project_onto_constraints((x * 10**decades)[:, is_moved], noisy=True)

        inside = x[:, self._is_inside(np.resize(self._times, x.shape[1]), x)]
        if not inside.size:
            raise UndefinedError("no state inside the region was found")
        return inside[:, random.integers(inside.shape[1], size=_RAYS)]

    def leak(self) -> tuple[Leak | None, int]:
        """A point of the boundary where a path can get out, and the number of points that were examined.

        Random rays are cast from points inside, and the motion is examined where they meet the boundary. Each round
        starts near the last one's finds, and so works its way into the corners.
        """
        random, t = np.random.default_rng(0), self._times
        inner, count = self._seeds(random), 0
        with np.errstate(all="ignore"):
            for _ in range(_ROUNDS):
                moves, units = self._directions(random, inner)
                lengths, is_open = self._lengths(inner, moves)
                edge = inner + lengths * moves
                edge[np.abs(edge) < _AT_ZERO * (np.abs(inner) + np.abs(moves))] = 0
                usable = ~is_open & ((np.abs(lengths * moves) / units).max(axis=0) > _SHORTEST_RAY)
                for regime in self._coefficients.visited:
                    found, examined = self._examine(t[usable], inner[:, usable], edge[:, usable], regime)
                    found = found or self._drifts_off(t, inner, regime)
                    found = found or self._jumps_out(t[usable], inner[:, usable], edge[:, usable], regime)
                    if found:
                        return found, count
                count += examined
                # The next round starts near the boundary that was found, or a little way along a ray that met none.
                shares = np.where(is_open, random.uniform(0, 0.01, _RAYS), 1 - 10 ** random.uniform(-2, 0, _RAYS))
                onward = inner + shares * lengths * moves
                inner = np.where(self._is_inside(t, onward), onward, inner)
        return None, count

    def _directions(self, random: np.random.Generator, inner: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """A random direction from each point that keeps the conserved totals, and the units of its states."""
        is_signed = np.isin(np.arange(len(inner)), self._region.signed)[:, None]
        units = np.where(is_signed, 1 + np.abs(inner), inner)
        units = np.where(random.uniform(size=_RAYS) < _OWN_UNITS, units, units.max(axis=0))
        moves = random.standard_normal(inner.shape) * units * (random.uniform(size=inner.shape) < _MOVING_SHARE)
        totals = self._region.conserved_with_noise
        return moves - totals.T @ (totals @ moves), units

    def _lengths(self, inner: np.ndarray, moves: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """How many of its `moves` each point can go and stay inside, by bisection, and which rays meet no boundary."""
        low, high = np.zeros(_RAYS), np.full(_RAYS, _LONGEST_RAY)
        is_open = self._is_inside(self._times, inner + high * moves) | ~self._is_inside(self._times, inner)
        for _ in range(_BISECTIONS):
            middle = (low + high) / 2
            inside = self._is_inside(self._times, inner + middle * moves)
            low, high = np.where(inside, middle, low), np.where(inside, high, middle)
        return low, is_open

    def _jumps_out(self, t: np.ndarray, inner: np.ndarray, edge: np.ndarray, regime: int) -> Leak | None:
        """A point on the way from `inner` to `edge` from which a jump lands outside."""
        if not self._system.jumps:
            return None
        for share in _JUMP_SHARES:
            x = edge + share * (inner - edge)
            for sizes in self._coefficients.jump_sizes(t, x, regime, MARKS).transpose(2, 1, 0):
                for condition, point in np.argwhere(self.broken(t, x + sizes) & ~self.broken(t, x))[:1]:
                    return Leak(int(condition), x[:, point], "jump", True)
        return None

    @cached_property
    def _curvature(self) -> Field:
        """What Ito's formula adds to each gap's drift: its derivative by t, and half its second along each noise."""
        system, parts = self._system, []
        for gap in self.gaps.expressions:
            terms = [directional_derivative(gap, {TIME: ZERO + 1})]
            for noise in range(len(system.noises)):
                direction = {x: row[noise] for x, row in zip(system.x, system.diffusion, strict=True) if noise in row}
                # The direction is a constant while the derivatives are taken.
                frozen = {x: sympy.Dummy() for x in direction}
                second = directional_derivative(directional_derivative(gap, frozen), frozen)
                terms.append(second.xreplace({frozen[x]: g for x, g in direction.items()}) / 2)
            parts.append(sympy.Add(*terms))
        return system.field_of(parts)

    def _motion(
        self, t: np.ndarray, x: np.ndarray, regime: int, past: np.ndarray | None = None
    ) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Return the Ito drift of each h, its variance, and the size of the terms that make up that drift.

        Each has the shape (condition, point). A drift or a noise that is mere rounding beside its terms is set to zero.
        """
        system, p = self._system, self._case.p
        whole, values = system.with_past(x, past), system.with_regime(p, regime)
        slopes = self.gaps.jacobians(t, x, p)
        drift, noise = self._coefficients.flow(t, x, regime, past), self._coefficients.noise(t, x, regime, past)
        steepness = np.abs(finite_part(system.drift_field.jacobians(t, whole, values)))
        flows = np.einsum("nij,jn->in", steepness, np.abs(whole))
        flow_sizes = np.einsum("nck,kn->cn", np.abs(slopes), np.abs(drift) + flows)
        push, shake = np.einsum("nck,kn->cn", slopes, drift) + self._curvature(t, whole, values), slopes @ noise
        shake *= np.abs(shake) > ROUNDING * (np.abs(slopes) @ np.abs(noise))
        return push * (np.abs(push) > ROUNDING * flow_sizes), (shake**2).sum(axis=2).T, flow_sizes

    def _nearest_pair(
        self, t: np.ndarray, inner: np.ndarray, edge: np.ndarray, regime: int
    ) -> tuple[np.ndarray, _Approach, _Approach]:
        """Which conditions (condition, point) are approached, and h with its `_motion` at the last two approaches.

        An approach counts while h falls in proportion, and stays above rounding. The past of a point of the boundary
        may be any point inside, for which another ray's is taken.
        """
        points = [edge + share * (inner - edge) for share in _APPROACH]
        gaps = np.array([self.gaps(t, x, self._case.p) for x in points])
        motions = np.array([self._motion(t, x, regime, inner[:, ::-1]) for x in points])
        # Each approach is at least a hundred times closer than the last, so h must fall by nearly that much.
        falls = (gaps[1:] < 0.02 * gaps[:-1]) & (gaps[1:] > _RESOLVED * self._sizes(t, points[-1], self._case.p))
        last = np.logical_and.accumulate(falls).sum(axis=0)[None, None]
        values = np.concatenate([gaps[:, None], motions], axis=1)
        far, near = (_Approach(*np.take_along_axis(values, rung, axis=0)[0]) for rung in (last - 1, last))
        return falls[0] & ~self._flat[:, None], far, near

    def _examine(self, t: np.ndarray, inner: np.ndarray, edge: np.ndarray, regime: int) -> tuple[Leak | None, int]:
        """A leak at one of the `edge` points, or else the number of those that lie on the boundary of a condition.

        The boundary is reached if the pull on ln h is outwards and does not shrink in step with h. It is crossed if the
        noise or an outward drift keeps over half its size as h falls a hundredfold. Reaching it breaks a strict
        inequality.
        """
        is_approached, far, near = self._nearest_pair(t, inner, edge, regime)
        pulls_out = (near.pull < -IDENTICAL * near.flows) & (far.pull < 0)
        closer = near.gap / far.gap
        power = np.where(closer < _DEEP, _SLOWEST_DEEP_POWER, _SLOWEST_POWER)
        reaches = is_approached & pulls_out & (near.pull < far.pull * closer**power)
        noise_crosses = reaches & (near.variance > far.variance / 2) & (near.variance > 0)
        drift_crosses = reaches & (near.drift < 0) & (near.drift < far.drift / 2)
        crosses = noise_crosses | drift_crosses
        is_strict = np.array(["=" not in sign for sign in self.signs])[:, None]
        leaks = crosses if crosses.any() else reaches & is_strict
        if not leaks.any():
            return None, int(is_approached.any(axis=0).sum())
        condition, point = place = tuple(np.argwhere(leaks)[0])
        by_noise = noise_crosses[place] or (not crosses[place] and near.variance[place] > 0)
        return Leak(int(condition), edge[:, point], "noise" if by_noise else "drift", bool(crosses[place])), 0

    def _drifts_off(self, t: np.ndarray, x: np.ndarray, regime: int) -> Leak | None:
        """A point near one of these at which the sides of an equation are equal, and move apart."""
        for condition in np.flatnonzero(self._flat).tolist():
            on = self._onto_equation(t, x, condition)
            usable = ~self.broken(t, on, _RESOLVED)[condition] & (on[self._region.unsigned] > 0).all(axis=0)
            drift, variance, flows = (part[condition] for part in self._motion(t, on, regime, on[:, ::-1]))
            moves_off = usable & ((np.abs(drift) > SOLVED * flows) | (variance > SOLVED**2 * flows))
            if moves_off.any():
                point = moves_off.argmax()
                return Leak(condition, on[:, point], "noise" if variance[point] > 0 else "drift", True)
        return None

    def _onto_equation(self, t: np.ndarray, x: np.ndarray, condition: int) -> np.ndarray:
        """The points moved to where the condition's gap is zero, by Newton's method in relative changes."""
        x = x.copy()
        for _ in range(_NEWTON_STEPS):
            slopes = self.gaps.jacobians(t, x, self._case.p)[:, condition].T * np.abs(x)
            gaps = self.gaps(t, x, self._case.p)[condition]
            x -= defined_part(np.abs(x) * slopes * gaps / (slopes**2).sum(axis=0))
        return x

    def exit_of_the_ode(self, t_end: float) -> tuple[int, float] | None:
        """The first condition that the ODE's solution from the start breaks, and when."""
        case, start = self._case, self._region.initial
        spectrum = Spectrum.of(case.model.ode.jacobian(0, start, case.p))
        # The ODE is followed for 30 of its slowest time scales, but no more than a million of its fastest, and until
        # well after the time `case.rest` at which its rates stop changing. If the solver cannot do that, t_end must do.
        settled = min(30 / spectrum.slowest(), 1e6 / (spectrum.fastest or 1))
        for end in (max(t_end, 2 * (case.rest or 0), settled), t_end):
            # The times are even up to t_end and up to the end, and crowd towards a quick start.
            even = np.union1d(np.linspace(0, t_end, 4001), np.linspace(0, end, 4001))
            times = np.union1d(even, np.geomspace(1e-7 * end, end, 2000))
            try:
                path = solve_ode(case.model, case.p, start, times, FINE_ODE).T
            except SimulationError:  # then as far as t_end at least
                continue
            broken = self.broken(times, path, floor=FINE_ODE * np.abs(path).max())
            return next(((int(k), float(times[row])) for row, k in np.argwhere(broken.T)[:1]), None)
        raise UndefinedError("the ODE cannot be followed to t_end", reason=Reason.SOLVER)
