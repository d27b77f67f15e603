"""Reviewing a week's drafts, and releasing them together."""

import datetime as dt

from fastapi import Request, Response
from pydantic import BaseModel

from service.access.guards import PlannerOrMes, Viewer
from service.common.http.routing import Reading, Writing
from service.common.schemas import Day, Serial, parse
from service.lines.actions import active_line, get_line
from service.lines.working_time import day
from service.plans import actions
from service.plans.lookup import find_plan
from service.plans.release.reviewing import waiting_shifts
from service.plans.tables import PlanRow
from service.web.asking import Question
from service.web.forms import Fields, Posted
from service.web.rendering import render, see_other, url
from service.web.routing import page_router
from solvers.errors import InputError
from solvers.words import counted

router = page_router()


class _Ticked(BaseModel):
    version: list[Serial]


@router.get("/lines/{line}/weeks/{week}/review")
def review_week(request: Request, line: str, week: Day, session: Reading, _: Viewer) -> Response:
    found = get_line(session, line)
    shifts = waiting_shifts(session, found, week, week + dt.timedelta(days=6))
    return render(request, "week_review.html", line=found, monday=week, shifts=shifts)


@router.post("/lines/{line}/weeks/{week}/release")
def release_week(line: str, week: Day, form: Posted, session: Writing, actor: PlannerOrMes) -> Response:
    """All that are chosen are released, or none."""
    active_line(session, line)
    versions = parse(_Ticked, {"version": form.texts("version")}).version
    plans = sorted((find_plan(session, line, version) for version in set(versions)), key=lambda plan: plan.starts_at)
    if not plans:
        raise InputError("choose a draft to release")
    ask_if_over(plans, form)
    for plan in plans:
        actions.release(session, actor, line, plan.version)
    return see_other(url("lines", line, week=week), f"Released {counted(len(plans), 'shift')}.")


def ask_if_over(plans: list[PlanRow], form: Fields) -> None:
    over = [
        f"{day(plan.date)}, {plan.shift}: {counted(plan.document['fit']['units_over'], 'unit')} too many"
        for plan in plans
        if not plan.fits
    ]
    if over and not form.text("choice"):
        raise Question("not every shift fits its working time:", over, {"anyway": "Release them anyway"})
