"""One run at a time in a folder. The system releases these locks when a process ends, so nothing needs unlocking."""

import errno
import fcntl
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import IO

from epirepro.errors import InputError
from epirepro.results import layout

#: Bytes of the lock file: the scheduler holds the first alone, and its jobs share the second.
_SCHEDULER, _JOBS = 0, 1
_held: list[IO[str]] = []  # closing the file would release its locks


def take_folder(say: Callable[[str], None]) -> None:
    """Refuse a second run, and wait for any jobs that outlived their scheduler: they could overwrite newer results."""
    file = _open()
    try:
        if not _try(file, _SCHEDULER):
            raise InputError("another run is using this folder; wait for it to end, or run in another folder")
        if not _try(file, _JOBS):
            say("waiting for the jobs of an interrupted run to end")
            fcntl.lockf(file, fcntl.LOCK_EX, 1, _JOBS)
        fcntl.lockf(file, fcntl.LOCK_UN, 1, _JOBS)
    except OSError as error:
        say(f"warning: this file system cannot lock ({error.strerror}); start only one run in this folder")


def join_run() -> None:
    """Mark this process as a job in the folder."""
    with suppress(OSError):  # the scheduler has warned of it
        fcntl.lockf(_open(), fcntl.LOCK_SH, 1, _JOBS)


def _open() -> IO[str]:
    Path(layout.WORK).mkdir(parents=True, exist_ok=True)
    _held.append(Path(layout.WORK, "lock").open("a+"))  # noqa: SIM115 - held until the process ends
    return _held[-1]


def _try(file: IO[str], byte: int) -> bool:
    try:
        fcntl.lockf(file, fcntl.LOCK_EX | fcntl.LOCK_NB, 1, byte)
    except OSError as error:
        if error.errno not in (errno.EAGAIN, errno.EACCES):
            raise
        return False
    return True
