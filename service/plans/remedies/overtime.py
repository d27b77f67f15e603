"""Lengthening one shift in the calendar."""

import datetime as dt
import math
from contextlib import suppress

from service.common.schemas import parse
from service.lines.calendar import Calendar
from service.lines.line import Line
from service.lines.shifts import DAY, MINUTE, Shift
from service.plans.tables import PlanRow
from solvers.errors import InputError
from solvers.model.times import MICROS, to_micros

STEP = 5  # minutes, to which overtime is rounded up


def with_overtime(line: Line, plan: PlanRow) -> tuple[Calendar, dt.datetime] | None:
    """The calendar in which the plan's shift is long enough, and its new end. None if it would reach another shift."""
    calendar, needed = line.calendar, to_micros(plan.document["fit"]["overtime"], plan.document["time_unit"])
    usual = {shift.name: shift for shift in calendar.shifts}
    listed = calendar.listed_on(plan.date)
    shifts = [usual[each] if isinstance(each, str) else each for each in listed]
    own = next((shift for shift in shifts if shift.name == plan.shift), None)
    if own is None or plan.document["options"].get("shift_length"):
        return None
    added = (calendar.shift(plan.date, plan.shift).end - plan.working_shift.end) // MINUTE  # since the plan was made
    minutes = max(0, STEP * math.ceil(needed / MICROS["min"] / STEP) - added)
    if own.minutes + minutes > DAY:
        return None
    end = "{:02}:{:02}".format(*divmod((own.last_minute + minutes) % DAY, 60))
    longer = Shift(name=own.name, start=own.start, end=end, breaks=own.breaks)
    others = [each for each in calendar.exceptions if each.date != plan.date]
    note = next((each.note for each in calendar.exceptions if each.date == plan.date), "") or "Overtime"
    worked = [longer if shift is own else each for shift, each in zip(shifts, listed, strict=True)]
    exceptions = [*others, {"date": plan.date, "shifts": worked, "note": note}]
    with suppress(InputError):
        changed = parse(Calendar, calendar.model_dump() | {"exceptions": exceptions})
        return changed, changed.shift(plan.date, plan.shift).end
    return None
