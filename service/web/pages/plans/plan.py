"""The plan page, its charts, work sheets and downloads, and releasing it."""

from collections.abc import Callable
from itertools import islice
from typing import Any, Literal

from fastapi import Request, Response

from service.access.guards import Planner, PlannerOrMes, Viewer
from service.common.http.routing import AppDatabase, Reading, Writing
from service.common.schemas import Serial, cell_text
from service.dispatch.progress import plan_progress
from service.lines.actions import get_line
from service.lines.line import Line
from service.lines.working_time import WorkingShift
from service.plans import actions
from service.plans.launches import walk
from service.plans.lookup import find_plan, released_plan
from service.plans.release.staleness import changes_since
from service.plans.tables import PlanRow
from service.plans.view import view_of
from service.products.actions import load_product
from service.readers.cells.vocabulary import means
from service.reports.actions import export_plan
from service.reports.export import Format
from service.reports.listings import needed_from_others
from service.reports.palette import WORK_TYPE_NAMES
from service.reports.routes import attachment
from service.solving.flow.wording import if_stopped, sentences
from service.web.forms import Posted
from service.web.pages.plans.workbench import PLAN, as_stored
from service.web.rendering import plan_url, render, see_other
from service.web.routing import page_router
from solvers.errors import InputError
from solvers.evaluate.by_hand import SeatNames
from solvers.model.product import MACHINE_TYPE, WORK_TYPE, Product, Task
from solvers.model.times import in_unit

STRIP_UNITS = 60
HELP_SHOWN = 5

router = page_router()


@router.get(PLAN)
def plan_page(
    request: Request, line: str, version: Serial, session: Reading, _: Viewer, model: str | None = None
) -> Response:
    row, found = find_plan(session, line, version), get_line(session, line)
    context, released = as_stored(session, row, model or None), released_plan(session, found.id, row.date, row.shift)
    plan = context["plan"]
    progress = plan_progress(session, row) if row.released_at else None
    on_the_floor = progress if released in (None, row) else released and plan_progress(session, released)
    crew = plan.options.get("crew") or found.crew or 1
    seats = SeatNames(plan.layout.placement, crew if plan.layout.placement.design.kind == "crew" else 1)
    first = progress.launched if progress and plan.state == "released" and progress.planned else 0
    needs_help = plan.outlook.is_helped and plan.metrics["work_overload"]
    return render(
        request,
        "plan.html",
        **context,
        line=found,
        targets=[code for at in range(len(plan.stations)) for code in seats.codes(at)],
        distances=[len(plan.layout.placement.moves_to(other.placement)) for other in plan.alternatives],
        pins=[task for task in plan.options.get("pin", ()) if task in plan.layout.placement.station_of],
        has_given_cycle=row.given_cycle is not None,
        changes=changes_since(session, found, row),
        released=released,
        progress=progress,
        next_shift=_next_shift(found, row) if on_the_floor and on_the_floor.launched else None,
        first=first,
        strip=plan.order.sequence[first : first + STRIP_UNITS],
        notes=plan.minor_warnings or (),
        help=list(islice(walk(row, overloaded=True), HELP_SHOWN)) if needs_help else [],
        outlook_sentences=[if_stopped(plan.outlook, plan.time_unit)]
        if plan.outlook.is_plain
        else sentences(plan.outlook, plan.time_unit),
    )


def _next_shift(line: Line, row: PlanRow) -> WorkingShift | None:
    """A shift under way keeps its layout, so changes are for the one after it."""
    try:
        return line.calendar.shift_after(row.working_shift)
    except InputError:
        return None


@router.get(f"{PLAN}/charts/{{name}}")
def plan_chart(
    line: str, version: Serial, name: Literal["deviation", "overload"], session: Reading, _: Viewer
) -> Response:
    from service.reports import charts
    from service.web.charts.figures import as_reply

    return as_reply(getattr(charts, name)(view_of(find_plan(session, line, version))))


@router.get(f"{PLAN}/sheets")
def work_sheets(
    request: Request, line: str, version: Serial, session: Reading, _: Viewer, station: str | None = None
) -> Response:
    row = find_plan(session, line, version)
    product = load_product(session, row.revision_id)
    tasks = {task.id: task for task in product.tasks}
    plan = view_of(row)
    needs = needed_from_others(plan, product)
    shown: dict[str, Any] = {
        "line": get_line(session, line),
        "plan": plan,
        "product": product,
        "columns": _sheet_columns(product),
    }
    return render(request, "sheets.html", **shown, tasks=tasks, needs=needs, only=station, in_unit=in_unit)


def _sheet_columns(product: Product) -> dict[str, dict[str, str]]:
    """What an operator should know of a task beside its name, by heading and task. Empty columns are left out."""

    def remarks(task: Task) -> str:
        return "; ".join(str(text) for name, text in task.attributes.items() if "remark" in means(name))

    columns: dict[str, Callable[[Task], object]] = {
        "Work type": lambda task: WORK_TYPE_NAMES.get(str(task.attributes.get(WORK_TYPE)), ""),
        "Machine": lambda task: task.attributes.get(MACHINE_TYPE, ""),
        "Notes": remarks,
    }
    filled = {name: {task.id: cell_text(read(task)) for task in product.tasks} for name, read in columns.items()}
    return {name: cells for name, cells in filled.items() if any(cells.values())}


@router.get(f"{PLAN}/export")
def download_plan(line: str, version: Serial, session: Reading, _: Viewer, format: Format = "xlsx") -> Response:
    return attachment(export_plan(session, line, version, format), f"{line}-plan-{version}")


@router.post(f"{PLAN}/release")
def release_plan(
    line: str, version: Serial, form: Posted, database: AppDatabase, session: Writing, actor: PlannerOrMes
) -> Response:
    actions.release(session, actor, line, version, "force" in form, actions.before_release(database, line, version))
    return see_other(plan_url(line, version), f"Plan {version} is released: it is now this shift's queue.")


@router.post(f"{PLAN}/withdraw")
def withdraw_plan(line: str, version: Serial, session: Writing, actor: Planner) -> Response:
    actions.withdraw(session, actor, line, version)
    return see_other(plan_url(line, version), f"Plan {version} is withdrawn.")
