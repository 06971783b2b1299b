"""Claims about what the paths do."""

from typing import Annotated, ClassVar, Literal, Self

from pydantic import Field, model_validator

from epirepro.paper.schema.claims.base import Claim, Horizon
from epirepro.paper.schema.roles import FORMULA, OBSERVABLE, REGION, SUBJECTS
from epirepro.paper.schema.types import (
    Condition,
    Expression,
    Many,
    NameText,
    Positive,
    Range,
)


class ExtinctionClaim(Claim):
    """The disease, or each of some strains, dies out from every start."""

    check: Literal["extinction"]
    of: Annotated[Many[Expression], SUBJECTS] = Field([], description="What dies out; all the infected by default.")
    rate_at_most: Annotated[Expression | None, FORMULA] = None
    t_end: Horizon = None
    needs_infected: ClassVar[bool] = True


class PersistenceClaim(Claim):
    """The disease, or each of some strains, persists from every start."""

    check: Literal["persistence"]
    of: Annotated[Many[Expression], SUBJECTS] = Field(
        [], description="What persists; the sum of the infected states by default."
    )
    t_end: Horizon = None


class NoiseExtinctionClaim(Claim):
    """The disease dies out with the noise, and would not without it."""

    check: Literal["noise_extinction"]
    t_end: Horizon = None
    needs_infected: ClassVar[bool] = True


class StationaryClaim(Claim):
    """There is an ergodic stationary law, which attracts every start."""

    check: Literal["stationary"]
    of: Annotated[Many[Expression], SUBJECTS] = Field([], description="Every state by default.")
    far_start: Annotated[dict[NameText, Expression], FORMULA] = Field({}, description="A further initial state to try.")
    t_end: Horizon = None


class PeriodicClaim(Claim):
    """There is a law with the period of the forcing, which attracts every start."""

    check: Literal["periodic"]
    of: Annotated[Many[Expression], SUBJECTS] = Field([], description="Every state by default.")


class LawClaim(Claim):
    """The stationary law of an expression is a named one."""

    check: Literal["law"]
    of: Annotated[Expression, OBSERVABLE]
    law: Literal["inverse_gamma", "gamma", "normal", "lognormal", "beta"]
    arguments: Annotated[tuple[Expression, Expression], FORMULA] = Field(
        description="Shape and scale; mean and standard deviation (of the logarithm for lognormal); or a and b."
    )
    tolerance: Positive | None = Field(
        None, description="For an approximate law: the gap between distribution functions."
    )
    t_end: Horizon = None


class InvariantClaim(Claim):
    """Paths never leave a region."""

    check: Literal["invariant"]
    region: Annotated[Many[Condition], Field(min_length=1), REGION]
    system: Literal["sde", "ode"] = "sde"
    starts: Literal["any", "own"] | None = Field(
        None, description="Any start in the region, or only the scenario's own."
    )
    t_end: Horizon = None


class GlobalSolutionClaim(Claim):
    """From any positive start, no path explodes or leaves the positive states in finite time."""

    check: Literal["global_solution"]


class ConvergenceClaim(Claim):
    """The ODE tends to an equilibrium from every positive start."""

    check: Literal["converges"]
    to: Literal["disease_free", "endemic", "boundary"]
    needs_infected: ClassVar[bool] = True


class ValueClaim(Claim):
    """The keys of a claim that a quantity has a value, or lies in a range."""

    of: Annotated[Expression, OBSERVABLE]
    equals: Annotated[Expression | None, FORMULA] = None
    between: Annotated[tuple[Expression, Expression] | None, FORMULA] = None
    at_most: Annotated[Expression | None, FORMULA] = None
    at_least: Annotated[Expression | None, FORMULA] = None
    tolerance: Positive | None = Field(None, description="For a value stated as approximate: a share of it.")

    @model_validator(mode="after")
    def _has_one_target(self) -> Self:
        if sum(key is not None for key in (self.equals, self.between, self.at_most, self.at_least)) != 1:
            raise ValueError("give either equals or between, or at_most or at_least")
        return self


class TimeMeanClaim(ValueClaim):
    """The time mean of an expression, in the long run or over a stated window."""

    check: Literal["time_mean"]
    during: Range | None = Field(None, description="The first and last time, for a mean that is not the long run's.")
    t_end: Horizon = None

    @model_validator(mode="after")
    def _starts_in_time(self) -> Self:
        if self.during and self.during[0] < 0:
            raise ValueError("'during' cannot start before time 0")
        return self


class MeanAtClaim(ValueClaim):
    """The mean of an expression at a given time, from the scenario's start."""

    check: Literal["mean_at"]
    at: Positive


class GrowthRateClaim(ValueClaim):
    """The long-run rate ln X(t)/t of a state or an expression."""

    check: Literal["growth_rate"]
