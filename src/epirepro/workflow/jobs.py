"""Gather steps into Snakemake's jobs. The steps of a job share a process, and so its imports, algebra and kernels."""

from collections.abc import Iterable
from dataclasses import dataclass, field

from epirepro.workflow.seals import digest_of, is_current
from epirepro.workflow.spec import Spec

#: The rule that runs each stage. Any other stage has a rule of its own name.
_RULES = {
    "formulas": "simulate",
    "threshold_map": "simulate",  # so that the figures need not wait for the verdicts
    "evidence": "judge",
    "search": "judge",
    "ledger": "judge",
    "manifest": "report",
}
#: A job's rule, its paper and, for a shard, its name.
Key = tuple[str, str, str]


@dataclass(eq=False)
class Job:
    rule: str
    paper: str
    shard: str = ""
    steps: list[Spec] = field(default_factory=list)
    #: The steps whose seals do not hold.
    stale: list[Spec] = field(default_factory=list)
    #: Those, and the steps that follow a stale one.
    due: list[Spec] = field(default_factory=list)
    #: The outputs of other jobs that its steps read, each with the step that writes it.
    inputs: dict[str, Spec] = field(default_factory=dict)

    @property
    def digest(self) -> str:
        """A digest of all that decides its results, apart from the files that other jobs write."""
        return digest_of(self.steps)

    @property
    def outputs(self) -> list[str]:
        return [path for step in self.steps for path in step.outputs]

    def runs(self, stage: str) -> list[str]:
        """The names of its own steps of this stage: scenarios, series or theorems."""
        return [step.name for step in self.steps if step.stage == stage]

    def needs(self, stage: str) -> list[str]:
        """The names of the steps of this stage whose outputs it reads."""
        return list(dict.fromkeys(step.name for step in self.inputs.values() if step.stage == stage))


def key_of(step: Spec) -> Key:
    return _RULES.get(step.stage, step.stage), step.paper, step.name if step.stage == "simulate_shard" else ""


def jobs_of(steps: Iterable[Spec]) -> dict[Key, Job]:
    """The jobs, each after those that it needs. A step must come after those whose outputs it reads."""
    jobs: dict[Key, Job] = {}
    makers: dict[str, Spec] = {}
    outdated: set[str] = set()
    for step in steps:
        key = key_of(step)
        job = jobs[key] = jobs.pop(key, Job(*key))  # a job moves to the place of its last step
        job.steps.append(step)
        if is_stale := not is_current(step):
            job.stale.append(step)
        if is_stale or not outdated.isdisjoint(step.inputs.values()):
            job.due.append(step)
            outdated.update(step.outputs)
        for path in step.inputs.values():
            if path in makers and key_of(makers[path]) != key:
                job.inputs[path] = makers[path]
        makers |= dict.fromkeys(step.outputs, step)
    return jobs
