"""Typeset a paper's supplement, and write its claims table and its captions for other tools."""

from pathlib import Path

from epirepro.files import write_bytes
from epirepro.report.captions import as_restructured_text, captions
from epirepro.report.latex import claims_table
from epirepro.report.pages import paper_page
from epirepro.report.study import study_of
from epirepro.report.supplement import to_pdf
from epirepro.report.verdicts import claim_of
from epirepro.results import layout
from epirepro.workflow.spec import Spec
from epirepro.workflow.store import Store


def run(spec: Spec, store: Store) -> None:
    study, (pdf, latex) = study_of(**spec.options["study"]), map(Path, spec.outputs)
    write_bytes(pdf, to_pdf(paper_page(study)))
    store.write_text(latex, claims_table(study.short_title, [claim_of(study, row) for row in study.rows]))
    for name, (label, caption) in captions(study.paper).items():
        store.write_text(Path(study.path(layout.CAPTION, name)), as_restructured_text(f"{label}. {caption}"))
