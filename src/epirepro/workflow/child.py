"""Snakemake as a child that ends with its parent: `python -m epirepro.workflow.child ARGUMENTS`.

The parent holds this process's standard input open, and the system closes that however the parent ends.
"""

import os
import runpy
import sys
import threading
from contextlib import suppress

import psutil


def kill_children(parent: psutil.Process) -> None:
    """Outputs are written atomically, so a job that is killed leaves nothing half done."""
    for child in parent.children(recursive=True):
        with suppress(psutil.NoSuchProcess):
            child.kill()


def _end_with_parent() -> None:
    os.read(sys.stdin.fileno(), 1)
    kill_children(psutil.Process())
    os._exit(1)


if __name__ == "__main__":
    threading.Thread(target=_end_with_parent, daemon=True).start()
    runpy.run_module("snakemake", run_name="__main__", alter_sys=True)
