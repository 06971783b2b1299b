"""Which strains invade which, from the disease-free state upwards (Hofbauer and Schreiber 2022).

A small infection dies out if its exponent is negative and grows if it is positive. docs/methods.md gives the
assumptions.
"""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

from epirepro.analysis.equilibria import Equilibria, Equilibrium
from epirepro.analysis.stationary.populations import growing_when_scarce
from epirepro.analysis.stationary.subsystem import Subsystem
from epirepro.errors import UndefinedError
from epirepro.exponents.estimator import estimated
from epirepro.exponents.exact import METHODS
from epirepro.exponents.linearisation import Linearisation, linearisations, zero_states
from epirepro.exponents.measurements import Effort
from epirepro.methods import Decline, dispatch
from epirepro.model.strains import Support
from epirepro.numerics.estimates import Estimate, largest
from epirepro.numerics.graph import reachable
from epirepro.paper.scenario import Scenario
from epirepro.reasons import Reason

#: The exponent of each block of absent states.
Rates = dict[Support, Estimate]
#: Residents that have no equilibrium start at this share of the population.
_FIRST_PREVALENCE = 0.01


def exact_exponent(linear: Linearisation) -> Estimate | Decline:
    return dispatch(METHODS, linear.features, linear)


def exponent_of(linear: Linearisation, effort: Effort, labels: tuple[object, ...]) -> Estimate:
    """The exponent by the first exact method that applies, and otherwise by simulation.

    Uncoupled states are taken apart first. Their ratio would wander for ever, and bias the estimate upwards.
    """
    found = exact_exponent(linear)
    if not isinstance(found, Decline):
        return found
    parts = linear.uncoupled()
    if len(parts) == 1:
        return estimated(linear, effort, labels)
    return largest(exponent_of(part, effort, (*labels, part.block.members)) for part in parts)


def lyapunov_exponent(scenario: Scenario, seed: int, *labels: object, effort: Effort | None = None) -> Estimate:
    """The exponent at the disease-free state. An UndefinedError says why there is none."""
    return Invasions(Equilibria(scenario), seed, *labels, effort=effort).top()


def unsimulated_exponent(scenario: Scenario) -> float:
    """The exponent at the disease-free state, for a formula that needs it to all its digits."""
    found = [exact_exponent(part) for linear in linearisations(Equilibria(scenario)) for part in linear.uncoupled()]
    values = [estimate.value for estimate in found if not isinstance(estimate, Decline)]
    if len(values) < len(found):
        raise UndefinedError("the exponent can only be simulated here, which is too rough", reason=Reason.NO_METHOD)
    return max(values)


def invasion_exponent(
    scenario: Scenario, seed: int, state: int, *labels: object, effort: Effort | None = None
) -> Estimate:
    """The exponent of the strain of this infected state, against those others that persist without it."""
    return Invasions(Equilibria(scenario), seed, *labels, effort=effort).of_strain(state)


@dataclass(frozen=True)
class Community:
    """Strains that persist together while the others are absent, and each absent block's rate of invasion."""

    resident: Equilibrium
    rates: Rates
    #: False if that rests on an exponent whose sign is in doubt.
    is_certain: bool = True

    @property
    def resists(self) -> bool | None:
        """Whether no absent strain can invade it; None if that is in doubt."""
        signs = {rate.sign for rate in self.rates.values()}
        return False if 1 in signs else None if 0 in signs else True


class Invasions:
    """The infected states that are `sustained` are never absent, and those that are `doomed` cannot invade."""

    def __init__(
        self,
        equilibria: Equilibria,
        seed: int,
        *labels: object,
        effort: Effort | None = None,
        sustained: Support = (),
        doomed: Support = (),
    ) -> None:
        self._equilibria, self._effort = equilibria, effort or Effort()
        self._sustained, self._doomed = sustained, doomed
        self._labels = (seed, equilibria.scenario.name, "exponent", *labels)
        self._rates: dict[tuple[Support, bytes], Rates] = {}

    def top(self) -> Estimate:
        """The largest exponent of any block at the disease-free state, which must be finite."""
        found = largest(self.rates_at(None).values())
        if math.isinf(found.value):
            raise UndefinedError(f"the exponent is infinite: {found.how}", reason=Reason.HEAVY_TAIL)
        return found

    def rates_at(self, resident: Equilibrium | None) -> Rates:
        """The exponents at this resident state, by default the disease-free one."""
        key = (resident.support, resident.state.tobytes()) if resident else ((), b"")
        if key not in self._rates:
            absent = [k for k in self._equilibria.infected if k not in self._doomed] if self._doomed else None
            has_every_strain = resident and len(resident.support) == len(self._equilibria.infected)
            rates = {} if has_every_strain else self._exponents(resident, absent)
            self._require_no_other_invader(resident or self._equilibria.disease_free)
            self._rates[key] = rates
        return self._rates[key]

    def _exponents(self, resident: Equilibrium | None, absent: Iterable[int] | None) -> Rates:
        """The exponent of each block of the `absent` states at this resident state."""
        support = resident.support if resident else ()
        return {
            linear.block.members: exponent_of(linear, self._effort, (*self._labels, support, linear.block.members))
            for linear in linearisations(self._equilibria, resident, absent)
        }

    def _require_no_other_invader(self, resident: Equilibrium) -> None:
        """Raise if an uninfected population, such as a predator, that is empty at the resident state may grow there."""
        equilibria, zero = self._equilibria, zero_states(self._equilibria, resident)
        empty = sorted(zero - {*equilibria.infected, *equilibria.counters})
        if not empty:
            return
        others = Subsystem(equilibria, resident.state, zero, equilibria.moving)
        # Positive states grow no faster than their mean, but noise can make signed ones grow.
        is_shaken = any(others.system.diffusion[k] for k in others.system.signed.intersection(empty))
        if not (is_shaken or growing_when_scarce(others, empty)):
            return
        for members, rate in self._exponents(resident, empty).items():
            if rate.sign >= 0:
                raise UndefinedError(
                    f"{equilibria.model.system.states[members[0]]} may grow where it is scarce (at the rate {rate}), "
                    "so the paths do not stay near the state without it",
                    reason=Reason.NO_METHOD,
                )

    @cached_property
    def communities(self) -> list[Community]:
        """The sets of strains that can persist together.

        A set is one if each smaller community is invaded by one of them.
        """
        return self._within(self._equilibria.infected)

    def _within(self, states: Iterable[int]) -> list[Community]:
        """The sets of strains among these states that can persist together, each with the rates of invasion at it.

        They are built up from the smallest: a set can persist only if it invades every smaller one that it holds.
        """
        strains, allowed = self._equilibria.strains, set(states)
        if self._sustained:
            lowest = self._resident(self._sustained)
            found = [Community(lowest, self.rates_at(lowest))]
        else:
            rates = self.rates_at(None)
            found = [Community(self._equilibria.disease_free, rates)]
        for support in strains.supports():
            # The sustained strains and those that can invade must give rise to just this set.
            is_possible = set(strains.closure({*support} - {*self._doomed} | {*self._sustained})) == set(support)
            if not (is_possible and set(self._sustained) < set(support) <= allowed):
                continue
            # For each smaller community, the sign of the best invader among this set.
            signs = [
                max((rate.sign for members, rate in smaller.rates.items() if set(members) & set(support)), default=-1)
                for smaller in found
                if set(smaller.resident.support) < set(support)
            ]
            if min(signs) >= 0:
                is_certain = min(signs) > 0 and all(smaller.is_certain for smaller in found)
                resident = self._resident(support)
                found.append(Community(resident, self.rates_at(resident), is_certain))
        return found

    def _resident(self, support: Support) -> Equilibrium:
        """Where these strains are, or a state to start from if only the noise or the forcing sustains them."""
        equilibria = self._equilibria
        if found := equilibria.with_support(support):
            return found[0]
        if self._sustained:
            state = equilibria.scenario.initial.copy()
            state[equilibria.infected] = 0
        elif equilibria.disease_free_is_unique:
            state = equilibria.disease_free.state.copy()
        else:
            raise UndefinedError("nothing renews the susceptible, so the exponent holds for the start alone")
        population = state[equilibria.region.unsigned].sum() or equilibria.region.scale
        state[list(support)] = _FIRST_PREVALENCE * population / len(support)
        state = equilibria.region.project_onto_constraints(state[:, None], noisy=False)[:, 0]
        return Equilibrium(state, 0 * state, support)

    def of_strain(self, state: int) -> Estimate:
        """The rate at which this state's strain invades the community that the other strains form without it."""
        feeds = self._equilibria.strains.feeds
        sources = {k for k in feeds if state in reachable(feeds, [k])}
        others = set(feeds) - sources

        def holds_out(community: Community) -> bool:
            return all(rate.value <= 0 for members, rate in community.rates.items() if set(members) <= others)

        found = self._within(others)
        # It is the first that none of the others invades, or else the largest, as in a ring of strains.
        community = next(filter(holds_out, found), found[-1])
        return largest(rate for members, rate in community.rates.items() if set(members) & sources)
