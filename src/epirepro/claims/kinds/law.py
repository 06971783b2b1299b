"""The stationary law of an expression is a named one."""

import re
from dataclasses import dataclass, replace

import numpy as np

from epirepro.analysis.stationary.scalar_diffusions import attracting_end
from epirepro.claims import conventions
from epirepro.claims.behaviour.distributions import LEVELS, MEASURE, Gap, exact_gap, shares_below
from epirepro.claims.case import Case
from epirepro.claims.kinds.behaviour import part_about, unless_paths_object
from epirepro.claims.long_run.parts import Part, parts_of
from epirepro.claims.outcome import Outcome, decided, unanimous
from epirepro.errors import UndefinedError
from epirepro.numerics.estimates import weakest
from epirepro.numerics.laws import NamedLaw
from epirepro.paper.schema.claims.behaviour import LawClaim
from epirepro.reasons import Reason

#: A decimal of more than this many characters, as 0.25 has, may be a rounded one.
_LONGEST_EXACT = 3


@dataclass(frozen=True)
class _Margins:
    """A gap between distribution functions up to `allowed` supports the law, and one beyond `refuting` refutes it."""

    allowed: float
    refuting: float
    #: How the note on a gap ends.
    remark: str


def judge(claim: LawClaim, whole: Case) -> Outcome:
    case = part_about(whole, [claim.of])
    return unless_paths_object(case, _in_every_place(claim, case))


def _in_every_place(claim: LawClaim, case: Case) -> Outcome:
    """The claimed law must hold wherever the paths can end up."""
    law = NamedLaw(claim.law, *map(case.number, claim.arguments))
    if not (np.diff(law.quantiles(LEVELS)) > 0).all():
        raise UndefinedError(f"{law} is not a distribution")
    if not case.is_random:
        return Outcome("contradicted", f"There is no noise, so {claim.of} has no such law.", basis="exact")
    parts = parts_of(case, case.observable(claim.of).states)
    outcome = unanimous([_in_one_place(claim, case, part, law) for part in parts], "which strains survive")
    return replace(outcome, basis=weakest([outcome.basis or "exact", *(part.basis for part in parts)]))


def _in_one_place(claim: LawClaim, case: Case, part: Part, law: NamedLaw) -> Outcome:
    """Compare the claimed law with the stationary one: by quadrature if that is possible, and else by the paths."""
    observable, subsystem = case.observable(claim.of), part.subsystem
    if part.collapses and observable.expression not in case.system.x:
        raise UndefinedError("the population dies out")
    is_constant = not subsystem.is_random and not observable.depends_on_regime and subsystem.is_at_equilibrium
    if is_constant or part.collapses or attracting_end(subsystem) is not None:
        return Outcome("contradicted", f"{claim.of} tends to a single value.", 1.0, measure=MEASURE, basis="numerical")
    gap = exact_gap(part, observable, law)
    if gap is None:
        return _by_paths(claim, case, part, law)
    margins = _margins(claim, case, part)
    note = f"{_lead(claim, law)} {gap:.2g}, by quadrature over the speed density{margins.remark}"
    verdict = decided(gap <= margins.allowed, gap > margins.refuting)
    return Outcome(verdict, note, gap, measure=MEASURE, basis="numerical", reason=Reason.DIGITS)


def _by_paths(claim: LawClaim, case: Case, part: Part, law: NamedLaw) -> Outcome:
    """Compare the time that paths spend below each decile of the law, over ever longer windows."""
    observable, margins, run = case.observable(claim.of), _margins(claim, case, part), part.windows(case)
    totals, weight = np.zeros((len(LEVELS), 1)), 0.0
    for window in run.mixed():
        totals = totals + window.weight * shares_below(window.values(observable), law.quantiles(LEVELS))
        weight += window.weight
        gap = Gap.to_levels(totals / weight, run.sampler.order)
        fails = gap.low > max(margins.refuting, conventions.LAW_STEP_BIAS)
        verdict = decided(gap.high <= (claim.tolerance or conventions.LAW_MARGIN) and not fails, fails)
        lies_between = gap.low > margins.allowed and gap.high < margins.refuting
        if verdict != "inconclusive" or lies_between:
            break
    note = f"{_lead(claim, law)} {gap.value:.2g} at its deciles, and surely by less than {gap.high:.2g} ({window})"
    interval = (gap.low, gap.high)
    return Outcome(
        verdict, note + margins.remark, gap.value, interval, MEASURE, basis="simulated", reason=Reason.BUDGET
    )


def _margins(claim: LawClaim, case: Case, part: Part) -> _Margins:
    """The gaps between distribution functions up to which the law is supported, and beyond which it is refuted."""
    if claim.tolerance:
        return _Margins(claim.tolerance, claim.tolerance, f"; the claim allows {claim.tolerance:g}.")
    is_unsigned = case.observable(claim.of).expression in [case.system.x[k] for k in part.subsystem.unsigned]
    if claim.law == "normal" and is_unsigned and not part.subsystem.can_go_negative:
        remark = (
            f". As {claim.of} cannot be negative, a normal law is approximate; `tolerance` says how close it must be."
        )
        return _Margins(conventions.LAW_MARGIN, conventions.APPROXIMATE_LAW, remark)
    decimals = re.findall(r"\d*\.\d+", " ".join(claim.arguments))
    is_rounded = any(len(digits) > _LONGEST_EXACT for digits in decimals)
    allowed = conventions.ROUNDED_LAW if is_rounded else conventions.ACCURACY["numerical"]
    return _Margins(allowed, allowed, ".")


def _lead(claim: LawClaim, law: NamedLaw) -> str:
    return f"The distribution function of {claim.of} differs from that of {law} by up to"
