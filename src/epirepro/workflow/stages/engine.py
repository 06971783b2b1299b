"""Compile the stepping loop once, before the jobs that would each do so."""

from epirepro.files import write_text
from epirepro.simulation.engine import stepping_loop
from epirepro.workflow.spec import Spec


def run(spec: Spec) -> None:
    stepping_loop()
    write_text(spec.output, "The stepping loop is in the kernel cache.\n")
