"""From a file, or from a job's excerpt, to a `Paper`."""

import re
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from epirepro import limits
from epirepro.errors import InputError, Place, at, suggestion
from epirepro.paper.definitions import Entry, entries, overridden
from epirepro.paper.paper import Paper
from epirepro.paper.schema.document import FORMAT, Document
from epirepro.paper.schema.types import UnknownKeyError, inner_path
from epirepro.paper.validation import check_scenario, validate
from epirepro.paper.yaml_reader import Source, read_yaml
from epirepro.text.decoding import read_text
from epirepro.text.matrix import read_matrix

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
        raw = _with_tables(raw, path.parent)
    except InputError as error:
        raise InputError(source.message_at(error.place or (), str(error))) from None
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
                part = "initial" if scenario.table[scenario.element(key)[0]].kind == "state" else "parameters"
                change = Entry(key, _as_text(value), ())
                section[part] = {line.key: line.value for line in overridden(entries(section[part]), [change])}
        changed = Paper(paper.name, raw, Document.model_validate(raw), paper.source, paper.folder)
        for name in names:
            check_scenario(changed.scenario(name))
    except InputError as error:
        raise InputError(
            f"cannot set {', '.join(f'{key}={value}' for key, value in values.items())}: {error}"
        ) from None
    return changed


def _as_text(value: Any) -> Any:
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
        return (*place, context["error"].key), str(context["error"])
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
    if kind in _EXPECTED:
        return place, f"'{key}' takes {_EXPECTED[kind]}" if error["input"] is not None else f"'{key}' has no value"
    return place, f"'{key}': {error['msg'][0].lower()}{error['msg'][1:]}"


def _with_tables(raw: dict[str, Any], folder: Path) -> dict[str, Any]:
    """The document with each `{csv: FILE}` replaced by the file's numbers."""

    def filled(section: Any, *place: str) -> Any:
        if not isinstance(section, dict):
            return section
        tables = [key for key in ("parameters", "initial") if isinstance(section.get(key), dict)]
        return section | {
            key: {name: _value(value, folder, *place, key, name) for name, value in section[key].items()}
            for key in tables
        }

    raw = filled(raw)
    if isinstance(raw.get("scenarios"), dict):
        raw["scenarios"] = {name: filled(part or {}, "scenarios", name) for name, part in raw["scenarios"].items()}
    return raw


def _value(value: Any, folder: Path, *place: str) -> Any:
    with at(*place):
        if value is None:
            raise InputError(f"'{place[-1]}' has no value; write '{place[-1]}: 0.5', with a space after the colon")
        if not isinstance(value, dict):
            return value
        if list(value) != ["csv"] or not isinstance(value["csv"], str):
            raise InputError(f"'{place[-1]}' takes an expression, a list, or {{csv: FILE}}")
        rows = [[repr(cell) for cell in row] for row in read_matrix(folder / inner_path(value["csv"]))]
        is_vector = min(len(rows), len(rows[0])) == 1
        return [cell for row in rows for cell in row] if is_vector else rows
