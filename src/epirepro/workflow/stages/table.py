"""Write the claims of all papers as one table."""

from epirepro.claims.ledger import to_csv
from epirepro.workflow.spec import Spec
from epirepro.workflow.store import Store


def run(spec: Spec, store: Store) -> None:
    store.write_text(
        spec.output, to_csv(row for path in spec.inputs_of("claims").values() for row in store.read_json(path))
    )
