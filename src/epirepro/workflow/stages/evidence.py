"""Judge a paper's claims, other than its theorems."""

from collections.abc import Callable

from epirepro.claims.evidence import Evidence
from epirepro.claims.judge import judge_claims
from epirepro.claims.outcome import Outcome
from epirepro.observed.sources import stored_series
from epirepro.workflow.spec import Spec
from epirepro.workflow.store import Store


def outcomes_of(
    spec: Spec, store: Store, announce: Callable[[str, Outcome], None] = lambda *_: None
) -> dict[str, Outcome]:
    fits = {name: store.read_dataset(path) for name, path in spec.inputs_of("fit").items()}
    series = {name: stored_series(store.read_json(path)) for name, path in spec.inputs_of("series").items()}
    options = spec.options
    evidence = Evidence(
        options["seed"], options["thorough"], threads=spec.threads, either_sign=options.get("either_sign", ())
    )
    return judge_claims(spec.excerpt, evidence, fits, series, announce=announce)


def run(spec: Spec, store: Store) -> None:
    outcomes = outcomes_of(spec, store, lambda name, outcome: store.announce(name, outcome.as_json()))
    store.write_json(spec.output, {name: outcome.as_json() for name, outcome in outcomes.items()})
