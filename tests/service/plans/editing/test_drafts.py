import pytest

from service.plans.editing import workbench
from service.plans.requests import TradeOffRequest
from tests.support.planner import LAYOUT, MIX, MONDAY, TUESDAY, groups, ok

pytestmark = pytest.mark.parametrize("backend", ["sqlite"])

SEVEN_TO_FOUR = {"task": "7", "station": "S4"}


def test_going_back_copies_a_version_with_its_proof(planner):
    first = planner.plan(demand=MIX, release=True)
    planner.plan(demand=MIX, stations=3, release=True)
    reply = planner.post("1/restore", note="as it was")
    draft = ok(reply)
    assert (reply.status_code, reply.headers["location"]) == (201, "/api/v1/lines/cam/plans/3")
    assert (draft["state"], draft["based_on"], draft["status"], draft["note"]) == ("draft", 1, "optimal", "as it was")
    assert all(draft[key] == first[key] for key in ("stations", "sequence", "metrics"))
    assert ok(planner.post("3/release"))["state"] == "released"


def test_going_back_after_changes_keeps_the_layout_for_todays_product_and_demand(planner):
    planner.set_demand(MONDAY, **MIX)
    planner.plan()
    planner.set_demand(MONDAY, M1=4)
    planner.revise(lambda tasks: tasks["1"]["times"].update(M1=15))
    draft = ok(planner.post("1/restore"))
    assert (draft["origin"], draft["revision"], groups(draft), draft["sequence"]) == ("kept", 2, LAYOUT, ["M1"] * 4)
    assert len(draft["warnings"]) == 2
    assert planner.post("2/release").status_code == 200


def test_a_version_can_be_copied_to_another_shift_with_its_options(planner):
    planner.plan(demand=MIX, pace="takt", sequence="level")
    draft = ok(planner.post("1/restore", date=TUESDAY))
    assert (draft["date"], draft["demand"], draft["pace"], draft["sequence_method"]) == (TUESDAY, MIX, 288, "level")


def test_each_alternative_can_become_a_draft_with_its_own_gap(planner):
    plan = planner.plan(demand=MIX, alternatives=3, tolerance="20%")
    for rank, alternative in enumerate(plan["alternatives"], 1):
        draft = ok(planner.post(f"1/alternatives/{rank}"))
        assert (groups(draft), draft["origin"], draft["lower_bound"]) == (groups(alternative), "solved", 56)
        assert draft["gap"] == pytest.approx(100 * (alternative["cycle_time"] - 56) / 56)
    assert "no alternative 4: it has 3" in planner.post("1/alternatives/4").json()["detail"]


def test_a_move_is_checked_without_being_saved(planner, client):
    planner.plan(demand=MIX)
    good, bad = ok(planner.post("1/check-move", **SEVEN_TO_FOUR)), ok(planner.post("1/check-move", task="7", station=1))
    assert (good["valid"], good["may_go"]) == (True, ["S3", "S4"])
    assert [station["load"] for station in good["stations"]] == [47, 56, 41, 67]
    assert (bad["valid"], bad["breaks"][0]["kind"]) == (False, "precedence")
    assert ok(planner.post("1/check-move", task="5", moves=[{"task": "7", "station": 4}]))["may_go"] == [
        "S2",
        "S3",
        "S4",
    ]
    assert len(ok(client.get("/lines/cam/plans"))["items"]) == 1


def test_an_edit_is_a_resequenced_draft_that_is_no_longer_proved(planner):
    planner.plan(demand=MIX)
    draft = ok(planner.post("1/edit", moves=[SEVEN_TO_FOUR]))
    assert (draft["origin"], draft["status"], draft["gap"], draft["cycle_time"]) == ("edited", "feasible", None, 67)
    assert (groups(draft)[3], draft["bottlenecks"]) == (["9", "7", "10"], ["S4"])
    assert draft["moves"] == [{"task": "7", "source": "S3", "target": "S4"}]


@pytest.mark.parametrize(
    ("edit", "named"),
    [
        ({"moves": [{"task": "7", "station": 1}]}, "task 7"),
        ({"moves": [{"task": "77", "station": 1}]}, "no task 77"),
        ({"moves": [{"task": "7", "station": "S9"}]}, "S9"),
        ({"layout": {"stations": [{"tasks": ["1", "x"]}]}}, "no task x"),
    ],
)
def test_a_broken_edit_is_refused_with_what_it_breaks(planner, edit, named):
    planner.plan(demand=MIX)
    reply = planner.post("1/edit", **edit)
    assert (reply.status_code, named in reply.json()["detail"]) == (422, True)


def test_an_edit_stays_within_a_given_cycle_time_unless_it_is_overruled(planner):
    planner.plan(demand=MIX, stations=4, cycle_time=56)
    assert planner.post("1/edit", moves=[SEVEN_TO_FOUR]).status_code == 422
    assert ok(planner.post("1/edit", moves=[SEVEN_TO_FOUR], cycle_time=None))["cycle_time"] == 67
    assert ok(planner.post("1/edit", moves=[SEVEN_TO_FOUR], cycle_time=70))["cycle_time"] == 70


def test_a_shift_under_way_keeps_its_layout(planner, client):
    planner.plan(demand=MIX, pace=60, release=True)
    unit = ok(client.get("/lines/cam/dispatch", params={"date": MONDAY, "shift": "day"}))["items"][0]["unit"]
    started = {"id": "1", "unit": unit, "type": "started", "at": f"{MONDAY}T08:00:00Z"}
    ok(client.post("/lines/cam/events", json={"events": [started]}))
    assert planner.post("1/edit", moves=[SEVEN_TO_FOUR]).status_code == 409
    plan = planner.plan(stations=3)
    assert (groups(plan), plan["pace"]) == (LAYOUT, 60)
    assert "under way" in plan["warnings"][0]


def test_pinned_tasks_stay_while_the_rest_is_optimised(planner):
    planner.plan(date=TUESDAY, demand=MIX)
    ok(planner.post("1/edit", moves=[SEVEN_TO_FOUR]))
    pinned, free = planner.plan(**{"from": 2, "pin": ["7"]}), planner.plan(**{"from": 2})
    assert "7" in groups(pinned)[3]
    assert (pinned["date"], pinned["based_on"], free["cycle_time"]) == (TUESDAY, 2, 56)
    assert 56 < pinned["cycle_time"] < 67


def test_rebalancing_from_a_version_uses_the_stations_that_the_line_has_now(planner):
    planner.plan(demand=MIX)
    planner.set_line(stations=["S1", "S3", "S4"])
    assert [station["code"] for station in planner.plan(**{"from": 1})["stations"]] == ["S1", "S3", "S4"]


def test_a_layout_given_by_station_numbers_takes_the_lines_codes(planner):
    planner.set_line(stations=["A", "B", "C", "D"])
    numbered = {"stations": [{"number": at, "tasks": tasks} for at, tasks in enumerate(LAYOUT, 1)]}
    for plan in (planner.plan(demand=MIX, **{"from": numbered}), ok(planner.post("1/edit", layout=numbered))):
        assert ([station["code"] for station in plan["stations"]], plan["moves"]) == (["A", "B", "C", "D"], [])


def test_a_limit_on_moves_starts_from_the_standing_layout(planner):
    planner.plan(demand=MIX)
    ok(planner.post("1/edit", moves=[SEVEN_TO_FOUR]))
    ok(planner.post("2/release"))
    plan = planner.plan(date=TUESDAY, demand={"M1": 1}, max_moves=1)
    assert (plan["based_on"], len(plan["moves"]), plan["sequence"]) == (2, 1, ["M1"])


def test_each_step_of_the_trade_off_can_become_a_draft(planner, database):
    planner.plan(demand=MIX)
    ok(planner.post("1/edit", moves=[SEVEN_TO_FOUR]))
    with database.read() as session:
        editable = workbench.editable_layout(session, "cam", 2)
    steps = workbench.find_trade_off(editable, TradeOffRequest()).to_dict()["steps"]
    assert [ok(planner.post("2/edit", layout=step))["cycle_time"] for step in steps] == [67, 56]


def test_an_alternative_keeps_the_limits_of_its_proof(planner):
    planner.plan(demand=MIX)
    plan = planner.plan(**{"from": 1}, max_moves=1, alternatives=2, tolerance="50%")
    assert ok(planner.post("2/alternatives/1"))["within"] == plan["within"] is not None
