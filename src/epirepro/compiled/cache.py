"""Keep compiled kernels in the user's cache folder, and load them without importing Numba.

A file's name covers the source, the compiler's version and the processor, so machines can share the folder. The file
starts with the SHA-256 of its code, so a damaged one is compiled again and never run.
"""

import hashlib
import os
import sys
import threading
import warnings
import zlib
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from functools import cache
from importlib.metadata import version
from pathlib import Path
from typing import Any

import llvmlite.binding as llvm
from platformdirs import user_cache_path

from epirepro.files import write_bytes

ENTRY = "epirepro_kernel"
_LOADED: dict[str, tuple[Any, int]] = {}  # an address is valid while its engine lives
_LOCK = threading.Lock()


def cache_folder() -> Path:
    return Path(os.environ.get("EPIREPRO_CACHE") or user_cache_path("epirepro")) / "kernels"


def processor() -> tuple[str, str]:
    """The processor's name and instruction sets. Numba's own settings for another target are honoured."""
    name = os.environ.get("NUMBA_CPU_NAME") or llvm.get_host_cpu_name()
    native = "" if name == "generic" else llvm.get_host_cpu_features().flatten()
    features = os.environ.get("NUMBA_CPU_FEATURES", native)
    if os.environ.get("NUMBA_ENABLE_AVX", "").strip() == "0" and llvm.get_process_triple().startswith("x86"):
        # Switching AVX off last also switches off all that builds on it, whatever the processor's name implies.
        features = ",".join([*(f for f in features.split(",") if f and not f.startswith("+avx")), "-avx"])
    return name, features


def target_machine() -> Any:
    llvm.initialize_native_target()
    llvm.initialize_native_asmprinter()
    name, features = processor()
    return llvm.Target.from_triple(llvm.get_process_triple()).create_target_machine(name, features, opt=3, jit=True)


def load(source: str, compile_it: Callable[[], bytes]) -> int:
    """The address of the machine code for `source`, which `compile_it` makes if the cache does not hold it."""
    name = hashlib.sha256((_toolchain() + source).encode()).hexdigest()[:40]
    with _LOCK:
        if name not in _LOADED:
            engine = llvm.create_mcjit_compiler(llvm.parse_assembly(""), target_machine())
            engine.add_object_file(llvm.ObjectFileRef.from_data(_code(cache_folder() / f"{name}.kernel", compile_it)))
            engine.finalize_object()
            _LOADED[name] = (engine, engine.get_function_address(ENTRY))
    return _LOADED[name][1]


def _code(path: Path, compile_it: Callable[[], bytes]) -> bytes:
    """The machine code stored at `path`. If it is missing or damaged, one process compiles and stores it."""
    if code := _stored(path):
        return code
    with _only_compiler_of(path):
        if code := _stored(path):
            return code
        with _jit_enabled():
            code = compile_it()
        try:
            write_bytes(path, _seal(path, code) + code)
        except OSError as error:
            remedy = "set EPIREPRO_CACHE to a folder"
            warnings.warn(f"cannot keep compiled kernels in {path.parent} ({error.strerror}); {remedy}", stacklevel=1)
    return code


def _stored(path: Path) -> bytes | None:
    """The machine code in a file, if the 32 bytes of checksum in front of it are right."""
    stored = path.read_bytes() if os.access(path, os.R_OK) else b""
    return stored[32:] if stored[:32] == _seal(path, stored[32:]) else None


def _seal(path: Path, code: bytes) -> bytes:
    return hashlib.sha256(path.name.encode() + code).digest()


@contextmanager
def _only_compiler_of(path: Path) -> Iterator[None]:
    """Wait for any other process that is compiling this kernel. Where nothing can be locked, each compiles its own."""
    with ExitStack() as stack:
        with suppress(OSError, ImportError):
            import fcntl  # Windows has none

            path.parent.mkdir(parents=True, exist_ok=True)
            file = stack.enter_context((path.parent / "lock").open("ab"))
            fcntl.lockf(file, fcntl.LOCK_EX, 1, zlib.crc32(path.name.encode()))  # a byte for each kernel
        yield


@contextmanager
def _jit_enabled() -> Iterator[None]:
    """NUMBA_DISABLE_JIT is meant for the user's own functions. A kernel has no interpreted form to fall back on."""
    if "NUMBA_DISABLE_JIT" not in os.environ and "numba" not in sys.modules and not Path(".numba_config.yaml").exists():
        yield  # nothing can have switched it off, and a model's kernels need not import Numba
        return
    from numba import config  # slow to import, so only where it may have been switched off

    before, config.DISABLE_JIT = config.DISABLE_JIT, 0
    try:
        yield
    finally:
        config.DISABLE_JIT = before


@cache
def _toolchain() -> str:
    compilers = version("numba"), version("llvmlite")
    return repr((compilers, llvm.get_process_triple(), processor(), sources_in(Path(__file__).parent)))


def sources_in(folder: Path) -> str:
    return "".join(path.read_text(encoding="utf-8") for path in sorted(folder.glob("*.py")))
