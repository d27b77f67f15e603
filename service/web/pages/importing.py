"""Import. The file stays in the browser and is sent with each correction, so nothing is kept until it is saved."""

from collections import defaultdict
from pathlib import PurePath
from typing import Annotated
from zoneinfo import available_timezones

from fastapi import Depends, Request, Response
from sqlalchemy.orm import Session

from service.access.actor import Actor
from service.access.guards import Planner, Viewer
from service.common.http.routing import AppSettings, Reading, Writing
from service.common.schemas import check_code, parse
from service.jobs.starting import start_job
from service.lines.actions import change_line
from service.lines.line import Line
from service.lines.schemas import LineChange
from service.plans.making.from_table import adopt
from service.plans.requests import PlanRequest
from service.readers.options import ReadOptions
from service.readers.preview import Preview, preview
from service.readers.results import TaskTable
from service.readers.tasks.read import read_tasks
from service.readers.tasks.roles import ROLES
from service.reports.export import export_template
from service.reports.routes import attachment
from service.web.forms import Fields, Posted
from service.web.pages.line import ALTERNATIVES, line_codes, plan_for_today
from service.web.rendering import render, see_other, url
from service.web.routing import page_router
from solvers.errors import InputError
from solvers.model.product import TODAYS_STATION
from solvers.model.times import MICROS

AS_TODAY = {"from": "station", "max_moves": 0}

router = page_router()


@router.get("/import")
def import_page(request: Request, _: Planner, line: str = "") -> Response:
    return render(request, "import.html", line=line)


@router.get("/import/template")
def template_workbook(_: Viewer) -> Response:
    return attachment(export_template(), "taktline-template")


@router.post("/import/preview")
def preview_import(request: Request, form: Posted, session: Reading, _: Planner) -> Response:
    file = form.file()
    shown = preview(file, _options(form))
    code = form.text("line") or form.text("into") or PurePath(file.name).stem.strip()
    return render(
        request,
        "_import_preview.html",
        shown=shown,
        form=form,
        code=code,
        lines=line_codes(session),
        has_stations=shown.table and any(TODAYS_STATION in task.attributes for task in shown.table.product.tasks),
        marked=_marked_cells(shown),
        uses={use.letter: use for use in shown.reading.columns} if shown.reading else {},
        roles=ROLES,
        units=list(MICROS),
    )


def _read(form: Posted, _: Planner) -> TaskTable:
    """A dependency, so that the file is read before the transaction begins."""
    return read_tasks(form.file(), _options(form))


@router.post("/import")
def save_import(
    form: Posted, table: Annotated[TaskTable, Depends(_read)], session: Writing, settings: AppSettings, actor: Planner
) -> Response:
    code = check_code(form.text("line"), "line")
    is_new = code not in line_codes(session)
    line = adopt(session, actor, code, table, code)
    if is_new:
        line = change_line(session, actor, code, _new_line(form))
    if not is_new or form.text("then") != "plan":
        return see_other(url("lines", code), f"Saved as revision {line.revision} of product {line.product}.")
    request = _first_plan(session, actor, line, table, form)
    return see_other(url("jobs", start_job(session, actor, code, request, settings.queue_limit).id))


def _new_line(form: Fields) -> LineChange:
    """It starts in the browser's time zone, so that today is the planner's today."""
    calendar = form.given("time_zone") if form.text("time_zone") in available_timezones() else None
    goal = {"stations": form.count("stations"), "cycle_time": form.number("cycle_time")}
    return parse(LineChange, {**goal, "calendar": calendar})


def _first_plan(session: Session, actor: Actor, line: Line, table: TaskTable, form: Fields) -> PlanRequest:
    units = {model: form.count(f"units.{model}") or 0 for model in table.product.models}
    if not any(units.values()):
        raise InputError("say how many units the shift is to build", f"units.{table.product.models[0]}")
    return plan_for_today(session, actor, line, units, AS_TODAY if form.text("as_today") else ALTERNATIVES)


def _options(form: Fields) -> ReadOptions:
    return ReadOptions(columns=form.texts("column"), **form.given("sheet", "time_unit", "decimal", "encoding"))


def _marked_cells(shown: Preview) -> dict[tuple[int, str | None], list[str]]:
    """The faults of the sheet that is shown, by row and column; a fault of a whole row has no column."""
    cells = defaultdict(list)
    for mark in shown.marks:
        if mark.row is not None and (mark.sheet or None) in (None, shown.sheet):
            cells[mark.row, mark.column].append(mark.fault.message)
    return dict(cells)
