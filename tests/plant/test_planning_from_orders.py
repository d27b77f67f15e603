"""Filling shifts from the book. A shift has eight hours, which is room for about 500 units."""

import datetime as dt
import itertools
from collections import Counter

import pytest

from service.common.db.tables import now
from solvers.errors import InputError
from tests.support.floor import order
from tests.support.planner import MIX, MONDAY, TUESDAY, WEDNESDAY, ok
from tests.support.shop import CALENDAR, EARLY, LATE, NEXT_EARLY, NIGHT, into, on_both, orders_in

instant = dt.datetime.fromisoformat


def usual_mix(times):
    return [order(model, model, units * times) for model, units in MIX.items()]


def report_of(shop, **request):
    solved = shop.solve(from_orders=True, release=True, time_limit=1, **{"until": MONDAY, **request})
    return [(plan["date"], plan["shift"]) for plan in map(shop.get, shop.save(solved))], solved.report


def test_five_units_due_at_nine_end_before_nine(shop):
    shop.orders(EARLY, *usual_mix(4)[:3], order("rush", "M4", 5, due=into(EARLY, 60)))
    plan = shop.plan(date=MONDAY, shift="early", release=True, time_limit=1)
    assert plan["late_orders"] == []
    assert max(item["planned_end"] for item in shop.queue(EARLY) if item["order"] == "rush") <= into(EARLY, 60)


def test_a_draft_lists_the_orders_that_it_cannot_save(shop):
    shop.orders(EARLY, order("big", "M1", 100, due=into(EARLY, 30)), order("small", "M2", 5, due=into(EARLY, 30)))
    plan = shop.draft(EARLY)
    (late,) = plan["late_orders"]
    assert (late["order"], late["end"]) == ("big", plan["planned_end"])
    assert late["late_seconds"] == (instant(late["end"]) - instant(into(EARLY, 30))).total_seconds()
    assert "1 order will be late: big by" in shop.page("/plans/1")


def test_in_mid_shift_a_rush_order_follows_the_frozen_units(shop):
    shop.orders(EARLY, *usual_mix(1))
    shop.report("started", shop.run(EARLY)[:10])
    shop.orders(EARLY, *usual_mix(1), order("rush", "M4", 3, due=into(EARLY, 20)))
    assert [item["order"] for item in shop.run(EARLY)[15:18]] == ["rush"] * 3


def test_a_model_is_held_until_a_time_and_the_wait_is_in_the_fit(shop):
    shop.set_demand(*EARLY, M1=10, M2=10)
    plan = shop.draft(EARLY, hold_until={"M2": "13:55"}, release=True)
    assert min(item["planned_start"] for item in shop.queue(EARLY) if item["model"] == "M2") == into(EARLY, 475)
    assert ([wait["reason"] for wait in plan["waits"]], plan["fit"]["fits"]) == (["earliest"], False)
    assert plan["fit"]["units_over"] == 10 - 300 // plan["pace"]
    assert shop.progress(EARLY, at=into(EARLY, 30))["expected_end"][:19] == plan["planned_end"][:19]


def test_changeovers_are_in_the_planned_times_and_the_fit(shop):
    shop.book(*(order(f"{colour}{n}", "M1", 3, options={"colour": colour}) for n in range(2) for colour in "rgb"))
    (plan,) = shop.fill(EARLY, changeovers={"colour": "120s"})
    queue = shop.queue(EARLY)
    assert len(list(itertools.groupby(item["order"][0] for item in queue))) == 3
    gaps = Counter(
        (instant(b["planned_start"]) - instant(a["planned_start"])).seconds for a, b in itertools.pairwise(queue)
    )
    assert gaps == {plan["pace"]: 15, plan["pace"] + 120: 2}
    assert plan["fit"]["time_needed"] == 18 * plan["pace"] + 240


def test_an_orders_own_option_counts_in_a_spacing_rule(shop):
    shop.book(order("plain", "M1", 8), order("roofed", "M1", 4, options={"roof": True}))
    shop.change(sequencing={"spacing": {"roof": "1/3"}})
    shop.fill(EARLY)
    places = [item["position"] for item in shop.queue(EARLY) if item["order"] == "roofed"]
    assert min(b - a for a, b in itertools.pairwise(places)) >= 3


@pytest.mark.parametrize(("fill", "units"), [("level", [300, 300, 300]), ("early", [514, 386])])
def test_shifts_get_the_mix_of_the_whole(shop, fill, units):
    shop.book(*usual_mix(9))
    plans = shop.fill(until=MONDAY, fill=fill)
    assert [plan["units"] for plan in plans] == pytest.approx(units, abs=2)
    for plan in plans:
        assert plan["fit"]["fits"]
        assert plan["mix"] == pytest.approx({model: n * plan["units"] / 100 for model, n in MIX.items()}, abs=1.5)


def test_due_times_and_earliest_starts_decide_the_shift(shop):
    soon, later = order("soon", "M4", 380, due=into(LATE, 0)), order("later", "M2", 100, earliest=into(NIGHT, 300))
    shop.book(*usual_mix(5), soon, later, order("next week", "M1", 5, earliest=into(NEXT_EARLY, 9000)))
    _, report = report_of(shop)
    assert (report.late_orders, orders_in(shop.queue(EARLY))["soon"]) == ([], 380)
    starts = [item["planned_start"] for item in shop.queue(NIGHT) if item["order"] == "later"]
    assert (len(starts), min(map(instant, starts)) >= instant(later["earliest"])) == (100, True)
    assert [(each.order, each.reason) for each in report.unplaced_orders] == [("next week", "not yet")]


def test_a_full_book_says_what_finds_no_room_and_that_overtime_mends_it(shop):
    shop.book(order("first", "M1", 400, priority=1), order("second", "M1", 400))
    (plan,) = shop.fill(EARLY)
    (left,) = plan["unplaced_orders"]
    assert (left["order"], left["units"], left["reason"]) == ("second", 800 - plan["units"], "no room")
    assert plan["fit"]["fits"]
    assert plan["fit"]["time_to_spare"] < plan["pace"]
    longer = f"{8 * 3600 + left['overtime_seconds']}s"
    assert shop.fill(EARLY, shift_length=longer)[0]["units"] == 800


def test_the_higher_priority_is_on_time_and_the_other_is_told_its_overtime(shop):
    due = into(NEXT_EARLY, 0)
    shop.book(order("small", "M1", 300, due=due), order("urgent", "M1", 400, due=due, priority=1))
    _, report = report_of(shop, shift="early", until=TUESDAY)
    (late,) = report.late_orders
    pace = shop.get(1)["pace"]
    assert (late.order, late.overtime_seconds) == ("small", pytest.approx(700 * pace - 8 * 3600, abs=pace))
    assert shop.get(1)["fit"]["time_to_spare"] < pace


def test_changeovers_leave_fewer_units_in_a_full_shift(shop):
    shop.book(*(order(f"o{n}", "M1", 60, options={"colour": str(n)}) for n in range(12)))
    (plan,) = shop.fill(EARLY, changeovers={"colour": "10min"})
    assert plan["fit"]["fits"]
    assert plan["waits"]
    assert plan["fit"]["time_to_spare"] < 600 + 2 * plan["pace"]


@pytest.fixture
def week(shop):
    """Six shifts are released, and all but the last are full."""
    shop.book(*(order(f"{model}-{n}", model, units) for n in range(28) for model, units in MIX.items()))
    shop.fill(until=TUESDAY, fill="early")
    return shop


def test_nothing_is_planned_again_without_a_reason(week):
    shifts, report = report_of(week, until=TUESDAY)
    assert (shifts, report.unchanged) == ([], [1, 2, 3, 4, 5, 6])


@on_both
def test_a_rush_order_changes_its_own_shift_and_one_that_has_room(week):
    before = {item["unit"] for shift in (EARLY, (TUESDAY, "night")) for item in week.queue(shift)}
    week.book(order("rush", "M2", 20, due=into(EARLY, 120)))
    shifts, report = report_of(week, until=TUESDAY)
    assert (shifts, report.late_orders, report.unplaced_orders) == ([EARLY, (TUESDAY, "night")], [], [])
    after = {item["unit"] for shift in shifts for item in week.queue(shift)}
    assert (before <= after, len(after - before)) == (True, 20)


def test_the_drafts_of_a_range_are_released_in_any_order(week):
    week.book(order("rush", "M2", 20, due=into(EARLY, 120)))
    for draft in reversed(week.fill(until=TUESDAY, release=False)):
        ok(week.post(f"{draft['version']}/release"))
        assert all(each["queued"] + each["open"] == each["quantity"] for each in week.read("orders")["items"])
    assert sum(each["open"] for each in week.read("orders", limit=1000)["items"]) == 0


def test_the_orders_of_a_shift_that_becomes_a_holiday_go_elsewhere(shop):
    shop.book(*usual_mix(1))
    shop.fill(until=TUESDAY, shift="early")
    shop.change(calendar=shop.client.get("/lines/cam").json()["calendar"] | {"exceptions": [{"date": MONDAY}]})
    assert [plan["units"] for plan in shop.fill(until=TUESDAY, shift="early")] == [100]


def test_shifts_that_have_ended_give_up_their_units_and_a_running_one_does_not(shop):
    today, day = now().date(), dt.timedelta(days=1)
    shop.change(calendar={"shifts": [{"name": "all", "start": "00:00", "end": "00:00"}]})
    shop.book(order("old", "M1", 4))
    shop.fill((str(today - day), "all"))
    shop.book(order("running", "M2", 6))
    (plan,) = shop.fill(date=str(today - day), until=str(today))
    assert (plan["date"], plan["units"]) == (str(today), 10)
    shop.report("started", shop.queue((str(today), "all"))[:1])
    shop.book(order("new", "M3", 1))
    assert shop.fill((str(today + day), "all"))[0]["units"] == 1


def test_an_empty_book_is_refused(shop):
    with pytest.raises(InputError, match="nothing left to launch"):
        shop.fill(EARLY)


def test_slow_orders_that_are_due_first_are_judged_at_their_own_pace(shop):
    """M4 takes 68 s, so a shift holds 423 of them, and far more of the usual mix."""
    shop.draft(EARLY, demand=MIX, release=True)
    due = into((TUESDAY, "late"), 60)
    shop.book(*usual_mix(10), order("X", "M4", 230, due=due), order("Y", "M4", 230, due=due))
    _, report = report_of(shop, date=TUESDAY, until=WEDNESDAY, shift="early")
    (late,) = report.late_orders
    assert late.overtime_seconds == pytest.approx(460 * 68 - 8 * 3600, abs=68)
    assert set(orders_in(shop.queue(NEXT_EARLY))) == {"X", "Y"}


def test_a_held_unit_stays_in_its_shift_when_others_move_out(shop):
    shop.book(order("A", "M1", 12))
    shop.fill(until=MONDAY)
    held = shop.queue(NIGHT)[-1:]
    shop.report("held", held)
    shop.change(transport="indexed")
    shop.fill(until=MONDAY, fill="early")
    assert [item["unit"] for item in shop.queue(NIGHT)] == [held[0]["unit"]]
    assert (len(shop.queue(EARLY)), shop.standing("A")) == (11, (0, 12, 0))


def test_a_range_keeps_the_demand_that_came_with_a_plan(shop):
    shop.book(order("A", "M1", 3))
    shop.fill(EARLY, demand={"M2": 5})
    shop.set_demand(*LATE, M3=2)
    shop.plan_all(until=MONDAY, release=True, sequence="level")
    assert Counter(item["model"] for item in shop.queue(EARLY)) == {"M1": 3, "M2": 5}


def test_a_shift_that_overruns_for_a_late_start_of_its_own_keeps_the_units_before_it(shop):
    shop.orders(EARLY, order("own", "M2", 2, earliest=into(EARLY, 479)))
    shop.book(order("A", "M1", 5))
    _, report = report_of(shop, fill="early")
    assert (report.unplaced_orders, orders_in(shop.queue(EARLY))) == ([], {"A": 5, "own": 2})


def test_units_behind_a_frozen_one_that_must_wait_go_to_the_next_shift(shop):
    shop.book(order("A", "M1", 3))
    shop.fill(EARLY)
    shop.report("started", shop.queue(EARLY)[:1])
    shop.book(order("A", "M1", 3, earliest=into(LATE, 0)), order("B", "M2", 4))
    _, report = report_of(shop, fill="early")
    assert (report.unplaced_orders, orders_in(shop.queue(LATE))) == ([], {"B": 4})


def late_in(report):
    return [each.order for each in report.late_orders]


def test_an_order_that_is_due_and_keeps_open_units_is_late(shop):
    shop.book(order("A", "M1", 50, due=into(LATE, 0)), order("far", "M1", 5, due=into(NEXT_EARLY, 0)))
    _, report = report_of(shop, shift="early", pace=600)
    assert (late_in(report), [each.order for each in report.unplaced_orders]) == (["A"], ["A", "far"])
    assert report.late_orders[0].end == instant(into(LATE, 50))  # two more launches, and four stations
    plan = shop.get(1)
    assert (plan["late_orders"][0]["order"], plan["warnings"][0][:21]) == ("A", "1 order will be late:")


def test_what_is_due_before_the_line_works_again_goes_before_a_priority_that_can_wait(shop):
    shop.change(calendar={"shifts": CALENDAR["shifts"][:1]})
    shop.book(order("tonight", "M1", 30, due=into(NIGHT, 120)), order("later", "M1", 30, priority=1))
    _, report = report_of(shop, pace=600)
    assert (late_in(report), orders_in(shop.queue(EARLY))) == ([], {"tonight": 30, "later": 18})


def test_a_shift_that_is_left_alone_reports_its_own_and_its_frozen_late_orders(shop):
    shop.orders(EARLY, order("own", "M2", 2, due=into(EARLY, 1)))
    shop.book(order("A", "M1", 3, due=into(EARLY, 2)))
    shop.fill(EARLY)
    shop.report("started", shop.queue(EARLY)[:1])
    shifts, report = report_of(shop, shift="early")
    assert (shifts, late_in(report)) == ([], ["own", "A"])


def test_a_shift_that_has_fallen_behind_says_what_is_late_and_still_takes_a_rush_order(shop):
    shop.book(order("A", "M1", 10, due=into(EARLY, 60)), order("B", "M2", 10, due=into(EARLY, 90)))
    shop.fill(EARLY)
    shop.report("started", shop.queue(EARLY)[:1], at=into(EARLY, 120))
    shop.book(order("rush", "M2", 3, due=into(EARLY, 200)))
    _, report = report_of(shop, shift="early", sequence="level")
    assert (late_in(report), report.unplaced_orders) == (["A", "B"], [])
    assert report_of(shop, shift="early", sequence="level")[0] == []


def test_units_that_changeovers_crowd_out_go_to_a_shift_that_has_room(shop, monkeypatch):
    monkeypatch.setattr("service.plans.filling.planning.ROUNDS", 1)  # so that the first shift must be trimmed
    shop.book(*(order(f"o{n}", "M1", 8, options={"colour": str(n)}) for n in range(6)))
    _, report = report_of(shop, fill="early", pace=600, changeovers={"colour": "45min"}, sequence="level")
    assert (report.unplaced_orders, len(shop.queue(EARLY)), len(shop.queue(LATE))) == ([], 32, 16)


def test_trimming_puts_no_priority_before_an_order_that_is_due(shop, monkeypatch):
    monkeypatch.setattr("service.plans.filling.planning.ROUNDS", 1)
    red, blue = ({"options": {"colour": colour}} for colour in ("red", "blue"))
    shop.book(order("due", "M1", 4, due=into(EARLY, 90), **red), order("big", "M1", 44, priority=1, **blue))
    _, report = report_of(shop, shift="early", transport="indexed", pace=600, changeovers={"colour": "20min"})
    assert (late_in(report), [each.order for each in report.unplaced_orders]) == ([], ["big"])


def test_a_front_may_name_a_model_that_a_running_shift_is_about_to_get(shop):
    shop.book(order("A", "M1", 9))
    shop.fill(EARLY)
    shop.report("started", shop.queue(EARLY)[:1])
    shop.book(order("rush", "M3", 2))
    with pytest.raises(InputError, match="M3"):
        shop.fill(EARLY, front=["M3"] * 3)
    shop.fill(EARLY, front=["M3"] * 2)
    assert [item["order"] for item in shop.queue(EARLY)[6:8]] == ["rush"] * 2


def test_a_shift_at_the_takt_is_not_full_because_its_units_are_spread_over_it(shop):
    shop.change(transport="indexed")
    shop.book(order("A", "M1", 4))
    shop.fill(EARLY, pace="takt")
    shop.book(order("B", "M1", 20))
    shop.fill(EARLY, pace="takt")
    assert shop.standing("B") == (0, 20, 0)


def test_an_order_that_no_shift_finishes_is_not_hurried_at_the_cost_of_another(shop):
    shop.book(order("A", "M1", 20, due=into(EARLY, 180)), order("big", "M2", 100, due=into(EARLY, 470)))
    _, report = report_of(shop, shift="early", pace=600)
    assert report.late_orders[0].end == instant(into(EARLY, 230))  # 20 launches, and three more stations


def test_an_order_that_the_estimate_just_saves_is_on_time_in_the_real_plans(shop):
    shop.change(transport="indexed", calendar={"shifts": CALENDAR["shifts"][:2]})
    tight = order("tight", "M2", 400, due=into(LATE, 240))
    shop.book(order("first", "M3", 100, due=into(EARLY, 400)), tight, order("big", "M1", 2000, due=into(LATE, 480)))
    assert late_in(report_of(shop)[1]) == ["big"]
