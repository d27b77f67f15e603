"""The account of an order: which of its units are launched, which wait in a queue, and which serial each has.

Whoever writes holds the line's lock.
"""

import datetime as dt
from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from functools import cache
from operator import itemgetter
from typing import NamedTuple

from sqlalchemy import Date, and_, column, literal_column, select, table, update
from sqlalchemy.orm import Session

from service.common.db.bulk import in_batches
from service.common.db.tables import Instant
from service.orders.schemas import BookOrder
from service.units.actions import FROM_BOOK
from service.units.matching import ShiftKey
from service.units.state import UnitState
from service.units.tables import UnitRow

# Plans are a later subject than orders, so their tables are named here and not imported.
_PLANS = table("plans", *map(column, ("id", "line_id", "version", "state", "shift")), column("date", Date))
_POSITIONS = table(
    "slots", column("plan_id"), column("unit_id"), column("planned_start", Instant), column("planned_end", Instant)
)


class BookUnit(NamedTuple):
    """`version` and the planned times are from the released plan of its shift, or None if that has no place for it."""

    id: str
    model: str
    state: UnitState
    serial: str | None
    replaces: str | None
    dropped: bool
    launched_at: dt.datetime | None
    finished_at: dt.datetime | None
    shift: ShiftKey
    version: int | None
    planned_start: dt.datetime | None
    planned_end: dt.datetime | None

    @property
    def end(self) -> dt.datetime:
        """Of a unit that is launched or waits. One that started late ends as much later."""
        if not self.finished_at and self.launched_at and self.planned_start and self.planned_end:
            return self.planned_end + max(self.launched_at - self.planned_start, dt.timedelta())
        return next(filter(None, (self.finished_at, self.planned_end, self.launched_at)))


@dataclass
class Account:
    """Every unit that was ever issued for an order is in one list. Those that wait are in launch order."""

    launched: list[BookUnit] = field(default_factory=list)
    waiting: list[BookUnit] = field(default_factory=list)
    scrapped: list[BookUnit] = field(default_factory=list)
    idle: list[BookUnit] = field(default_factory=list)  # out of every queue, and free to be queued again

    def open(self, order: BookOrder) -> int:
        return max(0, order.quantity - len(self.launched) - len(self.waiting))

    @property
    def unreplaced(self) -> list[BookUnit]:
        replaced = {unit.replaces for units in vars(self).values() for unit in units}
        return [unit for unit in self.scrapped if unit.id not in replaced]


def accounts_of(session: Session, line_id: int, orders: Iterable[str]) -> dict[str, Account]:
    """By order id. An order that has no units gets an empty account."""
    unit, plan, position, key = UnitRow, _PLANS.c, _POSITIONS.c, cache(ShiftKey)
    released = plan.state == literal_column("'released'")  # spelt out, so that the index of released plans is used
    of_its_shift = and_(plan.line_id == unit.line_id, plan.date == unit.date, plan.shift == unit.shift, released)
    query = (
        select(unit.order_id, unit.id, unit.model, unit.state, unit.serial, unit.replaces, unit.dropped)
        .add_columns(unit.launched_at, unit.finished_at, unit.date, unit.shift, plan.version)
        .add_columns(position.planned_start, position.planned_end)
        .select_from(unit)
        .outerjoin(_PLANS, of_its_shift)
        .outerjoin(_POSITIONS, and_(position.unit_id == unit.id, position.plan_id == plan.id))
        .where(unit.line_id == line_id, FROM_BOOK)
    )
    accounts: dict[str, Account] = defaultdict(Account)
    for batch in in_batches(orders):
        rows = session.execute(query.where(unit.order_id.in_(batch)))
        for order, *facts, date, shift, version, start, end in sorted(rows, key=itemgetter(1)):
            _enter(accounts[order], BookUnit._make((*facts, key(date, shift), version if end else None, start, end)))
    for account in accounts.values():
        account.waiting.sort(key=lambda each: each.end)
    return accounts


def _enter(account: Account, unit: BookUnit) -> None:
    if unit.launched_at:
        (account.scrapped if unit.state == "scrapped" else account.launched).append(unit)
    else:
        (account.idle if unit.dropped or unit.version is None else account.waiting).append(unit)


def give_serials(session: Session, orders: Iterable[BookOrder], accounts: Mapping[str, Account]) -> bool:
    """A waiting unit keeps its serial while its order lists it. The others get the free ones, in launch order.

    Returns whether any unit has changed.
    """
    changes: list[dict[str, str | None]] = []
    for order in orders:
        account = accounts[order.id]
        listed = set(order.serials) - {unit.serial for unit in account.launched}
        kept = {unit.serial: unit.id for unit in account.waiting if unit.serial in listed}
        scrap = {unit.id: unit.serial for unit in account.scrapped}
        for unit in account.waiting:
            if (inherited := scrap.get(unit.replaces or "")) in listed and unit.serial not in kept:
                kept.setdefault(inherited, unit.id)
        serial_of = {unit: serial for serial, unit in kept.items()}
        free = (serial for serial in order.serials if serial in listed and serial not in kept)
        for unit in account.waiting:
            if (serial := serial_of.get(unit.id) or next(free, None)) != unit.serial:
                changes.append({"id": unit.id, "serial": serial})
    session.execute(update(UnitRow), changes)
    return bool(changes)
