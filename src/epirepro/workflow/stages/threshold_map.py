"""Compute a paper's threshold map."""

from epirepro.claims.threshold_map import threshold_map
from epirepro.workflow.spec import Spec
from epirepro.workflow.store import Store


def run(spec: Spec, store: Store) -> None:
    store.write_dataset(spec.output, threshold_map(spec.excerpt, spec.options["seed"], spec.options["thorough"]))
