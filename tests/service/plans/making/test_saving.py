from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import pytest
from sqlalchemy import exc, func, select, update

from service.common.errors import Conflict
from service.dispatch.work import LineWork
from service.plans.tables import LayoutRow, PlanRow
from tests.support.planner import LAYOUT, MIX, MONDAY, TUESDAY, ok


def test_writers_at_once_get_versions_without_gap_or_repeat_and_one_released_plan(planner, client):
    solved = planner.solve(demand={"M1": 2})
    with ThreadPoolExecutor(8) as pool:
        versions = [version for (version,) in pool.map(planner.save, [solved] * 16)]
        replies = list(pool.map(lambda version: planner.post(f"{version}/release"), versions))
    assert sorted(versions) == list(range(1, 17))
    assert {reply.status_code for reply in replies} == {200}
    assert len(ok(client.get("/plans", params={"state": "released"}))["items"]) == 1


def test_the_database_itself_allows_one_released_plan_a_shift(planner, database):
    solved = planner.solve(demand=MIX)
    assert planner.save(solved) + planner.save(solved) == [1, 2]
    with pytest.raises(exc.IntegrityError), database.write() as session:
        session.execute(update(PlanRow).values(state="released"))


def test_a_job_that_saves_twice_makes_its_plans_once_and_they_share_a_layout(planner, database):
    solved = planner.solve(until=TUESDAY, demand={model: 2 * units for model, units in MIX.items()})
    assert planner.save(solved, "job") == planner.save(solved, "job") == [1, 2]
    with database.read() as session:
        assert session.scalar(select(func.count(PlanRow.id))) == 2
        assert [
            [task.id for task in each.tasks]
            for each in LineWork(session, session.scalars(select(LayoutRow.id)).one(), 1).operators
        ] == LAYOUT


@pytest.mark.parametrize("backend", ["sqlite"])
def test_a_range_that_cannot_be_released_whole_stores_nothing_and_leaves_no_gap(planner):
    solved = planner.solve(until=TUESDAY, demand=MIX, release=True)
    planner.set_demand(TUESDAY, M1=1)
    with pytest.raises(Conflict, match="demand"):
        planner.save(solved)
    assert planner.save(replace(solved, plans=solved.plans[:1])) == [1]


@pytest.mark.parametrize("backend", ["sqlite"])
def test_only_the_state_of_a_plan_ever_changes(planner):
    planner.set_demand(MONDAY, **MIX)
    before = planner.plan(note="first try")
    planner.revise(lambda tasks: tasks["1"]["times"].update(M1=99))
    planner.set_line(stations=2)
    assert planner.post("1/release").status_code == 409
    after = ok(planner.post("1/release", force=True))
    assert {key for key in before if before[key] != after[key]} == {"state", "released_at", "released_by"}
    assert planner.get(1) == after


@pytest.mark.parametrize("backend", ["sqlite"])
def test_an_unknown_line_or_version_is_not_found_by_name(planner, client):
    assert "no line 'x'" in client.get("/lines/x/plans/1").json()["detail"]
    reply = client.get("/lines/cam/plans/3")
    assert (reply.status_code, reply.json()["detail"]) == (404, "line cam has no version 3: it has no plans yet")
