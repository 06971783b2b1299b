"""The kinds of claim in some modules, as one type that `check` tells apart."""

from functools import reduce
from operator import or_
from types import ModuleType
from typing import Annotated, Any, get_args

from pydantic import Discriminator, GetPydanticSchema, Tag

from epirepro.paper.schema.claims.base import Claim


def kinds_in(*modules: ModuleType) -> dict[str, type[Claim]]:
    """Each kind of claim in these modules, by its `check`."""
    found: dict[str, type[Claim]] = {}
    for module in modules:
        for value in vars(module).values():
            if isinstance(value, type) and issubclass(value, Claim):
                found |= dict.fromkeys(get_args(value.model_fields["check"].annotation), value)
    return dict(sorted(found.items()))


def one_of(*modules: ModuleType) -> GetPydanticSchema:
    """A mark for `Annotated[Claim, ...]`, which then takes any kind of claim in these modules."""

    def schema(_: Any, handler: Any) -> Any:
        tagged = reduce(or_, (Annotated[kind, Tag(name)] for name, kind in kinds_in(*modules).items()))
        return handler.generate_schema(Annotated[tagged, Discriminator(_check)])

    return GetPydanticSchema(schema)


def _check(claim: Any) -> Any:
    return claim.get("check", "number") if isinstance(claim, dict) else getattr(claim, "check", None)
