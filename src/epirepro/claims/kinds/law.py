"""The stationary law of an expression is a named one."""

from __future__ import annotations

import re
from typing import TYPE_CHECKING, Annotated, Any, Literal

import numpy as np
from pydantic import Field

from epirepro.claims.outcome import Outcome, decided, unanimous
from epirepro.errors import UndefinedError
from epirepro.paper.schema.claims import FORMULA, OBSERVABLE, Claim, Horizon
from epirepro.paper.schema.types import Expression, Positive

if TYPE_CHECKING:
    from epirepro.claims.case import Case
    from epirepro.claims.long_run.parts import Part
    from epirepro.claims.observable import Observable


#: Gaps between distribution functions: what quadrature leaves, what arguments typed as rounded digits do, what the
#: step does, and the most that a simulation may leave open and still support the law.
_QUADRATURE, _TYPED, _STEP, _MARGIN = 1e-5, 2e-3, 1e-3, 0.01
#: A normal law of a state that cannot be negative is an approximation. Only a gap beyond this refutes it.
_APPROXIMATE = 0.05


class LawClaim(Claim):
    check: Literal["law"]
    of: Annotated[Expression, OBSERVABLE]
    law: Literal["inverse_gamma", "gamma", "normal", "lognormal", "beta"]
    arguments: Annotated[tuple[Expression, Expression], FORMULA] = Field(
        description="Shape and scale; mean and standard deviation (of the logarithm for lognormal); or a and b."
    )
    tolerance: Positive | None = Field(
        None, description="For an approximate law: the gap between distribution functions."
    )
    t_end: Horizon = None

    def judge(self, case: Case) -> Outcome:
        from epirepro.claims.behaviour.distributions import LEVELS
        from epirepro.claims.long_run.parts import parts_of
        from epirepro.model.named_laws import NamedLaw

        law, observable = NamedLaw(self.law, *map(case.number, self.arguments)), case.observable(self.of)
        if not (np.diff(law.quantiles(LEVELS)) > 0).all():
            raise UndefinedError(f"{law} is not a distribution")
        if not case.is_noisy:
            return Outcome("contradicted", f"There is no noise, so {self.of} has no such law.", basis="exact")
        found = [self._in(case, part, observable, law) for part in parts_of(case, observable.states)]
        return case.with_weakest_basis(unanimous(found, "which strains survive"))

    def _in(self, case: Case, part: Part, observable: Observable, law: Any) -> Outcome:
        from epirepro.analysis.stationary.moments import can_go_negative
        from epirepro.claims.behaviour.distributions import LEVELS, MEASURE, Gap, exact_gap, shares_below

        is_typed = any(len(digits) > 3 for text in self.arguments for digits in re.findall(r"\d*\.\d+", text))
        allowed = self.tolerance or (_TYPED if is_typed else _QUADRATURE)
        lead = f"The distribution function of {self.of} differs from that of {law} by up to"
        tail = f"; the claim allows {self.tolerance:g}." if self.tolerance else "."
        refuted = allowed
        is_unsigned = observable.expression in [case.system.x[k] for k in part.subsystem.unsigned]
        if self.law == "normal" and not self.tolerance and is_unsigned and not can_go_negative(part.subsystem):
            allowed, refuted = _MARGIN, _APPROXIMATE
            tail = (
                f". As {self.of} cannot be negative, a normal law is approximate; "
                "`tolerance` says how close it must be."
            )
        if part.collapses and observable.expression not in case.system.x:
            raise UndefinedError("the population dies out")
        if not part.subsystem.states or part.collapses or part.attracting_end() is not None:
            return Outcome(
                "contradicted", f"{self.of} tends to a single value.", 1.0, measure=MEASURE, basis="numerical"
            )
        if (exact := exact_gap(case, part, observable, law)) is not None:
            note = f"{lead} {exact:.2g}, by quadrature over the speed density{tail}"
            return Outcome(decided(exact <= allowed, exact > refuted), note, exact, measure=MEASURE, basis="numerical")
        outcome, totals, weight = None, np.zeros((len(LEVELS), 1)), 0.0
        for window in part.long_run(case).mixed():
            part.require_no_clipping(case, window)
            values = observable.finite(window.states, window.times[:, None])
            totals, weight = (
                totals + window.weight * shares_below(values, law.quantiles(LEVELS)),
                weight + window.weight,
            )
            gap = Gap.to_levels(totals / weight, window.order)
            fails = gap.low > max(refuted, _STEP)
            verdict = decided(gap.high <= (self.tolerance or _MARGIN) and not fails, fails)
            note = f"{lead} {gap.value:.2g} at its deciles, and surely by less than {gap.high:.2g} ({window}){tail}"
            outcome = Outcome(verdict, note, gap.value, (gap.low, gap.high), MEASURE, basis="simulated")
            if verdict != "inconclusive" or (gap.low > allowed and gap.high < refuted):
                break
        if outcome is None:
            raise UndefinedError(part.not_mixed(case))
        return outcome
