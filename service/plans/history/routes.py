"""The history of plans."""

from typing import Annotated, Any, Literal

from fastapi import Query, Request
from fastapi.responses import StreamingResponse
from pydantic import ConfigDict, Field

from service.access.guards import Viewer
from service.common.db.paging import DEFAULT_LIMIT, MOST_ITEMS, Page, Paging
from service.common.http.accept import preferred
from service.common.http.routing import AppDatabase, Paged, Reading, subject_router
from service.lines.actions import get_line
from service.plans.history import search
from service.plans.history.search import PlanConditions, PlanFilter, Stay, plans_as_csv
from service.plans.history.trends import TrendQuery, Trends, trends
from service.plans.schemas import PlanSummary

JSON, CSV = "application/json", "text/csv"
OR_CSV: dict[int | str, dict[str, Any]] = {200: {"content": {CSV: {"schema": {"type": "string"}}}}}

router = subject_router("history")


class ListQuery(PlanConditions):
    limit: int = Field(default=DEFAULT_LIMIT, ge=1, le=MOST_ITEMS, description="Items on a page.")
    cursor: str | None = Field(default=None, max_length=2000, description="The `next` of the page before.")
    format: Literal["json", "csv"] | None = Field(default=None, description="In place of the `Accept` header.")


class PlanQuery(ListQuery, PlanFilter):
    pass


class VersionQuery(ListQuery):
    model_config = ConfigDict(extra="ignore")  # this route has always passed over what it does not know


@router.get("/plans", response_model=Page[PlanSummary], responses=OR_CSV)
def list_plans(
    query: Annotated[PlanQuery, Query()], request: Request, session: Reading, database: AppDatabase, _: Viewer
) -> Page[PlanSummary] | StreamingResponse:
    """Newest first unless sorted. As CSV it is not paged: every plan that matches is in it."""
    if query.format == "csv" if query.format else preferred(request.headers.get("accept"), (JSON, CSV)) == CSV:
        headers = {"Content-Disposition": 'attachment; filename="plans.csv"'}
        return StreamingResponse(plans_as_csv(database, query), media_type=CSV, headers=headers)
    return search.list_plans(session, query, Paging(query.limit, query.cursor))


@router.get("/lines/{line}/plans", response_model=Page[PlanSummary], responses=OR_CSV)
def list_versions(
    line: str,
    query: Annotated[VersionQuery, Query()],
    request: Request,
    session: Reading,
    database: AppDatabase,
    actor: Viewer,
) -> Page[PlanSummary] | StreamingResponse:
    """The line's plans, with the filters of `/plans`."""
    of_line = PlanQuery.model_construct(**dict(query), line=get_line(session, line).code)
    return list_plans(of_line, request, session, database, actor)


@router.get("/lines/{line}/trends")
def read_trends(line: str, query: Annotated[TrendQuery, Query()], session: Reading, _: Viewer) -> Trends:
    """How efficiency, cycle time and SSAL moved by day, week or month."""
    return trends(session, line, query)


@router.get("/lines/{line}/tasks/{task:path}/stations")
def list_task_stations(
    line: str,
    task: str,
    paging: Paged,
    session: Reading,
    _: Viewer,
    drafts: Annotated[bool, Query(description="Count plans that were never released too.")] = False,
) -> Page[Stay]:
    """The stations where a task has been."""
    return search.task_stations(session, line, task, paging, drafts)
