"""New drafts from a version, and trying a move on one.

A draft is sequenced in a dependency that comes before the transaction, so that no lock is held meanwhile.
"""

from typing import Annotated
from urllib.parse import quote

from fastapi import Depends
from fastapi.responses import JSONResponse
from sqlalchemy.orm import Session

from service.access.actor import Actor
from service.access.guards import Planner, Viewer
from service.common.http.routing import API, AppDatabase, Reading, Writing, subject_router
from service.common.schemas import Serial
from service.plans import actions
from service.plans.editing import drafts, workbench
from service.plans.making.planning import SolvedPlans
from service.plans.requests import DraftRequest, EditRequest, MoveRequest
from service.plans.schemas import CheckedMove, Plan

PLAN = "/lines/{line}/plans/{version}"

router = subject_router("plans")


def _restored(line: str, version: Serial, database: AppDatabase, body: DraftRequest | None = None) -> SolvedPlans:
    with database.read() as session:
        draft = drafts.prepare_restore(session, line, version, body or DraftRequest())
    return actions.before_save(database, actions.solve_draft(draft))


def _chosen(
    line: str, version: Serial, rank: Serial, database: AppDatabase, body: DraftRequest | None = None
) -> SolvedPlans:
    with database.read() as session:
        draft = drafts.prepare_alternative(session, line, version, rank, body or DraftRequest())
    return actions.before_save(database, actions.solve_draft(draft))


def _edited(line: str, version: Serial, database: AppDatabase, body: EditRequest) -> SolvedPlans:
    with database.read() as session:
        draft = drafts.prepare_edit(session, line, version, body)
    return actions.before_save(database, actions.solve_draft(draft))


def _created(session: Session, actor: Actor, solved: SolvedPlans) -> JSONResponse:
    line, (version,) = solved.inputs.line.code, actions.save(session, actor, solved)
    location = API + PLAN.format(line=quote(line, safe=""), version=version)
    return JSONResponse(actions.read_plan(session, line, version).document, 201, {"Location": location})


@router.post(f"{PLAN}/restore", status_code=201, response_model=Plan)
def restore_plan(actor: Planner, solved: Annotated[SolvedPlans, Depends(_restored)], session: Writing) -> JSONResponse:
    """Go back: the version becomes a new draft."""
    return _created(session, actor, solved)


@router.post(f"{PLAN}/alternatives/{{rank}}", status_code=201, response_model=Plan)
def choose_alternative(
    actor: Planner, solved: Annotated[SolvedPlans, Depends(_chosen)], session: Writing
) -> JSONResponse:
    """One of the version's alternatives, ranked from 1, becomes a new draft."""
    return _created(session, actor, solved)


@router.post(f"{PLAN}/edit", status_code=201, response_model=Plan)
def save_edit(actor: Planner, solved: Annotated[SolvedPlans, Depends(_edited)], session: Writing) -> JSONResponse:
    """An edited layout, or a step of the trade-off, becomes a new draft: resequenced, and no longer proved."""
    return _created(session, actor, solved)


@router.post(f"{PLAN}/check-move", response_model_exclude_unset=True)
def check_move(line: str, version: Serial, body: MoveRequest, session: Reading, _: Viewer) -> CheckedMove:
    """The loads and metrics after a move, what it breaks, and where the task may go. Nothing is saved."""
    return workbench.check_move(session, line, version, body)
