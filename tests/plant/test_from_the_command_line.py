"""The same day at the command line, and in Python."""

import json
import shutil
from pathlib import Path

import pandas as pd
import pytest
from typer.testing import CliRunner

import taktline as library
from tests.support.cli import app
from tests.support.commands import taktline
from tests.support.planner import MONDAY
from tests.support.shop import EARLY, into

TASKS = "Cycle time,{}\n\ntask,time,predecessors\na,30,\nb,30,a\nc,30,b\nd,30,c\n"


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch, database_url):
    monkeypatch.chdir(tmp_path)


def plan(*arguments):
    return json.loads(taktline("plan", *arguments, "--date", MONDAY, "--json"))


def test_a_changed_cycle_time_in_the_file_counts_as_it_does_in_balance():
    for cycle_time, stations in ((60, 2), (30, 4)):
        Path("chain.csv").write_text(TASKS.format(cycle_time))
        planned, balanced = (
            plan("chain.csv", "--demand", "9", "--release"),
            json.loads(taktline("balance", "chain.csv", "--json")),
        )
        assert [(each["cycle_time"], len(each["stations"])) for each in (planned, balanced)] == [
            (cycle_time, stations)
        ] * 2


def test_sequencing_a_result_knows_the_options_of_its_table(tmp_path):
    tasks = [{"id": "1", "times": {"plain": 5, "zoomed": 5}}]
    product = {"models": ["plain", "zoomed"], "model_options": {"zoomed": ["zoom"]}, "tasks": tasks}
    (tmp_path / "camera.json").write_text(json.dumps(product))
    result = library.balance(tmp_path / "camera.json", stations=1, demand={"plain": 4, "zoomed": 3})
    assert library.sequence(result, spacing={"zoom": "1/3"}).sequence[::3] == ("zoomed",) * 3


@pytest.mark.parametrize("command", ["compare", "balance"])
@pytest.mark.parametrize("out", ["tasks.csv", "./sub/../tasks.csv"])
def test_an_input_is_never_written_over(examples, command, out):
    Path("sub").mkdir()
    before = Path(shutil.copy(examples / "webcam.csv", "tasks.csv")).read_bytes()
    result = CliRunner().invoke(app, [command, "tasks.csv", "--stations", "4", "--out", out])
    assert (result.exit_code, Path("tasks.csv").read_bytes()) == (2, before)


def test_a_batch_of_three_is_exactly_three_on_the_page_and_the_command_line(shop, examples):
    shop.visitor.post("/lines/cam/rules/add/batches", {"subject": "M1", "value": "3"}).raise_for_status()
    assert shop.client.get("/lines/cam").json()["sequencing"]["batches"] == {"M1": {"least": 3, "most": 3}}
    assert "exactly 3" in shop.page("/rules")
    pd.DataFrame({"model": ["A", "B"], "demand": [6, 6], "S1": [1, 2]}).to_csv("loads.csv", index=False)
    order = json.loads(taktline("sequence", "loads.csv", "--batch", "A=3", "--json"))["sequence"]
    assert "".join(order).replace("B", " ").split() == ["AAA", "AAA"]


def test_an_event_is_found_and_taken_back(shop):
    shop.set_demand(*EARLY, M1=3)
    (event,) = shop.report("started", shop.run(EARLY)[:1])
    assert event in taktline("units", "events", "cam")
    taktline("units", "void", "cam", event)
    assert len(shop.waiting(EARLY)) == 3
    assert CliRunner().invoke(app, ["units", "void", "cam", "no-such-event"]).exit_code == 2


def test_a_replan_takes_a_restart_time_and_a_front(shop):
    shop.set_demand(*EARLY, M1=5, M2=5, M4=1)
    shop.report("started", shop.run(EARLY)[:1])
    plan("--line", "cam", "--restart", "09:30", "--frozen", "0", "--front", "M4", "--release")
    assert [(item["model"], item["planned_start"]) for item in shop.waiting(EARLY)[:1]] == [("M4", into(EARLY, 210))]


def test_an_import_is_tried_first_and_then_added(shop):
    shop.set_demand(*EARLY, M1=460)
    Path("rush.csv").write_text(f"date,shift,order,model,quantity\n{MONDAY},early,R,M2,2\n")
    assert "460 units become 2" in taktline("demand", "import", "cam", "rush.csv", "--dry-run")
    taktline("demand", "import", "cam", "rush.csv", "--add")
    assert shop.read(f"demand/{MONDAY}/early")["units"] == {"M1": 460, "M2": 2}


def test_orders_are_imported_typed_planned_and_cancelled(shop):
    Path("orders.csv").write_text(f"order,model,quantity,due,serial\nA,M1,2,{MONDAY} 07:00,V1;V2\nB,M9,1,,\n")
    assert "M9" in CliRunner().invoke(app, ["orders", "import", "cam", "orders.csv"]).output
    Path("orders.csv").write_text(f"order,model,quantity,due,serial\nA,M1,2,{MONDAY} 07:00,V1;V2\n")
    assert "Nothing was stored" in taktline("orders", "import", "cam", "orders.csv", "--dry-run")
    assert shop.read("orders")["items"] == []
    taktline("orders", "import", "cam", "orders.csv")
    taktline("orders", "set", "cam", "B", "M2", "900", "--due", f"{MONDAY} 08:00", "--option", "roof")
    asked = "plan", "--line", "cam", "--from-orders", "--date", MONDAY, "--release"
    assert "1 order will stay open" in taktline(*asked, "--hold-until", "M1=06:30")
    assert "Nothing calls for a new plan" in taktline(*asked)
    assert [
        (item["serial"], item["planned_start"] >= into(EARLY, 30)) for item in shop.queue(EARLY) if item["serial"]
    ] == [
        ("V1", True),
        ("V2", True),
    ]
    taktline("orders", "cancel", "cam", "B")
    assert len(shop.queue(EARLY)) == 2


def test_a_plan_for_a_file_of_orders_keeps_their_numbers_due_times_and_options(shop):
    Path("today.csv").write_text(f"order,model,qty,due,Colour\n4711,M1,40,,red\n4712,M4,2,{MONDAY} 06:10,blue\n")
    first = plan("--line", "cam", "--demand", "today.csv", "--changeover", "colour", "--release")
    assert (first["launches"], first["metrics"]["changeovers"]) == (["4712"] * 2 + ["4711"] * 40, 1)
    shop.report("started", shop.queue(EARLY)[:1])
    assert [item["order"] for item in shop.run(EARLY)] == first["launches"]
    assert shop.progress(EARLY, at=into(EARLY, 1))["unplanned"] == 0
