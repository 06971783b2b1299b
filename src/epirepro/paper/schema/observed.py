"""Observed series, and how a scenario is fitted to them."""

from datetime import date
from typing import Annotated, Any, Literal, NamedTuple

from pydantic import BeforeValidator, Field, ValidationInfo, WithJsonSchema, model_validator

from epirepro.paper.schema.types import (
    Day,
    Expression,
    InnerPath,
    Many,
    NameText,
    Range,
    Section,
    Text,
    as_list,
    checked,
)
from epirepro.text.dates import parse_date
from epirepro.text.periods import MAX_NUMBER, days_in, numbered, week_end

#: A cell's text. An empty one is written as "" or left blank.
Label = Annotated[Text, BeforeValidator(lambda text: "" if text is None else text)]


Period = Literal["hour", "day", "week", "month", "quarter", "year"]


class Series(Section):
    file: InnerPath
    url: Text | None = None
    sha256: Annotated[str, Field(pattern="^[0-9a-fA-F]{64}$")] | None = None
    label: Text = "Observed"
    credit: Text = ""
    value: Text | None = None
    subtract: Many[Text] = []
    cumulative: Many[Text] = []
    where: dict[str, Label] = Field({}, description="Keep the rows that have these labels, as in {region: North}.")
    sheet: Text | None = None
    period: Period | None = Field(None, description="What the times count, if not evident.")
    dated_by: Literal["start", "end"] | None = Field(None, description="Which day of its interval a total's date is.")
    weeks: Literal["iso", "mmwr"] | None = Field(None, description="The calendar of numbered weeks.")
    absent: Literal["missing", "zero"] | None = Field(None, description="What a day without a row means.")
    first_date: Day | None = Field(None, description="The date of the first of the numbered days or weeks.")
    date_column: Annotated[Many[Text], Field(max_length=3)] | None = None
    date_order: Literal["dmy", "mdy", "ymd"] | None = None
    decimal: Literal[".", ","] | None = None
    encoding: Text | None = None


class Observation(Section):
    """What a series measures, and with what errors."""

    series: Text
    value: Expression | None = Field(None, description="The expression's value on each date.")
    total_of: Expression | None = Field(None, description="A rate, summed over the interval that ends on each date.")
    errors: Literal["poisson", "negative_binomial", "lognormal"] | None = None
    as_reported: bool = Field(False, description="Fit every value as it stands, whatever pattern the reports show.")

    @model_validator(mode="after")
    def _one_expression(self) -> "Observation":
        if (self.value is None) == (self.total_of is None):
            raise ValueError("give one of 'value', for a level, and 'total_of', for a count over each interval")
        return self

    @property
    def expression(self) -> str:
        return self.value or self.total_of or ""


class Numbered(NamedTuple):
    """A time such as `14` or `week 3`, in a table that numbers its times."""

    number: int | float
    unit: str | None

    def __str__(self) -> str:
        return f"{self.unit or 'time'} {self.number}"


def _moment(text: str) -> date | Numbered:
    found = numbered(text)
    return Numbered(*found) if found and abs(found[0]) <= MAX_NUMBER else week_end(text) or parse_date(text)


def _observations(observe: Any, info: ValidationInfo) -> Any:
    """The short form names the series apart, with one expression for each."""
    items, names = as_list(observe), info.data.get("series") or []
    if not names and not all(isinstance(item, dict) for item in items):
        raise ValueError("missing key 'series'; add it, or write each item as in {series: cases, value: I}")
    if names and len(names) != len(items):
        raise ValueError(f"'series' names {len(names)} and 'observe' has {len(items)}; give one item for each series")
    written = [item if isinstance(item, dict) else {"value": item} for item in items]
    return [{"series": name} | item for name, item in zip(names, written, strict=True)] if names else written


Moment = Annotated[date | Numbered, checked(_moment, convert=True), WithJsonSchema({"type": ["string", "number"]})]
_Written = Expression | Observation | list[Expression | Observation]


class Calibration(Section):
    series: Many[Text] = Field([], description="For the short form, where `observe` gives expressions only.")
    first: Moment = Field(alias="from")
    last: Moment = Field(alias="to")
    observe: Annotated[
        list[Observation],
        Field(min_length=1, max_length=16),
        BeforeValidator(_observations, json_schema_input_type=_Written),
    ]
    free: Annotated[dict[NameText, Range], Field(min_length=1, max_length=30)]

    @model_validator(mode="after")
    def _ends_alike(self) -> "Calibration":
        if len({end.unit if isinstance(end, Numbered) else "date" for end in (self.first, self.last)}) > 1:
            raise ValueError("write 'from' and 'to' alike: both as dates, or both as numbers in one unit")
        if len(set(self.series_names)) < len(self.observe):
            raise ValueError("a series is observed twice, which would count its evidence twice")
        return self

    @property
    def series_names(self) -> list[str]:
        return [observation.series for observation in self.observe]

    def length(self, time_unit: str) -> float:
        """The window in the model's unit of time. Bare numbers are taken to be in it until the table is read."""
        if isinstance(self.first, Numbered) and isinstance(self.last, Numbered):
            days = (self.last.number - self.first.number) * days_per(self.first.unit or time_unit)
        else:
            assert isinstance(self.first, date) and isinstance(self.last, date)
            days = (self.last - self.first).days
        return days / days_per(time_unit)


def days_per(time_unit: str) -> float:
    """A unit that no calendar has counts as a day; the fit warns of it."""
    return days_in(time_unit) or 1.0
