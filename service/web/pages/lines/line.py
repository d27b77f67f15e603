"""A line's week: the grid of demand, which shifts fit, and planning them."""

import datetime as dt
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

from fastapi import Request, Response
from sqlalchemy.orm import Session

from service.access.actor import Actor
from service.access.guards import PlannerOrMes, Viewer
from service.common.db.paging import Paging, every_item
from service.common.http.routing import Reading, Writing
from service.common.schemas import Day, parse
from service.jobs.actions import list_jobs
from service.jobs.schemas import OPEN
from service.jobs.starting import check_job
from service.lines.actions import active_line, get_line, list_lines
from service.lines.demand.actions import clear_demand, demand_between, find_demand, store_demand
from service.lines.demand.importing import import_demand
from service.lines.demand.schemas import DemandIn
from service.lines.line import Line
from service.lines.working_time import WorkingShift
from service.plans.lookup import released_plan
from service.plans.making.standing import standing_plan
from service.plans.release.releasing import MANY_UNITS
from service.plans.requests import PlanRequest
from service.products.content import read_models
from service.readers.remedies import remedies_for
from service.web.asking import Question, refuse_if_changed
from service.web.forms import Fields, Posted
from service.web.pages.lines.shift_states import ShiftState, estimate_for, shift_states
from service.web.rendering import render, see_other, url
from service.web.routing import page_router
from service.web.starting import Jobs
from solvers.errors import InputError
from solvers.words import counted

ALTERNATIVES: dict[str, Any] = {"rebalance": True, "alternatives": 3}  # a new layout comes with two runners-up
DAY = dt.timedelta(days=1)

router = page_router()


@router.get("/lines/{line}")
def line_page(request: Request, line: str, session: Reading, _: Viewer, week: Day | None = None) -> Response:
    found = get_line(session, line)
    monday = _monday(week or found.calendar.today())
    shifts = _week(session, found, monday)
    return render(
        request,
        "line.html",
        line=found,
        monday=monday,
        day=DAY,
        today=found.calendar.today(),
        models=_models(session, found, shifts),
        rows=[(shift, estimate_for(session, found, shift)) for shift in shifts],
        last_week=_last_week(session, found, monday),
        standing=standing_plan(session, found.id, shifts[-1].hours.start) if shifts else None,
        jobs=list_jobs(session, Paging(3), line, OPEN).items,
    )


@router.post("/lines/{line}/weeks/{week}/preview")
def preview_week(request: Request, line: str, week: Day, form: Posted, session: Reading, _: Viewer) -> Response:
    """Which shifts fit, for the grid as it is typed."""
    found = get_line(session, line)
    shifts = _week(session, found, week)
    models = _models(session, found, shifts)
    rows = [
        (shift, estimate_for(session, found, shift, _typed(shift, models, form) or {}))
        for shift in shifts
        if shift.key in form.texts("row")
    ]
    return render(request, "_week_preview.html", line=found, rows=rows)


@router.post("/lines/{line}/weeks/{week}")
def save_week(line: str, week: Day, form: Posted, session: Writing, jobs: Jobs, actor: PlannerOrMes) -> Response:
    """Planning also saves the grid, so that what is planned is what is on the screen."""
    found = active_line(session, line)
    shifts = _week(session, found, week)
    changed = sum(_save_demand(session, actor, found, shifts, form))
    if not form.text("plan"):
        return see_other(url("lines", line, week=week), f"Demand saved: {counted(changed, 'shift')} changed.")
    chosen = _shifts_to_plan(found, shifts, form)
    request = _plan_request(session, found, chosen, form)
    # Checking many units would hold the lock for seconds. Their job checks them too, and its page shows a refusal.
    if sum(_size(session, found, hours) for hours in chosen) < MANY_UNITS:
        check_job(session, line, request)
    return jobs.queue(session, actor, line, request)


@router.post("/lines/{line}/demand")
def upload_demand(line: str, form: Posted, session: Writing, actor: PlannerOrMes) -> Response:
    with remedies_for("form"):
        options = form.reading_options()
        imported = import_demand(
            session, actor, active_line(session, line), form.file(), options, add=form.text("choice") == "add"
        )
    if imported.changes and not form.text("choice"):
        choices = {"add": "Add to their demand", "replace": "Replace their demand"}
        raise Question(
            "the file names shifts that have demand. Replacing it would mean:",
            list(map(str, imported.changes)),
            choices,
        )
    first = min((item.date for item in imported.items), default=None)
    notice = " ".join([f"Demand read: {counted(imported.changed, 'shift')} changed.", *imported.warnings])
    return see_other(url("lines", line, week=first), notice)


def plan_for_today(
    session: Session, actor: Actor, line: Line, units: Mapping[str, object], options: Mapping[str, object]
) -> PlanRequest:
    """Stores a new line's first demand, and returns the request that plans it."""
    shift = line.calendar.shift(line.calendar.today())
    store_demand(session, actor, line, shift.date, shift.name, parse(DemandIn, {"units": units}))
    return parse(PlanRequest, {"date": shift.date, "shift": shift.name, **options})


def line_codes(session: Session) -> list[str]:
    return [line.code for line in every_item(lambda page: list_lines(session, page))]


def _monday(date: dt.date) -> dt.date:
    return date - date.weekday() * DAY


def _week(session: Session, line: Line, date: dt.date) -> list[ShiftState]:
    return shift_states(session, line, _monday(date), _monday(date) + 6 * DAY)


def _last_week(session: Session, line: Line, monday: dt.date) -> dict[str, dict[str, int]]:
    """By the key of the same shift in this week."""
    earlier = demand_between(session, line, monday - 7 * DAY, monday - DAY)
    return {f"{each.date + 7 * DAY}/{each.shift}": each.units for each in earlier}


def _models(session: Session, line: Line, shifts: Sequence[ShiftState]) -> list[str]:
    """A model that the product has lost keeps its column for as long as a shift has demand for it."""
    demanded = (model for shift in shifts if shift.demand for model in shift.demand.units)
    return list(dict.fromkeys((*read_models(session, line.revision_id), *demanded)))


def _typed(shift: ShiftState, models: Sequence[str], form: Fields) -> dict[str, int] | None:
    units = {model: form.count(f"{shift.key}.units.{model}") for model in models}
    try:
        return parse(DemandIn, {"units": {model: count for model, count in units.items() if count}}).units
    except InputError as error:
        where = f"{shift.hours.date}, {shift.hours.name}"
        faults = (
            replace(each, field=f"{shift.key}.{each.field}", place=f"{where}, {str(each.field).removeprefix('units.')}")
            for each in error.faults
        )
        raise InputError(faults) from None


def _save_demand(session: Session, actor: Actor, line: Line, shifts: list[ShiftState], form: Fields) -> Iterator[bool]:
    models = _models(session, line, shifts)
    for shift in shifts:
        if shift.key not in form.texts("row"):  # only rows that were typed in are sent
            continue
        refuse_if_changed(form, shift.tag, f"the demand of {shift.hours.date}, {shift.hours.name}", f"{shift.key}.seen")
        if units := _typed(shift, models, form):
            yield store_demand(session, actor, line, shift.hours.date, shift.hours.name, DemandIn(units=units))
        else:
            yield clear_demand(session, actor, line, shift.hours.date, shift.hours.name)


def _size(session: Session, line: Line, hours: WorkingShift) -> int:
    """The shift's demand or its queue, whichever has more units."""
    demand = find_demand(session, line, hours.date, hours.name)
    plan = released_plan(session, line.id, hours.date, hours.name)
    return max(sum(demand.units.values()) if demand else 0, plan.units if plan else 0)


def _shifts_to_plan(line: Line, shifts: list[ShiftState], form: Fields) -> list[WorkingShift]:
    """`plan` is one shift's key, or `week`. In the present week, the days that are over are left alone."""
    chosen = [shift.hours for shift in shifts if form.text("plan") in ("week", shift.key)]
    if not chosen:
        raise InputError("the line does not work then", "plan")
    return [hours for hours in chosen if hours.date >= line.calendar.today()] or chosen


def _plan_request(session: Session, line: Line, chosen: list[WorkingShift], form: Fields) -> PlanRequest:
    when = {"until": chosen[-1].date} if form.text("plan") == "week" else {"shift": chosen[0].name}
    keeps = not form.text("rebalance") and standing_plan(session, line.id, chosen[0].start)
    options = form.given("time_limit") | ({} if keeps else ALTERNATIVES)
    return parse(PlanRequest, {"date": chosen[0].date, **when, **options})
