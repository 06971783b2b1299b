"""Join a paper's outcomes with the wording and the records in its file."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from epirepro.claims.ledger import Row, departure, rows_of
from epirepro.paper.schema.claims import AnyClaim
from epirepro.workflow.spec import Spec
from epirepro.workflow.store import Store


def whole_rows(paper: str, claims: Sequence[AnyClaim], outcomes: Mapping[str, Any], only_scenario: str) -> list[Row]:
    """The claims' rows, each with its scenario and any departure from its record."""
    by_id, rows = {claim.id: claim for claim in claims}, []
    for row in rows_of(paper, claims, outcomes):
        claim = by_id[row["id"]]
        scenario = None if claim.check == "stable" else claim.scenario or only_scenario
        rows.append(row | {"scenario": scenario, "departure": departure(claim, row)})
    return rows


def run(spec: Spec, store: Store) -> None:
    outcomes = store.read_json(Path(spec.inputs["evidence"]))
    outcomes |= {name: store.read_json(path) for name, path in spec.inputs_of("theorem").items()}
    rows = whole_rows(spec.paper, spec.excerpt.document.claims, outcomes, spec.options["only_scenario"])
    store.write_json(spec.output, rows)
