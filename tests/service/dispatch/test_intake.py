import json
import random
from concurrent.futures import ThreadPoolExecutor

import pytest

from service.dispatch.schemas import MOST_EVENTS
from tests.support.floor import minute, released_floor

URL = "/lines/L1/events"
on_sqlite = pytest.mark.parametrize("backend", ["sqlite"])


def event(name, kind="started", unit="L1-000001", at="2026-03-02T08:00:00Z"):
    return {"id": name, "unit": unit, "type": kind, "at": at}


def test_each_event_gets_its_answer_and_a_bad_one_spoils_no_other(floor, client):
    released_floor(floor.database, line="L2")
    batch = [
        (event("1"), "accepted", ""),
        (event("1", at="2026-03-02T09:00:00+01:00"), "duplicate", ""),
        (event("1", "completed"), "refused", "taken by another event"),
        (event("2", unit="L1-000099"), "refused", "never issued"),
        (event("3", unit="L2-000001"), "refused", "never issued"),
        (event("4", "painted"), "refused", "type: "),
        (event("5", at="2026-03-02T08:00:00"), "refused", "at: "),
        (event("6", at="0001-01-01T00:00:00+05:00"), "refused", "at: "),
        (event("x" * 201), "refused", "id: "),
        (event("nul\0"), "refused", "id: "),
        (event("half\ud800"), "refused", "id: "),
        ("started", "refused", ""),
        ({**event(7, "completed", at="0001-01-01T00:00:00Z"), "operator": "17"}, "accepted", ""),
    ]
    body = json.dumps({"events": [sent for sent, _, _ in batch]})
    reply = client.post(URL, content=body, headers={"Content-Type": "application/json"}).json()
    for answer, (_, status, reason) in zip(reply["items"], batch, strict=True):
        assert answer["status"] == status and reason in (answer["reason"] or "")
    assert (reply["accepted"], reply["duplicate"], reply["refused"]) == (2, 1, 10)
    assert [stored["id"] for stored in client.get(URL).json()["items"]] == ["1", "7"]
    assert client.get("/lines/L1/units/L1-000001").json()["state"] == "completed"


@on_sqlite
def test_an_event_may_come_alone_and_counts_once_however_often_it_comes(floor, client):
    assert [client.post(URL, json=event("1")).json()["accepted"] for _ in range(3)] == [1, 0, 0]


@on_sqlite
def test_a_body_that_is_no_batch_or_too_long_a_one_is_refused(floor, client):
    for body in ({}, {"events": 5}, {"events": [0] * (MOST_EVENTS + 1)}):
        assert client.post(URL, json=body).status_code == 422


def test_events_sent_twice_shuffled_and_at_once_end_in_the_same_states(floor):
    stories = ["started completed", "started held resumed", "started scrapped", "held resumed held"] * 3
    events = [
        event(f"{item.unit}/{n}", kind, item.unit, minute(n))
        for item, story in zip(floor.queue(), stories, strict=True)
        for n, kind in enumerate(story.split())
    ]
    sent = random.Random(0).sample(events * 2, 2 * len(events))
    with ThreadPoolExecutor(6) as pool:
        answers = list(pool.map(lambda first: floor.send(*sent[first : first + 4]), range(0, len(sent), 4)))
    assert sum(answer.accepted for answer in answers) == sum(answer.duplicate for answer in answers) == len(events)
    assert [item.state for item in floor.queue()] == ["completed", "started", "scrapped", "held"] * 3


def test_an_oddity_is_flagged_and_clears_when_the_missing_event_arrives(floor, client):
    def flagged():
        return [unit["oddities"] for unit in client.get("/lines/L1/units?flagged=true").json()["items"]]

    floor.send(event("1", "held", at=minute(0)), event("3", at=minute(2)))
    assert flagged() == [["started while held"]]
    floor.send(event("2", "resumed", at=minute(1)))
    assert flagged() == []
