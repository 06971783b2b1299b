"""Name files safely, and write them so that a reader never sees half of one."""

import hashlib
import json
import os
import re
import unicodedata
import uuid
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from epirepro.errors import InputError

_SAFE_NAME = re.compile(r"\w(?:[\w .()+-]{0,78}[\w)])?")
PARTIAL_SUFFIX = ".partial"


def safe_name(name: str) -> str:
    """A name that can be part of a path on every system."""
    if not _SAFE_NAME.fullmatch(unicodedata.normalize("NFC", name)) or len(name.encode()) > 200:
        raise InputError(f"'{name}' becomes a file name, so use up to 80 letters, digits, spaces and _ - . + ( )")
    return name


@contextmanager
def atomic(path: Path) -> Iterator[Path]:
    """Yield a path beside `path` to write to, and rename it to `path` if the block succeeds."""
    path.parent.mkdir(parents=True, exist_ok=True)
    partial = path.with_name(f".{uuid.uuid4().hex}{PARTIAL_SUFFIX}")
    try:
        yield partial
        with partial.open("rb") as written:
            os.fsync(written.fileno())
        partial.replace(path)
    finally:
        partial.unlink(missing_ok=True)


def write_bytes(path: Path, content: bytes) -> None:
    with atomic(path) as partial:
        partial.write_bytes(content)


def write_text(path: Path, text: str) -> None:
    write_bytes(path, text.encode())


def to_json(value: Any) -> str:
    return json.dumps(value, indent=1, ensure_ascii=False, allow_nan=False) + "\n"


def write_json(path: Path, value: Any) -> None:
    write_text(path, to_json(value))


def read_json(path: Path) -> Any:
    return json.loads(path.read_bytes())


def sha256(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()
