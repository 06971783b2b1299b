"""Compute what a paper's figures show that needs no simulation."""

from epirepro.results.formulas import formulas_dataset
from epirepro.workflow.spec import Spec
from epirepro.workflow.store import Store


def run(spec: Spec, store: Store) -> None:
    store.write_dataset(spec.output, formulas_dataset(spec.excerpt))
