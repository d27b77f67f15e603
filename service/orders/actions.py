"""Setting and cancelling orders. `line` is locked. Reading them is in `standing`."""

from collections.abc import Iterator, Mapping, Sequence

from sqlalchemy import delete, func, insert, select, update
from sqlalchemy.orm import Session

from service.access.actor import Actor
from service.common.db.bulk import in_batches
from service.common.db.tables import now
from service.common.schemas import parse
from service.events.actions import record
from service.lines.demand.options import note_options
from service.lines.line import Line
from service.orders.accounts import Account, accounts_of, give_serials
from service.orders.book import UNFINISHED, stored_orders, with_serials
from service.orders.schemas import MOST_OPEN_ORDERS, BookOrder, OrderIn, OrderOut, OrdersSaved
from service.orders.standing import describe
from service.orders.tables import OrderRow, SerialRow
from service.products.content import read_models
from service.units.actions import LAUNCHED, drop, mark_changed
from service.units.tables import UnitRow
from solvers.errors import Fault, InputError
from solvers.words import counted, some_of

IDS_LOGGED = 20


def set_orders(session: Session, actor: Actor, line: Line, orders: Sequence[BookOrder]) -> OrdersSaved:
    """Set the orders that are named, and leave the rest. With any fault, the caller's transaction stores nothing."""
    ids = [order.id for order in orders]
    rows = stored_orders(session, line.id, ids)
    before, accounts = with_serials(session, rows), accounts_of(session, line.id, ids)
    changed = {at: order for at, order in enumerate(orders) if dict(order) != dict(before.get(order.id, {}))}
    models = read_models(session, line.revision_id)
    faults = [fault for at, order in changed.items() for fault in _faults(at, order, models, accounts[order.id])]
    if faults := [*faults, *_serial_faults(session, line, orders)]:
        raise InputError(faults)
    dropped, new = 0, list(changed.values())
    if new:
        _store(session, actor, line, new, {row.code: row.id for row in rows})
        dropped = sum(_drop_surplus(session, order, accounts[order.id]) for order in new)
        if give_serials(session, new, accounts) or dropped:
            mark_changed(session, line.id)
        named = [order.id for order in new[:IDS_LOGGED]]
        record(session, actor, "orders.saved", line=line.code, count=len(new), orders=named, dropped=dropped)
    items = describe(session, line, stored_orders(session, line.id, ids))
    return OrdersSaved(items=items, changed=len(new), dropped=dropped)


def set_order(session: Session, actor: Actor, line: Line, order_id: str, body: OrderIn) -> OrderOut:
    if body.id not in (None, order_id):
        raise InputError(f"the body is order {body.id}, but the address is that of order {order_id}", "id")
    order = parse(BookOrder, dict(body) | {"id": order_id})
    try:
        return set_orders(session, actor, line, [order]).items[0]
    except InputError as error:
        raise InputError(
            Fault(each.message, str(each.field).removeprefix("orders.0.")) for each in error.faults
        ) from None


def cancel_order(session: Session, actor: Actor, line: Line, order_id: str) -> int | None:
    """Units that have started stay. Returns how many waiting ones were dropped, or None if there is no such order."""
    if not stored_orders(session, line.id, [order_id]):
        return None
    session.execute(delete(OrderRow).filter_by(line_id=line.id, code=order_id))
    if waiting := accounts_of(session, line.id, [order_id])[order_id].waiting:
        drop(session, waiting)
        mark_changed(session, line.id)
    record(session, actor, "order.cancelled", line=line.code, order=order_id, dropped=len(waiting))
    return len(waiting)


def _faults(at: int, order: BookOrder, models: Sequence[str], account: Account) -> Iterator[Fault]:
    path, launched = f"orders.{at}", account.launched
    if order.model not in models:
        message = f"order {order.id} is for unknown model {order.model}; the models are {some_of(models)}"
        yield Fault(message, f"{path}.model")
    elif launched and launched[0].model != order.model:
        message = f"order {order.id} has started as {launched[0].model}, so it cannot become {order.model}"
        yield Fault(message, f"{path}.model")
    elif order.quantity < len(launched):
        asked = counted(order.quantity, "unit")
        message = f"order {order.id} is for {asked}, less than the {len(launched):,} that have started"
        yield Fault(f"{message}; the quantity is the order's total", f"{path}.quantity")
    elif lost := {unit.serial for unit in launched if unit.serial} - set(order.serials):
        message = f"order {order.id} must keep the serials of its started units: {some_of(sorted(lost))}"
        yield Fault(message, f"{path}.serials")


def _serial_faults(session: Session, line: Line, orders: Sequence[BookOrder]) -> Iterator[Fault]:
    """A serial names one thing on a line, also after its order has been cancelled."""
    holders: dict[str, tuple[int, str]] = {}
    for at, order in enumerate(orders):
        for serial in order.serials:
            if serial in holders:
                where = some_of(list(dict.fromkeys((holders[serial][1], order.id))))
                yield Fault(f"the serial {serial} is given twice, in order {where}", f"orders.{at}.serials")
            holders[serial] = at, order.id
    named = {order.id for order in orders}
    listed = select(SerialRow.serial, OrderRow.code).join_from(SerialRow, OrderRow).where(SerialRow.line_id == line.id)
    built = select(UnitRow.serial, UnitRow.order_id).filter_by(line_id=line.id)
    built = built.where(LAUNCHED, UnitRow.state != "scrapped")
    for batch in in_batches(holders):
        taken = {
            s: other for s, other in session.execute(listed.where(SerialRow.serial.in_(batch))) if other not in named
        }
        for serial, other in [*taken.items(), *session.execute(built.where(UnitRow.serial.in_(batch)))]:
            at, order_id = holders[serial]
            if other != order_id:
                yield Fault(f"order {order_id} has the serial {serial} of order {other}", f"orders.{at}.serials")


def _store(session: Session, actor: Actor, line: Line, orders: Sequence[BookOrder], known: Mapping[str, int]) -> None:
    stamp = {"saved_at": now(), "saved_by": actor.name}
    values = {order.id: order.model_dump(exclude={"id", "serials"}) | stamp for order in orders}
    session.execute(update(OrderRow), [row | {"id": known[code]} for code, row in values.items() if code in known])
    if new := [row | {"code": code, "line_id": line.id} for code, row in values.items() if code not in known]:
        session.execute(insert(OrderRow).execution_options(render_nulls=True), new)
    for batch in in_batches(known[code] for code in values if code in known):
        session.execute(delete(SerialRow).where(SerialRow.order_id.in_(batch)))
    numbered = {order.id: order.serials for order in orders if order.serials}
    if serials := [
        {"line_id": line.id, "order_id": row.id, "serial": serial, "position": position}
        for row in stored_orders(session, line.id, numbered)
        for position, serial in enumerate(numbered[row.code], 1)
    ]:
        session.execute(insert(SerialRow), serials)
    note_options(session, line.id, orders)
    _refuse_too_many(session, line)


def _refuse_too_many(session: Session, line: Line) -> None:
    every = select(func.count()).where(OrderRow.line_id == line.id)
    if all(session.execute(query).scalar_one() > MOST_OPEN_ORDERS for query in (every, every.where(UNFINISHED))):
        raise InputError(f"a line may have up to {MOST_OPEN_ORDERS:,} unfinished orders", "orders")


def _drop_surplus(session: Session, order: BookOrder, account: Account) -> int:
    """First to go are units whose serial the order has lost, and then those that would be launched last."""
    serials = set(order.serials)
    fitting = [unit for unit in account.waiting if unit.model == order.model]
    fitting.sort(key=lambda unit: unit.serial not in serials)
    kept = set(fitting[: order.quantity - len(account.launched)])
    if surplus := [unit for unit in account.waiting if unit not in kept]:
        drop(session, surplus)
        account.waiting = [unit for unit in account.waiting if unit in kept]
    return len(surplus)
