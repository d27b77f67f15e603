"""The team leader's page: the queue from the present unit on, marks by one tap, and changes to the shift."""

from contextlib import suppress
from typing import Any

from fastapi import Request, Response
from sqlalchemy.orm import Session

from service.access.guards import AtTheLine, PlannerOrMes, Viewer
from service.common.db.database import Database
from service.common.db.tables import now
from service.common.errors import NotFound
from service.common.http.routing import AppDatabase, Reading, Writing
from service.common.schemas import Day, Serial, parse
from service.dispatch.actions import find_released, read_queue
from service.dispatch.marking import MARKS, latest_marks, mark_unit, take_back
from service.dispatch.progress import plan_progress
from service.dispatch.schemas import QueueQuery
from service.dispatch.units import units_on_the_line
from service.lines.actions import get_line
from service.lines.demand.schemas import Order
from service.lines.working_time import day
from service.plans import running
from service.plans.lookup import find_plan
from service.plans.release.replanning import instant_in_shift
from service.plans.requests import DraftRequest
from service.plans.view import PlanView
from service.products.content import read_models
from service.web.forms import Posted
from service.web.pages.plans.workbench import PLAN
from service.web.rendering import render, see_other, url
from service.web.routing import page_router
from service.web.wording import clock
from solvers.words import counted

UNITS_SHOWN = 8
MOST_ON_THE_LINE = 40
MARKS_SHOWN = 4

router = page_router()


@router.get("/lines/{line}/shift")
def shift_page(
    request: Request, line: str, session: Reading, _: Viewer, date: Day | None = None, shift: str | None = None
) -> Response:
    """Without a date it follows the shifts as they change."""
    return render(request, "shift.html", **_context(session, line, date, shift))


@router.post("/lines/{line}/shift/mark")
def mark(
    request: Request,
    line: str,
    form: Posted,
    session: Writing,
    actor: AtTheLine,
    date: Day | None = None,
    shift: str | None = None,
) -> Response:
    """The button that was pressed says what, and of which unit or earlier mark."""
    what, _, subject = form.text("mark").partition(" ")
    if what == "undo":
        take_back(session, actor, line, subject)
    else:
        mark_unit(session, actor, line, subject, what)
    session.expire_all()
    return render(request, "_shift_queue.html", **_context(session, line, date, shift))


@router.post(f"{PLAN}/running/stop")
def report_stop(line: str, version: Serial, form: Posted, database: AppDatabase, actor: PlannerOrMes) -> Response:
    plan = running.plan_the_rest(database, actor, line, version, {"restart": form.text("restart") or now()})
    return _back(database, plan, "The rest of the shift is planned from the restart.")


@router.post(f"{PLAN}/running/replan")
def plan_again(line: str, version: Serial, database: AppDatabase, actor: PlannerOrMes) -> Response:
    return _back(database, running.plan_the_rest(database, actor, line, version, {}), "The queue is up to date.")


@router.post(f"{PLAN}/running/rush")
def rush(line: str, version: Serial, form: Posted, database: AppDatabase, actor: PlannerOrMes) -> Response:
    typed: dict[str, Any] = {**form.given("id", "model"), "quantity": form.count("quantity")}
    if due := parse(DraftRequest, {"restart": form.text("due") or None}).restart:  # a time of day, read as a restart is
        with database.read() as session:
            hours = find_plan(session, line, version).working_shift
            typed["due"] = instant_in_shift(get_line(session, line), hours, due)
    order = parse(Order, typed)
    plan = running.add_rush_order(database, actor, line, version, order)
    first = (plan.launches or ()).index(order.id) + 1
    return _back(database, plan, f"Order {order.id} is in the queue, from No. {first:,}.")


@router.post(f"{PLAN}/running/hold")
def hold(line: str, version: Serial, form: Posted, database: AppDatabase, actor: PlannerOrMes) -> Response:
    model, until = form.text("model"), "" if "end" in form else form.text("until") or None
    plan = running.hold_model(database, actor, line, version, model, until)
    return _back(database, plan, f"{model} is no longer held." if until == "" else f"{model} is held.")


@router.post(f"{PLAN}/running/carry")
def carry(line: str, version: Serial, database: AppDatabase, actor: PlannerOrMes) -> Response:
    plan = running.carry_over(database, actor, line, version)
    with database.read() as session:
        own = find_plan(session, line, version)
        page = _page_of(session, line, own.date, own.shift)
    said = f"Carried over to {day(plan.date)}, {plan.shift}, which has {counted(plan.units, 'unit')}."
    return see_other(page, f"{said} {_outcome(plan)}")


def _back(database: Database, plan: PlanView, said: str) -> Response:
    with database.read() as session:
        return see_other(_page_of(session, plan.line, plan.date, plan.shift), f"{said} {_outcome(plan)}")


def _page_of(session: Session, line: str, date: Day, shift: str) -> str:
    """The present shift is not named, so that a tablet at the line goes on following the shifts."""
    with suppress(NotFound):
        present = find_released(session, line)
        if (present.date, present.shift) == (date, shift):
            return url("lines", line, "shift")
    return url("lines", line, "shift", date=date, shift=shift)


def _outcome(plan: PlanView) -> str:
    end = f"The last unit is done at {clock(plan.planned_end, plan.zone.key)}"
    return f"{end}." if plan.fit.fits else f"{end}, and {counted(plan.fit.units_over, 'unit')} will not fit the shift."


def _context(session: Session, code: str, date: Day | None, shift: str | None) -> dict[str, Any]:
    line = get_line(session, code)
    context: dict[str, Any] = {"line": line, "asked": {"date": date, "shift": shift}}
    try:
        released = find_released(session, code, date, shift)
    except NotFound as why:
        return {**context, "plan": None, "why": why.reason}
    plan = find_plan(session, code, released.version)
    return {
        **context,
        "plan": plan,
        "progress": plan_progress(session, plan),
        "upcoming": read_queue(session, released, QueueQuery(upcoming=UNITS_SHOWN)).items,
        "on_the_line": units_on_the_line(session, line.id, plan.date, MOST_ON_THE_LINE),
        "marks": latest_marks(session, line.id, MARKS_SHOWN),
        "models": read_models(session, plan.revision_id),
        "MARKS": MARKS,
    }
