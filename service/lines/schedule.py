"""A line's shifts over some days, each with its working time and the takt of its stored demand."""

import datetime as dt

from sqlalchemy.orm import Session

from service.common.db.paging import Page, Paging
from service.lines.demand.actions import demand_between
from service.lines.line import Line
from service.lines.schemas import BreakOut, ShiftOut
from service.lines.working_time import WorkingShift
from solvers.errors import InputError
from solvers.model.times import in_unit

REST_OF_A_WEEK = dt.timedelta(days=6)


def schedule(session: Session, line: Line, first: dt.date | None = None, last: dt.date | None = None) -> list[ShiftOut]:
    """Unless said otherwise, from today and for a week."""
    first = first or line.calendar.today()
    last = last or first + REST_OF_A_WEEK
    shifts = line.calendar.shifts_between(first, last)
    units = {(each.date, each.shift): sum(each.units.values()) for each in demand_between(session, line, first, last)}
    return [_describe(line, shift, units.get((shift.date, shift.name), 0)) for shift in shifts]


def page_of(shifts: list[ShiftOut], paging: Paging) -> Page[ShiftOut]:
    """Shifts are worked out, not stored, so their cursor is a count."""
    cursor = paging.cursor or "0"
    if not cursor.isdecimal():
        raise InputError("the cursor is not the `next` of a page of this list", "cursor")
    start, end = int(cursor), int(cursor) + paging.limit
    return Page(items=shifts[start:end], next=str(end) if end < len(shifts) else None)


def _describe(line: Line, shift: WorkingShift, units: int) -> ShiftOut:
    return ShiftOut(
        date=shift.date,
        shift=shift.name,
        start=shift.start,
        end=shift.end,
        breaks=[BreakOut(start=start, end=end) for start, end in shift.breaks],
        working_time=in_unit(shift.working_micros, line.time_unit),
        units=units,
        takt=in_unit(shift.working_micros / units, line.time_unit) if units else None,
    )
