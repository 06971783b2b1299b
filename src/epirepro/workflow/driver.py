"""`epirepro run`: drive the bundled workflow from any folder, with Snakemake's output kept in a log."""

import errno
import os
import re
import signal
import subprocess
import sys
import tempfile
from collections import deque
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any, BinaryIO

import psutil

from epirepro.bundled import workflow_folder
from epirepro.errors import InputError
from epirepro.files import write_json
from epirepro.progress import processors, progress_bar
from epirepro.settings import configured, read_settings
from epirepro.workflow.child import kill_children
from epirepro.workflow.job import FAILED, PREFIX
from epirepro.workflow.session import load_papers
from epirepro.workflow.summary import summary

LOG = "results/logs/snakemake.log"
_FOLDERS = ("EPIREPRO_DATA", "EPIREPRO_CACHE")
_PROGRESS = re.compile(r"(\d+) of (\d+) steps")


def run_workflow(
    files: list[str], out: Path, cores: int | None, settings: dict[str, Any], verbose: bool, profile: str | None = None
) -> int:
    """The exit status: 0, 2 for bad input, a full disk or a departure from a record, and 1 for any other failure.

    `profile` is the name or the folder of a Snakemake profile. Without one the jobs run on this machine.
    """
    if cores is not None and cores < 1:
        raise InputError("--cores must be at least 1")
    for name in _FOLDERS:  # Snakemake changes folder, which would change what a relative path means
        if value := os.environ.get(name):
            os.environ[name] = str(Path(value).expanduser().absolute())
    chosen = read_settings(configured() | settings)
    papers = load_papers(files, workflow_folder() / "config" / "papers")
    config = chosen.model_dump() | {"papers": [str(Path(paper.source.name).absolute()) for paper in papers]}
    (out / LOG).parent.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory() as scratch, (out / LOG).open("ab", buffering=0) as log:
        write_json(Path(scratch, "config.json"), config)
        with _snakemake(_arguments(Path(scratch, "config.json"), out, cores, profile)) as process:
            assert process.stdout
            messages, statuses, tail = _follow(process.stdout, log, verbose)
            status = process.wait()
    if status == 0:
        print(summary((paper.name for paper in papers), out))
        return 0
    errors = [message for message in messages if message.startswith("error: ")]
    if not errors:
        _raise_if_full(tail, out)
    print(*([] if errors or verbose else tail), f"The run failed; its log is {out / LOG}", sep="\n", file=sys.stderr)
    return min(statuses, default=2 if errors else 1)


def _arguments(config: Path, out: Path, cores: int | None, profile: str | None) -> list[str]:
    options = {
        "--snakefile": workflow_folder() / "Snakefile",
        "--workflow-profile": workflow_folder() / "profiles" / "default",
        "--directory": out.resolve(),
        "--cores": cores or processors(),
        "--configfile": config,
    }
    if profile:
        options["--profile"] = Path(profile).absolute() if Path(profile).exists() else profile
    return [str(word) for pair in options.items() for word in pair]


@contextmanager
def _snakemake(arguments: list[str]) -> Iterator[subprocess.Popen[str]]:
    """A running Snakemake. It and its jobs outlive neither the block nor this process."""
    # A site's default profile would send the jobs to its cluster unasked.
    inherited = {name: value for name, value in os.environ.items() if name != "SNAKEMAKE_PROFILE"}
    with subprocess.Popen(
        [sys.executable, "-P", "-m", "epirepro.workflow.child", *arguments],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        env=inherited | {"PYTHONIOENCODING": "utf-8"},
        encoding="utf-8",
        errors="replace",
    ) as process:
        before = signal.signal(signal.SIGTERM, signal.default_int_handler)
        try:
            yield process
        finally:
            if process.poll() is None:
                _stop(process)
            signal.signal(signal.SIGTERM, before)


def _raise_if_full(tail: list[str], out: Path) -> None:
    """Snakemake answers a full disk with a traceback."""
    for code in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG):
        if any(f"[Errno {code}]" in line for line in tail):
            raise OSError(code, os.strerror(code), str(out.resolve()))


def _follow(lines: Iterable[str], log: BinaryIO, verbose: bool) -> tuple[list[str], list[int], list[str]]:
    """Copy Snakemake's output to the log, and show the lines meant for the user.

    It returns those lines, the exit statuses of the steps that failed, and the last few lines.
    """
    statuses = []
    messages, tail, shown = list[str](), deque[str](maxlen=15), 0
    with progress_bar("Running the workflow", 100, hidden=verbose) as advance:
        for line in lines:
            with suppress(OSError):  # on a full disk, the job that fails says more than this could
                log.write(line.encode())
            tail.append(line.rstrip())
            if verbose:
                sys.stderr.write(line)
            if line.startswith(PREFIX):
                message = line.removeprefix(PREFIX).rstrip()
                if not verbose and message not in messages:
                    print(message, file=sys.stderr, flush=True)
                messages.append(message)
            elif line.startswith(FAILED):
                statuses.append(int(line.removeprefix(FAILED)))
            elif found := _PROGRESS.match(line):
                percent = 100 * int(found[1]) // int(found[2])
                advance(percent - shown)
                if not verbose and not sys.stderr.isatty() and percent // 20 > shown // 20:
                    print(f"{found[1]} of {found[2]} jobs done", file=sys.stderr, flush=True)
                shown = percent
    return messages, statuses, list(tail)


def _stop(process: subprocess.Popen[str]) -> None:
    """End Snakemake and its jobs at once."""
    with suppress(psutil.NoSuchProcess):
        parent = psutil.Process(process.pid)
        parent.suspend()  # or it could start another job meanwhile
        kill_children(parent)
    process.kill()
