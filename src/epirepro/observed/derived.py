"""Intervals for R0 and for the file's own quantities."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from epirepro.analysis.closed_forms import ClosedForms
from epirepro.analysis.derived import value_of
from epirepro.analysis.equilibria import Equilibria
from epirepro.errors import InputError
from epirepro.model.field import Field
from epirepro.numerics.tolerances import AT_REST
from epirepro.observed.intervals import Function, Uncertainty
from epirepro.observed.problem import Problem

#: R0 and the file's first quantities that depend on the fitted values get intervals.
_MOST_DERIVED = 8


def derived_intervals(
    uncertainty: Uncertainty, ends: np.ndarray
) -> Iterator[tuple[str, tuple[float, tuple[float, float]]]]:
    """The value and interval of R0 and of the file's quantities, if they are defined and move with the fit."""
    problem, best = uncertainty.optimum.problem, uncertainty.optimum.position
    quantities = [item.spelling for item in problem.scenario.table.values() if item.kind == "quantity"]
    if problem.scenario.model.infected:
        quantities.insert(0, "model.R0")
    count = 0
    for name in quantities:
        quantity = _quantity(problem, name)
        if count == _MOST_DERIVED or not np.isfinite(value := quantity(best)):
            continue
        gradient = uncertainty.gradient(quantity)
        # Slopes below this are the rounding of an equilibrium that was solved for.
        moving = np.flatnonzero(np.abs(gradient) > 1e-6 * abs(value))
        if not np.isfinite(gradient).all() or not len(moving):
            continue
        count += 1
        if len(moving) == 1:  # its interval is the image of that value's
            along = [
                quantity(np.where(np.arange(len(best)) == moving[0], at, best))
                for at in np.linspace(ends[moving[0], 0], ends[moving[0], 1], 5)
            ]
            yield name, (value, (np.nanmin([value, *along]), np.nanmax([value, *along])))
        else:
            formula = _closed_form(problem, best, ends, quantity) if name == "model.R0" else None
            yield name, (value, uncertainty.of(formula or quantity, gradient))


def _quantity(problem: Problem, name: str) -> Function:
    def quantity(position: np.ndarray) -> Any:
        try:
            return np.broadcast_to(value_of(problem.at(position), name), position.shape[1:])[()]
        except InputError:  # it has an index, or is a function of the states
            return np.full(position.shape[1:], np.nan)[()]

    return quantity


def _closed_form(problem: Problem, best: np.ndarray, ends: np.ndarray, computed: Function) -> Function | None:
    """R0 as a formula, which needs no equilibrium at each point; None unless there is one that gives the `computed` R0.

    A disease-free state that the formula still holds is taken to be the initial one. The two are compared at the best
    position, and with each free value and all of them at the `ends` (free value, side) of their intervals.
    """
    equilibria = Equilibria(problem.at(best))
    system = equilibria.model.system
    formula = ClosedForms(equilibria).reproduction_number()
    if formula is None or not formula.free_symbols <= {*system.x, *system.p}:
        return None
    field = Field([formula], system.x, system.p)

    def number(position: np.ndarray) -> Any:
        positions = position.reshape(len(best), -1)
        return field(0, *problem.inputs(problem.at(positions), positions.shape[1]))[0].reshape(position.shape[1:])[()]

    singly = [np.where(np.eye(len(best)), side, best[:, None]) for side in ends.T]
    probes = np.column_stack([best, *singly, ends])
    return number if np.allclose(number(probes), computed(probes), AT_REST, 0) else None
