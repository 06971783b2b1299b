"""A part of a model that follows its own equations, around one state of the whole."""

from collections.abc import Callable, Iterable
from functools import cached_property
from typing import Any

import numpy as np

from epirepro.analysis.characteristic import Linear
from epirepro.analysis.equilibria import Equilibria
from epirepro.errors import UndefinedError
from epirepro.methods import Feature
from epirepro.model.algebra import TIME
from epirepro.model.noises import kinds_of
from epirepro.numerics.graph import components, reachable
from epirepro.numerics.probes import DIVERGES, PHASES, RARE_SHARES, defined_part, finite_part
from epirepro.numerics.spectrum import Spectrum
from epirepro.numerics.tolerances import AT_REST, NEGLIGIBLE, RANK, ROUNDING, SOLVED
from epirepro.reasons import Reason

#: A function from points (state, point) and a regime to its values there.
StateFunction = Callable[[np.ndarray, int], np.ndarray]
#: A state that rests within this many standard deviations of zero will meet it, if its noise goes on there.
_WITHIN_REACH = 6.0
#: A state that is empty at the base is examined around this share of the population.
TYPICAL_SHARE = 1e-3
#: Two equilibria are one place for a subsystem if its states agree to this share.
_SAME_PLACE = 1e-3
#: Stability in mean square takes a matrix of n² rows, so it is not tried for more states than this.
_MOST_FOR_MEAN_SQUARE = 20


class Subsystem:
    """The `targets` and all that they depend on, around the state `base`, while the states in `zero` stay zero.

    Points are arrays (state of the whole model, point). Drifts and shocks have a row for each of its own `states`.
    """

    def __init__(self, equilibria: Equilibria, base: np.ndarray, zero: Iterable[int], targets: Iterable[int]) -> None:
        self.equilibria, self.coefficients = equilibria, equilibria.coefficients
        self.system, self.p, self.region = equilibria.model.system, equilibria.p, equilibria.region
        self.base, self.zero = base, frozenset(zero)
        self.states = sorted(reachable(self.system.dependence(self.zero), set(targets) - self.zero))
        self.unsigned = [k for k in self.states if k not in self.system.signed]
        self.signed = [k for k in self.states if k in self.system.signed]
        self._points: dict[tuple[int, float, int], np.ndarray] = {}

    def narrowed(self, targets: Iterable[int]) -> "Subsystem":
        return Subsystem(self.equilibria, self.base, self.zero, targets)

    def without(self, states: Iterable[int]) -> "Subsystem":
        """The same subsystem, with these states held at zero too."""
        base, zero = self.base.copy(), self.zero | set(states)
        base[list(zero)] = 0
        return Subsystem(self.equilibria, base, zero, self.states)

    @cached_property
    def _symbols(self) -> set[Any]:
        """The symbols in its equations, those in the rates and laws of its jumps included."""
        system, zeros = self.system, self.system.zeros(self.zero)
        terms = [term.xreplace(zeros) for k in self.states for term in system.terms(k)]
        for jump in system.jumps:
            if set(jump.sizes) & set(self.states):
                terms += [jump.rate, *jump.arguments]
        return set().union(*(term.free_symbols for term in terms))

    @cached_property
    def period(self) -> float | None:
        return self.equilibria.period if TIME in self._symbols else None

    @property
    def time(self) -> float:
        return self.equilibria.time

    @cached_property
    def times(self) -> np.ndarray:
        """The times at which to examine its equations: one, or the phases of its forcing."""
        return self.equilibria.phases(PHASES) if self.period else np.array([self.time])

    @cached_property
    def regimes(self) -> list[int]:
        """The regimes of the long run; one of them if it does not feel the chain."""
        recurrent = self.coefficients.recurrent
        return recurrent if self._symbols & set(self.system.indicators) else recurrent[:1]

    @cached_property
    def times_and_regimes(self) -> list[tuple[float, int]]:
        """Each pair of a time and a regime at which to examine its equations."""
        return [(float(t), regime) for t in self.times for regime in self.regimes]

    @cached_property
    def features(self) -> Feature:
        """Which of noise, jumps, regimes, delays and forcing act on it with these parameters, at a few points."""
        x, noises, found = self.points(count=4), len(self.system.noises), Feature.NONE
        past = self.points(count=4, seed=1)
        for t, regime in self.times_and_regimes:
            shocks = defined_part(self.coefficients.shocks(t, x, regime, past)[:, self.states])
            if shocks[:, :, :noises].any():
                found |= Feature.NOISE
            if shocks[:, :, noises:].any():
                found |= Feature.JUMPS
        if len(self.regimes) > 1 or not self.coefficients.chain_is_ergodic:
            found |= Feature.REGIMES
        if any(lag.symbol in self._symbols for lag in self.system.lags):
            found |= Feature.DELAYS
        return found | Feature.FORCING if self.period else found

    @property
    def is_random(self) -> bool:
        return bool(self.features & Feature.RANDOM)

    def drift(self, x: np.ndarray, when: tuple[float, int] | None = None) -> np.ndarray:
        """The expected change in a unit of time, by default at the first of the `times_and_regimes`."""
        t, regime = when or self.times_and_regimes[0]
        return self.coefficients.mean_drift(t, x, regime)[self.states]

    def noise(self, x: np.ndarray, when: tuple[float, int] | None = None) -> np.ndarray:
        """The Brownian coefficients (point, state, noise), by default at the first of the `times_and_regimes`."""
        t, regime = when or self.times_and_regimes[0]
        return self.coefficients.noise(t, x, regime)[:, self.states]

    def shocks(self, x: np.ndarray) -> np.ndarray:
        """The noises and typical jumps (point, state, shock) of all the `times_and_regimes` together."""
        found = [self.coefficients.shocks(t, x, regime)[:, self.states] for t, regime in self.times_and_regimes]
        return defined_part(np.concatenate(found, axis=2))

    @cached_property
    def size(self) -> float:
        """The size of its population. Where it follows the infected alone, the base may be far below that."""
        size = float(np.abs(self.base[self.unsigned]).max(initial=0))
        if set(self.unsigned) - set(self.equilibria.infected):
            return size or self.region.scale
        return max(size, self.region.capacity or 1.0)

    def points(self, count: int, spread: float = 1.0, seed: int = 0) -> np.ndarray:
        """Random points (state of the model, point) around the base, with its totals and inside its walls.

        A positive state differs from the base by a factor of up to e^spread, and a signed one by `spread` typical
        moves.
        """
        if (count, spread, seed) not in self._points:
            self._points[count, spread, seed] = self._drawn(count, spread, seed)
        return self._points[count, spread, seed].copy()

    def _drawn(self, count: int, spread: float, seed: int) -> np.ndarray:
        random = np.random.default_rng(seed)
        x = np.tile(self.base[:, None], count)
        sizes = np.where(self.base > 0, self.base, TYPICAL_SHARE * self.region.scale)[self.unsigned, None]
        x[self.unsigned] = sizes * np.exp(spread * random.uniform(-1, 1, (len(sizes), count)))
        x[self.signed] += spread * self._signed_units[:, None] * random.uniform(-1, 1, (len(self.signed), count))
        return self.region.project_onto_constraints(x, noisy=True)

    @cached_property
    def _signed_units(self) -> np.ndarray:
        """A typical move of each signed state: its standard deviation threefold, or its size, or else 1."""
        units = np.maximum(3 * self._deviations[self.signed], np.abs(self.base[self.signed]))
        return np.asarray(np.where((units > 0) & np.isfinite(units), units, 1.0))

    @cached_property
    def _deviations(self) -> np.ndarray:
        """The standard deviation that each state's own noise and pull at the base would give it."""
        field = self.system.mean_field
        variances = (field.noise_matrix(self.time, self.base, self.p) ** 2).sum(axis=1)
        pulls = np.abs(np.diag(field.field.jacobian(self.time, self.base, self.p)))
        with np.errstate(all="ignore"):
            return np.asarray(np.sqrt(variances / (2 * pulls)))

    def jacobian(self, x: np.ndarray, t: float | None = None) -> np.ndarray:
        """The mean field's Jacobian among its states, with zero for a slope that is infinite or not defined."""
        slopes = self.system.mean_field.field.jacobian(self.time if t is None else t, x, self.p)
        return finite_part(slopes[np.ix_(self.states, self.states)])

    @cached_property
    def eigenvalues(self) -> np.ndarray:
        """The eigenvalues of the mean field at the base."""
        return np.linalg.eigvals(self.jacobian(self.base))

    @cached_property
    def relaxation(self) -> float:
        """The slowest time scale at the base, leaving out the directions in which nothing changes."""
        slowest = Spectrum(self.eigenvalues).slowest_decay
        has_memory = self.features & (Feature.JUMPS | Feature.REGIMES | Feature.DELAYS)
        return float(max(1 / slowest, self.coefficients.memory if has_memory else 0))

    @cached_property
    def is_at_equilibrium(self) -> bool:
        """Whether it stays at the base at all times and in every regime, with nothing to move it or drive it away."""
        if not self.states:
            return True
        here = self.base[:, None]
        shocks_nearby = np.abs(self.shocks(self.points(count=4))).max(initial=0)
        if np.abs(self.shocks(here)).max(initial=0) > ROUNDING * shocks_nearby:
            return False
        for t, regime in self.times_and_regimes:
            whole = Linear.of(self.system, t, self.base, self.p, regime)
            flows = (finite_part(whole.sizes) @ np.abs(self.base))[self.states]
            if not (np.abs(self.drift(here, (t, regime))[:, 0]) <= AT_REST * flows).all():
                return False
            roots = whole.among(self.states).roots()
            if np.isnan(roots).any() or Spectrum(roots).is_unstable or self._noise_may_repel((t, regime)):
                return False
        return True

    def _noise_may_repel(self, when: tuple[float, int]) -> bool:
        """Whether noise that vanishes at the base may drive paths away, although the drift draws them to it.

        It cannot in one dimension. A group of states that act on each other must be stable in mean square: with the
        slopes A of the drift and B of each noise, the operator C -> A C + C Aᵀ + sum of B C Bᵀ must not grow.
        """
        uses = self.system.dependence(self.zero)
        for group in components({k: uses[k] & set(self.states) for k in self.states}):
            rows, size = [self.states.index(k) for k in group], len(group)
            if size == 1:
                continue
            # The noise is zero at the base, so its value a small step away gives its slopes.
            steps = NEGLIGIBLE * np.where(self.base != 0, np.abs(self.base), self.region.scale)[list(group)]
            x = np.tile(self.base[:, None], size)
            x[list(group)] += np.diag(steps)
            noises = (defined_part(self.noise(x, when))[:, rows] / steps[:, None, None]).T
            if not noises.any():
                continue
            if size > _MOST_FOR_MEAN_SQUARE:
                return True
            drift, unit = self.jacobian(self.base)[np.ix_(rows, rows)], np.eye(size)
            operator = np.kron(drift, unit) + np.kron(unit, drift) + sum(np.kron(noise, noise) for noise in noises)
            if Spectrum.of(operator).is_unstable:
                return True
        return False

    @cached_property
    def has_neutral_noise(self) -> bool:
        """Whether noise or jumps move it in a direction in which nothing pulls it back.

        Those directions are the left eigenvectors of the Jacobian for the eigenvalue zero. Under forcing, that is the
        mean Jacobian over a period.
        """
        if not self.states:
            return False
        jacobians = np.array([self.jacobian(self.base, t) for t in self.times])
        rates, vectors = np.linalg.eig(jacobians.mean(axis=0).T)
        neutral = np.abs(rates) <= Spectrum(np.linalg.eigvals(jacobians).ravel()).zero
        shocks = self.shocks(self.base[:, None])[0]
        return bool(np.abs(vectors[:, neutral].T @ shocks).max(initial=0) > RANK * np.abs(shocks).max(initial=0))

    @cached_property
    def other_attractors(self) -> list[np.ndarray]:
        """The mean field's other equilibria that attract its states, with the same infected states present."""
        if not self.states:
            return []
        support = tuple(k for k in self.equilibria.infected if k not in self.zero and self.base[k] > 0)
        found = [self.base]
        for point in self.equilibria.with_support(support):
            own = point.state[self.states]
            is_known = any(np.allclose(own, x[self.states], _SAME_PLACE, SOLVED * np.abs(own).max()) for x in found)
            if not is_known and Spectrum.of(self.jacobian(point.state)).is_stable:
                found.append(point.state)
        return found[1:]

    def _emptied(self, state: int) -> np.ndarray:
        """A few random points at which this state is zero."""
        x = self.points(count=6)
        x[state] = 0
        return x

    def is_refilled(self, state: int, also_empty: Iterable[int] = ()) -> bool:
        """Whether something flows into the state while it is empty, at some time or in some regime."""
        x, row = self._emptied(state), self.states.index(state)
        x[list(also_empty)] = 0
        return any((self.drift(x, when)[row] > 0).all() for when in self.times_and_regimes)

    def fed_from(self, sources: Iterable[int]) -> set[int]:
        """The sources, and every state that they or an inflow feed, directly or through others."""
        found = set(sources)
        while True:
            others = [k for k in self.unsigned if k not in found]
            fed = {k for k in others if self.is_refilled(k, others)}
            if not fed:
                return found
            found |= fed

    def _has_root_noise(self, state: int) -> bool:
        """Whether the state's noise per head grows without limit as it becomes rare, as that of a square root does."""
        x = np.tile(self.points(count=1), 2)
        x[state] *= RARE_SHARES
        noises = np.concatenate([self.noise(x, when) for when in self.times_and_regimes], axis=2)
        rare, rarer = np.abs(noises[:, self.states.index(state)]).sum(axis=1) / x[state]
        return bool(rarer > DIVERGES * rare)

    @cached_property
    def can_be_absorbed(self) -> list[int]:
        """The states that a noise like a square root can take to zero, and that no lasting source refills.

        The lasting sources are an inflow, the signed states, and the infected states that have no such noise.
        """
        if not kinds_of(self.system.mean_field).rough:
            return []
        exposed = [k for k in self.unsigned if self._has_root_noise(k)]
        lasting = [k for k in self.unsigned if k in self.equilibria.infected and k not in exposed]
        fed = self.fed_from([*lasting, *self.signed]) if exposed else set()
        return [k for k in exposed if k not in fed]

    def require_no_absorption(self) -> None:
        """Raise if some state can reach zero and stay there. A level that the paths keep is then not their long run."""
        if self.can_be_absorbed:
            name = self.system.states[self.can_be_absorbed[0]]
            raise UndefinedError(
                f"the noise lets {name} reach zero for good, so the paths' level is only quasi-stationary",
                reason=Reason.QUASI_STATIONARY,
            )

    @cached_property
    def can_go_negative(self) -> list[int]:
        """The unsigned states that the equations take below zero, so that the boundary rule is part of the process."""
        found = []
        for k in self.unsigned:
            x, row = self._emptied(k), self.states.index(k)
            for t, regime in self.times_and_regimes:
                is_shaken = self.noise(x, (t, regime))[:, row].any()
                is_drained = (self.coefficients.flow(t, x, regime)[k] < 0).any()
                if is_shaken or is_drained or (self.coefficients.jump_sizes(t, x, regime)[:, k] < 0).any():
                    found.append(k)
                    break
        return found

    @cached_property
    def meets_zero(self) -> list[int]:
        """The states that can go negative, and whose noise at the base is large enough to take them there."""
        reach = _WITHIN_REACH * self._deviations
        return [k for k in self.can_go_negative if self.base[k] < reach[k]]
