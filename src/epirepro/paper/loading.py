"""From a file, or from a job's excerpt, to a `Paper`."""

import re
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from epirepro import limits
from epirepro.errors import InputError, Place, suggestion
from epirepro.expressions.definitions import Entry, entries, overridden
from epirepro.expressions.names import canonical
from epirepro.paper.paper import Paper
from epirepro.paper.schema.claims import kinds
from epirepro.paper.schema.document import FORMAT, Document, ScenarioSection
from epirepro.paper.schema.model import Model
from epirepro.paper.schema.types import Section, UnknownKeyError
from epirepro.paper.tables import with_tables
from epirepro.paper.validation import check_changed, validate
from epirepro.paper.yaml_reader import Source, read_yaml
from epirepro.text.decoding import read_text

_EXPECTED = {
    "string_type": "one value or line of text (quote it if it holds ': ' or starts with a bracket)",
    "dict_type": "lines of 'key: value'",
    "model_type": "lines of 'key: value'",
    "model_attributes_type": "lines of 'key: value'",
    "list_type": "a list",
    "tuple_type": "a list of two values",
}


def load_paper(path: Path) -> Paper:
    """Read and validate a paper file. An InputError names the file, line and cause."""
    source = Source(str(path), read_text(path, limits.FILE_BYTES))
    raw = read_yaml(source)
    if not isinstance(raw, dict):
        raise InputError(source.message(1, "not a paper file; `epirepro new NAME` writes one to start from"))
    try:
        raw = with_tables(raw, path.parent, source.lines)
    except InputError as error:
        raise InputError(source.message_at(error.place or (), str(error))) from None
    return paper_from_raw(path, raw, source)


def paper_from_raw(path: Path, raw: dict[str, Any], source: Source) -> Paper:
    """Validate what was read from a file: mappings, lists and text."""
    paper = Paper(path.stem, raw, _document(raw, source), source, path.parent)
    with paper.located():
        paper.warnings = [source.message_at(place, f"warning: {cause}") for place, cause in validate(paper)]
    return paper


def paper_from_excerpt(name: str, raw: dict[str, Any]) -> Paper:
    """The paper in a job's spec, which was validated when the spec was written."""
    source = Source(name)
    return Paper(name, raw, _document(raw, source), source)


def with_values(paper: Paper, values: Mapping[str, Any], scenarios: Iterable[str] | None = None) -> Paper:
    """A copy of the paper with other parameters or initial values in the given scenarios, or in all of them."""
    names = list(paper.document.scenarios if scenarios is None else scenarios)
    # Written out first, so that a scenario based on a changed one does not change with it.
    raw = paper.raw | {"scenarios": paper.excerpt(paper.document.scenarios)["scenarios"]}
    try:
        for name in names:
            scenario, section = paper.scenario(name), raw["scenarios"][name]
            for key, value in values.items():
                if key in ScenarioSection.model_fields and canonical(key) not in scenario.table:
                    raise InputError(f"'{key}' is no parameter or state; change it in the file's scenario")
                part = "initial" if scenario.table[scenario.element(key)[0]].kind == "state" else "parameters"
                change = Entry(key, _as_text(value), ())
                section[part] = {line.key: line.value for line in overridden(entries(section[part]), [change])}
        changed = Paper(paper.name, raw, Document.model_validate(raw), paper.source, paper.folder)
        for name in names:
            check_changed(changed.scenario(name))
    except InputError as error:
        settings = ", ".join(f"{key}={str(value)[:60]}" for key, value in values.items())
        raise InputError(f"cannot set {settings}: {error}") from None
    return changed


def _as_text(value: Any) -> Any:
    value = getattr(value, "values", value) if hasattr(value, "to_numpy") else value  # pandas or xarray
    value = value.tolist() if hasattr(value, "tolist") else value
    return [_as_text(part) for part in value] if isinstance(value, list | tuple) else str(value)


def _document(raw: dict[str, Any], source: Source) -> Document:
    if str(raw.get("format", FORMAT)) != str(FORMAT):
        raise InputError(source.message_at(("format",), f"this version of epirepro reads 'format: {FORMAT}' only"))
    try:
        return Document.model_validate(raw)
    except ValidationError as failure:
        raise InputError(source.message_at(*_explain(failure.errors()[0]))) from None


def _explain(error: Any) -> tuple[Place, str]:
    place, kind, context = error["loc"], error["type"], error.get("ctx", {})
    key = next((part for part in reversed(place) if isinstance(part, str)), "")
    if isinstance(context.get("error"), UnknownKeyError):
        return (*place, context["error"].key), _misplaced(context["error"].key, place) or str(context["error"])
    if kind == "value_error":
        return place, str(context["error"])
    if kind == "missing":
        return place, f"missing key '{key}'" if isinstance(place[-1], str) else f"'{key}' takes a list of two values"
    if kind == "union_tag_not_found":
        return place, "missing key 'kind'" if place[0] == "figures" else f"'{key}' takes lines of 'key: value'"
    if kind in ("union_tag_invalid", "literal_error"):
        word = str(context.get("tag", error["input"]))
        choices = re.findall(r"'([^']*)'", context.get("expected_tags") or context["expected"])
        return (*place, "check", "kind"), f"unknown value '{word}'{suggestion(word, choices)}"
    if kind in _EXPECTED and "key: value" in _EXPECTED[kind] and isinstance(error["input"], str):
        return place, f"'{key}' takes {_EXPECTED[kind]}, with a space after the colon"
    if kind in _EXPECTED:
        return place, f"'{key}' takes {_EXPECTED[kind]}" if error["input"] is not None else f"'{key}' has no value"
    return place, f"'{key}': {error['msg'][0].lower()}{error['msg'][1:]}"


def _misplaced(key: str, place: Place) -> str | None:
    """Say where a key belongs that is right but stands in the wrong section."""
    homes: dict[str, type[Section]] = {"at the top level": Document, "under model": Model}
    homes["in a scenario"] = ScenarioSection
    if place[:1] == ("claims",) and len(place) == 3:
        owners = [name for name, kind in kinds().items() if key in kind.model_fields]
        if owners:
            return f"unknown key '{key}' for 'check: {place[2]}'; it goes with 'check: {' or '.join(owners)}'"
    home = next((where for where, section in homes.items() if key in section.model_fields), None)
    if home is None and place[:1] == ("figures",) and len(place) == 2 and key == "kind":
        return "unknown key 'kind' here; write 'panels: {kind: ...}'"
    return home and f"unknown key '{key}' here; it belongs {home}, so check the indentation"
