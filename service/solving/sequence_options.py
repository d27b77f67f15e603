"""Sequencing settings as users write them."""

from collections import Counter
from collections.abc import Mapping
from typing import Annotated, Any, Self

from pydantic import AfterValidator, BaseModel, ConfigDict, Field, StrictBool, field_validator, model_validator

from sequencing.problem import SequenceMethod
from sequencing.units.problem import DEFAULT_CRITERIA, Criterion
from service.solving.flow.options import FlowOptions
from service.solving.quantities import parse_amount, parse_pause, parse_percentage, parse_ratio
from solvers.model.limits import MOST_MODELS, MOST_STATIONS, MOST_UNITS
from solvers.model.times import MICROS

EVERY_MODEL = "*"
MOST_SPACING_RULES = 100
MOST_CHANGEOVERS = 20
LONGEST_CHANGEOVER = 24  # hours


def _check_ratio(text: str) -> str:
    return "{}/{}".format(*parse_ratio(text))


def _check_window(value: float | str) -> float | str:
    if not parse_amount(value).number:
        raise ValueError("a window must be longer than 0")
    return value


def _check_percentage(value: float | str) -> float | str:
    parse_percentage(value)
    return value


def _check_changeover(value: Any) -> Any:
    if value is False:
        raise ValueError("a changeover is true to count it, a time, or a table of times")
    rows = value.values() if isinstance(value, dict) else [] if value is None or value is True else [{"": value}]
    if isinstance(value, dict) and len({*value, *(after for row in rows for after in row)}) > MOST_MODELS + 1:
        raise ValueError(f"a table of changeovers names more than the limit of {MOST_MODELS} values")
    for time in {time for row in rows for time in row.values()}:
        if parse_pause(time, "s") > LONGEST_CHANGEOVER * MICROS["h"]:
            raise ValueError(f"a changeover of {time} is past the limit of {LONGEST_CHANGEOVER} h")
    return value


Pause = Annotated[float, Field(strict=True, allow_inf_nan=False)] | str
ChangeoverTime = Annotated[StrictBool | Pause | dict[str, dict[str, Pause]] | None, AfterValidator(_check_changeover)]
Ratio = Annotated[str, AfterValidator(_check_ratio)]
Window = Annotated[float | str, AfterValidator(_check_window)]
Percentage = Annotated[float | str, AfterValidator(_check_percentage)]


class BatchSize(BaseModel):
    """How many units of a model, or with one value of an option, may follow one another."""

    model_config = ConfigDict(extra="forbid")

    least: int = Field(default=1, ge=1, le=MOST_UNITS)
    most: int | None = Field(default=None, ge=1, le=MOST_UNITS)

    @model_validator(mode="after")
    def _in_order(self) -> Self:
        if self.most is not None and self.most < self.least:
            raise ValueError(f"a batch cannot have at least {self.least} units and at most {self.most}")
        return self


class SequenceOptions(BaseModel):
    """How a shift is sequenced."""

    model_config = ConfigDict(extra="forbid")

    sequence: SequenceMethod = Field(
        default="bottleneck",
        description="The method. Left out, it is `finish` where the line indexes, runs free or stops.",
    )
    spacing: dict[str, Ratio] = Field(
        default={},
        max_length=MOST_SPACING_RULES,
        description="By option, `option:value` or model, `p/q`: at most p in any q consecutive units.",
        examples=[{"sunroof": "1/3"}],
    )
    soft_spacing: dict[str, Ratio] = Field(
        default={}, max_length=MOST_SPACING_RULES, description="Spacing rules that count only in `soft_excess`."
    )
    changeovers: dict[str, ChangeoverTime] = Field(
        default={},
        max_length=MOST_CHANGEOVERS,
        description="By option, or `model`: true to count its changes, the time of a change, or such times by the "
        "value before and the value after, where `*` stands for every other.",
        examples=[{"colour": "120s"}],
    )
    criteria: list[Criterion] = Field(
        default=list(DEFAULT_CRITERIA), description="What is minimised, in this order, before the method's own."
    )
    batches: dict[str, BatchSize] = Field(
        default={},
        max_length=MOST_MODELS + 1 + MOST_SPACING_RULES,
        description="Batch sizes by model, option or `option:value`; `*` stands for every other model.",
    )
    front: list[str] = Field(default=[], max_length=MOST_UNITS, description="The models of the first units, in order.")
    window: Window = Field(
        default="120%", description="How long an operator can stay with a unit: a time, or a percentage of the pace."
    )
    windows: dict[str, Window] = Field(
        default={}, max_length=MOST_STATIONS, description="Windows of single stations, by code or number."
    )
    bottleneck_tolerance: Percentage = Field(
        default="2%", description="Stations within this percentage of the highest load are bottlenecks."
    )

    def method_on(self, flow: FlowOptions) -> SequenceMethod:
        return self.sequence if "sequence" in self.model_fields_set else flow.usual_method

    def under(self, given: Mapping[str, Any]) -> dict[str, Any]:
        """These settings with others on top. Those by name are merged name by name."""
        own = self.model_dump()
        return own | {name: own[name] | value if isinstance(value, dict) else value for name, value in given.items()}

    @field_validator("criteria")
    @classmethod
    def _each_once(cls, criteria: list[Criterion]) -> list[Criterion]:
        if twice := [name for name, count in Counter(criteria).items() if count > 1]:
            raise ValueError(f"the criterion {twice[0]} is given twice")
        return criteria
