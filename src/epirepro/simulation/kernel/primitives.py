"""Floating-point building blocks that vectorise, where a call to the C library would not.

They use explicit fused multiply-adds and no fast-math, so every processor gives the same bits.
"""

import math
from collections.abc import Callable, Sequence
from typing import Any

from llvmlite import ir
from numba import njit, types
from numba.extending import intrinsic

FLOATS, INTEGERS, WORDS = (types.CPointer(kind) for kind in (types.float64, types.int64, types.uint64))
#: A model's kernel takes the workspace, the parameters, the Brownian increments and its own table of rows.
KERNEL = types.void(FLOATS, FLOATS, FLOATS, INTEGERS)
inline = njit(error_model="numpy", forceinline=True, no_cpython_wrapper=True, no_cfunc_wrapper=True)
outline = njit(error_model="numpy", no_cpython_wrapper=True, no_cfunc_wrapper=True)

#: Adding this to a number below 2^51 leaves the nearest whole number in the low bits.
ROUNDER = 1.5 * 2.0**52
LN2_HIGH = float.fromhex("0x1.62e42fee00000p-1")  # few enough bits that its whole multiples are exact
LN2_LOW = float.fromhex("0x1.a39ef35793c76p-33")


@intrinsic
def fma(_: Any, a: Any, b: Any, c: Any) -> Any:
    return types.float64(types.float64, types.float64, types.float64), lambda _, builder, __, v: builder.fma(*v)


@intrinsic
def to_bits(_: Any, value: Any) -> Any:
    return types.uint64(types.float64), lambda _, builder, __, v: builder.bitcast(v[0], ir.IntType(64))


@intrinsic
def from_bits(_: Any, value: Any) -> Any:
    return types.float64(types.uint64), lambda _, builder, __, v: builder.bitcast(v[0], ir.DoubleType())


@intrinsic
def select(_: Any, condition: Any, yes: Any, no: Any) -> Any:
    return yes(types.boolean, yes, yes), lambda _, builder, __, v: builder.select(*v)


@intrinsic
def offset(_: Any, pointer: Any, count: Any) -> Any:
    return pointer(pointer, types.int64), lambda _, builder, __, v: builder.gep(v[0], [v[1]])


@intrinsic
def call_kernel(_: Any, address: Any, workspace: Any, parameters: Any, increments: Any, table: Any) -> Any:
    def generate(context: Any, builder: Any, _: Any, values: Any) -> Any:
        arguments = [*values[1:4], builder.inttoptr(values[4], ir.IntType(64).as_pointer())]
        kind = ir.FunctionType(ir.VoidType(), [argument.type for argument in arguments])
        builder.call(builder.inttoptr(values[0], kind.as_pointer()), arguments)
        return context.get_dummy_value()

    return types.void(types.int64, FLOATS, FLOATS, FLOATS, types.int64), generate


def polynomial(coefficients: Sequence[float]) -> Callable[[float], float]:
    """The polynomial with these coefficients, lowest first, as even and odd halves that the processor overlaps."""

    def generate(_: Any, builder: Any, __: Any, values: Any) -> Any:
        square, halves = builder.fmul(values[0], values[0]), []
        for part in (coefficients[1::2], coefficients[0::2]):
            total = ir.DoubleType()(part[-1])
            for coefficient in reversed(part[:-1]):
                total = builder.fma(total, square, ir.DoubleType()(coefficient))
            halves.append(total)
        return builder.fma(halves[0], values[0], halves[1])

    function: Callable[[float], float] = intrinsic(lambda _, x: (types.float64(types.float64), generate))
    return function


_exp_series = polynomial([1 / math.factorial(k) for k in range(1, 14)])


@inline
def exp(x: float) -> float:
    """e^x to within two units in the last place; below -708 it stays at e^-708."""
    bounded = select(x < -708.0, -708.0, x)
    shifted = fma(bounded, 1 / math.log(2), ROUNDER)
    whole = shifted - ROUNDER
    rest = fma(whole, -LN2_LOW, fma(whole, -LN2_HIGH, bounded))
    scale = from_bits((to_bits(shifted) + types.uint64(1023)) << types.uint64(52))
    result: float = select(x > 709.0, math.inf, fma(rest, _exp_series(rest), 1.0) * scale)
    return result


@inline
def _step(x: float) -> float:
    return float(select(x >= 0.0, 1.0, select(x < 0.0, 0.0, x)))


@inline
def _max(a: float, b: float) -> float:
    return float(select((a > b) | (a != a), a, b))


@inline
def _min(a: float, b: float) -> float:
    return float(select((a < b) | (a != a), a, b))


@inline
def _cbrt(x: float) -> float:
    return math.copysign(math.pow(abs(x), 1 / 3), x)


@intrinsic
def _floor(_: Any, x: Any) -> Any:
    def generate(_: Any, builder: Any, __: Any, values: Any) -> Any:
        return builder.call(builder.module.declare_intrinsic("llvm.floor", [ir.DoubleType()]), values)

    return types.float64(types.float64), generate


#: The names that generated source may use.
NAMESPACE = {
    **{name: getattr(math, name) for name in ("sqrt", "log", "sin", "cos", "tanh", "nan")},
    **{"exp": exp, "step": _step, "max": _max, "min": _min, "cbrt": _cbrt, "floor": _floor, "power": math.pow},
}
