"""Estimate an exponent from independent paths, with an interval that holds under heavy tails or with none."""

import math
from dataclasses import replace

import numpy as np

from epirepro.errors import SimulationError, UndefinedError
from epirepro.exponents.linearisation import Linearisation
from epirepro.exponents.measurements import Effort, Experiment, khasminskii_integral, logarithm_of_norm
from epirepro.numerics.estimates import Estimate, controlled_mean, critical_value, hill, with_step_error
from epirepro.numerics.tolerances import NEUTRAL
from epirepro.reasons import Reason
from epirepro.simulation.engine import Run
from epirepro.simulation.grid import Grid
from epirepro.simulation.streams import stream_key
from epirepro.simulation.taming import run_tamed_if_need_be


def estimated(linear: Linearisation, effort: Effort, labels: tuple[object, ...]) -> Estimate:
    """The exponent by simulation.

    Its error includes that of the step, which a careful effort measures by halving it. The `labels` decide the random
    numbers.
    """
    measurement = khasminskii_integral if linear.block.linear.is_diffusion else logarithm_of_norm
    try:
        experiment = measurement(linear, effort, labels)
        found = _measured(linear, experiment, experiment.grid, labels)
        if effort.careful:
            finer = _measured(linear, experiment, experiment.grid.halved(), labels)
            found = with_step_error(found, finer, experiment.order)
    except SimulationError as error:
        raise UndefinedError(
            f"there is no estimate: in the linearised equations, {error}", reason=error.reason
        ) from None
    unmeasured = 0.0 if effort.careful else experiment.step_error
    error_in_all = math.hypot(found.standard_error, unmeasured, NEUTRAL * linear.rate_scale)
    return replace(found, standard_error=error_in_all, how=experiment.how, scale=linear.rate_scale)


def _measured(linear: Linearisation, experiment: Experiment, grid: Grid, labels: tuple[object, ...]) -> Estimate:
    """The mean growth rate over the last four fifths of the grid. A trend between their halves counts as an error."""
    run = Run(experiment.system, experiment.p, experiment.initial, grid, stream_key(0, *labels, grid.steps))
    kept = run_tamed_if_need_be(run, keep=len(experiment.initial)).kept
    early, late = np.diff(experiment.integrals(kept[1::2]), axis=0) / (2 * grid.marks[1] * grid.step)
    rates = (early + late) / 2  # (row, path): the growth rate, and then the controls
    if experiment.may_be_heavy and hill(rates[0] - np.median(rates[0])).value < 2:
        raise UndefinedError(
            "there is no estimate: the growth rates of the paths are too heavy-tailed for any average",
            reason=Reason.HEAVY_TAIL,
        )
    # Odd paths start at the other attractors, so they must agree with the even ones.
    if linear.background.other_attractors and Estimate.mean_of(rates[0, ::2] - rates[0, 1::2]).sign:
        raise UndefinedError(
            "there is no estimate: the states that act on the infected have more than one attractor, "
            "and the paths did not pass between them",
            reason=Reason.NOT_SETTLED,
        )
    found, trend = controlled_mean(rates[0], rates[1:]), Estimate.mean_of(late[0] - early[0])
    unsettled = max(abs(trend.value) - critical_value() * trend.standard_error, 0)
    return replace(found, standard_error=math.hypot(found.standard_error, unsettled))
