"""Conditions that hold at the scenario's values."""

from collections.abc import Sequence
from functools import partial

from epirepro.analysis.derived import Derived
from epirepro.claims.case import Case
from epirepro.claims.outcome import Outcome, combined, decided
from epirepro.exponents.invasions import unsimulated_exponent
from epirepro.expressions.numbers import compare
from epirepro.expressions.parser import parse_comparison
from epirepro.expressions.scope import Scope
from epirepro.expressions.syntax import Name, Node, Number, to_text
from epirepro.numerics.estimates import Basis
from epirepro.numerics.spectrum import Spectrum
from epirepro.numerics.tolerances import NEGLIGIBLE, ROUNDING, SOLVED, TINY
from epirepro.paper.scenario import Scenario
from epirepro.paper.schema.claims.base import Verdict
from epirepro.paper.schema.claims.formulas import InequalityClaim
from epirepro.reasons import Reason

_RELATIONS = {"<": "below", "<=": "at most", ">": "above", ">=": "at least", "=": "equal to"}
_MIRRORED = {"<": ">", "<=": ">=", ">": "<", ">=": "<=", "=": "="}
_VERBS = {"supported": "is", "contradicted": "is not", "inconclusive": "may or may not be"}


def judge(claim: InequalityClaim, case: Case) -> Outcome:
    """Evaluate the comparisons at the scenario's values.

    With a simulated exponent they must come out alike at both ends of its interval, or it is estimated harder.
    """
    probe = case.scenario.probe()
    case.scenario.satisfies(claim.holds, probe)
    if ("model.exponent", ()) not in probe.visited:
        return _compared(claim, case, [case.derived.scope()], case.basis_of(probe), ROUNDING)
    for harder in (False, True):
        exponent = case.invasions(harder, as_stated=True).top()
        ends = [exponent.value, exponent.low, exponent.high] if exponent.basis == "simulated" else [exponent.value]
        scopes = [Derived(case.scenario, exponent=partial(_exponent, case, end)).scope() for end in ends]
        equal = SOLVED if exponent.basis == "exact" else NEGLIGIBLE
        outcome = _compared(claim, case, scopes, exponent.basis, equal)
        if outcome.verdict != "inconclusive":
            break
    return outcome


def _exponent(case: Case, own: float, scenario: Scenario) -> float:
    """The value `own` for the case's scenario. One at other values, as inside root(), must be exact."""
    return own if scenario is case.scenario else unsimulated_exponent(scenario)


def _margin(case: Case, comparison: tuple[Node, str, Node], left: float, right: float) -> float:
    """How far a comparison is from holding, as a share of its sides. A top eigenvalue is set against its own size."""
    side, sign, _ = comparison
    if isinstance(side, Name) and side.text.startswith("model.eigenvalue.") and "<" in sign and not right:
        return Spectrum(case.derived.eigenvalues(side.text.split(".")[-1])).instability
    return (left - right if "<" in sign else right - left) / (abs(left) + abs(right) + TINY)


def _compared(claim: InequalityClaim, case: Case, scopes: Sequence[Scope], basis: Basis, equal: float) -> Outcome:
    """The scopes hold any exponent at its estimate and at both ends of its interval. All must give one answer."""
    pairs = [pair for text in claim.holds for pair in parse_comparison(text).pairs()]
    verdicts, notes, lefts, margins = [], [], [], []
    for left, sign, right in pairs:
        sides = [(case.scenario.number(left, scope), case.scenario.number(right, scope)) for scope in scopes]
        results = [compare(a, sign, b, equal) for a, b in sides]
        is_one_sided = len({a > b for a, b in sides}) == 1
        verdicts.append(decided(all(results), not any(results) and is_one_sided))
        notes.append(_in_words((left, sign, right), sides[0], verdicts[-1]))
        margins.append(_margin(case, (left, sign, right), *sides[0]))
        lefts.append([a for a, _ in sides])
    shown = next((k for k, verdict in enumerate(verdicts) if verdict != "supported"), 0)
    values, measure = lefts[shown], to_text(pairs[shown][0])
    interval = (min(values), max(values)) if min(values) < max(values) else None
    verdict, note = combined(verdicts), " ".join(notes)
    return Outcome(
        verdict, note, values[0], interval, measure, basis=basis, reason=Reason.NEAR_THRESHOLD, margin=max(margins)
    )


def _in_words(comparison: tuple[Node, str, Node], values: tuple[float, float], verdict: Verdict) -> str:
    """A sentence such as "R0 is 0.43, which is not above 1"."""
    left, sign, right = comparison
    if isinstance(left, Number) and not isinstance(right, Number):
        return _in_words((right, _MIRRORED[sign], left), (values[1], values[0]), verdict)
    bound = to_text(right) if isinstance(right, Number) else f"{to_text(right)} ({values[1]:.6g})"
    return f"{to_text(left)} is {values[0]:.6g}, which {_VERBS[verdict]} {_RELATIONS[sign]} {bound}."
