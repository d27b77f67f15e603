import datetime as dt
import re

import pytest

from solvers.errors import InputError
from tests.support.floor import order
from tests.support.planner import MONDAY, ok
from tests.support.shop import CALENDAR, EARLY, LATE, ids, into, on_both, refusal

WEEK = f"?week={MONDAY}"


def fit_cell(shop, shift):
    page = shop.visitor.get(f"/lines/cam{WEEK}").text
    cell = re.search(rf'id="fit-{shift[0]}(?:/|%2F){shift[1]}">(.*?)</td>', page, re.DOTALL)[1]
    return " ".join(re.sub("<.*?>", " ", cell).split())


def seconds_between(first, second):
    return (dt.datetime.fromisoformat(second) - dt.datetime.fromisoformat(first)).total_seconds()


@on_both
def test_fit_counts_the_time_that_is_left(shop):
    shop.set_demand(*EARLY, M1=500)
    queue = shop.run(EARLY)
    assert shop.get(1)["fit"]["fits"]
    shop.report("started", queue[:100])
    shop.report("started", queue[100:101], at=into(EARLY, 420))
    plan = shop.draft(EARLY)
    fit, pace = plan["fit"], plan["pace"]
    assert (fit["fits"], fit["time_left"]) == (False, 3600 - pace)
    assert fit["units_over"] == 399 - (3600 - pace) // pace
    assert fit["overtime"] == 400 * pace - 3600 == seconds_between(into(EARLY, 480), plan["planned_end"]) - 3 * pace
    assert "Does not fit" in shop.page("/plans/2")
    assert fit_cell(shop, EARLY).startswith(f"✕ {fit['units_over']} over")


@pytest.mark.parametrize("restart", ["09:30", into(EARLY, 210), f"{MONDAY}T10:30:00+01:00"])
def test_a_replan_starts_from_the_restart_time_and_later_drafts_keep_it(shop, restart):
    shop.set_demand(*EARLY, M1=20)
    shop.report("started", shop.run(EARLY)[:5])
    for options in ({"restart": restart}, {}):
        assert shop.run(EARLY, **options)[5]["planned_start"] == into(EARLY, 210)
    assert shop.get(2)["fit"]["time_left"] == 270 * 60
    with pytest.raises(InputError, match="the restart is before the last start"):
        shop.draft(EARLY, restart="06:01")


def test_during_a_stop_late_orders_follow_the_expected_end(shop):
    shop.orders(EARLY, order("A", "M1", 20, due=into(EARLY, 120)))
    shop.report("started", shop.run(EARLY)[:5])
    assert shop.progress(EARLY, at=into(EARLY, 5))["late_orders"] == []
    stopped = shop.progress(EARLY, at=into(EARLY, 115))
    assert [(late["order"], late["end"]) for late in stopped["late_orders"]] == [("A", stopped["expected_end"])]


def test_a_plan_is_measured_on_the_mix_that_is_built(shop):
    shop.set_demand(*EARLY, M2=300)
    shop.set_demand(*LATE, M1=300)
    shop.run(EARLY)
    carried, plain = shop.draft(LATE, carry=True), shop.draft(LATE, demand={"M1": 300, "M2": 300})
    assert (sum(carried["demand"].values()), carried["mix"]) == (300, plain["demand"])
    assert (carried["stations"], carried["cycle_time"]) == (plain["stations"], plain["cycle_time"])
    moves = [ok(shop.post(f"{version}/check-move", task="7", station="S4")) for version in (2, 3)]
    assert moves[0] == moves[1]
    charts = [shop.page(f"/plans/{version}").split("Yamazumi chart")[1].split("Launch order")[0] for version in (2, 3)]
    assert charts[0] == charts[1]
    hours = [shop.page(f"/plans/{version}").rsplit("Stations", 1)[1].split("Planned by")[0] for version in (2, 3)]
    assert hours[0] == hours[1]


def test_the_week_grid_counts_carried_units(shop):
    shop.set_demand(*EARLY, M1=300)
    shop.set_demand(*LATE, M1=500)
    shop.run(EARLY)
    assert fit_cell(shop, LATE).startswith("✓ Fits")
    over = shop.draft(LATE, carry=True, release=True)["fit"]["units_over"]
    assert fit_cell(shop, LATE).startswith(f"✕ {over} over")
    shop.set_demand(*LATE, M1=501)
    assert fit_cell(shop, LATE).startswith(f"✕ {over + 1} over")


def test_the_week_grid_counts_the_cap_on_a_models_load(shop):
    shop.change(rules={"max_model_load": "100%"})
    for shift in (EARLY, LATE):
        shop.set_demand(*shift, M1=480, M2=20)
    shop.run(EARLY)
    foreseen = fit_cell(shop, LATE)
    over = shop.draft(LATE)["fit"]["units_over"]
    assert over > 0
    assert foreseen == fit_cell(shop, LATE) and foreseen.startswith(f"✕ {over} over")


@on_both
def test_at_a_change_of_shift_a_station_gets_the_units_still_on_the_line_first(shop):
    shop.set_demand(*EARLY, M1=6)
    shop.set_demand(*LATE, M2=6)
    early, late = shop.run(EARLY), shop.run(LATE)
    shop.report("started", early)
    assert ids(shop.queue(LATE, station="S4", upcoming=5)) == ids([*early[-3:], *late[:2]])
    shop.report("started", late[:1])
    assert ids(shop.queue(LATE, station="S4", upcoming=4)) == ids([*early[-2:], *late[:2]])
    assert ids(shop.queue(LATE, station="S1", upcoming=2)) == ids(late[1:3])


SHORTER = {"shifts": [{"name": "early", "start": "06:00", "end": "10:00"}]}
HOLIDAY = {"exceptions": [{"date": MONDAY}]}


@pytest.mark.parametrize(("change", "said"), [(SHORTER, "the hours of shift early"), (HOLIDAY, "out of the calendar")])
def test_a_changed_calendar_refuses_a_draft_and_marks_a_released_plan(shop, change, said):
    shop.set_demand(*EARLY, M1=20)
    shop.run(EARLY)
    shop.draft(EARLY)
    shop.change(calendar=CALENDAR | change)
    assert said in refusal(shop.post("2/release"))
    assert said in shop.get("1/progress")["out_of_date"][0]
    assert said in shop.page("/plans/1")


def test_overtime_at_the_end_of_a_shift_outdates_nothing(shop):
    shop.set_demand(*EARLY, M1=20)
    shop.draft(EARLY)
    shop.change(calendar=CALENDAR | {"shifts": [{"name": "early", "start": "06:00", "end": "15:00"}]})
    assert ok(shop.post("1/release"))["state"] == "released"


def test_the_home_page_names_plans_released_ahead_that_are_out_of_date(shop):
    ahead = str(dt.date.today() + dt.timedelta(days=3)), "late"
    shop.change(calendar=CALENDAR | {"working_days": ["mon", "tue", "wed", "thu", "fri", "sat", "sun"]})
    shop.set_demand(*ahead, M1=20)
    shop.run(ahead)
    assert "out of date" not in shop.visitor.read("/").lower()
    shop.revise(lambda tasks: tasks["1"]["times"].update(M1=15))
    assert "out of date" in shop.visitor.read("/").lower()
    assert "Out of date" in shop.page(f"?week={ahead[0]}")


@pytest.mark.parametrize(
    ("options", "said"),
    [({"stations": 3}, "the line's stations"), ({"rules": {"fixed": {"4": 1}}}, "the line's rules")],
)
def test_a_plan_that_overrules_the_line_says_so(shop, options, said):
    shop.change(rules={"fixed": {"4": 2}})
    shop.set_demand(*EARLY, M1=20)
    assert not any("overrules" in warning for warning in shop.draft(EARLY)["warnings"])
    (warning,) = (each for each in shop.draft(EARLY, rebalance=True, **options)["warnings"] if "overrules" in each)
    assert said in warning and "later plans keep its layout" in warning


def test_a_bare_hundred_is_a_hundred_percent_and_is_shown_as_read(shop):
    shop.set_demand(*EARLY, M1=90, M2=10)
    bare, signed = (shop.draft(EARLY, rebalance=True, rules={"max_model_load": cap}) for cap in (100, "100%"))
    assert bare["cycle_time"] == signed["cycle_time"] > shop.draft(EARLY, rebalance=True)["cycle_time"]
    assert "max_model_load 100 was read as 100% of the cycle time." in bare["warnings"]
    shop.change(rules={"max_model_load": 100})
    assert "100%" in shop.page("/rules")


def test_a_rule_that_can_never_bind_is_pointed_out(shop):
    shop.set_demand(*EARLY, M1=90, M2=10)
    warnings = shop.draft(EARLY, rules={"max_model_load": 9})["warnings"]
    assert any("900% of the cycle time, can never bind" in warning for warning in warnings)


@on_both
def test_a_revision_says_what_still_names_a_model_or_task_that_it_removes(shop, client):
    shop.orders(EARLY, order("running", "M1", 1))
    shop.orders(LATE, order("coming", "M1", 2))
    shop.book(order("built", "M1", 1))
    shop.fill(EARLY)
    shop.build(shop.queue(EARLY))
    shop.book(order("open", "M1", 3), order("other", "M2", 3))
    shop.change(rules={"fixed": {"10": 4, "1": 1}}, sequencing={"spacing": {"M1": "1/2"}})
    renamed = {"file": ("new.csv", b"task,predecessors,M9,M2\n1,,5,6\n10a,1,7,8\n")}
    tried = ok(client.post("/products/cam/import", data={"dry_run": True}, files=renamed))
    saved = client.put("/products/cam", json={"models": ["M2"], "tasks": [{"id": "1", "times": {"M2": 6}}]})
    assert ok(saved)["warnings"] == tried["warnings"] == tried["changes"]["still_in_use"]
    assert tried["warnings"] == [
        f"Line cam has demand for M1 in shift late of {MONDAY}, which cannot be planned until that demand is changed",
        "Line cam has order open for M1 in its book, which cannot be built until its model is changed",
        "Line cam has rules about task 10 and M1, which plans will pass over",
    ]
