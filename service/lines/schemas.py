"""A line as it is sent and shown. Times are in the unit of its product."""

import datetime as dt
from typing import Annotated, Any, Self

from pydantic import Field, ValidatorFunctionWrapHandler, field_validator, model_validator

from service.common.schemas import Code, EditableSchema, Reply, Schema, parse
from service.lines.calendar import Calendar, repeated
from service.solving.rules import RulesIn
from service.solving.sequence_options import SequenceOptions
from solvers.errors import InputError
from solvers.model.limits import MOST_STATIONS
from solvers.model.times import TimeUnit


class LineStation(Schema):
    number: int | None = Field(default=None, description="Its position. The order of the list decides it.")
    code: Code


class _StationList(Schema):
    stations: list[LineStation] = Field(max_length=MOST_STATIONS)


class LineChange(EditableSchema):
    """Only what is given changes. Null clears a setting."""

    read_only = frozenset({"code", "revision", "time_unit", "archived"})

    product: Code | None = None
    stations: Annotated[int, Field(ge=1, le=MOST_STATIONS)] | list[Code | LineStation] | None = Field(
        default=None, description="How many, or their codes in line order.", examples=[4]
    )
    cycle_time: float | None = Field(default=None, gt=0, strict=True)
    calendar: Calendar | None = None
    rules: RulesIn | None = None
    sequencing: SequenceOptions | None = None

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
        if not self.stations and self.cycle_time is None:
            raise InputError("a line needs stations, a cycle time, or both", "stations")
        return self


class LineOut(Reply):
    code: str
    product: str
    revision: int = Field(description="The product's latest, which new plans use.")
    time_unit: TimeUnit
    stations: list[LineStation]
    cycle_time: float | None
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
