"""Find or download a series and store it, or store why it is missing."""

from pathlib import Path

from epirepro.errors import InputError
from epirepro.observed.sources import series_of
from epirepro.paper.schema.observed import Series
from epirepro.workflow.spec import Spec
from epirepro.workflow.store import Store


def run(spec: Spec, store: Store) -> None:
    section = Series(**spec.options["series"])
    found = series_of(section, Path(spec.options["folder"]), store.downloads)
    if isinstance(found, str) and spec.options["strict"]:
        raise InputError(f"strict is set, and {found}")
    # `offline` says that the source was out of reach, by a setting or by a fault, so the next run online tries again.
    store.write_json(
        spec.output, {"missing": found, "offline": bool(section.url)} if isinstance(found, str) else found.to_json()
    )
