"""Try one share of the points of a search for counterexamples."""

from dataclasses import asdict

from epirepro.claims.search import Search
from epirepro.files import write_json
from epirepro.paper.schema.claims import TheoremClaim
from epirepro.workflow.spec import Spec


def search_of(spec: Spec) -> Search:
    (claim,) = spec.excerpt.document.claims
    assert isinstance(claim, TheoremClaim)
    return Search(claim, spec.excerpt.scenario(), spec.options["seed"], spec.options["thorough"])


def run(spec: Spec) -> None:
    trials = search_of(spec).explore(spec.options["shard"], spec.options["shards"])
    write_json(spec.output, [asdict(trial) for trial in trials])
