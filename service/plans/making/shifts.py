"""The shifts that a request means, and the demand of each."""

import datetime as dt
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import accumulate, pairwise
from typing import Any

from sqlalchemy.orm import Session

from service.lines.demand.actions import demand_between
from service.lines.demand.schemas import Order, ShiftDemand
from service.lines.line import Line
from service.lines.working_time import WorkingShift
from service.plans.lookup import released_plan
from service.plans.requests import MOST_UNITS_IN_RANGE, PlanRequest
from service.plans.tables import PlanRow
from service.solving.quantities import parse_duration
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

    @property
    def orders_json(self) -> list[dict[str, Any]]:
        return [order.model_dump(mode="json") for order in self.orders]

    def __str__(self) -> str:
        return shift_name(self.hours)


def shift_name(hours: WorkingShift) -> str:
    return f"shift {hours.name} of {hours.date}"


def shifts_to_plan(
    session: Session, line: Line, models: Sequence[str], request: PlanRequest, source: PlanRow | None = None
) -> list[ShiftToPlan]:
    """In a range, shifts without demand are left out. `source` is the version that the request starts from."""
    shifts = [_with_length(hours, request) for hours in _hours(line, request, source)]
    stored = {(each.date, each.shift): each for each in demand_between(session, line, shifts[0].date, shifts[-1].date)}
    found = [(hours, stored.get((hours.date, hours.name))) for hours in shifts]
    if request.demand is not None:
        if faults := demand_faults(models, request.demand):
            raise InputError(faults)
        shares = split_demand(request.demand, [hours.working_micros for hours in shifts])
        demanded = [_own(hours, units, saved) for (hours, saved), units in zip(found, shares, strict=True)]
    elif request.until is None:
        demanded = [_inherited(session, line, *found[0], source)]
    else:
        demanded = [_stored(hours, saved) for hours, saved in found if saved]
    return _checked([each for each in demanded if each.units], models, shifts)


def _hours(line: Line, request: PlanRequest, source: PlanRow | None) -> list[WorkingShift]:
    date = request.date or (source.date if source else line.calendar.today())
    if request.until is None:
        return [line.calendar.shift(date, request.shift or (source.shift if source and not request.date else None))]
    shifts = [hours for hours in _between(line, date, request.until) if request.shift in (None, hours.name)]
    if not shifts:
        what = f"shift '{request.shift}'" if request.shift else "shift"
        raise InputError(f"line {line.code} works no {what} from {date} to {request.until}", "shift")
    return shifts


def _between(line: Line, first: dt.date, last: dt.date) -> list[WorkingShift]:
    try:
        return line.calendar.shifts_between(first, last)
    except InputError as error:
        raise InputError(str(error), "until") from None


def _with_length(hours: WorkingShift, request: PlanRequest) -> WorkingShift:
    """A shift length in the request is the working time, whatever the calendar says."""
    if request.shift_length is None:
        return hours
    end = hours.after(parse_duration(request.shift_length, "h"))
    return replace(hours, end=end, breaks=tuple(span for span in hours.breaks if span[0] < end))


def _own(hours: WorkingShift, units: Mapping[str, int], saved: ShiftDemand | None) -> ShiftToPlan:
    return ShiftToPlan(hours, units, (), own=True, stored_digest=saved.digest if saved else None)


def _stored(hours: WorkingShift, saved: ShiftDemand) -> ShiftToPlan:
    return ShiftToPlan(hours, saved.units, saved.orders, own=False, stored_digest=saved.digest)


def _inherited(
    session: Session, line: Line, hours: WorkingShift, saved: ShiftDemand | None, source: PlanRow | None
) -> ShiftToPlan:
    """The stored demand. If there is none, the demand of the source version, or else of the shift's released plan."""
    same_shift = source is not None and (source.date, source.shift) == (hours.date, hours.name)
    if source and same_shift and source.own_demand and source.demand_digest == (saved.digest if saved else None):
        return _own(hours, source.demand, saved)
    if saved:
        return _stored(hours, saved)
    earlier = source or released_plan(session, line.id, hours.date, hours.name)
    return _own(hours, earlier.demand if earlier and (source or earlier.own_demand) else {}, None)


def _checked(demanded: list[ShiftToPlan], models: Sequence[str], shifts: Sequence[WorkingShift]) -> list[ShiftToPlan]:
    if not demanded:
        when = shift_name(shifts[0]) if len(shifts) == 1 else f"any shift from {shifts[0].date} to {shifts[-1].date}"
        raise InputError(f"there is no demand for {when}: give one with the plan, or store it first", "demand")
    faults = [
        fault if each.own and len(shifts) == 1 else replace(fault, place=str(each))
        for each in demanded
        for fault in demand_faults(models, each.units) + too_many_units(each.units)
    ]
    if faults:
        raise InputError(faults)
    if (units := sum(sum(each.units.values()) for each in demanded)) > MOST_UNITS_IN_RANGE:
        raise InputError(f"{units:,} units are past the limit of {MOST_UNITS_IN_RANGE:,} for a range", "until")
    return demanded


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
