"""Whether a shift's demand fits its working time."""

from fractions import Fraction

from pydantic import Field

from service.common.schemas import Reply
from service.lines.working_time import WorkingShift
from service.solving.quantities import parse_duration
from solvers.errors import InputError
from solvers.model.times import TimeUnit, in_unit
from solvers.result import Result


class Fit(Reply):
    """Times are in the plan's unit."""

    fits: bool = Field(description="The pace is no longer than the takt.")
    working_time: float = Field(description="The shift less its breaks, times the line's availability.")
    time_needed: float = Field(description="Pace × units.")
    time_with_fill: float = Field(description="Until the last unit leaves the last station.")
    time_to_spare: float = Field(description="Working time less time needed; negative if the demand does not fit.")
    units_over: int
    overtime: float = Field(description="Time on the clock that would make it fit.")
    stations_needed: int | None = Field(
        default=None, description="Stations that meet the takt. Null if the demand fits, or no number was found to."
    )


def launch_pace(asked: float | str | None, cycle: Fraction, takt: Fraction, unit: TimeUnit) -> Fraction:
    """The pace that a request asks for, in microseconds: by default the cycle time."""
    if asked is not None:
        return takt if asked == "takt" else parse_duration(asked, unit)
    if not cycle:
        raise InputError("these models take no time at all, so give a pace to launch them at", "pace")
    return cycle


def fit_of(result: Result, hours: WorkingShift, asked_pace: float | str | None = None) -> tuple[Fraction, Fit]:
    """The pace at which a layout builds its demand in this shift, and how that fits."""
    assert result.layout is not None
    units = sum(result.demand.values())
    pace = launch_pace(asked_pace, result.layout.cycle_micros, hours.working_micros / units, result.time_unit)
    return pace, fit(hours, units, pace, len(result.stations), result.time_unit)


def fit(hours: WorkingShift, units: int, pace: Fraction, stations: int, unit: TimeUnit) -> Fit:
    working, needed = hours.working_micros, pace * units
    fits = needed <= working
    return Fit(
        fits=fits,
        working_time=in_unit(working, unit),
        time_needed=in_unit(needed, unit),
        time_with_fill=in_unit(pace * (units + stations - 1), unit),
        time_to_spare=in_unit(working - needed, unit),
        units_over=0 if fits else units - working // pace,
        overtime=0 if fits else in_unit((needed - working) / hours.availability, unit),
    )
