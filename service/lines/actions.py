"""Saving, finding, listing and archiving lines."""

from dataclasses import replace
from typing import Any, cast

from sqlalchemy import delete, select
from sqlalchemy.orm import Session

from service.access.actor import Actor
from service.common.db.database import upsert
from service.common.db.locks import lock
from service.common.db.paging import Page, Paging, paginate
from service.common.db.tables import now
from service.common.errors import Conflict, NotFound
from service.common.schemas import check_code
from service.events.actions import record
from service.lines.calendar import Calendar
from service.lines.changes import changed
from service.lines.line import Line
from service.lines.schemas import LineChange, LineIn, LineOut
from service.lines.tables import LineRow, StationRow
from service.products.actions import find_product
from service.products.tables import ProductRow, RevisionRow
from service.solving.flow.options import FlowOptions
from service.solving.rules import RulesIn
from service.solving.sequence_options import SequenceOptions
from solvers.model.design import Shape


def get_line(session: Session, code: str, lock: bool = False) -> Line:
    """With `lock`, every other writer of this line waits until the transaction ends."""
    return _line_of(session, _find_row(session, code, lock))


def line_tag(session: Session, code: str) -> str | None:
    """Locks the line, or its code if there is no such line yet."""
    lock(session, f"line {code}")
    row = _row(session, code, lock=True)
    return _line_of(session, row).tag() if row else None


def active_line(session: Session, code: str) -> Line:
    """The line, locked, for something to be written to it."""
    return in_use(get_line(session, code, lock=True))


def save_line(session: Session, actor: Actor, code: str, body: LineIn) -> Line:
    """Create the line, or replace all of its settings."""
    return _save(session, actor, code, dict(body))


def change_line(session: Session, actor: Actor, code: str, change: LineChange) -> Line:
    """Change the settings that are given. A line that does not exist is created, if they name its product."""
    return _save(session, actor, code, {name: getattr(change, name) for name in change.model_fields_set})


def archive_line(session: Session, actor: Actor, code: str, archived: bool = True) -> Line:
    """An archived line leaves the list and takes no new demand or plan. Its history stays."""
    row = _find_row(session, code, lock=True)
    if archived != (row.archived_at is not None):
        row.archived_at = now() if archived else None
        record(session, actor, "line.archived" if archived else "line.restored", line=code)
    return _line_of(session, row)


def list_lines(session: Session, paging: Paging, archived: bool = False, product: str | None = None) -> Page[LineOut]:
    query = select(LineRow).where(LineRow.archived_at.is_not(None) == archived)
    if product is not None:
        query = query.join(LineRow.product).where(ProductRow.code == product)
    return paginate(session, query, [LineRow.code], paging, lambda row: describe(_line_of(session, row)))


def describe(line: Line) -> LineOut:
    return LineOut.model_validate({**vars(line), **line.settings()})


def _save(session: Session, actor: Actor, code: str, settings: dict[str, Any]) -> Line:
    check_code(code, "line")
    row = _row(session, code, lock=True)
    if row is None and not settings.get("product"):
        raise NotFound(f"there is no line '{code}'; to create it, give its product")
    before = in_use(_line_of(session, row)) if row else None
    line = changed(session, code, before, settings)
    if before and (line.name, line.settings()) == (before.name, before.settings()):
        return before
    if row is None and (row := _create(session, line)) is None:
        return _save(session, actor, code, settings)  # another writer has just created it
    _write(session, row, line)
    old, new = before.settings() if before else {}, line.settings()
    renamed = ["name"] * (line.name != (before.name if before else ""))
    record(session, actor, "line.saved", line=code, changed=renamed + [key for key in new if new[key] != old.get(key)])
    return replace(line, id=row.id)


def _create(session: Session, line: Line) -> LineRow | None:
    product_id = find_product(session, line.product).id
    insert = upsert(session, LineRow).values(
        code=line.code, product_id=product_id, calendar={}, rules={}, sequencing={}
    )
    row: LineRow | None = session.scalar(insert.on_conflict_do_nothing().returning(LineRow))
    return row


def _write(session: Session, row: LineRow, line: Line) -> None:
    row.product = find_product(session, line.product)
    row.name = line.name or None
    row.cycle_micros = line.cycle_micros
    row.operators, row.parallel, row.copies = line.operators, line.parallel, dict(line.copies) or None
    row.shape, row.crew = line.shape, line.crew
    row.calendar = line.calendar.model_dump(mode="json")
    row.rules = line.rules.model_dump(mode="json", exclude_defaults=True)
    row.sequencing = line.sequencing.model_dump(mode="json", exclude_defaults=True)
    row.sequencing |= line.flow.model_dump(mode="json", exclude_defaults=True)
    session.execute(delete(StationRow).filter_by(line_id=row.id))
    session.add_all(StationRow(line_id=row.id, code=code, number=at) for at, code in enumerate(line.station_codes, 1))
    session.flush()


def _row(session: Session, code: str, lock: bool) -> LineRow | None:
    query = select(LineRow).filter_by(code=code)
    if lock:  # key_share leaves others free to add rows that refer to the line
        query = query.with_for_update(key_share=True).execution_options(populate_existing=True)
    return session.scalar(query)


def _find_row(session: Session, code: str, lock: bool) -> LineRow:
    row = _row(session, code, lock)
    if row is None:
        raise NotFound(f"there is no line '{code}'")
    return row


def in_use(line: Line) -> Line:
    if line.archived:
        raise Conflict(f"line '{line.code}' is archived: restore it first")
    return line


def _line_of(session: Session, row: LineRow) -> Line:
    latest = (
        select(ProductRow.code, RevisionRow.id, RevisionRow.number, RevisionRow.time_unit)
        .join(RevisionRow.product)
        .where(ProductRow.id == row.product_id, RevisionRow.number == ProductRow.revision)
    )
    return Line(
        row.id,
        row.code,
        *session.execute(latest).one(),
        station_codes=tuple(
            session.scalars(select(StationRow.code).filter_by(line_id=row.id).order_by(StationRow.number))
        ),
        name=row.name or "",
        cycle_micros=row.cycle_micros,
        calendar=Calendar.model_validate(row.calendar),
        rules=RulesIn.model_validate(row.rules),
        sequencing=SequenceOptions.model_validate(
            {name: row.sequencing[name] for name in row.sequencing.keys() - FlowOptions.model_fields.keys()}
        ),
        flow=FlowOptions().overlaid(row.sequencing),
        archived=row.archived_at is not None,
        operators=row.operators,
        parallel=row.parallel,
        copies=row.copies or {},
        shape=cast(Shape | None, row.shape),
        crew=row.crew,
    )
