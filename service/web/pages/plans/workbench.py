"""Changing a plan. The browser keeps the unsaved moves and pins, and sends them with every question."""

from collections.abc import Callable
from typing import Any

from fastapi import Request, Response
from fastapi.responses import JSONResponse
from sqlalchemy.orm import Session

from service.access.actor import Actor
from service.access.guards import Planner, PlannerOrMes, Viewer
from service.common.db.database import Database
from service.common.http.routing import AppDatabase, Reading
from service.common.schemas import Serial, parse
from service.jobs.kinds import VersionTradeOff
from service.plans.actions import make_draft
from service.plans.editing import drafts, workbench
from service.plans.lookup import find_plan
from service.plans.making.inheriting import from_version
from service.plans.requests import Changes, DraftRequest, EditRequest, MoveRequest, PlanRequest
from service.plans.tables import PlanRow
from service.plans.view import PlanView, view_of
from service.products.actions import load_product
from service.reports.u_drawing import u_drawing
from service.reports.yamazumi import yamazumi
from service.web.forms import Fields, Posted
from service.web.rendering import plan_url, render, see_other
from service.web.routing import page_router
from service.web.starting import Jobs
from service.web.wording import sentence
from solvers.model.product import Product

PLAN = "/lines/{line}/plans/{version}"
MORE_ALTERNATIVES = 5

router = page_router()


def as_stored(session: Session, row: PlanRow, model: str | None) -> dict[str, Any]:
    """What the figures and the chart show while nothing is moved."""
    plan = view_of(row)
    return _context(plan, plan, load_product(session, row.revision_id), model)


def _context(plan: PlanView, shown: PlanView, product: Product, model: str | None) -> dict[str, Any]:
    moved = {move.task: move.source for move in plan.layout.placement.moves_to(shown.layout.placement)}
    chart = yamazumi(shown, product, model)
    drawing = u_drawing(chart) if shown.shape == "u" else None
    return {"plan": plan, "shown": shown, "product": product, "chart": chart, "drawing": drawing, "moved": moved}


@router.post(f"{PLAN}/bench")
def show_changes(request: Request, line: str, version: Serial, form: Posted, session: Reading, _: Viewer) -> Response:
    row, changes, model = find_plan(session, line, version), parse(Changes, _changes(form)), form.text("model") or None
    context = (
        _context(view_of(row), *workbench.changed_view(session, row, changes), model)
        if changes.moves
        else as_stored(session, row, model)
    )
    return render(request, "_bench.html", **context)


@router.post(f"{PLAN}/check-move")
def try_move(line: str, version: Serial, form: Posted, session: Reading, _: Viewer) -> Response:
    move = parse(MoveRequest, _changes(form) | form.given("task", "station"))
    checked = workbench.check_move(session, line, version, move)
    return JSONResponse({"may_go": checked.may_take, "reasons": [sentence(each.message) for each in checked.breaks]})


@router.post(f"{PLAN}/edit")
def save_moves(line: str, version: Serial, form: Posted, database: AppDatabase, actor: Planner) -> Response:
    edit = parse(EditRequest, _changes(form) | form.given("note", "date", "shift") | _pins(form))
    return save_draft(database, actor, lambda session: drafts.prepare_edit(session, line, version, edit))


@router.post(f"{PLAN}/restore")
def restore_version(line: str, version: Serial, database: AppDatabase, actor: Planner) -> Response:
    return save_draft(database, actor, lambda session: drafts.prepare_restore(session, line, version, DraftRequest()))


@router.post(f"{PLAN}/alternatives/{{rank}}")
def take_alternative(line: str, version: Serial, rank: Serial, database: AppDatabase, actor: Planner) -> Response:
    return save_draft(
        database, actor, lambda session: drafts.prepare_alternative(session, line, version, rank, DraftRequest())
    )


def save_draft(database: Database, actor: Actor, prepare: Callable[[Session], drafts.DraftInputs]) -> Response:
    return show_draft(make_draft(database, actor, prepare))


def show_draft(plan: PlanView) -> Response:
    return see_other(plan_url(plan.line, plan.version), f"Saved as plan {plan.version}, a draft.")


@router.post(f"{PLAN}/optimise")
def optimise_the_rest(line: str, version: Serial, form: Posted, jobs: Jobs, actor: PlannerOrMes) -> Response:
    def request(session: Session) -> PlanRequest:
        row, changes = find_plan(session, line, version), parse(Changes, _changes(form))
        start = workbench.changed_view(session, row, changes)[0].layout.to_dict() if changes.moves else version
        return _for_the_shift_of(row, {"from": start, **_pins(form), **form.given("date", "shift")})

    return jobs.start(actor, line, request)


@router.post(f"{PLAN}/alternatives")
def find_alternatives(line: str, version: Serial, jobs: Jobs, actor: PlannerOrMes) -> Response:
    asked = {"rebalance": True, "pin": [], "alternatives": MORE_ALTERNATIVES}
    return jobs.start(actor, line, lambda session: _for_the_shift_of(find_plan(session, line, version), asked))


@router.post(f"{PLAN}/replan")
def replan(line: str, version: Serial, form: Posted, jobs: Jobs, actor: PlannerOrMes) -> Response:
    def request(session: Session) -> PlanRequest:
        row = find_plan(session, line, version)
        return parse(PlanRequest, {"date": row.date, "shift": row.shift, **_own_demand(row), **form.given("restart")})

    return jobs.start(actor, line, request)


@router.post(f"{PLAN}/trade-off")
def find_trade_off(line: str, version: Serial, form: Posted, jobs: Jobs, actor: Planner) -> Response:
    request = parse(VersionTradeOff, {"version": version, **form.given("max_moves", "stations", "operators")})
    return jobs.start(actor, line, lambda _: request)


def _pins(form: Fields) -> dict[str, Any]:
    return {"pin": form.json("pin", [])} if "pin" in form else {}


def _changes(form: Fields) -> dict[str, Any]:
    return {"moves": form.json("moves", []), **({"cycle_time": None} if "free_cycle" in form else {})}


def _own_demand(row: PlanRow) -> dict[str, Any]:
    """The demand or the orders that came with the plan's request, which are stored nowhere else."""
    if not (row.own_demand and row.demand):
        return {}
    return {"orders": row.orders} if row.orders else {"demand": row.demand}


def _for_the_shift_of(row: PlanRow, asked: dict[str, Any]) -> PlanRequest:
    """A request for the same shift as this version, which inherits its options and its own demand."""
    demand = {} if "date" in asked else _own_demand(row)
    return from_version(parse(PlanRequest, {"date": row.date, "shift": row.shift, **demand, **asked}), row)
