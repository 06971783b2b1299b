"""Figures: a caption and panels of a few general kinds."""

from typing import Annotated, Literal

from pydantic import Field

from epirepro import limits
from epirepro.paper.schema.roles import FORMULA, STATE
from epirepro.paper.schema.types import Axis, Condition, Expression, Many, NameText, Positive, Section, Text

DerivedLaw = Annotated[
    Literal["normal", "lognormal"] | None,
    Field(description="Overlay the law of the linearised model: from model.covariance, or model.log_covariance."),
]


class Panel(Section):
    scenario: Text | None = None
    title: Text = ""


class PathsPanel(Panel):
    kind: Literal["paths"]
    states: Annotated[Many[NameText], STATE] = Field([], description="Every state by default.")
    separate: bool = Field(False, description="One panel for each state.")
    log: bool | None = Field(None, description="By default, the axis and the window keep the infected in view.")
    band: bool = True
    ode: bool = True
    t_max: Positive | None = None


class DensityPanel(Panel):
    kind: Literal["density"]
    states: Annotated[Many[NameText], STATE] = Field([], description="One panel for each; every state by default.")
    log: bool = False
    law: DerivedLaw = None
    claims: Many[Text] = Field([], description="Ids of law claims, each drawn over the density of its state.")


class JointDensityPanel(Panel):
    kind: Literal["joint_density"]
    x: Annotated[NameText, STATE]
    y: Annotated[NameText, STATE]
    law: DerivedLaw = None


class ElasticityPanel(Panel):
    kind: Literal["elasticity"]
    quantity: Expression
    parameters: Many[NameText] = Field([], description="By default, all that move the quantity, the strongest first.")


class PhasePanel(Panel):
    kind: Literal["phase"]
    x: Annotated[NameText, STATE]
    y: Annotated[NameText, STATE]
    log: bool = False


class SweepPanel(Panel):
    kind: Literal["sweep"]
    quantity: Annotated[Expression, FORMULA]
    x: Axis
    y: Axis | None = Field(None, description="A second axis makes a contour plot.")
    log: bool = False
    threshold: Annotated[Expression | None, FORMULA] = None


class DiagramPanel(Panel):
    kind: Literal["diagram"]


class ObservedPanel(Panel):
    kind: Literal["data", "fit"]
    log: bool = False


AnyPanel = Annotated[
    PathsPanel
    | DensityPanel
    | JointDensityPanel
    | PhasePanel
    | SweepPanel
    | ElasticityPanel
    | DiagramPanel
    | ObservedPanel,
    Field(discriminator="kind"),
]


class Figure(Section):
    caption: Text = ""
    opens: bool = Field(False, description="Show it in the report's overview, in place of the threshold map.")
    columns: int | None = Field(None, ge=1, le=8)
    panels: Annotated[Many[AnyPanel], Field(min_length=1, max_length=limits.PANELS)]


class ThresholdMap(Section):
    scenario: Text | None = None
    transmission: Axis
    noise: Axis
    theorems: Many[Text] = Field([], description="Ids of theorem claims; all of them by default.")
    strains: Many[NameText] = Field([], description="An infected state of each strain, to show where they all persist.")
    conditions: dict[str, Many[Condition]] = Field(
        {}, description="A theorem's conditions as the paper states them, where its claim adds those of the proof."
    )
