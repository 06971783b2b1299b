"""Load a paper with every check, including the one that needs the symbolic model."""

from pathlib import Path

from epirepro.paper.loading import load_paper
from epirepro.paper.paper import Paper


def checked_paper(path: Path) -> Paper:
    paper = load_paper(path)
    for name in paper.document.scenarios:
        if paper.scenario(name).settings.scheme == "milstein":
            from epirepro.simulation.ensemble import check_scheme  # SymPy is slow to import, and rarely needed here

            with paper.located():
                check_scheme(paper.scenario(name))
    return paper
