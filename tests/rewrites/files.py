"""Apply a rewrite to a paper file."""

from pathlib import Path

from rewrites import documents
from rewrites.catalogue import REWRITES

KNOWN = sorted((Path(__file__).parent.parent / "claims" / "known").glob("*.yaml"))


def rewrite_file(name: str, path: Path, folder: Path) -> Path:
    """Write the rewritten file into the rewrite's own folder under `folder`, and return its path."""
    target = folder / name / path.name
    documents.write(REWRITES[name](documents.read(path)), target)
    return target
