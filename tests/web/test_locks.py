"""The pages check a plan request while no write is open, since at 100,000 units that takes seconds."""

import pytest

from service.plans.making import inputs
from service.web.pages.lines import line
from tests.support.floor import MONDAY, released_floor
from tests.support.visitor import Visitor

SHIFT = f"{MONDAY}/day"


@pytest.fixture
def backend():
    return "sqlite"


@pytest.mark.parametrize(
    ("page", "form", "open_writes"),
    [
        ("plans/1/replan", {}, [0]),
        ("plans/1/running/rush", {"id": "R", "model": "A", "quantity": "2"}, [0, 0]),
        (f"weeks/{MONDAY}", {"plan": SHIFT, "row": SHIFT, f"{SHIFT}.units.A": "9"}, []),
    ],
)
def test_a_large_shift_is_not_read_under_the_lock(client, database, monkeypatch, page, form, open_writes):
    floor, seen, real = released_floor(database), [], inputs.replan_constraints
    monkeypatch.setattr(line, "MANY_UNITS", 1)
    monkeypatch.setattr(
        inputs, "replan_constraints", lambda *given: seen.append(database.writer.pool.checkedout()) or real(*given)
    )
    reply = Visitor(client).post(f"/lines/{floor.line}/{page}", form, follow_redirects=False)
    assert (reply.status_code, seen) == (303, open_writes)


@pytest.mark.parametrize("order", [{"model": "Z", "quantity": "1"}, {"model": "A", "quantity": "100000"}])
def test_a_rush_order_that_the_shift_cannot_take_is_refused_before_it_is_tried(client, database, order):
    floor = released_floor(database)
    assert Visitor(client).post(f"/lines/{floor.line}/plans/1/running/rush", {"id": "R", **order}).status_code == 422
