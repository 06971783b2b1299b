"""Teach Numba to read and write the fields of a `Frame`. Its own records cannot hold pointers."""

from typing import Any, get_args

from llvmlite import ir
from numba import types
from numba.core.typing.templates import AttributeTemplate
from numba.extending import infer_getattr, lower_getattr_generic, lower_setattr_generic, models, register_model

from epirepro.compiled.frame import CELL, Frame


class FrameType(types.Type):
    """The address of a frame."""

    def __init__(self, frame: type[Frame]) -> None:
        numbers = {int: types.int64, float: types.float64}
        self.fields = {
            name: numbers.get(kind) or types.CPointer(getattr(types, get_args(kind)[1]))
            for name, kind in frame.__annotations__.items()
        }
        super().__init__(f"{frame.__module__}.{frame.__name__}")


def signature_for(frame: type[Frame]) -> Any:
    """The signature of a loop whose one argument is such a frame."""
    return types.void(FrameType(frame))


register_model(FrameType)(models.OpaqueModel)


@infer_getattr
class _Fields(AttributeTemplate):
    key = FrameType

    def generic_resolve(self, frame: FrameType, name: str) -> Any:
        return frame.fields.get(name)


def _address(context: Any, builder: Any, frame: FrameType, start: Any, name: str) -> Any:
    cell = builder.gep(start, [ir.IntType(64)(CELL * list(frame.fields).index(name))])
    return builder.bitcast(cell, context.get_value_type(frame.fields[name]).as_pointer())


@lower_getattr_generic(FrameType)
def _read(context: Any, builder: Any, frame: FrameType, start: Any, name: str) -> Any:
    return builder.load(_address(context, builder, frame, start, name))


@lower_setattr_generic(FrameType)
def _write(context: Any, builder: Any, signature: Any, arguments: Any, name: str) -> None:
    (frame, given), (start, value) = signature.args, arguments
    builder.store(
        context.cast(builder, value, given, frame.fields[name]), _address(context, builder, frame, start, name)
    )
