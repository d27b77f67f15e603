"""Sequencing settings as users write them."""

from typing import Annotated, Self

from pydantic import AfterValidator, BaseModel, ConfigDict, Field, model_validator

from sequencing.problem import SequenceMethod
from service.solving.quantities import parse_amount, parse_percentage, parse_ratio
from solvers.model.limits import MOST_MODELS, MOST_STATIONS, MOST_UNITS

EVERY_MODEL = "*"
MOST_SPACING_RULES = 100


def _check_ratio(text: str) -> str:
    return "{}/{}".format(*parse_ratio(text))


def _check_window(value: float | str) -> float | str:
    if not parse_amount(value).number:
        raise ValueError("a window must be longer than 0")
    return value


def _check_percentage(value: float | str) -> float | str:
    parse_percentage(value)
    return value


Ratio = Annotated[str, AfterValidator(_check_ratio)]
Window = Annotated[float | str, AfterValidator(_check_window)]
Percentage = Annotated[float | str, AfterValidator(_check_percentage)]


class BatchSize(BaseModel):
    """How many units of a model may follow one another."""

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

    sequence: SequenceMethod = Field(default="bottleneck", description="The sequencing method.")
    spacing: dict[str, Ratio] = Field(
        default={},
        max_length=MOST_SPACING_RULES,
        description="By option or model, `p/q`: at most p in any q consecutive units.",
        examples=[{"sunroof": "1/3"}],
    )
    batches: dict[str, BatchSize] = Field(
        default={}, max_length=MOST_MODELS + 1, description="Batch sizes by model; `*` stands for every other model."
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
