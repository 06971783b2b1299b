"""Make a counterexample easy to read: near the paper's own values, and with few digits."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from epirepro.claims.search.space import Point, Space, Values, columns_of, point_of
from epirepro.expressions.names import Element

#: The elements of indexed parameters are moved one by one only in a point of at most this many values.
_MOST_SINGLES = 60
#: Rounding may cost this much of the score.
_ROUNDING_COST = 0.3


@dataclass(frozen=True)
class Simplifier:
    space: Space
    #: It gives the points' scores, which are positive where the conclusion is wrong, and which points are doubtful.
    scores: Callable[[Values], tuple[np.ndarray, np.ndarray]]
    #: The score that a simpler point must keep.
    enough: float
    #: How many decades inside the conditions a moved point is put.
    depth: float

    def towards_the_paper(self, point: Point) -> Point:
        """Restore whole parameters, then single elements, and move what is left half way back a few times."""
        paper = self.space.paper
        families = [[e for e in point if e[0] == key] for key in dict.fromkeys(key for key, _ in point)]
        point = self._restored(point, families)
        if len(point) <= _MOST_SINGLES:
            point = self._restored(point, [[element] for element in point if element[1]])
        for _ in range(4):
            point = self._if_still_wrong({e: _half_way(value, paper[e]) for e, value in point.items()}, point)
        return point

    def rounded(self, point: Point) -> Point:
        """The point with the fewest digits. The parameters under `along` may be rounded towards either side."""
        candidates = [
            self._with_digits(point, digits, nudge)
            for digits in (1, 2, 3, 4, 6, 9)
            for nudge in (1, 1 - 10.0**-digits, 1 + 10.0**-digits)
        ]
        scored = self._scored(candidates, rescale=False)
        return next((own for score, own in scored if score >= (1 - _ROUNDING_COST) * self.enough), point)

    def _with_digits(self, point: Point, digits: int, nudge: float) -> Point:
        """The point with its changed values rounded to these digits, those under `along` after scaling by `nudge`."""
        rounded = dict(point)
        for element, value in point.items():
            if value != self.space.paper[element]:
                rounded[element] = float(f"{value * (nudge if element in self.space.along else 1):.{digits}g}")
        return rounded

    def _restored(self, point: Point, groups: list[list[Element]]) -> Point:
        """Each group is tried alone at the paper's values. Then they are restored in turn, the most harmless first."""
        if not groups:
            return point
        moves = [{element: self.space.paper[element] for element in group} for group in groups]
        alone = [score for score, _ in self._scored([point | move for move in moves], rescale=True)]
        for k in sorted(range(len(moves)), key=lambda k: -alone[k]):
            if alone[k] >= self.enough:
                point = self._if_still_wrong(point | moves[k], point)
        return point

    def _if_still_wrong(self, candidate: Point, otherwise: Point) -> Point:
        ((score, moved),) = self._scored([candidate], rescale=True)
        return moved if score >= self.enough else otherwise

    def _scored(self, candidates: list[Point], rescale: bool) -> list[tuple[float, Point]]:
        """Each candidate with its score: as it is if that is enough, and else at the better edge of the conditions."""
        values, count = columns_of(candidates), len(candidates)
        tries = [values]
        if rescale:
            depth = np.full(count, self.depth)
            tries += [self.space.to_the_edge(values, np.full(count, edge), depth) for edge in (0.0, 0.99)]
        scores, doubtful = self.scores({element: np.concatenate([own[element] for own in tries]) for element in values})
        scores = np.where(doubtful, -np.inf, scores).reshape(len(tries), count)
        chosen = np.where(scores[0] >= self.enough, 0, scores.argmax(axis=0))
        return [(scores[row, k], point_of(tries[row], k)) for k, row in enumerate(chosen)]


def _half_way(value: float, paper: float) -> float:
    """The geometric mean, for values of one sign."""
    return paper * math.sqrt(value / paper) if value != paper and value * paper > 0 else value
