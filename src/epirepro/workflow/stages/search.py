"""Search for a counterexample to one theorem, and write it out if there is one."""

from dataclasses import asdict
from pathlib import Path

from epirepro.claims.counterexample import paper_file
from epirepro.claims.search import Trial
from epirepro.files import read_json, write_json, write_text
from epirepro.workflow.spec import Spec
from epirepro.workflow.stages.search_shard import search_of


def run(spec: Spec) -> None:
    search, shards, (file,) = search_of(spec), spec.inputs_of("shard"), spec.options["extras"]
    trials = (
        [Trial.from_json(trial) for path in shards.values() for trial in read_json(path)]
        if shards
        else search.explore()
    )
    outcome, found = search.conclude(trials)
    if found:
        write_text(Path(file), paper_file(spec.excerpt, search.claim, found))
        outcome.details["counterexample"]["file"] = file
    else:
        Path(file).unlink(missing_ok=True)
    write_json(spec.output, asdict(outcome))
