import random
from collections import Counter

import pytest

from service.common.errors import Conflict
from solvers.errors import InputError
from tests.support.floor import MONDAY, PRODUCT, TUESDAY, WEDNESDAY, Floor, ids, minute, models, order, released_floor

on_both = pytest.mark.parametrize("backend", ["sqlite", "postgresql"])
ORDERS = order("a", "A", 6), order("b", "B", 4), order("c", "C", 2)


@pytest.fixture
def backend():
    return "sqlite"


@pytest.fixture
def floor(database):
    """The first three of Monday's twelve units have started, ten minutes late."""
    floor = released_floor(database)
    floor.report("started", floor.queue()[:3], first=10)
    return floor


@on_both
def test_a_rush_order_comes_first_of_its_model_after_the_started_and_frozen_units(floor):
    before = floor.queue()
    floor.demand(*ORDERS, order("rush", "A", 2, priority=9))
    after = floor.replan(frozen=2)
    assert ids(after[:5]) == ids(before[:5])
    assert set(ids(before)) < set(ids(after))
    assert [item.order for item in after[5:] if item.model == "A"][:3] == ["rush", "rush", "a"]


def test_started_units_keep_their_times_and_the_rest_follow_the_last_start(floor):
    starts = [item.planned_start for item in floor.replan()]
    assert starts == [minute(n) for n in (0, 1, 2, *range(13, 22))]
    assert floor.plan(2)["planned_end"] == "2026-03-02T08:24:00Z"


@pytest.mark.parametrize("year", [1970, 2031, 9999])
def test_a_start_counts_whatever_its_clock_says_but_a_wrong_time_is_not_planned_from(floor, year):
    fourth = floor.queue()[3]
    floor.send({"id": "odd", "unit": fourth.unit, "type": "started", "at": f"{year}-01-01T00:00:00Z"})
    assert floor.replan()[4].planned_start == minute(13)


def test_a_shift_under_way_keeps_its_layout_even_when_asked_to_rebalance(floor):
    floor.replan(stations=2)
    assert [s["tasks"] for s in floor.plan(2)["stations"]] == [s["tasks"] for s in floor.plan(1)["stations"]]


def test_a_shift_under_way_can_be_replanned_after_its_line_and_its_times_have_changed(floor):
    faster = [{**task, "times": {**task["times"], "C": 30}} for task in PRODUCT["tasks"]]
    Floor(floor.database, product={**PRODUCT, "tasks": faster}, stations=["X", "Y", "Z", "W"])
    before = floor.queue()
    assert ids(floor.replan()[:8]) == ids(before[:8])


def test_a_unit_started_out_of_turn_joins_the_front(floor):
    before = floor.queue()
    floor.report("started", before[-1:], first=13)
    assert ids(floor.replan(frozen=2)[:6]) == ids([*before[:3], before[-1], *before[3:5]])


@on_both
def test_a_scrapped_unit_keeps_its_position_and_gets_one_replacement(floor):
    scrap = floor.queue()[1]
    floor.report("scrapped", [scrap], first=20)
    assert floor.progress(1).unplanned == 1
    floor.replan()
    queue = floor.replan()
    assert (len(queue), queue[1].unit, queue[1].state) == (13, scrap.unit, "scrapped")
    assert [(i.replaces, i.model, i.order) for i in queue if i.replaces] == [(scrap.unit, scrap.model, scrap.order)]
    assert floor.progress(3).unplanned == 0


def test_a_scrapped_unit_that_is_completed_after_all_is_not_built_twice(floor):
    scrap = floor.queue()[1]
    floor.report("scrapped", [scrap], first=20)
    floor.replan()
    floor.report("completed", [scrap], first=30)
    assert models(floor.replan()) == {"A": 6, "B": 4, "C": 2}
    assert [oddity.message for oddity in floor.progress(3).oddities] == ["completed after scrapped"]


def test_a_held_model_leaves_the_frozen_window_and_goes_last(floor):
    before = floor.queue()
    waiting = models(before[3:])["B"]
    after = floor.replan(hold=["B"])
    assert [item.model for item in after[-waiting:]] == ["B"] * waiting
    assert sorted(ids(after)) == sorted(ids(before))
    with pytest.raises(InputError, match="no model Z to hold"):
        floor.draft(hold=["Z"])


def test_a_held_unit_is_passed_over_and_goes_last_in_the_next_version(floor):
    before = floor.queue()
    floor.report("held", [before[3]])
    assert ids(floor.queue(upcoming=2)) == ids(before[4:6])
    assert floor.replan()[-1].unit == before[3].unit


@on_both
def test_demand_below_what_has_started_is_refused(floor):
    with pytest.raises(InputError, match=r"demand for A is 0, less than the [12] already started"):
        floor.demand(B=4, C=2)
    with pytest.raises(InputError, match=r"order a \(A\) is 0, less than"):
        floor.demand(order("other", "A", 6), *ORDERS[1:])
    with pytest.raises(InputError, match="already started"):
        floor.draft(demand={"C": 9})


def test_demand_may_fall_to_what_has_started_although_units_are_frozen(floor):
    started = floor.queue()[:3]
    floor.demand(**models(started))
    assert ids(floor.replan()) == ids(started)


def test_units_keep_their_ids_when_demand_changes_between_units_and_orders(floor):
    before = floor.queue()
    floor.demand(A=6, B=4, C=2)
    assert {item.order for item in floor.replan()[3:]} == {None}
    floor.report("started", before[3:6], first=13)
    floor.demand(order("rush", "A", 1, priority=1), *ORDERS)
    after = floor.replan(frozen=0)
    assert set(ids(before)) < set(ids(after))
    assert Counter(item.order for item in after) == {"a": 6, "b": 4, "c": 2, "rush": 1}
    assert [item.state for item in after if item.order == "rush"] == ["planned"]


@pytest.mark.parametrize(("wanted_again", "built"), [(0, 7), (2, 8)])
def test_a_dropped_unit_that_starts_is_flagged_and_counts_if_it_is_wanted(floor, wanted_again, built):
    before = floor.queue()
    least = models(before[:3])
    floor.demand(**least | Counter(A=least["A"] + 3))
    stray = next(item for item in before if item.model == "B" and item.unit not in ids(floor.replan()))
    floor.report("started", [stray], first=20)
    assert floor.unit(stray).oddities == ["started although it was dropped from the queue"]
    floor.demand(**least + Counter(A=3, B=wanted_again))
    after = floor.replan()
    assert (len(after), after[3].unit) == (built, stray.unit)


@on_both
def test_units_that_did_not_start_are_carried_with_their_ids_on_top_of_the_next_demand(floor):
    monday = floor.queue()
    floor.report("scrapped", monday[:1], first=20)
    floor.demand(order("t", "A", 5, priority=3), date=TUESDAY)
    tuesday = floor.replan(TUESDAY, carry=True)
    assert len(tuesday) == 5 + 9 + 1
    assert set(ids(monday[3:])) < set(ids(tuesday))
    assert [item.replaces for item in tuesday if item.replaces] == [monday[0].unit]
    assert [item.order for item in tuesday if item.model == "A"][-5:] == ["t"] * 5
    assert ids(floor.queue()) == ids(monday[:3])
    assert floor.progress(1).carried == 9
    # Neither shift makes them again, or loses them, when it is planned again.
    assert ids(floor.replan()) == ids(monday[:3])
    assert sorted(ids(floor.replan(TUESDAY))) == sorted(ids(floor.replan(TUESDAY, carry=True))) == sorted(ids(tuesday))


def test_a_unit_that_starts_before_it_is_carried_refuses_the_release(floor):
    version = floor.draft(TUESDAY, demand={"A": 1}, carry=True)
    floor.report("started", floor.queue()[3:4], first=13)
    with pytest.raises(Conflict, match="units to carry have started"):
        floor.release(version)


@on_both
def test_withdrawing_hands_carried_units_back(floor):
    monday = floor.queue()
    floor.replan(TUESDAY, demand={"A": 1}, carry=True)
    floor.withdraw(2)
    assert floor.queue() == monday


def test_there_is_nothing_to_carry_into_the_first_shift(floor):
    with pytest.raises(InputError, match="no earlier shift"):
        floor.draft(carry=True)


@pytest.mark.parametrize("seed", range(3))
def test_through_three_eventful_shifts_every_demanded_unit_is_completed_exactly_once(database, seed):
    chance, floor = random.Random(seed), released_floor(database)
    demanded, built = Counter(), {}
    for date in (MONDAY, TUESDAY, WEDNESDAY):
        orders = [order(f"{date.day}{model}", model, chance.randint(2, 5)) for model in "ABC"]
        floor.demand(*orders, date=date)
        floor.replan(date, carry=date != MONDAY)
        for turn in range(chance.randint(2, 5)):
            queue = floor.queue(date)
            waiting = [item for item in queue if item.state == "planned"]
            launched = chance.sample(waiting, min(len(waiting), chance.randint(0, 3)))
            if chance.random() < 0.5:
                orders.append(order(f"{date.day}rush{turn}", chance.choice("ABC"), 2, priority=1))
                floor.demand(*orders, date=date)
            if chance.random() < 0.5:  # or else the MES starts them from a queue that is out of date
                floor.replan(date, frozen=chance.randint(0, 3), hold=chance.sample("ABC", chance.randint(0, 1)))
            floor.report("started", launched, turn * 5, date)
            for item in launched:
                assert item.unit not in built
                built[item.unit] = chance.choice([item.order, item.order, None])
                floor.report("completed" if built[item.unit] else "scrapped", [item], 100, date)
        demanded.update({each["id"]: each["quantity"] for each in orders})
    for item in floor.replan(WEDNESDAY):
        built.setdefault(item.unit, item.order)
    assert Counter(filter(None, built.values())) == demanded
    assert floor.queue(MONDAY, upcoming=1) == floor.queue(TUESDAY, upcoming=1) == []
