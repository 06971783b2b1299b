"""Write the report's pages, with copies of the files that they link to."""

from epirepro.report.site import write_site
from epirepro.report.study import study_of
from epirepro.workflow.spec import Spec


def run(spec: Spec) -> None:
    write_site([study_of(**study) for study in spec.options["studies"]])
