"""The records of a run: a manifest of checksums, and a CODECHECK configuration."""

import io
import platform
import posixpath
import re
from collections.abc import Iterable, Iterator, Sequence
from importlib.metadata import version
from pathlib import Path, PurePosixPath
from typing import Any

from ruamel.yaml import YAML

from epirepro.files import sha256
from epirepro.observed.retrieve import find
from epirepro.paper.schema.document import Citation
from epirepro.report.captions import captions
from epirepro.report.study import Study
from epirepro.results import layout
from epirepro.version import __version__

_LIBRARIES = (
    *("jinja2", "llvmlite", "matplotlib", "netCDF4", "numba", "numpy"),
    *("pandas", "scipy", "snakemake", "sympy", "typst", "xarray"),
)


def manifest(
    commit: dict[str, Any] | None, settings: dict[str, Any], inputs: Iterable[dict[str, str]], outputs: Iterable[str]
) -> dict[str, Any]:
    libraries = {name: version(name) for name in _LIBRARIES}
    return {
        "format": 1,
        "commit": commit,
        "versions": {"epirepro": __version__, "python": platform.python_version(), **libraries},
        "settings": settings,
        "inputs": [_with_checksum(item) for item in inputs],
        "outputs": [{"file": file, "sha256": sha256(Path(file))} for file in sorted(outputs)],
    }


def _with_checksum(item: dict[str, str]) -> dict[str, Any]:
    """A series that was not found has the checksum None."""
    if "folder" not in item:
        return item
    found = find(item["file"], [Path(item["folder"]), Path(layout.DOWNLOADS)])
    return {key: value for key, value in item.items() if key != "folder"} | {"sha256": found and sha256(found)}


def codecheck(studies: Sequence[Study]) -> str:
    """The part that an author writes, with paths relative to the file. A codechecker adds the rest."""
    listed = [(layout.CLAIMS, "Every claim, as printed and as computed"), (layout.REPORT, "The report")]
    listed += [output for study in studies for output in _outputs(study)]
    folder = PurePosixPath(layout.CODECHECK).parent
    text, yaml = io.StringIO(), YAML(pure=True)
    yaml.explicit_start, yaml.width = True, 10_000
    entries = [{"file": posixpath.relpath(file, folder), "comment": comment} for file, comment in listed]
    record = {"version": "https://codecheck.org.uk/spec/config/1.0/", "paper": _paper(studies), "manifest": entries}
    yaml.dump(record, text)
    return text.getvalue()


def _paper(studies: Sequence[Study]) -> dict[str, Any]:
    """The format describes one paper, so those of a run are joined. What no file gives is left out."""
    authors = dict.fromkeys(author for study in studies for author in study.document.citation.people)
    block = {
        "title": "; ".join(study.title for study in studies),
        "authors": [{"name": author} for author in authors],
        "reference": "; ".join(filter(None, (_reference(study.document.citation) for study in studies))),
    }
    return {key: value for key, value in block.items() if value}


def _reference(citation: Citation) -> str:
    if citation.doi:
        return "https://doi.org/" + re.sub(r"(?i)^(https?://(dx\.)?doi\.org/|doi:\s*)", "", citation.doi)
    return citation.journal and f"{citation.journal} {citation.year}".strip()


def _outputs(study: Study) -> Iterator[tuple[str, str]]:
    yield study.path(layout.SUPPLEMENT), f"{study.short_title}: supplementary material"
    yield study.path(layout.CLAIMS_LATEX), f"{study.short_title}: the claims table"
    for name, (label, caption) in captions(study.paper).items():
        for extension in layout.FIGURE_FORMATS:
            comment = f"{study.short_title}, {label}. {caption}".strip()
            yield study.path(layout.FIGURE, name, extension=extension), comment
    for name in study.document.scenarios:
        yield study.path(layout.ENSEMBLE, name), f"{study.short_title}: the ensemble of scenario {name}"
