"""Whether a shift's demand fits its working time."""

from collections.abc import Mapping
from fractions import Fraction

from pydantic import Field

from sequencing.transport.run import ANY_TIME, ShiftRun
from service.common.schemas import Reply
from service.lines.working_time import WorkingShift
from service.plans.release.replanning import ReplanConstraints
from service.solving.flow.outlook import units_over
from service.solving.quantities import parse_duration
from solvers.errors import InputError
from solvers.model.times import TimeUnit, in_unit
from solvers.result import Result
from solvers.words import counted


class Fit(Reply):
    """Times are in the plan's unit."""

    fits: bool = Field(description="The last unit is launched within the working time.")
    working_time: float = Field(description="The shift less its breaks, times the line's availability.")
    time_needed: float = Field(
        description="Until the last launch is over: on a moving line with help, pace × units plus waits and lost time."
    )
    time_with_fill: float = Field(description="Until the last unit leaves the last station.")
    time_to_spare: float = Field(description="Working time less time needed; negative if the demand does not fit.")
    time_left: float | None = Field(
        default=None, description="Working time from the next launch on, in a shift that has started or starts late."
    )
    units_over: int
    overtime: float = Field(description="Time on the clock that would make it fit.")
    stations_needed: int | None = Field(
        default=None,
        description="Stations that meet the takt. Null if the demand fits, if no number was found to, or if the "
        "line waits for its work.",
    )
    operators_needed: int | None = Field(default=None, description="The operators at those stations.")

    @property
    def staff_needed(self) -> str:
        """In words; empty if no number is known."""
        if self.operators_needed and self.operators_needed != self.stations_needed:
            return counted(self.operators_needed, "operator")
        return counted(self.stations_needed, "station") if self.stations_needed else ""


def launch_pace(asked: float | str | None, cycle: Fraction, takt: Fraction, unit: TimeUnit) -> Fraction:
    """The pace that a request asks for, in microseconds: by default the cycle time."""
    if asked is not None:
        return takt if asked == "takt" else parse_duration(asked, unit)
    if not cycle:
        raise InputError("these models take no time at all, so give a pace to launch them at", "pace")
    return cycle


def fit_of(
    result: Result,
    hours: WorkingShift,
    asked_pace: float | str | None,
    constraints: ReplanConstraints,
    waits: Mapping[int, int] | None = None,
) -> tuple[Fraction, Fit]:
    """The pace at which a layout builds its demand in this shift, and how that fits.

    `waits` has the working time that the line waits before a position, which counts from 0 here.
    """
    assert result.layout is not None
    units = sum(result.demand.values())
    pace = launch_pace(asked_pace, result.layout.cycle_micros, hours.working_micros / units, result.time_unit)
    gone = constraints.time_before_next_launch(hours, pace) if constraints.under_way or constraints.restart else None
    left = max(0, units - constraints.started)
    own_waits = {position - constraints.started: wait for position, wait in (waits or {}).items()}
    return pace, fit(hours, left, pace, result.layout.places, result.time_unit, gone, own_waits)


def fit(
    hours: WorkingShift,
    units: int,
    pace: Fraction,
    places: int,
    unit: TimeUnit,
    gone: Fraction | None = None,
    waits: Mapping[int, int] | None = None,
) -> Fit:
    """`units` are those still to launch, and `gone` is the working time that has passed when the first of them is."""
    working, before = hours.working_micros, gone or 0
    waits = {at: wait for at, wait in (waits or {}).items() if 0 <= at < units}
    needed = before + pace * units + sum(waits.values())
    left = max(working - before, Fraction(0))
    over = 0 if needed <= working or not units else units - _launches_within(left, pace, waits)
    return _fit(hours, unit, needed, needed + pace * (places - 1), over, gone)


def fit_of_run(run: ShiftRun, hours: WorkingShift, unit: TimeUnit) -> Fit:
    """For a line on which the work sets the times."""
    started, _, restart = run.resumption
    gone = (
        Fraction(round(run.cleared[started - 1] if started else run.start)) if started or restart > ANY_TIME else None
    )
    needed, with_fill = (Fraction(round(time)) for time in (run.cleared[-1], run.ends.max()))
    return _fit(hours, unit, needed, with_fill, units_over(run, hours.working_micros), gone)


def _fit(
    hours: WorkingShift, unit: TimeUnit, needed: Fraction, with_fill: Fraction, over: int, gone: Fraction | None
) -> Fit:
    working, fits = hours.working_micros, not over
    return Fit(
        fits=fits,
        working_time=in_unit(working, unit),
        time_needed=in_unit(needed, unit),
        time_with_fill=in_unit(with_fill, unit),
        time_to_spare=in_unit(max(working - needed, Fraction(0)) if fits else working - needed, unit),
        time_left=None if gone is None else in_unit(max(working - gone, Fraction(0)), unit),
        units_over=over,
        overtime=0 if fits else in_unit((needed - working) / hours.availability, unit),
    )


def _launches_within(time: Fraction, pace: Fraction, waits: Mapping[int, int]) -> int:
    for at, wait in sorted(waits.items()):
        if time < (at + 1) * pace + wait:
            return min(at, time // pace)
        time -= wait
    return time // pace
