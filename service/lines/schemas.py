"""A line as it is sent and shown. Times are in the unit of its product."""

import datetime as dt
from typing import Annotated, Any, Self

from pydantic import Field, ValidatorFunctionWrapHandler, field_validator, model_validator

from service.common.schemas import LONGEST_NAME, Code, EditableSchema, Name, Reply, Schema, parse
from service.lines.calendar import Calendar, repeated
from service.solving.flow.options import FlowOptions, OnOverload, Transport
from service.solving.rules import RulesIn
from service.solving.schemas import CREW_MEANS, SHAPE_MEANS, Copies, Crew, parse_shape
from service.solving.sequence_options import SequenceOptions
from solvers.errors import InputError
from solvers.model.design import Shape
from solvers.model.limits import MOST_OPERATORS, MOST_STATIONS
from solvers.model.times import TimeUnit


class LineStation(Schema):
    number: int | None = Field(default=None, description="Its position. The order of the list decides it.")
    code: Code


class _StationList(Schema):
    stations: list[LineStation] = Field(max_length=MOST_STATIONS)


class LineChange(EditableSchema, FlowOptions):
    """Only what is given changes. Null clears a setting."""

    read_only = frozenset({"code", "revision", "time_unit", "archived"})

    name: str | None = Field(default=None, max_length=LONGEST_NAME, description="What the pages call the line.")
    product: Code | None = None
    stations: Annotated[int, Field(ge=1, le=MOST_STATIONS)] | list[Code | LineStation] | None = Field(
        default=None, description="How many, or their codes in line order.", examples=[4]
    )
    cycle_time: float | None = Field(default=None, gt=0, strict=True)
    operators: int | None = Field(default=None, ge=1, le=MOST_OPERATORS, strict=True, description="How many people.")
    parallel: Copies | None = Field(default=None, description="The most copies of a station.")
    copies: dict[Name, Copies] | None = Field(
        default=None, max_length=MOST_STATIONS, description="Of stations where they are fixed, by code or number."
    )
    shape: Shape | None = Field(default=None, description=SHAPE_MEANS)
    crew: Crew | None = Field(default=None, description=CREW_MEANS)
    calendar: Calendar | None = None
    rules: RulesIn | None = None
    sequencing: SequenceOptions | None = None

    @model_validator(mode="before")
    @classmethod
    def _copies_among_stations(cls, data: Any) -> Any:
        """A station in the list may bring its own `copies`."""
        stations = data.get("stations") if isinstance(data, dict) else None
        if not isinstance(stations, list) or not isinstance(given := data.get("copies") or {}, dict):
            return data
        listed = [dict(each) if isinstance(each, dict) else each for each in stations]
        own = {
            str(each.get("code")): each.pop("copies") for each in listed if isinstance(each, dict) and "copies" in each
        }
        fixed = {code: count for code, count in own.items() if count is not None}
        return {**data, "stations": listed, "copies": given | fixed} if own else data

    @field_validator("shape", mode="before")
    @classmethod
    def _known_shape(cls, value: object) -> object:
        return parse_shape(value)

    @field_validator("stations", mode="wrap")
    @classmethod
    def _count_or_codes(cls, value: Any, _: ValidatorFunctionWrapHandler) -> int | list[str] | None:
        """One message for the form that was meant, where the union would give one for each form."""
        if isinstance(value, list | tuple):
            listed = [station if isinstance(station, dict | LineStation) else {"code": station} for station in value]
            codes = [station.code for station in parse(_StationList, {"stations": listed}).stations]
            if twice := repeated(codes):
                raise InputError(f"two stations have the code '{twice[0]}'")
            return codes
        if value is None or (type(value) is int and 1 <= value <= MOST_STATIONS):
            return value
        raise InputError(f"give a count from 1 to {MOST_STATIONS:,}, or a list of station codes")


class LineIn(LineChange):
    """The whole line: a setting that is left out goes back to its default."""

    product: Code

    @model_validator(mode="after")
    def _has_a_goal(self) -> Self:
        if not (self.stations or self.operators or self.cycle_time or self.parallel or self.shape or self.crew):
            raise InputError(
                "a line needs stations, a cycle time, or both; or else operators, parallel, shape or crew", "stations"
            )
        return self


class LineOut(Reply):
    code: str
    name: str = Field(description="Empty if the line goes by its code.")
    product: str
    revision: int = Field(description="The product's latest, which new plans use.")
    time_unit: TimeUnit
    stations: list[LineStation]
    cycle_time: float | None
    operators: int | None
    parallel: int | None
    copies: dict[str, int]
    shape: Shape | None
    crew: int | None
    transport: Transport | None
    on_overload: OnOverload | None
    buffers: int | dict[str, int] | None
    variation: str | None
    runs: int | None
    calendar: Calendar
    rules: RulesIn
    sequencing: SequenceOptions
    archived: bool


class BreakOut(Reply):
    start: dt.datetime
    end: dt.datetime


class ShiftOut(Reply):
    """One shift on one date."""

    date: dt.date
    shift: str
    start: dt.datetime
    end: dt.datetime
    breaks: list[BreakOut]
    working_time: float = Field(description="Less the breaks, times the availability.")
    units: int = Field(description="The stored demand.")
    takt: float | None = Field(description="The working time for each unit; null without demand.")
