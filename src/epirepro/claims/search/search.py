"""Look for parameters that meet a theorem's conditions and break its conclusion.

That is a constrained optimisation. Each point is scaled to just inside the conditions, and differential evolution
(SciPy) drives the exponent towards the wrong sign.
"""

from __future__ import annotations

import itertools
import math
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np
from scipy.optimize import differential_evolution

from epirepro.analysis.derived import value_of
from epirepro.claims.case import Case
from epirepro.claims.outcome import Outcome
from epirepro.claims.search.counterexample import Counterexample, confirm, failure_at
from epirepro.claims.search.screen import CLOSER, QUICK, Screen
from epirepro.claims.search.space import Space, Values
from epirepro.errors import InputError, UndefinedError
from epirepro.expressions.names import Element
from epirepro.numerics.graph import reachable
from epirepro.simulation.streams import generator

if TYPE_CHECKING:
    from epirepro.claims.kinds import TheoremClaim

Point = dict[Element, float]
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
#: A theorem is supported only if this many points met its conditions.
_FEWEST = 24
_OUTSIDE = -10.0


class Search:
    def __init__(self, claim: TheoremClaim, case: Case) -> None:
        self.claim, self._full = claim, case
        self._case = case.without_noise if claim.system == "ode" else case
        self._space = Space(claim, self._case)
        self._random = generator(case.evidence.seed, claim.id, "search")
        #: How many points met the conditions and had an exponent.
        self.tried = 0
        self._met: list[Values] = []
        self._doubtful: tuple[float, Point] | None = None
        self._undecided: list[str] = []

    def run(self) -> tuple[Outcome, Counterexample | None]:
        try:
            self._screen = Screen(self._case, self._space, self._generic())
        except UndefinedError as error:
            return self._without_exponent(str(error))
        for point in self._suspects():
            if found := self._confirmed(point):
                return self._outcome(found), found
            if len(self._undecided) >= _CONFIRMATIONS:
                break
        return self._outcome(None), None

    def _generic(self) -> Case:
        """The paper's values, with those that are 0 and may vary moved off it."""
        space = self._space
        moved = {e: sum(span) / 2 for e, span in space.ranges.items() if not space.paper[e]}
        jitter = {e: v * self._random.uniform(0.97, 1) for e, v in space.paper.items() if e in space.ranges}
        return Case(space.domain.scenario(jitter | moved), self._case.evidence)

    def _scores(
        self, values: Values, effort: tuple[int, int] = QUICK, label: object = ""
    ) -> tuple[np.ndarray, np.ndarray]:
        """Positive where the conclusion looks wrong, and _OUTSIDE where the theorem says nothing; and the doubtful
        points.
        """
        fits, doubtful = self._space.feasibility(values)
        scores = np.full(len(fits), _OUTSIDE)
        if not fits.any():
            return scores, doubtful
        chosen = {element: column[fits] for element, column in values.items()}
        rates = self._screen.rates(chosen, effort, label)
        bound = (
            value_of(self._space.domain.scenario(chosen), self.claim.rate_at_most) if self.claim.rate_at_most else 0.0
        )
        # Less an error, so that the optimiser follows the exponent and not its noise.
        caution = _CAUTION * rates.errors * (1 if self.claim.conclusion == "extinction" else -1)
        ratios = (rates.exponents - caution - np.minimum(bound, 0)) / rates.scales
        if self.claim.conclusion == "extinction":
            wrong = ratios.max(axis=0)
        else:  # each strain must grow when rare, or be fed by one that does
            wrong = np.max([-ratios[blocks].max(axis=0) for blocks in self._feeding_blocks()], axis=0)
        scores[fits] = np.nan_to_num(wrong / (1 + np.abs(wrong)), nan=_OUTSIDE)
        return scores, doubtful

    def _feeding_blocks(self) -> list[list[int]]:
        feeds, members = (
            self._case.equilibria.strains.feeds,
            [invader.block.members for invader in self._screen.invaders],
        )
        subjects = [set(self._case.observable(text).states) & set(feeds) for text in self.claim.of]
        found = [
            [k for k, own in enumerate(members) if reachable(feeds, own) & states] for states in subjects if states
        ]
        return found or [list(range(len(members)))]

    def _suspects(self) -> Iterator[Point]:
        """The paper's own values, the optimiser's finds, then points where more than the exponent may be wrong."""
        space, screen = self._space, self._screen
        error = _EXACT_ERROR if screen.is_exact else _SCREENED_ERROR
        own = _columns([space.paper])
        if space.feasibility(own)[0][0]:
            self._met.append(own)
            if self._scores(own, CLOSER)[0][0] > error:
                self.tried += 1
                yield space.paper
        is_slow = space.is_slow or screen.is_slow
        large = max(1, len(self._case.system.x) / _PLAIN_SIZE) ** 2
        each = _SLOW_POINTS if is_slow else int(_POINTS_A_COORDINATE * min(space.size, 40) / large)
        each *= 2 if self._case.evidence.thorough else 1
        corners = space.corners[: 1 if is_slow else None] * (4 if self._case.evidence.thorough else 1)
        corners *= 2 if screen.is_exact and not is_slow else 1
        spent = 0
        for run, corner in enumerate(itertools.cycle(corners)):
            if run >= len(corners) and spent >= (self.claim.points or 0):
                break
            values, count = self._optimised(32 if is_slow or large > 1 else _POPULATION, each, error, corner)
            spent += count
            scores, doubtful = (
                self._scores(values, CLOSER, spent) if not screen.is_exact and not is_slow else self._scores(values)
            )
            scores[doubtful] = _OUTSIDE
            if scores.max() > error:
                yield self._simplified(_point(values, scores.argmax()), scores.max())
        yield from self._beyond_the_exponent()

    def _optimised(self, population: int, budget: int, error: float, corner: Point) -> tuple[Values, int]:
        """The best points of one run of the optimiser, and how many it tried."""
        space, label = self._space, int(self._random.integers(2**62))
        best: list[tuple[float, Point]] = []
        history: list[float] = []

        def cost(cube: np.ndarray) -> np.ndarray:
            shallowest = -6 if self._screen.is_exact and not space.is_slow else -3
            depth = 10 ** (shallowest + (0.7 - shallowest) * np.clip(1.2 * cube[-1] - 0.2, 0, 1))
            held = {element: np.full(len(depth), value) for element, value in corner.items()}
            values = space.to_the_edge(space.values(cube) | held, cube[-2], depth)
            scores, doubtful = self._scores(values, QUICK, label)
            counted = (scores > _OUTSIDE) & ~doubtful
            self.tried += int(counted.sum())
            if not history and counted.any():
                self._met.append({element: column[counted] for element, column in values.items()})
            if (worst := np.where(doubtful, scores, _OUTSIDE)).max() > max(
                error, self._doubtful[0] if self._doubtful else 0
            ):
                self._doubtful = float(worst.max()), _point(values, int(worst.argmax()))
            scores = np.where(doubtful, _OUTSIDE, scores)
            if (outside := scores <= _OUTSIDE).any():  # which leads the optimiser to where the conditions hold
                scores = scores - outside * np.log1p(space.shortfall(values))
            best.extend((scores[k], _point(values, k)) for k in np.argsort(-scores)[:2])
            history.append(max([scores.max(), *history[-1:]]))
            return -scores

        def is_done(*_: Any, **__: Any) -> bool:
            """When the find is clear, or many generations have brought nothing."""
            patience = max(6, space.size * 2 // 3)
            gain = history[-1] - history[-patience] if len(history) >= patience else np.inf
            return history[-1] > _CLEAR or gain <= max(0.1 * abs(history[-1]) * (history[-1] > _OUTSIDE), error / 4)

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
        return _columns([point for _, point in sorted(best, key=lambda pair: -pair[0])[:4]]), len(history) * population

    def _simplified(self, point: Point, score: float) -> Point:
        """With as many of the paper's own values, and as few digits, as leave the conclusion clearly wrong."""
        space, enough = self._space, min(0.6 * score, _CLEAR)
        effort, depth = (CLOSER[0] // 2, CLOSER[1] // 2), 1e-6 if score < 1e-2 and self._screen.is_exact else 1e-3

        def best_of(candidates: list[Point], rescale: bool) -> list[tuple[float, Point]]:
            values, count = _columns(candidates), len(candidates)
            tries = [values] + [
                space.to_the_edge(values, np.full(count, c), np.full(count, depth)) for c in (0.0, 0.99) * rescale
            ]
            together = {element: np.concatenate([own[element] for own in tries]) for element in values}
            scores, doubtful = self._scores(together, effort, "simplify")
            scores = np.where(doubtful, _OUTSIDE, scores).reshape(len(tries), count)
            chosen = np.where(scores[0] >= enough, 0, scores.argmax(axis=0))
            return [(scores[row, k], _point(tries[row], k)) for k, row in enumerate(chosen)]

        families = [[e for e in point if e[0] == key] for key in dict.fromkeys(key for key, _ in point)]
        singles = [[element] for element in point if element[1]] if len(point) <= 60 else []
        for moves in () if space.is_slow or self._screen.is_slow else (families, singles):
            # All are tried alone first; then they are made one by one, the most harmless first.
            alone = best_of([point | {e: space.paper[e] for e in move} for move in moves], True) if moves else []
            for k in sorted((k for k in range(len(moves)) if alone[k][0] >= enough), key=lambda k: -alone[k][0]):
                ((own, moved),) = best_of([point | {e: space.paper[e] for e in moves[k]}], True)
                point = moved if own >= enough else point
        for _ in () if space.is_slow or self._screen.is_slow else range(4):  # what is left moves half way back
            ((own, moved),) = best_of([{e: _between(value, space.paper[e]) for e, value in point.items()}], True)
            point = moved if own >= enough else point
        rounded = [
            {
                e: v if v == space.paper[e] else float(f"{v * (inward if e in space.along else 1):.{digits}g}")
                for e, v in point.items()
            }
            for digits in (1, 2, 3, 4, 6, 9)
            for inward in (1, 1 - 10.0**-digits, 1 + 10.0**-digits)
        ]
        return next((own for value, own in best_of(rounded, False) if value >= 0.7 * enough), point)

    def _beyond_the_exponent(self) -> Iterator[Point]:
        """Points with another attractor of an ODE, and points at which a strain may lose to another."""
        if not self._met or self._screen.is_slow:
            return
        values = {element: np.concatenate([own[element] for own in self._met]) for element in self._met[0]}
        count = len(next(iter(values.values())))
        if self.claim.conclusion == "extinction" and not self._case.is_noisy:
            cube = self._random.uniform(size=(self._space.size, 8 if self._space.is_slow else 512))
            more = self._space.to_the_edge(self._space.values(cube), cube[-2], 10 ** (3.5 * cube[-1] - 3.5))
            fits, doubtful = self._space.feasibility(more)
            values = {element: np.append(column, more[element][fits & ~doubtful]) for element, column in values.items()}
            for k in np.flatnonzero(self._screen.stable_endemic(values, self._random))[:_CONFIRMATIONS]:
                yield self._shortened(_point(values, k))
        elif self.claim.of:
            for k in range(min(count, 40 if self._screen.is_exact else 8)):
                with suppress(InputError):
                    if failure_at(self.claim, self._at(_point(values, k))).verdict == "contradicted":
                        yield self._shortened(_point(values, k))

    def _shortened(self, point: Point) -> Point:
        """As `_simplified`, for a failure that the screen cannot see."""

        def fails(own: Point) -> bool:
            fits, doubtful = self._space.feasibility(_columns([own]))
            with suppress(InputError):
                return bool(
                    fits[0] and not doubtful[0] and failure_at(self.claim, self._at(own)).verdict == "contradicted"
                )
            return False

        paper = self._space.paper
        for element in [e for e in point if point[e] != paper[e]][:20]:
            point = moved if fails(moved := point | {element: paper[element]}) else point
        rounded = (
            {e: v if v == paper[e] else float(f"{v:.{digits}g}") for e, v in point.items()} for digits in (2, 3, 5)
        )
        return next(filter(fails, rounded), point)

    def _at(self, point: Point) -> Case:
        return Case(self._space.domain.scenario(point), self._case.evidence)

    def _confirmed(self, point: Point) -> Counterexample | None:
        changed = {element: value for element, value in point.items() if value != self._space.paper[element]}
        try:
            found = confirm(
                self.claim, Case(self._space.domain.scenario(changed), self._case.evidence), self._full.scenario
            )
        except InputError as error:
            found = Outcome("inconclusive", str(error))
        if isinstance(found, Outcome) and found.verdict == "inconclusive":
            self._undecided.append(found.note)
        return found if isinstance(found, Counterexample) else None

    def _without_exponent(self, reason: str) -> tuple[Outcome, Counterexample | None]:
        """Each point is judged as a claim of its own, as Feller's test can be."""
        cube = self._random.uniform(size=(self._space.size, 2 * _FEWEST))
        values = self._space.to_the_edge(self._space.values(cube), cube[-2], 10 ** (3 * cube[-1] - 3))
        fits, doubtful = self._space.feasibility(values)
        for k in np.flatnonzero(fits & ~doubtful):
            with suppress(InputError):
                case = self._at(_point(values, k))
                if not case.fate.destinies:
                    continue
                verdict = failure_at(self.claim, case).verdict
                self.tried += verdict != "inconclusive"
                if verdict == "contradicted" and (found := self._confirmed(self._shortened(_point(values, k)))):
                    return self._outcome(found), found
        outcome = self._outcome(None)
        return replace(outcome, note=f"{outcome.note} There is no exponent: {reason}."), None

    def _outcome(self, found: Counterexample | None) -> Outcome:
        claim, ranges = self.claim, self._space.described()
        details: dict[str, Any] = {"points": self.tried, "ranges": ranges, "along": claim.along}
        if found:
            details["counterexample"] = {"parameters": found.parameters, "changed": found.changed}
            listed = ", ".join(f"{name} = {value:.9g}" for name, value in list(found.changed.items())[:12])
            where = f"With {listed}{', ...' * (len(found.changed) > 12)}" if listed else "At the scenario's own values"
            return replace(
                found.outcome,
                note=f"{where} the conditions hold and the conclusion fails. {found.outcome.note}",
                details=details,
            )
        listed = ", ".join(f"{name} {low:.3g} to {high:.3g}" for name, (low, high) in ranges.items())
        where = (
            f"Ranges: {listed}; then {', '.join(claim.along)} scaled to the edge "
            f"of the conditions.{self._space.domain.remark()}"
        )
        is_exact = not hasattr(self, "_screen") or self._screen.is_exact
        outcome = Outcome("inconclusive", "", details=details, basis="numerical" if is_exact else "simulated")
        if self._undecided:
            return replace(
                outcome,
                note=f"A point looked wrong, and could be neither confirmed nor cleared: {self._undecided[0]} {where}",
            )
        if self._doubtful and self._is_wrong(self._doubtful[1]):
            note = "The conclusion fails only where a denominator in the conditions is negative. A hypothesis that "
            return replace(
                outcome,
                note=(
                    f"{note}{self._space.negative_denominator(self._doubtful[1])} is positive would settle it. {where}"
                ),
            )
        if self.tried < _FEWEST:
            return replace(outcome, note=f"Only {self.tried} points met the conditions and could be judged. {where}")
        return replace(
            outcome,
            verdict="supported",
            note=f"No counterexample among {self.tried:,} points that meet the conditions; that is no proof. {where}",
        )

    def _is_wrong(self, point: Point) -> bool:
        with suppress(InputError):
            return failure_at(self.claim, self._at(point)).verdict == "contradicted"
        return False


def _between(value: float, paper: float) -> float:
    return value if value == paper else paper * math.sqrt(value / paper) if value * paper > 0 else value


def _columns(points: list[Point]) -> Values:
    return {element: np.array([point[element] for point in points], float) for element in points[0]}


def _point(values: Values, k: Any) -> Point:
    return {element: float(column[k]) for element, column in values.items()}
