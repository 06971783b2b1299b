"""Where the ODE goes in the long run, from one start or from everywhere."""

from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from epirepro.analysis.equilibria import Equilibria, Equilibrium
from epirepro.claims.case import Case
from epirepro.claims.long_run.limits import Limit, limit_from
from epirepro.errors import UndefinedError
from epirepro.methods import Decline
from epirepro.numerics.tolerances import SEED
from epirepro.reasons import Reason
from epirepro.text.lists import abridged

_RANDOM_STARTS = 8
#: Some starts have this share of the infected, or of the whole population.
_FEW = 1e-4
#: After this many starts that settle nowhere, more would only spend the same again.
_MOST_UNSETTLED = 2


@dataclass(frozen=True)
class Survey:
    """The distinct limits from many starts, and how many starts there were and found none."""

    limits: list[Limit]
    starts: int
    unsettled: int

    @property
    def doubt(self) -> Decline:
        return Decline(Reason.NOT_SETTLED, f"the ODE did not settle from {self.unsettled} of {self.starts} starts")


def attractors_of(case: Case) -> "Attractors":
    return case.once(_attractors)


def _attractors(case: Case) -> "Attractors":
    return Attractors(case.equilibria, case.period)


class Attractors:
    """The limits of one model's ODE, which is forced if there is a `period`."""

    def __init__(self, equilibria: Equilibria, period: float | None = None) -> None:
        self.equilibria, self.period = equilibria, period
        if equilibria.model.system.indicators:
            raise UndefinedError(
                "the regimes switch at random, so there is no ODE whose attractors could be sought",
                reason=Reason.NO_METHOD,
            )

    @cached_property
    def stable(self) -> list[Equilibrium]:
        found = [] if self.period else self.equilibria.every
        return list({id(point): point for point in found if point.stability == "stable"}.values())

    @cached_property
    def own(self) -> Limit | None:
        """The limit of the ODE from the scenario's own start."""
        return self.limit(self.equilibria.scenario.initial)

    @cached_property
    def survey(self) -> Survey:
        """The distinct limits of the ODE from starts with every infected state positive, and the stable equilibria."""
        limits: list[Limit | None] = []
        for start in self._starts().T:
            if limits.count(None) < _MOST_UNSETTLED:
                limits.append(self.limit(start))
        distinct: list[Limit] = []
        for limit in [*map(self.at, self.stable), *filter(None, limits)]:
            if not any(limit.is_like(other, self.equilibria.moving) for other in distinct):
                distinct.append(limit)
        return Survey(distinct, len(limits), limits.count(None))

    def _starts(self) -> np.ndarray:
        """Random starts (state, start), and some beside each unstable equilibrium, where there may be a cycle."""
        equilibria, region, centre = self.equilibria, self.equilibria.region, self.equilibria.scenario.initial
        with suppress(UndefinedError):  # with imports or a growing host there is no such state
            centre = max(centre, equilibria.disease_free.state, key=lambda state: state[region.unsigned].sum())
        starts = region.sample(np.random.default_rng(0), _RANDOM_STARTS, noisy=False, around=centre)
        starts[equilibria.infected, :2] *= _FEW
        starts[region.unsigned, 2] *= _FEW  # below any Allee threshold
        unstable = [] if self.period else [point.state for point in equilibria.every if point.stability != "stable"]
        # Two per cent beside the first few, with a little of each empty state.
        beside = [1.02 * x for x in unstable[:6] if (x[region.unsigned] >= 0).all() and x[region.unsigned].any()]
        for x in beside:
            x[region.unsigned] = np.maximum(x[region.unsigned], SEED * x[region.unsigned].max())
        return region.project_onto_constraints(np.column_stack([*starts.T, *beside]), noisy=False)

    @staticmethod
    def at(point: Equilibrium) -> Limit:
        return Limit.at_rest(point.state, point.support)

    def limit(self, start: np.ndarray) -> Limit | None:
        return limit_from(self.equilibria, self.period, start)


def described(limit: Limit, equilibria: Equilibria) -> str:
    names = equilibria.model.system.states
    means = abridged([f"{names[k]} = {limit.states[k].mean():.5g}" for k in equilibria.moving], 8)
    return f"a cycle with the means {means}" if limit.is_cycle else f"the equilibrium {means}"
