"""What a plan from orders could not do: which orders will be late or stay open, and the overtime that would mend it."""

import datetime as dt
from bisect import bisect_right
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from statistics import fmean

import numpy as np

from service.plans.filling.choosing import Backlog, Queued
from service.plans.filling.inputs import BookInputs
from service.plans.filling.room import Floats, Room, Slots
from service.plans.lateness import late_orders, remarks_on_unplaced
from service.plans.making.planning import FinishedPlan, SolvedPlans
from service.plans.release.ledger import NEVER
from service.plans.schemas import BookReport, LateOrder, UnplacedOrder
from service.units.matching import BOOK
from solvers.model.times import MICROS


def report_on(
    inputs: BookInputs,
    backlog: Backlog,
    queued: Sequence[Queued],
    plans: Sequence[FinishedPlan],
    unchanged: Sequence[int],
    emptied: Sequence[int],
) -> SolvedPlans:
    """`queued` is what the shifts of the range will hold. The last plan also lists the orders that stay open."""
    shifts = range(len(backlog.rooms))
    slots = backlog.slots(shifts, backlog.needs_in(shifts))
    ends = [*inputs.ends.items(), *(end for each in queued for end in each.ends.items())]
    of_book = late_orders(
        (((BOOK, order), end) for order, end in ends), {(BOOK, o.id): o for o in inputs.orders.values()}
    )
    late = {each.order: each for plan in plans for each in map(LateOrder.model_validate, plan.document["late_orders"])}
    late |= {each.order: each for each in _with_overtime(of_book, backlog, slots)}
    unplaced = list(_unplaced(inputs, backlog, queued, slots))
    idle = [
        f"Nothing is left to build in {inputs.shifts[at].demand}: withdraw version {inputs.released[at].version}."
        for at in emptied
    ]
    remarks = [*remarks_on_unplaced(unplaced), *idle]
    finished = [
        _with_report(plan, late, unplaced if plan is plans[-1] else (), remarks * (plan is plans[-1])) for plan in plans
    ]
    report = BookReport(
        late_orders=sorted(late.values(), key=lambda each: each.due),
        unplaced_orders=unplaced,
        unchanged=list(unchanged),
        warnings=[*inputs.warnings, *remarks],
    )
    return SolvedPlans(inputs, tuple(finished), report)


def _with_report(
    plan: FinishedPlan, late: Mapping[str, LateOrder], unplaced: Sequence[UnplacedOrder], remarks: Sequence[str]
) -> FinishedPlan:
    document = plan.document
    additions = {
        "late_orders": [
            {**each, "overtime_seconds": late[each["order"]].overtime_seconds} for each in document["late_orders"]
        ],
        "unplaced_orders": [each.model_dump(mode="json") for each in unplaced],
        "warnings": [*document["warnings"], *remarks],
    }
    return replace(plan, document={**document, **additions})


def _seconds_on_the_clock(micros: float, room: Room) -> float:
    return round(micros / float(room.hours.availability) / MICROS["s"], 3)


def _time_for(units: Sequence[tuple[int, int]], room: Room, on_top_of: Floats) -> Floats:
    """The working time that the first 0, 1, 2, … of these pairs of a model and its units take."""
    work = np.cumsum([on_top_of, *(room.work[model] * count for model, count in units)], axis=0)
    times: Floats = work.max(1) - on_top_of.max()
    return times


def _with_overtime(late: Sequence[LateOrder], backlog: Backlog, slots: Slots) -> Iterator[LateOrder]:
    """Enough for the order and all that are due before it. There is none if the line is never idle for so long."""
    needs, room = (
        sorted(backlog.needs_in(range(len(backlog.rooms))), key=lambda need: need.due or NEVER),
        backlog.rooms[-1],
    )
    dues, earliest = [need.due or NEVER for need in needs], {need.order: need.earliest for need in needs}
    needed = _time_for([(need.model, need.units) for need in needs], room, np.zeros(room.work.shape[1]))
    for order in late:
        short = needed[bisect_right(dues, order.due)] - slots.deadline(order.due) * fmean(slots.steps)
        seconds = _seconds_on_the_clock(short, room) if short > 0 else order.late_seconds
        is_possible = seconds <= _idle_seconds(slots, earliest.get(order.order), order.due)
        yield order.model_copy(update={"overtime_seconds": seconds if is_possible else None})


def _idle_seconds(slots: Slots, since: dt.datetime | None, until: dt.datetime) -> float:
    first = max(filter(None, (since, slots.rooms[0].hours.start)))
    worked = (min(room.hours.end, until) - max(room.hours.start, first) for room in slots.rooms)
    return (until - first).total_seconds() - sum(max(0.0, span.total_seconds()) for span in worked)


def _unplaced(inputs: BookInputs, backlog: Backlog, queued: Sequence[Queued], slots: Slots) -> Iterator[UnplacedOrder]:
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
