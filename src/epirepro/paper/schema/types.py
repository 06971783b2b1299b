"""The kinds of value that several sections share."""

from datetime import date
from pathlib import PurePosixPath
from typing import Annotated, Any, TypeVar

import numpy as np
from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, Field, WithJsonSchema, model_validator

from epirepro.errors import InputError, suggestion
from epirepro.expressions.names import canonical
from epirepro.expressions.numbers import Numbers
from epirepro.expressions.parser import parse, parse_comparison, parse_name
from epirepro.expressions.scope import Scope
from epirepro.expressions.syntax import Name, walk
from epirepro.files import safe_name
from epirepro.paper.printed import Printed
from epirepro.text.dates import parse_date

T = TypeVar("T")
_TEXT_OR_NUMBER = WithJsonSchema({"type": ["string", "number"]})


class UnknownKeyError(ValueError):
    def __init__(self, key: str, known: list[str]) -> None:
        super().__init__(f"unknown key '{key}'{suggestion(key, known)}")
        self.key = key


class Section(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, defer_build=True)

    @model_validator(mode="before")
    @classmethod
    def _known_keys(cls, data: Any) -> Any:
        if not isinstance(data, dict):
            return data
        known = [field.alias or name for name, field in cls.model_fields.items()]
        for key in data:
            if key not in known:
                raise UnknownKeyError(key, known)
        return {key: value for key, value in data.items() if value is not None}


def constant(text: str) -> float:
    """The value of an expression without names, such as `2*365`."""
    node = parse(text)
    if name := next(
        (part.text for part in walk(node) if isinstance(part, Name) and canonical(part.text) != canonical("pi")), None
    ):
        raise InputError(
            f"this must be a number, or a formula in numbers such as 2*365; it cannot use the name '{name}'"
        )
    with np.errstate(all="ignore"):
        value = float(Scope({}, {}, Numbers(), lambda _, compute: compute()).evaluate(node))
    if not np.isfinite(value):
        raise InputError(f"'{text}' is not a finite number")
    return value


def inner_path(text: str) -> str:
    """A path that stays inside the paper file's folder, so that a paper from elsewhere reads nothing else."""
    path = PurePosixPath(text.replace("\\", "/"))
    if path.is_absolute() or ".." in path.parts or ":" in text or not path.name or not text.isprintable():
        raise InputError(f"'{text}' must be a file in the paper file's folder or below it")
    return str(path)


def checked(check: Any, convert: bool = False) -> Any:
    """A validator that reports the InputError of `check` through pydantic, which adds the place."""

    def validate(value: Any) -> Any:
        if not isinstance(value, str):
            return value
        try:
            result = check(value)
        except InputError as error:
            raise ValueError(str(error)) from None
        return result if convert else value

    return BeforeValidator(validate)


def as_list(value: Any) -> Any:
    return value if isinstance(value, list) else [value]


def _ascending(pair: tuple[float, float]) -> tuple[float, float]:
    if not pair[0] < pair[1]:
        raise ValueError("write a range as [lowest, highest]")
    return pair


Expression = Annotated[str, checked(parse), _TEXT_OR_NUMBER]
Condition = Annotated[str, checked(parse_comparison)]
NameText = Annotated[str, checked(parse_name)]
PrintedText = Annotated[str, checked(Printed.parse), _TEXT_OR_NUMBER]
Text = Annotated[str, Field(max_length=5000), _TEXT_OR_NUMBER]
FileName = Annotated[str, checked(safe_name), _TEXT_OR_NUMBER]
InnerPath = Annotated[str, checked(inner_path, convert=True)]
Real = Annotated[float, checked(constant, convert=True), _TEXT_OR_NUMBER]
Positive = Annotated[float, Field(gt=0), checked(constant, convert=True), _TEXT_OR_NUMBER]
Day = Annotated[date, checked(parse_date, convert=True), WithJsonSchema({"type": "string"})]
Range = Annotated[tuple[Real, Real], AfterValidator(_ascending)]
#: A list, of which a single item may be written without brackets.
Many = Annotated[list[T], BeforeValidator(as_list)]
_SCALAR = {"type": ["string", "number"]}
#: A parameter or initial value: an expression, a list, a list of rows, or `{csv: FILE}`.
Value = Annotated[
    Any,
    WithJsonSchema(
        {
            "anyOf": [
                _SCALAR,
                {"type": "array", "items": {"anyOf": [_SCALAR, {"type": "array", "items": _SCALAR}]}},
                {"type": "object", "properties": {"csv": {"type": "string"}}, "required": ["csv"]},
            ]
        }
    ),
]


class Axis(Section):
    """A range of values for the first parameter; any others keep their ratio to it."""

    parameters: Annotated[Many[NameText], Field(min_length=1)]
    range: Range
    log: bool = False

    @model_validator(mode="after")
    def _positive_if_logarithmic(self) -> "Axis":
        if self.log and self.range[0] <= 0:
            raise ValueError("a logarithmic axis needs a range above 0")
        return self

    def grid(self, points: int) -> Any:
        return (np.geomspace if self.log else np.linspace)(*self.range, points)
