from datetime import UTC, datetime, timedelta
from itertools import permutations

import pytest

from service.units.state import UnitFact, follow

NOON = datetime(2026, 3, 2, 12, tzinfo=UTC)


def story(text):
    return [UnitFact(NOON + timedelta(minutes=n), f"e{9 - n}", kind) for n, kind in enumerate(text.split())]


@pytest.mark.parametrize(
    ("events", "state", "oddities"),
    [
        ("", "planned", ()),
        ("started", "started", ()),
        ("started completed", "completed", ()),
        ("completed", "completed", ()),
        ("started scrapped", "scrapped", ()),
        ("started completed scrapped", "scrapped", ()),
        ("held", "held", ()),
        ("held resumed", "planned", ()),
        ("started held", "held", ()),
        ("started held resumed", "started", ()),
        ("started held scrapped", "scrapped", ()),
        ("started held resumed completed", "completed", ()),
        ("started scrapped completed", "completed", ("completed after scrapped",)),
        ("completed started", "completed", ("started after completed",)),
        ("started completed held", "completed", ("held after completed",)),
        ("held started", "started", ("started while held",)),
        ("started started completed completed", "completed", ("started twice", "completed twice")),
    ],
)
def test_the_state_follows_from_the_events_in_whatever_order_they_come(events, state, oddities):
    for arrival in permutations(story(events)):
        course = follow(arrival)
        assert (course.state, course.oddities) == (state, oddities)


def test_events_at_one_instant_go_by_their_ids():
    assert follow([UnitFact(NOON, "2", "resumed"), UnitFact(NOON, "1", "held")]).state == "planned"
    assert follow([UnitFact(NOON, "1", "resumed"), UnitFact(NOON, "2", "held")]).state == "held"


def test_a_coarse_clock_that_gives_start_and_finish_one_instant_is_no_oddity():
    course = follow([UnitFact(NOON, "complete-1", "completed"), UnitFact(NOON, "start-1", "started")])
    assert (course.state, course.oddities, course.started_at) == ("completed", (), NOON)
