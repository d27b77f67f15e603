"""The stored demand of a line's shifts. `line` is locked wherever something is written."""

import datetime as dt
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence

from sqlalchemy import Select, delete, insert, select
from sqlalchemy.orm import Session

from service.access.actor import Actor
from service.common.db.paging import Page, Paging, paginate
from service.common.db.tables import now
from service.common.errors import NotFound
from service.events.actions import record
from service.lines.demand.options import note_options
from service.lines.demand.schemas import DemandIn, Order, ShiftDemand, digest_of, units_in
from service.lines.demand.started import has_started, refuse_below_started, running_revision
from service.lines.line import Line
from service.lines.tables import DemandItemRow, DemandRow
from service.products.content import read_models
from solvers.errors import Fault, InputError
from solvers.model.validate import demand_faults, too_many_units
from solvers.words import some_of


def find_demand(session: Session, line: Line, date: dt.date, shift: str) -> ShiftDemand | None:
    row = _row(session, line, date, shift)
    return _describe(session, line, row) if row else None


def read_demand(session: Session, line: Line, date: dt.date, shift: str) -> ShiftDemand:
    demand = find_demand(session, line, date, shift)
    if demand is None:
        raise NotFound(f"line '{line.code}' has no demand for shift '{shift}' on {date}")
    return demand


def demand_between(session: Session, line: Line, first: dt.date | None, last: dt.date | None) -> list[ShiftDemand]:
    """From `first` to `last`, both included, by date and the shift's name."""
    rows = session.scalars(_between(line, first, last).order_by(DemandRow.date, DemandRow.shift))
    return [_describe(session, line, row) for row in rows]


def list_demand(
    session: Session, line: Line, paging: Paging, first: dt.date | None = None, last: dt.date | None = None
) -> Page[ShiftDemand]:
    query = _between(line, first, last)
    return paginate(
        session, query, [DemandRow.date, DemandRow.shift], paging, lambda row: _describe(session, line, row)
    )


def save_demand(session: Session, actor: Actor, line: Line, date: dt.date, shift: str, body: DemandIn) -> ShiftDemand:
    """Replace the demand of one shift. The same demand again changes nothing."""
    store_demand(session, actor, line, date, shift, body)
    return read_demand(session, line, date, shift)


def store_demand(
    session: Session, actor: Actor, line: Line, date: dt.date, shift: str, body: DemandIn, add: bool = False
) -> bool:
    """As `save_demand`, or with `add` on top of the shift's demand. Returns whether anything changed."""
    models = _checked_models(session, line, date, shift, body)
    asked, orders = body.by_model, body.orders or []
    if add and (stored := find_demand(session, line, date, shift)):
        asked, orders = _added(stored, body)
        if faults := demand_faults(models, asked, "units") + too_many_units(asked, "units"):
            raise InputError(faults)
    return _replace(session, actor, line, date, shift, _in_order(asked, models), orders)


def store_parts(
    session: Session, actor: Actor, line: Line, date: dt.date, shift: str, loose: Counter[str], orders: list[Order]
) -> None:
    """Replace the demand by orders and units of no order, in one step: either alone may be less than has started."""
    asked = dict(loose + units_in(orders))
    models = _checked_models(session, line, date, shift, DemandIn.model_construct(units=asked))
    _replace(session, actor, line, date, shift, _in_order(asked, models), orders)


def _in_order(units: Mapping[str, int], models: Sequence[str]) -> dict[str, int]:
    return {model: units[model] for model in models if units.get(model)}


def _checked_models(session: Session, line: Line, date: dt.date, shift: str, body: DemandIn) -> Sequence[str]:
    """The models that the shift can build. A demand that it cannot take is refused."""
    running = running_revision(session, line.id, date, shift)
    models = read_models(session, running or line.revision_id)
    faults = list(_faults(body, models))
    if running and faults and not any(_faults(body, read_models(session, line.revision_id))):
        raise InputError(
            f"shift {shift} of {date} is under way, so it keeps its models: {some_of(models)}", faults[0].field
        )
    if faults := [*(() if running else _shift_faults(line, date, shift)), *faults]:
        raise InputError(faults)
    return models


def _replace(
    session: Session, actor: Actor, line: Line, date: dt.date, shift: str, units: dict[str, int], orders: list[Order]
) -> bool:
    row = _row(session, line, date, shift)
    if row and _describe(session, line, row).digest == digest_of(units, orders):
        return False
    refuse_below_started(session, line.id, date, shift, units, orders)
    row = row or DemandRow(line_id=line.id, date=date, shift=shift)
    row.saved_at, row.saved_by = now(), actor.name
    session.add(row)
    session.flush()
    _write_items(session, row, units, orders)
    note_options(session, line.id, orders)
    record(session, actor, "demand.saved", line=line.code, date=date, shift=shift, units=sum(units.values()))
    return True


def _added(old: ShiftDemand, new: DemandIn) -> tuple[dict[str, int], list[Order]]:
    """An order whose id is already there is replaced, so that a file can be sent twice."""
    orders = list({order.id: order for order in (*old.orders, *(new.orders or ()))}.values())
    return dict(old.loose + Counter(new.units) + units_in(orders)), orders


def models_of_shift(session: Session, line: Line, date: dt.date, shift: str) -> Sequence[str]:
    """The models that the shift can build: the latest, unless it has started on an older revision."""
    return read_models(session, running_revision(session, line.id, date, shift) or line.revision_id)


def demanded_models(session: Session, line: Line) -> list[str]:
    """The product's models, and then any older one that a shift which has started still builds."""
    models = list(read_models(session, line.revision_id))
    others = select(DemandRow.date, DemandRow.shift, DemandItemRow.model).join_from(DemandRow, DemandItemRow)
    others = others.where(DemandRow.line_id == line.id, DemandItemRow.model.not_in(models))
    for date, shift, model in session.execute(others.distinct().order_by(DemandRow.date.desc())).all():
        if model not in models and has_started(session, line.id, date, shift):
            models.append(model)
    return models


def clear_demand(session: Session, actor: Actor, line: Line, date: dt.date, shift: str) -> bool:
    """Leave the shift without demand; returns whether it had any."""
    row = _row(session, line, date, shift)
    if row is None:
        return False
    refuse_below_started(session, line.id, date, shift, {}, [])
    session.execute(delete(DemandRow).filter_by(id=row.id))
    record(session, actor, "demand.cleared", line=line.code, date=date, shift=shift)
    return True


def _shift_faults(line: Line, date: dt.date, shift: str) -> Sequence[Fault]:
    try:
        line.calendar.shift(date, shift)
    except InputError as error:
        return error.faults
    return ()


def _faults(body: DemandIn, models: Sequence[str]) -> Iterator[Fault]:
    if not body.orders:
        yield from demand_faults(models, body.by_model, "units" if body.orders is None else "orders")
    known = set(models)
    for at, order in enumerate(body.orders or ()):
        if order.model not in known:
            message = f"order {order.id} is for unknown model {order.model}; the models are {some_of(models)}"
            yield Fault(message, f"orders.{at}.model")
    yield from too_many_units(body.by_model, "orders" if body.orders else "units")


def _write_items(session: Session, row: DemandRow, units: dict[str, int], orders: Sequence[Order]) -> None:
    items = [{**order.model_dump(exclude={"id"}), "order_id": order.id} for order in orders]
    loose = Counter(units) - units_in(orders)
    items += [
        {"order_id": None, "model": model, "quantity": count, "priority": 0, "due": None, "earliest": None}
        | {"options": None}
        for model, count in loose.items()
    ]
    session.execute(delete(DemandItemRow).filter_by(demand_id=row.id))
    rows = [{**item, "demand_id": row.id, "position": at} for at, item in enumerate(items, 1)]
    session.connection().execute(insert(DemandItemRow), rows)


def _between(line: Line, first: dt.date | None, last: dt.date | None) -> Select[DemandRow]:
    query = select(DemandRow).filter_by(line_id=line.id)
    query = query.where(DemandRow.date.between(first or dt.date.min, last or dt.date.max))
    return query.execution_options(populate_existing=True)


def _row(session: Session, line: Line, date: dt.date, shift: str) -> DemandRow | None:
    return session.scalar(_between(line, date, date).filter_by(shift=shift))


def _describe(session: Session, line: Line, row: DemandRow) -> ShiftDemand:
    items = select(*DemandItemRow.__table__.c).filter_by(demand_id=row.id).order_by(DemandItemRow.position)
    units: Counter[str] = Counter()
    orders = []
    for item in session.execute(items):
        units[item.model] += item.quantity
        if item.order_id is not None:
            stored = {name: getattr(item, name) for name in ("model", "quantity", "priority", "due", "earliest")}
            orders.append(Order(id=item.order_id, options=item.options or {}, **stored))
    return ShiftDemand(
        line=line.code,
        date=row.date,
        shift=row.shift,
        units=units,
        orders=orders,
        in_calendar=not _shift_faults(line, row.date, row.shift),
        saved_at=row.saved_at,
        saved_by=row.saved_by,
    )
