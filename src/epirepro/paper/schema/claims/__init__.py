"""The keys of each kind of claim. A subclass of `Claim` with a `check` of its own is a kind, and needs no list."""

from functools import reduce
from operator import or_
from typing import Annotated, Any, get_args

from pydantic import Discriminator, GetPydanticSchema, Tag

from epirepro.paper.schema.claims import behaviour, formulas, numbers, observed
from epirepro.paper.schema.claims.base import Claim


def kinds() -> dict[str, type[Claim]]:
    """Each kind of claim, by its `check`."""
    found: dict[str, type[Claim]] = {}
    for module in (numbers, formulas, behaviour, observed):
        for value in vars(module).values():
            if isinstance(value, type) and issubclass(value, Claim):
                found |= dict.fromkeys(get_args(value.model_fields["check"].annotation), value)
    return dict(sorted(found.items()))


def _check(claim: Any) -> Any:
    return claim.get("check", "number") if isinstance(claim, dict) else getattr(claim, "check", None)


def _union(_: Any, handler: Any) -> Any:
    tagged = reduce(or_, (Annotated[kind, Tag(name)] for name, kind in kinds().items()))
    return handler.generate_schema(Annotated[tagged, Discriminator(_check)])


AnyClaim = Annotated[Claim, GetPydanticSchema(_union)]
