"""Products: tasks to type in or to edit into a new revision, the precedence graph, and the revisions."""

from itertools import islice

from fastapi import Request, Response
from sqlalchemy.orm import Session

from service.access.actor import Actor
from service.access.guards import Planner, Viewer
from service.common.db.paging import Paging, every_item
from service.common.errors import Conflict
from service.common.http.routing import Reading, Writing
from service.common.schemas import Serial, check_code, parse
from service.lines.actions import list_lines
from service.plans.history.search import PlanFilter, list_plans
from service.plans.lookup import find_plan
from service.plans.tables import PlanRow
from service.products import actions
from service.products.changes import change_by_change
from service.products.content import normalised
from service.readers.documents.product_schema import ProductIn
from service.reports.actions import export_revision
from service.reports.export import ProductFormat
from service.reports.routes import attachment
from service.web.asking import Question, refuse_if_changed
from service.web.charts import precedence
from service.web.forms import Posted
from service.web.rendering import render, see_other, url
from service.web.routing import page_router
from service.web.task_grid import product_from_grid
from service.web.wording import sentence
from solvers.model.product import SINGLE_MODEL, Product
from solvers.model.times import MICROS, in_unit

CELLS_A_PAGE = 2_000  # each is an input, which a browser is slow to lay out
REVISIONS_SHOWN = 50
CHANGES_SHOWN = 100
BLANK_ROWS = 6

router = page_router()


@router.get("/products")
def products_page(request: Request, session: Reading, _: Viewer, cursor: str | None = None) -> Response:
    return render(request, "products.html", page=actions.list_products(session, Paging(cursor=cursor)))


@router.get("/new-product")
def new_product_page(request: Request, _: Planner) -> Response:
    return render(request, "new_product.html", units=list(MICROS), blank_rows=BLANK_ROWS, SINGLE_MODEL=SINGLE_MODEL)


@router.post("/new-product")
def create_product(form: Posted, session: Writing, actor: Planner) -> Response:
    code = check_code(form.text("code"), "code")
    actions.lock_product(session, code)
    if actions.product_tag(session, code):
        raise Conflict(f"there is a product {code} already: choose another name")
    blank = parse(ProductIn, {"models": [SINGLE_MODEL], "tasks": [], **form.given("time_unit")})
    actions.save_product(session, actor, code, product_from_grid(blank.model_dump(), form))
    return see_other(url("products", code, "line"), f"{code} is saved. Now say which line builds it.")


@router.get("/products/{code}")
def product_page(
    request: Request, code: str, session: Reading, _: Viewer, revision: Serial | None = None, page: Serial = 1
) -> Response:
    row = actions.find_revision(session, code, revision)
    product, plan = actions.load_product(session, row.id), _latest_plan(session, code)
    attributes = _attributes(product)
    rows = max(1, CELLS_A_PAGE // (len(product.models) + len(attributes) + 3))
    earlier = row.number > 1 and actions.load_product(session, actions.find_revision(session, code, row.number - 1).id)
    first = (page - 1) * rows
    return render(
        request,
        "product.html",
        head=actions.summarise(row),
        product=product,
        tasks=list(enumerate(product.tasks[first : first + rows], first)),
        page=page,
        first=first,
        attributes=attributes,
        changes=list(islice(change_by_change(earlier, product), CHANGES_SHOWN + 1)) if earlier else [],
        most_changes=CHANGES_SHOWN,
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
    old, new = actions.latest_product(session, code), normalised(product_from_grid(latest, form))
    assert old is not None
    effects = actions.changes_on_lines(session, code, old, new)
    if form.text("choice") != "save" and ("preview" in form or effects.loses_something):
        changes = [sentence(change) for change in (*effects.still_in_use, *change_by_change(old, new))] or ["Nothing."]
        raise Question(f"revision {revision + 1} would change:", changes, {"save": "Save it"})
    return _save(session, actor, code, new)


@router.post("/products/{code}/revisions/{revision}/restore")
def restore_revision(code: str, revision: Serial, form: Posted, session: Writing, actor: Planner) -> Response:
    actions.lock_product(session, code)
    refuse_if_changed(form, str(actions.find_revision(session, code).number), "the product")
    return _save(session, actor, code, actions.load_product(session, actions.find_revision(session, code, revision).id))


def _attributes(product: Product) -> list[str]:
    return list(dict.fromkeys(name for task in product.tasks for name in task.attributes))


def _save(session: Session, actor: Actor, code: str, product: Product) -> Response:
    saved = actions.save_product(session, actor, code, product)
    notice = f"Saved as revision {saved.revision.number}. New plans use it." if saved.changed else "Nothing changed."
    return see_other(url("products", code), " ".join([notice, *map(sentence, saved.still_in_use)]))


def _latest_plan(session: Session, code: str) -> PlanRow | None:
    """The one whose stations colour the graph: a released one, if there is any."""
    for wanted in (PlanFilter(product=code, state="released"), PlanFilter(product=code)):
        for plan in list_plans(session, wanted, Paging(1)).items:
            return find_plan(session, plan.line, plan.version)
    return None
