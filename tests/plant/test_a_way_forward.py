"""The early shift is under way: three of its forty units have started."""

import pytest

from solvers.errors import InputError
from tests.support.floor import order
from tests.support.planner import groups, ok
from tests.support.shop import EARLY, LATE, ids, into, on_both, orders_in, refusal

ORDERS = order("A", "M1", 10), order("B", "M2", 20), order("C", "M4", 10)


@pytest.fixture
def shop(shop):
    shop.orders(EARLY, *ORDERS)
    shop.orders(LATE, *ORDERS[:2])
    shop.report("started", shop.run(EARLY)[:3])
    return shop


def add_task(product):
    product["tasks"].append({"id": "11", "times": {"M1": 2}, "predecessors": ["10"]})


def remove_task(product):
    product["tasks"].pop()


def add_model(product):
    product["models"].append("M5")
    product["tasks"][0]["times"]["M5"] = 9


def remove_model(product):
    product["models"].remove("M4")
    for task in product["tasks"]:
        del task["times"]["M4"]


@pytest.mark.parametrize("change", [add_task, remove_task, add_model, remove_model])
def test_a_running_shift_keeps_its_revision_and_the_next_gets_the_new_one(shop, client, change):
    product = ok(client.get("/products/cam"))
    change(product)
    ok(client.put("/products/cam", json=product))
    shop.orders(EARLY, *ORDERS, order("rush", "M4", 2))
    plan = shop.draft(EARLY, release=True)
    assert (plan["revision"], plan["units"], groups(plan)) == (1, 42, groups(shop.get(1)))
    assert any("keeps revision 1 of cam. Revision 2 of cam applies from the next" in w for w in plan["warnings"])
    assert shop.progress(EARLY)["out_of_date"] == []
    assert ok(shop.post(f"{plan['version']}/restore"))["revision"] == 1
    assert shop.draft(LATE, rebalance=True, release=True)["revision"] == 2


def test_a_rule_about_a_task_that_is_gone_does_not_stop_the_line(shop):
    shop.change(rules={"fixed": {"10": 4}})
    shop.revise(lambda tasks: tasks.pop("10"))
    assert len(shop.run(EARLY)) == 40
    warnings = shop.draft(LATE, rebalance=True, release=True)["warnings"]
    assert any("Rules about task 10 are passed over" in warning for warning in warnings)


@on_both
@pytest.mark.parametrize("starts", [1, 5])
def test_a_draft_is_released_after_starts_that_it_agrees_with(shop, starts):
    before = shop.queue(EARLY)
    shop.orders(EARLY, *ORDERS, order("rush", "M3", 4, priority=9))
    draft = shop.draft(EARLY)
    shop.report("started", before[3 : 3 + starts])
    ok(shop.post(f"{draft['version']}/release"))
    after = shop.queue(EARLY)
    assert ids(after[:8]) == ids(before[:8])
    assert [item["model"] for item in after] == draft["sequence"]
    assert [item["state"] for item in after].count("started") == 3 + starts


def test_past_the_frozen_units_a_start_counts_if_the_draft_has_it_next(shop):
    before = shop.queue(EARLY)
    draft = shop.draft(EARLY, frozen=0, front=[item["model"] for item in before[3:12]])
    shop.report("started", before[3:12])
    ok(shop.post(f"{draft['version']}/release"))
    assert ids(shop.queue(EARLY)[:12]) == ids(before[:12])


def test_a_draft_is_refused_after_a_start_that_it_has_later(shop):
    following = shop.waiting(EARLY)[0]
    draft = shop.draft(EARLY, hold=[following["model"]])
    shop.report("started", [following])
    assert f"units have started ({following['unit']})" in refusal(shop.post(f"{draft['version']}/release"))


@on_both
def test_a_time_that_cannot_be_right_is_flagged_and_not_planned_from(shop):
    before = shop.queue(EARLY)
    shop.report("started", before[3:4], at="2028-03-02T06:03:00Z")
    (oddity,) = shop.progress(EARLY)["oddities"]
    assert oddity == {
        "unit": before[3]["unit"],
        "message": "started at 2028-03-02 06:03 UTC, a time that cannot be right",
    }
    after = shop.run(EARLY)
    assert after[3]["state"] == "started"
    assert all(into(EARLY, 0) <= item["planned_start"] < into(EARLY, 60) for item in after)


@on_both
def test_an_event_is_taken_back(shop):
    unit = shop.waiting(EARLY)[0]
    (event,) = shop.report("scrapped", [unit], at="2028-03-02T06:03:00Z")
    void = {"id": "oops", "type": "void", "event": event}
    assert [shop.send(void)["items"][0]["status"] for _ in range(2)] == ["accepted", "duplicate"]
    assert shop.waiting(EARLY)[0] == unit
    assert shop.progress(EARLY)["oddities"] == []
    assert [each["voided_by"] for each in shop.read("events", unit=unit["unit"])["items"]] == ["oops"]
    assert "a void cannot be taken back" in shop.void("oops")["reason"]


def test_a_void_may_arrive_before_its_event(shop):
    unit = shop.waiting(EARLY)[0]
    assert shop.void("later") | {"id": ""} == {
        "id": "",
        "status": "accepted",
        "reason": "no event later has arrived yet",
    }
    shop.send({"id": "later", "unit": unit["unit"], "type": "started", "at": unit["planned_start"]})
    assert shop.waiting(EARLY)[0] == unit


def test_taking_back_a_scrap_after_it_was_replaced_leaves_the_order_whole(shop):
    (event,) = shop.report("scrapped", shop.queue(EARLY)[:1])
    assert len(shop.run(EARLY)) == 41
    shop.void(event)
    assert orders_in(shop.run(EARLY)) == {"A": 10, "B": 20, "C": 10}


def test_in_mid_shift_the_front_follows_the_frozen_units_and_is_not_repeated(shop):
    queue = shop.run(EARLY, frozen=2, front=["M4"] * 4)
    assert [item["model"] for item in queue[5:9]] == ["M4"] * 4
    shop.report("started", queue[3:9])
    assert [item["model"] for item in shop.run(EARLY, frozen=0)[9:13]] != ["M4"] * 4
    with pytest.raises(InputError, match=r"the front has 9 of M4, but only \d are not started, frozen or held"):
        shop.draft(EARLY, front=["M4"] * 9)
