"""How near a true theorem's conditions come to the threshold, where the exponent changes sign."""

import math
from collections.abc import Iterator

import sympy

from epirepro.analysis.closed_forms import ClosedForms, exact
from epirepro.claims.case import Case
from epirepro.claims.formulas.identities import MOST_OPERATIONS, in_free_parameters, symbolic_scope
from epirepro.claims.threshold_line import Line
from epirepro.errors import InputError, SimulationError
from epirepro.exponents.formulas import exponent_formula
from epirepro.exponents.invasions import unsimulated_exponent
from epirepro.exponents.measurements import CURSORY
from epirepro.expressions.parser import parse_comparison
from epirepro.model.algebra import Expr
from epirepro.numerics.estimates import critical_value
from epirepro.paper.schema.claims.theorem import Side, TheoremClaim

#: An edge within this share of the threshold is the threshold, to the accuracy of the two roots.
_SAME_PLACE = 1e-5
#: A formula for the exponent is tried again with every parameter moved by up to this share, and none zero.
_JITTER = 0.1


def sharpness(claim: TheoremClaim, side: Side, case: Case) -> str:
    """A sentence for the note of a theorem whose conclusion lies on this side; empty if there is no threshold."""
    try:
        if side == "persistence" and len(case.equilibria.strains.groups) > 1:  # each has a threshold of its own
            return ""
        if _is_the_sign(claim, side, case):
            return (
                "By algebra the condition is the sign of the exponent, so this threshold is exact for all parameters."
            )
    except InputError:  # a side of the condition, or the exponent, has no formula
        pass
    try:
        return _by_a_factor(claim, case)
    except (InputError, SimulationError):  # there is no exponent along this line
        return ""


def _is_the_sign(claim: TheoremClaim, side: Side, case: Case) -> bool:
    """Whether the one condition is a threshold's formula times a factor whose sign shows in its form."""
    pairs = [pair for text in claim.conditions for pair in parse_comparison(text).pairs()]
    if len(pairs) != 1 or pairs[0][1] == "=":
        return False
    (left, sign, right), scope = pairs[0], symbolic_scope(case)
    # The gap is positive where the theorem needs the exponent to be.
    gap = (scope.evaluate(left) - scope.evaluate(right)) * (1 if (">" in sign) == (side == "persistence") else -1)
    signed = {
        symbol: sympy.Dummy(positive=True) * (-1 if value < 0 else 1)
        for symbol, value in zip(case.system.p, case.p, strict=True)
    }
    for threshold in _threshold_formulas(case):
        ratio = exact(gap / in_free_parameters(case, threshold, scope)).xreplace(signed)
        if sympy.count_ops(ratio) <= MOST_OPERATIONS and sympy.factor(sympy.together(ratio)).is_positive:
            return True
    return False


def _threshold_formulas(case: Case) -> Iterator[Expr]:
    """Formulas with the sign of the exponent: its own and, if nothing is random or forced, those of R0 against 1."""
    forms, generic = ClosedForms(case.equilibria), _generic(case)
    formula = exponent_formula(case.equilibria, forms)
    if formula is not None and ClosedForms(generic.equilibria).agrees(formula, unsimulated_exponent(generic.scenario)):
        yield formula
    if not generic.is_random and case.system.is_diffusion and (number := forms.reproduction_number()) is not None:
        yield from (number - 1, number**2 - 1)


def _generic(case: Case) -> Case:
    """The case with each free parameter a little smaller, and not zero, so that no term is missing by chance."""
    scenario = case.scenario
    free = [element for element in scenario.free_parameters() if element[0] not in scenario.size_parameters]
    smallest = min(filter(None, map(abs, scenario.values(free))), default=1.0)
    moved = {
        element: (value or _JITTER * smallest) * (1 - _JITTER * (k + 1) / len(free))
        for k, (element, value) in enumerate(zip(free, scenario.values(free), strict=True))
    }
    return Case(scenario.revalued({**scenario.fixed, **moved}, scenario.factors), case.evidence)


def _by_a_factor(claim: TheoremClaim, case: Case) -> str:
    """Compare the threshold with the nearest edge of the conditions, scaling the `along` parameters alone."""
    scenario, name = case.scenario, claim.along[0]
    line, own = Line(claim.along, case.evidence.seed), scenario.level(name)
    if not own > 0:
        return ""
    true, error = line.zero_exponent(scenario, own, CURSORY)
    if math.isnan(true):
        return ""
    edges = [edge["at"] for edge in line.edges(scenario, claim, true)]
    lead = f"With the scenario's other values, the exponent changes sign at {name} = {true:.4g}"
    if not edges:
        return f"{lead}, and the conditions have no edge along it."
    edge = min(edges, key=lambda at: abs(math.log(at / true)))
    if abs(edge - true) <= max(_SAME_PLACE * true, critical_value() * error):
        return f"{lead}, and the conditions end there{', within its sampling error' if error else ''}."
    factor = max(edge / true, true / edge)
    digits = 3 - min(0, math.floor(math.log10(factor - 1)) + 1)
    return f"{lead} and the conditions end at {edge:.4g}: they are conservative by a factor of {factor:.{digits}g}."
