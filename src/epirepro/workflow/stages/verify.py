"""Fail when a result departs from the record in its paper file."""

from epirepro.errors import InputError
from epirepro.workflow.spec import Spec
from epirepro.workflow.store import Store


def run(spec: Spec, store: Store) -> None:
    rows = [row for path in spec.inputs_of("claims").values() for row in store.read_json(path)]
    if departures := [row["departure"] for row in rows if row["departure"]]:
        raise InputError("\n".join(departures))
    store.write_text(spec.output, f"None of {len(rows)} claims departs from its record.\n")
