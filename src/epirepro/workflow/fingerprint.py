"""A digest of the code that a stage runs, since Snakemake does not follow imports."""

import hashlib
import re
from functools import cache
from importlib.metadata import version
from pathlib import Path

import epirepro

_PACKAGE = Path(epirepro.__file__).parent
_IMPORT = re.compile(r"^\s*from (epirepro[\w.]*) import (\([^)]*\)|.*)", re.MULTILINE)
_LIBRARY = re.compile(r"^\s*(?:from|import) (numpy|scipy|sympy|numba|xarray|matplotlib|typst|jinja2)\b", re.MULTILINE)


def fingerprint(stage: str) -> str:
    files: set[Path] = set()
    waiting = [_PACKAGE / "workflow" / "stages" / f"{stage}.py"]
    while waiting:
        if (path := waiting.pop()) not in files:
            files.add(path)
            waiting += _imports(path)
    libraries = sorted({name for path in files for name in _LIBRARY.findall(_text(path))})
    files |= {
        file for folder in {path.parent for path in files} for file in folder.glob("templates/*") if file.is_file()
    }
    parts = [*(_text(path) for path in sorted(files)), *map(_version, libraries), epirepro.__version__]
    return hashlib.sha256("\0".join(parts).encode()).hexdigest()[:16]


@cache
def _imports(path: Path) -> list[Path]:
    found = []
    for module, names in _IMPORT.findall(_text(path)):
        base = _PACKAGE.joinpath(*module.split(".")[1:])
        # The top package's own file is left out: it leads to everything, and stages take only the version from it.
        found += [] if base == _PACKAGE else [base.with_suffix(".py"), base / "__init__.py"]
        found += [base / f"{name}.py" for name in re.findall(r"\w+", names.partition("#")[0])]
    return [candidate for candidate in found if candidate.is_file()]


@cache
def _text(path: Path) -> str:
    return path.read_text(encoding="utf-8")


_version = cache(version)
