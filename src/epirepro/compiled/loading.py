"""The two kinds of machine code: a model's kernels, and the loops that call them and serve every model."""

import ctypes
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np

from epirepro.compiled.cache import load, sources_in
from epirepro.compiled.generate import generate
from epirepro.compiled.program import Program


class Kernel:
    """A compiled program: its address, its table of rows, and how many rows of the workspace it needs."""

    def __init__(self, program: Program) -> None:
        source = generate(program)
        self.rows = source.rows
        self.table = np.array(source.table, np.int64)
        self.address = load(source.text, lambda: _compiler().compile_source(source.text))


def load_loop(name: str, folder: Path, arguments: int, definition: Callable[[], tuple[Any, Any]]) -> Any:
    """A loop that is written for Numba in this folder, as a function of so many pointers.

    `definition` imports it, which only a cold cache needs, and gives it with its signature. ctypes releases the
    interpreter's lock around the function, so threads run in parallel.
    """
    address = load(name + sources_in(folder), lambda: _compiler().machine_code(*definition()))
    return ctypes.CFUNCTYPE(None, *[ctypes.c_void_p] * arguments)(address)


def _compiler() -> Any:
    from epirepro.compiled import compiler  # slow to import, and cached code does not need it

    return compiler
