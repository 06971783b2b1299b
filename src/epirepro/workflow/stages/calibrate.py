"""Fit a scenario to its series."""

from epirepro.observed.calibrate import fit_of
from epirepro.observed.sources import stored_series
from epirepro.workflow.spec import Spec
from epirepro.workflow.store import Store


def run(spec: Spec, store: Store) -> list[str]:
    series = {name: stored_series(store.read_json(path)) for name, path in spec.inputs_of("series").items()}
    fit = fit_of(spec.excerpt, spec.name, series, spec.options["source_values"], spec.options["thorough"])
    store.write_dataset(spec.output, fit)
    return [f"warning: {fit.attrs['warning']}"] if fit.attrs.get("warning") else []
