"""A line's order book: what is built, queued, open and late, and planning from it."""

import datetime as dt

from fastapi import Request, Response

from service.access.guards import PlannerOrMes, Viewer
from service.common.db.paging import Paging
from service.common.errors import NotFound
from service.common.http.routing import Reading, Writing
from service.common.schemas import parse
from service.jobs.actions import find_job
from service.lines.actions import active_line, get_line
from service.orders.actions import cancel_order, set_orders
from service.orders.book import find_orders
from service.orders.importing import import_orders, options_as_typed, order_as_typed
from service.orders.schemas import BookOrder, tag_of_order
from service.orders.standing import list_orders, read_order
from service.plans import actions as plans
from service.plans.lookup import find_plan
from service.plans.requests import PlanRequest
from service.plans.schemas import BookReport
from service.products.content import read_models
from service.readers.remedies import remedies_for
from service.web.asking import Question, refuse_if_changed
from service.web.forms import Fields, Posted, listed
from service.web.pages.lines.review import ask_if_over
from service.web.rendering import render, see_other, url
from service.web.routing import page_router
from service.web.starting import Jobs
from solvers.errors import InputError
from solvers.words import counted

router = page_router()


@router.get("/lines/{line}/orders")
def orders_page(
    request: Request,
    line: str,
    session: Reading,
    _: Viewer,
    cursor: str | None = None,
    finished: bool = False,
    change: str | None = None,
) -> Response:
    found = get_line(session, line)
    today, changing = found.calendar.today(), read_order(session, found, change) if change else None
    return render(
        request,
        "orders.html",
        line=found,
        page=list_orders(session, found, Paging(cursor=cursor), unfinished=not finished),
        finished=finished,
        models=read_models(session, found.revision_id),
        days=(today, today + dt.timedelta(days=6)),
        changing=changing,
        tag_of=tag_of_order,
        options_as_typed=options_as_typed,
    )


@router.post("/lines/{line}/orders")
def save_order(line: str, form: Posted, session: Writing, actor: PlannerOrMes) -> Response:
    found = active_line(session, line)
    typed = {**form.given("id", "model"), "quantity": form.count("quantity"), "priority": form.count("priority") or 0}
    typed["serials"] = listed(form.text("serials"))
    order = order_as_typed(found, typed, form.text("due"), form.text("earliest"), listed(form.text("options")))
    stored = find_orders(session, found.id, [order.id]).get(order.id)
    if "seen" in form:
        refuse_if_changed(form, tag_of_order(stored) if stored else "none", f"order {order.id}")
        order = _with_untouched_lists(order, stored, form)
    elif stored and not form.text("choice"):
        there = f"{counted(stored.quantity, 'unit')} of {stored.model}"
        raise Question(f"the book already has an order {order.id}:", [there], {"replace": "Replace it"})
    dropped = set_orders(session, actor, found, [order]).dropped
    notice = f"Order {order.id} saved." + f" Dropped {counted(dropped, 'waiting unit')}." * bool(dropped)
    return see_other(url("lines", line, "orders"), notice)


def _with_untouched_lists(order: BookOrder, stored: BookOrder | None, form: Fields) -> BookOrder:
    """A value with a comma in it would be split on its way through the form."""
    shown = {"options": options_as_typed(stored.options), "serials": ", ".join(stored.serials)} if stored else {}
    return order.model_copy(update={name: getattr(stored, name) for name in shown if form.text(name) == shown[name]})


@router.post("/lines/{line}/orders/cancel")
def cancel(line: str, form: Posted, session: Writing, actor: PlannerOrMes) -> Response:
    found, order_id = active_line(session, line), form.text("order")
    refuse_if_changed(form, tag_of_order(read_order(session, found, order_id)), f"order {order_id}")
    dropped = cancel_order(session, actor, found, order_id) or 0
    return see_other(
        url("lines", line, "orders"), f"Order {order_id} cancelled, with {counted(dropped, 'waiting unit')}."
    )


@router.post("/lines/{line}/orders/import")
def upload_orders(line: str, form: Posted, session: Writing, actor: PlannerOrMes) -> Response:
    with remedies_for("form"):
        imported = import_orders(session, actor, active_line(session, line), form.file(), form.reading_options())
    if imported.dropped and not form.text("choice"):
        leaving = f"{counted(imported.dropped, 'unit')} would leave the released queues"
        raise Question("the file cuts orders that are already planned:", [leaving], {"replace": "Cut them"})
    return see_other(url("lines", line, "orders"), " ".join([imported.in_words(), *imported.warnings]))


@router.post("/lines/{line}/orders/plan")
def plan_orders(line: str, form: Posted, jobs: Jobs, actor: PlannerOrMes) -> Response:
    request = parse(PlanRequest, {**form.given("date", "until", "fill", "restart"), "from_orders": True})
    return jobs.start(actor, line, lambda _: request)


@router.get("/jobs/{id}/orders")
def review_page(request: Request, id: str, session: Reading, _: Viewer) -> Response:
    job = find_job(session, id)
    if not (job.request.get("from_orders") and job.result):
        raise NotFound(f"job {id} has not planned from orders")
    rows = [find_plan(session, job.line, version) for version in job.versions]
    line, report = get_line(session, job.line), BookReport.model_validate(job.result)
    return render(request, "orders_review.html", job=job, line=line, report=report, plans=rows)


@router.post("/jobs/{id}/release")
def release_all(id: str, form: Posted, session: Writing, actor: PlannerOrMes) -> Response:
    """All of the job's drafts are released, or none."""
    job = find_job(session, id)
    if not job.versions:
        raise InputError(f"job {id} has made no plan")
    ask_if_over([find_plan(session, job.line, version) for version in job.versions], form)
    for version in job.versions:
        plans.release(session, actor, job.line, version)
    return see_other(url("lines", job.line, "orders"), f"Released {counted(len(job.versions), 'shift')}.")
