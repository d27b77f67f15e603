"""What a plan from orders could not do: which orders will be late or stay open, and the overtime that would mend it."""

import datetime as dt
from bisect import bisect_right
from collections import Counter
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import replace
from statistics import fmean

import numpy as np

from service.plans.filling.choosing import Backlog, Queued
from service.plans.filling.inputs import BookInputs, ReleasedShift
from service.plans.filling.room import Floats, Room, Slots
from service.plans.lateness import OrderKey, late_orders, remarks_on_late, remarks_on_unplaced
from service.plans.making.planning import FinishedPlan, SolvedPlans
from service.plans.release.ledger import NEVER
from service.plans.release.survey import Orders
from service.plans.schemas import BookReport, LateOrder, UnplacedOrder
from service.units.matching import BOOK
from solvers.model.times import MICROS
from solvers.words import some_of

LateKey = tuple[str, dt.datetime]  # an order's id and due time, since shifts and the book may each use one id


def report_on(
    inputs: BookInputs,
    backlog: Backlog,
    queued: Collection[Queued],
    plans: Sequence[FinishedPlan],
    unchanged: Sequence[ReleasedShift],
    emptied: Sequence[int],
) -> SolvedPlans:
    """`queued` is what the shifts of the range will hold. The last plan also lists the orders that stay open."""
    shifts = range(len(backlog.rooms))
    slots = backlog.slots(shifts, backlog.needs_in(shifts))
    unplaced = list(_unplaced(inputs, backlog, queued, slots))
    book: Orders = {(BOOK, order.id): order for order in inputs.orders.values()}
    ends = [*inputs.ends.items(), *(end for each in queued for end in each.ends.items())]
    placed = _latest(
        *late_orders((((BOOK, order), end) for order, end in ends), book),
        *(each for plan in plans for each in _late_in(plan)),
        *(each for shift in unchanged for each in shift.late),
    )
    left_open = _latest(*late_orders(_soonest_ends(backlog, unplaced), book))
    late = _latest(*placed.values(), *left_open.values())
    dated = {(order.id, order.due) for order in inputs.orders.values()}
    late |= _latest(*_with_overtime([late[key] for key in late if key in dated], backlog, slots, unplaced))
    idle = [
        f"Nothing is left to build in {inputs.shifts[at].demand}: withdraw version {inputs.released[at].version}."
        for at in emptied
    ]
    remarks = [*remarks_on_unplaced(unplaced), *_remarks_on_open(left_open), *idle]
    finished = [_with_report(plan, late) for plan in plans[:-1]]
    finished += [_with_report(plan, late, left_open, unplaced, remarks) for plan in plans[-1:]]
    report = BookReport(
        late_orders=sorted(late.values(), key=lambda each: each.due),
        unplaced_orders=unplaced,
        unchanged=[shift.version for shift in unchanged],
        warnings=[*inputs.warnings, *remarks],
    )
    return SolvedPlans(inputs, tuple(finished), report)


def _late_in(plan: FinishedPlan) -> list[LateOrder]:
    return [LateOrder.model_validate(each) for each in plan.document["late_orders"]]


def _latest(*late: LateOrder) -> dict[LateKey, LateOrder]:
    """An order may have units in several places, and ends with the last."""
    found: dict[LateKey, LateOrder] = {}
    for each in late:
        found[each.order, each.due] = max(found.get((each.order, each.due), each), each, key=lambda one: one.end)
    return found


def _soonest_ends(backlog: Backlog, unplaced: Sequence[UnplacedOrder]) -> Iterator[tuple[OrderKey, dt.datetime]]:
    """When each order would end if the line built its open units first, and without a pause, once it works again."""
    needs, room = {need.order: need for need in backlog.needs}, backlog.rooms[-1]
    for each in unplaced:
        start, seconds = backlog.horizon, 1.0  # an unknown model has no time
        if need := needs.get(each.order):
            start = max(start, need.earliest or start)
            seconds = _seconds_on_the_clock(room.work[need.model].max() * (each.units + room.places - 1), room)
        if each.due:
            yield (BOOK, each.order), start + dt.timedelta(seconds=min(seconds, (NEVER - start).days * 86_400))


def _remarks_on_open(left_open: Collection[LateKey]) -> Iterator[str]:
    if left_open:
        orders = some_of([order for order, _ in left_open])
        yield f"Late, with units left open: {orders}. Each end assumes that those come first after these shifts."


def _with_report(
    plan: FinishedPlan,
    late: Mapping[LateKey, LateOrder],
    left_open: Collection[LateKey] = (),
    unplaced: Sequence[UnplacedOrder] = (),
    remarks: Sequence[str] = (),
) -> FinishedPlan:
    own, document = _late_in(plan), plan.document
    listed = [
        each.model_copy(update={"overtime_seconds": late[key].overtime_seconds})
        for key, each in _latest(*own, *(late[key] for key in left_open)).items()
    ]
    outdated = list(remarks_on_late(own))
    additions = {
        "late_orders": [each.model_dump(mode="json") for each in listed],
        "unplaced_orders": [each.model_dump(mode="json") for each in unplaced],
        "warnings": [*remarks_on_late(listed), *(w for w in document["warnings"] if w not in outdated), *remarks],
    }
    return replace(plan, document={**document, **additions})


def _seconds_on_the_clock(micros: float, room: Room) -> float:
    return round(micros / float(room.hours.availability) / MICROS["s"], 3)


def _time_for(units: Sequence[tuple[int, int]], room: Room, on_top_of: Floats) -> Floats:
    """The working time that the first 0, 1, 2, … of these pairs of a model and its units take."""
    work = np.cumsum([on_top_of, *(room.work[model] * count for model, count in units)], axis=0)
    times: Floats = work.max(1) - on_top_of.max()
    return times


def _with_overtime(
    late: Sequence[LateOrder], backlog: Backlog, slots: Slots, unplaced: Sequence[UnplacedOrder]
) -> Iterator[LateOrder]:
    """Enough for the order and all that are due before it. There is none if the line is never idle for so long."""
    needs, room = (
        sorted(backlog.needs_in(range(len(backlog.rooms))), key=lambda need: need.due or NEVER),
        backlog.rooms[-1],
    )
    dues, earliest = [need.due or NEVER for need in needs], {need.order: need.earliest for need in needs}
    needed = _time_for([(need.model, need.units) for need in needs], room, np.zeros(room.work.shape[1]))
    for_room = {each.order: each.overtime_seconds for each in unplaced}
    for order in late:
        short = needed[bisect_right(dues, order.due)] - slots.deadline(order.due) * fmean(slots.steps)
        seconds = _seconds_on_the_clock(short, room) if short > 0 else for_room.get(order.order, order.late_seconds)
        is_possible = (
            seconds
            and order.order in earliest
            and seconds <= _idle_seconds(slots, earliest.get(order.order), order.due)
        )
        yield order.model_copy(update={"overtime_seconds": seconds if is_possible else None})


def _idle_seconds(slots: Slots, since: dt.datetime | None, until: dt.datetime) -> float:
    first = max(filter(None, (since, slots.rooms[0].hours.start)))
    worked = (min(room.hours.end, until) - max(room.hours.start, first) for room in slots.rooms)
    return (until - first).total_seconds() - sum(max(0.0, span.total_seconds()) for span in worked)


def _unplaced(
    inputs: BookInputs, backlog: Backlog, queued: Collection[Queued], slots: Slots
) -> Iterator[UnplacedOrder]:
    missing, placed = Counter(inputs.free), Counter[str]()
    for each in backlog.queued.values():
        missing.update(each.units)
    for each in queued:
        placed.update(each.units)
    missing.subtract(placed)
    needs, room = {need.order: need for need in backlog.needs}, backlog.rooms[-1]
    short = [order for order in inputs.orders.values() if missing[order.id] > 0]
    short.sort(key=lambda order: (order.due or NEVER, -order.priority))
    ready = [o.id for o in short if o.id in needs and slots.ready(needs[o.id].earliest)[0] < len(backlog.rooms)]
    work = sum(
        (room.work[need.model] * placed[need.order] for need in backlog.needs),
        sum(r.own for r in backlog.rooms) @ room.work,
    )
    times = dict(zip(ready, _time_for([(needs[o].model, missing[o]) for o in ready], room, work)[1:], strict=True))
    for order in short:
        yield UnplacedOrder(
            order=order.id,
            units=missing[order.id],
            due=order.due,
            reason="no room" if order.id in times else "not yet" if order.id in needs else "unknown model",
            overtime_seconds=_seconds_on_the_clock(times[order.id], room) if order.id in times else None,
        )
