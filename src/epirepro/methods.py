"""Ordered tables of methods. Each entry declares the models that it is for, and one dispatcher checks that."""

import logging
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from enum import Flag, auto
from typing import Generic, ParamSpec, TypeVar

from epirepro.errors import SimulationError, UndefinedError
from epirepro.reasons import Reason

Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")
_LOG = logging.getLogger("epirepro")


class Feature(Flag):
    """What equations have beyond an autonomous ODE. No method takes a new feature until its entry says so."""

    NONE = 0
    NOISE = auto()
    JUMPS = auto()
    REGIMES = auto()
    DELAYS = auto()
    FORCING = auto()
    RANDOM = NOISE | JUMPS | REGIMES
    ANY = NOISE | JUMPS | REGIMES | DELAYS | FORCING


@dataclass(frozen=True)
class Decline:
    """A method's answer when it has no result."""

    reason: Reason
    #: A clause for the user, such as "the paths had not settled".
    cause: str

    @classmethod
    def of(cls, error: UndefinedError | SimulationError) -> "Decline":
        return cls(error.reason, str(error))

    def as_error(self) -> UndefinedError:
        return UndefinedError(self.cause, reason=self.reason)


NOT_APPLICABLE = Decline(Reason.NO_METHOD, "no method applies to these equations")


@dataclass(frozen=True)
class Method(Generic[Arguments, Result]):
    run: Callable[Arguments, Result | Decline]
    #: It is for equations with no other features than these, and with all that it `needs`.
    handles: Feature
    needs: Feature = Feature.NONE

    def applies_to(self, features: Feature) -> bool:
        return features in self.handles and self.needs in features


def dispatch(
    table: Sequence[Method[Arguments, Result]], features: Feature, *args: Arguments.args, **kwargs: Arguments.kwargs
) -> Result | Decline:
    """The result of the first method that has one, or else the causes for which they declined.

    No later method is tried once one has found that the outcome rests on the boundary rule.
    """
    declines: list[Decline] = []
    for method in table:
        if not method.applies_to(features):
            continue
        try:
            result = method.run(*args, **kwargs)
        except (UndefinedError, SimulationError) as error:
            result = Decline.of(error)
        _LOG.debug("%s: %s", method.run.__name__, result if isinstance(result, Decline) else "has a result")
        if not isinstance(result, Decline) or result.reason is Reason.BOUNDARY_RULE:
            return result
        if result is not NOT_APPLICABLE:
            declines.append(result)
    if not declines:
        return NOT_APPLICABLE
    return Decline(declines[-1].reason, "; and ".join(dict.fromkeys(decline.cause for decline in declines)))
