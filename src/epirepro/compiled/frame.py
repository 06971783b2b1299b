"""Named numbers and arrays that Python and a compiled loop share, as one C structure."""

import ctypes
from typing import Annotated, Any, ClassVar

import numpy as np

#: Arrays, which the loop sees as bare pointers to their first cells.
Floats = Annotated[np.ndarray, "float64"]
Integers = Annotated[np.ndarray, "int64"]
Complexes = Annotated[np.ndarray, "complex128"]
#: The bytes of each field, and of a float64 or an int64 in an array.
CELL = 8


def address_of(array: np.ndarray) -> int:
    """Where a contiguous array starts; 0 if it is empty. NumPy's own way takes several times as long."""
    return ctypes.addressof(ctypes.c_char.from_buffer(array.data)) if array.size else 0


class Frame:
    """A subclass lists its fields by annotations: int, float, Floats, Integers or Complexes.

    All start as zero. They are read as attributes, and set through `update` and `reserve` only.
    """

    _structure: ClassVar[Any]

    def __init_subclass__(cls) -> None:
        kinds = {int: ctypes.c_int64, float: ctypes.c_double}
        fields = [(name, kinds.get(kind, ctypes.c_void_p)) for name, kind in cls.__annotations__.items()]
        cls._structure = type(cls.__name__, (ctypes.Structure,), {"_fields_": fields})

    def __init__(self, **values: Any) -> None:
        self._cells = self._structure()
        self.update(**values)

    def update(self, **values: Any) -> None:
        """Set these fields. An array is shared and not copied, so it must be contiguous and of its field's type."""
        cells, arrays = self._cells, vars(self)
        for name, value in values.items():
            if isinstance(value, np.ndarray):
                arrays[name] = value  # which also keeps its memory alive
                setattr(cells, name, address_of(value))
            else:
                setattr(cells, name, value)

    def reserve(self, **sizes: int) -> None:
        """Give these fields zeroed room of so many cells, for the loop's own use. A complex number takes two."""
        self._scratch = np.zeros(sum(sizes.values()))
        cells, address = self._cells, address_of(self._scratch)
        for name, size in sizes.items():
            setattr(cells, name, address)
            address += CELL * size

    def __getattr__(self, name: str) -> Any:
        return getattr(self._cells, name)

    @property
    def address(self) -> int:
        return ctypes.addressof(self._cells)
