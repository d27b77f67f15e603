"""A line's settings: stations and cycle time, shifts, and dated exceptions."""

import re
from typing import Any
from zoneinfo import available_timezones

from fastapi import Request, Response
from sqlalchemy.orm import Session

from service.access.actor import Actor
from service.access.guards import Planner, Viewer
from service.common.http.routing import Reading, Writing
from service.common.schemas import parse
from service.lines.actions import active_line, change_line, get_line
from service.lines.schemas import LineChange
from service.lines.shifts import WEEKDAYS
from service.web.forms import Fields, Posted, listed
from service.web.rendering import render, see_other, url
from service.web.routing import page_router
from solvers.errors import InputError

router = page_router()


@router.get("/lines/{line}/settings")
def settings_page(request: Request, line: str, session: Reading, _: Viewer) -> Response:
    found = get_line(session, line)
    return render(request, "line_settings.html", line=found, weekdays=WEEKDAYS, zones=sorted(available_timezones()))


@router.post("/lines/{line}/settings/goal")
def save_goal(line: str, form: Posted, session: Writing, actor: Planner) -> Response:
    stations = form.count("stations")
    goal = {"stations": listed(stations) if isinstance(stations, str) else stations}
    change_line(session, actor, line, parse(LineChange, {**goal, "cycle_time": form.number("cycle_time")}))
    return see_other(url("lines", line, "settings"), "Saved. It takes effect when the line is rebalanced.")


@router.post("/lines/{line}/settings/shifts")
def save_shifts(line: str, form: Posted, session: Writing, actor: Planner) -> Response:
    usual, percent = form.texts("working_days"), form.number("availability")
    if not isinstance(percent, float) or not 1 <= percent <= 100:
        raise InputError("the availability is a percentage from 1 to 100", "availability")
    shifts = [_shift(form, row) for row in form.texts("row") if form.text(f"{row}.name")]
    changes = {"shifts": shifts, "working_days": usual, "availability": round(percent / 100, 9)}
    return _change_calendar(session, actor, line, changes | form.given("time_zone"))


@router.post("/lines/{line}/settings/exceptions")
def save_exception(line: str, form: Posted, session: Writing, actor: Planner) -> Response:
    """A date has one exception, so a new one replaces it. With `remove`, the date goes back to the usual shifts."""
    date = form.text("remove") or form.text("date")
    others = [each for each in active_line(session, line).calendar.exceptions if str(each.date) != date]
    extra = [{"name": "overtime", **_period(form.text("overtime"), "overtime")}] if form.text("overtime") else []
    new = {"date": date, "shifts": [*form.texts("shifts"), *extra], "note": form.text("note")}
    return _change_calendar(session, actor, line, {"exceptions": others if "remove" in form else [*others, new]})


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
