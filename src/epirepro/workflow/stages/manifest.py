"""Record what went into the run and what came out."""

from pathlib import Path

from epirepro.report.manifest import codecheck, manifest
from epirepro.report.study import study_of
from epirepro.results import layout
from epirepro.workflow.spec import Spec
from epirepro.workflow.store import Store


def run(spec: Spec, store: Store) -> None:
    options = spec.options
    store.write_text(Path(layout.CODECHECK), codecheck([study_of(**study) for study in options["studies"]]))
    # A counterexample exists only if one was found, and a copy only if the report links to it.
    outputs = [layout.CODECHECK, *(file for file in options["results"] if Path(file).exists())]
    store.write_json(
        Path(layout.MANIFEST), manifest(options["commit"], options["settings"], options["inputs"], outputs)
    )
