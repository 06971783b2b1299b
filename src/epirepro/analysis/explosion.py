"""Whether paths can reach infinity in finite time.

States that act on each other are examined together. Those that only act on them, and their own past, are bounded over
any finite time once they are shown not to explode, and so are held at moderate values.
"""

import itertools
from collections.abc import Iterator

import numpy as np

from epirepro.analysis.equilibria import Equilibria
from epirepro.analysis.stationary.scalar_diffusions import scalar_diffusions
from epirepro.analysis.stationary.subsystem import Subsystem
from epirepro.numerics.graph import components
from epirepro.numerics.tolerances import COARSE_ODE, NEGLIGIBLE, RANK, ROUNDING, TINY

#: Growth per head is taken at these multiples of the population, and again at the far one.
_NEAR, _FAR = np.array([1, 1e3, 1e6, 1e12, 1e20]), 1e60
#: It is bounded if it rises by no more than this. The rate ln x, under which no path explodes, rises threefold.
_LOGARITHMIC = 3.2
#: This many random mixtures of the states are tried, besides each state alone and each pair.
_MIXTURES = 40
#: Weights are sought up to this ratio, and must give every flow this share of room.
_LARGEST_WEIGHT, _SLACK = 1e9, 1e-9
#: An explosion is sought from starts with a group of states at these multiples of the population.
_STARTS = (1.0, 1e3, 1e9)
_MOST_STEPS = 3000


class Growth:
    """How fast each group of states that act on each other can grow, far out."""

    def __init__(self, equilibria: Equilibria) -> None:
        self._equilibria, self._system = equilibria, equilibria.model.system
        self._coefficients, region = equilibria.coefficients, equilibria.region
        self._whole = Subsystem(equilibria, equilibria.scenario.initial, (), range(len(self._system.x)))
        is_held = (region.walls_with_noise[0] > 0).any(axis=0) | self._in_a_positive_total()
        groups = ([k for k in group if not is_held[k]] for group in components(self._system.dependence()))
        #: The groups, without the states that a wall or a conserved total bounds.
        self.groups = [group for group in groups if group]
        self._times_and_regimes = [(t, regime) for t in region.times for regime in self._coefficients.visited]

    def _in_a_positive_total(self) -> np.ndarray:
        """Which states count in a conserved total without a negative weight, and so cannot pass it."""
        totals, size = self._equilibria.region.conserved_with_noise, len(self._system.x)
        linked = np.abs(totals.T @ totals) > RANK
        found = np.zeros(size, bool)
        for group in map(list, components({k: np.flatnonzero(row).tolist() for k, row in enumerate(linked)})):
            weights = totals[:, group].T @ totals[:, group].sum(axis=1)
            found[group] = (weights > RANK).all() and not self._system.signed.intersection(group)
        return found

    def is_bounded(self, group: list[int]) -> bool:
        """Whether L V has an upper bound, for V the logarithm of a total of the group (Khasminskii 2012, theorem 3.5).

        The plain total is tried first, and then weights that make the fastest flows cancel. With a signed state in the
        group, V is the logarithm of the distance from zero.
        """
        with np.errstate(all="ignore"):
            if self._is_bounded_with(group, np.ones(len(group)), ROUNDING):
                return True
            weights = None if self._system.signed.intersection(group) else self._weights(group)
            return weights is not None and self._is_bounded_with(group, weights, 10 * _SLACK)

    def _is_bounded_with(self, group: list[int], weights: np.ndarray, rounding: float) -> bool:
        """Whether the drift of V far out is at most what a logarithm would make of its size nearer in."""
        near = np.array([self._log_rates(group, level, weights, rounding) for level in _NEAR])
        far = self._log_rates(group, _FAR, weights, rounding)
        return bool(far.max() <= _LOGARITHMIC * max(near.max(), 0) and not np.isnan(near).any())

    def _log_rates(self, group: list[int], level: float, weights: np.ndarray, rounding: float) -> np.ndarray:
        """The drift of V at the probes of this level, less a share `rounding` of the flows that make it up."""
        x, past = self._probes(group, level)
        # V is ln(w·x) or, with signed states, half of ln |x|², whose gradient has the states as its weights.
        is_radial = bool(self._system.signed.intersection(group))
        gradient = x[group] / (x[group] ** 2).sum(axis=0) if is_radial else weights[:, None] / (weights @ x[group])
        rates = []
        for t, regime in self._times_and_regimes:
            flows = self._coefficients.flow(t, x, regime, past)[group] * gradient
            noise = self._coefficients.noise(t, x, regime, past)[:, group]
            along = (np.einsum("kn,nkj->nj", gradient, noise) ** 2).sum(axis=1)
            across = (noise**2).sum(axis=(1, 2)) / (x[group] ** 2).sum(axis=0)
            ito_term = across / 2 - along if is_radial else -along / 2
            jumps = np.einsum(
                "kn,nkj->nj", np.abs(gradient), self._coefficients.jump_sizes(t, x, regime, past=past)[:, group]
            )
            jumping = self._coefficients.events[regime, : len(self._system.jumps), 0].sum()
            jump_term = jumping * np.log1p(np.maximum(jumps, 0).max(axis=1, initial=0))
            rates.append(flows.sum(axis=0) - rounding * np.abs(flows).sum(axis=0) + ito_term + jump_term)
        return np.concatenate(rates)

    def _probes(self, group: list[int], level: float) -> tuple[np.ndarray, np.ndarray]:
        """Points at which each state, each pair or a random mixture of the group is at this level, and their past."""
        random, size = np.random.default_rng(0), len(group)
        chosen = [*([k] for k in range(size)), *map(list, itertools.combinations(range(min(size, 12)), 2))]
        powers = np.zeros((size, 2 * len(chosen)))
        for column, own in enumerate(2 * chosen):
            powers[own, column] = 1
        # In a mixture each state has the level to some power, so that no two terms need be of one order.
        mixed = random.choice([0, 0.25, 0.5, 0.75, 1], (size, _MIXTURES))
        mixed[random.integers(size, size=_MIXTURES), np.arange(_MIXTURES)] = 1
        powers = np.hstack([powers, mixed])
        past = self._whole.points(powers.shape[1], 2.0)
        x = past.copy()
        far = self._equilibria.region.scale * level**powers * random.uniform(0.1, 1, powers.shape)
        signs = np.where(np.isin(group, list(self._system.signed))[:, None], random.choice([-1, 1], powers.shape), 1)
        x[group] = np.where(powers > 0, signs * far, x[group])
        return x, past

    def _weights(self, group: list[int]) -> np.ndarray | None:
        """Weights of at least 1 with which the total falls wherever its flows are faster than any linear one."""
        from scipy.optimize import linprog  # slow to import, and few claims need it

        x, past = self._probes(group, _FAR)
        flows = np.hstack([self._coefficients.flow(t, x, regime, past)[group] for t, regime in self._times_and_regimes])
        sizes = np.abs(flows).max(axis=0)
        is_fast = sizes > _NEAR[2] * np.tile(x[group].sum(axis=0), len(self._times_and_regimes))
        if not np.isfinite(flows).all() or not is_fast.any():
            return None
        rows = (flows / sizes)[:, is_fast].T
        # The rows are scaled up, so that the solver's own tolerance is below the slack.
        found = linprog(
            np.ones(len(group)), 1e3 * (rows - _SLACK * np.abs(rows)), np.zeros(len(rows)), bounds=(1, _LARGEST_WEIGHT)
        )
        return np.asarray(found.x) if found.status == 0 else None

    def explodes_by_feller(self, group: list[int]) -> bool | None:
        """Whether a group that is one diffusion of its own reaches infinity; None if it is no such thing."""
        subsystem = self._whole.narrowed(group)
        lines = scalar_diffusions(subsystem) if len(subsystem.states) == 1 else []
        if not lines:
            return None
        return any(end.is_reached and np.isinf(end.at) for end in lines[0].diffusion.ends)

    def exploding_start(self, group: list[int]) -> np.ndarray | None:
        """A start from which the drift takes the group to infinity in finite time, ever faster than the noise.

        Paths then follow it with a positive chance, in one regime and without a jump.
        """
        if self._system.lags:
            return None
        with np.errstate(all="ignore"):
            starts = (
                start
                for start in self._starts(group)
                for regime in self._coefficients.visited
                if self._blows_up(group, start, regime)
            )
            return next(starts, None)

    def _starts(self, group: list[int]) -> Iterator[np.ndarray]:
        """The scenario's start with no state empty, and then with the group, or one of its states, ever further out."""
        region = self._equilibria.region
        own = np.where(region.initial == 0, NEGLIGIBLE * region.scale, region.initial)
        yield own
        for level in _STARTS:
            for chosen in [group, *([k] for k in group[: 6 if len(group) > 1 else 0])]:
                yield np.where(np.isin(np.arange(len(own)), chosen), level * region.scale, own)

    def _blows_up(self, group: list[int], start: np.ndarray, regime: int) -> bool:
        """Follow the drift in a time that slows with the growth, and compare the growth per head at two sizes."""
        from scipy.integrate import LSODA  # slow to import, and few claims need it

        unsigned, scale = self._equilibria.region.unsigned, self._equilibria.region.scale
        pace = np.abs(self._whole.eigenvalues).max() or 1.0
        time = self._equilibria.region.times[0]

        def states(y: np.ndarray) -> np.ndarray:
            return np.where(np.isin(np.arange(len(y)), unsigned), np.exp(y), np.sinh(y))[:, None]

        def growth(x: np.ndarray) -> float:
            flows = self._coefficients.flow(time, x, regime)[group, 0] * np.sign(x[group, 0])
            return float((flows.sum() - NEGLIGIBLE * np.abs(flows).sum()) / np.abs(x[group]).sum())

        def rates(_: float, y: np.ndarray) -> np.ndarray:
            x = states(y)
            slopes = np.where(np.isin(np.arange(len(y)), unsigned), x[:, 0] + TINY, np.cosh(y))
            return np.asarray(self._coefficients.flow(time, x, regime)[:, 0] / slopes / (pace + max(growth(x), 0)))

        y = np.where(np.isin(np.arange(len(start)), unsigned), np.log(start), np.arcsinh(start))
        solver, near = LSODA(rates, 0, y, 3 * np.log(_FAR), rtol=COARSE_ODE, atol=COARSE_ODE, max_step=1.0), None
        for _ in range(_MOST_STEPS):
            if solver.status != "running" or not np.isfinite(rates(0, solver.y)).all():
                return False
            solver.step()
            x = states(solver.y)
            size = np.abs(x[group]).sum() / scale
            near = growth(x) if near is None and size > _NEAR[-1] else near
            if near is not None and size > _FAR:
                variance = ((self._coefficients.noise(time, x, regime)[0] / (np.abs(x) + TINY)) ** 2).sum(axis=1).max()
                return bool(near > 0 and growth(x) > _LOGARITHMIC * near and variance < NEGLIGIBLE * growth(x))
        return False
