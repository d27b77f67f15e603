"""A line's settings: stations and cycle time, shifts, and dated exceptions."""

import datetime as dt
import re
from typing import Any
from zoneinfo import available_timezones

from fastapi import Request, Response
from sqlalchemy.orm import Session

from service.access.actor import Actor
from service.access.guards import Planner, Viewer
from service.common.http.routing import Reading, Writing
from service.common.schemas import parse
from service.lines.actions import active_line, archive_line, change_line, get_line
from service.lines.calendar import DatedException
from service.lines.demand.actions import find_demand
from service.lines.line import Line
from service.lines.schemas import LineChange
from service.lines.shifts import WEEKDAYS, Shift
from service.plans.lookup import released_plan
from service.web.asking import Question, refuse_if_changed
from service.web.forms import Fields, Posted, listed
from service.web.pages.plans.outlook import FlowForm
from service.web.rendering import render, see_other, url
from service.web.routing import page_router
from solvers.errors import InputError
from solvers.words import counted

GOAL = ("stations", "cycle_time", "operators", "parallel", "copies", "shape", "crew")

router = page_router()


@router.get("/lines/{line}/settings")
def settings_page(request: Request, line: str, session: Reading, _: Viewer) -> Response:
    found = get_line(session, line)
    return render(
        request,
        "line_settings.html",
        line=found,
        goal=GOAL,
        moving=FlowForm.of(found.flow).model_dump(),
        weekdays=WEEKDAYS,
        zones=sorted(available_timezones()),
    )


@router.post("/lines/{line}/settings/name")
def save_name(line: str, form: Posted, session: Writing, actor: Planner) -> Response:
    change_line(session, actor, line, parse(LineChange, {"name": form.text("name") or None}))
    return see_other(url("lines", line, "settings"), "Name saved.")


@router.post("/lines/{line}/settings/archive")
def archive(line: str, form: Posted, session: Writing, actor: Planner) -> Response:
    found = archive_line(session, actor, line, archived="restore" not in form)
    if found.archived:
        return see_other(url(), f"{found.title} is archived.")
    return see_other(url("lines", line), f"{found.title} is restored.")


@router.post("/lines/{line}/settings/goal")
def save_goal(line: str, form: Posted, session: Writing, actor: Planner) -> Response:
    refuse_if_changed(form, active_line(session, line).tag(*GOAL), "the stations or the cycle time")
    goal = {"stations": _stations(form)}
    staff = {name: form.count(name) for name in ("operators", "parallel", "crew") if name in form} | _shape(
        form, active_line(session, line)
    )
    copies = {"copies": dict(map(_fixed_copies, listed(form.text("copies"))))} if "copies" in form else {}
    change_line(
        session, actor, line, parse(LineChange, {**goal, **staff, **copies, "cycle_time": form.number("cycle_time")})
    )
    return see_other(url("lines", line, "settings"), "Saved. It takes effect when the line is rebalanced.")


def _stations(form: Fields) -> int | list[str] | None:
    """A lone code has a comma after it, so that a slip such as 2.5 does not become a line of one station."""
    stations = form.count("stations")
    if not isinstance(stations, str):
        return stations
    if listed(stations) == [stations]:
        raise InputError("give a whole number of stations, or their codes with a comma after each", "stations")
    return listed(stations)


def _shape(form: Fields, line: Line) -> dict[str, Any]:
    """A line that has never had a shape is straight already."""
    return {} if form.text("shape") in ("", line.shape or "straight") else {"shape": form.text("shape")}


def _fixed_copies(text: str) -> tuple[str, str]:
    station, _, count = text.rpartition("=")
    if not station:
        raise InputError(f"'{text[:40]}' is not a station with its copies, such as S3=2", "copies")
    return station.strip(), count.strip()


@router.post("/lines/{line}/settings/shifts")
def save_shifts(line: str, form: Posted, session: Writing, actor: Planner) -> Response:
    refuse_if_changed(form, active_line(session, line).tag("calendar"), "the calendar")
    usual, percent = form.texts("working_days"), form.number("availability")
    if not isinstance(percent, float) or not 1 <= percent <= 100:
        raise InputError("the availability is a percentage from 1 to 100", "availability")
    shifts = [_shift(form, row) for row in form.texts("row") if form.text(f"{row}.name")]
    if not shifts:
        raise InputError("a line needs at least one shift, with a name")
    changes = {"shifts": shifts, "working_days": usual, "availability": round(percent / 100, 9)}
    return _change_calendar(session, actor, line, changes | form.given("time_zone"))


@router.post("/lines/{line}/settings/exceptions")
def save_exception(line: str, form: Posted, session: Writing, actor: Planner) -> Response:
    """A date has one exception, so a new one replaces it. With `remove`, the date goes back to the usual shifts."""
    found, date = active_line(session, line), form.text("remove") or form.text("date")
    refuse_if_changed(form, found.tag("calendar"), "the calendar")
    others = [each for each in found.calendar.exceptions if str(each.date) != date]
    if "remove" in form:
        return _change_calendar(session, actor, line, {"exceptions": others})
    extra = [_overtime(form.text("overtime"))] if form.text("overtime") else []
    new = parse(DatedException, {"date": date, "shifts": [*form.texts("shifts"), *extra], "note": form.text("note")})
    worked = {_name(shift) for shift in new.shifts}
    lost = [shift for shift in found.calendar.listed_on(new.date) if _name(shift) not in worked]
    if form.text("choice") == "add":
        new.shifts += lost
    elif lost and not form.text("choice"):
        _ask_before_losing(session, found, new.date, [_name(shift) for shift in lost], adds=bool(extra))
    return _change_calendar(session, actor, line, {"exceptions": [*others, new]})


def _overtime(text: str) -> Shift:
    """Checked alone, since among a date's shifts a slip would also be faulted for not being a shift's name."""
    return parse(Shift, {"name": "overtime", **_period(text, "overtime")})


def _name(shift: str | Shift) -> str:
    return shift if isinstance(shift, str) else shift.name


def _ask_before_losing(session: Session, line: Line, date: dt.date, names: list[str], adds: bool) -> None:
    """Unticking a shift that has no work yet is plain enough. Losing one beside overtime, or with work, is not."""
    changes, has_work = [], False
    for name in names:
        demand, plan = find_demand(session, line, date, name), released_plan(session, line.id, date, name)
        work = [
            *([f"a demand of {counted(sum(demand.units.values()), 'unit')}"] if demand else []),
            *(["a released plan"] if plan else []),
        ]
        changes.append(f"shift {name} would not be worked" + (f", and it has {' and '.join(work)}" if work else ""))
        has_work |= bool(work)
    if adds:
        choices = {
            "add": "Add the overtime to the day's shifts",
            "replace": "Work only what is ticked, and the overtime",
        }
        raise Question(f"{date} has shifts that are not ticked:", changes, choices)
    if has_work:
        raise Question(f"{date} has work:", changes, {"replace": "Take these shifts out"})


def _change_calendar(session: Session, actor: Actor, code: str, changes: dict[str, Any]) -> Response:
    calendar = active_line(session, code).calendar.model_dump() | changes
    change_line(session, actor, code, parse(LineChange, {"calendar": calendar}))
    return see_other(url("lines", code, "settings"), "Calendar saved.")


def _shift(form: Fields, row: str) -> dict[str, Any]:
    return {
        **{name: form.text(f"{row}.{name}") for name in ("name", "start", "end")},
        "breaks": [_period(text, f"{row}.breaks") for text in listed(form.text(f"{row}.breaks"))],
        "days": form.texts(f"{row}.days") or None,
    }


def _period(text: str, field: str) -> dict[str, str]:
    times = re.split("[-–]", text)
    if len(times) != 2:
        raise InputError(f"'{text[:40]}' is not a period such as 12:00-12:30", field)
    return {"start": times[0], "end": times[1]}
