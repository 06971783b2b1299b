"""Run the steps of one job that are not current: `python -m epirepro.workflow.job STEPS LOG THREADS`."""

import gc
import os
import sys
import time
import traceback
from pathlib import Path
from types import ModuleType
from typing import Any

from epirepro.errors import InputError, describe_os_error
from epirepro.files import read_json
from epirepro.progress import processors
from epirepro.workflow.folder import remove_former_outputs, remove_former_steps, set_aside_changed
from epirepro.workflow.lock import join_run
from epirepro.workflow.receipts import write_receipt
from epirepro.workflow.seals import checksums, is_current, seal
from epirepro.workflow.spec import Spec
from epirepro.workflow.stages import stage_of
from epirepro.workflow.store import Store

#: Starts each line that a user should see; `epirepro run` picks these out of Snakemake's output.
PREFIX = "epirepro: "
#: Starts the line that names a finished step.
FINISHED = "Finished step "
#: Starts the line that gives a failed step's exit status.
FAILED = "Failed with status "


def main(steps_path: str, log_path: str, threads: str) -> int:
    """The exit status: 2 for bad input or a full disk, and 1 for a fault. The job's log lists the logs of its steps."""
    try:
        join_run()
        orders = read_json(Path(steps_path))
        write_receipt(Path(orders["receipt_path"]), {})  # Snakemake forgets its records of a job that fails
        status = _run_steps(orders, Path(log_path), min(int(threads), processors()))
        if not status:
            write_receipt(Path(orders["receipt_path"]), orders["receipt"])
    except KeyboardInterrupt:
        return 130
    except OSError as error:
        sys.stderr.write(f"{PREFIX}error: {describe_os_error(error)}\n{FAILED}2\n")
        return 2
    return status


def _run_steps(orders: dict[str, Any], log_path: Path, threads: int) -> int:
    steps = [Spec(**fields | {"threads": threads}) for fields in orders["steps"]]
    if orders["all_steps"]:
        remove_former_steps(steps[0].paper, orders["all_steps"])
    with log_path.open("w", encoding="utf-8", buffering=1) as log:
        for spec in steps:
            if orders["is_forced"] or not is_current(spec):
                print(spec.log, file=log)
                if status := _run_and_log(spec):
                    return status
    return 0


def _run_and_log(spec: Spec) -> int:
    status, details, messages = 0, "", set_aside_changed(spec)
    started = time.perf_counter()
    try:
        stage = _import(spec.stage)
        imported = time.perf_counter()
        remove_former_outputs(spec)
        inputs, replaced = checksums(spec.inputs.values()), checksums(spec.outputs)
        messages += stage.run(spec, Store()) or []
        seal(spec, inputs, replaced)
        details = f"imports {imported - started:.2f} s, work {time.perf_counter() - imported:.2f} s\n"
    except InputError as error:
        status = 2
        messages += [f"error: {line}" for line in str(error).splitlines()]
    except OSError as error:
        status = 2
        messages.append(f"error: {describe_os_error(error)}")
    except Exception as error:
        status, details = 1, traceback.format_exc()
        messages.append(f"error: a fault in epirepro, {type(error).__name__}: {error}; see {spec.log}")
    where = " ".join(dict.fromkeys(part for part in (spec.paper, spec.stage, spec.name) if part != "all"))
    shown = "".join(f"{PREFIX}{message} [{where}]\n" for message in messages)
    sys.stderr.write(shown + (f"{FAILED}{status}\n" if status else f"{FINISHED}{spec.label}\n"))
    spec.log.parent.mkdir(parents=True, exist_ok=True)
    spec.log.write_text(shown + details, encoding="utf-8")
    return status


def _import(stage: str) -> ModuleType:
    name = f"epirepro.workflow.stages.{stage}"
    if name not in sys.modules:
        gc.disable()  # imports make many objects and no garbage
        stage_of(stage)
        gc.freeze()
        gc.set_threshold(100_000)  # the default spends a tenth of some jobs on walking live objects
        gc.enable()
    return sys.modules[name]


if __name__ == "__main__":
    code = main(*sys.argv[1:])
    sys.stderr.flush()
    os._exit(code)  # every file is closed, and tearing down the libraries takes longer than many jobs
