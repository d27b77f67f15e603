from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress

import pytest

from service.common.db.paging import Paging
from service.common.errors import Conflict, NotFound
from service.events.actions import feed
from tests.support.floor import PRODUCT, ids, minute, models, order

on_both = pytest.mark.parametrize("backend", ["sqlite", "postgresql"])


@pytest.fixture
def backend():
    return "sqlite"


def announced(floor):
    with floor.database.read() as session:
        return [(event.type, event.data["version"]) for event in feed(session, Paging()).items]


def test_releasing_ties_each_position_to_a_new_unit_with_its_order_and_times(floor):
    queue = floor.queue()
    assert [item.model for item in queue] == floor.plan(1)["sequence"]
    assert len(set(ids(queue))) == 12
    assert all(item.order == item.model.lower() for item in queue)
    assert [(item.planned_start, item.planned_end) for item in queue] == [(minute(n), minute(n + 3)) for n in range(12)]


@on_both
def test_releasing_a_plan_supersedes_the_previous_one_and_reuses_its_units(floor):
    before = floor.queue()
    assert ids(floor.replan()) == ids(before)
    assert [floor.plan(version)["state"] for version in (1, 2)] == ["superseded", "released"]
    assert announced(floor) == [("plan.released", 1), ("plan.superseded", 1), ("plan.released", 2)]


def test_releasing_or_withdrawing_again_changes_nothing(floor):
    floor.release(1)
    floor.withdraw(1)
    floor.withdraw(1)
    assert announced(floor) == [("plan.released", 1), ("plan.withdrawn", 1)]


def test_states_only_move_forward(floor):
    floor.replan()
    with pytest.raises(Conflict, match="version 1 is superseded"):
        floor.release(1)
    with pytest.raises(Conflict, match="only a released plan"):
        floor.withdraw(floor.draft())


def test_the_id_of_a_dropped_unit_is_never_given_out_again(floor):
    before = floor.queue()
    floor.demand(order("a", "A", 6))
    dropped = set(ids(before)) - set(ids(floor.replan()))
    floor.demand(order("a", "A", 6), order("b", "B", 4))
    assert len(dropped) == 6
    assert not dropped & set(ids(floor.replan()))


def test_within_a_model_orders_go_by_priority_and_then_by_due_time(floor):
    floor.demand(
        order("whenever", "A", 1),
        order("noon", "A", 2, due=minute(240)),
        order("nine", "A", 1, due=minute(60)),
        order("urgent", "A", 1, priority=1, due=minute(400)),
    )
    assert [item.order for item in floor.replan()] == ["urgent", "nine", "noon", "noon", "whenever"]


def test_a_demand_for_one_plan_alone_keeps_the_orders_that_it_covers(floor):
    queue = floor.replan(demand={"A": 7, "B": 1})
    assert sorted(str(item.order) for item in queue) == ["None", *"aaaaaab"]


@pytest.mark.parametrize("changed", ["product", "demand"])
def test_a_plan_whose_product_or_demand_has_changed_is_released_only_by_force(floor, changed):
    version = floor.draft()
    if changed == "product":
        floor.save_product({**PRODUCT, "tasks": PRODUCT["tasks"][:3]})
    else:
        floor.demand(A=1)
    with pytest.raises(Conflict, match=f"the {changed} .*has changed"):
        floor.release(version)
    assert floor.plan(1)["state"] == "released"
    floor.release(version, force=True)
    assert models(floor.queue()) == {"A": 6, "B": 4, "C": 2}


def test_the_same_orders_sent_again_do_not_stand_in_the_way(floor):
    version = floor.draft()
    floor.demand(order("c", "C", 2), order("b", "B", 4), order("a", "A", 6))
    floor.release(version)
    assert floor.plan(version)["state"] == "released"


@pytest.mark.parametrize("started", [0, 2])
def test_a_start_that_the_draft_does_not_have_next_refuses_the_release_even_by_force(floor, started):
    queue = floor.queue()
    floor.report("started", queue[:started])
    version = floor.draft()
    floor.report("started", queue[-1:], first=started)
    with pytest.raises(Conflict, match=rf"units have started \({queue[-1].unit}\) that it does not have next"):
        floor.release(version, force=True)


@pytest.mark.parametrize(("event", "position", "reason"), [("scrapped", 0, "scrapped"), ("held", 9, "held")])
def test_a_scrap_or_a_hold_between_planning_and_release_refuses_the_release(floor, event, position, reason):
    queue = floor.queue()
    floor.report("started", queue[:2])
    version = floor.draft()
    floor.report(event, [queue[position]], first=5)
    with pytest.raises(Conflict, match=reason):
        floor.release(version)


def test_a_completion_between_planning_and_release_does_not(floor):
    queue = floor.queue()
    floor.report("started", queue[:2])
    version = floor.draft()
    floor.report("completed", queue[:2], first=3)
    floor.release(version)
    assert floor.plan(version)["state"] == "released"


@on_both
def test_withdrawing_drops_what_waits_and_a_later_plan_keeps_what_had_started(floor):
    before = floor.queue()
    floor.report("started", before[:3])
    floor.withdraw(1)
    with pytest.raises(NotFound, match="version 1 is withdrawn"):
        floor.queue()
    assert [floor.unit(item).dropped for item in before] == [False] * 3 + [True] * 9
    after = floor.replan()
    assert len(after) == 12
    assert set(ids(after)) & set(ids(before)) == set(ids(after[:3])) == set(ids(before[:3]))


@on_both
def test_a_start_that_races_a_release_is_never_lost(floor):
    def try_to_release(version):
        with suppress(Conflict):
            floor.release(version)

    for turn in range(4):
        version, last = floor.draft(frozen=0), floor.queue()[-1]
        with ThreadPoolExecutor(2) as pool:
            both = pool.submit(try_to_release, version), pool.submit(floor.report, "started", [last], turn)
        assert [future.exception() for future in both] == [None, None]
        queue = floor.replan()
        assert [item.state for item in queue] == ["started"] * (turn + 1) + ["planned"] * (11 - turn)
