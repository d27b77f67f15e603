"""Which orders end after their due time."""

import datetime as dt
from collections.abc import Iterable, Iterator, Sequence

from service.plans.release.survey import Orders
from service.plans.schemas import LateOrder, UnplacedOrder
from service.units.matching import ShiftKey
from solvers.words import counted, some_of

OrderKey = tuple[ShiftKey, str | None]  # its origin and id


def late_orders(ends: Iterable[tuple[OrderKey, dt.datetime]], orders: Orders) -> list[LateOrder]:
    """`ends` has the end of each unit, with its order."""
    last: dict[OrderKey, dt.datetime] = {}
    for key, end in ends:
        last[key] = max(end, last.get(key, end))
    return [
        LateOrder(order=order.id, due=order.due, end=last[key], late_seconds=(last[key] - order.due).total_seconds())
        for key, order in orders.items()
        if order.due and last.get(key, order.due) > order.due
    ]


def remarks_on_late(late: Sequence[LateOrder]) -> Iterator[str]:
    if late:
        listed = some_of([f"{each.order} by {span_in_words(each.late_seconds)}" for each in late])
        yield f"{counted(len(late), 'order')} will be late: {listed}."


def remarks_on_unplaced(unplaced: Sequence[UnplacedOrder]) -> Iterator[str]:
    if crowded_out := [each for each in unplaced if each.reason == "no room"]:
        listed = some_of([f"{each.units:,} of order {each.order}" for each in crowded_out])
        overtime = crowded_out[-1].overtime_seconds
        remedy = f" It would take {span_in_words(overtime)} of overtime." if overtime else ""
        yield f"There is no room for {counted(sum(each.units for each in crowded_out), 'unit')}: {listed}.{remedy}"
    if lost := [each.order for each in unplaced if each.reason == "unknown model"]:
        yield f"The product no longer has the model of order {some_of(lost)}."


def span_in_words(seconds: float) -> str:
    if seconds < 90:
        return f"{seconds:.0f} s"
    hours, minutes = divmod(round(seconds / 60), 60)
    return " ".join([f"{hours:,} h"] * bool(hours) + [f"{minutes} min"] * bool(minutes))
