"""Remedies, the review of a week, the team leader's page and the grid of tasks, without a browser."""

import json
import re

import pytest

from service.access.actor import local_actor
from service.plans import actions
from service.plans.editing import drafts, workbench
from service.plans.remedies.schemas import RemedyRequest
from service.plans.remedies.taking import take_remedy
from service.plans.remedies.trials import remedies
from service.plans.requests import PlanRequest, TradeOffRequest
from service.reports.listings import background
from tests.support.processes import eventually
from tests.support.visitor import Visitor, text_of

MONDAY = "2027-03-01"
TASKS = "task,name,predecessors,A,B\n1,a,,30,30\n2,b,1,20,30\n3,c,2,20,20\n4,d,3,30,20\n5,e,4,20,20\n6,f,5,20,20\n"
SHIFTS = [{"name": "early", "start": "06:00", "end": "14:00"}, {"name": "late", "start": "14:00", "end": "22:00"}]


@pytest.fixture
def backend():
    return "sqlite"


@pytest.fixture
def visitor(client):
    client.post("/products/P/import", files={"file": TASKS.encode()}).raise_for_status()
    client.put("/lines/L", json={"product": "P", "stations": 2, "calendar": {"shifts": SHIFTS}}).raise_for_status()
    return Visitor(client)


@pytest.fixture
def plan(client, database, visitor):
    def make(demand=None, shift="early", **options):
        if demand:
            client.put(f"/lines/L/demand/{MONDAY}/{shift}", json=demand).raise_for_status()
        request = PlanRequest.model_validate({"date": MONDAY, "shift": shift, "time_limit": 1, **options})
        return actions.make_plans(database, local_actor(), "L", request)[0]

    return make


def read(client, version):
    return client.get(f"/lines/L/plans/{version}").json()


def queue(client, shift="early"):
    return client.get("/lines/L/dispatch", params={"date": MONDAY, "shift": shift}).json()["items"]


@pytest.mark.parametrize(
    "kind", [{}, {"transport": "indexed"}, {"shape": "u"}, {"parallel": 2, "stations": None, "operators": 2}]
)
def test_more_operators_do_what_their_button_says(client, database, plan, kind):
    client.patch("/lines/L", json=kind).raise_for_status()
    version = plan({"units": {"A": 250, "B": 250}})
    (remedy,) = [each for each in remedies(database, "L", version) if each.kind == "operators"]
    taken = RemedyRequest(kind=remedy.kind, count=remedy.count, time_limit=1)
    made = take_remedy(database, local_actor(), "L", version, taken).document
    assert (remedy.title, made["operators"], made["fit"]["fits"]) == ("Add 1 operator", 3, True)


def test_a_line_with_people_enough_is_told_to_rebalance(client, database, visitor, plan):
    lopsided = {"stations": [{"tasks": ["1", "2", "3", "4"]}, {"tasks": ["5", "6"]}]}
    version = plan({"units": {"A": 350}}, max_moves=0, **{"from": lopsided})
    assert "another layout for the same people" in visitor.read(f"/lines/L/plans/{version}")
    first = remedies(database, "L", version)[0]
    assert (first.title, first.enough) == ("Rebalance with up to 1 move", True) and "70 s" in first.effect


def test_overtime_is_offered_only_where_no_shift_is_in_the_way(client, database, visitor, plan):
    early, late = (plan({"units": {"A": 450}}, shift) for shift in ("early", "late"))
    assert "overtime" not in [each.kind for each in remedies(database, "L", early)]
    assert visitor.post(f"/lines/L/plans/{early}/remedies/overtime").status_code == 409
    visitor.post(f"/lines/L/plans/{late}/remedies/overtime")
    (exception,) = client.get("/lines/L").json()["calendar"]["exceptions"]
    assert (exception["shifts"][0], exception["shifts"][1]["end"]) == ("early", "22:45")
    assert read(client, 3)["fit"]["fits"]


def test_the_least_urgent_units_move_to_the_next_shift_with_their_order(client, visitor, plan):
    orders = [{"id": "O1", "model": "A", "quantity": 50}, {"id": "O2", "model": "A", "quantity": 400, "priority": 1}]
    client.put(f"/lines/L/demand/{MONDAY}/late", json={"units": {"B": 10}}).raise_for_status()
    visitor.post(f"/lines/L/plans/{plan({'orders': orders})}/remedies/postpone")
    early, late = (client.get(f"/lines/L/demand/{MONDAY}/{shift}").json() for shift in ("early", "late"))
    assert [(each["id"], each["quantity"]) for each in early["orders"] + late["orders"]] == [
        ("O1", 11),
        ("O2", 400),
        ("O1", 39),
    ]
    assert (late["units"], read(client, 2)["fit"]["fits"]) == ({"A": 39, "B": 10}, True)


def test_the_review_keeps_an_adjusted_draft_and_asks_before_a_shift_that_does_not_fit(client, visitor, plan):
    visitor.post(f"/lines/L/plans/{plan({'units': {'A': 450}})}/remedies/takt")
    assert (read(client, 2)["pace"], read(client, 2)["fit"]["fits"]) == (64, True)
    again, late = plan(), plan({"units": {"A": 450}}, "late")
    page = visitor.get(f"/lines/L/weeks/{MONDAY}/review").text
    assert re.findall(r'value="(\d+)"( selected)?>Release', page) == [("2", " selected"), (str(again), ""), ("4", "")]
    release = f"/lines/L/weeks/{MONDAY}/release"
    assert "39 units too many" in text_of(visitor.post(release, {"version": [2, late]}))
    assert read(client, 2)["state"] == "draft"
    visitor.post(release, {"version": [2, late], "choice": "anyway"})
    assert [read(client, version)["state"] for version in (2, 3, 4)] == ["released", "draft", "released"]


def test_a_terminal_marks_a_unit_once_and_takes_marks_back_from_the_last(client, visitor, plan, key_for):
    plan({"units": {"A": 3}}, release=True)
    unit, key = queue(client)[0]["unit"], key_for("terminal")
    visitor.sign_in(key)

    def tap(mark):
        return visitor.post(f"/lines/L/shift/mark?date={MONDAY}", {"mark": mark})

    assert [tap(f"{mark} {unit}").status_code for mark in ("started", "started", "completed")] == [200, 409, 200]
    start, end = (each["id"] for each in client.get("/lines/L/events", headers=key).json()["items"])
    assert [tap(f"undo {each}").status_code for each in (start, end, end, start)] == [409, 200, 200, 200]
    assert client.get(f"/lines/L/units/{unit}", headers=key).json()["state"] == "planned"
    assert "Rush order" not in visitor.read(f"/lines/L/shift?date={MONDAY}")


def test_a_hold_outlasts_a_rush_order_and_the_rest_is_carried_over(client, visitor, plan):
    plan({"units": {"A": 10, "B": 10}}, release=True)
    first = queue(client)[0]
    client.post(
        "/lines/L/events", json={"id": "1", "unit": first["unit"], "type": "started", "at": first["planned_start"]}
    )
    visitor.post("/lines/L/plans/1/running/hold", {"model": "B"})
    visitor.post("/lines/L/plans/2/running/rush", {"id": "R", "model": "A", "quantity": "2"})
    items = queue(client)
    assert [each["position"] for each in items if each["order"] == "R"] == [7, 8]
    assert re.fullmatch("A+B+", "".join(each["model"] for each in items[1:]))
    assert visitor.post("/lines/L/plans/2/running/hold", {"model": "A"}).status_code == 409
    assert "Carried over to Mon 1 Mar, late" in text_of(visitor.post("/lines/L/plans/3/running/carry"))
    assert [each["unit"] for each in queue(client)] == [first["unit"]] and len(queue(client, "late")) == 21


def test_a_refused_rush_order_leaves_the_demand_as_it_was(client, visitor, plan):
    plan({"units": {"A": 10, "B": 10}}, release=True)
    visitor.post("/lines/L/plans/1/running/hold", {"model": "B"})
    reply = visitor.post("/lines/L/plans/2/running/rush", {"id": "R", "model": "B", "quantity": "2"})
    assert "B is held" in text_of(reply)
    assert client.get(f"/lines/L/demand/{MONDAY}/early").json()["units"] == {"A": 10, "B": 10}


def test_renaming_a_model_says_which_demand_still_names_it(client, visitor):
    client.put(f"/lines/L/demand/{MONDAY}/early", json={"units": {"A": 5}}).raise_for_status()
    form = {"models": json.dumps([["A", "Z"], ["B", "B"]]), "rows": '["0", "1", "2"]', "first": 0, "count": 3}
    for choice in ({}, {"choice": "save"}):
        assert "Line L has demand for A" in text_of(visitor.post("/products/P/revisions/1/edit", form | choice))


def test_links_follow_a_new_id_and_models_are_renamed_added_and_moved(client, visitor):
    cells = {"tasks.0.id": "10", "tasks.0.times.+1": "1:05", "tasks.1.attributes.notes": "7", "choice": "save"}
    arranged = {"models": json.dumps([["+1", "C"], ["A", "Z"]]), "rows": '["0", "1"]', "first": 0, "count": 3}
    visitor.post("/products/P/revisions/1/edit", cells | arranged)
    product = client.get("/products/P").json()
    assert [(each["id"], each["predecessors"], each["times"]) for each in product["tasks"][:3]] == [
        ("10", [], {"C": 65, "Z": 30}),
        ("2", ["10"], {"C": 0, "Z": 20}),
        ("4", ["2"], {"C": 0, "Z": 30}),
    ]
    assert product["tasks"][1]["attributes"] == {"notes": "7"}


@pytest.mark.parametrize(
    ("fields", "words"),
    [
        ({"models": '[["A", "A"], ["B", ""]]'}, "Give each model a name"),
        ({"tasks.1.id": "1"}, "more than one task"),
        ({"tasks.1.attributes.work_type": "nice"}, "VA, NVA or waste"),
        ({"rows": "[]", "count": "6"}, "at least one task"),
        ({"count": "many"}, "give a whole number"),
    ],
)
def test_a_bad_grid_is_refused_in_plain_words(client, visitor, fields, words):
    assert re.search(words, text_of(visitor.post("/products/P/revisions/1/edit", fields)), re.IGNORECASE)
    assert client.get("/products/P").json()["revision"] == 1


def test_a_step_of_the_trade_off_names_every_limit_of_its_proof(client, database, plan):
    client.patch("/lines/L", json={"parallel": 2, "stations": None, "operators": 3}).raise_for_status()
    version = plan({"units": {"A": 10}})
    with database.read() as session:
        curve = workbench.find_trade_off(
            workbench.editable_layout(session, "L", version), TradeOffRequest(time_limit=1)
        )
        draft = drafts.prepare_step(session, "L", version, curve.steps[0].to_dict())
    assert draft.inherited["within"] == "up to 2 copies of a station and at most 0 moves"


def test_rebalancing_from_the_page_keeps_the_orders_that_came_with_the_plan(visitor, client, plan, worker):
    orders = [{"id": "SO-1", "model": "A", "quantity": 3}, {"id": "SO-2", "model": "B", "quantity": 2}]
    version = plan(orders=orders, release=True)
    for action in ("alternatives", "optimise", "replan"):
        job = visitor.post(f"/lines/L/plans/{version}/{action}", follow_redirects=False).headers["location"]
        eventually(lambda job=job: client.get(job).json()["versions"])
        (made,) = client.get(job).json()["versions"]
        assert sorted(read(client, made)["launches"] or ()) == ["SO-1"] * 3 + ["SO-2"] * 2, action


def test_planning_from_orders_takes_a_restart_time(visitor, client, worker):
    form = {"date": MONDAY, "until": MONDAY, "restart": "09:30"}
    client.put("/lines/L/orders/1", json={"model": "A", "quantity": 3}).raise_for_status()
    job = visitor.post("/lines/L/orders/plan", form, follow_redirects=False).headers["location"]
    eventually(lambda: client.get(job).json()["versions"])
    assert read(client, 1)["planned_start"] == f"{MONDAY}T09:30:00Z"


def test_slips_in_overtime_and_in_a_week_are_refused_in_plain_words(visitor):
    refusal = text_of(visitor.post("/lines/L/settings/exceptions", {"date": MONDAY, "overtime": "22:00-25:00"}))
    assert "'25:00' is not a time of day" in refusal and "string" not in refusal
    assert visitor.get("/lines/L?week=2999-12-31").status_code == 422


@pytest.mark.parametrize(("units", "is_warning"), [(10, False), (500, True)])
def test_a_slower_mix_is_a_warning_only_where_the_shift_does_not_fit(visitor, plan, units, is_warning):
    plan({"units": {"A": 10}}, release=True)
    page = visitor.get(f"/lines/L/plans/{plan({'units': {'B': units}}, 'late')}").text
    assert page.count("This mix overloads the layout") == 1
    assert ('id="warnings"' in page) == is_warning


def test_a_rush_order_comes_next_on_a_shift_of_one_model_and_the_page_says_where(client, visitor, plan):
    plan({"orders": [{"id": "O", "model": "A", "quantity": 9, "due": f"{MONDAY}T06:05:00Z"}]}, release=True)
    reply = visitor.post("/lines/L/plans/1/running/rush", {"id": "R", "model": "A", "quantity": "2"})
    assert "Order R is in the queue, from No. 1." in text_of(reply)
    assert [each["order"] for each in queue(client)[:3]] == ["R", "R", "O"]


def test_units_of_the_order_book_are_told_from_the_shifts_own_demand(client, database, visitor, plan):
    client.put("/lines/L/orders/1", json={"model": "B", "quantity": 3}).raise_for_status()
    version = plan({"units": {"A": 2}}, from_orders=True)
    assert "early +3" in visitor.read(f"/lines/L?week={MONDAY}")
    with database.read() as session:
        facts = {fact.label: fact.value for fact in background(actions.read_plan(session, "L", version))}
    assert [facts[name] for name in ("Demand", "Order book", "Launched")] == ["A 2, B 0", "A 0, B 3", "A 2, B 3"]


def test_a_slip_in_the_number_of_stations_is_not_taken_for_a_code(client, visitor):
    statuses = [visitor.post("/lines/L/settings/goal", {"stations": text}).status_code for text in ("2.5", "Cell,")]
    assert (statuses, client.get("/lines/L").json()["stations"][0]["code"]) == ([422, 200], "Cell")
