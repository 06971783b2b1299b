"""One conclusion of a theorem, judged at single points of a search as a claim of its own."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any

from epirepro.claims.case import Case
from epirepro.claims.outcome import Outcome
from epirepro.claims.search.counterexample import Counterexample, Judge, confirm, started
from epirepro.claims.search.space import Point, Space, columns_of
from epirepro.errors import SimulationError, UndefinedError
from epirepro.methods import Decline
from epirepro.paper.schema.claims.base import Claim
from epirepro.paper.schema.claims.theorem import TheoremClaim
from epirepro.simulation.streams import generator
from epirepro.text.lists import abridged

#: So many values of a counterexample are tried at the paper's own.
_MOST_RESTORED = 20


class Trials:
    """The theorem `claim` has one conclusion. `case` is the part of the `whole` model whose parameters are searched."""

    def __init__(self, claim: TheoremClaim, case: Case, whole: Case, judge: Judge) -> None:
        self.claim, self._whole, self._judge = claim, whole, judge
        self.case = case.without_noise if claim.system == "ode" else case
        self.space = Space(claim, self.case)
        # The search has random numbers of its own, so that a counterexample is confirmed with fresh ones.
        seed = int(generator(case.evidence.seed, claim.id, "trials").integers(2**31))
        self._evidence = replace(case.evidence, seed=seed, is_cursory=True)

    def at(self, point: Point) -> Case:
        """The case for a first look at this point."""
        return Case(self.space.domain.scenario(point), self._evidence)

    def first_look(self, point: Point, conclusion: Claim) -> Outcome:
        try:
            return self._judge(conclusion, started(conclusion, self.at(point)))
        except (UndefinedError, SimulationError) as error:
            return Outcome.declined(Decline.of(error))

    def shortened(self, point: Point, judged: Callable[[Point], Outcome]) -> Point:
        """The point with as many of the paper's values, and then as few digits, as leave the conclusion failing."""

        def fails(own: Point) -> bool:
            fits, doubtful = self.space.feasibility(columns_of([own]))
            return bool(fits[0] and not doubtful[0] and judged(own).verdict == "contradicted")

        paper = self.space.paper
        for element in [e for e in point if point[e] != paper[e]][:_MOST_RESTORED]:
            point = moved if fails(moved := point | {element: paper[element]}) else point
        rounded = (
            {e: v if v == paper[e] else float(f"{v:.{digits}g}") for e, v in point.items()} for digits in (2, 3, 5)
        )
        return next(filter(fails, rounded), point)

    def confirmed(self, point: Point, survival: Claim | None = None) -> Outcome:
        """The outcome in full at this point. A contradicted one names the values, and carries its `Counterexample`.

        `survival` is the extinction or persistence that the conclusion needs, if that is what seems to fail.
        """
        changed = {element: value for element, value in point.items() if value != self.space.paper[element]}
        try:
            case = Case(self.space.domain.scenario(changed), self.case.evidence)
            found = confirm(self.claim, survival, case, self._whole.scenario, self._judge)
        except (UndefinedError, SimulationError) as error:
            return Outcome.declined(Decline.of(error))
        if not isinstance(found, Counterexample):
            return found
        listed = abridged([f"{name} = {value:.9g}" for name, value in found.changed.items()], 12)
        where = f"With {listed}" if listed else "At the scenario's own values"
        meets = "the conditions hold and " if self.claim.conditions else ""
        note = f"{where} {meets}the conclusion fails. {found.outcome.note}"
        details = {"counterexample": {"parameters": found.parameters, "changed": found.changed}}
        return replace(found.outcome, note=note, details=details, attachment=found)

    def with_details(self, outcome: Outcome, points: int) -> Outcome:
        """The outcome of a search that decided so many points."""
        details: dict[str, Any] = {"points": points, "ranges": self.space.described(), "along": self.claim.along}
        return replace(outcome, details=details | outcome.details)

    def extent(self) -> str:
        """Sentences on where the search looked."""
        scaling = (
            f"; then {', '.join(self.claim.along)} scaled to the edge of the conditions" if self.claim.along else ""
        )
        return f"Ranges: {listed_ranges(self.space.described())}{scaling}.{self.space.domain.remark()}"


def listed_ranges(ranges: Mapping[str, tuple[float, float]]) -> str:
    spans = {name: dict.fromkeys(f"{end:.3g}" for end in ends) for name, ends in ranges.items()}
    return ", ".join(f"{name} {' to '.join(ends)}" for name, ends in spans.items())
