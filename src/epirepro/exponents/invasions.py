"""Lyapunov exponents of absent infected states: the true extinction threshold, and each strain's rate of invasion.

A small infection dies out if its exponent is negative and grows if it is positive. docs/methods.md gives the
assumptions.
"""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property

from epirepro.analysis.equilibria import Equilibria, Equilibrium
from epirepro.errors import UndefinedError
from epirepro.exponents.estimator import Effort, Estimator, effort_for
from epirepro.exponents.linearisation import Exponent, Invader, invaders
from epirepro.model.hybrid_invader import HybridInvader
from epirepro.model.strains import Support
from epirepro.numerics.graph import reachable
from epirepro.paper.scenario import Scenario
from epirepro.simulation.hybrid_estimator import HybridEstimator

__all__ = ["Effort", "Exponent", "effort_for"]
#: An interval reaches this many standard errors each way, and misses once in a thousand.
Z = 3.2905


def lyapunov_exponent(scenario: Scenario, seed: int, *labels: object, effort: Effort | None = None) -> Exponent:
    """The exponent at the disease-free state. An UndefinedError says why there is none."""
    return Invasions(Equilibria(scenario), seed, *labels, effort=effort).top()


def invasion_exponent(
    scenario: Scenario, seed: int, state: int, *labels: object, effort: Effort | None = None
) -> Exponent:
    """The exponent of the strain of this infected state, against those others that persist without it."""
    return Invasions(Equilibria(scenario), seed, *labels, effort=effort).of_strain(state)


def simulated_exponent(scenario: Scenario, seed: int, effort: Effort | None = None) -> Exponent:
    """The exponent by simulation even where it is known exactly, as a check of one method against the other."""
    found = enumerate(invaders(Equilibria(scenario)))
    return largest(estimator_for(invader, (seed, k)).estimate(effort or Effort()) for k, invader in found)


def estimator_for(invader: Invader, labels: tuple[object, ...]) -> Estimator | HybridEstimator:
    return HybridEstimator(invader, labels) if isinstance(invader, HybridInvader) else Estimator(invader, labels)


def largest(exponents: Iterable[Exponent]) -> Exponent:
    """The largest, with an interval that also reaches as high as any other's."""
    found = sorted(exponents, key=lambda exponent: -exponent.value)
    highest = max(found, key=lambda exponent: exponent.value + Z * exponent.standard_error)
    error = (highest.value - found[0].value) / Z + highest.standard_error
    return replace(found[0], standard_error=error, method=highest.method)


def sign_of(exponent: Exponent) -> int:
    """1 or -1 if the whole interval has that sign, and otherwise 0."""
    return 0 if abs(exponent.value) <= Z * exponent.standard_error else 1 if exponent.value > 0 else -1


@dataclass(frozen=True)
class Community:
    """Strains that persist together while the others are absent, and each absent block's rate of invasion."""

    resident: Equilibrium
    rates: dict[Support, Exponent]
    #: False if that rests on an exponent whose sign is in doubt.
    is_certain: bool = True

    @property
    def resists(self) -> bool | None:
        """Whether no absent strain can invade it; None if that is in doubt."""
        signs = {sign_of(rate) for rate in self.rates.values()}
        return False if 1 in signs else None if 0 in signs else True


class Invasions:
    """Which strains invade which, from the disease-free state upwards (Hofbauer and Schreiber 2022)."""

    def __init__(self, equilibria: Equilibria, seed: int, *labels: object, effort: Effort | None = None) -> None:
        self._equilibria, self._effort = equilibria, effort or Effort()
        self._labels = (seed, equilibria.scenario.name, "exponent", *labels)
        self._rates: dict[Support, dict[Support, Exponent]] = {}

    def top(self) -> Exponent:
        return largest(self.at_disease_free().values())

    def at_disease_free(self) -> dict[Support, Exponent]:
        """The exponent of each block of infected states."""
        return self._at(None)

    def _at(self, resident: Equilibrium | None) -> dict[Support, Exponent]:
        support = resident.support if resident else ()
        if support not in self._rates:
            found = (
                invaders(self._equilibria, resident)
                if len(support) < len(self._equilibria.infected) or not support
                else []
            )
            self._rates[support] = {invader.block.members: self._rate(invader) for invader in found}
        return self._rates[support]

    def _rate(self, invader: Invader) -> Exponent:
        labels = (*self._labels, invader.resident.support, invader.block.members)
        return invader.known() or estimator_for(invader, labels).estimate(self._effort)

    @cached_property
    def communities(self) -> list[Community]:
        """A set of strains is one if each smaller community is invaded by one of them."""
        return self._within(self._equilibria.infected)

    def _within(self, states: Iterable[int]) -> list[Community]:
        rates, allowed = self._at(None), set(states)
        found = [Community(self._equilibria.disease_free, rates)]
        for support in (s for s in self._equilibria.strains.supports() if set(s) <= allowed):
            signs = [
                max(sign_of(rate) for members, rate in smaller.rates.items() if set(members) & set(support))
                for smaller in found
                if set(smaller.resident.support) < set(support)
            ]
            if min(signs) >= 0:
                is_certain = min(signs) > 0 and all(smaller.is_certain for smaller in found)
                resident = self._resident(support)
                found.append(Community(resident, self._at(resident), is_certain))
        return found

    def _resident(self, support: Support) -> Equilibrium:
        """Where these strains are, or a state to start from if only the noise or the forcing sustains them."""
        equilibria = self._equilibria
        if found := equilibria.with_support(support):
            return found[0]
        if not equilibria.disease_free_is_unique:
            raise UndefinedError("nothing renews the susceptible, so the exponent holds for the start alone")
        state, free = equilibria.disease_free.state.copy(), equilibria.disease_free
        state[list(support)] = (
            0.01 * (state[equilibria.region.unsigned].sum() or equilibria.region.scale) / len(support)
        )
        return Equilibrium(
            equilibria.region.project_onto_constraints(state[:, None], noisy=False)[:, 0], free.eigenvalues, support
        )

    def of_strain(self, state: int) -> Exponent:
        feeds = self._equilibria.strains.feeds
        sources = {k for k in feeds if state in reachable(feeds, [k])}
        others = set(feeds) - sources

        def holds_out(community: Community) -> bool:
            return all(rate.value <= 0 for members, rate in community.rates.items() if set(members) <= others)

        found = self._within(others)
        community = next(filter(holds_out, found), found[-1])
        return largest(rate for members, rate in community.rates.items() if set(members) & sources)
