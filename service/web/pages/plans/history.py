"""History: stored plans, trends, and two versions side by side."""

from dataclasses import replace
from typing import Annotated, Any, Literal

from fastapi import Query, Request, Response
from fastapi.responses import StreamingResponse

from service.access.guards import Viewer
from service.common.db.paging import Paging
from service.common.http.routing import AppDatabase, Reading
from service.common.schemas import Serial, parse
from service.lines.actions import get_line
from service.plans.history.diff import diff
from service.plans.history.search import PlanFilter, list_plans, plans_as_csv
from service.plans.history.trends import TrendQuery, trends
from service.plans.lookup import find_plan
from service.products.content import read_models
from service.reports.listings import names_of
from service.web.pages.lines.line import line_codes
from service.web.pages.plans.workbench import as_stored
from service.web.rendering import render
from service.web.routing import page_router
from solvers.errors import InputError

PLANS_A_PAGE = 30

router = page_router()


@router.get("/history")
def history_page(request: Request, session: Reading, _: Viewer, cursor: str | None = None) -> Response:
    asked = _asked(request)
    lines = line_codes(session)
    line = asked.get("line") or (lines[0] if len(lines) == 1 else None)
    return render(
        request,
        "history.html",
        asked=asked,
        lines=lines,
        line=line,
        page=list_plans(session, _filter(asked), Paging(PLANS_A_PAGE, cursor)),
        mixed=line in lines and len(read_models(session, get_line(session, str(line)).revision_id)) > 1,
        has_trend=line and len(list_plans(session, _trend_filter(asked, line), Paging(2)).items) > 1,
    )


@router.get("/history/export")
def download_history(request: Request, database: AppDatabase, _: Viewer) -> Response:
    headers = {"Content-Disposition": 'attachment; filename="plans.csv"'}
    return StreamingResponse(plans_as_csv(database, _filter(_asked(request))), media_type="text/csv", headers=headers)


@router.get("/lines/{line}/trends/{name}")
def trend_chart(
    request: Request, line: str, name: Literal["line_efficiency", "cycle_time", "ssal"], session: Reading, _: Viewer
) -> Response:
    from service.web.charts import figures

    return figures.as_reply(figures.trend(trends(session, line, parse(TrendQuery, dict(request.query_params))), name))


@router.get("/lines/{line}/compare")
def compare_page(
    request: Request, line: str, session: Reading, _: Viewer, version: Annotated[list[Serial] | None, Query()] = None
) -> Response:
    if version is None or len(version) != 2:
        raise InputError("choose two versions of one line to compare", "version")
    old, new = sorted(version)
    sides = [as_stored(session, find_plan(session, line, each), None) for each in (old, new)]
    if sides[0]["plan"].time_unit == sides[1]["plan"].time_unit:  # one scale, so that heights compare
        taller = max((side["chart"] for side in sides), key=lambda chart: chart.top)
        sides = [{**side, "chart": replace(side["chart"], top=taller.top)} for side in sides]
    changes = diff(session, line, new, old)
    return render(
        request,
        "compare.html",
        line=get_line(session, line),
        sides=sides,
        diff=changes,
        moved={move.task: move.source for move in changes.moves},
        names=names_of(sides[0]["product"]) | names_of(sides[1]["product"]),
    )


def _asked(request: Request) -> dict[str, Any]:
    """A filter form also sends the fields that were left blank."""
    known = {field.alias or name for name, field in PlanFilter.model_fields.items()} | {"period"}
    return {name: value for name, value in request.query_params.items() if value and name in known}


def _filter(asked: dict[str, Any]) -> PlanFilter:
    return parse(PlanFilter, {name: value for name, value in asked.items() if name != "period"})


def _trend_filter(asked: dict[str, Any], line: str) -> PlanFilter:
    return _filter({"line": line, "state": "released", "from": asked.get("from"), "to": asked.get("to")})
