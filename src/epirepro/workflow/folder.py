"""Bring the folder into a state in which Snakemake's view of it, by files and their ages, can be trusted."""

from collections.abc import Collection
from contextlib import suppress
from dataclasses import asdict
from pathlib import Path
from typing import Any

from epirepro.files import PARTIAL_SUFFIX, read_json, sha256, to_json, write_text
from epirepro.observed.retrieve import find, offline
from epirepro.results import layout
from epirepro.workflow.seals import damaged_outputs, possible_outputs, read_seal, seal_path
from epirepro.workflow.spec import Spec

_OUTPUT_FOLDERS = ("results", "figures")


def spec_path(spec: Spec) -> Path:
    return Path(layout.SPEC.format(paper=spec.paper, stage=spec.stage, name=spec.name))


def write_spec(spec: Spec, path: Path) -> None:
    write_text(path, to_json(asdict(spec)))


def is_due(spec: Spec) -> bool:
    """Whether `update` would make the job run, found without writing anything."""
    return bool(damaged_outputs(spec)) or _can_end_waiting(spec) or _has_changed(spec)


def update(specs: Collection[Spec]) -> list[str]:
    """Remove what must be built again or no longer belongs, write the changed specs, and name what was set aside."""
    for folder in _OUTPUT_FOLDERS:
        for partial in Path(folder).rglob(f".*{PARTIAL_SUFFIX}"):
            partial.unlink(missing_ok=True)
    _remove_unplanned(specs)
    set_aside = []
    for spec in specs:
        damaged = damaged_outputs(spec)
        for name in filter(lambda name: Path(name).exists(), damaged):
            Path(layout.DAMAGED, name).parent.mkdir(parents=True, exist_ok=True)
            Path(name).replace(Path(layout.DAMAGED, name))
            set_aside.append(name)
        if damaged or _can_end_waiting(spec):
            spec.output.unlink(missing_ok=True)  # Snakemake does not see extras
        if _has_changed(spec):
            write_spec(spec, spec_path(spec))
    return set_aside


def _remove_unplanned(specs: Collection[Spec]) -> None:
    """Remove the outputs of scenarios, figures and shards that these papers no longer have, unless they were edited."""
    outputs = {name for spec in specs for name in possible_outputs(spec)}
    records = {path for spec in specs for path in (spec_path(spec), seal_path(spec))}
    for paper in {spec.paper for spec in specs}:
        seals, written = (_records(pattern, paper) for pattern in (layout.SEAL, layout.SPEC))
        for name, checksum in (item for path in seals for item in read_seal(path).items()):
            file = Path(name)
            is_output = name.partition("/")[0] in _OUTPUT_FOLDERS and ".." not in file.parts
            if name not in outputs and is_output and file.is_file() and sha256(file) == checksum:
                file.unlink()
        for path in {*seals, *written} - records:
            path.unlink()


def _records(pattern: str, paper: str) -> list[Path]:
    return list(Path(pattern.format(paper=paper, stage="stage", name="name")).parents[1].glob("*/*.json"))


def _has_changed(spec: Spec) -> bool:
    with suppress(OSError, ValueError, TypeError, KeyError):  # an unreadable spec is written again
        old = read_json(spec_path(spec))
        return to_json(_deciding(spec, old)) != to_json(_deciding(spec, asdict(spec)))
    return True


def _deciding(spec: Spec, fields: dict[str, Any]) -> dict[str, Any]:
    """A spec without the parts that its job needs in order to run, but that cannot change what it has built."""
    if spec.stage == "compile" and spec.output.exists():
        return fields | {"document": None}
    if spec.stage == "retrieve" and spec.output.exists() and "missing" not in read_json(spec.output):
        return fields | {"options": fields["options"] | {"strict": None, "folder": None}}
    return fields


def _can_end_waiting(spec: Spec) -> bool:
    """Whether a series that was missing last time is now at hand, or may now be downloaded."""
    if spec.stage != "retrieve" or not spec.output.exists() or "missing" not in (stored := read_json(spec.output)):
        return False
    series = spec.options["series"]
    at_hand = find(series["file"], [Path(spec.options["folder"]), Path(layout.DOWNLOADS)])
    return bool(at_hand or (series["url"] and stored["offline"] and not offline()))
