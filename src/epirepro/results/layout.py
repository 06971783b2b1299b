"""Where each output goes, below the folder that the workflow runs in. The rules spell out the same paths."""

from pathlib import Path

from epirepro.errors import InputError
from epirepro.files import safe_name

ENSEMBLE = "results/{paper}/{name}.nc"
SERIES = "results/{paper}/series/{name}.json"
FIT = "results/{paper}/fits/{name}.nc"
FORMULAS = "results/{paper}/derived/formulas.nc"
THRESHOLD_MAP = "results/{paper}/derived/threshold_map.nc"
THEOREM = "results/{paper}/theorems/{name}.json"
COUNTEREXAMPLE = "results/{paper}/theorems/{name}.yaml"
COUNTEREXAMPLE_SCRIPT = "results/{paper}/theorems/{name}.py"
EVIDENCE = "results/{paper}/derived/evidence.json"
PAPER_CLAIMS = "results/{paper}/claims.json"
CLAIMS = "results/claims.csv"
FIGURE = "figures/{paper}/{name}.{extension}"
FIGURE_FORMATS = ("png", "pdf")
REPORT = "results/report/index.html"
REPORT_PAGE = "results/report/papers/{paper}.html"
REPORT_COPY = "results/report/files/{path}"
SUPPLEMENT = "results/supplement/{paper}.pdf"
CLAIMS_LATEX = "results/supplement/{paper}.tex"
MANIFEST = "results/manifest.json"
CODECHECK = "results/codecheck.yml"
LOG = "results/logs/{paper}/{stage}/{name}.log"
DOWNLOADS = "resources"

WORK = "results/.work"
SEAL = WORK + "/seals/{paper}/{stage}/{name}.json"
VERIFIED = WORK + "/stamps/{paper}/verify.txt"
ENSEMBLE_SHARD = WORK + "/shards/{paper}/ensembles/{name}.npz"
CAPTION = WORK + "/captions/{paper}/{name}.rst"
LEDGER_TEXT = WORK + "/replication.md"
DAMAGED = WORK + "/damaged"

#: Stands for the paper in jobs that serve all papers.
ALL = "all"
#: Names that a paper cannot have, because its folder or target would be another's.
_RESERVED = (ALL, "report", "supplement", "logs", "claims.csv", "manifest.json", "codecheck.yml", "readme.md")


def check_paper_name(path: Path) -> str:
    """The name of a paper file, which becomes a folder, in the form in which no two may be equal."""
    try:
        name = safe_name(path.stem).casefold()
    except InputError as error:
        raise InputError(f"{path}: {error}; rename the file") from None
    if name in _RESERVED:
        raise InputError(f"{path}: the name '{path.stem}' is taken by an output; rename the file")
    return name


def panel_key(figure: str, position: int) -> str:
    """The name of a panel's variable in FORMULAS."""
    return f"{figure}_panel{position + 1}"
