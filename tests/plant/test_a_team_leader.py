"""Changes to a released shift lose none of its demand, and bring none back."""

from collections import Counter

import pytest

from service.common.errors import Conflict
from service.lines.actions import active_line
from service.lines.demand.schemas import Order
from service.plans.lookup import find_plan
from service.plans.remedies.postponing import postpone, postponement
from service.plans.running import add_rush_order, carry_over
from tests.support.floor import ACTOR, order
from tests.support.planner import ok
from tests.support.shop import EARLY, LATE, NEXT_EARLY, NIGHT, orders_in


def rush(shop, quantity=2):
    return add_rush_order(shop.database, ACTOR, shop.line, 1, Order(id="rush", model="M3", quantity=quantity))


def stored(shop, shift):
    return ok(shop.client.get(shop.demand_path(shift)))["units"]


def test_a_rush_order_keeps_a_demand_that_came_after_the_plan(shop):
    shop.run(EARLY, demand={"M1": 5})
    shop.orders(EARLY, order("A", "M2", 7))
    rush(shop)
    assert stored(shop, EARLY) == {"M2": 7, "M3": 2}
    assert orders_in(shop.queue(EARLY)) == {"A": 7, "rush": 2}


def test_a_rush_order_keeps_the_orders_that_the_plans_own_demand_serves(shop):
    shop.orders(EARLY, order("A", "M1", 3), order("B", "M2", 4))
    shop.report("started", shop.run(EARLY, demand={"M1": 5, "M2": 4})[:8])
    rush(shop)
    assert orders_in(shop.queue(EARLY)) == {"A": 3, "B": 4, None: 2, "rush": 2}


def test_a_rush_order_does_not_cut_a_stored_order_to_the_plans_own_demand(shop):
    shop.orders(EARLY, order("A", "M1", 8))
    shop.run(EARLY, demand={"M1": 5})
    rush(shop)
    assert orders_in(shop.queue(EARLY)) == {"A": 8, "rush": 2}


def test_units_are_postponed_from_a_running_shift_with_a_rush_order(shop):
    shop.set_demand(*EARLY, M1=20)
    shop.report("started", shop.run(EARLY, pace=1400)[:3])
    version = rush(shop, 4).version
    shop.run(LATE, demand={"M2": 9})
    with shop.database.write() as session:
        line = active_line(session, shop.line)
        postpone(session, ACTOR, line, postponement(session, line, find_plan(session, shop.line, version)))
    assert Counter(stored(shop, EARLY)) + Counter(stored(shop, LATE)) == {"M1": 20, "M2": 9, "M3": 4}


def test_carrying_over_does_not_bring_back_a_demand_that_was_cleared(shop):
    shop.orders(EARLY, order("A", "M1", 3))
    shop.orders(LATE, order("B", "M2", 4))
    shop.run(EARLY)
    shop.run(LATE)
    shop.orders(LATE)
    carry_over(shop.database, ACTOR, shop.line, 1)
    assert orders_in(shop.queue(LATE)) == {"A": 3}


def test_a_layout_taken_to_another_shift_brings_its_demand_only_if_that_shift_has_none(shop):
    shop.run(EARLY, demand={"M1": 9})
    shop.book(order("A", "M2", 4))
    shop.fill(LATE)
    shop.run(NIGHT, demand={"M3": 2})
    mixes = [+Counter(shop.draft(shift, **{"from": 1})["mix"]) for shift in (LATE, NIGHT, NEXT_EARLY)]
    assert mixes == [{"M2": 4}, {"M3": 2}, {"M1": 9}]


def test_a_withdrawn_shift_is_filled_again_after_a_start_is_taken_back(shop):
    shop.book(order("A", "M1", 6))
    shop.fill(EARLY)
    first = shop.queue(EARLY)[:2]
    events = shop.report("started", first)
    ok(shop.post("1/withdraw"))
    shop.void(events[1])
    shop.fill(EARLY)
    assert (shop.standing("A"), shop.queue(EARLY)[0]["unit"]) == ((0, 6, 0), first[0]["unit"])


def test_a_rush_order_goes_before_an_urgent_order_of_the_book(shop):
    shop.book(order("A", "M1", 4), order("B", "M3", 4, priority=5))
    shop.fill(EARLY)
    rush(shop)
    assert [item["order"] for item in shop.queue(EARLY)[:2]] == ["rush"] * 2


@pytest.mark.parametrize("other", ["M1", "M3"])
@pytest.mark.parametrize("started", [0, 2])
def test_rush_orders_come_next_though_other_units_of_their_model_are_due(shop, other, started):
    due = f"{EARLY[0]}T00:00:00Z"
    shop.book(order("A", other, 6, due=due), order("B", "M3", 12, due=due, priority=5, options={"colour": "red"}))
    shop.fill(EARLY)
    if started:
        shop.report("started", shop.queue(EARLY)[:started])
    add_rush_order(shop.database, ACTOR, shop.line, rush(shop).version, Order(id="next", model="M3", quantity=1))
    fixed = started and started + 5
    assert [item["order"] for item in shop.queue(EARLY)[fixed : fixed + 3]] == ["next", "rush", "rush"]


def test_a_rush_order_does_not_stop_the_line_for_a_model_that_is_held_until_later(shop):
    shop.run(EARLY, demand={"M1": 5, "M3": 2}, hold_until={"M3": "12:00"})
    with pytest.raises(Conflict, match="M3 is held"):
        rush(shop)


def test_a_rush_order_cannot_take_the_id_of_a_booked_order_in_its_shift(shop):
    shop.book(order("rush", "M3", 4))
    shop.fill(EARLY)
    with pytest.raises(Conflict, match="already has an order rush"):
        rush(shop)
