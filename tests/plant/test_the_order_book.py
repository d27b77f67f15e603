"""Orders that belong to the line, and what becomes of their units."""

import pytest

from tests.support.floor import order
from tests.support.planner import MONDAY, ok
from tests.support.shop import EARLY, LATE, NEXT_EARLY, ids, into, on_both, orders_in, refusal, when

SERIALS = [f"V{number}" for number in range(10)]
A = order("A", "M1", 10, serials=SERIALS, options={"colour": "red"}, due=into(LATE, 0))


@pytest.fixture
def shop(shop):
    shop.book(A, order("B", "M2", 5))
    return shop


def serials(items):
    return [item["serial"] for item in items if item["order"] == "A"]


def units_of_a(shop, shift=EARLY):
    return [item for item in shop.queue(shift) if item["order"] == "A"]


@on_both
def test_an_order_goes_from_open_to_queued_to_built(shop):
    assert (shop.standing("A"), shop.read("orders/A")["planned_end"]) == ((0, 0, 10), None)
    shop.fill(EARLY)
    units = units_of_a(shop)
    shop.build(units[:4])
    shop.report("started", units[4:5])
    found = shop.read("orders/A")
    assert (shop.standing("A"), found["started"], found["planned_end"]) == ((4, 6, 0), 1, units[-1]["planned_end"])
    assert [each["id"] for each in shop.read("orders", limit=1)["items"]] == ["A"]
    shop.build([item for item in shop.queue(EARLY) if item["order"] == "B"])
    assert [each["id"] for each in shop.read("orders", unfinished=True)["items"]] == ["A"]


def test_setting_an_order_again_changes_only_that_one(shop, client):
    assert shop.book(A)["changed"] == 0
    read = client.get("/lines/cam/orders/A")
    ok(
        client.put(
            "/lines/cam/orders/A", json=read.json() | {"quantity": 12}, headers={"If-Match": read.headers["ETag"]}
        )
    )
    refusal(client.put("/lines/cam/orders/A", json=A, headers={"If-Match": read.headers["ETag"]}), 412)
    ok(client.put("/lines/cam/orders/PO/7", json={"model": "M3", "quantity": 1}))
    assert [(each["id"], each["open"]) for each in shop.read("orders")["items"]] == [("A", 12), ("B", 5), ("PO/7", 1)]


@on_both
@pytest.mark.parametrize(
    ("bad", "said"),
    [
        (order("X", "M9", 1), "order X is for unknown model M9"),
        (order("X", "M1", 1, serials=["a", "b"]), "order X has 2 serials for 1 unit"),
        (order("X", "M1", 2, serials=["a", "a"]), "the serial a is given twice, in order X"),
        (order("X", "M1", 1, serials=["V3"]), "order X has the serial V3 of order A"),
        (order("X", "M1", 1, due=into(EARLY, 0), earliest=into(EARLY, 1)), "order X may start at"),
        (order("good", "M2", 1), "the order good is given twice"),
    ],
)
def test_a_bad_order_is_refused_by_name_with_its_whole_batch(shop, client, bad, said):
    assert said in refusal(client.post("/lines/cam/orders", json={"orders": [order("good", "M1", 1), bad]}), 422)
    assert len(shop.read("orders")["items"]) == 2


@on_both
def test_cutting_or_cancelling_drops_waiting_units_at_once(shop, client):
    shop.fill(EARLY)
    shop.report("started", units_of_a(shop)[:2])
    assert "less than the 2 that have started" in refusal(
        client.put("/lines/cam/orders/A", json=order("A", "M1", 1)), 422
    )
    kept = ["V0", "V1", "V5", "V9"]
    assert shop.book(A | {"quantity": 4, "serials": kept})["dropped"] == 6
    assert (serials(shop.queue(EARLY)), shop.standing("A")) == (kept, (0, 4, 0))
    assert client.delete("/lines/cam/orders/A").status_code == 204
    assert orders_in(shop.queue(EARLY)) == {"A": 2, "B": 5}
    assert client.get("/lines/cam/orders/A").status_code == 404
    assert orders_in(shop.run(EARLY)) == {"A": 2, "B": 5}


@on_both
def test_planning_again_picks_up_scrap_and_unbuilt_units(shop):
    shop.fill(EARLY)
    before = units_of_a(shop)
    shop.build(before[:4])
    shop.report("scrapped", before[4:5])
    assert shop.standing("A") == (4, 5, 1)
    shop.fill(LATE)
    after = units_of_a(shop, LATE)
    assert (shop.standing("A"), shop.waiting(EARLY)) == ((4, 6, 0), [])
    assert sorted(serials(after)) == SERIALS[4:]
    assert {(item["unit"], item["serial"]) for item in before[5:]} < {(item["unit"], item["serial"]) for item in after}
    assert [(item["replaces"], item["serial"]) for item in after if item["replaces"]] == [(before[4]["unit"], "V4")]


def test_a_shift_that_is_still_to_come_keeps_its_units(shop):
    shop.fill(EARLY)
    shop.book(order("C", "M3", 2))
    shop.fill(LATE)
    assert (orders_in(shop.queue(EARLY)), orders_in(shop.queue(LATE))) == ({"A": 10, "B": 5}, {"C": 2})
    assert orders_in(shop.run(NEXT_EARLY, carry=True)) == {"A": 10, "B": 5, "C": 2}
    assert shop.queue(EARLY) == shop.queue(LATE) == []


@on_both
def test_serials_reach_every_export_and_events_may_use_them(shop, client):
    (plan,) = shop.fill(EARLY)
    for media_type in ("text/csv", "application/xml"):
        assert "V7" in client.get("/lines/cam/dispatch", params=when(EARLY), headers={"Accept": media_type}).text
    assert "V7" in client.get(f"/lines/cam/plans/{plan['version']}/export", params={"format": "html"}).text
    start = {"id": "s", "serial": "V0", "type": "started", "at": into(EARLY, 0)}
    scrap = {"id": "x", "unit": "V0", "type": "scrapped", "at": into(EARLY, 2)}
    assert shop.send(scrap)["accepted"] == 1
    shop.run(EARLY)
    assert shop.send(start, scrap, start | {"id": "again", "at": into(EARLY, 9)})["duplicate"] == 1
    units = shop.read("units", serial="V0")["items"]
    assert [(unit["state"], unit["started_at"]) for unit in units] == [
        ("scrapped", into(EARLY, 0)),
        ("started", into(EARLY, 9)),
    ]


def test_serials_that_come_later_reach_the_queue(shop):
    shop.fill(EARLY)
    shop.book(order("B", "M2", 5, serials=["b1", "b2"]))
    assert [item["serial"] for item in shop.queue(EARLY) if item["order"] == "B"] == ["b1", "b2", None, None, None]


def test_the_book_and_a_shifts_own_demand_are_mixed(shop):
    shop.set_demand(*EARLY, M3=7)
    shop.fill(EARLY)
    assert orders_in(shop.queue(EARLY)) == {"A": 10, "B": 5, None: 7}
    shop.set_demand(*EARLY, M3=2)
    assert orders_in(shop.run(EARLY)) == {"A": 10, "B": 5, None: 2}


def test_a_draft_from_a_draft_keeps_its_orders_unless_they_are_cut(shop):
    (draft,) = shop.fill(EARLY, release=False)
    assert ok(shop.post(f"{draft['version']}/restore"))["booked"] == draft["booked"]
    shop.book(order("B", "M2", 3))
    assert "order B has been changed" in refusal(shop.post(f"{draft['version']}/release"))
    ok(shop.post(f"{ok(shop.post('1/restore'))['version']}/release"))
    assert orders_in(shop.queue(EARLY)) == {"A": 10, "B": 3}


def test_two_drafts_cannot_both_take_an_order(shop):
    first, second = (shop.fill(shift, release=False)[0]["version"] for shift in (EARLY, LATE))
    ok(shop.post(f"{second}/release"))
    assert "planned for another shift" in refusal(shop.post(f"{first}/release"))


def test_withdrawing_opens_the_units_and_they_keep_their_ids(shop):
    (plan,) = shop.fill(EARLY)
    before = ids(shop.queue(EARLY))
    ok(shop.post(f"{plan['version']}/withdraw"))
    assert shop.standing("A") == (0, 0, 10)
    shop.fill(LATE)
    assert sorted(ids(shop.queue(LATE))) == sorted(before)


def test_a_new_due_time_outdates_the_plan(shop):
    shop.fill(EARLY)
    shop.book(A | {"due": into(EARLY, 5)})
    assert (shop.progress(EARLY)["out_of_date"], shop.read("orders/A")["late"]) == (["order A has changed"], True)
    assert [late["order"] for late in shop.progress(EARLY, at=f"{MONDAY}T06:00:00Z")["late_orders"]] == ["A"]


@on_both
def test_a_serial_passes_to_the_replacement_though_the_time_of_the_scrap_is_wrong(shop):
    shop.fill(EARLY)
    unit = [item for item in shop.queue(EARLY) if item["serial"] == "V0"]
    shop.report("scrapped", unit, at="2099-01-01T00:00:00Z")
    shop.run(EARLY)
    shop.send({"id": "s", "serial": "V0", "type": "completed", "at": into(EARLY, 30)})
    assert [unit["state"] for unit in shop.read("units", serial="V0")["items"]] == ["scrapped", "completed"]


def test_an_order_with_open_units_is_late_if_its_queued_ones_are(shop):
    shift = "2099-03-02", "early"
    shop.book(order("C", "M1", 5, due=into(shift, 1)))
    shop.fill(shift)
    shop.book(order("C", "M1", 6, due=into(shift, 1)))
    found = shop.read("orders/C")
    assert (found["open"], found["planned_end"], found["late"]) == (1, None, True)


def test_an_order_whose_last_unit_starts_just_before_it_is_due_is_late(shop):
    shop.book(order("C", "M1", 1, due=into(EARLY, 60)))
    shop.fill(EARLY, pace=60)
    shop.report("started", [item for item in shop.queue(EARLY) if item["order"] == "C"], at=into(EARLY, 59))
    found = shop.read("orders/C")
    assert (found["planned_end"], found["late"]) == (into(EARLY, 63), True)
