"""A paper with its stored results: all that the report may draw on."""

import json
import re
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

import netCDF4

from epirepro.claims.ledger import Row
from epirepro.files import read_json
from epirepro.paper.loading import paper_from_excerpt
from epirepro.paper.paper import Paper
from epirepro.paper.schema.document import Document
from epirepro.report.commands import Commands
from epirepro.report.mathematics import Typesetter
from epirepro.report.prose import Prose
from epirepro.results import layout

#: A netCDF file's attributes, the sizes of its dimensions, and some of its variables.
Stored = dict[str, Any]
_JSON_ATTRIBUTES = ("parameters", "initial", "analysis", "gaps")
_ORGANISATION = re.compile(
    r"\b(organi[sz]ations?|cent(er|re)s?|institut\w*|universit\w+|ministry|department|agency|consortium|collaborat\w+"
    r"|group|team|committee|council|commission|society|association|foundation|network|office|bureau|laborator\w+"
    r"|project|initiative|health|nations|bank|service|of|for|the)\b",
    re.IGNORECASE,
)


def _read(path: str, *variables: str) -> Stored:
    """Read a file without xarray, which takes longer to import than the whole report takes to write."""
    with netCDF4.Dataset(path) as dataset:
        dataset.set_auto_mask(False)
        stored = {name: dataset.getncattr(name) for name in dataset.ncattrs()}
        stored |= {name: json.loads(stored[name]) for name in _JSON_ATTRIBUTES if name in stored}
        stored |= {name: dataset[name][...].tolist() for name in variables if name in dataset.variables}
        return stored | {"sizes": {name: len(dimension) for name, dimension in dataset.dimensions.items()}}


def _cited_as(author: str) -> str:
    """A person's family name with its particles, as in "van den Driessche", or the whole name of an organisation."""
    words = author.split()
    if _ORGANISATION.search(author) or not words:
        return " ".join(words)
    if "," in author:
        return author.partition(",")[0].strip()
    while len(words) > 1 and re.fullmatch(r"([A-Z]\.?){1,3}|Jr\.?|Sr\.?", words[-1]) and not words[0].isupper():
        words.pop()  # initials after the name, as in "Gray AJ"
    first = next((k for k, word in enumerate(words) if word.islower()), len(words) - 1)
    return " ".join(words[first:])


@dataclass
class Study:
    paper: Paper
    commands: Commands

    @property
    def name(self) -> str:
        return self.paper.name

    @property
    def document(self) -> Document:
        return self.paper.document

    @property
    def title(self) -> str:
        return self.document.title or self.name

    @property
    def short_title(self) -> str:
        """The paper as it is cited in running text, or else the file's name."""
        citation = self.document.citation
        names = list(map(_cited_as, citation.people))
        is_abridged = len(names) > 2 or (names and citation.has_unnamed_authors)
        authors = f"{names[0]} et al." if is_abridged else " and ".join(names)
        return f"{authors} ({citation.year})" if authors and citation.year else authors or self.name

    def path(self, pattern: str, name: str = "", **parts: str) -> str:
        return pattern.format(paper=self.name, name=name, **parts)

    @cached_property
    def typesetter(self) -> Typesetter:
        return Typesetter(self.document.labels, self._indices)

    @cached_property
    def prose(self) -> Prose:
        """Sets the names in a sentence as mathematics."""
        declared = {key for name in self.document.scenarios for key in self.paper.scenario(name).table}
        typesetter = Typesetter(self.document.labels, self._indices, slashes=True)
        return Prose(typesetter, [*declared, *self.document.labels], self._indices)

    @property
    def _indices(self) -> list[str]:
        return [index for model in (self.document.model, *self.document.variants.values()) for index in model.indices]

    @cached_property
    def rows(self) -> list[Row]:
        return list(read_json(Path(self.path(layout.PAPER_CLAIMS))))

    @cached_property
    def ensembles(self) -> dict[str, Stored]:
        variables = ("state", "boundary_interventions", "underflow_paths")
        return {name: _read(self.path(layout.ENSEMBLE, name), *variables) for name in self.document.scenarios}

    @cached_property
    def fits(self) -> dict[str, Stored]:
        variables = ("reading", "free", "value", "standard_error", "identified", "bounds")
        errors = ("error", "held_out_error", "trend_error", "trend_held_out_error")
        calibrated = [name for name, scenario in self.document.scenarios.items() if scenario.calibrate]
        return {name: _read(self.path(layout.FIT, name), *variables, *errors) for name in calibrated}

    @cached_property
    def missing_series(self) -> list[str]:
        return [name for name in self.document.series if "missing" in read_json(Path(self.path(layout.SERIES, name)))]

    @cached_property
    def threshold_map(self) -> Stored:
        return _read(self.path(layout.THRESHOLD_MAP))


def study_of(name: str, raw: dict[str, Any], commands: dict[str, Any]) -> Study:
    return Study(paper_from_excerpt(name, raw), Commands(**commands))
