"""`epirepro run`: drive the bundled workflow from any folder, with Snakemake's output kept in a log."""

import re
import subprocess
import sys
import tempfile
from collections import deque
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path
from typing import Any, TextIO

import psutil

from epirepro.bundled import workflow_folder
from epirepro.errors import InputError
from epirepro.files import write_json
from epirepro.progress import processors, progress_bar
from epirepro.settings import read_settings
from epirepro.workflow.job import PREFIX
from epirepro.workflow.session import load_papers
from epirepro.workflow.summary import summary

LOG = "results/logs/snakemake.log"
_PROGRESS = re.compile(r"(\d+) of (\d+) steps")


def run_workflow(files: list[str], out: Path, cores: int | None, settings: dict[str, Any], verbose: bool) -> int:
    """The exit status: 0, 2 for bad input or a departure from a record, and 1 for any other failure."""
    if cores is not None and cores < 1:
        raise InputError("--cores must be at least 1")
    read_settings(settings)
    papers = load_papers(files, workflow_folder() / "config" / "papers")
    config = settings | {"papers": [str(Path(paper.source.name).resolve()) for paper in papers]}
    (out / LOG).parent.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory() as scratch, (out / LOG).open("a", encoding="utf-8") as log:
        write_json(Path(scratch, "config.json"), config)
        command = [sys.executable, "-P", "-m", "snakemake", "--snakefile", str(workflow_folder() / "Snakefile")]
        command += ["--cores", str(cores or processors()), "--configfile", str(Path(scratch, "config.json"))]
        command += [
            "--workflow-profile",
            str(workflow_folder() / "profiles" / "default"),
            "--directory",
            str(out.resolve()),
        ]
        with subprocess.Popen(
            command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, encoding="utf-8", errors="replace"
        ) as process:
            assert process.stdout
            try:
                messages, tail = _follow(process.stdout, log, verbose)
            except KeyboardInterrupt:
                _stop(process)
                raise
    if not verbose:
        print(*dict.fromkeys(messages), sep="\n", end="\n" if messages else "", file=sys.stderr)
    if process.returncode == 0:
        print(summary((paper.name for paper in papers), out))
        return 0
    errors = [message for message in messages if message.startswith("error: ")]
    print(*([] if errors else tail), f"The run failed; its log is {out / LOG}", sep="\n", file=sys.stderr)
    return 2 if errors and not any("a fault in epirepro" in error for error in errors) else 1


def _follow(lines: Iterable[str], log: TextIO, verbose: bool) -> tuple[list[str], list[str]]:
    """Copy Snakemake's output to the log, and return the lines meant for the user and the last few of all."""
    messages, tail, shown = [], deque[str](maxlen=15), 0
    with progress_bar("Running the workflow", 100, hidden=verbose) as advance:
        for line in lines:
            log.write(line)
            log.flush()
            tail.append(line.rstrip())
            if verbose:
                sys.stderr.write(line)
            if line.startswith(PREFIX):
                messages.append(line.removeprefix(PREFIX).rstrip())
            elif found := _PROGRESS.match(line):
                percent = 100 * int(found[1]) // int(found[2])
                advance(percent - shown)
                if not verbose and not sys.stderr.isatty() and percent // 20 > shown // 20:
                    print(f"{found[1]} of {found[2]} jobs done", file=sys.stderr, flush=True)
                shown = percent
    return messages, list(tail)


def _stop(process: subprocess.Popen[str]) -> None:
    """End Snakemake and its jobs at once. Outputs are written atomically, so nothing is left half done."""
    with suppress(psutil.NoSuchProcess):
        parent = psutil.Process(process.pid)
        parent.suspend()  # or it could start another job meanwhile
        for child in parent.children(recursive=True):
            with suppress(psutil.NoSuchProcess):
                child.kill()
    process.kill()
