import pytest

from tests.support.floor import order
from tests.support.planner import MONDAY, ok
from tests.support.shop import EARLY, on_both, refusal
from tests.support.visitor import hidden_fields

RUSH = {"file": ("rush.csv", f"date,shift,order,model,quantity\n{MONDAY},early,rush,M3,5\n".encode())}
LENS = {"file": ("lens.csv", b"task,M1,M2\n1,5,6\n11,7,8\n")}
AS_SCRIPT = {"X-Requested-With": "fetch"}  # as the pages' own script sends a form


def told(reply):
    """What a page asks its user."""
    return reply.json()["problem"]["detail"]


def units(shop):
    return ok(shop.client.get(shop.demand_path(EARLY)))["units"]


@on_both
@pytest.mark.parametrize(
    ("method", "path", "first", "second"),
    [
        ("PUT", f"/lines/cam/demand/{MONDAY}/early", {"units": {"M1": 2}}, {"units": {"M1": 3}}),
        ("PATCH", "/lines/cam", {"stations": 3}, {"stations": 5}),
        ("PUT", "/lines/cam", {"product": "cam", "stations": 3}, {"product": "cam", "stations": 5}),
        ("PUT", "/products/cam", *({"models": ["M1"], "tasks": [{"id": "1", "times": {"M1": t}}]} for t in (1, 2))),
    ],
)
def test_a_write_with_an_old_tag_is_refused(shop, client, method, path, first, second):
    shop.set_demand(*EARLY, M1=1)
    read = {"If-Match": client.get(path).headers["ETag"]}
    saved = client.request(method, path, json=first, headers=read).raise_for_status()
    stored = client.get(path)
    assert "has changed since it was read" in refusal(client.request(method, path, json=second, headers=read), 412)
    assert client.get(path).json() == stored.json()
    assert saved.headers["ETag"] == stored.headers["ETag"]
    assert client.request(method, path, json=second, headers={"If-Match": saved.headers["ETag"]}).is_success


def test_conditions_on_a_thing_that_may_not_exist(shop, client):
    path, body = shop.demand_path(EARLY), {"units": {"M1": 1}}
    assert "does not exist" in refusal(client.put(path, json=body, headers={"If-Match": "*"}), 412)
    ok(client.put(path, json=body, headers={"If-None-Match": "*"}))
    assert "exists already" in refusal(client.put(path, json=body, headers={"If-None-Match": "*"}), 412)
    refusal(client.delete(path, headers={"If-Match": '"old"'}), 412)


def test_of_two_tabs_on_one_shifts_demand_the_second_is_told(shop):
    action = f"/lines/cam/weeks/{MONDAY}"
    tab = hidden_fields(shop.visitor.get(f"/lines/cam?week={MONDAY}"), action)

    def save(shift, model):
        return shop.visitor.post(action, tab | {"row": f"{MONDAY}/{shift}", f"{MONDAY}/{shift}.units.{model}": "7"})

    assert [save(*each).status_code for each in (("early", "M1"), ("early", "M2"), ("late", "M2"))] == [200, 409, 200]
    assert units(shop) == {"M1": 7}


@pytest.mark.parametrize(
    ("page", "action", "fields", "change"),
    [
        ("settings", "settings/goal", {"stations": "5"}, {"stations": 3}),
        ("settings", "settings/exceptions", {"date": "2026-12-25"}, {"calendar": {"availability": 0.9}}),
        ("rules", "rules/sequencing", {}, {"sequencing": {"sequence": "level"}}),
    ],
)
def test_a_form_of_a_lines_settings_notices_another_change(shop, page, action, fields, change):
    tab = hidden_fields(shop.visitor.get(f"/lines/cam/{page}"), action)
    shop.change(**change)
    before = ok(shop.client.get("/lines/cam"))
    reply = shop.visitor.post(f"/lines/cam/{action}", tab | fields)
    assert reply.status_code == 409 and "someone else has changed" in reply.text.lower()
    assert ok(shop.client.get("/lines/cam")) == before


def test_adding_overtime_asks_before_the_days_shifts_go(shop):
    def shifts():
        return [each["shift"] for each in shop.read("shifts", **{"from": MONDAY, "to": MONDAY})["items"]]

    shop.change(calendar={"shifts": [{"name": "early", "start": "06:00", "end": "14:00"}]})
    shop.set_demand(*EARLY, M1=460)
    form = {"date": MONDAY, "overtime": "14:00-16:00"}
    asked = shop.visitor.post("/lines/cam/settings/exceptions", form, headers=AS_SCRIPT)
    assert "shift early would not be worked, and it has a demand of 460 units" in told(asked)
    assert (list(asked.json()["problem"]["choices"]), shifts()) == (["add", "replace"], ["early"])
    shop.visitor.post("/lines/cam/settings/exceptions", form | {"choice": "add"})
    assert shifts() == ["early", "overtime"]


@pytest.mark.parametrize(("choice", "after"), [("add", {"M1": 460, "M3": 5}), ("replace", {"M3": 5})])
def test_a_rush_order_in_a_file_asks_before_the_shifts_demand_goes(shop, choice, after):
    shop.set_demand(*EARLY, M1=460)
    assert "460" in told(shop.visitor.post("/lines/cam/demand", files=RUSH, headers=AS_SCRIPT))
    assert units(shop) == {"M1": 460}
    shop.visitor.post("/lines/cam/demand", {"choice": choice}, files=RUSH)
    assert units(shop) == after


def test_over_the_api_a_demand_file_is_tried_first_and_added_twice_to_the_same_effect(shop, client):
    shop.orders(EARLY, order("A", "M1", 460))
    assert ok(client.post("/lines/cam/demand/import", data={"dry_run": True}, files=RUSH))["changes"]
    assert units(shop) == {"M1": 460}
    for _ in range(2):
        ok(client.post("/lines/cam/demand/import", data={"add": True}, files=RUSH))
        assert units(shop) == {"M1": 460, "M3": 5}


def test_over_the_api_a_task_file_is_tried_first_and_added(shop, client):
    changes = ok(client.post("/products/cam/import", data={"dry_run": True}, files=LENS))["changes"]
    assert (len(changes["tasks_removed"]), changes["models_removed"]) == (9, ["M3", "M4"])
    assert ok(client.get("/products/cam"))["revision"] == 1
    changes = ok(client.post("/products/cam/import", data={"add": True}, files=LENS))["changes"]
    assert (changes["tasks_added"], changes["tasks_changed"], changes["tasks_removed"]) == (["11"], ["1"], [])
    assert ok(client.get("/products/cam"))["tasks"][0]["times"] == {"M1": 5, "M2": 6, "M3": 15, "M4": 10}
