import csv
import io

import pytest

from tests.support.planner import MIX, MONDAY, TUESDAY, Planner, ok

APRIL = "2026-04-01"
on_sqlite = pytest.mark.parametrize("backend", ["sqlite"])


@pytest.fixture
def history(planner):
    """Version 1 is superseded by 2, 3 is a draft, and 4 and 5 are released for later shifts."""
    return [
        planner.plan(demand=MIX, release=True, note="=1+1"),
        planner.plan(demand=MIX, stations=3, release=True),
        planner.plan(date=TUESDAY, demand={"M1": 900}, stations=2, method="hoffmann"),
        planner.plan(date=APRIL, demand={"M2": 5}, release=True),
        planner.plan(date=TUESDAY, demand=MIX, stations=4, release=True),
    ]


def versions(client, **params):
    return [plan["version"] for plan in ok(client.get("/plans", params=params))["items"]]


def test_plans_are_found_by_every_filter(history, client, database):
    Planner(client, database, "other").plan(date="2020-01-01", demand={"M4": 1})
    expected = [
        ({"line": "cam"}, [5, 4, 3, 2, 1]),
        ({"line": "none"}, []),
        ({"product": "other"}, [1]),
        ({"model": "M2"}, [5, 4, 2, 1]),
        ({"state": "released"}, [5, 4, 2]),
        ({"method": "hoffmann"}, [3]),
        ({"origin": "kept"}, [4]),
        ({"fits": False}, [3]),
        ({"from": TUESDAY, "to": TUESDAY}, [5, 3]),
        ({"min_cycle_time": 56, "max_cycle_time": 56}, [5, 1]),
        ({"max_stations": 3, "min_units": 100}, [3, 2]),
        ({"min_units": 1e300}, []),
        ({"as_of": history[0]["released_at"]}, [1]),
        ({"as_of": history[1]["released_at"]}, [2]),
    ]
    assert [(wanted, versions(client, **wanted)) for wanted, _ in expected] == expected


def test_pages_in_any_order_hold_every_plan_once(history, client):
    figures = [{**plan, **plan["metrics"], "created": plan["version"]} for plan in history]
    for key in ("created", "date", "cycle_time", "line_efficiency", "ssal"):
        rising = [plan["version"] for plan in sorted(figures, key=lambda plan: plan[key])]
        for sort, order in ((key, rising), (f"-{key}", rising[::-1])):
            first = ok(client.get("/plans", params={"sort": sort, "limit": 2}))
            rest = versions(client, sort=sort, cursor=first["next"])
            assert [plan["version"] for plan in first["items"]] + rest == order


@on_sqlite
@pytest.mark.parametrize("params", [{"min_beauty": 1}, {"sort": "note"}, {"cursor": "x"}, {"from": "monday"}])
def test_a_bad_filter_is_refused_and_not_ignored(client, params):
    reply = client.get("/plans", params=params)
    assert (reply.status_code, reply.json()["errors"][0]["field"]) == (422, *params)


@on_sqlite
def test_csv_has_every_match_and_no_formula(history, client):
    reply = client.get("/plans", params={"to": MONDAY, "limit": 1}, headers={"Accept": "text/csv"})
    rows = list(csv.DictReader(io.StringIO(reply.text)))
    assert [(row["version"], row["station_count"], row["note"]) for row in rows] == [
        ("2", "3", ""),
        ("1", "4", "'=1+1"),
    ]


def test_a_tasks_stations_and_the_trends_count_released_plans(history, client):
    stays = ok(client.get("/lines/cam/tasks/10/stations"))["items"]
    assert [list(stay.values()) for stay in stays] == [["S3", 2, MONDAY, APRIL, 2, 4], ["S4", 2, MONDAY, TUESDAY, 1, 5]]
    assert ok(client.get("/lines/cam/tasks/10/stations", params={"drafts": True}))["items"][0]["station"] == "S2"
    assert client.get("/lines/cam/tasks/a/b/stations").json()["detail"] == "line cam has never had a task a/b"

    def points(**params):
        return ok(client.get("/lines/cam/trends", params=params))["points"]

    assert [point["start"] for point in points()] == [MONDAY, TUESDAY, APRIL]
    assert [point["start"] for point in points(period="week")] == [MONDAY, "2026-03-30"]
    march, _ = points(period="month")
    assert (march["start"], march["plans"], march["units"]) == ("2026-03-01", 2, 200)
    assert march["cycle_time"] == pytest.approx((history[1]["cycle_time"] + 56) / 2)
    assert points(state="withdrawn") == []


@on_sqlite
def test_the_difference_names_moves_times_demand_metrics_and_sequence(planner):
    old = planner.plan(demand=MIX)
    planner.revise(lambda tasks: (tasks.pop("10"), tasks["1"]["times"].update(M2=30)))
    planner.set_line(stations=1)
    new = planner.plan(demand=MIX | {"M4": 0})
    diff = planner.get("2/diff")
    assert {"task": "10", "source": "S4", "target": None} in diff["moves"]
    assert {"task": "2", "source": "S2", "target": "S1"} in diff["moves"]
    assert (len(diff["moves"]), diff["stations_removed"], diff["settings"]) == (7, ["S2", "S3", "S4"], ["stations"])
    assert diff["times"] == [{"task": "1", "model": "M2", "before": 34, "after": 30}]
    assert diff["demand"] == [{"model": "M4", "before": 10, "after": 0}]
    assert diff["metrics"]["ssal"] == {"before": 19, "after": 0, "change": -19}
    same = sum(one == other for one, other in zip(old["sequence"], new["sequence"], strict=False))
    assert diff["sequence"]["positions_changed"] == 100 - same
    assert planner.get("2/diff", against=2)["sequence"] == {"positions_changed": 0, "first_change": None}


@on_sqlite
def test_a_lines_own_list_takes_the_same_filters(history, client, database):
    Planner(client, database, "other").plan(demand={"M4": 1}, release=True)
    found = ok(client.get("/lines/cam/plans", params={"state": "released", "sort": "date", "to": TUESDAY}))
    assert [(plan["line"], plan["version"]) for plan in found["items"]] == [("cam", 2), ("cam", 5)]
    assert len(client.get("/lines/other/plans", params={"format": "csv"}).text.splitlines()) == 2
    assert client.get("/lines/cam/plans", params={"state": "old"}).status_code == 422
