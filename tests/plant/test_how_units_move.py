"""Lines that index, run free or stop, from their settings to the floor. A shift has eight hours."""

import datetime as dt

import pytest

from benchmarks.peers import finish as peer
from solvers.errors import InputError
from tests.support.floor import order
from tests.support.planner import MIX, MONDAY, ok
from tests.support.shop import EARLY, into, when
from tests.support.visitor import hidden_fields

instant = dt.datetime.fromisoformat
FULL = {model: 5 * units for model, units in MIX.items()}
KINDS = [{"transport": "indexed"}, {"transport": "free", "buffers": {"S2": 1}}, {"on_overload": "stop"}]


def seconds_into(text):
    return (instant(text) - instant(into(EARLY, 0))).total_seconds()


def times_of(plan):
    return [[station["model_loads"][model] for station in plan["stations"]] for model in plan["sequence"]]


def draft(shop, demand=MIX, **options):
    return shop.plan(**when(EARLY), demand=demand, **{"time_limit": 0.4, **options})


def test_a_shift_that_fits_on_average_loads_is_over_where_the_line_indexes(shop):
    plan = draft(shop, FULL, sequence="level")
    assert plan["fit"]["fits"] and plan["outlook"]["finish_time"] == plan["metrics"]["finish_time"] == 503 * 56
    assert plan["outlook"]["slowest_pace"]["pace"] == 28_800 / 500
    for settings in KINDS:
        tried = ok(shop.post("1/simulate", **settings))
        assert not tried["fit"]["fits"] or "transport" not in settings
        assert tried["outlook"]["finish_time"] > plan["outlook"]["finish_time"]
    assert tried["outlook"]["finish_time"] == plan["outlook"]["if_stopped"]["finish_time"]
    assert "If the line stopped on overload, it would finish" in shop.page("/plans/1")
    assert shop.client.get("/lines/cam/plans/2").status_code == 404


def test_the_queue_has_the_times_of_the_line_and_stands_in_a_break(shop):
    early = {"name": "early", "start": "06:00", "end": "14:00", "breaks": [{"start": "06:30", "end": "06:45"}]}
    shop.change(transport="free", buffers={"2": 1}, calendar={"shifts": [early]})
    plan = draft(shop, release=True)
    launches, ends = peer.free_line(times_of(plan), [1] * 4, [0, 1, 0, 0])
    queue = shop.queue(EARLY)
    assert [seconds_into(each["planned_start"]) for each in queue] == [at + 900 * (at >= 1800) for at in launches]
    assert [seconds_into(each["planned_end"]) for each in queue] == [at + 900 * (at > 1800) for at in ends]
    assert plan["sequence_method"] == "finish" and plan["outlook"]["buffers"] == {"S2": 1}
    assert plan["metrics"]["finish_lower_bound"] <= plan["metrics"]["finish_time"] == ends[-1]
    assert ends[-1] < draft(shop, sequence="bottleneck")["metrics"]["finish_time"]


def test_parallel_stations_index_with_a_step_for_each_copy(shop):
    plan = draft(shop, transport="indexed", stations=3, copies={"S2": 2}, pace=50, time_limit=0.6)
    _, ends = peer.indexed_line(times_of(plan), [1, 2, 1], pace=50)
    assert plan["metrics"]["finish_time"] == seconds_into(plan["planned_end"]) == ends[-1]


@pytest.mark.parametrize("settings", KINDS)
def test_progress_and_replanning_go_on_from_the_units_on_the_line(shop, settings):
    shop.change(**settings)
    shop.set_demand(*EARLY, **MIX)
    queue = shop.run(EARLY, hold_until={"M4": "07:50"}, time_limit=0.3)
    assert min(each["planned_start"] for each in queue if each["model"] == "M4") >= into(EARLY, 110)
    shop.report("started", queue[:20])
    assert shop.progress(EARLY, at=queue[19]["planned_start"])["expected_end"] == queue[-1]["planned_end"]
    assert shop.progress(EARLY, at=into(EARLY, 120))["expected_end"] > into(EARLY, 190)
    again = shop.run(EARLY, frozen=80)
    assert [each["planned_end"] for each in again] == [each["planned_end"] for each in queue]
    assert shop.run(EARLY, restart="09:00")[20]["planned_start"] == into(EARLY, 180)


def test_an_order_that_the_pace_would_keep_is_late_on_the_true_times(shop):
    shop.orders(EARLY, *(order(model, model, units, due=into(EARLY, 97)) for model, units in MIX.items()))
    assert shop.draft(EARLY, time_limit=0.3)["late_orders"] == []
    plan = shop.draft(EARLY, transport="indexed", sequence="finish", time_limit=0.5)
    assert [each["end"] for each in plan["late_orders"]] == [plan["planned_end"]]
    assert plan["metrics"]["late"] == 1


def test_the_book_fills_shifts_only_as_far_as_the_line_gets(shop):
    shop.change(transport="indexed")
    shop.book(*(order(model, model, 3 * units) for model, units in FULL.items()))
    plans = shop.fill(date=MONDAY, until=MONDAY, sequence="finish")
    assert [plan["fit"]["fits"] for plan in plans] == [True] * 3
    assert all(420 < plan["units"] < 490 for plan in plans)  # on average loads there would be room for 514


def test_a_shift_that_turns_out_too_full_gives_up_what_is_due_last(shop):
    shop.change(transport="free")
    colours = {"M1": "red", "M2": "blue", "M3": "white"}
    days = {"M1": 1, "M2": 2, "M3": 9}
    shop.book(*(order(m, m, 200, due=into(EARLY, 1440 * days[m]), options={"colour": colours[m]}) for m in days))
    (plan,) = shop.fill(EARLY, changeovers={"colour": "10min"}, sequence="finish")
    assert (plan["fit"]["fits"], [each["order"] for each in plan["unplaced_orders"]]) == (True, ["M3"])


@pytest.mark.parametrize("settings", KINDS)
def test_changeovers_and_due_times_of_the_book_hold_on_the_true_times(shop, settings):
    shop.change(**settings)
    rush = order("rush", "M4", 5, due=into(EARLY, 15), options={"colour": "g"})
    shop.book(rush, *(order(model, model, 30, options={"colour": model}) for model in ("M1", "M2", "M3")))
    (plan,) = shop.fill(EARLY, changeovers={"colour": "120s"}, sequence="finish")
    assert (plan["late_orders"], plan["metrics"]["changeover_count"]) == ([], 3)
    assert [(wait["seconds"], wait["reason"]) for wait in plan["waits"]] == [(120, "changeover")] * 3
    assert seconds_into(shop.queue(EARLY)[-1]["planned_end"]) == pytest.approx(plan["metrics"]["finish_time"])
    assert ok(shop.post("1/simulate"))["fit"] == plan["fit"]


def test_varying_times_give_a_seeded_chance_with_its_precision(shop):
    plan = draft(shop, transport="free", variation="20%", runs=400, shift_length="105min", sequence="level")
    outlook = plan["outlook"]
    assert outlook["finish_time"] < outlook["finish_p50"] < outlook["finish_p95"] and outlook["runs"] == 400
    assert outlook["chance_interval"][0] <= outlook["chance"] <= outlook["chance_interval"][1]
    assert all(each["working"] + each["blocked"] + each["starved"] == pytest.approx(1) for each in outlook["stations"])
    assert ok(shop.post("1/simulate"))["outlook"] == outlook
    first = outlook["buffer_advice"][0]
    buffered = ok(shop.post("1/simulate", buffers=first["added"]))["outlook"]
    assert outlook["finish_p50"] - buffered["finish_p50"] == pytest.approx(first["gain"], rel=0.2)
    assert ok(shop.post("1/simulate", variation=0))["outlook"]["chance"] is None
    assert "The chance that the demand fits is" in shop.page("/plans/1")
    assert shop.visitor.get("/lines/cam/plans/1/outlook/finish").json()["data"]
    assert "A moving line has no buffers" in shop.page("/plans/1/simulate?transport=moving&buffers=2")


def test_a_tasks_own_spread_counts_and_may_not_be_negative(shop):
    shop.revise(lambda tasks: tasks["2"].update(attributes={"sd": 4}))
    outlook = draft(shop, sequence="level", runs=50)["outlook"]
    assert (outlook["chance"], outlook["finish_p95"]) == (1, outlook["finish_time"]) and outlook["mean_overload"] > 0
    shop.revise(lambda tasks: tasks["2"].update(attributes={"sd": -4}))
    with pytest.raises(InputError, match="task 2 has the sd -4, but a spread cannot be negative"):
        draft(shop)


def test_settings_that_cannot_hold_are_refused_by_name(shop):
    draft(shop, {"M1": 2})
    for settings, named in [
        ({"variation": "-5%"}, "cannot be negative"),
        ({"buffers": 2}, "a moving line has no buffers"),
        ({"transport": "free", "buffers": {"S9": 1}}, "no station S9"),
        ({"transport": "free", "buffers": {"S4": 1}}, "S4 is the last station"),
        ({"transport": "free", "buffers": {"S1": -1}}, "places after S1"),
        ({"transport": "indexed", "on_overload": "stop"}, "on_overload is for a moving line"),
        ({"runs": 100_001}, "runs"),
    ]:
        for reply in (shop.client.patch("/lines/cam", json=settings), shop.post("1/simulate", **settings)):
            assert reply.status_code == 422 and named in reply.text
        with pytest.raises(InputError, match=named):
            draft(shop, {"M1": 2}, **settings)
    with pytest.raises(InputError, match="the method finish needs a line that"):
        draft(shop, sequence="finish")


def test_the_usual_method_follows_the_transport_and_a_chosen_one_stays(shop):
    def line():
        found = ok(shop.client.get("/lines/cam"))
        return found["transport"], found["buffers"], found["sequencing"]["sequence"]

    fields = hidden_fields(shop.visitor.get("/lines/cam/settings"), "/transport")
    assert shop.visitor.post("/lines/cam/settings/transport", fields | {"transport": "free", "buffers": "2"}).is_success
    assert line() == ("free", 2, "finish")
    shop.change(transport=None)
    assert line() == (None, None, "bottleneck")
    ok(shop.client.put("/lines/cam", json=ok(shop.client.get("/lines/cam")) | {"transport": "indexed"}))
    assert line() == ("indexed", None, "finish")
    shop.change(transport=None)
    shop.change(transport="indexed", sequencing={"sequence": "bottleneck"})
    shop.change(transport="free")
    assert line() == ("free", None, "bottleneck")


def test_another_transport_outdates_a_plan_unless_it_has_its_own(shop):
    draft(shop, release=True)
    own = draft(shop, transport="free")
    shop.change(variation="5%")
    assert shop.progress(EARLY)["out_of_date"] == []
    shop.change(transport="indexed")
    assert shop.progress(EARLY)["out_of_date"] == ["the way that units move on the line has changed"]
    ok(shop.post(f"{own['version']}/release"))
