"""A digest of the code that a stage runs, since Snakemake does not follow imports."""

import hashlib
import re
from functools import cache
from importlib.metadata import version
from pathlib import Path

from epirepro.version import __version__

_PACKAGE = Path(__file__).parents[1]
# Parsing every module would add half a second to each run. A test shows that this finds the same imports.
_IMPORT = re.compile(r"^\s*from (epirepro[\w.]*) import (\([^)]*\)|.*)", re.MULTILINE)
_LIBRARIES = "numpy|scipy|sympy|numba|llvmlite|pandas|xarray|matplotlib|typst|jinja2"
_LIBRARY = re.compile(rf"^\s*(?:from|import) ({_LIBRARIES})\b", re.MULTILINE)


def fingerprint(stage: str) -> str:
    files = modules_of(stage)
    libraries = sorted({name for path in files for name in _LIBRARY.findall(_text(path))})
    files |= {file for path in files for file in path.parent.glob("templates/**/[!.]*") if file.is_file()}
    parts = [*(_text(path) for path in sorted(files)), *map(_version, libraries), __version__]
    return hashlib.sha256("\0".join(parts).encode()).hexdigest()[:16]


def modules_of(stage: str) -> set[Path]:
    """The stage's file and all of the package that it imports, however indirectly or late."""
    files: set[Path] = set()
    waiting = [_PACKAGE / "workflow" / "stages" / f"{stage}.py"]
    while waiting:
        if (path := waiting.pop()) not in files:
            files.add(path)
            waiting += _imports(path)
    return files


@cache
def _imports(path: Path) -> list[Path]:
    found = []
    for module, names in _IMPORT.findall(_text(path)):
        base = _PACKAGE.joinpath(*module.split(".")[1:])
        # The top package's own file is left out: it leads to everything, and no stage needs it.
        found += [] if base == _PACKAGE else [base.with_suffix(".py"), base / "__init__.py"]
        found += [base / f"{name}.py" for name in re.findall(r"\w+", names.partition("#")[0])]
    return [candidate for candidate in found if candidate.is_file()]


@cache
def _text(path: Path) -> str:
    return path.read_text(encoding="latin-1")  # never fails, whatever a template holds


_version = cache(version)
