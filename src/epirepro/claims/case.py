"""One scenario, with what has been worked out about it for its claims."""

from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from typing import Any, TypeVar

import numpy as np

from epirepro.analysis.derived import Derived
from epirepro.analysis.equilibria import Equilibria
from epirepro.analysis.stationary.subsystem import Subsystem
from epirepro.claims.evidence import Evidence
from epirepro.errors import InputError, UndefinedError
from epirepro.exponents.invasions import Invasions, unsimulated_exponent
from epirepro.exponents.measurements import CURSORY, Effort, effort_for
from epirepro.expressions.scope import Scope
from epirepro.expressions.syntax import Node
from epirepro.methods import Feature
from epirepro.model.build import model_of, parameter_vector
from epirepro.model.forcing import Forcing
from epirepro.model.observable import Observable
from epirepro.model.strains import Support
from epirepro.numerics.estimates import Basis
from epirepro.numerics.graph import components
from epirepro.numerics.probes import defined_part
from epirepro.ode.solver import solve_ode
from epirepro.paper.reduction import drift_only, restricted
from epirepro.paper.scenario import Scenario
from epirepro.reasons import Reason

Result = TypeVar("Result")
#: An exponent whose sign is in doubt is estimated again with this many times the paths and steps.
_MORE_PATHS, _MORE_STEPS = 4, 3


class Case:
    """A scenario with its model, its parameters `p`, and the results that its claims share."""

    def __init__(self, scenario: Scenario, evidence: Evidence, whole: "Case | None" = None) -> None:
        """If the scenario is a part of the `whole` model, numbers such as model.R0 are still the whole's."""
        self.scenario, self.evidence = scenario, evidence
        self.derived = Derived(scenario, exponent=unsimulated_exponent)
        self._numbers: Derived = whole._numbers if whole else self.derived
        self.model, self.p = model_of(scenario), parameter_vector(scenario)
        self.system = self.model.system
        self._known: dict[Hashable, Any] = {}

    def once(self, function: Callable[..., Result], *arguments: Hashable) -> Result:
        """The result of `function(self, *arguments)`, which all of the scenario's claims share."""
        key = (function, *arguments)
        if key not in self._known:
            self._known[key] = function(self, *arguments)
        found: Result = self._known[key]
        return found

    def number(self, expression: str | Node) -> float:
        return self.scenario.number(expression, self._numbers.scope())

    def with_values(self, values: Mapping[str, Any]) -> "Case":
        return Case(self.scenario.with_values(values), self.evidence) if values else self

    @staticmethod
    def basis_of(scope: Scope) -> Basis:
        """The basis of what this scope evaluated: arithmetic is exact, and what the equations derive is not."""
        is_derived = any(key.startswith("model.") and not key.startswith("model.initial") for key, _ in scope.visited)
        return "numerical" if is_derived else "exact"

    def observable(self, expression: str | Node) -> Observable:
        return Observable.of(self.scenario, expression, self._numbers.scope())

    def subjects(self, expressions: Sequence[str]) -> list[Observable]:
        """These expressions, with each group of an indexed state by itself."""
        return [self.observable(text) for text in self.scenario.each_group(expressions)]

    @cached_property
    def infected(self) -> Observable:
        return self.total("the infected", self.model.infected)

    def state(self, position: int) -> Observable:
        return self.total(self.system.states[position], [position])

    def total(self, text: str, states: Iterable[int]) -> Observable:
        return Observable.total(text, self.system.x, states)

    @cached_property
    def independent_parts(self) -> list[tuple[int, ...]]:
        """The groups of states that no term links to each other. An indexed state stays in one group."""
        states, uses = self.scenario.structure.states, self.system.dependence()
        links = {k: set(others) for k, others in uses.items()}
        first = {state.element[0]: k for k, state in reversed(list(enumerate(states)))}
        for k, state in enumerate(states):
            for other in (*uses[k], first[state.element[0]]):
                links[k].add(other)
                links[other].add(k)
        return components(links)

    def about(self, states: Iterable[int]) -> "Case":
        """The case without the parts of the model that have nothing to do with these states."""
        wanted = set(states)
        kept = tuple(sorted(k for part in self.independent_parts if wanted & set(part) for k in part))
        return self if len(kept) in (0, len(self.system.x)) else self.once(_restricted, kept)

    @cached_property
    def is_random(self) -> bool:
        """Whether anything is random at these values, at any time."""
        equilibria = self.derived.equilibria
        # The shocks are looked for at random states, at times across the whole window, in the first regime.
        # The past is another of the states, so that its terms cannot cancel those of the present.
        times = np.linspace(0, self.scenario.settings.t_end or 1, 50)
        x, coefficients = equilibria.region.sample(np.random.default_rng(0), len(times), False), equilibria.coefficients
        shocks = coefficients.shocks(times, x, self.system.start, x[:, ::-1])
        return len(coefficients.visited) > 1 or bool(defined_part(shocks).any())

    @cached_property
    def features(self) -> Feature:
        """What acts in the long run."""
        equilibria = self.equilibria
        return Subsystem(equilibria, equilibria.scenario.initial, (), range(len(self.system.x))).features

    @cached_property
    def without_noise(self) -> "Case":
        """The paper's deterministic model."""
        if not self.is_random:
            return self
        scenario = self.scenario.with_values(dict.fromkeys(self.scenario.model.intensities, 0))
        return Case(drift_only(scenario), self.evidence)

    @cached_property
    def period(self) -> float | None:
        if not self.system.depends_on_time or self.rest is not None:
            return None
        return Forcing(self.system, self.p).period(self.scenario.model.period)

    @cached_property
    def rest(self) -> float | None:
        """The time from which the rates are constant; None if they never are."""
        return Forcing(self.system, self.p).rest() if self.system.depends_on_time else 0.0

    @cached_property
    def equilibria(self) -> Equilibria:
        """The equilibria of the long run.

        Periodic rates keep their period. Rates that come to rest take their last values, with the totals that the ODE
        has by then.
        """
        if not self.system.depends_on_time:
            return self.derived.equilibria
        if self.period:
            model = self.scenario.model.model_copy(update={"period": self.period, "freeze_at": None})
            return Equilibria(replace(self.scenario, model=model))
        if self.rest is None:
            raise UndefinedError(
                "the rates do not repeat, and no time was found from which they "
                "are constant, so the long run is not known",
                reason=Reason.NO_METHOD,
            )
        state = solve_ode(self.model, self.p, self.scenario.initial, np.array([0, self.rest]))[-1]
        state = np.where([k in self.system.signed for k in range(len(state))], state, np.maximum(state, 0))
        scenario = self.scenario.with_values(dict(zip(self.system.states, state, strict=True)))
        scenario = replace(scenario, model=scenario.model.model_copy(update={"period": None}))
        settled = Equilibria(scenario, time=2 * self.rest + 1)  # any time after the last change
        if self.derived.equilibria.has_wandering_total and not settled.has_wandering_total:
            cause = "chance moves the population's size before the rates settle, so the long run differs between paths"
            raise UndefinedError(cause, reason=Reason.NO_METHOD)
        return settled

    def effort(self, harder: bool) -> Effort:
        usual = CURSORY if self.evidence.is_cursory else effort_for(self.evidence.thorough)
        return Effort(usual.paths * _MORE_PATHS, usual.steps * _MORE_STEPS) if harder else usual

    def invasions(
        self, harder: bool = False, as_stated: bool = False, sustained: Support = (), doomed: Support = ()
    ) -> Invasions:
        """The exponents of the long run or, `as_stated`, those for the time that the file freezes."""
        return self.once(
            _invasions, self.derived.equilibria if as_stated else self.equilibria, harder, sustained, doomed
        )


def _restricted(case: Case, states: tuple[int, ...]) -> Case:
    try:
        return Case(restricted(case.scenario, states), case.evidence, case)
    except InputError:  # their equations name another state, in a term that comes to nothing, such as 0*Y
        return case


def _invasions(case: Case, equilibria: Equilibria, harder: bool, sustained: Support, doomed: Support) -> Invasions:
    """The invasions at these equilibria. A harder effort has random numbers of its own."""
    labels = ["harder"] if harder else []
    effort = case.effort(harder)
    return Invasions(equilibria, case.evidence.seed, *labels, effort=effort, sustained=sustained, doomed=doomed)
