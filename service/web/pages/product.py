"""Products: task times to edit into a new revision, the precedence graph, and the revisions."""

from collections.abc import Mapping
from typing import Any

from fastapi import Request, Response
from sqlalchemy.orm import Session

from service.access.actor import Actor
from service.access.guards import Planner, Viewer
from service.common.db.paging import Paging, every_item
from service.common.errors import Conflict
from service.common.http.routing import Reading, Writing
from service.common.schemas import Serial, parse
from service.lines.actions import list_lines
from service.plans.history.search import PlanFilter, list_plans
from service.plans.lookup import find_plan
from service.plans.tables import PlanRow
from service.products import actions
from service.readers.documents.product_schema import ProductIn
from service.reports.actions import export_revision
from service.reports.export import ProductFormat
from service.reports.routes import attachment
from service.web.asking import refuse_if_changed
from service.web.charts import precedence
from service.web.forms import Fields, Posted, listed
from service.web.rendering import render, see_other, url
from service.web.routing import page_router
from solvers.model.product import Product
from solvers.model.times import in_unit

CELLS_A_PAGE = 2_000  # each is an input, which a browser is slow to lay out
REVISIONS_SHOWN = 50

router = page_router()


@router.get("/products")
def products_page(request: Request, session: Reading, _: Viewer, cursor: str | None = None) -> Response:
    return render(request, "products.html", page=actions.list_products(session, Paging(cursor=cursor)))


@router.get("/products/{code}")
def product_page(
    request: Request, code: str, session: Reading, _: Viewer, revision: Serial | None = None, page: Serial = 1
) -> Response:
    row = actions.find_revision(session, code, revision)
    product, plan = actions.load_product(session, row.id), _latest_plan(session, code)
    rows = CELLS_A_PAGE // (len(product.models) + 2)
    first = (page - 1) * rows
    return render(
        request,
        "product.html",
        head=actions.summarise(row),
        product=product,
        tasks=list(enumerate(product.tasks[first : first + rows], first)),
        page=page,
        pages=-(-len(product.tasks) // rows),
        work=[sum(times) for times in zip(*(task.times for task in product.tasks), strict=True)],
        in_unit=in_unit,
        revisions=actions.list_revisions(session, code, Paging(REVISIONS_SHOWN)).items,
        lines=list(every_item(lambda paging: list_lines(session, paging, product=code))),
        plan=plan,
        graph=precedence.draw(product, plan.placement if plan else None),
    )


@router.get("/products/{code}/export")
def download_product(
    code: str, session: Reading, _: Viewer, revision: Serial | None = None, format: ProductFormat = "xlsx"
) -> Response:
    return attachment(export_revision(session, code, revision, format), code)


@router.post("/products/{code}/revisions/{revision}/edit")
def edit_product(code: str, revision: Serial, form: Posted, session: Writing, actor: Planner) -> Response:
    actions.lock_product(session, code)
    latest = actions.read_product(session, code).model_dump()
    if latest["revision"] != revision:
        raise Conflict(f"revision {latest['revision']} has been saved since this page was opened: reload it")
    tasks = [_edited(task, f"tasks.{at}", form) for at, task in enumerate(latest["tasks"])]
    return _save(session, actor, code, parse(ProductIn, {**latest, "tasks": tasks}).to_product())


@router.post("/products/{code}/revisions/{revision}/restore")
def restore_revision(code: str, revision: Serial, form: Posted, session: Writing, actor: Planner) -> Response:
    actions.lock_product(session, code)
    refuse_if_changed(form, str(actions.find_revision(session, code).number), "the product")
    return _save(session, actor, code, actions.load_product(session, actions.find_revision(session, code, revision).id))


def _edited(task: Mapping[str, Any], path: str, form: Fields) -> dict[str, Any]:
    """The form has only the cells that changed. Their names are the paths by which faults point at them."""
    cells = {model: f"{path}.times.{model}" for model in task["times"]}
    edited = {**task, "times": task["times"] | {model: form.number(at) for model, at in cells.items() if at in form}}
    if f"{path}.name" in form:
        edited["name"] = form.text(f"{path}.name")
    if f"{path}.predecessors" in form:
        edited["predecessors"] = listed(form.text(f"{path}.predecessors"))
    return edited


def _save(session: Session, actor: Actor, code: str, product: Product) -> Response:
    saved = actions.save_product(session, actor, code, product)
    notice = f"Saved as revision {saved.revision.number}. New plans use it." if saved.changed else "Nothing changed."
    return see_other(url("products", code), notice)


def _latest_plan(session: Session, code: str) -> PlanRow | None:
    """The one whose stations colour the graph: a released one, if there is any."""
    for wanted in (PlanFilter(product=code, state="released"), PlanFilter(product=code)):
        for plan in list_plans(session, wanted, Paging(1)).items:
            return find_plan(session, plan.line, plan.version)
    return None
