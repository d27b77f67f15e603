"""A large release reads before it takes the lock. What happens in between must still count."""

import pytest

from service.common.errors import Conflict
from service.plans import actions
from service.plans.release import releasing
from service.plans.requests import PlanRequest


@pytest.mark.parametrize("meanwhile", [None, "scrapped"])
def test_what_was_read_ahead_is_used_only_while_the_line_is_unchanged(floor, database, actor, monkeypatch, meanwhile):
    before, real, readings = floor.queue(), releasing.groundwork, []
    with database.read() as session:
        first = actions.read_plan(session, floor.line, 1)
    (version,) = actions.make_plans(database, actor, floor.line, PlanRequest(date=first.date, time_limit=0.2))

    def watched(*arguments):
        readings.append(real(*arguments))
        if meanwhile and len(readings) == 1:
            floor.report(meanwhile, before[:1])
        return readings[-1]

    monkeypatch.setattr(releasing, "MANY_UNITS", 1)
    monkeypatch.setattr(releasing, "groundwork", watched)
    if meanwhile:
        with pytest.raises(Conflict, match="plan again"), database.write() as session:
            actions.release(session, actor, floor.line, version)
    else:
        with database.write() as session:
            assert actions.release(session, actor, floor.line, version).state == "released"
        assert (len(readings), len(floor.queue())) == (1, len(before))
