"""Multiply out the brackets of the equations, or take common factors out of their terms."""

from collections import Counter
from collections.abc import Callable
from copy import deepcopy
from dataclasses import dataclass
from functools import partial
from itertools import permutations

from epirepro.expressions.names import canonical
from epirepro.expressions.syntax import Node, Number, Power, Product, Sum, to_text
from rewrites import claims, documents, trees
from rewrites.documents import Document
from rewrites.trees import Signed

#: The whole powers that are written as products. Higher ones would only make the equations long.
POWERS = (2, 3)
Opens = Callable[[Node], bool]


@dataclass(frozen=True)
class Monomial:
    is_negative: bool
    factors: tuple[Signed, ...]

    def times(self, other: "Monomial") -> "Monomial":
        return Monomial(self.is_negative != other.is_negative, self.factors + other.factors)

    def over(self, factor: Signed) -> "Monomial":
        position = self.factors.index(factor)
        return Monomial(self.is_negative, self.factors[:position] + self.factors[position + 1 :])

    def term(self) -> Signed:
        factors = []
        for (sign, factor), count in Counter(self.factors).items():
            factors.append((sign, factor if count == 1 else Power(factor, Number(count, str(count)))))
        return "-" if self.is_negative else "+", trees.product(factors)


UNIT = Monomial(False, ())
MINUS = Monomial(True, ())


def expand(document: Document) -> Document:
    """Multiply out every bracket of the equations, also in divisors and in the arguments of functions."""
    document = deepcopy(document)
    trees.change_equations(document, partial(trees.with_coefficients, change=_expanded))
    return document


def factor(document: Document) -> Document:
    """Write each coefficient in Horner's form. A bracket of constants, such as `1 - p`, is kept whole."""
    document = deepcopy(document)
    factored = partial(_factored, opens=_varies(document))
    trees.change_equations(document, partial(trees.with_coefficients, change=factored))
    return document


def changed_by_expanding(document: Document, claim: dict) -> str | None:
    return _changed_r0(document, claim, _always)


def changed_by_factoring(document: Document, claim: dict) -> str | None:
    return _changed_r0(document, claim, _varies(document))


def _always(_: Node) -> bool:
    return True


def _varies(document: Document) -> Opens:
    varying = documents.states(document) | documents.keys_under(documents.models(document), "let")
    return lambda node: bool(documents.names_in(to_text(node)) & varying)


def _monomials(node: Node, opens: Opens, inner: trees.Change) -> list[Monomial]:
    """Multiply out the sums that `opens` accepts. The operands of functions, powers and divisors go through `inner`."""
    match node:
        case Number(1):
            return [UNIT]
        case Sum(terms) if len(terms) == 1 or opens(node):
            signs = {"+": UNIT, "-": MINUS}
            return [signs[sign].times(part) for sign, term in terms for part in _monomials(term, opens, inner)]
        case Sum():
            return [Monomial(False, (("*", node),))]
        case Power(base, Number(exponent)) if exponent in POWERS:
            return _monomials(Product((("*", base),) * int(exponent)), opens, inner)
        case Product(factors):
            found = [UNIT]
            for sign, operand in factors:
                divisor = [Monomial(False, (("/", inner(operand)),))]
                parts = _monomials(operand, opens, inner) if sign == "*" else divisor
                found = [left.times(right) for left in found for right in parts]
            return found
    return [Monomial(False, (("*", trees.with_children(node, inner)),))]


def _expanded(node: Node) -> Node:
    return trees.total([monomial.term() for monomial in _monomials(node, _always, _expanded)])


def _factored(node: Node, opens: Opens) -> Node:
    return trees.total(_horner(_monomials(node, opens, partial(_factored, opens=opens))))


def _horner(monomials: list[Monomial]) -> list[Signed]:
    """Take out the factor that most terms share, and go on both inside its bracket and outside."""
    counts = Counter(part for monomial in monomials for part in dict.fromkeys(monomial.factors))
    common = max(counts, key=counts.get, default=None)
    if counts[common] < 2:
        return [monomial.term() for monomial in monomials]
    inside = [monomial.over(common) for monomial in monomials if common in monomial.factors]
    outside = [monomial for monomial in monomials if common not in monomial.factors]
    is_negative = all(monomial.is_negative for monomial in inside)
    if is_negative:
        inside = [MINUS.times(monomial) for monomial in inside]
    bracket = trees.total(_horner(inside))
    rest = bracket.factors if isinstance(bracket, Product) else [("*", bracket)]
    return [("-" if is_negative else "+", trees.product([common, *rest])), *_horner(outside)]


def _changed_r0(document: Document, claim: dict, opens: Opens) -> str | None:
    """Say why a claim on R0 is left out, if it is.

    Without `new_infections`, the form of the terms defines R0. `(1 - u)*beta*S*I` is one gain, whereas
    `beta*S*I - u*beta*S*I` may be a gain and a removal, which gives another R0 with the same threshold.
    """
    if "model.R0" not in claims.names_used(document, claim):
        return None
    states = documents.states(document)
    for variant in documents.models(document):
        model = document["model"] | variant
        if "new_infections" in model:
            continue
        infected = documents.keys_under([model], "infected")
        for equation in trees.equations(document, model):
            drifts = [term.coefficient for term in equation.terms if term.is_drift]
            terms = [part for drift in drifts for part in _monomials(drift, opens, lambda node: node)]
            has_share = any(_is_share(part, whole, states) for part, whole in permutations(terms, 2))
            if has_share and canonical(equation.state.text) in infected:
                return "the brackets say which terms are new infections, and so define R0"
    return None


def _is_share(part: Monomial, whole: Monomial, states: set[str]) -> bool:
    """Say whether one term takes a constant share from another, as `-u*beta*S*I` does from `beta*S*I`."""
    own, other = Counter(part.factors), Counter(whole.factors)
    if part.is_negative == whole.is_negative or len(whole.factors) < 2 or not own > other:
        return False
    return not any(documents.names_in(to_text(node)) & states for _, node in own - other)
