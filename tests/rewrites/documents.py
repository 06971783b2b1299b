"""Read, walk and write the document of a paper file, which is mappings, lists and text."""

from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

from ruamel.yaml import YAML

from epirepro.expressions.names import canonical
from epirepro.expressions.parser import parse, parse_name
from epirepro.expressions.syntax import Name, walk
from epirepro.paper.equations import state_of
from epirepro.paper.loading import load_paper

Document = dict[str, Any]

#: The sections and the keys of a claim that no verdict depends on, and that would be stale after a rewrite.
PRESENTATION = ("figures", "threshold_map", "statements", "labels", "sources", "errata", "time_unit", "state_unit")
COMMENTARY = ("note", "says", "finding", "stands", "expect")
#: No line of a written file is folded.
LINE_WIDTH = 100_000


def read(path: Path) -> Document:
    """Return the parts of a paper file that its verdicts depend on."""
    document = without(load_paper(path).raw, PRESENTATION)
    if "series" in document:
        raise ValueError(f"{path} has observed series, and data files are not rewritten")
    document["claims"] = [without(claim, COMMENTARY) for claim in document.get("claims", [])]
    return document


def write(document: Document, path: Path) -> None:
    yaml = YAML(typ="safe", pure=True)
    yaml.sort_base_mapping_type_on_output = False
    yaml.width = LINE_WIDTH
    path.parent.mkdir(parents=True, exist_ok=True)
    yaml.dump(document, path)


def without(section: dict, keys: tuple[str, ...]) -> dict:
    return {key: value for key, value in section.items() if key not in keys and value is not None}


def listed(value: Any) -> list:
    """Return the value as a list, since a list of one item needs no brackets."""
    return value if isinstance(value, list) else [value]


def each_text(value: Any, change: Callable[[str], str]) -> Any:
    """Apply a change to a text, or to every text in nested lists and in the values of mappings."""
    if isinstance(value, list):
        return [each_text(item, change) for item in value]
    if isinstance(value, dict):
        return {key: each_text(item, change) for key, item in value.items()}
    return change(value)


def texts(value: Any) -> list[str]:
    found = []
    each_text(value, found.append)
    return found


def update(section: dict, key: str, change: Callable[[str], str]) -> None:
    """Change every text under a key in place, if the section has that key."""
    if key in section:
        section[key] = each_text(section[key], change)


def models(document: Document) -> list[dict]:
    """Return the model's section and those of its variants."""
    return [document["model"], *document.get("variants", {}).values()]


def value_sections(document: Document) -> list[dict]:
    """Return the sections that may hold `parameters` and `initial`."""
    return [document, *document["scenarios"].values()]


def key_of(text: str) -> str:
    """Return the name in a text such as `beta_1[k,j]`, without its indices and in its one spelling."""
    return canonical(parse_name(text).text)


def keys_under(sections: list[dict], key: str) -> set[str]:
    return {key_of(name) for section in sections for name in listed_keys(section.get(key, []))}


def listed_keys(value: Any) -> list[str]:
    return list(value) if isinstance(value, dict) else listed(value)


def states(document: Document) -> set[str]:
    equations = [text for model in models(document) for text in listed(model.get("equations", []))]
    return {canonical(state_of(text).text) for text in equations}


def parameters(document: Document) -> set[str]:
    return keys_under(value_sections(document), "parameters")


def definitions(document: Document) -> Iterator[tuple[str, str]]:
    """Yield each name under `let` or `quantities` with its expression."""
    for section in [*(model.get("let", {}) for model in models(document)), document.get("quantities", {})]:
        for name, text in section.items():
            yield key_of(name), text


def declared(document: Document) -> set[str]:
    """Return the names of the states, parameters and definitions."""
    return states(document) | parameters(document) | {name for name, _ in definitions(document)}


def counters(document: Document) -> set[str]:
    """Return the names that stand for an index, a regime or the mark of a jump."""
    processes = [jumps for model in models(document) for jumps in model.get("jumps", {}).values()]
    indices = keys_under(models(document), "indices") | keys_under(models(document), "regimes")
    return indices | keys_under(processes, "mark")


def names_in(text: str) -> set[str]:
    return {canonical(node.text) for node in walk(parse(text)) if isinstance(node, Name)}
