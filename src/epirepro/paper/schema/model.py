"""The model's section of a paper file."""

from typing import Annotated, Literal

from pydantic import Field, model_validator

from epirepro import limits
from epirepro.numerics.laws import DISCRETE, LAWS
from epirepro.paper.schema.types import Expression, Many, NameText, Positive, Real, Section


class Jumps(Section):
    """A Poisson process. The one named N stands in the equations as dN."""

    rate: Expression = Field(description="The mean number of jumps in a unit of time.")
    compensated: bool = Field(description="Whether dN stands for the jumps less their mean, as a tilde over N does.")
    mark: NameText | None = Field(None, description="The name of a random number that is drawn anew at each jump.")
    law: Literal["uniform", "normal", "lognormal", "exponential", "gamma", "beta", "discrete"] | None = None
    arguments: Many[Expression] = Field([], description="Of the law; of a discrete one, its values.")
    probabilities: Many[Expression] = Field([], description="Of a discrete law's values; equal by default.")

    @model_validator(mode="after")
    def _has_a_whole_mark(self) -> "Jumps":
        if len({self.mark is None, self.law is None, not self.arguments}) > 1:
            raise ValueError("a random mark needs all of 'mark', 'law' and 'arguments'")
        if self.probabilities and (self.law != DISCRETE or len(self.probabilities) != len(self.arguments)):
            raise ValueError("'probabilities' goes with 'law: discrete', and has one for each value under 'arguments'")
        if self.law == DISCRETE and len(self.arguments) > limits.MARK_VALUES:
            raise ValueError(f"a discrete law is limited to {limits.MARK_VALUES} values")
        if self.law in LAWS and len(self.arguments) != len(LAWS[self.law]):
            raise ValueError(f"the {self.law} law takes 'arguments: [{', '.join(LAWS[self.law])}]'")
        return self

    @property
    def law_arguments(self) -> list[str]:
        """The arguments as `numerics/laws.py` takes them: those of a discrete law end with its probabilities."""
        if self.law != DISCRETE:
            return self.arguments
        return [*self.arguments, *(self.probabilities or [f"1/{len(self.arguments)}"] * len(self.arguments))]


class Regimes(Section):
    """A Markov chain. Its name is an index, as in beta[r]."""

    generator: NameText = Field(description="A parameter: the matrix of rates, whose rows add up to 0.")
    start: int = Field(1, ge=1, description="The regime at time 0, counted from 1.")


class Model(Section):
    equations: Annotated[Many[str], Field(max_length=limits.STATES)] = Field([], description="Ito equations.")
    infected: Many[NameText] = Field([], description="Needed for R0 and thresholds, not for simulation.")
    signed: Many[NameText] = Field([], description="States that may be negative.")
    let: dict[NameText, Expression] = Field({}, description="Named sub-expressions.")
    indices: dict[NameText, Expression] = Field({}, description="Each index and its size, as in {k: n, j: n}.")
    intensities: Many[NameText] = Field([], description="Noise levels that stand in the drift too; 0 in the ODE.")
    new_infections: dict[NameText, Expression] = Field({}, description="The rate into each infected state, for R0.")
    disease_free: dict[NameText, Expression] = Field({}, description="The disease-free state, where not unique.")
    freeze_at: Real | None = Field(None, description="The time at which to take R0 and equilibria if `t` appears.")
    period: Positive | None = Field(None, description="The period of forcing, over which the exponent is averaged.")
    jumps: dict[NameText, Jumps] = Field({}, description="Poisson processes.")
    regimes: dict[NameText, Regimes] = Field({}, description="Markov chains that switch the parameters.")
    history: dict[NameText, Expression] = Field({}, description="A delayed state before time 0, as a function of t.")
