"""What a plan from orders could not do: which orders will be late or stay open, and the overtime that would mend it."""

import datetime as dt
from bisect import bisect_right
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import accumulate

from service.plans.filling.choosing import Book, Queued
from service.plans.filling.inputs import BookInputs
from service.plans.filling.room import Slots
from service.plans.lateness import late_orders, remarks_on_unplaced
from service.plans.making.planning import FinishedPlan, SolvedPlans
from service.plans.release.ledger import NEVER
from service.plans.schemas import BookReport, LateOrder, UnplacedOrder
from service.units.matching import BOOK
from solvers.model.times import MICROS


def report_on(
    inputs: BookInputs,
    book: Book,
    queued: Sequence[Queued],
    plans: Sequence[FinishedPlan],
    unchanged: Sequence[int],
    emptied: Sequence[int],
) -> SolvedPlans:
    """`queued` is what the shifts of the range will hold. The last plan also lists the orders that stay open."""
    shifts = range(len(book.rooms))
    slots = book.slots(shifts, book.needs_in(shifts))
    ends = [*inputs.ends.items(), *(end for each in queued for end in each.ends.items())]
    of_book = late_orders(
        (((BOOK, order), end) for order, end in ends), {(BOOK, o.id): o for o in inputs.orders.values()}
    )
    late = {each.order: each for plan in plans for each in map(LateOrder.model_validate, plan.document["late_orders"])}
    late |= {each.order: each for each in _with_overtime(of_book, book, slots)}
    unplaced = list(_unplaced(inputs, book, queued, slots))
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


def _seconds_for(units: int, slots: Slots) -> float:
    return round(units * slots.steps[-1] / float(slots.rooms[-1].hours.availability) / MICROS["s"], 3)


def _with_overtime(late: Sequence[LateOrder], book: Book, slots: Slots) -> Iterator[LateOrder]:
    """Enough for the order and all that are due before it. There is none if the line is never idle for so long."""
    needs = sorted(book.needs_in(range(len(book.rooms))), key=lambda need: need.due or NEVER)
    dues, totals = [need.due or NEVER for need in needs], list(accumulate((need.units for need in needs), initial=0))
    earliest = {need.order: need.earliest for need in needs}
    for order in late:
        short = totals[bisect_right(dues, order.due)] - slots.deadline(order.due)
        seconds = _seconds_for(short, slots) if short > 0 else order.late_seconds
        is_possible = seconds <= _idle_seconds(slots, earliest.get(order.order), order.due)
        yield order.model_copy(update={"overtime_seconds": seconds if is_possible else None})


def _idle_seconds(slots: Slots, since: dt.datetime | None, until: dt.datetime) -> float:
    first = max(filter(None, (since, slots.rooms[0].hours.start)))
    worked = (min(room.hours.end, until) - max(room.hours.start, first) for room in slots.rooms)
    return (until - first).total_seconds() - sum(max(0.0, span.total_seconds()) for span in worked)


def _unplaced(inputs: BookInputs, book: Book, queued: Sequence[Queued], slots: Slots) -> Iterator[UnplacedOrder]:
    missing, crowded_out = Counter(inputs.free), 0
    for each in book.queued.values():
        missing.update(each.units)
    for each in queued:
        missing.subtract(each.units)
    ready = {need.order: slots.ready(need.earliest)[0] < len(book.rooms) for need in book.needs}
    for order in sorted(inputs.orders.values(), key=lambda order: (order.due or NEVER, -order.priority)):
        if (units := missing[order.id]) > 0:
            is_ready = ready.get(order.id, False)
            crowded_out += units * is_ready
            yield UnplacedOrder(
                order=order.id,
                units=units,
                due=order.due,
                reason="no room" if is_ready else "not yet" if order.id in ready else "unknown model",
                overtime_seconds=_seconds_for(crowded_out, slots) if is_ready else None,
            )
