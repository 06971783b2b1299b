"""Split a drift into flows between states. Whatever the split, the flows add up to the drift for all values."""

from collections import defaultdict
from collections.abc import Iterator, Mapping

import sympy

from epirepro.model.algebra import ZERO, Expr

#: A source and a target. None is the world outside.
Ends = tuple[Expr | None, Expr | None]
#: What is left of a loss counts as zero below this share of it, as with p + q = 1.
_ROUNDING = 1e-12
#: Multiplying out a larger constant could take long, and would not make it easier to read.
_MOST_OPERATIONS = 30


def transfers(
    drift: Mapping[Expr, Expr], holds: Mapping[Expr, set[Expr]], constants: Mapping[Expr, float]
) -> dict[Ends, Expr]:
    """A gain comes from a state that has a loss of the same form, large enough, and with a constant in common.

    `holds` gives, for each symbol that changes, the states that it depends on.
    """

    def size(coefficient: Expr) -> float:
        return float(coefficient.xreplace(constants))

    by_form: dict[Expr, dict[Expr, list[Expr]]] = defaultdict(lambda: defaultdict(list))
    for state, rate in drift.items():
        for coefficient, form in _terms(rate, set(holds)):
            by_form[form][state].append(coefficient)
    flows: dict[Ends, Expr] = defaultdict(lambda: ZERO)
    for form, parts in by_form.items():
        gains, losses = [], dict[Expr, Expr]()
        for state, coefficient in ((x, part) for x, own in parts.items() for part in own):
            if size(coefficient) < 0 or (size(coefficient) == 0 and coefficient.could_extract_minus_sign()):
                losses[state] = losses.get(state, ZERO) - coefficient
            else:
                gains.append((state, coefficient))
        held, left = {state for symbol in form.free_symbols for state in holds.get(symbol, ())}, dict(losses)
        for target, gain in gains:
            sources = (
                state
                for state in sorted(losses, key=lambda state: state not in held)
                if state != target
                and (gain.free_symbols & losses[state].free_symbols or gain == losses[state] or losses[state].is_Number)
                and size(left[state] - gain) >= -_ROUNDING * size(losses[state])
            )
            source = next(sources, None)
            flows[source, target] += gain * form
            if source is not None:
                left[source] -= gain
        for state, rest in left.items():
            is_opened = rest != losses[state] and sympy.count_ops(rest) <= _MOST_OPERATIONS
            flows[state, None] += (rest.expand(multinomial=False, power_exp=False) if is_opened else rest) * form
    return {ends: rate for ends, rate in flows.items() if rate != 0}


def _terms(rate: Expr, moving: set[Expr]) -> Iterator[tuple[Expr, Expr]]:
    """Each term as a constant and a form. `theta*(E1 + E2)` and `(beta*S - gamma)*I` hold two terms each."""
    for term in filter(None, sympy.Add.make_args(rate)):
        coefficient, form = term.as_independent(*(term.free_symbols & moving), as_Add=False)
        brackets = [factor for factor in sympy.Mul.make_args(form) if factor.is_Add]
        if len(brackets) == 1 and (form.is_Add or any(_is_constant_loss(part, moving) for part in brackets[0].args)):
            rest = form / brackets[0]
            for part in brackets[0].args:
                yield from ((coefficient * inner, piece) for inner, piece in _terms(part * rest, moving))
        else:
            yield coefficient, form


def _is_constant_loss(term: Expr, moving: set[Expr]) -> bool:
    return not term.free_symbols & moving and term.could_extract_minus_sign()
