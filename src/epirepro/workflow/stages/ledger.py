"""Join a paper's outcomes with the wording and the records in its file."""

from pathlib import Path

from epirepro.claims.ledger import departure, rows_of
from epirepro.workflow.spec import Spec
from epirepro.workflow.store import Store


def run(spec: Spec, store: Store) -> None:
    outcomes = store.read_json(Path(spec.inputs["evidence"]))
    outcomes |= {name: store.read_json(path) for name, path in spec.inputs_of("theorem").items()}
    claims = {claim.id: claim for claim in spec.excerpt.document.claims}
    rows = []
    for row in rows_of(spec.paper, list(claims.values()), outcomes):
        claim = claims[row["id"]]
        scenario = None if claim.check == "stable" else claim.scenario or spec.options["only_scenario"]
        rows.append(row | {"scenario": scenario, "departure": departure(claim, row)})
    store.write_json(spec.output, rows)
