"""Search for a counterexample to one theorem, and write it out if there is one."""

from epirepro.claims.search.paper_file import paper_file
from epirepro.claims.search.script import counterexample_script
from epirepro.errors import UndefinedError
from epirepro.paper.schema.claims.theorem import TheoremClaim
from epirepro.workflow.spec import Spec
from epirepro.workflow.stages.evidence import outcomes_of
from epirepro.workflow.store import Store


def run(spec: Spec, store: Store) -> None:
    paper, (file, script) = spec.excerpt, spec.options["extras"]
    (claim,) = paper.document.claims
    assert isinstance(claim, TheoremClaim)
    outcome = outcomes_of(spec, store)[claim.id]
    store.remove(file)
    store.remove(script)
    if found := outcome.attachment:
        store.write_text(file, paper_file(paper, found))
        outcome.details["counterexample"]["file"] = file
    if found and found.survival:
        try:
            store.write_text(script, counterexample_script(found.theorem, found.survival, found.scenario))
            outcome.details["counterexample"]["script"] = script
        except UndefinedError:  # a script solves Ito equations only, so the paper file stands alone
            pass
    store.announce(claim.id, outcome.as_json())
    store.write_json(spec.output, outcome.as_json())
