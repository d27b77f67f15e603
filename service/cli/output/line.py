"""A line's settings, shifts and demand, for people. Times of day are the line's own."""

import json
from collections.abc import Sequence

from service.cli.output.text import print_table, say, warn
from service.lines.calendar import Calendar
from service.lines.demand.schemas import ShiftDemand
from service.lines.line import Line
from service.lines.schemas import ShiftOut
from service.lines.shifts import Shift
from solvers.model.times import MICROS
from solvers.words import plain


def print_line(line: Line) -> None:
    say(f"Line {line.code}{' (archived)' * line.archived} builds {line.product}, revision {line.revision}")
    facts = {
        "Name": line.name,
        "Stations": ", ".join(line.station_codes),
        "Cycle time": f"{plain(line.cycle_time)} {line.time_unit}" if line.cycle_time else "",
        "Operators": str(line.operators or ""),
        "Copies of a station": f"up to {line.parallel}" if line.parallel else "",
        "Fixed copies": ", ".join(f"{code}={count}" for code, count in line.copies.items()),
        "Shape": line.shape or "",
        "Crew at a station": f"up to {line.crew}" if line.crew else "",
        "Time zone": line.calendar.time_zone,
        "Availability": f"{plain(100 * line.calendar.availability)}%",
    }
    for settings in (line.flow, line.rules, line.sequencing):
        for name, value in settings.model_dump(mode="json", exclude_defaults=True).items():
            facts[name.replace("_", " ").capitalize()] = json.dumps(value, ensure_ascii=False)
    for name, text in facts.items():
        if text:
            say(f"  {name}: {text}")
    say()
    _print_calendar(line.calendar)


def _print_calendar(calendar: Calendar) -> None:
    rows = [
        (shift.name, shift.hours, " ".join(calendar.days_of(shift)), ", ".join(pause.hours for pause in shift.breaks))
        for shift in calendar.shifts
    ]
    print_table(["Shift", "Hours", "Days", "Breaks"], rows)
    if calendar.exceptions:
        say()
        dated = [(each.date, ", ".join(map(_named, each.shifts)) or "none", each.note) for each in calendar.exceptions]
        print_table(["Exception", "Shifts", "Note"], dated)


def _named(shift: str | Shift) -> str:
    return shift if isinstance(shift, str) else f"{shift.name} {shift.hours}"


def print_shifts(line: Line, shifts: Sequence[ShiftOut]) -> None:
    if not shifts:
        say(f"Line {line.code} works no shift on these days.")
        return
    zone, hours_a_unit = line.calendar.zone, MICROS[line.time_unit] / MICROS["h"]
    rows = [
        (
            f"{shift.date:%a %Y-%m-%d}",
            shift.shift,
            f"{shift.start.astimezone(zone):%H:%M}-{shift.end.astimezone(zone):%H:%M}",
            shift.working_time * hours_a_unit,
            shift.units or None,
            shift.takt,
        )
        for shift in shifts
    ]
    print_table(["Date", "Shift", line.calendar.time_zone, "Working hours", "Units", f"Takt ({line.time_unit})"], rows)


def print_demand(demands: Sequence[ShiftDemand]) -> None:
    models = list(dict.fromkeys(model for demand in demands for model in demand.units))
    rows = [
        (f"{each.date:%a %Y-%m-%d}", each.shift, *map(each.units.get, models), sum(each.units.values()))
        for each in demands
    ]
    print_table(["Date", "Shift", *models, "Total"], rows)
    warn(
        f"the calendar no longer has shift {each.shift} on {each.date}, so its demand is not planned"
        for each in demands
        if not each.in_calendar
    )


def print_orders(line: Line, demand: ShiftDemand) -> None:
    zone = line.calendar.zone
    rows = [
        (each.id, each.model, each.quantity, each.priority, each.due and f"{each.due.astimezone(zone):%Y-%m-%d %H:%M}")
        for each in demand.orders
    ]
    print_table(["Order", "Model", "Quantity", "Priority", "Due"], rows)
