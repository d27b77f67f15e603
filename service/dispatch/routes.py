"""The routes that an MES lives on."""

from functools import partial
from typing import Annotated, Any

from fastapi import Query, Request, Response
from fastapi.concurrency import run_in_threadpool

from service.access.guards import MesOrTerminal, Viewer
from service.common.db.paging import Page
from service.common.http.routing import JUDGES_EACH_ITEM, Paged, Reading, Writing, read_quickly, subject_router
from service.common.schemas import Day, Moment, Serial, parse
from service.dispatch import intake, progress, units
from service.dispatch.formats import CSV, XML
from service.dispatch.polling import queue_reply
from service.dispatch.schemas import (
    Answers,
    Progress,
    ProgressQuery,
    QueueOut,
    QueueQuery,
    StoredEvent,
    UnitEvents,
    UnitFilter,
    UnitOut,
)
from service.plans.lookup import find_plan
from service.units.state import UnitState

router = subject_router("dispatch")

SHORT_POLL = 50  # units
QUEUE_PARAMETERS = [
    {"name": name, "in": "query", "description": schema["description"], "schema": schema["anyOf"][0]}
    for name, schema in QueueQuery.model_json_schema()["properties"].items()
]
TEXT = {"schema": {"type": "string"}}
QUEUE_REPLIES: dict[int | str, dict[str, Any]] = {
    200: {"model": QueueOut, "content": {CSV: TEXT, XML: TEXT}},
    204: {"description": "No unit to list, which B2MML cannot express."},
    304: {"description": "Nothing has changed since the `ETag` in `If-None-Match`."},
}


@router.get("/lines/{line}/dispatch", responses=QUEUE_REPLIES, openapi_extra={"parameters": QUEUE_PARAMETERS})
async def read_dispatch_queue(line: str, request: Request, _: Viewer) -> Response:
    """The released queue of a shift, started units too: JSON, CSV or B2MML by `Accept`. Honours `If-None-Match`."""
    # The most polled route reads its own query and opens its own transaction: dependencies cost more than its work.
    query = parse(QueueQuery, dict(request.query_params))
    reply = partial(queue_reply, request.app.state.database, request, line, query)
    is_short = query.upcoming is not None and query.upcoming <= SHORT_POLL
    return await (read_quickly(request, reply) if is_short else run_in_threadpool(reply))


@router.post("/lines/{line}/events", openapi_extra={JUDGES_EACH_ITEM: True})
def report_unit_events(line: str, body: UnitEvents, session: Writing, actor: MesOrTerminal) -> Answers:
    """Report what happened to units. Each event gets its own answer; any may be sent again, in any order."""
    return intake.take_events(session, actor, line, body.events)


@router.get("/lines/{line}/events")
def list_unit_events(
    line: str, session: Reading, paging: Paged, _: Viewer, unit: str | None = None
) -> Page[StoredEvent]:
    """What has been reported, in the order of arrival."""
    return units.list_unit_events(session, line, paging, unit)


@router.get("/lines/{line}/progress")
def read_shift_progress(line: str, query: Annotated[ProgressQuery, Query()], session: Reading, _: Viewer) -> Progress:
    """Planned against actual for a shift's released plan, and what needs the planner's attention."""
    return progress.shift_progress(session, line, query)


@router.get("/lines/{line}/plans/{version}/progress")
def read_plan_progress(line: str, version: Serial, session: Reading, _: Viewer, at: Moment | None = None) -> Progress:
    """How well the line kept to any version that was ever released."""
    return progress.plan_progress(session, find_plan(session, line, version), at)


@router.get("/lines/{line}/units")
def list_units(
    line: str,
    session: Reading,
    paging: Paged,
    _: Viewer,
    date: Day | None = None,
    shift: str | None = None,
    order: str | None = None,
    serial: str | None = None,
    state: UnitState | None = None,
    flagged: Annotated[bool, Query(description="Only units with oddities.")] = False,
) -> Page[UnitOut]:
    """Every unit that the line has issued, dropped ones too."""
    wanted = UnitFilter(date=date, shift=shift, order=order, serial=serial, state=state, flagged=flagged)
    return units.list_units(session, line, wanted, paging)


@router.get("/lines/{line}/units/{unit}")
def read_unit(line: str, unit: str, session: Reading, _: Viewer) -> UnitOut:
    """One unit, wherever it is queued now."""
    return units.read_unit(session, line, unit)
