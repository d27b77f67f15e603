"""The shifts that a request means, and the demand of each."""

import datetime as dt
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import accumulate, pairwise
from typing import Any

from sqlalchemy import select
from sqlalchemy.orm import Session

from service.common.schemas import parse
from service.lines.demand.actions import demand_between, models_of_shift
from service.lines.demand.schemas import DemandIn, Order, ShiftDemand
from service.lines.line import Line
from service.lines.working_time import WorkingShift
from service.plans.lookup import released_plan, running_plan
from service.plans.release.booking import Booking
from service.plans.release.ledger import Wanted, own_orders
from service.plans.requests import MOST_UNITS_IN_RANGE, PlanRequest
from service.plans.tables import PlanRow
from service.solving.quantities import parse_duration
from service.units.actions import has_booked_units, has_carried_units
from service.units.matching import ShiftKey
from solvers.errors import InputError
from solvers.model.validate import demand_faults, too_many_units


@dataclass(frozen=True)
class ShiftToPlan:
    """A shift and what it is to build."""

    hours: WorkingShift
    units: Mapping[str, int]  # without zeros
    orders: Sequence[Order]
    own: bool  # it came with a request, and is not the stored demand
    stored_digest: str | None
    stored_orders: Sequence[Order] = ()  # a demand for this plan alone still serves them, as far as it goes
    booking: Booking | None = None  # None keeps the share of the order book that the shift has now

    @property
    def key(self) -> ShiftKey:
        return ShiftKey(self.hours.date, self.hours.name)

    @property
    def wanted(self) -> Wanted:
        return Wanted(self.units, self.orders or self.stored_orders, self.booking)

    @property
    def orders_json(self) -> list[dict[str, Any]]:
        return [order.model_dump(mode="json") for order in self.orders]

    def __str__(self) -> str:
        return str(self.key)


def shifts_to_plan(
    session: Session, line: Line, request: PlanRequest, source: PlanRow | None = None
) -> list[ShiftToPlan]:
    """`source` is the version that the request starts from.

    A shift without demand is left out, unless it has other units or is to get some.
    """
    shifts = [_with_length(hours, request) for hours in _hours(session, line, request, source)]
    stored = {(each.date, each.shift): each for each in demand_between(session, line, shifts[0].date, shifts[-1].date)}
    found = [(hours, stored.get((hours.date, hours.name))) for hours in shifts]
    if request.demand is not None:
        faults = demand_faults(models_of_shift(session, line, shifts[0].date, shifts[0].name), request.demand)
        if faults := [fault for fault in faults if fault.field != "demand" or not request.carry]:
            raise InputError(faults)
        shares = split_demand(request.demand, [hours.working_micros for hours in shifts])
        every = [_own(hours, units, saved) for (hours, saved), units in zip(found, shares, strict=True)]
    elif request.orders is not None:
        every = [_own(shifts[0], parse(DemandIn, {"orders": request.orders}).by_model, found[0][1], request.orders)]
    elif request.until is None or request.from_orders:
        every = [_inherited(session, line, *each, None if request.until else source) for each in found]
    else:
        every = [_in_a_range(session, line, *each, request.carry and not at) for at, each in enumerate(found)]
    if source and (source.date, source.shift) == every[0].key and len(every) == 1:
        every = [replace(every[0], booking=Booking.of(source))]
    demanded = [each for each in every if request.from_orders or _has_units(session, line, each)]
    if not demanded and not request.carry:
        when = str(every[0]) if len(every) == 1 else f"any shift from {shifts[0].date} to {shifts[-1].date}"
        remedy = "give one with the plan, store it first, or plan from the line's orders"
        raise InputError(f"there is no demand for {when}: {remedy}", "demand")
    _check(session, line, demanded, placed=len(shifts) > 1)
    return demanded or every[:1]


def _has_units(session: Session, line: Line, shift: ShiftToPlan) -> bool:
    if shift.units or (shift.booking and shift.booking.units):
        return True
    return has_carried_units(session, line.id, shift.key) or has_booked_units(session, line.id, shift.key)


def _hours(session: Session, line: Line, request: PlanRequest, source: PlanRow | None) -> list[WorkingShift]:
    date = request.date or (source.date if source else line.calendar.today())
    if request.until is None:
        name = request.shift or (source.shift if source and not request.date else None)
        return [hours_of_shift(session, line, date, name)]
    try:
        shifts = [
            hours for hours in line.calendar.shifts_between(date, request.until) if request.shift in (None, hours.name)
        ]
    except InputError as error:
        raise InputError(str(error), "until") from None
    if not shifts:
        what = f"shift '{request.shift}'" if request.shift else "shift"
        raise InputError(f"line {line.code} works no {what} from {date} to {request.until}", "shift")
    return shifts


def hours_of_shift(session: Session, line: Line, date: dt.date, name: str | None) -> WorkingShift:
    """The calendar's. A shift that has started goes on in its planned hours if the calendar no longer has it."""
    try:
        return line.calendar.shift(date, name)
    except InputError:
        planned = select(PlanRow.shift).filter_by(line_id=line.id, date=date).order_by(PlanRow.starts_at)
        for each in [name] if name else dict.fromkeys(session.scalars(planned)):
            if running := running_plan(session, line.id, date, each):
                return running.working_shift
        raise


def _with_length(hours: WorkingShift, request: PlanRequest) -> WorkingShift:
    """A shift length in the request is the working time, whatever the calendar says."""
    if request.shift_length is None:
        return hours
    end = hours.after(parse_duration(request.shift_length, "h"))
    return replace(hours, end=end, breaks=tuple(span for span in hours.breaks if span[0] < end))


def _own(
    hours: WorkingShift, units: Mapping[str, int], saved: ShiftDemand | None, orders: Sequence[Order] = ()
) -> ShiftToPlan:
    return ShiftToPlan(hours, units, orders, True, saved.digest if saved else None, saved.orders if saved else ())


def _stored(hours: WorkingShift, saved: ShiftDemand) -> ShiftToPlan:
    return ShiftToPlan(hours, saved.units, saved.orders, own=False, stored_digest=saved.digest)


def _in_a_range(
    session: Session, line: Line, hours: WorkingShift, saved: ShiftDemand | None, carries: bool
) -> ShiftToPlan:
    """A shift that is planned for its carried or booked units alone keeps the demand that came with its plan."""
    empty = _own(hours, {}, None)
    is_planned = saved or carries or _has_units(session, line, empty)
    return _inherited(session, line, hours, saved, None) if is_planned else empty


def _inherited(
    session: Session, line: Line, hours: WorkingShift, saved: ShiftDemand | None, source: PlanRow | None
) -> ShiftToPlan:
    """The stored demand, or else the one that came with the source version or with the shift's released plan.

    A version of another shift lends its demand only to a shift that has nothing to build.
    """
    same_shift = source is not None and (source.date, source.shift) == (hours.date, hours.name)
    if source and same_shift and source.own_demand and source.demand_digest == (saved.digest if saved else None):
        return _own(hours, source.demand, saved, own_orders(source))
    if saved:
        return _stored(hours, saved)
    earlier = source if same_shift else released_plan(session, line.id, hours.date, hours.name)
    its_own = _own(hours, {}, None)
    if earlier and (same_shift or earlier.own_demand):
        its_own = _own(hours, earlier.demand, None, own_orders(earlier))
    if source and not same_shift and not _has_units(session, line, its_own):
        return _own(hours, source.demand, None)
    return its_own


def _check(session: Session, line: Line, demanded: Sequence[ShiftToPlan], placed: bool) -> None:
    faults = [
        replace(fault, place=str(each)) if placed or not each.own else fault
        for each in demanded
        if each.units
        for fault in demand_faults(models_of_shift(session, line, *each.key), each.units) + too_many_units(each.units)
    ]
    if faults:
        raise InputError(faults)
    if (units := sum(sum(each.units.values()) for each in demanded)) > MOST_UNITS_IN_RANGE:
        raise InputError(f"{units:,} units are past the limit of {MOST_UNITS_IN_RANGE:,} for a range", "until")


def split_demand(demand: Mapping[str, int], capacities: Sequence[Fraction]) -> list[dict[str, int]]:
    """Each shift's units by model: as many as its share of the capacity, in the mix of the whole.

    Shares are rounded on running totals, so a model too rare for every shift still comes at even intervals.
    """
    total, capacity = sum(demand.values()), sum(capacities)
    running = [round(total * Fraction(so_far) / capacity) for so_far in accumulate(capacities, initial=Fraction())]
    given = dict.fromkeys(demand, 0)
    shifts = []
    for before, after in pairwise(running):
        behind = {model: max(0, units * after - given[model] * total) for model, units in demand.items()}
        shift = _apportion(after - before, behind)
        given = {model: units + shift.get(model, 0) for model, units in given.items()}
        shifts.append(shift)
    return shifts


def _apportion(units: int, weights: Mapping[str, int]) -> dict[str, int]:
    """By largest remainder."""
    if not units:
        return {}
    total = sum(weights.values())
    shares = {model: units * weight // total for model, weight in weights.items()}
    by_remainder = sorted(weights, key=lambda model: -(units * weights[model] % total))
    for model in by_remainder[: units - sum(shares.values())]:
        shares[model] += 1
    return {model: share for model, share in shares.items() if share}
