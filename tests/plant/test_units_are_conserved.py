"""Order A is ten units, of which the early shift builds four."""

from collections import Counter

import pytest

from solvers.errors import InputError
from tests.support.floor import order
from tests.support.planner import groups, ok
from tests.support.shop import EARLY, LATE, NEXT_EARLY, NIGHT, ids, into, on_both, orders_in, refusal

DUE = into(EARLY, 600)
A, B = order("A", "M1", 10, due=DUE, priority=2), order("B", "M2", 300)


@pytest.fixture
def shop(shop):
    shop.orders(EARLY, A)
    shop.orders(LATE, B)
    shop.build(shop.run(EARLY)[:4])
    return shop


def move_of(shop, plan):
    """A move that the plan allows."""
    return next(
        {"task": task, "station": code}
        for station in plan["stations"]
        for task in station["tasks"]
        for code in ok(shop.post(f"{plan['version']}/check-move", task=task))["may_go"]
        if code != station["code"]
    )


@on_both
@pytest.mark.parametrize("way", ["edit", "restore", "from"])
def test_a_draft_made_from_a_draft_keeps_its_carried_units_and_its_options(shop, way):
    first = shop.draft(LATE, carry=True, hold=["M1"], pin=["1"], batches={"M2": {"most": 200}}, **{"from": 1})
    version = first["version"]
    if way == "from":
        second = shop.plan(**{"from": version})
    else:
        second = ok(shop.post(f"{version}/{way}", **({"moves": [move_of(shop, first)]} if way == "edit" else {})))
    assert first["units"] == second["units"] == 306
    kept = ("carry", "hold", "pin", "batches")
    assert [second["options"][name] for name in kept] == [first["options"][name] for name in kept]
    ok(shop.post(f"{second['version']}/release"))
    assert orders_in(shop.queue(LATE)) == {"A": 6, "B": 300}
    assert shop.waiting(EARLY) == []


def test_a_drag_on_the_page_keeps_the_carried_units_and_saves_the_pins(shop):
    first = shop.draft(LATE, carry=True)
    move = move_of(shop, first)
    fields = {"moves": f'[{{"task": "{move["task"]}", "station": "{move["station"]}"}}]', "pin": '["10"]'}
    shop.visitor.post(f"/lines/cam/plans/{first['version']}/edit", fields).raise_for_status()
    second = shop.get(first["version"] + 1)
    assert (second["units"], second["options"]["pin"]) == (306, ["10"])
    assert groups(second) != groups(first)


def test_a_copy_for_another_shift_carries_nothing_unasked(shop):
    first = shop.draft(LATE, carry=True)
    shop.orders(NIGHT, order("C", "M3", 5))
    assert ok(shop.post(f"{first['version']}/restore", date=NIGHT[0], shift="night"))["sequence"] == ["M3"] * 5


@on_both
@pytest.mark.parametrize("replanned", [(EARLY, LATE), (LATE, EARLY), (EARLY,), (LATE,)])
def test_carried_units_go_when_their_order_is_cut(shop, replanned):
    shop.run(LATE, carry=True)
    shop.orders(EARLY, A | {"quantity": 4})
    assert shop.progress(LATE)["out_of_date"] == ["the demand for 6 carried units has been cut"]
    for shift in replanned:
        shop.run(shift)
    assert orders_in(shop.queue(LATE)) == {"B": 300}
    assert orders_in(shop.queue(EARLY)) == {"A": 4}


@on_both
def test_a_unit_that_is_scrapped_after_the_carry_is_replaced_by_the_next_one(shop):
    on_the_line = shop.waiting(EARLY)[:1]
    shop.report("started", on_the_line)
    assert orders_in(shop.run(LATE, carry=True))["A"] == 5
    shop.report("scrapped", on_the_line)
    assert shop.progress(EARLY)["unplanned"] == 1
    for _ in range(2):
        assert orders_in(shop.run(LATE, carry=True))["A"] == 6
    assert [unit["replaces"] for unit in shop.read("units", order="A")["items"] if unit["replaces"]] == ids(on_the_line)


@on_both
def test_a_carry_reaches_past_a_shift_that_did_not_carry(shop):
    shop.build(shop.run(LATE))
    shop.orders(NIGHT, order("C", "M3", 5))
    assert orders_in(shop.run(NIGHT, carry=True)) == {"A": 6, "C": 5}


def test_a_carry_that_finds_nothing_says_so(shop):
    shop.build(shop.waiting(EARLY))
    assert "No earlier shift has units left to carry." in shop.draft(LATE, carry=True)["warnings"]


@on_both
def test_a_catch_up_shift_has_only_carried_units_and_they_keep_their_due_time(shop):
    shop.orders(LATE)
    with pytest.raises(InputError, match="there is no demand"):
        shop.draft(NIGHT)
    plan = shop.draft(NIGHT, carry=True, release=True)
    assert (+Counter(plan["demand"]), +Counter(plan["mix"])) == ({}, {"M1": 6})
    assert [(each["order"], each["quantity"], each["due"], each["priority"]) for each in plan["carried"]] == [
        ("A", 6, DUE, 2)
    ]
    for shift in (EARLY, NIGHT):
        (late,) = shop.progress(shift, at=into(NIGHT, 0))["late_orders"]
        assert (late["order"], late["due"], late["end"]) == ("A", DUE, plan["planned_end"])


@on_both
def test_an_order_that_is_moved_to_the_next_day_is_not_also_carried(shop):
    shop.orders(LATE, A | {"id": "D"})
    shop.run(LATE)
    shop.orders(LATE)
    shop.orders(NEXT_EARLY, A | {"id": "D"})
    assert orders_in(shop.run(NEXT_EARLY, carry=True)) == {"A": 6, "D": 10}
    assert shop.queue(LATE) == []


def test_a_carried_order_that_is_also_in_the_new_demand_is_pointed_out(shop):
    shop.orders(LATE, A)
    warnings = shop.draft(LATE, carry=True)["warnings"]
    assert any("Order A is both carried and in this shift's own demand" in warning for warning in warnings)


def test_two_drafts_cannot_both_take_the_same_units(shop):
    shop.orders(NIGHT, order("C", "M3", 5))
    late, night = (shop.draft(shift, carry=True)["version"] for shift in (LATE, NIGHT))
    ok(shop.post(f"{night}/release"))
    assert "the units to carry have started or changed" in refusal(shop.post(f"{late}/release"))


def test_withdrawing_a_shift_hands_its_carried_units_back(shop):
    before = ids(shop.waiting(EARLY))
    ok(shop.post(f"{shop.draft(LATE, carry=True, release=True)['version']}/withdraw"))
    assert ids(shop.waiting(EARLY)) == before
