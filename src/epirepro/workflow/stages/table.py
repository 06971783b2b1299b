"""Write the claims of all papers as one table."""

from epirepro.claims.ledger import to_csv
from epirepro.files import read_json, write_text
from epirepro.workflow.spec import Spec


def run(spec: Spec) -> None:
    write_text(spec.output, to_csv(row for path in spec.inputs_of("claims").values() for row in read_json(path)))
