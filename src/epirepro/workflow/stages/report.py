"""Write the report's pages, with copies of the files that they link to."""

from epirepro.report.site import write_site
from epirepro.report.study import study_of
from epirepro.workflow.spec import Spec
from epirepro.workflow.store import Store


def run(spec: Spec, store: Store) -> None:
    write_site([study_of(**study) for study in spec.options["studies"]])
