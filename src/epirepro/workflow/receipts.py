"""Tell Snakemake what only the seals can see, through one small file that each job has among its inputs.

Snakemake does not notice an output that was edited or damaged, nor a series that has arrived. And without its own
records, which do not travel with `results/`, it takes any old output for current. A job's receipt lies among those
records. It is an `ancient` input while Snakemake can decide alone, and is otherwise written anew, as news.
"""

import uuid
from pathlib import Path

from epirepro.files import read_json, write_json
from epirepro.workflow.jobs import Job
from epirepro.workflow.seals import is_whole

#: What a job's rule declared when it last ran to its end: its digest and its paper file.
Receipt = dict[str, str]


def receipt_path(job: Job) -> Path:
    return Path(".snakemake", "receipts", job.paper, f"{job.shard or job.rule}.json")


def read_receipt(job: Job) -> Receipt:
    """The receipt, which is empty if it is missing or unreadable."""
    try:
        return dict(read_json(receipt_path(job))["finished"])
    except (OSError, ValueError, TypeError, KeyError):
        return {}


def write_receipt(path: Path, receipt: Receipt) -> None:
    """Snakemake passes over a newer input that has the same checksum, so no two of these files are alike."""
    write_json(path, {"finished": receipt, "token": uuid.uuid4().hex})


def escapes_snakemake(job: Job) -> bool:
    """Whether the job has a stale step of which a changed digest will not tell Snakemake."""
    if not job.stale:
        return False
    has_another_digest = read_receipt(job).get("digest", job.digest) != job.digest
    return not (has_another_digest and all(map(is_whole, job.steps)))
