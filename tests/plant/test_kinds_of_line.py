"""A U-line, a two-sided line and crews, from the line's settings to the floor."""

import datetime as dt
import io
import json

import openpyxl
import pytest

from service.common.errors import NoLayout
from service.common.installation import shipped
from tests.support.commands import taktline
from tests.support.planner import ok
from tests.support.shop import EARLY, LATE, ids, on_both, refusal, when

KINDS = {"u": {"shape": "u"}, "two-sided": {"shape": "two-sided"}, "crew": {"crew": 2}}
MIX, QUICK = {"City": 20, "Coach": 10}, {"smooth": "none", "time_limit": 0.5}


@pytest.fixture
def bus(shop):
    table = (shipped("examples") / "bus.csv").read_bytes()
    ok(shop.client.post("/products/bus/import", files={"file": ("bus.csv", table)}))
    shop.change(product="bus", stations=None, cycle_time=600)
    for shift in (EARLY, LATE):
        shop.set_demand(*shift, **MIX)
    return shop


def hands(plan):
    return {
        task: each["code"] for station in plan["stations"] for each in station["operators"] for task in each["tasks"]
    }


def seconds(item):
    start, end = (dt.datetime.fromisoformat(item[key]) for key in ("planned_start", "planned_end"))
    return (end - start).total_seconds()


@on_both
@pytest.mark.parametrize("kind", KINDS)
def test_a_layout_is_planned_dispatched_by_operator_and_kept(bus, kind):
    bus.change(**KINDS[kind])
    plan = bus.draft(EARLY, release=True, **QUICK)
    assert seconds(bus.queue(EARLY)[0]) == 600 * len(plan["stations"]) * (1 + (kind == "u"))
    seen = {}
    for code in set(hands(plan).values()):
        seen |= {task["id"]: code for item in bus.queue(EARLY, station=code) for task in item["tasks"]}
    assert seen == hands(plan)
    kept = bus.draft(LATE, time_limit=0.2)
    assert (kept["origin"], kept["shape"], kept["stations"]) == ("kept", plan["shape"], plan["stations"])


@pytest.mark.parametrize("kind", KINDS)
def test_a_move_by_hand_is_saved_and_every_page_and_export_shows_it(bus, kind):
    plan = bus.draft(EARLY, **KINDS[kind], **QUICK)
    choices = {
        task: set(ok(bus.post("1/check-move", task=task))["may_take"]) - {code} for task, code in hands(plan).items()
    }
    task, target = next((task, min(free)) for task, free in choices.items() if free)
    edited = ok(bus.post("1/edit", moves=[{"task": task, "station": target}], time_limit=0.1))
    assert hands(edited) == hands(plan) | {task: target}
    assert edited["moves"] == [{"task": task, "source": hands(plan)[task], "target": target}]
    assert target in bus.page("/plans/2") and f"Station {target}" in bus.page("/plans/2/sheets")
    exports = {name: bus.client.get("/lines/cam/plans/2/export", params={"format": name}) for name in ("xlsx", "html")}
    assert ("Schedule" in openpyxl.load_workbook(io.BytesIO(exports["xlsx"].content))) == (kind != "u")
    assert ("The U from above" in exports["html"].text) == (kind == "u")
    again = bus.plan(**{"from": 2, "max_moves": 0, **QUICK})
    assert (hands(again), again["moves"]) == (hands(edited), [])


def test_a_work_sheet_says_what_an_operator_waits_for(bus):
    bus.change(shape="two-sided", stations=1, cycle_time=None)
    plan = bus.draft(EARLY, **QUICK)
    assert f"Fit the grab rails {'160 by S1.R' if hands(plan)['170'] == 'S1.L' else '150 by S1.L'}" in bus.page(
        "/plans/1/sheets"
    )


def test_the_operator_of_a_u_meets_a_new_unit_and_one_that_comes_back(bus):
    bus.change(shape="u", stations=2, cycle_time=None, rules={"fixed": {"10": 1, "100": 2, "190": 1}})
    queue = bus.run(EARLY, **QUICK)
    bus.report("started", queue[:4])
    coming = bus.queue(EARLY, station="S1", upcoming=4)
    assert [(item["position"], item["leg"]) for item in coming] == [(5, "out"), (2, "back"), (6, "out"), (3, "back")]
    assert all(task["leg"] == item["leg"] for item in coming for task in item["tasks"])
    assert ids(bus.queue(EARLY, station="S1")) == ids(queue)
    floor = bus.page(f"/floor?station=S1&date={EARLY[0]}&shift=early")
    assert "To do on unit 5, way out" in floor and "To do on unit 2, way back" in floor


@pytest.mark.parametrize("flow", [{"transport": "indexed"}, {"on_overload": "stop"}, {"variation": "10%"}])
@pytest.mark.parametrize("kind", ["u", "two-sided"])
def test_a_stored_plan_runs_as_it_was_planned(bus, kind, flow):
    bus.change(shape=kind, **flow)
    plan = bus.plan(**when(EARLY), release=True, **QUICK)
    assert [each["station"] for each in plan["outlook"]["stations"]] == [each["code"] for each in plan["stations"]]
    assert ok(bus.post("1/simulate", seed=0))["outlook"]["finish_time"] == pytest.approx(plan["outlook"]["finish_time"])
    assert seconds(
        {"planned_start": plan["planned_end"], "planned_end": bus.queue(EARLY)[-1]["planned_end"]}
    ) == pytest.approx(0, abs=1e-3)


def test_kinds_that_do_not_go_together_are_refused_and_a_changed_kind_is_said(bus):
    patch = {"shape": "u", "transport": "free"}
    assert "a U-line cannot run free" in refusal(bus.client.patch("/lines/cam", json=patch), 422)
    assert "cannot have crews" in refusal(bus.client.patch("/lines/cam", json={"shape": "u", "crew": 2}), 422)
    bus.run(EARLY, **QUICK)
    bus.change(shape="two-sided")
    assert any("set up as a two-sided line" in each for each in bus.draft(LATE, time_limit=0.2)["warnings"])
    assert bus.draft(LATE, max_moves=19, **QUICK)["shape"] == "two-sided"


def test_a_running_u_goes_on_when_the_line_is_set_up_to_run_free(bus):
    bus.change(shape="u", on_overload="stop")
    bus.report("started", bus.run(EARLY, **QUICK)[:2])
    bus.change(shape=None, transport="free", buffers=1)
    plan = bus.draft(EARLY, release=True, time_limit=0.2)
    assert (plan["shape"], plan["outlook"]["transport"], plan["outlook"]["on_overload"]) == ("u", "moving", "stop")
    with pytest.raises(NoLayout, match="Rebalance"):
        bus.draft(LATE, time_limit=0.2)
    assert bus.draft(LATE, rebalance=True, **QUICK)["outlook"]["transport"] == "free"


@pytest.mark.parametrize("flags", [["--shape", "u"], ["--shape", "two-sided"], ["--crew", "2"]])
def test_an_exported_layout_reads_back_as_it_was(tmp_path, flags):
    table, out = str(shipped("examples") / "bus.csv"), str(tmp_path / "today.csv")
    first = json.loads(taktline("balance", table, "--cycle-time", "500", *flags, "--json", "--out", out))
    again = json.loads(taktline("balance", out, "--from", "station", "--max-moves", "0", *flags, "--json"))
    assert (hands(again["today"]), again["today"]["violations"], again["moves"]) == (hands(first), [], [])


def test_a_side_column_is_read_in_other_languages_and_page_numbers_are_none(tmp_path):
    file = tmp_path / "tafel.csv"
    file.write_text("Nr;Vorgänger;Seite;Zeit\n1;;links;5\n2;;rechts;5\n3;1;;5\n", encoding="utf-8")
    flags = "balance", str(file), "--shape", "two-sided", "--cycle-time", "10", "--json"
    assert hands(json.loads(taktline(*flags))).items() >= {"1": "S1.L", "2": "S1.R"}.items()
    file.write_text("Nr;Vorgänger;Seite;Zeit\n1;;12;5\n2;;14;5\n3;1;15;5\n", encoding="utf-8")
    assert "no task has a side" in json.loads(taktline(*flags))["warnings"][-1]
