"""Give the states, parameters and definitions names that say nothing about their role."""

from copy import deepcopy
from dataclasses import replace
from functools import partial
from itertools import count

from epirepro.expressions.names import canonical
from epirepro.expressions.syntax import Delayed, Name, Node
from epirepro.paper.equations import Equation
from rewrites import claims, documents, trees
from rewrites.documents import Document

#: After these, a derived name ends in an equilibrium and not in a state.
SPECTRA = ("model.eigenvalue", "model.frequency")


def rename(document: Document) -> Document:
    """Number the names against their alphabetical order, so that sorting by name gives another order too."""
    document = deepcopy(document)
    renamer = _Renamer(_new_names(document))
    trees.change_equations(document, renamer.equation)
    for model in documents.models(document):
        renamer.model(model)
    for section in documents.value_sections(document):
        renamer.mappings(section, "parameters", "initial", "quantities", "domains")
    for assumption in document.get("assumed", []):
        renamer.mappings(assumption, "ranges")
    for claim in document["claims"]:
        renamer.claim(claim)
    return document


def _new_names(document: Document) -> dict[str, str]:
    states, parameters = documents.states(document), documents.parameters(document)
    groups = {"y": states, "c": parameters - states, "f": documents.declared(document) - states - parameters}
    kept = documents.counters(document) | documents.keys_under(documents.models(document), "jumps")
    names = {}
    for letter, group in groups.items():
        free = (f"{letter}{number}" for number in count(1) if f"{letter}{number}" not in kept)
        names.update(zip(sorted(group, reverse=True), free, strict=False))
    return names


class _Renamer:
    def __init__(self, names: dict[str, str]) -> None:
        self.names = names
        self.text = partial(trees.changed_expression, change=self.node)

    def node(self, node: Node) -> Node:
        if isinstance(node, Delayed):
            return Delayed(node.function, tuple(map(self.node, node.arguments)))
        if not isinstance(node, Name):
            return trees.with_children(node, self.node)
        owner, dot, name = node.text.rpartition(".")
        if owner == "model" or owner in SPECTRA:
            return node
        return replace(node, text=owner + dot + self.names.get(canonical(name), name))

    def equation(self, equation: Equation) -> Equation:
        return replace(trees.with_coefficients(equation, self.node), state=self.node(equation.state))

    def mappings(self, section: dict, *keys: str) -> None:
        """Rename both the keys and the values of the mappings under these keys."""
        for key in section.keys() & keys:
            values = documents.each_text(section[key], self.text)
            section[key] = {self.text(name): value for name, value in values.items()}

    def model(self, model: dict) -> None:
        self.mappings(model, "let", "new_infections", "disease_free", "history", "indices")
        for key in ("infected", "signed", "intensities"):
            documents.update(model, key, self.text)
        for jumps in model.get("jumps", {}).values():
            documents.update(jumps, "rate", self.text)
            documents.update(jumps, "arguments", self.text)
        for chain in model.get("regimes", {}).values():
            documents.update(chain, "generator", self.text)

    def claim(self, claim: dict) -> None:
        for key in (*claims.EXPRESSIONS, *claims.NAMES):
            documents.update(claim, key, self.text)
        for key in claims.CONDITIONS:
            documents.update(claim, key, partial(trees.changed_condition, change=self.node))
        self.mappings(claim, "ranges", "far_start")
        if claims.kind(claim) == "elasticities":
            claim["printed"] = {self.text(name): index for name, index in claim["printed"].items()}
