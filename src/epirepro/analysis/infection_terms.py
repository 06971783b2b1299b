"""The terms of the infected equations, with what their form says about them: R0 sorts them into gains and the rest."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cache

import sympy

from epirepro.model.algebra import Expr
from epirepro.model.build import SymbolicModel
from epirepro.model.field import Field


@dataclass(frozen=True)
class Term:
    """A constant times a form, which holds the states."""

    row: int
    form: Expr = None
    #: The factors of the constant, without its sign. A bare number counts by its size.
    factors: frozenset[Expr] = frozenset()
    #: Whether the form is a single infected state.
    is_linear: bool = False
    #: Whether it comes out of another infected state, so that it is no new infection.
    is_transfer: bool = False
    #: Whether it is a transfer that its source does not lose, as when a host sheds a pathogen.
    is_production: bool = False


@cache
def terms_of(model: SymbolicModel) -> tuple[list[Term], Field]:
    """The terms of the infected equations that hold an infected state, and a field of their values.

    If the file has `new_infections`, they are those instead.
    """
    x, p = model.system.x, model.system.p
    if model.new_infections:
        return [Term(row) for row in model.new_infections], Field(list(model.new_infections.values()), x, p)
    states, infected = set(x), {x[k]: k for k in model.infected}
    parts = [
        (row, constant, form)
        for row in model.infected
        for constant, form in _parts(model.ode.expressions[row], x[row], states)
        if form.free_symbols & infected.keys()
    ]
    linear = [form in infected and not _is_incidence((row, c, form), parts, set(infected)) for row, c, form in parts]
    terms = []
    for (row, constant, form), is_linear in zip(parts, linear, strict=True):
        number, rest = constant.as_coeff_Mul()
        factors = frozenset(sympy.Mul.make_args(rest) if rest != 1 else [abs(number)])
        is_production = is_linear and _is_production(model, row, constant, infected[form])
        terms.append(Term(row, form, factors, is_linear, is_production=is_production))
    losses = {(row, form) for row, constant, form in parts if constant.as_coeff_Mul()[0] < 0}
    pathogens = {term.row for term in terms if term.is_production}
    terms = [replace(term, is_transfer=_is_transfer(model, term, losses, pathogens)) for term in terms]
    return terms, Field([constant * form for _, constant, form in parts], x, p)


def _is_transfer(model: SymbolicModel, term: Term, losses: set[tuple[int, Expr]], pathogens: set[int]) -> bool:
    """Whether the term is in proportion to another infected state, or that state has a loss of the same form."""
    in_form = {k for k, state in enumerate(model.system.x) if term.form.has(state)}
    sources = in_form & set(model.infected) - {term.row}
    if in_form - set(model.infected):  # free virus is used up as it infects a cell, which is no transfer
        sources -= pathogens
    if term.is_linear:
        return bool(sources)
    # A bare state that is not `is_linear` is part of an incidence b*J*(1 - I) that was multiplied out.
    return not term.form.is_Symbol and any((source, term.form) in losses for source in sources)


def _is_incidence(gain: tuple[int, Expr, Expr], parts: list[tuple[int, Expr, Expr]], infected: set[Expr]) -> bool:
    """Whether a linear gain b*J has a loss b*J*I beside it, so that the two are b*J*(1 - I) multiplied out."""
    row, constant, form = gain
    return constant.as_coeff_Mul()[0] > 0 and any(
        other_row == row
        and other.as_coeff_Mul()[0] < 0
        and other_form / form in infected
        and bool(other.free_symbols & constant.free_symbols)
        for other_row, other, other_form in parts
    )


def _is_production(model: SymbolicModel, row: int, constant: Expr, source: int) -> bool:
    """Whether the gain `constant` times the state `source`, in the equation `row`, is more than its source loses.

    It is if it has a parameter that the source's equation lacks, such as a rate of shedding or a burst size. A share
    such as p, whose rest 1 - p goes from that source to a third state, is no such parameter.
    """
    used = [rate.free_symbols for rate in model.ode.expressions]
    common = constant.free_symbols & used[source]
    if row == source or common == constant.free_symbols:
        return False
    others = (symbols for k, symbols in enumerate(used) if k not in (row, source))
    return not common or not any(common | {model.system.x[source]} <= symbols for symbols in others)


def _parts(drift: Expr, own: Expr, states: set[Expr]) -> Iterator[tuple[Expr, Expr]]:
    """Split the drift of the state `own` into terms, each as a pair of a constant and a function of the states.

    Brackets that hold both a gain and a loss are opened, so that the split does not depend on how they are set. A pool
    of susceptibles with a rate in front, as in beta*I*(N - I), stays whole.
    """
    for term in sympy.Add.make_args(drift):
        sign, unsigned = term.as_coeff_Mul()
        constant, form = unsigned.as_independent(*(term.free_symbols & states), as_Add=False)
        if form == own and constant.is_Add and sign > 0 and _has_negative_part(constant):  # (beta*N - gamma)*I
            yield from ((sign * part, own) for part in constant.args)
        elif form.is_Add:  # theta*(E1 + E2)
            yield from ((_times(sign, constant, inner), part) for inner, part in _parts(form, own, states))
        elif (per_head := form / own).is_Add and not (constant != 1 and _is_pool(per_head, states)):
            spread = sympy.Add(*(own * part for part in per_head.args))  # (beta*S - gamma)*I holds a gain and a loss
            yield from ((_times(sign, constant, inner), part) for inner, part in _parts(spread, own, states))
        else:
            yield _times(sign, constant), form


def _times(*factors: Expr) -> Expr:
    """A product that keeps its sign in front, where SymPy would multiply -(a + b) out."""
    numbers, rests = zip(*(factor.as_coeff_Mul() for factor in factors), strict=True)
    number, rest = sympy.Mul(*numbers), sympy.Mul(*rests)
    return sympy.Mul(number, rest, evaluate=False) if rest.is_Add and number != 1 else number * rest


def _has_negative_part(total: Expr) -> bool:
    return any(part.could_extract_minus_sign() for part in total.args)


def _is_pool(bracket: Expr, states: set[Expr]) -> bool:
    """Whether it is the susceptibles written as the rest of a total, as in N - I - V or 1 - (I + V)/N."""
    taken = [part for part in bracket.args if part.free_symbols & states]
    constants = [part for part in bracket.args if part not in taken]
    if not constants or not all(part.could_extract_minus_sign() for part in taken):
        return False
    # In gamma*I*(R0 - 1 - R0*I) a constant is a loss; in beta*I*(1 - v - I) the 1 or the bare state shows that none is.
    is_share = sympy.S.One in constants or any(-part in states for part in taken)
    return is_share or not any(part.could_extract_minus_sign() for part in constants)
