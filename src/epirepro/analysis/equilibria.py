"""Equilibria of the deterministic model, and their local stability."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cache, cached_property

import numpy as np

from epirepro.analysis.characteristic import Linear
from epirepro.analysis.newton.roots import Unknowns, at_rest, newton
from epirepro.errors import SimulationError, UndefinedError
from epirepro.model.build import SymbolicModel, model_of, parameter_vector
from epirepro.model.coefficients import Coefficients
from epirepro.model.forcing import LATE_PERIODS, Forcing
from epirepro.model.region import Region
from epirepro.model.strains import Strains, Support
from epirepro.numerics.graph import components
from epirepro.numerics.probes import defined_part
from epirepro.numerics.spectrum import Spectrum
from epirepro.numerics.tolerances import COARSE_ODE, NEGLIGIBLE, RANK, SOLVED
from epirepro.ode.solver import Solver
from epirepro.paper.scenario import Scenario

#: Newton's method starts from this many points for each set of strains, and from fewer in a large model.
_STARTS = 96
#: A double root is found to about the square root of the rounding error, as a share of the population.
_BESIDE = 1e-7
#: Two roots are one if each state agrees to this share.
_SAME_ROOT = 1e-5
#: Where Newton's method finds no stable root, the ODE is followed from these shares of the population infected.
_OUTBREAKS = np.array([1e-4, 0.3])
#: It is followed for this many of its slowest time scales, and at most this many of its fastest.
_SLOW_TIMES, _MOST_FAST_TIMES = 40, 2e4
#: The starts lie up to this many decades below the centre and, without infection, this many above it.
_DECADES_DOWN, _DECADES_UP = 3, 6
#: The infected start down to this many decades below the population, and this many above it if nothing bounds them.
_INFECTED_DOWN, _INFECTED_UP = 9, 8


@dataclass(frozen=True)
class Equilibrium:
    #: A counter that goes on growing there has the value that it started with.
    state: np.ndarray
    #: Of the Jacobian, leaving out counters and the directions in which a conserved total would change.
    #: With delays, the rightmost roots of the characteristic equation.
    eigenvalues: np.ndarray
    #: The infected states that are positive.
    support: Support = ()
    #: The counters that go on growing.
    running: tuple[int, ...] = ()

    @property
    def resting(self) -> np.ndarray:
        """The state, with NaN for the counters that go on growing."""
        return np.where(np.isin(np.arange(len(self.state)), self.running), np.nan, self.state)

    @property
    def growth_rate(self) -> float:
        """The largest real part of an eigenvalue."""
        return Spectrum(self.eigenvalues).growth_rate

    @property
    def is_degenerate(self) -> bool:
        """Whether an eigenvalue is zero, as it is in a continuum of equilibria."""
        return Spectrum(self.eigenvalues).neutral > 0

    @property
    def stability(self) -> str:
        """One of stable, unstable and neutral, by the eigenvalues; undetermined if those are not finite."""
        if not np.isfinite(self.eigenvalues).all():
            return "undetermined"
        spectrum = Spectrum(self.eigenvalues)
        return "stable" if spectrum.is_stable else "unstable" if spectrum.is_unstable else "neutral"


class Equilibria:
    """The equilibria of one scenario, with the rates at `time`.

    Those of a scenario with values very `near` its own serve as first guesses for `endemic`.
    """

    def __init__(self, scenario: Scenario, near: "Equilibria | None" = None, time: float | None = None) -> None:
        self.scenario = scenario
        self.model = model_of(scenario)
        self.p = parameter_vector(scenario)
        self.frozen = scenario.model.freeze_at if time is None else time
        self.time = self.frozen or 0.0
        self.infected = list(self.model.infected)
        self.uninfected = [k for k in range(len(scenario.initial)) if k not in self.infected]
        span = (scenario.settings.t_end or 1.0) if self.frozen is None else None
        self.region = Region(self.model, self.p, scenario.initial, self.time, span)
        self._near = near
        self._found: dict[Support, list[Equilibrium]] = {}

    def require_autonomous(self) -> None:
        """Raise unless the model lists its infected states, and has rates that are constant or frozen at one time."""
        if not self.infected:
            raise UndefinedError("no infected states are listed; add model.infected")
        if self.model.ode.depends_on_time and self.frozen is None:
            raise UndefinedError(
                "the rates change with time, so there is no single R0 or equilibrium; "
                "set model.freeze_at to the time whose rates to use"
            )

    @cached_property
    def coefficients(self) -> Coefficients:
        return Coefficients(self.model.system, self.p)

    @cached_property
    def period(self) -> float | None:
        """The period of the forcing; None if the rates do not repeat, or are frozen and the file states no period."""
        system, stated = self.model.system, self.scenario.model.period
        if not system.depends_on_time or (self.frozen is not None and not stated):
            return None
        return Forcing(system, self.p).period(stated)

    @property
    def people(self) -> list[int]:
        """The states that make up the population: all but the signed ones and the counters."""
        return [k for k in self.region.unsigned if k in self.moving]

    def kind_of(self, support: Support) -> str:
        """The name for a state at which just these infected states are positive."""
        if not support:
            return "disease_free"
        return "endemic" if len(support) == len(self.infected) else "boundary"

    def phases(self, count: int) -> np.ndarray:
        """Spread `count` times over one late period; without forcing, all are the time of the rates."""
        if not self.period:
            return np.full(count, self.time)
        return self.period * (LATE_PERIODS + (np.arange(count) + 0.5) / count)

    @cached_property
    def strains(self) -> Strains:
        return Strains(self.model, self.p, self.region.times)

    @cached_property
    def disease_free(self) -> Equilibrium:
        """The state that the population settles at without infection.

        Of a continuum, it is the one nearest the start. Values that the file states under `model.disease_free` are
        kept.
        """
        start = self.scenario.initial.copy()
        start[self.infected] = 0
        with np.errstate(all="ignore"):
            stated = self.scenario.per_state("disease_free", self.scenario.scope())
        start[list(stated)] = list(stated.values())
        free = [k for k in self.uninfected if k not in stated]
        state = self._settled(start, free)
        if state is not None and self.frozen is None and self.model.ode.depends_on_time and self.period:
            state = self._in_season(state, start, free)
        if state is None:
            raise UndefinedError("without infection the ODE settles at no state; give one under model.disease_free")
        if not stated and (totals := self._totals_to_keep(state)) is not None:
            self._require_plain_totals()
            state = next(iter(self._roots(state[:, None], free, (), totals)), state)
        self._require_closed(state)
        if not at_rest(self.model.ode, self.time, self.p, state[:, None], self.infected)[0]:
            raise UndefinedError(
                "infection arises with no infected present, so there is no disease-free state; "
                "check that model.infected lists every infected state"
            )
        return self._equilibrium(state)

    def _in_season(self, state: np.ndarray, start: np.ndarray, free: list[int]) -> np.ndarray:
        """The state, or that of another time's rates if it has hosts which this one lacks, as out of a birth season."""
        present = [k for k in free if k in self.moving and start[k] > 0]
        for time in self.region.times:
            if state[present].all():
                break
            other = Equilibria(self.scenario, time=time)._settled(start, free)
            if other is not None and np.count_nonzero(other[present]) > np.count_nonzero(state[present]):
                state = other
        return state

    def _settled(self, start: np.ndarray, free: list[int]) -> np.ndarray | None:
        """The equilibrium of the `free` states that a population without infection comes to, or None.

        In order of preference it is the root nearest to `start` if that attracts, the largest attracting root from a
        spread of starts, or the root at the end of the ODE's solution.
        """
        moving = [k for k in free if k not in self.counters]
        nearest = self._roots(start[:, None], free, (), start)
        for state in nearest:
            # The empty population does not count unless the start was empty, since it may attract beside another root.
            if self._attracts(state, moving) and (state[moving].any() or not start[moving].any()):
                return state
        spread = self._spread(start, free, ())
        slopes = self.model.ode.jacobians(self.time, spread, self.p)[:, moving][:, :, moving]
        # Where the equations are linear without infection, either every root attracts or none does.
        is_futile = (slopes == slopes[0]).all() and not self._attracts(spread[:, 0], moving)
        roots = [] if is_futile else self._roots(spread, free, (), start)
        attracting = [state for state in roots if self._attracts(state, moving)]
        if attracting:  # with an Allee effect the empty population attracts too
            return max(attracting, key=lambda state: state[self.region.unsigned].sum())
        if not self.model.ode(self.time, start, self.p).any():  # the ODE would stay there
            return next(iter(nearest), None)
        path = self._trajectory(start)
        if path is None:
            return None
        path[:, self.infected] = 0  # the solver's linear algebra may leave rounding there
        for state in self._roots(path[-1][:, None], free, (), start):
            # From a host that grows without bound, Newton's method falls back to the empty population, which repels.
            if state[moving].any() or not self.spectrum(state, moving).is_unstable:
                return state
        return None

    def _totals_to_keep(self, state: np.ndarray) -> np.ndarray | None:
        """A state with the totals that the disease-free state must have, if these are not the totals of `state`.

        In an SIRS model of constant size, the size alone fixes the disease-free state, and it counts the infected.
        In a closed SIR model it does not, and nothing says where they would go. A model may hold one of each.
        """
        linked = np.abs(self.conserved.T @ self.conserved) > RANK
        totals = state.copy()
        for group in map(list, components({k: np.flatnonzero(row).tolist() for k, row in enumerate(linked)})):
            # The rows of `conserved` are orthonormal, so these squares add up to the group's number of totals.
            count = round(float((self.conserved[:, group] ** 2).sum()))
            healthy = [k for k in group if k in self.uninfected]
            # The totals fix the state if they account for every direction in which it could move and stay at rest.
            if count and len(healthy) < len(group) and self.spectrum(state, healthy).neutral <= count:
                totals[group] = self.scenario.initial[group]
        return None if np.array_equal(totals, state) else totals

    def _require_plain_totals(self) -> None:
        """Raise if a conserved total is moved by a delayed term.

        It then counts those on their way, whom no state holds.
        """
        if self.model.delayed and len(self.conserved):
            x = self.region.sample(np.random.default_rng(0), 1, noisy=False)[:, 0]
            delayed = defined_part(Linear.of(self.model.delayed, self.time, x, self.p).delayed)
            if np.abs(self.conserved @ delayed).max() > RANK * np.abs(delayed).max():
                raise UndefinedError(
                    "a conserved total counts those who are within a delay, so the equilibria depend on the history; "
                    "model.disease_free can state the one without infection"
                )

    def _require_closed(self, state: np.ndarray) -> None:
        """Raise if an uninfected state feeds the infected at this state, since R0 and the exponent would miss it."""
        feeds = defined_part(self.jacobian(state))[np.ix_(self.infected, self.uninfected)]
        # A forgotten infected state starts smaller than the susceptible, who may feed the infected through it.
        if feeds.any():
            row, column = min(np.argwhere(feeds), key=lambda cell: self.scenario.initial[self.uninfected[cell[1]]])
            source, target = (self.model.system.states[k] for k in (self.uninfected[column], self.infected[row]))
            raise UndefinedError(f"{source} gives rise to {target} with no infected present; add it to model.infected")

    @cached_property
    def disease_free_is_unique(self) -> bool:
        """Whether it is the only one nearby that has its conserved totals, whatever the counters say."""
        healthy = [k for k in self.uninfected if k in self.moving]
        return self.spectrum(self.disease_free.state, healthy).neutral <= self._totals_among(self.uninfected)

    @cached_property
    def has_wandering_total(self) -> bool:
        """Whether chance moves a total that the ODE conserves and the infection feels, so that no level is held."""
        totals = self._conserved_among(sorted(self.model.system.ancestors(self.infected)))
        kept = self.region.conserved_with_noise
        return bool(np.abs(totals - totals @ kept.T @ kept).max(initial=0) > NEGLIGIBLE)

    @cached_property
    def endemic(self) -> Equilibrium | None:
        """An equilibrium with every infected state positive: a stable one if there is one, with the most infected."""
        support = tuple(self.infected)
        if self._near and (known := self._near.endemic):
            for found in self._established(known.state[:, None], support):
                if found.stability == known.stability == "stable":
                    return found
        return next(iter(self.with_support(support)), None)

    @cached_property
    def boundary(self) -> list[Equilibrium]:
        """The equilibria at which some infected states are positive and others are zero."""
        partial = [support for support in self.strains.supports() if len(support) < len(self.infected)]
        return [found for support in partial for found in self.with_support(support)]

    @cached_property
    def every(self) -> list[Equilibrium]:
        """All that were found: without infection, on the boundary, and endemic."""
        return [*self.with_support(()), *self.boundary, *(self.with_support(tuple(self.infected)))]

    def with_support(self, support: Support) -> list[Equilibrium]:
        """The equilibria at which just these infected states are positive, the stable ones first.

        Newton's method starts from points spread around the disease-free state and, if it finds no stable root, from
        where the ODE goes.
        """
        if support not in self._found:
            if support:
                self._require_plain_totals()
            centre, found = self.scenario.initial.copy(), []
            with suppress(UndefinedError):  # with imports or a growing host there is no such state
                if self.disease_free.state.any():
                    centre = self.disease_free.state.copy()
                found = [] if support else [self.disease_free]
            # Where the disease-free states form a continuum, a search would only find arbitrary others.
            if support or not found or self.disease_free_is_unique:
                centre[self.infected] = 0
                found += self._established(self._spread(centre, self.uninfected, support), support, found)
            if support and not any(point.stability == "stable" for point in found):
                found += self._established(self._reached(centre, support), support, found)
            if support:
                found.sort(key=lambda point: (point.stability != "stable", -point.state[list(support)].sum()))
            self._found[support] = found
        return self._found[support]

    @cached_property
    def counters(self) -> list[int]:
        """The states, such as the dead, that only add up a flow. An equilibrium does not wait for them to rest."""
        return list(_counters(self.model))

    @cached_property
    def moving(self) -> list[int]:
        return [k for k in range(len(self.scenario.initial)) if k not in self.counters]

    def jacobian(self, state: np.ndarray) -> np.ndarray:
        return self.model.ode.jacobian(self.time, state, self.p)

    def spectrum(self, state: np.ndarray, among: Sequence[int] | None = None) -> Spectrum:
        return Spectrum.of(self.jacobian(state), among)

    @property
    def conserved(self) -> np.ndarray:
        return self.region.conserved

    def _conserved_among(self, states: Sequence[int]) -> np.ndarray:
        """The combinations of the conserved totals that count no state but these, as orthonormal rows."""
        others = [k for k in range(len(self.scenario.initial)) if k not in states]
        if not others or not len(self.conserved):
            return self.conserved
        vectors, weights, _ = np.linalg.svd(self.conserved[:, others])
        return np.asarray(vectors[:, int((weights > RANK).sum()) :].T @ self.conserved)

    def _spread(self, centre: np.ndarray, free: Sequence[int], support: Support) -> np.ndarray:
        """Starts (state, start) for Newton's method, with the `free` states and the `support` drawn around `centre`.

        They cover many decades, since a root near the threshold has very few infected. Later ones lie further out.
        """
        size, random = len(centre), np.random.default_rng(0)
        # A Newton step costs the square of the size, so a large model gets fewer starts.
        count = max(6, min(_STARTS, 30_000 // size**2))
        outward = np.linspace(0, 1, count)
        points = np.tile(centre[:, None], count)

        unsigned = [k for k in free if k in self.region.unsigned]
        population = self.region.capacity or centre[unsigned].sum() or self.region.scale
        typical = np.where(centre[unsigned] > 0, centre[unsigned], population / len(centre))[:, None]
        lowest, highest = -_DECADES_DOWN * outward, (0 if support else _DECADES_UP) * outward
        points[unsigned] = typical * 10 ** random.uniform(lowest, highest, (len(typical), count))

        # Where no uninfected state or wall gives the size of the population, the infected may be of any size.
        is_bounded = (centre[unsigned].any() and not self.region.capacity) or len(self.region.walls[1])
        top = 0 if is_bounded else _INFECTED_UP
        decades = random.permutation(top - (top + _INFECTED_DOWN) * outward**1.5)  # denser near the top
        level = population / max(len(support), 1) * 10**decades
        points[list(support)] = level * 10 ** random.uniform(-0.5, 0, (len(support), count))

        # A signed state moves by up to three times its own size.
        signed = [k for k in free if k in self.region.signed]
        points[signed] += 3 * outward * (1 + np.abs(points[signed])) * random.uniform(-1, 1, (len(signed), count))
        return points

    def _reached(self, centre: np.ndarray, support: Support) -> np.ndarray:
        """Starts (state, start) where the ODE goes from a small and from a large infection.

        Each path gives its end, and the mean of its second half, which lies inside a cycle.
        """
        starts = np.tile(centre[:, None], 2)
        population = self.region.capacity or centre[self.region.unsigned].sum() or self.region.scale
        starts[list(support)] = _OUTBREAKS * population / len(support)
        paths = [self._trajectory(start) for start in self.region.project_onto_constraints(starts, noisy=False).T]
        ends = [end for path in paths if path is not None for end in (path[-1], path[len(path) // 2 :].mean(axis=0))]
        return np.reshape([end for end in ends if end[list(support)].min() > 0], (-1, len(centre))).T

    def _trajectory(self, start: np.ndarray) -> np.ndarray | None:
        """The ODE's path over many of its slowest time scales, or a part of that if it cannot be followed so far."""
        spectrum = self.spectrum(start)
        fastest = spectrum.fastest or 1.0
        horizon = min(_SLOW_TIMES / min(spectrum.slowest(), fastest), _MOST_FAST_TIMES / fastest)
        for length in (horizon, horizon / 100):
            with suppress(SimulationError):  # it only gives further starts for Newton's method
                # Without delays, which leaves the equilibria where they are.
                return Solver(self.model, self.p, start, COARSE_ODE, self.time).through(np.linspace(0, length, 101))
        return None

    def unknowns(self, free: Sequence[int], support: Support) -> Unknowns:
        """What Newton's method solves for: the `free` states but for counters, and the `support`.

        The conserved totals bind only if every uninfected state is free.
        """
        solved = [k for k in free if k not in self.counters]
        whole = len(free) == len(self.uninfected)
        conserved = self._conserved_among(self.moving) if whole else self.conserved[:0]
        return Unknowns(solved, support, self.model.system.signed, conserved)

    def _roots(self, starts: np.ndarray, free: Sequence[int], support: Support, totals: np.ndarray) -> list[np.ndarray]:
        """The roots that Newton's method finds from these starts, with the conserved totals of the state `totals`."""
        unknowns = self.unknowns(free, support)
        starts = starts.copy()
        starts[self.counters] = totals[self.counters, None]
        ends, is_root = newton(self.model.ode, self.time, self.p, starts, unknowns, unknowns.conserved @ totals)
        return list(ends.T[is_root])

    def _established(
        self, starts: np.ndarray, support: Support, known: Sequence[Equilibrium] = ()
    ) -> list[Equilibrium]:
        """The distinct new equilibria that these starts lead to. One stands for a whole continuum."""
        found = list(known)
        roots = np.reshape(self._roots(starts, self.uninfected, support, self.scenario.initial), (-1, len(starts)))
        for point in known:
            roots = self._unlike(roots, point.state)
        while len(roots):
            state, roots = roots[0], roots[1:]
            if (
                self.region.contains(state)
                and at_rest(self.model.ode, self.time, self.p, state[:, None], self.infected)[0]
            ):
                point = self._equilibrium(state)
                is_repeat = point.is_degenerate and any(other.is_degenerate for other in found)
                if not is_repeat and not self._is_rounding_of_disease_free(point):
                    found.append(point)
                    roots = self._unlike(roots, state)
        return found[len(known) :]

    def _is_rounding_of_disease_free(self, point: Equilibrium) -> bool:
        """Whether the root is the disease-free state but for rounding.

        At R0 = 1 the endemic branch crosses that state, and leaves a root just beside it.
        """
        size = np.abs(point.state).max() if self.uninfected else self.region.scale
        if not point.support or point.state[self.infected].max() > _BESIDE * size:
            return False
        try:
            free = self.disease_free
        except UndefinedError:  # as with imported infection, which may be as rare as it likes
            return False
        return free.stability == "neutral" and bool(np.abs(point.state - free.state).max() <= _BESIDE * size)

    def _unlike(self, roots: np.ndarray, state: np.ndarray) -> np.ndarray:
        """Those roots (root, state) that are not this one. The infected must agree in proportion, however few."""
        slack = _SAME_ROOT * np.abs(roots)
        slack[:, self.uninfected] += SOLVED * np.abs(roots).max(axis=1, keepdims=True)
        return np.asarray(roots[~(np.abs(roots - state) <= slack)[:, self.moving].all(axis=1)])

    def _attracts(self, x: np.ndarray, rows: Sequence[int]) -> bool:
        """Whether the states in `rows` return to `x`, but for the totals that they keep."""
        return self.spectrum(x, rows).not_decaying <= self._totals_among(rows)

    def _totals_among(self, rows: Sequence[int]) -> int:
        """The number of independent conserved totals in which these states count."""
        conserved = self._conserved_among(self.moving)[:, rows]
        return int(np.linalg.matrix_rank(conserved, RANK)) if conserved.size else 0

    def _equilibrium(self, state: np.ndarray) -> Equilibrium:
        """The state with its eigenvalues, leaving out the counters and the zero eigenvalues of conserved totals."""
        support, jacobian = tuple(k for k in self.infected if state[k] > 0), self.jacobian(state)
        rates = self.model.ode(self.time, state, self.p)
        running = tuple(k for k in self.counters if rates[k])
        jacobian = jacobian[np.ix_(self.moving, self.moving)]
        if not np.isfinite(jacobian).all():
            return Equilibrium(state, np.full(len(state), np.nan), support, running)
        conserved = self._conserved_among(self.moving)[:, self.moving]
        if self.model.delayed:
            roots = Linear.of(self.model.delayed, self.time, state, self.p).among(self.moving).roots()
            return Equilibrium(state, roots[np.argsort(np.abs(roots))][len(conserved) :], support, running)
        if len(conserved):
            basis = np.linalg.svd(conserved)[2][len(conserved) :]
            jacobian = basis @ jacobian @ basis.T
        return Equilibrium(state, np.linalg.eigvals(jacobian), support, running)


@cache
def _counters(model: SymbolicModel) -> tuple[int, ...]:
    """The uninfected states that no rate holds, now or delayed, apart from the rates of other such states."""
    x, rates, found = model.system.x, model.ode.expressions, set[int]()
    delayed = {lag.state for lag in model.delayed.lags} if model.delayed else set()
    while True:
        used = set().union(*(rate.free_symbols for k, rate in enumerate(rates) if k not in found))
        new = {k for k in range(len(x)) if x[k] not in used} - found - delayed - set(model.infected)
        if not new:
            return tuple(sorted(found))
        found |= new
