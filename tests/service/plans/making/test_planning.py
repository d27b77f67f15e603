import threading
from collections import Counter

import pytest

from service.common.errors import Conflict, NoLayout
from service.plans import actions
from service.plans.schemas import Plan
from solvers.control import Control
from solvers.errors import InputError
from tests.support.planner import FRIDAY, LAYOUT, MIX, MONDAY, TUESDAY, WEDNESDAY, groups, ok

pytestmark = pytest.mark.parametrize("backend", ["sqlite"])

NIGHTS = {
    "time_zone": "Europe/Berlin",
    "shifts": [
        {"name": "early", "start": "06:00", "end": "14:00", "breaks": [{"start": "06:30", "end": "07:00"}]},
        {"name": "night", "start": "22:00", "end": "01:45"},
    ],
    "working_days": ["mon", "tue", "thu", "fri"],
}


def test_the_web_camera_gets_the_papers_layout_and_a_better_sequence(planner):
    plan = planner.plan(demand=MIX)
    assert (plan["status"], plan["cycle_time"], groups(plan)) == ("optimal", 56, LAYOUT)
    assert (plan["metrics"]["ssal"], plan["metrics"]["bottleneck_deviation"]) == (19, 8)
    assert [station["shift_time"] for station in plan["stations"]] == [4700, 5600, 5200, 5600]
    assert (plan["takt"], plan["pace"], Counter(plan["sequence"])) == (288, 56, MIX)
    assert Plan.model_validate(plan).version == 1


def test_a_demand_in_the_request_leaves_the_stored_one_alone(planner, client):
    planner.set_demand(MONDAY, M1=3)
    assert planner.plan(demand={"M2": 2})["sequence"] == ["M2", "M2"]
    assert planner.plan()["sequence"] == ["M1"] * 3


def test_a_shift_without_stored_demand_is_replanned_for_that_of_its_released_plan(planner):
    with pytest.raises(InputError, match="no demand for shift day of 2026-03-02"):
        planner.plan()
    planner.plan(demand=MIX, release=True)
    assert planner.plan()["demand"] == MIX


@pytest.mark.parametrize(
    ("request_", "message"),
    [
        ({"demand": {"M9": 1}}, "unknown model M9"),
        ({"demand": {"M1": 0}}, "every model has 0 units"),
        ({"demand": {"M1": 100_001}}, "limit of 100,000"),
        ({"shift": "night"}, "no shift 'night'"),
        ({"until": "2026-03-01"}, "ends .* before it starts"),
        ({"pace": "soon"}, "soon is no time"),
        ({"from": 7}, "no version 7"),
        ({"pin": ["1"]}, "no layout stands"),
        ({"spacing": {"sunroof": "1/2"}}, "sunroof"),
        ({"method": "magic"}, "unknown method"),
    ],
)
def test_bad_requests_are_refused_by_name(planner, request_, message):
    with pytest.raises(InputError, match=message):
        planner.solve(**{"demand": MIX} | request_)


def test_a_task_longer_than_the_cycle_time_is_no_layout_and_is_named(planner):
    with pytest.raises(NoLayout, match=r"task 3 \(43 s\)"):
        planner.solve(demand=MIX, cycle_time=42)


def test_an_archived_line_takes_no_plan(planner, client):
    solved = planner.solve(demand=MIX)
    ok(client.post("/lines/cam/archive"))
    with pytest.raises(Conflict, match="archived"):
        planner.save(solved)


def test_a_stopped_solve_still_gives_a_whole_plan(planner):
    stop = threading.Event()
    stop.set()
    (planned,) = actions.solve(planner.solve(demand=MIX).inputs, Control(stop)).plans
    assert Counter(planned.document["sequence"]) == MIX


def test_carried_units_load_the_layout_but_are_not_demand(planner):
    planner.plan(demand={"M2": 5}, release=True)
    plan = planner.plan(date=TUESDAY, demand={"M1": 5}, carry=True)
    assert (plan["units"], plan["demand"]["M2"]) == (10, 0)
    assert all(station["shift_time"] == pytest.approx(10 * station["load"]) for station in plan["stations"])


class TestStandingLayout:
    def test_a_released_layout_is_kept_and_the_plan_says_what_rebalancing_would_gain(self, planner):
        planner.plan(demand=MIX, release=True)
        kept = planner.plan(date=TUESDAY, demand={"M4": 10})
        rebalanced = planner.plan(date=TUESDAY, demand={"M4": 10}, rebalance=True)
        assert (kept["origin"], kept["status"], groups(kept), kept["cycle_time"]) == ("kept", "feasible", LAYOUT, 68)
        assert rebalanced["origin"] == "solved"
        assert rebalanced["cycle_time"] < 68
        assert kept["kept"] == {
            "version": 1,
            "needed_cycle_time": 68,
            "rebalanced_cycle_time": rebalanced["cycle_time"],
            "gain": pytest.approx(100 * (1 - rebalanced["cycle_time"] / 68)),
            "proved": True,
        }
        assert "needs a cycle time of 68 s" in kept["warnings"][0]

    def test_a_draft_a_withdrawn_plan_and_a_later_shift_do_not_stand(self, planner):
        planner.plan(demand=MIX)
        planner.plan(demand=MIX, release=True)
        ok(planner.post("2/withdraw"))
        planner.plan(date=WEDNESDAY, demand=MIX, release=True)
        assert planner.plan(date=TUESDAY, demand=MIX)["origin"] == "solved"

    def test_the_latest_shift_stands_and_not_the_latest_version(self, planner):
        planner.plan(date=TUESDAY, demand=MIX, stations=3, release=True)
        planner.plan(date=MONDAY, demand=MIX, stations=5, release=True)
        assert planner.plan(date=FRIDAY, demand=MIX)["based_on"] == 1

    def test_a_given_cycle_time_stays_with_the_layout_unless_the_mix_needs_more(self, planner):
        planner.plan(demand=MIX, stations=4, cycle_time=57, release=True)
        light, heavy = (planner.plan(date=TUESDAY, demand={model: 5}) for model in ("M1", "M2"))
        assert (light["cycle_time"], light["warnings"], light["margins"][0]["limit"]) == (57, [], 57)
        assert heavy["cycle_time"] == max(station["load"] for station in heavy["stations"]) > 57
        assert "not the given 57 s" in heavy["warnings"][0]

    def test_a_new_cycle_time_of_the_line_applies_to_the_kept_layout(self, planner):
        planner.plan(demand=MIX, release=True)
        planner.set_line(stations=3, cycle_time=80)
        plan = planner.plan(demand=MIX)
        assert (plan["cycle_time"], groups(plan)) == (80, LAYOUT)
        assert "stations are now S1, S2, S3" in plan["warnings"][0]

    def test_a_retimed_or_removed_task_leaves_the_layout_standing(self, planner):
        planner.plan(demand=MIX, release=True)
        planner.revise(lambda tasks: (tasks.pop("10"), tasks["1"]["times"].update(M1=19)))
        plan = planner.plan(demand=MIX)
        assert [station["load"] for station in plan["stations"]] == [48, 56, 52, 16]
        assert "left out" in plan["warnings"][0]

    @pytest.mark.parametrize(
        ("change", "named"),
        [
            (lambda tasks: tasks.update(new={"id": "new", "times": {"M1": 1}}), "new"),
            (lambda tasks: tasks["6"]["predecessors"].append("7"), "task 6"),
        ],
    )
    def test_a_layout_that_no_longer_holds_is_refused_and_can_be_rebalanced(self, planner, change, named):
        planner.plan(demand=MIX, release=True)
        planner.revise(change)
        with pytest.raises(NoLayout, match=f"version 1 no longer holds: .*{named}"):
            planner.plan(demand=MIX)
        assert planner.plan(**{"from": 1})["moves"]

    def test_a_rule_that_the_standing_layout_breaks_is_a_warning(self, planner):
        planner.plan(demand=MIX, release=True)
        planner.set_line(stations=4, rules={"apart": [["9", "10"]]})
        assert "breaks a rule" in Plan.model_validate(planner.plan(demand=MIX)).warnings[0]
        with pytest.raises(InputError, match="no task 99"):
            planner.solve(demand=MIX, rules={"fixed": {"99": 1}})
        assert ["9", "10"] not in groups(planner.plan(demand=MIX, rebalance=True))

    def test_options_of_balancing_are_not_ignored_in_silence(self, planner):
        planner.plan(demand=MIX, release=True)
        assert "alternatives had no effect" in planner.plan(demand=MIX, alternatives=3)["warnings"][0]


class TestFit:
    def test_a_demand_that_fits_has_time_to_spare(self, planner):
        fit = planner.plan(demand=MIX)["fit"]
        assert (fit["fits"], fit["time_needed"], fit["time_with_fill"]) == (True, 5600, 5600 + 3 * 56)
        assert (fit["time_to_spare"], fit["units_over"], fit["overtime"]) == (28_800 - 5600, 0, 0)

    def test_too_much_demand_is_told_in_units_overtime_and_stations(self, planner):
        planner.set_line(stations=4, calendar={"availability": 0.9})
        demand = {model: 5 * units for model, units in MIX.items()}
        fit = planner.plan(demand=demand)["fit"]
        assert (fit["fits"], fit["working_time"], fit["units_over"]) == (False, 25_920, 500 - 25_920 // 56)
        assert fit["overtime"] == pytest.approx((28_000 - 25_920) / 0.9)
        assert planner.plan(demand=demand, stations=fit["stations_needed"], tolerance=0)["fit"]["fits"]
        assert not planner.plan(demand=demand, stations=fit["stations_needed"] - 1)["fit"]["fits"]

    def test_no_number_of_stations_helps_where_a_task_is_longer_than_the_takt(self, planner):
        plan = planner.plan(demand={"M1": 1000})
        assert plan["fit"]["stations_needed"] is None
        assert "task 3 (39 s)" in plan["warnings"][0]

    def test_the_pace_can_be_the_takt_or_a_time(self, planner):
        at_takt, hurried = planner.plan(demand=MIX, pace="takt"), planner.plan(demand=MIX, pace=50)
        assert (at_takt["pace"], at_takt["fit"]["time_to_spare"], at_takt["metrics"]["work_overload"]) == (288, 0, 0)
        assert (hurried["cycle_time"], hurried["pace"]) == (56, 50)
        assert "shorter than the load of station S2" in hurried["warnings"][0]

    def test_a_shift_length_sets_the_takt_and_alone_is_the_goal(self, planner):
        plan = planner.plan(demand=MIX, shift_length="2h")
        assert (plan["objective"], plan["takt"], plan["cycle_time"], plan["fit"]["fits"]) == ("stations", 72, 72, True)


class TestUnitByUnit:
    def test_planned_times_go_around_breaks_and_outlast_a_change_of_calendar(self, planner):
        planner.set_line(stations=4, calendar=NIGHTS)
        planner.plan(demand=MIX, pace=60)
        planner.set_line(stations=4)
        first = planner.get("1/launches", limit=30)
        rest = planner.get("1/launches", cursor=first["next"])
        assert first["items"][-1]["planned_start"] == "2026-03-02T05:29:00Z"
        assert first["items"][-1]["planned_end"] == "2026-03-02T06:03:00Z"
        assert (rest["items"][0]["position"], rest["items"][0]["planned_start"]) == (31, "2026-03-02T06:00:00Z")
        assert (rest["items"][-1]["planned_end"], rest["next"]) == (planner.get(1)["planned_end"], None)

    def test_the_walk_adds_up_to_the_overload_and_can_show_only_where_help_is_needed(self, planner):
        plan = planner.plan(demand=MIX, pace=54)
        first = planner.get("1/walk", limit=60)
        steps = first["items"] + planner.get("1/walk", cursor=first["next"])["items"]
        overloads = [visit["overload"] for step in steps for visit in step["stations"] if visit["overload"]]
        assert [step["model"] for step in steps] == plan["sequence"]
        assert sum(overloads) == pytest.approx(plan["metrics"]["work_overload"])
        helped = planner.get("1/walk", overloaded=True)["items"]
        assert [visit["overload"] for step in helped for visit in step["stations"]] == overloads != []


class TestRange:
    def test_demand_for_a_range_is_spread_by_capacity_on_one_layout(self, planner):
        planner.set_line(stations=4, calendar=NIGHTS)
        plans = planner.plan_all(until=FRIDAY, demand={model: 12 * units for model, units in MIX.items()})
        assert [plan["version"] for plan in plans] == list(range(1, 9))
        assert WEDNESDAY not in {plan["date"] for plan in plans}
        assert [(plan["shift"], plan["units"]) for plan in plans] == [("early", 200), ("night", 100)] * 4
        assert all(groups(plan) == LAYOUT and plan["status"] == "optimal" for plan in plans)

    def test_stored_demand_is_balanced_as_a_whole_and_no_shift_claims_that_proof(self, planner):
        planner.set_demand(MONDAY, M1=20, M2=30)
        planner.set_demand(WEDNESDAY, M3=40, M4=10)
        monday, wednesday = planner.plan_all(until=FRIDAY, release=True)
        assert groups(monday) == groups(wednesday) == LAYOUT
        assert (monday["state"], wednesday["date"], set(wednesday["sequence"])) == ("released", WEDNESDAY, {"M3", "M4"})
        assert (monday["origin"], monday["status"], monday["gap"], monday["cycle_time"]) == (
            "solved",
            "feasible",
            None,
            57.6,
        )

    def test_a_range_can_be_of_one_named_shift(self, planner):
        planner.set_line(stations=4, calendar=NIGHTS)
        assert [plan["shift"] for plan in planner.plan_all(until=TUESDAY, shift="night", demand=MIX)] == ["night"] * 2
        with pytest.raises(InputError, match="works no shift from"):
            planner.solve(date=WEDNESDAY, until=WEDNESDAY, demand=MIX)
