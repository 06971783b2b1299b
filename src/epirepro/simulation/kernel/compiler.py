"""Compile a function with Numba into self-contained machine code. Only a cold cache imports this."""

from collections.abc import Callable
from typing import Any

import llvmlite.binding as llvm
import numba

from epirepro.simulation.kernel import elementary, pointers, stepping
from epirepro.simulation.kernel.cache import ENTRY, target_machine
from epirepro.simulation.kernel.vectors import traced


def compile_source(source: str) -> bytes:
    """The machine code of the function `kernel` in generated source."""
    namespace: dict[str, Any] = {"__builtins__": {}, **elementary.NAMESPACE}
    exec(source, namespace)
    body = traced(namespace["kernel"])
    return machine_code(lambda w, p, dw, table: body((w, p, dw, table)), pointers.KERNEL)


def compile_stepping() -> bytes:
    return machine_code(stepping.advance, stepping.SIGNATURE)


def machine_code(function: Callable[..., None], signature: Any) -> bytes:
    compiled = numba.cfunc(signature, error_model="numpy")(function)
    module = llvm.parse_assembly(compiled.inspect_llvm())
    for part in (*module.functions, *module.global_variables):
        if part.name == compiled.native_name:
            part.name = ENTRY
        elif not part.is_declaration:
            part.linkage = "internal"
    # With nothing else visible, LLVM proves that no exception is raised and drops the calls into Numba's runtime.
    machine = target_machine()
    builder = llvm.create_pass_builder(machine, llvm.create_pipeline_tuning_options(speed_level=1))
    builder.getModulePassManager().run(module, builder)
    needed = [part.name for part in module.functions if part.is_declaration]
    if runtime := [name for name in needed if name.startswith(("numba", "NRT", "Py", "_Py"))]:
        raise RuntimeError(f"Numba {numba.__version__} left calls to its runtime in a kernel: {', '.join(runtime)}")
    # LLVM's scheduler would undo the interleaving of the vector code. The switch is the whole process's.
    llvm.set_option("", "-enable-misched=false")
    try:
        return bytes(machine.emit_object(module))
    finally:
        llvm.set_option("", "-enable-misched=true")
