"""The account of a line's units: each shift's demand against the units that answer it, in whichever queue they are."""

import datetime as dt
from collections import Counter
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass

from sqlalchemy import and_
from sqlalchemy.orm import Session

from service.lines.demand.actions import find_demand
from service.lines.demand.schemas import Order, units_in
from service.lines.line import Line
from service.plans.lookup import last_released, released_plan
from service.plans.release.booking import Booking, settle_booking
from service.plans.tables import PlanRow, PositionRow
from service.units.actions import carried_off, load_units, queued_in, select_units
from service.units.matching import BOOK, OpenDemand, Settlement, ShiftKey, Unit, settle
from service.units.tables import UnitRow

NEVER = dt.datetime.max.replace(tzinfo=dt.UTC)


@dataclass(frozen=True)
class Wanted:
    """A shift's demand: `units` by model in all, of which the `orders` are a part.

    Its share of the order book comes on top. Without a `booking`, that is the share of its released plan.
    """

    units: Mapping[str, int]
    orders: Sequence[Order]
    booking: Booking | None = None

    @property
    def loose(self) -> Counter[str]:
        """The units that belong to no order."""
        return Counter(self.units) - units_in(self.orders)

    def open_demand(self) -> OpenDemand:
        by_urgency = sorted(self.orders, key=urgency_of)
        return OpenDemand(self.units, (((order.model, order.id), order.quantity) for order in by_urgency))


def urgency_of(order: Order) -> tuple[int, dt.datetime]:
    return -order.priority, order.due or NEVER


def own_orders(plan: PlanRow) -> list[Order]:
    """The orders that came with the plan's request."""
    return [Order.model_validate(order) for order in plan.orders] if plan.own_demand else []


def wanted_now(session: Session, line: Line, shift: ShiftKey, plan: PlanRow | None) -> Wanted:
    """The shift's stored demand. A demand that came with its plan holds until the stored one is changed."""
    stored = find_demand(session, line, *shift)
    orders = stored.orders if stored else ()
    if plan and plan.own_demand and plan.demand_digest == (stored.digest if stored else None):
        return Wanted(plan.demand, own_orders(plan) or orders)
    return Wanted(stored.units if stored else {}, orders)


def queue_of(session: Session, line_id: int, shift: ShiftKey, plan: PlanRow | None) -> list[Unit]:
    """The shift's units in the order of the plan. Last come those that it had dropped and that started anyway."""
    if plan is None:
        return []
    position = and_(PositionRow.unit_id == UnitRow.id, PositionRow.plan_id == plan.id)
    query = select_units().where(queued_in(line_id, shift)).outerjoin(PositionRow, position)
    return load_units(session, query.order_by(PositionRow.position.nulls_last(), UnitRow.id))


class Ledger:
    """Settles the demand of some shifts, and of every shift that has units in their queues."""

    def __init__(self, session: Session, line: Line, planned: ShiftKey) -> None:
        self.session, self.line = session, line
        self.open_shifts = {planned}  # those that have a queue, or are about to get one
        self.queues: dict[ShiftKey, list[Unit]] = {}
        self.wanted: dict[ShiftKey, Wanted] = {}
        self.book: dict[str, Order] = {}  # the orders of the book that have been settled
        self._plans: dict[ShiftKey, PlanRow | None] = {}

    def plan(self, shift: ShiftKey) -> PlanRow | None:
        """The shift's released plan, or else the last one that was released."""
        if shift not in self._plans:
            self._plans[shift] = last_released(self.session, self.line.id, *shift)
        return self._plans[shift]

    def queue(self, shift: ShiftKey) -> list[Unit]:
        if shift not in self.queues:
            self.queues[shift] = queue_of(self.session, self.line.id, shift, self.plan(shift))
        return self.queues[shift]

    def settle(self, shifts: Iterable[ShiftKey]) -> Settlement:
        origins = dict.fromkeys(key for shift in shifts for key in (shift, *(u.origin for u in self.queue(shift))))
        return sum((self._settle(origin) for origin in origins if origin != BOOK), Settlement())

    def booking(self, shift: ShiftKey) -> Booking:
        """A withdrawn plan has given its share back."""
        plan = self.plan(shift)
        return Booking.of(plan if plan and plan.state == "released" else None)

    def settle_book(self, shift: ShiftKey, booking: Booking, first: Collection[str] = ()) -> Settlement:
        settled, orders = settle_booking(self.session, self.line.id, shift, self.queue(shift), booking, first)
        self.book |= orders
        return settled

    def _settle(self, origin: ShiftKey) -> Settlement:
        if origin not in self.wanted:
            self.wanted[origin] = wanted_now(self.session, self.line, origin, self.plan(origin))
        self.queue(origin)
        units = [unit for queue in self.queues.values() for unit in queue if unit.origin == origin]
        if self.plan(origin):
            units += (unit for unit in carried_off(self.session, self.line.id, origin) if unit.shift not in self.queues)
        for shift in {unit.shift for unit in units} - self.open_shifts:
            if released_plan(self.session, self.line.id, *shift):
                self.open_shifts.add(shift)
        return settle(origin, self.wanted[origin].open_demand(), units, self.open_shifts)

    def orders(self) -> dict[tuple[ShiftKey, str | None], Order]:
        """Those of the demands that have been settled, by origin and id, each shift's as they are listed."""
        listed = {origin: wanted.orders for origin, wanted in self.wanted.items()} | {BOOK: list(self.book.values())}
        return {(origin, order.id): order for origin, orders in listed.items() for order in orders}
