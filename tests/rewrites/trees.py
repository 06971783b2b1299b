"""Build and change the trees of expressions, conditions and equations."""

from collections.abc import Callable
from dataclasses import replace

from epirepro.expressions.parser import parse, parse_comparison
from epirepro.expressions.syntax import ONE, Call, Delayed, Node, Power, Product, Sum, bracketed, to_text
from epirepro.paper.equations import Equation, Term, parse_equation
from rewrites import documents
from rewrites.documents import Document

Change = Callable[[Node], Node]
#: A term with "+" or "-", or a factor with "*" or "/".
Signed = tuple[str, Node]


def with_children(node: Node, change: Change) -> Node:
    """Apply a change to each operand of a node. Indices and delays have a fixed form, and are left alone."""
    match node:
        case Delayed():
            return node
        case Call(function, arguments):
            return Call(function, tuple(map(change, arguments)))
        case Sum(terms):
            return Sum(tuple((sign, change(term)) for sign, term in terms))
        case Product(factors):
            return Product(tuple((sign, change(factor)) for sign, factor in factors))
        case Power(base, exponent):
            return Power(change(base), change(exponent))
    return node


def total(terms: list[Signed]) -> Node:
    if len(terms) == 1 and terms[0][0] == "+":
        return terms[0][1]
    return Sum(tuple(terms))


def product(factors: list[Signed]) -> Node:
    """Multiply the factors, with the divisors last."""
    above = [factor for factor in factors if factor[0] == "*"] or [("*", ONE)]
    below = [factor for factor in factors if factor[0] == "/"]
    if len(above) == 1 and not below:
        return above[0][1]
    return Product((*above, *below))


def changed_expression(text: str, change: Change) -> str:
    return to_text(change(parse(text)))


def changed_condition(text: str, change: Change) -> str:
    comparison = parse_comparison(text)
    words = [to_text(change(comparison.sides[0]))]
    for _, operator, side in comparison.pairs():
        words += [operator, to_text(change(side))]
    return " ".join(words)


def equations(document: Document, model: dict) -> list[Equation]:
    """Parse the equations of the document's model or of one of its variants."""
    declared = documents.declared(document)
    jumps = documents.keys_under(documents.models(document), "jumps")
    return [parse_equation(text, declared, jumps) for text in documents.listed(model.get("equations", []))]


def change_equations(document: Document, change: Callable[[Equation], Equation]) -> None:
    """Apply a change to every equation in place. An equation that was written as a derivative stays one."""
    parsed = [(model, equations(document, model)) for model in documents.models(document) if "equations" in model]
    for model, originals in parsed:
        left_sides = [text.partition("=")[0] for text in documents.listed(model["equations"])]
        model["equations"] = [
            equation_text(change(equation), is_derivative="/" in left or "'" in left)
            for equation, left in zip(originals, left_sides, strict=True)
        ]


def with_coefficients(equation: Equation, change: Change) -> Equation:
    terms = [replace(term, coefficient=change(term.coefficient)) for term in equation.terms]
    return replace(equation, terms=tuple(terms))


def equation_text(equation: Equation, is_derivative: bool) -> str:
    state = to_text(equation.state)
    if is_derivative:
        return f"d{state}/dt = {to_text(equation.terms[0].coefficient)}"
    return f"d{state} = " + " ".join(map(_term_text, equation.terms)).removeprefix("+ ")


def _term_text(term: Term) -> str:
    sign, coefficient = "+", term.coefficient
    if isinstance(coefficient, Sum) and len(coefficient.terms) == 1:
        sign, coefficient = coefficient.terms[0]
    text = f"{bracketed(coefficient, Sum)} {to_text(term.differential)}"
    if term.over:
        text = f"sum({', '.join(term.over)}, {text})"
    return f"{sign} {text}"
