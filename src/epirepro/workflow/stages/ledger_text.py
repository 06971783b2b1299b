"""Write the ledger of all claims as Markdown."""

from epirepro.report.ledger import ledger_page
from epirepro.report.markdown import to_markdown
from epirepro.report.study import study_of
from epirepro.workflow.spec import Spec
from epirepro.workflow.store import Store


def run(spec: Spec, store: Store) -> None:
    store.write_text(spec.output, to_markdown(ledger_page([study_of(**study) for study in spec.options["studies"]])))
