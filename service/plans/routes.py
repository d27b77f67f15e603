"""Reading and releasing a plan. The route that starts one is in `jobs`."""

from typing import Annotated

from fastapi import Depends, Query
from fastapi.responses import JSONResponse

from service.access.guards import Planner, PlannerOrMes, Viewer
from service.common.db.paging import Page
from service.common.http.routing import AppDatabase, Paged, Reading, Writing, subject_router
from service.common.schemas import Serial
from service.plans import actions, launches
from service.plans.editing import routes as editing_routes
from service.plans.editing.routes import PLAN
from service.plans.history import routes as history_routes
from service.plans.history.diff import Diff, diff
from service.plans.launches import Launch, WalkStep
from service.plans.lookup import find_plan
from service.plans.release.groundwork import Groundwork
from service.plans.remedies.schemas import Remedy
from service.plans.remedies.trials import remedies
from service.plans.requests import ReleaseRequest, SimulateRequest
from service.plans.schemas import Plan, Simulation
from service.plans.view import plan_json

router = subject_router("plans")


@router.get(PLAN, response_model=Plan)
def read_plan(line: str, version: Serial, session: Reading, _: Viewer) -> JSONResponse:
    """The plan, as `taktline plan --json` prints it."""
    return JSONResponse(plan_json(find_plan(session, line, version)))


@router.get(f"{PLAN}/launches")
def list_launches(line: str, version: Serial, paging: Paged, session: Reading, _: Viewer) -> Page[Launch]:
    """Each unit's planned start and end, around the breaks."""
    return launches.list_launches(find_plan(session, line, version), paging)


@router.get(f"{PLAN}/walk")
def walk_through_shift(
    line: str,
    version: Serial,
    paging: Paged,
    session: Reading,
    _: Viewer,
    overloaded: Annotated[bool, Query(description="Only where an operator needs help.")] = False,
) -> Page[WalkStep]:
    """For each unit and station, the operator's offset, idle time and overload."""
    return launches.list_walk(find_plan(session, line, version), paging, overloaded)


@router.post(f"{PLAN}/simulate")
def simulate_plan(
    line: str, version: Serial, database: AppDatabase, _: Viewer, body: SimulateRequest | None = None
) -> Simulation:
    """The outlook of the same layout and launch order with another transport, buffers or spread. Nothing is saved."""
    return actions.simulate_plan(database, line, version, body or SimulateRequest())


@router.get(f"{PLAN}/remedies")
def list_remedies(line: str, version: Serial, database: AppDatabase, _: Planner) -> Page[Remedy]:
    """What would make the demand fit, the cheapest first. Each is tried, which takes a few seconds."""
    return Page(items=remedies(database, line, version), next=None)


@router.get(f"{PLAN}/diff")
def compare_versions(
    line: str,
    version: Serial,
    session: Reading,
    _: Viewer,
    against: Annotated[Serial | None, Query(description="The version before, if left out.")] = None,
) -> Diff:
    """Tasks moved, times and demand changed, metrics and sequence."""
    return diff(session, line, version, against)


def _groundwork(line: str, version: Serial, database: AppDatabase) -> Groundwork | None:
    return actions.before_release(database, line, version)


@router.post(f"{PLAN}/release", response_model=Plan)
def release_plan(
    line: str,
    version: Serial,
    actor: PlannerOrMes,
    ahead: Annotated[Groundwork | None, Depends(_groundwork)],
    session: Writing,
    body: ReleaseRequest | None = None,
) -> JSONResponse:
    """Make a draft its shift's queue, superseding the plan that was. Releasing it again changes nothing."""
    return JSONResponse(actions.release(session, actor, line, version, bool(body and body.force), ahead).document)


@router.post(f"{PLAN}/withdraw", response_model=Plan)
def withdraw_plan(line: str, version: Serial, actor: Planner, session: Writing) -> JSONResponse:
    """Take back a released plan, for a cancelled shift."""
    return JSONResponse(actions.withdraw(session, actor, line, version).document)


router.routes += [*editing_routes.router.routes, *history_routes.router.routes]
