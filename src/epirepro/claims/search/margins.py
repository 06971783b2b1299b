"""Look for parameters at which any kind of conclusion fails, led by its own margin.

Each point gets a first look, as a claim of its own. Random points come first. Then the search climbs from the point
that is nearest to failing, along the slope of a linear fit to the ranks of all margins so far.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from epirepro.claims import conventions
from epirepro.claims.outcome import Outcome, decided, weakest_basis
from epirepro.claims.search.coverage import region_of
from epirepro.claims.search.space import Point, columns_of, point_of
from epirepro.claims.search.trials import Trials, listed_ranges
from epirepro.paper.schema.claims.formulas import InequalityClaim
from epirepro.reasons import Reason
from epirepro.simulation.streams import generator


@dataclass(frozen=True)
class _Effort:
    #: The random points to decide, and the rounds of the climb.
    points: int
    rounds: int
    #: Points lie at least 10^-closest decades inside the conditions. Paths mix slowly near a threshold.
    closest: float


#: For a conclusion that is arithmetic, for one that takes a solver, and for one that takes paths.
_BY_FORMULAS, _BY_SOLVERS = _Effort(256, 24, 3.0), _Effort(32, 6, 2.0)
_BY_PATHS = _Effort(conventions.FEWEST_THEOREM_POINTS, 2, 1.3)
#: The steps of one round of the climb, as shares of each range, and the random part of each step.
_STEPS, _SCATTER = np.array([1.0, 0.5, 0.25, 0.1]), 0.3
#: At most this many random points are looked at for each that is wanted, and this many are drawn.
_LOOKS_A_POINT, _DRAWS_A_POINT = 2, 16
_CONFIRMATIONS = 3
#: A first look may stay open for these reasons only because it is brief. Any other leaves the theorem open.
_FOR_WANT_OF_EFFORT = (Reason.BUDGET, Reason.NOT_SETTLED, Reason.NEAR_THRESHOLD, Reason.SOLVER, Reason.HEAVY_TAIL)


@dataclass(frozen=True)
class _Look:
    point: Point
    outcome: Outcome
    #: Its place in the search's cube. The paper's own values have none.
    place: np.ndarray | None = None


class MarginSearch:
    def __init__(self, trials: Trials) -> None:
        self._trials, self._space = trials, trials.space
        (self._conclusion,) = trials.claim.parts
        self._random = generator(trials.case.evidence.seed, trials.claim.id, "margins")
        self._looks: list[_Look] = []

    def run(self) -> Outcome:
        """The outcome, with the `Counterexample` attached if one was found."""
        unconfirmed = 0
        for position, suspect in self._suspects():
            found = self._trials.confirmed(suspect)
            if found.verdict == "contradicted":
                return self._trials.with_details(found, len(self._decided))
            if found.verdict == "inconclusive" and self._looks[position].outcome.verdict == "contradicted":
                found = replace(
                    found, note=f"It looked like a counterexample. {found.note}", reason=Reason.UNDECIDED_POINTS
                )
                unconfirmed += 1
            self._looks[position] = replace(self._looks[position], outcome=found)
            if unconfirmed == _CONFIRMATIONS:
                break
        return self._trials.with_details(self._not_refuted(), len(self._decided))

    @property
    def _decided(self) -> list[_Look]:
        return [look for look in self._looks if look.outcome.verdict == "supported"]

    @property
    def _effort(self) -> _Effort:
        """The effort for this kind of conclusion, which is the least if it needs paths, or a solver of delays."""
        follows_delays = self._conclusion.check == "converges" and self._trials.case.system.lags
        if follows_delays or any(look.outcome.basis == "simulated" for look in self._looks):
            effort = _BY_PATHS
        else:
            effort = _BY_FORMULAS if isinstance(self._conclusion, InequalityClaim) else _BY_SOLVERS
        more = 4 if self._trials.case.evidence.thorough else 1
        return _Effort(max(more * effort.points, self._trials.claim.points or 0), more * effort.rounds, effort.closest)

    def _suspects(self) -> Iterator[tuple[int, Point]]:
        """The points to judge in full, with their positions: those that fail, then open ones that lean to failing."""
        for place, point in self._points():
            self._looks.append(_Look(point, self._judged(point), place))
            if self._looks[-1].outcome.verdict == "contradicted":
                yield len(self._looks) - 1, self._trials.shortened(point, self._judged)
        leaning = {
            k: margin
            for k, look in enumerate(self._looks)
            if look.outcome.reason in _FOR_WANT_OF_EFFORT and (margin := look.outcome.margin or 0) > 0
        }
        for k in sorted(leaning, key=lambda k: -leaning[k])[:_CONFIRMATIONS]:
            yield k, self._looks[k].point

    def _judged(self, point: Point) -> Outcome:
        return self._trials.first_look(point, self._conclusion)

    def _points(self) -> Iterator[tuple[np.ndarray | None, Point]]:
        """The paper's own values, random points until enough are decided, and the climb. All meet the conditions."""
        if self._space.feasibility(columns_of([self._space.paper]))[0][0]:
            yield None, self._space.paper
        drawn = 0
        while self._wants_more() and drawn < _DRAWS_A_POINT * self._effort.points:
            count = max(self._effort.points // 4, 8)
            drawn += count
            for place, point in self._inside(self._random.uniform(size=(self._space.size, count))):
                if self._wants_more():
                    yield place, point
        for _ in range(self._effort.rounds):
            if (cube := self._uphill()) is not None:
                yield from self._inside(cube)

    def _wants_more(self) -> bool:
        wanted = self._effort.points
        return len(self._decided) < wanted and len(self._looks) < _LOOKS_A_POINT * wanted

    def _inside(self, cube: np.ndarray) -> Iterator[tuple[np.ndarray, Point]]:
        values, kept = self._space.inside(cube, self._effort.closest)
        return ((cube[:, column], point_of(values, k)) for k, column in enumerate(kept))

    def _uphill(self) -> np.ndarray | None:
        """Places (coordinate, step) uphill of the largest margin; None if the conclusion has no margins to compare."""
        known = [look for look in self._looks if look.place is not None and look.outcome.margin is not None]
        margins = np.array([look.outcome.margin for look in known], float)
        if len(set(margins)) < len(_STEPS):
            return None
        places = np.array([look.place for look in known])
        # Ridge regression, since there may be fewer points than coordinates.
        centred = places - places.mean(axis=0)
        # Ties share their rank. SciPy's statistics would take longer to import than many a search does.
        ranks = (np.sign(margins[:, None] - margins).mean(axis=1) + 1) / 2
        slope = np.linalg.solve(centred.T @ centred + np.eye(self._space.size), centred.T @ ranks)
        direction = slope[:, None] / np.abs(slope).max() + _SCATTER * self._random.normal(
            size=(len(slope), len(_STEPS))
        )
        return np.asarray(np.clip(places[margins.argmax(), :, None] + _STEPS * direction, 0, 1))

    def _not_refuted(self) -> Outcome:
        """Supported only if enough points were decided, and the rest are fewer and open only for want of effort."""
        count, left = len(self._decided), [look for look in self._looks if look.outcome.verdict != "supported"]
        for_good = [look for look in left if look.outcome.reason not in _FOR_WANT_OF_EFFORT]
        note = f"No counterexample among {count:,} points"
        note += " that meet the conditions" if self._trials.claim.conditions else ""
        reason, details = None, {}
        if left:
            region = region_of([look.point for look in for_good or left], self._space)
            details = {"undecided": len(left), "undecided_region": region}
        if for_good or (left and (len(left) >= count or count < conventions.FEWEST_THEOREM_POINTS)):
            note += f", but {len(for_good or left):,} more could not be decided, so the theorem is not supported there."
            note += f" They lie within {listed_ranges(region)}. At one of them: {(for_good or left)[0].outcome.note}"
            reason = Reason.UNDECIDED_POINTS
        elif count < conventions.FEWEST_THEOREM_POINTS:
            note, reason = f"Only {count} points met the conditions and could be judged.", Reason.FEW_POINTS
        else:
            note += "; that is no proof."
            if left:
                note += f" At {len(left)} more, with {listed_ranges(region)}, a brief look decided nothing."
        basis = weakest_basis([look.outcome for look in self._looks]) if self._looks else "numerical"
        basis = "numerical" if basis == "exact" else basis  # a sample of exact answers is still a sample
        return Outcome(decided(not reason, False), note, details=details, basis=basis, reason=reason)
