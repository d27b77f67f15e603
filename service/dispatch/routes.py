"""The routes that an MES lives on."""

from typing import Annotated, Any

from fastapi import Header, Query, Request, Response
from fastapi.responses import StreamingResponse

from service.access.guards import Mes, Viewer
from service.common.accept import preferred
from service.common.http import Paged, Reading, Writing, subject_router
from service.common.paging import Page
from service.common.schemas import Day, Moment, Serial
from service.dispatch import actions, formats, intake, progress, units
from service.dispatch.formats import CSV, JSON, XML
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
from service.plans.actions import find_plan
from service.units.state import UnitState

router = subject_router("dispatch")

TEXT = {"schema": {"type": "string"}}
QUEUE_REPLIES: dict[int | str, dict[str, Any]] = {
    200: {"model": QueueOut, "content": {CSV: TEXT, XML: TEXT}},
    204: {"description": "No unit to list, which B2MML cannot express."},
    304: {"description": "Nothing has changed since the `ETag` in `If-None-Match`."},
}


@router.get("/lines/{line}/dispatch", responses=QUEUE_REPLIES)
def read_dispatch_queue(
    line: str,
    query: Annotated[QueueQuery, Query()],
    request: Request,
    session: Reading,
    _: Viewer,
    if_none_match: Annotated[str, Header()] = "",
) -> Response:
    """The released queue of a shift, started units too: JSON, CSV or B2MML, by `Accept`."""
    media_type = preferred(request.headers.get("accept"), (JSON, CSV, XML))
    plan = actions.find_released(session, line, query.date, query.shift)
    headers = {"ETag": actions.etag(plan, query, media_type), "Vary": "Accept", "Cache-Control": "no-cache"}
    if headers["ETag"] in if_none_match or if_none_match == "*":  # also within a list, and as a weak tag
        return Response(status_code=304, headers=headers)
    queue = actions.read_queue(session, plan, query)
    if media_type == XML and not queue.items:
        return Response(status_code=204, headers=headers)
    if queue.next:
        headers["Link"] = f'<?{request.url.include_query_params(cursor=queue.next).query}>; rel="next"'
    chunks = formats.render(session, queue, media_type)
    if len(queue.items) <= formats.PIECES_IN_A_CHUNK:
        return Response(b"".join(chunks), media_type=media_type, headers=headers)
    return StreamingResponse(chunks, media_type=media_type, headers=headers)


@router.post("/lines/{line}/events", openapi_extra={"x-judges-each-item": True})
def report_unit_events(line: str, body: UnitEvents, session: Writing, actor: Mes) -> Answers:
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
    state: UnitState | None = None,
    flagged: Annotated[bool, Query(description="Only units with oddities.")] = False,
) -> Page[UnitOut]:
    """Every unit that the line has issued, dropped ones too."""
    wanted = UnitFilter(date=date, shift=shift, order=order, state=state, flagged=flagged)
    return units.list_units(session, line, wanted, paging)


@router.get("/lines/{line}/units/{unit}")
def read_unit(line: str, unit: str, session: Reading, _: Viewer) -> UnitOut:
    """One unit, wherever it is queued now."""
    return units.read_unit(session, line, unit)
