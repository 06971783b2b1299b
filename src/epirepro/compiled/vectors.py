"""Explicit vector code, for a model's kernels and inside Numba functions.

A function given to `traced` or `emitted` runs once, and each operation on a `Value` emits an LLVM instruction. Left to
itself the compiler vectorises some loops and not others, and works on one register at a time, which leaves the
processor waiting on long chains such as a polynomial's. Nothing here reorders or fuses arithmetic, so every processor
gives the same bits.
"""

from collections.abc import Callable, Iterator, Sequence
from contextvars import ContextVar
from dataclasses import dataclass
from functools import partial, reduce
from itertools import cycle
from typing import Any

from llvmlite import ir

from epirepro.compiled.cache import processor
from epirepro.compiled.program import LANES

_REAL, _WORD, _TRUTH = ir.DoubleType(), ir.IntType(64), ir.IntType(1)
REGISTER = 8 if "+avx512f" in processor()[1] else 4  # lanes; LLVM splits this where registers are narrower still
_BUILDER: ContextVar[Any] = ContextVar("builder")


def _element(kind: Any) -> Any:
    return getattr(kind, "element", kind)


def _like(kind: Any, element: Any) -> Any:
    return ir.VectorType(element, kind.count) if isinstance(kind, ir.VectorType) else element


def _as(operand: Any, kind: Any) -> Any:
    """A Python number or an LLVM value as one of this kind, repeated in every lane if need be."""
    if not isinstance(operand, ir.Value):
        number = float(operand) if _element(kind) == _REAL else int(operand)
        return ir.Constant(kind, [number] * kind.count if isinstance(kind, ir.VectorType) else number)
    if isinstance(kind, ir.VectorType) and not isinstance(operand.type, ir.VectorType):
        single = _BUILDER.get().insert_element(ir.Constant(kind, ir.Undefined), operand, ir.IntType(32)(0))
        mask = ir.Constant(ir.VectorType(ir.IntType(32), kind.count), None)
        return _BUILDER.get().shuffle_vector(single, ir.Constant(kind, ir.Undefined), mask)
    return operand


def _each(emit: Callable[..., Any], *operands: Any) -> "Value":
    """Emit one operation for each register's worth of lanes, so that the registers' chains are interleaved.

    Numbers and single values are repeated in every lane.
    """
    values = [operand for operand in operands if isinstance(operand, Value)]
    count = max((len(value.parts) for value in values), default=1)
    is_vector = any(value.has_lanes for value in values)
    elements = [_element(value.parts[0].type) for value in values]
    number = next((element for element in elements if element != _TRUTH), _REAL)
    columns = []
    for operand in operands:
        parts = operand.parts if isinstance(operand, Value) else [operand]
        element = _element(parts[0].type) if isinstance(operand, Value) else number
        kind = ir.VectorType(element, REGISTER) if is_vector else element
        columns.append([_as(part, kind) for part in parts] * (count // len(parts)))
    return Value(*(emit(_BUILDER.get(), *row) for row in zip(*columns, strict=True)))


def _operator(real: str, word: str, swapped: bool = False) -> Callable[["Value", Any], "Value"]:
    """A Python operator for `Value`, from the names of LLVM's instruction for real numbers and for words."""

    def emit(builder: Any, a: Any, b: Any) -> Any:
        return getattr(builder, real if _element(a.type) == _REAL else word)(*((b, a) if swapped else (a, b)))

    return lambda self, other: _each(emit, self, other)


def _comparison(sign: str) -> Callable[["Value", Any], "Value"]:
    """A Python comparison for `Value`, ordered for real numbers and signed for words."""

    def emit(builder: Any, a: Any, b: Any) -> Any:
        return (builder.fcmp_ordered if _element(a.type) == _REAL else builder.icmp_signed)(sign, a, b)

    return lambda self, other: _each(emit, self, other)


class Value:
    """A number or truth value, or one for each of several lanes. A comparison with NaN is false."""

    def __init__(self, *parts: Any) -> None:
        self.parts = parts

    __add__ = __radd__ = _operator("fadd", "add")
    __mul__ = __rmul__ = _operator("fmul", "mul")
    __sub__, __rsub__ = _operator("fsub", "sub"), _operator("fsub", "sub", swapped=True)
    __truediv__, __rtruediv__ = _operator("fdiv", ""), _operator("fdiv", "", swapped=True)
    __and__, __or__, __xor__ = _operator("", "and_"), _operator("", "or_"), _operator("", "xor")
    __lshift__, __rshift__ = _operator("", "shl"), _operator("", "lshr")
    __lt__, __le__, __gt__, __ge__ = _comparison("<"), _comparison("<="), _comparison(">"), _comparison(">=")

    def __pow__(self, exponent: int) -> "Value":
        """A positive whole power, by repeated squaring."""
        if exponent == 1:
            return self
        half = self ** (exponent // 2)
        return half * half * self if exponent % 2 else half * half

    @property
    def has_lanes(self) -> bool:
        return isinstance(self.parts[0].type, ir.VectorType)

    def filled(self, number: float) -> "Value":
        """This number in as many lanes."""
        return Value(*(_as(number, part.type) for part in self.parts))

    def reinterpreted(self) -> "Value":
        """The bits of a real number as a whole number, or the reverse."""
        kind = self.parts[0].type
        other = _like(kind, _WORD if _element(kind) == _REAL else _REAL)
        return _each(lambda builder, part: builder.bitcast(part, other), self)

    def folded(self, combine: Callable[["Value", "Value"], "Value"]) -> "Value":
        """All lanes combined into one value, always one half with the other, so in the same order for any REGISTER."""
        parts, builder = self.parts, _BUILDER.get()
        for last in (False, True):
            while (half := len(parts) // 2) > 0:
                parts = combine(Value(*parts[:half]), Value(*parts[half:])).parts
            if not last:
                parts = tuple(builder.extract_element(parts[0], ir.IntType(32)(k)) for k in range(REGISTER))
        return Value(*parts)


def select(condition: Value, yes: Any, no: Any) -> Value:
    return _each(lambda builder, *parts: builder.select(*parts), condition, yes, no)


def all_of(condition: Value) -> Value:
    """Whether the condition holds in every lane."""
    builder, mask = _BUILDER.get(), ir.IntType(REGISTER)
    return Value(builder.icmp_signed("==", builder.bitcast(reduce(builder.and_, condition.parts), mask), mask(-1)))


def either(condition: Value, yes: Callable[[], Sequence[Value]], no: Callable[[], Sequence[Value]]) -> list[Value]:
    """The results of one of two functions, of which only the one that the single `condition` chooses is run."""
    builder, branches, ends = _BUILDER.get(), [], []
    with builder.if_else(condition.parts[0]) as blocks:
        for block, function in zip(blocks, (yes, no), strict=True):
            with block:
                branches.append(function())
                ends.append(builder.block)

    def joined(builder: Any, *parts: Any) -> Any:
        result = builder.phi(parts[0].type)
        for part, end in zip(parts, ends, strict=True):
            result.add_incoming(part, end)
        return result

    return [_each(joined, *pair) for pair in zip(*branches, strict=True)]


def llvm_function(name: str) -> Callable[..., Value]:
    """One of LLVM's functions of real numbers, such as `sqrt` or `fma`."""

    def emit(builder: Any, *parts: Any) -> Any:
        kind = parts[0].type
        suffix = f"v{kind.count}f64" if isinstance(kind, ir.VectorType) else "f64"
        full, signature = f"llvm.{name}.{suffix}", ir.FunctionType(kind, [kind] * len(parts))
        return builder.call(builder.module.globals.get(full) or ir.Function(builder.module, signature, full), parts)

    return partial(_each, emit)


@dataclass(frozen=True)
class Lanes:
    first: Any
    width: int


WHOLE_ROW = Lanes(0, LANES)


class Array:
    """`array[k]` is one cell, and `array[k, lanes]` is those lanes of the row that starts at cell k."""

    def __init__(self, pointer: Any, element: Any) -> None:
        self._pointer, self._element = pointer, element

    def __getitem__(self, index: Any) -> Value:
        addresses, kind = self._locate(index)
        return Value(*(_BUILDER.get().load(address, align=8, typ=kind) for address in addresses))

    def __setitem__(self, index: Any, value: Any) -> None:
        """Emit the stores. A number, or a value of one register, is repeated over all the lanes."""
        addresses, kind = self._locate(index)
        parts = value.parts if isinstance(value, Value) else [value]
        for part, address in zip(cycle(parts), addresses):
            _BUILDER.get().store(_as(part, kind), address, align=8)

    def _locate(self, index: Any) -> tuple[list[Any], Any]:
        """The addresses that an index stands for, one for each register's worth of lanes, and the type stored there."""
        cell, kind, width, builder = index, self._element, 1, _BUILDER.get()
        if isinstance(index, tuple):
            cell, kind, width = index[0] + index[1].first, ir.VectorType(kind, REGISTER), index[1].width
        first = builder.gep(self._pointer, [_word(cell)])
        cells = (builder.gep(first, [_WORD(lane)]) for lane in range(0, width, REGISTER))
        return [builder.bitcast(address, kind.as_pointer()) for address in cells], kind


class Variable:
    """A value that a loop updates."""

    def __init__(self, first: Value) -> None:
        with _BUILDER.get().goto_entry_block():  # only there does LLVM turn it into a register
            self._addresses = [_BUILDER.get().alloca(part.type) for part in first.parts]
        self.value = first

    @property
    def value(self) -> Value:
        return Value(*map(_BUILDER.get().load, self._addresses))

    @value.setter
    def value(self, new: Value) -> None:
        for part, address in zip(new.parts, self._addresses, strict=True):
            _BUILDER.get().store(part, address)


def _word(number: Any) -> Any:
    return number.parts[0] if isinstance(number, Value) else _WORD(number)


def counting(stop: Any, step: int = 1) -> Iterator[Value]:
    """A loop in the emitted code. Its body is traced once."""
    builder = _BUILDER.get()
    before, test, body, after = builder.block, *(builder.append_basic_block() for _ in range(3))
    builder.branch(test)
    builder.position_at_end(test)
    index = builder.phi(_WORD)
    index.add_incoming(_WORD(0), before)
    builder.cbranch(builder.icmp_signed("<", index, _word(stop)), body, after)
    builder.position_at_end(body)
    yield Value(index)
    index.add_incoming(builder.add(index, _WORD(step), flags=["nsw"]), builder.block)
    builder.branch(test)
    builder.position_at_end(after)


def lanes(registers: int, cells: Any = LANES) -> Iterator[Lanes]:
    """A loop over cells, this many registers at a time, or all at once if there are fewer."""
    width = min(registers * REGISTER, cells) if isinstance(cells, int) else registers * REGISTER
    for first in counting(cells, width):
        yield Lanes(first, width)


def emitted(function: Callable[..., Value | None], builder: Any, arguments: Sequence[Array | Value]) -> Value | None:
    """Emit the instructions of `function` where the builder stands."""
    token = _BUILDER.set(builder)
    try:
        return function(*arguments)
    finally:
        _BUILDER.reset(token)


def traced(function: Callable[..., Value | None], returns: Any = None) -> Any:
    """`function` for use in Numba code, which passes its pointers and numbers as one tuple."""
    from numba import types  # a model's kernels are compiled without Numba, which is slow to import
    from numba.core import cgutils
    from numba.extending import intrinsic

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        arguments = [
            Array(value, context.get_value_type(kind.dtype)) if isinstance(kind, types.CPointer) else Value(value)
            for kind, value in zip(signature.args[0], cgutils.unpack_tuple(builder, values[0]), strict=True)
        ]
        result = emitted(function, builder, arguments)
        return context.get_dummy_value() if result is None else result.parts[0]

    return intrinsic(lambda _, arguments: ((returns or types.void)(arguments), generate))
