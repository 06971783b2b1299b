"""The records of a run: a manifest of checksums, and a CODECHECK configuration."""

import io
import platform
from collections.abc import Iterable, Iterator, Sequence
from importlib.metadata import version
from pathlib import Path, PurePosixPath
from typing import Any

from ruamel.yaml import YAML

from epirepro import __version__
from epirepro.files import sha256
from epirepro.observed.retrieve import find
from epirepro.report.captions import captions
from epirepro.report.study import Study
from epirepro.results import layout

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
    """The part that an author writes. A codechecker adds their name, the report and the certificate."""
    listed = [(layout.CLAIMS, "Every claim, as printed and as computed"), (layout.REPORT, "The report")]
    listed += [output for study in studies for output in _outputs(study)]
    folder = PurePosixPath(layout.CODECHECK).parent
    text, yaml = io.StringIO(), YAML(pure=True)
    yaml.explicit_start, yaml.width = True, 10_000
    entries = [{"file": file, "comment": comment} for file, comment in listed]
    yaml.dump({"version": "https://codecheck.org.uk/spec/config/1.0/", "manifest": entries}, text)
    return f"# Paths start in the folder that holds {folder}/. Copy this file there for a check.\n{text.getvalue()}"


def _outputs(study: Study) -> Iterator[tuple[str, str]]:
    yield study.path(layout.SUPPLEMENT), f"{study.short_title}: supplementary material"
    yield study.path(layout.CLAIMS_LATEX), f"{study.short_title}: the claims table"
    for name, (label, caption) in captions(study.paper).items():
        for extension in layout.FIGURE_FORMATS:
            comment = f"{study.short_title}, {label}. {caption}".strip()
            yield study.path(layout.FIGURE, name, extension=extension), comment
    for name in study.document.scenarios:
        yield study.path(layout.ENSEMBLE, name), f"{study.short_title}: the ensemble of scenario {name}"
