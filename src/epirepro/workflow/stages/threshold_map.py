"""Compute a paper's threshold map."""

from epirepro.claims.threshold_map import threshold_map
from epirepro.results.store import write_dataset
from epirepro.workflow.spec import Spec


def run(spec: Spec) -> None:
    write_dataset(threshold_map(spec.excerpt, spec.options["seed"], spec.options["thorough"]), spec.output)
