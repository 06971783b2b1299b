"""A call that asks the model, such as `model.covariance(S, I)`, is looked up as a `model.` name that holds its text."""

from collections.abc import Mapping

from epirepro.expressions.names import Element
from epirepro.expressions.parser import parse
from epirepro.expressions.syntax import Call, to_text

#: What each is filed under, after `model.`: a covariance rests on the endemic equilibrium.
QUERIES = {
    "model.covariance": "endemic",
    "model.log_covariance": "endemic",
    "model.disease_free_mean": "disease_free_mean",
    "elasticity": "elasticity",
    "root": "root",
}


def element_of(call: Call, indices: Mapping[str, int]) -> Element:
    return ";".join([f"model.{QUERIES[call.function]}.", to_text(call), *indices]), tuple(indices.values())


def query_of(element: Element) -> tuple[Call, dict[str, int]] | None:
    """The call and the values of its indices, or None for a plain name."""
    if ";" not in element[0]:
        return None
    _, text, *indices = element[0].split(";")
    call = parse(text)
    assert isinstance(call, Call)
    return call, dict(zip(indices, element[1], strict=True))


def written(key: str) -> str:
    """The name or call as the file has it."""
    return key.split(";")[1] if ";" in key else key
