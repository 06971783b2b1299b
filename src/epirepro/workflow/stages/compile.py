"""Compile a paper's kernels once, before the jobs that would each do so."""

from contextlib import suppress

from epirepro.errors import UndefinedError
from epirepro.files import write_text
from epirepro.model.system import model_of
from epirepro.simulation.engine import kernels
from epirepro.simulation.exponent import systems_to_simulate
from epirepro.workflow.spec import Spec


def run(spec: Spec) -> None:
    for name in spec.excerpt.document.scenarios:
        scenario = spec.excerpt.scenario(name)
        kernels(model_of(scenario).system, scenario.settings.scheme)
        with suppress(UndefinedError):  # the analysis says why there is no exponent
            for system in systems_to_simulate(scenario):
                kernels(system, "splitting")
    write_text(spec.output, "The paper's kernels are in the kernel cache.\n")
