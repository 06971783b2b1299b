"""What the keys of a claim hold, and which names a claim rests on."""

from epirepro.expressions.parser import parse_comparison
from epirepro.expressions.syntax import to_text
from epirepro.paper.loading import paper_from_excerpt
from rewrites import documents
from rewrites.documents import Document

#: The keys that state the value of a mean or of a growth rate.
BOUNDS = ("equals", "between", "at_most", "at_least")
EXPRESSIONS = ("quantity", "readings", "of", "rate_at_most", "arguments", *BOUNDS)
CONDITIONS = ("holds", "region", "conditions")
NAMES = ("zero", "rises_with", "falls_with", "leading", "over", "along", "states")


def kind(claim: dict) -> str:
    return claim.get("check", "number")


def names_used(document: Document, claim: dict) -> set[str]:
    """Return the names in a claim's expressions and conditions, and in the definitions that those use."""
    waiting = documents.texts([claim.get(key, []) for key in EXPRESSIONS])
    for condition in documents.texts([claim.get(key, []) for key in CONDITIONS]):
        waiting += map(to_text, parse_comparison(condition).sides)
    found = set()
    while waiting:
        new = documents.names_in(waiting.pop()) - found
        found |= new
        waiting += [text for name, text in documents.definitions(document) if name in new]
    return found


def pin_states(document: Document) -> None:
    """Name the states in each vector or matrix whose entries follow the order of the equations."""
    for claim in document["claims"]:
        is_by_state = kind(claim) in ("vector", "matrix") and str(claim["quantity"]).startswith("model.")
        if is_by_state and "states" not in claim:
            scenario = paper_from_excerpt("original", document).scenario(claim.get("scenario"))
            claim["states"] = list(scenario.structure.names)
