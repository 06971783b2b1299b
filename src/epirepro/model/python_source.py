"""Write a symbolic expression as Python source. Only numbers, operators and the names given here can appear in it."""

from collections.abc import Callable, Iterable

import sympy
from sympy.simplify.cse_main import tree_cse

from epirepro.model.algebra import LARGEST_EXACT, Expr, is_defined

_LONGEST_CHAIN = 200  # Python's compiler recurses once for each + in a chain


def shared(expressions: Iterable[Expr], prefix: str) -> tuple[list[tuple[Expr, Expr]], list[Expr]]:
    """Assignments of the parts that occur twice, and the expressions in terms of them."""
    assignments, reduced = tree_cse(list(expressions), sympy.numbered_symbols(prefix), order="none")
    return assignments, reduced


def to_source(expression: Expr, name: Callable[[Expr], str] = str) -> str:
    """The expression as Python source, fully bracketed. `name` spells its symbols."""
    if expression.is_Symbol:
        return name(expression)
    if expression.is_Atom:
        return f"({float(expression)!r})" if is_defined(expression) and expression.is_real else "nan"
    if expression.is_Add:
        terms = [to_source(term, name) for term in expression.args]
        while len(terms) > _LONGEST_CHAIN:
            terms = [f"({' + '.join(terms[:_LONGEST_CHAIN])})", *terms[_LONGEST_CHAIN:]]
        return f"({' + '.join(terms)})"
    if expression.is_Mul or expression.is_Pow:
        return _product(sympy.Mul.make_args(expression), name)
    return f"{type(expression).__name__.lower()}({', '.join(to_source(part, name) for part in expression.args)})"


def _product(factors: Iterable[Expr], name: Callable[[Expr], str]) -> str:
    """The source of a product, with negative powers as divisors and a power of 1/2 as a square root."""
    above: list[str] = []
    below: list[str] = []
    for factor in factors:
        base, exponent = factor.args if factor.is_Pow else (factor, sympy.S.One)
        side = above
        if exponent.is_Number and exponent < 0:
            side, exponent = below, -exponent
        text = to_source(base, name)
        if exponent is sympy.S.Half:
            side.append(f"sqrt({text})")
        elif exponent is sympy.S.One:
            side.append(text)
        elif exponent.is_Integer and exponent <= LARGEST_EXACT:
            side.append(f"({text} ** {int(exponent)})")
        else:
            side.append(f"power({text}, {to_source(exponent, name)})")
    product = " * ".join(above) or "1.0"
    return f"({product} / ({' * '.join(below)}))" if below else f"({product})"
