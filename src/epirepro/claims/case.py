"""One scenario, with what has been worked out about it for its claims."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from epirepro.analysis.derived import Derived
from epirepro.analysis.equilibria import Equilibria
from epirepro.claims.evidence import Evidence
from epirepro.claims.observable import Observable
from epirepro.claims.outcome import Outcome, weakest
from epirepro.errors import UndefinedError
from epirepro.exponents.invasions import Effort, Invasions, effort_for
from epirepro.expressions.scope import Scope
from epirepro.expressions.syntax import Differential, Node, Number
from epirepro.model.forcing import Forcing
from epirepro.model.system import model_of, parameter_vector
from epirepro.paper.equations import Equation, Term
from epirepro.paper.scenario import Scenario

if TYPE_CHECKING:
    from epirepro.claims.long_run.attractors import Attractors
    from epirepro.claims.long_run.methods import Fate

#: An exponent whose sign is in doubt is estimated again with this many times the paths and steps.
_MORE = (4, 3)


class Case:
    def __init__(self, scenario: Scenario, evidence: Evidence) -> None:
        self.scenario, self.evidence = scenario, evidence
        self.derived = Derived(scenario)
        self.model, self.p = model_of(scenario), parameter_vector(scenario)
        self.system = self.model.system
        #: For the modules of this package to keep what several claims need.
        self.kept: dict[Any, Any] = {}

    def number(self, expression: str | Node) -> float:
        return self.scenario.number(expression, self.derived.scope())

    def with_values(self, values: Mapping[str, Any]) -> "Case":
        return Case(self.scenario.with_values(values), self.evidence) if values else self

    @staticmethod
    def basis_of(scope: Scope) -> str:
        """Of what was evaluated in this scope: arithmetic is exact, and what is derived from the equations is not."""
        is_derived = any(key.startswith("model.") and not key.startswith("model.initial") for key, _ in scope.visited)
        return "numerical" if is_derived else "exact"

    def with_weakest_basis(self, outcome: Outcome) -> Outcome:
        """An outcome that rests on knowing which strains survive."""
        is_seeded = self.equilibria.scenario.initial[list(self.model.infected)].any()
        return replace(outcome, basis=weakest([outcome.basis or "exact", (is_seeded and self.fate.basis) or "exact"]))

    def require_diffusion(self, method: str) -> None:
        if self.system.extras:
            raise UndefinedError(f"{method} are not defined here for a model with {' and '.join(self.system.extras)}")

    def observable(self, expression: str | Node) -> Observable:
        return Observable.of(self.scenario, expression, self.derived)

    @cached_property
    def infected(self) -> Observable:
        return Observable.total("the infected", self.system.x, self.model.infected)

    def state(self, position: int) -> Observable:
        return Observable.total(self.system.states[position], self.system.x, [position])

    @cached_property
    def is_noisy(self) -> bool:
        """Whether anything is random at these values."""
        times = np.linspace(0, self.scenario.settings.t_end or 1, 50)
        points = self.derived.equilibria.region.sample(np.random.default_rng(0), len(times), noisy=False)
        if (hybrid := self.system.hybrid) is None:
            return bool(np.nan_to_num(self.system.noise_matrices(times, points, self.p)).any())
        past = points[[lag.state for lag in hybrid.lags], ::-1]
        noises = hybrid.noise_field(times, np.vstack([points, past]), hybrid.with_regime(self.p, hybrid.start))
        return bool(hybrid.indicators or hybrid.events(self.p)[:, :, 0].any() or np.nan_to_num(noises).any())

    @cached_property
    def without_noise(self) -> "Case":
        """The paper's deterministic model."""
        scenario = self.scenario.with_values(dict.fromkeys(self.scenario.model.intensities, 0))
        if not self.is_noisy:
            return self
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
        """Of the long run: with the rates that hold in the end, and the totals that the population has by then."""
        if not self.system.depends_on_time:
            return self.derived.equilibria
        if self.period:
            model = self.scenario.model.model_copy(update={"period": self.period, "freeze_at": None})
            return Equilibria(replace(self.scenario, model=model))
        if self.rest is None:
            raise UndefinedError(
                "the rates do not repeat, and no time was found from which they "
                "are constant, so the long run is not known"
            )
        from epirepro.ode.solver import solve_ode

        state = solve_ode(self.model, self.p, self.scenario.initial, np.array([0, self.rest]))[-1]
        state = np.where([k in self.system.signed for k in range(len(state))], state, np.maximum(state, 0))
        scenario = self.scenario.with_values(dict(zip(self.system.states, state, strict=True)))
        scenario = replace(scenario, model=scenario.model.model_copy(update={"period": None}))
        return Equilibria(scenario, time=2 * self.rest + 1)

    def invasions(self, harder: bool = False, as_stated: bool = False) -> Invasions:
        """The exponents of the long run or, `as_stated`, those for the time that the file freezes."""
        equilibria = self.derived.equilibria if as_stated else self.equilibria
        if (key := ("invasions", harder, id(equilibria))) not in self.kept:
            effort = effort_for(self.evidence.thorough)
            effort = Effort(effort.paths * _MORE[0], effort.steps * _MORE[1]) if harder else effort
            self.kept[key] = Invasions(equilibria, self.evidence.seed, *["harder"] * harder, effort=effort)
        found: Invasions = self.kept[key]
        return found

    @cached_property
    def attractors(self) -> "Attractors":
        from epirepro.claims.long_run.attractors import Attractors

        return Attractors(self.equilibria, self.period)

    @cached_property
    def fate(self) -> "Fate":
        from epirepro.claims.long_run.methods import fate_of

        return fate_of(self)

    @cached_property
    def is_isolated(self) -> bool:
        """Whether the population without infection has one state to return to, and not a continuum of them."""
        with suppress(UndefinedError):
            return self.equilibria.disease_free_is_unique
        return True


def drift_only(scenario: Scenario) -> Scenario:
    """The scenario with every term but the drift taken out of its equations."""
    nothing = (Term(Number(0.0, "0"), Differential("dt")),)
    equations = [
        (Equation(equation.state, tuple(term for term in equation.terms if term.is_drift) or nothing), place)
        for equation, place in scenario.equations
    ]
    model = scenario.model.model_copy(update={"equations": [str(equation) for equation, _ in equations]})
    return replace(scenario, model=model, equations=equations)
