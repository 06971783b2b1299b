"""One module a stage, each with `run(spec, store)`. A job imports only those of the steps that it runs."""

import importlib
from types import ModuleType


def stage_of(name: str) -> ModuleType:
    return importlib.import_module(f"{__name__}.{name}")
