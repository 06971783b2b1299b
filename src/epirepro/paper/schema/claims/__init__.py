"""The keys of each kind of claim. A subclass of `Claim` with a `check` of its own is a kind, and needs no list."""

from typing import Annotated

from epirepro.paper.schema.claims import behaviour, formulas, numbers, observed, theorem
from epirepro.paper.schema.claims.base import Claim
from epirepro.paper.schema.claims.union import kinds_in, one_of

_MODULES = (numbers, formulas, behaviour, observed, theorem)
AnyClaim = Annotated[Claim, one_of(*_MODULES)]


def kinds() -> dict[str, type[Claim]]:
    """Each kind of claim, by its `check`."""
    return kinds_in(*_MODULES)
