"""Reading orders from the book."""

from collections.abc import Iterable, Sequence
from typing import Any

from sqlalchemy import ColumnElement, Row, Select, func, select
from sqlalchemy.orm import Session

from service.common.db.bulk import in_batches
from service.orders.schemas import BookOrder
from service.orders.tables import OrderRow, SerialRow
from service.units.actions import FROM_BOOK, LAUNCHED
from service.units.tables import UnitRow

StoredOrder = Row[*tuple[Any, ...]]  # the columns of an `OrderRow`


def select_orders(line_id: int) -> Select[*tuple[Any, ...]]:
    return select(*OrderRow.__table__.c).where(OrderRow.line_id == line_id)


def _falls_short(*counted: ColumnElement[bool]) -> ColumnElement[bool]:
    its_units = UnitRow.line_id == OrderRow.line_id, UnitRow.order_id == OrderRow.code, FROM_BOOK
    return OrderRow.quantity > select(func.count()).where(*its_units, *counted).scalar_subquery()


UNFINISHED = _falls_short(UnitRow.state == "completed")
STILL_TO_LAUNCH = _falls_short(LAUNCHED, UnitRow.state != "scrapped")


def stored_orders(session: Session, line_id: int, ids: Iterable[str]) -> list[StoredOrder]:
    """Those that the book has, in the order in which they came."""
    query = select_orders(line_id)
    rows = (row for batch in in_batches(ids) for row in session.execute(query.where(OrderRow.code.in_(batch))))
    return sorted(rows, key=lambda row: row.id)


def find_orders(session: Session, line_id: int, ids: Iterable[str]) -> dict[str, BookOrder]:
    return with_serials(session, stored_orders(session, line_id, ids))


def orders_to_launch(session: Session, line_id: int) -> dict[str, BookOrder]:
    """The orders with units that have yet to start."""
    query = select_orders(line_id).where(STILL_TO_LAUNCH).order_by(OrderRow.id)
    return with_serials(session, session.execute(query).all())


def with_serials(session: Session, rows: Sequence[StoredOrder]) -> dict[str, BookOrder]:
    serials: dict[int, list[str]] = {row.id: [] for row in rows}
    query = select(SerialRow.order_id, SerialRow.serial).order_by(SerialRow.order_id, SerialRow.position)
    for batch in in_batches(serials):
        for order_id, serial in session.connection().execute(query.where(SerialRow.order_id.in_(batch))).all():
            serials[order_id].append(serial)
    values: Iterable[dict[str, Any]] = (row._asdict() | {"id": row.code, "serials": serials[row.id]} for row in rows)
    return {each["id"]: BookOrder.model_construct(**each) for each in values}
