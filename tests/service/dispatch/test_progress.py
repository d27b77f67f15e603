import pytest

from service.common.errors import NotFound
from tests.support.floor import MONDAY, minute, order


@pytest.fixture
def backend():
    return "sqlite"


def test_before_the_shift_it_is_expected_to_end_as_planned(floor):
    progress = floor.progress(1, minute(-30))
    assert (progress.ahead, progress.expected_end, progress.planned_end) == (0, minute(14), minute(14))
    assert progress.adherence.completed is None


@pytest.mark.parametrize("backend", ["sqlite", "postgresql"])
def test_a_late_line_is_behind_and_expected_to_end_later(floor, client):
    queue = floor.queue()
    floor.report("started", queue[:4], first=5)
    floor.report("completed", queue[:1], first=8)
    progress = client.get(f"/lines/L1/progress?date={MONDAY}&at=2026-03-02T08:08:30Z").json()
    assert [progress[key] for key in ("units", "planned", "started", "completed")] == [12, 8, 3, 1]
    assert [progress[key] for key in ("due", "launched", "ahead")] == [9, 4, -5]
    assert progress["expected_end"] == "2026-03-02T08:19:00Z"
    assert progress["adherence"] == {"completed": 8.333, "in_sequence": 100, "on_time": 0, "mean_delay_seconds": 300}


def test_a_stopped_line_and_a_scrap_push_the_expected_end_on(floor):
    floor.report("started", floor.queue()[:4])
    assert floor.progress(1, minute(3)).expected_end == minute(14)
    assert floor.progress(1, minute(24)).expected_end == minute(34)
    floor.report("scrapped", floor.queue()[:1], first=3)
    assert floor.progress(1, minute(3)).expected_end == minute(15)


def test_a_finished_shift_ended_with_its_last_unit(floor):
    floor.report("started", floor.queue())
    assert floor.progress(1, minute(11)).expected_end == minute(14)
    floor.report("completed", floor.queue(), first=4)
    assert floor.progress(1).expected_end == minute(15)


def test_one_unit_out_of_place_costs_one_in_sequence_adherence(floor):
    queue = floor.queue()
    floor.report("started", [*queue[1:10], queue[0]])
    assert floor.progress(1).adherence.in_sequence == 90


def test_adherence_stays_with_a_superseded_plan(floor, client):
    floor.report("started", floor.queue()[:3])
    floor.demand(order("a", "A", 6), order("b", "B", 4), order("c", "C", 1))
    floor.report("completed", floor.replan(), first=20)
    old = client.get("/lines/L1/plans/1/progress").json()
    assert [old[key] for key in ("state", "completed", "dropped", "expected_end")] == ["superseded", 11, 1, None]
    assert old["adherence"]["completed"] == 91.667


def test_an_order_that_ends_after_it_is_due_is_named(floor):
    floor.demand(order("tight", "A", 5, due=minute(6)), order("easy", "A", 5, due=minute(60)))
    floor.replan()
    assert [(late.order, late.end) for late in floor.progress(2, minute(0)).late_orders] == [("tight", minute(7))]


def test_a_draft_has_no_progress(floor):
    with pytest.raises(NotFound, match="never been released"):
        floor.progress(floor.draft())
