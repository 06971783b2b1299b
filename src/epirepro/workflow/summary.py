"""The few lines with which a run ends."""

from collections.abc import Iterable
from pathlib import Path

from epirepro.claims.ledger import counts
from epirepro.files import read_json
from epirepro.results import layout


def summary(papers: Iterable[str], folder: Path = Path()) -> str:
    lines = []
    missing: dict[str, None] = {}
    for paper in papers:
        if not (path := folder / layout.PAPER_CLAIMS.format(paper=paper)).exists():
            continue
        found = counts(read_json(path))
        lines.append(
            f"{paper}: " + (", ".join(f"{count} {verdict}" for verdict, count in found.items() if count) or "no claims")
        )
        for series in sorted((folder / layout.SERIES.format(paper=paper, name="")).parent.glob("*.json")):
            if reason := read_json(series).get("missing"):
                missing[f"The series '{series.stem}' of {paper} is missing: {reason}"] = None
    outputs = (("Claims", layout.CLAIMS), ("Figures", "figures"), ("Report", layout.REPORT))
    return "\n".join(
        [*lines, *missing, *(f"{name}: {folder / path}" for name, path in outputs if (folder / path).exists())]
    )
