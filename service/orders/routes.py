"""The order book over HTTP."""

from typing import Annotated

from fastapi import Form, Query, Response
from sqlalchemy.orm import Session

from service.access.guards import PlannerOrMes, Viewer
from service.common.db.paging import Page
from service.common.http.conditions import Conditional, Conditions, send_tag
from service.common.http.routing import Paged, Reading, Writing, subject_router
from service.lines.actions import active_line, get_line
from service.lines.line import Line
from service.orders import actions, importing, standing
from service.orders.book import find_orders
from service.orders.schemas import OrderIn, OrderOut, OrdersImported, OrdersIn, OrdersSaved, tag_of_order
from service.products.uploads import DemandOptions, Upload

router = subject_router("orders")
ORDER = "/lines/{line}/orders/{id:path}"  # an order's id may have a slash in it


@router.get("/lines/{line}/orders")
def list_orders(
    _: Viewer,
    session: Reading,
    line: str,
    paging: Paged,
    unfinished: Annotated[bool, Query(description="Only orders that are not wholly built.")] = False,
) -> Page[OrderOut]:
    """The line's order book, in the order in which the orders came."""
    return standing.list_orders(session, get_line(session, line), paging, unfinished)


@router.post("/lines/{line}/orders")
def set_orders(actor: PlannerOrMes, session: Writing, line: str, body: OrdersIn) -> OrdersSaved:
    """Set the orders that are named, and leave the rest. With any fault, nothing is stored."""
    return actions.set_orders(session, actor, active_line(session, line), body.orders)


@router.post("/lines/{line}/orders/import")
def import_orders(
    actor: PlannerOrMes,
    session: Writing,
    line: str,
    file: Upload,
    options: DemandOptions,
    dry_run: Annotated[bool, Form(description="Only say what would change.")] = False,
) -> OrdersImported:
    """Set the orders of a spreadsheet, and leave the rest. With any fault, nothing is stored."""
    return importing.import_orders(session, actor, active_line(session, line), file, options, dry_run)


@router.put(ORDER)
def set_order(
    actor: PlannerOrMes,
    session: Writing,
    line: str,
    id: str,
    body: OrderIn,
    conditions: Conditional,
    response: Response,
) -> OrderOut:
    """Set one order. If it is cut, the units that it no longer needs leave their queues at once."""
    saved = actions.set_order(session, actor, _line_for_order(session, line, id, conditions), id, body)
    send_tag(response, tag_of_order(saved))
    return saved


@router.get(ORDER)
def read_order(_: Viewer, session: Reading, line: str, id: str, response: Response) -> OrderOut:
    """One order, with what is built, queued and open."""
    found = standing.read_order(session, get_line(session, line), id)
    send_tag(response, tag_of_order(found))
    return found


@router.delete(ORDER, status_code=204)
def cancel_order(actor: PlannerOrMes, session: Writing, line: str, id: str, conditions: Conditional) -> None:
    """Take the order out of the book, and its waiting units out of their queues. Started units stay."""
    actions.cancel_order(session, actor, _line_for_order(session, line, id, conditions), id)


def _line_for_order(session: Session, code: str, order_id: str, conditions: Conditions) -> Line:
    line = active_line(session, code)
    if conditions:
        stored = find_orders(session, line.id, [order_id]).get(order_id)
        conditions.check(f"order {order_id}", tag_of_order(stored) if stored else None)
    return line
