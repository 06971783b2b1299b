"""Judge a paper's claims, other than its theorems."""

from dataclasses import asdict

from epirepro.claims.evidence import Evidence
from epirepro.claims.judge import judge_claims
from epirepro.files import write_json
from epirepro.observed.sources import stored_series
from epirepro.workflow.spec import Spec


def run(spec: Spec) -> None:
    fits = {}
    for name, path in spec.inputs_of("fit").items():
        from epirepro.results.store import read_dataset  # xarray is slow to import, and most papers have no fit

        fits[name] = read_dataset(path)
    series = {name: stored_series(path) for name, path in spec.inputs_of("series").items()}
    evidence = Evidence(spec.options["seed"], spec.options["thorough"], spec.threads)
    outcomes = judge_claims(spec.excerpt, evidence, fits, series)
    write_json(spec.output, {name: asdict(outcome) for name, outcome in outcomes.items()})
