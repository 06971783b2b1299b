"""From an entry of a paper file's `series` section to the data."""

from dataclasses import fields
from pathlib import Path
from typing import Any

from epirepro.observed.columns import Reading
from epirepro.observed.retrieve import Unavailable, retrieve
from epirepro.observed.series import Series, read_series
from epirepro.paper.schema.observed import Series as SeriesSection

_READING = {field.name for field in fields(Reading)}


def series_of(section: SeriesSection, folder: Path, cache: Path) -> Series | str:
    """The series, or why it is not at hand and how to supply it."""
    try:
        path = retrieve(section.file, folders=[folder], cache=cache, url=section.url, sha256=section.sha256)
    except Unavailable as error:
        return str(error)
    return series_at(path, section)


def series_at(path: Path, section: SeriesSection) -> Series:
    return read_series(path, **section.model_dump(include=_READING))


def stored_series(stored: dict[str, Any]) -> Series | str:
    """The series, or why it is missing, from what the workflow stored."""
    return stored.get("missing") or Series.from_json(stored)
