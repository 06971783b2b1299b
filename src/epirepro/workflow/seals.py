"""A finished job records the checksums of its outputs. An output without a matching record is not a result."""

from pathlib import Path

from epirepro.files import read_json, sha256, write_json
from epirepro.results import layout
from epirepro.workflow.spec import Spec


def _path(spec: Spec) -> Path:
    return Path(layout.SEAL.format(paper=spec.paper, stage=spec.stage, name=spec.name))


def seal(spec: Spec) -> None:
    """`options["extras"]` names outputs that a job writes only in some cases, which Snakemake cannot declare."""
    extras = [name for name in spec.options.get("extras", []) if Path(name).exists()]
    write_json(_path(spec), {name: sha256(Path(name)) for name in [*spec.outputs, *extras]})


def set_aside_damaged(spec: Spec) -> list[str]:
    """Move away the outputs that the job did not write as they are, so that it runs again; return their names."""
    try:
        sealed = dict(read_json(_path(spec)))
    except (OSError, ValueError, TypeError):
        sealed = {}
    extras = [name for name in spec.options.get("extras", []) if name in sealed]
    present = [name for name in [*spec.outputs, *extras] if Path(name).is_file()]
    damaged = [name for name in present if sha256(Path(name)) != sealed.get(name)]
    for name in damaged:
        aside = Path(layout.DAMAGED, name)
        aside.parent.mkdir(parents=True, exist_ok=True)
        Path(name).replace(aside)
    if not all(Path(name).is_file() for name in extras):
        spec.output.unlink(missing_ok=True)  # Snakemake sees only that one
    return damaged
