"""`epirepro new`: a paper file to start from."""

import shlex
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from epirepro.bundled import examples
from epirepro.errors import InputError
from epirepro.files import write_bytes
from epirepro.paper.yaml_reader import Source, read_yaml


def write_template(path: Path, example: str | None = None) -> str:
    """Write the template, or an example with the data files that it names, and return what to tell the user."""
    if example is None:
        return write_new(path, Path(__file__).with_name("template.yaml").read_bytes())
    known = examples()
    original = known.get(Path(example).stem.lower().replace("-", "_"))
    if original is None:
        raise InputError(f"unknown example '{example}'; choose from {', '.join(known)}")
    names = _files_named(read_yaml(Source(str(original), original.read_text(encoding="utf-8"))))
    data = {path.parent / n: (original.parent / n).read_bytes() for n in names if (original.parent / n).is_file()}
    for target, content in data.items():
        if target.exists() and not (target.is_file() and target.read_bytes() == content):
            raise InputError(f"{target} exists already, and is not the example's; choose another folder")
    message = write_new(path, original.read_bytes())
    missing = [target for target in data if not target.exists()]
    for target in missing:
        write_bytes(target, data[target])
    return "".join(f"Wrote {target}, which the example reads.\n" for target in missing) + message


def write_new(path: Path, content: bytes) -> str:
    """Write a paper file, never over an existing one, and return what to tell the user."""
    path.parent.mkdir(parents=True, exist_ok=True)
    try:
        with path.open("xb") as file:
            file.write(content)
    except FileExistsError:
        raise InputError(f"{path} exists already; choose another name") from None
    quoted = shlex.quote(str(path))
    return f"Wrote {path}. Edit it, then:\n  epirepro check {quoted}\n  epirepro run {quoted}"


def _files_named(section: Any) -> Iterator[str]:
    """The matrices and series of a paper file."""
    if not isinstance(section, dict):
        return
    for key, value in section.items():
        if key in ("csv", "file") and isinstance(value, str):
            yield value
        else:
            yield from _files_named(value)
