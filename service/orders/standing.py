"""How far each order of the book has come, and when it will end."""

import datetime as dt
from collections.abc import Callable, Sequence
from functools import cache

from sqlalchemy import func, select
from sqlalchemy.orm import Session

from service.common.db.paging import Page, Paging, paginate
from service.common.db.tables import now
from service.common.errors import NotFound
from service.lines.line import Line
from service.orders.accounts import Account, accounts_of
from service.orders.book import UNFINISHED, StoredOrder, select_orders, stored_orders, with_serials
from service.orders.schemas import BookOrder, OrderOut
from service.orders.tables import OrderRow
from service.units.state import LONGEST_DELAY
from service.units.tables import UnitRow


def read_order(session: Session, line: Line, order_id: str) -> OrderOut:
    if not (found := describe(session, line, stored_orders(session, line.id, [order_id]))):
        raise NotFound(f"line {line.code} has no order {order_id} in its book")
    return found[0]


def list_orders(session: Session, line: Line, paging: Paging, unfinished: bool = False) -> Page[OrderOut]:
    """In the order in which they came."""
    query = select_orders(line.id).with_only_columns(OrderRow.code)
    page = paginate(session, query.where(UNFINISHED) if unfinished else query, [OrderRow.id], paging, str)
    return Page(items=describe(session, line, stored_orders(session, line.id, page.items)), next=page.next)


def describe(session: Session, line: Line, rows: Sequence[StoredOrder]) -> list[OrderOut]:
    orders = with_serials(session, rows)
    accounts = accounts_of(session, line.id, orders)
    last_launch = cache(lambda: session.scalar(select(func.max(UnitRow.launched_at)).filter_by(line_id=line.id)))
    return [
        OrderOut(
            line=line.code,
            **dict(orders[row.code]),
            **_standing(orders[row.code], accounts[row.code], last_launch),
            saved_at=row.saved_at,
            saved_by=row.saved_by,
        )
        for row in rows
    ]


def _standing(order: BookOrder, account: Account, last_launch: Callable[[], dt.datetime | None]) -> dict[str, object]:
    """Units beyond the quantity, which an event that was taken back can leave, count nowhere."""
    units = sorted([*account.launched, *account.waiting], key=lambda unit: (unit.state != "completed", unit.end))
    units = units[: order.quantity]
    built, unplanned = sum(unit.state == "completed" for unit in units), order.quantity - len(units)
    end, due, present = max((unit.end for unit in units), default=None), order.due, now()
    late = bool(due and end and end > due)
    if due and due < present and not late and (unplanned or any(not unit.launched_at for unit in units)):
        # A plan for dates long past, on a line that has launched nothing since, is more likely a trial.
        late = bool(unplanned) or present < due + LONGEST_DELAY or due < (last_launch() or due)
    return {
        "built": built,
        "queued": len(units) - built,
        "open": unplanned,
        "started": sum(bool(unit.launched_at) for unit in units) - built,
        "planned_end": None if unplanned else end,
        "late": late,
    }
