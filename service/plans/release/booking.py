"""A plan's share of the order book, and how its units are found when the plan is released."""

from collections import Counter, defaultdict, deque
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cache
from typing import Any, Self

from sqlalchemy.orm import Session

from service.lines.demand.started import has_started
from service.orders.accounts import Account, BookUnit, accounts_of, give_serials
from service.orders.book import find_orders
from service.orders.schemas import BookOrder
from service.plans.tables import PlanRow, PositionRow
from service.units.actions import FROM_BOOK, LAUNCHED, drop, load_units, select_units
from service.units.matching import BOOK, Settlement, ShiftKey, Unit
from service.units.tables import UnitRow


@dataclass(frozen=True)
class Booking:
    """`units` are by order id: those that the shift is to build, started ones included and scrapped ones not.

    Other released plans may have to give units up for it. Those that it `vacates` lose all their waiting units of
    the book. Those that it `borrows` from were planned again together with it, and lose only what it needs.
    """

    units: Mapping[str, int] = field(default_factory=dict)
    vacates: Sequence[int] = ()  # versions
    borrows: Sequence[int] = ()

    @classmethod
    def of(cls, plan: PlanRow | None) -> Self:
        """Once a plan has been released, the other plans have given what they had to."""
        stored = (plan and plan.constraints and plan.constraints.get("booking")) or {}
        return cls(**stored) if plan and plan.state == "draft" else cls(stored.get("units", {}))

    def to_json(self) -> dict[str, Any]:
        if not (self.units or self.vacates):
            return {}
        return {"units": dict(self.units), "vacates": sorted(self.vacates), "borrows": sorted(self.borrows)}


def count_booked(units: Iterable[Unit]) -> Counter[str]:
    return Counter(unit.order for unit in units if unit.origin == BOOK and unit.order and unit.state != "scrapped")


def waiting_in(session: Session, line_id: int, versions: Collection[int]) -> list[Unit]:
    """The units of the book that wait in those of these plans that are still released."""
    query = (
        select_units()
        .join(PositionRow)
        .join(PlanRow)
        .where(PlanRow.line_id == line_id, PlanRow.version.in_(versions), PlanRow.state == "released")
        .where(UnitRow.date == PlanRow.date, UnitRow.shift == PlanRow.shift, FROM_BOOK, ~LAUNCHED)
    )
    return load_units(session, query) if versions else []


def settle_booking(
    session: Session,
    line_id: int,
    shift: ShiftKey,
    queue: Sequence[Unit],
    booking: Booking,
    first: Collection[str] = (),
) -> tuple[Settlement, dict[str, BookOrder]]:
    """The shift's units of the book, and their orders. No order gets more than it can spare for this shift.

    Where there are too many, those in `first` stay longest, and then those that are held.
    """
    own = [unit for unit in queue if unit.origin == BOOK]
    if not (own or booking.units):
        return Settlement(), {}
    orders = find_orders(session, line_id, {*booking.units, *(unit.order for unit in own if unit.order)})
    accounts, givers = accounts_of(session, line_id, orders), {*booking.vacates, *booking.borrows}
    settled = Settlement(launched=[unit for unit in own if unit.launched])
    launched, room = count_booked(settled.launched), Counter[str | None]()
    for order in orders.values():
        account = accounts[order.id]
        elsewhere = [*account.launched, *(unit for unit in account.waiting if unit.version not in givers)]
        spare = order.quantity - sum(unit.shift != shift for unit in elsewhere)
        room[order.id] = min(booking.units.get(order.id, 0), spare) - launched[order.id]
    for unit in sorted(own, key=lambda unit: (unit.id not in first, unit.state != "held")):
        if not unit.launched:
            is_wanted = room[unit.order] > 0 and orders[unit.order or ""].model == unit.model
            (settled.waiting if is_wanted else settled.unwanted).append(unit)
            room[unit.order] -= is_wanted
    for order in orders.values():
        scrap = deque(unit.id for unit in accounts[order.id].unreplaced if unit.shift == shift)
        for _ in range(room[order.id]):
            replaces = scrap.popleft() if scrap else None
            settled.missing.append(Unit(None, order.model, order.id, BOOK, shift, replaces=replaces))
    return settled, orders


def supply(session: Session, line_id: int, shift: ShiftKey, booking: Booking, queue: Sequence[Unit]) -> list[Unit]:
    """The queue, with each missing unit of the book taken from another queue if it can be, so that it keeps its id.

    The lenders' new plans count on their held and frozen units, so those are the last to be taken.
    """
    drop(session, waiting_in(session, line_id, booking.vacates))
    needed = count_booked(unit for unit in queue if unit.id is None)
    orders, accounts = find_orders(session, line_id, needed), accounts_of(session, line_id, needed)
    spare: dict[str | None, deque[Unit]] = defaultdict(deque)
    replaced, queued = {unit.replaces for unit in queue}, {unit.id for unit in queue}
    is_under_way = cache(lambda lender: has_started(session, line_id, *lender))
    for order in orders.values():
        account = accounts[order.id]
        account.idle = [unit for unit in account.idle if unit.id not in queued]  # as after a withdrawal and a void
        lenders = [unit for unit in account.waiting if unit.version in booking.borrows and unit.shift != shift]
        short = needed[order.id] - account.open(order)
        lenders.sort(key=lambda unit: (unit.state != "held", not is_under_way(unit.shift)))
        borrowed = lenders[-short:] if short > 0 else []
        drop(session, borrowed)
        spare[order.id] += _spare_units(order, account, borrowed, replaced, shift)
    return [
        spare[unit.order].popleft()
        if unit.origin == BOOK and not (unit.id or unit.replaces) and spare[unit.order]
        else unit
        for unit in queue
    ]


def _spare_units(
    order: BookOrder, account: Account, borrowed: Sequence[BookUnit], replaced: Collection[str | None], shift: ShiftKey
) -> Iterator[Unit]:
    """Units that were issued before come first, and then replacements for scrap in other shifts."""
    blank = Unit(None, order.model, order.id, BOOK, shift)
    idle = sorted((unit for unit in account.idle if unit.model == order.model), key=lambda unit: unit.state == "held")
    yield from (replace(blank, id=unit.id) for unit in (*borrowed, *idle))
    yield from (replace(blank, replaces=unit.id) for unit in account.unreplaced if unit.id not in replaced)


def number_units(session: Session, line_id: int, orders: Iterable[str]) -> None:
    """Give the waiting units of these orders their serials."""
    found = find_orders(session, line_id, orders)
    give_serials(session, found.values(), accounts_of(session, line_id, found))
