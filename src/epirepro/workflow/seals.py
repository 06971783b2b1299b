"""A finished job records the checksums of its outputs. An output without a matching record is not a result."""

from pathlib import Path

from epirepro.files import read_json, sha256, write_json
from epirepro.results import layout
from epirepro.workflow.spec import Spec


def seal_path(spec: Spec) -> Path:
    return Path(layout.SEAL.format(paper=spec.paper, stage=spec.stage, name=spec.name))


def possible_outputs(spec: Spec) -> list[str]:
    """`options["extras"]` names outputs that a job writes only in some cases, which Snakemake cannot declare."""
    return [*spec.outputs, *spec.options.get("extras", [])]


def seal(spec: Spec) -> None:
    written = [name for name in possible_outputs(spec) if name in spec.outputs or Path(name).exists()]
    write_json(seal_path(spec), {name: sha256(Path(name)) for name in written})


def read_seal(path: Path) -> dict[str, str]:
    """Each output's checksum. A seal that is missing or unreadable vouches for nothing."""
    try:
        sealed = read_json(path)
    except (OSError, ValueError):
        return {}
    return sealed if isinstance(sealed, dict) else {}


def damaged_outputs(spec: Spec) -> list[str]:
    """The outputs that are not as the job wrote them, and the extras that it wrote and that are gone."""
    sealed = read_seal(seal_path(spec))
    changed = [n for n in possible_outputs(spec) if Path(n).is_file() and sha256(Path(n)) != sealed.get(n)]
    extras = spec.options.get("extras", []) if spec.output.exists() else []
    return changed + [name for name in extras if name in sealed and not Path(name).is_file()]
