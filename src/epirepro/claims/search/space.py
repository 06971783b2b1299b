"""The parameters that a search may try, as points of a cube, each moved to just inside the theorem's conditions."""

from collections.abc import Mapping
from contextlib import suppress
from functools import cached_property
from typing import Any

import numpy as np

from epirepro.analysis.derived import holds
from epirepro.claims.case import Case
from epirepro.claims.formulas.domain import Domain
from epirepro.claims.search.tape import Tape
from epirepro.errors import InputError
from epirepro.exponents.invasions import unsimulated_exponent
from epirepro.expressions.names import Element
from epirepro.expressions.parser import parse_comparison
from epirepro.expressions.queries import query_of
from epirepro.expressions.scope import Scope
from epirepro.expressions.syntax import Product, to_text, walk
from epirepro.paper.references import named
from epirepro.paper.schema.claims.theorem import TheoremClaim

#: A value for each element, with one entry for each point.
Values = dict[Element, np.ndarray]
Point = dict[Element, float]
#: The parameters under `along` are scaled by at most this many decades each way.
DECADES = 6
#: The cube overhangs each range by this share, since a bound in a proof is tightest at the ends.
_OVERHANG = 0.2
_SECTIONS = 10
_FEW = 4
#: With this many parameters under `along`, each scaling is costly, and fewer are tried.
_MANY = 32
#: A range that holds zero is sampled this share inside its ends.
_INSET = 1e-3


def columns_of(points: list[Point]) -> Values:
    return {element: np.array([point[element] for point in points], float) for element in points[0]}


def point_of(values: Values, k: Any) -> Point:
    return {element: float(column[k]) for element, column in values.items()}


def _sought_by_roots(scope: Scope) -> list[Element]:
    """The parameters of the root() calls that a scope has seen.

    They are scaled a decade past their ranges at most.
    """
    queries = filter(None, map(query_of, scope.visited))
    return [named(call.arguments[1], scope, indices) for call, indices in list(queries) if call.function == "root"]


class Space:
    """Each element has a coordinate. A parameter with more than a few also has a level, and a spread about it."""

    def __init__(self, claim: TheoremClaim, case: Case) -> None:
        """Find the parameters that vary and their ranges, and record the conditions if they are plain formulas."""
        self._claim, self._case, self.scenario, self.domain = claim, case, case.scenario, Domain(case)
        scenario, scope = case.scenario, case.scenario.probe()
        scenario.satisfies(claim.conditions, scope)  # so that the scope has seen every name
        for part in claim.parts:
            scenario.evaluate(getattr(part, "rate_at_most", None) or "0", scope)
        #: Conditions on what is derived from the equations are worked out point by point, which is slow.
        self.is_slow = any(key.startswith("model.") for key, _ in scope.visited)
        # Whole names come first, so that a range for beta[1] overrides that for beta.
        stated = {
            e: span
            for name, span in sorted(claim.ranges.items(), key=lambda item: "[" in item[0])
            for e in scenario.elements(name)
        }
        #: The parameters that are scaled together to reach the edge of the conditions, which may be beyond `ranges`.
        self.along = list(dict.fromkeys(e for name in claim.along for e in scenario.elements(name)))
        # A constant of the proof, which only the conditions hold, is the author's to choose, and is left as it is.
        varied = dict.fromkeys([*self.domain.free, *stated, *self.along])
        self.elements = [e for e in varied if e[0] not in scenario.size_parameters]
        self.paper = dict(zip(self.elements, scenario.values(self.elements), strict=True))
        self.ranges = {e: span for e in self.elements if (span := stated.get(e) or self._default_range(e))}
        slow = {e: self.ranges.get(e) for e in self._delays()}
        for element in self.ranges.keys() & _sought_by_roots(scope) - slow.keys():
            (low, high), (least, most) = self.ranges[element], self.domain.limits(element)
            slow[element] = max(min(low / 10, low * 10), least), min(max(high / 10, high * 10), most)
        self._limits = {e: stated.get(e) or slow.get(e) or self.domain.limits(e) for e in self.along}
        self._families: dict[str, list[Element]] = {}
        for element in self.ranges:
            self._families.setdefault(element[0], []).append(element)
        inputs = self.domain.scenario(self.paper).fixed
        # A mean over a mark is a quadrature, which a tape cannot hold.
        can_record = claim.conditions and not self.is_slow and not scenario.chance.marks
        self._tape = Tape(scenario, claim.conditions, inputs, self.along) if can_record else None
        self._paper_denominators = self._tape.denominators(self._tape.replay(inputs)) if self._tape else []
        #: The last two coordinates choose an edge of the conditions, and the distance from it.
        self.size = 2 + sum(len(own) + 2 * (len(own) > _FEW) for own in self._families.values())

    def _delays(self) -> list[Element]:
        """The parameters of the delays. They stay in their ranges, as a far longer delay has countless slow modes."""
        system = self._case.system
        symbols = set().union(*(lag.delay.free_symbols for lag in system.lags))
        return [
            element for element, symbol in zip(self.scenario.parameters, system.p, strict=True) if symbol in symbols
        ]

    def _default_range(self, element: Element) -> tuple[float, float] | None:
        """A tenth to ten times the value, within its domain. A zero varies only if the file gives it a finite domain.

        The elements of one parameter share the largest one's range if they lie within a decade of it.
        """
        level, (least, most) = self.paper[element], self.domain.limits(element)
        if not level:
            return (least, most) if element in self.domain.stated and np.isfinite([least, most]).all() else None
        family = [value for e, value in self.paper.items() if e[0] == element[0] and value * level >= 0]
        largest = max(family, key=abs)
        if min(map(abs, family)) > abs(largest) / 10:
            level = largest
        low, high = sorted((level / 10, level * 10))
        return max(low, least), min(high, most)

    def values(self, cube: np.ndarray) -> Values:
        """The values at points (coordinate, point) of the cube, before they are scaled along.

        A range of one sign is covered evenly in its logarithm. The elements of a large family are drawn towards a
        common level, as its spread says.
        """
        rows, count = iter(cube), cube.shape[1]
        values = {element: np.full(count, value) for element, value in self.paper.items()}
        for family in self._families.values():
            level, spread = (next(rows), next(rows)) if len(family) > _FEW else (0.0, 1.0)
            for element in family:
                place = (1 - spread) * level + spread * next(rows)
                place = np.clip(place * (1 + 2 * _OVERHANG) - _OVERHANG, 0, 1)
                low, high = self.ranges[element]
                if element in self.along and low > 0 and len(self.along) > 1 and high > 1e3 * low:
                    # Only the ratios count here, and over many decades two of like size would be rare. So the draw
                    # crowds below ten times the range's geometric middle.
                    values[element] = np.maximum(np.sqrt(low * high) * 10 * place**3, low)
                elif low * high > 0:
                    values[element] = low * (high / low) ** place
                else:
                    values[element] = low + (high - low) * (_INSET + (1 - 2 * _INSET) * place)
        return values

    @cached_property
    def corners(self) -> list[dict[Element, float]]:
        """Values to hold in successive runs of the optimiser, which otherwise keeps finding one local optimum.

        They are none; the most and the least noise on the infected; and groups that infect each other in a ring,
        with one of them noisy or with none.
        """
        loud = {e: max(self.ranges[e], key=abs) for e in self._intensities()}
        quiet = {e: min(self.ranges[e], key=abs) for e in loud}
        one_loud = {e: value for e, value in loud.items() if e[1][:1] == (1,)}
        # In the ring each group infects only the next, and every other cell of the matrix is next to nothing.
        cells = [e for e in self.along if len(e[1]) == 2 and e in self.ranges]
        size = max((max(e[1]) for e in cells), default=0)
        ring = {e: self.ranges[e][0] * 10.0**-DECADES for e in cells if e[1][1] != e[1][0] % size + 1}
        found: list[dict[Element, float]] = []
        for corner in ({}, ring | one_loud, ring | quiet, loud, quiet):
            if corner not in found:
                found.append(corner)
        return 2 * found if 1 < size <= _FEW else found  # unlike groups give many more local optima

    def _intensities(self) -> list[Element]:
        """The varied parameters that are in the noise on the infected, and not in the ODE."""
        system, model = self._case.system, self._case.model
        symbols = set().union(*(g.free_symbols for k in model.infected for g in system.diffusion[k].values()))
        symbols -= set().union(*(rate.free_symbols for rate in model.ode.expressions))
        pairs = zip(self.scenario.parameters, system.p, strict=True)
        return [element for element, symbol in pairs if symbol in symbols and element in self.ranges]

    def scaled(self, values: Mapping[Element, Any], logs: np.ndarray) -> Values:
        """The values with the `along` parameters scaled by 10^logs, within their ranges."""
        moved = {e: np.clip(values[e] * 10**logs, *self._limits[e]) for e in self.along}
        return {**values, **moved}

    def shortfall(self, values: Mapping[Element, Any], earlier: list[Any] | None = None) -> np.ndarray:
        """How far each point is from meeting the conditions; 0 if it does."""
        scenario, shape = self.domain.scenario(values), np.broadcast_shapes(*map(np.shape, values.values()))
        if self._tape is None:
            return np.broadcast_to(1.0 - holds(scenario, self._claim.conditions, unsimulated_exponent), shape)
        return np.broadcast_to(self._tape.shortfall(self._tape.replay(scenario.fixed, earlier)), shape)

    def to_the_edge(self, values: Values, choice: np.ndarray, depth: np.ndarray) -> Values:
        """Each point scaled until the conditions are about to fail, and then `depth` decades back inside.

        A coarse scan finds the edges, and the point's `choice`, from 0 to 1, picks one of them. Where the conditions
        always hold, the choice is the scaling itself. Where they never do, the point is left at the nearest miss.
        """
        if not self.along:
            return values
        count, columns = len(choice), np.arange(len(choice))
        logs = np.linspace(-DECADES, DECADES, 7 if self.is_slow else 25 if len(self.along) < _MANY else 13)
        earlier = self._tape.replay(self.domain.scenario(values).fixed) if self._tape else None
        shortfall = self.shortfall(self.scaled(values, logs[:, None] * np.ones(count)), earlier)
        inside = shortfall == 0
        flips = inside[1:] != inside[:-1]
        which = np.argmax(np.cumsum(flips, axis=0) > choice * 0.999 * flips.sum(axis=0), axis=0)
        inwards = np.where(inside[which, columns], -1, 1)
        good, bad = logs[which + (inwards > 0)], logs[which + (inwards < 0)]
        edge = self._narrowed(values, good, bad, depth.min() / 2, earlier)
        without_edge = np.where(inside[0], (choice - 0.5) * DECADES, logs[shortfall.argmin(axis=0)])
        return self.scaled(values, np.where(flips.any(axis=0), edge + inwards * depth, without_edge))

    def _narrowed(
        self, values: Values, good: np.ndarray, bad: np.ndarray, accuracy: float, earlier: list[Any] | None
    ) -> np.ndarray:
        """The last scaling, in decades, at which each point meets the conditions on the way from `good` to `bad`."""
        columns = np.arange(len(good))
        sections = 2 if self.is_slow else _SECTIONS if len(self.along) < _MANY else 3
        while np.abs(good - bad).max() > accuracy:
            finer = good + (bad - good) * np.linspace(0, 1, sections + 1)[:, None]
            holds_at = self.shortfall(self.scaled(values, finer[1:-1]), earlier) == 0
            first_bad = 1 + np.argmin(np.vstack([holds_at, np.zeros(len(good))]), axis=0)
            good, bad = finer[first_bad - 1, columns], finer[first_bad, columns]
        return good

    def inside(self, cube: np.ndarray, closest: float) -> tuple[Values, np.ndarray]:
        """Those points of the cube that meet the conditions, and their positions among all.

        They lie from 10^-closest to one decade inside the edge of the conditions.
        """
        values = self.to_the_edge(self.values(cube), cube[-2], 10 ** (closest * cube[-1] - closest))
        fits, doubtful = self.feasibility(values)
        kept = np.flatnonzero(fits & ~doubtful)
        return {element: column[kept] for element, column in values.items()}, kept

    def feasibility(self, values: Values) -> tuple[np.ndarray, np.ndarray]:
        """Which points are admissible and meet the conditions, and which do so by a negative denominator."""
        scenario, count = self.domain.scenario(values), len(next(iter(values.values())))
        fits = self.domain.admits(scenario.value_matrix(self.scenario.parameters, count))
        doubtful = np.zeros(count, bool)
        if self._tape is None:
            return fits & (self.shortfall(values) == 0), doubtful
        results = self._tape.replay(scenario.fixed)
        for here, at_paper in zip(self._tape.denominators(results), self._paper_denominators, strict=True):
            doubtful |= (here < 0) & (at_paper > 0)  # one that is negative in the paper is meant to be
        return fits & (self._tape.shortfall(results) == 0), doubtful

    def negative_denominator(self, point: Mapping[Element, float]) -> str:
        """The denominator, as written in the conditions or in what they name, that is negative at this point."""
        scenario = self.domain.scenario(point)
        nodes = [side for text in self._claim.conditions for side in parse_comparison(text).sides]
        nodes += [rule.node for item in scenario.table.values() if item.kind == "quantity" for rule in item.rules]
        products = (part for node in nodes for part in walk(node) if isinstance(part, Product))
        for factor in (factor for product in products for sign, factor in product.factors if sign == "/"):
            with suppress(InputError):  # it may hold an index
                if scenario.evaluate(factor) < 0 < self.scenario.evaluate(factor):
                    return to_text(factor)
        return "each denominator"

    def described(self) -> dict[str, tuple[float, float]]:
        """The ranges, with an indexed parameter named once if its elements share theirs."""
        found: dict[str, tuple[float, float]] = {}
        for key, family in self._families.items():
            spans = {self.ranges[element] for element in family}
            is_whole = len(spans) == 1 and len(family) == len(self.scenario.elements(self.scenario.table[key].spelling))
            found |= (
                {self.scenario.table[key].spelling: spans.pop()}
                if is_whole
                else {self.scenario.spelling(e): self.ranges[e] for e in family}
            )
        return found
