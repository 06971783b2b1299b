"""Search for a counterexample to one theorem, and write it out if there is one."""

from contextlib import suppress
from dataclasses import asdict
from pathlib import Path

from epirepro.claims.case import Case
from epirepro.claims.evidence import Evidence
from epirepro.claims.judge import evidence_for
from epirepro.claims.kinds import TheoremClaim
from epirepro.claims.search.counterexample import paper_file
from epirepro.claims.search.script import counterexample_script
from epirepro.claims.search.search import Search
from epirepro.errors import UndefinedError
from epirepro.files import write_json, write_text
from epirepro.workflow.spec import Spec


def run(spec: Spec) -> None:
    paper, (file, script) = spec.excerpt, spec.options["extras"]
    (claim,) = paper.document.claims
    assert isinstance(claim, TheoremClaim)
    evidence = evidence_for(paper, Evidence(spec.options["seed"], spec.options["thorough"], spec.threads))
    outcome, found = Search(claim, Case(paper.scenario(), evidence)).run()
    for path in (file, script):
        Path(path).unlink(missing_ok=True)
    if found:
        write_text(Path(file), paper_file(paper, claim, found))
        outcome.details["counterexample"]["file"] = file
        with suppress(UndefinedError):  # a script solves Ito equations only; the paper file stands alone then
            write_text(Path(script), counterexample_script(claim, found.scenario))
            outcome.details["counterexample"]["script"] = script
    write_json(spec.output, asdict(outcome))
