"""Numba code on bare pointers, which needs nothing from Numba's runtime once it is compiled."""

from typing import Any

from llvmlite import ir
from numba import njit, types
from numba.extending import intrinsic

from epirepro.compiled import field
from epirepro.compiled.compiler import NUMBA_OPTIONS

FLOATS, INTEGERS, WORDS = (types.CPointer(kind) for kind in (types.float64, types.int64, types.uint64))
helper = njit(no_cpython_wrapper=True, no_cfunc_wrapper=True, **NUMBA_OPTIONS)


@intrinsic
def offset(_: Any, pointer: Any, count: Any) -> Any:
    return pointer(pointer, types.int64), lambda _, builder, __, values: builder.gep(values[0], [values[1]])


@intrinsic
def call_kernel(_: Any, address: Any, workspace: Any, parameters: Any, increments: Any, table: Any) -> Any:
    """Call the compiled kernel at this address from a Numba loop."""

    def generate(context: Any, builder: Any, _: Any, values: Any) -> Any:
        arguments = [*values[1:4], builder.inttoptr(values[4], ir.IntType(64).as_pointer())]
        kind = ir.FunctionType(ir.VoidType(), [argument.type for argument in arguments])
        builder.call(builder.inttoptr(values[0], kind.as_pointer()), arguments)
        return context.get_dummy_value()

    return types.void(types.int64, FLOATS, FLOATS, FLOATS, types.int64), generate


@intrinsic
def floats_at(_: Any, address: Any) -> Any:
    return FLOATS(types.int64), lambda _, builder, __, values: builder.inttoptr(values[0], ir.DoubleType().as_pointer())


@helper
def evaluate(handle: Any) -> Any:
    """Run the kernel of the `Evaluator` that has this handle, and return its results."""
    workspace = floats_at(handle[field.WORKSPACE])
    call_kernel(handle[field.KERNEL], workspace, floats_at(handle[field.PARAMETERS]), workspace, handle[field.TABLE])
    return floats_at(handle[field.RESULTS])
