"""What a shift's started units fix for its demand: it cannot fall below them, and its models stay as they were."""

import datetime as dt
from collections import Counter
from collections.abc import Mapping, Sequence
from typing import Protocol

from sqlalchemy import Boolean, Date, column, func, select, table
from sqlalchemy.orm import Session

from solvers.errors import Fault, InputError

# Units and plans are later subjects than lines, so their tables are named here and not imported.
_UNITS = table(
    "units",
    *map(column, ("line_id", "origin_shift", "model", "order_id", "shift", "state", "launched_at")),
    column("date", Date),
    column("origin_date", Date),
    column("counted", Boolean),
).c
_PLANS = table(
    "plans", *map(column, ("line_id", "shift", "revision_id", "released_at", "ended_at")), column("date", Date)
).c


class Ordered(Protocol):
    id: str
    model: str
    quantity: int


def has_started(session: Session, line_id: int, date: dt.date, shift: str) -> bool:
    of_shift = _UNITS.line_id == line_id, _UNITS.date == date, _UNITS.shift == shift
    return session.scalar(select(_UNITS.model).where(*of_shift, _UNITS.launched_at.is_not(None)).limit(1)) is not None


def running_revision(session: Session, line_id: int, date: dt.date, shift: str) -> int | None:
    """A shift that has started keeps the revision of its plan. None if it has not started."""
    if not has_started(session, line_id, date, shift):
        return None
    plans = select(_PLANS.revision_id).where(_PLANS.line_id == line_id, _PLANS.date == date, _PLANS.shift == shift)
    latest = plans.where(_PLANS.released_at.is_not(None)).order_by(_PLANS.ended_at.desc().nulls_first())
    revision: int | None = session.scalar(latest.limit(1))
    return revision


def refuse_below_started(
    session: Session, line_id: int, date: dt.date, shift: str, units: Mapping[str, int], orders: Sequence[Ordered]
) -> None:
    """Refuse a demand with fewer units of a model, or of an order, than have started and are not scrapped."""
    query = (
        select(_UNITS.model, _UNITS.order_id, func.count())
        .where(_UNITS.line_id == line_id, _UNITS.origin_date == date, _UNITS.origin_shift == shift)
        .where(_UNITS.counted, _UNITS.launched_at.is_not(None), _UNITS.state != "scrapped")
        .group_by(_UNITS.model, _UNITS.order_id)
    )
    ordered = {(order.model, order.id): order.quantity for order in orders}
    by_model: Counter[str] = Counter()
    short_orders = []
    for model, order, started in session.execute(query):
        by_model[model] += started
        if orders and order is not None and (asked := ordered.get((model, order), 0)) < started:
            short_orders.append(_fault(f"order {order} ({model})", asked, started, date, shift, "orders"))
    faults = short_orders or [
        _fault(model, units.get(model, 0), started, date, shift, "orders" if orders else f"units.{model}")
        for model, started in by_model.items()
        if units.get(model, 0) < started
    ]
    if faults:
        raise InputError(sorted(faults, key=str))


def _fault(what: str, asked: int, started: int, date: dt.date, shift: str, field: str) -> Fault:
    return Fault(
        f"the demand for {what} is {asked}, less than the {started} already started in shift {shift} of {date}; "
        "demand is the shift's total, started units included",
        field,
    )
