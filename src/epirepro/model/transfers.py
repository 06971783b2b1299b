"""Split a drift into flows between states, for a diagram or for SBML. Whatever the split, they add up to the drift."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping

import sympy

from epirepro.model.algebra import ZERO, Expr
from epirepro.numerics.tolerances import ROUNDING

#: A source and a target. None is the world outside.
Ends = tuple[Expr | None, Expr | None]
#: Multiplying out a larger constant could take long, and would not make it easier to read.
_MOST_OPERATIONS = 30


def exact_remainder(lost: Expr, passed: Expr) -> Expr:
    """The loss less the part that is passed on, multiplied out if it is small enough for that to cancel terms."""
    rest = lost - passed
    is_opened = passed != 0 and sympy.count_ops(rest) <= _MOST_OPERATIONS
    return rest.expand(multinomial=False, power_exp=False) if is_opened else rest


def transfers(
    drift: Mapping[Expr, Expr],
    holds: Mapping[Expr, set[Expr]],
    constants: Mapping[Expr, float],
    remainder: Callable[[Expr, Expr], Expr] = exact_remainder,
) -> dict[Ends, Expr]:
    """The rate of each flow. A term is a constant times a form, and a gain comes from a loss of the same form.

    `holds` gives, for each symbol that changes, the states that it depends on. `remainder` gives the part of a loss
    that leaves the model, from the loss and the part that other states gain.
    """
    gains: dict[Expr, list[tuple[Expr, Expr]]] = defaultdict(list)
    losses: dict[Expr, dict[Expr, Expr]] = {}
    for state, rate in drift.items():
        for coefficient, form in _terms(rate, set(holds)):
            lost = losses.setdefault(form, {})
            if _is_loss(coefficient, constants):
                lost[state] = lost.get(state, ZERO) - coefficient
            else:
                gains[form].append((state, coefficient))
    flows: dict[Ends, Expr] = defaultdict(lambda: ZERO)
    for form, lost in losses.items():
        in_form = {state for symbol in form.free_symbols for state in holds.get(symbol, ())}
        # The source of a gain is sought first among the states that its form holds, as S is in beta*S*I.
        candidates = sorted(lost, key=lambda state: state not in in_form)
        passed = dict.fromkeys(lost, ZERO)
        for target, gain in gains[form]:
            sources = (x for x in candidates if x != target and _can_supply(lost[x], passed[x], gain, constants))
            source = next(sources, None)
            flows[source, target] += gain * form
            if source is not None:
                passed[source] += gain
        for state in lost:
            flows[state, None] += remainder(lost[state], passed[state]) * form
    return {ends: rate for ends, rate in flows.items() if rate != 0}


def _is_loss(coefficient: Expr, constants: Mapping[Expr, float]) -> bool:
    """Whether a term's constant is negative at these values or, where it is zero, as it is written."""
    size = float(coefficient.xreplace(constants))
    return bool(size < 0 or (size == 0 and coefficient.could_extract_minus_sign()))


def _can_supply(lost: Expr, passed: Expr, gain: Expr, constants: Mapping[Expr, float]) -> bool:
    """Whether a loss has a constant in common with the gain, and enough of it has not yet been passed on."""
    is_related = gain.free_symbols & lost.free_symbols or gain == lost or lost.is_Number
    left = float((lost - passed - gain).xreplace(constants))
    return bool(is_related) and left >= -ROUNDING * float(lost.xreplace(constants))


def _terms(rate: Expr, moving: set[Expr]) -> Iterator[tuple[Expr, Expr]]:
    """Each term as a constant and a form. `theta*(E1 + E2)` and `(beta*S - gamma)*I` hold two terms each."""
    for term in filter(None, sympy.Add.make_args(rate)):
        coefficient, form = term.as_independent(*(term.free_symbols & moving), as_Add=False)
        brackets = [factor for factor in sympy.Mul.make_args(form) if factor.is_Add]
        # A bracket is opened if it is the whole form or holds a rate of removal, so beta*I*(N - I) stays one flow.
        if len(brackets) == 1 and (form.is_Add or any(_is_constant_loss(part, moving) for part in brackets[0].args)):
            rest = form / brackets[0]
            for part in brackets[0].args:
                yield from ((coefficient * inner, piece) for inner, piece in _terms(part * rest, moving))
        else:
            yield coefficient, form


def _is_constant_loss(term: Expr, moving: set[Expr]) -> bool:
    return not term.free_symbols & moving and term.could_extract_minus_sign()
