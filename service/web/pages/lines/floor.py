"""The floor's screen: the next units in large type, for the line or one station."""

from typing import Any

from fastapi import Request, Response

from service.access.guards import Viewer
from service.common.db.tables import now
from service.common.errors import NotFound
from service.common.http.routing import Reading
from service.common.schemas import Day
from service.dispatch.actions import find_released, read_queue
from service.dispatch.progress import plan_progress
from service.dispatch.schemas import QueueQuery
from service.lines.actions import get_line
from service.plans.lookup import find_plan
from service.products.content import read_models
from service.web.rendering import render
from service.web.routing import page_router
from solvers.model.times import in_unit

UNITS_SHOWN = 6

router = page_router()


@router.get("/lines/{line}/floor")
def floor_page(
    request: Request,
    line: str,
    session: Reading,
    _: Viewer,
    station: str | None = None,
    date: Day | None = None,
    shift: str | None = None,
) -> Response:
    """Without a date it follows the shifts as they change. Until a plan is released it waits for one."""
    context: dict[str, Any] = {
        "line": get_line(session, line),
        "now": now(),
        "station": station,
        "date": date,
        "shift": shift,
    }
    try:
        released = find_released(session, line, date, shift)
        queue = read_queue(session, released, QueueQuery(station=station or None, upcoming=UNITS_SHOWN))
    except NotFound as why:
        return render(request, "floor.html", queue=None, why=why.reason, **context)
    plan = find_plan(session, line, released.version)
    return render(
        request,
        "floor.html",
        queue=queue,
        stations=plan.placement.codes,
        progress=plan_progress(session, plan),
        models=read_models(session, released.revision_id),
        in_unit=in_unit,
        **context,
    )
