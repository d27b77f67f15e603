"""Sequencing settings as users write them."""

import re
from decimal import Decimal, InvalidOperation
from fractions import Fraction
from typing import Annotated, Self

from pydantic import AfterValidator, BaseModel, ConfigDict, Field, model_validator

from sequencing.problem import SequenceMethod
from solvers.model.limits import MOST_MODELS, MOST_STATIONS, MOST_UNITS

EVERY_MODEL = "*"
MOST_SPACING_RULES = 100
LONGEST_SPAN = 1_000
LARGEST_NUMBER = 10**9


def ratio(text: str) -> tuple[int, int]:
    """The p and q of a rule `p/q`."""
    match = re.fullmatch(r"\s*(\d{1,9})\s*[/:]\s*(\d{1,9})\s*", text)
    if not match:
        raise ValueError(f"{text!r} is no ratio: write p/q for at most p in any q consecutive units, such as 1/3")
    most, span = int(match[1]), int(match[2])
    if not 1 <= most <= span:
        raise ValueError(f"the ratio {text} is impossible: p/q allows p in q consecutive units, so p is from 1 to q")
    if span > LONGEST_SPAN:
        raise ValueError(f"the ratio {text} spans more than the limit of {LONGEST_SPAN:,} units")
    return most, span


def amount(value: float | str) -> tuple[Fraction, bool]:
    """A number as it was written, and whether it is a percentage."""
    text = str(value).strip()
    try:
        number = Decimal(text.removesuffix("%"))
    except InvalidOperation:
        raise ValueError(f"{value!r} is neither a number nor a percentage") from None
    if not number.is_finite() or not 0 <= number <= LARGEST_NUMBER:
        raise ValueError(f"{value} is not from 0 to {LARGEST_NUMBER:,}")
    return Fraction(round(number, 9)), text.endswith("%")


def _check_ratio(text: str) -> str:
    return "{}/{}".format(*ratio(text))


def _check_window(value: float | str) -> float | str:
    if not amount(value)[0]:
        raise ValueError("a window must be longer than 0")
    return value


def _check_percentage(value: float | str) -> float | str:
    if amount(value)[0] > 100:
        raise ValueError(f"{value} is more than 100%")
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
