from typing import Annotated, Any

from fastapi import APIRouter, Depends, Header, Response

from service.access.guards import Planner, PlannerOrMes, Viewer
from service.common.db.paging import Page
from service.common.http.routing import AppDatabase, AppSettings, Paged, Reading, Writing, subject_router
from service.common.schemas import Serial
from service.jobs import actions
from service.jobs.kinds import VersionTradeOff
from service.jobs.schemas import Job, JobState
from service.jobs.starting import check_job, queue_job, start_remedy
from service.jobs.waiting import WaitingRoute, location_of
from service.plans.remedies.schemas import RemedyRequest
from service.plans.requests import PlanRequest, TradeOffRequest
from service.plans.schemas import Plan

QUEUE_FULL: dict[int | str, dict[str, Any]] = {429: {"description": "The queue is full: see `Retry-After`."}}
FINISHED = {"model": Job, "description": "Done within the wait."}
PLANNED = {"model": Plan | Job, "description": "Done within the wait: the plan or, for a range of dates, the job."}


async def _prefer(prefer: Annotated[str, Header(description="`wait=N`: wait N seconds for the answer.")] = "") -> None:
    """Only documents the header, which the route's class acts on."""


router = subject_router("jobs")
starts = APIRouter(route_class=WaitingRoute, dependencies=[Depends(_prefer)], responses=QUEUE_FULL)


# These are dependencies that come before the transaction, so that no lock is held while a request is checked.
def _checked_plan(line: str, body: PlanRequest, database: AppDatabase) -> PlanRequest:
    with database.read() as session:
        check_job(session, line, body)
    return body


def _checked_trade_off(
    line: str, version: Serial, database: AppDatabase, body: TradeOffRequest | None = None
) -> VersionTradeOff:
    request = VersionTradeOff(version=version, **(body.model_dump(exclude_unset=True) if body else {}))
    with database.read() as session:
        check_job(session, line, request)
    return request


@starts.post("/lines/{line}/plans", status_code=202, responses={201: PLANNED})
def start_plan(
    line: str,
    actor: PlannerOrMes,
    request: Annotated[PlanRequest, Depends(_checked_plan)],
    response: Response,
    session: Writing,
    settings: AppSettings,
) -> Job:
    """Plan a shift, or with `until` every shift of a range. Where no layout exists, a wait ends in 422."""
    job = queue_job(session, actor, line, request, settings.queue_limit)
    response.headers.update(location_of(job.id))
    return job


@starts.post("/lines/{line}/plans/{version}/trade-off", status_code=202, responses={201: FINISHED})
def start_trade_off(
    line: str,
    actor: Planner,
    request: Annotated[VersionTradeOff, Depends(_checked_trade_off)],
    response: Response,
    session: Writing,
    settings: AppSettings,
) -> Job:
    """The least cycle time for 0, 1, 2, ... moves from this version's layout, as the job's `result`."""
    job = queue_job(session, actor, line, request, settings.queue_limit)
    response.headers.update(location_of(job.id))
    return job


@starts.post("/lines/{line}/plans/{version}/remedies", status_code=202, responses={201: PLANNED})
def take_remedy(
    line: str,
    version: Serial,
    actor: Planner,
    body: RemedyRequest,
    response: Response,
    session: Writing,
    settings: AppSettings,
) -> Job:
    """Make a new draft with a remedy. `overtime` changes the calendar at once, and `postpone` the demand."""
    job = start_remedy(session, actor, line, version, body, settings.queue_limit)
    response.headers.update(location_of(job.id))
    return job


router.include_router(starts)


@router.get("/jobs")
def list_jobs(
    session: Reading, paging: Paged, _: Viewer, line: str | None = None, state: JobState | None = None
) -> Page[Job]:
    """Newest first."""
    return actions.list_jobs(session, paging, line, [state] if state else [])


@router.get("/jobs/{id}")
def read_job(id: str, session: Reading, _: Viewer) -> Job:
    return actions.read_job(session, id)


@router.delete("/jobs/{id}")
def cancel_job(id: str, session: Writing, actor: PlannerOrMes) -> Job:
    """End the job and store nothing. One that is already done or failed is refused with 409."""
    return actions.cancel_job(session, actor, id)


@router.post("/jobs/{id}/stop")
def stop_job(id: str, session: Writing, actor: PlannerOrMes) -> Job:
    """End the search early and keep its best answer so far."""
    return actions.stop_job(session, actor, id)
