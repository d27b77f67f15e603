"""Home: each line's shifts of today, and what needs attention."""

import datetime as dt
from collections.abc import Iterator
from dataclasses import dataclass

from fastapi import Request, Response
from sqlalchemy import select
from sqlalchemy.orm import Session

from service.access.guards import Planner, Viewer
from service.common.db.paging import Paging
from service.common.db.tables import now
from service.common.http.routing import Reading, Writing
from service.dispatch.progress import plan_progress
from service.dispatch.schemas import Progress
from service.jobs.actions import list_jobs
from service.jobs.schemas import Job
from service.lines.actions import get_line, list_lines
from service.lines.line import Line
from service.plans.release.staleness import changes_since
from service.plans.tables import PlanRow
from service.web import demo
from service.web.pages.lines.shift_states import ShiftState, shift_states
from service.web.rendering import plan_url, render, url
from service.web.routing import page_router
from service.web.starting import Jobs
from solvers.words import counted

LINES_A_PAGE = 24
BEHIND_BY = 3  # units; less is the usual jitter of a line
DAY = dt.timedelta(days=1)
AHEAD = 14 * DAY  # plans for later shifts say on their own pages that they are out of date

router = page_router()


@dataclass(frozen=True)
class Card:
    line: Line
    today: dt.date
    shifts: list[tuple[ShiftState, Progress | None]]
    job: Job | None  # the latest
    attention: list[tuple[str, str]]  # what, and where to mend it


@router.get("/")
def home_page(request: Request, session: Reading, _: Viewer, cursor: str | None = None) -> Response:
    lines = list_lines(session, Paging(LINES_A_PAGE, cursor))
    archived = list_lines(session, Paging(), archived=True).items
    cards = [_card(session, get_line(session, line.code)) for line in lines.items]
    return render(request, "home.html", cards=cards, next=lines.next, archived=archived)


@router.post("/example")
def try_example(session: Writing, jobs: Jobs, actor: Planner) -> Response:
    return jobs.queue(session, actor, *demo.add_example(session, actor))


def _card(session: Session, line: Line) -> Card:
    """Last night's shift counts as today's while it runs."""
    today, present = line.calendar.today(), now()
    states = shift_states(session, line, today - DAY, today)
    shifts = [
        (state, plan_progress(session, state.released) if state.released else None)
        for state in states
        if state.hours.date == today or state.hours.end > present
    ]
    job = next(iter(list_jobs(session, Paging(1), line.code).items), None)
    attention = [found for shift in shifts for found in _attention(line, *shift)]
    ahead = (
        select(PlanRow)
        .filter_by(line_id=line.id, state="released")
        .where(PlanRow.date.between(today + DAY, today + AHEAD))
    )
    if stale := [
        plan for plan in session.scalars(ahead.order_by(PlanRow.starts_at)).all() if changes_since(session, line, plan)
    ]:
        what = f"{counted(len(stale), 'plan')} released ahead {'is' if len(stale) == 1 else 'are'} out of date"
        attention.append((what, url("lines", line.code, week=stale[0].date)))
    if job and job.state == "failed":
        attention.append(("The last planning job failed", url("jobs", job.id)))
    return Card(line, today, shifts, job, attention)


def _attention(line: Line, shift: ShiftState, progress: Progress | None) -> Iterator[tuple[str, str]]:
    name, week = f"Shift {shift.hours.name}", url("lines", line.code, week=shift.hours.date)
    if shift.released and progress:
        plan = plan_url(line.code, shift.released.version)
        yield from ((f"{name}: {change} since its plan was made", week) for change in shift.changes)
        if not shift.released.fits:
            yield f"{name}: the demand does not fit", plan
        yield from ((f"{name}: {trouble}", plan) for trouble in _troubles(progress))
    elif shift.draft:
        yield f"{name} has a draft but no released plan", plan_url(line.code, shift.draft.version)
    elif shift.demand:
        yield f"{name} has demand but no plan", week


def _troubles(progress: Progress) -> Iterator[str]:
    if progress.launched and -progress.ahead >= BEHIND_BY:
        yield f"{counted(-progress.ahead, 'unit')} behind"
    if progress.held:
        yield f"{counted(progress.held, 'unit')} on hold"
    if progress.unplanned:
        yield f"{counted(progress.unplanned, 'unit')} missing from the queue until it is planned again"
    if progress.late_orders:
        yield f"{counted(len(progress.late_orders), 'order')} late"
    if progress.oddities:
        yield f"{counted(len(progress.oddities), 'odd report')} from the floor"
