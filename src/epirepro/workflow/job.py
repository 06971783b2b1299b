"""Run one job: `python -m epirepro.workflow.job SPEC LOG THREADS`."""

import gc
import importlib
import os
import sys
import time
import traceback
from pathlib import Path

from epirepro.errors import InputError, describe_os_error
from epirepro.files import read_json
from epirepro.workflow.lock import join_run
from epirepro.workflow.seals import seal
from epirepro.workflow.spec import Spec

#: Starts each line that a user should see; `epirepro run` picks these out of Snakemake's output.
PREFIX = "epirepro: "


def main(spec_path: str, log_path: str, threads: str) -> int:
    started = time.perf_counter()
    join_run()
    spec = Spec(**read_json(Path(spec_path)) | {"threads": int(threads)})
    status, details = 0, ""
    try:
        gc.disable()  # imports make many objects and no garbage
        stage = importlib.import_module(f"epirepro.workflow.stages.{spec.stage}")
        gc.freeze()
        gc.set_threshold(100_000)  # the default spends a tenth of some jobs on walking live objects
        gc.enable()
        imported = time.perf_counter()
        messages = stage.run(spec) or []
        seal(spec)
        details = f"imports {imported - started:.2f} s, work {time.perf_counter() - imported:.2f} s\n"
    except KeyboardInterrupt:
        return 130
    except InputError as error:
        status, messages = 2, [f"error: {line}" for line in str(error).splitlines()]
    except OSError as error:
        status, messages = 1, [f"error: {describe_os_error(error)}"]
    except Exception as error:
        status, details = 1, traceback.format_exc()
        messages = [f"error: a fault in epirepro, {type(error).__name__}: {error}; see {log_path}"]
    where = " ".join(dict.fromkeys(part for part in (spec.paper, spec.stage, spec.name) if part != "all"))
    shown = "".join(f"{PREFIX}{message} [{where}]\n" for message in messages)
    sys.stderr.write(shown)
    try:
        Path(log_path).write_text(shown + details, encoding="utf-8")
    except OSError as error:
        sys.stderr.write(f"{details}{PREFIX}error: {describe_os_error(error)}\n")
        return status or 1
    return status


if __name__ == "__main__":
    code = main(*sys.argv[1:])
    sys.stderr.flush()
    os._exit(code)  # every file is closed, and tearing down the libraries takes longer than many jobs
