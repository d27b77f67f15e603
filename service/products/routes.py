"""Products over HTTP."""

from typing import Annotated

from fastapi import Form, Response

from service.access.guards import Planner, Viewer
from service.common.db.paging import Page
from service.common.http.conditions import Conditional, send_tag
from service.common.http.routing import Paged, Reading, Writing, subject_router
from service.common.schemas import Serial
from service.products import actions
from service.products.schemas import ProductImported, ProductOut, ProductSaved, RevisionOut
from service.products.uploads import TaskOptions, Upload
from service.readers.documents.product_schema import ProductIn
from service.readers.tasks.read import read_tasks

router = subject_router("products")


@router.get("/products")
def list_products(_: Viewer, session: Reading, paging: Paged, archived: bool = False) -> Page[RevisionOut]:
    """The products in use, or the archived ones, each at its latest revision."""
    return actions.list_products(session, paging, archived)


@router.put("/products/{code}")
def save_product(
    actor: Planner, session: Writing, code: str, body: ProductIn, conditions: Conditional, response: Response
) -> ProductSaved:
    """Create the product or give it a new revision. The same content again makes no new revision."""
    actions.lock_product(session, code)
    conditions.check(f"product {code}", actions.product_tag(session, code))
    saved = actions.save_product(session, actor, code, body.to_product()).reply()
    send_tag(response, actions.product_tag(session, code) or "")
    return saved


@router.post("/products/{code}/import")
def import_product(
    actor: Planner,
    session: Writing,
    code: str,
    file: Upload,
    options: TaskOptions,
    add: Annotated[bool, Form(description="Add to the product's tasks and models, instead of replacing them.")] = False,
    dry_run: Annotated[bool, Form(description="Only say what would change.")] = False,
) -> ProductImported:
    """Save the product from a task table or a benchmark file."""
    return actions.import_product(session, actor, code, read_tasks(file, options), add, dry_run)


@router.get("/products/{code}")
def read_product(_: Viewer, session: Reading, code: str, response: Response) -> ProductOut:
    """The latest revision, in a form that can be edited and put back."""
    product = actions.read_product(session, code)
    send_tag(response, actions.product_tag(session, code) or "")
    return product


@router.get("/products/{code}/revisions")
def list_revisions(_: Viewer, session: Reading, code: str, paging: Paged) -> Page[RevisionOut]:
    """Newest first."""
    return actions.list_revisions(session, code, paging)


@router.get("/products/{code}/revisions/{revision}")
def read_revision(_: Viewer, session: Reading, code: str, revision: Serial) -> ProductOut:
    """The product as it was. A revision never changes."""
    return actions.read_product(session, code, revision)


@router.post("/products/{code}/archive")
def archive_product(actor: Planner, session: Writing, code: str) -> RevisionOut:
    """Take the product off the list. It takes no new revision or line; nothing is deleted."""
    return actions.archive_product(session, actor, code)


@router.post("/products/{code}/restore")
def restore_product(actor: Planner, session: Writing, code: str) -> RevisionOut:
    """Put an archived product back in use."""
    return actions.archive_product(session, actor, code, archived=False)
