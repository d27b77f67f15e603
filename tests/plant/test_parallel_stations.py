"""A line with copies of its stations, from its settings to each copy's screen."""

import csv
import datetime as dt
import io
import json

import openpyxl
import pytest
from lxml import etree

from service.common.errors import NoLayout
from tests.support.commands import taktline
from tests.support.planner import MONDAY, ok
from tests.support.shop import EARLY, LATE, ids, into, on_both, when
from tests.support.visitor import hidden_fields

# At 30 s, `sew` takes three operators and `press` two. Neither can take on another task.
TASKS = """task,plain,lined,machine_type,predecessors
cut,25,25,knife,
sew,70,100,lockstitch,cut
press,55,55,iron,sew
fold,10,10,manual,press
bag,15,15,manual,fold
"""
DEMAND = {"plain": 6, "lined": 6}


@pytest.fixture
def shirts(shop):
    ok(shop.client.post("/products/shirt/import", files={"file": ("shirt.csv", TASKS.encode())}))
    shop.change(product="shirt", stations=None, cycle_time=30, parallel=3, rules={"kinds": {"machine_type": 1}})
    return shop


def staffing(plan):
    return {station["code"]: station["copies"] for station in plan["stations"]}


def positions(items):
    return [item["position"] for item in items]


@on_both
def test_a_plan_has_its_copies_and_machines_and_later_plans_keep_them(shirts):
    first = shirts.draft(EARLY, demand=DEMAND, release=True)
    assert (first["objective"], first["status"], first["operators"]) == ("operators", "optimal", 7)
    assert staffing(first) == {"S1": 1, "S2": 3, "S3": 2, "S4": 1}
    assert first["machines"] == {"lockstitch": 3, "iron": 2, "knife": 1}
    assert first["stations"][2]["operators"] == [{"code": f"S3.{k}", "tasks": ["press"], "load": 27.5} for k in (1, 2)]
    assert first["bottlenecks"] == ["S2"]

    later = shirts.draft(LATE, demand=DEMAND)
    assert (later["origin"], staffing(later), later["kept"]["gain"]) == ("kept", staffing(first), 0)
    found = (ok(shirts.client.get("/plans", params={bound: 6})) for bound in ("min_operators", "max_operators"))
    assert [[plan["operators"] for plan in page["items"]] for page in found] == [[7, 7], []]
    assert shirts.read("trends")["points"][0]["operators"] == 7


def test_without_copies_the_plan_says_what_would_help(shirts):
    shirts.change(parallel=None)
    with pytest.raises(NoLayout, match=r"task sew \(85 s\).*at most 42.4 units an hour.*--parallel 3"):
        shirts.draft(EARLY, demand=DEMAND)
    assert shirts.draft(EARLY, demand=DEMAND, parallel=3)["operators"] == 7


def test_a_unit_stays_a_pace_for_each_operator(shirts):
    first, second, *_ = shirts.run(EARLY, demand=DEMAND)
    start, end, following = map(
        dt.datetime.fromisoformat, (first["planned_start"], first["planned_end"], second["planned_start"])
    )
    assert ((following - start).seconds, (end - start).seconds) == (30, 7 * 30)
    assert shirts.get(1)["fit"]["time_with_fill"] == (12 + 6) * 30


def test_a_copy_has_its_own_window_and_its_own_units(shirts):
    """At 100 s against 90, a copy falls behind only when it gets two lined shirts running."""
    plan = shirts.draft(EARLY, demand=DEMAND, window="115%", front=["lined"] * 4, sequence="overload")
    assert plan["windows"]["S2"] == pytest.approx(103.5)
    (step,) = shirts.get("1/walk", overloaded=True)["items"]
    assert (step["position"], step["stations"][0]["operator"], step["stations"][0]["offset"]) == (4, "S2.1", 10)
    assert plan["metrics"]["work_overload"] == 6.5


@on_both
def test_each_copy_has_its_own_dispatch_list(shirts):
    queue = shirts.run(EARLY, demand=DEMAND)
    assert positions(shirts.queue(EARLY, station="S2.2")) == [2, 5, 8, 11]
    assert [item["operator"] for item in shirts.queue(EARLY, station="S3")[:3]] == ["S3.1", "S3.2", "S3.1"]
    page = shirts.read("dispatch", **when(EARLY), station="S2.3", limit=3)
    assert (page["station"], positions(page["items"])) == ("S2.3", [3, 6, 9])
    assert positions(shirts.queue(EARLY, station="S2.3", cursor=page["next"])) == [12]

    shirts.report("started", queue[:6])  # four operators come before S3, so units 3 to 6 have yet to reach it
    assert positions(shirts.queue(EARLY, station="S3.1", upcoming=3)) == [3, 5, 7]
    floor = shirts.page(f"/floor?station=S3.2&date={MONDAY}&shift=early")
    assert "Station S3.2" in floor and "To do on unit 4" in floor

    missing = shirts.client.get("/lines/cam/dispatch", params={**when(EARLY), "station": "S3.3"})
    assert (missing.status_code, "S3.1 and S3.2" in missing.text) == (404, True)


def test_b2mml_csv_and_work_sheets_name_the_copy(shirts):
    shirts.run(EARLY, demand=DEMAND)

    def download(media_type, **query):
        return shirts.client.get("/lines/cam/dispatch", params=when(EARLY) | query, headers={"Accept": media_type})

    cells = [cell.text for cell in etree.fromstring(download("application/xml").content).iter("{*}EquipmentID")]
    assert cells[1:9] == ["S1", "S2.1", "S3.1", "S4", "S1", "S2.2", "S3.2", "S4"]
    rows = list(csv.DictReader(io.StringIO(download("text/csv", station="S2").text)))
    assert [row["operator"] for row in rows[:4]] == ["S2.1", "S2.2", "S2.3", "S2.1"]
    assert "Station S2.2" in (sheets := shirts.page("/plans/1/sheets"))
    assert "takes units 2, 5, 8, … and has 90 s for each" in sheets


def test_every_yamazumi_chart_has_a_bar_for_each_operator(shirts):
    shirts.draft(EARLY, demand=DEMAND)
    operators = ["S1", "S2.1", "S2.2", "S2.3", "S3.1", "S3.2", "S4"]
    assert shirts.visitor.get("/lines/cam/plans/1").text.count('data-station="S2"') == 3
    book = openpyxl.load_workbook(io.BytesIO(shirts.client.get("/lines/cam/plans/1/export?format=xlsx").content))
    bars = list(book["Chart data"].values)[1:]
    assert ([bar[0] for bar in bars], bars[4][3]) == (operators, 27.5)
    assert list(book["Machines"].values)[1] == ("lockstitch", 3, "S2")
    assert json.dumps(operators) in shirts.client.get("/lines/cam/plans/1/export?format=html").text


def test_an_operator_is_absent_today(shirts):
    shirts.run(EARLY, demand=DEMAND)
    plan = shirts.draft(LATE, demand=DEMAND, operators=6, max_moves=0)
    assert (staffing(plan), plan["cycle_time"]) == ({"S1": 1, "S2": 2, "S3": 2, "S4": 1}, 42.5)
    diff = shirts.get("2/diff")
    assert (diff["restaffed"], diff["metrics"]["operators"]["change"]) == (
        [{"station": "S2", "before": 3, "after": 2}],
        -1,
    )
    assert "S2 from 3 to 2" in shirts.page("/compare?version=1&version=2")


def test_moves_by_hand_keep_the_copies_and_the_kinds(shirts):
    shirts.draft(EARLY, demand=DEMAND)
    tried = ok(shirts.post("1/check-move", task="press", station="S2", cycle_time=None))
    assert ([breach["kind"] for breach in tried["breaks"]], tried["may_go"]) == (["kinds"], ["S3", "S4"])
    assert shirts.post("1/edit", moves=[{"task": "fold", "station": "S3"}]).status_code == 422
    edited = ok(shirts.post("1/edit", moves=[{"task": "fold", "station": "S3"}], copies={"3": 3}))
    assert (staffing(edited)["S3"], edited["operators"], edited["metrics"]["copied_tasks"]) == (3, 8, 6)


def test_a_line_can_fix_the_copies_of_a_station(shirts):
    shirts.change(stations=["cut", {"code": "sew", "copies": 4}, "press", "pack"], parallel=2)
    assert ok(shirts.client.get("/lines/cam"))["copies"] == {"sew": 4}
    assert staffing(shirts.draft(EARLY, demand=DEMAND)) == {"cut": 1, "sew": 4, "press": 2, "pack": 1}
    refused = shirts.client.patch("/lines/cam", json={"copies": {"weld": 2}, "operators": 3})
    assert "there is no station weld" in refused.text and "3 operators cannot staff 4 stations" in refused.text


def test_the_settings_page_saves_operators_and_copies(shirts):
    seen = hidden_fields(shirts.visitor.get("/lines/cam/settings"), "/goal")
    fields = {"stations": "", "cycle_time": "", "operators": "8", "parallel": "2", "copies": "2=3"}
    assert not shirts.visitor.post("/lines/cam/settings/goal", seen | fields).is_error
    line = ok(shirts.client.get("/lines/cam"))
    assert (line["operators"], line["parallel"], line["copies"]) == (8, 2, {"S2": 3})
    plan = shirts.draft(EARLY, demand=DEMAND)
    assert (plan["objective"], plan["operators"], staffing(plan)["S2"]) == ("cycle_time", 8, 3)


def test_a_shift_that_does_not_fit_says_how_many_operators_it_needs(shirts):
    fit = shirts.draft(EARLY, demand={"plain": 1200}, time_limit=4)["fit"]
    assert (fit["fits"], fit["operators_needed"]) == (False, 9)


def test_a_shift_is_filled_from_orders_at_the_pace_of_the_copies(shirts):
    shirts.change(cycle_time=None, operators=7)
    shirts.book({"id": "A", "model": "plain", "quantity": 2000, "due": into(LATE, 600)})
    (plan,) = shirts.fill(EARLY, fill="early")
    assert (plan["cycle_time"], plan["units"]) == (80 / 3, 1080)


def test_planning_a_file_gives_the_line_its_copies(tmp_path, monkeypatch, database_url):
    monkeypatch.chdir(tmp_path)
    asked = ("--demand", "1200", "--date", MONDAY, "--parallel", "3", "--rules", "examples/one-machine.toml")
    assert "15 stations with 25 operators" in taktline("plan", "examples/tshirt.csv", *asked, "--release", time_limit=5)
    assert "with 23 operators" in taktline("plan", "--from", "1", "--operators", "23", "--max-moves", "3", time_limit=5)
    line = json.loads(taktline("lines", "show", "tshirt", "--json"))
    assert (line["parallel"], line["operators"]) == (3, None)
    assert "S4.2" in taktline("dispatch", "tshirt", "--date", MONDAY, "--station", "S4", "--upcoming", "2")


@on_both
def test_a_unit_that_started_out_of_order_stays_with_its_copy(shirts):
    def copies():
        whole = shirts.client.get("/lines/cam/dispatch", params=when(EARLY), headers={"Accept": "application/xml"})
        cells = [cell.text for cell in etree.fromstring(whole.content).iter("{*}EquipmentID")][2::4]
        queue = shirts.queue(EARLY, station="S2")
        assert cells == [item["operator"] for item in queue]
        for copy in ("S2.1", "S2.2", "S2.3"):
            own = [item["unit"] for item in queue if item["operator"] == copy]
            assert ids(shirts.queue(EARLY, station=copy, limit=2)) == own[:2]
        return {item["unit"]: item["operator"] for item in queue if item["state"] == "started"}

    queue = shirts.run(EARLY, demand=DEMAND)
    shirts.report("started", [queue[0], queue[2], queue[3]])
    draft = shirts.draft(EARLY)
    shirts.report("started", queue[1:2], at=into(EARLY, 2))
    before, coming = copies(), ids(shirts.queue(EARLY, station="S3.2", upcoming=2))
    ok(shirts.post(f"{draft['version']}/release"))
    assert (copies(), ids(shirts.queue(EARLY, station="S3.2", upcoming=2))) == (before, coming)
    shirts.run(EARLY)
    assert copies() == before
