"""Reverse the order of the equations, their terms and factors, and the parameters."""

from copy import deepcopy
from dataclasses import replace
from functools import partial

from epirepro.expressions.syntax import Node, Product, Sum
from epirepro.paper.equations import Equation
from rewrites import claims, documents, trees
from rewrites.documents import Document


def reorder(document: Document) -> Document:
    """Reverse whatever has an order that means nothing, in the model and in its values."""
    document = deepcopy(document)
    claims.pin_states(document)
    trees.change_equations(document, _reversed_equation)
    for model in documents.models(document):
        for key in model.keys() & {"equations", "infected", "signed"}:
            model[key] = documents.listed(model[key])[::-1]
        for key in model.keys() & {"let", "new_infections"}:
            documents.update(model, key, partial(trees.changed_expression, change=_reversed))
            model[key] = _reversed_names(model[key])
    for section in documents.value_sections(document):
        for key in section.keys() & {"parameters", "initial", "quantities"}:
            section[key] = _reversed_names(section[key])
    return document


def _reversed(node: Node) -> Node:
    node = trees.with_children(node, _reversed)
    if isinstance(node, Sum):
        return Sum(node.terms[::-1])
    if isinstance(node, Product):
        return trees.product(list(node.factors[::-1]))
    return node


def _reversed_equation(equation: Equation) -> Equation:
    return replace(equation, terms=trees.with_coefficients(equation, _reversed).terms[::-1])


def _reversed_names(values: dict) -> dict:
    """Reverse the names. The entries of one name keep their order, since the first rule that matches applies."""
    names = [documents.key_of(key) for key in values]
    return dict(sorted(values.items(), key=lambda entry: -names.index(documents.key_of(entry[0]))))
