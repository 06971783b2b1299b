# What the rules share. Most are written once for each paper, since one process for all of a paper's scenarios shares
# its imports, algebra and compiled kernels. Besides their own files, all have these:
#
#   input.paper     The paper file. It is `ancient`, because the digest says which edits matter.
#   input.receipt   It is new only if a checksum shows what Snakemake cannot see; see epirepro/workflow/receipts.py.
#   params.digest   Of the part of the paper file, the settings and the source code that decide the outputs.
#   params.steps    The file that holds those for the job, step by step. A step whose outputs are current is skipped.
#
# `RUN_STEPS` runs each step through its module in epirepro/workflow/stages/. `job.runs(stage)` names the scenarios, series
# or theorems that a job computes, and `job.needs(stage)` those whose results it reads.
#
# Outputs are flagged `update`, or Snakemake would delete them first, the current and the edited ones too.

import re
import sys

from epirepro.results import layout
from epirepro.workflow.session import open_session, start_run
from epirepro.workflow.summary import summary

session = open_session(config, CONFIG / "papers")
PAPERS = [paper.name for paper in session.papers]

RUN_STEPS = "{params.python:q} -P -m epirepro.workflow.job {params.steps:q} {log:q} {threads}"
FORCE_ALL = any(re.fullmatch("--forceall|-[a-zA-Z]*F[a-zA-Z]*", word) for word in sys.argv)
RULE_NAMES = {"all", "simulate_shard", "table", "verify", "report_pages", "ledger_text", "ledger_page"}


# The default profile bounds this resource by the machine's processors. Jobs on a cluster do not share them.
resource_scopes:
    processors="local",


wildcard_constraints:
    paper="|".join(["all", *map(re.escape, PAPERS)]),
    shard="[^/]+",


def job_for(job, wildcards):
    """A rule with wildcards gives its own name in place of a job."""
    return session.job(job, wildcards.paper, wildcards.get("shard", "")) if isinstance(job, str) else job


def paper_file(job):
    return lambda wildcards: ancient(session.paper_file(job_for(job, wildcards)))


def receipt(job):
    def path(wildcards):
        name, is_news = session.receipt_input(job_for(job, wildcards))
        return name if is_news else ancient(name)

    return path


def digest(job):
    return lambda wildcards: job_for(job, wildcards).digest


# Snakemake does not compare a parameter that takes `threads`, so these two may change without a rerun.
def steps(job):
    return lambda wildcards, threads: str(session.steps_file(job_for(job, wildcards), FORCE_ALL))


def python(wildcards, threads):
    return sys.executable


def files(job, pattern, **names):
    """The pattern for the job's paper, expanded over these names."""
    return expand(pattern, paper=job.paper, **names)


def in_folders(job, *folders):
    """The results that a job reads from these folders of its paper."""
    return [path for path in job.inputs if any(path.startswith(f"results/{job.paper}/{name}/") for name in folders)]


def due_steps(job):
    return "Steps due: " + (", ".join(step.label for step in job.due) or "none")


def rule_name(text):
    """An unused name for a rule."""
    name = re.sub(r"\W", "_", text)
    while name[0].isdigit() or name in RULE_NAMES:
        name = f"paper_{name}"
    RULE_NAMES.add(name)
    return name


def figure_names(job):
    return [Path(path).stem for path in job.outputs if path.endswith(".png")]


def captioned(job, pictures):
    """Mark figures for `snakemake --report`. Their captions are working files of the supplement's job."""
    marked = []
    for path in pictures:
        caption = Path(layout.CAPTION.format(paper=job.paper, name=Path(path).stem)).absolute()
        marked.append(report(path, caption=str(caption), category=job.paper, subcategory="Figures"))
    return marked


def memory(base):
    """Megabytes for a job that holds an ensemble's final states and time averages."""
    states = max(len(p.scenario(name).initial) for p in session.papers for name in p.document.scenarios)
    return base + 64 * session.settings.paths * states // 10**6


def minutes(steps):
    return steps * (10 * (8 if session.settings.thorough else 1) + session.settings.paths // 10**4)
