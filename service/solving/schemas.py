"""The options of balancing, as users write them on the command line, in a request or in Python."""

import math
import re
from typing import Annotated, Literal, Self, get_args

from pydantic import BaseModel, ConfigDict, Field, field_validator

from service.common.schemas import Name, parse
from service.solving.quantities import parse_duration, parse_percentage
from service.solving.rules import RulesIn
from solvers.errors import InputError
from solvers.model.design import LineKind, Shape
from solvers.model.limits import (
    LONGEST_TIME_LIMIT,
    MOST_ALTERNATIVES,
    MOST_COPIES,
    MOST_CREW,
    MOST_OPERATORS,
    MOST_STATIONS,
)
from solvers.model.options import DEFAULT_METHOD, OBJECTIVES, Options

Basis = Literal["weighted", "peak", "mean"]
Number = Annotated[float, Field(allow_inf_nan=False)]
Copies = Annotated[int, Field(ge=1, le=MOST_COPIES)]
Crew = Annotated[int, Field(ge=1, le=MOST_CREW)]
SHAPE_MEANS = "`u`: units come back past the same operators. `two-sided`: a left and a right one share a unit."
CREW_MEANS = "The most operators who work on the same unit at a station."


class BalanceOptions(BaseModel):
    """What to solve and how. `stations` alone minimises the cycle time, `cycle_time` alone the stations."""

    model_config = ConfigDict(extra="forbid")

    stations: int | str | None = Field(None, description='A number, or a range such as "4-6" for the least idle time.')
    cycle_time: Number | str | None = Field(None, description='In the product\'s unit, or with its own: "1.5min".')
    operators: int | None = Field(None, ge=1, le=MOST_OPERATORS, description="Find the least cycle time for so many.")
    parallel: Copies | None = Field(None, description="The most copies of a station. Each takes every k-th unit.")
    copies: dict[Name, Copies] = Field(
        default_factory=dict,
        max_length=MOST_STATIONS,
        description="Of stations where they are fixed, by code or number.",
    )
    shape: Shape | None = Field(None, description=SHAPE_MEANS)
    crew: Crew | None = Field(None, description=CREW_MEANS)
    shift_length: Number | str | None = Field(None, description='Such as "7h30min"; a plain number is hours.')
    method: str = Field(DEFAULT_METHOD, max_length=40)
    parameters: dict[str, Number] = Field(default_factory=dict, description="Of a published method.")
    basis: Basis = "weighted"
    smooth: str | None = Field(None, max_length=200, description='An objective, "ssal=1,relatedness=0.5" or "none".')
    tolerance: Number | str = Field("0.5%", description="Cycle time that stage 2 may spend, in percent.")
    alternatives: int = Field(1, ge=1, le=MOST_ALTERNATIVES)
    rules: RulesIn | None = None
    max_moves: int | None = Field(None, ge=0, lt=2**31)
    time_limit: Number = Field(10, gt=0, le=LONGEST_TIME_LIMIT, description="Seconds.")
    threads: int | None = Field(None, ge=1, le=1024)
    seed: int = Field(0, ge=0, lt=2**32)

    @classmethod
    def given(cls, **values: object) -> Self:
        """From flags or keyword arguments, where None means that it was not given."""
        return parse(cls, {name: value for name, value in values.items() if value is not None})

    @property
    def counts_people(self) -> bool:
        """Whether the stations or the operators are given, so that the cycle time need not be."""
        return self.stations is not None or self.operators is not None

    @property
    def line_kind(self) -> LineKind:
        """Where there is no layout to start from."""
        return Options(shape=self.shape, crew=self.crew, parallel=self.parallel, copies={**self.copies}).line_kind  # type: ignore[dict-item]

    @field_validator("stations", mode="before")
    @classmethod
    def _readable_stations(cls, value: object) -> int | str | None:
        if value is None:
            return None
        span = parse_stations("-".join(map(str, value)) if isinstance(value, tuple) else str(value))
        return span if isinstance(span, int) else f"{span[0]}-{span[1]}"

    @field_validator("shape", mode="before")
    @classmethod
    def _known_shape(cls, value: object) -> object:
        return parse_shape(value)

    @field_validator("copies", mode="before")
    @classmethod
    def _stations_as_text(cls, value: object) -> object:
        return {str(station): count for station, count in value.items()} if isinstance(value, dict) else value

    @field_validator("cycle_time", "shift_length")
    @classmethod
    def _readable_duration(cls, value: float | str | None) -> float | str | None:
        if value is not None:
            parse_duration(value, "s")
        return value

    @field_validator("smooth")
    @classmethod
    def _readable_smooth(cls, value: str | None) -> str | None:
        if value is not None:
            parse_smooth(value)
        return value

    @field_validator("tolerance")
    @classmethod
    def _readable_tolerance(cls, value: float | str) -> float | str:
        parse_percentage(value, "tolerance")
        return value


def parse_stations(value: int | str) -> int | tuple[int, int]:
    """A number of stations, or a range of them."""
    match = re.fullmatch(r"\s*(\d{1,18})\s*(?:(?:-|–|\.\.)\s*(\d{1,18})\s*)?", str(value))
    if not match:
        raise InputError(f"{value} is no number of stations, such as 4, nor a range, such as 4-6", "stations")
    low, high = int(match[1]), int(match[2] or match[1])
    if high > MOST_STATIONS:
        raise InputError(f"{high:,} stations are past the limit of {MOST_STATIONS:,}", "stations")
    if not 1 <= low <= high:
        raise InputError("a line needs at least 1 station" if low < 1 else f"the range {value} is reversed", "stations")
    return low if low == high else (low, high)


def parse_shape(value: object) -> object:
    shape = value.strip().lower().replace("_", "-") if isinstance(value, str) else value
    if shape is not None and shape not in get_args(Shape):
        raise InputError(f"unknown shape {str(value)[:40]}; choose from {', '.join(get_args(Shape))}", "shape")
    return shape


def parse_smooth(text: str) -> dict[str, float]:
    """The weight of each stage 2 objective; none for `none`."""
    if text.strip().lower() == "none":
        return {}
    weights = {}
    for term in text.lower().split(","):
        name, has_weight, written = (piece.strip() for piece in term.partition("="))
        name, weight = name.replace("_", "-"), _number(written) if has_weight else 1.0
        if name not in OBJECTIVES:
            raise InputError(f"unknown objective {name}; choose from {', '.join(OBJECTIVES)} or none", "smooth")
        if weight is None or weight < 0:
            raise InputError(f"the weight of {name} must be a number, 0 or more, not {written}", "smooth")
        if name in weights:
            raise InputError(f"the objective {name} is given twice", "smooth")
        weights[name] = weight
    if not any(weights.values()):
        raise InputError("every weight is 0; write none to leave stage 2 out", "smooth")
    return {name: weight for name, weight in weights.items() if weight}


def _number(text: str) -> float | None:
    try:
        number = float(text)
    except ValueError:
        return None
    return number if math.isfinite(number) else None
