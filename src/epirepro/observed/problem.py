"""What the ODE predicts for each report, at any position of the free values."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from scipy import sparse

from epirepro.errors import InputError, UndefinedError
from epirepro.expressions.names import Element
from epirepro.model.build import model_of, parameter_vector
from epirepro.observed.error_models import Errors
from epirepro.observed.reports import Observed
from epirepro.ode.solver import solve_ode
from epirepro.paper.scenario import Scenario

FAILED = 1e8  # the residual where the ODE cannot be solved
_TOLERANCE = 1e-7  # of the ODE, whose error is then about a tenth of it
#: The step of central differences in a position. With _TOLERANCE, a slope is good to about this much.
STEP = 1e-4
#: Gauss-Legendre's three points, on cells of a day, integrate growth at 2 a day to 3 parts in 100,000.
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(3)
_MOST_CELLS = 1000


@dataclass(frozen=True)
class Problem:
    """Each free value is a position from 0 to 1 between its bounds: in logarithms where the bounds are positive.

    The methods that take `positions` (free value, point) give a column for each point, in less time than one by one.
    """

    scenario: Scenario
    bounds: Mapping[str, tuple[float, float]]
    observed: Sequence[Observed]
    #: The days in one unit of the model's time.
    unit: float

    @cached_property
    def rows(self) -> list[slice]:
        """Where each series is among all the reports."""
        ends = np.cumsum([len(series.reports) for series in self.observed]).tolist()
        return [slice(start, end) for start, end in zip([0, *ends], ends, strict=False)]

    @cached_property
    def data(self) -> np.ndarray:
        return np.concatenate([series.values for series in self.observed])

    @property
    def times(self) -> np.ndarray:
        """When the model is needed, in its own unit and from 0."""
        return self._operators[0]

    @cached_property
    def _operators(self) -> tuple[np.ndarray, list[Any]]:
        parts = [_terms(series, self.unit) for series in self.observed]
        times = np.unique(np.concatenate([[0.0], *(when for _, when, _ in parts)]))
        return times, [
            sparse.csr_array((weights, (rows, np.searchsorted(times, when))), (len(series.reports), len(times)))
            for series, (rows, when, weights) in zip(self.observed, parts, strict=True)
        ]

    def values(self, position: np.ndarray) -> dict[str, Any]:
        """The free values by name: numbers at one position, and arrays at several."""
        pairs = zip(self.bounds.items(), position.tolist() if position.ndim == 1 else position, strict=True)
        return {n: low * (high / low) ** s if low > 0 else low + (high - low) * s for (n, (low, high)), s in pairs}

    def position(self, values: Mapping[str, float]) -> np.ndarray:
        return np.array(
            [
                math.log(values[n] / low, high / low) if low > 0 else (values[n] - low) / (high - low)
                for n, (low, high) in self.bounds.items()
            ]
        )

    def at(self, position: np.ndarray) -> Scenario:
        return self.scenario.with_values(self.values(position))

    def measured(self, scenario: Scenario, records: np.ndarray) -> np.ndarray:
        """What each report would be without error (report, path), from states (time, state, path) at `times`."""
        pairs = zip(self.observed, self._operators[1], strict=True)
        return np.concatenate([sums @ scenario.along(s.section.expression, records, self.times) for s, sums in pairs])

    def means(self, position: np.ndarray) -> np.ndarray:
        """What each report would be without error. An InputError says why that cannot be found."""
        scenario = self.at(position)
        solution = solve_ode(model_of(scenario), parameter_vector(scenario), scenario.initial, self.times, _TOLERANCE)
        return self.measured(scenario, solution[:, :, None])[:, 0]

    def inputs(self, scenario: Scenario, count: int) -> tuple[np.ndarray, np.ndarray]:
        """The initial states and the parameters, each (element, point), of the scenario `at` so many positions."""
        elements, fixed, rows = self._inputs
        values = np.repeat(fixed, count, axis=1)
        values[rows] = scenario.value_matrix([elements[row] for row in rows], count)
        states = len(scenario.structure.states)
        return values[:states], values[states:]

    @cached_property
    def _inputs(self) -> tuple[list[Element], np.ndarray, list[int]]:
        """The states and parameters, their values at one position, and the rows of those that move with it.

        Those are the ones that come out as arrays when the position is one.
        """
        scenario = self.at(np.full((len(self.bounds), 1), 0.5))
        elements, scope = [*scenario.structure.positions, *scenario.parameters], scenario.initial_scope()
        with np.errstate(all="ignore"):
            rows = [row for row, element in enumerate(elements) if np.ndim(scope.value(element))]
        return elements, scenario.value_matrix(elements, 1), rows

    def _means_at(self, positions: np.ndarray) -> np.ndarray:
        """The `means` (report, point).

        Reading the file's formulas takes as long as the ODE, and is done once for all.
        """
        scenario = self.at(positions)
        model, (starts, parameters) = model_of(scenario), self.inputs(scenario, positions.shape[1])
        is_finite = np.isfinite(parameters).all() and np.isfinite(starts).all()
        if not is_finite or not {*np.nonzero(starts < 0)[0].tolist()} <= model.system.signed:
            raise UndefinedError("a value is not a finite number, or an initial value is negative")
        pairs = zip(parameters.T, starts.T, strict=True)
        solutions = [solve_ode(model, p, start, self.times, _TOLERANCE) for p, start in pairs]
        return self.measured(scenario, np.stack(solutions, axis=2))

    def residuals(self, positions: np.ndarray, errors: Sequence[Errors]) -> np.ndarray:
        """The residuals (report, point), which are FAILED at a point where the means cannot be found."""
        try:
            means = self._means_at(positions)
        except InputError:
            if positions.shape[1] == 1:
                return np.full((len(self.data), 1), FAILED)
            return np.hstack([self.residuals(position[:, None], errors) for position in positions.T])
        return np.vstack([e.residuals(self.data[r, None], means[r]) for e, r in zip(errors, self.rows, strict=True)])

    def log_slopes(self, position: np.ndarray, errors: Sequence[Errors]) -> np.ndarray:
        """The slopes (report, free value) of the means' logarithms."""

        def logs(positions: np.ndarray) -> np.ndarray:
            means = np.column_stack([self.means(moved) for moved in positions.T])
            return np.concatenate([np.log(e.size(means[r])) for e, r in zip(errors, self.rows, strict=True)])

        return slopes(logs, position) if len(position) else np.empty((len(self.data), 0))


def _terms(series: Observed, unit: float) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Each report as a weighted sum of the expression at some times: the report, the time and the weight."""
    terms: list[tuple[int, float, float]] = []
    cell = max(1, math.ceil(series.days[-1] / _MOST_CELLS))
    for row, report in enumerate(series.reports):
        for start, end in report.pieces:
            if series.measure == "increase":
                terms += [(row, start, -1.0), (row, end, 1.0)]
            elif series.measure == "level":
                terms.append((row, end, 1.0))
            else:
                cells = math.ceil((end - start) / cell - 1e-9)
                half, per = (end - start) / cells / 2, unit if series.measure == "total" else series.step
                for middle in start + half * (2 * np.arange(cells) + 1):
                    terms += [(row, middle + half * x, half * w / per) for x, w in zip(_NODES, _WEIGHTS, strict=True)]
    rows, days, weights = np.array(terms).T
    return rows.astype(int), np.maximum(days, 0).round(9) / unit, weights


def slopes(function: Callable[[np.ndarray], np.ndarray], position: np.ndarray) -> np.ndarray:
    """Central differences (…, free value) of a function of positions (free value, point), within the bounds."""
    steps = STEP * np.eye(len(position))
    low, high = np.maximum(position[:, None] - steps, 0), np.minimum(position[:, None] + steps, 1)
    return np.asarray((function(high) - function(low)) / (high - low).diagonal())
