"""Find a data file on this machine, or else download it into a cache."""

import hashlib
import os
from collections.abc import Sequence
from pathlib import Path

from epirepro import files
from epirepro.errors import InputError


class Unavailable(InputError):
    """The data is not at hand and cannot be downloaded now. The message says how to supply it."""


def offline() -> bool:
    return os.environ.get("EPIREPRO_OFFLINE", "").strip().lower() not in ("", "0", "false", "no", "off")


def find(file: str, folders: Sequence[Path]) -> Path | None:
    """The file in $EPIREPRO_DATA, or else in the first of `folders` that has it."""
    supplied = os.environ.get("EPIREPRO_DATA")
    for folder in [Path(supplied).expanduser(), *folders] if supplied else folders:
        try:
            if (folder / file).is_file():
                return folder / file
        except OSError as error:
            raise InputError(f"{folder / file}: cannot be read: {error.strerror}") from None
    return None


def retrieve(
    file: str, *, folders: Sequence[Path], cache: Path, url: str | None, sha256: str | None, timeout: float = 10.0
) -> Path:
    """The path of `file`, checked against `sha256`: as supplied, from `cache`, or downloaded into it from `url`."""
    expected = sha256.strip().lower() if sha256 else None
    target = cache / file
    found = find(file, [*folders, cache])
    state = "was not found"
    if found:
        actual = _checksum(found) if expected else None
        if actual == expected:
            return found
        if found != target:
            raise InputError(f"{found}: its SHA-256 is {actual}, but {expected} is expected; replace or remove it")
        state = f"is damaged in {cache}"

    places = "".join(f"in {folder} or " for folder in folders)
    how = f"Put {f'a copy of {url}' if url else 'it'} {places}in a folder named by EPIREPRO_DATA, then run again."
    if not url:
        raise Unavailable(f"{file} {state}, and the series has no `url`. {how}")
    if "\0" in file or cache.resolve() not in target.resolve().parents:
        raise InputError(f"'{file}' would be stored outside {cache}; give a plain file name")
    if offline():
        raise Unavailable(f"{file} {state}, and EPIREPRO_OFFLINE forbids a download. {how}")

    from epirepro.observed.download import DownloadError, download  # urllib is slow, and every run calls `find`

    try:
        content = download(url, timeout)
    except DownloadError as error:
        raise Unavailable(f"{file} {state}, and the download failed: {error}. {how}") from None
    actual = hashlib.sha256(content).hexdigest()
    if expected and actual != expected:
        raise InputError(f"{url}: the download's SHA-256 is {actual}, but {expected} is expected; it was not kept")
    try:
        files.write_bytes(target, content)
    except OSError as error:
        raise InputError(f"{target}: cannot be written: {error.strerror}") from None
    return target


def _checksum(path: Path) -> str:
    try:
        return files.sha256(path)
    except OSError as error:
        raise InputError(f"{path}: cannot be read: {error.strerror}") from None
