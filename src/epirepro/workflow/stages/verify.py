"""Fail when a result departs from the record in its paper file."""

from epirepro.errors import InputError
from epirepro.files import read_json, write_text
from epirepro.workflow.spec import Spec


def run(spec: Spec) -> None:
    rows = [row for path in spec.inputs_of("claims").values() for row in read_json(path)]
    if departures := [row["departure"] for row in rows if row["departure"]]:
        raise InputError("\n".join(departures))
    write_text(spec.output, f"None of {len(rows)} claims departs from its record.\n")
