"""Values for the names that start with `model.`, so that a paper's formulas can be set beside the derived ones."""

from collections.abc import Callable, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from epirepro.analysis.critical import critical_value
from epirepro.analysis.disease_free_mean import disease_free_mean
from epirepro.analysis.elasticity import LONG_STEP, STEP, elasticity
from epirepro.analysis.equilibria import Equilibria, Equilibrium
from epirepro.analysis.fluctuations import Fluctuations
from epirepro.analysis.reproduction import reproduction_number
from epirepro.errors import UndefinedError
from epirepro.expressions.names import Element, element_name
from epirepro.expressions.queries import query_of
from epirepro.expressions.scope import Indices, Scope
from epirepro.expressions.syntax import Call, Node, to_text
from epirepro.model.observable import Observable
from epirepro.paper.references import named
from epirepro.paper.scenario import Scenario

if TYPE_CHECKING:
    from epirepro.ode.peaks import Trajectory

#: It gives a scenario's Lyapunov exponent, which this package cannot work out itself.
Exponent = Callable[[Scenario], float]


class Derived:
    """The derived values of one scenario.

    Those of a scenario `near` it give first guesses, and lend it their way to model.exponent if `exponent` gives none.
    """

    def __init__(self, scenario: Scenario, near: "Derived | None" = None, exponent: Exponent | None = None) -> None:
        self._scenario = scenario
        self._near = near
        self._exponent: Exponent | None = exponent or (near._exponent if near else None)

    def scope(self) -> Scope:
        return self._scenario.scope(derived=self)

    @cached_property
    def equilibria(self) -> Equilibria:
        return Equilibria(self._scenario, self._near.equilibria if self._near else None)

    @cached_property
    def fluctuations(self) -> Fluctuations:
        return Fluctuations(self.equilibria)

    @cached_property
    def trajectory(self) -> "Trajectory":
        from epirepro.ode.peaks import Trajectory  # SciPy is slow to import

        return Trajectory(self._scenario)

    def __call__(self, element: Element) -> Any:
        """The value of a name that starts with `model.`, such as model.R0 or model.endemic.I, or of a query.

        For a scenario whose parameters are arrays it is an array, with NaN where the value is undefined.
        """
        if self._shape:
            return np.reshape([_or_nan(point, element) for point in self._points], self._shape)
        if query := query_of(element):
            return np.float64(self._answer(*query))
        _, what, *rest = element[0].split(".")
        if what == "exponent":
            if self._exponent is None:
                raise UndefinedError("the exponent is not worked out here")
            return np.float64(self._exponent(self._scenario))
        if what == "R0":
            equilibria = Equilibria(self._scenario.held_in(*element[1])) if element[1] else self.equilibria
            return np.float64(reproduction_number(equilibria))
        if what in ("eigenvalue", "frequency"):
            found = self.eigenvalues(rest[0])
            if element[1][0] > len(found):
                raise UndefinedError(f"only the {len(found)} rightmost roots are known")
            return found[element[1][0] - 1].real if what == "eigenvalue" else found[element[1][0] - 1].imag
        position = self._scenario.structure.positions[rest[0], element[1]]
        if what in ("peak", "peak_time", "final"):
            return np.float64(getattr(self.trajectory, what)(position))
        return self._resting(self.point(what), position)

    def point(self, what: str) -> np.ndarray:
        """The states at a named point: initial, quasi_endemic, disease_free, endemic or boundary."""
        if what == "initial":
            return self._scenario.initial
        return self.fluctuations.quasi_endemic if what == "quasi_endemic" else self._equilibrium(what).resting

    def eigenvalues(self, what: str) -> np.ndarray:
        """The eigenvalues by falling real part, then a zero for each conserved total and each counter.

        With delays they are the rightmost characteristic roots, and no zeros follow.
        """
        if self.equilibria.model.system.indicators:
            raise UndefinedError("a model with regimes has a Jacobian in each, and so no one set of eigenvalues")
        found = self._equilibrium(what).eigenvalues.astype(complex)
        if not np.isfinite(found).all():
            cause = (
                "no characteristic root could be resolved"
                if self.equilibria.model.delayed
                else "the Jacobian is not finite"
            )
            raise UndefinedError(f"{cause} at that equilibrium")
        zeros = 0 if self.equilibria.model.delayed else len(self._scenario.initial) - len(found)
        return np.append(found[np.lexsort((-found.imag, -found.real))], np.zeros(zeros))

    def elasticity(self, quantity: Node, names: Sequence[str], indices: Indices | None = None) -> float:
        """The elasticity of a quantity to these parameters, scaled together, with its derived values computed anew.

        A peak time is known to fewer digits, so it takes a longer difference step.
        """
        visited: list[Element] = []

        def value_in(point: Scenario) -> float:
            scope = (self if point is self._scenario else Derived(point, self)).scope()
            with np.errstate(all="ignore"):
                value = float(scope.evaluate(quantity, indices))
            if not np.isfinite(value):
                raise UndefinedError(f"'{to_text(quantity)}' is not a finite number in scenario '{point.name}'")
            visited.extend(scope.visited)
            return value

        value_in(self._scenario)
        step = LONG_STEP if any(key.startswith("model.peak_time") for key, _ in visited) else STEP
        return elasticity(self._scenario, value_in, names, to_text(quantity), step)

    def _answer(self, call: Call, indices: Indices) -> float:
        """The value of a query: an elasticity, a root, a mean without infection, or a cell of a covariance matrix."""
        if call.function == "elasticity":
            parameter = element_name(*named(call.arguments[1], self.scope(), indices))
            return self.elasticity(call.arguments[0], [parameter], indices)
        if call.function == "root":
            return self._root(
                call.arguments[0], element_name(*named(call.arguments[1], self.scope(), indices)), indices
            )
        if call.function == "model.disease_free_mean":
            return disease_free_mean(
                self.equilibria, Observable.of(self._scenario, call.arguments[0], self.scope(), indices)
            )
        positions = self._scenario.structure.positions
        row, column = (positions[named(state, self.scope(), indices)] for state in call.arguments)
        matrix = getattr(self.fluctuations, call.function.removeprefix("model."))
        self._resting(matrix.diagonal(), row)
        return float(self._resting(matrix[row], column))

    def _root(self, quantity: Node, name: str, indices: Indices) -> float:
        """The nearest value of a parameter at which the quantity, with its derived values computed anew, is zero."""

        def value_in(point: Scenario) -> float:
            with np.errstate(all="ignore"):
                return float(Derived(point, self).scope().evaluate(quantity, indices))

        return critical_value(self._scenario, name, value_in, f"{to_text(quantity)}{dict(indices) or ''}")

    def _resting(self, values: np.ndarray, position: int) -> Any:
        """The value for the state at this position, which must not be a counter."""
        if np.isnan(values[position]):
            raise UndefinedError(f"{self._scenario.structure.names[position]} only accumulates, so it never rests")
        return values[position]

    def _equilibrium(self, what: str) -> Equilibrium:
        """The disease-free, endemic or boundary equilibrium. The last must be the only one of its kind."""
        self.equilibria.require_autonomous()
        if what == "boundary":
            found = self.equilibria.boundary
            if len(found) != 1:
                raise UndefinedError(f"the model has {len(found)} boundary equilibria here, not one")
            return found[0]
        equilibrium: Equilibrium | None = getattr(self.equilibria, what)
        if equilibrium is None:
            raise UndefinedError(f"no endemic equilibrium was found in scenario '{self._scenario.name}'")
        return equilibrium

    @cached_property
    def _shape(self) -> tuple[int, ...]:
        """The shape of the grid, if the scenario's values are arrays."""
        return np.broadcast_shapes(*map(np.shape, [*self._scenario.fixed.values(), *self._scenario.factors.values()]))

    @cached_property
    def _points(self) -> list["Derived"]:
        """One `Derived` for each cell of the scenario's arrays of parameters, in row order."""

        def pick(values: Any, index: tuple[int, ...]) -> dict[Element, Any]:
            return {key: np.broadcast_to(value, self._shape)[index] for key, value in values.items()}

        scenario = self._scenario
        return [
            Derived(
                scenario.revalued(pick(scenario.fixed, index), pick(scenario.factors, index)), exponent=self._exponent
            )
            for index in np.ndindex(self._shape)
        ]


def value_of(scenario: Scenario, expression: str, near: Derived | None = None) -> Any:
    """An expression's value, or NaN where it is not defined."""
    try:
        return scenario.evaluate(expression, Derived(scenario, near).scope())
    except UndefinedError:
        return np.nan


def holds(scenario: Scenario, conditions: list[str], exponent: Exponent | None = None) -> Any:
    """Whether all the conditions hold; they do not where a side is not defined."""
    try:
        return scenario.satisfies(conditions, Derived(scenario, exponent=exponent).scope())
    except UndefinedError:
        return np.False_


def _or_nan(derived: Derived, element: Element) -> Any:
    try:
        return derived(element)
    except UndefinedError:
        return np.nan
