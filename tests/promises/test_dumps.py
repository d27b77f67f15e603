"""Stored data opens in every later release. Each dump is a SQLite database as a release left it."""

import itertools
import json
import sqlite3
from contextlib import closing

import pytest
from sqlalchemy import inspect

from service.common.db.database import Database
from service.common.db.migrate import known_revisions, revision_of, upgrade
from service.common.db.tables import all_tables
from service.common.db.transfer import copy_rows, reflect, restart_sequences
from service.common.settings import Settings
from service.jobs.setup import set_up, set_up_from
from service.jobs.worker import Worker
from tests.promises.make_dump import DUMPS, admin_client
from tests.promises.plant_history import DAY, NEXT_DAY
from tests.support.plant import WAIT
from tests.support.processes import eventually

REVISIONS = sorted(dump.stem for dump in DUMPS.glob("*.sql"))
# Recorded answers that were wrong. In 0007, order SO-2 was carried past its due time and not called late.
LATE = [{"order": "SO-2", "due": "2027-03-01T11:00:00Z", "end": "2027-03-02T05:12:18Z"}]
PROGRESS = "/lines/L1/progress?date={}&shift=day&at=2027-03-01T11:00:00Z"
CORRECTED = {"0007": {PROGRESS.format(date): {"late_orders": LATE} for date in ("2027-03-01", "2027-03-02")}}


def load(revision, connection):
    connection.executescript((DUMPS / f"{revision}.sql").read_text(encoding="utf-8"))


def record_of(revision):
    return json.loads((DUMPS / f"{revision}.json").read_text(encoding="utf-8"))


def differences(recorded, answer, place=""):
    """An answer may have gained keys, and nothing else."""
    if isinstance(recorded, dict) and isinstance(answer, dict):
        for key, value in recorded.items():
            yield from (
                differences(value, answer[key], f"{place}.{key}") if key in answer else [f"{place}.{key} is gone"]
            )
    elif isinstance(recorded, list) and isinstance(answer, list) and len(recorded) == len(answer):
        for index, pair in enumerate(zip(recorded, answer, strict=True)):
            yield from differences(*pair, f"{place}[{index}]")
    elif recorded != answer or isinstance(recorded, bool) != isinstance(answer, bool):
        yield f"{place} was {recorded!r}, and is {answer!r}"


@pytest.fixture
def settings():
    """With no webhook targets, so that the dump's pending deliveries call nobody."""
    return Settings(admin_key=None, webhook_targets=())


@pytest.fixture
def dumped(revision, new_database_url):
    with Database(new_database_url("sqlite", migrated=False)) as database:
        with closing(sqlite3.connect(database.file)) as connection:
            connection.execute("PRAGMA synchronous = OFF")
            load(revision, connection)
        yield database


@pytest.fixture
def upgraded(dumped, backend, new_database_url, settings):
    """SQLite is upgraded in place; PostgreSQL gets the dump as `taktline db restore` gives it."""
    if backend == "sqlite":
        set_up(dumped, settings)
        yield dumped
    else:
        with Database(new_database_url(backend)) as copy:
            set_up_from(dumped, copy, replace=False)
            yield copy


@pytest.fixture
def client(shared_app, settings, upgraded):
    with admin_client(shared_app, settings, upgraded) as opened:
        yield opened


@pytest.mark.parametrize("revision", REVISIONS)
def test_an_upgraded_database_answers_as_it_did_and_goes_on_working(revision, upgraded, client, settings, kernels):
    with upgraded.read() as session:
        assert revision_of(session.connection()) == known_revisions()[-1]
    record = record_of(revision)
    answers = record["answers"]
    for path, keys in CORRECTED.get(revision, {}).items():
        answers[path] |= keys
    assert list(differences(answers, {path: client.get(path).json() for path in answers})) == []

    retried = client.post(**record["retry"]["request"])
    assert (retried.headers["Idempotent-Replayed"], retried.json()) == ("true", record["retry"]["answer"])

    open_jobs = [job["id"] for job in answers["/jobs"]["items"] if not job["ended_at"]]
    with Worker(upgraded, settings):
        request = {"date": "2027-04-01", "demand": {"basic": 2}, "release": True, "threads": 1}
        client.post("/lines/L1/plans", json=request, headers=WAIT).raise_for_status()
        eventually(lambda: all(client.get(f"/jobs/{job}").json()["ended_at"] for job in open_jobs), pause=0.2)
    assert [len(client.get(f"/jobs/{job}").json()["versions"]) for job in open_jobs] == [1, 1]
    assert len(client.get("/lines/L1/units").json()["items"]) == len(answers["/lines/L1/units"]["items"]) + 2


@pytest.fixture
def upgraded_in_place(revision, dumped, backend, new_database_url, settings):
    """PostgreSQL too holds the dump's rows while it is migrated."""
    with dumped if backend == "sqlite" else Database(new_database_url(backend, migrated=False)) as database:
        if database is not dumped:
            upgrade(database, revision)
            with dumped.read() as source, database.write() as target:
                names = set(inspect(target.connection()).get_table_names()) - {"alembic_version"}
                tables = reflect(target.connection(), names)
                copy_rows(source.connection(), target.connection(), tables)
                restart_sequences(target.connection(), tables)
        set_up(database, settings)
        yield database


@pytest.mark.parametrize("revision", REVISIONS[:1])
def test_a_shift_under_way_goes_on_after_the_upgrade(revision, upgraded_in_place, shared_app, settings, kernels):
    """The dump's shift has a completed, a scrapped and a started unit, and its others were carried to the next day."""
    with admin_client(shared_app, settings, upgraded_in_place) as client, Worker(upgraded_in_place, settings):

        def queue(date):
            items = client.get(f"/lines/L1/dispatch?date={date}&shift=day").raise_for_status().json()["items"]
            return [(item["unit"], item["order"], item["state"]) for item in items]

        begun, carried = queue(DAY), queue(NEXT_DAY)
        assert [state for _, _, state in begun] == ["completed", "scrapped", "started"]
        event = {"id": "after", "unit": begun[2][0], "type": "completed", "at": f"{DAY}T05:20:00Z"}
        assert client.post("/lines/L1/events", json=event).json()["accepted"] == 1
        demand = f"/lines/L1/demand/{DAY}/day"
        orders = [*client.get(demand).json()["orders"], {"id": "RUSH", "model": "basic", "quantity": 2, "priority": 9}]
        client.put(demand, json={"orders": orders}).raise_for_status()
        plan = client.post("/lines/L1/plans", json={"date": DAY, "threads": 1}, headers=WAIT).raise_for_status().json()
        client.post(f"/lines/L1/plans/{plan['version']}/release").raise_for_status()

        assert queue(DAY)[:3] == [*begun[:2], (*begun[2][:2], "completed")]
        assert [(order, state) for _, order, state in queue(DAY)[3:]] == [("RUSH", "planned")] * 2
        assert queue(NEXT_DAY) == carried
        for version, format in itertools.product((2, plan["version"]), ("xlsx", "csv", "json", "html")):
            client.get(f"/lines/L1/plans/{version}/export?format={format}").raise_for_status()
        eventually(lambda: all(job["ended_at"] for job in client.get("/jobs").json()["items"]), pause=0.2)
        queued = [job["id"] for job in record_of(revision)["answers"]["/jobs"]["items"] if not job["ended_at"]]
        assert [len(client.get(f"/jobs/{job}").json()["versions"]) for job in queued] == [1, 1]


def test_the_newest_revision_has_a_dump_with_every_kind_of_row(shared_app):
    schemas = shared_app.openapi()["components"]["schemas"]
    with closing(sqlite3.connect(":memory:")) as dump:
        load(known_revisions()[-1], dump)
        assert [name for name in all_tables().tables if not dump.execute(f"SELECT 1 FROM {name}").fetchone()] == []
        for table, reply in {"plans": "Plan", "units": "UnitOut", "jobs": "Job", "deliveries": "Delivery"}.items():
            state = schemas[reply]["properties"]["state"]
            states = state.get("enum") or schemas[state["$ref"].rpartition("/")[2]]["enum"]
            assert {found for (found,) in dump.execute(f"SELECT state FROM {table}")} == set(states)
        for kind in ("dropped", "replaces IS NOT NULL", "date != origin_date", "oddities IS NOT NULL"):
            assert dump.execute(f"SELECT 1 FROM units WHERE {kind}").fetchone(), kind


def test_a_changed_answer_is_noticed_and_a_new_key_is_not():
    recorded = {"a": [{"b": 1, "c": True, "d": "x"}], "e": [1]}
    assert list(differences(recorded, {**recorded, "new": 0})) == []
    assert list(differences(recorded, {"a": [{"b": 2, "c": 1}], "e": []})) == [
        ".a[0].b was 1, and is 2",
        ".a[0].c was True, and is 1",
        ".a[0].d is gone",
        ".e was [1], and is []",
    ]


def test_the_upgrade_flags_a_stored_start_that_cannot_be_right(new_database_url, settings, shared_app):
    with Database(new_database_url("sqlite", migrated=False)) as dumped:
        with closing(sqlite3.connect(dumped.file)) as connection, connection:
            load("0007", connection)
            far = "2029-03-01 05:00:00.000000"
            connection.execute("UPDATE unit_events SET at = ? WHERE event_id = 'e0'", [far])
            connection.execute("UPDATE units SET started_at = ?1, launched_at = ?1 WHERE id = 'L1-000001'", [far])
        set_up(dumped, settings)
        with admin_client(shared_app, settings, dumped) as client:
            unit = client.get("/lines/L1/units/L1-000001").json()
    assert (unit["started_at"], unit["finished_at"]) == (None, "2027-03-01T05:02:00Z")
    assert unit["oddities"] == ["started at 2029-03-01 05:00 UTC, a time that cannot be right"]
