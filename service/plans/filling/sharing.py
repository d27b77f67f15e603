"""Gives a shift another share of the order book, with no database."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace

from service.orders.schemas import BookOrder
from service.plans.making.inputs import ShiftInputs
from service.plans.release.booking import Booking, count_booked
from service.plans.release.survey import urgency
from service.units.lineup import line_up
from service.units.matching import BOOK, Unit


def with_share(
    shift: ShiftInputs,
    share: Mapping[str, int],
    orders: Mapping[str, BookOrder],
    vacates: Sequence[int] = (),
    borrows: Sequence[int] = (),
) -> ShiftInputs:
    """The shift keeps its started, frozen and held units of the book, and gets `share` in place of the others."""
    key, before = shift.demand.key, shift.lineup
    own = [unit for unit in (*before.free, *before.held) if unit.origin != BOOK or unit.state == "held"]
    new = [Unit(None, orders[order].model, order, BOOK, key) for order, units in share.items() for _ in range(units)]
    terms = dict(shift.orders)
    terms.update(((BOOK, order), orders[order]) for order in share)
    frozen = {unit.id for unit in before.frozen if unit.id}
    lineup = line_up(before.launched, [*before.frozen, *own, *new], frozen, shift.request.hold, urgency(key, terms))
    constraints = replace(
        shift.constraints,
        launches=lineup.launches,
        plain=not (lineup.front or lineup.held) and Counter(lineup.launches) == Counter(shift.demand.units),
        back=[unit.model for unit in lineup.held],
        booking=Booking(count_booked(lineup.units), vacates, borrows).to_json(),
    )
    return replace(shift, lineup=lineup, orders=terms, constraints=constraints)
