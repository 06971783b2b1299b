"""A finished step seals its outputs: it records what they were made from, and their checksums.

A job skips each step whose seal holds, and no file that a seal does not vouch for is overwritten or removed.
Nothing here but `seal` writes.
"""

import hashlib
import json
from collections.abc import Iterable
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any

from epirepro.files import read_json, sha256, write_json
from epirepro.results import layout
from epirepro.workflow.spec import Spec

_CHECKSUMS: dict[tuple[str, int, int, int], str] = {}


@dataclass
class Seal:
    #: A digest of the spec and the inputs.
    made_from: str = ""
    outputs: dict[str, str] = field(default_factory=dict)
    #: The outputs that these replaced, which Snakemake puts back if a later step of the job fails.
    replaced: dict[str, str] = field(default_factory=dict)

    def vouches_for(self, name: str) -> bool:
        """Whether the file is there, and as a step wrote it."""
        found = checksum(name)
        return found is not None and found in (self.outputs.get(name), self.replaced.get(name))


def seal_path(spec: Spec) -> Path:
    return Path(layout.SEAL.format(paper=spec.paper, stage=spec.stage, name=spec.name))


def read_seal(path: Path) -> Seal:
    """A seal that is missing or unreadable vouches for nothing."""
    try:
        stored = read_json(path)
        if "made_from" not in stored:  # version 0.1.0 stored the checksums alone
            return Seal(outputs=dict(stored))
        return Seal(stored["made_from"], dict(stored["outputs"]), dict(stored["replaced"]))
    except (OSError, ValueError, TypeError, KeyError):
        return Seal()


def seal(spec: Spec, inputs: dict[str, str], replaced: dict[str, str]) -> None:
    """`inputs` and `replaced` are the checksums from before the step."""
    write_json(seal_path(spec), asdict(Seal(_made_from(spec, inputs), checksums(spec.possible_outputs), replaced)))


def is_whole(spec: Spec) -> bool:
    """Whether the step's outputs are all there, and as it wrote them."""
    found = checksums(spec.possible_outputs)
    return found == read_seal(seal_path(spec)).outputs and found.keys() >= set(spec.outputs)


def is_current(spec: Spec) -> bool:
    """Whether the step's outputs are whole, and were made from this spec and from the inputs as they are now."""
    if not is_whole(spec) or _can_end_waiting(spec):
        return False
    return read_seal(seal_path(spec)).made_from == _made_from(spec, checksums(spec.inputs.values()))


def digest_of(specs: Iterable[Spec]) -> str:
    """One string for these specs, since Snakemake does not notice a change inside an object, or two swapped values."""
    return _digest([_deciding(spec, is_waiting=False) for spec in specs])[:16]


def checksum(name: str) -> str | None:
    """The file's checksum, or None if it is missing. Many steps read one result, so each version is read once."""
    path = Path(name)
    try:
        status = path.stat()
        key = (name, status.st_ino, status.st_size, status.st_ctime_ns)
        if key not in _CHECKSUMS:
            _CHECKSUMS[key] = sha256(path)
    except (FileNotFoundError, NotADirectoryError, IsADirectoryError):
        return None
    return _CHECKSUMS[key]


def checksums(names: Iterable[str]) -> dict[str, str]:
    return {name: found for name in names if (found := checksum(name))}


def _made_from(spec: Spec, inputs: dict[str, str]) -> str:
    is_waiting = spec.stage == "retrieve" and "missing" in read_json(spec.output)
    return _digest([*_deciding(spec, is_waiting), inputs])


def _deciding(spec: Spec, is_waiting: bool) -> list[Any]:
    options = spec.options
    if spec.stage == "retrieve" and not is_waiting:
        options = options | {"strict": None, "folder": None}  # neither can change a series that was found
    return [spec.inputs, spec.outputs, spec.document, options, spec.source]


def _digest(value: Any) -> str:
    return hashlib.sha256(json.dumps(value).encode()).hexdigest()


def _can_end_waiting(spec: Spec) -> bool:
    """Whether a series that was missing last time is now at hand, or may now be downloaded."""
    if spec.stage != "retrieve" or "missing" not in (stored := read_json(spec.output)):
        return False
    from epirepro.observed.retrieve import find, offline  # most jobs start faster without

    series = spec.options["series"]
    at_hand = find(series["file"], [Path(spec.options["folder"]), Path(layout.DOWNLOADS)])
    return bool(at_hand or (series["url"] and stored["offline"] and not offline()))
