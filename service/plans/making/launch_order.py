"""A shift's units as the sequencer sees them, and the waits that its answer brings."""

import datetime as dt
from collections import defaultdict
from collections.abc import Hashable, Iterator
from fractions import Fraction
from functools import cache
from heapq import heappop, heappush
from itertools import accumulate, takewhile
from math import ceil, inf

from sequencing.transport.run import ShiftRun
from service.plans.making.inputs import ShiftInputs
from service.plans.waits import Wait
from service.solving.sequence_units import PlacedUnits, ShiftUnitList, UnitToPlace
from service.units.matching import BOOK, ShiftKey
from solvers.model.times import MICROS


def units_to_place(shift: ShiftInputs) -> list[UnitToPlace]:
    """In the order of the lineup. An order that nothing sets apart from its model is not named."""
    hours = shift.demand.hours

    def worked_by(*instants: dt.datetime | None) -> Fraction | None:
        latest = max(filter(None, instants), default=None)
        return hours.worked_by(latest) if latest else None

    @cache
    def to_place(origin: ShiftKey, order_id: str | None, model: str) -> UnitToPlace:
        order = shift.orders.get((origin, order_id))
        earliest = worked_by(order.earliest if order else None, shift.held_until.get(model))
        earliest = earliest if earliest and earliest > 0 else None
        if order is None or not (order.due or order.options):
            return UnitToPlace(model, earliest=earliest)
        name = order.id if origin == shift.demand.key else f"{order.id} {origin}"  # an id may occur in two origins
        due = None if origin == BOOK and order.id in shift.unfinished else order.due
        return UnitToPlace(model, name, order.options, worked_by(due), earliest, order.priority)

    return [to_place(unit.origin, unit.order, unit.model) for unit in shift.lineup.units]


def key_of(units: list[UnitToPlace]) -> Hashable:
    return tuple((u.model, u.order, tuple(u.options.items()), u.due, u.earliest, u.priority) for u in units)


def leading_units(shift: ShiftInputs) -> list[int]:
    """By their index in the lineup, the units that take the first free positions of a `front`.

    A front names only models. For as long as orders with a priority have units of them, it means those.
    """
    lineup = shift.lineup
    if not (models := shift.settings.sequencing.front[len(lineup.front) : shift.settings.asked_front]):
        return []
    urgent: dict[str, list[tuple[int, int]]] = defaultdict(list)
    for at, unit in enumerate(lineup.free, len(lineup.front)):
        order = shift.orders.get((unit.origin, unit.order))
        if order and order.priority > 0 and not order.earliest:
            heappush(urgent[unit.model], (-order.priority, at))
    return [heappop(urgent[model])[1] for model in takewhile(urgent.__getitem__, models)]


def as_listed(shift: ShiftInputs) -> list[int]:
    """The index in the lineup of each unit of `unit_list`."""
    first = dict.fromkeys([*range(len(shift.lineup.front)), *leading_units(shift)])
    return [*first, *(at for at in range(len(shift.lineup.units)) if at not in first)]


def unit_list(shift: ShiftInputs, pace: Fraction, places: int) -> ShiftUnitList:
    fixed, units = shift.constraints, units_to_place(shift)
    return ShiftUnitList(
        [units[at] for at in as_listed(shift)],
        started=fixed.started,
        fixed=len(fixed.front) + len(leading_units(shift)),
        held=len(fixed.back),
        next_launch=fixed.time_before_next_launch(shift.demand.hours, pace),
        transit=pace * places,
        known_options=shift.settings.order_options,
        resumption=fixed.resumption(shift.demand.hours),
    )


def waits_of(listed: ShiftUnitList, placed: PlacedUnits, pace: Fraction) -> Iterator[Wait]:
    """In whole microseconds, rounded so that they never add up to less than the exact ones."""
    waited, run = Fraction(0), _own_times(placed)
    for position, wait in sorted(placed.waits.items()):
        before, waited = waited, waited + wait
        launch = listed.next_launch + (position - listed.started) * pace + waited
        earliest = listed.units[placed.order[position]].earliest
        is_held = launch == earliest if run is None else wait > run.setups[position]
        reason = "earliest" if is_held else "changeover"
        yield Wait(position=position + 1, seconds=(ceil(waited) - ceil(before)) / MICROS["s"], reason=reason)


def most_urgent_first(listed: ShiftUnitList, placed: PlacedUnits, pace: Fraction) -> list[int]:
    """The launch order, with alike units by urgency, as far as that makes no order late.

    From the back, each position goes to the least urgent unit that may end there. No figure changes by that.
    """
    order, units = list(placed.order), listed.units
    if not any(unit.due is not None for unit in units):
        return order
    steps = (placed.waits.get(position, 0) + pace for position in range(listed.started, len(order)))
    ends = dict(enumerate(accumulate(steps, initial=listed.next_launch + listed.transit - pace), listed.started - 1))
    if run := _own_times(placed):
        ends = {position: Fraction(round(end)) for position, end in enumerate(run.ends.tolist())}
    free = range(listed.fixed, len(order) - listed.held)
    late = {units[order[at]].order for at in free if (due := units[order[at]].due) is not None and ends[at] > due}
    alike = defaultdict(list)
    for position in free:
        if (unit := units[order[position]]).earliest is None and unit.order not in late:
            alike[unit.model, frozenset(unit.options.items())].append(position)
    for positions in alike.values():
        dues = {order[position]: units[order[position]].due for position in positions}
        coming = sorted((inf if due is None else due, index) for index, due in dues.items())
        allowed: list[int] = []
        for position in reversed(positions):
            while coming and coming[-1][0] >= ends[position]:
                heappush(allowed, -coming.pop()[1])
            order[position] = -heappop(allowed)
    return order


def _own_times(placed: PlacedUnits) -> ShiftRun | None:
    """The run, where its times are not simply those of the pace."""
    return None if placed.run is None or placed.run.line.movement == "helped" else placed.run
