"""Look for parameters that meet a theorem's conditions, where the infection does not die out or persist as it must.

That is a constrained optimisation. Each point is scaled to just inside the conditions, and differential evolution
(SciPy) drives the exponent towards the wrong sign.
"""

import itertools
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from epirepro.analysis.derived import value_of
from epirepro.claims import conventions
from epirepro.claims.case import Case
from epirepro.claims.long_run.methods import long_run_of
from epirepro.claims.outcome import Outcome, decided
from epirepro.claims.search.coverage import Coverage, region_of
from epirepro.claims.search.screen import CLOSER, QUICK, Screen
from epirepro.claims.search.simplifier import Simplifier
from epirepro.claims.search.space import Point, Values, columns_of, point_of
from epirepro.claims.search.trials import Trials, listed_ranges
from epirepro.errors import SimulationError, UndefinedError
from epirepro.methods import Decline
from epirepro.numerics.estimates import Basis
from epirepro.numerics.graph import reachable
from epirepro.paper.schema.claims.behaviour import ExtinctionClaim, PersistenceClaim
from epirepro.reasons import Reason
from epirepro.simulation.streams import generator

_POPULATION = 64
#: The most points of one run of the optimiser: for each coordinate, or in all where each is taken by itself.
_POINTS_A_COORDINATE, _SLOW_POINTS = 100, 160
#: A score is about ln R on the wrong side of 1. Above this it is clear, and the optimiser may stop.
_CLEAR = 0.08
#: Scores below these are within the error of an exact exponent, and of a screened one.
_EXACT_ERROR, _SCREENED_ERROR = 1e-9, 2e-3
#: Standard errors that a screened exponent is discounted by.
_CAUTION = 0.5
#: A model with more states than this gets fewer points, since each costs more.
_PLAIN_SIZE = 10
_CONFIRMATIONS = 3
#: So many of the points that have no exponent are judged in full.
_IN_FULL = 12
#: Where the exponent bears a point out, a full judgement leaves it open only if another attractor may be in play.
_OPEN = (Reason.NO_METHOD, Reason.DEPENDS_ON_START, Reason.BOUNDARY_RULE)
#: The scores of a point outside the conditions, and of one inside them that has no exponent.
_OUTSIDE, _NO_EXPONENT = -10.0, -10.5
#: A simplified point lies this many decades inside the conditions; a failure with a slight score needs it closer.
_DEPTH, _SLIGHT_DEPTH, _SLIGHT = 1e-3, 1e-6, 1e-2
#: Further coordinates than this get no further points.
_MOST_COORDINATES = 40


class ExponentSearch:
    """The search for a failure of `survival`, which is the theorem's conclusion or is needed by it."""

    def __init__(self, trials: Trials, survival: ExtinctionClaim | PersistenceClaim) -> None:
        self._trials, self._survival, self._case, self._space = trials, survival, trials.case, trials.space
        self._dies_out = isinstance(survival, ExtinctionClaim)
        self._random = generator(self._case.evidence.seed, trials.claim.id, "search")
        self._coverage = Coverage()
        #: A sample of the points that meet the conditions.
        self._met: list[Values] = []
        #: The score and the point of the worst failure that meets the conditions only by a negative denominator.
        self._doubtful: tuple[float, Point] | None = None
        #: Whether the screen's exponents need no simulation.
        self._is_exact = True

    def run(self) -> Outcome:
        """The outcome, with the `Counterexample` attached if one was found."""
        remark = ""
        try:
            self._screen = Screen(self._case, self._space, self._generic())
            suspects, self._is_exact = self._suspects(), self._screen.is_exact
        except UndefinedError as error:
            suspects = self._failures(self._at_the_edge(), needs_a_method=True)
            remark = f" Each point was judged as a claim of its own, since there is no exponent: {error}."
        unconfirmed = 0
        for point in suspects:
            found = self._trials.confirmed(point, self._survival)
            if found.verdict == "contradicted":
                return self._trials.with_details(found, self._coverage.decided)
            if found.verdict == "inconclusive":
                self._coverage.undecided.insert(0, (point, f"It looked like a counterexample. {found.note}"))
                unconfirmed += 1
                if unconfirmed == _CONFIRMATIONS:
                    break
        outcome = self._not_refuted()
        return self._trials.with_details(replace(outcome, note=outcome.note + remark), self._coverage.decided)

    def _generic(self) -> Case:
        """The paper's values, with those that are 0 and may vary moved off it."""
        space = self._space
        moved = {e: sum(span) / 2 for e, span in space.ranges.items() if not space.paper[e]}
        # A little jitter breaks any coincidence among the paper's values.
        jitter = {e: v * self._random.uniform(0.97, 1) for e, v in space.paper.items() if e in space.ranges}
        return Case(space.domain.scenario(jitter | moved), self._case.evidence)

    def _scores(
        self, values: Values, effort: tuple[int, int] = QUICK, label: object = ""
    ) -> tuple[np.ndarray, np.ndarray]:
        """Each point's score, and whether it meets the conditions only by a negative denominator.

        A score is how far the exponent lies on the wrong side, relative to its scale and squeezed to between -1 and 1.
        It is _OUTSIDE where the theorem says nothing.
        """
        fits, doubtful = self._space.feasibility(values)
        scores = np.full(len(fits), _OUTSIDE)
        if not fits.any():
            return scores, doubtful
        chosen = {element: column[fits] for element, column in values.items()}
        rates = self._screen.rates(chosen, effort, label)
        formula = getattr(self._survival, "rate_at_most", None)
        bound = value_of(self._space.domain.scenario(chosen), formula) if formula else 0.0
        # Less an error, so that the optimiser follows the exponent and not its noise.
        caution = _CAUTION * rates.errors * (1 if self._dies_out else -1)
        ratios = (rates.exponents - caution - np.minimum(bound, 0)) / rates.scales
        if self._dies_out:
            wrong = ratios.max(axis=0)
        else:  # each strain must grow when rare, or be fed by one that does
            wrong = np.max([-ratios[blocks].max(axis=0) for blocks in self._feeding_blocks()], axis=0)
        scores[fits] = np.nan_to_num(wrong / (1 + np.abs(wrong)), nan=_NO_EXPONENT)
        return scores, doubtful

    def _feeding_blocks(self) -> list[list[int]]:
        """For each subject of the theorem, the blocks of infected states that feed it. Without subjects, all blocks."""
        feeds, members = (
            self._case.equilibria.strains.feeds,
            [linear.block.members for linear in self._screen.blocks],
        )
        subjects = [set(subject.states) & set(feeds) for subject in self._case.subjects(self._survival.of)]
        found = [
            [k for k, own in enumerate(members) if reachable(feeds, own) & states] for states in subjects if states
        ]
        return found or [list(range(len(members)))]

    def _suspects(self) -> Iterator[Point]:
        """The paper's own values, the optimiser's finds, then points where more than the exponent may be wrong."""
        error = _EXACT_ERROR if self._screen.is_exact else _SCREENED_ERROR
        own = columns_of([self._space.paper])
        fits, _ = self._space.feasibility(own)
        if fits[0]:
            self._met.append(own)
            scores, _ = self._scores(own, CLOSER)
            if scores[0] > error:
                self._coverage.decided += 1
                yield self._space.paper
        yield from self._finds(error)
        yield from self._failures(self._beyond_the_exponent())
        yield from self._failures(self._unscreened(), are_unscreened=True)

    def _finds(self, error: float) -> Iterator[Point]:
        """The best point of each run of the optimiser, made plainer, if its score is above `error` on a closer look.

        There is a run for each corner, and more until the claim's own number of points is reached.
        """
        is_slow = self._space.is_slow or self._screen.is_slow
        population, budget, corners = self._effort(is_slow)
        spent = 0
        for run, corner in enumerate(itertools.cycle(corners)):
            if run >= len(corners) and spent >= (self._trials.claim.points or 0):
                break
            values, count = self._optimised(population, budget, error, corner)
            spent += count
            can_look_closer = not (self._screen.is_exact or is_slow)
            scores, doubtful = self._scores(values, CLOSER, spent) if can_look_closer else self._scores(values)
            scores[doubtful] = _OUTSIDE
            if scores.max() > error:
                yield self._plainer(point_of(values, scores.argmax()), scores.max())

    def _effort(self, is_slow: bool) -> tuple[int, int, list[Point]]:
        """The optimiser's population, the points of one run, and the values to hold in each run.

        The points grow with the coordinates, up to a limit, and fall with the cost of one. An exact screen is cheap
        enough for two runs at each corner.
        """
        space, thorough = self._space, self._case.evidence.thorough
        cost = max(1, len(self._case.system.x) / _PLAIN_SIZE) ** 2
        population = _POPULATION // 2 if is_slow or cost > 1 else _POPULATION
        budget = _SLOW_POINTS if is_slow else int(_POINTS_A_COORDINATE * min(space.size, _MOST_COORDINATES) / cost)
        corners = space.corners[:1] if is_slow else space.corners
        repeats = (4 if thorough else 1) * (2 if self._screen.is_exact and not is_slow else 1)
        return population, budget * (2 if thorough else 1), corners * repeats

    def _optimised(self, population: int, budget: int, error: float, corner: Point) -> tuple[Values, int]:
        """Four of the best points of one run of differential evolution with `corner` held, and how many it tried.

        A score below `error` is within the screen's own error. A `doubtful` point meets the conditions only by a
        negative denominator, and counts as outside them.
        """
        from scipy.optimize import differential_evolution  # slow to import, and few claims need it

        space = self._space
        label = int(self._random.integers(2**62))  # the run's paths share one stream, so that its scores are smooth
        # The two best points of each generation with their scores, and the best score up to each generation.
        best: list[tuple[float, Point]] = []
        history: list[float] = []

        def cost(cube: np.ndarray) -> np.ndarray:
            """Minus the scores of these points, each moved to the edge of the conditions that `cube[-2]` chooses."""
            # The last coordinate is the depth inside, in decades: the least for a sixth of its range, and up to five.
            # Only an exact screen can tell a sign a millionth of a decade from the edge.
            shallowest = -6 if self._screen.is_exact and not space.is_slow else -3
            depth = 10 ** (shallowest + (0.7 - shallowest) * np.clip(1.2 * cube[-1] - 0.2, 0, 1))
            held = {element: np.full(len(depth), value) for element, value in corner.items()}
            values = space.to_the_edge(space.values(cube) | held, cube[-2], depth)
            scores, doubtful = self._scores(values, QUICK, label)
            self._record(values, scores, doubtful, error, is_first=not history)
            scores = np.where(doubtful, _OUTSIDE, np.maximum(scores, _OUTSIDE))
            if (outside := scores <= _OUTSIDE).any():  # which leads the optimiser to where the conditions hold
                scores = scores - outside * np.log1p(space.shortfall(values))
            best.extend((scores[k], point_of(values, k)) for k in np.argsort(-scores)[:2])
            history.append(max([scores.max(), *history[-1:]]))
            return -scores

        def is_done(*_: Any, **__: Any) -> bool:
            """When the find is clear, or many generations have brought nothing."""
            patience = max(6, space.size * 2 // 3)
            gain = history[-1] - history[-patience] if len(history) >= patience else np.inf
            # Inside the conditions, a gain counts if it closes a tenth of the way to a counterexample.
            least_gain = max(0.1 * abs(history[-1]) * (history[-1] > _OUTSIDE), error / 4)
            return history[-1] > _CLEAR or gain <= least_gain

        differential_evolution(
            cost,
            [(0, 1)] * space.size,
            strategy="randtobest1bin",
            maxiter=max(budget // population - 1, 1),
            init=self._random.uniform(size=(population, space.size)),
            tol=0,
            mutation=(0.4, 0.9),
            recombination=0.8,
            rng=self._random,
            callback=is_done,
            polish=False,
            updating="deferred",
            vectorized=True,
        )
        best.sort(key=lambda pair: -pair[0])
        return columns_of([point for _, point in best[:4]]), len(history) * population

    def _record(self, values: Values, scores: np.ndarray, doubtful: np.ndarray, error: float, is_first: bool) -> None:
        """Count a generation's points, and keep a run's first ones as a sample.

        A `doubtful` point meets the conditions by a negative denominator. It does not count, but the worst is kept.
        """
        counted = (scores > _OUTSIDE) & ~doubtful
        self._coverage.decided += int(counted.sum())
        self._coverage.add_unscreened(values, (scores == _NO_EXPONENT) & ~doubtful)
        if is_first and counted.any():
            self._met.append({element: column[counted] for element, column in values.items()})
        worst = np.where(doubtful, scores, _OUTSIDE)
        if worst.max() > max(error, self._doubtful[0] if self._doubtful else 0):
            self._doubtful = float(worst.max()), point_of(values, int(worst.argmax()))

    def _plainer(self, point: Point, score: float) -> Point:
        """The point with as many of the paper's values, and as few digits, as leave the conclusion clearly wrong."""
        effort = (CLOSER[0] // 2, CLOSER[1] // 2)
        is_slight = score < _SLIGHT and self._screen.is_exact
        simplifier = Simplifier(
            self._space,
            lambda values: self._scores(values, effort, "simplify"),
            enough=min(0.6 * score, _CLEAR),
            depth=_SLIGHT_DEPTH if is_slight else _DEPTH,
        )
        if not (self._space.is_slow or self._screen.is_slow):
            point = simplifier.towards_the_paper(point)
        return simplifier.rounded(point)

    def _beyond_the_exponent(self) -> list[Point]:
        """Points with another attractor of the ODE, and a sample of all, where the screen may miss a failure."""
        if not self._met:
            return []
        values = {element: np.concatenate([own[element] for own in self._met]) for element in self._met[0]}
        screen, count = self._screen, len(next(iter(values.values())))
        # The sample is smaller where a full judgement is costly, or has little to add to the screen.
        if (
            self._survival.of or self._case.equilibria.has_wandering_total
        ):  # a strain, or all, may be lost after invading
            wanted = 40 if screen.is_exact else 8
        else:
            wanted = 8 if screen.is_exact else 4 if screen.is_slow else 0
        points = [point_of(values, k) for k in range(min(count, wanted))]
        if self._dies_out and not screen.is_slow and (screen.is_exact or not self._case.is_random):
            more = self._near_the_edge(8 if self._space.is_slow else 512, 3.5)  # where a backward bifurcation would lie
            values = {element: np.append(column, more[element]) for element, column in values.items()}
            bistable = np.flatnonzero(screen.stable_endemic(values, self._random))[:_CONFIRMATIONS]
            points = [*(point_of(values, k) for k in bistable), *points]
        return points

    def _unscreened(self) -> list[Point]:
        samples = self._coverage.samples
        return [samples[k] for k in self._random.permutation(len(samples))[:_IN_FULL]]

    def _at_the_edge(self) -> list[Point]:
        """Twice as many points near the edge of the conditions as a theorem needs to be supported, if that many fit."""
        wanted = 2 * conventions.FEWEST_THEOREM_POINTS
        values = self._near_the_edge(2 * wanted, 3)
        return [point_of(values, k) for k in range(min(wanted, len(next(iter(values.values())))))]

    def _near_the_edge(self, count: int, closest: float) -> Values:
        """Those of `count` random points that meet the conditions, from 10^-closest to one decade inside their edge."""
        return self._space.inside(self._random.uniform(size=(self._space.size, count)), closest)[0]

    def _failures(
        self, points: list[Point], are_unscreened: bool = False, needs_a_method: bool = False
    ) -> Iterator[Point]:
        """Judge each point in full, note those that stay open, and give those at which the conclusion fails.

        Points that `are_unscreened`, or of a search that has no screen and so `needs_a_method`, are counted here. A
        point that is open only because it lies at the threshold itself leaves no region open, and is not noted.
        """
        for point in points:
            outcome = self._judged(point, needs_a_method)
            if outcome.verdict == "contradicted":
                yield self._trials.shortened(point, self._judged)
            elif outcome.verdict == "supported":
                self._coverage.cleared += are_unscreened
                self._coverage.decided += are_unscreened or needs_a_method
            elif outcome.reason is not Reason.NEAR_THRESHOLD and (
                are_unscreened or needs_a_method or outcome.reason in _OPEN
            ):
                self._coverage.undecided.append((point, outcome.note))
                if are_unscreened:  # all the others of its kind now count as open
                    return

    def _judged(self, point: Point, needs_a_method: bool = False) -> Outcome:
        """The conclusion at one point. If it `needs_a_method`, paths alone are not asked, since that is slow."""
        try:
            if needs_a_method and not (found := long_run_of(self._trials.at(point))).covers_the_boundary:
                return Outcome.declined(found.doubt)
        except (UndefinedError, SimulationError) as error:
            return Outcome.declined(Decline.of(error))
        return self._trials.first_look(point, self._survival)

    def _not_refuted(self) -> Outcome:
        """The outcome of a search without a counterexample: supported only if enough points, and all, were decided."""
        coverage = self._coverage
        details: dict[str, Any] = {}
        note = f"No counterexample among {coverage.decided:,} points that meet the conditions"
        reason: Reason | None = None
        if coverage.undecided:
            region = region_of(coverage.open_points(), self._space)
            details |= {"undecided": coverage.open_count, "undecided_region": region}
            note += f", but {coverage.open_count:,} more could not be decided, so the theorem is not supported there."
            note += f" They lie within {listed_ranges(region)}. At one of them: {coverage.undecided[0][1]}"
            reason = Reason.UNDECIDED_POINTS
        elif self._doubtful and self._judged(self._doubtful[1]).verdict == "contradicted":
            note = "The conclusion fails only where a denominator in the conditions is negative. A hypothesis that "
            note += f"{self._space.negative_denominator(self._doubtful[1])} is positive would settle it."
            reason = Reason.HYPOTHESIS
        elif coverage.decided < conventions.FEWEST_THEOREM_POINTS:
            note, reason = f"Only {coverage.decided} points met the conditions and could be judged.", Reason.FEW_POINTS
        else:
            note += "; that is no proof."
            if coverage.unscreened:
                note += (
                    f" The exponent gave no answer at {coverage.unscreened:,} more; {coverage.cleared} of those were"
                )
                note += " judged in full, and none fails."
        basis: Basis = "numerical" if self._is_exact else "simulated"
        return Outcome(decided(not reason, False), note, details=details, basis=basis, reason=reason)
