"""Run steps in memory on several processes, each step as soon as its inputs are there."""

import multiprocessing
import os
import signal
import sys
import threading
import traceback
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from multiprocessing.connection import Connection, wait
from pathlib import Path
from typing import Any

from epirepro.errors import InputError
from epirepro.workflow.memory import MemoryStore
from epirepro.workflow.spec import Spec
from epirepro.workflow.stages import stage_of

#: What a worker sends back: a claim's id and outcome, the results of a step that has ended, or an error.
_OUTCOME, _RESULTS, _ERROR = range(3)


def run_steps(steps: Sequence[Spec], store: MemoryStore, processes: int) -> None:
    """Run the steps, of which each must come after those that it reads from.

    The results do not depend on `processes`.
    """
    if min(processes, len(steps)) <= 1:
        for step in steps:
            store.run(step)
        return
    # A fork starts with the libraries already loaded, and is safe on Linux only.
    context: Any = multiprocessing.get_context("fork" if sys.platform == "linux" else "spawn")
    for step in steps if sys.platform == "linux" else []:
        stage_of(step.stage)
    sys.stdout.flush()
    workers: dict[Connection, Any] = {}
    try:
        for _ in range(min(processes, len(steps))):
            ours, theirs = context.Pipe()
            worker = context.Process(target=_serve, args=(theirs, store.downloads), daemon=True)
            worker.start()
            workers[ours] = worker
            theirs.close()
        _hand_out(list(steps), store, list(workers))
    finally:
        for worker in workers.values():
            worker.kill()
            worker.join()


def _hand_out(waiting: list[Spec], store: MemoryStore, idle: list[Connection]) -> None:
    """Give each idle worker the first step that is ready, and take in what they send, until all steps have ended."""
    busy: dict[Connection, Spec] = {}
    while waiting or busy:
        ready = [step for step in waiting if all(Path(path) in store.results for path in step.inputs.values())]
        for step in ready[: len(idle)]:
            worker = idle.pop()
            with _working_on(step):
                worker.send((step, {Path(path): store.results[Path(path)] for path in step.inputs.values()}))
            waiting.remove(step)
            busy[worker] = step
        speaking = wait(list(busy))
        for worker in [worker for worker in busy if worker in speaking]:
            with _working_on(busy[worker]):
                kind, content = worker.recv()
            if kind == _ERROR:
                raise content
            if kind == _OUTCOME:
                store.listener(*content)
            else:
                store.results |= content
                del busy[worker]
                idle.append(worker)


@contextmanager
def _working_on(step: Spec) -> Iterator[None]:
    """Name the step if its worker's connection breaks."""
    try:
        yield
    except (EOFError, ConnectionError):
        raise InputError(f"the process for {step.label} was killed, perhaps for lack of memory") from None


def _serve(parent: Connection, downloads: Path) -> None:
    """Run the steps that the parent sends, until it ends this process or itself."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is the parent's to answer
    sys.stdout, sys.stderr = sys.__stdout__, sys.__stderr__  # a progress bar may have taken them over
    threading.Thread(target=_end_with_parent, daemon=True).start()
    while True:
        store = MemoryStore([], downloads, lambda *outcome: parent.send((_OUTCOME, outcome)))
        try:
            step, store.results = parent.recv()
        except EOFError:
            return
        try:
            store.run(step)
            parent.send((_RESULTS, {Path(path): store.results[Path(path)] for path in step.outputs}))
        except (InputError, OSError) as error:
            parent.send((_ERROR, error))
        except Exception:  # a traceback does not survive the way
            parent.send((_ERROR, RuntimeError(f"a fault in {step.label}:\n{traceback.format_exc()}")))


def _end_with_parent() -> None:
    parent = multiprocessing.parent_process()
    assert parent
    parent.join()
    os._exit(1)
