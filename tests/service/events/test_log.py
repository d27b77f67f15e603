import random
import time
from concurrent.futures import ThreadPoolExecutor

import pytest

from service.access.actor import Actor
from service.common.db.paging import Paging
from service.events.actions import feed, record

ANN, BOB = Actor("ann"), Actor("bob")


def read(database, cursor=None):
    with database.read() as session:
        page = feed(session, Paging(1000, cursor))
    return [event.data["job"] for event in page.items], page.resume


def test_the_audit_trail_says_who_did_what_newest_first(database, client):
    with database.write() as session:
        record(session, ANN, "line.saved", line="L1")
        record(session, BOB, "demand.saved", line="L1", units=3)
        record(session, ANN, "line.saved", line="L2")

    def trail(query):
        return [(e["actor"], e["type"], e["data"]) for e in client.get(f"/audit?{query}").json()["items"]]

    assert trail("line=L1") == [
        ("bob", "demand.saved", {"line": "L1", "units": 3}),
        ("ann", "line.saved", {"line": "L1"}),
    ]
    assert [data["line"] for _, _, data in trail("actor=ann&since=2020-01-01T00:00:00Z")] == ["L2", "L1"]
    assert trail("until=2020-01-01T00:00:00Z") == trail("type=plan.released") == []


def test_what_is_rolled_back_leaves_no_event(database):
    with database.writing() as session:
        record(session, ANN, "job.failed", job="undone")
        session.rollback()
        with session.begin_nested():
            record(session, ANN, "job.failed", job="kept")
        session.commit()
    assert read(database)[0] == ["kept"]


@pytest.mark.parametrize("backend", ["sqlite"])
def test_the_feed_is_read_page_by_page_and_resumed_later(database, client):
    def fail(*jobs):
        with database.write() as session:
            record(session, ANN, "line.saved", line="L1")  # not published
            for job in jobs:
                record(session, ANN, "job.failed", line="L1", job=job)

    def page(cursor, more=""):
        body = client.get(f"/events?limit=2&cursor={cursor}{more}").json()
        return [event["data"]["job"] for event in body["items"]], body["next"], body["resume"]

    start = client.get("/events").json()["resume"]
    fail(1, 2, 3)
    jobs, following, _ = page(start)
    rest, end, resume = page(following)
    assert (jobs, rest, end) == ([1, 2], [3], None)
    assert page(resume) == ([], None, resume)
    fail(4)
    assert (page(resume)[0], page(resume, "&line=L2")[0]) == ([4], [])
    assert client.get("/events?cursor=2.evt_of_another_database").status_code == 422


@pytest.mark.parametrize("backend", ["postgresql"])
def test_an_event_written_first_and_committed_last_is_not_skipped(database):
    with database.write() as slow:
        record(slow, ANN, "job.failed", job="slow")
        slow.flush()
        with database.write() as quick:
            record(quick, BOB, "job.failed", job="quick")
        seen, cursor = read(database)
    assert (seen, read(database, cursor)[0]) == (["quick"], ["slow"])


def test_a_reader_among_many_writers_sees_every_event_once(database):
    def write(job):
        with database.write() as session:
            record(session, ANN, "job.failed", job=job)
            session.flush()
            time.sleep(random.Random(job).random() / 200)

    seen, cursor, finished = [], None, False
    with ThreadPoolExecutor(8) as pool:
        writes = [pool.submit(write, job) for job in range(80)]
        while not finished:
            finished = all(each.done() for each in writes)
            jobs, cursor = read(database, cursor)
            seen += jobs
    assert sorted(seen) == list(range(80))
