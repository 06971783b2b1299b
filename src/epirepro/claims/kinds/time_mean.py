"""The time mean of an expression, in the long run or over a stated window."""

from dataclasses import replace
from functools import partial

from epirepro.claims.behaviour.means import means, on_attractor
from epirepro.claims.behaviour.objections import to_a_mean
from epirepro.claims.case import Case
from epirepro.claims.kinds.behaviour import part_about, unless_paths_object
from epirepro.claims.kinds.mean_at import judge_over
from epirepro.claims.long_run.methods import long_run_of
from epirepro.claims.long_run.parts import parts_of
from epirepro.claims.outcome import Outcome, unanimous
from epirepro.claims.sampling.horizon import expected
from epirepro.claims.target import Target
from epirepro.numerics.estimates import weakest
from epirepro.paper.schema.claims.behaviour import TimeMeanClaim
from epirepro.reasons import Reason

#: A typed value within this share of the mean over a whole scenario was probably taken from it.
_SAME_DIGITS = 1e-3


def judge(claim: TimeMeanClaim, whole: Case) -> Outcome:
    """Judge the mean over the claim's window, or else in the long run. Plain paths may then object."""
    case = part_about(whole, [claim.of])
    if claim.during:
        return judge_over(claim, case, claim.during, f"time mean of {claim.of}")
    outcome = _with_noise(claim, case) if case.is_random else _without_noise(claim, case)
    outcome = unless_paths_object(case, outcome)
    return unless_paths_object(case, outcome, partial(to_a_mean, case.observable(claim.of)))


def _with_noise(claim: TimeMeanClaim, case: Case) -> Outcome:
    """The time mean must meet the claim wherever the paths can end up.

    A mean of zero refutes nothing if the paths keep a quasi-stationary level for long, which the paper may mean.
    """
    observable, target = case.observable(claim.of), Target.of(claim, case)
    parts, long_run = parts_of(case, observable.states), long_run_of(case)
    outcomes = [target.decide(means(case, part, observable), f"time mean of {claim.of}") for part in parts]
    outcome = unanimous(outcomes, "which strains survive")
    if outcome.verdict == "contradicted" and outcome.computed == 0 and long_run.is_quasi_stationary:
        note = f"{outcome.note} {long_run.note}"
        return replace(outcome, verdict="inconclusive", note=note, reason=Reason.QUASI_STATIONARY)
    return replace(outcome, basis=weakest([outcome.basis or "exact", *(part.basis for part in parts)]))


def _without_noise(claim: TimeMeanClaim, case: Case) -> Outcome:
    """The mean on the ODE's attractor.

    If the scenario has no burn-in, a claimed value that is the mean over its whole window instead is not contradicted.
    """
    observable, target, settings = case.observable(claim.of), Target.of(claim, case), case.scenario.settings
    outcome = target.decide([on_attractor(case, observable)], f"time mean of {claim.of}")
    if outcome.verdict != "contradicted" or not claim.equals or settings.burn_in != 0 or not settings.t_end:
        return outcome
    value = next(expected(case, observable, 0, settings.t_end)).value
    if abs(value - target.low) > _SAME_DIGITS * abs(value):
        return outcome
    note = (
        f"{outcome.note} But for t from 0 to {settings.t_end:g} it is {value:.6g}. "
        f"If that is meant, write `during: [0, {settings.t_end:g}]`."
    )
    return replace(outcome, verdict="inconclusive", note=note, reason=Reason.READING)
