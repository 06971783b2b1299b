# What the rules share. Each rule runs one stage of the package on one spec, which the session has written.

import re
import sys

from epirepro.progress import processors
from epirepro.results import layout
from epirepro.workflow.session import start
from epirepro.workflow.summary import summary

session = start(config, ROOT, workflow.is_main_process, workflow.output_settings.dryrun)

PYTHON = sys.executable
JOB = "{PYTHON:q} -P -m epirepro.workflow.job {input.spec:q} {log:q} {threads}"

# Every job is busy all the time, so more of them than processors only evict each other from the caches.
if workflow.is_main_process and "processors" not in workflow.global_resources:
    workflow.register_resource("processors", processors())


wildcard_constraints:
    paper="|".join([layout.ALL, *(re.escape(paper.name) for paper in session.papers)]),
    name="[^/]+",


def inputs(stage):
    """The spec of the job with these wildcards, and the results that it reads."""
    return unpack(lambda wildcards: session.inputs(stage, **wildcards))


def kernels(wildcards):
    """The stamps of the compiled kernels. Not `ancient`, which would hide a job's own changes whenever these rerun."""
    return session.spec("engine").outputs + session.spec("compile", wildcards.paper).outputs


def is_local():
    """Whether all jobs share this machine. The executor is not known until the Snakefile has been read."""
    return workflow.local_exec and workflow.is_main_process


def simulating_threads(wildcards):
    return min(session.settings.threads, processors()) if is_local() else session.settings.threads


def local_threads(wildcards, threads):
    """How many of this machine's processors a job keeps busy."""
    return threads if is_local() else 0


def log_of(stage, paper="{paper}", name=None):
    return layout.LOG.format(paper=paper, stage=stage, name=name or stage)


def stamp_of(stage, paper="{paper}"):
    return layout.STAMP.format(paper=paper, stage=stage)


def in_report(figure):
    """A figure's PNG goes into `snakemake --report`, with the caption that the supplement's job has written."""
    path = Path(figure)
    if path.suffix != ".png":
        return figure
    caption = Path(layout.CAPTION.format(paper=path.parent.name, name=path.stem)).absolute()
    return report(figure, caption=str(caption), category=path.parent.name, subcategory="Figures")


def target_name(paper):
    """A paper's name as the name of a rule."""
    name = re.sub(r"\W", "_", paper)
    while name[0].isdigit() or workflow.is_rule(name):
        name = f"paper_{name}"
    return name


def memory(base):
    """Megabytes for a job that holds an ensemble's final states and time averages."""
    states = max(len(p.scenario(name).initial) for p in session.papers for name in p.document.scenarios)
    return base + 64 * session.settings.paths * states // 10**6


def minutes(base):
    return base * (8 if session.settings.thorough else 1) + session.settings.paths // 10**4
