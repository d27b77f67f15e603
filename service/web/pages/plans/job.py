"""A job: its progress while it runs, then its plans or its trade-off."""

from typing import Any

from fastapi import Request, Response
from sqlalchemy.orm import Session

from service.access.guards import Planner, PlannerOrMes, Viewer
from service.common.db.tables import now
from service.common.errors import NotFound
from service.common.http.routing import AppDatabase, Reading, Writing
from service.jobs import actions
from service.jobs.schemas import OPEN, Job
from service.jobs.tables import JobRow
from service.lines.actions import get_line
from service.plans.editing import drafts
from service.plans.lookup import find_plan, latest_version
from service.plans.requests import PlanRequest
from service.plans.tables import PlanRow
from service.products.actions import load_product
from service.web.pages.plans.workbench import save_draft
from service.web.rendering import plan_url, render, see_other, url
from service.web.routing import page_router
from solvers.model.times import MICROS
from solvers.words import counted

DEFAULT_TIME_LIMIT = PlanRequest().time_limit

router = page_router()


@router.get("/jobs/{id}")
def job_page(request: Request, id: str, session: Reading, _: Viewer) -> Response:
    row = actions.find_job(session, id)
    job, line = Job.model_validate(row), get_line(session, row.line)
    if job.result and row.request.get("from_orders"):
        return see_other(url("jobs", id, "orders"))
    if len(job.versions) == 1:
        return see_other(plan_url(job.line, job.versions[0]))
    if job.versions:
        week = find_plan(session, job.line, job.versions[0]).date
        return see_other(url("lines", job.line, week=week), f"Planned {counted(len(job.versions), 'shift')}.")
    if job.result:
        return see_other(url("jobs", id, "trade-off"))
    return render(
        request,
        "job.html",
        job=job,
        line=line,
        is_open=job.state in OPEN,
        is_unused=not latest_version(session, line.id),
        stopping=row.stop_asked,
        elapsed=(now() - job.started_at).total_seconds() if job.started_at else 0,
        time_limit=row.request.get("time_limit", DEFAULT_TIME_LIMIT),
    )


@router.post("/jobs/{id}/stop")
def stop_search(id: str, session: Writing, actor: PlannerOrMes) -> Response:
    return see_other(url("jobs", actions.stop_job(session, actor, id).id))


@router.post("/jobs/{id}/cancel")
def cancel_search(id: str, session: Writing, actor: PlannerOrMes) -> Response:
    return see_other(url("lines", actions.cancel_job(session, actor, id).line), "Cancelled. No plan was stored.")


@router.get("/jobs/{id}/trade-off")
def trade_off_page(request: Request, id: str, session: Reading, _: Viewer) -> Response:
    job, result = _trade_off(session, id)
    line, plan = get_line(session, job.line), find_plan(session, job.line, job.request["version"])
    shown: dict[str, Any] = {
        "product": load_product(session, line.revision_id),
        "takt": _takt(plan, result),
        "version": plan.version,
    }
    return render(request, "trade_off.html", job=job, line=line, result=result, **shown)


@router.get("/jobs/{id}/trade-off/chart")
def trade_off_chart(id: str, session: Reading, _: Viewer) -> Response:
    from service.web.charts import figures

    job, result = _trade_off(session, id)
    takt = _takt(find_plan(session, job.line, job.request["version"]), result)
    return figures.as_reply(figures.trade_off(result, takt))


@router.post("/jobs/{id}/trade-off/{max_moves}")
def take_step(id: str, max_moves: int, database: AppDatabase, actor: Planner) -> Response:
    def prepare(session: Session) -> drafts.DraftInputs:
        job, result = _trade_off(session, id)
        step = next((step for step in result["steps"] if step["max_moves"] == max_moves and step["stations"]), None)
        if step is None:
            raise NotFound(f"the trade-off has no layout for {counted(max_moves, 'move')}")
        return drafts.prepare_step(session, job.line, job.request["version"], step)

    return save_draft(database, actor, prepare)


def _takt(plan: PlanRow, result: dict[str, Any]) -> float:
    return float(plan.document["takt"] * MICROS[plan.document["time_unit"]] / MICROS[result["time_unit"]])


def _trade_off(session: Session, job_id: str) -> tuple[JobRow, dict[str, Any]]:
    job = actions.find_job(session, job_id)
    if job.kind != "trade-off" or not job.result:
        raise NotFound(f"job {job_id} has no trade-off")
    return job, job.result
