"""Saving, finding, listing and archiving products."""

from collections import OrderedDict
from collections.abc import Iterator
from dataclasses import dataclass
from threading import Lock

from sqlalchemy import Select, select
from sqlalchemy.orm import Session, contains_eager

from service.access.actor import Actor
from service.common.db.database import undone_if
from service.common.db.locks import lock
from service.common.db.paging import Page, Paging, paginate
from service.common.db.tables import now
from service.common.errors import Conflict, NotFound
from service.common.schemas import LONGEST_NAME, check_code
from service.common.tags import tag_of
from service.events.actions import record
from service.products.changes import ProductChanges, changes_between, with_added
from service.products.content import digest_of, normalised, read_content, write_content
from service.products.schemas import ProductImported, ProductOut, ProductSaved, RevisionOut
from service.products.tables import ProductRow, RevisionRow
from service.products.uses import lines_building, still_in_use
from service.readers.documents.product_json import product_document
from service.readers.results import TaskTable
from solvers.errors import Fault, InputError
from solvers.model.product import Product

REVISIONS_IN_MEMORY = 8

_loaded: OrderedDict[str, Product] = OrderedDict()  # by digest, so it can never be stale
_loaded_lock = Lock()


@dataclass(frozen=True)
class SavedRevision:
    revision: RevisionRow
    changed: bool
    still_in_use: tuple[str, ...] = ()

    def reply(self) -> ProductSaved:
        return ProductSaved(**dict(summarise(self.revision)), changed=self.changed, warnings=list(self.still_in_use))


def save_product(session: Session, actor: Actor, code: str, product: Product) -> SavedRevision:
    """Store a valid product as the next revision, unless the latest has the same content."""
    check_code(code, "code")
    if faults := list(_names_too_long(product)):
        raise InputError(faults)
    product = normalised(product)
    digest = digest_of(product)
    lock_product(session, code)
    row = session.scalar(select(ProductRow).filter_by(code=code).execution_options(populate_existing=True))
    if row is None:
        row = ProductRow(code=code, revision=0)
    elif row.archived_at:
        raise Conflict(f"product '{code}' is archived: restore it first")
    elif (latest := find_revision(session, code)).digest == digest:
        return SavedRevision(latest, changed=False)
    lines = lines_building(session, code)  # a new product has none
    in_use = still_in_use(session, lines, load_product(session, latest.id), product) if lines else []
    row.revision += 1
    revision = RevisionRow(
        product=row,
        number=row.revision,
        time_unit=product.time_unit,
        model_count=len(product.models),
        task_count=len(product.tasks),
        digest=digest,
        created_by=actor.name,
    )
    session.add(revision)
    session.flush()
    write_content(session, revision.id, product)
    record(session, actor, "product.saved", product=code, revision=revision.number)
    return SavedRevision(revision, changed=True, still_in_use=tuple(in_use))


def import_product(
    session: Session, actor: Actor, code: str, table: TaskTable, add: bool = False, dry_run: bool = False
) -> ProductImported:
    """The table replaces the product's tasks or, with `add`, is added to them."""
    lock_product(session, code)
    old = latest_product(session, code)
    product = with_added(old, table.product) if add and old else table.product
    with undone_if(session, dry_run):
        saved = save_product(session, actor, code, product).reply()
    changes = changes_on_lines(session, code, old, normalised(product)) if old else None
    saved.warnings[:0] = table.warnings
    return ProductImported(**dict(saved), changes=changes, reading=table.reading.to_dict())


def changes_on_lines(session: Session, code: str, old: Product, new: Product) -> ProductChanges:
    """The changes, with what they mean for the product's lines."""
    in_use = still_in_use(session, lines_building(session, code), old, new)
    return changes_between(old, new).model_copy(update={"still_in_use": in_use})


def latest_product(session: Session, code: str) -> Product | None:
    try:
        return load_product(session, find_revision(session, code).id)
    except NotFound:
        return None


def product_tag(session: Session, code: str) -> str | None:
    """None if there is no such product."""
    try:
        revision = find_revision(session, code)
    except NotFound:
        return None
    return tag_of([revision.number, revision.digest])


def _names_too_long(product: Product) -> Iterator[Fault]:
    """Names are keys of the tables, and a key has a limit."""
    names = {
        "model": product.models,
        "task id": [task.id for task in product.tasks],
        "attribute": {name for task in product.tasks for name in task.attributes},
        "option": {name for options in product.model_options.values() for name in options},
    }
    for kind, found in names.items():
        for name in found:
            if len(name) > LONGEST_NAME:
                yield Fault(f"the {kind} {name[:40]}... is longer than the limit of {LONGEST_NAME} characters")


def lock_product(session: Session, code: str) -> None:
    lock(session, f"product {code}")


def find_product(session: Session, code: str) -> ProductRow:
    row = session.scalar(select(ProductRow).filter_by(code=code).execution_options(populate_existing=True))
    if row is None:
        raise NotFound(f"there is no product '{code}'")
    return row


def find_revision(session: Session, code: str, number: int | None = None) -> RevisionRow:
    """Without a number, the latest."""
    product = find_product(session, code)
    if number is not None and not 1 <= number <= product.revision:
        raise NotFound(f"product '{code}' has no revision {number}; its latest is {product.revision}")
    return session.scalars(
        select(RevisionRow).filter_by(product_id=product.id, number=number or product.revision)
    ).one()


def load_product(session: Session, revision_id: int) -> Product:
    revision = session.get_one(RevisionRow, revision_id)
    product = _loaded.get(revision.digest) or read_content(session, revision)
    with _loaded_lock:
        _loaded[revision.digest] = product
        _loaded.move_to_end(revision.digest)
        if len(_loaded) > REVISIONS_IN_MEMORY:
            _loaded.popitem(last=False)
    return product


def read_product(session: Session, code: str, number: int | None = None) -> ProductOut:
    revision = find_revision(session, code, number)
    return ProductOut.model_validate(dict(summarise(revision)) | product_document(load_product(session, revision.id)))


def summarise(revision: RevisionRow) -> RevisionOut:
    return RevisionOut(
        code=revision.product.code,
        revision=revision.number,
        time_unit=revision.time_unit,
        model_count=revision.model_count,
        task_count=revision.task_count,
        created_at=revision.created_at,
        created_by=revision.created_by,
        archived=revision.product.archived_at is not None,
    )


def list_products(session: Session, paging: Paging, archived: bool = False) -> Page[RevisionOut]:
    """The latest revision of each product in use, or of each archived one."""
    query = _revisions().where(
        RevisionRow.number == ProductRow.revision, ProductRow.archived_at.is_not(None) == archived
    )
    return paginate(session, query, [ProductRow.code], paging, summarise)


def list_revisions(session: Session, code: str, paging: Paging) -> Page[RevisionOut]:
    """Newest first."""
    query = _revisions().where(ProductRow.id == find_product(session, code).id)
    return paginate(session, query, [RevisionRow.number], paging, summarise, descending=True)


def _revisions() -> Select[RevisionRow]:
    return select(RevisionRow).join(RevisionRow.product).options(contains_eager(RevisionRow.product))


def archive_product(session: Session, actor: Actor, code: str, archived: bool = True) -> RevisionOut:
    """An archived product leaves the list and takes no new revision or line. Lines that have it go on as they are."""
    lock_product(session, code)
    row = find_product(session, code)
    if archived != (row.archived_at is not None):
        row.archived_at = now() if archived else None
        record(session, actor, "product.archived" if archived else "product.restored", product=code)
    return summarise(find_revision(session, code))
