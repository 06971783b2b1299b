"""Compile kernels and loops into self-contained machine code. Only a cold cache imports this."""

from collections.abc import Callable
from typing import Any

import llvmlite.binding as llvm
from llvmlite import ir

from epirepro.compiled import elementary
from epirepro.compiled.cache import ENTRY, target_machine
from epirepro.compiled.vectors import Array, emitted

#: A model's kernel takes the workspace, the parameters, the Brownian increments and its own table of rows.
_ARRAYS = (ir.DoubleType(), ir.DoubleType(), ir.DoubleType(), ir.IntType(64))
#: Numba would optimise a function again with each that calls it, however indirectly, which doubles the wait. These
#: options leave that to `machine_code`.
NUMBA_OPTIONS = {"error_model": "numpy", "_dbg_optnone": True}


def compile_source(source: str) -> bytes:
    """The machine code of the function `kernel` in generated source. It is all vector code, so it needs no Numba."""
    namespace: dict[str, Any] = {"__builtins__": {}, **elementary.NAMESPACE}
    exec(source, namespace)
    module, machine = ir.Module(), target_machine()
    module.triple, module.data_layout = machine.triple, str(machine.target_data)
    function = ir.Function(module, ir.FunctionType(ir.VoidType(), [kind.as_pointer() for kind in _ARRAYS]), ENTRY)
    function.attributes.add("nounwind")
    builder = ir.IRBuilder(function.append_basic_block())
    emitted(namespace["kernel"], builder, list(map(Array, function.args, _ARRAYS)))
    builder.ret_void()
    return _object(_optimised(llvm.parse_assembly(str(module)), 1))


def machine_code(function: Callable[..., None], signature: Any) -> bytes:
    """The machine code of a function that Numba compiles, made self-contained so that it loads without Numba."""
    import numba  # slow to import, and a model's kernels do not need it

    compiled = numba.cfunc(signature, **NUMBA_OPTIONS)(function)
    # The attributes that kept Numba from optimising give way to one that says nothing new.
    module = llvm.parse_assembly(compiled.inspect_llvm().replace("noinline optnone", "nounwind"))
    for part in (*module.functions, *module.global_variables):
        if part.name == compiled.native_name:
            part.name = ENTRY
        elif not part.is_declaration:
            part.linkage = "internal"
    # With nothing else visible, LLVM proves that no exception is raised and drops the calls into Numba's runtime.
    needed = [part.name for part in _optimised(module, 2).functions if part.is_declaration]
    if runtime := [name for name in needed if name.startswith(("numba", "NRT", "Py", "_Py"))]:
        raise RuntimeError(f"Numba {numba.__version__} left calls to its runtime in a kernel: {', '.join(runtime)}")
    return _object(module)


def _optimised(module: Any, level: int) -> Any:
    """The module after LLVM's optimisation at this level, in place."""
    options = llvm.create_pipeline_tuning_options(speed_level=level)
    options.loop_vectorization = options.loop_interleaving = False  # the loops are short, or are vector code already
    builder = llvm.create_pass_builder(target_machine(), options)
    builder.getModulePassManager().run(module, builder)
    return module


def _object(module: Any) -> bytes:
    """The module as an object file for this processor."""
    # LLVM's scheduler would undo the interleaving of the vector code. The switch is the whole process's.
    llvm.set_option("", "-enable-misched=false")
    try:
        return bytes(target_machine().emit_object(module))
    finally:
        llvm.set_option("", "-enable-misched=true")
