"""A large release reads before it takes the lock. What happens in between must still count."""

import pytest

from service.common.errors import Conflict
from service.jobs import routes, starting
from service.plans import actions
from service.plans.release import releasing
from service.plans.requests import PlanRequest
from tests.support.floor import TUESDAY, order
from tests.support.planner import MONDAY


@pytest.fixture(params=["as it is stored", "later"])
def release(request, floor, database, actor, monkeypatch):
    """Replans a running shift and reads ahead. Calling it releases, and tells whether that had to read again."""
    monkeypatch.setattr(releasing, "MANY_UNITS", 1)
    floor.report("started", floor.queue()[:2])
    at_once, real, readings = request.param != "later", releasing.lay_groundwork, []
    with database.read() as session:
        asked = PlanRequest(date=actions.read_plan(session, floor.line, 1).date, time_limit=0.2, release=at_once)
        inputs = actions.prepare(session, floor.line, asked)
    solved = actions.before_save(database, actions.solve(inputs))
    if not at_once:
        with database.write() as session:
            actions.save(session, actor, solved)
        ahead = actions.before_release(database, floor.line, 2)
    monkeypatch.setattr(releasing, "lay_groundwork", lambda *given: readings.append(1) or real(*given))

    def now():
        with database.write() as session:
            actions.save(session, actor, solved) if at_once else actions.release(
                session, actor, floor.line, 2, False, ahead
            )
            assert actions.read_plan(session, floor.line, 2).state == "released"
        return bool(readings)

    return now


@pytest.mark.parametrize("meanwhile", [[], [("started", 2)], [("completed", 0), ("started", 2), ("started", 3)]])
def test_a_shift_that_only_goes_on_with_its_queue_is_not_read_again(floor, release, meanwhile):
    before = floor.queue()
    for kind, at in meanwhile:
        floor.report(kind, before[at : at + 1])
    assert release() is False
    then, now = ([each.unit for each in queue] for queue in (before, floor.queue()))
    assert (now[:7], sorted(now)) == (then[:7], sorted(then))


@pytest.mark.parametrize(("kind", "at"), [("scrapped", 0), ("held", 3), ("started", -1), ("started", 3)])
def test_anything_else_that_happened_meanwhile_counts(floor, release, kind, at):
    floor.report(kind, [floor.queue()[at]])
    with pytest.raises(Conflict, match="plan again"):
        release()


def test_a_unit_that_another_shift_had_dropped_counts_if_it_starts_there_meanwhile(floor, database, actor, monkeypatch):
    monkeypatch.setattr(releasing, "MANY_UNITS", 1)
    floor.demand(A=1, date=TUESDAY)
    carried = next(each for each in floor.replan(TUESDAY, carry=True) if each.model == "C")
    floor.demand(order("a", "A", 6))
    floor.replan(TUESDAY)
    floor.demand(order("c", "C", 2))
    floor.demand(B=1, date=TUESDAY)
    floor.replan(TUESDAY)
    version = floor.draft()
    ahead = actions.before_release(database, floor.line, version)
    floor.report("started", [carried], date=TUESDAY)
    with pytest.raises(Conflict, match="plan again"), database.write() as session:
        actions.release(session, actor, floor.line, version, ahead=ahead)


def test_a_plan_request_is_checked_before_its_write_begins(floor, client, database, monkeypatch):
    writers, real = [], starting.check_job
    monkeypatch.setattr(
        routes,
        "check_job",
        lambda session, *rest: writers.append(database.writer.pool.checkedout()) or real(session, *rest),
    )
    reply = client.post(f"/lines/{floor.line}/plans", json={"date": MONDAY}, headers={"Idempotency-Key": "k"})
    assert (reply.status_code, writers) == (202, [0])
