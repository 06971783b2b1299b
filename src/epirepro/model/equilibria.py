"""Equilibria of the deterministic model, and their local stability."""

import itertools
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from epirepro.errors import SimulationError, UndefinedError
from epirepro.model.graph import components, reachable
from epirepro.model.system import model_of, parameter_vector
from epirepro.paper.scenario import Scenario

#: A rate below this share of the fastest one counts as zero.
NEUTRAL = 1e-10
#: With more strains than this, only the equilibrium with all of them is sought.
_MOST_STRAINS = 4


@dataclass(frozen=True)
class Equilibrium:
    state: np.ndarray
    #: Of the Jacobian, leaving out the directions in which a conserved total would change.
    eigenvalues: np.ndarray

    @property
    def stability(self) -> str:
        top = self.eigenvalues.real.max(initial=-np.inf)
        if not np.isfinite(self.eigenvalues).all():
            return "undetermined"
        if abs(top) <= NEUTRAL * np.abs(self.eigenvalues).max(initial=0):
            return "neutral"
        return "stable" if top < 0 else "unstable"

    @property
    def relaxation_time(self) -> float:
        return float(1 / np.abs(self.eigenvalues.real).min(initial=np.inf)) if self.stability == "stable" else np.inf


class Equilibria:
    """The equilibria of one scenario. Those of a scenario with values `near` its own serve as first guesses."""

    def __init__(self, scenario: Scenario, near: "Equilibria | None" = None) -> None:
        self.scenario = scenario
        self.model = model_of(scenario)
        self.p = parameter_vector(scenario)
        self.time = scenario.model.freeze_at or 0.0
        self.infected = list(self.model.infected)
        self.uninfected = [k for k in range(len(scenario.initial)) if k not in self.infected]
        self._near = near
        self._found: dict[tuple[int, ...], Equilibrium | None] = {}

    def require_autonomous(self) -> None:
        if not self.infected:
            raise UndefinedError("no infected states are listed; add model.infected")
        if self.model.ode.depends_on_time and self.scenario.model.freeze_at is None:
            raise UndefinedError(
                "the rates change with time, so there is no single R0 or equilibrium; "
                "set model.freeze_at to the time whose rates to use"
            )

    @cached_property
    def disease_free(self) -> Equilibrium:
        """Where the ODE settles from the initial state with the infected removed, unless the file says where."""
        start = self.scenario.initial.copy()
        start[self.infected] = 0
        with np.errstate(all="ignore"):
            stated = self.scenario.per_state("disease_free", self.scenario.scope())
        start[list(stated)] = list(stated.values())
        free = [k for k in self.uninfected if k not in stated]
        state = self._newton(start, free, [], start)
        if state is None or not self._attracts(state, free):
            settled = self._trajectory(start)
            state = None if settled is None else self._newton(settled[-1], free, [], start)
        if state is None:
            raise UndefinedError("without infection the ODE settles at no state; give one under model.disease_free")
        if not stated and (totals := self._totals_to_keep(state)) is not None:
            kept = self._newton(state, free, [], totals)
            state = state if kept is None else kept
        if not self._at_rest(state, self.infected):
            raise UndefinedError(
                "infection arises with no infected present, so there is no disease-free state; "
                "check that model.infected lists every infected state"
            )
        self._require_closed(state)
        return self._equilibrium(state)

    def _totals_to_keep(self, state: np.ndarray) -> np.ndarray | None:
        """A state with the totals that the disease-free state must have, if these are not the totals of `state`.

        In an SIRS model of constant size, the size alone fixes the disease-free state, and it counts the infected.
        In a closed SIR model it does not, and nothing says where they would go. A model may hold one of each.
        """
        linked = np.abs(self.conserved.T @ self.conserved) > 1e-9
        totals = state.copy()
        for group in map(list, components({k: np.flatnonzero(row).tolist() for k, row in enumerate(linked)})):
            count = round(float((self.conserved[:, group] ** 2).sum()))
            healthy = [k for k in group if k in self.uninfected]
            if count and len(healthy) < len(group) and self._neutral_directions(state, healthy) == count:
                totals[group] = self.scenario.initial[group]
        return None if np.array_equal(totals, state) else totals

    def _neutral_directions(self, state: np.ndarray, rows: Sequence[int]) -> int:
        rates = np.abs(np.linalg.eigvals(np.nan_to_num(self.jacobian(state))[np.ix_(rows, rows)]))
        return int((rates <= NEUTRAL * rates.max(initial=0)).sum())

    def _require_closed(self, state: np.ndarray) -> None:
        """A state that is left out of the infected and yet feeds them would be missing from R0 and the exponent."""
        feeds = np.nan_to_num(self.jacobian(state))[np.ix_(self.infected, self.uninfected)]
        for row, column in np.argwhere(feeds != 0):
            source, target = (self.model.system.states[k] for k in (self.uninfected[column], self.infected[row]))
            raise UndefinedError(f"{source} gives rise to {target} with no infected present; add it to model.infected")

    @cached_property
    def disease_free_is_unique(self) -> bool:
        """Whether it is the only one nearby that has its conserved totals."""
        conserved = self.conserved[:, self.uninfected]
        totals = int(np.linalg.matrix_rank(conserved, 1e-9)) if conserved.size else 0
        return self._neutral_directions(self.disease_free.state, self.uninfected) <= totals

    @property
    def endemic(self) -> Equilibrium | None:
        """An equilibrium with every infected state positive, if one is found."""
        return self._with(tuple(self.infected))

    @cached_property
    def boundary(self) -> list[Equilibrium]:
        """The equilibria at which some infected states are positive and others are zero."""
        x, rates = self.model.system.x, self.model.ode.expressions
        feeds = {i: [k for k in self.infected if rates[k].has(x[i])] for i in self.infected}
        strains = components(feeds)
        supports = {
            tuple(sorted(reachable(feeds, itertools.chain(*chosen))))
            for count in (range(1, len(strains)) if len(strains) <= _MOST_STRAINS else ())
            for chosen in itertools.combinations(strains, count)
        }
        found = (self._with(support) for support in sorted(supports - {tuple(self.infected)}))
        return [equilibrium for equilibrium in found if equilibrium]

    @cached_property
    def counters(self) -> list[str]:
        """The states, such as the dead, that only add up a flow, and so are never at rest during an infection."""
        system, rates = self.model.system, self.model.ode.expressions
        used = set().union(*(rate.free_symbols for rate in rates))
        return [system.states[k] for k in self.uninfected if system.x[k] not in used and rates[k] != 0]

    def jacobian(self, state: np.ndarray) -> np.ndarray:
        return self.model.ode.jacobian(self.time, state, self.p)

    @cached_property
    def conserved(self) -> np.ndarray:
        """Rows c such that c·x never changes, found as the combinations of the drift that vanish everywhere."""
        size = len(self.scenario.initial)
        points = self._scale * np.random.default_rng(0).uniform(0.1, 1, (size, 2 * size + 4)) / size
        rates = self.model.ode(self.time, points, self.p)
        rates = rates[:, np.isfinite(rates).all(axis=0)]
        if rates.shape[1] < size:
            return np.zeros((0, size))
        norms = np.abs(rates).max(axis=1)
        norms[norms == 0] = 1
        vectors, weights, _ = np.linalg.svd(rates / norms[:, None], full_matrices=False)
        return np.asarray(np.linalg.qr(vectors[:, weights <= 1e-13 * max(weights[0], 1)] / norms[:, None])[0].T)

    @cached_property
    def _scale(self) -> float:
        return float(np.abs(self.scenario.initial).max()) or 1.0

    def _with(self, present: tuple[int, ...]) -> Equilibrium | None:
        if present not in self._found:
            self._found[present] = next(self._solutions(present), None)
        return self._found[present]

    def _solutions(self, present: tuple[int, ...]) -> Iterator[Equilibrium]:
        watershed = None
        for found in filter(None, (self._root(guess, present) for guess in self._guesses(present))):
            # Beside a stable disease-free state, an unstable root is a watershed or lies outside the model's range.
            if found.stability == "stable" or not self._resists_infection:
                yield found
            watershed = found.state.copy()
        if watershed is not None:  # in a backward bifurcation, the stable branch lies beyond it
            watershed[list(present)] *= 1.1
            path = self._trajectory(watershed)
            beyond = None if path is None else self._root(path[-1], present)
            if beyond and beyond.stability == "stable":
                yield beyond

    def _root(self, guess: np.ndarray, present: tuple[int, ...]) -> Equilibrium | None:
        state = self._newton(guess, self.uninfected, present, self.scenario.initial)
        return self._equilibrium(state) if state is not None and self._at_rest(state, self.infected) else None

    @cached_property
    def _resists_infection(self) -> bool:
        try:
            return self._attracts(self.disease_free.state, self.infected)
        except UndefinedError:
            return False

    def _guesses(self, present: tuple[int, ...]) -> Iterator[np.ndarray]:
        if self._near and (known := self._near._with(present)):
            yield known.state
        start = self.scenario.initial.copy()
        start[self.infected] = 0
        seeds = self.scenario.initial[list(present)]
        start[list(present)] = np.where(seeds > 0, seeds, 1e-6 * self._scale)
        bases = [start]
        if (path := self._trajectory(start)) is not None:
            # The mean lies inside a cycle, where the end of the path would not.
            bases = [path[len(path) // 2 :].mean(axis=0), path[-1], start]
            yield from (base for base in bases[:2] if base[list(present)].min() > 1e-12 * self._scale)
        for base, share in itertools.product(bases[-2:], (1e-1, 1e-3)):
            guess = base.copy()
            guess[list(present)] = share * np.abs(base).max() / len(present)
            yield guess

    def _trajectory(self, start: np.ndarray) -> np.ndarray | None:
        """The ODE's path over many of its slowest time scales, or a part of that if it cannot be followed so far."""
        from epirepro.model.ode import solve_ode  # SciPy is slow to import, and Newton's method often suffices

        rates = np.abs(np.linalg.eigvals(np.nan_to_num(self.jacobian(start), posinf=0, neginf=0)))
        fastest = rates.max() or 1.0
        horizon = min(40 / rates[rates > 1e-7 * fastest].min(initial=fastest), 2e4 / fastest)
        for length in (horizon, horizon / 100):
            try:
                return solve_ode(self.model, self.p, start, np.linspace(0, length, 101), 1e-5, self.time)
            except SimulationError:
                continue
        return None

    def _newton(
        self, x: np.ndarray, linear: Sequence[int], positive: Sequence[int], totals: np.ndarray
    ) -> np.ndarray | None:
        """Solve for the states in `linear` and `positive`, keeping the conserved totals of `totals`.

        States in `positive` are solved in logarithms with their rates per head, which removes the root at zero.
        """
        x, rows, logs = x.copy(), [*linear, *positive], list(positive)
        if not rows:
            return x
        bounded = [k for k in linear if k not in self.model.system.signed]
        conserved = self.conserved if logs or len(linear) == len(self.uninfected) else self.conserved[:0]
        for _ in range(80):
            rates, jacobian = self.model.ode(self.time, x, self.p), np.nan_to_num(self.jacobian(x), posinf=0, neginf=0)
            if not np.isfinite(rates).all() or np.abs(x).max() > 1e100 or x[logs].min(initial=1) < 1e-100:
                return None
            jacobian[logs, logs] -= rates[logs] / x[logs]
            units = np.where(x != 0, np.abs(x), self._scale)
            units[list(linear)] = np.maximum(units[list(linear)], 1e-6 * self._scale)
            matrix = np.vstack([jacobian[rows], conserved])[:, rows] * units[rows]
            residual = np.concatenate([rates[rows], conserved @ (x - totals)])
            norms = np.maximum(np.abs(matrix).max(axis=1), np.abs(residual)) + 1e-300
            step = np.zeros(len(x))
            step[rows] = np.linalg.lstsq(matrix / norms[:, None], -residual / norms, rcond=1e-14)[0]
            if logs:
                step /= max(1.0, np.abs(step[logs]).max() / 2)
            before = x.copy()
            x[list(linear)] += (step * units)[list(linear)]
            x[logs] *= np.exp(step[logs])
            x[bounded] = np.where(x[bounded] < 0, before[bounded] / 10 if logs else 0, x[bounded])
            if np.abs(step).max() < 1e-9:
                break
        x[[k for k in linear if abs(x[k]) < 1e-13 * max(self._scale, np.abs(x).max())]] = 0
        conserves = np.abs(conserved @ (x - totals)).max(initial=0) <= 1e-8 * self._scale
        established = x[logs].min(initial=np.inf) > 1e-14 * np.abs(x).max()
        return x if conserves and established and self._at_rest(x, rows) else None

    def _at_rest(self, x: np.ndarray, rows: Sequence[int]) -> bool:
        """Whether each rate is zero, to rounding in the flows that make it up."""
        flows = np.abs(np.nan_to_num(self.jacobian(x), posinf=0, neginf=0)) @ np.abs(x)
        return bool((np.abs(self.model.ode(self.time, x, self.p)) <= 1e-9 * flows)[list(rows)].all())

    def _attracts(self, x: np.ndarray, rows: Sequence[int]) -> bool:
        rates = np.linalg.eigvals(np.nan_to_num(self.jacobian(x))[np.ix_(rows, rows)])
        return bool((rates.real < -NEUTRAL * np.abs(rates).max(initial=0)).all())

    def _equilibrium(self, state: np.ndarray) -> Equilibrium:
        jacobian = self.jacobian(state)
        if not np.isfinite(jacobian).all():
            return Equilibrium(state, np.full(len(state), np.nan))
        if len(self.conserved):
            basis = np.linalg.svd(self.conserved)[2][len(self.conserved) :]
            jacobian = basis @ jacobian @ basis.T
        return Equilibrium(state, np.linalg.eigvals(jacobian))
